"""A town's streets, ready to be walked. Any number of threads may use them."""

from collections.abc import Sequence
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from planner.model.columns import Array, Ints, Rows, ints, offsets
from planner.model.once import once
from planner.model.streets import DEGREE, Street, Streets
from planner.search.kernels.codes import FAR, NONE
from planner.search.kernels.stroll import Doors, Stroll
from planner.search.tables.anchors import FOOT_LON, OFF, SEGMENT, STRETCH
from planner.search.tables.arrays import view
from planner.streets.paving import distances_along, pave
from planner.streets.shortcuts import shortcuts

Point = tuple[float, float]

#: How many metres from a street a point may be: within the extract, near what seems to be its
#: edge, and beyond an edge that it states. Ways that cross the edge run on, with no side streets.
INSIDE, FRINGE, BEYOND = 500, 150, 25
#: The outline of an extract that states none is a polygon with sides in these directions.
_SIDES = np.stack([np.sin(_turn := np.arange(16) * np.pi / 8), np.cos(_turn)])
#: The length of a walk that there is not.
NO_WAY = FAR
_MAIN_STREETS = 3
_NOWHERE = np.full((1, FOOT_LON + 1), NONE, np.int32)


class Trace(NamedTuple):
    metres: int
    seconds: int
    #: Whether all of it is marked as accessible.
    known: bool
    path: tuple[Point, ...]
    streets: tuple[str, ...]


