"""Places as people say them: an id, a name, a code, a station or "lat,lon"."""

import re
from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from contextlib import suppress
from itertools import islice
from typing import TYPE_CHECKING, Any

import numpy as np
from msgspec import Struct

from planner.errors import InputError, UnknownPlaceError
from planner.lookup.names import Names, fold, fold_case
from planner.lookup.points import Point, StopPoints, Stride
from planner.lookup.refusals import not_one_line, several_spots, several_stops, unknown_stop
from planner.model.columns import NULL, Ints, Rows
from planner.model.geo import metres
from planner.model.network import Line, Network, Pattern, Stop, Transfer
from planner.model.once import Memo, once
from planner.model.streets import Spot

if TYPE_CHECKING:
    from planner.lookup.spots import Gazetteer, Suggestion

#: Stops of one name are one place when no two are further apart than this, in metres. The bays
#: around a main station spread over some 650 m; namesakes on parallel avenues spread wider.
NEIGHBOURHOOD = 750

_NUMBER = r"([-+]?(?:\d{1,3}(?:\.\d*)?|\.\d+))"
_POINT = re.compile(rf"\(? ?{_NUMBER} ?, ?{_NUMBER} ?\)?")
#: A point with a name: "Tesco (51.5841,-2.9977)".
_NAMED_POINT = re.compile(r"(?s)(.*\S) (\([-\d]+\.\d+, ?[-\d]+\.\d+\))")


class Place(Struct, frozen=True):
    """Where a journey may start or end."""

    #: The id of a stop or station, else the name that the stops share, "lat,lon", or a named
    #: place: its name, with "(lat,lon)" after it if that name alone means something else.
    label: str
    #: (index in `Network.stops`, seconds of walking between it and the place).
    stops: tuple[tuple[int, int], ...]
    point: tuple[float, float] | None = None


def parse_point(text: str) -> tuple[float, float] | None:
    """Read "lat,lon". None: the text is something else."""
    match = _POINT.fullmatch(fold_case(text).replace("−", "-"))
    return (float(match[1]), float(match[2])) if match else None


def _written(point: Point) -> str:
    return f"{point[0]:.7f}".rstrip("0").rstrip(".") + f",{point[1]:.7f}".rstrip("0").rstrip(".")


