"""Streets as arrays, and the nearest spot on them to a point. Lengths are centimetres."""

import cython

if not cython.compiled:
    from math import cos, sqrt

    from planner.search.tables.anchors import *


class Pavement:
    """It never changes. `planner.streets.paving` makes its arrays."""

    def __init__(self, high: int, wide: int, unit: float, **arrays: memoryview) -> None:
        self.high, self.wide, self.unit = high, wide, unit
        self.lat, self.lon, self.along = arrays["lat"], arrays["lon"], arrays["along"]
        self.owner, self.start, self.name = arrays["owner"], arrays["start"], arrays["name"]
        self.first, self.last, self.length = arrays["first"], arrays["last"], arrays["length"]
        self.access, self.shunned = arrays["access"], arrays["shunned"]
        self.edge_start, self.edge_to = arrays["edge_start"], arrays["edge_to"]
        self.edge_stretch, self.edge_length = arrays["edge_stretch"], arrays["edge_length"]
        self.cell_start, self.cell_segment = arrays["cell_start"], arrays["cell_segment"]
        self.place = arrays["place"]

    def snap(self, anchors: memoryview, wheelchair: bool) -> None:
        """Fill in rows of which LAT and LON are set, and OFF to the most that it may be."""
        with cython.nogil:
            for row in range(len(anchors)):
                self.nearest(anchors, row, wheelchair)

    def nearest(self, anchors: memoryview, row: int, wheelchair: bool) -> None:
        """Look through the grid in rings, until no cell further out can hold a nearer segment."""
        lat, lon, reach = anchors[row, LAT], anchors[row, LON], anchors[row, OFF]
        narrow = self.unit * max(cos(lat * RADIAN), 0.02)
        side = min(self.high * self.unit, self.wide * narrow)
        y, x = (
            (lat + 900000000) // self.high,
            (cython.cast(cython.longlong, lon) + 1800000000) // self.wide,
        )
        middle = y * CELLS_A_ROW + x
        # How far the point lies from the middle of its cell, in cells.
        above, beside = (lat + 9e8) / self.high - y - 0.5, (lon + 18e8) / self.wide - x - 0.5
        cells = len(self.cell_start) - 1
        best, chosen, ring = 1e18, -1, 0
        anchors[row, STRETCH] = -1
        while (ring - 1) * side <= min(best, reach):
            for up in range(-ring, ring + 1):
                across = -ring
                while across <= ring:
                    cell = (middle + up * CELLS_A_ROW + across) & (cells - 1)
                    dy = max(abs(up - above) - 0.5, 0.0) * self.high * self.unit
                    dx = max(abs(across - beside) - 0.5, 0.0) * self.wide * narrow
                    across += 1 if up == ring or up == -ring else 2 * ring
                    if sqrt(dy * dy + dx * dx) > min(best, reach) + 1:
                        continue
                    for at in range(self.cell_start[cell], self.cell_start[cell + 1]):
                        segment = self.cell_segment[at]
                        stretch = self.owner[segment]
                        if wheelchair and self.access[stretch] == BARRED:
                            continue
                        north, east = lat, lon
                        north -= self.lat[segment]
                        east -= self.lon[segment]
                        rise, run = self.lat[segment + 1], self.lon[segment + 1]
                        rise -= self.lat[segment]
                        run -= self.lon[segment]
                        py, px = north * self.unit, east * narrow
                        dy, dx = rise * self.unit, run * narrow
                        share = min(max((py * dy + px * dx) / (dy * dy + dx * dx), 0.0), 1.0)
                        py, px = py - share * dy, px - share * dx
                        off = sqrt(py * py + px * px)
                        cost = off + self.shunned[2 * stretch + wheelchair]
                        if off <= reach and (cost < best or (cost == best and segment < chosen)):
                            best, chosen = cost, segment
                            before = self.along[segment]
                            span = self.along[segment + 1] - before
                            anchors[row, STRETCH], anchors[row, SEGMENT] = stretch, segment
                            anchors[row, ALONG] = before + cython.cast(
                                cython.int, share * span + 0.5
                            )
                            anchors[row, OFF] = cython.cast(cython.int, off + 0.5)
                            anchors[row, FOOT_LAT] = cython.cast(
                                cython.int, lat - north + share * rise
                            )
                            anchors[row, FOOT_LON] = cython.cast(
                                cython.int, lon - east + share * run
                            )
            ring += 1
