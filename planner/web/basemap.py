"""What the map draws beneath a journey, cut to a view and thinned to its scale.

Geometry is in degrees, longitude first. A scale is the metres that one pixel covers.
"""

import math
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

import msgspec
import numpy as np
import shapely

from planner.lookup.places import Places
from planner.model.columns import Array, Rows, offsets, take
from planner.model.geo import METRES_A_DEGREE
from planner.model.streets import ACROSS, DEGREE, Scenery, Spot, Street
from planner.web.outline import drawn_hops
from planner.web.sea import sea

#: An answer takes no more points than these; the finest things give way.
MOST_POINTS = 250_000
#: For each kind of street: the coarsest scale that shows it, and OpenStreetMap's classes.
_STREETS = {
    "motorway": (600, "motorway trunk"),
    "primary": (200, "primary"),
    "secondary": (100, "secondary"),
    "tertiary": (60, "tertiary motorway_link trunk_link primary_link secondary_link tertiary_link"),
    "street": (36, "residential unclassified living_street road pedestrian busway"),
    "service": (6, "service"),
    "steps": (4, "steps"),
    "path": (5, "and all others"),
}
#: The coarsest scale that names each kind of district.
_DISTRICTS = {"city": 2000, "town": 300, "borough": 100, "village": 60, "suburb": 45}
_DISTRICTS |= {"quarter": 15, "neighbourhood": 10, "hamlet": 10}
#: The network's own: where they follow a shape, and where they are drawn from stop to stop.
_LINES = ("line", "hop")
#: Along a line shorter than so many pixels there is no room for a name.
_NAME_PIXELS = 40


class _Layer(NamedTuple):
    kind: str
    shapes: Array
    #: One for all shapes, or one for each.
    coarsest: Any
    names: Any = ""


class Basemap:
    def __init__(self, places: Places) -> None:
        streets = places.network.streets
        stretches = Rows.of(Street, streets.stretches)
        layers = [
            *_scenery(Rows.of(Scenery, streets.scenery), stretches, streets.boxes),
            *_streets(stretches),
            *_lines(places),
            *_districts(Rows.of(Spot, streets.spots)),
        ]
        self._kinds = [layer.kind for layer in layers]
        self._layer = np.repeat(np.arange(len(layers)), [len(layer.shapes) for layer in layers])
        self._shapes = np.concatenate([layer.shapes for layer in layers])
        self._coarsest = np.concatenate([np.full(len(x.shapes), x.coarsest) for x in layers])
        self._names = np.concatenate([np.full(len(x.shapes), x.names, object) for x in layers])
        self._tree = shapely.STRtree(self._shapes)

    def view(self, box: tuple[float, float, float, float], pixels: int) -> dict[str, Any]:
        """As GeoJSON, for a box (west, south, east, north) that is so many pixels wide."""
        west, south, east, north = box
        pixel = (east - west) / pixels * math.cos(math.radians((south + north) / 2))
        pixel = max(pixel, 1e-7)
        rows = self._tree.query(shapely.box(*box))
        rows = rows[self._coarsest[rows] >= pixel * METRES_A_DEGREE]
        shapes = shapely.clip_by_rect(self._shapes[rows], *box)
        shapes = shapely.simplify(shapes, pixel / 2, preserve_topology=False)
        shapes, source = shapely.get_parts(shapes, return_index=True)
        rows, points = rows[source], shapely.get_num_coordinates(shapes)
        order = np.argsort(-self._coarsest[rows], kind="stable")
        kept = order[(np.cumsum(points[order]) <= MOST_POINTS) & (points[order] > 0)]
        digits = min(7, math.ceil(-math.log10(pixel / 2)))
        rows, shapes = rows[kept], shapely.transform(shapes[kept], lambda xy: xy.round(digits))

        roomy = shapely.length(shapes) >= _NAME_PIXELS * pixel
        groups: dict[tuple[int, str], list[shapely.Geometry]] = {}
        for row, shape, named in zip(rows.tolist(), shapes, roomy.tolist(), strict=True):
            layer = self._layer.item(row)
            named |= self._kinds[layer] in _LINES or self._kinds[layer] in _DISTRICTS
            groups.setdefault((layer, self._names[row] if named else ""), []).append(shape)
        features = [
            _feature(self._kinds[layer], name, groups[layer, name])
            for layer, name in sorted(groups)
        ]
        return {"type": "FeatureCollection", "features": features}


def _feature(kind: str, name: str, shapes: list[shapely.Geometry]) -> dict[str, Any]:
    collect = shapely.multipoints, shapely.multilinestrings, shapely.multipolygons
    geometry = shapely.to_geojson(collect[shapely.get_dimensions(shapes[0])](shapes))
    properties = {"kind": kind} | ({"line" if kind in _LINES else "name": name} if name else {})
    return {"type": "Feature", "geometry": msgspec.Raw(geometry), "properties": properties}


def _points(rows: Rows[Any]) -> Array:
    return np.asarray(np.column_stack([rows.lons.items, rows.lats.items]) / DEGREE)


def _strings(rows: Rows[Any], chosen: Array) -> tuple[Array, Array]:
    """Some rows as lines, and their names."""
    rows = take(rows, np.flatnonzero(chosen & (rows.lats.sizes > 1)))
    names = rows.name.words.objects[rows.name.codes]
    return np.asarray(shapely.linestrings(_points(rows), indices=rows.lats.owners), object), names


