"""Run a property on random cases, and report a failure on as small a case as will show it.

PLANNER_TEST_EXAMPLES=20 runs twenty times as many cases, from a fresh seed each time.
"""

import os
from random import Random
from traceback import extract_tb

from hypothesis import HealthCheck, Phase, given, settings
from hypothesis import strategies as st
from msgspec.structs import astuple, replace

from tests.support.reference import Reference, TooManyJourneysError

SCALE = int(os.environ.get("PLANNER_TEST_EXAMPLES", "1"))


def draw(seed, make, transfers=(), simple=False, **kind):
    """A case small enough for the reference, and seldom one with a plain answer or none."""
    rng = Random(seed)
    while True:
        case = make(rng, **kind)
        if transfers:
            case = case.given(max_transfers=rng.choice(transfers))
        try:
            front = Reference(case, simple).front()
        except TooManyJourneysError:
            continue
        changes = any(cost.transfers for cost in front)
        if len(front) > 1 or rng.random() < (0.4 if changes else 0.12):
            return case


def cases(make, **kind):
    """A strategy. Hypothesis gives only the seed: its own draws favour near-empty networks."""
    return st.integers(0, 2**48).map(lambda seed: draw(seed, make, **kind))


def holds(prop, strategy, examples):
    @settings(
        max_examples=examples * SCALE,
        derandomize=SCALE == 1,
        database=None,
        deadline=None,
        phases=[Phase.generate],
        suppress_health_check=list(HealthCheck),
    )
    @given(strategy)
    def run(case):
        tried[:] = [case]
        prop(case)

    tried = []
    try:
        run()
    except Exception as error:
        if not tried:
            raise
        case, smallest = shrink(prop, tried[0], error)
        smallest.add_note(f"Smallest case:\n{describe(case)}")
        raise smallest from None


def without_each(items):
    return (items[:index] + items[index + 1 :] for index in range(len(items)))


def smaller_schemes(scheme):
    """Each still has all that its rules name."""
    for field in ("leg_rules", "transfer_rules", "join_rules"):
        yield from (replace(scheme, **{field: r}) for r in without_each(getattr(scheme, field)))
    used = {name for rule in scheme.leg_rules + scheme.transfer_rules for name in astuple(rule)}
    for field in ("products", "areas", "timeframes"):
        things = getattr(scheme, field)
        for rest in without_each(things):
            if used & {thing.id for thing in things} <= {thing.id for thing in rest}:
                yield replace(scheme, **{field: rest})


def smaller_networks(network):
    for field in ("patterns", "fares", "transfers", "seat_rules", "change_rules"):
        for rest in without_each(getattr(network, field)):
            if rest or field != "patterns":
                yield replace(network, **{field: rest})
    for index, scheme in enumerate(network.schemes):
        for smaller in smaller_schemes(scheme):
            schemes = (*network.schemes[:index], smaller, *network.schemes[index + 1 :])
            yield replace(network, schemes=schemes)
    for index, pattern in enumerate(network.patterns):
        choices = list(without_each(pattern.timings))
        for number, timing in enumerate(pattern.timings):
            others = pattern.timings[:number] + pattern.timings[number + 1 :]
            choices += [
                (*others, replace(timing, trips=t)) for t in without_each(timing.trips) if t
            ]
        for timings in filter(None, choices):
            patterns = list(network.patterns)
            patterns[index] = replace(pattern, timings=timings)
            yield replace(network, patterns=tuple(patterns))


def smaller_cases(case):
    for name in sorted(case.options.keys() - {"depart", "arrive", "max_transfers", "currency"}):
        yield replace(case, options={k: v for k, v in case.options.items() if k != name})
    for network in smaller_networks(case.network):
        trips = {t.id for p in network.patterns for timing in p.timings for t in timing.trips}
        if all({rule.from_trip, rule.to_trip} <= trips for rule in network.seat_rules):
            yield replace(case, network=network)


def where(error):
    frame = extract_tb(error.__traceback__)[-1]
    return type(error), frame.filename, frame.lineno


def shrink(prop, case, error):
    """Drop one part after another, for as long as the property fails in the same way."""
    while True:
        for candidate in smaller_cases(case):
            try:
                prop(candidate)
            except Exception as again:
                if where(again) == where(error):
                    case, error = candidate, again
                    break
        else:
            return case, error


def describe(case):
    network = case.network
    rows = [f"{case.origin} to {case.destination} {case.options}", network.settings]
    rows += [[(s.id, s.lat, s.zone, s.parent, s.timezone) for s in network.stops]]
    rows += [[(line.id, line.mode, line.agency) for line in network.lines]]
    for field in ("patterns", "transfers", "fares", "services", "seat_rules", "change_rules"):
        rows += getattr(network, field)
    for scheme in network.schemes:
        rows.append(f"scheme {scheme.id} on {scheme.lines}, by_priority={scheme.by_priority}")
        lists = [value for value in astuple(scheme)[2:] if isinstance(value, tuple)]
        rows += [f"  {row}" for value in lists for row in value]
    return "\n".join(f"  {row}" for row in rows)
