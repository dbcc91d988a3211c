"""Networks written in a few lines, and journeys read as one short string.

    net = sketch(line("L1", "A 10 B"), walk("B C", 2), fare("flat", 1))
    assert plan(net, "A C") == "A -L1- B ~ C [0 transfers, 12 min, $1.00]"

Times are minutes and prices major units. In a journey, "~" is a walk over one link and "=L2="
a stretch on which the rider stays seated.
"""

from itertools import pairwise

from msgspec.structs import replace

from planner.api import Planner
from planner.model.fares import FareScheme
from planner.model.money import format_price
from planner.model.network import (
    ChangeRule,
    Fare,
    FareRule,
    Line,
    Network,
    Pattern,
    SeatRule,
    Service,
    Settings,
    Stop,
    Timing,
    Transfer,
    Trip,
)
from tests.support.checker import check
from tests.support.reference import minor
from tests.support.reference_rules import Case

DATE = "2024-05-15"
TIMEZONE = "Europe/Berlin"


def seconds(minutes):
    return None if minutes is None else round(float(minutes) * 60)


def make_pattern(name, stops, hops, wait, **fields):
    """A stop written "B!on" allows no boarding, and "B!off" no alighting."""
    ids = tuple(stop.split("!")[0] for stop in stops)
    waits = tuple(None if "!on" in stop else seconds(wait) for stop in stops)
    alights = tuple("!off" not in stop for stop in stops)
    return Pattern(name, ids, tuple(hops), waits, alights, **fields)


def line(name, route, wait=3, **fields):
    """Stops with the minutes between them, "A 3 B x C", where x is a cut. A loop ends on a hop."""
    words = route.split()
    hops = [None if word == "x" else seconds(word) for word in words[1::2]]
    return make_pattern(name, words[::2], hops, wait, loop=len(words) % 2 == 0, **fields)


def trip(name, route, id=None, service="day", block="", **fields):
    """Stops with their times, "A 8:00 B 8:10-8:12 C 8:20". The id is by default "L1@8:00"."""
    words = route.split()

    def clock(text):
        hours, minutes = text.split(":")
        return int(hours) * 3600 + seconds(minutes)

    start = clock(words[1])
    arrivals = tuple(clock(word.split("-")[0]) - start for word in words[1::2])
    departures = tuple(clock(word.split("-")[-1]) - start for word in words[1::2])
    run = Trip(id or f"{name}@{words[1]}", service, start, block=block)
    hops = [after - before for before, after in pairwise(arrivals)]
    timings = (Timing(arrivals, departures, (run,)),)
    return make_pattern(name, words[::2], hops, 3, timings=timings, **fields)


def walk(pair, minutes, minimum=False):
    """One way. "A A" is the change walk at A, and None for `minutes` forbids the walk."""
    return Transfer(*pair.split(), seconds(minutes), minimum)


def change(pair, minutes, **vehicles):
    """A rule between two rides. None for `minutes` forbids the change."""
    return ChangeRule(*pair.split(), seconds(minutes), **vehicles)


def fare(name, price, *rules, currency="USD", minutes=None, stages=(), **fields):
    """A rule may be just a line's id. `minutes` is the ticket's duration."""
    return Fare(
        name,
        minor(price, currency),
        currency,
        rules=tuple(FareRule(rule) if isinstance(rule, str) else rule for rule in rules),
        duration=seconds(minutes),
        stages=tuple((hops, minor(amount, currency)) for hops, amount in stages),
        **fields,
    )


def zones(**stops):
    return [Stop(name, name, zone=zone) for name, zone in stops.items()]


def runs_on(*dates, service="day"):
    return Service(service, TIMEZONE, dates)


def merged(patterns):
    """Trips that call at the same stops make one pattern, as they do in a loaded feed."""
    kept = {}
    for number, pattern in enumerate(patterns):
        key = replace(pattern, hops=(), timings=()) if pattern.timings else number
        first = kept.get(key, replace(pattern, timings=()))
        kept[key] = replace(first, timings=first.timings + pattern.timings)
    return tuple(kept.values())


def sketch(*parts, change=2, **settings):
    """A network of these parts. Lines are buses unless stated, and trips run on `DATE`."""

    def of(kind):
        return [part for part in parts if isinstance(part, kind)]

    patterns = merged(of(Pattern))
    names = [stop for pattern in patterns for stop in pattern.stops]
    names += [stop for link in of(Transfer) for stop in (link.origin, link.destination)]
    names += [stop.parent for stop in of(Stop) if stop.parent]
    stops = {name: Stop(name, name) for name in names} | {stop.id: stop for stop in of(Stop)}
    lines = {p.line: Line(p.line, p.line, "bus") for p in patterns} | {x.id: x for x in of(Line)}
    transfers = {(name, name): walk(f"{name} {name}", change) for name in stops}
    transfers |= {(link.origin, link.destination): link for link in of(Transfer)}
    timed = any(pattern.timings for pattern in patterns)
    return Network(
        tuple(stops.values()),
        tuple(lines.values()),
        patterns,
        tuple(transfers.values()),
        tuple(of(Fare)),
        tuple(of(Service) or [runs_on(DATE)]) if timed else (),
        tuple(of(SeatRule)),
        Settings(timezone=TIMEZONE if timed else None, **settings),
        tuple(of(ChangeRule)),
        tuple(replace(each, lines=each.lines or tuple(lines)) for each in of(FareScheme)),
    )


def show(journey, currency):
    text = journey.legs[0].origin if journey.legs else "stay"
    for leg in journey.legs:
        if leg.kind == "ride":
            mark = "=" if leg.stay_seated else "-"
            names = "/".join(sorted([leg.line, *leg.alternatives]))
            text += f" {mark}{names}{mark} {leg.destination}"
        elif leg.origin != leg.destination:
            text += f" ~ {leg.destination}"
    time = f"{journey.seconds / 60:g} min"
    if journey.departure:
        time = f"{journey.departure:%H:%M}-{journey.arrival:%H:%M}"
    costs = [f"{journey.transfers} transfer{'s' * (journey.transfers != 1)}", time]
    if currency:
        costs.append(format_price(journey.price, currency))
    return f"{text} [{', '.join(costs)}]"


def answer(network, ends, order="time", **options):
    """The checked answer to a query. A bare "08:00" is on `DATE`."""
    for name in {"depart", "arrive"} & options.keys():
        if isinstance(options[name], str) and " " not in options[name]:
            options[name] = f"{DATE} {options[name]}"
    origin, destination = ends.split()
    journeys = Planner(network).route(origin, destination, order, **options)
    check(Case(network, origin, destination, options), journeys)
    return journeys


def plan(network, ends, order="time", **options):
    """The answer, on which both searches and the planner's own choice must agree."""
    texts = {}
    for search in (None, "dijkstra", "lines"):
        journeys = answer(network, ends, order, search=search, **options)
        shown = [show(journey, journeys.currency) for journey in journeys]
        texts[search] = " | ".join(sorted(shown)) or "no route"
    assert len(set(texts.values())) == 1, texts
    return texts[None]
