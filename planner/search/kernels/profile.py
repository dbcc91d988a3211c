"""The profile: how long it takes to each destination, for each minute of a window, fares aside.

It goes in rounds, one for each ride, and runs for the last minute first. A rider who sets out
sooner can do all that a later one can, so nothing is forgotten between minutes, and each visits
only what it improves. Unlike the scan it allows exactly what the model does.

Where rides count, there is a *layer* of all its tables for each number of them, which holds the
best with no more than so many. The nodes of a layer are: having arrived at each stop, being ready
to board there, having arrived in each class, and being ready by each rule about changing.
"""

from typing import TYPE_CHECKING

import cython
import numpy as np

from planner.model.columns import Ints
from planner.search.tables.arrays import filled

if TYPE_CHECKING:
    from planner.search.workspace import Side
if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.ends import Ends


def last_walks(ends: "Ends") -> tuple[Ints, Ints]:
    """The stops where the last ride to the one destination can end, and the walk from each."""
    stops = np.asarray(ends.near)[: ends.nears].copy()
    return stops, np.asarray(ends.near_seconds)[stops]


class ProfileScan:
    def __init__(
        self, side: "Side", exits: list[memoryview], destinations: int, layers: int
    ) -> None:
        """`exits` has the last walks by stop: where its rows start, destinations and seconds."""
        self.graph = side.graph
        self.runs = side.runs
        self.walker = side.walker
        self.ends = side.ends
        self.exit_start, self.exit_to, self.exit_seconds = exits
        self.destinations = destinations
        #: Whether a layer holds all that the one below does. If not, each is a search of its own.
        self.layers, self.stacked = layers, layers > 1
        self.class_nodes = 2 * self.graph.stops
        self.rule_nodes = self.class_nodes + len(self.graph.rule_start)
        self.nodes = self.rule_nodes + len(self.graph.rule_stop)
        self.class_stop = filled(len(self.graph.rule_start))
        # The nodes that this half of a round has improved, and those of the half before.
        self.queue, self.turn = filled(self.nodes + 1), filled(self.nodes)
        self.queued, self.waiting = filled(self.nodes), 0
        # For `board_all`: by call, when a rider is there; by pattern, the first such call.
        self.kerb = filled(self.graph.calls, FAR)
        self.first_call = filled(self.graph.patterns, FAR)
        self.boarded = filled(self.graph.patterns + 1)
        self.time = filled(layers * self.nodes)
        self.goal = filled(layers * destinations)
        # By call: the lowest run that reaches it or, with no trips, the lowest offset of times;
        # and the moment from which boarding there gives no lower one.
        self.seen = filled(layers * self.graph.calls)
        self.useful = filled(layers * self.graph.calls)
        # By pattern, the run from which on every vehicle has been followed beyond its trip. By
        # trip, the days on which it has.
        self.chosen = filled(layers * self.graph.patterns)
        self.followed = filled(layers * self.graph.trips * self.graph.seats)

    def run(
        self, now: int, limit: int, most: int, penalty: int, alone: memoryview, out: memoryview
    ) -> bool:
        """Fill `out`, by destination and minute from `now`, with seconds up to `limit`, or FAR.

        The best journey has the least time with `penalty` added for each of at `most` so many
        rides. The row of `alone` has the walks that pass no stop, and gains the others. True: more
        layers might find more.
        """
        minutes, cramped = out.shape[1], False  # type: ignore[index]
        self.days = self.runs.days_between(now, now + 60 * minutes + limit)
        with cython.nogil:
            self.clear(self.layers)
            for at in range(len(self.goal)):
                self.goal[at] = FAR
            self.walk_alone(alone, 0)
            for minute in range(minutes - 1, -1, -1):
                start, rides = now + 60 * minute, 0
                self.set_out(0, start, limit)
                while self.waiting and (self.layers == 1 or rides + 1 < self.layers):
                    rides += 1
                    self.round(min(rides, self.layers - 1), rides < most)
                cramped |= self.take_turn() > 0
                for at in range(self.destinations):
                    seconds = min(self.goal[at] - start, alone[0, at])
                    if self.layers > 1:
                        seconds = self.best(at, start, limit, penalty, alone[0, at])
                    out[at, minute] = seconds if seconds <= limit else FAR
        return cramped

    def clear(self, layers: int) -> None:
        for at in range(layers * self.nodes):
            self.time[at] = FAR
        for at in range(layers * self.graph.calls):
            self.seen[at], self.useful[at] = 0x7FFFFFFF, FAR
        for at in range(layers * self.graph.patterns):
            self.chosen[at] = 0x7FFFFFFF
        for at in range(layers * self.graph.trips * self.graph.seats):
            self.followed[at] = 0

    def walk_alone(self, alone: memoryview, lane: int) -> None:
        for at in range(self.ends.origins):
            stop = self.ends.origin_stop[at]
            for row in range(self.exit_start[stop], self.exit_start[stop + 1]):
                seconds = self.ends.origin_seconds[at] + self.exit_seconds[row]
                seconds = seconds if seconds <= self.ends.max_walk else FAR
                alone[lane, self.exit_to[row]] = min(alone[lane, self.exit_to[row]], seconds)

    def best(self, destination: int, start: int, limit: int, penalty: int, alone: int) -> int:
        found, least = FAR, UNREACHED
        for layer in range(1, self.layers):
            seconds = min(self.goal[layer * self.destinations + destination] - start, alone)
            key = self.key(seconds, layer, penalty)
            if seconds <= limit and key < least:
                found, least = seconds, key
        return found

    def key(self, seconds: int, rides: int, penalty: int) -> int:
        """A walk counts as one ride, and a journey over a day only if none is shorter."""
        return seconds + rides * penalty + (UNKNOWN if seconds > DAY else 0)

    def set_out(self, layer: int, now: int, limit: int) -> None:
        self.horizon = now + limit
        for at in range(self.ends.origins):
            stop, spent = self.ends.origin_stop[at], self.ends.origin_seconds[at]
            self.improve(layer, self.graph.stops + stop, now + spent)
            first = self.walker.first(stop)
            for walk in range(first, self.walker.end[stop]):
                seconds = spent + self.walker.seconds[walk]
                if seconds <= self.ends.max_walk:
                    self.improve(layer, self.graph.stops + self.walker.to[walk], now + seconds)

    def improve(self, layer: int, node: int, time: int) -> None:
        at = layer * self.nodes + node
        if time < self.time[at] and time <= self.horizon:
            self.enqueue(node)
            self.time[at] = time
            while self.stacked and at + self.nodes < len(self.time):
                at += self.nodes
                self.time[at] = min(self.time[at], time)

    def enqueue(self, node: int) -> None:
        self.queue[self.waiting] = node
        self.waiting += not self.queued[node]
        self.queued[node] = True

    def take_turn(self) -> int:
        """Move the queue to `turn`, and say how long it was."""
        count, self.waiting = self.waiting, 0
        for at in range(count):
            self.turn[at] = self.queue[at]
            self.queued[self.queue[at]] = False
        return count

    def round(self, layer: int, changes: bool) -> None:
        """Board wherever the last round got ready, and leave each stop that the rides improve."""
        self.board_all(layer, max(layer - 1, 0))
        for at in range(self.take_turn()):
            stop = node = self.turn[at]
            rules = max(node - self.class_nodes, 0)
            if rules:
                stop = self.class_stop[rules]
            self.leave(layer, stop, self.time[layer * self.nodes + node])
            if changes:
                self.change(layer, stop, rules, self.time[layer * self.nodes + node])

    def board_all(self, layer: int, below: int) -> None:
        """At the queue's nodes. Calls go in their order, so one ride spares boarding the later."""
        patterns = 0
        for at in range(self.take_turn()):
            node = self.turn[at]
            time, rule = self.time[below * self.nodes + node], max(node - self.rule_nodes, 0)
            stop = self.graph.rule_stop[rule] if rule else node - self.graph.stops
            if self.runs.closed[stop]:
                continue
            for row in range(self.graph.board_start[stop], self.graph.board_start[stop + 1]):
                pattern, call = self.graph.board_pattern[row], self.graph.board_call[row]
                if self.runs.pattern_days[pattern] & self.days and (
                    not rule or self.prevails(rule, pattern)
                ):
                    self.boarded[patterns] = pattern
                    patterns += self.first_call[pattern] == FAR
                    self.first_call[pattern] = min(self.first_call[pattern], call)
                    self.kerb[call] = min(self.kerb[call], time)
        for at in range(patterns):
            pattern = self.boarded[at]
            for call in range(self.first_call[pattern], self.graph.pattern_start[pattern + 1]):
                if self.kerb[call] < self.useful[layer * self.graph.calls + call]:
                    self.board(layer, pattern, call, self.kerb[call])
                self.kerb[call] = FAR
            self.first_call[pattern] = FAR

    def leave(self, layer: int, stop: int, time: int) -> None:
        for row in range(self.exit_start[stop], self.exit_start[stop + 1]):
            at = layer * self.destinations + self.exit_to[row]
            self.goal[at] = min(self.goal[at], time + self.exit_seconds[row])

    def change(self, layer: int, stop: int, rules: int, time: int) -> None:
        """After an arrival: get ready here, one walk away or by a rule."""
        if self.graph.change[stop] != NONE:
            self.improve(layer, self.ready(rules, stop), time + self.graph.change[stop])
        first = self.walker.first(stop)
        for walk in range(first, self.walker.end[stop]):
            if self.walker.mark[walk] != SHORTCUT:
                node = self.ready(rules, self.walker.to[walk])
                self.improve(layer, node, time + self.walker.change[walk])
        for rule in range(self.graph.rule_start[rules], self.graph.rule_start[rules + 1]):
            seconds = self.runs.rule_seconds[rule]
            if seconds >= 0 and (self.graph.rule_stop[rule] == stop or self.walker.limit >= 0):
                self.improve(layer, self.rule_nodes + rule, time + seconds)

    def ready(self, rules: int, stop: int) -> int:
        """The node for changing to a stop as usual: that of a class's last rule for it, if any."""
        rule = self.graph.rule_start[rules + 1] - 1 if rules else 0
        while rules and rule > self.graph.rule_start[rules]:
            if self.graph.rule_stop[rule] == stop:
                return self.rule_nodes + rule
            rule -= 1
        return self.graph.stops + stop

    def prevails(self, rule: int, pattern: int) -> bool:
        first = self.graph.rule_first[rule]
        line, named = self.graph.pattern_line[pattern], self.graph.pattern_named[pattern]
        while self.graph.rule_vehicle[first] not in (NONE, line, named):
            first += 1
        return first == rule

    def board(self, layer: int, pattern: int, call: int, time: int) -> None:
        end, base = self.graph.pattern_start[pattern + 1], layer * self.graph.calls
        if self.graph.pattern_trips[pattern] == self.graph.pattern_trips[pattern + 1]:
            offset = time + self.graph.call_board[call] - self.graph.depart[call]
            self.ride(layer, pattern, call, offset, offset, 0)
            return
        run = NONE if call + 1 == end else self.runs.first(pattern, call, time, self.horizon)
        if run == NONE:
            self.useful[base + call] = time
            return
        last = self.ride_run(layer, pattern, call, run)
        if self.graph.pattern_seats[pattern]:
            self.choose_seats(layer, pattern, run)
        # As far as this ride went, it is of use to board only in time for the run before.
        earlier, offset, row = (
            self.runs.step(pattern, run, -1),
            -FAR,
            self.graph.trip_row[run & TRIP_MASK],
        )
        if earlier != NONE:
            offset, row = (
                self.runs.offset(pattern, earlier),
                self.graph.trip_row[earlier & TRIP_MASK],
            )
        for at in range(call, last if self.graph.pattern_span[pattern] == FAR else call + 1):
            self.useful[base + at] = min(
                self.useful[base + at], offset + self.graph.depart[row + at] + 1
            )

    def ride_run(self, layer: int, pattern: int, call: int, run: int) -> int:
        row = self.graph.trip_row[run & TRIP_MASK]
        return self.ride(layer, pattern, call, run, self.runs.offset(pattern, run), row)

    def ride(self, layer: int, pattern: int, call: int, rank: int, offset: int, row: int) -> int:
        """Alight at each later call until one that a ride of no higher rank reached; return that.

        On a loop that ride may have ended since, so there every ride goes all the way.
        """
        span = self.graph.pattern_span[pattern]
        end = min(self.graph.pattern_start[pattern + 1], call + span + 1)
        for at in range(call + 1, end):
            time = offset + self.graph.arrive[row + at]
            if time > self.horizon or rank >= self.seen[layer * self.graph.calls + at]:
                return at
            if span == FAR:
                self.seen[layer * self.graph.calls + at] = rank
            stop = node = self.graph.call_stop[at]
            if self.graph.call_alight[at] != NONE and not self.runs.closed[stop]:
                if self.graph.call_class[at]:
                    self.class_stop[self.graph.call_class[at]] = stop
                    node = self.class_nodes + self.graph.call_class[at]
                self.improve(layer, node, time + self.graph.call_alight[at])
        return end

    def choose_seats(self, layer: int, pattern: int, first: int) -> None:
        """A rider at the kerb may let vehicles go, to stay seated on one that goes elsewhere."""
        run, known = first, self.chosen[layer * self.graph.patterns + pattern]
        while run != NONE and run < known and self.runs.ends(pattern, run) <= self.horizon:
            self.follow(layer, run)
            run = self.runs.next_seated(pattern, run, first)
        self.chosen[layer * self.graph.patterns + pattern] = min(first, known)

    def follow(self, layer: int, run: int) -> None:
        """Stay seated from the end of a run. Only where a vehicle divides does this recurse."""
        while run != NONE:
            trip, day, ahead = run & TRIP_MASK, 1 << (run >> TRIP_BITS), NONE
            pattern = self.graph.trip_pattern[trip]
            if (
                self.followed[layer * self.graph.trips + trip] & day
                or run >= self.chosen[layer * self.graph.patterns + pattern]
                or self.runs.ends(pattern, run) > self.horizon
            ):
                return
            self.followed[layer * self.graph.trips + trip] |= day
            for seat in range(self.graph.seat_start[trip], self.graph.seat_start[trip + 1]):
                onward = self.runs.onward(run, seat)
                if onward != NONE:
                    pattern = self.graph.trip_pattern[onward & TRIP_MASK]
                    self.ride_run(layer, pattern, self.graph.pattern_start[pattern], onward)
                    self.follow(layer, ahead)
                    ahead = onward
            run = ahead
