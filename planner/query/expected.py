"""What live data adds to an answer: the planned times, the alerts and its own age."""

import time
from collections import defaultdict
from collections.abc import Container, Iterable
from datetime import datetime
from itertools import chain
from typing import TYPE_CHECKING, Any

from planner.live.alerts import AlertBoard
from planner.live.trips import RunChange
from planner.model.journey import Journeys, Leg
from planner.query.notices import Notices, Withdrawn
from planner.query.options import Query
from planner.search.tables.calendar import day_start

if TYPE_CHECKING:
    from planner.query.overlay import LiveNetwork


class LiveNotices(Notices):
    def __init__(self, live: "LiveNetwork", changes: Iterable[RunChange]) -> None:
        super().__init__(live.tables)
        self._index, self._remarks, self._stored = live.index, live.remarks, live.stored.notices
        matched = live.matched.values()
        self._board = AlertBoard(
            live.index, (s for m in matched for each in m.alerts for s in each)
        )
        # Alerts stand for days, so their age says nothing of the times.
        telling = [each for each in matched if each.changes] or matched
        self._made = min((each.message.made for each in telling), default=None)
        self._changes: dict[str, list[RunChange]] = defaultdict(list)
        for change in changes:
            self._changes[change.id].append(change)

    def finish(self, answer: Journeys, query: Query, language: str | None) -> None:
        vehicles = {}
        for journey in answer:
            for leg in journey.legs:
                change = self.expect(leg, language) if leg.kind == "ride" else None
                if change and change.wheelchair is not None:
                    vehicles[change.id] = change.wheelchair
            if self._board:
                self._on_foot(journey.legs, language)
        if query.when is not None:
            answer.live_age = self.age
            answer.notes += tuple(self._remarks)
        if query.wheelchair:
            self._stored.unknowns.mark(answer, vehicles)

    @property
    def age(self) -> int | None:
        return None if self._made is None else max(int(time.time()) - self._made, 0)

    def departure(self, ride: Leg, language: str | None) -> dict[str, Any]:
        self.expect(ride, language)
        row = ride.to_dict()
        more = super().departure(ride, language)
        more |= {
            name: row[name] for name in ("planned_departure", "added", "alerts") if name in row
        }
        if self.age is not None:
            more["live_age"] = self.age
        return more | ({"note": self._remarks[0]} if self._remarks else {})

    def withdrawn(self, stops: Container[str], first: int, last: int) -> list[Withdrawn]:
        index, found = self._index, []
        for change in chain.from_iterable(self._changes.values()):
            run, forecast = change.replaces, change.forecast
            if run is None or change.follows is None or change.deleted:
                continue
            stopping, begins = index.stopping(run.timing), index.zero(run, change.day) + run.start
            for at, stop in enumerate(stopping.stops[:-1]):
                if stop not in stops or (forecast and 2 * at + 1 not in forecast.barred):
                    continue
                due, pattern = begins + stopping.times[2 * at + 1], index.rows[stopping.pattern]
                if first <= due <= last and pattern.waits[at] is not None:
                    end = index.tables.network.stops[index.tables.stops[stopping.stops[-1]]]
                    sign = index.trips.headsign[run.row] or pattern.headsign or end.name
                    found.append(Withdrawn(due, change.line, sign, forecast is None))
        return sorted(found)

    def expect(self, ride: Leg, language: str | None) -> RunChange | None:
        """Give a ride its planned times and its alerts."""
        changes = self._changes.get(ride.trip or "", ())
        found = next((change for change in changes if self._plan(ride, change)), None)
        if self._board:
            ride.alerts = self._board.about(ride, int(time.time()), language)
        return found

    def _plan(self, ride: Leg, change: RunChange) -> bool:
        """False: the ride is on another run of that trip."""
        found, hops = change.forecast, len(ride.stops) - 1
        if found is None or ride.departure is None or ride.arrival is None:
            return False
        zero = day_start(change.day, change.zone)
        ends = int(ride.arrival.timestamp()) - zero
        for at in range(len(found.stops) - hops):
            on = 2 * at + 1
            off = 2 * (at + hops) if hops else on  # a departure is a ride that has just begun
            if found.times[off] == ends and tuple(found.stops[at : at + hops + 1]) == ride.stops:
                break
        else:
            return False
        ride.added, ride.headway = change.replaces is None, None
        if change.follows is not None:
            times = self._index.stopping(change.follows.timing).times

            def planned(event: int, like: datetime) -> datetime | None:
                due = change.start + times[event]
                known = found.delays[event] is not None or found.times[event] != due
                return datetime.fromtimestamp(zero + due, like.tzinfo) if known else None

            # Where the rider stays seated, the leg starts when the one before it ends.
            ride.planned_departure = None if ride.stay_seated else planned(on, ride.departure)
            ride.planned_arrival = planned(off, ride.arrival)
        return True

    def _on_foot(self, legs: list[Leg], language: str | None) -> None:
        """A walk shows what no other leg does, such as a closed entrance."""
        shown = {alert.header for leg in legs for alert in leg.alerts}
        for leg in legs:
            if leg.kind == "walk":
                found = self._board.about(leg, int(time.time()), language)
                leg.alerts = tuple(alert for alert in found if alert.header not in shown)
                shown.update(alert.header for alert in found)
