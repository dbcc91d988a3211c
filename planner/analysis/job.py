"""What a matrix asks, and the searches that answer some of its rows."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import groupby
from threading import local
from typing import Any, NamedTuple

import numpy as np
from msgspec.structs import replace

from planner.analysis.places import find_places as find_places
from planner.analysis.places import read_sides
from planner.analysis.result import Matrix
from planner.analysis.window import TimeWindow, make_window
from planner.errors import at_fault
from planner.lookup.places import Place
from planner.model.clock import moment
from planner.model.columns import Ints, Longs
from planner.model.money import decimals
from planner.model.network import Network
from planner.model.once import once
from planner.query.keywords import Options
from planner.query.options import Query, make_query, parse_order
from planner.query.prepared import PreparedNetwork
from planner.query.tickets import scheme_notes
from planner.search.kernels.codes import DAY, FAR, NONE, PRICE, RIDES, TIME, UNKNOWN
from planner.search.kernels.ends import Stops
from planner.search.rows import RowSearch
from planner.search.task import Task
from planner.search.windows import (
    ProfileSearch,
    RepeatedSearch,
    add_walks,
    find_exits,
    suits_profile,
    suits_rounds,
)

_LONG = "Some pairs have no journey within 24 hours, and have the best within a week."
_MOMENT = TimeWindow(1, (100,))


class Block(NamedTuple):
    """The answers for some consecutive sources."""

    first: int
    #: By source, criterion and target, as the searches count them. NONE: no route.
    costs: Longs
    #: With a window: the seconds by source, percentile and target. FAR: no route.
    spread: Ints | None = None


class MatrixJob:
    """One search for each *source*: each origin or, for a time to arrive, each destination."""

    def __init__(
        self,
        router: PreparedNetwork,
        query: Query,
        origins: Sequence[Place],
        destinations: Sequence[Place],
        order: str,
        window: TimeWindow | None = None,
        priced: bool = True,
    ) -> None:
        """Unless its user shows prices, the notes speak of fares only where they are a limit."""
        self.router, self.query, self.order, self.window = router, query, order, window
        self.origins, self.destinations = origins, destinations
        self.sources, self.targets = origins, destinations
        if query.arrive:
            self.sources, self.targets = destinations, origins
        self.criteria = parse_order(order, query.penalty)
        self.notes: list[str] = []
        with at_fault("arrive" if query.arrive else "depart"):
            if query.when is not None and (note := router.check_date(query.when, query.arrive)):
                self.notes.append(note)
        self.task = router.task(query, origins, False)
        if priced or query.max_price is not None:
            self.notes += dict.fromkeys(self._fare_notes())
        self.currency = self.task.currency
        # Each source's own clocks say when the time asked is.
        self._zones = [router.places.timezone(place) for place in self.sources]
        self._tasks = dict.fromkeys(self._zones, self.task)
        for zone in self._tasks if query.typed and router.places.timezones else ():
            when = moment(query.typed or "", router.network, zone)
            there = replace(query, when=when, currency=self.currency)
            self._tasks[zone] = router.task(there, origins, False)
        self._thread = local()

    def _fare_notes(self) -> Iterator[str]:
        """What a route says of its price, for any line that a journey here may take."""
        router, task = self.router, self.task
        if not router.currencies:
            yield router.no_fares_note
        elif router.network.schemes:
            prices = task.prices
            rest = prices.tariff.priced - self.query.banned
            for legs in prices.market.schemes:
                if taken := rest & set[int]().union(*legs.networks.values()):
                    rest -= taken
                    yield from scheme_notes(router, task, legs.index)
            if rest and (task.buyer.riders or task.buyer.media):
                name = router.network.lines[min(rest)].name
                which = f"{len(rest):,} lines, such as {name}, have" if len(rest) > 1 else ""
                yield (
                    f"{which or f'Line {name} has'} one fare for all, whatever the rider and the"
                    " means of payment."
                )

    def __reduce__(self) -> tuple[Any, ...]:
        """For a cluster, whose workers lay the network out for themselves."""
        asked = self.query, self.origins, self.destinations, self.order, self.window
        return _rebuilt, (self.router.tables.network, *asked)

    def search(self, first: int, last: int) -> Block:
        """Search from the sources from `first` up to `last`. Each thread has its own workspace."""
        sources = range(len(self.sources))[first:last]
        out = np.empty((len(sources), 3, len(self.targets)), np.int64)
        for zone, run in groupby(sources, self._zones.__getitem__):
            task, some = self._tasks[zone], list(run)
            rows, alone = out[some[0] - first :][: len(some)], self._alone(some)
            if suits_rounds(task, self.criteria):
                self._profile(task).costs([self._start(source)[0] for source in some], alone, rows)
                continue
            for source, row, walks in zip(some, rows, alone, strict=True):
                self._rows(task).costs(*self._start(source), row)
                if self.sources[source].point is not None:
                    add_walks(row, walks, self.criteria)
        return Block(first, out, self.window and self.times(first, last))

    def times(self, first: int, last: int) -> Ints:
        """The seconds alone, as `Block.spread`. With no window there is one percentile."""
        sources, window = range(len(self.sources))[first:last], self.window or _MOMENT
        out = np.empty((len(sources), len(window.percentiles), len(self.targets)), np.int32)
        for source, row, alone in zip(sources, out, self._alone(sources), strict=True):
            search = self._windows(self._tasks[self._zones[source]])
            row[:] = window.ranked(search.seconds(*self._start(source), alone, window.minutes))
        return out

    def review(self, block: Block) -> None:
        """Note what the searches found."""
        if self.query.when and _LONG not in self.notes:
            late = block.spread is not None and ((block.spread > DAY) & (block.spread < FAR)).any()
            if late or block.costs[:, TIME].max() > DAY:
                self.notes.append(_LONG)

    def name(self, place: Place) -> str:
        """A point's id in a file says nothing of the stop that has the same id."""
        return self.router.name(place) if place.point is None else place.label

    def _start(self, source: int) -> tuple[Stops, bool]:
        place = self.sources[source]
        waits = self.query.first_wait or place.point is not None
        return self.router.open_stops(self.query, place), waits

    def _rows(self, task: Task) -> RowSearch:
        known: dict[int, RowSearch] = vars(self._thread).setdefault("rows", {})
        if id(task) not in known:
            known[id(task)] = RowSearch(task, self._ends, self.criteria)
        return known[id(task)]

    def _windows(self, task: Task) -> ProfileSearch | RepeatedSearch:
        suits = suits_profile(task, self.criteria)
        return self._profile(task) if suits else RepeatedSearch(self._rows(task))

    def _profile(self, task: Task) -> ProfileSearch:
        known: dict[int, ProfileSearch] = vars(self._thread).setdefault("profiles", {})
        if id(task) not in known:
            known[id(task)] = ProfileSearch(task, self._exits, len(self.targets), self.criteria)
        return known[id(task)]

    @once
    def _ends(self) -> list[Stops]:
        return [self.router.open_stops(self.query, place) for place in self.targets]

    @once
    def _exits(self) -> list[memoryview]:
        return find_exits(self.task, self._ends)

    def _alone(self, sources: Iterable[int]) -> Ints:
        """The searches know only stops, and two points may be a short walk apart."""
        return self._direct([self.sources[source] for source in sources])

    @once
    def _direct(self) -> Callable[[Sequence[Place]], Ints]:
        return self.router.direct_walks(self.query, self.targets)

    def collect(self, blocks: Iterable[Block]) -> Matrix:
        asked = self.window.percentiles if self.window else ()
        spreads = np.empty((len(asked), len(self.sources), len(self.targets)))
        transfers, seconds, price = np.empty((3, len(self.sources), len(self.targets)))
        for first, costs, spread in blocks:
            rows = slice(first, first + len(costs))
            if spread is not None:
                spreads[:, rows] = np.where(spread == FAR, np.nan, spread).swapaxes(0, 1)
            np.subtract(costs[:, RIDES], 1, transfers[rows])
            np.divide(costs[:, PRICE], 10 ** decimals(self.currency or ""), price[rows])
            seconds[rows] = costs[:, TIME]
            price[rows][costs[:, PRICE] == UNKNOWN] = np.nan
            missing = np.flatnonzero(costs[:, RIDES] == NONE)
            for column in transfers, seconds, price:
                column[rows].put(missing, np.nan)
        if self.query.arrive:
            transfers, seconds, price = transfers.T, seconds.T, price.T
            spreads = spreads.swapaxes(1, 2)
        origins = [place.label for place in self.origins]
        destinations = [place.label for place in self.destinations]
        rest = self.currency, tuple(self.notes), dict(zip(asked, spreads, strict=True))
        return Matrix(origins, destinations, transfers, seconds, price, *rest)


def _rebuilt(network: Network, *asked: Any) -> MatrixJob:
    return MatrixJob(PreparedNetwork(network), *asked)


def matrix_job(
    router: PreparedNetwork,
    origins: Any,
    destinations: Any,
    order: str,
    window: float | None,
    percentiles: float | Iterable[float] | None,
    options: Options,
) -> MatrixJob:
    """From the arguments of `Planner.matrix`."""
    query = make_query(router.network, router.places, options)
    spread = make_window(query, window, percentiles, "percentiles")
    starts, _, ends, notes = read_sides(router, query, origins, destinations)
    job = MatrixJob(router, query, starts, ends, order, spread)
    job.notes[:0] = notes
    return job
