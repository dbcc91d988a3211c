"""Re-time and re-price a journey that the planner returned, from the network alone."""

from functools import cached_property
from itertools import accumulate, groupby, pairwise
from operator import itemgetter
from unittest.mock import ANY
from zoneinfo import ZoneInfo

from planner.model.fares import IN_PLACE_OF_BOTH, ON_TOP_OF_BOTH
from tests.support.reference import cost_of, minor, within_limits
from tests.support.reference_products import Pricer
from tests.support.reference_rides import Part, Ride, all_runs, continuations
from tests.support.reference_rules import Rules, point
from tests.support.reference_tickets import Boarding, may_start, stretches, ticket_price


def check(case, journeys):
    """Fail unless each journey of the answer is one that the model allows, at the stated costs."""
    checker = Checker(case.given(currency=journeys.currency))
    for journey in journeys:
        try:
            checker.check(journey)
        except AssertionError as error:
            error.add_note(f"in {journey}")
            raise


def stamp(when):
    return int(when.timestamp())


class Checker:
    def __init__(self, case):
        self.case = case
        self.rules = Rules(case)
        self.pricer = Pricer(self.rules)

    @cached_property
    def runs(self):
        return all_runs(self.rules.network)

    def place(self, name):
        """A leg may write a coordinate with other digits than the query did."""
        for asked in (self.case.origin, self.case.destination):
            pairs = zip(point(name) or (0, 0), point(asked) or (90, 90), strict=True)
            if all(abs(a - b) < 1e-5 for a, b in pairs):
                return asked
        return name

    def check(self, journey):
        rules = self.rules
        self.check_path(journey.legs)
        assert sum(leg.seconds for leg in journey.legs) == journey.seconds, "legs do not add up"
        if rules.moment is not None:
            self.check_clock(journey)
        boardings = self.retrace(journey.legs)
        assert journey.transfers == max(len(boardings) - 1, 0), "wrong number of transfers"
        self.check_tickets(journey, boardings)
        assert within_limits(rules, cost_of(journey, rules.currency)), "a limit is broken"

    def check_path(self, legs):
        rules = self.rules
        called = {stop for leg in legs for stop in (leg.origin, *leg.stops, leg.destination)}
        if legs:
            assert self.place(legs[0].origin) in rules.origins, "starts elsewhere"
            assert self.place(legs[-1].destination) in rules.destinations, "ends elsewhere"
        else:
            called = rules.origins & rules.destinations
            assert called, "an empty journey between two places"
        assert not rules.via or rules.via & called, "misses the via stop"
        for before, after in pairwise(legs):
            assert before.destination == after.origin, "legs do not join"
        for leg in legs:
            if leg.kind == "wait":
                assert leg.origin == leg.destination, "a wait moves"
            if leg.kind != "ride" and leg.origin == leg.destination:
                assert leg.seconds > 0, "an empty leg"

    def check_clock(self, journey):
        rules, legs = self.rules, journey.legs
        now = rules.moment - journey.seconds if rules.arrive else rules.moment
        start, end = now, now + journey.seconds
        ends = (legs[0].origin, legs[-1].destination) if legs else (self.case.origin,) * 2
        times = [*zip((journey.departure, journey.arrival), ends, strict=True)]
        for leg in legs:
            assert (stamp(leg.departure), stamp(leg.arrival)) == (now, now + leg.seconds), "clock"
            now += leg.seconds
            times += [(leg.departure, leg.origin), (leg.arrival, leg.destination)]
        for when, place in times:
            zone = ZoneInfo(rules.timezone(place))
            assert when.isoformat() == when.fromtimestamp(stamp(when), zone).isoformat(), "zone"
        # Time before setting out, or after getting there, is one wait at that end.
        if stamp(journey.departure) != start:
            assert not rules.arrive and legs[0].kind == "wait", "departure"
            assert stamp(journey.departure) == start + legs[0].seconds, "departure"
        if stamp(journey.arrival) != end:
            assert rules.arrive and legs[-1].kind == "wait", "arrival"
            assert stamp(journey.arrival) == end - legs[-1].seconds, "arrival"

    def retrace(self, legs):
        """Check each walk, wait and ride. Gives the boardings by the index of their leg."""
        rules = self.rules
        boardings, walks, waited = {}, [], 0
        now = stamp(legs[0].departure) if legs and rules.moment is not None else 0
        for index, leg in enumerate(legs):
            if leg.kind == "walk":
                walks.append(leg)
            elif leg.kind == "wait":
                waited += leg.seconds
            elif leg.stay_seated:
                assert index and legs[index - 1].kind == "ride", "stays seated with no seat"
            else:
                parts = [leg]
                for later in legs[index + 1 :]:
                    if not later.stay_seated:
                        break
                    parts.append(later)
                free = not (boardings or walks or rules.first_wait or rules.moment is not None)
                ride = self.check_ride(parts, waited, free)
                rule = rules.rule([*boardings.values()][-1].ride, ride) if boardings else None
                if rule is None:
                    self.check_walk(walks, leg.origin, changing=bool(boardings))
                else:
                    assert sum(x.seconds for x in walks) == rules.by_rule(rule), f"breaks {rule}"
                walked = any(walk.origin != walk.destination for walk in walks)
                boardings[index] = Boarding(ride, now, walked)
                walks, waited = [], 0
            now += leg.seconds
        self.check_walk(walks, None, changing=False)
        assert rules.arrive or not waited, "waits for nothing"
        return boardings

    def check_walk(self, legs, stop, changing):
        rules = self.rules
        seconds = sum(leg.seconds for leg in legs)
        path = [self.place(leg.origin) for leg in legs[:1]]
        path += [self.place(leg.destination) for leg in legs]
        if len(set(path)) <= 1:
            assert len(legs) <= changing, "a change walk with no change"
            assert not changing or seconds == rules.change(stop), "wrong change walk"
            return
        for (a, b), leg in zip(pairwise(path), legs, strict=True):
            assert rules.links[a].get(b) == leg.seconds, f"{a} to {b} is no such link"
        assert seconds <= rules.max_walk, "walks too far"
        allowed = [rules.walk(path[0], path[-1])]
        if rules.via & set(path[1:-1]):
            allowed.append(rules.detour(path[0], path[-1]))
        assert seconds in allowed, f"the walk {path} takes {seconds}, not {allowed}"

    def check_ride(self, parts, waited, free):
        rules, first = self.rules, parts[0]
        assert first.origin == first.stops[0], "boards away from the ride's first stop"
        assert not {first.origin, parts[-1].destination} & rules.closed, "uses a closed stop"
        for leg in parts:
            assert len(leg.stops) > 1 and leg.destination == leg.stops[-1], "not a ride"
            assert {leg.line, *leg.alternatives} <= rules.open_lines, "rides a line ruled out"
            assert leg.mode == rules.lines[leg.line].mode, "wrong mode"
        if first.trip is not None:
            assert rules.moment is not None, "a trip in a typical journey"
            starts = next(filter(None, (self.follows(run, parts, 0) for run in self.runs)), None)
            assert starts, "no such trip"
        else:
            starts = [0]
            assert len(parts) == 1, "stays seated with no trip"
            waits = list(self.typical_waits(first))
            assert waits, "no such ride"
            if rules.moment is None:
                assert waited in ([0] if free else waits), "wrong wait"
            else:
                assert waited >= min(waits), "too short a wait"
        # A seated leg begins with the layover, which is no part of its trip.
        ends = accumulate(leg.seconds for leg in parts)
        starts = [start - starts[0] for start in starts]
        made = (
            Part(leg.line, leg.stops, end - start, start, leg.trip)
            for leg, start, end in zip(parts, starts, ends, strict=True)
        )
        return Ride(tuple(made), sum(leg.seconds for leg in parts))

    def typical_waits(self, leg):
        """The wait of each pattern that makes this very ride."""
        for pattern in self.rules.network.patterns:
            if pattern.line != leg.line or not pattern.typical:
                continue
            if pattern.timings and self.rules.moment is not None:
                continue
            size, length = len(pattern.stops), len(leg.stops)
            for board in range(size if pattern.loop and length <= size else size - length + 1):
                calls = [(board + step) % size for step in range(length)]
                if tuple(pattern.stops[call] for call in calls) != leg.stops:
                    continue
                hops = [pattern.hops[call] for call in calls[:-1]]
                permitted = pattern.waits[board] is not None and pattern.alights[calls[-1]]
                if permitted and None not in hops and sum(hops) == leg.seconds:
                    yield pattern.waits[board]

    def follows(self, run, parts, number):
        """When each leg from `number` leaves, if this run and those that follow it make them."""
        leg, pattern = parts[number], run.pattern
        if (run.trip.id, pattern.line) != (leg.trip, leg.line):
            return False
        for start in [0] if number else range(len(pattern.stops)):
            end = start + len(leg.stops) - 1
            if pattern.stops[start : end + 1] != leg.stops or None in pattern.hops[start:end]:
                continue
            boards = pattern.waits[start] is not None
            boards = boards and run.departures[start] == stamp(leg.departure)
            if run.arrivals[end] != stamp(leg.arrival) or not (number or boards):
                continue
            if number == len(parts) - 1:
                if pattern.alights[end]:
                    return [run.departures[start]]
            elif end == len(pattern.stops) - 1:
                for other in continuations(self.rules, self.runs, run):
                    if rest := self.follows(other, parts, number + 1):
                        return [run.departures[start], *rest]
        return False

    def check_tickets(self, journey, boardings):
        rules, legs = self.rules, journey.legs
        ridden = stretches(boardings.values())
        numbers = [index for index, leg in enumerate(legs) if leg.kind == "ride"]
        least = self.pricer.price(ridden)
        if least is None:
            assert journey.price is None, "a price that no tickets give"
            assert any(legs[index].price is None for index in numbers), "unknown shown as known"
            return
        assert minor(journey.price, rules.currency) == least, f"the cheapest tickets cost {least}"
        covered = [index for ticket in journey.tickets for index in ticket.legs]
        assert covered == numbers, "the tickets do not cover each ride once, in order"
        total = sum(minor(ticket.price, rules.currency) for ticket in journey.tickets)
        assert total == least, "the tickets do not add up"
        for number, ticket in enumerate(journey.tickets):
            assert ticket.currency == rules.currency, "a ticket in another currency"
            for index in ticket.legs:
                paid = ticket.price if index == ticket.legs[0] else 0
                assert (legs[index].ticket, legs[index].price) == (number, paid), "a leg's ticket"
        feeds = [self.pricer.feed_of.get(legs[t.legs[0]].line) for t in journey.tickets]
        for _, row in groupby(zip(feeds, journey.tickets, strict=True), itemgetter(0)):
            assert len({ticket.medium for _, ticket in row} - {""}) <= 1, "the medium changes"
        left = list(journey.tickets)
        for products, row in self.pricer.rows(ridden):
            tickets = []
            while sum(len(ticket.legs) for ticket in tickets) < len(row):
                tickets.append(left.pop(0))
            assert sum(len(t.legs) for t in tickets) == len(row), "a ticket for another's lines"
            if products is None:
                self.check_fares(tickets, row)
            else:
                self.check_products(tickets, row, products)

    def check_fares(self, tickets, row):
        rules, at = self.rules, 0
        fares = {fare.id: fare for fare in rules.network.fares}
        for ticket in tickets:
            assert may_start(row, at), "pays to stay seated on one line"
            price = ticket_price(rules, fares[ticket.fare], row[at : at + len(ticket.legs)])
            assert price is not None, f"{ticket} is not valid"
            assert minor(ticket.price, rules.currency) == price, f"{ticket} costs {price}"
            assert ticket.held == (ticket.fare in rules.passes), "held or not"
            at += len(ticket.legs)

    def check_products(self, tickets, row, products):
        legs = tuple(products.legs(row))
        names = {medium.id: medium.name for medium in products.scheme.media}
        valid = [
            as_tickets(paid, products.held)
            for medium in products.media
            if all(ticket.medium in ("", names.get(medium)) for ticket in tickets)
            for paid in products.pricings(legs, medium)
        ]
        shown = [
            (len(t.legs), minor(t.price, t.currency), t.transfer, t.fare, t.held) for t in tickets
        ]
        assert shown in valid, f"{shown} is none of {valid}"


def as_tickets(paid, held):
    """Charges as an answer shows them: (rides, price, is a transfer, product, is held)."""
    tickets = []
    for before, (leg, choice, rule, price) in pairwise([None, *paid]):
        fare = choice.product if rule is None or rule.kind == ON_TOP_OF_BOTH else rule.product or ""
        if rule is None:
            tickets.append((leg.size, price, False, fare, fare in held))
        elif rule.kind == IN_PLACE_OF_BOTH and before.rule is None:
            tickets[-1] = (before.leg.size + leg.size, before.price + price, ANY, fare, ANY)
        else:
            tickets.append((leg.size, price, True, fare, ANY))
    return tickets
