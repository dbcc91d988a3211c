"""The shortest walks along streets, from one anchor to many. Lengths are centimetres.

It is Dijkstra's search with buckets for a heap, or A* where there is one goal. A bucket spans a few
metres and keeps no order, so a junction whose distance falls after its turn gets another.
"""

import cython

from planner.search.tables.arrays import filled

if not cython.compiled:
    from math import cos, sqrt

    from planner.search.kernels.codes import FAR, NONE
    from planner.search.kernels.pavement import Pavement
    from planner.search.tables.anchors import *


class Doors:
    """Anchors to walk to, listed by stretch."""

    def __init__(self, pavement: "Pavement", anchors: memoryview, *edges: memoryview) -> None:
        """`edges` stand in for the pavement's. With them, only lengths can be asked for."""
        self.pavement = pavement
        self.anchors = anchors
        self.edge_start, self.edge_to, self.edge_stretch, self.edge_length = edges or (
            self.pavement.edge_start,
            self.pavement.edge_to,
            self.pavement.edge_stretch,
            self.pavement.edge_length,
        )
        #: A junction with no more edges than this is a dead end.
        self.back = 0 if edges else 1
        self.head = filled(len(self.pavement.first), NONE)
        self.next = filled(len(anchors))
        for door in range(len(anchors)):
            stretch = self.anchors[door, STRETCH]
            if stretch != NONE:
                self.next[door], self.head[stretch] = self.head[stretch], door


