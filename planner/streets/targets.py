"""Points that are joined to the streets once, and walked to often."""

from planner.model.columns import Array, Ints
from planner.search.kernels.stroll import Doors
from planner.streets.ground import Ground, Point, inside

#: So many walks are searched before shortcuts are laid, which a single query would not repay.
_FEW = 16


class Targets:
    def __init__(self, ground: Ground, points: Array, wheelchair: bool) -> None:
        self._ground, self._wheelchair = ground, wheelchair
        self.anchors = ground.join(points, wheelchair)
        self.inside = inside(self.anchors)
        self._doors = ground.doors(self.anchors)
        self._asked = 0

    def times(self, point: Point, seconds: int, pace: int) -> list[tuple[int, int]] | None:
        """Each row within so many seconds, with its own. None: the point is outside the extract."""
        anchor = self._ground.join_one(point, self._wheelchair)
        if anchor is None:
            return None
        return self._ground.times(anchor, self._for(1), seconds, pace, self._wheelchair)

    def table(self, points: Array, seconds: int, pace: int, out: Ints) -> Array:
        """As `times` for each point, into its row of `out`. Returns which are inside."""
        anchors = self._ground.join(points, self._wheelchair)
        self._ground.table(anchors, self._for(len(points)), seconds, pace, self._wheelchair, out)
        return inside(anchors)

    def _for(self, walks: int) -> Doors:
        before = self._asked
        self._asked = before + walks
        if before <= _FEW < before + walks:
            self._doors = self._ground.quick_doors(self.anchors, self._wheelchair)
        return self._doors
