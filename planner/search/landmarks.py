"""Lower bounds on time, from the distances to and from a few remote stops.

The time from a landmark, and the time to it negated, are *potentials*: they rise by no more than
the seconds of any way from one arrival to another. So the rise that is still needed to get
somewhere is a lower bound. No mask is set and walks have no limit, so they hold for every query
but that of a quicker walker, for whom they shrink.
"""

from threading import Lock

import numpy as np
from msgspec.structs import replace

from planner.model.columns import Ints, ints
from planner.model.once import Memo, once, weakly
from planner.search.kernels import COMPILED
from planner.search.kernels.codes import FAR, LANES, NONE, PATH
from planner.search.tables.arrays import filled, view
from planner.search.tables.layout import Layout, Scope
from planner.search.tables.patterns import lay_out
from planner.search.workspace import Side, Workspace

_UNREACHED = 1 << 27
#: Uncompiled, landmarks for more calls than this take longer than the queries that they help.
_MOST_CALLS_UNCOMPILED = 2000


class Landmarks:
    def __init__(self, layout: Layout, timed: bool) -> None:
        self.layout, self.timed = layout, timed
        change = layout.links.change
        #: By whether time runs backwards: LANES potentials for each stop, or nothing.
        self.potentials = filled(0), filled(0)
        #: How much nearer the destination a rider who is ready may be than one who has arrived.
        self.slack = view(np.where(change == NONE, FAR, change) * (not self.timed))
        self._lanes = np.zeros((len(change), LANES), np.int32)
        self._nearest = np.full(len(change), _UNREACHED)
        self._missing = (
            LANES // 2 * (COMPILED or len(layout.patterns.stop) <= _MOST_CALLS_UNCOMPILED)
        )
        self._shrunk = Memo(weakly(self._shrink), 4)
        self._lock, self._asked = Lock(), False

    def guide(self, side: Side) -> None:
        """Give a side's bounds the landmarks, once it knows its destination.

        On a timetable they alter no answer, so each query but the first finds one more, and none
        waits long. They settle the point search's ties, so it gets all at once.
        """
        if self._missing and (self._asked or not self.timed):
            with self._lock:
                for _ in range(min(self._missing, 1) if self.timed else self._missing):
                    self._add()
        self._asked = True
        self.lend(side)

    def complete(self) -> None:
        """Find those that are missing now, so that no query has to."""
        with self._lock:
            while self._missing:
                self._add()

    def lend(self, side: Side) -> None:
        potentials, (part, whole) = self.potentials, side.runs.share
        if part < whole:
            potentials = self._shrunk((self._missing, part, whole))
        side.bounds.by_landmarks(potentials[side.graph.backward], self.slack)

    def _shrink(self, key: tuple[int, int, int]) -> tuple[memoryview, memoryview]:
        """For a quicker walker: as if the vehicles were as much quicker."""
        lanes = np.asarray(self.potentials[0], np.int64) * key[1] // key[2]
        return view(lanes), view(-lanes)

    def _add(self) -> None:
        """The busy stop farthest from those before, or one in a large part that they miss."""
        nearest = self._nearest
        calls = np.bincount(self.layout.patterns.stop, minlength=len(nearest))
        apart = (nearest == _UNREACHED) & (calls > 0)
        fresh = calls[apart].sum() * 4 > calls.sum()
        busy = (nearest < _UNREACHED) & (calls >= calls.mean())
        stop = int(np.argmax(calls * apart if fresh else nearest * busy))
        out, back = (_quickest(side, stop).clip(max=_UNREACHED) for side in self._sides)
        self._nearest = np.minimum(nearest, np.minimum(out[::2], out[1::2]))
        lane = 2 * self._missing - 2
        self._lanes[:, lane] = out[1::2] if self.timed else out[::2]
        self._lanes[:, lane + 1] = -back[1::2]
        self.potentials = view(self._lanes.flatten()), view(-self._lanes.ravel())
        self._missing -= 1

    @once
    def _sides(self) -> tuple[Side, Side]:
        return (
            Workspace(_outline(self.layout) if self.timed else self.layout).allow(Scope(-1)).sides
        )


def _outline(layout: Layout) -> Layout:
    """A timetable as links alone: each hop at its quickest, and each seat in no time."""
    patterns, tables = layout.patterns, layout.tables
    hop = np.delete(np.arange(len(patterns.stop)), patterns.start[1:] - 1)
    seconds = patterns.arrive[hop + 1] - patterns.depart[hop]
    links = layout.links.plus(patterns.stop[hop], patterns.stop[hop + 1], seconds, PATH)
    trips = patterns.trips
    last = patterns.stop[patterns.start[trips.pattern[trips.seats.before] + 1] - 1]
    first = patterns.stop[patterns.start[trips.pattern[trips.seats.after]]]
    apart = last != first
    links = links.plus(last[apart], first[apart], 0 * last[apart], PATH)
    nothing = lay_out(tables.rows, ints([]), ints([]), ints([]))
    return Layout(tables, *nothing[:2], replace(links, change=0 * links.change))


def _quickest(side: Side, stop: int) -> Ints:
    """By the nodes of a scan: the least seconds from a stop, if links chained without limit."""
    side.ends.set_origin([(stop, 0)], True)
    side.scan.begin(0, FAR - 1, True)
    side.scan.advance(FAR)
    return np.asarray(side.scan.time)
