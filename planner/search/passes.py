"""One question to the line search, answered in as many passes as its fares need.

The first pass lets a rider break the fares' conditions on time, so no journey beats its front. If a
best journey is late, passes of higher rigour search just what the late members leave room for.
"""

from collections.abc import Sequence
from operator import le

from msgspec.structs import replace

from planner.search.kernels.codes import FAR, PRICE, RIDES, TIME, UNKNOWN
from planner.search.orders import Costs, Order, front, winners
from planner.search.steps import Path
from planner.search.task import Task
from planner.search.workspace import Workspace

#: A pool that one hard query has grown past this is freed, so that a server's memory stays flat.
_MOST_LABELS_KEPT = 1 << 18
#: The seconds after a late journey's end up to which to look, in turn.
_WIDTHS = 0, 3600, FAR


class Passes:
    def __init__(
        self,
        task: Task,
        space: Workspace,
        orders: Sequence[Order],
        depth: int = 2,
        thrifty: bool = False,
    ) -> None:
        """For `depth` and `thrifty`, see `LineSearch.run`."""
        self.task, self.orders, self.depth, self.thrifty = task, orders, depth, thrifty
        self.side, self.mirror = space.sides[task.backward], space.sides[not task.backward]
        self.search = task.line_search(self.side)
        self.only = orders[0] if len(orders) == 1 else None

    def best(self, known: Sequence[Path] = (), floor: Costs = (0, 0, 0)) -> list[Path]:
        """No journey costs less than the `floor`, on any criterion."""
        limits = self.task.limits
        paths = self._run(self.only, limits, 0, known, [floor])
        found = winners(paths, self.orders)
        for rigour in (1, 2):
            if not any(path.late for path in found):
                break
            if rigour == 1 and self.only and not _last_decides(found[0], paths, self.only):
                paths = self._run(None, limits, 0, known, [floor])
            if rigour == 1 or not self.only:
                hopes = [path.costs for path in front(paths) if path.late]
            paths = self._above(hopes, [path for path in paths if not path.late], rigour)
            found = winners(paths, self.orders)
        if self.search.bags.capacity > _MOST_LABELS_KEPT:
            del self.side.line_searches[self.task.prices.fares]
        return found

    def confine(self, rides: int, seconds: int) -> None:
        """Bound a timetable's search by one from its far end, which has no fares to pay."""
        task = self.task
        task.pool.landmarks.lend(self.mirror)
        back = replace(task, backward=not task.backward, currency=None).line_search(self.mirror)
        back.goals.set_query(None, (rides, seconds, UNKNOWN), -task.now - seconds)
        self.side.bounds.by_rounds(back.deadlines())

    def _above(self, hopes: list[Costs], paths: list[Path], rigour: int) -> list[Path]:
        """Search outwards from some costs: what is found near them spares a search of all day."""
        floors, most = hopes, self.task.limits
        while floors := [floor for floor in floors if self._longest(paths, [floor], most) >= 0]:
            rides, seconds, _ = min(floors)
            start = min(hope[TIME] for hope in hopes if hope[RIDES] <= rides)
            seconds = next(start + width for width in _WIDTHS if start + width >= seconds)
            if rides > max(hopes)[RIDES]:
                rides = most[RIDES]
            limits = rides, min(seconds, most[TIME]), most[PRICE]
            if self.task.scope.day is not None:
                self.confine(rides, self._longest(paths, floors, limits))
            paths = self._run(self.only, limits, rigour, paths, floors)
            floors = sorted({each for floor in floors for each in _unseen(floor, limits)})
        return paths

    def _longest(self, known: Sequence[Path], floors: Sequence[Costs], limits: Costs) -> int:
        self.search.goals.set_query(self.only, limits, self.task.now)
        return int(self.search.goals.longest(known, floors))

    def _run(
        self,
        order: Order | None,
        limits: Costs,
        rigour: int,
        known: Sequence[Path],
        floors: Sequence[Costs],
    ) -> list[Path]:
        search = self.search
        search.goals.set_query(order, limits, self.task.now)
        search.run(self.depth, rigour, False, self.thrifty, known, floors)
        return [*known, *(search.path(search.chain(goal)) for goal in search.goals.found())]


def _last_decides(late: Path, paths: Sequence[Path], order: Order) -> bool:
    """Does a valid journey tie with the best on two criteria? Then no other leaves room."""
    return len(order) == 3 and any(
        not path.late and all(path.costs[at] == late.costs[at] for at in order[:2])
        for path in paths
    )


def _unseen(floor: Costs, limits: Costs) -> list[Costs]:
    """The floors of what a search within limits on rides and time leaves above one."""
    rides, seconds, price = floor
    if not all(map(le, floor, limits)):
        return [floor]
    return [(limits[RIDES] + 1, seconds, price), (rides, limits[TIME] + 1, price)]
