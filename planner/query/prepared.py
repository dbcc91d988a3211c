"""One network, ready to be asked: it turns a query into a task for the searches."""

from collections.abc import Callable, Iterable, Sequence
from datetime import datetime, timedelta
from typing import TYPE_CHECKING

import numpy as np
from msgspec.structs import replace

from planner.errors import InputError
from planner.lookup.catalog import Catalog
from planner.lookup.places import Place, Places
from planner.lookup.points import Point, Stride
from planner.model.clock import service_in_words
from planner.model.columns import Array, Ints
from planner.model.geo import usual_pace
from planner.model.network import Network
from planner.model.once import once
from planner.query.notices import Notices
from planner.query.options import CRITERIA, Query
from planner.search.kernels.codes import FAR
from planner.search.kernels.ends import Stops
from planner.search.tables.calendar import DAYS_BEFORE, day_start
from planner.search.tables.gait import Gait
from planner.search.tables.layout import NetworkTables, Scope
from planner.search.task import Pool, Task

if TYPE_CHECKING:
    from planner.streets.walked import Walked

#: The day asked, the one before and the one after, as a set of days.
_ABOUT_NOW = 0b111 << DAYS_BEFORE - 1


class PreparedNetwork:
    """It never changes, so threads can share it and a new load can replace it whole."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.places = Places(network)
        self.tables = NetworkTables(network)
        self.currencies = network.currencies

    @once
    def catalog(self) -> Catalog:
        return Catalog(self.network, self.places)

    @once
    def notices(self) -> Notices:
        return Notices(self.tables)

    @once
    def typical(self) -> Pool:
        return Pool(self.tables.typical, False)

    @once
    def timetable(self) -> Pool:
        return Pool(self.tables.timetable, True)

    def carry_over(self, other: "PreparedNetwork") -> "PreparedNetwork":
        """A network that is to replace this one, with the live data that this one has."""
        return other

    @property
    def no_fares_note(self) -> str:
        return self.network.settings.fare_note or "Prices are unknown: there are no fares."

    @property
    def default_orders(self) -> list[str]:
        """The paper's three plans. On a feed's network, what most riders want comes first."""
        return ["balanced"] * (self.network.settings.typical is not None) + list(CRITERIA)

    def name(self, place: Place) -> str:
        return self.places.name(place.label)

    def find(self, text: str, query: Query, parameter: str | None = None) -> Place:
        """The place meant. A point has the stops that the query lets one walk to."""
        return self.places.find(text, _stride(query, query.max_walk), parameter)

    def task(self, query: Query, origins: Iterable[Place], from_point: bool) -> Task:
        day, now, pool = None, 0, self.typical if query.when is None else self.timetable
        if query.when is not None:
            day, now = query.when.date(), int(query.when.timestamp()) - self.zero(query.when)
        limit = query.max_walk if query.walk else -1
        gait = Gait(query.wheelchair, query.walk_speed)
        scope = Scope(limit, query.banned, query.closed, query.via, day, gait)
        currency = query.currency or self._currency(query, pool, scope, origins)
        return Task(
            pool=pool,
            scope=scope,
            currency=currency,
            max_walk=query.max_walk,
            first_wait=query.first_wait or from_point,
            limits=query.limits(currency),
            search=query.search,
            now=-now if query.arrive else now,
            backward=query.arrive,
            buyer=query.buyer,
        )

    def zero(self, when: datetime) -> int:
        """The Unix time from which the timetable counts, for a query about a moment."""
        return day_start(when.date(), self.tables.calendar.timezone)

    def open_stops(self, query: Query, place: Place) -> Stops:
        if not query.closed:
            return place.stops
        return [stop for stop in place.stops if stop[0] not in query.closed]

    def direct_walk(self, query: Query, origin: Place, destination: Place) -> int | None:
        """The seconds from one coordinate to another, if the query allows that walk."""
        if origin.point is None or destination.point is None or query.via:
            return None
        stride = _stride(query, min(query.max_walk, query.max_time))
        return self.places.points.between(origin.point, destination.point, stride)

    def direct_walks(
        self, query: Query, destinations: Sequence[Place]
    ) -> Callable[[Sequence[Place]], Ints]:
        """As `direct_walk`, by any origins and these destinations. FAR: no walk."""

        def points(places: Sequence[Place]) -> Array:
            return np.array([place.point or (np.nan,) * 2 for place in places]).reshape(-1, 2)

        scatter = None
        if not query.via and any(place.point for place in destinations):
            scatter = self.places.points.scatter(points(destinations), query.wheelchair)
        stride = _stride(query, min(query.max_walk, query.max_time))

        def walks(origins: Sequence[Place]) -> Ints:
            seconds = np.full((len(origins), len(destinations)), FAR, np.int32)
            if scatter and any(place.point for place in origins):
                scatter.table(points(origins), stride, seconds)
            return seconds

        return walks

    def walked(
        self, query: Query, starts: Sequence[tuple[int | Point, int]], until: int
    ) -> "Walked | None":
        """The streets reached by a time, from stops or points that are each left at their own."""
        points = self.places.points
        if not points.has_streets:
            return None
        from planner.streets.ground import as_points, centimetres
        from planner.streets.walked import walk_out

        pace = query.walk_speed or usual_pace(self.network.settings.walk_speed)
        where = [at if isinstance(at, tuple) else points.points[at] for at, _ in starts]
        limits = [centimetres(min(query.max_walk, int(until - left)), pace) for _, left in starts]
        anchors = points.ground.join(as_points(where), query.wheelchair)
        return walk_out(points.ground, anchors, np.array(limits, np.int64), query.wheelchair)

    def _currency(
        self, query: Query, pool: Pool, scope: Scope, origins: Iterable[Place]
    ) -> str | None:
        """The commonest among the lines that a rider can start on."""
        if len(self.currencies) < 2:
            return self.currencies[0] if self.currencies else None
        space, patterns = pool.take(scope), pool.layout.patterns
        here = {stop for place in origins for stop, _ in place.stops} - scope.closed
        near = here.union(*map(space.sides[0].walker.reach, here))
        pool.idle.append(space)
        calls = np.flatnonzero(np.isin(patterns.stop, [*near]) & (patterns.board >= 0))
        found = patterns.holding(calls)
        running = pool.layout.masks(scope)[0].pattern_days[found] & _ABOUT_NOW != 0
        lines = set(patterns.line[found[running]].tolist())
        task = Task(pool, scope, None, 0, False, backward=query.arrive, buyer=query.buyer)
        priced = {c: replace(task, currency=c).prices.tariff.priced for c in self.currencies}
        return max(self.currencies, key=lambda code: len(lines & priced[code]))

    def check_date(self, when: datetime, arrive: bool = False) -> str | None:
        """Refuse a moment far from any service. On a mere day off, return a note that says so."""
        calendar, rows = self.tables.calendar, self.tables.rows
        if calendar.has_service(when.date()):
            return None
        dates = calendar.dates(self.tables.timetable.services)
        note = f"The timetable has no service on {when.date()}. {service_in_words(dates)}"
        untimed = (rows.typical & (rows.timings.sizes == 0)).any()
        # Trips of the last date may run past midnight, and a search looks a week ahead or back.
        before = (when.date() - timedelta(9 if arrive else 2)).isoformat()
        after = (when.date() + timedelta(2 if arrive else 8)).isoformat()
        if not untimed and (not dates or before > dates[-1] or after <= dates[0]):
            raise InputError(note)
        return note


def _stride(query: Query, seconds: int) -> Stride:
    return Stride(seconds, query.wheelchair, query.walk_speed)
