"""Every ride that a network offers, typical or on the clock."""

from datetime import date, datetime, time, timedelta
from zoneinfo import ZoneInfo

from msgspec import Struct

from planner.model.geo import metres
from planner.model.network import Pattern, Trip
from tests.support.reference_rules import DAY


class Part(Struct, frozen=True):
    """What a ride covers of one trip."""

    line: str
    stops: tuple[str, ...]
    seconds: int
    #: From the boarding to when this trip leaves its first stop here.
    start: int = 0
    trip: str | None = None


class Ride(Struct, frozen=True):
    #: More than one where the rider stays seated.
    parts: tuple[Part, ...]
    seconds: int
    #: The typical wait, on a line with no timetable.
    wait: int = 0
    #: In seconds since 1970, on a line with one.
    departure: int | None = None

    @property
    def line(self):
        return self.parts[0].line

    @property
    def stops(self):
        return tuple(stop for part in self.parts for stop in part.stops)


class Run(Struct, frozen=True):
    """A trip on one service date, with its times in seconds since 1970."""

    pattern: Pattern
    trip: Trip
    day: date
    arrivals: tuple[int, ...]
    departures: tuple[int, ...]


def typical_rides(pattern):
    size = len(pattern.stops)
    for board, wait in enumerate(pattern.waits):
        if wait is None:
            continue
        for hops in range(1, size if pattern.loop else size - board):
            calls = [(board + step) % size for step in range(hops + 1)]
            times = [pattern.hops[call] for call in calls[:-1]]
            if None not in times and pattern.alights[calls[-1]]:
                stops = tuple(pattern.stops[call] for call in calls)
                yield Ride((Part(pattern.line, stops, sum(times)),), sum(times), wait)


def all_runs(network):
    services = {service.id: service for service in network.services}
    runs = []
    for pattern in network.patterns:
        for timing in pattern.timings:
            for trip in timing.trips:
                service = services[trip.service]
                for day in map(date.fromisoformat, service.dates):
                    noon = datetime.combine(day, time(12), ZoneInfo(service.timezone))
                    start = int(noon.timestamp()) - DAY // 2 + trip.start
                    arrivals = tuple(start + offset for offset in timing.arrivals)
                    departures = tuple(start + offset for offset in timing.departures)
                    runs.append(Run(pattern, trip, day, arrivals, departures))
    return runs


def close_by(a, b):
    if a.id == b.id or (a.parent is not None and a.parent == b.parent):
        return True
    return a.lat is not None and b.lat is not None and metres(a.lat, a.lon, b.lat, b.lon) <= 200


def continuations(rules, runs, run):
    """The runs into which a rider may stay seated at the end of this one."""
    stated = {r.to_trip: r.allowed for r in rules.network.seat_rules if r.from_trip == run.trip.id}
    end = run.arrivals[-1]
    found = []
    block = [
        other
        for other in runs
        if run.trip.block
        and (other.trip.block, other.day) == (run.trip.block, run.day)
        and other.trip.start > run.trip.start
    ]
    if block:
        following = min(block, key=lambda other: other.trip.start)
        here, there = rules.stops[run.pattern.stops[-1]], rules.stops[following.pattern.stops[0]]
        soon = 0 <= following.departures[0] - end <= 3600
        if soon and close_by(here, there) and stated.get(following.trip.id, True):
            found.append(following)
    for trip, allowed in stated.items():
        days = (run.day, run.day + timedelta(days=1))
        named = [other for other in runs if other.trip.id == trip and other.day in days]
        for other in named:
            # The next service date's trip is meant if by the clock it starts before this one ends.
            due = other.day == run.day or other.trip.start < run.trip.start + end - run.arrivals[0]
            if allowed and due and other.departures[0] >= end:
                found.append(other)
    return found


def timed_rides(rules, earliest, latest):
    runs = all_runs(rules.network)

    def onward(run, start, departure, parts, used):
        """Ride `run` from its call number `start`, with `parts` already behind."""
        pattern = run.pattern
        if pattern.line not in rules.open_lines:
            return
        for call in range(start + 1, len(pattern.stops)):
            if pattern.hops[call - 1] is None or run.arrivals[call] > latest:
                return
            leaves = run.departures[start] - departure
            seconds = run.arrivals[call] - run.departures[start]
            part = Part(pattern.line, pattern.stops[start : call + 1], seconds, leaves, run.trip.id)
            if pattern.alights[call]:
                yield Ride((*parts, part), run.arrivals[call] - departure, 0, departure)
        for following in continuations(rules, runs, run):
            if following not in used:
                yield from onward(following, 0, departure, (*parts, part), [*used, following])

    for run in runs:
        for call, wait in enumerate(run.pattern.waits[:-1]):
            if wait is not None and earliest <= run.departures[call] <= latest:
                yield from onward(run, call, run.departures[call], (), [run])


def all_rides(rules, horizon=DAY):
    on_clock = rules.moment is not None
    rides = [
        ride
        for pattern in rules.network.patterns
        if pattern.typical and pattern.line in rules.open_lines
        if not (on_clock and pattern.timings)
        for ride in typical_rides(pattern)
    ]
    if on_clock:
        earliest = rules.moment - horizon if rules.arrive else rules.moment
        rides += timed_rides(rules, earliest, earliest + horizon)
    usable = [ride for ride in rides if not {ride.stops[0], ride.stops[-1]} & rules.closed]
    return list(dict.fromkeys(usable))
