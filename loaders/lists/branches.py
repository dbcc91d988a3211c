"""Joins a line's hops into whole runs, from end to end and round its rings.

At a junction the arms fall into two sides, and a vehicle passes from one side to the other: from
the trunk into a branch, and never from one branch into the next.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations, pairwise, product
from math import atan2, cos, radians, sqrt
from statistics import fmean

from planner.loaders.lists.draft import Hop, HopSet, Run

#: A line with more is a whole network under one name.
MAX_RUNS = 500
_MAX_ARMS = 10

Points = Mapping[str, tuple[float, float]]
_Stops = tuple[str, ...]


def written_in_order(sets: Sequence[HopSet]) -> bool:
    """Whether hops are written the way that vehicles go, so that one arrives where one leaves."""
    through = []
    for each in sets:
        ends = defaultdict(list)
        for a, b in _first_ways(each.hops):
            ends[a].append(0)
            ends[b].append(1)
        through += [sum(own) == 1 for own in ends.values() if len(own) == 2]
    return sum(through) >= 0.9 * len(through)


def _first_ways(hops: Sequence[Hop]) -> list[tuple[str, str]]:
    return list({frozenset(hop[:2]): hop[:2] for hop in reversed(hops)}.values())[::-1]


class Joiner:
    def __init__(self, given: HopSet, points: Points, in_order: bool) -> None:
        self._points = points
        self._written = set(_first_ways(given.hops)) if in_order else set()
        self._hops = {hop[:2]: hop for hop in given.hops}
        if not given.one_way:
            self._hops = {(h.destination, h.origin): h for h in given.hops} | self._hops
        self._near: dict[str, list[str]] = defaultdict(list)
        for a, b in sorted({pair for ends in self._hops for pair in (ends, ends[::-1])}):
            self._near[a].append(b)
        #: For each junction, the pairs of arms that a vehicle passes between.
        self.turns = {stop: self._turns(stop) for stop, near in self._near.items() if near[2:]}

    @property
    def is_whole(self) -> bool:
        return len(self._reach(next(iter(self._near)), "")) == len(self._near)

    def _reach(self, start: str, barred: str) -> dict[str, int]:
        """The hops to each stop that can be reached without passing `barred`."""
        found, queue = {start: 0}, [start]
        for stop in queue:
            for other in self._near[stop]:
                if other != barred and other not in found:
                    found[other] = found[stop] + 1
                    queue.append(other)
        return found

    def _turns(self, stop: str) -> set[tuple[str, str]]:
        arms = self._near[stop]
        if len(arms) > _MAX_ARMS:
            raise ValueError(f"has {len(arms)} hops at {stop!r}")
        beyond = {arm: self._reach(arm, stop) for arm in arms}
        bearings = self._bearings(stop)
        arriving = {arm for arm in arms if (arm, stop) in self._written}
        meet = any(b in beyond[a] for a, b in combinations(arms, 2))
        # Four arms or more may point every way, and then the long ones settle it.
        sizes = {arm: sqrt(len(beyond[arm])) if arms[3:] else 1 for arm in arms}
        weights = {arm: size / fmean(sizes.values()) for arm, size in sizes.items()}

        def fit(side: set[str]) -> tuple[float, int]:
            """Straight on is likely, and so is the way written. Arms that meet again part here."""
            across = list(product(side, set(arms) - side))
            angles = [
                (weights[a] * weights[b], bearings[a] - bearings[b]) for a, b in across if bearings
            ]
            straight = -sum(weight * cos(angle) for weight, angle in angles)
            written = arriving in (side, set(arms) - side) and not meet
            rejoined = sum(b in beyond[a] for a, b in across)
            direct = sum(len(beyond[a]) * len(beyond[b]) for a, b in across if b not in beyond[a])
            return straight + 0.5 * written - 0.75 * rejoined, direct

        sides = (set(s) for n in range(1, len(arms) // 2 + 1) for s in combinations(arms, n))
        side = max(sides, key=fit)
        turns = set(product(side, set(arms) - side))
        for a, b in combinations(arms, 2):
            # A ring that is most of the line goes round, unless it is two ways between two forks.
            large = 2 * (beyond[a].get(b, -2) + 2) > len(self._near) + 2
            alone = all(len(self._near[other]) < 3 for other in beyond[a])
            if not bearings and large and (alone or (a in arriving) != (b in arriving)):
                turns.add((a, b))
        return turns | {(b, a) for a, b in turns}

    def _bearings(self, stop: str) -> dict[str, float]:
        """Where each arm heads over its first few stops, since tracks curve near a junction."""
        here, arms = self._points.get(stop), self._near[stop]
        if not here or any(self._points.get(arm, here) == here for arm in arms):
            return {}
        bearings = {}
        for arm in arms:
            way = [stop, arm]
            while len(way) < 4 and len(self._near[way[-1]]) == 2:
                way += [other for other in self._near[way[-1]] if other != way[-2]]
            points = [self._points.get(each, here) for each in way]
            north, east = (sum(point[n] - here[n] for point in points) for n in (0, 1))
            bearings[arm] = atan2(north, east * cos(radians(here[0])))
        return bearings

    def _passes(self, before: str, stop: str, after: str) -> bool:
        return before != after and (stop not in self.turns or (before, after) in self.turns[stop])

    def _paths(self, first: str, second: str, step: int) -> Iterator[_Stops]:
        """Every way on from a hop, to an end or to a stop already passed. Step -1 goes back."""
        stack = [{first: None, second: None}] if (first, second)[::step] in self._hops else []
        while stack:
            path = stack.pop()
            last = reversed(path)
            stop, before = next(last), next(last)
            onward = [
                after
                for after in self._near[stop]
                if self._passes(before, stop, after) and (stop, after)[::step] in self._hops
            ]
            if not onward:
                yield tuple(path)[::step]
            yield from ((*path, after)[::step] for after in onward if after in path)
            fresh = [after for after in onward if after not in path]
            stack += [path | {after: None} for after in fresh[1:]]
            if fresh:
                path[fresh[0]] = None
                stack.append(path)

    def runs(self) -> list[Run]:
        """Raises ValueError, with the cause, if the hops are too tangled for one line."""
        paths: set[_Stops] = set()
        rings: set[_Stops] = set()
        left = set(self._hops)
        ends = [(stop, near[0]) for stop, near in self._near.items() if len(near) == 1]
        forks = [(stop, arm) for stop in self.turns for arm in self._near[stop]]
        for start in [*(ends or forks), *sorted(self._hops)]:
            if start not in (ends or forks) and start not in left:
                continue
            for path in (path for step in (1, -1) for path in self._paths(*start, step)):
                left -= set(pairwise(path))
                ring = path[path.index(path[-1]) : -1]
                if ring and self._passes(ring[-1], ring[0], ring[1]):
                    at = ring.index(min(ring))
                    rings.add(ring[at:] + ring[:at])
                    if len(ring) == len(path) - 1:
                        continue
                paths.add(path)
                if len(paths) + len(rings) > MAX_RUNS:
                    raise ValueError(f"branches into more than {MAX_RUNS} runs")
        # What lies within another run adds nothing.
        texts = {path: "\0".join(("", *path, "")) for path in paths}
        laps = ["\0".join(("", *ring, *ring, "")) for ring in rings]
        found = [self._run(ring, True) for ring in sorted(rings)]
        for path in sorted(paths, key=lambda path: (-len(path), path)):
            if sum(texts[path] in other for other in (*texts.values(), *laps)) == 1:
                found.append(self._run(path, False))
        return self._folded(found)

    def _run(self, stops: _Stops, loop: bool) -> Run:
        hops = [self._hops[ends] for ends in pairwise((*stops, *stops[:loop]))]
        hops += [] if loop else [Hop("", "", None, None, hops[-1].wait)]
        _, _, seconds, metres, waits = zip(*hops, strict=True)
        if loop:
            # As a list gives it: back to its first stop.
            stops, seconds, metres = (*stops, stops[0]), (*seconds, None), (*metres, None)
            waits = (*waits, waits[0])
        return Run(stops, seconds, waits, loop, False, metres)

    def _folded(self, runs: list[Run]) -> list[Run]:
        """A run and its mirror image are one run that returns, written the way of its hops."""
        by_stops = {run.stops: run for run in runs}
        kept = []
        for run in runs:
            back = by_stops.get(run.stops[::-1])
            if (
                back
                and all(
                    a[:-1] == b[-2::-1]
                    for a, b in ((run.hops, back.hops), (run.metres, back.metres))
                )
                and len(set(run.waits + back.waits)) == 1
            ):
                if self._rank(run) < self._rank(back):
                    kept.append(run._replace(returns=True))
            else:
                kept.append(run)
        return kept

    def _rank(self, run: Run) -> tuple[int, _Stops]:
        return -sum(ends in self._written for ends in pairwise(run.stops)), run.stops
