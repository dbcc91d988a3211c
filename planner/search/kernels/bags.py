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
        self.ties = self.thorough = self.thrifty = False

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
                self.cell[draft, column] = 0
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

    def ticket_no_worse(self, a: int, b: int) -> bool:
        """Of two labels with one ticket open: can `a` ride on with it whenever `b` can?"""
        if self.cell[a, USED] > self.cell[b, USED]:
            return False
        if not self.thorough:  # the first pass rides on, and marks the label LATE
            return True
        if self.fares.kind_duration[self.fares.ticket_kind[self.cell[a, TICKET]]] == NONE:
            return True
        if self.graph.trips:  # the earlier rider may have to wait for the same vehicle
            return self.cell[a, EXPIRY] >= self.cell[b, EXPIRY]
        left = self.cell[a, EXPIRY] - self.cell[a, TIME]
        return left >= self.cell[b, EXPIRY] - self.cell[b, TIME]

    def no_worse(self, a: int, b: int) -> bool:
        """Can `a` do all that `b` can from here, at no more of any cost?"""
        return (
            self.cell[a, TIME] <= self.cell[b, TIME]
            and self.cell[a, PRICE] <= self.cell[b, PRICE]
            and self.cell[a, RIDES] <= self.cell[b, RIDES]
            and self.cell[a, FOOT] <= self.cell[b, FOOT]
            # A rule about changing may help or hinder.
            and self.cell[a, RULE] == self.cell[b, RULE]
            # Prices so far compare only if what is still to pay is the same.
            and self.cell[a, TICKET] == self.cell[b, TICKET]
            and not self.cell[a, FLAGS] & ~self.cell[b, FLAGS]
            and (
                self.cell[a, TICKET] == NONE
                # Both are within the ticket's zones, so having passed more of them is better.
                or (not self.cell[b, ZONES] & ~self.cell[a, ZONES] and self.ticket_no_worse(a, b))
            )
        )

    def outdates(self, a: int, b: int) -> bool:
        """Is a spent label `b` better than `a` only in expiry, which falls from here on?

        Dropping a spent label from its bag can cost some pruning, but never a journey.
        """
        return (
            self.cell[a, TICKET] == self.cell[b, TICKET] != NONE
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
            if (self.no_worse(draft, label) and (not self.ties or self.cheaper(draft, label))) or (
                label < self.spent and self.outdates(draft, label)
            ):
                self.cell[label, NEXT] = EVICTED
                if before == NONE:
                    self.head[bag] = after
                else:
                    self.cell[before, NEXT] = after
            else:
                before = label
            label = after
        return self.keep(draft, bag)
