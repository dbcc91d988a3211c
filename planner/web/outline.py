"""All that the page needs to name and draw a network, in one object."""

from typing import Any

import numpy as np

from planner.api import Planner
from planner.lookup.places import Places
from planner.model.columns import NULL, Array, Rows, ranges
from planner.model.network import Network
from planner.model.streets import DEGREE, Street


def outline(net: Planner) -> dict[str, Any]:
    network, hops = net.network, _hops(net)
    return {
        "stops": [
            {"id": stop.id, "name": stop.name, "lat": stop.lat, "lon": stop.lon}
            | ({"platform": stop.platform} if stop.platform else {})
            | ({"entrance": True} if stop.entrance else {})
            for stop in network.stops
        ],
        "lines": [
            {
                "id": line.id,
                "name": line.name or line.long_name or line.id,
                "mode": line.mode,
                "color": line.color,
                "hops": own,
            }
            for line, own in zip(network.lines, hops, strict=True)
        ],
        "dates": net.router.catalog.dates,
        "zoned": bool(net.places.timezones),
        "streets": town_box(network),
    }


def town_box(network: Network) -> list[float] | None:
    """West, south, east and north of most of the streets."""
    stretches = Rows.of(Street, network.streets.stretches)
    if not len(stretches.lats.items):
        return None
    spans = [np.percentile(part.items, [1, 99]) for part in (stretches.lons, stretches.lats)]
    return list((np.transpose(spans).ravel() / DEGREE).round(5).tolist())


def drawn_hops(places: Places) -> tuple[Array, Array, Array, Array]:
    """The hops between stops with coordinates: their positions, their lines, from and to."""
    patterns, (stop, line) = places.patterns, places.calls
    start, owner = patterns.stops.start, patterns.hops.owners
    here = ranges(start[:-1], patterns.hops.sizes)
    there = np.where(here + 1 < start[owner + 1], here + 1, start[owner])  # a loop closes
    located = np.array([each.lat is not None for each in places.network.stops], bool)
    hop = np.flatnonzero((patterns.hops.items != NULL) & located[stop[here]] & located[stop[there]])
    return hop, line[here[hop]], stop[here[hop]], stop[there[hop]]


def _hops(net: Planner) -> list[list[tuple[int, int]]]:
    """For each line, the pairs of stops that it joins, each once."""
    _, line, a, b = drawn_hops(net.places)
    hops: list[list[tuple[int, int]]] = [[] for _ in net.network.lines]
    pairs = np.c_[line, np.minimum(a, b), np.maximum(a, b)]
    for at, first, second in np.unique(pairs, axis=0).tolist():
        hops[at].append((first, second))
    return hops
