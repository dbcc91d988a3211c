"""Small, dense random networks and queries on them.

Figures come from short lists, so that ties and exact boundaries are common.
"""

from datetime import date, datetime, time, timedelta
from itertools import accumulate, cycle, pairwise, permutations
from zoneinfo import ZoneInfo

from msgspec.structs import astuple, replace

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
from tests.support.reference_rules import Case

ZONES = ("z1", "z2", "z3")
PRICES = (0, 100, 100, 150, 200, 300, 500)
TIMEZONE = "Europe/Berlin"


def chance(rng, probability):
    return rng.random() < probability


def some(rng, items, most):
    return tuple(rng.sample(items, rng.randint(1, min(most, len(items)))))


def random_stops(rng, count):
    """Stops along a meridian, 111 m or more apart, of which two may share the station "S"."""
    steps = accumulate(rng.choice((1, 2, 3, 6)) for _ in range(count))
    stops = [
        Stop(name, name, 50 + step / 1000, 8.0, None if chance(rng, 0.1) else rng.choice(ZONES))
        for name, step in zip("ABCDEFGH", steps, strict=False)
    ]
    if chance(rng, 0.25):
        for index in rng.sample(range(count), 2):
            stops[index] = replace(stops[index], parent="S")
        stops.append(Stop("S", "S"))
    return tuple(stops)


def random_routes(rng, names, forward):
    """Lists of stops: short ones that together cross the network, then some that go anywhere."""
    routes, start = [], 0
    while start < len(names) - 1:
        end = start + rng.choice((1, 2, 2, 3))
        routes.append(names[start : end + 1])
        start = rng.choice((end, end, max(start + 1, end - 1)))
    for _ in range(rng.randint(2, 4)):
        start = rng.randrange(len(names) - 2)
        near = names[start : start + rng.randint(3, 6)]
        stops = rng.sample(near, rng.randint(2, min(4, len(near))))
        if forward or chance(rng, 0.5):
            stops.sort()
        if not forward and chance(rng, 0.2):
            stops.insert(rng.randint(2, len(stops)), stops[0])
        routes.append(stops)
    return routes


def random_pattern(rng, line, stops, forward, minutes):
    loop = not forward and stops[0] != stops[-1] and chance(rng, 0.12)
    # A hop that skips stops is slow more often than not, so that fewer changes cost time.
    spans = [abs(ord(a) - ord(b)) for a, b in pairwise([*stops, stops[0]])]
    hops = [60 * rng.choice(minutes) * rng.choice((1, span, 3 * span)) for span in spans]
    hops = [None if chance(rng, 0.02) else hop for hop in hops]
    waits = [None if chance(rng, 0.04) else 60 * rng.choice((0, 1, 1, 3)) for _ in stops]
    alights = tuple(not chance(rng, 0.04) for _ in stops)
    return Pattern(
        line, tuple(stops), tuple(hops if loop else hops[:-1]), tuple(waits), alights, loop
    )


def random_transfers(rng, names, forward):
    transfers = []
    for name in names:
        if not chance(rng, 0.04):
            seconds = None if chance(rng, 0.04) else rng.choice((0, 60, 60, 120, 300))
            transfers.append(Transfer(name, name, seconds, minimum=chance(rng, 0.2)))
    density = rng.choice((0, 0.1, 0.2, 0.35))
    for a, b in permutations(names, 2):
        if abs(ord(a) - ord(b)) <= 2 and (a < b or not forward) and chance(rng, density):
            seconds = None if chance(rng, 0.12) else rng.choice((0, 60, 120, 120, 240, 420))
            transfers.append(Transfer(a, b, seconds, seconds is not None and chance(rng, 0.2)))
    return tuple(transfers)


def random_stages(rng):
    """Not always rising: a longer ride may be cheaper."""
    return tuple((most, rng.choice(PRICES)) for most in sorted(some(rng, (1, 2, 3), 2)))


