"""The public interface. The command line and the web server are its users too."""

import os
from collections.abc import Callable, Iterable, Mapping
from contextlib import closing, nullcontext
from datetime import datetime
from pathlib import Path
from threading import Lock
from typing import TYPE_CHECKING, Any, Literal, Self, Unpack

from planner import __version__
from planner.errors import at_fault
from planner.lookup.catalog import Catalog
from planner.lookup.places import Places
from planner.model.clock import moment
from planner.model.journey import Journeys
from planner.model.network import Network, Progress
from planner.query.keywords import Options, RouteOptions, Sources
from planner.query.options import whole
from planner.query.prepared import PreparedNetwork
from planner.query.request import find_routes, with_live
from planner.search import COMPILED
from planner.store import Store, copy_network, open_store

if TYPE_CHECKING:
    from planner.analysis import Matrix
    from planner.analysis.access import Access
    from planner.analysis.comparison import Comparison
    from planner.analysis.isochrone import Isochrones

Location = str | os.PathLike[str]
#: Names of places, a file of them, a data frame or a mapping of columns. None: every stop.
PlaceSource = Iterable[Any] | os.PathLike[str] | None


def load(
    *sources: Location | Iterable[Location],
    db: Location | None = None,
    settings: Location | None = None,
    one_way_loops: bool = False,
    encoding: str | None = None,
    date: str | None = None,
    window: str | None = None,
    walk_radius: float | None = None,
    contains: Literal["exact", "within"] | None = None,
    fares: Literal["v1", "v2"] | None = None,
    columns: str | Mapping[str, str | int | None] | None = None,
    dry_run: bool = False,
    progress: Progress | None = None,
    warn: Callable[[str], None] | None = None,
    strict: bool = False,
) -> dict[str, Any]:
    """Read files, folders or zips into a database, replacing its network all or nothing.

    Returns what `Planner.info` would, plus "warnings", which `warn` gets as they arise, and
    "accounts" of how each list was read. With `dry_run`, no database is touched.
    """
    from planner.loaders import read
    from planner.loaders.options import LoadOptions

    paths = [
        path
        for source in sources
        for path in ([source] if isinstance(source, str | os.PathLike) else source)
    ]
    options = LoadOptions(
        settings=None if settings is None else Path(settings),
        one_way_loops=one_way_loops,
        encoding=encoding,
        date=date,
        window=window,
        walk_radius=walk_radius,
        contains=contains,
        fares=fares,
        strict=strict,
        columns=columns,
    )
    warnings: list[str] = []

    def note(warning: str) -> None:
        warnings.append(warning)
        if warn:
            warn(warning)

    accounts: list[dict[str, Any]] = []
    with nullcontext() if dry_run else open_store(db) as store:
        if store:
            store.check()
        network = read(paths, options, note, progress, accounts.append)
        if store:
            store.write(network, progress)
        info = _info(Catalog(network, Places(network)), store)
        return info | {"warnings": warnings, "accounts": accounts}


def copy(source: Location, target: Location, *, progress: Progress | None = None) -> dict[str, Any]:
    """Copy a network whole to another database, replacing what is there all or nothing.

    Returns what `Planner.info` would say of the copy.
    """
    network, store = copy_network(source, target, progress)
    return _info(Catalog(network, Places(network)), store)


def connect(db: Location | None = None) -> "Planner":
    """Fetch the network from a Neo4j address or a file.

    The default is $PLANNER_DB, else $NEO4J_URI, else planner.db in the current folder.
    """
    store = open_store(db)
    try:
        stamp = store.stamp()  # first, so that a load during the fetch shows at the next refresh
        return Planner(store.fetch(), store, stamp)
    except BaseException:
        store.close()
        raise


def compare(
    before: "Location | Planner",
    after: "Location | Planner",
    origins: PlaceSource = None,
    destinations: PlaceSource = None,
    order: str = "time",
    *,
    weight: str | None = None,
    window: float | None = None,
    percentile: float | None = None,
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
    **options: Unpack[Options],
) -> "Comparison":
    """What differs between the matrices of two networks: databases, or connected planners.

    `weight` is the column of people in a table of places; by default "people" or "population".
    """
    from planner.analysis.compare import CompareJob
    from planner.analysis.running import finish

    routers = []
    for each in before, after:
        with nullcontext(each) if isinstance(each, Planner) else connect(each) as net:
            routers.append(net.router)
    job = CompareJob(routers, origins, destinations, order, weight, window, percentile, options)
    finish(job, threads, scheduler, progress)
    return job.result()


