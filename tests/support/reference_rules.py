"""One query on one network, with the model's rules for places and walks spelt out plainly."""

from collections import defaultdict
from datetime import datetime
from functools import cache
from zoneinfo import ZoneInfo

from msgspec import Struct

from planner.model.geo import metres, walk_seconds
from planner.model.network import Network

DAY = 24 * 3600
WEEK = 7 * DAY


class Case(Struct, frozen=True):
    """A question to put to the planner. `options` are keywords of `route`.

    They name the currency if the network has several.
    """

    network: Network
    origin: str
    destination: str
    options: dict

    def given(self, **options):
        return Case(self.network, self.origin, self.destination, self.options | options)


def point(place):
    """The coordinates in "lat,lon", or None for a stop's id."""
    return tuple(map(float, place.split(","))) if "," in place else None


class Rules:
    def __init__(self, case):
        network, option = case.network, case.options.get
        settings = network.settings
        self.network = network
        self.stops = {stop.id: stop for stop in network.stops}
        self.lines = {line.id: line for line in network.lines}
        self.transfers = {(t.origin, t.destination): t for t in network.transfers}
        self.origins = self.members(case.origin)
        self.destinations = self.members(case.destination)
        self.via = self.members(option("via")) if option("via") else set()
        avoid = option("avoid", ())
        self.closed = {stop for name in avoid for stop in self.members(name)}
        modes = option("modes") or {line.mode for line in network.lines}
        self.open_lines = {x.id for x in network.lines if x.mode in modes and x.id not in avoid}
        self.first_wait = option("first_wait", settings.first_wait)
        self.max_walk = option("max_walk") * 60 if "max_walk" in case.options else settings.max_walk
        self.max_transfers = option("max_transfers")
        self.max_seconds = None if option("max_time") is None else option("max_time") * 60
        self.max_price = option("max_price")
        self.currency = option("currency") or next(iter(network.currencies), None)
        self.rider, self.media, self.passes = option("rider"), option("media"), option("passes", ())
        self.arrive = option("arrive") is not None
        self.moment = self.instant(option("depart") or option("arrive"))
        self.penalty = round(60 * option("transfer_penalty", 5))
        self.may_walk = option("walk", True)
        self.links = self.find_links(case) if self.may_walk else defaultdict(dict)
        self.chains = cache(self.find_chains)

    def members(self, place):
        return {place} | {stop.id for stop in self.network.stops if stop.parent == place}

    def timezone(self, place):
        """The zone of the clocks at a stop or a coordinate."""
        stop = self.stops.get(place)
        if stop and not stop.timezone and stop.parent:
            return self.timezone(stop.parent)
        return (stop and stop.timezone) or self.network.settings.timezone

    def instant(self, when):
        if when is None:
            return None
        when = datetime.fromisoformat(when) if isinstance(when, str) else when
        if when.tzinfo is None:
            when = when.replace(tzinfo=ZoneInfo(self.network.settings.timezone))
        return int(when.timestamp())

    def find_links(self, case):
        """Seconds by where a link starts and ends. A coordinate has a link with every stop."""
        links = defaultdict(dict)
        for (a, b), transfer in self.transfers.items():
            if a != b and transfer.seconds is not None and not {a, b} & self.closed:
                links[a][b] = transfer.seconds
        start, end = point(case.origin), point(case.destination)
        speed = self.network.settings.walk_speed
        for stop in self.network.stops:
            if stop.lat is None or stop.id in self.closed:
                continue
            if start:
                links[case.origin][stop.id] = walk_seconds(
                    metres(*start, stop.lat, stop.lon), speed
                )
            if end:
                seconds = walk_seconds(metres(stop.lat, stop.lon, *end), speed)
                links[stop.id][case.destination] = seconds
        if start and end:
            links[case.origin][case.destination] = walk_seconds(metres(*start, *end), speed)
        return links

    def find_chains(self, start):
        """The shortest chain of links to each other place, by trying every path."""
        best = {}

        def extend(path, seconds):
            for place, more in self.links[path[-1]].items():
                if place not in path and seconds + more <= self.max_walk:
                    best[place] = min(best.get(place, seconds + more), seconds + more)
                    extend([*path, place], seconds + more)

        extend([start], 0)
        return best

    def change(self, stop):
        transfer = self.transfers.get((stop, stop))
        return transfer.seconds if transfer else None

    def rule(self, before, after):
        """The rule that holds for the change between two rides, if any."""
        off, on = before.parts[-1], after.parts[0]
        fitting = [
            rule
            for rule in self.network.change_rules
            if (rule.origin, rule.destination) == (off.stops[-1], on.stops[0])
            and rule.from_line in (None, off.line)
            and rule.to_line in (None, on.line)
            and rule.from_trip in (None, off.trip)
            and rule.to_trip in (None, on.trip)
        ]

        def named(rule):
            trips, lines = (rule.from_trip, rule.to_trip), (rule.from_line, rule.to_line)
            return 2 - trips.count(None), 2 - lines.count(None)

        return max(fitting, key=named, default=None)

    def by_rule(self, rule):
        """The seconds of a change by a rule. None: it cannot be made."""
        return rule.seconds if self.may_walk or rule.origin == rule.destination else None

    def walk(self, a, b):
        """The seconds of the walk between two different places. None: there is none."""
        seconds = self.chains(a).get(b)
        stated = self.transfers.get((a, b))
        if seconds is None or (stated and stated.seconds is None):
            return None
        if stated and stated.minimum:
            seconds = stated.seconds
        return seconds if seconds <= self.max_walk else None

    def detour(self, a, b):
        """The shortest walk that calls at the via stop on its way. It may end where it began."""
        stated = self.transfers.get((a, b)) if a != b else None
        if stated and stated.seconds is None:
            return None
        halves = [(self.walk(a, via), self.walk(via, b)) for via in self.via - {a, b}]
        sums = [sum(pair) for pair in halves if None not in pair]
        if not sums:
            return None
        seconds = max(min(sums), stated.seconds if stated and stated.minimum else 0)
        return seconds if seconds <= self.max_walk else None
