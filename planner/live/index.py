"""The stored timetable, looked up as live data names it."""

from collections import Counter, defaultdict
from collections.abc import Container, Iterable
from datetime import date, datetime
from functools import cached_property
from typing import NamedTuple
from zoneinfo import ZoneInfo

import numpy as np

from planner.live.sources import text
from planner.model.columns import NULL, Lists, ints
from planner.search.tables.calendar import day_start
from planner.search.tables.layout import NetworkTables

_BUCKETS = 1 << 22


class StoredRun(NamedTuple):
    """A row of the network's trips."""

    row: int
    timing: int
    service: int
    start: int
    #: NULL: its times are exact.
    headway: int


class Stopping(NamedTuple):
    """A timing with its pattern. An *event* is a call's arrival, 2c, or its departure, 2c + 1."""

    pattern: int
    line: str
    stops: list[str]
    #: The time of each event, from the trip's start.
    times: list[int]
    #: The position of each stop_sequence. Empty: unknown.
    positions: dict[int, int]


class TripIndex:
    def __init__(self, tables: NetworkTables) -> None:
        self.tables, self.calendar, self.rows = tables, tables.calendar, tables.rows
        self.timings = self.rows.timings.items
        self.trips = self.timings.trips.items
        self.timing = self.timings.trips.owners
        self.pattern = self.rows.timings.owners
        self.service = self.trips.service.positions(self.calendar.index)
        self.parents = {stop.id: stop.parent for stop in tables.network.stops if stop.parent}
        self.agencies = {line.agency for line in tables.network.lines}
        self._stoppings: dict[int, Stopping] = {}
        self._stops: dict[int, list[str]] = {}
        self._positions: dict[tuple[int, ...], dict[int, int]] = {}
        self._lines: dict[str, dict[int, list[StoredRun]]] = {}
        self._directions: dict[str, dict[str, int]] = {}

    @cached_property
    def feeds(self) -> list[str]:
        """The names that keep apart the ids of feeds loaded together: "bus" of "bus:12"."""
        tables, found = self.tables, set[str]()
        for ids in tables.stops, tables.lines, self.agencies, self.trips.id.words.all:
            parts = [id.partition(":") for id in ids if ":" in id]
            holders = Counter(rest for _, _, rest in parts)
            found |= {name for name, _, rest in parts if holders[rest] > 1}
        return sorted(found)

    def runs(self, ids: Iterable[str]) -> dict[str, list[StoredRun]]:
        """Those of each id that the timetable has. A trip given by frequency has many."""
        wanted, found, marked = set(ids), defaultdict(list), np.zeros(_BUCKETS, bool)
        marked[_buckets(wanted)] = True
        rows, words = np.flatnonzero(marked[self._trip_buckets]), self.trips.id.words.all
        for code, run in zip(self.trips.id.codes[rows].tolist(), self._read(rows), strict=True):
            if words[code] in wanted:
                found[words[code]].append(run)
        return dict(found)

    @cached_property
    def _trip_buckets(self) -> np.ndarray:
        """They rule out nearly all trips at once, with no dictionary of a million ids."""
        return ints(_buckets(self.trips.id.words.all)[self.trips.id.codes])

    def starting(self, line: str, start: int) -> list[StoredRun]:
        if line not in self._lines:
            by_start = defaultdict(list)
            for run in self._read(self._trips_of(line)):
                by_start[run.start].append(run)
            self._lines[line] = by_start
        return self._lines[line].get(start, [])

    def direction(self, line: str, trip: str) -> int:
        """NULL: unknown."""
        if line not in self._directions:
            rows, trips = self._trips_of(line).tolist(), self.trips
            self._directions[line] = {trips.id[row]: trips.direction.item(row) for row in rows}
        return self._directions[line].get(trip, NULL)

    def _trips_of(self, line: str) -> np.ndarray:
        own = self.rows.line.positions({line: 0}) == 0
        return np.flatnonzero(own[self.pattern][self.timing])

    def _read(self, rows: np.ndarray) -> Iterable[StoredRun]:
        columns = self.timing, self.service, self.trips.start, self.trips.headway
        return map(StoredRun, rows.tolist(), *(column[rows].tolist() for column in columns))

    def stopping(self, timing: int) -> Stopping:
        if timing not in self._stoppings:
            pattern, timings = self.pattern.item(timing), self.timings
            stops = self.stops(pattern)
            times = [0] * (2 * len(stops))
            times[::2] = numbers(timings.arrivals, timing)
            times[1::2] = numbers(timings.departures, timing)
            key = len(stops), *numbers(timings.sequences, timing)
            if key not in self._positions:
                stated = range(key[1], key[1] + len(stops)) if len(key) == 2 else key[1:]
                self._positions[key] = {number: at for at, number in enumerate(stated)}
            line = self.rows.line[pattern]
            self._stoppings[timing] = Stopping(pattern, line, stops, times, self._positions[key])
        return self._stoppings[timing]

    def stops(self, pattern: int) -> list[str]:
        if pattern not in self._stops:
            column = self.rows.stops
            codes = column.items.codes[column.start[pattern] : column.start[pattern + 1]]
            self._stops[pattern] = column.items.words.objects[codes].tolist()
        return self._stops[pattern]

    def patterns_by(self, stops: list[str]) -> list[int]:
        """Those with trips that call at all of some stops, in that order."""
        column = self.rows.stops
        calls = np.flatnonzero(column.items.positions({stops[0]: 0}) == 0)
        found = []
        for pattern in np.unique(column.start.searchsorted(calls, "right") - 1).tolist():
            ahead, timings = iter(self.stops(pattern)), self.rows.timings.start
            if timings[pattern] < timings[pattern + 1] and all(stop in ahead for stop in stops):
                found.append(pattern)
        return found

    def busiest(self, patterns: list[int]) -> str | None:
        """The line that has most trips on some patterns."""
        first, counts = self.timings.trips.start[self.rows.timings.start], Counter[str]()
        for pattern in patterns:
            counts[self.rows.line[pattern]] += first[pattern + 1] - first[pattern]
        return max(counts, key=counts.__getitem__, default=None)

    def station(self, stop: str) -> str:
        return self.parents.get(stop, stop)

    def zone(self, run: StoredRun) -> str:
        return self.calendar.zones[self.calendar.zone.item(run.service)]

    def zero(self, run: StoredRun, day: date) -> int:
        """The Unix time from which a run's times count."""
        return day_start(day, self.zone(run))


