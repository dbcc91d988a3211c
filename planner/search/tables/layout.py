"""A network's arrays: one layout for typical times and one for the timetable.

Each is built once, on first use, and shared by all threads. The options of a query change no
layout. They make masks, which the searches test as they go.
"""

from bisect import bisect_right
from collections.abc import Callable
from datetime import date
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from planner.model.columns import Array, Ints, Rows, ints
from planner.model.geo import usual_pace
from planner.model.network import ChangeRule, Line, Network, Pattern
from planner.model.once import Memo, once, weakly
from planner.model.streets import INACCESSIBLE
from planner.search.kernels.codes import DAYS, NEEDS_VIA, NONE, TRIP_MASK
from planner.search.kernels.graph import Graph
from planner.search.tables.arrays import firsts, order_by, view
from planner.search.tables.calendar import Calendar
from planner.search.tables.changes import classify, sort_rules
from planner.search.tables.gait import USUAL, Gait, adapt_links, adapt_rules, inaccessible
from planner.search.tables.patterns import Patterns, Sources, lay_out
from planner.search.tables.prices import Prices
from planner.search.tables.timetable import lay_out_timetable
from planner.search.tables.walks import Link, Links, Speller

_BITS = 1 << np.arange(DAYS, dtype=np.int32)
_Stops = frozenset[int]


class Scope(NamedTuple):
    """The options that decide which rides and walks exist."""

    #: Negative: no walking between stops.
    max_walk: int
    banned: frozenset[int] = frozenset()
    closed: frozenset[int] = frozenset()
    via: frozenset[int] = frozenset()
    #: None: typical times.
    day: date | None = None
    gait: Gait = USUAL

    @property
    def walks(self) -> tuple[object, ...]:
        return self.max_walk, self.closed, self.via, self.gait


class Durations(NamedTuple):
    """What a gait puts in place of the graph's arrays of these names."""

    link_seconds: memoryview
    link_kind: memoryview
    rule_seconds: memoryview
    #: The least share of its stored time that a link now takes, as a fraction.
    share: tuple[int, int]


class Masks(NamedTuple):
    """A scope as arrays, for one direction of time. A set of days has a bit for each of DAYS."""

    #: The days on which some trip of each pattern runs. All, if it has none; none, if it is banned.
    pattern_days: Ints
    service_days: Ints
    #: By time zone and day: when that day starts.
    day_start: Ints
    #: Flags the stops where nobody boards or alights, and those of them that no walk may touch.
    closed: Ints
    avoided: Ints
    #: NEEDS_VIA at a via stop, else 0.
    clears: Ints
    #: For each call, the next one at a via stop, maybe on a later pattern. Empty with no via.
    next_via: Ints
    #: None: as stored.
    durations: Durations | None


class Course(NamedTuple):
    """What riders see of a laid pattern."""

    line: Line
    #: Its first call, and the ids of its stops from there.
    start: int
    stops: tuple[str, ...]
    #: What the vehicle says at each, unless its trip says otherwise.
    headsigns: tuple[str, ...]


