"""What the streets say of a journey's walks: their length, their path and the names on the way."""

import numpy as np

from planner.lookup.places import Place, Places
from planner.model.columns import NULL, Array, Ints, Rows
from planner.model.geo import metres, usual_pace
from planner.model.journey import Leg
from planner.model.network import Transfer
from planner.query.options import Query
from planner.streets.ground import Trace

#: No walk of more seconds is suggested.
_LONGEST_OFFERED = 1800


class Tracer:
    """For one query on a network with streets."""

    def __init__(self, places: Places, query: Query, *ends: Place) -> None:
        self._places, self._query, self._ground = places, query, places.points.ground
        self._pace = query.walk_speed or usual_pace(places.network.settings.walk_speed)
        self._points = {end.label: end.point for end in ends if end.point is not None}
        self._anchors = {
            label: self._ground.join_one(point, query.wheelchair)
            for label, point in self._points.items()
        }
        self._stops = places.points.outdoors(query.wheelchair).streets
        self._traces: dict[tuple[str, str, int], Trace | None] = {}

    @property
    def notes(self) -> list[str]:
        return [
            f"{self._places.name(label)} lies outside the streets that were loaded, so its walks"
            " are straight lines."
            for label, anchor in self._anchors.items()
            if anchor is None
        ]

    def quicker_walk(self, origin: Place, destination: Place, seconds: int) -> str | None:
        """A note, if only the limit on walking kept a walk from beating a journey so long."""
        query, most = self._query, min(seconds - 60, _LONGEST_OFFERED)
        if most <= query.max_walk or query.via or not (origin.point and destination.point):
            return None
        walk = self._walk(origin.label, destination.label, most)
        if walk is None or walk.seconds <= query.max_walk:
            return None
        return (
            "Walking all the way is quicker. For that, set the limit on walking to"
            f" {-(-walk.seconds // 60)} min."
        )

    def trace(self, legs: list[Leg]) -> list[Leg]:
        """A walk that only passes a stop becomes one leg."""
        done: list[Leg] = []
        before = None
        for leg in legs:
            if leg.kind != "walk" or leg.origin == leg.destination:
                walk = None
            # A time that a feed states may be for the same streets, or for a short cut.
            elif not (walk := self._walk(leg.origin, leg.destination, leg.seconds * 5 // 4 + 30)):
                self._straighten(leg)
            elif before and self._places.index[leg.origin] not in self._query.via:
                both = Leg("walk", done[-1].origin, leg.destination, done[-1].seconds + leg.seconds)
                if whole := self._walk(both.origin, both.destination, both.seconds):
                    leg, walk = both, whole
                    done.pop()
            if before := walk:
                leg.metres, leg.path, leg.streets = walk.metres, walk.path, walk.streets
                if self._query.wheelchair and not walk.known:
                    leg.access_unknown = ("way",)
            done.append(leg)
        return done

    def _walk(self, origin: str, destination: str, seconds: int) -> Trace | None:
        """Several journeys of one answer often share a walk."""
        key = origin, destination, seconds
        if key not in self._traces:
            a, b, wheelchair = (
                self._anchor(origin),
                self._anchor(destination),
                self._query.wheelchair,
            )
            if a is None or b is None:
                return None
            self._traces[key] = self._ground.trace(a, b, seconds, self._pace, wheelchair)
        return self._traces[key]

    def _anchor(self, label: str) -> Ints | None:
        if label in self._anchors:
            return self._anchors[label]
        stops, at = self._stops, self._places.index[label]
        return stops.anchors[at : at + 1] if stops and stops.inside[at] else None

    def _straighten(self, leg: Leg) -> None:
        """The walk of a point is drawn even so, since its label may not say where it is."""
        if leg.origin in self._points or leg.destination in self._points:
            a, b = (
                self._points.get(end)
                or self._places.points.points[self._places.index[end]].tolist()
                for end in (leg.origin, leg.destination)
            )
            leg.metres, leg.path = (
                round(metres(a[0], a[1], b[0], b[1])),
                ((a[0], a[1]), (b[0], b[1])),
            )
            if self._query.wheelchair:
                leg.access_unknown = ("way",)
        else:  # a pathway, or a walk beyond the extract
            ends, lengths = self._places.kept((_lengths, None))
            index = self._places.index
            key = index[leg.origin] * len(index) + index[leg.destination]
            if (at := ends.searchsorted(key)) < len(ends) and ends[at] == key:
                leg.metres = lengths.item(at)


def _lengths(_: None, places: Places) -> tuple[Array, Array]:
    """The walks that have a length: a key for their two stops, ascending, and their metres."""
    walks, index = Rows.of(Transfer, places.network.transfers), places.index
    ends = walks.origin.positions(index).astype(np.int64) * len(index)
    ends += walks.destination.positions(index)
    rows = np.flatnonzero(walks.metres != NULL)
    rows = rows[ends[rows].argsort()]
    return ends[rows], walks.metres[rows]
