"""The costs from several origins that set out at one moment, where no ride has a price.

Each origin has a *lane*, which rides in a layer of the profile. Between rides, all lanes take the
same walks, so those are taken side by side, by loops that the compiler turns into vector code.
Their times are floats, whose minimum every processor has an instruction for. They stay exact, as
they are whole and below 2 ** 24.
"""

from collections.abc import Sequence

import cython
import numpy as np

from planner.search.tables.arrays import filled

if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.ends import Stops
    from planner.search.kernels.profile import ProfileScan


def _never(size: int) -> "memoryview[float]":
    return np.full(size, FAR, np.float32).data.cast("B").cast("f")


class Cohort:
    def __init__(self, scan: "ProfileScan") -> None:
        self.scan = scan
        self.graph, self.walker = self.scan.graph, self.scan.walker
        self.scan.stacked = False
        lanes, stops, goals = self.scan.layers, self.graph.stops, self.scan.destinations
        # By stop or destination, and then lane: the arrivals of this round, the soonest that a
        # rider is ready to board or has got there, and the best journey so far.
        self.landed, self.ready = _never(stops * lanes), _never(stops * lanes)
        self.goal = _never(goals * lanes)
        self.seconds, self.rides = filled(goals * lanes), filled(goals * lanes)
        # By lane, the nodes that wait for its next turn.
        self.pending, self.pendings = filled(lanes * self.scan.nodes), filled(lanes)
        # By lane, when it has got to every destination that a ride can lead to.
        self.latest, self.served = filled(lanes), filled(goals)
        for row in range(len(self.scan.exit_to)):
            self.served[self.scan.exit_to[row]] = True
        # By stop, whether this round arrives there, and whether it walks there.
        self.lands, self.walked, self.near = filled(stops), filled(stops), filled(stops)

    def costs(
        self,
        origins: "Sequence[Stops]",
        now: int,
        limit: int,
        most: int,
        penalty: int,
        alone: memoryview,
        out: memoryview,
    ) -> None:
        """Fill `out`, by origin, criterion and destination. The rest is as in `ProfileScan.run`."""
        self.lanes, self.nears = len(origins), 0
        self.scan.days = self.scan.runs.days_between(now, now + limit)
        self.scan.clear(self.lanes)
        for lane in range(self.lanes):
            self.scan.ends.set_origin(origins[lane], True)
            self.scan.walk_alone(alone, lane)
            self.scan.set_out(lane, now, limit)
            self.pendings[lane], self.latest[lane] = 0, now + limit
            for at in range(self.scan.take_turn()):
                self.postpone(lane, self.scan.turn[at])
        with cython.nogil:
            for at in range(len(self.ready)):
                self.ready[at] = FAR
            for at in range(len(self.goal)):
                self.goal[at], self.seconds[at], self.rides[at] = FAR, limit + 1, NONE
            rides, busy = 0, True
            while busy and rides < most:
                rides, busy = rides + 1, False
                for lane in range(self.lanes):
                    busy |= self.ride(lane)
                self.walk(rides < most)
                self.note(now, limit, rides, penalty)
            self.write(limit, penalty, alone, out)

    def postpone(self, lane: int, node: int) -> None:
        self.pending[lane * self.scan.nodes + self.pendings[lane]] = node
        self.pendings[lane] += 1

    def ride(self, lane: int) -> bool:
        """One lane's rides. False: they improve nothing."""
        base, self.scan.horizon = lane * self.scan.nodes, self.latest[lane]
        for at in range(self.pendings[lane]):
            node = self.pending[base + at]
            if node < self.scan.class_nodes:
                self.scan.enqueue(node)
            else:  # an arrival that rules apply to, and so does not walk with the others
                rules = node - self.scan.class_nodes
                time = self.scan.time[base + node]
                self.scan.change(lane, self.scan.class_stop[rules], rules, time)
        self.pendings[lane] = 0
        for at in range(self.nears):
            stop = self.near[at]
            time = cython.cast(cython.int, self.ready[stop * self.lanes + lane])
            self.scan.improve(lane, self.graph.stops + stop, time)
        self.scan.board_all(lane, lane)
        count = self.scan.take_turn()
        for at in range(count):
            node = self.scan.turn[at]
            time = self.scan.time[base + node]
            if node < self.graph.stops:
                self.landed[node * self.lanes + lane], self.lands[node] = time, True
                continue
            self.postpone(lane, node)
            stop = self.scan.class_stop[node - self.scan.class_nodes]
            for row in range(self.scan.exit_start[stop], self.scan.exit_start[stop + 1]):
                cell = self.scan.exit_to[row] * self.lanes + lane
                self.goal[cell] = min(self.goal[cell], time + self.scan.exit_seconds[row])
        return count > 0

    def walk(self, changes: bool) -> None:
        """From this round's arrivals to the destinations, and with `changes` to the next rides."""
        for stop in range(self.graph.stops):
            if not self.lands[stop]:
                continue
            for row in range(self.scan.exit_start[stop], self.scan.exit_start[stop + 1]):
                self.finish(stop, self.scan.exit_to[row], self.scan.exit_seconds[row])
            if changes:
                if self.graph.change[stop] != NONE:
                    self.change(stop, stop, self.graph.change[stop])
                first = self.walker.first(stop)
                for row in range(first, self.walker.end[stop]):
                    if self.walker.mark[row] != SHORTCUT:
                        self.change(stop, self.walker.to[row], self.walker.change[row])
            self.lands[stop] = False
            for lane in range(self.lanes):
                self.landed[stop * self.lanes + lane] = FAR
        self.nears = 0
        for stop in range(self.graph.stops):
            if self.walked[stop]:
                self.near[self.nears], self.walked[stop] = stop, False
                self.nears += 1

    def finish(self, stop: int, destination: int, seconds: float) -> None:
        here, there = stop * self.lanes, destination * self.lanes
        for lane in range(self.lanes):
            self.goal[there + lane] = min(
                self.goal[there + lane], self.landed[here + lane] + seconds
            )

    def change(self, stop: int, other: int, seconds: float) -> None:
        here, there, self.walked[other] = stop * self.lanes, other * self.lanes, True
        for lane in range(self.lanes):
            time = self.landed[here + lane] + seconds
            self.ready[there + lane] = min(self.ready[there + lane], time)

    def note(self, now: int, limit: int, rides: int, penalty: int) -> None:
        for at in range(self.scan.destinations * self.lanes):
            seconds = cython.cast(cython.int, self.goal[at]) - now
            if seconds < self.seconds[at] and (
                not penalty
                or self.rides[at] == NONE
                or self.scan.key(seconds, rides, penalty)
                < self.scan.key(self.seconds[at], self.rides[at], penalty)
            ):
                self.seconds[at], self.rides[at] = seconds, rides
        for lane in range(self.lanes):
            self.latest[lane] = now
        for at in range(self.scan.destinations):
            for lane in range(self.lanes * self.served[at]):
                seconds = min(self.seconds[at * self.lanes + lane], limit)
                self.latest[lane] = max(self.latest[lane], now + seconds)

    def write(self, limit: int, penalty: int, alone: memoryview, out: memoryview) -> None:
        """A walk alone is free, so it wins a tie."""
        for lane in range(self.lanes):
            for at in range(self.scan.destinations):
                cell, walk = at * self.lanes + lane, alone[lane, at]
                seconds, rides, price = self.seconds[cell], self.rides[cell], UNKNOWN
                if walk <= limit and (
                    rides == NONE
                    or self.scan.key(walk, 1, penalty) <= self.scan.key(seconds, rides, penalty)
                ):
                    seconds, rides, price = walk, 1, 0
                elif rides == NONE:
                    seconds = price = NONE
                out[lane, RIDES, at], out[lane, TIME, at] = rides, seconds
                out[lane, PRICE, at] = price
