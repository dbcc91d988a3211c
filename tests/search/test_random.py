"""Every search equals brute force on random networks."""

from contextlib import suppress
from functools import partial

import pytest
from msgspec.structs import replace

from planner.api import Planner
from planner.search import engine
from tests.support.networks import (
    coordinate_case,
    ruled_case,
    timetable_case,
    typical_case,
    with_change_rules,
    with_seats,
)
from tests.support.networks_property import cases, draw, holds
from tests.support.properties import (
    ask,
    costs,
    each,
    equals_reference,
    matrix_holds_routes,
    ties_are_counted,
    unbounded_adds_only_more,
)
from tests.support.reference import (
    Reference,
    TooManyJourneysError,
)

BOUNDS = (0, 1, 2, 2, 3, 3, 3, 4)

# Brute force needs an end. `transfers` gives both sides the same bound. With none, `simple` (for
# a line list's fares) or `forward` (for any tariff) provably leaves out no best journey.
TYPICAL = {
    "line list": {"tariff": False, "simple": True},
    "line list, limits": {"tariff": False, "simple": True, "limits": True},
    "line list, bounded": {"tariff": False, "transfers": BOUNDS},
    "line list, limits, bounded": {"tariff": False, "limits": True, "transfers": BOUNDS},
    "tariff": {"tariff": True, "forward": True},
    "tariff, limits": {"tariff": True, "forward": True, "limits": True},
    "tariff, bounded": {"tariff": True, "transfers": BOUNDS},
    "tariff, limits, bounded": {"tariff": True, "limits": True, "transfers": BOUNDS},
}
TIMETABLES = TYPICAL | {
    "mixed line list": {"tariff": False, "mixed": True, "simple": True},
    "mixed tariff": {"tariff": True, "mixed": True, "limits": True, "transfers": BOUNDS},
}


@each(TYPICAL)
def test_typical_journeys_are_optimal(kind):
    holds(equals_reference(kind), cases(typical_case, **kind), 25)


@each(TIMETABLES)
def test_timetable_journeys_are_optimal_and_waste_no_time_at_the_other_end(kind):
    holds(equals_reference(kind), cases(timetable_case, **kind), 18)


@pytest.mark.parametrize("make", [typical_case, timetable_case])
def test_the_bounds_for_journeys_of_many_rides_hold_for_any(make, monkeypatch):
    monkeypatch.setattr(engine, "_FEW_RIDES", -9)

    def prop(case):
        found = ask(Planner(case.network), case, pareto=True)
        assert sorted(costs(found)) == Reference(case).front()

    holds(prop, cases(make, tariff=False, transfers=(3, 4)), 150 if make is typical_case else 30)


RULED = {
    "typical": {"timetable": False, "tariff": False},
    "typical, tariff, limits": {"timetable": False, "tariff": True, "limits": True},
    "timetable": {"timetable": True, "tariff": False},
    "timetable, tariff, limits": {"timetable": True, "tariff": True, "limits": True},
    "mixed": {"timetable": True, "tariff": False, "mixed": True},
}


@each(RULED)
def test_rules_about_changing_are_obeyed(kind):
    holds(equals_reference({}), cases(ruled_case, transfers=(1, 2, 2, 3), **kind), 15)


def expiring_case(rng, **kind):
    """A case in which every ticket allows changes, and expiry alters the answer."""
    while True:
        case = timetable_case(rng, tariff=True, **kind).given(max_transfers=rng.choice((1, 2, 3)))
        lasting = [replace(f, transfers=None, stages=(), duration=None) for f in case.network.fares]
        expiring = [replace(f, duration=60 * rng.choice((5, 10, 15, 25))) for f in lasting]
        a, b = (
            replace(case, network=replace(case.network, fares=tuple(fares)))
            for fares in (lasting, expiring)
        )
        with suppress(TooManyJourneysError):
            if Reference(a).front() != Reference(b).front():
                return b


@pytest.mark.parametrize("limits", [False, True])
def test_expiring_tickets_give_the_optimum_over_every_choice_of_trips(limits):
    holds(equals_reference({}), cases(expiring_case, limits=limits), 6)


def test_expiring_tickets_give_the_optimum_by_way_of_a_stop():
    def make(rng):
        while "via" not in (case := expiring_case(rng, limits=True)).options:
            pass
        return case

    holds(equals_reference({}), cases(make), 3)


def seated_case(rng, ruled):
    """Most trips go on as some other, so that tickets end and start on board."""
    case = timetable_case(rng, tariff=True, limits=rng.random() < 0.3)
    case = replace(case, network=with_seats(rng, case.network))
    return with_change_rules(rng, case) if ruled else case


@pytest.mark.parametrize("ruled", [False, True])
def test_a_seated_rider_has_the_cheapest_tickets_for_every_line(ruled):
    holds(equals_reference({}), cases(seated_case, ruled=ruled, transfers=(0, 1, 2)), 15)


def test_journeys_between_coordinates_are_optimal():
    holds(equals_reference({}), cases(coordinate_case, transfers=BOUNDS), 30)


@each(TYPICAL | {"rules": {"timetable": False, "tariff": False, "transfers": BOUNDS}})
def test_ties_are_counted_and_each_is_listed_once(kind):
    holds(
        ties_are_counted(kind),
        cases(ruled_case if "timetable" in kind else typical_case, **kind),
        15,
    )


@pytest.mark.parametrize("make", [typical_case, timetable_case])
def test_no_bound_on_transfers_only_adds_journeys_with_more(make):
    """Where no bound is provably enough, brute force still knows the front's first part."""

    holds(unbounded_adds_only_more, cases(make, tariff=True, limits=True, transfers=(2, 3)), 20)


def test_turning_prices_on_does_not_change_the_earliest_arrival():
    def prop(case):
        options = {k: v for k, v in case.options.items() if k != "currency"}
        unpriced = replace(case, network=replace(case.network, fares=()), options=options)
        with_prices = costs(ask(Planner(case.network), case, "time"))
        without = costs(ask(Planner(unpriced.network), unpriced, "time"))
        assert [cost[:2] for cost in with_prices] == [cost[:2] for cost in without]

    holds(prop, cases(timetable_case, tariff=True, transfers=BOUNDS), 25)


@pytest.mark.parametrize("tariff", [False, True], ids=["line list", "tariff"])
@pytest.mark.parametrize(
    "make", [typical_case, timetable_case, partial(ruled_case, timetable=True)]
)
def test_a_matrix_holds_the_costs_of_the_routes(make, tariff):
    holds(matrix_holds_routes, cases(make, tariff=tariff, limits=True, transfers=(1, 2, 3)), 10)


@pytest.mark.parametrize("make", [typical_case, timetable_case])
def test_the_random_cases_are_worth_asking(make):
    drawn = [draw(seed, make, tariff=True, limits=True, transfers=BOUNDS) for seed in range(50)]
    fronts = [Reference(case).front() for case in drawn]
    assert 2 <= sum(not front for front in fronts) <= 15
    assert sum(len(front) > 1 for front in fronts) >= 15
    assert sum(any(cost.transfers >= 1 for cost in front) for front in fronts) >= 25
    assert sum(any(cost.transfers >= 2 for cost in front) for front in fronts) >= 5
