"""The rows of stop_times.txt, made into times at every stop that never go backwards."""

from collections import defaultdict
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from planner.loaders.gtfs.fields import NEVER, NO_TIME
from planner.model.columns import Array, ranges
from planner.model.network import DAY, MAX_SECONDS

#: A step back in time this small comes from rounding. A larger one is a mistake of unknown size.
_ROUNDING = 120
_STEP_BACK = "trips whose times step back by 2 min at most, held at the later time"
BACKWARDS = "trips whose times go backwards, left out"
_RESTART = "trips whose clock restarts at midnight, read as running past 24:00"


class Calls(NamedTuple):
    """Parallel arrays with an entry for each call at a stop, trip by trip."""

    #: Its index in stop_times.txt, by which any other column can be taken.
    row: Array
    trip: Array
    stop: Array
    arrival: Array
    departure: Array
    pickup: Array
    drop_off: Array

    def only(self, keep: Array) -> "Calls":
        return self if keep.all() else Calls._make(column[keep] for column in self)

    def trips(self) -> tuple[Array, Array]:
        """The index of each trip's first call, and that of its last."""
        changes = self.trip[1:] != self.trip[:-1]
        edge = np.ones(min(len(self.trip), 1), bool)
        return np.flatnonzero(np.r_[edge, changes]), np.flatnonzero(np.r_[changes, edge])


#: The ways to measure the hops that follow some calls, the best first. NaN is unknown.
Lengths = Callable[[Calls, Array], list[Array]]


def mend(calls: Calls, lengths: Lengths) -> tuple[Calls, dict[int, list[str]]]:
    """Complete the trips that can be ridden, in place. Also returns what to say of each trip."""
    _, trip, stop, arrival, departure, _, _ = calls
    np.copyto(arrival, departure, where=arrival == NO_TIME)
    np.copyto(departure, arrival, where=departure == NO_TIME)
    first, last = calls.trips()
    is_timed = arrival != NO_TIME
    start, end = first, last
    if not is_timed.all():
        known = np.r_[-1, np.flatnonzero(is_timed), len(trip)]
        start = np.minimum(known[np.searchsorted(known, first)], last)
        end = np.maximum(known[np.searchsorted(known, last, "right") - 1], start)
    stays = np.flatnonzero(stop[1:] == stop[:-1])

    def moves(a: Array, b: Array) -> Array:
        moved: Array = b - a > np.searchsorted(stays, b) - np.searchsorted(stays, a)
        return moved

    rideable, long = moves(start, end), moves(first, last)
    faults: defaultdict[int, list[str]] = defaultdict(list)
    for at in np.flatnonzero(~rideable):
        what = "times at " if long[at] else ""
        faults[trip.item(first[at])] = [f"trips with {what}fewer than two stops, left out"]

    timed = calls.only(is_timed)
    back = timed.departure < timed.arrival
    back[1:] |= (timed.arrival[1:] < timed.departure[:-1]) & (timed.trip[1:] == timed.trip[:-1])
    for at in np.flatnonzero(rideable & np.isin(trip[first], timed.trip[back])):
        own = first[at] + np.flatnonzero(is_timed[first[at] : last[at] + 1])
        rideable[at] = _run_forwards(calls, own, said := faults[trip.item(first[at])])
        if not rideable[at]:
            said[:] = [BACKWARDS]
    cut = rideable & ((start > first) | (end < last))
    for index in trip[first[cut]].tolist():
        faults[index].append("trips with no time at an end, cut to the part between times")
    if cut.any() or not rideable.all():
        keep = np.zeros(len(trip), bool)
        keep[ranges(start[rideable], (end - start + 1)[rideable])] = True
        calls = calls.only(keep)
    _interpolate(calls, lengths)
    return _visits(calls), faults


def _run_forwards(calls: Calls, timed: Array, said: list[str]) -> bool:
    latest = shift = 0
    for at in timed:
        for times in (calls.arrival, calls.departure):
            time = times.item(at) + shift
            if time < latest:
                if latest - time > DAY // 2 and times[at] < DAY:
                    said.append(_RESTART)
                    shift, time = shift + DAY, time + DAY
                if latest - time > _ROUNDING:
                    return False
                if time < latest:
                    said.append(_STEP_BACK)
                    time = latest
            if time > MAX_SECONDS:
                return False
            times[at] = latest = time
    return True


def _interpolate(calls: Calls, lengths: Lengths) -> None:
    """Every trip has times at its ends. The gaps of one size are filled together."""
    blank = calls.arrival == NO_TIME
    before, after = np.flatnonzero(blank[1:] != blank[:-1]).reshape(-1, 2).T
    sizes = after + 1 - before
    for size in set(sizes.tolist()):
        hops = before[sizes == size, None] + np.arange(size)
        chosen = np.ones(hops.shape)
        for choice in reversed(lengths(calls, hops)):
            fits = (choice.min(axis=1) >= 0) & (choice.max(axis=1) > 0)
            chosen[fits] = choice[fits]
        covered = chosen.cumsum(axis=1)
        start = calls.departure[hops[:, :1]]
        span = calls.arrival[hops[:, -1:] + 1] - start
        times = start + np.rint(span * covered[:, :-1] / covered[:, -1:])
        calls.arrival[hops[:, 1:]] = calls.departure[hops[:, 1:]] = times


def _visits(calls: Calls) -> Calls:
    """Join the calls at one stop in a row."""
    row, trip, stop, arrival, departure, pickup, drop_off = calls
    again = np.zeros(len(trip), bool)
    again[1:] = (stop[1:] == stop[:-1]) & (trip[1:] == trip[:-1])
    for at in np.flatnonzero(again)[::-1].tolist():
        # The visit lasts from the first chance to get off to the last chance to get on.
        if pickup[at] != NEVER or pickup[at - 1] == NEVER:
            row[at - 1], departure[at - 1], pickup[at - 1] = row[at], departure[at], pickup[at]
        if drop_off[at] != NEVER and drop_off[at - 1] == NEVER:
            arrival[at - 1], drop_off[at - 1] = min(arrival[at], departure[at - 1]), drop_off[at]
    calls = calls.only(~again)
    # What no rider can use must not tell two patterns or two timings apart.
    first, last = calls.trips()
    calls.drop_off[first] = calls.pickup[last] = NEVER
    calls.arrival[first], calls.departure[last] = calls.departure[first], calls.arrival[last]
    return calls