def line_list_fares(rng, lines):
    """Exactly one fare for each line: flat, staged, or a through ticket that several share."""
    kinds = [
        Fare("flat", rng.choice(PRICES), "CNY"),
        Fare("staged", rng.choice(PRICES), "CNY", stages=random_stages(rng)),
        Fare("rising", 500, "CNY", stages=((1, 100), (2, 300))),
        Fare("metro", rng.choice(PRICES), "CNY", transfers=None, survives_walk=False),
        Fare("rail", rng.choice(PRICES), "CNY", transfers=None, survives_walk=chance(rng, 0.3)),
    ]
    chosen = {line.id: rng.choices(kinds, (2, 2, 2, 4, 1))[0] for line in lines}
    return tuple(
        replace(fare, rules=tuple(FareRule(line) for line in chosen if chosen[line] is fare))
        for fare in kinds
        if fare in chosen.values()
    )


def random_rule(rng, lines, style):
    def named(part):
        return chance(rng, 0.85 if part in style else 0.08)

    return FareRule(
        rng.choice(lines).id if named("line") else None,
        rng.choice(ZONES) if named("origin") else None,
        rng.choice(ZONES) if named("destination") else None,
        tuple(sorted(some(rng, ZONES, 3))) if named("contains") else (),
    )


def random_tariff(rng, lines, durations):
    fares = []
    currencies = rng.choice((["USD"], ["USD"], ["USD"], ["USD", "USD", "JPY"]))
    for number in range(rng.choice((0, 2, 3, 3, 4, 4, 5, 5, 6, 6))):
        style = rng.choice(("", "line", "line", "origin destination", "origin", "contains"))
        transfers = rng.choice((0, 0, 1, 1, 2, None, None))
        rules = {random_rule(rng, lines, style): 0 for _ in range(rng.randint(2, 4)) if style}
        fare = Fare(
            f"f{number}",
            rng.choice(PRICES),
            rng.choice(currencies),
            rules=tuple(rules),
            agencies=(rng.choice(lines).agency,) if chance(rng, 0.2) else (),
            transfers=transfers,
            duration=60 * rng.choice(durations) if durations and chance(rng, 0.45) else None,
            stages=random_stages(rng) if transfers == 0 and chance(rng, 0.25) else (),
            survives_walk=not chance(rng, 0.2),
            within=chance(rng, 0.4),
        )
        # A ticket for any ride would hide all the others if it were cheap.
        fares.append(fare if style else replace(fare, price=fare.price + 200))
    return tuple(fares)


def random_network(rng, tariff, forward=False, durations=(0, 2, 4, 6, 10)):
    """`forward`: every hop and link leads to a later stop, so no journey goes round in circles."""
    count = rng.randint(5, 8)
    stops = random_stops(rng, count)
    names = [stop.id for stop in stops[:count]]
    lines = tuple(
        Line(f"L{n}", f"L{n}", rng.choice(("bus", "bus", "metro")), agency=rng.choice("ab"))
        for n in range(rng.randint(3, 6))
    )
    minutes = rng.choice(((1,), (1, 2), (0, 1, 2, 3), (1, 1, 2, 5)))
    patterns = [
        random_pattern(rng, line.id, route, forward, minutes)
        for line, route in zip(cycle(lines), random_routes(rng, names, forward))
    ]
    # Twins on another line make ties.
    twins = rng.sample(patterns, rng.randint(0, 2))
    patterns += [replace(pattern, line=rng.choice(lines).id) for pattern in twins]
    patterns = [replace(pattern, typical=not chance(rng, 0.03)) for pattern in patterns]
    fares = random_tariff(rng, lines, durations) if tariff else line_list_fares(rng, lines)
    settings = Settings(max_walk=rng.choice((120, 240, 600)), first_wait=chance(rng, 0.4))
    transfers = random_transfers(rng, names, forward)
    return Network(stops, lines, tuple(patterns), transfers, fares, settings=settings)


def random_timing(rng, pattern, trips):
    arrivals, departures = [0], [0]
    pace = rng.choice(((0, 1, 2), (2, 3), (2, 5), (5, 10, 15)))
    for _ in pattern.hops:
        arrivals.append(departures[-1] + 60 * rng.choice(pace))
        departures.append(arrivals[-1] + rng.choice((0, 0, 0, 60)))
    return Timing(tuple(arrivals), tuple(departures), trips)


