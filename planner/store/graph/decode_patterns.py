"""Patterns and their timetables, pieced together from line-stops and their relationships."""

from collections import defaultdict
from collections.abc import Container, Iterator
from functools import partial
from itertools import chain, pairwise
from typing import Any

import numpy as np
from msgspec.structs import fields

from planner.model.network import MAX_SECONDS, PHONE, TELL_DRIVER, Line, Pattern, Stop, Timing, Trip
from planner.model.streets import DEGREE
from planner.store.graph.schema import BY_TRIP, END, KEY, NO_VALUE, START, Tables
from planner.store.graph.values import GraphError, fault, ordered

#: What each item of an empty list stands for.
_BLANK = {name: f.default for name, f in zip(BY_TRIP, fields(Trip), strict=True) if not f.required}


def decode_patterns(
    tables: Tables, stops: dict[int, Stop], lines: dict[int, Line], services: Container[str]
) -> tuple[Pattern, ...]:
    """`stops` and `lines` are by node key."""
    graph = _LineStops(tables, stops)
    line_of = _only_end(tables, "OF")
    timings = _timings(tables)
    patterns = []
    for key, number, loop, headsign, typical, timetabled in ordered(
        tables, "Pattern", KEY, "number", "loop", "headsign", "typical", "timetabled"
    ):
        if key not in line_of:
            continue
        count = graph.shapes[number][0]
        calls = graph.calls(number, line_of[key])
        if len(calls) < min(count, 2):
            continue
        if loop and timings[key]:
            raise GraphError(f"Pattern {number} is a loop, so it cannot have a Timing")
        decoded = (_timing(row, count, [*calls], services) for row in timings[key])
        kept = tuple(timing for timing in decoded if timing.trips)
        # With no trip left, it would pass for a line that runs at any hour.
        if timetabled and not kept:
            continue
        hops, bends = graph.hops(number, [*calls])
        patterns.append(
            Pattern(
                line=lines[line_of[key]].id,
                stops=tuple(graph.stop_of[here] for here in calls.values()),
                hops=hops,
                waits=tuple(map(graph.waits.get, calls.values())),
                alights=tuple(here in graph.alights for here in calls.values()),
                loop=loop,
                headsign=headsign,
                typical=typical,
                timings=kept,
                bends=bends if any(bends) else (),
            )
        )
    return tuple(patterns)


def _rows(tables: Tables, table: str, *names: str) -> Iterator[tuple[int, tuple[Any, ...]]]:
    return enumerate(zip(*(tables[table][name] for name in names), strict=True))


def _only_end(tables: Tables, kind: str) -> dict[int, int]:
    ends: dict[int, int] = {}
    for row, (start, end) in _rows(tables, kind, START, END):
        if ends.setdefault(start, end) != end:
            raise fault(tables, kind, row, "is one of two, to different lines")
    return ends