class Naming:
    """What the ids of one message are called in the network, if it is about a certain feed."""

    def __init__(
        self, index: TripIndex, runs: dict[str, list[StoredRun]], feed: str | None
    ) -> None:
        self.index, self.runs, self.feed = index, runs, feed
        tables = index.tables
        self._known: dict[str, Container[str]] = {
            "trip": runs,
            "stop": tables.stops,
            "line": tables.lines,
            "agency": index.agencies,
        }
        #: Each kind and id that was not found.
        self.missed: set[tuple[str, str]] = set()

    def __call__(self, kind: str, written: str | bytes) -> str | None:
        id, known = text(written), self._known[kind]
        if id in known:
            return id
        if self.feed is not None and f"{self.feed}:{id}" in known:
            return f"{self.feed}:{id}"
        if id:
            self.missed.add((kind, id))
        return None

    def others(self) -> list["Naming"]:
        """One for each feed that has some of what this one missed."""
        feeds = self.index.feeds if self.missed else []
        trips = [f"{feed}:{id}" for feed in feeds for kind, id in self.missed if kind == "trip"]
        runs = self.runs | self.index.runs(trips) if trips else self.runs
        namings = (Naming(self.index, runs, feed) for feed in feeds)
        return [each for each in namings if any(each(*id) for id in self.missed)]


def _buckets(ids: Iterable[str]) -> np.ndarray:
    return ints(np.fromiter(map(hash, ids), np.int64) % _BUCKETS)


def numbers(column: Lists, row: int) -> list[int]:
    start = column.start
    found: list[int] = column.items[start.item(row) : start.item(row + 1)].tolist()
    return found


def date_at(moment: int, zone: str) -> date:
    return datetime.fromtimestamp(moment, ZoneInfo(zone)).date()
