"""The line search at the kerb: which trips to board, on which tickets, and staying seated."""

from typing import TYPE_CHECKING

import cython

if TYPE_CHECKING:
    from planner.search.workspace import Side
if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.riding import Riding


class Boarding:
    def __init__(self, side: "Side", riding: "Riding") -> None:
        self.graph = side.graph
        self.runs = side.runs
        self.ends = side.ends
        self.bounds = side.bounds
        self.riding = riding
        self.fares = self.riding.fares
        self.purse = self.riding.purse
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
            self.try_tickets(ready, call, trip)

    def prevailing(self, rule: int, pattern: int) -> int:
        """The first that fits a pattern, of a rule and its rivals for the same change."""
        rule = self.graph.rule_first[rule]
        line, named = self.graph.pattern_line[pattern], self.graph.pattern_named[pattern]
        while self.graph.rule_vehicle[rule] not in (NONE, line, named):
            rule += 1
        return rule

    def try_tickets(self, ready: int, call: int, trip: int) -> None:
        if self.cell[ready, PRICE] == UNKNOWN:  # no ticket can mend that
            self.board_with(ready, call, trip, self.fares.unpriced)
            return
        row = self.purse.choices(ready, self.graph.call_pattern[call])
        for choice in range(self.fares.choice_start[row], self.fares.choice_start[row + 1]):
            ticket = self.purse.ticket(ready, call, self.fares.choice_kind[choice])
            if ticket != NONE:
                self.board_with(ready, call, trip, ticket)

    def board_with(self, ready: int, call: int, trip: int, ticket: int) -> None:
        """Take the first trip that a ticket allows or, if a later may be better, put all off."""
        if self.cell[ready, ROLE] == SEAT:
            self.go_on(ready, call, trip, ticket)
            return
        pattern, kind = self.graph.call_pattern[call], self.fares.ticket_kind[ticket]
        opens = self.cell[ready, TICKET] < 0
        while opens and trip != NONE and self.fares.kind_frame[2 * kind + START_OF] != NONE:
            leaves = self.runs.leaves(pattern, trip, call)
            allowed = self.purse.in_frame(kind, START_OF, call, leaves)
            if allowed == leaves:
                break
            if allowed > self.goals.max_time:
                return
            trip = self.runs.first(pattern, call, allowed, self.goals.max_time)
            if trip == NONE:
                return
        fits = self.draft(ready, call, trip, ticket)
        needs = self.fares.kind_starting[kind] if opens else self.fares.kind_ending[kind]
        if fits != NONE and trip != NONE and self.bags.rigour >= needs:
            self.cell[ON_BOARD, ROLE] = LATER
            self.cell[ON_BOARD, FIRST] = trip
            self.bags.keep(ON_BOARD, self.bags.later_bag)
        elif fits == 1:
            self.riding.take(pattern)

    def draft(self, ready: int, call: int, trip: int, ticket: int) -> int:
        """Draft a ride. 1: it will do, 0: one on a later trip may, NONE: none of them does."""
        stop, pattern = self.graph.call_stop[call], self.graph.call_pattern[call]
        seated = self.cell[ready, ROLE] == SEAT
        flags = self.cell[ready, FLAGS] & ~self.runs.clears[stop]
        wait = self.graph.call_board[call]
        if trip == NONE:
            leaves = self.cell[ready, TIME] + (wait if flags & WAITS else 0)
            offset = leaves - self.graph.depart[call]
        else:
            offset = self.runs.offset(pattern, trip)
            leaves = offset + self.graph.depart[self.graph.trip_row[trip & TRIP_MASK] + call]
        price = UNKNOWN if ticket == self.fares.unpriced else self.cell[ready, PRICE]
        more = 0
        if not seated:
            more = self.bounds.rides_left(
                2 * stop, leaves - wait, flags, self.bounds.rides_from[stop]
            )
        if more == FAR or self.goals.hopeless(
            self.cell[ready, RIDES] + more,
            leaves + self.bounds.seconds_aboard(call, stop, wait),
            min(price + self.goals.owed.ticket[ticket], UNKNOWN),
            flags,
        ):
            return NONE
        end = min(
            self.graph.pattern_start[pattern + 1] - 1, call + self.graph.pattern_span[pattern]
        )
        end = self.purse.last_in_zones(self.fares.ticket_kind[ticket], call, end)
        self.cell[ON_BOARD, ROLE] = RIDE
        self.cell[ON_BOARD, PARENT] = ready
        self.cell[ON_BOARD, RIDES] = self.cell[ready, RIDES] + (not seated)
        self.cell[ON_BOARD, FOOT] = self.cell[ready, FOOT]
        self.cell[ON_BOARD, PRICE] = price
        self.cell[ON_BOARD, TICKET] = ticket
        self.cell[ON_BOARD, FLAGS] = flags | WAITS
        self.cell[ON_BOARD, CALL] = call
        self.cell[ON_BOARD, TRIP] = trip
        self.cell[ON_BOARD, TIME] = offset
        self.cell[ON_BOARD, FIRST] = call + 1
        self.cell[ON_BOARD, LAST] = self.cell[ON_BOARD, END] = end
        return self.purse.board(ready, call, leaves) if end > call else NONE

    def choose_seats(self, ride: int) -> None:
        """Ride to the end on each trip, from a ride's own on, whose vehicle may go somewhere new.

        The bag of choices holds riders who have done so: they cover anyone on those trips.
        """
        ready, call = self.cell[ride, PARENT], self.cell[ride, CALL]
        first, ticket = self.cell[ride, TRIP], self.cell[ride, TICKET]
        pattern = self.graph.call_pattern[call]
        if not self.graph.pattern_seats[pattern] or self.draft(ready, call, first, ticket) != 1:
            return
        timed = self.bags.rigour >= self.fares.kind_timed[self.fares.ticket_kind[ticket]]
        if not self.ride_to_end():
            return
        if not timed:
            if self.seat_taken(self.bags.choice_bags + pattern, False):
                return
            self.cell[ON_BOARD, ROLE] = NONE
            self.bags.keep(ON_BOARD, self.bags.choice_bags + pattern)
        plain = self.fares.plain_seats and not self.bags.rigour
        plain = plain and not self.cell[ready, FLAGS] & NEEDS_VIA
        trip = first
        while trip != NONE and not self.too_late(pattern, trip):
            fits = self.draft(ready, call, trip, ticket)
            if fits == NONE:
                break
            if fits and self.goes_on(trip) and self.ride_to_end():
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
        self.cell[ON_BOARD, ZONES] = self.purse.zones_at(ON_BOARD, end)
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
                and self.bags.holds_no_worse(label, ON_BOARD)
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
        holds, switches = self.cell[seat, TICKET] >= 0, False
        for row in range(self.graph.seat_start[trip], self.graph.seat_start[trip + 1]):
            onward = self.runs.onward(run, row)
            if onward == NONE:
                continue
            pattern = self.graph.trip_pattern[onward & TRIP_MASK]
            call = self.graph.pattern_start[pattern]
            differs = self.graph.pattern_line[pattern] != line
            switches = switches or differs
            if holds or differs:
                self.try_tickets(seat, call, onward)
        if holds and switches and self.cell[seat, PRICE] != UNKNOWN:
            self.end_ticket(seat)

    def go_on(self, seat: int, call: int, run: int, ticket: int) -> None:
        pattern = self.graph.call_pattern[call]
        if self.draft(seat, call, run, ticket) == 1:
            self.riding.take(pattern)
            if (
                self.goes_on(run)
                and self.ride_to_end()
                and not self.seat_taken(self.bags.choice_bags + pattern, False)
            ):
                self.keep_seat()

    def end_ticket(self, seat: int) -> None:
        run = self.cell[seat, TRIP]
        time = self.runs.ends(self.graph.trip_pattern[run & TRIP_MASK], run)
        self.bags.copy(ON_BOARD, seat)
        self.cell[ON_BOARD, PARENT] = seat
        if (
            self.purse.alight(ON_BOARD, seat, time)
            and self.purse.pay(ON_BOARD, seat, self.cell[seat, END], time) != NONE
        ):
            self.bags.keep(ON_BOARD, NONE)
