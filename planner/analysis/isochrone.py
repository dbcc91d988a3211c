"""The areas that can be reached from a place within some minutes."""

from collections.abc import Iterable
from typing import Any

import numpy as np
import shapely
from msgspec import Struct
from msgspec.structs import replace

from planner.analysis.job import MatrixJob
from planner.analysis.shapes import around_streets, circles, on_the_globe, square_km
from planner.errors import InputError
from planner.lookup.places import Place
from planner.model.columns import Array
from planner.model.geo import DETOUR, metres, usual_pace
from planner.query.keywords import Options
from planner.query.options import make_query, seconds
from planner.query.prepared import PreparedNetwork
from planner.search.kernels.codes import DAY, FAR
from planner.search.windows import find_exits

_MOST_LIMITS = 12
#: The metres around a place that count as reached with it, so that no area is a mere point.
_DOT = 20


class Isochrones(Struct, eq=False):
    origin: str
    #: By minutes, the longest first: a Shapely MultiPolygon in degrees that holds those after it.
    areas: dict[float, Any]
    notes: tuple[str, ...] = ()

    def to_dict(self) -> dict[str, Any]:
        """A GeoJSON FeatureCollection."""
        features = [
            {
                "type": "Feature",
                "geometry": {"type": "MultiPolygon", "coordinates": _rings(area)},
                "properties": {"minutes": minutes, "km2": square_km(area)},
            }
            for minutes, area in self.areas.items()
        ]
        about = {"origin": self.origin, "notes": list(self.notes)}
        return {"type": "FeatureCollection", **about, "features": features}

    @property
    def __geo_interface__(self) -> dict[str, Any]:
        return self.to_dict()

    def to_pandas(self) -> Any:
        import pandas  # type: ignore[import-untyped]

        rows = [(minutes, square_km(area), area) for minutes, area in self.areas.items()]
        return pandas.DataFrame(rows, columns=["minutes", "km2", "geometry"])

    def __repr__(self) -> str:
        return f"<Isochrones of {self.origin} at {', '.join(map(str, self.areas))} min>"


def isochrones(router: PreparedNetwork, origin: str, minutes: Any, options: Options) -> Isochrones:
    limits, stops = _limits(minutes), router.network.stops
    points = np.array([(stop.lat, stop.lon) for stop in stops], float).reshape(-1, 2)
    if np.isnan(points).any(axis=1).all():
        raise InputError("This network has no coordinates, so it has no areas to draw.")
    query = make_query(router.network, router.places, options)
    place = router.find(origin, query, "origin")
    longest = min(max(limits), query.max_time)
    # A destination that takes up the whole last walk is reached only by alighting at its stop.
    ends = [Place(stop.id, ((at, query.max_walk),)) for at, stop in enumerate(stops)]
    sides = ([place], ends)[:: -1 if query.arrive else 1]
    asked = replace(query, max_time=longest + query.max_walk)
    if query.currency is None:
        asked = replace(asked, currency=router.task(query, [place], False).currency)
    job = MatrixJob(router, asked, sides[0], sides[1], "time", priced=False)
    found = job.times(0, 1)[0, 0]
    starts = [(at, found[at] - query.max_walk, 0) for at in np.flatnonzero(found < FAR).tolist()]
    if not query.via:
        starts += [(at, walk, walk) for at, walk in router.open_stops(query, place) if walk]
    pace = (query.walk_speed or usual_pace(router.network.settings.walk_speed)) / 3600 / DETOUR
    walks = _on_foot(job, np.array(starts, np.int64).reshape(-1, 3), points, pace)
    drawn = walks[~np.isnan(points[walks[:, 0]]).any(axis=1)]
    indoors = np.array([stop.indoors for stop in stops])[drawn[:, 0]]
    drawn[indoors, 2] = query.max_walk
    spots, where, (times, spent) = points[drawn[:, 0]], drawn[:, 0].tolist(), drawn[:, 1:].T
    if place.point is not None and not query.via:
        spots, where = np.vstack([spots, place.point]), [*where, place.point]
        times, spent = np.append(times, 0), np.append(spent, 0)
    areas, area = {}, shapely.MultiPolygon()
    for limit, label in sorted(limits.items()):
        limit = min(limit, longest)
        reached = np.flatnonzero(times <= limit)
        left = np.minimum(limit - times, query.max_walk - spent)
        radii, shapes = pace * left[reached], []
        walked = router.walked(query, [(where[at], limit - left[at]) for at in reached], limit)
        if walked is not None:
            shapes.append(around_streets(walked.pieces))
            radii[np.setdiff1d(np.arange(len(radii)), walked.outside)] = 0
        shapes += circles(spots[reached], radii.clip(_DOT))
        areas[label] = area = on_the_globe(shapes, area)
    notes = job.notes
    if unplaced := len(set(walks[:, 0].tolist()) - set(drawn[:, 0].tolist())):
        notes.append(
            f"Of the stops in reach, those with no coordinates are left out: {unplaced:,}."
        )
    if not place.stops:
        notes.append(f"No stop is within walking distance of {place.label}.")
    return Isochrones(place.label, dict(reversed(areas.items())), tuple(notes))


def _limits(minutes: Any) -> dict[int, float]:
    """By their seconds."""
    asked = minutes if isinstance(minutes, Iterable) and not isinstance(minutes, str) else [minutes]
    limits = {seconds(each, "number of minutes", "minutes"): float(each) for each in asked}
    if not 1 <= len(limits) <= _MOST_LIMITS or not 0 < min(limits) <= max(limits) <= DAY:
        message = (
            f"Give 1 to {_MOST_LIMITS} numbers of minutes, each over 0 and at most {DAY // 60}."
        )
        raise InputError(message, parameter="minutes")
    return {limit: int(each) if each.is_integer() else each for limit, each in limits.items()}


def _on_foot(job: MatrixJob, starts: Array, points: Array, pace: float) -> Array:
    """Rows of (stop, time, seconds walked): the starts, and where links lead that no street does.

    Those are the ways out of a station, and stated walks that beat the straight line.
    """
    task = replace(job.task, backward=not job.task.backward)
    first, start, walk = map(
        np.asarray, find_exits(task, [[(s, 0)] for s in starts[:, 0].tolist()])
    )
    to, (source, time, spent) = np.repeat(np.arange(len(points)), np.diff(first)), starts[start].T
    indoors = np.array([stop.indoors for stop in job.router.network.stops])
    slow = walk * pace >= 0.9 * metres(*points[source].T, *points[to].T)
    kept = ((to == source) | indoors[source] | ~slow) & (spent + walk <= task.max_walk)
    found = np.unique(np.array([to, time + walk, spent + walk]).T[kept], axis=0)
    # At one stop, a later start is of use only if it has more of the walk left.
    key = found[:, 2] - found[:, 0] * (DAY + 1)
    return np.compress(key < np.minimum.accumulate(np.append(FAR, key))[:-1], found, axis=0)


def _rings(area: Any) -> list[Any]:
    return [
        [shapely.get_coordinates(ring).tolist() for ring in shapely.get_rings(polygon)]
        for polygon in area.geoms
    ]