def with_timetable(rng, network, day, hour, mixed, seats):
    """Give patterns a few trips each, in the time after `hour` and on the days around `day`."""
    days = [(day + timedelta(days=shift)).isoformat() for shift in (-1, 0, 1)]
    services = (
        Service("main", TIMEZONE, (days[1],)),
        Service("daily", TIMEZONE, tuple(days[rng.randint(0, 1) :])),
        Service("other", TIMEZONE, tuple(sorted(some(rng, days, 2)))),
    )
    untimed = some(rng, [line.id for line in network.lines], 2) if mixed else ()
    # No two trips start together, so that a block has one order.
    free = list(range(120))
    blocks = rng.choice(([""], ["", "b1", "b2", "b3"], ["b1", "b2"])) if seats else [""]
    patterns, ids = [], []

    def trip(pattern):
        # Trips further along start later, so that changes can often be made.
        wish = 8 * (ord(pattern.stops[0]) - ord("A")) + rng.randrange(25)
        minute = min(free, key=lambda minute: abs(minute - wish))
        free.remove(minute)
        ids.append(f"t{len(ids)}")
        service = rng.choices(services, (8, 1, 1))[0].id
        return Trip(ids[-1], service, hour * 3600 + minute * 60, block=rng.choice(blocks))

    for pattern in network.patterns:
        if pattern.line in untimed and patterns:
            patterns.append(replace(pattern, typical=True))
            continue
        pattern = replace(pattern, loop=False, hops=pattern.hops[: len(pattern.stops) - 1])
        groups = rng.choice(((1,), (2,), (1, 1), (1, 1), (2, 1), (3,)))
        timings = [
            random_timing(rng, pattern, tuple(trip(pattern) for _ in range(n))) for n in groups
        ]
        patterns.append(replace(pattern, timings=tuple(timings), typical=not chance(rng, 0.15)))
    pairs = list(permutations(ids, 2))
    pairs = rng.sample(pairs, min(len(pairs), rng.choice((0, 0, 2, 5)))) if seats else []
    return replace(
        network,
        patterns=tuple(patterns),
        services=services,
        seat_rules=tuple(SeatRule(a, b, chance(rng, 0.7)) for a, b in pairs),
        settings=replace(network.settings, timezone=TIMEZONE),
    )


def with_seats(rng, network):
    """Most trips go on as some other."""
    trips = [t for p in network.patterns for timing in p.timings for t in timing.trips]
    trips.sort(key=lambda trip: trip.start)
    pairs = ((a, rng.choice(trips[at + 1 :][:8])) for at, a in enumerate(trips[:-1]))
    return replace(network, seat_rules=tuple(SeatRule(a.id, b.id, True) for a, b in pairs))


def with_change_rules(rng, case):
    """Rules between patterns that meet or nearly do, for any vehicle, a line or a trip."""
    patterns, rules = case.network.patterns, {}

    def vehicle(pattern):
        trips = [trip.id for timing in pattern.timings for trip in timing.trips]
        return rng.choice([(None, None), (pattern.line, None), *[(None, t) for t in trips[:3]]])

    for _ in range(rng.choice((10, 40, 120))):
        before, after = rng.choice(patterns), rng.choice(patterns)
        a, b = rng.choice(before.stops[1:]), rng.choice(after.stops[:-1])
        if abs(ord(a) - ord(b)) <= rng.choice((0, 1, 2)):
            (from_line, from_trip), (to_line, to_trip) = vehicle(before), vehicle(after)
            names = from_line, to_line, from_trip, to_trip
            rules[a, b, names] = ChangeRule(a, b, rng.choice((None, 0, 0, 60, 300, 900)), *names)
    kept = tuple(rules.values())
    if chance(rng, 0.3):  # the point search takes these
        kept = tuple(rule for rule in kept if rule == ChangeRule(*astuple(rule)[:3]))
    return replace(case, network=replace(case.network, change_rules=kept))


def ruled_case(rng, *, timetable, **kind):
    return with_change_rules(rng, (timetable_case if timetable else typical_case)(rng, **kind))


