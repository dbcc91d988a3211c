"""The point search to every stop at once: its keys and nodes, in rounds instead of by a heap.

With no destination to aim at, sweeping whole patterns with no branches is three times as quick as
settling stops in order. It needs fares whose stages never fall.
"""

import cython
import numpy as np

from planner.search.tables.arrays import filled, wide

if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.dijkstra import Dijkstra


class Sweep:
    def __init__(self, points: "Dijkstra") -> None:
        self.points = points
        self.graph = self.points.graph
        self.walker = self.points.walker
        self.fares = self.points.fares
        self.keys = self.points.keys
        # Keys, by slot and stop. Slot 0 of `ready` has the best with any ticket or none.
        nodes = self.graph.stops * self.fares.slots
        self.ready, self.arrived, self.followed = wide(nodes), wide(nodes), wide(nodes)
        # By pattern: the first call at which a rider has got ready since it was last swept.
        self.first = filled(self.graph.patterns)
        self.aboard = wide(self.graph.calls)  # the best key of any ride at each call
        calls = int(np.diff(self.graph.pattern_start).max(initial=0))
        self.base, self.tail, self.least = wide(calls), wide(calls), wide(calls)

    def run(self, order: tuple[int, ...]) -> bool:
        """As `Dijkstra.run`, which then has the costs."""
        self.points.set_order(order)
        with cython.nogil:
            exact = self.search()
        return bool(exact)

    def search(self) -> bool:
        stops, unit = self.graph.stops, self.keys.time_unit
        for node in range(len(self.ready)):
            self.ready[node] = self.arrived[node] = self.followed[node] = UNREACHED
        for pattern in range(self.graph.patterns):
            self.first[pattern] = FAR
        for call in range(self.graph.calls):
            self.aboard[call] = UNREACHED
        self.points.reset(self.points.never)
        for at in range(self.points.ends.origins):
            stop, spent = self.points.ends.origin_stop[at], self.points.ends.origin_seconds[at]
            self.points.finish(NONE, stop, spent * unit + self.keys.ride_unit, spent)
            self.make_ready(stop, 0, spent * unit)
        self.ride_all(self.points.ends.first_wait)
        for at in range(self.points.ends.origins):
            stop, spent = self.points.ends.origin_stop[at], self.points.ends.origin_seconds[at]
            first = self.walker.first(stop)
            for walk in range(first, self.walker.end[stop]):
                seconds = spent + self.walker.seconds[walk]
                if seconds <= self.points.ends.max_walk:
                    self.make_ready(self.walker.to[walk], 0, seconds * unit)
        while True:
            for slot in range(self.fares.slots):
                for stop in range(stops):
                    key = self.arrived[slot * stops + stop]
                    if key < self.followed[slot * stops + stop]:
                        if key & self.keys.overflow:
                            return False
                        self.change(stop, slot, key)
            if not self.ride_all(True):
                break
        for stop in range(stops):
            key = self.arrived[stop]
            for slot in range(1, self.fares.slots):
                key = min(key, self.arrived[slot * stops + stop])
            if key < UNREACHED and not self.points.runs.closed[stop]:
                self.points.finish(NONE, stop, key, 0)
        return True

    def change(self, stop: int, slot: int, key: int) -> None:
        self.followed[slot * self.graph.stops + stop] = key
        if self.points.runs.closed[stop]:
            return
        if self.graph.change[stop] != NONE:
            self.make_ready(stop, slot, key + self.graph.change[stop] * self.keys.time_unit)
        if self.graph.link_start[stop] < self.graph.link_start[stop + 1]:
            first = self.walker.first(stop)
            for walk in range(first, self.walker.end[stop]):
                if self.walker.change[walk] != FAR:
                    reached = key + self.walker.change[walk] * self.keys.time_unit
                    self.make_ready(
                        self.walker.to[walk], slot * self.fares.slot_walks[slot], reached
                    )

    def make_ready(self, stop: int, slot: int, key: int) -> None:
        node = slot * self.graph.stops + stop
        if key < self.ready[node] and not self.points.runs.closed[stop]:
            self.ready[node] = key
            self.ready[stop] = min(self.ready[stop], key)
            for row in range(self.graph.board_start[stop], self.graph.board_start[stop + 1]):
                pattern, call = self.graph.board_pattern[row], self.graph.board_call[row]
                late = self.aboard[call + 1] <= key + self.points.board_least[row]
                self.first[pattern] = min(self.first[pattern], call | late * FAR)

    def ride_all(self, waits: bool) -> bool:
        ridden = False
        for pattern in range(self.graph.patterns):
            if self.first[pattern] != FAR and self.points.runs.pattern_days[pattern]:
                self.ride(pattern, self.first[pattern], waits)
                self.first[pattern], ridden = FAR, True
        return ridden

    def ride(self, pattern: int, first: int, waits: int) -> None:
        """`base` has the key of boarding at each call from `first`, less the time to get there."""
        count, unit = self.graph.pattern_start[pattern + 1] - 1 - first, self.keys.time_unit
        line = self.graph.pattern_line[pattern]
        kind = self.fares.line_kind[line]
        layer = self.fares.kind_slot[kind] * self.graph.stops
        price = self.points.line_price[line] * self.keys.price_unit
        for at in range(count):
            stop, wait = self.graph.call_stop[first + at], self.graph.call_board[first + at]
            key = min(self.ready[stop] + price, self.ready[layer + stop] if layer else UNREACHED)
            key += (wait * waits - self.graph.depart[first + at]) * unit
            self.base[at] = UNREACHED if wait == NONE else key
            self.least[at] = UNREACHED
        stage, most = self.fares.stage_start[kind], min(count, self.graph.pattern_span[pattern])
        hops = 0
        while hops < most:
            hops = min(self.fares.stage_hops[stage], most)
            fare = self.fares.stage_price[stage] * self.keys.price_unit
            self.slide(count, hops, fare + self.keys.ride_unit)
            stage += 1
        for at in range(count):
            call = first + at + 1
            node, key = layer + self.graph.call_stop[call], self.least[at]
            key += self.graph.arrive[call] * unit
            self.aboard[call] = min(self.aboard[call], key)
            key = UNREACHED if self.graph.call_alight[call] == NONE else key
            self.arrived[node] = min(self.arrived[node], key)

    def slide(self, count: int, width: int, added: int) -> None:
        """Lower each `least` by the `base` of the last `width` calls: a block's head and a tail."""
        block = 0
        while width and block < count:
            end, low = min(block + width, count), UNREACHED
            for at in range(block, end):
                low = min(low, self.base[at])
                key = min(low, self.tail[at - block]) if block else low
                self.least[at] = min(self.least[at], key + added)
            low = UNREACHED
            for at in range(end - 1, block - 1 if end < count else end, -1):
                self.tail[at - block] = low
                low = min(low, self.base[at])
            block = end