class Ground:
    """Points are joined to it as rows of anchors: see `planner.search.tables.anchors`."""

    def __init__(self, streets: Streets) -> None:
        self.rows, self._boxes = Rows.of(Street, streets.stretches), streets.boxes
        self.along = distances_along(self.rows)
        self._pavement = pave(self.rows, self.along)
        self._idle: list[Stroll] = []
        #: A query asks for its ends several times.
        self.join_one = lru_cache(64)(self._join_one)

    def join(self, points: Array, wheelchair: bool = False, reach: int | None = None) -> Ints:
        """An anchor for each row of latitude and longitude. NaN is joined to nothing."""
        anchors = np.repeat(_NOWHERE, len(points), axis=0)
        placed = ~np.isnan(points).any(axis=1)
        anchors[placed, :2] = np.rint(points[placed] * DEGREE)
        reaches = self._reach(anchors[:, :2]) if reach is None else reach
        anchors[:, OFF] = np.where(placed, 100 * reaches, -FAR)
        self._pavement.snap(anchors.data, False)
        if wheelchair:  # what lies within the extract does so for everyone
            anchors[:, OFF] = np.where(anchors[:, STRETCH] == NONE, -FAR, 100 * INSIDE)
            self._pavement.snap(anchors.data, True)
        return anchors

    def _join_one(self, point: Point, wheelchair: bool) -> Ints | None:
        """As `join`, and quicker for a point by a street. None: it is outside the extract."""
        anchor = _NOWHERE.copy()
        cells = anchor.data
        cells[0, 0], cells[0, 1] = round(point[0] * DEGREE), round(point[1] * DEGREE)
        cells[0, OFF] = 100 * INSIDE
        self._pavement.snap(cells, False)
        if wheelchair or cells[0, OFF] > 100 * (BEYOND if self._boxes else FRINGE):
            anchor = self.join(np.array([point]), wheelchair)
        return None if anchor.item(SEGMENT) == NONE else anchor

    def _reach(self, points: Array) -> Array:
        if not self._boxes:
            return np.where((points @ _SIDES <= self._outline).all(axis=1), INSIDE, FRINGE)
        boxes = np.array(self._boxes)[:, None]
        within = ((boxes[..., :2] <= points) & (points <= boxes[..., 2:])).all(axis=2)
        return np.where(within.any(axis=0), INSIDE, BEYOND)

    @once
    def _outline(self) -> Array:
        """About the junctions where three stretches meet, which those that run on lack."""
        rows = self.rows
        ends = np.concatenate([rows.first, rows.last]) + 1
        at = np.concatenate([rows.lats.start[:-1], rows.lats.start[1:] - 1])
        at = at[(ends > 0) & (np.bincount(ends)[ends] > 2)]
        points = np.column_stack([rows.lats.items[at], rows.lons.items[at]]).astype(np.float64)
        return np.array([(points @ side).max(initial=-np.inf) for side in _SIDES.T])

    def doors(self, anchors: Ints) -> Doors:
        return Doors(self._pavement, anchors.data)

    def quick_doors(self, anchors: Ints, wheelchair: bool) -> Doors:
        """Slower to make, and several times quicker for `times`."""
        length = self.along[self.rows.lats.start[1:] - 1]
        edges = shortcuts(self.rows, length, anchors[:, STRETCH], wheelchair)
        return Doors(self._pavement, anchors.data, *edges)

    def _take(self) -> Stroll:
        try:
            return self._idle.pop()
        except IndexError:
            return Stroll(self._pavement, _NOWHERE.data)

    def times(
        self, anchor: Ints, doors: Doors, seconds: int, pace: int, wheelchair: bool
    ) -> list[tuple[int, int]]:
        """Each door within so many seconds of an anchor, with its seconds."""
        if anchor.item(STRETCH) == NONE:
            return []
        stroll = self._take()
        stroll.spread(anchor.data, 0, doors, centimetres(seconds, pace), wheelchair)
        found = stroll.times(pace)
        self._idle.append(stroll)
        return found

    def table(
        self, anchors: Ints, doors: Doors, seconds: int, pace: int, wheelchair: bool, out: Ints
    ) -> None:
        """As `times` for each anchor, into its row of `out`."""
        stroll = self._take()
        stroll.table(anchors.data, doors, centimetres(seconds, pace), wheelchair, pace, out.data)
        self._idle.append(stroll)

    def junctions(self, anchor: Ints, limit: int, wheelchair: bool) -> tuple[Array, Array]:
        """Those within so many centimetres of an anchor, and their distances."""
        stroll = self._take()
        stroll.spread(anchor.data, 0, self._no_doors, limit, wheelchair)
        visited, distance = map(np.asarray, stroll.junctions())
        found = visited.copy(), distance[visited]
        self._idle.append(stroll)
        return found

    @once
    def _no_doors(self) -> Doors:
        return self.doors(_NOWHERE)

    def measure(
        self, anchors: Ints, origin: Array, destination: Array, limit: int, wheelchair: bool
    ) -> tuple[Ints, Array]:
        """For pairs of anchors, by origin: the centimetres or NO_WAY, and as `Trace.known`."""
        lengths, known = np.zeros((2, len(origin)), np.int32)
        start = offsets(np.bincount(origin, minlength=len(anchors)))
        pairs = view(start), view(ints(destination))
        self._take().measure(
            self.doors(anchors), *pairs, limit, wheelchair, lengths.data, known.data
        )
        return lengths, known != 0

    def trace(
        self, origin: Ints, destination: Ints, seconds: int, pace: int, wheelchair: bool
    ) -> Trace | None:
        """The shortest walk between two anchors, if it takes at most so many seconds."""
        if NONE in (origin.item(STRETCH), destination.item(STRETCH)):
            return None
        stroll, limit = self._take(), centimetres(seconds, pace)
        found = stroll.trace(origin.data, destination.data, limit, wheelchair)
        self._idle.append(stroll)
        if found is None:
            return None
        length, known, points, names = found
        path = tuple(points[::-1]) * (1 if points[1:] else 2)
        seconds = -(-length * 36 // pace)
        return Trace(-(-length // 100), seconds, known, path, self._main(names, length))

    def _main(self, lengths: dict[int, int], whole: int) -> tuple[str, ...]:
        """The longest few, in the order of walking. A street that is only crossed is none."""
        words, least = self.rows.name.words.all, min(whole // 10, 5000)
        named = [(n, name) for code, n in lengths.items() if n > least and (name := words[code])]
        least = sorted(named)[-_MAIN_STREETS:][0][0] if named else 0
        return tuple([name for n, name in reversed(named) if n >= least][:_MAIN_STREETS])


def centimetres(seconds: int, pace: int) -> int:
    """The longest walk that takes no more than so long, at so many metres an hour."""
    return min(seconds * pace // 36, FAR // 2)


def inside(anchors: Ints) -> Array:
    """Which lie within the extract. For a wheelchair, some of those may be joined to nothing."""
    found: Array = anchors[:, SEGMENT] != NONE
    return found


def joined(anchors: Ints) -> Array:
    found: Array = anchors[:, STRETCH] != NONE
    return found


def as_points(points: Sequence[tuple[float | None, float | None]]) -> Array:
    return np.array(points, np.float64).reshape(-1, 2)