def random_limits(rng, network, ends, names):
    """Each option that narrows a query, now and then."""
    others = [name for name in names if name not in ends]
    rng.shuffle(others)
    choices = {
        "modes": [rng.choice(network.lines).mode],
        "walk": False,
        "max_walk": rng.choice((0, 1, 2, 4, 7)),
        "first_wait": chance(rng, 0.5),
        "max_time": rng.choice((60, 80, 120) if network.services else (8, 12, 15, 20, 30)),
        "avoid": list(some(rng, [*others[1:], *(line.id for line in network.lines)], 2)),
        "via": others[0] if chance(rng, 0.9) else rng.choice(ends),
    }
    if network.fares:
        choices["max_price"] = rng.choice((0, 1, 2, 2.5, 3, 4, 5, 6, 8, 300))
    odds = {"via": 0.35, "avoid": 0.3, "max_price": 0.3, "max_time": 0.25, "modes": 0.1}
    options = {name: value for name, value in choices.items() if chance(rng, odds.get(name, 0.15))}
    # To close a station that the query names a platform of is bad input, not a search.
    named = {*ends, options.get("via")}
    parents = {stop.parent for stop in network.stops if stop.id in named}
    if "S" in parents and "S" in options.get("avoid", ()):
        del options["avoid"]
    return options


def random_query(rng, network, limits):
    """Mostly from one end of the network to the other."""
    names = [stop.id for stop in network.stops]
    row = [name for name in names if name != "S"]
    ends = [rng.choice(row[:1] * 3 + row[:2]), rng.choice(row[-1:] * 2 + row[-2:])]
    if chance(rng, 0.1):
        ends = rng.choices(names, k=2)
    if "S" in names and chance(rng, 0.4):
        ends[rng.randrange(2)] = "S"
    options = random_limits(rng, network, ends, names) if limits else {}
    if chance(rng, 0.5):
        options["transfer_penalty"] = rng.choice((0, 1, 2, 10, 30))
    currencies = sorted({fare.currency for fare in network.fares})
    if len(currencies) > 1 or (currencies and chance(rng, 0.1)):
        options["currency"] = rng.choice(currencies)
    return Case(network, *ends, options)


def typical_case(rng, *, tariff, limits=False, forward=False):
    return random_query(rng, random_network(rng, tariff, forward), limits)


def coordinate_case(rng):
    """One end or both are a point a little east of the stops."""
    case = typical_case(rng, tariff=chance(rng, 0.5))
    kept = [t for t in case.network.transfers if t.seconds is not None and not t.minimum]
    case = replace(case, network=replace(case.network, transfers=tuple(kept)))
    for end, lon in some(rng, [("origin", 8.001), ("destination", 8.0005)], 2):
        case = replace(case, **{end: f"{50 + rng.randint(0, 18) / 1000:.3f},{lon}"})
    return case


def timetable_case(rng, *, tariff, limits=False, forward=False, mixed=False):
    """With `mixed`, some lines have no timetable.

    No ticket expires there, as the model does not say whether a rider may linger for such a line.
    """
    network = random_network(rng, tariff, forward, () if mixed else (0, 5, 10, 15, 25, 40))
    day, hour = rng.choice(
        [(date(2024, 5, 15), hour) for hour in (8, 8, 8, 0, 23, 24, 26)]
        + [(date(2024, 3, 30), 25), (date(2024, 10, 27), 1), (date(2024, 10, 26), 26)]
    )
    network = with_timetable(rng, network, day, hour, mixed, seats=not forward)
    case = random_query(rng, network, limits)
    zone = ZoneInfo(TIMEZONE)
    first = datetime.combine(day, time(12), zone).timestamp() + (hour - 12) * 3600
    if chance(rng, 0.5):
        name, minute = "depart", rng.choice((-3000, -1380, -15, -5, -5, 0, 0, 0, 5, 10))
    else:
        name, minute = "arrive", rng.choice((60, 70, 80, 90, 90, 120, 120, 120, 1445, 3000))
    return case.given(**{name: datetime.fromtimestamp(first + 60 * minute, zone)})
