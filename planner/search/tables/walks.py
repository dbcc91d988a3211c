"""The links between stops, and the links that a walk is made of."""

from collections.abc import Mapping, Sequence
from heapq import heappop, heappush
from itertools import pairwise

import numpy as np
from msgspec import Struct
from msgspec.structs import replace

from planner.model.columns import Array, Ints, Rows, ints
from planner.model.network import Transfer
from planner.search.kernels.codes import FAR, NONE
from planner.search.tables.arrays import firsts, grouped, order_by

Link = tuple[int, int, int]


class Links(Struct, frozen=True):
    """A row for each link between two stops, and the change walk of each (NONE: no changing)."""

    origin: Ints
    destination: Ints
    #: FAR where the source forbids the walk.
    seconds: Ints
    #: PATH, MINIMUM, CHANGE or SHORTCUT.
    kind: Ints
    change: Ints
    #: Of the links that come from the network's transfers, which are the first: the row there.
    row: Ints

    @staticmethod
    def of(transfers: Sequence[Transfer], stops: Mapping[str, int]) -> "Links":
        rows = Rows.of(Transfer, transfers)
        a, b = rows.origin.positions(stops), rows.destination.positions(stops)
        banned, apart = rows.seconds < 0, a != b
        change = np.full(len(stops), NONE, np.int32)
        change[a[~apart & ~banned]] = rows.seconds[~apart & ~banned]
        columns = a, b, np.where(banned, FAR, rows.seconds), banned | rows.minimum
        origin, destination, seconds, kind = (ints(column[apart]) for column in columns)
        return Links(origin, destination, seconds, kind, change, ints(np.flatnonzero(apart)))

    def plus(self, origin: Array, destination: Array, seconds: Array, kind: int) -> "Links":
        """With the quickest of some more links between each two stops."""
        order = order_by(origin, destination, seconds)
        order = order[firsts(origin[order], destination[order])]
        old = self.origin, self.destination, self.seconds, self.kind
        new = origin[order], destination[order], seconds[order], np.full(len(order), kind)
        a, b, c, d = (ints(np.concatenate(pair)) for pair in zip(old, new, strict=True))
        return Links(a, b, c, d, self.change, self.row)

    def reversed(self) -> "Links":
        return replace(self, origin=self.destination, destination=self.origin)


class Speller:
    """Breaks a walk that a search found into its links, as (from, to, seconds)."""

    def __init__(self, links: Links) -> None:
        columns = links.destination, links.seconds, links.kind
        self._start, *self._columns = grouped(links.origin, len(links.change), *columns)

    def spell(
        self, a: int, b: int, seconds: int, closed: frozenset[int], via: frozenset[int]
    ) -> list[Link]:
        """`via` holds the stops of which the walk passes one, or is empty."""
        if not via:
            direct = a == b or self._links(a).get(b, (NONE,))[0] == seconds
            links = [] if direct else self._shortest(a, b, seconds, closed)
            # A change by a rule need not follow any links.
            return links if links and sum(x[2] for x in links) == seconds else [(a, b, seconds)]
        for stop in sorted(via):
            there, back = (self._shortest(x, y, seconds, closed) for x, y in ((a, stop), (stop, b)))
            if there and back and sum(link[2] for link in there + back) == seconds:
                return there + back
        raise AssertionError("a walk by way of a via stop passes one")

    def _links(self, stop: int) -> dict[int, tuple[int, int]]:
        rows = slice(self._start[stop], self._start[stop + 1])
        to, seconds, stated = (column[rows] for column in self._columns)
        return dict(zip(to, zip(seconds, stated, strict=True), strict=True))

    def _shortest(self, a: int, b: int, limit: int, closed: frozenset[int]) -> list[Link]:
        """The links from a to b, or none if they take longer than the limit."""
        seconds, stated = self._links(a).get(b, (FAR, False))
        if stated:
            return [(a, b, seconds)] if seconds <= limit and b not in closed else []
        before: dict[int, int] = {}
        queue = [(0, a, a)]
        while queue and b not in before:
            seconds, stop, previous = heappop(queue)
            if stop not in before:
                before[stop] = previous
                for other, (length, _) in self._links(stop).items():
                    if seconds + length <= limit and other not in before and other not in closed:
                        heappush(queue, (seconds + length, other, stop))
        if b not in before:
            return []
        stops = [b]
        while stops[-1] != a:
            stops.append(before[stops[-1]])
        return [(x, y, self._links(x)[y][0]) for x, y in pairwise(reversed(stops))]
