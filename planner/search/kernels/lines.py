"""The line search: one round for each ride, with a Pareto set at each stop (McRAPTOR).

It takes any tariff, limit and timetable. Invariant: after round k, every way to be at a stop with
k rides is hopeless or no better than some label there.

Fares that depend on the clock take passes of rising *rigour*. The first lets a rider break their
conditions on time, but marks the label LATE, so no journey is better than what it finds. If no best
journey is late, that is the answer. The later passes enforce the conditions, and try later trips.
"""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import cython
import numpy as np

from planner.errors import InputError
from planner.model.columns import Longs
from planner.search.steps import Path, Ride, Walk
from planner.search.tables.arrays import filled

if TYPE_CHECKING:
    from planner.search.workspace import Side
if not cython.compiled:
    from planner.search.kernels.bags import Bags
    from planner.search.kernels.boarding import Boarding
    from planner.search.kernels.codes import *
    from planner.search.kernels.fares import Fares
    from planner.search.kernels.goals import Goals
    from planner.search.kernels.riding import Riding

#: About 750 MB. It bounds the work of one query.
MOST_LABELS = 1 << 22


class LineSearch:
    def __init__(self, side: "Side", fares: "Fares") -> None:
        self.graph = side.graph
        self.runs = side.runs
        self.walker = side.walker
        self.ends = side.ends
        self.bounds = side.bounds
        self.fares = fares
        self.bags = Bags(self.graph, fares)
        self.goals = Goals(side, fares, self.bags)
        self.riding = Riding(side, self.goals)
        self.purse = self.riding.purse
        self.boarding = Boarding(side, self.riding)
        self.cell = self.bags.cell
        self.slices = filled(SLICES)

    def run(
        self,
        depth: int,
        rigour: int = 0,
        ties: bool = False,
        thrifty: bool = False,
        known: Sequence[Path] = (),
        floors: Sequence[Sequence[int]] = ((0, 0, 0),),
    ) -> None:
        """Answer the query of `goals`, with bounds on rides that are exact up to `depth`.

        A `thrifty` search also finds, of journeys with equal costs, the one with least walking.
        """
        self.boarding.days = self.runs.days_between(self.goals.now, self.goals.max_time)
        self.bags.thrifty = thrifty
        self.bags.rigour = rigour
        self.bags.ties = ties
        self.depth = depth
        while True:
            self.bags.empty(self.ends.destinations)
            self.goals.expect(known, floors)
            with cython.nogil:
                self.search()
            if not self.bags.full:
                return
            if self.bags.capacity >= MOST_LABELS:
                raise InputError(
                    "The search is too large. Narrow it with a limit on time or transfers."
                )
            self.bags.reserve(min(4 * self.bags.capacity, MOST_LABELS))
            self.cell = self.goals.cell = self.riding.cell = self.boarding.cell = self.bags.cell
            self.purse.cell = self.cell

    def deadlines(self) -> memoryview:
        """Search with no goal to prune by, for the mirror's `Bounds.by_rounds`."""
        self.goals.selective = False
        self.run(1)
        timely = filled(4 * self.graph.stops * (DEEPEST + 1), FAR)
        for bag in range(2 * self.graph.stops):
            label = self.bags.head[bag]
            while label != NONE:
                node = 2 * self.cell[label, STOP] + (bag >= self.bags.ready_bags)
                for row in range(2 * node, 2 * node + 2 - (self.cell[label, FLAGS] & NEEDS_VIA)):
                    for rides in range(min(self.cell[label, RIDES], DEEPEST), DEEPEST + 1):
                        at = row * (DEEPEST + 1) + rides
                        timely[at] = min(timely[at], self.cell[label, TIME])
                label = self.cell[label, NEXT]
        return timely

    def search(self) -> None:
        self.bounds.count_rides(self.depth)
        self.goals.bound_prices(self.bounds.pattern_direct)
        first = self.bags.count
        for at in range(self.ends.origins):
            self.start(self.ends.origin_stop[at], self.ends.origin_seconds[at])
        self.rounds(first, True)
        while self.bags.head[self.bags.later_bag] != NONE and not self.bags.full:
            self.wave()

    def rounds(self, first: int, closed_too: bool) -> None:
        """Ride on from the labels from `first` until nothing improves."""
        while first < self.bags.count and not self.bags.full:
            last = self.bags.count
            if self.ends.aimed:
                self.sweep(first, last, True)
            self.sweep(first, last, False)
            first = self.end_round(last, closed_too)

    def end_round(self, first: int, closed_too: bool) -> int:
        if self.graph.seats:
            self.sweep_seats(first)
        return self.walk_all(first, True, closed_too)

    def walk_all(self, first: int, open_ones: bool, closed_ones: bool) -> int:
        """Walk on from the arrivals since `first`, and return the first label that this makes."""
        last = self.bags.count
        for label in range(first, last):
            if self.cell[label, ROLE] == ARRIVAL and self.cell[label, NEXT] != EVICTED:
                if not self.purse.may_end(label):
                    if open_ones:
                        self.change(label)
                elif closed_ones:
                    if not self.ends.aimed:
                        self.goals.finish(label, 0)
                    self.change(label)
        return last

    def wave(self) -> None:
        """Start every ticket that was put off, on every trip, and follow each to its end.

        The last to leave goes first, so a label need only beat the time of those before it, and
        bags stay short. Riders who hold no ticket or transfer wait for the wave to pass.
        """
        first = self.bags.count
        for at in range(SLICES):
            self.slices[at] = NONE
        later = self.bags.head[self.bags.later_bag]
        self.bags.head[self.bags.later_bag] = NONE
        while later != NONE:
            after = self.cell[later, NEXT]
            if self.cell[self.cell[later, PARENT], NEXT] != EVICTED:
                trip = self.next_run(later, 1)
                while trip != NONE and self.draft_later(later, trip) != NONE:
                    self.cell[later, TRIP] = trip
                    trip = self.next_run(later, 1)
                self.queue(later)
            later = after
        for at in range(SLICES - 1, -1, -1):
            self.bags.spent = self.bags.pending = self.bags.count
            while self.slices[at] != NONE:
                later = self.slices[at]
                self.slices[at] = self.cell[later, NEXT]
                if self.draft_later(later, self.cell[later, TRIP]) == 1:
                    self.riding.take(self.graph.call_pattern[self.cell[later, CALL]])
                if self.cell[later, TRIP] > self.cell[later, FIRST]:
                    self.cell[later, TRIP] = self.next_run(later, -1)
                    self.queue(later)
            self.ride_pending()
            self.rounds(self.end_round(self.bags.spent, False), False)
        self.bags.spent = 0
        self.rounds(self.walk_all(first, False, True), True)

    def next_run(self, later: int, by: int) -> int:
        pattern = self.graph.call_pattern[self.cell[later, CALL]]
        return self.runs.step(pattern, self.cell[later, TRIP], by)

    def draft_later(self, later: int, trip: int) -> int:
        ready, call = self.cell[later, PARENT], self.cell[later, CALL]
        return self.boarding.draft(ready, call, trip, self.cell[later, TICKET])

    def queue(self, later: int) -> None:
        call = self.cell[later, CALL]
        leaves = self.runs.leaves(self.graph.call_pattern[call], self.cell[later, TRIP], call)
        width = 60 * ((self.goals.max_time - self.goals.now - 1) // DAY + 1)
        at = min((leaves - self.goals.now) // max(width, 60), SLICES - 1)
        self.cell[later, NEXT] = self.slices[at]
        self.slices[at] = later

    def start(self, stop: int, seconds: int) -> None:
        """Set out from a stop of the origin: on foot to the end, by vehicle, or on foot first."""
        flags = (NEEDS_VIA if len(self.runs.next_via) else 0) & ~self.runs.clears[stop]
        self.cell[AT_STOP, ROLE] = ROOT
        self.cell[AT_STOP, PARENT] = NONE
        self.cell[AT_STOP, STOP] = stop
        self.cell[AT_STOP, TIME] = self.goals.now + seconds
        self.cell[AT_STOP, FLAGS] = flags | WAITS
        self.cell[AT_STOP, FOOT] = seconds * self.bags.thrifty
        root = self.bags.keep(AT_STOP, NONE)
        if root != NONE:
            if not self.ends.must_ride:
                self.goals.finish(root, seconds)
            self.make_ready(root, stop, 0, 0 if self.ends.first_wait else WAITS, 0)
            first = self.walker.first(stop)
            for walk in range(first, self.walker.end[stop]):
                length = self.walker.seconds[walk]
                if seconds + length <= self.ends.max_walk:
                    self.make_ready(root, self.walker.to[walk], length, self.walker.mark[walk], 0)

    def sweep(self, first: int, last: int, direct: bool) -> None:
        """Board from the labels `first` to `last`, and ride.

        The `direct` rides go first, since the journeys that they complete prune the others.
        """
        self.bags.pending = self.bags.count
        least = 1 if direct or not self.ends.aimed else 2
        for label in range(first, last):
            if self.cell[label, ROLE] == READY and self.cell[label, NEXT] != EVICTED:
                stop = self.cell[label, STOP]
                more = max(self.bounds.rides_from[stop], least)
                time, flags = self.cell[label, TIME], self.cell[label, FLAGS]
                if (more == 1 or not direct) and self.worth_boarding(
                    label, stop, time, flags, more
                ):
                    self.boarding.board(label, direct)
            if self.bags.full:
                return
        self.ride_pending()

    def sweep_seats(self, first: int) -> None:
        """Follow this round's rides beyond the ends of their trips, and those in turn."""
        self.bags.pending = self.bags.count
        for label in range(first, self.bags.pending):
            if (
                self.cell[label, ROLE] == RIDE
                and self.cell[label, FIRST] <= self.cell[label, LAST] == self.cell[label, END]
            ):
                self.boarding.choose_seats(label)
        label = self.bags.pending
        while label < self.bags.count:
            if self.cell[label, ROLE] == SEAT:
                self.boarding.stay_seated(label)
            label += 1
        self.ride_pending()

    def ride_pending(self) -> None:
        for label in range(self.bags.pending, self.bags.count):
            if self.cell[label, ROLE] == RIDE and not self.bags.full:
                self.riding.ride(label)

    def worth_boarding(self, label: int, stop: int, time: int, flags: int, more: int) -> bool:
        if flags & WAITS:  # the bound includes a wait
            time += self.bounds.seconds_from(stop)
        least = self.goals.least_price(label, more)
        return not self.goals.hopeless(self.cell[label, RIDES] + more, time, least, flags)

    def change(self, label: int) -> None:
        """After an arrival, get ready to board: at the same stop, one walk away, or by a rule."""
        stop, ticket = self.cell[label, STOP], self.cell[label, TICKET]
        leaves = ticket < 0 or self.fares.kind_walks[self.fares.ticket_kind[ticket]] != 0
        if self.graph.change[stop] != NONE:
            self.make_ready(label, stop, self.graph.change[stop], 0, self.usual(label, stop))
        first = self.walker.first(stop)
        for walk in range(first, self.walker.end[stop] if leaves else first):
            other, mark = self.walker.to[walk], self.walker.mark[walk]
            if self.walker.change[walk] != FAR and mark != SHORTCUT:
                rule = self.usual(label, other)
                self.make_ready(label, other, self.walker.change[walk], mark & NEEDS_VIA, rule)
        rules = self.cell[label, RULE]
        for rule in range(self.graph.rule_start[rules], self.graph.rule_start[rules + 1]):
            other, seconds = self.graph.rule_stop[rule], self.runs.rule_seconds[rule]
            free = other == stop or (leaves and self.walker.limit >= 0)
            if 0 <= seconds < FAR and free and not self.runs.closed[other]:
                self.make_ready(label, other, seconds, 0, rule)

    def usual(self, label: int, stop: int) -> int:
        """The last of an arrival's rules for changing to a stop, which is to do as usual, or 0."""
        rules = self.cell[label, RULE]
        for rule in range(self.graph.rule_start[rules + 1] - 1, self.graph.rule_start[rules], -1):
            if self.graph.rule_stop[rule] == stop:
                return rule
        return 0

    def make_ready(self, label: int, stop: int, seconds: int, clears: int, rule: int) -> None:
        """`clears` has the flags that the way there lifts."""
        time = self.cell[label, TIME] + seconds
        flags = self.cell[label, FLAGS] & ~clears & ~self.runs.clears[stop]
        more = self.bounds.rides_left(2 * stop, time, flags, self.bounds.rides_from[stop])
        if more != FAR and self.worth_boarding(label, stop, time, flags, more):
            if self.cell[AT_STOP, PARENT] != label:  # one copy serves all of a label's walks
                self.bags.copy(AT_STOP, label)
                self.cell[AT_STOP, ROLE] = READY
                self.cell[AT_STOP, PARENT] = label
            self.cell[AT_STOP, STOP] = stop
            self.cell[AT_STOP, TIME] = time
            self.cell[AT_STOP, FLAGS] = flags
            self.cell[AT_STOP, DETOUR] = clears & NEEDS_VIA
            self.cell[AT_STOP, RULE] = rule
            if self.cell[label, JOIN]:
                network, here = self.cell[label, JOIN], self.cell[label, STOP]
                self.cell[AT_STOP, JOIN] = self.purse.reach(network, here, stop)
            self.cell[AT_STOP, FOOT] = self.cell[label, FOOT]
            if self.bags.thrifty and (stop != self.cell[label, STOP] or clears & NEEDS_VIA):
                self.cell[AT_STOP, FOOT] += seconds
            self.bags.offer(AT_STOP, self.bags.ready_bags + stop)

    def chain(self, label: int) -> list[int]:
        """A label and its ancestors."""
        labels = []
        while label != NONE:
            labels.append(label)
            label = self.cell[label, PARENT]
        return labels

    def path(self, chain: list[int]) -> Path:
        """Read a journey from its labels, the goal first and the root last."""
        steps: list[Walk | Ride] = []
        for at in range(len(chain) - 2, -1, -1):
            label, parent = chain[at], chain[at + 1]
            role = self.cell[label, ROLE]
            if role == SEAT and self.cell[label, TICKET] < 0:
                continue
            if role in (RIDE, SEAT):
                board, trip = self.cell[label, CALL], self.cell[label, TRIP]
                alight = self.cell[label, END] if role == SEAT else self.cell[chain[at - 1], CALL]
                row = 0 if trip == NONE else self.graph.trip_row[trip & TRIP_MASK]
                departure = self.cell[label, TIME] + self.graph.depart[row + board]
                arrival = self.cell[label, TIME] + self.graph.arrive[row + alight]
                opens = self.cell[parent, TICKET] < 0
                seated = self.cell[parent, ROLE] == SEAT
                ticket = self.cell[label, TICKET]
                steps.append(Ride(board, alight, departure, arrival, trip, ticket, opens, seated))
            elif self.cell[parent, ROLE] != RIDE:
                a, b = self.cell[parent, STOP], self.cell[label, STOP]
                seconds = self.cell[label, TIME] - self.cell[parent, TIME]
                by_via = self.cell[label, DETOUR] != 0
                if a != b or by_via or (at > 0 and self.cell[parent, ROLE] != ROOT):
                    steps.append(Walk(a, b, seconds if at else self.cell[label, WALKED], by_via))
        label, parent = chain[0], chain[len(chain) - 1]
        return Path(
            self.cell[label, RIDES],
            self.cell[label, TIME] - self.goals.now,
            self.cell[label, PRICE],
            self.cell[parent, STOP],
            self.cell[label, STOP],
            steps,
            self.cell[label, FLAGS] & LATE != 0,
            self.graph.backward,
            self.goals.now,
            walked=self.cell[label, FOOT],
        )

    def table(self) -> Longs:
        """Every label of the last run, valid until the next."""
        return np.asarray(self.cell)[: self.bags.count]
