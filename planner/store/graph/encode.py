"""A valid network laid out as the tables of the stored graph, column by column."""

import uuid
from itertools import pairwise
from typing import Any

import numpy as np
from msgspec.structs import fields

from planner.model.columns import NULL, Array, Lists, Rows, Texts, offsets, take
from planner.model.network import Network, Trip
from planner.model.streets import DEGREE
from planner.store.graph import FORMAT
from planner.store.graph.decode import decode
from planner.store.graph.encode_schemes import scheme_rows
from planner.store.graph.packed_streets import pack_streets
from planner.store.graph.schema import (
    BY_TRIP,
    END,
    KEY,
    NO_VALUE,
    NODES,
    RELATIONSHIPS,
    START,
    Tables,
    fetched,
)

_NONE = np.array(None)


def encode(network: Network) -> tuple[Tables, Network]:
    """The tables, and the network that they read back as."""
    tables = as_tables(network)
    return tables, decode(tables)


def as_tables(network: Network) -> Tables:
    """Each node's key is its row."""
    whole = Rows.of(Network, [network])
    stops, lines, patterns = whole.stops.items, whole.lines.items, whole.patterns.items
    stop_keys = {stop.id: key for key, stop in enumerate(network.stops)}
    tables: Tables = {}

    def nodes(label: str, /, **columns: Any) -> None:
        columns[KEY] = columns["number"] = np.arange(len(next(iter(columns.values()))))
        tables[label] = {name: _listed(columns[name]) for name in (KEY, *NODES[label].properties)}

    def links(kind: str, start: Array, end: Array, wanted: Any = True, /, **columns: Any) -> None:
        columns |= {START: start, END: end, "number": np.arange(len(start))}
        rows = columns["number"][np.broadcast_to(wanted, len(start))]
        tables[kind] = {n: _listed(take(columns[n], rows)) for n in (START, END, *fetched(kind))}

    marks = {"planner_format": np.array([FORMAT]), "load_id": Texts.of([uuid.uuid4().hex])}
    nodes("Network", **whole.settings.columns, **marks)
    nodes("Stop", **stops.columns)
    nodes("Line", **lines.columns)
    nodes("Service", **whole.services.items.columns)
    nodes("SeatRule", **whole.seat_rules.items.columns)

    calls, timings = patterns.stops, patterns.timings
    line = patterns.line.positions({line.id: key for key, line in enumerate(network.lines)})
    nodes("Pattern", **patterns.columns, stop_count=calls.sizes, timetabled=timings.sizes > 0)
    links("OF", np.arange(len(line)), line)

    here, pattern = np.arange(len(calls.items)), calls.owners
    stop = calls.items.positions(stop_keys)
    nodes(
        "LineStop",
        line=take(patterns.line, pattern),
        stop=calls.items,
        name=take(stops.name, stop),
        mode=take(lines.mode, line[pattern]),
        pattern=pattern,
        position=here - calls.start[pattern],
        typical=patterns.typical[pattern],
    )
    links("ON", here, line[pattern])
    links("BOARD", stop, here, patterns.waits.items != NULL, seconds=patterns.waits.items)
    links("ALIGHT", here, stop, patterns.alights.items)
    hops, owner = patterns.hops.items, patterns.hops.owners
    first, position = calls.start[owner], np.arange(len(hops)) - patterns.hops.start[owner]
    following = (position + 1) % calls.sizes[owner]
    drawn, sizes = patterns.bends.items, np.zeros(len(hops), np.int32)
    sizes[patterns.bends.sizes[owner] > 0] = drawn.sizes
    bends = Lists(offsets(sizes), drawn.items / DEGREE)
    links("RIDE", first + position, first + following, hops != NULL, seconds=hops, bends=bends)

    trips = timings.items.trips
    by_trip = {name: _by_trip(trips, name) for name in BY_TRIP}
    nodes("Timing", **timings.items.columns | by_trip)
    links("RUNS", timings.owners, np.arange(len(trips)))

    for allowed, forbidden, rows in (
        ("TRANSFER", "NO_TRANSFER", whole.transfers.items),
        ("CHANGE_RULE", "NO_CHANGE", whole.change_rules.items),
    ):
        start, end = rows.origin.positions(stop_keys), rows.destination.positions(stop_keys)
        links(allowed, start, end, rows.seconds != NULL, **rows.columns)
        links(forbidden, start, end, rows.seconds == NULL, **rows.columns)

    fares = whole.fares.items
    most, prices = (Lists(fares.stages.start, fares.stages.items.items[at::2]) for at in (0, 1))
    nodes("Fare", **fares.columns, stage_hops=most, stage_prices=prices)
    nodes("FareRule", **fares.rules.items.columns, zones=fares.rules.items.contains)
    links("RULE", fares.rules.owners, np.arange(len(fares.rules.items)))

    parts = pack_streets(network.streets)
    names = [f"streets, part {at} of {len(parts)}" for at in range(1, len(parts) + 1)]
    rest = scheme_rows(network)
    rest["Streets"] = [{"name": n, "_data": part} for n, part in zip(names, parts, strict=True)]
    for table in (*NODES, *RELATIONSHIPS):
        kinds = NODES[table].properties if table in NODES else fetched(table)
        if table not in tables:
            rows = [row | {KEY: at, "number": at} for at, row in enumerate(rest[table])]
            names = [*((KEY,) if table in NODES else (START, END)), *kinds]
            tables[table] = {name: [_plain(row[name]) for row in rows] for name in names}
        for name, kind in kinds.items():
            if kind.quiet and (default := kind.default) is not None:
                tables[table][name] = [None if v == default else v for v in tables[table][name]]
    return tables


def _by_trip(trips: Lists, name: str) -> Lists:
    """A list of numbers is empty where each trip has the default."""
    field = next(field for field in fields(Trip) if field.name == BY_TRIP[name])
    items = trips.items.columns[field.name]
    if field.required or isinstance(items, Texts):
        return Lists(trips.start, items)
    if name in NO_VALUE:
        items = np.where(items == NULL, NO_VALUE[name], items)
    listed = np.bincount(trips.owners, items != NO_VALUE.get(name, field.default), len(trips)) > 0
    return Lists(offsets(trips.sizes * listed), items[listed[trips.owners]])


def _plain(value: Any) -> Any:
    return list(value) if isinstance(value, tuple) else value


def _listed(column: Any) -> list[Any]:
    if isinstance(column, Lists):
        items = _listed(column.items)
        return [items[first:last] for first, last in pairwise(column.start.tolist())]
    if isinstance(column, Texts):
        return list(column.words.objects[column.codes].tolist())
    missing = (column == NULL) | (column != column)
    return list((np.where(missing, _NONE, column) if missing.any() else column).tolist())
