"""A network's fares in one currency, as tables.

Fares that differ only in price and in their zones of origin and destination make one *kind*. A
*ticket* is a kind opened in some zone; its price is settled by the zone in which it ends. So all
of a zone-to-zone tariff needs one label for each zone of origin, and none for each fare.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise, product

import numpy as np
from msgspec import Struct

from planner.errors import InputError
from planner.model.columns import ints, offsets
from planner.model.network import Fare, Network
from planner.search.kernels.codes import FAR, NONE, UNKNOWN

#: The zones that a ticket must pass are the bits of a signed 64-bit integer.
MOST_ZONES = 62
#: Each ticket that outlasts a ride multiplies the point search's nodes.
MOST_SLOTS = 4
NO_ZONE, OTHER_ZONE = 0, 1


class TicketKind(Struct, frozen=True):
    lines: frozenset[int]
    rides: int = 1
    duration: int = NONE
    #: (most hops, price added), the last without limit.
    stages: tuple[tuple[int, int], ...] = ((FAR, 0),)
    survives_walk: bool = True
    zones: frozenset[str] = frozenset()
    within: bool = False


#: A kind's prices: (origin zone, destination zone) -> (price, index of the fare). None: any zone.
_Offers = dict[tuple[str | None, str | None], tuple[int, int]]


class Tariff:
    """With `backward`, origins and destinations swap, for a search from the end of the journey."""

    def __init__(self, network: Network, currency: str | None, backward: bool = False) -> None:
        self.fares = [fare for fare in network.fares if fare.currency == currency]
        kinds = _kinds(network, self.fares, backward)
        named = {zone for kind, prices in kinds.items() for pair in prices for zone in pair}
        named.update(zone for kind in kinds for zone in kind.zones)
        zones = {zone: at for at, zone in enumerate(sorted(z for z in named if z is not None), 2)}
        self.zone_count = len(zones) + 2
        self.stop_zone = [
            NO_ZONE if stop.zone is None else zones.get(stop.zone, OTHER_ZONE)
            for stop in network.stops
        ]
        #: The lines that some fare serves.
        self.priced = frozenset().union(*(kind.lines for kind in kinds))
        # A ride that may have no fare gets a last kind of ticket, whose price is unknown.
        sure = (k.lines for k, prices in kinds.items() if (None, None) in prices and not k.zones)
        unsure = frozenset(range(len(network.lines))).difference(*sure)
        unknown: _Offers = {(None, None): (UNKNOWN, NONE)}
        table = [*kinds.items(), (TicketKind(unsure), unknown)]
        self.kinds = [kind for kind, _ in table]
        self._tabulate(table, zones)

        line_kinds: list[list[int]] = [[] for _ in network.lines]
        for at, kind in enumerate(self.kinds):
            for line in kind.lines:
                line_kinds[line].append(at)
        self.line_start = offsets([len(found) for found in line_kinds])
        self.line_kind = ints([kind for found in line_kinds for kind in found])
        #: Whether the point search is exact: one fare a line, set by nothing but the ride's hops
        #: or good for any number of rides. With no fares at all, that holds too.
        self.plain = (
            not zones
            and (not unsure or not kinds)
            and all(len(found) == 1 for found in line_kinds)
            and all(kind.rides in (1, FAR) and kind.duration == NONE for kind in kinds)
            and sum(kind.rides > 1 for kind in kinds) < MOST_SLOTS
        )
        #: Whether no longer ride is cheaper.
        self.rising = all(a[1] <= b[1] for kind in kinds for a, b in pairwise(kind.stages))

    def _tabulate(self, table: list[tuple[TicketKind, _Offers]], zones: dict[str, int]) -> None:
        count = self.zone_count
        #: By kind and zone: the ticket that opens there, and the zone's bit (NONE: out of bounds).
        self.kind_ticket = np.full((len(table), count), NONE, np.int32)
        self.kind_bit = np.zeros((len(table), count), np.int64)
        self.ticket_kind: list[int] = []
        rows: list[list[tuple[int, int]]] = []
        for at, (kind, prices) in enumerate(table):
            bits = self.kind_bit[at]
            if kind.zones:
                bits[OTHER_ZONE:] = NONE
                for bit, zone in enumerate(sorted(kind.zones)):
                    bits[zones[zone]] = 1 if kind.within else 1 << bit
            by_origin: dict[str | None, list[tuple[str | None, tuple[int, int]]]] = {}
            for (origin, destination), offer in prices.items():
                by_origin.setdefault(origin, []).append((destination, offer))
            for origin in sorted(by_origin, key=lambda zone: zone is not None):
                row = [(UNKNOWN + 1, NONE)] * count
                for destination, offer in by_origin[origin] + by_origin.get(None, []):
                    for to in range(count) if destination is None else [zones[destination]]:
                        row[to] = min(row[to], offer)
                self.kind_ticket[at, slice(None) if origin is None else zones[origin]] = len(rows)
                self.ticket_kind.append(at)
                rows.append(row)
            self.kind_ticket[at, bits == NONE] = NONE
        cells = np.array(rows, np.int64)
        invalid = (cells[..., 0] > UNKNOWN) | (self.kind_bit[self.ticket_kind] == NONE)
        #: By ticket and the zone where it ends: its price (NONE: not valid there), and which fare.
        self.ticket_price = np.where(invalid, NONE, cells[..., 0])
        self.ticket_fare = ints(cells[..., 1])

    def settle(self, ticket: int, stop: int, hops: int) -> tuple[Fare, int]:
        """The fare and price of a known ticket that ends at a stop, its last ride `hops` long."""
        at = (ticket, self.stop_zone[stop])
        price = self.ticket_price.item(at)
        for most, added in self.kinds[self.ticket_kind[ticket]].stages:
            if hops <= most:
                price += added
                break
        return self.fares[self.ticket_fare.item(at)], price


def _kinds(network: Network, fares: list[Fare], backward: bool) -> dict[TicketKind, _Offers]:
    index = {line.id: at for at, line in enumerate(network.lines)}
    scopes: dict[tuple[str, ...], frozenset[int]] = {(): frozenset(index.values())}
    kinds: dict[TicketKind, _Offers] = defaultdict(dict)
    present = {stop.zone for stop in network.stops}
    for at, fare in enumerate(fares):
        if fare.agencies not in scopes:
            scopes[fare.agencies] = frozenset(
                index[line.id] for line in network.lines if line.agency in fare.agencies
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
            kind = TicketKind(
                lines=lines,
                rides=FAR if fare.transfers is None else min(fare.transfers + 1, FAR),
                duration=NONE if single or fare.duration is None else min(fare.duration, FAR),
                stages=stages,
                survives_walk=single or fare.survives_walk,
                zones=zones,
                within=fare.within and bool(zones),
            )
            pair = (destination, origin) if backward else (origin, destination)
            kinds[kind][pair] = min(kinds[kind].get(pair, offer), offer)
    return kinds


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
