"""The fare machine: a network's fares of every sort, for one buyer, as one set of tables.

A rider holds a credit or an open ticket. A credit says which *kinds* of ticket may come next.
A *ticket* is a kind opened in some zone. Its price is settled by the zone in which it ends, and it
leaves the rider its kind's credit. With no transfer rules there is one credit, which is nothing.

A discount can make the sum so far fall, which no search could bound. So each credit has a *debt*,
the least that is still to pay with it, and a ticket is charged its price plus the rise in debt. No
charge is then below 0, and as a journey starts and ends with no debt, its charges sum to its price.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from planner.model.columns import Array, Ints, ints
from planner.model.fares import Product
from planner.model.network import Fare
from planner.search.kernels.codes import FAR, NONE, UNKNOWN
from planner.search.tables.fares.credits import Credits, Effect, TicketKind
from planner.search.tables.fares.market import Market
from planner.search.tables.fares.offers import Offer, Terms

#: Each ticket that outlasts a ride multiplies the point search's nodes.
MOST_SLOTS = 4


class Sale(NamedTuple):
    """A ticket that has ended."""

    kind: TicketKind
    offer: Offer
    goods: Fare | Product
    #: What the fare alone costs, and what is paid with the transfers on either side.
    full_price: int
    price: int


class Tariff:
    """With `backward`, all is turned round, for a search from the end of the journey."""

    def __init__(self, market: Market, lines: int, backward: bool) -> None:
        self.backward, self.stop_zone = backward, market.stop_zone
        self.zone_count = len(market.zones)
        #: The lines that some fare serves.
        self.priced = frozenset().union(*(offer.terms.lines for offer in market.offers))
        credits = Credits(market.offers, market.transfers, backward)
        self._clamped = False
        debt = self._debts(credits, market.offers)
        if debt is None:
            self._clamped = True
            debt = self._debts(credits, market.offers)
        assert debt is not None
        if owing := {at for at, final in enumerate(credits.final) if final and debt[at]}:
            credits.part_endings(owing)
            debt.append(0)
        self.final, self.choices = credits.final, credits.choices

        # A ride that may have no fare gets a last kind of ticket, whose price is unknown.
        anywhere, table = ints([0] * self.zone_count), np.zeros((1, 1), np.int32)
        unknown = Offer(Terms(frozenset(market.unsure)), anywhere, anywhere, table, table, ())
        self.offers = [*market.offers, unknown]
        # A kind that may follow credits of different debts is one kind for each.
        numbers: dict[tuple[int, int], int] = {}
        for credit, kinds in enumerate(self.choices):
            alive = (k for k in kinds if debt[credits.kinds[k].credit] < UNKNOWN)
            kinds[:] = [numbers.setdefault((kind, debt[credit]), len(numbers)) for kind in alive]
        for final, kinds in zip(self.final, self.choices, strict=True):
            kinds += [len(numbers)] * final
        self.kinds = [credits.kinds[kind] for kind, _ in numbers]
        rises = [debt[credits.kinds[kind].credit] - owed for kind, owed in numbers]
        self.kinds.append(TicketKind(len(market.offers), Effect(), Effect(), 0))
        self.terms = [self.offers[kind.offer].terms for kind in self.kinds]
        self._tabulate(market.zones, [*rises, UNKNOWN])
        self._sort_lines(lines)

        known = self.terms[:-1]
        #: Whether the point search is exact: one fare a line, set by nothing but the ride's hops
        #: or good for any number of rides. With no fares at all, that holds too.
        self.plain = (
            self.zone_count == len(self.final) == 1
            and (not market.unsure or not known)
            and all(len(found) == 1 for found in self.class_kinds)
            and all(t.rides in (1, FAR) and t.duration == NONE and not t.zones for t in known)
            and not any(any(t.frames) or (t.joins and t.rides > 1) for t in known)
            and all(kind.before == kind.after == Effect() for kind in self.kinds)
            and sum(terms.rides > 1 for terms in known) < MOST_SLOTS
        )
        #: Whether no longer ride is cheaper.
        self.rising = all(a[1] <= b[1] for terms in known for a, b in pairwise(terms.stages))

    def _paid(self, kind: TicketKind, price: Array) -> Array:
        before = kind.before
        paid = price * (not before.waives and not kind.after.waives)
        paid += before.product.price if before.product else 0
        return paid.clip(0) if self._clamped else paid

    def _debts(self, credits: Credits, offers: list[Offer]) -> list[int] | None:
        """By Bellman and Ford. None: some journey would cost less than 0."""
        lowest = [offer.price[offer.sold != NONE].min(keepdims=True) for offer in offers]
        least = [self._paid(kind, lowest[kind.offer]).item() for kind in credits.kinds]
        debt = [0 if final else UNKNOWN for final in credits.final]
        for _ in range(len(debt) + 1):
            before = debt.copy()
            for credit, kinds in enumerate(credits.choices):
                for kind in kinds:
                    if (later := debt[credits.kinds[kind].credit]) < UNKNOWN:
                        debt[credit] = min(debt[credit], least[kind] + later)
            if debt == before:
                return None if debt[0] else debt
        return None

    def _sides(self, offer: Offer) -> tuple[Ints, Ints, Array, Array]:
        """An offer's rows, columns, prices and goods, with rows for where the search starts it."""
        if self.backward:
            return offer.columns, offer.rows, offer.price.T, offer.sold.T
        return offer.rows, offer.columns, offer.price, offer.sold

    def _tabulate(self, zones: list[str | None], rises: list[int]) -> None:
        #: By kind and zone: the ticket that opens there, and the zone's bit (NONE: out of bounds).
        self.kind_ticket = np.full((len(self.kinds), len(zones)), NONE, np.int32)
        self.kind_bit = np.zeros(self.kind_ticket.shape, np.int64)
        self.ticket_kind: list[int] = []
        charges: list[Array] = []
        for at, (kind, terms) in enumerate(zip(self.kinds, self.terms, strict=True)):
            if terms.zones:
                bit = {z: 1 if terms.within else 1 << b for b, z in enumerate(sorted(terms.zones))}
                self.kind_bit[at] = [0 if zone is None else bit.get(zone, NONE) for zone in zones]
            inside = self.kind_bit[at] != NONE
            rows, columns, price, sold = self._sides(self.offers[kind.offer])
            charge = self._paid(kind, price.astype(np.int64)) + rises[at]
            charge = np.where((sold[:, columns] != NONE) & inside, charge[:, columns], NONE)
            tickets: dict[bytes, int] = {}
            for row in dict.fromkeys(rows[inside].tolist()):
                if charge[row].max() != NONE:
                    ticket = tickets.setdefault(charge[row].tobytes(), len(charges))
                    if ticket == len(charges):
                        charges.append(charge[row])
                        self.ticket_kind.append(at)
                    self.kind_ticket[at, (rows == row) & inside] = ticket
        #: By ticket and the zone where it ends: its charge, or NONE where it cannot end.
        self.ticket_charge = np.array(charges)

    def _sort_lines(self, lines: int) -> None:
        """Lines with the same offers are of one class."""
        offered: list[tuple[int, ...]] = [()] * lines
        for at, offer in enumerate(self.offers):
            for line in offer.terms.lines:
                offered[line] += (at,)
        classes = {offers: at for at, offers in enumerate(dict.fromkeys(offered))}
        self.line_class, self.classes = ints([classes[x] for x in offered]), len(classes)
        #: By credit and then class, the kinds that may be opened.
        self.class_kinds: list[list[int]] = []
        for kinds in self.choices:
            by_offer: dict[int, list[int]] = {}
            for kind in kinds:
                by_offer.setdefault(self.kinds[kind].offer, []).append(kind)
            self.class_kinds += [[k for at in own for k in by_offer.get(at, ())] for own in classes]

    def settle(self, ticket: int, first: int, last: int, hops: int) -> Sale:
        """A known ticket from one stop to another as searched, its last ride `hops` long."""
        kind = self.kinds[self.ticket_kind[ticket]]
        offer = self.offers[kind.offer]
        rows, columns, price, sold = self._sides(offer)
        at = rows.item(self.stop_zone[first]), columns.item(self.stop_zone[last])
        full = price.item(at) + next(added for most, added in offer.terms.stages if hops <= most)
        plain = not (kind.before.rule is not None or kind.after.waives or self._clamped)
        paid = full if plain else self._paid(kind, np.array([full])).item()
        return Sale(kind, offer, offer.goods[sold.item(at)], full, paid)
