"""Comparing journeys: by an order of the criteria, or on all three at once."""

from collections.abc import Sequence
from operator import le

from planner.search.kernels.codes import FAR, PRICE, RIDES, TIME, UNKNOWN
from planner.search.steps import Path

#: The three criteria, most important first. A balanced order then has the seconds that it adds to
#: the time for each ride.
Order = tuple[int, ...]
Costs = tuple[int, int, int]
NO_LIMITS = (FAR, FAR, UNKNOWN)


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
