"""The ways on foot between a feed's stops: along straight lines, and through stations."""

from collections.abc import Sequence
from itertools import permutations

import numpy as np
from msgspec.structs import replace

from planner.errors import InputError
from planner.loaders.assemble.nearby import CHANGE_SECONDS, MAX_WALKS, nearby, overlay, radius_of
from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.interiors import Interiors
from planner.loaders.gtfs.pathways import Pathways
from planner.loaders.gtfs.served import Served
from planner.loaders.gtfs.stops import Locations
from planner.model.columns import Array, Ints, Rows, Texts, Words, ints
from planner.model.geo import metres, walk_seconds
from planner.model.network import MAX_SECONDS, Line, Pattern, Settings, Transfer


class FeedWalks:
    """A stop goes by its number in `stops`, where the entrances come last."""

    def __init__(
        self,
        feed: Feed,
        locations: Locations,
        lines: Sequence[Line],
        patterns: Rows[Pattern],
        settings: Settings,
    ) -> None:
        self._feed, self.settings, stops = feed, settings, locations.stops
        self.index = {stop.id: at for at, stop in enumerate(stops)}
        self.served = Served(patterns, self.index, {line.id: at for at, line in enumerate(lines)})
        # A station is only a name for its platforms, unless trips call at the station itself.
        names = {stop.parent for stop in stops} - self.served.called
        self._places = {stop.id: stop for stop in stops if stop.id not in names}
        #: The platforms that each stop stands for.
        self.platforms: list[list[int]] = [[] for _ in stops]
        for stop in self._places.values():
            for key in filter(None, (stop.id, stop.parent)):
                self.platforms[self.index[key]].append(self.index[stop.id])
        self._pairs = 0
        self.spend(sum(len(group) ** 2 for group in self.platforms), "stops.txt")

        self.interiors = inside = self._interiors(locations)
        stops = tuple(replace(s, indoors=True) if s.id in inside.indoors else s for s in stops)
        self.stops = (*stops, *inside.entrances)
        self._ids = Words.of(self.index)
        self._lat = np.array([stop.lat for stop in stops], np.float64)
        self._lon = np.array([stop.lon for stop in stops], np.float64)

    def _interiors(self, locations: Locations) -> Interiors:
        pathways = Pathways(self._feed, locations, self._places, self.settings)
        ways: dict[tuple[str, str], tuple[int, int]] = {}
        step_free: dict[tuple[str, str], int] = {}
        for origin in pathways.nodes:
            found = {(origin, end): (s, m) for end, s, m in pathways.passages(origin, False)}
            self.spend(len(found), "pathways.txt")
            ways |= found
            step_free |= {(origin, end): s for end, s, _ in pathways.passages(origin, True)}
        interiors = Interiors(self._feed, locations, ways, step_free, self.settings)
        stations = ([locations.stops[at].id for at in group] for group in self.platforms)
        if pathways.nodes:
            interiors.complete(stations, set(pathways.nodes), self.served)
        return interiors

    def spend(self, pairs: int, file: str) -> None:
        self._pairs += pairs
        if self._pairs > MAX_WALKS:
            raise InputError(
                f"{self._feed.label(file)}: the stations make more than the limit of "
                f"{MAX_WALKS:,} pairs of platforms."
            )

    def placed(self, stops: Array) -> Array:
        known: Array = ~np.isnan(self._lat[stops])
        return known

    def ordinary(self, origin: Array, destination: Array) -> Ints:
        """How long each change takes where transfers.txt gives no time."""
        lat, lon = self._lat, self._lon
        distance = metres(lat[origin], lon[origin], lat[destination], lon[destination])
        straight = walk_seconds(np.nan_to_num(distance), self.settings.walk_speed)
        seconds = ints(np.clip(straight, CHANGE_SECONDS, MAX_SECONDS))
        mapped = [self.index.get(key, -1) for pair in self.interiors.passages for key in pair]
        inside = np.isin([origin, destination], mapped).any(axis=0) & (origin != destination)
        pairs, which = np.unique([origin[inside], destination[inside]], axis=1, return_inverse=True)
        found = ints([self.interiors.seconds(self._ids[a], self._ids[b]) or 0 for a, b in pairs.T])
        found = found[which.ravel()]
        seconds[inside] = np.where(found, found, seconds[inside])
        return seconds

    def names(self, stops: Array) -> Texts:
        return Texts(self._ids, ints(stops))

    def between(self, origin: Array, destination: Array, seconds: Array) -> Rows[Transfer]:
        ends = {"origin": self.names(origin), "destination": self.names(destination)}
        return Rows(Transfer, **ends, seconds=ints(seconds))

    def transfers(self, radius: float | None, stated: Rows[Transfer]) -> Rows[Transfer]:
        """Within stations, then by distance, then as `stated`, then by pathways."""
        changes = dict.fromkeys(self._places, CHANGE_SECONDS)
        places = [stop for stop in self.stops if stop.id in changes or stop.entrance]
        near = nearby(places, radius_of(radius, self.settings), self.settings.walk_speed, changes)
        pairs = [(self.index[key],) * 2 for key in self._places]
        pairs += [pair for group in self.platforms for pair in permutations(group, 2)]
        a, b = ints(pairs).reshape(-1, 2).T
        passages = [
            Transfer(*pair, seconds, minimum=seconds is not None)
            for pair, seconds in self.interiors.passages.items()
        ]
        return overlay(self.between(a, b, self.ordinary(a, b)), near, stated, passages)
