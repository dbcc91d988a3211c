"""Fewer edges with the same distances to some doors, for a search that needs no paths.

Most streets are dead ends with no door, or run on with no choice. Edges into the first are dropped
and those along the second leap ahead. Every junction keeps its way out, so a walk starts anywhere.
"""

import numpy as np

from planner.model.columns import Array, Rows, offsets
from planner.model.streets import INACCESSIBLE, Street
from planner.search.kernels.codes import FAR, NONE
from planner.search.tables.arrays import firsts, order_by, view

#: Each doubles the longest leap. More gain little.
_ROUNDS = 6


def shortcuts(
    streets: Rows[Street], length: Array, doors: Array, wheelchair: bool
) -> list[memoryview]:
    """Edges as `Pavement` has them, with NONE for the stretch of one that passes no door.

    `length` is by stretch, and `doors` holds those that have one.
    """
    ends = np.column_stack([streets.first, streets.last]).ravel()
    barred = np.repeat(wheelchair & (streets.wheelchair == INACCESSIBLE), 2)
    way, count = np.flatnonzero((ends >= 0) & ~barred), ends.max() + 1
    tail, head, span = ends[way], ends[way ^ 1], length[way >> 1].astype(np.int64)
    way[~np.isin(way >> 1, doors)] = NONE
    for _ in range(_ROUNDS):
        # Of parallel edges that pass no door, the shortest will do.
        order = order_by(tail, head)
        tail, head, span, way = tail[order], head[order], span[order], way[order]
        plain = np.flatnonzero((way == NONE) & (tail != head))
        first = firsts(tail[plain], head[plain])
        span[plain[first]] = np.minimum.reduceat(span[plain], first)
        kept = way != NONE
        kept[plain[first]] = True
        tail, head, span, way = tail[kept], head[kept], span[kept], way[kept]

        # The way on from each edge's head, if there is just one besides the way back.
        start = offsets(np.bincount(tail, minlength=count))
        choices, onward = np.diff(start)[head], start[head]
        backs = [
            (choices > k)
            & (head.take(onward + k, mode="clip") == tail)
            & (way.take(onward + k, mode="clip") == NONE)
            for k in (0, 1)
        ]
        choices, onward = choices - (backs[0] | backs[1]), onward + backs[0]
        leap = np.flatnonzero(choices == 1)
        leap = leap[way[onward[leap]] == NONE]
        head[leap], span[leap] = head[onward[leap]], span[leap] + span[onward[leap]]
        kept = (choices > 0) | (way != NONE)
        tail, head, span, way = tail[kept], head[kept], span[kept].clip(max=FAR // 2), way[kept]
    return [*map(view, (offsets(np.bincount(tail, minlength=count)), head, way, span))]
