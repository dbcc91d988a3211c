"""With fare products too, every search equals brute force on random networks."""

from random import Random

import pytest
from hypothesis import strategies as st
from msgspec.structs import replace

from planner.api import Planner
from tests.support.networks import with_change_rules
from tests.support.networks_products import WITHOUT, deciding_case, products_case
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
from tests.support.reference import Reference

BOUNDS = (1, 2, 2, 3, 3)
TYPICAL = {
    "typical": {"timetable": False, "forward": True},
    "typical, bounded": {"timetable": False, "transfers": BOUNDS},
    "typical, limits": {"timetable": False, "limits": True, "transfers": BOUNDS},
}
TIMETABLES = {
    "timetable": {"timetable": True, "forward": True},
    "timetable, bounded": {"timetable": True, "transfers": BOUNDS},
    "timetable, limits": {"timetable": True, "limits": True, "transfers": BOUNDS},
    "seated": {"timetable": True, "seated": True, "transfers": (0, 1, 2)},
    "mixed": {"timetable": True, "mixed": True, "limits": True, "transfers": BOUNDS},
}
CLOCKS = pytest.mark.parametrize("timetable", [False, True], ids=["typical", "timetable"])


@each(TYPICAL | TIMETABLES)
def test_journeys_are_optimal(kind):
    holds(equals_reference({}), cases(products_case, **kind), 8)


@CLOCKS
@pytest.mark.parametrize("feature", WITHOUT)
def test_the_front_is_right_where_one_feature_decides_it(feature, timetable):
    def prop(case):
        net, front = Planner(case.network), Reference(case).front()
        assert sorted(costs(ask(net, case, pareto=True))) == front
        assert costs(ask(net, case, "price")) == sorted(front, key=lambda cost: cost.price)[:1]

    def make(seed):
        return deciding_case(Random(seed), feature=feature, timetable=timetable)

    holds(prop, st.integers(0, 2**48).map(make), 3)


@CLOCKS
def test_rules_about_changing_are_obeyed(timetable):
    def make(rng):
        return with_change_rules(rng, products_case(rng, timetable=timetable))

    holds(equals_reference({}), cases(make, transfers=BOUNDS), 5)


@CLOCKS
def test_a_limit_on_price_is_on_the_whole_and_not_on_the_price_so_far(timetable):
    def prop(case):
        net = Planner(case.network)
        unit = 1 if case.options["currency"] == "JPY" else 100
        for price in {cost.price for cost in Reference(case).front()} - {float("inf")}:
            for most in {price, max(price - 1, 0)}:
                limited = case.given(max_price=most / unit)
                assert sorted(costs(ask(net, limited, pareto=True))) == Reference(limited).front()

    def make(seed):
        return deciding_case(Random(seed), feature="type 2", timetable=timetable)

    holds(prop, st.integers(0, 2**48).map(make), 4)


@each(TYPICAL)
def test_ties_are_counted_and_each_is_listed_once(kind):
    holds(ties_are_counted(kind), cases(products_case, **kind), 6)


@CLOCKS
def test_no_bound_on_transfers_only_adds_journeys_with_more(timetable):
    kind = {"timetable": timetable, "limits": True, "transfers": (2, 3)}
    holds(unbounded_adds_only_more, cases(products_case, **kind), 6)


@CLOCKS
def test_a_matrix_holds_the_costs_of_the_routes(timetable):
    kind = {"timetable": timetable, "limits": True, "transfers": BOUNDS}
    holds(matrix_holds_routes, cases(products_case, **kind), 4)


@CLOCKS
def test_the_random_products_are_worth_asking(timetable):
    drawn = [draw(seed, products_case, timetable=timetable, transfers=BOUNDS) for seed in range(20)]
    fronts = [Reference(case).front() for case in drawn]
    plain = [Reference(replace(c, network=replace(c.network, schemes=()))).front() for c in drawn]
    assert sum(a != b for a, b in zip(fronts, plain, strict=True)) >= 14
    assert sum(any(c.transfers and c.price < 10**6 for c in front) for front in fronts) >= 10
