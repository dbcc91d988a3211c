"""The line search's labels: their pool, and the rule of dominance.

A label is one way to be somewhere: a row of `cell`, with the columns named in codes.py. A bag is
a linked list of labels in one place, of which none dominates another.
"""

import cython

from planner.search.tables.arrays import filled, wide

if not cython.compiled:
    from planner.search.kernels.codes import *
    from planner.search.kernels.fares import Fares
    from planner.search.kernels.graph import Graph


class Bags:
    def __init__(self, graph: "Graph", fares: "Fares") -> None:
        self.graph = graph
        self.fares = fares
        self.count = 0
        self.pending = 0  # rides from this label on have not been ridden yet
        self.full = False
        self.reserve(min(16 + 2 * self.graph.calls, 1 << 16))
        # Where each family of bags starts in `head`. Arrivals, by stop, come first.
        self.ready_bags = self.graph.stops
        self.ride_bags = self.ready_bags + self.graph.stops
        self.choice_bags = self.ride_bags + self.graph.patterns
        self.later_bag = self.choice_bags + self.graph.patterns
        self.seat_bags = self.later_bag + 1
        self.goal_bags = self.seat_bags + self.graph.patterns
        self.head = filled(self.goal_bags + 1)
        self.spent = 0  # labels before this one have been followed as far as they lead
        self.ties = self.thrifty = False
        self.rigour = 0

    def reserve(self, labels: int) -> None:
        self.capacity = labels
        self.cell = wide(labels, COLUMNS)

    def empty(self, destinations: int) -> None:
        bags = self.goal_bags + destinations
        if bags > len(self.head):
            self.head = filled(bags)
        for bag in range(bags):
            self.head[bag] = NONE
        self.count = DRAFTS
        self.spent = 0
        self.full = False
        for draft in range(DRAFTS):
            for column in range(COLUMNS):
                self.cell[draft, column] = 0 if column < CLOCKS else FAR
            self.cell[draft, TICKET] = NONE
            self.cell[draft, PARENT] = NONE

    def copy(self, to: int, label: int) -> None:
        for column in range(COLUMNS):
            self.cell[to, column] = self.cell[label, column]

    def keep(self, draft: int, bag: int) -> int:
        """Make a draft a label, in a bag unless that is NONE. A full pool ends the search."""
        if self.count == self.capacity:
            self.full = True
            return NONE
        label = self.count
        self.count += 1
        self.copy(label, draft)
        if bag != NONE:
            self.cell[label, NEXT] = self.head[bag]
            self.head[bag] = label
        return label

    def holds_no_worse(self, a: int, b: int) -> bool:
        """Of two labels with one TICKET: can `a` pay for all that `b` can, at no higher charge?

        This is the one rule for fares of every sort. The same TICKET has the same tickets ahead at
        the same charges, and the rest only restricts them: fewer rides used is no worse, and so is
        a higher clock, as each is read as "no later than". A clock that the rigour does not enforce
        restricts nothing. The callers add that more ZONES is no worse, since both are within them.
        """
        if self.cell[a, USED] > self.cell[b, USED]:
            return False
        # With trips, the earlier rider may have to wait for the same vehicle. With none, nobody
        # waits, so all that is ahead comes sooner by the same lead.
        lead = 0 if self.graph.trips else self.cell[b, TIME] - self.cell[a, TIME]
        for at in range(CLOCKS, CLOCKS + 2 * self.rigour):
            mine, theirs = self.cell[a, at], self.cell[b, at]
            if mine == FAR:
                continue
            if at < CLOCKS + 2:
                mine += lead
            elif self.graph.backward or mine + self.cell[a, TIME] < self.fares.longest_lapse:
                mine -= lead
            else:  # every limit is past, so riding in circles gains nothing more
                continue
            if mine < theirs:
                return False
        return True

    def no_worse(self, a: int, b: int) -> bool:
        """Can `a` do all that `b` can from here, at no more of any cost?"""
        return (
            self.cell[a, TICKET] == self.cell[b, TICKET]
            and self.cell[a, TIME] <= self.cell[b, TIME]
            and self.cell[a, PRICE] <= self.cell[b, PRICE]
            and self.cell[a, RIDES] <= self.cell[b, RIDES]
            and self.cell[a, FOOT] <= self.cell[b, FOOT]
            # A rule about changing may help or hinder, and so may one that joins legs.
            and self.cell[a, RULE] == self.cell[b, RULE]
            and self.cell[a, JOIN] == self.cell[b, JOIN]
            and not self.cell[a, FLAGS] & ~self.cell[b, FLAGS]
            and not self.cell[b, ZONES] & ~self.cell[a, ZONES]
            and self.holds_no_worse(a, b)
        )

    def outdates(self, a: int, b: int) -> bool:
        """Is a spent label `b` better than `a` only in a deadline, which falls from here on?

        Dropping a spent label from its bag can cost some pruning, but never a journey.
        """
        return (
            self.cell[a, TICKET] == self.cell[b, TICKET]
            and min(self.cell[a, CLOCKS], self.cell[a, CLOCKS + 1]) != FAR
            and self.cell[a, TIME] <= self.cell[b, TIME]
            and self.cell[a, PRICE] <= self.cell[b, PRICE]
            and self.cell[a, RIDES] <= self.cell[b, RIDES]
            and self.cell[a, USED] <= self.cell[b, USED]
            and not self.cell[a, FLAGS] & ~self.cell[b, FLAGS]
            and not self.cell[b, ZONES] & ~self.cell[a, ZONES]
        )

    def cheaper(self, a: int, b: int) -> bool:
        return (
            self.cell[a, TIME] < self.cell[b, TIME]
            or self.cell[a, PRICE] < self.cell[b, PRICE]
            or self.cell[a, RIDES] < self.cell[b, RIDES]
        )

    def offer(self, draft: int, bag: int) -> int:
        """Keep a draft unless the bag dominates it, and evict what it dominates.

        Of two equal labels the first stays, so answers repeat. When ties are wanted, only a lower
        cost dominates, and a label equal in every way is kept outside the bag as a twin.
        """
        before = NONE
        label = self.head[bag]
        while label != NONE:
            after = self.cell[label, NEXT]
            if self.no_worse(label, draft):
                if not self.ties or self.cheaper(label, draft):
                    return NONE
                if self.no_worse(draft, label):
                    twin = self.keep(draft, NONE)
                    if twin != NONE:
                        self.cell[twin, ROLE] = TWIN
                        self.cell[twin, NEXT] = label
                    return NONE
            beaten = self.no_worse(draft, label) and (not self.ties or self.cheaper(draft, label))
            if beaten or (label < self.spent and self.outdates(draft, label)):
                self.cell[label, NEXT] = EVICTED if beaten else NONE
                if before == NONE:
                    self.head[bag] = after
                else:
                    self.cell[before, NEXT] = after
            else:
                before = label
            label = after
        return self.keep(draft, bag)
