"""Which rides make one leg, by the join rules.

Networks are numbered from 1, and 0 stands for the lines that products do not price. A change has a
*site*: 0 for most, 1 within a station, and another for each pair of stops that some rules name. The
site and the network just left give a *reach*, the networks that join there. Reach 0 is empty.
"""

from collections import defaultdict
from collections.abc import Sequence
from itertools import product

import numpy as np

from planner.model.columns import ints
from planner.model.network import Network
from planner.search.tables.arrays import grouped
from planner.search.tables.fares.products import Legs

_Pairs = frozenset[tuple[int, int]]


class Joins:
    def __init__(self, network: Network, schemes: Sequence[Legs], backward: bool) -> None:
        numbers: dict[tuple[int, str | None], int] = {}
        self.line_network = np.zeros(len(network.lines), np.int32)
        for legs in schemes:
            for name, lines in legs.networks.items():
                self.line_network[[*lines]] = numbers[legs.index, name] = len(numbers) + 1
        self.networks = len(numbers) + 1
        rules = [(legs.index, rule) for legs in schemes for rule in legs.joins]
        stops = network.stops if rules else ()
        members = defaultdict(list)
        for at, stop in enumerate(stops):
            members[stop.id].append(at)
            members[stop.parent or stop.id].append(at)
        self.station = ints([members[stop.parent or stop.id][0] for stop in stops])

        way = -1 if backward else 1
        inside: _Pairs = frozenset()
        named: dict[tuple[int, ...], _Pairs] = defaultdict(frozenset)
        for scheme, rule in rules:
            a, b = (numbers[scheme, rule.from_network], numbers[scheme, rule.to_network])[::way]
            if rule.from_stop is None or rule.to_stop is None:
                inside |= {(a, b)}
            else:
                for pair in product(members[rule.from_stop], members[rule.to_stop]):
                    named[pair[::way]] |= {(a, b)}
        sites, rows = [frozenset(), inside], []
        for (a, b), pairs in named.items():
            pairs |= inside if self.station[a] == self.station[b] else set()
            if pairs not in sites:
                sites.append(pairs)
            rows.append((a, b, sites.index(pairs)))
        origin, destination, site = ints(rows).reshape(-1, 3).T
        self.pair_start, self.pair_stop, self.pair_site = grouped(
            origin, len(stops), destination, site
        )

        reaches: dict[frozenset[tuple[int, bool]], int] = {frozenset(): 0}
        self.reach = np.zeros((len(sites), self.networks), np.int32)
        for at, pairs in enumerate(sites):
            for a in sorted({a for a, _ in pairs}):
                onward = frozenset((b, a != b) for left, b in pairs if left == a)
                self.reach[at, a] = reaches.setdefault(onward, len(reaches))
        #: By reach and network: 0, 1 if it joins, and 2 if it does and is another network.
        self.joined = np.zeros((len(reaches), self.networks), np.int32)
        for onward, at in reaches.items():
            for b, crosses in onward:
                self.joined[at, b] = 1 + crosses
