"""A query that shows a network at its best, for the page to open with."""

import random
from contextlib import suppress
from datetime import datetime, time, timedelta

import numpy as np

from planner.api import Planner
from planner.errors import InputError
from planner.model.clock import typical_windows
from planner.model.columns import ranges
from planner.model.journey import Journeys
from planner.web.outline import town_box

#: More trade-offs than this make no better first sight.
_ENOUGH = 5
_EIGHT = 8 * 3600


def find_example(net: Planner) -> dict[str, str]:
    """Parameters of a route that has a journey, the same on every server. Empty if none does."""
    inside, ask = _on_the_map(net), net.places.asked_as
    pairs = {(ask(a), ask(b)): a in inside and b in inside for a, b in _pairs(net, inside)}
    for depart in dict.fromkeys([_morning(net), None]):
        with suppress(InputError):  # an edit may have taken that day's service away
            fronts = {pair: net.route(*pair, pareto=True, depart=depart) for pair in pairs}
            if ridden := [pair for pair, front in fronts.items() if _rides(front)]:
                origin, destination = max(ridden, key=lambda p: (pairs[p], _appeal(fronts[p])))
                return {"from": origin, "to": destination} | ({"depart": depart} if depart else {})
    return {}


def _on_the_map(net: Planner) -> set[str]:
    """The stops among the streets. A feed may reach far beyond them."""
    if (box := town_box(net.network)) is None:
        return set()
    west, south, east, north = box
    located = ((s.id, s.lat, s.lon) for s in net.network.stops)
    return {
        id for id, lat, lon in located if lat and lon and south < lat < north and west < lon < east
    }


def _pairs(net: Planner, preferred: set[str]) -> list[tuple[str, str]]:
    """The ends of the longest patterns, which are surely joined, and pairs of busy stops."""
    patterns, calls = net.places.patterns, net.places.patterns.stops
    order = np.lexsort([-calls.sizes, ~patterns.typical])
    longest = [patterns[at] for at in order[:2].tolist()]
    pairs = [(p.stops[0], p.stops[len(p.stops) // 2 if p.loop else -1]) for p in longest]
    stop, line = (part[ranges(calls.start[order], calls.sizes[order])] for part in net.places.calls)
    served, first = np.unique(stop, return_index=True)
    lines = np.bincount(np.unique(np.c_[stop, line], axis=0)[:, 0])[served]
    busy = [net.network.stops[at].id for at in served[np.lexsort([first, -lines])].tolist()]
    busy = [id for id in busy if id in preferred] or busy
    del busy[max(60, len(busy) // 4) :]
    tries = 40 if net.info()["kernel"] == "compiled" else 3
    chance = random.Random(0)
    while len(busy) > 1 and len(pairs) < tries:
        pairs.append((chance.choice(busy), chance.choice(busy)))
    return pairs


def _rides(journeys: Journeys) -> bool:
    return any(leg.kind == "ride" for journey in journeys for leg in journey.legs)


def _appeal(front: Journeys) -> tuple[bool, int, int, int]:
    """No expedition, a few trade-offs, three different winners, and a trip worth planning."""
    winners = sum(bool(journey.best_for) for journey in front)
    times = [journey.seconds for journey in front]
    return max(times) < 7200, -abs(len(front) - _ENOUGH), winners, -abs(min(times) - 3600)


def _morning(net: Planner) -> str | None:
    """08:00 on the day that typical times describe, or the start of hours that miss it."""
    settings = net.network.settings
    windows = typical_windows(settings.typical)
    if not (windows and settings.timezone and net.network.services):
        return None
    day, start, end = windows[0]
    second = _EIGHT if start <= _EIGHT < end else start
    return f"{datetime.combine(day, time()) + timedelta(seconds=second):%Y-%m-%d %H:%M}"
