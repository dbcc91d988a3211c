"""The places that people name: landmarks, districts, streets and addresses."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from math import cos, dist, hypot, radians
from operator import itemgetter

import numpy as np

from planner.loaders.osm.access import kind_of
from planner.loaders.osm.elements import Elements
from planner.loaders.osm.extract import Tags, name_of
from planner.model.columns import Lists, Rows, Texts, ints, join, offsets, take
from planner.model.geo import METRES_A_DEGREE
from planner.model.streets import ADDRESS, DEGREE, STREET, Spot

#: The keys that say what a named thing is, the most telling first.
_KEYS = (
    *("place", "amenity", "tourism", "leisure", "shop", "historic", "office", "healthcare"),
    *("craft", "aeroway", "railway", "natural", "man_made", "landuse", "building", "club"),
)
#: Too wide or too long to be one place.
_NO_PLACE = {"country", "state", "region", "province", "county", "sea", "coastline", "runway"}
_STATIONS = ("station", "halt")
#: Namesakes within so many metres of one another are one place: a shop and its building, or
#: the pieces of a street.
_SAME = {STREET: 400, ADDRESS: 150, "": 150}
_AROUND = [(a, b) for a in (-1, 0, 1) for b in (-1, 0, 1)]

_Point = Sequence[int]


def find_spots(elements: Elements) -> Rows[Spot]:
    namesakes: defaultdict[tuple[str, str], list[tuple[str, list[_Point]]]] = defaultdict(list)
    for tags, points in _things(elements):
        for name, kind in _names(tags):
            namesakes[name, kind if kind in _SAME else ""].append((kind, points))
    spots = []
    for (name, sort), things in namesakes.items():
        for group in _groups(things, _SAME[sort]) if things[1:] else [[0]]:
            kind, points = things[group[0]]
            point = points[0]
            if sort == STREET and group[1:]:  # the piece in the middle
                middles = [things[at][1][0] for at in group]
                mean = [sum(axis) / len(group) for axis in zip(*middles, strict=True)]
                point = min(middles, key=partial(dist, mean))
            spots.append((name, kind, *point))
    spots.sort(key=itemgetter(0))
    names, kinds, lat, lon = zip(*spots, strict=True) if spots else ((),) * 4
    return Rows(Spot, name=Texts.of(names), kind=Texts.of(kinds), lat=ints(lat), lon=ints(lon))


def _things(elements: Elements) -> Iterator[tuple[Tags, list[_Point]]]:
    """Each with its middle, and a street then with its ends."""
    lat, lon = elements.lat, elements.lon
    for node, tags in elements.node_tags.items():
        yield tags, [(lat.item(node), lon.item(node))]
    members = (take(elements.ways, ints([w for w in ways if w >= 0])) for _, ways in elements.areas)
    shapes = join([*(Lists(ways.start[[0, -1]], ways.items) for ways in members), elements.ways])
    known = shapes.items >= 0
    sizes = np.bincount(shapes.owners[known], minlength=len(shapes))
    rows, start = np.flatnonzero(sizes), offsets(sizes[sizes > 0])
    points = np.column_stack([lat, lon])[shapes.items[known]].astype(np.int64)
    first, last = start[:-1], start[1:] - 1
    centres = (np.minimum.reduceat(points, first) + np.maximum.reduceat(points, first)) // 2
    middles = (points[(first + last) // 2] + points[(first + last + 1) // 2]) // 2
    every = [*(tags for tags, _ in elements.areas), *elements.way_tags]
    for at, (row, centre) in enumerate(zip(rows.tolist(), centres.tolist(), strict=True)):
        tags = every[row]
        if "highway" not in tags or "area" in tags or row < len(elements.areas):
            yield tags, [centre]
        elif "name" in tags:
            yield tags, [p.tolist() for p in (middles[at], points[first[at]], points[last[at]])]


def _names(tags: Tags) -> Iterator[tuple[str, str]]:
    number = name_of(tags, "addr:housenumber")
    if number and (street := name_of(tags, "addr:street") or name_of(tags, "addr:place")):
        for each in filter(None, number.replace(",", ";").split(";")):
            yield f"{each.strip()} {street}", ADDRESS
    if "name" not in tags and "addr:housename" not in tags:
        return
    if not (name := name_of(tags) or name_of(tags, "addr:housename")):
        return
    key = next((key for key in _KEYS if key in tags), None)
    if key == "railway" and tags[key] not in _STATIONS:
        key = None
    if key and tags[key] not in _NO_PLACE:
        kind = key if tags[key] == "yes" else name_of(tags, key).replace("_", " ")
        yield from (
            (each, kind) for each in dict.fromkeys([name, name_of(tags, "name:en") or name])
        )
    elif "highway" in tags and kind_of(tags) not in (None, "platform", "motorway", "crossing"):
        yield name, STREET


def _groups(things: list[tuple[str, list[_Point]]], reach: int) -> list[list[int]]:
    """The positions of the things that chains of near ones join."""
    side = reach / METRES_A_DEGREE * DEGREE
    narrowing = cos(radians(things[0][1][0][0] / DEGREE))
    leader = list(range(len(things)))

    def root(at: int) -> int:
        while leader[at] != at:
            leader[at] = leader[leader[at]]
            at = leader[at]
        return at

    cells: defaultdict[tuple[int, int], list[tuple[int, float, float]]] = defaultdict(list)
    for at, (_, points) in enumerate(things):
        for lat, lon in points:
            y, x = lat / side, lon * narrowing / side
            row, column = int(y // 1), int(x // 1)
            for a, b in _AROUND:
                for other, v, u in cells.get((row + a, column + b), ()):
                    if hypot(v - y, u - x) <= 1:
                        leader[root(other)] = root(at)
                        break
            cells[row, column].append((at, y, x))
    groups = defaultdict(list)
    for at in range(len(things)):
        groups[root(at)].append(at)
    return [*groups.values()]
