"""`planner line`."""

from collections.abc import Iterator
from typing import Annotated, Any

import planner
from planner.cli import options
from planner.cli.fares import write_products
from planner.cli.signs import asked_for, badge
from planner.cli.terminal import Span, Terminal, Text
from planner.lookup.places import Places
from planner.model.money import format_price
from planner.output.prices import price_range
from planner.output.wording import count, duration, towards
from planner.query.keywords import Option

_MOST_PATTERNS = 4
_MOST_FARES = 4
_MOST_PRODUCTS = 6


def line(
    name: Annotated[str, Option("LINE", "A line's id or name.", flags=None)],
    all: Annotated[bool, Option("", "Show every pattern and every fare.")] = False,
    json: options.Json = False,
    db: options.Db = None,
) -> None:
    """Show a line's stops, times and fares."""
    with planner.connect(db) as net:
        found = net.line(name)
    out, places = Terminal(), net.places
    whole = bool(net.network.settings.typical)
    if json:
        out.json(found)
        return
    title = [badge(places, found["id"])]
    if len(places.lines(title[0].text)) > 1:
        title.append(Span(f" ({found['id']})", "dim"))
    long_name = found["long_name"] if found["long_name"] != title[0].text else ""
    out.print(found["mode"].capitalize(), " ", *title, f": {long_name}" if long_name else "")
    products = found["products"]
    if products and (all or len(products) <= _MOST_PRODUCTS):
        out.print("Fares:")
        write_products(out, products, places)
    elif products:
        prices = price_range([row for product in products for row in product["prices"]])
        out.print(f"Fares: {count(len(products), 'product')}, {prices} (--all lists them)", hang=2)
    if products and found["fares"]:
        out.print(Span("Where no product has a price for the rider:", "dim"))
    if found["fares"] or not products:
        for text in _fares(found["fares"], all):
            out.print(text, hang=2)
    patterns = found["patterns"]
    for pattern in patterns if all else patterns[:_MOST_PATTERNS]:
        out.print()
        out.print(
            Span(f"Towards {towards(pattern['headsign'])}", "bold"), f": {_summary(pattern, whole)}"
        )
        rows = _stops(pattern["stops"], pattern["loop"], places, whole)
        out.table(["After", "Stop", "Zone", "Wait", ""], rows, right=[0, 3], indent=2)
    if not all and len(patterns) > _MOST_PATTERNS:
        rest = count(len(patterns) - _MOST_PATTERNS, "rarer pattern")
        out.print()
        out.print(Span(f"--all shows {rest} too.", "dim"))


def _summary(pattern: dict[str, Any], whole: bool) -> str:
    facts = [
        "a loop" if pattern["loop"] else "",
        count(len(pattern["stops"]), "stop"),
        "cut on the way" if pattern["seconds"] is None else duration(pattern["seconds"], whole),
        count(pattern["trips"], "trip") if pattern["trips"] else "",
        "" if pattern["typical"] else "outside the typical hours",
    ]
    return ", ".join(filter(None, facts))


def _stops(
    stops: list[dict[str, Any]], loop: bool, places: Places, whole: bool
) -> Iterator[list[Text]]:
    for i, stop in enumerate(stops):
        # Nobody boards at the end of a line or alights at its start, so that needs no remark.
        first, last = not loop and i == 0, not loop and i == len(stops) - 1
        remarks = [
            "no boarding" if stop["wait"] is None and not last else "",
            "no alighting" if not stop["alight"] and not first else "",
        ]
        yield [
            "" if stop["seconds"] is None else duration(stop["seconds"], whole),
            asked_for(places, stop["id"]),
            stop["zone"] or "",
            "" if stop["wait"] is None or last else duration(stop["wait"], whole),
            Span(", ".join(filter(None, remarks)), "yellow"),
        ]


def _fares(fares: list[dict[str, Any]], every: bool) -> Iterator[str]:
    if not fares:
        yield "Fare: unknown"
    elif every or len(fares) <= _MOST_FARES:
        yield from (f"Fare: {_fare(fare, every)}" for fare in fares)
    else:
        for currency in sorted({fare["currency"] for fare in fares}):
            prices = [fare["price"] for fare in fares if fare["currency"] == currency]
            low, high = format_price(min(prices), currency), format_price(max(prices), currency)
            yield f"Fares: {len(prices):,} from {low} to {high} (--all lists them)"


def _fare(fare: dict[str, Any], every: bool) -> str:
    currency = fare["currency"]
    terms = [
        f"{format_price(stage['price'], currency)} up to {count(stage['hops'], 'hop')}"
        for stage in fare["stages"]
    ]
    terms.append(format_price(fare["price"], currency) + (" beyond" if terms else ""))
    if fare["transfers"] != 0:
        changes = "any changes" if fare["transfers"] is None else count(fare["transfers"], "change")
        within = f" within {duration(fare['duration'])}" if fare["duration"] else ""
        terms.append(f"with {changes}{within}{'' if fare['survives_walk'] else ' in a station'}")
    zones = list(dict.fromkeys(map(_zones, fare["zones"])))
    if len(zones) > 2 and not every:
        zones = [f"{len(zones)} combinations of zones"]
    return ", ".join([*terms, " or ".join(zones)] if zones else terms)


def _zones(rule: dict[str, Any]) -> str:
    parts = [
        f"from zone {rule['from']}" if rule["from"] else "",
        f"to zone {rule['to']}" if rule["to"] else "",
        f"through {'+'.join(rule['contains'])}" if rule["contains"] else "",
    ]
    return " ".join(filter(None, parts))
