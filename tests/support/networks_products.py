"""Random fare products for the random networks, and riders to pay them."""

from contextlib import suppress
from datetime import datetime, timedelta
from itertools import product
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from planner.model.fares import (
    Area,
    FareScheme,
    JoinRule,
    LegRule,
    LineGroup,
    Medium,
    Product,
    Rider,
    Timeframe,
    TransferRule,
)
from tests.support.networks import chance, some, timetable_case, typical_case, with_seats
from tests.support.reference import Reference, TooManyJourneysError
from tests.support.reference_products import Pricer
from tests.support.reference_rides import all_runs
from tests.support.reference_rules import DAY, Rules

RIDERS = (Rider("adult", "Adult", True), Rider("child", "Child"), Rider("youth", "Youth", True))
MEDIA = (Medium("cash", "Cash"), Medium("card", "Card"), Medium("aid", "Aid card", True))
TYPICAL = "2024-05-15 08:00-08:10"


def random_products(rng, name, prices, riders, media, currency):
    """The rows of one product: mostly one for everybody, and some for a rider or a medium."""
    buyers = list(product([None, *(r.id for r in riders)], [None, *(m.id for m in media)]))
    chosen = dict.fromkeys([*buyers[: chance(rng, 0.6)], *some(rng, buyers, 3)])
    prepaid = chance(rng, 0.05)
    return [
        Product(name, name.upper(), rng.choice(prices), currency, rider, medium, prepaid)
        for rider, medium in chosen
    ]


def random_timeframes(rng, network):
    """Their bounds are times of trips, or a second later. The hours may go over midnight."""
    if not network.services:
        events = [datetime(2024, 5, 15, 8, minute) for minute in (0, 2, 4, 5, 5, 6, 8, 10)]
    else:
        zones = {stop.id: stop.timezone or network.settings.timezone for stop in network.stops}
        events = [
            datetime.fromtimestamp(moment + rng.choice((0, 1)), ZoneInfo(zones[stop]))
            for run in all_runs(network)
            for times in (run.arrivals, run.departures)
            for stop, moment in zip(run.pattern.stops, times, strict=True)
        ]
    days = sorted({(when + timedelta(n)).date().isoformat() for when in events for n in (0, 1)})
    seconds = [when.hour * 3600 + when.minute * 60 + when.second for when in events]
    bounds = sorted({0, DAY, *rng.sample(seconds, rng.randint(1, 4))})
    frames = [
        Timeframe(("peak", "off")[at % 2], start, bounds[at + 1], tuple(days))
        for at, start in enumerate(bounds[:-1])
    ]
    if chance(rng, 0.4):
        start = rng.choice(bounds[:-1])
        frames.append(Timeframe("feast", start, DAY, tuple(sorted(some(rng, days, 2)))))
    return tuple(frames)


def random_leg_rules(rng, scheme, products):
    networks, areas = [n.id for n in scheme.networks], [a.id for a in scheme.areas]
    frames = sorted({frame.id for frame in scheme.timeframes})
    groups = rng.choice((["g"], ["g", "h"], ["g", "h"], ["g", "h", "i"]))

    def maybe(names, odds):
        return rng.choice(names) if names and chance(rng, odds) else None

    def rule(network, from_area, to_area, timed):
        ends = maybe(frames, timed), maybe(frames, timed / 2)
        priority = rng.choice((0, 0, 1, 2)) if scheme.by_priority else 0
        fields = maybe(groups, 0.93), network, from_area, to_area, *ends, priority
        return LegRule(rng.choice(products), *fields, chance(rng, 0.08))

    rules = [
        rule(maybe(networks, 0.7), maybe(areas, 0.6), maybe(areas, 0.6), 0.7)
        for _ in range(rng.randint(1, 6))
    ]
    # Most legs should have some price, which takes a rule for each name that another rule uses.
    columns = [[None, *networks], [None], [None]]
    if not scheme.by_priority:
        columns[1] += sorted({each.from_area for each in rules} - {None})
        columns[2] += sorted({each.to_area for each in rules} - {None})
    rules += [rule(*fields, 0.08) for fields in product(*columns) if chance(rng, 0.85)]
    return tuple(dict.fromkeys(rules))


def random_transfer_rules(rng, scheme, products, limits):
    groups = sorted({rule.group for rule in scheme.leg_rules} - {None})
    sides = [[None, *groups[1:]] if chance(rng, 0.25) else groups for _ in "ab"]
    rules = {}
    for first, second in product(*sides):
        for _ in range(rng.choice((0, 1, 1, 1, 2, 2, 3))):
            count = rng.choice((None, None, 1, 1, 2)) if first == second else None
            limit = rng.choice(limits) if limits and chance(rng, 0.6) else None
            name, limit_kind = rng.choice([None, *products]), rng.randrange(4) if limit else 1
            rule = TransferRule(first, second, rng.randrange(3), name, count, limit, limit_kind)
            rules[first, second, name, count, limit] = rule
    return tuple(rules.values())