class Stroll:
    """The working memory of one thread. A search costs what it visits, however large the town."""

    def __init__(self, pavement: "Pavement", one: memoryview) -> None:
        """`one` has room for an anchor, and joins nothing."""
        self.pavement = pavement
        self.single = Doors(pavement, one)
        self.single.next[0] = NONE
        junctions = len(self.pavement.edge_start) - 1
        # Each bucket is a ring through a node of its own, which comes after the junctions.
        self.after, self.before = filled(junctions + BUCKETS, NONE), filled(junctions + BUCKETS)
        self.junction_count = junctions
        for node in range(junctions, junctions + BUCKETS):
            self.after[node] = self.before[node] = node
        self.aimed = False
        self.distance, self.came = filled(junctions, FAR), filled(junctions)
        self.visited, self.known = filled(junctions), filled(junctions)
        self.visits = self.finds = 0
        self._reserve(1)

    def _reserve(self, doors: int) -> None:
        self.finds = 0
        self.found, self.length = filled(doors), filled(doors, FAR)
        self.entry, self.wanted = filled(doors), filled(doors)

    def spread(
        self, anchors: memoryview, row: int, doors: "Doors", limit: int, wheelchair: bool
    ) -> None:
        """Find each door within the limit. If some are wanted, stop once those are certain."""
        if len(doors.next) > len(self.found):
            self._reserve(len(doors.next))
        with cython.nogil:
            self.search(anchors, row, doors, limit, wheelchair)

    def search(
        self, anchors: memoryview, row: int, doors: "Doors", limit: int, wheelchair: bool
    ) -> None:
        for at in range(self.visits):
            self.distance[self.visited[at]] = FAR
        for at in range(self.finds):
            self.length[self.found[at]] = FAR
        self.visits = self.finds = self.furthest = 0
        self.limit = limit
        self.shift = self.bucket = 0
        while limit >> self.shift >= BUCKETS:
            self.shift += 1
        own, along, off = anchors[row, STRETCH], anchors[row, ALONG], anchors[row, OFF]
        door = doors.head[own]
        while door != NONE:
            length = off + abs(doors.anchors[door, ALONG] - along) + doors.anchors[door, OFF]
            level = doors.anchors[door, LAT] == anchors[row, LAT]
            if level and doors.anchors[door, LON] == anchors[row, LON]:
                length = 0
            self.arrive(door, length, NONE)
            door = doors.next[door]
        known = self.pavement.access[own] != 0
        self.visit(self.pavement.first[own], off + along, -1, known, False)
        self.visit(
            self.pavement.last[own], off + self.pavement.length[own] - along, -2, known, False
        )
        while self.bucket <= limit >> self.shift:
            junction = self.after[self.junction_count + self.bucket]
            if junction >= self.junction_count:
                self.bucket += 1
                continue
            self.unqueue(junction)
            if self.bucket << self.shift > self.limit:
                continue
            walked = self.distance[junction]
            for edge in range(doors.edge_start[junction], doors.edge_start[junction + 1]):
                # An edge is twice its stretch, plus one if it runs against it.
                way, known, door = doors.edge_stretch[edge], False, NONE
                if way != NONE:
                    access = self.pavement.access[way >> 1]
                    if wheelchair and access == BARRED:
                        continue
                    known, door = access != 0 and self.known[junction] != 0, doors.head[way >> 1]
                other, length = doors.edge_to[edge], walked + doors.edge_length[edge]
                if length <= self.limit and length < self.distance[other]:
                    ends = doors.edge_start[other + 1] - doors.edge_start[other] <= doors.back
                    self.visit(other, length, way, known, ends)
                while door != NONE:
                    along, span = doors.anchors[door, ALONG], self.pavement.length[way >> 1]
                    rest = (span - along if way & 1 else along) + doors.anchors[door, OFF]
                    self.arrive(door, walked + rest, way)
                    door = doors.next[door]

    def visit(self, junction: int, walked: int, way: int, known: bool, dead_end: bool) -> None:
        if walked >= self.distance[junction]:
            return
        key = walked + self.guess(junction) if self.aimed else walked
        if key > self.limit:
            return
        if self.distance[junction] == FAR:
            self.visited[self.visits] = junction
            self.visits += 1
        self.distance[junction], self.came[junction], self.known[junction] = walked, way, known
        if not dead_end:
            if self.after[junction] != NONE:
                self.unqueue(junction)
            ring = self.junction_count + max(key >> self.shift, self.bucket)
            last = self.before[ring]
            self.after[last] = self.before[ring] = junction
            self.after[junction], self.before[junction] = ring, last

    def unqueue(self, junction: int) -> None:
        self.after[self.before[junction]] = self.after[junction]
        self.before[self.after[junction]] = self.before[junction]
        self.after[junction] = NONE

    def guess(self, junction: int) -> int:
        """A little less than the straight line to the goal."""
        north: float = self.pavement.place[2 * junction]
        east: float = self.pavement.place[2 * junction + 1]
        north = (north - self.lat) * self.pavement.unit
        east = (east - self.lon) * self.narrow
        least: int = cython.cast(cython.int, min(0.98 * sqrt(north * north + east * east), FAR))
        return least

    def arrive(self, door: int, length: int, way: int) -> None:
        if length < self.length[door] and length <= self.limit:
            if self.length[door] == FAR:
                self.found[self.finds] = door
                self.finds += 1
                if self.wanted[door]:
                    self.pending -= 1
                    self.furthest = max(self.furthest, length)
                    if not self.pending:
                        self.limit = self.furthest
            self.length[door], self.entry[door] = length, way

    def tail(self, way: int) -> int:
        return self.pavement.last[way >> 1] if way & 1 else self.pavement.first[way >> 1]

    def times(self, pace: int) -> list[tuple[int, int]]:
        """Each door that was found, in order, with its seconds at so many metres an hour."""
        found = []
        for at in range(self.finds):
            door = self.found[at]
            length = self.length[door]
            found.append((door, (length * 36 + pace - 1) // pace))
        found.sort()
        return found

    def fill(self, pace: int, out: memoryview) -> None:
        """As `times`, into a cell for each door."""
        for at in range(self.finds):
            length = self.length[self.found[at]]
            out[self.found[at]] = (length * 36 + pace - 1) // pace

    def table(
        self,
        anchors: memoryview,
        doors: "Doors",
        limit: int,
        wheelchair: bool,
        pace: int,
        out: memoryview,
    ) -> None:
        """As `spread` and `times` for each anchor, into its row of `out`."""
        if len(doors.next) > len(self.found):
            self._reserve(len(doors.next))
        with cython.nogil:
            for row in range(len(anchors)):
                if anchors[row, STRETCH] != NONE:
                    self.search(anchors, row, doors, limit, wheelchair)
                    for at in range(self.finds):
                        length = self.length[self.found[at]]
                        out[row, self.found[at]] = (length * 36 + pace - 1) // pace

    def junctions(self) -> tuple[memoryview, memoryview]:
        """Those that were reached, and the distance of every junction."""
        return self.visited[: self.visits], self.distance

    def measure(
        self,
        doors: "Doors",
        start: memoryview,
        to: memoryview,
        limit: int,
        wheelchair: bool,
        lengths: memoryview,
        known: memoryview,
    ) -> None:
        """From each door to those of `to` from its `start` on: the length or FAR, and whether
        all of the way is known to be accessible.
        """
        self._reserve(len(doors.next))
        with cython.nogil:
            for door in range(len(start) - 1):
                self.pending = 0
                for pair in range(start[door], start[door + 1]):
                    lengths[pair] = FAR
                    self.wanted[to[pair]] = doors.anchors[to[pair], STRETCH] != NONE
                    self.pending += self.wanted[to[pair]]
                searched = self.pending > 0 and doors.anchors[door, STRETCH] != NONE
                if searched:
                    self.search(doors.anchors, door, doors, limit, wheelchair)
                for pair in range(start[door], start[door + 1]):
                    other = to[pair]
                    self.wanted[other] = 0
                    if searched and self.length[other] != FAR:
                        lengths[pair], known[pair] = self.length[other], self.sure(doors, other)

    def sure(self, doors: "Doors", door: int) -> bool:
        way = self.entry[door]
        before = way == NONE or self.known[self.tail(way)] != 0
        return before and self.pavement.access[doors.anchors[door, STRETCH]] != 0

    def trace(
        self, origin: memoryview, destination: memoryview, limit: int, wheelchair: bool
    ) -> tuple[int, bool, list[tuple[float, float]], dict[int, int]] | None:
        """The walk between two anchors: its length, whether it is known to be accessible, and
        from its end backwards its points and the length on each name.
        """
        own, other = origin[0, STRETCH], destination[0, STRETCH]
        self.single.anchors, self.single.head[other] = destination, 0
        self.wanted[0] = self.pending = 1
        self.aimed, self.lat, self.lon = True, destination[0, FOOT_LAT], destination[0, FOOT_LON]
        poleward = min(abs(self.lat) + limit / self.pavement.unit, 9e8)
        self.narrow = self.pavement.unit * cos(poleward * RADIAN)
        self.spread(origin, 0, self.single, limit, wheelchair)
        self.aimed, self.wanted[0], self.single.head[other] = False, 0, NONE
        if self.length[0] == FAR:
            return None
        self.points: list[tuple[float, float]] = []
        self.names: dict[int, int] = {}
        self.mark(destination[0, LAT], destination[0, LON])
        if self.length[0]:
            self.mark(destination[0, FOOT_LAT], destination[0, FOOT_LON])
            way, stretch, along = self.entry[0], other, destination[0, ALONG]
            while way >= 0:
                self.follow(stretch, along, self.pavement.length[stretch] if way & 1 else 0)
                way = self.came[self.tail(way)]
                stretch = way >> 1 if way >= 0 else own
                backward = way & 1 if way >= 0 else way == -1
                along = 0 if backward else self.pavement.length[stretch]
            self.follow(stretch, along, origin[0, ALONG])
            self.mark(origin[0, FOOT_LAT], origin[0, FOOT_LON])
        self.mark(origin[0, LAT], origin[0, LON])
        return self.length[0], self.sure(self.single, 0), self.points, self.names

    def follow(self, stretch: int, begin: int, end: int) -> None:
        """Mark a stretch's points from one distance along it to another."""
        first, last = self.pavement.start[stretch], self.pavement.start[stretch + 1] - 1
        for step in range(last - first + 1):
            at = first + step if begin < end else last - step
            if min(begin, end) <= self.pavement.along[at] <= max(begin, end):
                self.mark(self.pavement.lat[at], self.pavement.lon[at])
        name = self.pavement.name[stretch]
        self.names[name] = self.names.get(name, 0) + abs(end - begin)

    def mark(self, lat: int, lon: int) -> None:
        if not self.points or lat != self.lat or lon != self.lon:
            self.lat, self.lon = lat, lon
            self.points.append((lat / 1e7, lon / 1e7))
