"""What pathways make of stations: entrances, platforms indoors, and the times between them."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Mapping
from itertools import permutations, product

import numpy as np

from planner.loaders.assemble.nearby import CHANGE_SECONDS
from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.served import Served
from planner.loaders.gtfs.stops import Locations
from planner.model.columns import NULL, Rows
from planner.model.geo import metres, walk_seconds
from planner.model.network import MAX_SECONDS, ChangeRule, Settings, Stop, Transfer
from planner.model.streets import ACCESSIBLE, INACCESSIBLE, UNSTATED

Pair = tuple[str, str]
#: Metres a second. Lengths that ask for more are not to be believed: some feeds give feet.
_FASTEST = 2


class _Doors:
    """For each platform, the seconds to its exits and from its entrances."""

    def __init__(self, times: Mapping[Pair, int], entrances: Collection[str]) -> None:
        self.out: defaultdict[str, dict[str, int]] = defaultdict(dict)
        self.into: defaultdict[str, dict[str, int]] = defaultdict(dict)
        for (a, b), seconds in times.items():
            if a in entrances:
                self.into[b][a] = seconds
            elif b in entrances:
                self.out[a][b] = seconds


class Interiors:
    def __init__(
        self,
        feed: Feed,
        locations: Locations,
        ways: Mapping[Pair, tuple[int, int]],
        step_free: dict[Pair, int],
        settings: Settings,
    ) -> None:
        """`ways` are the seconds and metres of the quickest passages, by any means."""
        self._feed, self._rows, self._settings = feed, locations.rows, settings
        self._stops = {stop.id: stop for stop in locations.stops} | locations.entrances
        times = {pair: seconds for pair, (seconds, _) in ways.items()}
        #: Seconds, or None where there is no way.
        self.passages: dict[Pair, int | None] = {**times}
        self._ways, self._step_free = {**ways}, step_free
        self._doors = _Doors(times, locations.entrances)
        self._level_doors = _Doors(step_free, locations.entrances)
        self._out, self._in = self._doors.out, self._doors.into
        self.indoors = {*self._in, *self._out}
        self._no_exit, self._no_entry = self.indoors - {*self._out}, self.indoors - {*self._in}
        used = {key for pair in times for key in pair}
        self.entrances: list[Stop] = []
        for key, entrance in locations.entrances.items():
            if key in used:
                self.entrances.append(entrance)
            else:
                self._note(key, "entrances that no pathway joins to a platform, left out")

    def complete(self, stations: Iterable[list[str]], mapped: set[str], served: Served) -> None:
        """GTFS asks for all of a station's pathways or none, but some feeds give only a part.

        `stations` lists the platforms of each, and `mapped` are those that have a pathway.
        """
        stated = set(self.passages)
        for key in sorted(self._no_exit & served.alighted):
            self._note(key, "platforms whose pathways lead only in, left by the same way")
            for doors in (self._doors, self._level_doors):
                doors.out[key] = doors.into[key]
            self._reverse((door, key) for door in self._in[key])
        for key in sorted(self._no_entry & served.boarded):
            self._note(key, "platforms whose pathways lead only out, entered by the same way")
            for doors in (self._doors, self._level_doors):
                doors.into[key] = doors.out[key]
            self._reverse((key, door) for door in self._out[key])
        for key in sorted(self.indoors & served.called):
            ways = (min(doors[key].values(), default=0) for doors in (self._in, self._out))
            if max(ways) > self._settings.max_walk:
                self._note(key, "platforms that are reached on foot only with a longer --max-walk")
        for platforms in stations:
            if not mapped.isdisjoint(platforms):
                self._join(platforms, mapped, stated, served)

    def _reverse(self, pairs: Iterable[Pair]) -> None:
        for a, b in pairs:
            self.passages[b, a], self._ways[b, a] = self.passages[a, b], self._ways[a, b]
            if (a, b) in self._step_free:
                self._step_free[b, a] = self._step_free[a, b]

    def _join(
        self, platforms: list[str], mapped: set[str], stated: Collection[Pair], served: Served
    ) -> None:
        for key in platforms:
            if key not in self.indoors and key in served.called:
                self._note(key, "platforms with no pathway to an entrance, taken to be outdoors")
        for a, b in permutations(platforms, 2):
            if (a, b) in stated or mapped.isdisjoint((a, b)):
                continue
            by_doors = {a, b} <= self.indoors and a not in self._no_exit and b not in self._no_entry
            one_way = (b, a) in stated and not by_doors
            self.passages[a, b] = None if one_way else self._by_street(a, b, self._doors)
            if one_way and a in served.alighted and b in served.boarded:
                self._note(a, "platforms that one-way pathways cut off from another")

    def seconds(self, a: str, b: str) -> int | None:
        """By the passages, or else out of doors and in again."""
        return self.passages.get((a, b)) or self._by_street(a, b, self._doors)

    def described(self, walks: Rows[Transfer]) -> Rows[Transfer]:
        """The walks, of which those through a station get their length and a wheelchair's way."""
        if not self.passages:
            return walks
        inner = {key: 0 for pair in self.passages for key in pair if not self._stops[key].entrance}
        inside = (walks.origin.positions(inner) == 0) | (walks.destination.positions(inner) == 0)
        rows = np.flatnonzero(inside & (walks.seconds != NULL))
        length, access, detour = walks.metres.copy(), walks.wheelchair.copy(), walks.detour.copy()
        for row in rows.tolist():
            pair = a, b = walks.origin[row], walks.destination[row]
            if a == b or (pair not in self._ways and self.indoors.isdisjoint(pair)):
                continue
            time, stated = self._ways.get(pair, (0, 0))
            length[row] = stated if 0 < stated <= _FASTEST * time else NULL
            seconds, access[row] = self._step_free.get(pair), ACCESSIBLE
            if seconds is None and (pair not in self._ways or self.indoors.issuperset(pair)):
                seconds, access[row] = self._by_street(a, b, self._level_doors), UNSTATED
            if seconds is None:
                access[row] = INACCESSIBLE
            else:
                detour[row] = max(seconds - (self.seconds(a, b) or 0), 0)
        return walks.replace(metres=length, wheelchair=access, detour=detour)

    def _by_street(self, a: str, b: str, doors: _Doors) -> int | None:
        exits = doors.out[a] if a in self.indoors else {a: 0}
        entries = doors.into[b] if b in self.indoors else {b: 0}
        ways = [exits[x] + self._straight(x, y) + entries[y] for x, y in product(exits, entries)]
        return min(max(min(ways), CHANGE_SECONDS), MAX_SECONDS) if ways else None

    def _straight(self, origin: str, destination: str) -> int:
        a, b = self._stops[origin], self._stops[destination]
        if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
            return 0
        return walk_seconds(metres(a.lat, a.lon, b.lat, b.lon), self._settings.walk_speed)

    def changes(self) -> Iterator[ChangeRule]:
        """Those between the platforms of a station, which no limit on walking may forbid."""
        for (origin, destination), seconds in self.passages.items():
            a, b = self._stops[origin], self._stops[destination]
            if seconds is not None and a.parent == b.parent and not (a.entrance or b.entrance):
                yield ChangeRule(origin, destination, seconds)

    def _note(self, key: str, kind: str) -> None:
        self._feed.note(self._rows[key], kind, key)
