"""Lower bounds on the rides and the seconds that are still needed to reach the destination.

A rider at a stop has either just arrived by vehicle (`..._after`) or is ready to board
(`..._from`). Every bound is at most the true cost, so pruning by one never loses an optimum. Those
on rides are found against the direction of the search, in the mirrored graph.
"""

import cython

from planner.search.tables.arrays import filled

if not cython.compiled:
    from planner.search.kernels.codes import DEEPEST, FAR, LANES, NEEDS_VIA, NONE
    from planner.search.kernels.ends import Ends
    from planner.search.kernels.graph import Graph
    from planner.search.kernels.runs import Runs
    from planner.search.kernels.walker import Walker


class Bounds:
    def __init__(self, ends: "Ends", mirror: "Graph", runs: "Runs", walker: "Walker") -> None:
        self.ends = ends
        self.mirror = mirror
        self.runs = runs
        self.walker = walker
        self.rides_after = filled(self.mirror.stops)
        self.rides_from = filled(self.mirror.stops)
        self.queue = filled(self.mirror.stops)
        # Boarding a pattern before this call may reach the destination in one ride.
        self.pattern_direct = filled(self.mirror.patterns)
        self.pattern_done = filled(self.mirror.patterns)
        self.pattern_from = filled(self.mirror.patterns)
        self.marked = filled(self.mirror.patterns)
        self.marks = 0
        self.aim = filled(LANES)
        self.guess = filled(self.mirror.stops)
        self.potential = self.slack = self.offsets = self.guess
        self.scanned = False
        # By the nodes of a scan of the mirror, where 2s is `from` and 2s + 1 is `after`: what added
        # to a time must not exceed 0.
        self.deadline = self.never = filled(2 * self.mirror.stops, -FAR)
        # The same by node, then whether the via stop is ahead, then rides. See `rides_left`.
        self.timely = self.never
        self.counted = False

    def by_landmarks(self, potential: memoryview, slack: memoryview) -> None:
        """No way from a stop costs less than the potential that it must gain. See `Landmarks`."""
        self.potential, self.slack, self.deadline = potential, slack, self.never
        self.scanned = self.counted = False
        known = NONE if len(potential) and self.ends.nears else 0
        for stop in range(self.mirror.stops):
            self.guess[stop] = known
        for lane in range(LANES if known == NONE else 0):
            self.aim[lane] = FAR
            for at in range(self.ends.nears):
                stop = self.ends.near[at]
                there = potential[stop * LANES + lane] + self.ends.near_seconds[stop]
                self.aim[lane] = min(self.aim[lane], there)

    def by_scan(self, times: memoryview, offsets: memoryview) -> None:
        """Take the seconds from a scan of the mirror, where there is no timetable."""
        for stop in range(self.mirror.stops):
            self.guess[stop] = times[2 * stop + 1]
        self.offsets, self.scanned = offsets, True

    def by_clock(self, times: memoryview) -> None:
        """Keep to where a rider can be in time, by a scan of the mirror's timetable."""
        self.deadline = times

    def by_rounds(self, timely: memoryview) -> None:
        """Take the deadlines for each number of rides from a line search of the mirror."""
        self.timely, self.counted = timely, True

    def rides_left(self, node: int, time: int, flags: int, least: int) -> int:
        """At `least`, from a node at a time. DEEPEST stands for more too, and FAR for no way."""
        if not self.counted:
            return FAR if time + self.deadline[node] > 0 else least
        row = (2 * node + (flags & NEEDS_VIA)) * (DEEPEST + 1)
        if time + self.timely[row + DEEPEST] > 0:
            return FAR
        while time + self.timely[row + least] > 0:
            least += 1
        return least

    def seconds_after(self, stop: int) -> int:
        most = self.guess[stop]
        if most == NONE:
            most, first = 0, stop * LANES
            for lane in range(LANES):
                gain = self.aim[lane] - self.potential[first + lane]
                most = max(most, gain)
            self.guess[stop] = most
        return most

    def seconds_from(self, stop: int) -> int:
        return max(self.seconds_after(stop) - self.slack[stop], 0)

    def seconds_aboard(self, call: int, stop: int, wait: int) -> int:
        """For a rider who leaves a call, where boarding has this wait."""
        if self.scanned:
            call = self.mirror.calls - 1 - call
            return min(self.offsets[call], FAR) + self.mirror.arrive[call]
        return max(self.seconds_from(stop) - max(wait, 0), 0)

    def count_rides(self, depth: int) -> None:
        """Search breadth first from the destination. The bounds are exact up to `depth` rides."""
        beyond = depth + 1 if self.ends.aimed else 0
        for stop in range(self.mirror.stops):
            self.rides_after[stop] = beyond
            self.rides_from[stop] = max(beyond, 1)
        first, count = 0, self.ends.nears
        for at in range(count):
            self.queue[at] = self.ends.near[at]
            self.rides_after[self.queue[at]] = 0
        if not self.ends.aimed or not depth:
            return
        for pattern in range(self.mirror.patterns):
            self.pattern_done[pattern] = self.mirror.pattern_start[pattern + 1] - 1
            self.pattern_from[pattern] = self.pattern_done[pattern]
            self.pattern_direct[pattern] = 0
        for rides in range(1, depth + 1):
            self.marks = 0
            for at in range(first, count):
                stop = self.queue[at]
                for row in range(self.mirror.board_start[stop], self.mirror.board_start[stop + 1]):
                    self.mark(self.mirror.board_pattern[row], self.mirror.board_call[row])
            first = count
            done = 0
            while done < self.marks:  # staying seated is no further ride
                pattern = self.marked[done]
                done += 1
                for row in range(
                    self.mirror.onward_start[pattern], self.mirror.onward_start[pattern + 1]
                ):
                    other = self.mirror.onward[row]
                    self.mark(other, self.mirror.pattern_start[other])
            for at in range(self.marks):
                count = self.spread(self.marked[at], rides, count)

    def mark(self, pattern: int, call: int) -> None:
        """The calls after this one will do. A pattern is in `marked` while from < done."""
        if call < self.pattern_from[pattern] and self.runs.pattern_days[pattern]:
            if self.pattern_from[pattern] == self.pattern_done[pattern]:
                self.marked[self.marks] = pattern
                self.marks += 1
            self.pattern_from[pattern] = call

    def spread(self, pattern: int, rides: int, count: int) -> int:
        """Bound the stops that board a marked pattern, and those a walk before them."""
        if rides == 1:
            call = self.mirror.calls - 1 - self.pattern_from[pattern]
            self.pattern_direct[self.mirror.patterns - 1 - pattern] = call
        for call in range(self.pattern_from[pattern] + 1, self.pattern_done[pattern] + 1):
            stop = self.mirror.call_stop[call]
            if self.rides_from[stop] > rides:
                self.rides_from[stop] = rides
                first = self.walker.first(stop)
                last = self.walker.end[stop]
                for walk in range(first, last + 1):
                    other = stop if walk == last else self.walker.to[walk]
                    if self.rides_after[other] > rides:
                        self.rides_after[other] = rides
                        self.queue[count] = other
                        count += 1
        self.pattern_done[pattern] = self.pattern_from[pattern]
        return count
