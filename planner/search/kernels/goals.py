"""The line search's destination: the journeys found, and what they and the limits rule out."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

import cython

from planner.search.steps import Path
from planner.search.tables.arrays import filled, wide

if TYPE_CHECKING:
    from planner.search.workspace import Side
if not cython.compiled:
    from planner.search.kernels.bags import Bags
    from planner.search.kernels.codes import *
    from planner.search.kernels.fares import Fares
    from planner.search.kernels.floors import Floors


class Goals:
    def __init__(self, side: "Side", fares: "Fares", bags: "Bags") -> None:
        self.runs = side.runs
        self.walker = side.walker
        self.ends = side.ends
        self.bags = bags
        self.cell = self.bags.cell
        self.owed = Floors(side.graph, fares)
        # Cost triples, end to end. Each journey still to find costs at least as much as one.
        self.floor = wide(3)
        self.weight = filled(3)
        # Recent results of `cutoff`, each after its three arguments.
        self.recent = wide(64, 4)

    def set_query(self, order: Sequence[int] | None, limits: Sequence[int], now: int) -> None:
        """No order means the whole front. The limits are costs, and the clock starts `now`."""
        self.pareto, self.selective = order is None, True
        self.penalty = order[3] if order and len(order) > 3 else 0
        for at, criterion in enumerate((order or ())[:3]):
            self.weight[criterion] = 4 >> at  # each outweighs those after it together
        self.now = now
        self.max_rides = limits[RIDES]
        self.max_time = now + min(limits[TIME], FAR // 2)
        self.max_price = limits[PRICE]

    def expect(self, known: Sequence[Path], floors: Sequence[Sequence[int]]) -> None:
        """Want only journeys better than those `known`, each of which costs at least a floor."""
        self.floors = len(floors)
        if 3 * self.floors > len(self.floor):
            self.floor = wide(3 * self.floors)
        for at in range(self.floors):
            for criterion in range(3):
                self.floor[3 * at + criterion] = floors[at][criterion]
            self.floor[3 * at + TIME] += self.now
        for path in known:
            self.cell[AT_GOAL, RIDES] = path.rides
            self.cell[AT_GOAL, TIME] = self.now + path.seconds
            self.cell[AT_GOAL, PRICE] = path.price
            self.cell[AT_GOAL, FOOT] = path.walked
            self.bags.offer(AT_GOAL, self.bags.goal_bags)
        self.forget()

    def longest(self, known: Sequence[Path], floors: Sequence[Sequence[int]]) -> int:
        """The most seconds that a journey still to be found may take."""
        self.bags.empty(1)
        self.expect(known, floors)
        return self.cutoff(0, 0, 0) - 1 - self.now

    def bound_prices(self, direct: memoryview) -> None:
        self.owed.aim(self.ends)
        self.owed.last_check = -FAR
        if self.bags.rigour and self.ends.aimed:  # only then does dominance heed the clocks
            soonest = self.max_time
            for at in range(self.floors):
                soonest = min(soonest, self.floor[3 * at + TIME])
            self.owed.alight_from(soonest - max(self.ends.max_walk, 0), direct)

    def forget(self) -> None:
        for row in range(64):
            self.recent[row, 0] = NONE

    def rank(self, goal: int, rides: int, time: int, price: int) -> int:
        """Above 0 if these costs come after a label's in the order, and 0 if they are equal."""
        rides -= self.cell[goal, RIDES]
        time += rides * self.penalty - self.cell[goal, TIME]
        price -= self.cell[goal, PRICE]
        return (
            self.weight[RIDES] * ((rides > 0) - (rides < 0))
            + self.weight[TIME] * ((time > 0) - (time < 0))
            + self.weight[PRICE] * ((price > 0) - (price < 0))
        )

    def hopeless(self, rides: int, time: int, price: int, flags: int) -> bool:
        """Is a journey of at least these costs over a limit, or no better than one found?"""
        row, late = (rides * 13 + ((price & 0xFFFFF) * 40503 >> 12)) & 63, flags & LATE
        if (
            self.recent[row, 0] != rides
            or self.recent[row, 1] != price
            or self.recent[row, 2] != late
        ):
            self.recent[row, 0], self.recent[row, 1], self.recent[row, 2] = rides, price, late
            self.recent[row, 3] = self.cutoff(rides, price, late)
        return time >= self.recent[row, 3]

    def cutoff(self, rides: int, price: int, late: int) -> int:
        """The first time that is hopeless with these other costs. Each floor may leave hope."""
        cutoff = -UNKNOWN
        for at in range(0, 3 * self.floors, 3):
            a, c = max(rides, self.floor[at + RIDES]), max(price, self.floor[at + PRICE])
            time = self.max_time + 1 if a <= self.max_rides and c <= self.max_price else -UNKNOWN
            goal = self.bags.head[self.bags.goal_bags]
            while goal != NONE and self.ends.aimed and self.selective and not self.bags.ties:
                if self.cell[goal, FLAGS] <= late:
                    time = min(time, self.beats_from(goal, a, c))
                goal = self.cell[goal, NEXT]
            if time > self.floor[at + TIME]:
                cutoff = max(cutoff, time)
        return cutoff

    def beats_from(self, goal: int, rides: int, price: int) -> int:
        """From which time a goal beats these costs. If walking settles ties, a tie does not."""
        more, dearer = rides - self.cell[goal, RIDES], price - self.cell[goal, PRICE]
        level = self.cell[goal, TIME] - more * self.penalty
        if self.pareto:
            return UNKNOWN if more | dearer < 0 else level + (more | dearer < self.bags.thrifty)
        if self.rank(goal, rides, level - 1, price) > 0:
            return -UNKNOWN
        if self.rank(goal, rides, level + 1, price) < 0:
            return UNKNOWN
        return level + (self.rank(goal, rides, level, price) < self.bags.thrifty)

    def least_price(self, label: int, rides: int) -> int:
        """The least that a label's journey can cost if it takes so many more rides."""
        held, clock = self.cell[label, TICKET], self.cell[label, CLOCKS]
        more = self.owed.after(held, clock, self.cell[label, STOP], rides)
        return min(self.cell[label, PRICE] + more, UNKNOWN)

    def finish(self, label: int, spent: int) -> None:
        """End the journey here or one walk away, `spent` seconds of that walk being used up."""
        stop = self.cell[label, STOP]
        spare = self.ends.max_walk - spent
        self.reach(label, stop, 0, spare, 0)
        first = self.walker.first(stop)
        for walk in range(first, self.walker.end[stop]):
            other = self.walker.to[walk]
            if self.ends.exit_head[other] != NONE:
                seconds = self.walker.seconds[walk]
                self.reach(label, other, seconds, spare, self.walker.mark[walk])

    def reach(self, label: int, stop: int, walked: int, spare: int, clears: int) -> None:
        flags = self.cell[label, FLAGS] & ~clears & ~self.runs.clears[stop]
        row = NONE if flags & NEEDS_VIA else self.ends.exit_head[stop]
        while row != NONE:
            seconds = walked + self.ends.exit_seconds[row]
            time = self.cell[label, TIME] + seconds
            rides = max(self.cell[label, RIDES], 1)  # a walk has as few transfers as one ride
            if seconds <= spare and not self.hopeless(rides, time, self.cell[label, PRICE], flags):
                self.cell[AT_GOAL, ROLE] = GOAL
                self.cell[AT_GOAL, PARENT] = label
                self.cell[AT_GOAL, STOP] = stop
                self.cell[AT_GOAL, WALKED] = walked
                self.cell[AT_GOAL, DETOUR] = clears
                self.cell[AT_GOAL, FOOT] = self.cell[label, FOOT] + seconds * self.bags.thrifty
                self.cell[AT_GOAL, RIDES] = rides
                self.cell[AT_GOAL, TIME] = time
                self.cell[AT_GOAL, PRICE] = self.cell[label, PRICE]
                self.cell[AT_GOAL, TICKET] = NONE
                self.cell[AT_GOAL, FLAGS] = flags & LATE
                self.bags.offer(AT_GOAL, self.bags.goal_bags + self.ends.exit_destination[row])
                if self.ends.aimed:
                    self.forget()
            row = self.ends.exit_next[row]

    def found(self) -> list[int]:
        """The labels that this run brought to the one destination."""
        found = []
        label = self.bags.head[self.bags.goal_bags]
        while label != NONE:
            if self.cell[label, PARENT] != NONE:
                found.append(label)
            label = self.cell[label, NEXT]
        return found

    def best_goal(self, destination: int) -> int:
        best = label = self.bags.head[self.bags.goal_bags + destination]
        while label != NONE:
            rides, time = self.cell[label, RIDES], self.cell[label, TIME]
            if self.rank(best, rides, time, self.cell[label, PRICE]) < 0:
                best = label
            label = self.cell[label, NEXT]
        return best

    def costs(self, out: memoryview) -> list[int]:
        """Write each destination's best costs into a column of `out`, and list the late ones."""
        late = []
        for destination in range(self.ends.destinations):
            best = self.best_goal(destination)
            for criterion in range(3):
                out[criterion, destination] = NONE if best == NONE else self.cell[best, criterion]
            if best != NONE:
                out[TIME, destination] -= self.now
                if self.cell[best, FLAGS] & LATE:
                    late.append(destination)
        return late
