"""The places that people name: landmarks, districts, streets and addresses."""

from collections import defaultdict
from collections.abc import Iterator
from math import cos, hypot, radians

import numpy as np

from planner.loaders.osm.access import kind_of
from planner.loaders.osm.elements import Elements
from planner.loaders.osm.extract import Tags
from planner.loaders.osm.stretches import name_of
from planner.model.columns import Array, Rows, take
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

_Point = tuple[int, int]


def find_spots(elements: Elements) -> Rows[Spot]:
    namesakes: defaultdict[tuple[str, str], list[tuple[str, list[_Point]]]] = defaultdict(list)
    for tags, points in _things(elements):
        for name, kind in _names(tags):
            namesakes[name, kind if kind in _SAME else ""].append((kind, points))
    spots = []
    for (name, sort), things in sorted(namesakes.items()):
        for group in _groups(things, _SAME[sort]):
            kind, (point, *_) = things[group[0]]
            if sort == STREET and group[1:]:  # the piece in the middle
                middles = np.array([things[at][1][0] for at in group])
                point = middles[np.hypot(*(middles - middles.mean(axis=0)).T).argmin()].tolist()
            spots.append(Spot(name, kind, *point))
    return Rows.of(Spot, spots)


def _things(elements: Elements) -> Iterator[tuple[Tags, list[_Point]]]:
    """Each with its middle, and a street then with its ends."""
    lat, lon = elements.lat, elements.lon

    def point(node: int) -> _Point:
        return lat.item(node), lon.item(node)

    def centre(nodes: Array) -> _Point:
        lats, lons = lat[nodes].tolist(), lon[nodes].tolist()
        return (min(lats) + max(lats)) // 2, (min(lons) + max(lons)) // 2

    for node, tags in elements.node_tags.items():
        yield tags, [point(node)]
    for tags, ways in elements.areas:
        nodes = take(elements.ways, np.array([way for way in ways if way >= 0])).items
        if len(nodes := nodes[nodes >= 0]):
            yield tags, [centre(nodes)]
    for way, tags in enumerate(elements.way_tags):
        if "name" in tags or "addr:housenumber" in tags or "addr:housename" in tags:
            nodes = elements.nodes(way)
            if not len(nodes := nodes[nodes >= 0]):
                continue
            if "highway" not in tags:
                yield tags, [centre(nodes)]
            else:
                middle = centre(nodes[(len(nodes) - 1) // 2 : len(nodes) // 2 + 1])
                yield tags, [middle, point(nodes[0]), point(nodes[-1])]


def _names(tags: Tags) -> Iterator[tuple[str, str]]:
    number = name_of(tags, "addr:housenumber")
    if number and (street := name_of(tags, "addr:street") or name_of(tags, "addr:place")):
        for each in filter(None, number.replace(",", ";").split(";")):
            yield f"{each.strip()} {street}", ADDRESS
    if not (name := name_of(tags) or name_of(tags, "addr:housename")):
        return
    key = next((key for key in _KEYS if key in tags), None)
    if key == "railway" and tags[key] not in _STATIONS:
        key = None
    if key and tags[key] not in _NO_PLACE:
        kind = key if tags[key] == "yes" else name_of(tags, key).replace("_", " ")
        yield from ((each, kind) for each in {name, name_of(tags, "name:en") or name})
    elif "highway" in tags and kind_of(tags) not in (None, "platform", "motorway", "crossing"):
        yield name, STREET


def _groups(things: list[tuple[str, list[_Point]]], reach: int) -> list[list[int]]:
    """The positions of the things that chains of near ones join."""
    if len(things) == 1:
        return [[0]]
    leader = list(range(len(things)))

    def root(at: int) -> int:
        while leader[at] != at:
            leader[at] = leader[leader[at]]
            at = leader[at]
        return at

    side = reach / METRES_A_DEGREE * DEGREE
    narrowing = cos(radians(things[0][1][0][0] / DEGREE))
    cells: defaultdict[_Point, list[tuple[int, float, float]]] = defaultdict(list)
    for at, (_, points) in enumerate(things):
        for lat, lon in points:
            y, x = lat / side, lon * narrowing / side
            row, column = int(y // 1), int(x // 1)
            for cell in ((row + a, column + b) for a in (-1, 0, 1) for b in (-1, 0, 1)):
                for other, v, u in cells.get(cell, ()):
                    if hypot(v - y, u - x) <= 1:
                        leader[root(other)] = root(at)
                        break
            cells[row, column].append((at, y, x))
    groups = defaultdict(list)
    for at in range(len(things)):
        groups[root(at)].append(at)
    return [*groups.values()]