def random_join_rules(rng, network, scheme):
    stops = {stop.id: stop for stop in network.stops}
    names = {line: group.id for group in scheme.networks for line in group.lines}
    patterns = [pattern for pattern in network.patterns if pattern.line in names]
    rules = []
    for _ in range(rng.choice((0, 0, 3, 12)) if patterns else 0):
        before, after = rng.choice(patterns), rng.choice(patterns)
        ends = rng.choice(before.stops[1:]), rng.choice(after.stops[:-1])
        if chance(rng, 0.2):
            rules.append(JoinRule(names[before.line], names[after.line]))
        elif abs(ord(ends[0]) - ord(ends[1])) <= 2:
            places = [rng.choice((stop, stops[stop].parent or stop)) for stop in ends]
            rules.append(JoinRule(names[before.line], names[after.line], *places))
    return tuple(dict.fromkeys(rules))


def random_scheme(rng, name, network, lines, currency, clock):
    """Without `clock`, no price depends on a time."""
    riders = RIDERS[: rng.choice((0, 0, 2, 2, 3))]
    media = rng.choice(((), (), MEDIA[:2], MEDIA[:2], MEDIA, MEDIA[1:], MEDIA[2:]))
    singles, changes = ["p1", "p2", "p3", "p4"], ["x1", "x2", "x3"]
    amounts = dict.fromkeys(singles, (0, *[100, 150, 200, 200, 300, 300, 500] * 3))
    amounts |= dict.fromkeys(changes, (-100, -50, -50, 0, 25, 50, 100, 250, 400))
    products = [
        row
        for each, prices in amounts.items()
        for row in random_products(
            rng, each, prices, riders, media, "CHF" if chance(rng, 0.02) else currency
        )
    ]
    names = rng.choice(([None], ["n1"], ["n1", "n2"], ["n1", "n2"], ["n1", "n2", None]))
    chosen = {line: rng.choice(names) for line in lines}
    networks = [
        LineGroup(each, each, tuple(line for line in lines if chosen[line] == each))
        for each in filter(None, names)
    ]
    stops = [stop.id for stop in network.stops if stop.id != "S"]
    areas = [
        Area(f"a{n}", f"a{n}", tuple(sorted(rng.sample(stops, rng.randint(2, 4)))))
        for n in range(rng.choice((0, 0, 2, 2, 3)))
    ]
    timeframes = random_timeframes(rng, network) if clock and chance(rng, 0.5) else ()
    scheme = FareScheme(
        name,
        tuple(lines),
        tuple(products),
        (),
        riders=riders,
        media=media,
        networks=tuple(networks),
        areas=tuple(areas),
        timeframes=timeframes,
        by_priority=chance(rng, 0.5),
    )
    scheme = replace(scheme, leg_rules=random_leg_rules(rng, scheme, singles))
    minutes = (2, 5, 10, 15, 20, 30, 45) if network.services else (1, 2, 3, 4, 6, 10)
    limits = [60 * n - rng.choice((0, 0, 1)) for n in minutes] if clock else ()
    return replace(
        scheme,
        transfer_rules=random_transfer_rules(rng, scheme, [*changes, *changes, "p1"], limits),
        join_rules=random_join_rules(rng, network, scheme),
    )


def random_buyer(rng, network, currency):
    schemes, options = network.schemes, {}
    rows = [row for scheme in schemes for row in scheme.products]
    # The model does not say what it means to hold a discount, or a pass in another currency.
    odd = {row.id for row in rows if row.price < 0 or row.currency != currency}
    held = sorted({row.id for row in rows} - odd) + [row.id for row in rows if row.prepaid]
    held = [each for each in held if each not in odd]
    held += [fare.id for fare in network.fares if fare.currency == currency]
    if (riders := [r.id for scheme in schemes for r in scheme.riders]) and chance(rng, 0.5):
        options["rider"] = rng.choice(riders)
    if (media := [m.id for scheme in schemes for m in scheme.media]) and chance(rng, 0.4):
        options["media"] = rng.choice(media)
    if held and chance(rng, 0.25):
        options["passes"] = sorted(set(some(rng, held, 2)))
    return options


def in_feeds(rng, network, feeds):
    """No ticket is good on the lines of two feeds."""
    lines = [replace(line, agency=f"{feeds[line.id]}:{line.agency[-1]}") for line in network.lines]

    def at_home(fare):
        home = feeds[rng.choice(lines).id]
        own = sorted({line.agency for line in lines if feeds[line.id] == home})
        return replace(fare, agencies=tuple(own[:1] if chance(rng, 0.2) else own))

    return replace(network, lines=tuple(lines), fares=tuple(map(at_home, network.fares)))


