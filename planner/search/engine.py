"""Choosing a search that is exact for a task, and running it."""

from collections.abc import Sequence

from msgspec.structs import replace

from planner import _released
from planner.search.kernels.codes import DAY, FAR, PRICE, RIDES, TIME
from planner.search.kernels.dijkstra import Dijkstra
from planner.search.kernels.ends import Stops
from planner.search.orders import NO_LIMITS, Order
from planner.search.passes import Passes
from planner.search.steps import Path
from planner.search.task import Task
from planner.search.workspace import Workspace

_FEW_RIDES = 3
_EXTREMES = (PRICE, RIDES, TIME), (TIME, RIDES, PRICE)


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
        return Passes(task, space, orders).best()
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
        return Passes(task, space, orders).best()
    cheapest, fastest = known
    if min(fastest.rides, task.limits[RIDES]) - cheapest.rides >= _FEW_RIDES:
        # So long a front repays exact bounds on time.
        replace(task, backward=True).aim(space, destination, ())
        mirror.scan.begin(0, cheapest.seconds + DAY)
        mirror.scan.advance(FAR)
        side.bounds.by_scan(mirror.scan.time, mirror.scan.seen)
    floor = 0, fastest.seconds, cheapest.price
    return Passes(task, space, orders).best(list(filter(task.admits, known)), floor)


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
        if scanned and not task.scope.via:
            side.scan.advance(task.now + seconds)
            mirror.bounds.by_clock(side.scan.time)
        task = replace(task, backward=not task.backward, now=-task.now - seconds).within(seconds)
        passes = Passes(task, space, [order], depth=1 if scanned else 2, thrifty=True)
        if task.scope.via:  # the scan knows nothing of it
            passes.confine(task.limits[RIDES], seconds)
        paths = passes.best()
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
    paths = Passes(task, space, orders).best([replace(p, walked=0) for p in known], (0, soonest, 0))
    tight = {path.costs: path for path in known}
    for path in paths:
        if path.costs not in tight:
            found = back(task.held_to(path), path.seconds, (TIME, RIDES, PRICE))
            tight[path.costs] = found[0] if found else path
    return [tight[path.costs] for path in paths]


def __getattr__(name: str) -> object:
    """Release 0.1 compared journeys here."""
    return _released().attribute(__name__, name)
