"""What rides cost under fare products, by listing every way that docs/model.md allows to pay."""

from collections import Counter
from datetime import datetime
from functools import cache
from itertools import groupby
from math import inf
from typing import NamedTuple
from zoneinfo import ZoneInfo

from tests.support.reference_tickets import cheapest


class FareLeg(NamedTuple):
    #: How many stretches it has.
    size: int
    network: str | None
    origin: str
    destination: str
    departure: int
    arrival: int


class Choice(NamedTuple):
    """One way to pay for a leg by itself."""

    product: str
    price: int
    group: str | None
    transfer_only: bool


class Charge(NamedTuple):
    """What a leg adds to the price, with the transfer rule that leads to it. None: afresh."""

    leg: FareLeg
    choice: Choice
    rule: object
    price: int


def named(things, texts):
    """The ids that some texts mean."""
    texts = {text.lower() for text in texts if text}
    return {thing.id for thing in things if {thing.id.lower(), thing.name.lower()} & texts}


class Products:
    """One feed's products, for the rider of one query."""

    def __init__(self, rules, scheme):
        self.rules, self.scheme = rules, scheme
        self.defaults = {rider.id for rider in scheme.riders if rider.default}
        self.riders = named(scheme.riders, [rules.rider]) or self.defaults
        self.held = named(scheme.products, rules.passes)
        self.held -= {row.id for row in scheme.products if row.price < 0}
        open_to_all = {medium.id for medium in scheme.media if not medium.concession}
        self.media = sorted(named(scheme.media, [rules.media]) or open_to_all) or [None]
        self.open_media = {*self.media, *open_to_all}
        self.network = {line: group.id for group in scheme.networks for line in group.lines}
        every_medium = [None, *(medium.id for medium in scheme.media)]
        self.leg_rules = [rule for rule in scheme.leg_rules if self.payable(rule, every_medium)]
        self.lines = {line for line in scheme.lines if self.prices_line(line)}
        for name in ("choices", "transfers", "earns", "least", "typical_timeframes"):
            setattr(self, name, cache(getattr(self, name)))

    def price(self, product, medium, riders):
        if product is None or product in self.held:
            return 0
        prices = [
            row.price
            for row in self.scheme.products
            if (row.id, row.currency) == (product, self.rules.currency) and not row.prepaid
            if row.rider in (None, *riders) and row.medium in (None, medium)
        ]
        return min(prices, default=None)

    def payable(self, rule, media):
        riders = self.riders | self.defaults
        return any(self.price(rule.product, medium, riders) is not None for medium in media)

    def prices_line(self, line):
        network = {self.network.get(line)} - {None}
        rules = [rule for rule in self.leg_rules if self.fits(rule, "network", network)]
        return any(self.payable(rule, self.open_media) for rule in rules)

    def fits(self, rule, column, values):
        """Whether a rule's network or area fits a leg that has these values there."""
        if getattr(rule, column) is not None:
            return getattr(rule, column) in values
        listed = {getattr(other, column) for other in self.scheme.leg_rules}
        return self.scheme.by_priority or not values or bool(values - listed)

    def holding(self, day, second):
        frames = self.scheme.timeframes
        return frozenset(f.id for f in frames if day in f.dates and f.start <= second < f.end)

    def typical_timeframes(self):
        if self.rules.network.settings.typical is None:
            return frozenset()
        day, hours = self.rules.network.settings.typical.split()
        start, end = (int(text[:2]) * 3600 + int(text[3:5]) * 60 for text in hours.split("-"))
        seconds = Counter(self.holding(day, second) for second in range(start, end))
        return max(seconds, key=seconds.get)

    def timeframes(self, stop, moment):
        if self.rules.moment is None:
            return self.typical_timeframes()
        local = datetime.fromtimestamp(moment, ZoneInfo(self.rules.timezone(stop)))
        second = local.hour * 3600 + local.minute * 60 + local.second
        return self.holding(local.date().isoformat(), second)

    def joined(self, before, after):
        networks = self.network.get(before.part.line), self.network.get(after.part.line)
        if after.seated and networks[0] == networks[1]:
            return True
        off, on = (
            {stop, self.rules.stops[stop].parent} - {None}
            for stop in (before.part.stops[-1], after.part.stops[0])
        )
        return any(
            off & on if rule.from_stop is None else rule.from_stop in off and rule.to_stop in on
            for rule in self.scheme.join_rules
            if (rule.from_network, rule.to_network) == networks
        )

    def legs(self, ridden):
        groups = []
        for stretch in ridden:
            if not groups or not self.joined(groups[-1][-1], stretch):
                groups.append([])
            groups[-1].append(stretch)
        for group in groups:
            first, last = group[0], group[-1]
            networks = {self.network.get(stretch.part.line) for stretch in group}
            network = networks.pop() if len(networks) == 1 else None
            ends = first.part.stops[0], last.part.stops[-1]
            yield FareLeg(len(group), network, *ends, first.moment, last.moment + last.part.seconds)

    def rules_for(self, leg):
        values = {
            "network": {leg.network} - {None},
            "from_area": {area.id for area in self.scheme.areas if leg.origin in area.stops},
            "to_area": {area.id for area in self.scheme.areas if leg.destination in area.stops},
        }
        leaving = self.timeframes(leg.origin, leg.departure)
        arriving = self.timeframes(leg.destination, leg.arrival)
        fitting = [
            rule
            for rule in self.leg_rules
            if rule.from_timeframe in (None, *leaving) and rule.to_timeframe in (None, *arriving)
            if all(self.fits(rule, column, found) for column, found in values.items())
        ]
        if self.scheme.by_priority:
            return [r for r in fitting if r.priority == max(other.priority for other in fitting)]
        return [r for r in fitting if None not in (r.network, r.from_area, r.to_area)] or fitting

    def priced(self, rules, medium, riders):
        return {
            Choice(rule.product, price, rule.group, rule.transfer_only)
            for rule in rules
            if (price := self.price(rule.product, medium, riders)) is not None
        }

    def choices(self, leg, medium):
        rules = self.rules_for(leg)
        found = self.priced(rules, medium, self.riders) or self.priced(rules, medium, self.defaults)
        passes = [c for c in found if c.product in self.held and not c.transfer_only]
        return found | {choice._replace(group=None) for choice in passes}

    def transfers(self, first, second, medium):
        """The rules from one group to another, and whether they make a run."""
        rules = self.scheme.transfer_rules
        if first is None or second is None:
            return [], False
        first = first if any(rule.from_group == first for rule in rules) else None
        second = second if any(rule.to_group == second for rule in rules) else None
        fitting = [rule for rule in rules if (rule.from_group, rule.to_group) == (first, second)]
        found = [r for r in fitting if self.price(r.product, medium, self.riders) is not None]
        return found, first == second

    def in_run(self, rule):
        return rule is not None and rule.from_group == rule.to_group

    def tier(self, rules, number):
        """The rules for a run's transfer of this number."""
        counts = [inf if rule.count is None else rule.count for rule in rules]
        least = min((count for count in counts if count >= number), default=None)
        return [rule for rule, count in zip(rules, counts, strict=True) if count == least]

    def ways_in(self, paid, leg, choice, medium):
        """The transfer rules that may lead to a leg after these charges, and None for afresh."""
        if not paid:
            return [None]
        rules, run = self.transfers(paid[-1].choice.group, choice.group, medium)
        back, from_departure = 1, False
        if run:
            while self.in_run(paid[-back].rule):
                back += 1
            from_departure = any(r.limit is not None and r.limit_kind in (0, 1) for r in rules)
            rules = self.tier(rules, back)
        first = paid[-back].leg

        def met(rule):
            start = (
                first.departure if from_departure or rule.limit_kind in (0, 1) else first.arrival
            )
            end = leg.arrival if rule.limit_kind in (0, 3) else leg.departure
            return rule.limit is None or end - start <= rule.limit

        def length(rule):
            return inf if rule.limit is None else rule.limit, -rule.limit_kind

        afresh = not rules or not met(max(rules, key=length))
        return [*filter(met, rules), *[None] * afresh]

    def added(self, rule, choice, refund, medium):
        """What a leg adds. `refund` is the price of the leg before, if that started afresh."""
        if rule is None:
            return choice.price
        transfer = self.price(rule.product, medium, self.riders)
        return (transfer, transfer + choice.price, transfer - refund)[rule.kind]

    def earns(self, medium):
        """Whether some legs and transfers sum to less than 0, wherever and whenever they run."""
        choices = self.priced(self.leg_rules, medium, self.riders)
        choices |= self.priced(self.leg_rules, medium, self.defaults)
        most = max((rule.count or 0 for rule in self.scheme.transfer_rules), default=0)

        @cache
        def steps(state):
            group, refund, done = state
            found = [((c.group, c.price, 0), c.price) for c in choices if not c.transfer_only]
            for choice in choices:
                rules, run = self.transfers(group, choice.group, medium)
                for rule in self.tier(rules, done + 1) if run else rules:
                    after = choice.group, 0, min(done + 1, most) if run else 0
                    found.append((after, self.added(rule, choice, refund, medium)))
            return found

        least = {(None, 0, 0): 0}
        while min(least.values()) >= 0:
            before = dict(least)
            for state, total in before.items():
                for after, price in steps(state):
                    least[after] = min(least.get(after, inf), total + price)
            if least == before:
                return False
        return True

    def pricings(self, legs, medium, paid=()):
        """Every valid list of charges, one for each leg."""
        if len(paid) == len(legs):
            yield paid
            return
        leg = legs[len(paid)]
        refund = paid[-1].choice.price if paid and paid[-1].rule is None else 0
        for choice in self.choices(leg, medium):
            for rule in self.ways_in(paid, leg, choice, medium):
                if rule is not None or not choice.transfer_only:
                    price = self.added(rule, choice, refund, medium)
                    price = max(price, 0) if price < 0 and self.earns(medium) else price
                    yield from self.pricings(
                        legs, medium, (*paid, Charge(leg, choice, rule, price))
                    )

    def least(self, legs, medium):
        sums = (sum(charge.price for charge in paid) for paid in self.pricings(legs, medium))
        return min(sums, default=inf)


class Pricer:
    """Both kinds of fare, over all feeds."""

    def __init__(self, rules):
        self.rules, self.known = rules, {}
        self.feeds = [Products(rules, scheme) for scheme in rules.network.schemes]
        self.feed_of = {line: feed for feed in self.feeds for line in feed.scheme.lines}
        self.priced_by = {line: feed for feed in self.feeds for line in feed.lines}

    def rows(self, ridden, owners=None):
        """The stretches in a row that one feed's products price, or with None that tickets do."""
        for feed, row in groupby(ridden, lambda x: (owners or self.priced_by).get(x.part.line)):
            yield feed, tuple(row)

    def price(self, ridden):
        """None: unknown."""
        tickets = (row for feed, row in self.rows(ridden) if feed is None)
        prices = [cheapest(self.rules, row, self.known) for row in tickets]
        for feed, rides in self.rows(ridden, self.feed_of):
            if feed is not None:
                rows = [tuple(feed.legs(row)) for owner, row in self.rows(rides) if owner]
                prices.append(min(sum(feed.least(r, each) for r in rows) for each in feed.media))
        return None if None in prices or inf in prices else sum(prices)
