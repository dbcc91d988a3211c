"""What a network holds, as plain values that `--json` and the HTTP API print unchanged."""

from collections import Counter
from typing import Any

import numpy as np

from planner.errors import InputError
from planner.lookup.fares import list_products, priced_for_all, serves
from planner.lookup.places import Places
from planner.model.columns import NULL, Rows
from planner.model.money import to_major
from planner.model.network import Fare, Line, Network, Pattern, Service, Stop, Transfer
from planner.model.once import once


class Catalog:
    def __init__(self, network: Network, places: Places) -> None:
        self._network = network
        self._places = places

    @once
    def dates(self) -> list[str]:
        """Those with service, ascending."""
        days = Rows.of(Service, self._network.services).dates.items
        return sorted(days.words[code] for code in np.flatnonzero(np.bincount(days.codes)).tolist())

    def info(self) -> dict[str, Any]:
        network, settings = self._network, self._network.settings
        modes = Counter(line.mode for line in network.lines)
        patterns, dates = self._places.patterns, self.dates
        trips = len(patterns.timings.items.trips.items)
        timetable = {"from": dates[0], "to": dates[-1]} if trips and dates else None
        return {
            "name": settings.name,
            "stops": sum(not stop.entrance for stop in network.stops),
            "lines": len(network.lines),
            "patterns": len(network.patterns),
            "line_stops": len(patterns.stops.items),
            "walks": self._walks,
            "trips": trips,
            "fares": len(network.fares),
            "products": sum(len({row.id for row in each.products}) for each in network.schemes),
            "streets": len(network.streets.stretches),
            "named_places": len(network.streets.spots),
            "modes": dict(modes.most_common()),
            "currencies": sorted(network.currencies),
            "coordinates": any(stop.lat is not None for stop in network.stops),
            "typical": settings.typical,
            "timetable": timetable,
            "timezone": settings.timezone,
            # In the units of the keywords of `route` that they are defaults for.
            "defaults": {
                "max_walk": _minutes(settings.max_walk),
                "first_wait": settings.first_wait,
            },
            "fare_note": settings.fare_note,
        }

    def stops(self, text: str = "", limit: int = 20) -> list[dict[str, Any]]:
        """The stops that fit `text`, best first, each with the lines that call there."""
        if isinstance(limit, bool) or not isinstance(limit, int) or limit < 1:
            raise InputError(
                f"The limit must be a whole number, 1 or more, not {limit!r}.", parameter="limit"
            )
        return [self._stop(stop) for stop in self._places.search(text, limit)]

    def line(self, text: str) -> dict[str, Any]:
        """A line with its patterns, busiest first, and the fares that can apply to it."""
        line = self._places.line(text)
        own = np.flatnonzero(self._places.patterns.line.positions({line.id: 0}) == 0)
        timings = self._places.patterns.timings
        trips = np.diff(timings.items.trips.start[timings.start]).tolist()
        patterns = [self._pattern(self._network.patterns[at], trips[at]) for at in own.tolist()]
        patterns.sort(key=lambda pattern: (not pattern["typical"], -pattern["trips"]))
        schemes = [scheme for scheme in self._network.schemes if line.id in scheme.lines]
        products = [x for scheme in schemes for x in list_products(scheme) if line.id in x["lines"]]
        tickets = () if line.id in priced_for_all(schemes, products) else self._network.fares
        return {
            **_badge(line),
            "long_name": line.long_name,
            "agency": line.agency,
            "patterns": patterns,
            "fares": [_fare(fare, line) for fare in tickets if serves(fare, line)],
            "products": [{key: x[key] for key in x if key != "lines"} for x in products],
        }

    def _stop(self, stop: Stop) -> dict[str, Any]:
        stops, members = self._network.stops, self._places.members(self._places.index[stop.id])
        return {
            **_position(stop),
            "parent": stop.parent,
            "platforms": [stops[i].id for i in members[1:] if not stops[i].entrance],
            "code": stop.code,
            "platform": stop.platform,
            "timezone": self._places.timezones.get(stop.id, self._network.settings.timezone),
            "lines": [_badge(line) for line in self._places.calling(members)],
        }

    def _pattern(self, pattern: Pattern, trips: int) -> dict[str, Any]:
        stops = map(self._places.stop, pattern.stops)
        # Seconds from the first stop. Past a cut hop there is no such time.
        elapsed: list[int | None] = [0]
        for hop in pattern.hops:
            elapsed.append(None if hop is None or elapsed[-1] is None else elapsed[-1] + hop)
        return {
            "headsign": pattern.headsign or self._places.stop(pattern.towards()).name,
            "loop": pattern.loop,
            "typical": pattern.typical,
            "trips": trips,
            "seconds": elapsed[-1],
            "stops": [
                {**_position(stop), "seconds": at, "wait": wait, "alight": alight}
                for stop, at, wait, alight in zip(
                    stops, elapsed, pattern.waits, pattern.alights, strict=False
                )
            ],
        }

    @once
    def _walks(self) -> int:
        walks, index = Rows.of(Transfer, self._network.transfers), self._places.index
        apart = walks.origin.positions(index) != walks.destination.positions(index)
        return int(np.count_nonzero(apart & (walks.seconds != NULL)))


def _minutes(seconds: int) -> int | float:
    return seconds / 60 if seconds % 60 else seconds // 60


def _position(stop: Stop) -> dict[str, Any]:
    return {"id": stop.id, "name": stop.name, "lat": stop.lat, "lon": stop.lon, "zone": stop.zone}


def _badge(line: Line) -> dict[str, Any]:
    return {"id": line.id, "name": line.name, "mode": line.mode, "color": line.color}


def _fare(fare: Fare, line: Line) -> dict[str, Any]:
    zones = [
        {"from": rule.origin, "to": rule.destination, "contains": list(rule.contains)}
        for rule in fare.rules
        if rule.line in (None, line.id)
    ]
    return {
        "id": fare.id,
        "price": to_major(fare.price, fare.currency),
        "currency": fare.currency,
        "stages": [
            {"hops": hops, "price": to_major(price, fare.currency)} for hops, price in fare.stages
        ],
        "transfers": fare.transfers,
        "duration": fare.duration,
        "survives_walk": fare.survives_walk,
        # Empty: valid anywhere on the line.
        "zones": zones if all(any(zone.values()) for zone in zones) else [],
    }
