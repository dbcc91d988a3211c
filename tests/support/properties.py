"""What must hold for any random case, whatever its fares."""

from itertools import product

import pytest
from msgspec.structs import replace

from planner.api import Planner
from tests.support.checker import check
from tests.support.reference import NAMED_ORDERS, ORDERS, Reference, cost_of, optimum

SEARCHES = ("dijkstra", "lines", None)


def each(kinds):
    return pytest.mark.parametrize("kind", kinds.values(), ids=kinds)


def ask(net, case, order=None, **more):
    journeys = net.route(case.origin, case.destination, order, **case.options, **more)
    check(case, journeys)
    assert bool(journeys) != bool(journeys.reason)
    return journeys


def costs(journeys):
    return [cost_of(journey, journeys.currency) for journey in journeys]


def walking(journey):
    legs = journey.legs
    return sum(leg.seconds for leg in legs if leg.kind == "walk" and leg.origin != leg.destination)


def equals_reference(kind):
    def prop(case):
        net, right = Planner(case.network), Reference(case, kind.get("simple", False))
        plans = ("balanced",) * bool(case.network.settings.typical) + NAMED_ORDERS

        def compare(journeys, expected):
            assert sorted(costs(journeys)) == sorted(set(expected) - {None})
            if right.rules.moment is not None:
                ends = [j.arrival if right.rules.arrive else j.departure for j in journeys]
                other_ends = [right.other_end[cost] for cost in costs(journeys)]
                assert [end.timestamp() for end in ends] == other_ends
                assert list(map(walking, journeys)) == [right.walking[c] for c in costs(journeys)]

        for search in SEARCHES:
            for order in [*ORDERS, "balanced", "price,balanced"]:
                compare(ask(net, case, order, search=search), [right.best(order)])
            compare(ask(net, case, pareto=True, search=search), right.front())
            merged = ask(net, case, search=search)
            compare(merged, map(right.best, plans))
            for journey, cost in zip(merged, costs(merged), strict=True):
                assert set(journey.best_for) == {o for o in plans if right.best(o) == cost}

    return prop


def unfold(journey):
    rides = [leg for leg in journey.legs if leg.kind == "ride"]
    return product(
        *([(line, r.origin, r.destination) for line in (r.line, *r.alternatives)] for r in rides)
    )


def ties_are_counted(kind):
    def prop(case):
        net, right = Planner(case.network), Reference(case, kind.get("simple", False))
        for order in [*ORDERS, "balanced", None]:
            tied = right.tied(order or "transfers")
            every = ask(net, case, order, all=True, limit=10_000)
            assert set(costs(every)) == {right.best(order or "transfers")} - {None}
            assert sorted(rides for journey in every for rides in unfold(journey)) == sorted(tied)
            assert (every.tied or 0) == len(tied)
            few = ask(net, case, order, all=True, limit=1)
            assert (few.tied, len(few)) == (every.tied, min(1, len(every)))
            assert {rides for journey in few for rides in unfold(journey)} <= tied

    return prop


def unbounded_adds_only_more(case):
    net, options = Planner(case.network), dict(case.options)
    bound = options.pop("max_transfers")
    free = replace(case, options=options)
    front = costs(ask(net, free, pareto=True))
    assert sorted(cost for cost in front if cost.transfers <= bound) == Reference(case).front()
    for order, search in product(ORDERS, SEARCHES):
        best = costs(ask(net, free, order, search=search))
        assert best == ([optimum(front, order)] if front else [])


def matrix_holds_routes(case):
    net = Planner(case.network)
    closed = Reference(case).rules.closed
    places = [stop.id for stop in case.network.stops if stop.id not in closed]
    origins = list(dict.fromkeys([case.origin, places[1]]))
    unbounded = {k: v for k, v in case.options.items() if k != "max_transfers"}
    choices = [case.options, unbounded, unbounded] * 2 + [case.options, unbounded]
    for order, options in zip([*ORDERS, "balanced", "balanced"], choices, strict=True):
        matrix = net.matrix(origins, places, order, **options)
        assert (list(matrix.origins), list(matrix.destinations)) == (origins, places)
        for (i, a), (j, b) in product(enumerate(origins), enumerate(places)):
            cell = (matrix.transfers[i, j], matrix.seconds[i, j], matrix.price[i, j])
            cell = tuple(value if value == value else None for value in cell)
            routes = [(x.transfers, x.seconds, x.price) for x in net.route(a, b, order, **options)]
            assert [cell] == (routes or [(None, None, None)]), (a, b, order, options)
