"""Points that are joined to the streets once, and walked to often."""

from itertools import count

from planner.model.columns import Array
from planner.streets.ground import Ground, Point, inside

#: So many walks are searched before shortcuts are laid, which a single query would not repay.
_FEW = 16


class Targets:
    def __init__(self, ground: Ground, points: Array, wheelchair: bool) -> None:
        self._ground, self._wheelchair = ground, wheelchair
        self.anchors = ground.join(points, wheelchair)
        self.inside = inside(self.anchors)
        self._doors = ground.doors(self.anchors)
        self._asked = count()

    def times(self, point: Point, seconds: int, pace: int) -> list[tuple[int, int]] | None:
        """Each row within so many seconds, with its own. None: the point is outside the extract."""
        anchor = self._ground.join_one(point, self._wheelchair)
        if anchor is None:
            return None
        if next(self._asked) == _FEW:
            self._doors = self._ground.quick_doors(self.anchors, self._wheelchair)
        return self._ground.times(anchor, self._doors, seconds, pace, self._wheelchair)
