"""Travel times from one origin to many destinations, for each minute of a window."""

from collections.abc import Sequence
from functools import cached_property

import numpy as np
from msgspec.structs import replace

from planner.model.columns import Ints, Longs, ints
from planner.search.kernels.codes import DAY, FAR, NONE, PRICE, RIDES, TIME, UNKNOWN, WEEK
from planner.search.kernels.cohort import Cohort
from planner.search.kernels.ends import Stops
from planner.search.kernels.profile import ProfileScan, last_walks
from planner.search.orders import Order, ranked
from planner.search.rows import RowSearch
from planner.search.tables.arrays import grouped
from planner.search.task import Task
from planner.search.workspace import Workspace

_FIRST_LAYERS = 8
#: The most origins in a cohort, and about the most numbers that it may take: 32 MB.
LANES, _COHORT_CELLS = 32, 1 << 23


def suits_profile(task: Task, order: Order) -> bool:
    """Whether the time of the best journey follows from times and rides alone."""
    before = order[: order.index(TIME) + (len(order) > 3) + 1]
    unpriced = PRICE not in before and task.limits[PRICE] == UNKNOWN
    return unpriced and task.scope.day is not None and not task.scope.via and not task.search


def suits_rounds(task: Task, order: Order) -> bool:
    """Whether all its costs do, since no ride has a price."""
    return order[2] == PRICE and suits_profile(task, order) and task.currency is None


def find_exits(task: Task, destinations: Sequence[Stops]) -> list[memoryview]:
    """For each stop, the destinations that are one last walk away. Threads may share them."""
    space = task.pool.take(task.scope)
    side, found = space.sides[task.backward], [(ints([]), ints([]))]
    for destination in destinations:
        side.ends.set_destinations((destination,), task.max_walk)
        found.append(last_walks(side.ends))
    task.pool.idle.append(space)
    stops, seconds = map(np.concatenate, zip(*found, strict=True))
    owners = np.repeat(np.arange(-1, len(destinations)), [len(each) for each, _ in found])
    return grouped(stops, side.graph.stops, owners, seconds)


class ProfileSearch:
    """Where `suits_profile`. For one thread."""

    def __init__(self, task: Task, exits: list[memoryview], count: int, order: Order) -> None:
        self.task, self.exits, self.count = task, exits, count
        self.side = Workspace(task.pool.layout).allow(task.scope).sides[task.backward]
        self.side.ends.set_destinations((), task.max_walk)
        penalty = 2 * WEEK if order[0] == RIDES else sum(order[3:])
        self.asked = task.now, task.limits[TIME], task.limits[RIDES], penalty
        self.layers = _FIRST_LAYERS if len(order) > 3 or penalty or task.limits[RIDES] < FAR else 1
        self.profile: ProfileScan | None = None

    def seconds(self, origin: Stops, first_wait: bool, alone: Ints, minutes: int) -> Ints:
        """By destination and minute; FAR: no way. `alone` has the walks that pass no stop."""
        most, out = self.task.limits[RIDES] + 1, np.empty((self.count, minutes), np.int32)
        self.side.ends.set_origin(origin, first_wait)
        while True:
            self.profile = self.profile or self._scan(min(self.layers, most))
            if not self.profile.run(*self.asked, alone[None].copy().data, out.data):
                return out
            self.profile, self.layers = None, 2 * self.layers

    def costs(self, origins: Sequence[Stops], alone: Ints, out: Longs) -> None:
        """As `RowSearch.costs` with `add_walks`, for several origins. Where `suits_rounds`."""
        lanes, cohort = self._cohort
        for first in range(0, len(origins), lanes):
            some = slice(first, first + lanes)
            cohort.costs(origins[some], *self.asked, alone[some].data, out[some].data)

    @cached_property
    def _cohort(self) -> tuple[int, Cohort]:
        graph = self.side.graph
        cells = 2 * graph.calls + 6 * graph.stops + graph.trips + 4 * self.count
        lanes = max(1, min(LANES, _COHORT_CELLS // (cells + 1)))
        return lanes, Cohort(self._scan(lanes))

    def _scan(self, layers: int) -> ProfileScan:
        return ProfileScan(self.side, self.exits, self.count, layers)


class RepeatedSearch:
    """For any task: one search for each minute. For one thread."""

    def __init__(self, rows: RowSearch) -> None:
        self.rows = rows

    def seconds(self, origin: Stops, first_wait: bool, alone: Ints, minutes: int) -> Ints:
        rows, task = self.rows, self.rows.task
        out, costs = np.empty((len(alone), minutes), np.int32), np.empty((3, len(alone)), np.int64)
        try:
            for minute in range(minutes):
                rows.task = replace(task, now=task.now + 60 * minute)
                rows.costs(origin, first_wait, costs)
                add_walks(costs, alone, rows.order)
                out[:, minute] = np.where(costs[RIDES] == NONE, FAR, costs[TIME])
        finally:
            rows.task = task
        return out


def add_walks(costs: Longs, alone: Ints, order: Order) -> None:
    """Put into a row each walk alone that ranks before the journey there."""
    at = np.flatnonzero(alone < FAR)
    walks, found = np.array([0 * at + 1, alone[at], 0 * at]), costs[:, at]
    better = np.zeros(len(at), bool)
    ranks = zip(ranked([*walks], order), ranked([*found], order), strict=True)
    for mine, theirs in reversed([*ranks]):
        better = (mine < theirs) | (mine == theirs) & better
    better |= (found[RIDES] == NONE) | (found[TIME] > DAY)
    costs[:, at[better]] = walks[:, better]
