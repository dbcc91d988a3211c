"""Lower bounds on the price that is still to pay.

A *sector* is the stops of one zone at which the same classes of line call, so the same tickets open
and end there. A *district* is the least set of sectors that no change leads out of, so a rider who
ends a ticket in one opens the next there. The bounds are the cheapest chains of tickets from
district to district, as if every ticket could be ridden at once. No charge is below 0, so those are
shortest paths.
"""

import cython
import numpy as np

from planner.search.tables.arrays import filled, view, wide

if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.ends import Ends
    from planner.search.kernels.fares import Fares
    from planner.search.kernels.graph import Graph


class Floors:
    def __init__(self, graph: "Graph", fares: "Fares") -> None:
        self.graph = graph
        self.fares = fares
        self.find_sectors()
        #: By sector: the first sector of its district.
        self.district = view(np.arange(self.sectors))
        if self.sectors > 1:
            self.find_districts()
        #: By ticket: the least that it and those after it are charged.
        self.ticket = wide(self.fares.tickets)
        #: The same, if it is not the last.
        self.ticket_on = wide(self.fares.tickets)
        #: A ticket that expires before this moment is not the last.
        self.last_check = -FAR
        #: By credit and district: the same, if a ride is still to come.
        self.credit = wide(self.fares.credits, self.sectors)
        self.lowered = filled(self.sectors)
        self.near = filled(self.sectors, NONE)

    def find_sectors(self) -> None:
        served = filled(self.graph.stops, self.fares.classes == 1)
        for call in range(self.graph.calls if self.fares.classes > 1 else 0):
            line = self.graph.pattern_line[self.graph.call_pattern[call]]
            served[self.graph.call_stop[call]] |= 1 << self.fares.line_class[line] % CLASS_BITS
        keys = np.asarray(served, np.int64) * self.fares.zones + np.asarray(self.fares.stop_zone)
        found, sector = np.unique(keys, return_inverse=True)
        self.sectors, self.sector = len(found), view(sector)
        self.sector_classes, self.sector_zone = map(view, np.divmod(found, self.fares.zones))

    def find_districts(self) -> None:
        for stop in range(self.graph.stops):
            for link in range(self.graph.link_start[stop], self.graph.link_start[stop + 1]):
                self.unite(stop, self.graph.link_to[link])
        for call in range(self.graph.calls):
            rules = self.graph.call_class[call]
            for rule in range(self.graph.rule_start[rules], self.graph.rule_start[rules + 1]):
                self.unite(self.graph.call_stop[call], self.graph.rule_stop[rule])
        for pattern in range(self.graph.patterns):
            end = self.graph.call_stop[self.graph.pattern_start[pattern + 1] - 1]
            for row in range(
                self.graph.onward_start[pattern], self.graph.onward_start[pattern + 1]
            ):
                call = self.graph.pattern_start[self.graph.onward[row]]
                self.unite(end, self.graph.call_stop[call])

    def unite(self, stop: int, other: int) -> None:
        a, b = self.district[self.sector[stop]], self.district[self.sector[other]]
        for sector in range(self.sectors if a != b else 0):
            if self.district[sector] == max(a, b):
                self.district[sector] = min(a, b)

    def aim(self, ends: "Ends") -> None:
        """Work out the bounds, unless the last ride may end in the same sectors as before."""
        for sector in range(self.sectors):
            self.lowered[sector] = not ends.aimed
        for at in range(ends.nears):
            self.lowered[self.sector[ends.near[at]]] = 1
        same = True
        for sector in range(self.sectors):
            same = same and self.near[sector] == self.lowered[sector]
            self.near[sector] = self.lowered[sector]
        if same:
            return
        for ticket in range(self.fares.tickets):
            self.ticket[ticket] = self.ticket_on[ticket] = UNKNOWN
        for credit in range(self.fares.credits):
            for sector in range(self.sectors):
                self.credit[credit, sector] = UNKNOWN
        for sector in range(self.sectors):
            if self.near[sector]:
                self.end_in(sector, True)
        while self.open_tickets():
            for sector in range(self.sectors):
                if self.lowered[self.district[sector]]:
                    self.end_in(sector, False)

    def end_in(self, sector: int, last: bool) -> None:
        """Lower each ticket's bound by its ending in a sector, as the `last` one or not."""
        for ticket in range(self.fares.tickets):
            kind = self.fares.ticket_kind[ticket]
            if not self.fares.kind_classes[kind] & self.sector_classes[sector]:
                continue
            credit = self.fares.kind_credit[kind]
            price = self.fares.ticket_price[ticket * self.fares.zones + self.sector_zone[sector]]
            if price != NONE and (not last or self.fares.credit_final[credit]):
                price += self.fares.kind_least[kind]
                if not last:
                    price += self.credit[credit, self.district[sector]]
                    self.ticket_on[ticket] = min(self.ticket_on[ticket], price)
                self.ticket[ticket] = min(self.ticket[ticket], price)

    def open_tickets(self) -> bool:
        """Lower each credit's bounds by the tickets that may follow. Did that lower any?"""
        some, zones = False, self.fares.zones
        for sector in range(self.sectors):
            self.lowered[sector] = 0
        for credit in range(self.fares.credits):
            for at in range(self.fares.next_start[credit], self.fares.next_start[credit + 1]):
                kind = self.fares.next_kind[at]
                for sector in range(self.sectors):
                    if not self.fares.kind_classes[kind] & self.sector_classes[sector]:
                        continue
                    ticket = self.fares.kind_ticket[kind * zones + self.sector_zone[sector]]
                    district = self.district[sector]
                    if ticket != NONE and self.ticket[ticket] < self.credit[credit, district]:
                        self.credit[credit, district] = self.ticket[ticket]
                        self.lowered[district] = 1
                        some = True
        return some

    def alight_from(self, time: int, direct: memoryview) -> None:
        """No last ride ends before a time, and each starts on a pattern that is `direct`.

        A ticket's duration is checked when that ride starts or, backwards, when it ends.
        """
        self.last_check = time
        for pattern in range(self.graph.patterns):
            if not direct[pattern]:
                continue
            first, end = self.graph.pattern_start[pattern], self.graph.pattern_start[pattern + 1]
            trips, length = self.graph.pattern_trips[pattern], 0
            if trips == self.graph.pattern_trips[pattern + 1]:
                length = FAR  # it has waits at both ends
            elif not self.graph.backward:
                length = FAR * (self.graph.pattern_seats[pattern] > 0)
                for trip in range(trips, self.graph.pattern_trips[pattern + 1]):
                    row = self.graph.trip_row[trip]
                    whole = self.graph.arrive[row + end - 1] - self.graph.depart[row + first]
                    length = max(length, whole)
            self.last_check = min(self.last_check, time - length)

    def after(self, held: int, clock: int, stop: int, rides: int) -> int:
        """For a rider at a stop with a TICKET and a first clock, who takes so many more rides."""
        if held >= 0:
            lasts = self.fares.kind_duration[self.fares.ticket_kind[held]]
            expires = clock < self.last_check and lasts != NONE
            return self.ticket_on[held] if expires else self.ticket[held]
        if not rides:
            return 0
        here = self.credit[-1 - held, self.district[self.sector[stop]]]
        return max(here, self.fares.least[(-1 - held) * (DEEPEST + 1) + rides])
