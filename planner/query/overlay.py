"""A prepared network with live data over it. Each update makes a new one, and changes no other."""

import os
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from datetime import datetime
from operator import attrgetter
from typing import Any, TypeVar
from weakref import ref

import numpy as np

from planner.errors import InputError, at_fault
from planner.live.alerts import AlertBoard
from planner.live.index import TripIndex
from planner.live.matching import Matched, match
from planner.live.rewrite import alters, written_in
from planner.live.sources import LiveMessage, LiveSource, read_message
from planner.live.trips import RunChange
from planner.model.journey import Journeys, Leg
from planner.model.network import Network
from planner.model.once import once
from planner.query.notices import Notices
from planner.query.options import Query
from planner.query.prepared import PreparedNetwork
from planner.search.engine import Pool
from planner.search.tables.calendar import day_start
from planner.search.tables.layout import Layout, NetworkTables, Scope
from planner.search.workspace import Workspace

OUT_OF_DATE = "Live data is out of date, so this follows the timetable."
PARTLY_OUT_OF_DATE = "Some live data is out of date, and the timetable stands in for it."
_Class = TypeVar("_Class", bound=type)


def _shares(*own: str) -> Callable[[_Class], _Class]:
    """Take from `self.stored` all that the parent class builds once, but for these."""

    def share(kind: _Class) -> _Class:
        for name, value in vars(kind.__mro__[1]).items():
            if isinstance(value, once) and name not in own:
                setattr(kind, name, property(attrgetter(f"stored.{name}")))
        return kind

    return share


@_shares("rows", "calendar", "timetable", "no_wheelchairs")
class LiveTables(NetworkTables):
    def __init__(self, stored: NetworkTables, network: Network) -> None:
        self.stored, self.network = stored, network

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stored, name)

    def lay_out(self) -> Layout:
        """The caller keeps it. Were it kept here too, only a rare collection would free it."""
        layout = super().lay_out()
        self._layout = ref(layout)
        return layout

    @property
    def timetable(self) -> Layout:  # type: ignore[override]
        return self._layout() or self.lay_out()


class LivePool(Pool):
    """Its workspaces take over the walks that those of the pool before it have chained."""

    def __init__(self, layout: Layout, before: Pool | None) -> None:
        super().__init__(layout, True)
        self._retired: list[Workspace] = []
        if before and np.array_equal(before.layout.links.seconds, layout.links.seconds):
            self._retired = before.idle or getattr(before, "_retired", [])

    def take(self, scope: Scope) -> Workspace:
        if self.idle:
            return super().take(scope)
        space = Workspace(self.layout).allow(scope)
        try:
            old = self._retired.pop()
        except IndexError:
            return space
        if old.scope is not None and old.scope.walks == scope.walks:
            for side, retired in zip(space.sides, old.sides, strict=True):
                side.walker.inherit(retired.walker)
        return space


@_shares("notices", "timetable")
class LiveNetwork(PreparedNetwork):
    """`network` is still the stored one. `tables.network` has the changes written in."""

    def __init__(
        self,
        before: PreparedNetwork,
        messages: Iterable[LiveMessage] = (),
        stale: Iterable[LiveSource] = (),
    ) -> None:
        """Each message replaces the last from its source. What `stale` sources said is dropped."""
        live = before if isinstance(before, LiveNetwork) else None
        self.stored: PreparedNetwork = live.stored if live else before
        if not self.network.services:
            raise InputError("Live data needs a timetable, and this network has none.")
        self.index: TripIndex = live.index if live else TripIndex(before.tables)
        self.matched: dict[object, Matched] = dict(live.matched) if live else {}
        self.stale: dict[object, LiveSource] = dict(live.stale) if live else {}
        #: Sentences for each answer on the clock.
        self.remarks: list[str] = []
        for source in stale:
            self.stale[source.key] = source
            self.matched.pop(source.key, None)
        for message in messages:
            key = message.source.key
            last = self.matched.get(key)
            self.matched[key] = match(self.index, message.after(last and last.message))
            self.stale.pop(key, None)
        # Of two sources that speak of one run, the fresher holds.
        by_age = sorted(self.matched.values(), key=lambda each: each.message.made)
        changes = {change.key: change for each in by_age for change in each.changes}.values()
        self._altered: list[RunChange] = [c for c in changes if alters(self.index, c)]
        self._pool: LivePool | None = None
        if live and self._altered == live._altered:
            self._pool = live._pool
        elif self._altered:
            tables = LiveTables(self.stored.tables, written_in(self.index, self._altered))
            self._pool = LivePool(tables.lay_out(), live and live._pool or vars(before).get("timetable"))
        self.tables = self._pool.layout.tables if self._pool else self.stored.tables
        board = AlertBoard(self.index, (s for m in by_age for alert in m.alerts for s in alert))
        if self.stale:
            self.remarks.append(PARTLY_OUT_OF_DATE if by_age else OUT_OF_DATE)
        made = by_age[0].message.made if by_age else None
        self.notices = LiveNotices(self, changes, board, made)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stored, name)

    @property
    def timetable(self) -> Pool:  # type: ignore[override]
        return self._pool or self.stored.timetable

    def carry_over(self, other: PreparedNetwork) -> PreparedNetwork:
        if not other.network.services:
            return other
        messages = [each.message for each in self.matched.values()]
        feeds = TripIndex(other.tables).feeds if any(m.source.feed for m in messages) else []
        kept = [m for m in messages if not feeds or m.source.feed in (None, *feeds)]
        return LiveNetwork(other, kept, self.stale.values())


class LiveNotices(Notices):
    def __init__(
        self, live: LiveNetwork, changes: Iterable[RunChange], board: AlertBoard, made: int | None
    ) -> None:
        super().__init__(live.tables)
        self._index, self._remarks, self._board, self._made = live.index, live.remarks, board, made
        self._stored = live.stored.notices
        self._changes: Mapping[str, list[RunChange]] = defaultdict(list)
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
        more = {name: row[name] for name in ("planned_departure", "added", "alerts") if name in row}
        if self.age is not None:
            more["live_age"] = self.age
        return more | ({"note": self._remarks[0]} if self._remarks else {})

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


def for_one_query(router: PreparedNetwork, sources: Any) -> LiveNetwork:
    """With no other way to tell what matches nothing, its answers do."""
    with at_fault("realtime"):
        one = isinstance(sources, str | bytes | os.PathLike)
        messages = [read_message(source) for source in ([sources] if one else sources)]
        live = LiveNetwork(router, messages)
    live.remarks += filter(None, (live.matched[m.source.key].complaint() for m in messages))
    return live
