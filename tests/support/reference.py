"""The right answers by brute force: list every journey, cost each, and pick.

It follows docs/model.md and shares nothing with the searches.
"""

from functools import cache
from itertools import permutations
from math import inf
from typing import NamedTuple

from planner.model.money import decimals
from tests.support.reference_products import Pricer
from tests.support.reference_rides import all_rides
from tests.support.reference_rules import DAY, WEEK, Rules
from tests.support.reference_tickets import Boarding, stretches

NAMED_ORDERS = ("transfers", "time", "price")
ORDERS = [",".join(names) for names in permutations(NAMED_ORDERS)]


class TooManyJourneysError(Exception):
    """The case is too big to list in the time that a test may take."""


class Cost(NamedTuple):
    transfers: int
    time: int
    #: In minor units. Infinite when unknown, so that it ranks last.
    price: float


def minor(price, currency):
    return inf if price is None else round(price * 10 ** decimals(currency or ""))


def cost_of(journey, currency):
    return Cost(journey.transfers, journey.seconds, minor(journey.price, currency))


def optimum(costs, order, penalty=300):
    def key(cost):
        values = cost._asdict() | {"balanced": cost.time + penalty * cost.transfers}
        return [values[name] for name in [*order.split(","), *Cost._fields]]

    return min(costs, key=key, default=None)


def front(costs):
    kept = []
    for cost in sorted(costs):
        if not any(other.time <= cost.time and other.price <= cost.price for other in kept):
            kept.append(cost)
    return kept


def within_limits(rules, cost):
    return (
        (rules.max_transfers is None or cost.transfers <= rules.max_transfers)
        and (rules.max_seconds is None or cost.time <= rules.max_seconds)
        and (rules.max_price is None or cost.price <= minor(rules.max_price, rules.currency))
        and (rules.moment is None or cost.time <= WEEK)
    )


class Reference:
    """Every journey of a case. The case must make them finite, as `max_transfers` does.

    `simple` leaves out journeys that board twice, or alight twice, at one stop with no first call
    at the via stop in between. Cutting out the part between saves a transfer and costs no time,
    so none of them is optimal provided that any part of a ticket's rides is no dearer than the
    whole. That holds for a line list's fares.
    """

    def __init__(self, case, simple=False, budget=3000):
        self.rules = rules = Rules(case)
        self.simple = simple
        self.budget = budget
        self.pricer = Pricer(rules)
        self.moves = cache(self.find_moves)
        #: For each cost, the sequences of (line, boarding stop, alighting stop) that have it.
        self.journeys = {}
        #: For each cost, the latest departure or, when arriving by a time, the earliest arrival;
        #: and the least walking of a journey with that.
        self.other_end, self.walking = {}, {}
        self.list_all(DAY)
        if not self.journeys and rules.moment is not None:
            self.list_all(WEEK)

    def list_all(self, horizon):
        rules = self.rules
        self.horizon, self.rides = horizon, {}
        for ride in all_rides(rules, horizon):
            self.rides.setdefault(ride.stops[0], []).append(ride)
        self.start = (rules.moment or 0) - (horizon if rules.arrive else 0)
        for origin in rules.origins - rules.closed:
            called = not rules.via or origin in rules.via
            self.extend(origin, self.start, called, (), None, frozenset(), 0)

    def find_moves(self, here, there, called, changing):
        """The ways to be at `there` next, as (seconds, walked, has called at the via stop)."""
        rules = self.rules
        if here == there:
            moves = [(rules.change(here) if changing else 0, False, called)]
        else:
            moves = [(rules.walk(here, there), True, called or there in rules.via)]
        if rules.via:
            moves.append((rules.detour(here, there), True, True))
        return [move for move in moves if move[0] is not None]

    def ways_to(self, ride, here, called, boardings):
        """As `find_moves`, to the start of a ride."""
        rules, stop = self.rules, ride.stops[0]
        rule = rules.rule(boardings[-1].ride, ride) if boardings else None
        if rule is None:
            return self.moves(here, stop, called, bool(boardings))
        seconds = rules.by_rule(rule)
        return [] if seconds is None else [(seconds, here != stop, called or stop in rules.via)]

    def extend(self, here, now, called, boardings, slack, visits, walking):
        """Go on in every way. `slack` is the wait for the first trip: time to spend at home."""
        rules = self.rules
        self.budget -= 1
        if self.budget < 0:
            raise TooManyJourneysError
        for destination in rules.destinations - rules.closed:
            for seconds, _, done in self.moves(here, destination, called, False):
                if done:
                    self.finish(now + seconds, boardings, slack, walking + seconds)
        if rules.max_transfers is not None and len(boardings) > rules.max_transfers:
            return
        for stop, rides in self.rides.items():
            if not rules.network.change_rules and not self.moves(
                here, stop, called, bool(boardings)
            ):
                continue
            for ride in rides:
                for seconds, walked, on_foot in self.ways_to(ride, here, called, boardings):
                    ready = now + seconds
                    waits = boardings or walked or rules.first_wait or rules.moment is not None
                    moment, spare = ready + (ride.wait if waits else 0), slack
                    if ride.departure is not None:
                        moment = ride.departure
                        spare = moment - ready if slack is None else slack
                    if moment < ready:
                        continue
                    stops = ride.stops
                    done = on_foot or not rules.via.isdisjoint(stops)
                    calls = {("on", stop, on_foot), ("off", stops[-1], done)}
                    if self.simple and calls & visits:
                        continue
                    more = (*boardings, Boarding(ride, moment, walked))
                    arrival, total = moment + ride.seconds, walking + seconds * walked
                    self.extend(stops[-1], arrival, done, more, spare, visits | calls, total)

    def finish(self, arrival, boardings, slack, walking):
        rules = self.rules
        if rules.arrive and slack is None:
            # With no trip to catch, the whole journey moves up to the asked moment.
            slack, arrival = rules.moment - arrival, rules.moment
        if rules.arrive and arrival > rules.moment:
            return
        departure = self.start + (slack or 0)
        price = self.pricer.price(stretches(boardings))
        seconds = rules.moment - departure if rules.arrive else arrival - self.start
        cost = Cost(max(len(boardings) - 1, 0), seconds, inf if price is None else price)
        if within_limits(rules, cost) and (rules.moment is None or seconds <= self.horizon):
            rides = tuple((b.ride.line, b.ride.stops[0], b.ride.stops[-1]) for b in boardings)
            self.journeys.setdefault(cost, set()).add(rides)
            sign, end = (1, arrival) if rules.arrive else (-1, departure)
            known = sign * self.other_end.get(cost, end), self.walking.get(cost, inf)
            if (sign * end, walking) < known:
                self.other_end[cost], self.walking[cost] = end, walking

    def front(self):
        return front(self.journeys)

    def best(self, order):
        return optimum(self.journeys, order, self.rules.penalty)

    def tied(self, order):
        return self.journeys.get(self.best(order), set())
