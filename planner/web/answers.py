"""Each endpoint's answer, as plain values, from its parameters and a planner."""

import math
from typing import Annotated, Any, Unpack

from planner.api import Planner
from planner.errors import InputError
from planner.lookup.places import Places
from planner.output.tracks import Tracks
from planner.query.keywords import (
    PLACE,
    WHEN,
    Criteria,
    Language,
    Limit,
    Option,
    Options,
    RouteOptions,
    split_lists,
)
from planner.web.basemap import Basemap

End = Annotated[str, Option("", PLACE)]
Sought = Annotated[str, Option("", 'Part of a name or id, or "lat,lon" for the nearest.')]
Longitude = Annotated[float, Option("", "In degrees.", least=-180, most=180)]
Latitude = Annotated[float, Option("", "In degrees.", least=-90, most=90)]


def route(
    net: Planner,
    origin: End,
    destination: End,
    order: Criteria = None,
    **options: Unpack[RouteOptions],
) -> dict[str, Any]:
    return net.route(origin, destination, order, **split_lists(options, net.places)).to_dict()


def journeys(
    net: Planner,
    origin: End,
    destination: End,
    order: Criteria = None,
    **options: Unpack[RouteOptions],
) -> dict[str, Any]:
    found = net.route(origin, destination, order, **split_lists(options, net.places))
    tracks = Tracks(net.places)
    for leg in (leg for journey in found for leg in journey.legs if leg.kind != "wait"):
        leg.path = tracks.of(leg)
    return found.to_dict()


def isochrone(
    net: Planner,
    origin: End,
    minutes: Annotated[list[float], Option("MIN,...", "The limits on time.", most=120)],
    **options: Unpack[Options],
) -> dict[str, Any]:
    return net.isochrone(origin, minutes, **split_lists(options, net.places)).to_dict()


def view(
    net: Planner,
    west: Longitude,
    south: Latitude,
    east: Longitude,
    north: Latitude,
    pixels: Annotated[int, Option("", "How wide the box is drawn.", least=1, most=8192)] = 1000,
) -> dict[str, Any]:
    if west >= east or south >= north:
        name = "west" if west >= east else "south"
        raise InputError("West must be less than east, and south less than north.", parameter=name)
    basemap: Basemap = net.places.kept((_basemap, None))
    return basemap.view((west, south, east, north), pixels)


def _basemap(_: None, places: Places) -> Basemap:
    return Basemap(places)


def fares(net: Planner) -> dict[str, Any]:
    return net.fares()


def reachable(
    net: Planner, origin: End, order: Criteria = None, **options: Unpack[Options]
) -> dict[str, Any]:
    asked = split_lists(options, net.places)
    matrix = net.matrix([origin], order=order or "time", threads=1, **asked)
    reached = map(net.places.stop, matrix.destinations)
    costs = matrix.seconds[0].tolist(), matrix.transfers[0].tolist(), matrix.price[0].tolist()
    stops: list[dict[str, Any]] = [
        {
            "id": stop.id,
            "name": stop.name,
            "lat": stop.lat,
            "lon": stop.lon,
            "transfers": int(transfers),
            "seconds": int(seconds),
            "price": None if math.isnan(price) else price,
        }
        for stop, seconds, transfers, price in zip(reached, *costs, strict=True)
        if not math.isnan(seconds)
    ]
    stops.sort(key=lambda stop: stop["seconds"])
    return {"from": matrix.origins[0], "currency": matrix.currency, "stops": stops}


def stops(net: Planner, text: Sought = "", limit: Limit = 20) -> list[dict[str, Any]]:
    return net.stops(text, limit)


def places(net: Planner, text: Sought = "", limit: Limit = 20) -> list[dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for stop in net.stops(text, 4 * limit):
        name = net.places.asked_as(stop["id"])
        if name not in found and len(found) == limit:
            break
        place = found.setdefault(
            name, {"place": name, "name": stop["name"], "stops": [], "lines": []}
        )
        place["stops"].append(stop["id"])
        place["lines"] += [line for line in stop["lines"] if line not in place["lines"]]
    # A few named places are offered however many stops fit, and instead of stops that look alike.
    spots = [
        {"place": s.label, "name": s.name, "kind": s.kind, "near": s.near, "stops": [], "lines": []}
        for s in net.places.spots(text, limit)
        if s.label not in found
    ]
    stops = list(found.values())
    if spots and not net.places.search(text, 1, misspelt=False):
        return spots
    first = max(limit - len(spots), limit - limit // 2)
    return [*stops[:first], *spots, *stops[first:]][:limit]


def line(
    net: Planner, line: Annotated[str, Option("", "The line's id or name.")]
) -> dict[str, Any]:
    return net.line(line)


def departures(
    net: Planner,
    stop: Annotated[str, Option("", "A stop's id or name, or a station.")],
    when: Annotated[str, Option("", f"From {WHEN}")] = "now",
    limit: Limit = 20,
    language: Language = None,
) -> list[dict[str, Any]]:
    return net.departures(stop, when, limit, language=language)


def info(net: Planner) -> dict[str, Any]:
    # Where the database is kept is none of a client's business.
    return {key: value for key, value in net.info().items() if key != "database"}
