"""What rides cost, by trying every way to split them into tickets."""

from typing import NamedTuple

from tests.support.reference_rides import Ride


class Boarding(NamedTuple):
    ride: Ride
    moment: int
    #: The rider was at another stop, on foot, since the ride before.
    walked: bool


def ticket_price(rules, fare, boardings):
    """The price of one ticket of this fare for all these rides. None: it is not valid."""
    rides = [boarding.ride for boarding in boardings]
    if fare.currency != rules.currency:
        return None
    if fare.transfers is not None and len(rides) - 1 > fare.transfers:
        return None
    if fare.duration is not None and boardings[-1].moment - boardings[0].moment > fare.duration:
        return None
    if not fare.survives_walk and any(boarding.walked for boarding in boardings[1:]):
        return None
    if fare.agencies and any(rules.lines[r.line].agency not in fare.agencies for r in rides):
        return None
    first, last = rules.stops[rides[0].stops[0]].zone, rules.stops[rides[-1].stops[-1]].zone
    zones = {rules.stops[stop].zone for ride in rides for stop in ride.stops} - {None}

    def fits(rule, ride):
        named = set(rule.contains)
        return (
            rule.line in (None, ride.line)
            and rule.origin in (None, first)
            and rule.destination in (None, last)
            and (not named or (set() < zones <= named if fare.within else zones == named))
        )

    if fare.rules and not all(any(fits(rule, ride) for rule in fare.rules) for ride in rides):
        return None
    hops = sum(ride.hops for ride in rides)
    return next((price for most, price in fare.stages if hops <= most), fare.price)


def cheapest(rules, boardings, known=None):
    """The least price of tickets for all the rides. `known` remembers answers between calls."""
    known = {} if known is None else known
    if not boardings:
        return 0
    if boardings not in known:
        totals = []
        for split in range(len(boardings)):
            before = cheapest(rules, boardings[:split], known)
            if before is not None:
                prices = [ticket_price(rules, f, boardings[split:]) for f in rules.network.fares]
                totals += [before + price for price in prices if price is not None]
        known[boardings] = min(totals, default=None)
    return known[boardings]
