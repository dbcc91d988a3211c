"""Streets that lead nowhere: a courtyard behind a locked gate, or a platform with no path to it."""

import numpy as np

from planner.model.columns import Array, Rows, ints, take
from planner.model.streets import INACCESSIBLE, Street, Streets
from planner.search.tables.anchors import STRETCH
from planner.streets.ground import FRINGE, Ground, joined
from planner.streets.paving import distances_along

#: A connected part is no fragment if it has so many centimetres, or a third of the largest part's.
_LARGE = 500_000
#: Nor if it has so many, and a stop that no larger part is near.
_ISLAND = 30_000


def without_fragments(streets: Rows[Street], stops: Array) -> Rows[Street]:
    """Fragments are only drawn, pockets are marked, and junctions are numbered with no gaps."""
    length = distances_along(streets)[streets.lats.start[1:] - 1]
    length[streets.kind.positions({"platform": 0}) == 0] = 1
    streets = _walking(streets, streets.first >= 0)
    part, size = _parts(streets, streets.first >= 0, length)
    kept = _large(size)
    islands = np.flatnonzero(~kept & (size >= _ISLAND))
    if len(islands):
        main, small = (
            Ground(Streets(take(streets, rows))) for rows in (kept.nonzero()[0], islands)
        )
        anchors = small.join(stops[~joined(main.join(stops, reach=FRINGE))], reach=FRINGE // 3)
        kept |= np.isin(part, part[islands[anchors[joined(anchors), STRETCH]]])
    rolled = kept & (streets.wheelchair != INACCESSIBLE)
    pocket = rolled & ~_large(_parts(streets, rolled, length)[1])
    return _walking(streets, kept).replace(pocket=pocket)


def _large(size: Array) -> Array:
    large: Array = size >= max(min(_LARGE, size.max() / 3), 1)
    return large


def _walking(streets: Rows[Street], kept: Array) -> Rows[Street]:
    ends = np.full((2, len(streets)), -1, np.int32)
    numbers = np.unique([streets.first[kept], streets.last[kept]], return_inverse=True)[1]
    ends[:, kept] = numbers.reshape(2, -1)
    return streets.replace(first=ends[0], last=ends[1])


def _parts(streets: Rows[Street], among: Array, length: Array) -> tuple[Array, Array]:
    """For each stretch, its connected part and the length of that. The others have -1 and 0."""
    root = ints(np.arange(max(streets.first.max(), streets.last.max()) + 1))
    a, b = streets.first[among], streets.last[among]
    while (apart := root[a] != root[b]).any():
        a, b = root[a[apart]], root[b[apart]]
        np.minimum.at(root, np.maximum(a, b), np.minimum(a, b))
        while (root[root] != root).any():
            root = root[root]
    part = np.where(among, root[streets.first], -1)
    return part, np.bincount(part + 1, length * among)[part + 1]
