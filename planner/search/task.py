"""What a search is asked, and the memory in which it runs."""

from operator import le
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from planner.model.fares import Buyer
from planner.search.kernels.codes import DAY, PRICE, RIDES, TIME, UNKNOWN
from planner.search.kernels.ends import Stops
from planner.search.kernels.lines import LineSearch
from planner.search.landmarks import Landmarks
from planner.search.orders import NO_LIMITS, Costs
from planner.search.steps import Path
from planner.search.tables.layout import Layout, Scope
from planner.search.tables.prices import Prices
from planner.search.workspace import Side, Workspace


class Pool:
    """The workspaces of one layout that no thread is using, and the landmarks that all share."""

    def __init__(self, layout: Layout, timed: bool) -> None:
        self.layout = layout
        self.landmarks = Landmarks(layout, timed)
        self.idle: list[Workspace] = []

    def take(self, scope: Scope) -> Workspace:
        """Append it to `idle` when done."""
        try:
            space = self.idle.pop()
        except IndexError:
            space = Workspace(self.layout)
        return space.allow(scope)


class Task(Struct, frozen=True):
    """All of a search but its ends and its order."""

    pool: Pool
    scope: Scope
    #: None: no price is known.
    currency: str | None
    max_walk: int
    first_wait: bool
    limits: Costs = NO_LIMITS
    search: Literal["dijkstra", "lines"] | None = None
    #: The moment from which time runs; backwards, negated.
    now: int = 0
    backward: bool = False
    #: On a timetable: leave out the walk alone.
    must_ride: bool = False
    buyer: Buyer = Buyer()

    @property
    def prices(self) -> Prices:
        return self.prices_facing(self.backward)

    def prices_facing(self, backward: bool) -> Prices:
        tables = self.pool.layout.tables
        timed = self.scope.day is not None or not tables.network.schemes
        return tables.prices((self.currency, backward, self.buyer, timed))

    def line_search(self, side: Side) -> LineSearch:
        prices = self.prices
        search = side.line_search(prices.fares)
        if prices.frames:
            search.purse.set_frames(*prices.frames_on(self.scope.day))
        return search

    @property
    def suits_dijkstra(self) -> bool:
        typical = self.scope.day is None and not self.pool.layout.has_classes
        return typical and not self.scope.via and self.prices.tariff.plain

    def within(self, seconds: int) -> "Task":
        return replace(self, limits=(self.limits[RIDES], seconds, self.limits[PRICE]))

    def horizons(self) -> list["Task"]:
        """To try in turn: on a timetable, a journey over a day counts only if none is shorter."""
        if self.scope.day is None or self.limits[TIME] <= DAY:
            return [self]
        return [self.within(DAY), self]

    def admits(self, path: Path) -> bool:
        return all(map(le, path.costs, self.limits))

    def held_to(self, path: Path) -> "Task":
        """For journeys that cost no more than a best one. If its price is unknown, so is theirs."""
        currency = None if path.price == UNKNOWN else self.currency
        return replace(self, limits=path.costs, currency=currency)

    def aim(self, space: Workspace, origin: Stops, destination: Stops) -> Side:
        side = space.sides[self.backward]
        side.ends.set_origin(origin, self.first_wait, self.must_ride)
        side.ends.set_destinations((destination,), self.max_walk)
        return side
