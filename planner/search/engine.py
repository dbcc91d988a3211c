"""Choosing a search that is exact for a task, and running it."""

from collections.abc import Sequence
from operator import le
from typing import Literal

from msgspec import Struct
from msgspec.structs import replace

from planner.model.fares import Buyer
from planner.search.kernels.codes import DAY, FAR, PRICE, RIDES, TIME, UNKNOWN
from planner.search.kernels.dijkstra import Dijkstra
from planner.search.kernels.ends import Stops
from planner.search.kernels.lines import LineSearch
from planner.search.landmarks import Landmarks
from planner.search.steps import Path
from planner.search.tables.layout import Layout, Scope
from planner.search.tables.prices import Prices
from planner.search.workspace import Side, Workspace

#: The three criteria, most important first. A balanced order then has the seconds that it adds to
#: the time for each ride.
Order = tuple[int, ...]
Costs = tuple[int, int, int]
NO_LIMITS = (FAR, FAR, UNKNOWN)
#: A pool that one hard query has grown past this is freed, so that a server's memory stays flat.
_MOST_LABELS_KEPT = 1 << 18
_FEW_RIDES = 3
_EXTREMES = (PRICE, RIDES, TIME), (TIME, RIDES, PRICE)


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


def ranked(costs: Sequence[int], order: Order) -> tuple[int, int, int]:
    if len(order) > 3:
        costs = costs[RIDES], costs[TIME] + order[3] * costs[RIDES], costs[PRICE]
    return costs[order[0]], costs[order[1]], costs[order[2]]


def rank(path: Path, order: Order) -> tuple[object, ...]:
    return ranked(path.costs, order), path.walked, path.late


def front(paths: Sequence[Path]) -> list[Path]:
    """Those that no other beats, by transfers and then time."""
    kept: list[Path] = []
    for path in sorted(paths, key=lambda path: (path.costs, path.walked, path.late)):
        if not any(all(map(le, other.costs, path.costs)) for other in kept):
            kept.append(path)
    return kept


def winners(paths: Sequence[Path], orders: Sequence[Order]) -> list[Path]:
    """The best path for each order; with no orders, the front."""
    if not orders or not paths:
        return front(paths)
    return [min(paths, key=lambda path: rank(path, order)) for order in orders]


def best(task: Task, origin: Stops, destination: Stops, orders: Sequence[Order]) -> list[Path]:
    """The best journey for each order; with no orders, the whole front."""
    space = task.pool.take(task.scope)
    side = task.aim(space, origin, destination)
    task.pool.landmarks.guide(side)
    if task.scope.day is None:
        paths = _typical(task, space, destination, orders)
    else:
        paths = _timed(task, space, origin, destination, orders)
    task.pool.idle.append(space)
    return paths


def _typical(
    task: Task, space: Workspace, destination: Stops, orders: Sequence[Order]
) -> list[Path]:
    side, mirror = space.sides
    if task.search == "lines" or not task.suits_dijkstra:
        return _by_lines(task, side, orders)
    fares = task.prices.fares
    points, paths = side.point_search(fares), []
    for order in orders:
        exact, path = points.best_path(order)
        if task.search and exact and path and path.rides > task.limits[RIDES]:
            exact, path = Dijkstra(side, fares, task.limits[RIDES]).best_path(order)
        if exact and path is None:
            return []
        # The best with no limits is also the best within any that it meets.
        if path is None or not (task.limits == NO_LIMITS or task.admits(path)):
            break
        paths.append(path)
    if orders and len(paths) == len(orders):
        return paths
    # The cheapest and the fastest journey, quickly found, spare the search for better ones.
    ends = [] if task.search else [points.best_path(order)[1] for order in _EXTREMES]
    known = [path for path in ends if path is not None]
    if len(known) < 2:
        return _by_lines(task, side, orders)
    cheapest, fastest = known
    if min(fastest.rides, task.limits[RIDES]) - cheapest.rides >= _FEW_RIDES:
        # So long a front repays exact bounds on time.
        replace(task, backward=True).aim(space, destination, ())
        mirror.scan.begin(0, cheapest.seconds + DAY)
        mirror.scan.advance(FAR)
        side.bounds.by_scan(mirror.scan.time, mirror.scan.seen)
    floor = 0, fastest.seconds, cheapest.price
    return _by_lines(task, side, orders, list(filter(task.admits, known)), floor)


