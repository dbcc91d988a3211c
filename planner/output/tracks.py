"""Where a leg runs on the ground: a ride along its pattern's bends, a walk along its path."""

from collections.abc import Iterator, Sequence
from functools import cache

import numpy as np

from planner.lookup.places import Places
from planner.model.journey import Leg
from planner.model.network import Pattern
from planner.model.streets import DEGREE

Track = tuple[tuple[float, float], ...]


class Tracks:
    """For the legs of one answer. Points are (lat, lon); a stop that has none is left out."""

    def __init__(self, places: Places) -> None:
        self._places = places
        self._bent = cache(self._bent_patterns)

    def of(self, leg: Leg) -> Track:
        if leg.path:
            return leg.path
        fitting = [(p, hops) for p in self._bent(leg.line) for hops in _hops(p, leg.stops)]
        if not fitting:
            return self.straight(leg.stops or (leg.origin, leg.destination))
        # The patterns of a line may take different roads between the same stops.
        if len(fitting) > 1 and leg.trip is not None:
            fitting = [fit for fit in fitting if _has_trip(fit[0], leg.trip)] or fitting
        pattern, hops = min(fitting, key=lambda fit: (len(fit[1]), not fit[0].typical))
        points: list[tuple[float, float]] = []
        for hop in hops:
            points += self.straight([pattern.stops[hop]])
            degrees = [units / DEGREE for units in pattern.bends[hop]] if pattern.bends else []
            points += zip(degrees[::2], degrees[1::2], strict=True)
        return (*points, *self.straight(leg.stops[-1:]))

    def straight(self, labels: Sequence[str]) -> Track:
        points = []
        for label in labels:
            stop = self._places.stop(label)
            if stop.lat is not None and stop.lon is not None:
                points.append((stop.lat, stop.lon))
        return tuple(points)

    def _bent_patterns(self, line: str | None) -> list[Pattern]:
        """A line's patterns, if any of them has bends."""
        patterns = self._places.patterns
        if line is None or not len(patterns.bends.items):
            return []
        own = np.flatnonzero(patterns.line.positions({line: 0}) == 0)
        return [patterns[at] for at in own.tolist()] if patterns.bends.sizes[own].any() else []


def _hops(pattern: Pattern, called: Sequence[str]) -> Iterator[list[int]]:
    """Each run of hops that passes these stops in turn. Live data may skip some between."""
    stops = pattern.stops * (2 if pattern.loop else 1)
    for first in (at for at, stop in enumerate(pattern.stops) if stop == called[0]):
        last = first
        for stop in called[1:]:
            if stop not in stops[last + 1 :]:
                return
            last = stops.index(stop, last + 1)
        yield [hop % len(pattern.stops) for hop in range(first, last)]


def _has_trip(pattern: Pattern, trip: str) -> bool:
    return any(run.id == trip for timing in pattern.timings for run in timing.trips)