class Planner:
    """A network in memory, made by `connect`. Any number of threads may use one."""

    def __init__(self, network: Network, store: Store | None = None, stamp: str = "") -> None:
        self.router = PreparedNetwork(network)
        self.store = store
        self._stamp = stamp
        self._refreshing = Lock()

    @property
    def network(self) -> Network:
        return self.router.network

    @property
    def places(self) -> Places:
        return self.router.places

    def route(
        self,
        origin: str,
        destination: str,
        order: str | None = None,
        **options: Unpack[RouteOptions],
    ) -> Journeys:
        """The best journeys between two places; an empty list if there is no route.

        With no `order`, the best by transfers, by time and by price, merged, and on a feed's
        network the balanced journey before them. `pareto` gives every trade-off, `all` up to
        `limit` of the journeys tied for best, and `window` the useful departures of so many
        minutes. The keywords are the flags of `planner route`; see `planner.query.keywords`.
        """
        return find_routes(self.router, origin, destination, order, options)

    def matrix(
        self,
        origins: PlaceSource = None,
        destinations: PlaceSource = None,
        order: str = "time",
        *,
        window: float | None = None,
        percentiles: float | Iterable[float] | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[Options],
    ) -> "Matrix":
        """The costs of the best journey from each origin to each destination (default: all).

        It takes the options of `route`. A `window` adds `percentiles` of the time over so many
        minutes. The searches run on `threads` threads, by default one for each core, or on the
        Dask cluster whose scheduler has the address `scheduler`.
        """
        from planner.analysis.job import matrix_job
        from planner.analysis.running import blocks

        job = matrix_job(self.router, origins, destinations, order, window, percentiles, options)
        with closing(blocks(job, threads, scheduler, progress)) as found:
            return job.collect(found)

    def access(
        self,
        origins: PlaceSource = None,
        destinations: PlaceSource = None,
        count: str | Iterable[str] | None = None,
        *,
        window: float | None = None,
        percentile: float | None = None,
        threads: int | None = None,
        scheduler: str | None = None,
        progress: Progress | None = None,
        **options: Unpack[Options],
    ) -> "Access":
        """For each origin, sum columns of the destinations within `max_time` and `max_price`."""
        from planner.analysis.access import AccessJob
        from planner.analysis.running import finish

        job = AccessJob(self.router, origins, destinations, count, window, percentile, options)
        finish(job, threads, scheduler, progress)
        return job.result()

    def isochrone(
        self,
        origin: str,
        minutes: float | Iterable[float] = (15, 30, 45),
        **options: Unpack[Options],
    ) -> "Isochrones":
        """The areas within so many minutes of a place or, with `arrive`, that are so near it."""
        from planner.analysis.isochrone import isochrones

        return isochrones(self.router, origin, minutes, options)

    def departures(
        self,
        stop: str,
        when: str | datetime = "now",
        limit: int = 20,
        *,
        realtime: Sources = None,
        language: str | None = None,
    ) -> list[dict[str, Any]]:
        """The next trips that leave a stop or station, within 24 hours."""
        from planner.query.departures import departures

        router = with_live(self.router, realtime)
        place = router.places.find(stop, router.network.settings.max_walk, "stop")
        count = whole(limit, "number of departures to list", "limit")
        with at_fault("when"):
            asked = moment(when, router.network, router.places.timezone(place))
            return departures(router, place, asked, count, language)

    def stops(self, text: str = "", limit: int = 20) -> list[dict[str, Any]]:
        """The stops that best match some text, with the lines that call there."""
        return self.router.catalog.stops(text, limit)

    def line(self, text: str) -> dict[str, Any]:
        """A line's patterns, stops, times and fares."""
        with at_fault("text"):
            return self.router.catalog.line(text)

    def fares(self) -> dict[str, Any]:
        """The categories of riders, the means of payment and the products to choose from."""
        from planner.lookup.fares import list_fares

        return list_fares(self.network)

    def info(self) -> dict[str, Any]:
        """What is loaded, where it is kept, and whether the kernels are compiled."""
        return _info(self.router.catalog, self.store)

    def update(self, source: Location | bytes) -> dict[str, Any]:
        """Apply GTFS-Realtime from a file, an address or bytes, in place of the last from there.

        Returns its "age" in seconds, the numbers of trip "updates", of those "applied" and of
        "alerts", what is "unmatched" by the reason, and a "warning" that says so, or None.
        """
        from planner.live.sources import read_message
        from planner.query.overlay import LiveNetwork

        with at_fault("source"):
            message = read_message(source)
            with self._refreshing:
                self.router = live = LiveNetwork(self.router, [message])
        matched = live.matched[message.source.key]
        return matched.report() | {"warning": matched.complaint()}

    def refresh(self) -> bool:
        """Fetch the network again if a load or an edit changed it, and say whether one did."""
        with self._refreshing:
            if self.store is None or (stamp := self.store.stamp()) == self._stamp:
                return False
            self.router = self.router.carry_over(PreparedNetwork(self.store.fetch()))
            self._stamp = stamp
            return True

    def close(self) -> None:
        if self.store is not None:
            self.store.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _info(catalog: Catalog, store: Store | None) -> dict[str, Any]:
    return catalog.info() | {
        "database": store and store.location,
        "store": store and store.kind,
        "kernel": "compiled" if COMPILED else "python",
        "version": __version__,
    }