class _LineStops:
    """What the relationships say of each line-stop, by node key."""

    def __init__(self, tables: Tables, stops: dict[int, Stop]) -> None:
        self.tables, self._fault = tables, partial(fault, tables)
        #: By pattern number: its count of stops as loaded, and whether it is a loop.
        self.shapes: dict[int, tuple[int, bool]] = {}
        for _, (number, count, loop) in _rows(tables, "Pattern", "number", "stop_count", "loop"):
            if number in self.shapes:
                raise GraphError(f"two Pattern nodes have the number {number}")
            self.shapes[number] = count, loop
        self.line_of = _only_end(tables, "ON")
        #: By pattern number and position.
        self.keys: dict[int, dict[int, int]] = defaultdict(dict)
        self.stop_of: dict[int, str] = {}
        self.waits: dict[int, int] = {}
        self.alights = set(tables["ALIGHT"][START])
        self.rides: dict[int, int] = {}
        self.bends: dict[int, list[int]] = {}
        self._read_rides(self._read_places())
        self._read_stops(stops)

    def _read_places(self) -> dict[int, tuple[int, int]]:
        places = {}
        for row, (key, number, at) in _rows(self.tables, "LineStop", KEY, "pattern", "position"):
            if self.keys[number].setdefault(at, key) != key:
                raise self._fault("LineStop", row, "shares its position with another")
            if number in self.shapes and at >= self.shapes[number][0]:
                raise self._fault("LineStop", row, "lies beyond its pattern's stop_count")
            places[key] = number, at
        return places

    def _read_rides(self, places: dict[int, tuple[int, int]]) -> None:
        for row, (start, end, seconds) in _rows(self.tables, "RIDE", START, END, "seconds"):
            number, position = places[start]
            if number in self.shapes:
                count, loop = self.shapes[number]
                fits = places[end] == (number, (position + 1) % count if loop else position + 1)
            else:  # a deleted Pattern takes its own rides with it
                fits = places[end][0] == number
            if not fits:
                raise self._fault("RIDE", row, "does not lead to the next stop of its pattern")
            self.rides[start] = min(seconds, self.rides.get(start, seconds))
            if degrees := self.tables["RIDE"]["bends"][row]:
                if len(degrees) % 2 or max(map(abs, degrees[::2])) > 90:
                    raise self._fault("RIDE", row, "needs bends as lat, lon, lat, lon and so on")
                self.bends[start] = np.rint(np.multiply(degrees, DEGREE)).astype(int).tolist()

    def _read_stops(self, stops: dict[int, Stop]) -> None:
        for kind, sides in (("BOARD", (END, START)), ("ALIGHT", (START, END))):
            for row, (here, stop) in _rows(self.tables, kind, *sides):
                if self.stop_of.setdefault(here, stops[stop].id) != stops[stop].id:
                    raise self._fault(kind, row, "gives that line-stop a second stop")
        for _, (here, seconds) in _rows(self.tables, "BOARD", END, "seconds"):
            self.waits[here] = min(seconds, self.waits.get(here, seconds))
        ids = {stop.id for stop in stops.values()}
        for _, (here, stop) in _rows(self.tables, "LineStop", KEY, "stop"):
            if stop in ids:
                self.stop_of.setdefault(here, stop)

    def calls(self, number: int, line: int) -> dict[int, int]:
        """The pattern's line-stops that still have a stop and a line, by ascending position."""
        calls = {}
        for position, here in sorted(self.keys[number].items()):
            if self.line_of.get(here, line) != line:
                row = self.tables["ON"][START].index(here)
                raise self._fault("ON", row, "leads to another line than its pattern's")
            if here in self.stop_of and here in self.line_of:
                calls[position] = here
        return calls

    def hops(
        self, number: int, positions: list[int]
    ) -> tuple[tuple[int | None, ...], tuple[tuple[int, ...], ...]]:
        """Their seconds and bends. Vehicles pass through a deleted stop, so two hops become one."""
        count, loop = self.shapes[number]
        keys = self.keys[number]
        if loop and positions:
            positions = [*positions, positions[0] + count]
        hops: list[int | None] = []
        bends = []
        for start, end in pairwise(positions):
            passed = [keys.get(at % count, -1) for at in range(start, end)]
            rides = [*map(self.rides.get, passed)]
            hops.append(None if None in rides else sum(filter(None, rides)))
            if self.bends:
                parts = () if None in rides else filter(None, map(self.bends.get, passed))
                bends.append(tuple(chain.from_iterable(parts)))
        if max(filter(None, hops), default=0) > MAX_SECONDS:
            raise GraphError(f"Pattern {number} has a hop of over {MAX_SECONDS} seconds")
        return tuple(hops), tuple(bends)


def _timings(tables: Tables) -> dict[int, list[dict[str, Any]]]:
    """The rows of each pattern's timings, by the pattern's key."""
    owners = defaultdict(list)
    for _, (pattern, timing) in _rows(tables, "RUNS", START, END):
        owners[timing].append(pattern)
    rows = defaultdict(list)
    for row in ordered(tables, "Timing", *tables["Timing"]):
        values = dict(zip(tables["Timing"], row, strict=True))
        for pattern in owners[values[KEY]]:
            rows[pattern].append(values)
    return rows


def _timing(row: dict[str, Any], count: int, kept: list[int], services: Container[str]) -> Timing:
    """The timing at the positions that are kept, with the trips whose service is."""
    name, arrivals, departures = f"Timing {row['number']}", row["arrivals"], row["departures"]
    if len(arrivals) != count or len(departures) != count:
        raise GraphError(f"{name} needs {count} arrivals and {count} departures")
    times = list(chain.from_iterable(zip(arrivals, departures, strict=True)))
    if times != sorted(times):
        raise GraphError(f"{name} has times that run backwards")
    by_stop = {each: row[each] for each in Timing.__struct_fields__ if each != "trips"}
    if len(row["sequences"]) == 1:  # they count up from it
        by_stop["sequences"] = [row["sequences"][0] + at for at in range(count)]
    for each in (each for each, items in by_stop.items() if len(items) not in (0, count)):
        raise GraphError(f"{name} needs {count} {each}, or none")
    if not {*row["pickups"], *row["drop_offs"]} <= {0, PHONE, TELL_DRIVER}:
        raise GraphError(f"{name} has pickups or drop_offs other than 0, 2 and 3")
    size = len(row["trips"])
    by_trip = {each: row[each] or [_BLANK.get(each)] * size * (each in _BLANK) for each in BY_TRIP}
    for each in (each for each, items in by_trip.items() if len(items) != size):
        raise GraphError(f"{name} needs equally many trips and {each}")
    for each, none in NO_VALUE.items():
        by_trip[each] = [None if item == none else item for item in by_trip[each]]
    if len(kept) < count:
        # Times count from the first stop that remains.
        shift = departures[kept[0]] if kept and kept[0] else 0
        by_trip["starts"] = [start + shift for start in row["starts"]]
        by_stop["arrivals"] = [max(time - shift, 0) for time in arrivals]
        by_stop["departures"] = [time - shift for time in departures]
        by_stop = {each: items and [items[at] for at in kept] for each, items in by_stop.items()}
    else:
        by_stop["sequences"] = row["sequences"]
    trips = tuple(trip for trip in map(Trip, *by_trip.values()) if trip.service in services)
    return Timing(trips=trips, **{each: tuple(items) for each, items in by_stop.items()})
