"""The nodes, ways and areas of some extracts that lie near a network's stops."""

from collections.abc import Callable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import pyarrow as pa

from planner.errors import InputError
from planner.loaders.input.messages import some
from planner.loaders.osm.extract import (
    Extract,
    Tags,
    coordinates,
    matching,
    numbers,
    parse_tags,
    pick,
    references,
    stated,
)
from planner.model.columns import Array, Lists, ints, join, offsets, ranges, take
from planner.model.geo import METRES_A_DEGREE
from planner.model.streets import DEGREE

#: Metres about each stop: an hour's walk.
MARGIN = 5000
_CELL = DEGREE // 100
_COLUMNS = 360 * DEGREE // _CELL

_NODE_TAGS = "name=|barrier=|entrance=|addr:housen|highway=elevator"
_WAY_TAGS = (
    "name=|addr:housen|highway=|railway=|public_transport=|man_made=pier|natural=|waterway="
    "|leisure=|landuse="
)


class Surroundings:
    """The cells of a grid that lie within the margin of some stop."""

    def __init__(self, lat: Array, lon: Array) -> None:
        """In degrees."""
        row, column = np.divmod(_distinct(_cell(lat * DEGREE, lon * DEGREE)), _COLUMNS)
        high = int(np.ceil(MARGIN / METRES_A_DEGREE * DEGREE / _CELL))
        poleward = np.minimum((np.abs(row + 0.5) + high) * _CELL / DEGREE, 85)
        wide = np.ceil((high + 1) / np.cos(np.radians(poleward))).astype(np.int64)
        columns = ranges(column - wide, 2 * wide + 1) % _COLUMNS
        strip = _distinct(np.repeat(row, 2 * wide + 1) * _COLUMNS + columns)
        self._cells = _distinct(strip[:, None] + np.arange(-high, high + 1) * _COLUMNS)

    def hold(self, lat: Array, lon: Array) -> Array:
        return find(self._cells, _cell(lat, lon)) >= 0


def _cell(lat: Array, lon: Array) -> Array:
    row, column = (np.floor_divide(each, _CELL).astype(np.int64) for each in (lat, lon))
    cell: Array = row * _COLUMNS + column % _COLUMNS
    return cell


def _distinct(values: Array) -> Array:
    """In order. For whole numbers, `np.unique` takes many times as long."""
    values = np.sort(values, axis=None)
    return np.asarray(values[np.diff(values, prepend=values[:1] - 1) != 0])


def find(ascending: Array, values: Array) -> Array:
    """The position of each value, or -1."""
    if not len(ascending):
        return np.full(len(values), -1)
    at = np.minimum(ascending.searchsorted(values), len(ascending) - 1)
    return np.where(ascending[at] == values, at, -1)


class Multipolygon(NamedTuple):
    tags: Tags
    #: Its ways, as rows of `Elements.ways`: -1 for one that the extract lacks.
    ways: list[int]


