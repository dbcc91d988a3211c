"""What rides cost, by trying every way to split them into tickets."""

from typing import NamedTuple

from tests.support.reference_rides import Part, Ride


class Boarding(NamedTuple):
    ride: Ride
    moment: int
    #: The rider was at another stop, on foot, since the ride before.
    walked: bool


class Stretch(NamedTuple):
    """A part of a ride, as a ticket sees it."""

    part: Part
    moment: int
    walked: bool
    seated: bool


def stretches(boardings):
    return tuple(
        Stretch(part, moment + part.start, walked and not at, at > 0)
        for ride, moment, walked in boardings
        for at, part in enumerate(ride.parts)
    )


def may_start(covered, at):
    """A ticket may start at a boarding, or on board where the vehicle becomes another line."""
    return not (at and covered[at].seated) or covered[at].part.line != covered[at - 1].part.line


def ticket_price(rules, fare, covered):
    """The price of one ticket of this fare for all these stretches. None: it is not valid."""
    parts = [stretch.part for stretch in covered]
    changes = [stretch for stretch in covered[1:] if not stretch.seated]
    if fare.currency != rules.currency:
        return None
    if fare.transfers is not None and len(changes) > fare.transfers:
        return None
    start = covered[0].moment
    if fare.duration is not None and any(c.moment - start > fare.duration for c in changes):
        return None
    if not fare.survives_walk and any(change.walked for change in changes):
        return None
    if fare.agencies and any(rules.lines[p.line].agency not in fare.agencies for p in parts):
        return None
    first, last = rules.stops[parts[0].stops[0]].zone, rules.stops[parts[-1].stops[-1]].zone
    zones = {rules.stops[stop].zone for part in parts for stop in part.stops} - {None}

    def fits(rule, part):
        named = set(rule.contains)
        return (
            rule.line in (None, part.line)
            and rule.origin in (None, first)
            and rule.destination in (None, last)
            and (not named or (set() < zones <= named if fare.within else zones == named))
        )

    if fare.rules and not all(any(fits(rule, part) for rule in fare.rules) for part in parts):
        return None
    if fare.id in rules.passes:
        return 0
    hops = sum(len(part.stops) - 1 for part in parts)
    return next((price for most, price in fare.stages if hops <= most), fare.price)


def cheapest(rules, covered, known=None):
    """The least price of tickets for some stretches. `known` remembers answers between calls."""
    known = {} if known is None else known
    if not covered:
        return 0
    if covered not in known:
        totals = []
        for split in range(len(covered)):
            before = cheapest(rules, covered[:split], known)
            if before is not None and may_start(covered, split):
                prices = [ticket_price(rules, f, covered[split:]) for f in rules.network.fares]
                totals += [before + price for price in prices if price is not None]
        known[covered] = min(totals, default=None)
    return known[covered]
