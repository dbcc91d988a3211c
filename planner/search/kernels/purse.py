"""Running the fare machine: what boarding, alighting and changing do to what a rider holds.

That is a label's TICKET, and with it USED, ZONES, JOIN and the CLOCKS. The rest of the line search
does not know what they mean, and `Bags.holds_no_worse` compares them.

Each of the two clocks has a value that earlier tickets left, and beside it the one that the open
ticket will leave. A condition on time that a search's rigour does not enforce only marks a label
LATE. The first clock, the frames and a ticket's duration take rigour 1, and the second clock 2.
"""

from typing import TYPE_CHECKING

import cython

from planner.search.tables.arrays import filled

if TYPE_CHECKING:
    from planner.search.workspace import Side
if not cython.compiled:
    from planner.search.kernels.bags import Bags
    from planner.search.kernels.codes import *
    from planner.search.kernels.fares import Fares


class Purse:
    def __init__(self, side: "Side", fares: "Fares", bags: "Bags") -> None:
        self.graph = side.graph
        self.fares = fares
        self.bags = bags
        self.cell = self.bags.cell
        self.set_frames(filled(1), filled(0))

    def set_frames(self, start: memoryview, edges: memoryview) -> None:
        """See `Prices.frames_on`."""
        self.frame_start, self.frame_edge = start, edges

    def choices(self, label: int, pattern: int) -> int:
        """The row of `choice_start` that has the kinds of ticket to try on a pattern."""
        held = self.cell[label, TICKET]
        credit = -1 - held if held < 0 else self.fares.kind_entry[self.fares.ticket_kind[held]]
        line = self.graph.pattern_line[pattern]
        return credit * self.fares.classes + self.fares.line_class[line]

    def ticket(self, label: int, call: int, kind: int) -> int:
        """The open ticket or else a new one, if it is of this kind and good at a call. Or NONE."""
        held = self.cell[label, TICKET]
        if held >= 0:
            if kind != self.fares.ticket_kind[held]:
                return NONE
            return NONE if self.fares.kind_joins[kind] and not self.joined(label, call) else held
        zone = self.fares.stop_zone[self.graph.call_stop[call]]
        ticket = self.fares.kind_ticket[kind * self.fares.zones + zone]
        if self.fares.kind_joins[kind] and self.joined(label, call):
            return NONE
        return ticket

    def joined(self, label: int, call: int) -> int:
        """0 if a ride from a call is a new leg, 1 if not, and 2 if it is on another network too."""
        if not self.fares.has_joins and self.cell[label, ROLE] != SEAT:
            return 0
        network, reach = self.network(call), self.cell[label, JOIN]
        if self.cell[label, ROLE] == SEAT:
            end = self.cell[label, END]
            if network == self.network(end):
                return 1
            here, there = self.graph.call_stop[end], self.graph.call_stop[call]
            reach = self.reach(self.network(end), here, there)
        return self.fares.reach_joins[reach * self.fares.networks + network]

    def network(self, call: int) -> int:
        return self.fares.line_network[self.graph.pattern_line[self.graph.call_pattern[call]]]

    def reach(self, network: int, here: int, there: int) -> int:
        """The networks that join one, on a change between two stops. See `Joins`."""
        if not self.fares.network_joins[network]:
            return 0
        site = 1 if self.fares.stop_station[here] == self.fares.stop_station[there] else 0
        for row in range(self.fares.pair_start[here], self.fares.pair_start[here + 1]):
            if self.fares.pair_stop[row] == there:
                site = self.fares.pair_site[row]
        return self.fares.site_reach[site * self.fares.networks + network]

    def board(self, ready: int, call: int, leaves: int) -> int:
        """Fill in the drafted ride. 1: it may leave then, 0: only later, NONE: nor later."""
        kind = self.fares.ticket_kind[self.cell[ON_BOARD, TICKET]]
        opens, seated = self.cell[ready, TICKET] < 0, self.cell[ready, ROLE] == SEAT
        counts = self.fares.kind_rides[kind] != FAR and (opens or not seated)
        self.cell[ON_BOARD, USED] = self.cell[ready, USED] + counts
        self.cell[ON_BOARD, ZONES] = self.cell[ready, ZONES]
        if self.fares.kind_zoned[kind]:
            self.cell[ON_BOARD, ZONES] |= self.zone_bit(kind, call)
        elif self.fares.kind_needs[kind] and not opens and self.joined(ready, call) == 2:
            self.cell[ON_BOARD, ZONES] = 1
        self.cell[ON_BOARD, BASE] = call
        if seated and not opens:
            # Hops beyond the last stage change nothing, and counting on would never end a circle.
            final = self.fares.stage_start[kind + 1] - 1
            most = self.fares.stage_hops[final - 1] if final > self.fares.stage_start[kind] else 0
            self.cell[ON_BOARD, BASE] -= min(self.cell[ready, END] - self.cell[ready, BASE], most)
        kept = self.fares.kind_ticks[kind] or not opens
        for clock in range(CLOCKS, COLUMNS):
            self.cell[ON_BOARD, clock] = self.cell[ready, clock] if kept else FAR

        # A duration runs from the first boarding to the last. Backwards, those are alightings.
        duration = self.fares.kind_duration[kind]
        if duration != NONE and self.graph.backward:
            self.cell[ON_BOARD, FLAGS] |= UNTIMED * opens
        elif duration != NONE and opens:
            self.cell[ON_BOARD, CLOCKS] = leaves + duration
        elif duration != NONE and not seated and leaves > self.cell[ON_BOARD, CLOCKS]:
            return 1 if self.overlooks(ON_BOARD, 1) else NONE
        elif self.fares.kind_ticks[kind]:
            if self.bags.rigour >= self.fares.kind_ending[kind] and self.graph.trips:
                self.cell[ON_BOARD, FLAGS] |= UNTIMED
            if opens:
                return self.tick(ON_BOARD, kind, START_OF, call, leaves)
        return 1

    def overlooks(self, draft: int, rigour: int) -> bool:
        """A draft breaks a condition that takes this rigour. May it go on?"""
        self.cell[draft, FLAGS] |= LATE
        return self.bags.rigour < rigour

    def tick(self, draft: int, kind: int, event: int, call: int, time: int) -> int:
        """Read and start the clocks at the start or the end of a ticket. It returns as `board`."""
        verdict = 1
        if self.in_frame(kind, event, call, time) != time and not self.overlooks(draft, 1):
            verdict = 0
        for clock in range(2):
            row, old, now = 2 * kind + clock, CLOCKS + 2 * clock, -time if clock else time
            reads = self.fares.reads_at[row]
            broken = reads == event and now > self.cell[draft, old] + self.fares.reads_plus[row]
            if broken and not self.overlooks(draft, clock + 1):
                if not clock:
                    return NONE
                verdict = 0
            new = self.cell[draft, old + 1]
            if event == START_OF:
                new = self.cell[draft, old] if self.fares.passes[row] else FAR
            if self.fares.starts_at[row] == event:
                new = min(new, now + self.fares.starts_plus[row])
            if event == END_OF:
                self.cell[draft, old], new = new, FAR
            elif reads != END_OF:
                self.cell[draft, old] = FAR
            self.cell[draft, old + 1] = new
        return verdict

    def in_frame(self, kind: int, event: int, call: int, time: int) -> int:
        """The first moment from `time` at which a kind of ticket may start or end. FAR: none."""
        frame = self.fares.kind_frame[2 * kind + event]
        if frame == NONE:
            return time
        row = frame * self.fares.clocks + self.fares.stop_clock[self.graph.call_stop[call]]
        first, last = self.frame_start[row], self.frame_start[row + 1]
        low, high = first, last
        while low < high:
            middle = (low + high) >> 1
            if self.frame_edge[middle] <= time:
                low = middle + 1
            else:
                high = middle
        if (low - first) & 1:
            return time
        return self.frame_edge[low] if low < last else FAR

    def alight(self, draft: int, ride: int, time: int) -> bool:
        """Give a draft, whose flags are set, the ticket of a ride that ends. False: it expired."""
        self.cell[draft, TICKET] = self.cell[ride, TICKET]
        self.cell[draft, PRICE] = self.cell[ride, PRICE]
        self.cell[draft, USED] = self.cell[ride, USED]
        untimed = self.cell[draft, FLAGS] & UNTIMED
        self.cell[draft, FLAGS] &= ~UNTIMED
        kind = self.fares.ticket_kind[self.cell[ride, TICKET]]
        if self.fares.kind_timed[kind] > 2:
            return True
        for clock in range(CLOCKS, COLUMNS):
            self.cell[draft, clock] = self.cell[ride, clock]
        if self.fares.kind_duration[kind] == NONE or not self.graph.backward:
            return True
        if untimed:
            self.cell[draft, CLOCKS] = time + self.fares.kind_duration[kind]
        return time <= self.cell[draft, CLOCKS] or self.overlooks(draft, 1)

    def pay(self, draft: int, ride: int, call: int, time: int) -> int:
        """End the ticket that `alight` gave a draft. NONE: it cannot end there and then.

        Otherwise it returns the seconds until its frame, since no rider can end it sooner.
        """
        ticket = self.cell[draft, TICKET]
        kind = self.fares.ticket_kind[ticket]
        zone = self.fares.stop_zone[self.graph.call_stop[call]]
        price = self.fares.ticket_price[ticket * self.fares.zones + zone]
        if price == NONE or self.cell[draft, ZONES] != self.fares.kind_needs[kind]:
            return NONE
        price += self.fares.stage_price[self.stage(kind, call - self.cell[ride, BASE])]
        self.cell[draft, PRICE] = min(self.cell[draft, PRICE] + price, UNKNOWN)
        self.cell[draft, TICKET] = -1 - self.fares.kind_credit[kind]
        self.cell[draft, USED] = self.cell[draft, ZONES] = 0
        if not self.fares.kind_ticks[kind]:
            self.cell[draft, CLOCKS] = FAR
            return 0
        opens = self.in_frame(kind, END_OF, call, time)
        if opens == FAR or self.tick(draft, kind, END_OF, call, time) != 1:
            return NONE
        return opens - time

    def may_end(self, label: int) -> bool:
        """Whether a journey may end with what a label holds."""
        held = self.cell[label, TICKET]
        return held < 0 and self.fares.credit_final[-1 - held] != 0

    def stage(self, kind: int, hops: int) -> int:
        stage = self.fares.stage_start[kind]
        while hops > self.fares.stage_hops[stage]:
            stage += 1
        return stage

    def zone_bit(self, kind: int, call: int) -> int:
        zone = self.fares.stop_zone[self.graph.call_stop[call]]
        return self.fares.kind_bit[kind * self.fares.zones + zone]

    def zones_at(self, ride: int, call: int) -> int:
        """A ride's ZONES are those of its boarding call; these are those of a later one."""
        zones = self.cell[ride, ZONES]
        kind = self.fares.ticket_kind[self.cell[ride, TICKET]]
        for at in range(self.cell[ride, CALL] + 1, call + 1):
            if zones == self.fares.kind_needs[kind]:
                break
            zones |= self.zone_bit(kind, at)
        return zones

    def last_in_zones(self, kind: int, call: int, end: int) -> int:
        """The last call up to `end` before a ride from a call leaves the zones of its ticket."""
        for at in range(call, end + 1 if self.fares.kind_zoned[kind] else call):
            if self.zone_bit(kind, at) == NONE:
                return at - 1
        return end
