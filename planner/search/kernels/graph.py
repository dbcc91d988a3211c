"""The adjacency as the kernels read it. It never changes once made.

`x_start` indexes `x_...`: the rows of item i are those from x_start[i] up to x_start[i + 1].
"""

import cython
import numpy as np

from planner.model.columns import ints
from planner.search.kernels.queues import shadow_trips
from planner.search.tables.arrays import firsts, grouped, order_by, view
from planner.search.tables.changes import Changes, classify
from planner.search.tables.patterns import Patterns
from planner.search.tables.walks import Links

if not cython.compiled:
    from planner.search.kernels.codes import NONE


class Graph:
    """One direction of time."""

    def __init__(self, patterns: Patterns, links: Links, changes: Changes, backward: bool) -> None:
        self.stops = len(links.change)
        self.backward = backward
        self.change = view(links.change)
        self.link_start, self.link_to, self.link_seconds, self.link_kind = grouped(
            links.origin, self.stops, links.destination, links.seconds, links.kind
        )
        self._set_patterns(patterns)
        self._set_trips(patterns)
        self._set_seats(patterns)
        classes = classify(changes, patterns)
        self.call_class, _, self.rule_stop, self.rule_vehicle = map(view, classes[:4])
        self.rule_seconds, self.rule_first = view(classes.seconds), view(classes.first)
        self.rule_start = view(np.append(1, np.cumsum(np.bincount(classes.owner))))

    def _set_patterns(self, patterns: Patterns) -> None:
        self.patterns = len(patterns.line)
        self.calls = len(patterns.stop)
        self.pattern_start = view(patterns.start)
        self.pattern_line = view(patterns.line)
        self.pattern_span = view(patterns.span)
        self.pattern_named = view(patterns.named)
        self.call_stop = view(patterns.stop)
        owners = np.repeat(ints(np.arange(self.patterns)), np.diff(patterns.start))
        self.call_pattern = view(owners)
        self.call_board = view(patterns.board)
        self.call_alight = view(patterns.alight)
        self.arrive = view(patterns.arrive)
        self.depart = view(patterns.depart)
        calls = np.flatnonzero(patterns.board != NONE)
        self.board_start, self.board_call, self.board_pattern = grouped(
            patterns.stop[calls], self.stops, calls, owners[calls]
        )

    def _set_trips(self, patterns: Patterns) -> None:
        trips = patterns.trips
        self.trips = len(trips.start)
        bounds = trips.pattern.searchsorted(ints(np.arange(self.patterns + 1)))
        self.pattern_trips = view(bounds)
        self.pattern_zone = view(patterns.zone)
        self.trip_pattern = view(trips.pattern)
        self.trip_start = view(trips.start)
        self.trip_row = view(trips.row)
        self.trip_service = view(trips.service)
        # On any day, when a pattern's first trip sets out and its last one gets in.
        timed = np.flatnonzero(np.diff(bounds))
        first, last = bounds[timed], bounds[timed + 1] - 1
        opens, closes = np.zeros((2, self.patterns), np.int32)
        opens[timed] = (
            trips.start[first] + patterns.depart[trips.row[first] + patterns.start[timed]]
        )
        end = trips.row[last] + patterns.start[timed + 1] - 1
        closes[timed] = trips.start[last] + patterns.arrive[end]
        self.pattern_opens, self.pattern_closes = view(opens), view(closes)
        self.opens, self.closes = int(opens.min(initial=0)), int(closes.max(initial=0))

    def _set_seats(self, patterns: Patterns) -> None:
        trips, seats = patterns.trips, patterns.trips.seats
        self.seats = len(seats.before) > 0
        self.seat_start, self.seat_trip, rows = grouped(
            seats.before, self.trips, seats.after, np.arange(len(seats.before))
        )
        # Most seats hold whenever their first trip runs. The others have a row of terms.
        plain = (seats.days == 0) & (seats.rival_first == seats.rival_end)
        plain &= trips.service[seats.before] == trips.service[seats.after]
        self.seat_terms = view(np.where(plain[rows], NONE, rows))
        self.terms_days, self.rivals = view(seats.days), view(seats.rivals)
        self.terms_first, self.terms_end = view(seats.rival_first), view(seats.rival_end)
        onward = np.full(self.trips, NONE, np.int32)
        onward[seats.before] = np.where(plain, seats.after, NONE - 1)
        onward[np.diff(self.seat_start) > 1] = NONE - 1
        self.trip_shadow = shadow_trips(
            view(trips.by_service),
            self.trip_pattern,
            self.trip_service,
            view(onward),
            self.patterns,
        )
        a, b = trips.pattern[seats.before], trips.pattern[seats.after]
        order = order_by(a, b)
        order = order[firsts(a[order], b[order])]
        # The patterns into which a rider on each may stay seated.
        self.onward_start, self.onward = grouped(a[order], self.patterns, b[order])
        self.pattern_seats = view(np.diff(self.onward_start))