class Layout:
    def __init__(
        self, tables: "NetworkTables", patterns: Patterns, sources: Sources, links: Links
    ) -> None:
        self.tables, self.patterns, self.sources = tables, patterns, sources
        rules = Rows.of(ChangeRule, tables.network.change_rules)
        self.links, changes = sort_rules(rules, tables.stops, tables.lines, patterns, links)
        #: Whether some rule about changing depends on the lines or trips.
        self.has_classes = len(changes.origin) > 0
        #: By whether time runs backwards.
        self.graphs = (
            Graph(patterns, self.links, changes, False),
            Graph(patterns.reversed(), self.links.reversed(), changes.reversed(), True),
        )
        self.masks: Callable[[Scope], tuple[Masks, Masks]] = Memo(weakly(self._masks), 16)
        self._durations = Memo(weakly(self._adapt), 8)
        self._starts = patterns.start.data
        self._course = lru_cache(1 << 12)(weakly(self._read_course))
        trips = patterns.trips
        pattern, service = trips.pattern[trips.by_service], trips.service[trips.by_service]
        distinct = firsts(pattern, service)
        #: The services that each timetabled pattern has, end to end.
        self.services = service[distinct]
        self._service_first = firsts(pattern[distinct])

    def course(self, call: int) -> Course:
        return self._course(bisect_right(self._starts, call) - 1)

    def signs(self, course: Course, call: int, run: int) -> tuple[str | None, str]:
        """The id of a run's trip, and what its vehicle says at a call."""
        if run == NONE:
            return None, course.headsigns[call - course.start]
        trips, trip = self.tables.rows.timings.items.trips.items, self.sources.trip[run & TRIP_MASK]
        return trips.id[trip], trips.headsign[trip] or course.headsigns[call - course.start]

    def _read_course(self, at: int) -> Course:
        tables, start, end = self.tables, self._starts[at], self._starts[at + 1]
        rows, stops, row = tables.rows, tables.network.stops, self.sources.pattern.item(at)
        called = self.patterns.stop[start:end].tolist()
        sign = rows.headsign[row]
        if not sign and rows.loop[row]:  # it has no end, so the next stop stands in
            signs = tuple([stops[stop].name for stop in called[1:]])
        else:
            last = rows.stops.items[rows.stops.start.item(row + 1) - 1]
            signs = (sign or stops[tables.stops[last]].name,) * len(called)
        line = tables.network.lines[self.patterns.line.item(at)]
        return Course(line, start, tuple([stops[stop].id for stop in called]), signs)

    def _masks(self, scope: Scope) -> tuple[Masks, Masks]:
        stops = len(self.tables.stops)
        avoided, clears = np.zeros((2, stops), np.int32)
        avoided[[*scope.closed]], clears[[*scope.via]] = 1, NEEDS_VIA
        wheelchair = scope.gait.wheelchair
        closed = avoided | inaccessible(self.tables.network) if wheelchair else avoided
        allowed = np.full(len(self.tables.lines), -1, np.int32)
        allowed[[*scope.banned]] = 0
        running, starts = np.zeros((DAYS, 0), bool), np.zeros((DAYS, 1), np.int32)
        if scope.day is not None:
            running, starts = self.tables.calendar.around(scope.day)
        running = np.hstack([running, running & (not wheelchair)])
        both = []
        for way in (1, -1):
            days, service_days = allowed[self.patterns.line], ints(_BITS @ running[::way])
            if wheelchair:
                days[self.tables.no_wheelchairs[self.sources.pattern]] = 0
            if timed := len(self._service_first):
                own = np.bitwise_or.reduceat(service_days[self.services], self._service_first)
                days[:timed] &= own
            next_via = ints([])
            if scope.via:
                passed = np.append(clears[self.patterns.stop[::way]], NEEDS_VIA)
                next_via = ints(np.flatnonzero(passed)[np.cumsum(passed[:-1] > 0)])
            day_start = ints((way * starts[::way]).T.ravel())
            durations = None if scope.gait == USUAL else self._durations(scope.gait)[way < 0]
            by_stop = closed, avoided, clears, next_via
            both.append(Masks(ints(days[::way]), service_days, day_start, *by_stop, durations))
        return both[0], both[1]

    def _adapt(self, gait: Gait) -> list[Durations]:
        tables, patterns, links = self.tables, self.patterns, self.tables.adapted(gait)
        rules = Rows.of(ChangeRule, tables.network.change_rules)
        rules = adapt_rules(rules, tables.stops, tables.links, links)
        links, changes = sort_rules(rules, tables.stops, tables.lines, patterns, links)
        usual, both = usual_pace(tables.network.settings.walk_speed), []
        for backward in (False, True):
            order = order_by(links.destination if backward else links.origin)
            if backward and self.has_classes:
                changes, patterns = changes.reversed(), patterns.reversed()
            columns = links.seconds[order], links.kind[order], classify(changes, patterns).seconds
            seconds, kind, ruled = map(view, columns)
            both.append(Durations(seconds, kind, ruled, (usual, max(usual, gait.pace or 0))))
        return both


class NetworkTables:
    def __init__(self, network: Network) -> None:
        self.network = network
        self.stops = {stop.id: at for at, stop in enumerate(network.stops)}
        self.lines = {line.id: at for at, line in enumerate(network.lines)}
        #: By the arguments of `Prices`. With no currency, no price is known.
        self.prices: Memo[tuple[Any, ...], Prices] = Memo(lambda k: Prices(network, *k), 64)

    @once
    def rows(self) -> Rows[Pattern]:
        return Rows.of(Pattern, self.network.patterns)

    @once
    def calendar(self) -> Calendar:
        return Calendar(self.network.services, self.network.settings.timezone)

    @once
    def links(self) -> Links:
        return Links.of(self.network.transfers, self.stops)

    @once
    def adapted(self) -> Memo[Gait, Links]:
        return Memo(lambda gait: adapt_links(self.network, self.links, gait), 8)

    @once
    def spell(self) -> Callable[..., list[Link]]:
        """`Speller.spell`, with a gait as its last argument."""
        speller: Memo[Gait, Speller] = Memo(lambda gait: Speller(self.adapted(gait)), 8)

        def spell(
            a: int, b: int, seconds: int, closed: _Stops, via: _Stops, gait: Gait = USUAL
        ) -> list[Link]:
            return speller(gait).spell(a, b, seconds, closed, via)

        return lru_cache(1 << 14)(spell)

    @once
    def no_wheelchairs(self) -> Array:
        """Flags the patterns that have trips, none of which takes one."""
        timings = self.rows.timings
        trips = timings.items.trips
        taking = timings.owners[trips.owners[trips.items.wheelchair != INACCESSIBLE]]
        flags: Array = timings.sizes > 0
        flags[taking] = False
        return flags

    @once
    def typical(self) -> Layout:
        chosen = ints(np.flatnonzero(self.rows.typical))
        return Layout(self, *lay_out(self.rows, chosen, *self._indices())[:2], self.links)

    @once
    def timetable(self) -> Layout:
        return self.lay_out()

    def lay_out(self) -> Layout:
        laid = lay_out_timetable(self.network, self.rows, *self._indices(), self.calendar)
        return Layout(self, *laid, self.links)

    def _indices(self) -> tuple[Ints, Ints]:
        return self.rows.stops.items.positions(self.stops), self.rows.line.positions(self.lines)
