"""With live data, every order equals brute force on a timetable that has the changes written in."""

from datetime import date
from random import Random

import pytest
from hypothesis import Phase, given, settings
from hypothesis import strategies as st
from msgspec.structs import replace

from planner.api import Planner
from planner.model.network import Pattern, Service, Timing, Trip
from tests.support.messages import message, update
from tests.support.networks import TIMEZONE, chance, timetable_case, with_change_rules, with_seats
from tests.support.networks_products import products_case
from tests.support.networks_property import SCALE, draw
from tests.support.properties import SEARCHES, ask, costs
from tests.support.reference import ORDERS, Reference, TooManyJourneysError
from tests.support.reference_rides import all_runs


def seated(rng):
    case = timetable_case(rng, tariff=True)
    return replace(case, network=with_seats(rng, case.network))


KINDS = {
    "tickets": lambda rng: timetable_case(rng, tariff=True, limits=chance(rng, 0.5)),
    "products": lambda rng: products_case(rng, timetable=True),
    "rules": lambda rng: with_change_rules(rng, timetable_case(rng, tariff=True)),
    "seats": seated,
    "mixed": lambda rng: timetable_case(rng, tariff=True, mixed=True),
}


def written(run, pattern, times):
    """A pattern whose one trip is this run, at these Unix times, on its date alone."""
    first = times[0][1]
    arrivals, departures = (
        tuple(time - first for time in side) for side in zip(*times, strict=True)
    )
    trip = replace(run.trip, service=str(run.day), start=run.trip.start + first - run.departures[0])
    return replace(pattern, timings=(Timing(arrivals, departures, (trip,)),), typical=False)


def disturbed(rng, run):
    """What is said of each call of a run that is late or early, and the run as it then goes."""
    pattern, calls, times = run.pattern, [], []
    waits, alights, late = list(pattern.waits), list(pattern.alights), 0
    for at, planned in enumerate(zip(run.arrivals, run.departures, strict=True)):
        call = {"stop_sequence": at + 1, "stop_id": rng.choice((None, pattern.stops[at]))}
        if chance(rng, 0.1):
            waits[at], alights[at] = None, False
            calls.append(call | {"schedule_relationship": "SKIPPED"})
        elif chance(rng, 0.5) or (not calls and at == len(waits) - 1):
            late += 60 * rng.choice((-10, -2, -1, 0, 1, 2, 5, 10, 25))
            late = max(late, times[-1][1] - planned[0]) if times else late
            event = rng.choice(({"delay": late}, {"time": planned[0] + late}))
            calls.append(call | {"arrival": event})
        times.append((planned[0] + late, planned[1] + late))
    return calls, written(run, replace(pattern, waits=tuple(waits), alights=tuple(alights)), times)


def added(rng, run, id):
    """An express beside a run, which shares only its line and its two ends."""
    ends = run.pattern.stops[0], run.pattern.stops[-1]
    leaves = run.departures[0] + 60 * rng.randint(-5, 10)
    times = [(time, time) for time in (leaves, leaves + 60 * rng.randint(1, 9))]
    calls = [{"stop_id": s, "arrival": {"time": t[0]}} for s, t in zip(ends, times, strict=True)]
    pattern = Pattern(run.pattern.line, ends, (0,), (0, 0), (True, True))
    extra = replace(run, trip=Trip(id, "", run.trip.start))
    return update(id, *calls, kind="NEW", day=None, trip={"route_id": pattern.line}), written(
        extra, pattern, times
    )


def changes(rng, network):
    """A message, and the network as it then runs, with a pattern for each run."""
    entities, patterns = [], [pattern for pattern in network.patterns if not pattern.timings]
    runs = all_runs(network)
    for number, run in enumerate(runs):
        day, luck = f"{run.day:%Y%m%d}", rng.random()
        if luck < 0.1:
            entities.append(update(run.trip.id, kind="CANCELED", day=day))
        elif luck < 0.6:
            calls, pattern = disturbed(rng, run)
            entities.append(update(run.trip.id, *calls, day=day))
            patterns.append(pattern)
        else:
            times = [*zip(run.arrivals, run.departures, strict=True)]
            patterns.append(written(run, run.pattern, times))
        if chance(rng, 0.08):
            entity, pattern = added(rng, run, f"extra{number}")
            entities.append(entity)
            patterns.append(pattern)
    days = map(date.isoformat, sorted({run.day for run in runs}))
    services = tuple(Service(day, TIMEZONE, (day,)) for day in days)
    return message(*entities), replace(network, patterns=tuple(patterns), services=services)


def numbered(network):
    def counted(pattern):
        return replace(pattern, timings=tuple(replace(t, sequences=(1,)) for t in pattern.timings))

    return replace(network, patterns=tuple(map(counted, network.patterns)))


def live_case(seed, make):
    """A planner after two messages, and a case whose answer the second one changes."""
    rng = Random(seed)
    while True:
        case = draw(rng.random(), make, transfers=(1, 2, 2, 3))
        (earlier, _), (data, network) = (changes(rng, case.network) for _ in range(2))
        starts = [(r.trip.block, r.day, r.trip.start) for r in all_runs(network) if r.trip.block]
        if len(set(starts)) < len(starts):  # the block would have no one order
            continue
        try:
            if Reference(case).front() != Reference(replace(case, network=network)).front():
                break
        except TooManyJourneysError:
            continue
    net = Planner(numbered(case.network))
    for each in earlier, data:
        net.route(case.origin, case.destination, **case.options)
        assert not net.update(each)["unmatched"]
    return net, replace(case, network=network)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=5 * SCALE, derandomize=SCALE == 1, phases=[Phase.generate])
@given(seed=st.integers(0, 2**48))
def test_every_order_is_exact(kind, seed):
    net, case = live_case(seed, KINDS[kind])
    right = Reference(case)
    for search in SEARCHES:
        assert sorted(costs(ask(net, case, pareto=True, search=search))) == right.front()
        for order in [*ORDERS, "balanced"]:
            assert costs(ask(net, case, order, search=search)) == [
                *filter(None, [right.best(order)])
            ]