class Places:
    """Finds the stops and lines of one network. Indexes are built on first use; thread-safe."""

    def __init__(self, network: Network) -> None:
        self.network = network
        self.points = StopPoints(network)
        self._by_id: dict[str, Place] = {}
        self._by_name = Memo(self._spelt, 4096)

    @once
    def index(self) -> dict[str, int]:
        """From a stop's id to its position in `Network.stops`."""
        return {stop.id: i for i, stop in enumerate(self.network.stops)}

    @once
    def line_index(self) -> dict[str, int]:
        return {line.id: i for i, line in enumerate(self.network.lines)}

    @once
    def patterns(self) -> Rows[Pattern]:
        return Rows.of(Pattern, self.network.patterns)

    @once
    def calls(self) -> tuple[Ints, Ints]:
        """For each line-stop, the position of its stop and that of its line."""
        stops, lines = self.patterns.stops, self.line_index
        return stops.items.positions(self.index), self.patterns.line.positions(lines)[stops.owners]

    @once
    def kept(self) -> Memo[tuple[Callable[[Any, "Places"], object], Hashable], Any]:
        """`kept((read, value))` is `read(value, places)`, remembered for the next query."""
        return Memo(lambda key: key[0](key[1], self), 256)

    def find(self, text: str, max_walk: int | Stride, parameter: str | None = None) -> Place:
        """The place meant. A coordinate has the stops within `max_walk` seconds, maybe none."""
        if not isinstance(text, str):
            message = f'A place is text, such as a stop\'s id or "lat,lon", not {text!r}.'
            raise InputError(message, parameter=parameter)
        place = self._by_id.get(text)
        if place is not None:
            return place
        if text in self.index:
            place = self._by_id[text] = self._place([self.index[text]])
            return place
        try:
            if (point := parse_point(text)) and not self._stop_names.by_id(text):
                label = _written(point)
            else:
                place = self._by_name(text)
                if (point := place.point) is None:
                    return place
                label = place.label
            stride = max_walk if isinstance(max_walk, Stride) else Stride(max_walk)
            return Place(label, self.points.walks(point, stride), point)
        except InputError as error:
            error.parameter = parameter
            raise

    def stop(self, label: str) -> Stop:
        """A label that is no id gets a stand-in: a point's has its name and coordinates."""
        if (at := self.index.get(label)) is not None:
            return self.network.stops[at]
        if match := _NAMED_POINT.fullmatch(label):
            name, point = match[1], parse_point(match[2])
        else:
            name, point = label, parse_point(label)
        if not point and self.network.streets.spots:
            with suppress(UnknownPlaceError):
                point = self._by_name(label).point
        return Stop(label, name, *point) if point else Stop(label, label)

    def name(self, label: str) -> str:
        return self.stop(label).name or label

    def has_namesake(self, label: str) -> bool:
        """Whether a stop outside this stop or station bears its name."""
        if (at := self.index.get(label)) is None:
            return False
        stops = self.network.stops
        own = [stops[i].name for i in self.members(at) if not stops[i].entrance]
        return self._name_counts[stops[at].name] > own.count(stops[at].name)

    def asked_as(self, label: str) -> str:
        """A stop's name, which takes in its other platforms, unless that means other places."""
        stop = self.stop(label)
        with suppress(UnknownPlaceError):
            if (self.index.get(label), 0) in self.find(stop.name, 0).stops:
                return stop.name
            return stop.id
        return stop.parent if stop.parent in self.index else stop.id

    def other_meaning(self, text: str) -> str | None:
        """A note for a text that is the id of one stop, and the code on the pole of another."""
        if text in self.index and (coded := self._codes.get(text.casefold())):
            name, other = self.name(text), self.network.stops[coded[0]].name
            if name != other and self.index[text] not in coded:
                return (
                    f"{text} is the id of {name}. For {other}, with that code, write code:{text}."
                )
        return None

    @once
    def timezones(self) -> dict[str, str]:
        """By id, for the stops whose clocks are not the network's."""
        own = {stop.id: stop.timezone for stop in self.network.stops if stop.timezone}
        if own:  # a platform keeps its station's time
            own = {s.id: own[s.parent] for s in self.network.stops if s.parent in own} | own
        return {id: zone for id, zone in own.items() if zone != self.network.settings.timezone}

    def timezone(self, place: Place) -> str | None:
        """That of a place's clocks. A coordinate has that of the nearest stop."""
        usual, stops = self.network.settings.timezone, self.network.stops
        if not self.timezones:
            return usual
        at = place.stops[0][0] if place.point is None else self.points.nearest(place.point)
        return self.timezones.get(stops[at].id, usual)

    def calling(self, stops: Sequence[int]) -> list[Line]:
        """The lines that call at any of these stops."""
        stop, line = self.calls
        return [self.network.lines[i] for i in sorted(set(line[np.isin(stop, stops)].tolist()))]

    def has_stop(self, text: str) -> bool:
        """Whether any stop has this id or name, however many places share it."""
        names = self._stop_names
        return bool(names.by_id(text) or names.by_name(text) or names.by_short_name(text))

    def search(self, text: str, limit: int, misspelt: bool = True) -> list[Stop]:
        """The stops that fit a code, part of an id or name, or else a misspelling, best first."""
        stops, names = self.network.stops, self._stop_names
        if not text.strip():
            found = list(range(len(stops)))
        elif point := parse_point(text):
            found = self.points.by_distance(point)
        else:
            found = [*names.by_id(text), *self._coded(text), *names.containing(text)]
            found = list(dict.fromkeys(found)) or (names.resembling(text) if misspelt else [])
        return list(islice((stops[i] for i in found if not stops[i].entrance), limit))

    def spots(self, text: str, limit: int) -> list["Suggestion"]:
        """The named places and addresses that fit some text, best first."""
        if not self.network.streets.spots or parse_point(text):
            return []
        found = self.gazetteer.search(text, limit)
        return [self.gazetteer.describe(row, self._spot(row).label) for row in found]

    @once
    def gazetteer(self) -> "Gazetteer":
        from planner.lookup.spots import Gazetteer

        return Gazetteer(Rows.of(Spot, self.network.streets.spots))

    def lines(self, text: str) -> list[int]:
        """The positions in `Network.lines` of the lines with this id, or else this name."""
        short, long = self._line_names
        return list(short.by_id(text) or short.by_name(text) or long.by_name(text))

    def line(self, text: str) -> Line:
        found = self.lines(text)
        if len(found) == 1:
            return self.network.lines[found[0]]
        short, long = self._line_names
        near = (
            found
            or short.containing(text)
            or long.containing(text)
            or short.resembling(text)
            or long.resembling(text)
        )
        raise not_one_line(text, [self.network.lines[i] for i in near], bool(found))

    def members(self, stop: int) -> list[int]:
        """A stop and, if it is a station, its platforms."""
        found = [stop]
        for member in found:
            found.extend(i for i in self._platforms.get(member, ()) if i not in found)
        return found

    def _spelt(self, text: str) -> Place:
        """A place by its id in another spelling, its name, its code, or words of its name.

        A stop comes before a named place that fits as well. A point has no stops yet.
        """
        names = self._stop_names
        if found := names.by_id(text):
            if len(found) > 1:
                raise several_stops(self, text, [[i] for i in found])
            return self._place(found)
        found = names.by_name(text) or names.by_short_name(text) or self._coded(text)
        match = None if found else _NAMED_POINT.fullmatch(text.strip())
        if match and (point := parse_point(match[2])):
            return Place(match[0], (), point)
        gazetteer = self.gazetteer if self.network.streets.spots and not found else None
        spots = gazetteer.named(text) if gazetteer else []
        if not spots and (found := found or self._alone(names.by_words(text))):
            return self._named(text, found)
        if gazetteer and (spots := spots or gazetteer.by_words(text)):
            if spots[1:]:
                described = (gazetteer.describe(row, self._spot(row).label) for row in spots)
                raise several_spots(text, described, len(spots))
            return self._spot(spots[0])
        raise unknown_stop(self, text)

    def _spot(self, row: int) -> Place:
        name, point = self.gazetteer.name(row), self.gazetteer.point(row)
        taken = self.has_stop(name) or self._coded(name) or parse_point(name)
        if taken or self.gazetteer.named(name) != [row]:
            name = f"{name} ({point[0]:.6f},{point[1]:.6f})"
            point = round(point[0], 6), round(point[1], 6)
        return Place(name, (), point)

    def _coded(self, text: str) -> list[int]:
        return self._codes.get(text.strip().removeprefix("code:").strip().casefold(), [])

    def _alone(self, found: list[int]) -> list[int]:
        """These stops, if they are of one station or share a name; else none."""
        stops = self.network.stops
        stations = {self.index.get(stops[i].parent or stops[i].id, i) for i in found}
        if len({fold(stops[i].name) for i in found}) == 1:
            return found
        if len(stations) == 1:
            return [*stations]
        return found if len({fold(stops[i].name) for i in stations}) == 1 else []

    def _place(self, heads: Sequence[int]) -> Place:
        first = self.network.stops[heads[0]]
        members = dict.fromkeys(i for head in heads for i in self.members(head))
        return Place(first.id if len(heads) == 1 else first.name, tuple((i, 0) for i in members))

    def _named(self, text: str, found: list[int]) -> Place:
        stops = self.network.stops
        groups = self._neighbourhoods(found)
        if len(groups) == 1:
            return self._place(groups[0])
        # "Šilo" and "Silo" may be two places, and then the spelling tells which.
        spelt = [i for i in found if fold_case(stops[i].name) == fold_case(text)]
        if len(narrowed := self._neighbourhoods(spelt)) == 1:
            return self._place(narrowed[0])
        raise several_stops(self, text, groups)

    def _neighbourhoods(self, found: list[int]) -> list[list[int]]:
        """Sort namesakes into places. A platform is left to its station, if that is among them."""
        stops = self.network.stops
        ids = {stops[i].id for i in found}
        groups: list[list[int]] = []
        for i in [i for i in found if stops[i].parent not in ids] or found:
            for group in groups:
                if all(self._neighbours(i, other) for other in group):
                    group.append(i)
                    break
            else:
                groups.append([i])
        return groups

    def _neighbours(self, i: int, j: int) -> bool:
        a, b = self.network.stops[i], self.network.stops[j]
        if a.parent is not None and a.parent == b.parent:
            return True
        if a.lat is None or a.lon is None or b.lat is None or b.lon is None:
            return (i, j) in self._links or (j, i) in self._links
        return bool(metres(a.lat, a.lon, b.lat, b.lon) <= NEIGHBOURHOOD)

    @once
    def _platforms(self) -> dict[int, list[int]]:
        platforms: dict[int, list[int]] = {}
        for i, stop in enumerate(self.network.stops):
            if stop.parent is not None and stop.parent in self.index:
                platforms.setdefault(self.index[stop.parent], []).append(i)
        return platforms

    @once
    def _stop_names(self) -> Names:
        stops = self.network.stops
        return Names([s.id for s in stops], ["" if s.entrance else s.name for s in stops])

    @once
    def _name_counts(self) -> Counter[str]:
        return Counter([stop.name for stop in self.network.stops if not stop.entrance])

    @once
    def _codes(self) -> dict[str, list[int]]:
        codes: dict[str, list[int]] = {}
        for i, stop in enumerate(self.network.stops):
            if stop.code and not stop.entrance:
                codes.setdefault(stop.code.casefold(), []).append(i)
        return codes

    @once
    def _line_names(self) -> tuple[Names, Names]:
        lines = self.network.lines
        ids = [line.id for line in lines]
        return Names(ids, [x.name for x in lines]), Names(ids, [x.long_name for x in lines])

    @once
    def _links(self) -> set[tuple[int, ...]]:
        walks = Rows.of(Transfer, self.network.transfers)
        ends = (end.positions(self.index) for end in (walks.origin, walks.destination))
        return set(zip(*(end[walks.seconds != NULL].tolist() for end in ends), strict=True))
