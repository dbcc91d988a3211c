"""The line search on board: which stretch of a ride is worth riding, and alighting along it.

Each pattern has a bag of the rides made on it in any round. A ride holds the calls FIRST to LAST.
Invariant: at each other call up to its END, some ride that holds that call alights no worse.
"""

from typing import TYPE_CHECKING

import cython

if TYPE_CHECKING:
    from planner.search.workspace import Side
if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.goals import Goals
    from planner.search.kernels.purse import Purse


class Riding:
    def __init__(self, side: "Side", goals: "Goals") -> None:
        self.graph = side.graph
        self.runs = side.runs
        self.ends = side.ends
        self.bounds = side.bounds
        self.goals = goals
        self.fares = self.goals.owed.fares
        self.bags = self.goals.bags
        self.purse = Purse(side, self.fares, self.bags)
        self.cell = self.bags.cell

    def take(self, pattern: int) -> None:
        """Keep what no other ride covers of the drafted one, and trim those not yet ridden."""
        bag = self.bags.ride_bags + pattern
        label = self.bags.head[bag]
        while label != NONE:
            if self.ahead_of(label, ON_BOARD):
                self.trim(ON_BOARD, label, self.cell[label, CALL] + 1, self.cell[label, END])
                if self.cell[ON_BOARD, FIRST] > self.cell[ON_BOARD, LAST]:
                    return
            label = self.cell[label, NEXT]
        before = NONE
        label = self.bags.head[bag]
        while label >= self.bags.pending or (self.bags.spent and label != NONE):
            if label < self.bags.spent:
                gone = self.cell[ON_BOARD, CALL] <= self.cell[label, CALL]
                gone = gone and self.bags.outdates(ON_BOARD, label)
            else:
                if label >= self.bags.pending and self.ahead_of(ON_BOARD, label):
                    # Only by the calls that it holds, or two equal rides would cancel each other.
                    first, last = self.cell[ON_BOARD, FIRST], self.cell[ON_BOARD, LAST]
                    self.trim(label, ON_BOARD, first, last)
                gone = self.cell[label, FIRST] > self.cell[label, LAST]
            if not gone:
                before = label
            elif before == NONE:
                self.bags.head[bag] = self.cell[label, NEXT]
            else:
                self.cell[before, NEXT] = self.cell[label, NEXT]
            label = self.cell[label, NEXT]
        self.bags.keep(ON_BOARD, bag)

    def ahead_of(self, a: int, b: int) -> bool:
        """Is ride `a` no worse than `b` in all that stays the same from call to call?"""
        return (
            self.cell[a, TIME] <= self.cell[b, TIME]
            and self.cell[a, TICKET] == self.cell[b, TICKET]
            and self.cell[a, TRIP] <= self.cell[b, TRIP]
            and self.cell[a, RIDES] <= self.cell[b, RIDES]
            and self.cell[a, FOOT] <= self.cell[b, FOOT]
            and not self.cell[a, FLAGS] & ~self.cell[b, FLAGS] & LATE
            and (
                not self.bags.rigour
                or not (self.cell[a, FLAGS] | self.cell[b, FLAGS]) & UNTIMED
                or self.same_vehicle(a, b)
            )
        )

    def same_vehicle(self, a: int, b: int) -> bool:
        return (
            self.cell[a, TIME] == self.cell[b, TIME]
            and self.cell[a, TRIP] == self.cell[b, TRIP]
            and not (self.cell[a, FLAGS] ^ self.cell[b, FLAGS]) & UNTIMED
        )

    def trim(self, b: int, a: int, first: int, last: int) -> None:
        """Cut from an end of ride `b` the calls, of `first` to `last`, where `a` is no worse."""
        start = max(first, self.cell[b, FIRST])
        last = min(last, self.cell[b, LAST])
        if start > last or not self.bags.holds_no_worse(a, b):
            return
        kind = self.fares.ticket_kind[self.cell[a, TICKET]]
        if self.graph.seats and not self.seats_no_worse(a, b, kind):
            return
        # From `start` on both pass the same stops, so what holds there goes on holding.
        if self.fares.kind_needs[kind] and self.purse.zones_at(b, start) & ~self.purse.zones_at(
            a, start
        ):
            return
        if self.flags_at(a, start) & NEEDS_VIA and not self.flags_at(b, start) & NEEDS_VIA:
            return
        level = (
            self.bags.ties
            and self.cell[a, TIME] == self.cell[b, TIME]
            and self.cell[a, RIDES] == self.cell[b, RIDES]
        )
        at = start
        while at <= last:
            mine = self.purse.stage(kind, at - self.cell[a, BASE])
            theirs = self.purse.stage(kind, at - self.cell[b, BASE])
            saved = self.cell[b, PRICE] + self.fares.stage_price[theirs]
            saved -= self.cell[a, PRICE] + self.fares.stage_price[mine]
            if saved < 0 or (saved == 0 and level):
                break
            at = 1 + min(
                last,
                self.cell[a, BASE] + self.fares.stage_hops[mine],
                self.cell[b, BASE] + self.fares.stage_hops[theirs],
            )
        if start == self.cell[b, FIRST]:
            self.cell[b, FIRST] = at
        elif at > self.cell[b, LAST]:
            self.cell[b, LAST] = start - 1

    def seats_no_worse(self, a: int, b: int, kind: int) -> bool:
        """The holder of a pattern's last call chooses the seats. Has `a` each choice of `b`?"""
        if not self.graph.pattern_seats[self.graph.call_pattern[self.cell[a, CALL]]]:
            return True
        if self.fares.kind_spread[kind]:  # the hops so far bear on the fare beyond
            return False
        downstream = self.cell[a, CALL] > self.cell[b, CALL]
        if downstream and self.bags.rigour >= self.fares.kind_timed[kind]:
            return False  # a later trip may leave there after the ticket expires
        if self.bags.rigour >= self.fares.kind_picky[kind] and not self.same_vehicle(a, b):
            return False
        # A rider who is already seated has no choice of trip.
        return (
            self.cell[self.cell[a, PARENT], ROLE] != SEAT
            or self.cell[self.cell[b, PARENT], ROLE] == SEAT
        )

    def flags_at(self, ride: int, call: int) -> int:
        flags = self.cell[ride, FLAGS]
        if flags & NEEDS_VIA and self.runs.next_via[self.cell[ride, CALL]] <= call:
            return flags & ~NEEDS_VIA
        return flags

    def ride(self, ride: int) -> None:
        first = self.cell[ride, FIRST]
        if first > self.cell[ride, LAST]:
            return
        trip = self.cell[ride, TRIP]
        row = 0 if trip == NONE else self.graph.trip_row[trip & TRIP_MASK]
        kind = self.fares.ticket_kind[self.cell[ride, TICKET]]
        zones = self.purse.zones_at(ride, first)
        flags = self.flags_at(ride, first)
        least = self.goals.least_price(ride, 0)
        self.bags.copy(AT_STOP, ride)
        self.cell[AT_STOP, ROLE] = ARRIVAL
        self.cell[AT_STOP, PARENT] = ride
        self.cell[AT_STOP, JOIN] = 0
        if self.fares.has_joins and self.fares.kind_joins[kind]:
            network = self.purse.network(first)
            self.cell[AT_STOP, JOIN] = network * self.fares.network_joins[network]
        for call in range(first, self.cell[ride, LAST] + 1):
            stop = self.graph.call_stop[call]
            if zones != self.fares.kind_needs[kind]:
                zones |= self.purse.zone_bit(kind, call)
            flags &= ~self.runs.clears[stop]
            time = self.cell[ride, TIME] + self.graph.arrive[row + call]
            more = self.bounds.rides_left(2 * stop + 1, time, flags, self.bounds.rides_after[stop])
            if more == FAR or self.graph.call_alight[call] == NONE or self.runs.closed[stop]:
                continue
            rides = self.cell[ride, RIDES] + more
            soonest = time + self.graph.call_alight[call] + self.bounds.seconds_after(stop)
            if not self.goals.hopeless(rides, soonest, least, flags):
                self.alight(ride, call, time, zones, flags)
            elif self.bounds.scanned:
                time += self.bounds.seconds_aboard(call, stop, 0)
                if self.goals.hopeless(self.cell[ride, RIDES], time, least, flags):
                    return

    def alight(self, ride: int, call: int, time: int, zones: int, flags: int) -> None:
        """Arrive in up to two ways: with the ticket still open, and with it ended and paid."""
        stop = self.graph.call_stop[call]
        self.cell[AT_STOP, STOP] = stop
        self.cell[AT_STOP, CALL] = call
        self.cell[AT_STOP, RULE] = self.graph.call_class[call]
        self.cell[AT_STOP, TIME] = time + self.graph.call_alight[call]
        self.cell[AT_STOP, FLAGS] = flags
        self.cell[AT_STOP, ZONES] = zones
        if not self.purse.alight(AT_STOP, ride, time):
            return
        kind = self.fares.ticket_kind[self.cell[ride, TICKET]]
        if self.cell[ride, USED] < self.fares.kind_rides[kind]:
            self.bags.offer(AT_STOP, stop)
        delay = self.purse.pay(AT_STOP, ride, call, time)
        if delay == NONE:
            return
        self.cell[AT_STOP, TIME] += delay
        more = max(self.bounds.rides_after[stop], 0 if self.purse.may_end(AT_STOP) else 1)
        if more and self.goals.hopeless(
            self.cell[ride, RIDES] + more,
            self.cell[AT_STOP, TIME] + self.bounds.seconds_after(stop),
            self.goals.least_price(AT_STOP, more),
            self.cell[AT_STOP, FLAGS],
        ):
            return
        label = self.bags.offer(AT_STOP, stop)
        if label != NONE and self.ends.aimed and not more:
            self.goals.finish(label, 0)  # at once, to prune the rest of the round
