"""Tells of the cases in a feed's Fares v2 that the GTFS reference leaves open."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product

import numpy as np

from planner.loaders.gtfs.timetable import Schedule
from planner.loaders.input.messages import quoted
from planner.model.fares import LIMIT_ENDS, ON_TOP_OF_BOTH, FareScheme, TransferRule


def open_cases(scheme: FareScheme, timetable: Schedule) -> Iterator[str]:
    """For each case that the feed has, a sentence with the planner's reading."""
    for cases in (_limits(scheme), _joins(scheme), _blocks(scheme, timetable), _earnings(scheme)):
        if case := next(cases, None):
            yield f"GTFS does not say how to price this: {case}."


def _limits(scheme: FareScheme) -> Iterator[str]:
    pairs: defaultdict[tuple[str | None, str | None], list[TransferRule]] = defaultdict(list)
    for rule in scheme.transfer_rules:
        if rule.limit is not None:
            pairs[rule.from_group, rule.to_group].append(rule)
    for (first, second), rules in pairs.items():
        pair = f"the transfer rules from {quoted(first or '')} to {quoted(second or '')}"
        longest = max(rule.limit or 0 for rule in rules)
        if first == second and len({LIMIT_ENDS[rule.limit_kind][0] for rule in rules}) > 1:
            yield f"{pair} count time from both departure and arrival. All count from departure"
        if len({rule.limit_kind for rule in rules if rule.limit == longest}) > 1:
            yield f"{pair} have equal limits of different types. The lowest type ends the transfer"


def _joins(scheme: FareScheme) -> Iterator[str]:
    for rule in scheme.join_rules:
        if rule.from_network != rule.to_network:
            yield (
                f"a leg joins the networks {quoted(rule.from_network)} and "
                f"{quoted(rule.to_network)}. It fits only rules that name no network"
            )


def _blocks(scheme: FareScheme, timetable: Schedule) -> Iterator[str]:
    trips, networks = timetable.timings.items.trips, scheme.networks
    if not networks or not any(blocks := trips.items.block.words.all):
        return
    network = timetable.line.positions({k: at for at, n in enumerate(networks) for k in n.lines})
    own = network[timetable.timings.owners[trips.owners]]
    block = np.unique([trips.items.block.codes, own], axis=1)[0]
    for code in block[1:][np.diff(block) == 0].tolist():
        if blocks[code]:
            yield (
                f"the vehicle of block {quoted(blocks[code])} serves several networks. A rider "
                "who stays seated from one into another makes a transfer"
            )


def _earnings(scheme: FareScheme) -> Iterator[str]:
    """Looks for a round of transfers that sums to less than 0 for some rider and medium."""
    if min(price.price for price in scheme.products) >= 0:
        return
    payers = {(None, None), *((price.rider, price.medium) for price in scheme.products)}
    riders, media = ({payer[at] for payer in payers} for at in (0, 1))
    if any(_earns(scheme, *payer) for payer in product(riders, media)):
        yield "some discounts would let a rider earn by riding on. No leg then counts for below 0"


def _earns(scheme: FareScheme, rider: str | None, medium: str | None) -> bool:
    cost: defaultdict[str | None, float] = defaultdict(lambda: np.inf, {None: 0})
    for price in scheme.products:
        if price.rider in (None, rider) and price.medium in (None, medium) and not price.prepaid:
            cost[price.id] = min(cost[price.id], price.price)
    leg: defaultdict[str | None, float] = defaultdict(lambda: np.inf)
    for rule in scheme.leg_rules:
        leg[rule.group] = min(leg[rule.group], cost[rule.product])
    rules = [rule for rule in scheme.transfer_rules if rule.count is None]
    others = leg.keys() - {None} - {rule.from_group for rule in scheme.transfer_rules}
    onto = leg.keys() - {None} - {rule.to_group for rule in scheme.transfer_rules}
    steps = [
        (a, b, cost[rule.product] + (leg[b] if rule.kind == ON_TOP_OF_BOTH else 0))
        for rule in rules
        for a in ([rule.from_group] if rule.from_group else others)
        for b in ([rule.to_group] if rule.to_group else onto)
    ]
    least: defaultdict[str | None, float] = defaultdict(float)
    for _ in range(len(steps) + 2):  # Bellman and Ford: only such a round lowers sums for ever
        before = dict(least)
        for a, b, step in steps:
            least[b] = min(least[b], least[a] + step)
        if least == before:
            return False
    return True