def with_products(rng, case, clock=True):
    """One feed or two, which may leave some lines to tickets. In none does riding earn money."""
    currency = case.options.get("currency") or next(iter(case.network.currencies), "USD")
    while True:
        feeds = rng.choice((["one"], ["one"], ["one"], ["one", "one", None], ["one", "two"]))
        chosen = {line.id: rng.choice(feeds) for line in case.network.lines}
        schemes = tuple(
            random_scheme(rng, feed, case.network, lines, currency, clock)
            for feed in ("one", "two")
            if (lines := [line for line in chosen if chosen[line] == feed])
        )
        network = replace(in_feeds(rng, case.network, chosen), schemes=schemes)
        if currency not in network.currencies:
            continue
        found = replace(case, network=network)
        found = found.given(currency=currency, **random_buyer(rng, network, currency))
        if schemes and not earns(found):
            return found


def earns(case):
    feeds = Pricer(Rules(case)).feeds
    return any(f.earns(m) for f in feeds for m in [None, *(each.id for each in f.scheme.media)])


def with_other_clocks(rng, network):
    zones = (None, None, "Europe/London", "Asia/Kolkata")
    chosen = {stop.id: rng.choice(zones) for stop in network.stops}
    stops = [replace(stop, timezone=chosen[stop.parent or stop.id]) for stop in network.stops]
    return replace(network, stops=tuple(stops))


def products_case(rng, *, timetable, seated=False, **kind):
    """With `mixed`, no price depends on a time, for the reason given in `timetable_case`."""
    case = (timetable_case if timetable else typical_case)(rng, tariff=True, **kind)
    network = with_seats(rng, case.network) if seated else case.network
    if not timetable:
        network = replace(network, settings=replace(network.settings, typical=TYPICAL))
    elif chance(rng, 0.2):
        network = with_other_clocks(rng, network)
    return with_products(rng, replace(case, network=network), clock=not kind.get("mixed"))


def in_schemes(change):
    def changed(case):
        schemes = tuple(replace(scheme, **change(scheme)) for scheme in case.network.schemes)
        return replace(case, network=replace(case.network, schemes=schemes))

    return changed


def in_rows(field, change):
    return in_schemes(lambda s: {field: tuple(replace(x, **change(x)) for x in getattr(s, field))})


def without_option(name):
    return lambda case: replace(case, options={k: v for k, v in case.options.items() if k != name})


#: For each feature, a case as it would be without it.
WITHOUT = {
    "areas": in_rows("areas", lambda area: {"stops": area.stops[1:]}),
    "priority": in_rows("leg_rules", lambda _: {"priority": 0}),
    "empty fields": in_schemes(lambda _: {"by_priority": True}),
    "timeframes at the start": in_rows("leg_rules", lambda _: {"from_timeframe": None}),
    "timeframes at the end": in_rows("leg_rules", lambda _: {"to_timeframe": None}),
    "transfer only": in_rows("leg_rules", lambda _: {"transfer_only": False}),
    "joins": in_schemes(lambda _: {"join_rules": ()}),
    "type 1": in_rows("transfer_rules", lambda rule: {"kind": (0, 0, 2)[rule.kind]}),
    "type 2": in_rows("transfer_rules", lambda rule: {"kind": (0, 1, 0)[rule.kind]}),
    "discounts": in_rows("products", lambda row: {"price": max(row.price, 0)}),
    "counts": in_rows("transfer_rules", lambda _: {"count": None}),
    "limits": in_rows("transfer_rules", lambda _: {"limit": None}),
    "kinds of limit": in_rows("transfer_rules", lambda _: {"limit_kind": 1}),
    "empty groups": in_schemes(
        lambda s: {
            "transfer_rules": tuple(r for r in s.transfer_rules if r.from_group and r.to_group)
        }
    ),
    "rider": without_option("rider"),
    "media": without_option("media"),
    "passes": without_option("passes"),
}


def deciding_case(rng, *, feature, **kind):
    """A case whose front would be another without the feature."""
    while True:
        case = products_case(rng, **kind).given(max_transfers=rng.choice((1, 2, 3)))
        with suppress(TooManyJourneysError):
            if len(Reference(case, budget=400).journeys) < 2:
                continue
            for _ in range(20):
                other = WITHOUT[feature](case)
                if other != case and Reference(case).front() != Reference(other).front():
                    return case
                options = case.options.items()
                kept = {k: v for k, v in options if k not in ("rider", "media", "passes")}
                case = with_products(rng, replace(case, options=kept))
