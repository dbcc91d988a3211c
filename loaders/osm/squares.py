"""Squares, which are mapped by their edges but walked straight across."""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from planner.loaders.osm.access import kind_of, passage
from planner.loaders.osm.elements import Elements
from planner.loaders.osm.extract import Tags
from planner.loaders.osm.scenery import lines_of
from planner.model.columns import Array, take

#: From each way into a square, lines lead to so many of the nearest that are in sight.
_MOST = 12
#: A line may graze an edge by so many units of a coordinate, about 20 cm.
_GRAZE = 20


def is_square(tags: Tags) -> bool:
    area = tags.get("area") == "yes" or tags.get("type") == "multipolygon"
    return area and kind_of(tags) in ("pedestrian", "footway")


def crossings(elements: Elements, streets: Array) -> Iterator[tuple[Tags, Sequence[int]]]:
    """A square's tags, and two nodes at which other `streets` meet it."""
    uses = np.bincount(take(elements.ways, streets).items + 1, minlength=len(elements.lat) + 1)[1:]
    closed = ((elements.way_tags[way], [way]) for way in streets.tolist())
    for tags, ways in [*(a for a in closed if "area" in a[0]), *elements.areas]:
        if not is_square(tags) or passage(tags, "highway") is None:
            continue
        if min(ways) < 0 or (nodes := take(elements.ways, np.array(ways)).items).min() < 0:
            continue
        nodes, own = np.unique(nodes, return_counts=True)
        doors = nodes[uses[nodes] > own]
        area = shapely.build_area(shapely.multilinestrings(lines_of(elements, ways))).buffer(_GRAZE)
        shapely.prepare(area)
        points = np.column_stack([elements.lon[doors], elements.lat[doors]]).astype(np.float64)
        pairs: set[tuple[int, int]] = set()
        for at, point in enumerate(points):
            near = np.hypot(*(points - point).T).argsort()[1 : 4 * _MOST]
            lines = shapely.linestrings(np.stack(np.broadcast_arrays(point, points[near]), axis=1))
            seen = near[shapely.covers(area, lines)][:_MOST].tolist()
            pairs.update((min(at, other), max(at, other)) for other in seen)
        yield from ((tags, doors[[*pair]].tolist()) for pair in sorted(pairs))
