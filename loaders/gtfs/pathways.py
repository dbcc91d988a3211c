"""The passages inside stations, from pathways.txt."""

import math
from collections import defaultdict
from collections.abc import Iterator
from heapq import heappop, heappush
from typing import NamedTuple

from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.schema import PathwayRow, StopRow
from planner.loaders.gtfs.stops import BOARDING_AREA, NODE, PLATFORM, Locations, point
from planner.model.geo import metres
from planner.model.network import MAX_SECONDS, Settings, Stop
from planner.model.streets import INACCESSIBLE

#: Where a row gives no time: the seconds that stairs, an escalator or a lift add to its length,
#: by pathway_mode. A stair_count replaces them with a second for each step.
_CLIMB = {2: 15, 4: 15, 5: 60}
#: The length of a pathway that states none and has an end with no coordinates.
_USUAL_METRES = 30
_STAIRS, _ESCALATOR, _LIFT = 2, 4, 5
#: The steepest slope and the least width, in metres, that a wheelchair takes. The first is 1 in 12.
_STEEPEST, _NARROWEST = 0.084, 0.8


class Way(NamedTuple):
    seconds: float
    #: As far as its pathways' lengths are known.
    metres: float


class Pathways:
    """The graph of a feed's pathways. Its ends are the platforms, and entrances on the map."""

    def __init__(
        self, feed: Feed, locations: Locations, platforms: dict[str, Stop], settings: Settings
    ) -> None:
        self._feed, self._rows, self._settings = feed, locations.rows, settings
        #: From each node: where to, how far, and whether a wheelchair can.
        self._links: dict[str, list[tuple[str, Way, bool]]] = {}
        for row in feed.table(PathwayRow):
            self._add(row)
        # A door with no coordinates has no walks outside, and would shut its platforms in.
        doors = {key: door for key, door in locations.entrances.items() if door.lat is not None}
        #: The platform or entrance that each node stands for, if it does.
        self._ends: dict[str, Stop] = {}
        #: The nodes of each platform or entrance that has pathways.
        self.nodes: defaultdict[str, list[str]] = defaultdict(list)
        for node in self._links:
            place = self._rows[node]
            key = place.parent_station if place.location_type == BOARDING_AREA else node
            if end := platforms.get(key) or doors.get(key):
                self._ends[node] = end
                self.nodes[key].append(node)

    def _add(self, row: PathwayRow) -> None:
        pair = row.from_stop_id, row.to_stop_id
        if unknown := [key for key in pair if key not in self._rows]:
            self._feed.fault(row, "rows that name no place of stops.txt, left out", unknown[0])
            return
        places = [self._rows[key] for key in pair]
        way, free = self._way(row, *places), _step_free(row) and not any(map(self._barred, places))
        for key in pair:
            self._links.setdefault(key, [])
        for a, b in (pair, pair[::-1])[: 1 + row.is_bidirectional]:
            self._links[a].append((b, way, free))

    def _barred(self, place: StopRow) -> bool:
        """A station's value holds for its platforms and entrances, not for the nodes between."""
        above = self._rows.get(place.parent_station)
        if place.wheelchair_boarding or above is None or place.location_type == NODE:
            return place.wheelchair_boarding == INACCESSIBLE
        if place.location_type == BOARDING_AREA and above.location_type == PLATFORM:
            return self._barred(above)
        return above.wheelchair_boarding == INACCESSIBLE

    def _way(self, row: PathwayRow, a: StopRow, b: StopRow) -> Way:
        length, timed = row.length, row.traversal_time > 0
        if not length >= 0:
            here, there = point(a), point(b)
            unknown = 0 if row.stair_count or timed else _USUAL_METRES
            length = metres(*here, *there) if here and there else unknown
            if not row.stair_count and not timed:
                kind = "rows with no traversal_time, length or stair_count, given an estimate"
                self._feed.note(row, kind, f"{a.stop_id} to {b.stop_id}")
        climb = abs(row.stair_count) or _CLIMB.get(row.pathway_mode, 0)
        seconds = length * 3600 / self._settings.walk_speed + climb
        return Way(row.traversal_time if timed else seconds, length)

    def passages(self, origin: str, step_free: bool) -> Iterator[tuple[str, int, int]]:
        """The quickest way from a platform to each other end, or from an entrance to platforms:
        the end, the seconds and the metres."""
        start = self._ends[self.nodes[origin][0]]
        queue = sorted((0.0, 0.0, node) for node in self.nodes[origin])
        settled, reached = set(), {origin}
        while queue:
            seconds, length, node = heappop(queue)
            if node in settled:
                continue
            settled.add(node)
            if end := self._ends.get(node):
                if end.id not in reached and not (start.entrance and end.entrance):
                    whole = min(math.ceil(round(seconds, 6)), MAX_SECONDS)
                    yield end.id, whole, round(min(length, 1e6))
                reached.add(end.id)
                # Passages may join a whole town's stations.
                if end.parent != start.parent and seconds > self._settings.max_walk:
                    continue
            for other, more, free in self._links[node]:
                if other not in settled and (free or not step_free):
                    heappush(queue, (seconds + more.seconds, length + more.metres, other))


def _step_free(row: PathwayRow) -> bool:
    if row.pathway_mode in (_STAIRS, _ESCALATOR) or 0 < row.min_width < _NARROWEST:
        return False
    # A lift's row may count the stairs that it saves.
    return row.pathway_mode == _LIFT or not (row.stair_count or abs(row.max_slope) > _STEEPEST)
