"""The walks from a stop: links chained up to a query's limit, when a search first needs them.

All chains of a long limit would fill the memory, and most queries need few of them.
"""

from collections.abc import Iterable

import cython

from planner.search.tables.arrays import filled

if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.graph import Graph
    from planner.search.kernels.heap import Heap
    from planner.search.kernels.runs import Runs

#: About 25 MB. When so many walks are known, all are forgotten.
_MOST_WALKS = 1 << 21


class Walker:
    """A walk is a row of `to`, `seconds`, `change` and `mark`.

    It takes `seconds` as a journey's first or last walk, and `change` between two rides; FAR means
    that it cannot be that. Its mark is NEEDS_VIA if it passes that stop, or CHANGE or SHORTCUT.
    """

    def __init__(self, graph: "Graph", runs: "Runs") -> None:
        self.graph = graph
        self.runs = runs
        self.heap = Heap(self.graph.stops)
        self.begin = filled(self.graph.stops)
        self.end = filled(self.graph.stops)
        # Whether a stop's walks go from the shortest to the longest.
        self.ordered = filled(self.graph.stops)
        self.best = filled(self.graph.stops, FAR)
        self.stated = filled(self.graph.stops, NONE)
        self.ruled = filled(self.graph.stops)
        self.via_begin = filled(self.graph.stops)
        self.via_end = filled(self.graph.stops)
        self.capacity = 0

    def allow(self, limit: int, via: Iterable[int]) -> None:
        """A negative limit leaves no walks. The runs' masks must be set first."""
        self.limit = limit
        stops = sorted(via)
        most = min(self.graph.stops, _MOST_WALKS // (self.graph.stops + 1)) if limit >= 0 else 1
        needed = (2 * most + 3 * len(stops) + 5) * self.graph.stops
        if needed > self.capacity:
            self.capacity = needed
            self.to, self.seconds = filled(needed), filled(needed)
            self.change, self.mark = filled(needed), filled(needed)
        self.count = self.kept = 0
        for stop in stops:  # the second halves of the walks by way of them
            self.via_begin[stop] = self.count
            self.chain(stop, False)
            self.via_end[stop] = self.count
        self.kept = self.count
        self.forget()

    def inherit(self, other: "Walker") -> None:
        """Take over the walks of one that has the same links and masks, and is used no more."""
        self.limit, self.capacity = other.limit, other.capacity
        self.count, self.kept = other.count, other.kept
        self.begin, self.end, self.ordered = other.begin, other.end, other.ordered
        self.via_begin, self.via_end = other.via_begin, other.via_end
        self.to, self.seconds = other.to, other.seconds
        self.change, self.mark = other.change, other.mark

    def forget(self) -> None:
        self.count = self.kept
        for stop in range(self.graph.stops):
            self.begin[stop] = NONE

    def first(self, stop: int) -> int:
        """A stop's walks are the rows from this one up to `end[stop]`, until the next call."""
        if self.begin[stop] == NONE:
            if self.count + 5 * self.graph.stops > self.capacity:
                self.forget()
            self.begin[stop] = self.count
            if self.graph.link_start[stop] < self.graph.link_start[stop + 1]:
                self.chain(stop, self.kept > 0)
            self.end[stop], self.ordered[stop] = self.count, 1
            for walk in range(self.begin[stop] + 1, self.count):
                if self.seconds[walk] < self.seconds[walk - 1]:
                    self.ordered[stop] = 0
        return self.begin[stop]

    def end_within(self, stop: int, seconds: int) -> int:
        """After `first`: a row from which on all of a stop's walks take longer than this."""
        if not self.ordered[stop]:
            return self.end[stop]
        walk = self.begin[stop]
        while walk < self.end[stop] and self.seconds[walk] <= seconds:
            walk += 1
        return walk

    def chain(self, source: int, by_via: bool) -> None:
        """Add the shortest walk to each stop in reach, or the one that the source states."""
        first = self.count
        self.best[source] = 0
        self.heap.push(source, 0)
        while self.heap.size:
            stop = self.heap.pop()
            if stop != source:
                self.add(stop, self.best[stop], 0)
            for link in range(self.graph.link_start[stop], self.graph.link_start[stop + 1]):
                other = self.graph.link_to[link]
                seconds = self.best[stop] + self.runs.link_seconds[link]
                if (
                    seconds < self.best[other]
                    and seconds <= self.limit
                    and self.runs.link_kind[link] <= MINIMUM
                    and not self.runs.avoided[other]
                ):
                    self.best[other] = seconds
                    self.heap.push(other, seconds)
        self.best[source] = FAR
        self.state(source, True)
        last, self.count = self.count, first
        for walk in range(first, last):
            stop = self.to[walk]
            self.best[stop] = FAR
            seconds = self.seconds[walk] if self.stated[stop] == NONE else self.stated[stop]
            if seconds <= self.limit:
                self.add(stop, seconds, 0)
        if by_via:
            self.detour(first)
        self.state(source, False)

    def state(self, source: int, known: bool) -> None:
        """Note what the source states of the walks from a stop. Or forget it, and add its rules."""
        for link in range(self.graph.link_start[source], self.graph.link_start[source + 1]):
            kind, stop = self.runs.link_kind[link], self.graph.link_to[link]
            seconds = self.runs.link_seconds[link]
            if kind == MINIMUM:
                self.stated[stop] = seconds if known else NONE
            elif kind == CHANGE:
                self.ruled[stop] = known
            allowed = (self.limit >= 0 or stop == source) and not self.runs.avoided[stop]
            if kind > MINIMUM and not known and allowed and seconds != FAR:
                self.add(stop, FAR, kind)
                self.change[self.count - 1] = seconds

    def detour(self, first: int) -> None:
        """Go on from each via stop among the walks since `first`. None undercuts a stated time."""
        last = self.count
        for walk in range(first, last):
            via = self.to[walk]
            for rest in range(self.via_begin[via], self.via_end[via] * self.runs.clears[via]):
                stop = self.to[rest]
                seconds = self.seconds[walk] + self.seconds[rest]
                if self.stated[stop] <= seconds <= self.limit:
                    if self.best[stop] == FAR:
                        self.add(stop, 0, NEEDS_VIA)
                    self.best[stop] = min(self.best[stop], seconds)
        for walk in range(last, self.count):
            stop = self.to[walk]
            self.seconds[walk] = self.best[stop]
            self.change[walk] = FAR if self.ruled[stop] else self.best[stop]
            self.best[stop] = FAR

    def add(self, stop: int, seconds: int, mark: int) -> None:
        self.to[self.count] = stop
        self.seconds[self.count] = seconds
        self.change[self.count] = FAR if self.ruled[stop] else seconds
        self.mark[self.count] = mark
        self.count += 1

    def reach(self, stop: int) -> list[int]:
        """The stops that are one walk away."""
        first = self.first(stop)
        return [self.to[walk] for walk in range(first, self.end[stop]) if self.seconds[walk] < FAR]
