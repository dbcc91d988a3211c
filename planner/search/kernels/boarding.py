"""The line search at the kerb: which trips to board, on which tickets, and staying seated."""

from typing import TYPE_CHECKING

import cython

if TYPE_CHECKING:
    from planner.search.workspace import Side
if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.fares import Fares
    from planner.search.kernels.riding import Riding


class Boarding:
    def __init__(self, side: "Side", fares: "Fares", riding: "Riding") -> None:
        self.graph = side.graph
        self.runs = side.runs
        self.ends = side.ends
        self.bounds = side.bounds
        self.fares = fares
        self.riding = riding
        self.bags = self.riding.bags
        self.goals = self.riding.goals
        self.cell = self.bags.cell
        self.days = 0  # those on which a run can be of use

    def board(self, ready: int, direct: bool) -> None:
        """Board at a label's stop: on its open ticket, or else on each new one.

        Take either the patterns that may lead `direct` to the destination, or the others.
        """
        stop = self.cell[ready, STOP]
        if self.runs.closed[stop]:
            return
        rule = self.cell[ready, RULE]
        for row in range(self.graph.board_start[stop], self.graph.board_start[stop + 1]):
            call = self.graph.board_call[row]
            pattern = self.graph.board_pattern[row]
            if direct != (self.ends.aimed and call < self.bounds.pattern_direct[pattern]):
                continue
            if not self.runs.pattern_days[pattern] & self.days:
                continue
            if rule and rule != self.prevailing(rule, pattern):
                continue
            trip = NONE
            if self.graph.pattern_trips[pattern] < self.graph.pattern_trips[pattern + 1]:
                trip = self.runs.first(pattern, call, self.cell[ready, TIME], self.goals.max_time)
                if trip == NONE:
                    continue
            for choice in range(self.choices(pattern)):
                ticket = self.ticket(ready, call, choice)
                if ticket != NONE:
                    self.board_with(ready, call, trip, ticket)

    def prevailing(self, rule: int, pattern: int) -> int:
        """The first that fits a pattern, of a rule and its rivals for the same change."""
        rule = self.graph.rule_first[rule]
        line, named = self.graph.pattern_line[pattern], self.graph.pattern_named[pattern]
        while self.graph.rule_vehicle[rule] not in (NONE, line, named):
            rule += 1
        return rule

    def choices(self, pattern: int) -> int:
        line = self.graph.pattern_line[pattern]
        return self.fares.line_start[line + 1] - self.fares.line_start[line]

    def ticket(self, label: int, call: int, choice: int) -> int:
        """The open ticket, or else a new one, that is of one of a line's kinds. NONE: neither."""
        if self.cell[label, PRICE] == UNKNOWN:  # no ticket can mend that
            return NONE if choice else self.fares.unpriced
        line = self.graph.pattern_line[self.graph.call_pattern[call]]
        kind = self.fares.line_kind[self.fares.line_start[line] + choice]
        held = self.cell[label, TICKET]
        if held != NONE:
            return held if kind == self.fares.ticket_kind[held] else NONE
        zone = self.fares.stop_zone[self.graph.call_stop[call]]
        return self.fares.kind_ticket[kind * self.fares.zones + zone]

    def board_with(self, ready: int, call: int, trip: int, ticket: int) -> None:
        """Take the first trip or, if a later one would start the ticket later, put all off."""
        if not self.draft(ready, call, trip, ticket):
            return
        if (
            self.bags.thorough
            and trip != NONE
            and self.cell[ready, TICKET] == NONE
            and self.fares.kind_duration[self.fares.ticket_kind[ticket]] != NONE
        ):
            self.cell[ON_BOARD, ROLE] = LATER
            self.cell[ON_BOARD, FIRST] = trip
            self.bags.keep(ON_BOARD, self.bags.later_bag)
        else:
            self.riding.take(self.graph.call_pattern[call])

    def draft(self, ready: int, call: int, trip: int, ticket: int) -> bool:
        """Draft a ride. False: it is hopeless, and so is the same ride on any later trip."""
        stop = self.graph.call_stop[call]
        seated = self.cell[ready, ROLE] == SEAT
        kind = self.fares.ticket_kind[ticket]
        flags = self.cell[ready, FLAGS] & ~self.runs.clears[stop]
        wait = self.graph.call_board[call]
        if trip == NONE:
            leaves = self.cell[ready, TIME] + (wait if flags & WAITS else 0)
            offset = leaves - self.graph.depart[call]
        else:
            offset = self.runs.offset(self.graph.call_pattern[call], trip)
            leaves = offset + self.graph.depart[self.graph.trip_row[trip & TRIP_MASK] + call]
        opens = self.cell[ready, TICKET] == NONE
        expiry = self.cell[ready, EXPIRY]
        if self.fares.kind_duration[kind] != NONE:
            if opens and self.graph.backward:
                flags |= UNTIMED
            elif opens:
                expiry = leaves + self.fares.kind_duration[kind]
            elif leaves > expiry and not self.graph.backward and not seated:
                if self.bags.thorough:
                    return False
                flags |= LATE
        price = UNKNOWN if ticket == self.fares.unpriced else self.cell[ready, PRICE]
        if self.goals.hopeless(
            self.cell[ready, RIDES] + (0 if seated else self.bounds.rides_from[stop]),
            leaves + self.bounds.seconds_aboard(call, stop, wait),
            min(price + self.goals.ticket_floor[ticket], UNKNOWN),
            flags,
        ):
            return False
        used = 0 if opens else self.cell[ready, USED]
        zones = 0 if opens else self.cell[ready, ZONES]
        self.cell[ON_BOARD, PARENT] = ready
        self.cell[ON_BOARD, RIDES] = self.cell[ready, RIDES] + (not seated)
        self.cell[ON_BOARD, FOOT] = self.cell[ready, FOOT]
        self.cell[ON_BOARD, PRICE] = price
        self.cell[ON_BOARD, TICKET] = ticket
        self.cell[ON_BOARD, FLAGS] = flags | WAITS
        counts = self.fares.kind_rides[kind] != FAR and (opens or not seated)
        self.cell[ON_BOARD, USED] = used + counts
        self.cell[ON_BOARD, ZONES] = zones
        self.cell[ON_BOARD, EXPIRY] = expiry
        self.cell[ON_BOARD, BASE] = call
        if seated and not opens:
            # Hops beyond the last stage change nothing, and counting on would never end a circle.
            final = self.fares.stage_start[kind + 1] - 1
            most = self.fares.stage_hops[final - 1] if final > self.fares.stage_start[kind] else 0
            self.cell[ON_BOARD, BASE] -= min(self.cell[ready, END] - self.cell[ready, BASE], most)
        self.set_trip(call, trip, offset)
        return self.cell[ON_BOARD, END] > call

    def set_trip(self, call: int, trip: int, offset: int) -> None:
        """Put the drafted ride on a trip at a call, holding every call that it can reach."""
        pattern = self.graph.call_pattern[call]
        kind = self.fares.ticket_kind[self.cell[ON_BOARD, TICKET]]
        end = min(
            self.graph.pattern_start[pattern + 1] - 1, call + self.graph.pattern_span[pattern]
        )
        self.cell[ON_BOARD, ROLE] = RIDE
        self.cell[ON_BOARD, CALL] = call
        self.cell[ON_BOARD, TRIP] = trip
        self.cell[ON_BOARD, TIME] = offset
        if self.fares.kind_zoned[kind]:
            self.cell[ON_BOARD, ZONES] |= self.riding.zone_bit(kind, call)
            end = self.riding.last_in_zones(ON_BOARD, end)
        self.cell[ON_BOARD, FIRST] = call + 1
        self.cell[ON_BOARD, LAST] = end
        self.cell[ON_BOARD, END] = end
        if self.cell[ON_BOARD, FLAGS] & UNTIMED:
            # The clock has not started. This stand-in lets only the same vehicle dominate.
            self.cell[ON_BOARD, EXPIRY] = offset + trip

    def choose_seats(self, ride: int) -> None:
        """Ride to the end on each trip, from a ride's own on, whose vehicle may go somewhere new.

        The bag of choices holds riders who have done so: they cover anyone on those trips.
        """
        ready, call = self.cell[ride, PARENT], self.cell[ride, CALL]
        first, ticket = self.cell[ride, TRIP], self.cell[ride, TICKET]
        pattern = self.graph.call_pattern[call]
        if not self.graph.pattern_seats[pattern] or not self.draft(ready, call, first, ticket):
            return
        timed = (
            self.bags.thorough and self.fares.kind_duration[self.fares.ticket_kind[ticket]] != NONE
        )
        if not self.ride_to_end():
            return
        if not timed:
            if self.seat_taken(self.bags.choice_bags + pattern, False):
                return
            self.cell[ON_BOARD, ROLE] = NONE
            self.bags.keep(ON_BOARD, self.bags.choice_bags + pattern)
        plain = self.fares.plain_seats and not self.bags.thorough
        plain = plain and not self.cell[ready, FLAGS] & NEEDS_VIA
        trip = first
        while trip != NONE and self.draft(ready, call, trip, ticket):
            if self.too_late(pattern, trip):
                break
            if self.goes_on(trip) and self.ride_to_end():
                self.keep_seat()
            if plain:
                trip = self.runs.next_seated(pattern, trip, first)
            else:
                trip = self.runs.step(pattern, trip, 1)

    def too_late(self, pattern: int, trip: int) -> bool:
        return self.runs.ends(pattern, trip) > self.goals.max_time

    def goes_on(self, run: int) -> bool:
        trip = run & TRIP_MASK
        return self.graph.seat_start[trip] < self.graph.seat_start[trip + 1]

    def ride_to_end(self) -> bool:
        """Move the drafted ride to its pattern's last call, if its ticket gets that far."""
        end = self.graph.pattern_start[self.graph.call_pattern[self.cell[ON_BOARD, CALL]] + 1] - 1
        if self.cell[ON_BOARD, END] != end:
            return False
        self.cell[ON_BOARD, ZONES] = self.riding.zones_at(ON_BOARD, end)
        self.cell[ON_BOARD, FLAGS] = self.riding.flags_at(ON_BOARD, end)
        return True

    def seat_taken(self, bag: int, same_run: bool) -> bool:
        """Does a bag of riders at the end of a pattern dominate the drafted one?"""
        spread = self.fares.kind_spread[self.fares.ticket_kind[self.cell[ON_BOARD, TICKET]]]
        label = self.bags.head[bag]
        while label != NONE:
            if (
                (not same_run or self.cell[label, TRIP] == self.cell[ON_BOARD, TRIP])
                and self.riding.ahead_of(label, ON_BOARD)
                and self.cell[label, PRICE] <= self.cell[ON_BOARD, PRICE]
                and not self.cell[label, FLAGS] & ~self.cell[ON_BOARD, FLAGS] & NEEDS_VIA
                and not self.cell[ON_BOARD, ZONES] & ~self.cell[label, ZONES]
                and (not spread or self.cell[label, BASE] == self.cell[ON_BOARD, BASE])
                and self.bags.ticket_no_worse(label, ON_BOARD)
            ):
                return True
            label = self.cell[label, NEXT]
        return False

    def keep_seat(self) -> None:
        bag = (
            self.bags.seat_bags + self.cell[ON_BOARD, TRIP] % self.graph.patterns
        )  # runs share bags
        if not self.seat_taken(bag, True):
            self.cell[ON_BOARD, ROLE] = SEAT
            self.bags.keep(ON_BOARD, bag)

    def stay_seated(self, seat: int) -> None:
        """Go on along each trip that follows a seat's, as part of the same ride.

        The ticket must be good on that trip's line. If the line is another, a new one may start.
        """
        run = self.cell[seat, TRIP]
        trip = run & TRIP_MASK
        line = self.graph.pattern_line[self.graph.trip_pattern[trip]]
        holds, switches = self.cell[seat, TICKET] != NONE, False
        for row in range(self.graph.seat_start[trip], self.graph.seat_start[trip + 1]):
            onward = self.runs.onward(run, row)
            if onward == NONE:
                continue
            pattern = self.graph.trip_pattern[onward & TRIP_MASK]
            call = self.graph.pattern_start[pattern]
            differs = self.graph.pattern_line[pattern] != line
            switches = switches or differs
            for choice in range(self.choices(pattern) if holds or differs else 0):
                ticket = self.ticket(seat, call, choice)
                if ticket != NONE and self.draft(seat, call, onward, ticket):
                    self.riding.take(pattern)
                    if (
                        self.goes_on(onward)
                        and self.ride_to_end()
                        and not self.seat_taken(self.bags.choice_bags + pattern, False)
                    ):
                        self.keep_seat()
        if holds and switches and self.cell[seat, PRICE] != UNKNOWN:
            self.end_ticket(seat)

    def end_ticket(self, seat: int) -> None:
        run = self.cell[seat, TRIP]
        price = self.riding.paid(seat, self.cell[seat, END], self.cell[seat, ZONES])
        pattern = self.graph.trip_pattern[run & TRIP_MASK]
        late = self.riding.expired(seat, self.runs.ends(pattern, run))
        if price != NONE and not (late and self.bags.thorough):
            self.bags.copy(ON_BOARD, seat)
            self.cell[ON_BOARD, PARENT] = seat
            self.cell[ON_BOARD, TICKET] = NONE
            self.cell[ON_BOARD, PRICE] = price
            self.cell[ON_BOARD, FLAGS] = self.cell[seat, FLAGS] & ~UNTIMED | late * LATE
            self.bags.keep(ON_BOARD, NONE)
