"""Where and when the rules of Fares v2 hold: networks, areas and timeframes."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from functools import cache

from planner.loaders.gtfs.fare_files import FareFiles
from planner.loaders.gtfs.fare_schema import (
    AreaRow,
    NetworkRow,
    RouteNetworkRow,
    StopAreaRow,
    TimeframeRow,
)
from planner.loaders.gtfs.schema import RouteRow
from planner.loaders.gtfs.services import Calendar, iso
from planner.loaders.gtfs.stops import Locations
from planner.model.fares import Area, LineGroup, Timeframe
from planner.model.network import DAY


def read_networks(files: FareFiles, routes: Mapping[str, RouteRow]) -> dict[str, LineGroup]:
    names = {key: row.network_name for key, row in files.keyed(NetworkRow).items()}
    network = {key: row.network_id for key, row in routes.items()}
    for key, row in files.keyed(RouteNetworkRow).items():
        if key not in routes:
            files.feed.note(row, "rows of a route that is not in routes.txt, left out", key)
            continue
        if network[key] not in ("", row.network_id):
            files.fault(row, "routes with another network_id in routes.txt, read without it", key)
        if names and row.network_id not in names:
            files.fault(row, "networks that are not in networks.txt, kept apart", row.network_id)
        network[key] = row.network_id
    lines: dict[str, list[str]] = {key: [] for key in names}
    for line, key in network.items():
        if key:
            lines.setdefault(key, []).append(line)
    return {key: LineGroup(key, names.get(key) or key, tuple(own)) for key, own in lines.items()}


def read_areas(files: FareFiles, locations: Locations) -> dict[str, Area]:
    names = {key: row.area_name for key, row in files.keyed(AreaRow).items()}
    stops: dict[str, list[str]] = {key: [] for key in names}
    listed = defaultdict(list)
    for row in files.rows(StopAreaRow):
        if names and row.area_id not in names:
            files.fault(row, "areas that are not in areas.txt, kept apart", row.area_id)
        stops.setdefault(row.area_id, [])
        if row.stop_id in locations.rows:
            listed[row.stop_id].append(row.area_id)
        else:
            files.feed.note(row, "rows of a stop that is not in stops.txt, left out", row.stop_id)
    for stop in locations.stops:
        # A platform's own areas replace its station's.
        for key in listed.get(stop.id) or listed.get(stop.parent or "") or ():
            stops[key].append(stop.id)
    return {key: Area(key, names.get(key) or key, tuple(own)) for key, own in stops.items()}


def read_timeframes(files: FareFiles, calendar: Calendar, named: set[str]) -> Iterator[Timeframe]:
    rows = files.rows(TimeframeRow)
    _note_gaps(files, rows)
    #: Rows of the same hours become one timeframe, with the dates of all their services.
    days: defaultdict[tuple[str, int, int], set[int]] = defaultdict(set)
    for row in rows:
        key, start, end = row.timeframe_group_id, row.start_time, row.end_time
        end += DAY if end < start or end == 0 else 0
        if key not in named:
            files.feed.note(row, "timeframes that no leg rule names, left out", key)
        elif row.service_id not in calendar:
            files.fault(row, "rows of a service that is in no calendar, left out", row.service_id)
        elif not start < end <= start + DAY:
            files.fault(row, "timeframes of no length or of over a day, left out", key)
        else:
            if end > DAY or end != row.end_time:
                kind = "timeframes that pass midnight, read as going on into the next day"
                files.feed.fault(row, kind, key)
            for later in range(start // DAY, (end - 1) // DAY + 1):
                hours = max(start - later * DAY, 0), min(end - later * DAY, DAY)
                days[key, *hours].update(day + later for day in calendar[row.service_id])
    text = cache(iso)
    return (Timeframe(*hours, tuple(map(text, sorted(own)))) for hours, own in days.items())


def _note_gaps(files: FareFiles, rows: Sequence[TimeframeRow]) -> None:
    """Some feeds write 08:59 for "until 09:00", but GTFS leaves the end out."""
    starts = {(row.service_id, row.start_time) for row in rows}
    for row in rows:
        end = row.end_time
        if (row.service_id, end) not in starts and (row.service_id, (end + 60) % DAY) in starts:
            kind = "timeframes that end a minute before the next, which may leave it unpriced"
            files.feed.note(row, kind, f"{end // 3600:02}:{end // 60 % 60:02}")
