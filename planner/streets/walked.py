"""The bits of street that a walker can reach."""

from typing import NamedTuple

import numpy as np

from planner.model.columns import Array, Ints, ranges
from planner.model.streets import DEGREE, INACCESSIBLE
from planner.search.tables.anchors import ALONG, OFF, STRETCH
from planner.streets.ground import Ground, inside, joined


class Walked(NamedTuple):
    #: A row for each straight bit: the latitude and longitude of one end, then of the other.
    pieces: Array
    #: The positions of the starts that lie outside the extract.
    outside: Array


def walk_out(ground: Ground, anchors: Ints, limits: Array, wheelchair: bool) -> Walked:
    """From each anchor, for its limit in centimetres."""
    rows, along = ground.rows, ground.along
    length = along[rows.lats.start[1:] - 1]
    # What is left of the walk at each junction. The last cell is for stretches that have none.
    left = np.zeros(max(rows.first.max(), rows.last.max()) + 2, np.int64)
    starts = np.flatnonzero(joined(anchors) & (limits > anchors[:, OFF]))
    for at in starts.tolist():
        junctions, distances = ground.junctions(anchors[at : at + 1], int(limits[at]), wheelchair)
        left[junctions] = np.maximum(left[junctions], limits[at] - distances)
    ahead, back = left[rows.first], left[rows.last]
    near = np.flatnonzero((ahead + back > 0) & ~(wheelchair & (rows.wheelchair == INACCESSIBLE)))
    ahead, back, length = ahead[near], back[near], length[near]
    whole = ahead + back >= length
    own, spare = anchors[starts], limits[starts] - anchors[starts, OFF]
    return Walked(
        _pieces(
            ground,
            np.concatenate([near, near[~whole], own[:, STRETCH]]),
            np.concatenate([0 * near, (length - back)[~whole], own[:, ALONG] - spare]),
            np.concatenate([np.where(whole, length, ahead), length[~whole], own[:, ALONG] + spare]),
        ),
        np.flatnonzero(~inside(anchors)),
    )


def _pieces(ground: Ground, stretch: Array, begin: Array, end: Array) -> Array:
    """The segments of some stretches, cut to lie between two distances along each."""
    lats, along = ground.rows.lats, ground.along
    sizes = lats.sizes[stretch] - 1
    at = ranges(lats.start[stretch], sizes)
    begin, end = (np.clip(np.repeat(e, sizes), along[at], along[at + 1]) for e in (begin, end))
    at, begin, end = (each[begin < end] for each in (at, begin, end))
    columns = [
        (axis[at] + (axis[at + 1] - axis[at]) * ((cut - along[at]) / (along[at + 1] - along[at])))
        for cut in (begin, end)
        for axis in (lats.items, ground.rows.lons.items)
    ]
    return np.asarray(np.column_stack(columns) / DEGREE)
