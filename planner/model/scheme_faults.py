"""What stores and searches take for granted about fare products and their rules."""

from collections import Counter
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import chain

from planner.model.fares import IN_PLACE_OF_BOTH, LIMIT_ENDS, FareScheme
from planner.model.network import DAY, MAX_PRICE, MAX_SECONDS


def scheme_faults(
    schemes: Sequence[FareScheme], stops: Collection[str], lines: Collection[str]
) -> Iterator[str]:
    yield from _repeats("fare scheme", (scheme.id for scheme in schemes))
    for scheme in schemes:
        faults = chain(_references(scheme, stops, lines), _ranges(scheme))
        yield from (f"in the fares of {scheme.id!r}, {fault}" for fault in faults)


def _repeats(kind: str, ids: Iterable[str]) -> Iterator[str]:
    return (f"the {kind} {id!r} is given {n} times" for id, n in Counter(ids).items() if n > 1)


def _references(
    scheme: FareScheme, stops: Collection[str], lines: Collection[str]
) -> Iterator[str]:
    """Groups of legs are only names, so a rule may name any."""
    known = {"stop": stops, "line": lines}
    known["product"] = {product.id for product in scheme.products}
    known["timeframe"] = {timeframe.id for timeframe in scheme.timeframes}
    for kind, rows in (
        ("rider", scheme.riders),
        ("medium", scheme.media),
        ("network", scheme.networks),
        ("area", scheme.areas),
    ):
        yield from _repeats(kind, ids := [row.id for row in rows])
        known[kind] = set(ids)
    grouped = [line for network in scheme.networks for line in network.lines]
    yield from _repeats("network of the line", grouped)
    named = [("line", line) for line in (*scheme.lines, *grouped)]
    named += [("stop", stop) for area in scheme.areas for stop in area.stops]
    for row in (*scheme.products, *scheme.leg_rules, *scheme.transfer_rules, *scheme.join_rules):
        for field in row.__struct_fields__:
            named.append((field.removeprefix("from_").removeprefix("to_"), getattr(row, field)))
    for kind, key in named:
        if kind in known and key is not None and key not in known[kind]:
            yield f"the {kind} {key!r} is named but unknown"


def _ranges(scheme: FareScheme) -> Iterator[str]:
    for product in scheme.products:
        if abs(product.price) > MAX_PRICE:
            yield f"product {product.id!r} is {product.price:,} minor units, beyond {MAX_PRICE:,}"
    for timeframe in scheme.timeframes:
        if not 0 <= timeframe.start <= timeframe.end <= DAY:
            yield f"timeframe {timeframe.id!r} does not run forwards within one day"
    for leg in scheme.leg_rules:
        if leg.priority < 0:
            yield f"a rule of product {leg.product!r} has a negative priority"
    for rule in scheme.transfer_rules:
        for what, value, most in (
            ("kind", rule.kind, IN_PLACE_OF_BOTH),
            ("kind of limit", rule.limit_kind, len(LIMIT_ENDS) - 1),
            ("limit", rule.limit, MAX_SECONDS),
            ("count", rule.count, 2**31 - 1),
        ):
            if value is not None and not 0 <= value <= most:
                yield (
                    f"the transfer from {rule.from_group!r} to {rule.to_group!r} has the {what} "
                    f"{value:,}, outside 0 to {most:,}"
                )
