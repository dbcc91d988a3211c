"""The sea, which OpenStreetMap gives only as lines of coast with the water on their right."""

from itertools import pairwise

import numpy as np
import shapely

from planner.model.columns import Array

#: How far from the coast its two sides are probed, in degrees.
_STEP = 1e-8


def sea(coasts: Array, bounds: tuple[float, float, float, float]) -> Array:
    """The water in a box of land, and beyond those of its sides that are open sea."""
    frame = shapely.box(*bounds)
    water = shapely.multipolygons(_within(coasts, frame))
    west, south, east, north = bounds
    corners = [(west, north), (west, south), (east, south), (east, north), (west, north)]
    sides = shapely.linestrings(list(pairwise(corners)))
    wet = shapely.length(shapely.intersection(sides, water.buffer(_STEP))) / shapely.length(sides)
    reach = max(east - west, north - south) / 3
    return _within(coasts, shapely.box(*(bounds + (wet > 0.8) * np.array([-1, -1, 1, 1]) * reach)))


def _within(coasts: Array, frame: shapely.Polygon) -> Array:
    """The parts of a frame that are water. A coast that stops short goes on to the nearest edge."""
    lines = shapely.get_parts(shapely.line_merge(shapely.multilinestrings(coasts), directed=True))
    loose = lines[~shapely.is_closed(lines)]
    ends = np.concatenate([shapely.get_point(loose, 0), shapely.get_point(loose, -1)])
    onward = _onward(ends[shapely.contains(frame, ends)], frame)
    noded = shapely.union_all([frame.exterior, *lines, *onward])
    faces = shapely.get_parts(shapely.polygonize(shapely.get_parts(noded)))
    faces = faces[shapely.contains(frame, shapely.point_on_surface(faces))]

    points, owner = shapely.get_coordinates(lines, return_index=True)
    joined = (owner[1:] == owner[:-1]) & np.diff(points, axis=0).any(axis=1)
    middles, steps = (points[1:] + points[:-1])[joined] / 2, np.diff(points, axis=0)[joined]
    lengths = np.hypot(*steps.T)
    right = _STEP * steps[:, ::-1] * [1, -1] / lengths[:, None]

    def shore(probes: Array) -> Array:
        face, probe = shapely.STRtree(shapely.points(probes)).query(faces, "contains")
        return np.bincount(face, lengths[probe], len(faces))

    # Where a broken coast leaves a face in doubt, it is better dry than a town under water.
    wet: Array = faces[shore(middles + right) > 4 * shore(middles - right)]
    return wet


def _onward(ends: Array, frame: shapely.Polygon) -> list[shapely.LineString]:
    """From each end to a little beyond the edge, so that the two surely cross."""
    beyond = frame.buffer(1e-5, join_style="mitre").exterior
    return list(shapely.shortest_line(ends, beyond))
