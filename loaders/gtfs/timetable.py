"""Trips, grouped into patterns by their stops and into timings by how long they take."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.loaders.gtfs.calls import BACKWARDS, Calls, mend
from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.fields import NEVER
from planner.loaders.gtfs.schema import StopTimeRow
from planner.loaders.gtfs.table import Table
from planner.loaders.gtfs.trips import RunningTrips, read_frequencies
from planner.model.columns import (
    NULL,
    Array,
    Lists,
    Rows,
    Texts,
    Words,
    batches,
    ints,
    join,
    offsets,
    ranges,
    take,
)
from planner.model.geo import metres
from planner.model.network import Stop, Timing, Trip


class Schedule(NamedTuple):
    """The columns of the patterns, but for their typical times."""

    line: Texts
    #: A stop's code is its index among the feed's stops.
    stops: Lists
    #: For each line-stop.
    boards: Array
    alights: Array
    timings: Lists
    #: The shape of most of each pattern's trips, and the line of one in trips.txt. None: no shapes.
    shapes: Texts | None = None
    shape_lines: Sequence[int] = ()
    #: For each line-stop, that trip's shape_dist_traveled.
    along: Array = np.zeros(0)

    def runs_by_service(self) -> dict[str, int]:
        service = self.timings.items.trips.items.service
        counts = np.bincount(service.codes).tolist()
        return {service.words[code]: count for code, count in enumerate(counts) if count}


def read_timetable(feed: Feed, stops: Sequence[Stop], trips: RunningTrips) -> Schedule | None:
    """None if no trip can be ridden."""
    frequencies = {trips.index[key]: at for key, at in read_frequencies(feed, trips.index).items()}
    table = feed.table(StopTimeRow, required=True)
    trips.spoil(feed, table.lost)
    calls = _mended(feed, table, stops, trips, _usable(feed, table, stops, trips))
    if never := [trip for trip, starts in frequencies.items() if not starts]:
        calls = calls.only(~np.isin(calls.trip, never))
    if not len(calls.trip):
        return None
    first, last = calls.trips()
    trip, start, sizes = calls.trip[first], calls.departure[first], last + 1 - first
    for times in calls.arrival, calls.departure:
        times -= np.repeat(start, sizes)

    line = trips.table.texts("route_id", trip)
    headsigns, signs = _signs(table, trips.table.texts("trip_headsign", trip), calls)
    columns = [calls.stop, calls.pickup, calls.drop_off, calls.arrival, calls.departure]
    numbers, counted = _numbers(table, calls, first)
    timing, models = _alike(line.codes, sizes, [*columns, signs.codes, *numbers])
    del numbers
    own = ranges(first[models], sizes[models])
    shared = [calls.stop[own], calls.pickup[own] == NEVER, calls.drop_off[own] == NEVER]
    pattern, leaders = _alike(line.codes[models], sizes[models], shared)
    order = np.argsort(pattern, kind="stable")
    drawn = {}
    if trips.table.has("shape_id") and feed.has("shapes.txt"):
        shapes = trips.table.texts("shape_id", trip)
        usual = _usual_shapes(pattern[timing], shapes)
        rows = calls.row[ranges(first[usual], sizes[usual])]
        drawn = {
            "shapes": take(shapes, usual),
            "shape_lines": [trips.table[index].line for index in trip[usual].tolist()],
            "along": table.take("shape_dist_traveled", rows, np.float64),
        }
    timing, leaders, models = np.argsort(order)[timing], models[leaders], models[order]

    repeats = np.ones(len(trip), np.int32)
    by_frequency = np.isin(trip, list(frequencies))
    listed = [frequencies[index] for index in trip[by_frequency].tolist()]
    repeats[by_frequency] = [len(starts) for starts in listed]
    run = np.repeat(np.arange(len(trip)), repeats)
    start = start[run]
    headway = np.full(len(run), NULL, np.int32)
    start[by_frequency[run]] = [time for each in listed for time in each]
    headway[by_frequency[run]] = [seconds for each in listed for seconds in each.values()]
    order = np.argsort(timing[run] << 32 | start, kind="stable")
    run = run[order]
    runs = Rows(
        Trip,
        id=trips.table.texts("trip_id", trip[run]),
        service=trips.table.texts("service_id", trip[run]),
        start=start[order],
        headsign=take(headsigns, run),
        block=trips.table.texts("block_id", trip[run]),
        headway=headway[order],
        wheelchair=trips.table.take("wheelchair_accessible", trip[run], np.int32),
        direction=trips.table.array("direction_id", np.int32, _or_null)[trip[run]],
    )

    own, bounds = ranges(first[models], sizes[models]), offsets(sizes[models])
    shown = _sparse(bounds, signs.codes[own])
    pickups, drop_offs = (
        _sparse(bounds, np.where(types == NEVER, 0, ints(types)))
        for types in (calls.pickup[own], calls.drop_off[own])
    )
    timings = Rows(
        Timing,
        arrivals=Lists(bounds, calls.arrival[own]),
        departures=Lists(bounds, calls.departure[own]),
        trips=Lists(offsets(np.bincount(timing[run])), runs),
        signs=Lists(shown.start, Texts(signs.words, ints(shown.items))),
        pickups=pickups,
        drop_offs=drop_offs,
        sequences=_sequences(
            table, calls, first[models], np.where(counted[models], 1, sizes[models])
        ),
    )
    own = ranges(first[leaders], sizes[leaders])
    return Schedule(
        take(line, leaders),
        Lists(offsets(sizes[leaders]), Texts(Words.of(s.id for s in stops), calls.stop[own])),
        calls.pickup[own] != NEVER,
        calls.drop_off[own] != NEVER,
        Lists(offsets(np.bincount(pattern)), timings),
        **drawn,
    )


def _or_null(value: int | None) -> int:
    return NULL if value is None else value


def _usual_shapes(pattern: Array, shapes: Texts) -> Array:
    """For each pattern, a trip that has its commonest shape."""
    pair = pattern.astype(np.int64) << 32 | shapes.codes
    _, trip, count = np.unique(pair, return_index=True, return_counts=True)
    count[shapes.positions({"": 0})[trip] == 0] = 0
    ranked: Array = trip[np.lexsort((trip, -count, pattern[trip]))]
    return ranked[np.diff(pattern[ranked], prepend=-1) > 0]


def _numbers(table: Table[StopTimeRow], calls: Calls, first: Array) -> tuple[list[Array], Array]:
    """A column that tells trips apart by stop_sequence, if any differ; and which count up by 1."""
    rank = table.ranks("stop_sequence", spaced=True)[calls.row]
    onward = np.ones(len(rank), bool)
    np.equal(np.diff(rank), 1, out=onward[1:])
    onward[first] = True
    counted = np.logical_and.reduceat(onward, first)
    return [] if counted.all() and np.ptp(rank[first]) == 0 else [rank], counted


def _sequences(table: Table[StopTimeRow], calls: Calls, first: Array, sizes: Array) -> Lists:
    """So many numbers from each first call on, or none where one is too large to keep."""
    values = table.take("stop_sequence", calls.row[ranges(first, sizes)], np.int64)
    fits = values[offsets(sizes)[1:] - 1] < 2**31 - 2**20
    return Lists(offsets(sizes * fits), ints(values[np.repeat(fits, sizes)]))


def _signs(table: Table[StopTimeRow], headsigns: Texts, calls: Calls) -> tuple[Texts, Texts]:
    """Each trip's headsign, and each call's where a rider who boards sees another: else code 0."""
    if not table.has("stop_headsign"):
        return headsigns, Texts(Words.of([""]), np.broadcast_to(np.int8(0), len(calls.row)))
    every = join([Texts.of([""]), headsigns, table.texts("stop_headsign", calls.row)])
    _, of_trip, of_call = np.split(every.codes, [1, 1 + len(headsigns)])
    first, last = calls.trips()
    np.copyto(of_trip, of_call[first], where=of_trip == 0)
    of_call[(of_call == np.repeat(of_trip, last + 1 - first)) | (calls.pickup == NEVER)] = 0
    return Texts(every.words, of_trip.copy()), Texts(every.words, of_call)


def _sparse(bounds: Array, values: Array) -> Lists:
    """Consecutive lists, of which those that are all 0 are left empty."""
    sizes = np.diff(bounds) * np.logical_or.reduceat(values != 0, bounds[:-1])
    return Lists(offsets(sizes), values[ranges(bounds[:-1], sizes)])


def _alike(line: Array, sizes: Array, columns: list[Array]) -> tuple[Array, Array]:
    """Group the trips of one line whose calls are equal in these columns.

    Returns each trip's group, numbered as they first appear, and the first trip of each group.
    """
    seen: dict[bytes, int] = {}
    groups: list[int] = []
    bounds = offsets(sizes)
    for part in batches(sizes):
        own = bounds[part.start : part.stop + 1]
        calls = [np.repeat(line[part], sizes[part]), *(each[own[0] : own[-1]] for each in columns)]
        packed = np.rec.fromarrays(calls)
        data, ends = packed.tobytes(), (own - own[0]) * packed.itemsize
        groups += [seen.setdefault(data[a:b], len(seen)) for a, b in pairwise(ends.tolist())]
    group = np.array(groups, np.int64)
    return group, np.flatnonzero(np.diff(np.maximum.accumulate(group), prepend=-1))


def _usable(
    feed: Feed, table: Table[StopTimeRow], stops: Sequence[Stop], trips: RunningTrips
) -> Calls:
    """The rows to keep, by trip and then by stop_sequence."""

    def note(rows: Array, kind: str, column: str, wrong: bool = True) -> None:
        if len(rows):
            row = table[rows.min()]
            (feed.fault if wrong else feed.note)(
                row, f"{kind}, left out", getattr(row, column), len(rows)
            )

    stop = table.positions("stop_id", {stop.id: index for index, stop in enumerate(stops)})
    trip = table.positions("trip_id", trips.index)
    keep = np.ones(len(trip), bool) if trips.running.all() else np.r_[trips.running, True][trip]
    on_demand = table.array("start_pickup_drop_off_window", bool)
    for faulty, kind, column in (
        (trip < 0, "rows of a trip that is not in trips.txt", "trip_id"),
        (on_demand, "rows of on-demand service (GTFS-Flex), which is not supported", "trip_id"),
        (stop < 0, "rows whose stop_id is not a stop in stops.txt", "stop_id"),
    ):
        note(np.flatnonzero(keep & faulty), kind, column, faulty is not on_demand)
        keep &= ~faulty

    calls = Calls(
        np.arange(len(table), dtype=np.int32),
        trip,
        stop,
        table.array("arrival_time", np.int32),
        table.array("departure_time", np.int32),
        table.array("pickup_type", np.int8),
        table.array("drop_off_type", np.int8),
    )
    rank = table.ranks("stop_sequence")
    onward = (trip[1:] == trip[:-1]) & (rank[1:] > rank[:-1])
    if keep.all() and (onward | (trip[1:] > trip[:-1])).all():
        return calls
    key = trip.astype(np.int64) << 32 | rank
    key[~keep] = -1
    order = ints(np.argsort(key, kind="stable")[np.count_nonzero(~keep) :])
    key = key[order]
    again = np.flatnonzero(key[1:] == key[:-1]) + 1
    note(order[again], "rows that repeat a trip's stop_sequence", "trip_id")
    order = np.delete(order, again)
    return Calls._make(column[order] for column in calls)


def _mended(
    feed: Feed, table: Table[StopTimeRow], stops: Sequence[Stop], trips: RunningTrips, calls: Calls
) -> Calls:
    lat = np.array([each.lat for each in stops], np.float64)
    lon = np.array([each.lon for each in stops], np.float64)

    def lengths(calls: Calls, hops: Array) -> list[Array]:
        ends = np.stack([hops, hops + 1])
        along = table.take("shape_dist_traveled", calls.row[ends], np.float64)
        a, b = calls.stop[ends]
        return [along[1] - along[0], metres(lat[a], lon[a], lat[b], lon[b])]

    first_row = np.full(len(trips.table), -1)
    first = calls.trips()[0]
    first_row[calls.trip[first]] = calls.row[first]
    calls, faults = mend(calls, lengths)
    for index in sorted([*faults, *np.flatnonzero(trips.running & (first_row < 0)).tolist()]):
        row = trips.table[index]
        if index not in faults:
            feed.note(row, "trips with no stop times, left out", row.trip_id)
        for fault in dict.fromkeys(faults.get(index, ())):
            say = feed.fault if fault == BACKWARDS else feed.note
            say(table[first_row[index]], fault, row.trip_id)
    return calls
