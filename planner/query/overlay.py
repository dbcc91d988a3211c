"""A prepared network with live data over it. Each update makes a new one, and changes no other."""

import os
from collections.abc import Callable, Iterable
from contextlib import suppress
from datetime import datetime
from operator import attrgetter
from typing import Any, TypeVar
from weakref import ref

import numpy as np

from planner.errors import InputError, at_fault
from planner.live.index import TripIndex
from planner.live.matching import Matched, match
from planner.live.rewrite import alters, written_in
from planner.live.sources import LiveMessage, LiveSource, read_message
from planner.live.trips import RunChange
from planner.model.collector import collector_paused
from planner.model.network import Network
from planner.model.once import once
from planner.query.expected import LiveNotices
from planner.query.prepared import PreparedNetwork
from planner.search.tables.layout import Layout, NetworkTables, Scope
from planner.search.task import Pool
from planner.search.workspace import Workspace

NO_TIMETABLE = "Live data needs a timetable, and this network has none."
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
    def timetable(self) -> Layout:
        return self._layout() or self.lay_out()


class LivePool(Pool):
    """Its workspaces take over the walks that those of the pool before it have chained."""

    def __init__(self, layout: Layout, before: Pool | None) -> None:
        super().__init__(layout, True)
        #: The `idle` of earlier pools, to which queries that are under way may still add.
        self._retired: list[list[Workspace]] = []
        if before and np.array_equal(before.layout.links.seconds, layout.links.seconds):
            unclaimed = [idle for idle in getattr(before, "_retired", ()) if idle]
            self._retired = [*unclaimed[-1:], before.idle]

    def take(self, scope: Scope) -> Workspace:
        for idle in () if self.idle else self._retired:
            with suppress(IndexError):
                return self._heir(idle.pop()).allow(scope)
        return super().take(scope)

    def _heir(self, old: Workspace) -> Workspace:
        space = Workspace(self.layout)
        if old.scope is not None:
            masks = self.layout.masks(old.scope)
            for side, own, retired in zip(space.sides, masks, old.sides, strict=True):
                side.runs.allow(own)
                side.walker.inherit(retired.walker)
            space.scope = old.scope
        return space


@_shares("notices", "timetable")
class LiveNetwork(PreparedNetwork):
    """`network` is still the stored one. `tables.network` has the changes written in."""

    @collector_paused()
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
            raise InputError(NO_TIMETABLE)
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
            earlier = (live and live._pool) or vars(self.stored).get("timetable")
            self._pool = LivePool(tables.lay_out(), earlier)
        self.tables = self._pool.layout.tables if self._pool else self.stored.tables
        if self.stale:
            self.remarks.append(PARTLY_OUT_OF_DATE if by_age else OUT_OF_DATE)
        self.notices = LiveNotices(self, changes)

    def __getattr__(self, name: str) -> Any:
        return getattr(self.stored, name)

    @property
    def timetable(self) -> Pool:
        return self._pool or self.stored.timetable

    def check_date(self, when: datetime, arrive: bool = False) -> str | None:
        """Whoever tries an old recording needs to know when it was made."""
        try:
            return super().check_date(when, arrive)
        except InputError as error:
            for each in self.matched.values():
                made = datetime.fromtimestamp(each.message.made, when.tzinfo)
                if self.tables.calendar.has_service(made.date()):
                    hint = f"The live data is from {made:%Y-%m-%d %H:%M}."
                    raise InputError(f"{error} {hint}") from None
            raise

    def carry_over(self, other: PreparedNetwork) -> PreparedNetwork:
        if not other.network.services:
            return other
        messages = [each.message for each in self.matched.values()]
        return LiveNetwork(other, messages, self.stale.values())


def for_one_query(router: PreparedNetwork, sources: Any) -> LiveNetwork:
    """With no other way to tell what matches nothing, its answers do."""
    with at_fault("realtime"):
        one = isinstance(sources, str | bytes | bytearray | memoryview | os.PathLike)
        messages = [read_message(each, at) for at, each in enumerate([sources] if one else sources)]
        live = LiveNetwork(router, messages)
    live.remarks += filter(None, (live.matched[m.source.key].complaint() for m in messages))
    return live
