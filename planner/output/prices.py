"""How the prices of a fare product are written."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from planner.model.money import format_price
from planner.output.wording import GLUE, listing

Prices = Sequence[Mapping[str, Any]]
#: What to call each id.
Names = Mapping[str, str]


def amount(price: float, currency: str | None) -> str:
    """As `format_price`, where a discount is "-$0.50"."""
    return "-" * (price < 0) + format_price(abs(price), currency).replace(" ", GLUE)


def price_range(prices: Prices) -> str:
    """Such as "$1.85 to $15.70", for each currency."""
    ranges = []
    for currency in sorted({row["currency"] for row in prices}):
        own = [row["price"] for row in prices if row["currency"] == currency]
        ranges.append(" to ".join(amount(end, currency) for end in sorted({min(own), max(own)})))
    return listing(ranges)


def offers(prices: Prices, riders: Names, media: Names) -> Iterator[tuple[str, str]]:
    """Each different price, and whom it is for: "child, by card or app".

    A price that holds with each of the network's media names none.
    """
    paid_by: dict[tuple[str, str | None], list[str | None]] = defaultdict(list)
    for row in prices:
        price = "prepaid" if row["prepaid"] else amount(row["price"], row["currency"])
        paid_by[price, row["rider"]].append(row["medium"])
    paid_for: dict[tuple[str, str], list[str | None]] = defaultdict(list)
    for (price, rider), found in paid_by.items():
        named = [name for medium, name in media.items() if medium in found]
        others = [name for medium, name in media.items() if medium not in found]
        how = f"by {listing(named, 'or')}"
        if None in found or not others:
            how = ""
        elif len(others) == 1 < len(named):
            how = f"not by {others[0]}"
        paid_for[price, how].append(rider)
    for (price, how), found in paid_for.items():
        who = "" if None in found else listing([riders[x] for x in riders if x in found], "or")
        yield price, ", ".join(filter(None, [who, how]))
