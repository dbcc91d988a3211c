"""The scan: the soonest that a rider can be at each stop, whatever the fares and the changes.

It is A* on one number, so it is far quicker than either search, and it gives them their bounds on
time. It allows all that they do and a little more, such as a full lap of a loop or a change that a
rule for one line forbids, so no journey is quicker than it says.

Node 2s is having arrived at stop s, and 2s + 1 being ready to board there. After those comes a
node for the end of each pattern, where vehicles go on.
"""

from typing import TYPE_CHECKING

import cython

from planner.search.tables.arrays import filled

if TYPE_CHECKING:
    from planner.search.workspace import Side
if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.heap import Heap


class Scan:
    def __init__(self, side: "Side") -> None:
        self.graph = side.graph
        self.runs = side.runs
        self.walker = side.walker
        self.ends = side.ends
        self.bounds = side.bounds
        self.heap = Heap(2 * self.graph.stops + self.graph.patterns)
        self.time = filled(2 * self.graph.stops)
        # By call: the lowest run that reaches it or, with no trips, the lowest offset of times;
        # and the last moment at which boarding there may give a lower one.
        self.seen = filled(self.graph.calls, 0x7FFFFFFF)
        self.useful = filled(self.graph.calls, FAR)
        # By pattern: its first call with those two set, the lowest run that reaches its end, and
        # the next whose vehicle is to go on.
        self.ridden = filled(self.graph.patterns, FAR)
        self.first_out = filled(self.graph.patterns)
        self.next_out = filled(self.graph.patterns)

    def begin(self, now: int, horizon: int, roaming: bool = False) -> None:
        """Set out from the origin. A `roaming` rider follows links without limit."""
        self.roaming = roaming
        self.horizon = horizon
        self.days = self.runs.days_between(now, horizon)
        self.goal = FAR
        self.heap.clear()
        for node in range(2 * self.graph.stops):
            self.time[node] = horizon + 1
        for pattern in range(self.graph.patterns):
            if self.ridden[pattern] != FAR:
                for call in range(self.ridden[pattern], self.graph.pattern_start[pattern + 1]):
                    self.seen[call], self.useful[call] = 0x7FFFFFFF, FAR
                self.ridden[pattern] = FAR
        for at in range(self.ends.origins):
            stop, spent = self.ends.origin_stop[at], self.ends.origin_seconds[at]
            self.improve(2 * stop + 1, now + spent)
            first = self.walker.first(stop)
            for walk in range(first, self.walker.end_within(stop, self.ends.max_walk - spent)):
                seconds = spent + self.walker.seconds[walk]
                if seconds <= self.ends.max_walk:
                    self.improve(2 * self.walker.to[walk] + 1, now + seconds)
            spent += self.ends.near_seconds[stop]
            if spent <= self.ends.max_walk and not self.ends.must_ride:
                self.goal = min(self.goal, now + spent)

    def advance(self, until: int, to_goal: bool = False) -> int:
        """Settle all that may get there by a time, or by the soonest. Return the latter, or FAR."""
        with cython.nogil:
            while self.heap.size and self.heap.keys[0] <= (
                min(until, self.goal) if to_goal else until
            ):
                self.settle(self.heap.pop())
        return self.goal

    def settle(self, node: int) -> None:
        stop = node >> 1
        if stop >= self.graph.stops:
            self.go_on(node - 2 * self.graph.stops)
            return
        time = self.time[node]
        if node & 1:
            if not self.runs.closed[stop]:
                self.board(stop, time)
        else:
            if self.ends.near_seconds[stop] != FAR:
                self.goal = min(self.goal, time + self.ends.near_seconds[stop])
            if self.graph.change[stop] != NONE:
                self.improve(node + 1, time + self.graph.change[stop])
            first = self.walker.first(stop)
            for walk in range(first, self.walker.end[stop]):
                self.improve(2 * self.walker.to[walk] + 1, time + self.walker.change[walk])
        if self.roaming:
            for link in range(self.graph.link_start[stop], self.graph.link_start[stop + 1]):
                self.improve(2 * self.graph.link_to[link] + 1, time + self.graph.link_seconds[link])

    def improve(self, node: int, time: int) -> None:
        if time < self.time[node]:
            self.time[node] = time
            self.queue(node, node >> 1, time)

    def queue(self, node: int, stop: int, time: int) -> None:
        guess = self.bounds.guess[stop]
        self.heap.push(node, time + (guess if guess != NONE else self.bounds.seconds_after(stop)))

    def board(self, stop: int, time: int) -> None:
        for row in range(self.graph.board_start[stop], self.graph.board_start[stop + 1]):
            pattern, call = self.graph.board_pattern[row], self.graph.board_call[row]
            if (self.runs.pattern_days[pattern] & self.days != 0) & (time <= self.useful[call]):
                if self.graph.pattern_trips[pattern] == self.graph.pattern_trips[pattern + 1]:
                    offset = time + self.graph.call_board[call] - self.graph.depart[call]
                    self.ride(pattern, call, offset, offset, 0, FAR, 0)
                else:
                    self.ride_run(pattern, call, self.runs.first(pattern, call, time, self.horizon))

    def ride_run(self, pattern: int, call: int, run: int) -> None:
        if run != NONE and run < self.seen[call + 1]:
            trip, offset = run & TRIP_MASK, self.runs.offset(pattern, run)
            # The trip before it in the queue, whether or not that runs on the day.
            other, earlier = trip - 1, offset - self.graph.trip_start[trip]
            if trip == self.graph.pattern_trips[pattern]:
                other, earlier = self.graph.pattern_trips[pattern + 1] - 1, earlier - DAY + 7200
            earlier += self.graph.trip_start[other]
            row = self.graph.trip_row[trip]
            self.ride(pattern, call, run, offset, row, earlier, self.graph.trip_row[other])

    def ride(
        self, pattern: int, call: int, rank: int, offset: int, row: int, earlier: int, its_row: int
    ) -> None:
        """Alight at each later call, until a ride of no higher rank has been there."""
        self.ridden[pattern] = min(self.ridden[pattern], call)
        end = self.graph.pattern_start[pattern + 1] - 1
        for at in range(call + 1, end + 1):
            if rank >= self.seen[at]:
                return
            self.seen[at] = rank
            self.useful[at] = earlier + self.graph.depart[its_row + at]
            stop = self.graph.call_stop[at]
            time = offset + self.graph.arrive[row + at]
            if (
                time < self.time[2 * stop]
                and self.graph.call_alight[at] != NONE
                and not self.runs.closed[stop]
            ):
                self.improve(2 * stop, time + self.graph.call_alight[at])
        if self.graph.pattern_seats[pattern]:
            self.first_out[pattern] = self.next_out[pattern] = rank
            time = offset + self.graph.arrive[row + end]
            self.queue(2 * self.graph.stops + pattern, self.graph.call_stop[end], time)

    def go_on(self, pattern: int) -> None:
        """Stay seated, on the first vehicle to get here and in turn on each later one."""
        run = self.next_out[pattern]
        later = self.runs.next_seated(pattern, run, self.first_out[pattern])
        if later != NONE and self.runs.ends(pattern, later) <= self.horizon:
            self.next_out[pattern] = later
            stop = self.graph.call_stop[self.graph.pattern_start[pattern + 1] - 1]
            self.queue(2 * self.graph.stops + pattern, stop, self.runs.ends(pattern, later))
        trip = run & TRIP_MASK
        for seat in range(self.graph.seat_start[trip], self.graph.seat_start[trip + 1]):
            other = self.graph.trip_pattern[self.graph.seat_trip[seat]]
            self.ride_run(other, self.graph.pattern_start[other], self.runs.onward(run, seat))
