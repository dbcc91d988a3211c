"""Transfers, time and price between many places at once."""

import os
from collections import deque
from collections.abc import Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from threading import local

import numpy as np
from msgspec import Struct
from numpy.typing import NDArray

from planner.money import decimals
from planner.network import Progress
from planner.places import Place
from planner.query import Query, parse_order
from planner.router import Router
from planner.search.arrays import Ints
from planner.search.codes import NONE, PRICE, RIDES, TIME, UNKNOWN
from planner.search.engine import Rows


class Matrix(Struct):
    """Arrays with a row for each origin and a column for each destination."""

    origins: list[str]
    destinations: list[str]
    #: -1 where there is no route.
    transfers: Ints
    seconds: Ints
    #: In major units. NaN where it is unknown or there is no route.
    price: NDArray[np.float64]
    currency: str | None


class MatrixJob:
    """One search for each *source*: each origin or, for a time to arrive, each destination."""

    def __init__(
        self,
        router: Router,
        query: Query,
        origins: Iterable[str] | None,
        destinations: Iterable[str] | None,
        order: str,
    ) -> None:
        self.router, self.query, self.order = router, query, parse_order(order)
        self.origins, self.destinations = self._find(origins), self._find(destinations)
        self.sources, self.targets = self.origins, self.destinations
        if query.arrive:
            self.sources, self.targets = self.targets, self.sources
        if query.when is not None:
            router.check_date(query.when)
        view = router.view(query, aimed=False)
        self.currency = router.currency(query, view, self.origins)
        self.task = router.task(query, view, self.currency, False)
        self._points = [at for at, place in enumerate(self.targets) if place.point is not None]
        self._thread = local()

    def _find(self, names: Iterable[str] | None) -> list[Place]:
        if names is None:
            names = (stop.id for stop in self.router.network.stops)
        find, limit = self.router.places.find, self.query.max_walk
        return [find(name, limit) for name in ([names] if isinstance(names, str) else names)]

    def block(self, first: int, last: int) -> Ints:
        """Raw costs by source, criterion and target, for the sources from `first` up to `last`."""
        router, query = self.router, self.query
        if not hasattr(self._thread, "rows"):
            targets = [router.open_stops(query, place) for place in self.targets]
            self._thread.rows = Rows(self.task, targets, self.order)
        sources = self.sources[first:last]
        out = np.empty((len(sources), 3, len(self.targets)), np.int32)
        for source, row in zip(sources, out, strict=True):
            waits = query.first_wait or source.point is not None
            self._thread.rows.costs(router.open_stops(query, source), waits, row)
            for at in self._points if source.point is not None else ():
                seconds = router.direct_walk(query, source, self.targets[at])
                if seconds is not None:
                    options = [[1, seconds, 0]] + [row[:, at].tolist()] * (row.item(0, at) != NONE)
                    row[:, at] = min(options, key=lambda costs: [costs[c] for c in self.order])
        return out

    def blocks(self, threads: int | None = None, size: int = 16) -> Iterator[tuple[int, Ints]]:
        """Yield (first source, block) in order, with few blocks in memory at a time."""
        threads = threads or os.cpu_count() or 1
        with ThreadPoolExecutor(threads) as pool:
            running: deque[tuple[int, Future[Ints]]] = deque()
            for first in range(0, len(self.sources), size):
                running.append((first, pool.submit(self.block, first, first + size)))
                if len(running) > 2 * threads:
                    at, future = running.popleft()
                    yield at, future.result()
            for at, future in running:
                yield at, future.result()

    def convert(self, block: Ints) -> tuple[Ints, Ints, NDArray[np.float64]]:
        """Transfers, seconds and price as `Matrix` has them, by source and target."""
        minor = block[:, PRICE]
        price = minor / 10 ** decimals(self.currency or "")
        price[(minor == NONE) | (minor == UNKNOWN)] = np.nan
        return np.maximum(block[:, RIDES] - 1, NONE), block[:, TIME], price

    def collect(self, blocks: Iterable[tuple[int, Ints]], progress: Progress | None) -> Matrix:
        shape = len(self.sources), len(self.targets)
        transfers, seconds = np.empty((2, *shape), np.int32)
        price = np.empty(shape)
        for first, block in blocks:
            rows = slice(first, first + len(block))
            transfers[rows], seconds[rows], price[rows] = self.convert(block)
            if progress:
                progress("Searching", rows.stop, shape[0])
        if self.query.arrive:
            transfers, seconds, price = transfers.T, seconds.T, price.T
        origins = [place.label for place in self.origins]
        destinations = [place.label for place in self.destinations]
        return Matrix(origins, destinations, transfers, seconds, price, self.currency)
