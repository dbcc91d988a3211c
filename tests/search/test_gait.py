"""A wheelchair and a pace are masks that equal brute force on a network with them written in."""

from itertools import product
from math import ceil

import pytest
from msgspec.structs import replace

from planner.api import Planner
from planner.model.network import Stop, Transfer
from planner.model.streets import ACCESSIBLE, INACCESSIBLE, UNSTATED
from tests.support.checker import check
from tests.support.networks import timetable_case, typical_case, with_change_rules
from tests.support.networks_property import cases, holds
from tests.support.reference import NAMED_ORDERS, Reference, cost_of
from tests.support.reference_rules import Case
from tests.support.sketch import DATE, line, show, sketch, trip

USUAL = 4800


def marked_case(rng, make, ruled, **kind):
    case = make(rng, **kind)
    network = (with_change_rules(rng, case) if ruled else case).network

    def mark(odds=0.15):
        return INACCESSIBLE if rng.random() < odds else rng.choice((UNSTATED, ACCESSIBLE))

    def timing(old):
        return replace(old, trips=tuple(replace(t, wheelchair=mark()) for t in old.trips))

    def link(old):
        metres = rng.choice((None, 40, *[(old.seconds or 0) * USUAL // 3600] * 3))
        return replace(old, metres=metres, wheelchair=mark(), detour=rng.choice((0, 0, 90)))

    pairs = {(t.origin, t.destination) for t in network.transfers}
    names = [stop.id for stop in network.stops if stop.id != "S"]
    more = [Transfer(*rng.sample(names, 2), rng.choice((180, 400, 600))) for _ in range(4)]
    more = {(t.origin, t.destination): t for t in more if (t.origin, t.destination) not in pairs}
    network = replace(
        network,
        stops=tuple(replace(stop, wheelchair=mark(0.1)) for stop in network.stops),
        patterns=tuple(replace(p, timings=tuple(map(timing, p.timings))) for p in network.patterns),
        transfers=tuple(map(link, [*network.transfers, *more.values()])),
    )
    gait = rng.choice(
        [{"wheelchair": True}] * 2
        + [{"walk_speed": speed} for speed in (2.5, 7, 19)]
        + [{"wheelchair": True, "walk_speed": speed} for speed in (3, 12)]
    )
    if rng.random() < 0.3:  # typical journeys, on a network that has trips
        case = replace(case, options={k: v for k, v in case.options.items() if k == "currency"})
    return replace(case, network=network).given(**gait)


def ordinary(options):
    return {name: options[name] for name in options.keys() - {"wheelchair", "walk_speed"}}


def written_in(case):
    """The case for an ordinary rider that should have the same answer."""
    network, wheelchair = case.network, case.options.get("wheelchair")
    pace = round(1000 * case.options.get("walk_speed", USUAL / 1000))
    barred = {s.id for s in network.stops if wheelchair and s.wheelchair == INACCESSIBLE}
    change = {t.origin: t.seconds or 0 for t in network.transfers if t.origin == t.destination}
    links, longer = [], {}
    for link in network.transfers:
        pair, seconds = (link.origin, link.destination), link.seconds
        if seconds is not None and link.origin != link.destination:
            least = max(change.get(end, 0) for end in pair)
            if link.metres is not None and pace != USUAL:
                scaled = ceil(seconds * USUAL / pace)
                if link.minimum or seconds <= least:
                    seconds = max(seconds, min(scaled, ceil(link.metres * 3600 / pace)))
                else:
                    seconds = max(scaled, least)
            if wheelchair and link.wheelchair == INACCESSIBLE:
                longer[pair] = None
                continue
            seconds += ceil(link.detour * USUAL / pace) if wheelchair else 0
            longer[pair] = max(seconds - link.seconds, 0)
        links.append(replace(link, seconds=seconds))

    def rule(old):
        more = longer.get((old.origin, old.destination), 0)
        return replace(old, seconds=None if None in (more, old.seconds) else old.seconds + more)

    def open_to(pattern, allowed):
        calls = list(zip(pattern.stops, pattern.waits, pattern.alights, strict=True))
        waits = tuple(wait if allowed and stop not in barred else None for stop, wait, _ in calls)
        alights = tuple(off and stop not in barred for stop, _, off in calls)
        return replace(pattern, waits=waits, alights=alights)

    patterns = []
    for pattern in network.patterns:
        sides = {True: [], False: []}
        for timing, run in ((each, run) for each in pattern.timings for run in each.trips):
            taken = not wheelchair or run.wheelchair != INACCESSIBLE
            sides[taken].append(replace(timing, trips=(run,)))
        if sides[True] or not pattern.timings:
            patterns.append(replace(open_to(pattern, True), timings=tuple(sides[True])))
        if sides[False]:  # they still run, and so come between the trips of a block
            cut = replace(pattern, hops=(None,) * len(pattern.hops), timings=tuple(sides[False]))
            patterns.append(open_to(cut, False))
    network = replace(
        network,
        patterns=tuple(patterns),
        transfers=tuple(links),
        change_rules=tuple(map(rule, network.change_rules)),
    )
    return Case(network, case.origin, case.destination, ordinary(case.options))


@pytest.mark.parametrize("ruled", [False, True])
@pytest.mark.parametrize("make", [typical_case, timetable_case])
def test_masks_equal_brute_force(make, ruled):
    def prop(case):
        plain, net = written_in(case), Planner(case.network)
        right, options = Reference(plain, budget=30_000), dict(case.options)
        for _ in range(3):  # landmarks, and walks remembered for another gait
            net.route(case.origin, case.destination, **plain.options)
        for order, search in product([*NAMED_ORDERS, None], [None, "lines"]):
            found = net.route(
                case.origin, case.destination, order, pareto=not order, search=search, **options
            )
            check(plain, found)
            expected = {right.best(order)} - {None} if order else set(right.front())
            assert {cost_of(journey, found.currency) for journey in found} == expected
        stops = [stop.id for stop in case.network.stops if stop.id not in right.rules.closed]
        del options["max_transfers"]
        masked = net.matrix([case.origin], stops, **options)
        rebuilt = Planner(plain.network).matrix([case.origin], stops, **ordinary(options))
        assert str(masked.seconds) == str(rebuilt.seconds)

    def made(rng):
        return marked_case(rng, make, ruled, tariff=rng.random() < 0.4, limits=rng.random() < 0.3)

    holds(prop, cases(made, transfers=(1, 2, 2)), 25)


def test_a_wheelchair_rolls_past_a_stop_that_it_cannot_use_and_hears_what_is_unknown():
    net = Planner(
        sketch(
            Stop("A", "Abbey", wheelchair=INACCESSIBLE),
            Stop("Z", "Zoo", wheelchair=ACCESSIBLE),
            trip("L1", "A 8:00 Z 8:10"),
            trip("L2", "B 8:10 Z 8:30"),
            Transfer("A", "B", 300, metres=400),
        )
    )
    assert net.route("A", "Z", depart=f"{DATE} 08:00")[0].legs[0].line == "L1"
    found = net.route("A", "Z", depart=f"{DATE} 08:00", wheelchair=True, walk_speed=2.4)
    assert show(found[0], None) == "A ~ B -L2- Z [0 transfers, 08:00-08:30]"
    assert [leg.access_unknown for leg in found[0].legs] == [("way",), ("from", "vehicle")]
    assert found.notes[-1] == (
        "Wheelchair access is unknown for the stop B; the vehicles of line L2; the ways on foot."
    )
    assert not net.route("A", "Z", depart=f"{DATE} 08:00", wheelchair=True, walk_speed=2.3)


def test_an_entrance_that_is_not_accessible_leads_nowhere_and_the_answer_says_why():
    net = Planner(
        sketch(
            Stop("E", "E", entrance=True, wheelchair=INACCESSIBLE),
            Stop("P", "P", indoors=True),
            Transfer("A", "E", 60),
            Transfer("E", "P", 60),
            line("L1", "P 5 Z"),
        )
    )
    assert net.route("A", "Z")
    found = net.route("A", "Z", wheelchair=True)
    assert not found
    assert "marked as not accessible" in found.notes[0]