def _timed(
    task: Task, space: Workspace, origin: Stops, destination: Stops, orders: Sequence[Order]
) -> list[Path]:
    """Find the best costs, and then each journey backwards from its end.

    So it spends no more time travelling, or walking, than it takes. Where time counts, a scan
    finds the soonest arrival, and leaves the search back only the little that is in time.
    """
    side, mirror = space.sides[task.backward], space.sides[not task.backward]
    replace(task, backward=not task.backward).aim(space, destination, origin)
    horizon, soonest, known = task.now + task.limits[TIME], 0, []
    scans = not orders or any(order[0] == TIME for order in orders)

    def back(task: Task, seconds: int, order: Order) -> list[Path]:
        task.pool.landmarks.lend(mirror)
        # With few rides, bounds on those prune as well as a longer scan would.
        scanned = scans and (seconds == soonest or task.limits[RIDES] > _FEW_RIDES)
        if scanned:
            side.scan.advance(task.now + seconds)
            mirror.bounds.by_clock(side.scan.time)
        task = replace(task, backward=not task.backward, now=-task.now - seconds).within(seconds)
        paths = _by_lines(task, mirror, [order], depth=1 if scanned else 2, thrifty=True)
        return [replace(path, seconds=seconds, spare=seconds - path.seconds) for path in paths]

    if scans:
        side.scan.begin(task.now, horizon)
        soonest = side.scan.advance(horizon, True) - task.now
        if soonest > task.limits[TIME]:
            return []
        first = orders[0][:3] if orders and orders[0][0] == TIME else (TIME, RIDES, PRICE)
        # The scan knows no via stop and no limit but time, so there may be no such journey.
        known = [] if task.scope.via else back(task, soonest, (first[1], first[2], TIME))
        if known and orders and all(order == first for order in orders):
            return known * len(orders)
    paths = _by_lines(task, side, orders, [replace(p, walked=0) for p in known], (0, soonest, 0))
    tight = {path.costs: path for path in known}
    for path in paths:
        if path.costs not in tight:
            found = back(task.held_to(path), path.seconds, (TIME, RIDES, PRICE))
            tight[path.costs] = found[0] if found else path
    return [tight[path.costs] for path in paths]


def _by_lines(
    task: Task,
    side: Side,
    orders: Sequence[Order],
    known: Sequence[Path] = (),
    floor: Costs = (0, 0, 0),
    depth: int = 2,
    thrifty: bool = False,
) -> list[Path]:
    """No journey costs less than the `floor`, on any criterion."""
    search = task.line_search(side)
    only = orders[0] if len(orders) == 1 else None

    def run(order: Order | None, known: Sequence[Path], limits: Costs, rigour: int) -> list[Path]:
        search.goals.set_query(order, limits, task.now)
        search.run(depth, rigour, False, thrifty, known, floors)
        return [*known, *(search.path(search.chain(goal)) for goal in search.goals.found())]

    floors = [floor]
    paths = run(only, known, task.limits, 0)
    found = winners(paths, orders)
    for rigour in (1, 2):
        if not any(path.late for path in found):
            break
        # No journey beats the front of a lower rigour, so only its late members leave room.
        # Leaving later often mends them, and looking there first spares a search of all the day.
        if rigour == 1 or not only:
            paths = run(None, known, task.limits, 0) if only else paths
            floors = [path.costs for path in front(paths) if path.late]
        for limits in [*floors, task.limits]:
            paths = run(only, [path for path in paths if not path.late], limits, rigour)
        found = winners(paths, orders)
    if search.bags.capacity > _MOST_LABELS_KEPT:
        del side.line_searches[task.prices.fares]
    return found
