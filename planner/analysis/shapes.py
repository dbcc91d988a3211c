"""Areas on a map, as Shapely shapes in degrees: around points, and along streets."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import shapely
from shapely.affinity import translate
from shapely.geometry.polygon import orient

from planner.model.columns import Array
from planner.model.geo import EARTH_RADIUS

_DEGREE = EARTH_RADIUS * np.pi / 180
#: In metres: the side of a raster's cell, how far from a street is reached with it, and the
#: widest block that the streets around it fill.
_CELL, _VERGE, _BLOCK = 15, 30, 180
_MOST_CELLS = 4_000_000
#: Of a degree: about 10 cm.
_PRECISION = 1e-6


def circles(centres: Array, radii: Array) -> list[Any]:
    """Around rows of latitude and longitude, less most of those that lie within another."""
    north = radii / _DEGREE
    east = north / np.cos(np.radians(centres[:, 0])).clip(0.01)
    angles = np.linspace(0, 2 * np.pi, 48, endpoint=False)
    lons = centres[:, 1:] + east[:, None] * np.cos(angles)
    lats = centres[:, :1] + north[:, None] * np.sin(angles)
    rings = shapely.polygons(np.stack([lons, lats], axis=-1))
    outer, inner = shapely.STRtree(shapely.points(centres[:, ::-1])).query(rings)
    apart = np.hypot(*((centres[inner] - centres[outer]) / np.c_[north, east][outer]).T)
    return list(np.delete(rings, inner[apart + radii[inner] / radii[outer] < 0.999]))


def around_streets(pieces: Array) -> Any:
    """Of rows of lat, lon, lat, lon. Buffering each would take seconds; a raster takes none."""
    if not len(pieces):
        return shapely.MultiPolygon()
    ends = pieces.reshape(-1, 2, 2)[..., ::-1].copy()
    ends[..., 0] = (ends[..., 0] - pieces[0, 1] + 180) % 360 + pieces[0, 1] - 180
    corner = ends.min(axis=(0, 1))
    scale = _DEGREE * np.array([np.cos(np.radians(ends[..., 1].mean())), 1])
    ends = (ends - corner) * scale
    cell = max(_CELL, np.sqrt((ends.max(axis=(0, 1)) + _BLOCK).prod() / _MOST_CELLS))
    grow, shrink = round(_BLOCK / 2 / cell), round((_BLOCK / 2 - _VERGE) / cell)
    margin = 2 * grow + 1
    steps = np.ceil(np.abs(ends[:, 1] - ends[:, 0]).max(axis=1) * 2 / cell).astype(int) + 1
    piece = np.repeat(np.arange(len(ends)), steps + 1)
    along = (np.arange(len(piece)) - (np.cumsum(steps + 1) - steps - 1)[piece]) / steps[piece]
    spots = ends[piece, 0] + (ends[piece, 1] - ends[piece, 0]) * along[:, None]
    x, y = (spots / cell).astype(int).T + margin
    raster = np.zeros((y.max() + margin + 1, x.max() + margin + 1), bool)
    raster[y, x] = True
    raster = ~_grown(~_grown(raster, grow), shrink)
    area = shapely.simplify(_outline(raster), 0.9)
    return shapely.transform(area, lambda cells: (cells - margin) * cell / scale + corner)


def _grown(raster: Array, radius: int) -> Array:
    """By a disc. Rolling is safe, as the margins are alike all round."""
    wide, grown, width = raster, np.zeros_like(raster), 0
    for rise in range(radius, -1, -1):
        while (width + 1) ** 2 + rise**2 <= radius**2 + radius:
            wide, width = wide | np.roll(wide, 1, 1) | np.roll(wide, -1, 1), width + 1
        grown |= np.roll(wide, rise, 0) | np.roll(wide, -rise, 0)
    return grown


def _outline(raster: Array) -> Any:
    """The cells that are set, from the edges between them and the others."""
    edges = []
    for turned, cells in enumerate((raster, raster.T)):
        steps = np.diff(cells.view(np.int8), axis=0)
        for sign in 1, -1:
            row, column = np.nonzero(np.diff(steps == sign, axis=1))
            edges.append((np.c_[column, row] + 1)[:, :: 1 - 2 * turned].reshape(-1, 2, 2))
    faces = shapely.get_parts(shapely.polygonize(shapely.linestrings(np.concatenate(edges))))
    x, y = shapely.get_coordinates(shapely.point_on_surface(faces)).astype(int).T
    return shapely.multipolygons(faces[raster[y, x]])


def on_the_globe(shapes: Sequence[Any], smaller: Any) -> Any:
    """All as one valid MultiPolygon that holds a smaller one, cut and wound as GeoJSON asks."""
    area = shapely.union_all(shapely.make_valid(shapes))
    west, south, east, north = area.bounds
    if max(-west, east) > 180 or max(-south, north) > 90:
        turns = (translate(area, by) for by in (-360, 0, 360))
        area = shapely.union_all([turn & shapely.box(-180, -90, 180, 90) for turn in turns])
    parts = shapely.get_parts(shapely.union(area, smaller, grid_size=_PRECISION))
    polygons = (part for part in parts if part.geom_type == "Polygon" and not part.is_empty)
    return shapely.MultiPolygon(list(map(orient, polygons)))


def square_km(area: Any) -> float:
    parts = (p.area * np.cos(np.radians(p.centroid.y)) for p in area.geoms)
    return round(float(sum(parts)) * _DEGREE**2 / 1e6, 3)
