"""Stops of one name that are different stops: in other cities, or far apart in one."""

from collections import Counter, defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from math import cos, hypot, radians
from statistics import median
from typing import NamedTuple

from planner.loaders.lists.draft import SAME_STOP_METRES, Draft, DraftStop, Run
from planner.loaders.lists.splitting import Note
from planner.model.geo import METRES_A_DEGREE

#: Even where stops are far between, one station's entrances are no farther apart.
_WIDEST_STATION = 1500
_Point = tuple[float, float]


class Placed(NamedTuple):
    """A run, with what its rows say of each stop."""

    line: str
    run: Run
    stops: list[DraftStop]


class _Call(NamedTuple):
    stop: DraftStop
    point: _Point
    line: str
    #: Metres in its line's usual hop.
    spacing: float
    #: Of the stops before and after.
    beside: list[_Point]


def _apart(a: _Point, b: _Point) -> float:
    return METRES_A_DEGREE * hypot(a[0] - b[0], (a[1] - b[1]) * cos(radians(a[0])))


def tell_apart(placed: Sequence[Placed], note: Note) -> None:
    """Give the stops an id for each place that their name has, and that place's coordinates."""
    calls = defaultdict(list)
    for each in placed:
        _drop_wrong_points(each, note)
    for line, run, stops in placed:
        points = [stop.point for stop in stops]
        straight = [_apart(a, b) for a, b in pairwise(points) if a and b]
        spacing = median(list(filter(None, run.metres)) or straight or [0])
        for at, stop in enumerate(stops):
            if stop.point:
                beside = [p for p in (*points[max(at - 1, 0) : at], *points[at + 1 : at + 2]) if p]
                calls[stop.id].append(_Call(stop, stop.point, line, spacing, beside))
    homes: dict[tuple[str, str], str] = {}
    for key, own in calls.items():
        places = _places(sorted(own, key=lambda call: call.stop.where.number))
        labels = [min(call.line for call in place) for place in places]
        for at, place in enumerate(places):
            twin = f", {labels[: at + 1].count(labels[at])}" if labels.count(labels[at]) > 1 else ""
            new = f"{key} ({labels[at].partition('(')[0].strip() or labels[at]}{twin})"
            new = key if len(places) == 1 else new if new not in homes.values() else f"{new} {at}"
            for call in place:
                if _apart(call.point, place[0].point) > SAME_STOP_METRES:
                    note("stops whose coordinates disagree, though the lines meet there", key)
                    call.stop.point = place[0].point
                if new != key:
                    call.stop.name, call.stop.id = call.stop.name or key, new
                    homes[key, call.line] = homes[key, ""] = new
        if len(places) > 1:
            note("names that stand for stops far apart, told apart by their lines", key)
    for line, _, stops in placed:
        for stop in stops:
            if not stop.point and (stop.id, "") in homes:
                stop.name = stop.name or stop.id
                stop.id = homes.get((stop.id, line), stop.id)


def _places(calls: list[_Call]) -> list[list[_Call]]:
    def detour(call: _Call, point: _Point) -> float:
        return sum(_apart(point, other) for other in call.beside)

    def same(call: _Call, first: _Call) -> bool:
        reach = min(1.25 * min(call.spacing, first.spacing), _WIDEST_STATION)
        return _apart(call.point, first.point) <= max(SAME_STOP_METRES, reach)

    places: list[list[_Call]] = []
    points = {call.point for call in calls}
    # A point is mistaken if a namesake's lies far better between the stops on either side.
    astray = [c for c in calls if any(3 * detour(c, p) < detour(c, c.point) for p in points)]
    astray = [
        c
        for c in astray
        if _apart(c.point, min(points, key=lambda p: detour(c, p))) > SAME_STOP_METRES
    ]
    for call in calls:
        if call not in astray or len(astray) == len(calls):
            if home := next((place for place in places if same(call, place[0])), None):
                home.append(call)
            else:
                places.append([call])
    for call in astray if len(astray) < len(calls) else ():
        min(places, key=lambda place: detour(call, place[0].point)).append(call)
    return places


def _drop_wrong_points(placed: Placed, note: Note) -> None:
    """Those that the stated distances rule out. They would make walks where there are none."""
    stops, metres = placed.stops, placed.run.metres
    fits = [
        None
        if not (a.point and b.point and stated)
        else (
            (apart := _apart(a.point, b.point)) < 2 * stated + 1000 and (apart > 0 or stated < 300)
        )
        for (a, b), stated in zip(pairwise(stops), metres, strict=False)
    ]
    for stop, sides in zip(stops, pairwise([None, *fits, None]), strict=False):
        if False in sides and True not in sides:
            note("coordinates that the distances rule out, left out", stop.id)
            stop.point = None


def join_cities(cities: Mapping[str, Draft]) -> Draft:
    """One draft, in which an id that several cities have gets each one's name before it."""
    stops = {city: draft.called_at() | draft.stops.keys() for city, draft in cities.items()}
    stop_count = Counter(stop for own in stops.values() for stop in own)
    line_count = Counter(line for draft in cities.values() for line in draft.lines)
    whole = Draft()
    for city, draft in cities.items():
        ids = {key: f"{city}:{key}" if stop_count[key] > 1 else key for key in stops[city]}
        for key, line in draft.lines.items():
            runs = [run._replace(stops=tuple(ids[s] for s in run.stops)) for run in line.runs]
            sets = [
                each._replace(
                    hops=tuple(
                        hop._replace(origin=ids[hop.origin], destination=ids[hop.destination])
                        for hop in each.hops
                    )
                )
                for each in line.hop_sets
            ]
            new = f"{city}:{key}" if line_count[key] > 1 else key
            whole.lines[new] = replace(line, id=new, shown=key, runs=runs, hop_sets=sets)
        for key, new in ids.items():
            if key in draft.stops or new != key:
                stop = draft.stops.get(key) or DraftStop(
                    key, next(iter(draft.lines.values())).where
                )
                whole.stops[new] = replace(
                    stop, id=new, name=stop.name or (key if new != key else None)
                )
        whole.walks += [
            walk._replace(origin=ids.get(walk[0], walk[0]), destination=ids.get(walk[1], walk[1]))
            for walk in draft.walks
        ]
        whole.spread += draft.spread
    return whole
