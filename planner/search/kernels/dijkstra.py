"""The point search: Dijkstra's algorithm on cost triples, aimed by lower bounds (A*).

A node is a stop and a state: the rides so far if they are limited, the through ticket in hand,
and whether the rider has just arrived (even) or is ready to board (odd). An edge is a walk or a
whole ride, whose staged fare is then known. It needs a plain tariff: see `Tariff.plain`.

If a node's cost ever outgrows its key (see `keys`), `run` gives up and the line search answers.
"""

from typing import TYPE_CHECKING

import cython
import numpy as np

from planner.search.steps import Path, Ride, Walk
from planner.search.tables.arrays import filled, wide

if TYPE_CHECKING:
    from planner.search.workspace import Side
if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.fares import Fares
    from planner.search.kernels.heap import Heap
    from planner.search.kernels.keys import Keys


class Dijkstra:
    def __init__(self, side: "Side", fares: "Fares", max_rides: int = FAR) -> None:
        self.graph = side.graph
        self.runs = side.runs
        self.walker = side.walker
        self.ends = side.ends
        self.bounds = side.bounds
        self.fares = fares
        self.keys = Keys()
        self.layers = 1 if max_rides == FAR else max_rides + 1
        self.shift = int(2 * self.fares.slots * self.layers - 1).bit_length()
        self.nodes = self.graph.stops << self.shift
        self.heap = Heap(self.nodes)
        self.best = wide(self.nodes)
        # The node before; for the first node of a journey, -1 less the stop of origin.
        self.parent = filled(self.nodes)
        self.boarded = filled(self.nodes)
        self.alighted = filled(self.nodes)
        # By call and layer: the best key of any ride there, and the last call of its fare stage.
        self.seen = wide(self.graph.calls * self.layers)
        self.seen_until = filled(self.graph.calls * self.layers)
        self.never = self.limit = 0x7FFF_FFFF_FFFF_FFFF
        np.asarray(self.best)[:] = np.asarray(self.seen)[:] = self.never
        # The entries of `best` and of `seen` that are set, which are all that a reset must clear.
        self.reached, self.ridden = filled(self.nodes + 1), filled(len(self.seen) + 1)
        self.reaches = self.rides = 0
        self.goal = wide(1)
        self.ahead = wide(DEEPEST + 1)
        self.goal_node = self.goal_stop = self.goal_walk = NONE
        self.tables: dict[tuple[int, ...], memoryview] = {}
        self._price_lines()

    def _price_lines(self) -> None:
        self.line_price = filled(len(self.fares.line_kind))
        for line in range(len(self.line_price)):
            # Ticket and kind coincide in a plain tariff. Any price above 0 can stand for unknown.
            kind = self.fares.line_kind[line]
            price = self.fares.ticket_price[kind * self.fares.zones]
            self.line_price[line] = 1 if price == UNKNOWN else price

    def _least_boardings(self) -> memoryview:
        """By boarding: a ride at the next call whose key is at most this much more than the ready
        rider's is no worse, however their fares go on."""
        least = wide(len(self.graph.board_call))
        for row in range(len(self.graph.board_call)):
            call, pattern = self.graph.board_call[row], self.graph.board_pattern[row]
            line = self.graph.pattern_line[pattern]
            kind = self.fares.line_kind[line]
            lead = (
                self.graph.call_board[call] + self.graph.arrive[call + 1] - self.graph.depart[call]
            )
            price = self.fares.kind_least[kind] - self.fares.kind_spread[kind]
            price += 0 if self.fares.kind_slot[kind] else self.line_price[line]
            least[row] = self.keys.ride_unit + lead * self.keys.time_unit
            least[row] += price * self.keys.price_unit
            # On a loop a ride that boarded earlier must also end earlier.
            if self.graph.pattern_span[pattern] != FAR:
                least[row] = -UNREACHED
        return least

    def set_order(self, order: tuple[int, ...]) -> None:
        self.keys.set_order(order)
        if order not in self.tables:
            if len(self.tables) > 4:
                self.tables.clear()
            self.tables[order] = self._least_boardings()
        self.board_least = self.tables[order]
        if self.ends.destinations > len(self.goal):
            self.goal = wide(self.ends.destinations)

    def best_path(self, order: tuple[int, ...]) -> tuple[bool, Path | None]:
        """Whether the search was exact, and then the journey to the one destination, if any."""
        return (True, self.path()) if self.run(order) else (False, None)

    def run(self, order: tuple[int, ...]) -> bool:
        """Search from the origin. False: some cost outgrew its field, so nothing is known."""
        self.set_order(order)
        # Bounds on rides help little when time comes first.
        depth = 0 if self.keys.first == TIME else 2
        with cython.nogil:
            exact = self.search(depth)
        return bool(exact)

    def search(self, depth: int) -> bool:
        """Below a limit on keys the search is far shorter, so try some that are likely to do."""
        self.bounds.count_rides(depth)
        for rides in range(DEEPEST + 1):
            least = self.fares.least[rides]
            least = 1 if least == UNKNOWN else min(least, 1 << 27)
            self.ahead[rides] = least * self.keys.price_unit
        for attempt in range(2 if self.ends.aimed and self.ends.origins else 0):
            if not self.search_below(self.likely_limit(attempt)):
                return False
            if self.goal[0] != self.never:
                return True
        return self.search_below(self.never)

    def likely_limit(self, attempt: int) -> int:
        stop = self.ends.origin_stop[0]
        rides = max(self.bounds.rides_after[stop], 1) + attempt
        if self.keys.first == RIDES:
            return (rides + 1) * (self.keys.ride_unit - self.keys.penalty * self.keys.time_unit)
        if self.keys.first == PRICE:
            price = self.keys.price_of(self.ahead[rides - attempt])
            if attempt or self.keys.second != RIDES:
                return (price + attempt * price // 2 + 1) * self.keys.price_unit
            return price * self.keys.price_unit + (rides + 1) * self.keys.ride_unit
        seconds = min(self.bounds.seconds_after(stop), 1 << 22) + self.ends.origin_seconds[0]
        seconds += (seconds // 4 + 900 << attempt) + 4 * self.keys.penalty
        return min(seconds, 1 << 23) * self.keys.time_unit

    def search_below(self, limit: int) -> bool:
        """Invariant: some node of an optimal journey is queued with its optimal key."""
        self.reset(limit)
        for at in range(self.ends.origins):
            self.start(self.ends.origin_stop[at], self.ends.origin_seconds[at])
        while self.heap.size and self.heap.keys[0] < self.limit:
            node = self.heap.pop()
            if self.best[node] & self.keys.overflow:
                return False
            if node & 1:
                self.board(node, True)
            else:
                self.leave(node)
        return True

    def reset(self, limit: int) -> None:
        never = self.never
        self.limit = limit
        self.heap.clear()
        for at in range(self.reaches):
            self.best[self.reached[at]] = never
        for at in range(self.rides):
            self.seen[self.ridden[at]] = never
        self.reaches = self.rides = 0
        for destination in range(self.ends.destinations):
            self.goal[destination] = never

    def start(self, stop: int, seconds: int) -> None:
        """Set out from a stop of the origin: on foot to the end, by vehicle, or on foot first."""
        key = seconds * self.keys.time_unit
        root = -1 - stop
        self.finish(root, stop, key + self.keys.ride_unit, seconds)
        node = (stop << self.shift) + 1
        if key <= self.best[node]:
            self.improve(node, key, root)
            self.board(node, self.ends.first_wait)
        first = self.walker.first(stop)
        for walk in range(first, self.walker.end[stop]):
            length = self.walker.seconds[walk]
            if seconds + length <= self.ends.max_walk:
                other = self.walker.to[walk]
                if self.make_ready(other, 1, key + length * self.keys.time_unit, root):
                    node = (other << self.shift) + 1
                    self.heap.push(node, self.estimate(other, 1, self.best[node]))

    def leave(self, node: int) -> None:
        """From an arrival: to the destination, or ready at this stop or another."""
        key = self.best[node]
        stop = node >> self.shift
        state = node - (stop << self.shift) + 1
        if self.bounds.rides_after[stop] == 0:
            self.finish(node, stop, key, 0)
        change = self.graph.change[stop]
        changed = key + change * self.keys.time_unit
        if change != NONE and self.make_ready(stop, state, changed, node):
            self.board(node + 1, True)  # at once: should a walk beat this key, it boards again
        if self.graph.link_start[stop] < self.graph.link_start[stop + 1]:
            slot = self.slot_of(node)
            if not self.fares.slot_walks[slot]:
                state -= 2 * slot
            first = self.walker.first(stop)
            for walk in range(first, self.walker.end[stop]):
                other = self.walker.to[walk]
                if self.walker.change[walk] == FAR:
                    continue
                reached = key + self.walker.change[walk] * self.keys.time_unit
                if self.make_ready(other, state, reached, node):
                    ready = (other << self.shift) + state
                    self.heap.push(ready, self.estimate(other, state, reached))

    def make_ready(self, stop: int, state: int, key: int, parent: int) -> bool:
        node = (stop << self.shift) + state
        if key >= self.best[node]:
            return False
        self.improve(node, key, parent)
        return True

    def improve(self, node: int, key: int, parent: int) -> None:
        self.reached[self.reaches] = node
        self.reaches += self.best[node] == self.never
        self.best[node] = key
        self.parent[node] = parent

    def estimate(self, stop: int, state: int, key: int) -> int:
        """The least that a journey can cost by a node with this key. With a ticket, no fare."""
        if not self.ends.aimed:
            return key
        rides = self.bounds.rides_from[stop] if state & 1 else self.bounds.rides_after[stop]
        key += rides * self.keys.ride_unit
        if rides and not self.slot_of(state):
            key += self.ahead[rides]
        if key >= self.limit:
            return key
        seconds = self.bounds.seconds_from(stop) if state & 1 else self.bounds.seconds_after(stop)
        return key + min(seconds, 1 << 23) * self.keys.time_unit

    def board(self, node: int, waits: bool) -> None:
        """Relax every ride from a ready node, one fare stage at a time."""
        key = self.best[node] + self.keys.ride_unit
        stop = node >> self.shift
        layer = self.keys.rides_of(key) if self.layers > 1 else 0
        if layer >= self.layers or self.runs.closed[stop]:
            return
        held = self.slot_of(node)
        for row in range(self.graph.board_start[stop], self.graph.board_start[stop + 1]):
            call = self.graph.board_call[row]
            ahead = self.seen[layer * self.graph.calls + call + 1]
            if waits and ahead <= self.best[node] + self.board_least[row]:
                continue
            pattern = self.graph.board_pattern[row]
            if not self.runs.pattern_days[pattern]:
                continue
            line = self.graph.pattern_line[pattern]
            kind = self.fares.line_kind[line]
            slot = self.fares.kind_slot[kind]
            wait = self.graph.call_board[call] if waits else 0
            base = key + (wait - self.graph.depart[call]) * self.keys.time_unit
            if slot == 0 or slot != held:
                base += self.line_price[line] * self.keys.price_unit
            state = 2 * (layer * self.fares.slots + slot)
            end = min(
                self.graph.pattern_start[pattern + 1] - 1, call + self.graph.pattern_span[pattern]
            )
            first = call + 1
            stage = self.fares.stage_start[kind]
            while first <= end:
                last = min(end, call + self.fares.stage_hops[stage])
                fare = self.fares.stage_price[stage] * self.keys.price_unit
                self.ride(node, call, first, last, base + fare, layer, state)
                first = max(first, last + 1)
                stage += 1

    def ride(
        self, node: int, call: int, first: int, last: int, base: int, layer: int, state: int
    ) -> None:
        """Alight at each call from `first` to `last`, over which the fare does not change.

        An earlier ride that is no worse at some call stays so to the end of its own stage, since
        both gain the same seconds. That stretch is skipped.
        """
        row = layer * self.graph.calls
        at = first
        while at <= last:
            key = base + self.graph.arrive[at] * self.keys.time_unit
            if key >= self.seen[row + at]:
                at = self.seen_until[row + at] + 1
                continue
            if key >= self.limit:
                return
            self.ridden[self.rides] = row + at
            self.rides += self.seen[row + at] == self.never
            self.seen[row + at] = key
            self.seen_until[row + at] = last
            stop = self.graph.call_stop[at]
            arrival = (stop << self.shift) + state
            extra = self.graph.call_alight[at]
            key += extra * self.keys.time_unit
            if key < self.best[arrival] and extra != NONE and not self.runs.closed[stop]:
                guess = self.estimate(stop, state, key)
                if guess < self.limit:
                    self.improve(arrival, key, node)
                    self.boarded[arrival] = call
                    self.alighted[arrival] = at
                    self.heap.push(arrival, guess)
                    if self.ends.aimed and self.bounds.rides_after[stop] == 0:
                        self.finish(arrival, stop, key, 0)  # the sooner a limit, the better
                elif self.astray(at, key):
                    return
            at += 1

    def astray(self, call: int, key: int) -> bool:
        """Is it too slow even to stay on board? That saves a change and a wait at most."""
        stop, wait = self.graph.call_stop[call], self.graph.call_board[call]
        if self.keys.first != TIME or wait == NONE:
            return False
        seconds = min(self.bounds.seconds_from(stop), 1 << 23) - wait
        return key + seconds * self.keys.time_unit >= self.limit

    def finish(self, node: int, stop: int, key: int, spent: int) -> None:
        """End the journey here or one walk away, `spent` seconds of that walk being used up."""
        self.reach(node, stop, key, 0, self.ends.max_walk - spent)
        first = self.walker.first(stop)
        for walk in range(first, self.walker.end[stop]):
            length = self.walker.seconds[walk]
            self.reach(node, self.walker.to[walk], key, length, self.ends.max_walk - spent)

    def reach(self, node: int, stop: int, key: int, walked: int, spare: int) -> None:
        row = self.ends.exit_head[stop]
        while row != NONE:
            seconds = walked + self.ends.exit_seconds[row]
            total = key + min(seconds, spare) * self.keys.time_unit
            best = self.limit if self.ends.aimed else self.goal[self.ends.exit_destination[row]]
            if seconds <= spare and total < best:
                self.goal[self.ends.exit_destination[row]] = total
                if self.ends.aimed:
                    self.limit = total
                    self.goal_node = node
                    self.goal_stop = stop
                    self.goal_walk = walked
            row = self.ends.exit_next[row]

    def price_of(self, key: int) -> int:
        price = self.keys.price_of(key)
        return UNKNOWN if price and self.fares.tickets == 1 else price

    def slot_of(self, node: int) -> int:
        slot = (node & ((1 << self.shift) - 1)) >> 1
        return slot if self.layers == 1 else slot % self.fares.slots

    def path(self) -> Path | None:
        """The journey to the one destination, read back from its last node."""
        key = self.goal[0]
        if key == self.never:
            return None
        steps: list[Walk | Ride] = []
        node = self.goal_node
        stop = node >> self.shift if node >= 0 else -1 - node
        if stop != self.goal_stop:
            steps.append(Walk(stop, self.goal_stop, self.goal_walk))
        while node >= 0:
            ready = self.parent[node]
            board, alight = self.boarded[node], self.alighted[node]
            arrival = self.keys.seconds_of(self.best[node])
            departure = arrival - self.graph.arrive[alight] + self.graph.depart[board]
            kind = self.fares.line_kind[self.graph.pattern_line[self.graph.call_pattern[board]]]
            opens = self.slot_of(node) == 0 or self.slot_of(node) != self.slot_of(ready)
            steps.append(Ride(board, alight, departure, arrival, NONE, kind, opens))
            node = self.parent[ready]
            stop = node >> self.shift if node >= 0 else -1 - node
            if node >= 0 or stop != ready >> self.shift:
                before = self.keys.seconds_of(self.best[node]) if node >= 0 else self._access(stop)
                walked = self.keys.seconds_of(self.best[ready]) - before
                steps.append(Walk(stop, ready >> self.shift, walked))
        steps.reverse()
        costs = self.keys.rides_of(key), self.keys.seconds_of(key), self.price_of(key)
        return Path(*costs, stop, self.goal_stop, steps)

    def _access(self, stop: int) -> int:
        for at in range(self.ends.origins):
            if self.ends.origin_stop[at] == stop:
                return self.ends.origin_seconds[at]
        raise AssertionError("a journey starts at its origin")

    def costs(self, out: memoryview) -> None:
        """Write each destination's costs into a column of `out`, or NONE where there are none."""
        with cython.nogil:
            for at in range(self.ends.destinations):
                key = self.goal[at]
                found = key != self.never
                out[RIDES, at] = self.keys.rides_of(key) if found else NONE
                out[TIME, at] = self.keys.seconds_of(key) if found else NONE
                out[PRICE, at] = self.price_of(key) if found else NONE