def _merged(lines: Array, names: Array) -> tuple[Array, Array]:
    """Join the lines of one name end to end, so that there is room to write it."""
    if not len(lines):
        return lines, names
    distinct, group = np.unique(names, return_inverse=True)
    order = np.argsort(group, kind="stable")
    joined = shapely.line_merge(shapely.multilinestrings(lines[order], indices=group[order]))
    parts, owner = shapely.get_parts(joined, return_index=True)
    return parts, distinct[owner]


def _streets(stretches: Rows[Street]) -> Iterator[_Layer]:
    ranks = {name: at for at, (_, names) in enumerate(_STREETS.values()) for name in names.split()}
    rank = stretches.kind.positions(ranks | {ACROSS: len(_STREETS)})
    rank[rank < 0] = len(_STREETS) - 1
    for at, (kind, (coarsest, _)) in reversed(list(enumerate(_STREETS.items()))):
        lines, names = _merged(*_strings(stretches, rank == at))
        yield _Layer(kind, lines, coarsest, names)


def _scenery(
    scenery: Rows[Scenery], stretches: Rows[Street], boxes: Sequence[Sequence[int]]
) -> Iterator[_Layer]:
    def of(kind: str) -> Array:
        return np.asarray(scenery.kind.positions({kind: 0}) == 0)

    coasts, _ = _strings(scenery, of("coast"))
    if len(stretches):
        land = _land(stretches, boxes)
        yield _Layer("land", shapely.get_parts(land), math.inf)
        if len(coasts):
            yield _Layer("water", sea(coasts, land.bounds), math.inf)
    for kind in ("park", "water"):
        rows = take(scenery, np.flatnonzero(of(kind)))
        areas = np.array([_area(row) for row in rows], object)
        across = np.sqrt(shapely.area(areas)) * METRES_A_DEGREE
        yield _Layer(kind, areas, across / 3, [row.name for row in rows])
    yield _Layer("coast", coasts, math.inf)
    for kind in ("river", "rail"):
        lines, names = _merged(*_strings(scenery, of(kind)))
        long = shapely.length(lines) * METRES_A_DEGREE
        yield _Layer(kind, lines, np.maximum(long / 40, 10), names)


def _area(row: Scenery) -> shapely.Geometry:
    points = np.column_stack([row.lons, row.lats]) / DEGREE
    bounds = offsets(row.rings or [len(points)]).tolist()
    rings = [points[a:b] for a, b in pairwise(bounds) if b - a > 2]
    drawn = shapely.Polygon(rings[0], rings[1:]) if rings else shapely.Polygon()
    return shapely.make_valid(drawn, method="structure", keep_collapsed=False)


def _land(stretches: Rows[Street], boxes: Sequence[Sequence[int]]) -> shapely.Geometry:
    """About what the extract covers: the squares of a grid that have streets, and gaps between."""
    side = DEGREE // 200
    columns = stretches.lons.items // side, stretches.lats.items // side
    cells = np.unique(columns[0].astype(np.int64) << 20 | columns[1] + (1 << 19))
    x, y = cells >> 20, (cells & (1 << 20) - 1) - (1 << 19)
    squares = shapely.union_all(shapely.box(x - 2, y - 2, x + 3, y + 3))
    land = shapely.transform(squares.buffer(-2, join_style="mitre"), lambda xy: xy * side / DEGREE)
    if not boxes:
        return land
    # A way that crosses an extract's edge is kept whole, and sticks out.
    south, west, north, east = np.transpose(boxes) / DEGREE
    inside = land & shapely.union_all(shapely.box(west, south, east, north))
    return inside.buffer(0) or land


def _lines(places: Places) -> Iterator[_Layer]:
    """Each hop once, whichever way it runs, as part of one of the lines that make it."""
    network, bends = places.network, places.patterns.bends
    hop, line, a, b = drawn_hops(places)
    owner = places.patterns.hops.owners[hop]
    bent = bends.sizes[owner] > 0
    bend = bends.start[owner] + hop - places.patterns.hops.start[owner]
    by_bus = np.array([each.mode == "bus" for each in network.lines], bool)[line]
    order = np.lexsort([line, by_bus, ~bent])
    pair = np.minimum(a, b).astype(np.int64) << 32 | np.maximum(a, b)
    stops = [(stop.lon, stop.lat) for stop in network.stops]
    chosen, shapes = order[np.unique(pair[order], return_index=True)[1]], []
    for at in chosen.tolist():
        first, last = bends.items.start[bend[at] :][:2] if bent[at] else (0, 0)
        between = bends.items.items[first:last].reshape(-1, 2)[:, ::-1] / DEGREE
        shapes.append(shapely.linestrings([stops[a[at]], *between.tolist(), stops[b[at]]]))
    ids = np.array([each.id for each in network.lines], object)[line[chosen]]
    drawn, bent = np.array(shapes, object), bent[chosen]
    yield _Layer("hop", drawn[~bent], math.inf, ids[~bent])
    lines, names = _merged(drawn[bent], ids[bent])
    yield _Layer("line", lines, math.inf, names)


def _districts(spots: Rows[Spot]) -> Iterator[_Layer]:
    for kind, coarsest in _DISTRICTS.items():
        rows = take(spots, np.flatnonzero(spots.kind.positions({kind: 0}) == 0))
        points = shapely.points(rows.lon / DEGREE, rows.lat / DEGREE)
        yield _Layer(kind, points, coarsest, [row.name for row in rows])
