"""The runs that a query's masks allow, found in a layout that holds the trips of every date."""

from typing import TYPE_CHECKING

import cython
import numpy as np

from planner.search.tables.arrays import view

if TYPE_CHECKING:
    from planner.search.tables.layout import Masks
if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.graph import Graph


class Runs:
    """Runs of one pattern compare as numbers: the lower is nowhere later."""

    def __init__(self, graph: "Graph") -> None:
        self.graph = graph
        self.cursor = view(np.array(self.graph.pattern_trips))  # where `first` starts to look

    def allow(self, masks: "Masks") -> None:
        self.pattern_days = masks.pattern_days.data
        self.service_days = masks.service_days.data
        self.day_start = masks.day_start.data
        self.closed = masks.closed.data
        self.avoided = masks.avoided.data
        self.clears = masks.clears.data
        self.next_via = masks.next_via.data
        if masks.durations is None:
            self.link_seconds, self.link_kind = self.graph.link_seconds, self.graph.link_kind
            self.rule_seconds, self.share = self.graph.rule_seconds, (1, 1)
        else:
            self.link_seconds, self.link_kind, self.rule_seconds, self.share = masks.durations
        # No day d starts later than dawn + d * DAY.
        self.dawn = -DAYS * DAY
        for at in range(len(self.day_start)):
            self.dawn = max(self.dawn, self.day_start[at] - at % DAYS * DAY)

    def days_between(self, time: int, latest: int) -> int:
        """A set of days that has all on which some trip is under way between two moments."""
        days = 0
        for at in range(len(self.day_start)):
            zero = self.day_start[at]
            if zero + self.graph.closes >= time and zero + self.graph.opens <= latest:
                days |= 1 << at % DAYS
        return days or 1  # a line with no trips runs on any

    def first(self, pattern: int, call: int, time: int, latest: int) -> int:
        """The first run to leave a call at `time` or later. NONE: none sets out by `latest`."""
        days = self.pattern_days[pattern]
        day = max((time - self.graph.pattern_closes[pattern] - self.dawn + DAY - 1) // DAY, 0)
        end = self.graph.pattern_trips[pattern + 1]
        while day < DAYS:
            zero = self.day_start[self.graph.pattern_zone[pattern] * DAYS + day]
            if zero + self.graph.pattern_opens[pattern] > latest:
                break
            if days >> day & 1:
                trip = self.seek(pattern, call, time - zero)
                while trip < end:
                    if self.service_days[self.graph.trip_service[trip]] >> day & 1:
                        return day << TRIP_BITS | trip
                    trip += 1
            day += 1
        return NONE

    def seek(self, pattern: int, call: int, time: int) -> int:
        """The first trip to leave a call at a time of day or later, else the one past the last.

        Trips never overtake, so they leave each call in order. The answer is seldom far from the
        last one on this pattern, so stepping from there beats bisecting.
        """
        first = self.graph.pattern_trips[pattern]
        end = self.graph.pattern_trips[pattern + 1]
        if time <= self.graph.pattern_opens[pattern]:
            return first
        trip = self.cursor[pattern]
        # Start times lie side by side: by them, go to where the answer is if trips are alike.
        start = time - self.graph.depart[self.graph.trip_row[trip] + call]
        while trip + 1 < end and self.graph.trip_start[trip] < start:
            trip += 1
        while trip > first and self.graph.trip_start[trip - 1] >= start:
            trip -= 1
        self.cursor[pattern] = trip
        while trip < end and self.of_day(trip, call) < time:
            trip += 1
        while trip > first and self.of_day(trip - 1, call) >= time:
            trip -= 1
        return trip

    def of_day(self, trip: int, call: int) -> int:
        return self.graph.trip_start[trip] + self.graph.depart[self.graph.trip_row[trip] + call]

    def step(self, pattern: int, run: int, by: int) -> int:
        """The run after another (`by` 1) or before it (-1), or NONE."""
        first = self.graph.pattern_trips[pattern]
        last = self.graph.pattern_trips[pattern + 1] - 1
        day = run >> TRIP_BITS
        trip = (run & TRIP_MASK) + by
        while 0 <= day < DAYS:
            while first <= trip <= last and self.pattern_days[pattern] >> day & 1:
                if self.service_days[self.graph.trip_service[trip]] >> day & 1:
                    return day << TRIP_BITS | trip
                trip += by
            day += by
            trip = first if by > 0 else last
        return NONE

    def next_seated(self, pattern: int, run: int, first: int) -> int:
        """The next run whose vehicle may go on where none does that a rider on `first` can take."""
        end = self.graph.pattern_trips[pattern + 1]
        trip = run & TRIP_MASK
        least = max(first - run + trip, 0)
        while trip + 1 < end and self.graph.trip_shadow[trip + 1] >= least:
            trip += 1
        return self.step(pattern, run >> TRIP_BITS << TRIP_BITS | trip, 1)

    def offset(self, pattern: int, run: int) -> int:
        """What to add to a run's row of times."""
        day = self.graph.pattern_zone[pattern] * DAYS + (run >> TRIP_BITS)
        return self.day_start[day] + self.graph.trip_start[run & TRIP_MASK]

    def leaves(self, pattern: int, run: int, call: int) -> int:
        row = self.graph.trip_row[run & TRIP_MASK]
        return self.offset(pattern, run) + self.graph.depart[row + call]

    def ends(self, pattern: int, run: int) -> int:
        last = self.graph.trip_row[run & TRIP_MASK] + self.graph.pattern_start[pattern + 1] - 1
        return self.offset(pattern, run) + self.graph.arrive[last]

    def onward(self, run: int, seat: int) -> int:
        """The run that one of a run's seats leads to, or NONE where it does not hold that day."""
        trip = self.graph.seat_trip[seat]
        pattern = self.graph.trip_pattern[trip]
        terms = self.graph.seat_terms[seat]
        day = run >> TRIP_BITS
        if terms != NONE:
            for at in range(self.graph.terms_first[terms], self.graph.terms_end[terms]):
                if self.service_days[self.graph.rivals[at]] >> day & 1:
                    return NONE
            day += self.graph.terms_days[terms]
            if day == DAYS or not self.service_days[self.graph.trip_service[trip]] >> day & 1:
                return NONE
            leaves = self.leaves(
                pattern, day << TRIP_BITS | trip, self.graph.pattern_start[pattern]
            )
            if leaves < self.ends(self.graph.trip_pattern[run & TRIP_MASK], run):
                return NONE
        return day << TRIP_BITS | trip if self.pattern_days[pattern] else NONE

    def departures(self, call: int, time: int, latest: int) -> list[tuple[int, int]]:
        """(time, run) of all that leave a call from `time` to `latest`."""
        found = []
        pattern = self.graph.call_pattern[call]
        run = NONE
        if self.graph.pattern_trips[pattern] < self.graph.pattern_trips[pattern + 1]:
            run = self.first(pattern, call, time, latest)
        while run != NONE and self.leaves(pattern, run, call) <= latest:
            found.append((self.leaves(pattern, run, call), run))
            run = self.step(pattern, run, 1)
        return found
