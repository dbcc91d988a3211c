"""Water, parks and railways, for the map."""

from collections.abc import Iterator

import numpy as np
import shapely

from planner.loaders.osm.elements import Elements
from planner.loaders.osm.extract import Tags, name_of
from planner.model.columns import Array, Rows
from planner.model.streets import Scenery

_DRAWN = {
    "water": {
        "natural": ("water",),
        "waterway": ("riverbank", "dock"),
        "landuse": ("reservoir", "basin"),
    },
    "park": {
        "leisure": ("park", "garden", "common", "nature_reserve", "golf_course", "pitch"),
        "landuse": ("forest", "grass", "meadow", "recreation_ground", "village_green", "cemetery"),
        "natural": ("wood",),
    },
    "coast": {"natural": ("coastline",)},
    "river": {"waterway": ("river", "canal")},
    "rail": {"railway": ("rail", "light_rail", "subway", "narrow_gauge", "monorail")},
}
_KIND = {
    (key, value): kind
    for kind, keys in _DRAWN.items()
    for key, values in keys.items()
    for value in values
}
_KEYS = list(dict.fromkeys(key for key, _ in _KIND))
_AREAS = ("water", "park")
#: Points that bend a line by less than about a metre are left out.
_TOLERANCE = 100


def _kind(tags: Tags) -> str | None:
    if tags.keys().isdisjoint(_KEYS):
        return None
    if tags.get("tunnel", "no") != "no" or "service" in tags:  # underground, or a siding
        return None
    return next(filter(None, (_KIND.get((key, tags[key])) for key in _KEYS if key in tags)), None)


def draw_scenery(elements: Elements) -> Rows[Scenery]:
    shapes = [(tags, [way]) for way, tags in enumerate(elements.way_tags)] + elements.areas
    found = []
    for tags, ways in shapes:
        if kind := _kind(tags):
            found += _shapes(kind, lines_of(elements, ways), name_of(tags))
    return Rows.of(Scenery, found)


def lines_of(elements: Elements, ways: list[int]) -> list[shapely.LineString]:
    return [line for way in ways if way >= 0 for line in _lines(elements, way)]


def _lines(elements: Elements, way: int) -> Iterator[shapely.LineString]:
    """A way, in pieces where the extract lacks nodes."""
    nodes = elements.nodes(way)
    for piece in np.split(nodes, np.flatnonzero(nodes < 0)) if nodes.min() < 0 else [nodes]:
        if len(piece := piece[piece >= 0]) > 1:
            yield shapely.linestrings(elements.lon[piece], elements.lat[piece])


def _shapes(kind: str, lines: list[shapely.LineString], name: str) -> Iterator[Scenery]:
    if kind not in _AREAS:
        yield from (_scenery(kind, [_points(line)], name) for line in lines)
        return
    if len(lines) == 1 and lines[0].is_closed:  # nearly all, and this is several times quicker
        if len(points := _points(lines[0])) > 3:
            yield _scenery(kind, [points], name)
        return
    if len(lines) > 1:
        lines = [*shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))]
    rings = []
    for line in lines:
        # Where the extract cuts a ring, a straight line closes it, unless that would be a guess.
        points = shapely.get_coordinates(line)
        if len(points) > 2 and np.hypot(*points[0] - points[-1]) <= line.length / 2:
            rings.append(shapely.polygons(shapely.linearrings(points)))
        elif kind == "water":
            yield _scenery("river", [_points(line)], name)
    if len(rings) > 1:  # a ring within another is a hole
        rings = [*shapely.get_parts(shapely.make_valid(shapely.multipolygons(rings)))]
        rings = [*shapely.get_parts(rings)]
    for area in rings:
        if isinstance(area, shapely.Polygon) and area.area:
            yield _scenery(kind, [_points(ring) for ring in shapely.get_rings(area)], name)


def _points(line: shapely.LineString) -> Array:
    return np.rint(shapely.get_coordinates(shapely.simplify(line, _TOLERANCE))).astype(np.int64)


def _scenery(kind: str, parts: list[Array], name: str) -> Scenery:
    lons, lats = map(tuple, np.concatenate(parts).T.tolist())
    return Scenery(kind, lats, lons, tuple(map(len, parts)) if kind in _AREAS else (), name)
