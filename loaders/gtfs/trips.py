"""The trips that run, and when those given by frequency start."""

from collections import defaultdict
from collections.abc import Collection

from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.schema import FrequencyRow, TripRow
from planner.loaders.gtfs.services import Calendar

#: A few rows of frequencies.txt can ask for any number of runs.
MAX_RUNS = 10_000_000


def running_trips(
    feed: Feed, trips: dict[str, TripRow], lines: Collection[str], calendar: Calendar
) -> list[TripRow]:
    running = []
    for row in trips.values():
        if row.route_id not in lines:
            feed.note(row, "trips of a route that is not in routes.txt, left out", row.route_id)
        elif row.service_id not in calendar:
            feed.note(row, "trips of a service that is in no calendar, left out", row.service_id)
        elif not calendar[row.service_id]:
            feed.note(row, "trips of a service that runs on no date, left out", row.service_id)
        else:
            running.append(row)
    return running


def read_frequencies(feed: Feed, trips: Collection[str]) -> dict[str, list[int]]:
    """The start of every run, for the trips that frequencies.txt names."""
    table = feed.table(FrequencyRow)
    periods: defaultdict[str, dict[int, range]] = defaultdict(dict)
    total = 0
    for row in table:
        if row.trip_id not in trips:
            feed.note(row, "rows of a trip that is not in trips.txt, left out", row.trip_id)
            continue
        own = periods[row.trip_id]
        if row.headway_secs == 0 or row.end_time <= row.start_time:
            kind = "periods with no headway or no time between start and end, left out"
            feed.note(row, kind, row.trip_id)
            continue
        starts = range(row.start_time, row.end_time, row.headway_secs)
        if row.start_time in own:
            feed.repeated(row, row.trip_id, same=own[row.start_time] == starts)
            continue
        own[row.start_time] = starts
        total += len(starts)
        if total > MAX_RUNS:
            raise table.error(row.line, f"the runs add up to more than the limit of {MAX_RUNS:,}")
    return {trip: sorted(set().union(*own.values())) for trip, own in periods.items()}
