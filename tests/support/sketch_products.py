"""Fare products for a sketch. Prices are major units, limits minutes, and lists hold spaces.

products(price("single", 2), LegRule("single", "g"), transfer("g g", 0, minutes=90))
"""

from planner.model.fares import (
    Area,
    FareScheme,
    JoinRule,
    LegRule,
    LineGroup,
    Medium,
    Product,
    Rider,
    Timeframe,
    TransferRule,
)
from tests.support.reference import minor
from tests.support.sketch import DATE, seconds


def price(name, amount, currency="USD", **fields):
    return Product(name, name.title(), minor(amount, currency), currency, **fields)


def leg(name, amount, group=None, **fields):
    """A product with one price for all, and a rule for it."""
    return price(name, amount), LegRule(name, group, **fields)


def transfer(groups, kind, amount=None, minutes=None, **fields):
    """From one group to another, where "*" leaves a side empty."""
    sides = [None if group == "*" else group for group in groups.split()]
    name = None if amount is None else f"change {amount}"
    rule = TransferRule(*sides, kind, name, limit=seconds(minutes), **fields)
    return (rule,) if name is None else (rule, price(name, amount))


def network(name, lines):
    return LineGroup(name, name, tuple(lines.split()))


def area(name, stops):
    return Area(name, name, tuple(stops.split()))


def hours(name, start, end, *dates):
    """From and to "8:00" or "8:00:01", by default on `DATE`."""

    def clock(text):
        return sum(int(n) * unit for n, unit in zip(text.split(":"), (3600, 60, 1), strict=False))

    return Timeframe(name, clock(start), clock(end), dates or (DATE,))


def products(*parts, id="feed", lines="", **fields):
    """A feed's fares, by default for all lines of the sketch."""
    flat = [each for part in parts for each in (part if isinstance(part, tuple) else [part])]
    kinds = Product, LegRule, TransferRule, JoinRule, Rider, Medium, LineGroup, Area, Timeframe
    lists = (tuple(dict.fromkeys(x for x in flat if isinstance(x, kind))) for kind in kinds)
    return FareScheme(id, tuple(lines.split()), *lists, **fields)
