"""What a timetable tells riders beyond its times: signs, platforms, requests and guarantees."""

from bisect import bisect_right
from collections.abc import Container
from typing import Any, NamedTuple

import numpy as np

from planner.model.columns import NULL, Lists, Rows, take
from planner.model.journey import Arrangement, Journeys, Leg
from planner.model.network import PHONE, TELL_DRIVER, ChangeRule
from planner.model.once import Memo, once, weakly
from planner.query.options import Query
from planner.query.wheelchair import Unknowns
from planner.search.kernels.codes import NONE, TRIP_MASK
from planner.search.tables.layout import Layout, NetworkTables

_ARRANGEMENTS: dict[int | None, Arrangement] = {PHONE: "phone", TELL_DRIVER: "tell_driver"}


class Withdrawn(NamedTuple):
    #: A Unix time.
    due: int
    line: str
    headsign: str
    #: False: the trip runs, but takes nobody on here.
    cancelled: bool


class Notices:
    def __init__(self, tables: NetworkTables) -> None:
        network, timings = tables.network, tables.rows.timings.items
        self._tables = tables
        self._rows, self._timings = tables.rows, timings
        self._platforms = {stop.id: stop.platform for stop in network.stops if stop.platform}
        self._by_call = any(
            len(c.items) for c in (timings.signs, timings.pickups, timings.drop_offs)
        )
        self._headways = timings.trips.items.headway.max(initial=NULL) != NULL
        self._rules = Rows.of(ChangeRule, network.change_rules)
        self._guarantees = bool(self._rules.guaranteed.any())
        self._between = Memo(weakly(self._rules_between), 4096)
        #: False: the network has none of this.
        self.any = bool(self._platforms or self._by_call or self._headways or self._guarantees)

    def add(self, ride: Leg, layout: Layout, board: int, run: int) -> None:
        """Fill in a ride that boards a run at a call."""
        ride.from_platform = self._platforms.get(ride.stops[0])
        ride.to_platform = self._platforms.get(ride.stops[-1])
        trips, timings, sources = self._timings.trips, self._timings, layout.sources
        trip = None if run == NONE else sources.trip.item(run & TRIP_MASK)
        if self._headways and trip is not None:
            headway = trips.items.headway.item(trip)
            ride.headway = None if headway == NULL else headway
        if not self._by_call:
            return
        laid = int(layout.patterns.holding(board))
        if trip is not None:
            timing = bisect_right(trips.start.data, trip) - 1
        else:  # a typical ride is as most of the trips are
            first, last = self._rows.timings.start[sources.pattern[laid] :][:2]
            if first == last:
                return
            timing = int(first + np.diff(trips.start[first : last + 1]).argmax())
        on = sources.first.item(laid) + board - layout.patterns.start.item(laid)
        ride.headsign = _at(timings.signs, timing, on) or ride.headsign
        ride.pickup = _ARRANGEMENTS.get(_at(timings.pickups, timing, on))
        ride.drop_off = _ARRANGEMENTS.get(_at(timings.drop_offs, timing, on + len(ride.stops) - 1))

    def join(self, before: Leg, ride: Leg) -> None:
        """Say how sure the change from one ride to the next is."""
        if ride.stay_seated:  # nobody gets off or on
            before.drop_off = ride.pickup = None
        elif self._guarantees and ride.trip is not None and self._guaranteed(before, ride):
            ride.connection = "guaranteed"
        elif before.headway or ride.headway:
            ride.connection = "estimated"

    def finish(self, answer: Journeys, query: Query, language: str | None) -> None:
        """Add what is said of whole journeys, once they have their clock times."""
        if query.wheelchair:
            self.unknowns.mark(answer, {})

    def departure(self, ride: Leg, language: str | None) -> dict[str, Any]:
        """What else a list of departures says of a ride that has just begun."""
        more = {"platform": ride.from_platform, "pickup": ride.pickup, "headway": ride.headway}
        return {name: value for name, value in more.items() if value}

    def withdrawn(self, stops: Container[str], first: int, last: int) -> list[Withdrawn]:
        """The departures that were due between two Unix times, and that live data calls off."""
        return []

    @once
    def unknowns(self) -> Unknowns:
        return Unknowns(self._tables)

    def _guaranteed(self, before: Leg, ride: Leg) -> bool:
        rules = self._between((before.destination, ride.origin))
        fitting = (
            rule
            for rule in rules
            if rule.from_trip in (None, before.trip)
            and rule.to_trip in (None, ride.trip)
            and rule.from_line in (None, before.line)
            and rule.to_line in (None, ride.line)
        )
        return next((rule.guaranteed for rule in fitting), False)

    def _rules_between(self, stops: tuple[str, str]) -> list[ChangeRule]:
        """The one that ranks highest comes first."""
        rules = self._rules
        here = rules.origin.positions({stops[0]: 0}) | rules.destination.positions({stops[1]: 0})
        return sorted(
            take(rules, np.flatnonzero(here == 0)),
            key=lambda r: (
                [r.from_trip, r.to_trip].count(None),
                [r.from_line, r.to_line].count(None),
            ),
        )


def _at(column: Lists, timing: int, position: int) -> Any:
    """A timing's value at a stop. None where it has none."""
    first, last = column.start.item(timing), column.start.item(timing + 1)
    return column.items[first + position] if first < last else None
