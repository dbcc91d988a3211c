"""Offers made of a network's `Fare`s: the paper's stages, and GTFS Fares v1.

Fares that differ only in price and in their zones of origin and destination make one offer. So all
of a zone-to-zone tariff needs one label for each zone of origin, and none for each fare.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import product

import numpy as np

from planner.errors import InputError
from planner.model.columns import ints
from planner.model.network import Fare, Network
from planner.search.kernels.codes import FAR, NONE
from planner.search.tables.fares.offers import Offer, Terms

#: The zones that a ticket must pass are the bits of a signed 64-bit integer.
MOST_ZONES = 62

#: (origin zone, destination zone) -> (price, index of the fare). None: any zone.
Listed = dict[tuple[str | None, str | None], tuple[int, int]]


def list_fares(network: Network, fares: Sequence[Fare], taken: set[int]) -> dict[Terms, Listed]:
    """They are not good on the lines that are `taken`."""
    index = {line.id: at for at, line in enumerate(network.lines) if at not in taken}
    scopes: dict[tuple[str, ...], frozenset[int]] = {(): frozenset(index.values())}
    listed: dict[Terms, Listed] = defaultdict(dict)
    present = {stop.zone for stop in network.stops}
    for at, fare in enumerate(fares):
        if fare.agencies not in scopes:
            scopes[fare.agencies] = frozenset(
                line for line in scopes[()] if network.lines[line].agency in fare.agencies
            )
        single = fare.transfers == 0
        stages = (*fare.stages, (FAR, fare.price)) if fare.stages else ((FAR, 0),)
        offer = (0 if fare.stages else fare.price, at)
        for origin, destination, zones, lines in _cases(fare, index, scopes[fare.agencies]):
            # A feed cut to one area keeps fares for zones that it lacks. Such a ticket could be
            # opened but never ended, and would only slow the search.
            if not {origin, destination, *(() if fare.within else zones)} - {None} <= present:
                continue
            if len(zones) > MOST_ZONES and not fare.within:
                raise InputError(
                    f"Fare {fare.id} must pass {len(zones)} zones, and at most {MOST_ZONES} can be "
                    "searched. Load the feed with --contains within."
                )
            terms = Terms(
                lines=lines,
                rides=FAR if fare.transfers is None else min(fare.transfers + 1, FAR),
                duration=NONE if single or fare.duration is None else min(fare.duration, FAR),
                stages=stages,
                survives_walk=single or fare.survives_walk,
                zones=zones,
                within=fare.within and bool(zones),
            )
            pair = origin, destination
            listed[terms][pair] = min(listed[terms].get(pair, offer), offer)
    return listed


def fare_offer(
    terms: Terms, listed: Listed, fares: tuple[Fare, ...], zones: Sequence[str | None]
) -> Offer:
    """`zones` has the name of each zone of the tariff."""
    # On each side, 0 stands for the zones that no fare names.
    sides: list[dict[str | None, int]] = [{None: 0}, {None: 0}]
    for pair in listed:
        for side, zone in zip(sides, pair, strict=True):
            side.setdefault(zone, len(side))
    price = np.zeros([len(side) for side in sides], np.int64)
    sold = np.full(price.shape, NONE, np.int32)
    for (origin, destination), offer in sorted(listed.items(), key=lambda x: x[1], reverse=True):
        row = slice(None) if origin is None else sides[0][origin]
        column = slice(None) if destination is None else sides[1][destination]
        price[row, column], sold[row, column] = offer
    rows, columns = (ints([side.get(zone, 0) for zone in zones]) for side in sides)
    return Offer(terms, rows, columns, price, sold, fares)


def _cases(
    fare: Fare, index: dict[str, int], scope: frozenset[int]
) -> Iterator[tuple[str | None, str | None, frozenset[str], frozenset[int]]]:
    """Yield (origin, destination, zones, lines): a ticket that fits the three may ride the lines.

    One ticket's rides may fit different rules, so each case gathers every rule that fits it.
    """
    if not fare.rules and scope:
        yield None, None, frozenset(), scope
    rules: dict[tuple[str | None, str | None], dict[frozenset[str], set[int]]] = {}
    for rule in fare.rules:
        by_zones = rules.setdefault((rule.origin, rule.destination), {})
        found = by_zones.setdefault(frozenset(rule.contains), set())
        found.update(scope if rule.line is None else scope & {index.get(rule.line, NONE)})
    origins = [origin for origin, destination in rules if destination is None]
    destinations = [destination for origin, destination in rules if origin is None]
    for origin, destination in dict.fromkeys([*rules, *product(origins, destinations)]):
        pairs = dict.fromkeys(product((origin, None), (destination, None)))
        fitting = [item for pair in pairs for item in rules.get(pair, {}).items()]
        cases = dict.fromkeys(zones for zones, _ in fitting)
        if fare.within:  # the zones that two rules share suit a ticket that rides under both
            for zones, _ in fitting:
                cases.update({case & zones: None for case in cases if case & zones})
        for case in cases:
            lines = frozenset[int]().union(
                *(
                    found
                    for zones, found in fitting
                    if not zones or zones == case or (fare.within and case and case <= zones)
                )
            )
            if lines:
                yield origin, destination, case, lines
