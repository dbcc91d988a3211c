"""`planner fares`."""

import re
from collections.abc import Iterator
from typing import Annotated, Any

import planner
from planner.cli import options
from planner.cli.signs import badge
from planner.cli.status import not_found
from planner.cli.terminal import Span, Terminal, Text
from planner.lookup.names import fold
from planner.lookup.places import Places
from planner.output.prices import offers, price_range
from planner.output.wording import count, listing
from planner.query.keywords import Option

Entries = list[dict[str, Any]]

#: For each kind of product: its heading, and how many of them make a list that is still read.
_KINDS = {
    "ride": ("Products", 60),
    "transfer": ("Products for transfers", 20),
    "ticket": ("Tickets", 20),
    "unused": ("Fares that price no ride, so that holding one changes nothing", 20),
}


def fares(
    text: Annotated[
        list[str] | None,
        Option("[TEXT]", "List only the products whose id or name holds these words.", flags=None),
    ] = None,
    all: Annotated[bool, Option("", "List every product, however many there are.")] = False,
    json: options.Json = False,
    db: options.Db = None,
) -> None:
    """List the riders, means of payment and fares.

    These are what --rider, --media and --pass can name, by id or by name.
    """
    with planner.connect(db) as net:
        found = net.fares()
    wanted = " ".join(text or ())
    words = fold(wanted).split()
    found["products"] = [product for product in found["products"] if _holds(product, words)]
    out = Terminal()
    if json:
        out.json(found)
    elif found["products"]:
        _write(out, found, net.places, all, searched=bool(words))
    if not found["products"]:
        why = f'No fare is like "{wanted}".' if words else "The network has no fares."
        not_found(" ".join([why, *found["notes"]]))


def write_products(out: Terminal, products: Entries, places: Places) -> None:
    """A row for each different price. Where names and ids are long, the id goes below the name."""
    schemes = places.network.schemes
    riders = {x.id: _label(x.id, x.name) for scheme in schemes for x in scheme.riders}
    media = {s.id: {x.id: _label(x.id, x.name) for x in s.media} for s in schemes}
    feeds = len({product["feed"] for product in products} - {None}) > 1
    wide = max(len(each["id"]) + len(_name(each)) for each in products) > out.width - 36

    def rows(product: dict[str, Any]) -> Iterator[list[Text]]:
        if product["feed"] is None:
            prices = [(price_range(product["prices"]), _lines(product["lines"], places))]
        else:
            prices = list(offers(product["prices"], riders, media[product["feed"]]))
        id, name = Span(product["id"], "bold"), _name(product)
        titles: list[list[Text]] = [[id, name]]
        if wide:
            titles = [[name, ""], [["  ", id], ""]] if name else [[id, ""]]
        for at in range(max(len(titles), len(prices))):
            price, terms = prices[at] if at < len(prices) else ("", "")
            feed = Span((product["feed"] or "") if feeds and not at else "", "dim")
            yield [
                *(titles[at] if at < len(titles) else ["", ""]),
                Span(price, "green"),
                terms,
                feed,
            ]

    out.table(None, [row for product in products for row in rows(product)], right=[2], indent=2)


def _write(
    out: Terminal, found: dict[str, Any], places: Places, every: bool, searched: bool
) -> None:
    if not searched:
        _write_choices(out, "Riders", "--rider", found["riders"], "default", "the default")
        remark = "only if asked for"
        _write_choices(out, "Means of payment", "--media", found["media"], "concession", remark)
    for kind, (title, most) in _KINDS.items():
        products = sorted((p for p in found["products"] if p["kind"] == kind), key=_in_order)
        if not products:
            continue
        second = kind == "ticket" and places.network.schemes
        out.print(Span(f"{title} for lines that no product prices" if second else title, "bold"))
        if every or len(products) <= (60 if searched else most):
            write_products(out, products, places)
        else:
            prices = price_range([row for product in products for row in product["prices"]])
            at = "from" if " to " in prices else "at"
            out.print(
                f"{count(len(products), 'fare')} {at} {prices}, such as {products[0]['id']}. ",
                Span("--all lists them, and `planner fares TEXT` finds some.", "dim"),
                indent=2,
            )
        out.print()
    out.print(Span("With --pass ID, a fare that you hold already costs nothing.", "dim"))
    for note in found["notes"]:
        out.print()
        out.print(Span("Note: ", "yellow"), note)


def _write_choices(
    out: Terminal, title: str, flag: str, choices: Entries, key: str, remark: str
) -> None:
    if choices:
        out.print(Span(title, "bold"), Span(f" ({flag})", "dim"))
        rows: list[list[Text]] = [
            [Span(x["id"], "bold"), _name(x), Span(remark * x[key], "dim")] for x in choices
        ]
        out.table(None, rows, indent=2)
        out.print()


def _label(id: str, name: str) -> str:
    """An id is shorter, and is what one types, but "2" says nothing."""
    return id if not name or sum(map(str.isalpha, id)) >= 3 else name


def _lines(ids: list[str], places: Places) -> str:
    if len(ids) in (0, len(places.network.lines)):
        return ""
    if len(ids) > 4:
        return f"on {count(len(ids), 'line')}"
    return f"on {listing(list(dict.fromkeys(badge(places, id).text for id in ids)))}"


def _name(entry: dict[str, Any]) -> str:
    return "" if entry["name"] == entry["id"] else str(entry["name"])


def _holds(product: dict[str, Any], words: list[str]) -> bool:
    text = fold(f"{product['id']} {product['name']}") if words else ""
    return all(word in text for word in words)


def _in_order(product: dict[str, Any]) -> list[str]:
    """Zone 2 comes before zone 10."""
    name = re.sub(r"\d+", lambda number: number[0].zfill(9), product["name"].casefold())
    return [product["feed"] or "", name]
