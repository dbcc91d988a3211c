"""Offers made of a scheme's leg rules. The steps are those of "Products" in docs/model.md."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import product

import numpy as np
from msgspec.structs import replace

from planner.model.columns import Ints, ints
from planner.model.fares import LegRule, Product
from planner.search.kernels.codes import FAR, NONE
from planner.search.tables.fares.offers import Frame, Group, Offer, Period, Terms
from planner.search.tables.fares.wallets import PriceList, Shop

#: A row and a column of an offer's tables.
_Cell = tuple[int, int]
#: The group of some legs, and whether they are `transfer_only`.
_Class = tuple[Group | None, bool]


class _Side:
    """The zones at one end of a leg, merged where some rules cannot tell them apart."""

    def __init__(
        self, zones: Sequence[frozenset[str]], named: set[str | None], listed: set[str | None]
    ) -> None:
        """`named` has the areas of these rules, and `listed` those that an empty field excludes."""
        fitting = [
            frozenset(named & {*areas, *([None] if not areas or areas - listed else [])})
            for areas in zones
        ]
        merged = {areas: at for at, areas in enumerate(dict.fromkeys(fitting))}
        self.size = len(merged)
        self.of_zone: Ints = ints([merged[areas] for areas in fitting])
        self.fit: dict[str | None, list[int]] = defaultdict(list)
        for areas, at in merged.items():
            for area in areas:
                self.fit[area].append(at)


class Legs:
    """The lines that a shop prices, and its offers for them."""

    def __init__(self, index: int, shop: Shop, lines: Mapping[str, int]) -> None:
        self.index, self.shop = index, shop
        self.scheme = scheme = shop.scheme
        self._listed = [
            set() if scheme.by_priority else {getattr(rule, column) for rule in scheme.leg_rules}
            for column in ("network", "from_area", "to_area")
        ]
        self._senders = {rule.from_group for rule in scheme.transfer_rules}
        self._takers = {rule.to_group for rule in scheme.transfer_rules}
        home = {line: group.id for group in scheme.networks for line in group.lines}
        members: dict[str | None, list[int]] = defaultdict(list)
        for line in scheme.lines:
            if line in lines:
                members[home.get(line)].append(lines[line])
        #: The lines of each network that products price.
        self.networks = {
            network: frozenset(found)
            for network, found in members.items()
            if any(rule.product in shop.at_hand for rule in self._rules(network))
        }
        self.joins = [
            rule
            for rule in scheme.join_rules
            if rule.from_network in self.networks and rule.to_network in self.networks
        ]
        #: The lines on which some ride may have no price. `offers` adds to them.
        self.unsure: set[int] = set()

    def _rules(self, network: str | None) -> list[LegRule]:
        fitting = (network,) if network in self._listed[0] else (network, None)
        return [
            rule
            for rule in self.scheme.leg_rules
            if rule.network in fitting and rule.product in self.shop.eligible
        ]

    def offers(self, zones: Sequence[frozenset[str]], periods: Sequence[Period]) -> Iterator[Offer]:
        """`zones` has the scheme's areas in each zone, and `periods` all that can occur."""
        joined = {rule.from_network for rule in self.joins if rule.from_network == rule.to_network}
        for network, lines in self.networks.items():
            terms = Terms(lines, FAR if network in joined else 1, joins=True)
            yield from self._offers(terms, self._rules(network), zones, periods)
        crossing = (
            self.networks[rule.from_network] | self.networks[rule.to_network]
            for rule in self.joins
            if rule.from_network != rule.to_network
        )
        if lines := frozenset[int]().union(*crossing):
            terms = Terms(lines, FAR, joins=True, mixed=True)
            yield from self._offers(terms, self._rules(None), zones, periods)

    def _offers(
        self,
        terms: Terms,
        rules: list[LegRule],
        zones: Sequence[frozenset[str]],
        periods: Sequence[Period],
    ) -> Iterator[Offer]:
        rows = _Side(zones, {rule.from_area for rule in rules}, self._listed[1])
        columns = _Side(zones, {rule.to_area for rule in rules}, self._listed[2])
        named = [
            frozenset(filter(None, (getattr(rule, column) for rule in rules)))
            for column in ("from_timeframe", "to_timeframe")
        ]
        times = [list(dict.fromkeys(period & ids for period in periods)) for ids in named]

        def frame(end: int, chosen: Sequence[Period]) -> Frame | None:
            always = len(chosen) == len(times[end])
            return None if always else Frame(self.index, named[end], frozenset(chosen))

        # The same table in several periods is one offer.
        key: object
        tables: dict[object, tuple[str | None, _Class, dict[_Cell, Product]]] = {}
        ends: dict[object, dict[Period, list[Period]]] = defaultdict(lambda: defaultdict(list))
        for start, end in product(*times):
            holding = self._holding(rules, rows, columns, start, end)
            for prices in self.shop.lists:
                classes = self._priced(holding, prices)
                fresh = (table for (_, only), table in classes.items() if not only)
                if len(set[_Cell]().union(*fresh)) < rows.size * columns.size:
                    self.unsure |= terms.lines
                for kind, table in classes.items():
                    key = prices.medium, kind, frozenset(table.items())
                    tables[key] = prices.medium, kind, table
                    ends[key][start].append(end)
        for key, (medium, kind, table) in tables.items():
            goods = {each: at for at, each in enumerate(dict.fromkeys(table.values()))}
            sold = np.full((rows.size, columns.size), NONE, np.int32)
            sold[tuple(np.array([*table]).T)] = [goods[each] for each in table.values()]
            price = np.array([each.price for each in goods], np.int64)[sold]
            starts: dict[tuple[Period, ...], list[Period]] = defaultdict(list)
            for start, found in ends[key].items():
                starts[tuple(found)].append(start)
            for last, first in starts.items():
                framed = replace(terms, frames=(frame(0, first), frame(1, last)))
                sides = rows.of_zone, columns.of_zone
                yield Offer(framed, *sides, price, sold, (*goods,), (self.index, medium), *kind)

    def _holding(
        self, rules: list[LegRule], rows: _Side, columns: _Side, start: Period, end: Period
    ) -> dict[_Cell, list[LegRule]]:
        best: dict[_Cell, tuple[int, list[LegRule]]] = {}
        for rule in rules:
            if rule.from_timeframe in (None, *start) and rule.to_timeframe in (None, *end):
                exact = None not in (rule.network, rule.from_area, rule.to_area)
                rank = rule.priority if self.scheme.by_priority else exact
                for cell in product(rows.fit[rule.from_area], columns.fit[rule.to_area]):
                    if cell not in best or best[cell][0] < rank:
                        best[cell] = rank, []
                    if best[cell][0] == rank:
                        best[cell][1].append(rule)
        return {cell: found for cell, (_, found) in best.items()}

    def _priced(
        self, holding: dict[_Cell, list[LegRule]], prices: PriceList
    ) -> dict[_Class, dict[_Cell, Product]]:
        """The cheapest product of each class."""
        classes: dict[_Class, dict[_Cell, Product]] = defaultdict(dict)
        for cell, rules in holding.items():
            sold = prices.own if any(rule.product in prices.own for rule in rules) else prices.full
            for rule in rules:
                if (found := sold.get(rule.product)) is not None:
                    kinds = [(self._group(rule.group), rule.transfer_only)]
                    if rule.product in self.shop.passes and not rule.transfer_only:
                        kinds.insert(0, (None, False))
                    for kind in kinds:
                        if found.price < classes[kind].setdefault(cell, found).price:
                            classes[kind][cell] = found
        return classes

    def _group(self, group: str | None) -> Group | None:
        sends, takes = (group if group in side else None for side in (self._senders, self._takers))
        ruled = group is not None and (sends in self._senders or takes in self._takers)
        return (sends, takes) if ruled else None
