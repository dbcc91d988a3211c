"""A row of a matrix: one search to many destinations, for the costs alone."""

from collections.abc import Sequence

import numpy as np
from msgspec.structs import replace

from planner.model.columns import Longs
from planner.search.engine import best
from planner.search.kernels.codes import NONE, RIDES, TIME
from planner.search.kernels.dijkstra import Dijkstra
from planner.search.kernels.ends import Stops
from planner.search.kernels.sweep import Sweep
from planner.search.orders import NO_LIMITS, Order
from planner.search.task import Task
from planner.search.workspace import Workspace


class RowSearch:
    """The best costs from one origin after another to fixed destinations. For one thread."""

    def __init__(self, task: Task, destinations: Sequence[Stops], order: Order) -> None:
        self.task, self.order, self.destinations = task, order, destinations
        self.limits = np.array(task.limits)[:, None]
        sides = Workspace(task.pool.layout).allow(task.scope).sides
        self.side, self.back = sides[task.backward], sides[not task.backward]
        self.side.ends.set_destinations(destinations, task.max_walk)
        self.fares = task.prices.fares
        self.points: Dijkstra | None = None
        if task.search != "lines" and task.suits_dijkstra:
            self.points = self.side.point_search(self.fares)
            sweeps = len(destinations) > 1 and task.prices.tariff.rising
            self.run = Sweep(self.points).run if sweeps else self.points.run

    def costs(self, origin: Stops, first_wait: bool, out: Longs) -> None:
        """Fill `out`, a row for each criterion and a column for each destination (NONE: no way)."""
        self.side.ends.set_origin(origin, first_wait)
        if self.points and self.run(self.order):
            self.points.costs(out.data)
            if self.task.limits == NO_LIMITS:
                return
            # Over the limit on the leading criterion, no journey fits. Over another, one may.
            if len(self.order) == 3:
                out[:, out[self.order[0]] > self.limits[self.order[0]]] = NONE
            if (out <= self.limits).all():
                return
        task, *longer = self.task.horizons()
        self._by_lines(task, origin, first_wait, out)
        missing = out[RIDES] == NONE
        if longer and missing.any() and self._in_reach(np.flatnonzero(missing).tolist()):
            later = np.empty_like(out)
            self._by_lines(longer[0], origin, first_wait, later)
            out[:, missing] = later[:, missing]

    def _by_lines(self, task: Task, origin: Stops, first_wait: bool, out: Longs) -> None:
        lines = task.line_search(self.side)
        lines.goals.set_query(self.order, task.limits, task.now)
        lines.run(2)
        for at in lines.goals.costs(out.data):  # where the fare needs rigour, aim at each in turn
            aimed = replace(task, first_wait=first_wait)
            paths = best(aimed, origin, self.destinations[at], [self.order])
            out[:, at] = paths[0].costs if paths else NONE

    def _in_reach(self, destinations: list[int]) -> bool:
        """False: none of them has a journey. A scan is far quicker than a search of a week."""
        scan, horizon = self.side.scan, self.task.now + self.task.limits[TIME]
        scan.begin(self.task.now, horizon)
        scan.advance(horizon)
        walker, times = self.back.walker, scan.time
        ends = {stop for at in destinations for stop, _ in self.destinations[at]}
        return any(times[2 * stop] <= horizon for stop in ends.union(*map(walker.reach, ends)))
