"""Each endpoint's answer, as plain values, from its parameters and a planner."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from planner.api import Planner
from planner.cli.options import split_list, split_names
from planner.errors import InputError, UnknownPlaceError
from planner.web import parameters
from planner.web.errors import RefusalError
from planner.web.naming import place_text


def route(net: Planner, asked: parameters.Route) -> dict[str, Any]:
    with _blaming(net, asked, {"from": asked.origin, "to": asked.destination}):
        return net.route(**_keywords(net, asked)).to_dict()


def reachable(net: Planner, asked: parameters.Reach) -> dict[str, Any]:
    with _blaming(net, asked, {"from": asked.origin}):
        keywords = _keywords(net, asked)
        keywords["order"] = asked.order or "time"
        matrix = net.matrix([keywords.pop("origin")], threads=1, **keywords)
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
        for stop, seconds, transfers, price in zip(net.network.stops, *costs, strict=True)
        if not math.isnan(seconds)
    ]
    stops.sort(key=lambda stop: stop["seconds"])
    return {"from": matrix.origins[0], "currency": matrix.currency, "stops": stops}


def stops(net: Planner, asked: parameters.Search) -> list[dict[str, Any]]:
    return net.stops(asked.text, asked.limit)


def places(net: Planner, asked: parameters.Search) -> list[dict[str, Any]]:
    found: dict[str, dict[str, Any]] = {}
    for stop in net.stops(asked.text, 4 * asked.limit):
        text = place_text(net, stop["id"])
        if text not in found and len(found) == asked.limit:
            break
        place = found.setdefault(
            text, {"place": text, "name": stop["name"], "stops": [], "lines": []}
        )
        place["stops"].append(stop["id"])
        place["lines"] += [line for line in stop["lines"] if line not in place["lines"]]
    return list(found.values())


def line(net: Planner, asked: parameters.LineName) -> dict[str, Any]:
    return net.line(asked.line)


def departures(net: Planner, asked: parameters.Board) -> list[dict[str, Any]]:
    return net.departures(asked.stop, asked.when, asked.limit)


def info(net: Planner, asked: parameters.Parameters) -> dict[str, Any]:
    # Where the database is kept is none of a client's business.
    return {key: value for key, value in net.info().items() if key != "database"}


def _keywords(net: Planner, asked: parameters.Trip) -> dict[str, Any]:
    if len(split_list(asked.avoid) or ()) > parameters.MOST_NAMES:
        message = f"At most {parameters.MOST_NAMES} lines or stops can be avoided."
        raise RefusalError(400, message, "avoid")
    lists = {"modes": split_list(asked.modes), "avoid": split_names(asked.avoid, net.places)}
    return vars(asked) | lists


@contextmanager
def _blaming(net: Planner, asked: parameters.Trip, ends: dict[str, str]) -> Iterator[None]:
    """Say which parameter is at fault, and what it could have been, where that can be told."""
    try:
        yield
    except UnknownPlaceError as error:
        for name, text in [*ends.items(), ("via", asked.via)]:
            try:
                if text is not None:
                    net.places.find(text, 0)
            except UnknownPlaceError as own:
                raise RefusalError(404, str(own), name, own.suggestions) from None
        raise RefusalError(404, str(error), "avoid", error.suggestions) from None
    except InputError as error:
        choices = {
            "order": ["transfers", "time", "price"],
            "search": ["dijkstra", "lines"],
            "modes": sorted({line.mode for line in net.network.lines}),
        }
        for name, known in choices.items():
            value = getattr(asked, name)
            given = split_list([value] if isinstance(value, str) else value) or []
            wrong = [word.lower() for word in given if word.lower() not in known]
            if any(word in str(error).lower() for word in wrong):
                raise RefusalError(400, str(error), name, known) from None
        raise
