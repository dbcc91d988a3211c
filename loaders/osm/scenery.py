"""Water, parks and railways, for the map."""

from collections.abc import Iterator, Sequence
from itertools import count

import numpy as np
import shapely

from planner.loaders.osm.elements import Elements
from planner.loaders.osm.extract import Tags, name_of
from planner.model.columns import Array, Lists, Rows, Texts, ints, offsets
from planner.model.streets import Scenery

_DRAWN: dict[str, dict[str, tuple[str, ...]]] = {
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
_ANY_KEY = frozenset(_KEYS)
_AREAS = ("water", "park")
#: Points that bend a line by less than about a metre are left out.
_TOLERANCE = 100


def _kind(tags: Tags) -> str | None:
    if _ANY_KEY.isdisjoint(tags):
        return None
    if tags.get("tunnel", "no") != "no" or "service" in tags:  # underground, or a siding
        return None
    return next(filter(None, (_KIND.get((key, tags[key])) for key in _KEYS if key in tags)), None)


def draw_scenery(elements: Elements) -> Rows[Scenery]:
    found = [
        (kind, name_of(tags), outline)
        for tags, ways in [*zip(elements.way_tags, zip(count()), strict=False), *elements.areas]
        if (mapped := _kind(tags))
        for kind, outline in _shapes(mapped, elements, ways)
    ]
    kinds, names, outlines = zip(*found, strict=True) if found else ((), (), ())
    # All are simplified in one call, which is far quicker than one for each.
    parts = [part for outline in outlines for part in outline]
    whole = np.concatenate([np.zeros((0, 2)), *parts])
    part = np.repeat(np.arange(len(parts)), [*map(len, parts)])
    lines = shapely.linestrings(whole, indices=part) if parts else []
    points, part = shapely.get_coordinates(shapely.simplify(lines, _TOLERANCE), return_index=True)
    sizes, counts = np.bincount(part), ints([*map(len, outlines)])
    first, area = offsets(counts), np.array([kind in _AREAS for kind in kinds], bool)
    start, (lons, lats) = offsets(sizes)[first], ints(np.rint(points).T)
    return Rows(
        Scenery,
        kind=Texts.of(kinds),
        lats=Lists(start, lats),
        lons=Lists(start, lons),
        rings=Lists(offsets(counts * area), ints(sizes[np.repeat(area, counts)])),
        name=Texts.of(names),
    )


def lines_of(elements: Elements, ways: Sequence[int]) -> list[shapely.LineString]:
    return [*map(shapely.linestrings, _pieces(elements, ways))]


def _pieces(elements: Elements, ways: Sequence[int]) -> Iterator[Array]:
    """The points of each way, in pieces where the extract lacks nodes."""
    for nodes in (elements.nodes(way) for way in ways if way >= 0):
        for piece in np.split(nodes, np.flatnonzero(nodes < 0)) if nodes.min() < 0 else [nodes]:
            if len(piece := piece[piece >= 0]) > 1:
                yield np.array([elements.lon[piece], elements.lat[piece]]).T


def _shapes(
    kind: str, elements: Elements, ways: Sequence[int]
) -> Iterator[tuple[str, list[Array]]]:
    """Each with its kind, and its line or its rings."""
    pieces = [*_pieces(elements, ways)]
    if kind not in _AREAS:
        yield from ((kind, [piece]) for piece in pieces)
        return
    if len(pieces) == 1 and (pieces[0][0] == pieces[0][-1]).all():  # nearly all
        yield from [(kind, pieces)] * (len(pieces[0]) > 3)
        return
    lines = [*map(shapely.linestrings, pieces)]
    if len(lines) > 1:
        lines = [*shapely.get_parts(shapely.line_merge(shapely.multilinestrings(lines)))]
    rings = []
    for line in lines:
        # Where the extract cuts a ring, a straight line closes it, unless that would be a guess.
        points = shapely.get_coordinates(line)
        if len(points) > 2 and np.hypot(*points[0] - points[-1]) <= line.length / 2:
            rings.append(shapely.polygons(shapely.linearrings(points)))
        elif kind == "water":
            yield "river", [points]
    if len(rings) > 1:  # a ring within another is a hole
        rings = [*shapely.get_parts(shapely.make_valid(shapely.multipolygons(rings)))]
        rings = [*shapely.get_parts(rings)]
    for area in rings:
        if isinstance(area, shapely.Polygon) and area.area:
            yield kind, [*map(shapely.get_coordinates, shapely.get_rings(area))]
