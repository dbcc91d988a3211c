"""The walks of a coordinate: along the streets where there are any, and else straight."""

from math import radians
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from planner.errors import UnknownPlaceError
from planner.model.columns import Array, Ints
from planner.model.geo import DETOUR, METRES_A_DEGREE, metres, usual_pace, walk_seconds
from planner.model.network import Network
from planner.model.once import Memo, once

if TYPE_CHECKING:
    from planner.streets.ground import Ground
    from planner.streets.targets import Targets

Point = tuple[float, float]
Times = list[tuple[int, int]]


class Stride(NamedTuple):
    """How far and how someone walks."""

    seconds: int
    wheelchair: bool = False
    #: Metres an hour along the way. None: the network's.
    pace: int | None = None


class Scatter:
    """Points to walk to. They go by their rows, and NaN is out of reach."""

    def __init__(self, points: Array, walk_speed: int, streets: "Targets | None") -> None:
        from planner.streets.straight import as_the_crow_flies

        self._speed, self._pace, self.streets = walk_speed, usual_pace(walk_speed), streets
        self._all = as_the_crow_flies(points)
        self._outside = as_the_crow_flies(points, ~streets.inside) if streets else self._all

    def walks(self, point: Point, stride: Stride) -> Times:
        """Each row within reach, in order, with its seconds."""
        seconds, _, pace = stride
        found = self.streets.times(point, seconds, pace or self._pace) if self.streets else None
        straight = self._straight(point, stride, found is not None)
        return sorted(found + straight) if found and straight else found or straight

    def table(self, points: Array, stride: Stride, out: Ints) -> None:
        """As `walks` for each of many points, into its row of `out`. NaN walks nowhere."""
        inside = np.zeros(len(points), bool)
        if self.streets:
            inside = self.streets.table(points, stride.seconds, stride.pace or self._pace, out)
        for row, (lat, lon) in enumerate(points.tolist()):
            if lat == lat and (found := self._straight((lat, lon), stride, inside[row])):
                out[row].put(*zip(*found, strict=True))

    def _straight(self, point: Point, stride: Stride, inside: bool) -> Times:
        crow = self._outside if inside else self._all
        detour, speed = (DETOUR, stride.pace) if stride.pace else (1, self._speed)
        return crow.walks(radians(point[0]), radians(point[1]), stride.seconds, detour, speed)


class StopPoints:
    """Answers are positions in `Network.stops`."""

    def __init__(self, network: Network) -> None:
        self._network = network
        self.has_streets = len(network.streets.stretches) > 0
        #: The stops that a walk from a coordinate can end at, by whether it is in a wheelchair.
        self.outdoors = Memo(self._outdoors, 2)

    @once
    def points(self) -> Array:
        """A latitude and a longitude for each stop, or NaN."""
        return np.array([(s.lat, s.lon) for s in self._network.stops], np.float64).reshape(-1, 2)

    @once
    def _placed(self) -> Array:
        return np.flatnonzero(~np.isnan(self.points).any(axis=1))

    @once
    def ground(self) -> "Ground":
        from planner.streets.ground import Ground

        return Ground(self._network.streets)

    def scatter(self, points: Array, wheelchair: bool) -> Scatter:
        streets = None
        if self.has_streets:
            from planner.streets.targets import Targets

            streets = Targets(self.ground, points, wheelchair)
        return Scatter(points, self._network.settings.walk_speed, streets)

    def _outdoors(self, wheelchair: bool) -> Scatter:
        indoors = np.array([stop.indoors for stop in self._network.stops], bool)
        return self.scatter(np.where(indoors[:, None], np.nan, self.points), wheelchair)

    def nearest(self, point: Point) -> int:
        return int(self._placed[self._distances(point).argmin()])

    def by_distance(self, point: Point) -> list[int]:
        return list(self._placed[self._distances(point).argsort(kind="stable")].tolist())

    def walks(self, point: Point, stride: Stride) -> tuple[tuple[int, int], ...]:
        """Each stop that a walk reaches, with its seconds."""
        self._check(point)
        return tuple(self.outdoors(stride.wheelchair and self.has_streets).walks(point, stride))

    def between(self, a: Point, b: Point, stride: Stride) -> int | None:
        """The seconds of a walk from one coordinate to another."""
        speed = self._network.settings.walk_speed
        pace = stride.pace or usual_pace(speed)
        if abs(a[0] - b[0]) * METRES_A_DEGREE > stride.seconds * pace / 3600 + 1:
            return None
        if self.has_streets:
            start, end = (self.ground.join_one(point, stride.wheelchair) for point in (a, b))
            if start is not None and end is not None:
                walk = self.ground.trace(start, end, stride.seconds, pace, stride.wheelchair)
                return None if walk is None else walk.seconds
        detour, speed = (DETOUR, pace) if stride.pace else (1, speed)
        seconds = walk_seconds(metres(*a, *b) * detour, speed)
        return seconds if seconds <= stride.seconds else None

    def _distances(self, point: Point) -> Array:
        self._check(point)
        return np.asarray(metres(*point, *self.points[self._placed].T))

    def _check(self, point: Point) -> None:
        lat, lon = point
        if abs(lat) > 90 or abs(lon) > 180:
            raise UnknownPlaceError(
                f"{lat},{lon} is no place on Earth: give the latitude (-90 to 90) first,"
                " then the longitude (-180 to 180)."
            )
        if not len(self._placed):
            raise UnknownPlaceError("This network has no coordinates, so give a stop's id or name.")
