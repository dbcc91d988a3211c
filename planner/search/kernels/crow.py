"""Walks in a straight line, from one point to many."""

import cython

from planner.model.geo import EARTH_RADIUS

if not cython.compiled:
    from math import asin, ceil, cos, sin, sqrt


class Crow:
    """It never changes."""

    def __init__(self, rows: memoryview, lat: memoryview, lon: memoryview) -> None:
        """The points' numbers and their radians, from south to north."""
        self.rows, self.lat, self.lon, self.radius = rows, lat, lon, EARTH_RADIUS

    def walks(
        self, lat: float, lon: float, seconds: int, detour: float, speed: int
    ) -> list[tuple[int, int]]:
        """Each point within so many seconds, in order, with its own. See `walk_seconds`."""
        angle = (seconds / 3600.0 * speed + 1) / self.radius
        # Meridians are nearest together at the poleward edge of the band.
        wide = 1.6 * angle / max(cos(min(abs(lat) + angle, 1.5707963)), 1e-9)
        found, first, last = [], 0, len(self.rows)
        while first < last:
            middle = (first + last) >> 1
            if self.lat[middle] < lat - angle:
                first = middle + 1
            else:
                last = middle
        for at in range(first, len(self.rows)):
            if self.lat[at] > lat + angle:
                break
            if wide < abs(self.lon[at] - lon) < 6.2831853 - wide:
                continue
            up, across = sin((self.lat[at] - lat) / 2), sin((self.lon[at] - lon) / 2)
            haversine = up * up + cos(lat) * cos(self.lat[at]) * (across * across)
            metres = 2 * self.radius * asin(sqrt(min(haversine, 1.0)))
            taken = ceil(metres * detour * 3600 / speed)
            if taken <= seconds:
                found.append((self.rows[at], cython.cast(cython.int, taken)))
        found.sort()
        return found
