"""Where a query starts and ends."""

from collections.abc import Sequence

import cython

from planner.search.tables.arrays import filled

if not cython.compiled:
    from planner.search.kernels.codes import FAR, NONE
    from planner.search.kernels.walker import Walker

#: A place as (stop, seconds of walk between the two).
Stops = Sequence[tuple[int, int]]


class Ends:
    def __init__(self, stops: int, back: "Walker") -> None:
        """`back` walks against the direction of the search."""
        self.back = back
        self.origins = self.exits = self.destinations = self.nears = self.max_walk = 0
        self.aimed = self.first_wait = self.must_ride = False
        self.origin_stop = filled(stops)
        self.origin_seconds = filled(stops)
        self.exit_head = filled(stops, NONE)
        self._reserve_exits(16)
        # With one destination: the stops where the last ride can end, and the walk from each.
        self.near = filled(stops)
        self.near_seconds = filled(stops, FAR)

    def _reserve_exits(self, count: int) -> None:
        self.exit_next = filled(count)
        self.exit_stop = filled(count)
        self.exit_seconds = filled(count)
        self.exit_destination = filled(count)

    def set_origin(self, origin: Stops, first_wait: bool, must_ride: bool = False) -> None:
        """With `must_ride`, a walk alone is no journey."""
        self.first_wait = first_wait
        self.must_ride = must_ride
        self.origins = len(origin)
        for at in range(self.origins):
            self.origin_stop[at], self.origin_seconds[at] = origin[at]

    def set_destinations(self, destinations: Sequence[Stops], max_walk: int) -> None:
        """An exit leads from a stop to a destination. One destination aims the search."""
        for row in range(self.exits):
            self.exit_head[self.exit_stop[row]] = NONE
        count = sum(map(len, destinations))
        if count > len(self.exit_stop):
            self._reserve_exits(count)
        self.exits = 0
        for destination, place in enumerate(destinations):
            for stop, seconds in place:
                row = self.exits
                self.exits += 1
                self.exit_stop[row] = stop
                self.exit_seconds[row] = seconds
                self.exit_destination[row] = destination
                self.exit_next[row] = self.exit_head[stop]
                self.exit_head[stop] = row
        self.destinations = len(destinations)
        self.aimed = self.destinations == 1
        self.max_walk = max_walk
        self.find_near()

    def find_near(self) -> None:
        for at in range(self.nears):
            self.near_seconds[self.near[at]] = FAR
        self.nears = 0
        for row in range(self.exits if self.aimed else 0):
            stop = self.exit_stop[row]
            self.add_near(stop, self.exit_seconds[row])
            first = self.back.first(stop)
            left = self.max_walk - self.exit_seconds[row]
            for walk in range(first, self.back.end_within(stop, left)):
                seconds = self.back.seconds[walk] + self.exit_seconds[row]
                if seconds <= self.max_walk:
                    self.add_near(self.back.to[walk], seconds)

    def add_near(self, stop: int, seconds: int) -> None:
        if self.near_seconds[stop] == FAR:
            self.near[self.nears] = stop
            self.nears += 1
        self.near_seconds[stop] = min(self.near_seconds[stop], seconds)
