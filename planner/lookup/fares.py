"""The fares of a network, as riders choose among them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from planner.model.fares import FareScheme, Product
from planner.model.money import to_major
from planner.model.network import Fare, Line, Network


def list_fares(network: Network) -> dict[str, Any]:
    """Each entry of "riders", "media" and "products" has an "id" and a "name"."""
    schemes = network.schemes
    riders = ((x.id, x.name, x.default) for scheme in schemes for x in scheme.riders)
    media = ((x.id, x.name, x.concession) for scheme in schemes for x in scheme.media)
    notes = [network.settings.fare_note, *(scheme.caveat for scheme in schemes)]
    products = [product for scheme in schemes for product in list_products(scheme)]
    taken = set(priced_for_all(schemes, products))
    left = [line for line in network.lines if line.id not in taken]
    return {
        "riders": _choices(riders, "default"),
        "media": _choices(media, "concession"),
        "products": [*products, *(_ticket(fare, left) for fare in network.fares)],
        "notes": list(dict.fromkeys(filter(None, notes))),
    }


def list_products(scheme: FareScheme) -> Iterator[dict[str, Any]]:
    """A product's `lines` are those of the networks that its leg rules fit."""
    prices: dict[str, list[Product]] = defaultdict(list)
    for row in scheme.products:
        prices[row.id].append(row)
    members: dict[str | None, set[str]] = {each.id: set(each.lines) for each in scheme.networks}
    named = set() if scheme.by_priority else {rule.network for rule in scheme.leg_rules}
    members[None] = set(scheme.lines).difference(*(members.get(name, ()) for name in named))
    lines: dict[str, set[str]] = defaultdict(set)
    for product, name in {(rule.product, rule.network) for rule in scheme.leg_rules}:
        lines[product].update(members.get(name, ()))
    transfers = {rule.product for rule in scheme.transfer_rules}
    for id, rows in prices.items():
        yield {
            "id": id,
            "name": rows[0].name or id,
            "feed": scheme.id,
            "kind": "ride" if id in lines else "transfer" if id in transfers else "unused",
            "lines": [line for line in scheme.lines if line in lines.get(id, ())],
            "prices": [_price(x.price, x.currency, x.rider, x.medium, x.prepaid) for x in rows],
        }


def priced_for_all(
    schemes: Iterable[FareScheme], products: Sequence[dict[str, Any]]
) -> Iterator[str]:
    """The lines of these products on which no rider falls back on a ticket."""
    for scheme in schemes:
        riders = {None, *(rider.id for rider in scheme.riders if rider.default)}
        media = {None, *(medium.id for medium in scheme.media if not medium.concession)}
        usual = (x for x in scheme.products if x.rider in riders and x.medium in media)
        sold = {x.id for x in usual if not x.prepaid}
        for product in products:
            if product["feed"] == scheme.id and product["id"] in sold:
                yield from product["lines"]


def serves(fare: Fare, line: Line) -> bool:
    if fare.agencies and line.agency not in fare.agencies:
        return False
    return not fare.rules or any(rule.line in (None, line.id) for rule in fare.rules)


def _choices(found: Iterable[tuple[str, str, bool]], flag: str) -> list[dict[str, Any]]:
    """Several feeds may have the same one."""
    return [{"id": id, "name": name or id, flag: on} for id, name, on in dict.fromkeys(found)]


def _ticket(fare: Fare, lines: Iterable[Line]) -> dict[str, Any]:
    amounts = dict.fromkeys([*(price for _, price in fare.stages), fare.price])
    served = [line.id for line in lines if serves(fare, line)]
    return {
        "id": fare.id,
        "name": fare.id,
        "feed": None,
        "kind": "ticket" if served else "unused",
        "lines": served,
        "prices": [_price(amount, fare.currency) for amount in amounts],
    }


def _price(
    amount: int,
    currency: str,
    rider: str | None = None,
    medium: str | None = None,
    prepaid: bool = False,
) -> dict[str, Any]:
    price = to_major(amount, currency)
    return {
        "price": price,
        "currency": currency,
        "rider": rider,
        "medium": medium,
        "prepaid": prepaid,
    }