class Elements:
    """A node goes by its position in `lat` and `lon`, and a way by its row in `ways`."""

    def __init__(
        self, extracts: Sequence[Extract], near: Surroundings, advance: Callable[[], None]
    ) -> None:
        self._extracts = extracts
        nothing: Array = np.zeros(0, np.int64)
        self._ids = self.lat = self.lon = self._way_ids = nothing
        self._refs, self._cells = Lists(offsets([]), self._ids), np.zeros(0, object)
        self._tagged: dict[int, str] = {}
        #: How many nodes the extracts have, near or far.
        self.total = 0
        #: Of those near, how many have tags. And whether there is any relation.
        self._described, self._related = 0, False

        self._add_nodes(lambda ids, lat, lon: near.hold(lat, lon))
        clipped = self.total > len(self._ids)
        advance()
        self._add_ways(self._touching)
        advance()
        relations = self._relations()
        #: Ways come after nodes, and relations last. PBF has no end mark to tell a cut by.
        self.seems_cut = not self._related and self._idle_nodes() > 0.03 * len(self._ids)
        members = _distinct(np.array([way for _, ways in relations for way in ways], np.int64))
        # What reaches out of the surroundings is read whole, since half a lake cannot be drawn.
        if clipped and len(lacking := members[find(self._way_ids, members) < 0]):
            self._add_ways(lambda ids, nodes: find(lacking, ids) >= 0)
        self._keep_ways(np.flatnonzero((self._cells != "") | (find(members, self._way_ids) >= 0)))
        nodes = find(self._ids, self._refs.items)
        if clipped and len(far := _distinct(self._refs.items[nodes < 0])):
            self._add_nodes(lambda ids, lat, lon: find(far, ids) >= 0)
            nodes = find(self._ids, self._refs.items)

        #: The nodes of each way: -1 for one that the extract lacks.
        self.ways = Lists(self._refs.start, ints(nodes))
        self.way_tags = parse_tags(self._cells.tolist())
        tagged = find(self._ids, np.fromiter(self._tagged, np.int64)).tolist()
        self.node_tags = dict(zip(tagged, parse_tags([*self._tagged.values()]), strict=True))
        self.areas = [
            Multipolygon(tags, find(self._way_ids, np.array(ways)).tolist())
            for tags, ways in relations
        ]

    def nodes(self, way: int) -> Array:
        nodes: Array = self.ways.items[self.ways.start[way] : self.ways.start[way + 1]]
        return nodes

    def _idle_nodes(self) -> int:
        """At least so many have no tags and lie on no way."""
        used = _distinct(find(self._ids, self._refs.items)) >= 0
        return len(self._ids) - int(used.sum()) - self._described

    def _tables(self, kind: str) -> Iterator[pa.Table]:
        for extract in self._extracts:
            yield from extract.tables(kind)

    def _add_nodes(self, wanted: Callable[[Array, Array, Array], Array]) -> None:
        parts, self.total = [(self._ids, self.lat, self.lon)], 0
        for table in self._tables("node"):
            ids, lat, lon = numbers(table["id"]), *map(coordinates, (table["lat"], table["lon"]))
            placed = (np.abs(lat) <= 90 * DEGREE) & (np.abs(lon) <= 180 * DEGREE)
            rows = np.flatnonzero(placed & wanted(ids, np.nan_to_num(lat), np.nan_to_num(lon)))
            parts.append((ids[rows], ints(lat[rows]), ints(lon[rows])))
            self.total += len(ids)
            rows = rows[find(stated(tags := table["tags"]), rows) >= 0]
            self._described += len(rows)
            rows = rows[matching(pick(tags, rows), _NODE_TAGS)]
            self._tagged.update(zip(ids[rows].tolist(), pick(tags, rows).to_pylist(), strict=True))
        ids, lat, lon = map(np.concatenate, zip(*parts, strict=True))
        self._ids, first, same = np.unique(ids, return_index=True, return_inverse=True)
        self.lat, self.lon = ints(lat[first]), ints(lon[first])
        if len(ids) > len(first) and (moved := np.abs(lat - self.lat[same]) > _CELL).any():
            raise InputError(
                f"{some(extract.label for extract in self._extracts)}: node "
                f"{ids[moved.argmax()]} is given twice, at places far apart."
            )

    def _touching(self, ids: Array, nodes: Lists) -> Array:
        touching: Array = np.logical_or.reduceat(
            find(self._ids, nodes.items) >= 0, nodes.start[:-1]
        )
        return touching

    def _add_ways(self, wanted: Callable[[Array, Lists], Array]) -> None:
        parts = [(self._way_ids, self._refs, self._cells)]
        for table in self._tables("way"):
            if not len(table := pick(table, stated(table["nodes"]))):
                continue
            sizes, items = references(table["nodes"])
            ids, nodes = numbers(table["id"]), Lists(offsets(sizes), items)
            rows = np.flatnonzero(wanted(ids, nodes))
            tags, cells = pick(table["tags"], rows), np.full(len(rows), "", object)
            telling = np.flatnonzero(matching(tags, _WAY_TAGS))
            cells[telling] = pick(tags, telling).to_pylist()
            parts.append((ids[rows], take(nodes, rows), cells))
        self._way_ids, self._refs, self._cells = map(join, zip(*parts, strict=True))
        # Where extracts overlap, one may have cut a way short.
        order = np.lexsort((-self._refs.sizes, self._way_ids))
        self._keep_ways(order[np.unique(self._way_ids[order], return_index=True)[1]])

    def _keep_ways(self, rows: Array) -> None:
        columns = self._way_ids, self._refs, self._cells
        self._way_ids, self._refs, self._cells = (take(column, rows) for column in columns)

    def _relations(self) -> list[tuple[Tags, list[int]]]:
        found = {}
        for table in self._tables("relation"):
            tags, self._related = table["tags"], True
            areas = matching(tags, "type=multipolygon") & matching(tags, _WAY_TAGS)
            table = pick(table, np.flatnonzero(areas))
            for key, cell, members in zip(*table.to_pydict().values(), strict=True):
                ways = [int(m[1 : m.index("@")]) for m in members[1:].split(",") if m[:1] == "w"]
                if (find(self._way_ids, np.array(ways)) >= 0).any():
                    found[key] = parse_tags([cell])[0], ways
        return [*found.values()]
