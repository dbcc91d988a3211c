"""Stretches of street, laid out for the kernels. Lengths are centimetres."""

import numpy as np

from planner.model.columns import Array, Ints, Rows, ints, ranges
from planner.model.geo import METRES_A_DEGREE, metres
from planner.model.streets import DEGREE, Street
from planner.search.kernels.pavement import Pavement
from planner.search.tables.anchors import CELLS_A_ROW
from planner.search.tables.arrays import grouped, view

#: The side of a cell of the grid that finds segments, in units of latitude: about 110 m.
_CELL = 10_000
#: Each of these is joined only if it is so much nearer than the rest. A pocket: by a wheelchair.
_TUNNEL, _POCKET, _RIM = 5000, 5000, 2500


def distances_along(streets: Rows[Street]) -> Ints:
    """Of each point, from the start of its stretch."""
    lat, lon, start = streets.lats.items / DEGREE, streets.lons.items / DEGREE, streets.lats.start
    steps = np.append(0, metres(lat[:-1], lon[:-1], lat[1:], lon[1:]))
    steps[start[:-1]] = 0
    total = np.cumsum(steps)
    return ints(np.rint(100 * (total - np.repeat(total[start[:-1]], streets.lats.sizes))))


def pave(streets: Rows[Street], along: Ints) -> Pavement:
    """Those that are only drawn get no edges, and nothing is joined to them."""
    lat, lon, start = streets.lats.items, streets.lons.items, streets.lats.start
    owner, length = streets.lats.owners, along[start[1:] - 1]
    # An edge is twice its stretch, plus one if it runs against it.
    ends = np.column_stack([streets.first, streets.last]).ravel()
    edges = np.flatnonzero(ends >= 0)
    edge_start, edge_to, edge_stretch, edge_length = grouped(
        ends[edges], ends.max() + 1, ends[edges ^ 1], edges, length[edges >> 1]
    )
    segments = np.flatnonzero((along[1:] > along[:-1]) & (streets.first[owner[1:]] >= 0))
    wide = round(_CELL / max(np.cos(np.radians(lat[len(lat) // 2] / DEGREE)), 0.02))
    cells = 1 << len(segments).bit_length()
    which, cell = _cells((lat + 90.0 * DEGREE) / _CELL, (lon + 180.0 * DEGREE) / wide, segments)
    cell_start, cell_segment = grouped(cell & cells - 1, cells, which)
    place = np.empty((len(edge_start) - 1, 2), np.int32)
    at = np.column_stack([start[:-1], start[1:] - 1]).ravel()[edges]
    place[ends[edges]] = np.column_stack([lat[at], lon[at]])
    shunned = np.maximum(_TUNNEL * streets.tunnel, _RIM * streets.rim)
    arrays = {
        "place": place.ravel(),
        "lat": lat,
        "lon": lon,
        "along": along,
        "owner": owner,
        "start": start,
        "name": streets.name.codes,
        "first": streets.first,
        "last": streets.last,
        "length": length,
        "access": streets.wheelchair,
        "shunned": np.column_stack([shunned, shunned + _POCKET * streets.pocket]).ravel(),
    }
    return Pavement(
        _CELL,
        wide,
        100 * METRES_A_DEGREE / DEGREE,
        **{name: view(array) for name, array in arrays.items()},
        edge_start=edge_start,
        edge_to=edge_to,
        edge_stretch=edge_stretch,
        edge_length=edge_length,
        cell_start=cell_start,
        cell_segment=cell_segment,
    )


def _cells(y: Array, x: Array, segments: Array) -> tuple[Array, Array]:
    """Each segment with each cell that it may cross. `y` and `x` are the points', in cells."""
    rise, run = y[segments + 1] - y[segments], x[segments + 1] - x[segments]
    # Pieces shorter than a cell touch four at most, where a long diagonal's box would hold many.
    pieces = ints(np.maximum(np.abs(rise), np.abs(run))) + 1
    which, step = np.repeat(segments, pieces), ranges(np.zeros_like(pieces), pieces)
    corners = []
    for place, change in (y, rise), (x, run):
        each = np.repeat(change / pieces, pieces)
        corners += [(place[which] + each * at).astype(np.int64) for at in (step, step + 1)]
    south, north, west, east = corners
    high, wide = south != north, west != east
    rows: list[tuple[Array, Array, Array | slice]] = [
        (south, west, slice(None)),
        (north, west, high),
        (south, east, wide),
        (north, east, high & wide),
    ]
    return (
        np.concatenate([which[chosen] for _, _, chosen in rows]),
        np.concatenate(
            [row[chosen] * CELLS_A_ROW + column[chosen] for row, column, chosen in rows]
        ),
    )
