"""Points that are joined to the streets once, and walked to often."""

from planner.model.columns import Array
from planner.streets.ground import Ground, Point, inside


class Targets:
    def __init__(self, ground: Ground, points: Array, wheelchair: bool) -> None:
        self._ground, self._wheelchair = ground, wheelchair
        self.anchors = ground.join(points, wheelchair)
        self.inside = inside(self.anchors)
        self._doors = ground.doors(self.anchors)

    def times(self, point: Point, seconds: int, pace: int) -> list[tuple[int, int]] | None:
        """Each row within so many seconds, with its own. None: the point is outside the extract."""
        anchor = self._ground.join_one(point, self._wheelchair)
        if anchor is None:
            return None
        return self._ground.times(anchor, self._doors, seconds, pace, self._wheelchair)
