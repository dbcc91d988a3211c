"""Real networks are too large for brute force, so different ways to one answer check each other.

A matrix uses no lower bounds, a route all of them, and `arrive` the mirrored timetable.
"""

import random
from datetime import timedelta
from functools import cache

import pytest

from planner.api import Planner
from planner.loaders import read
from planner.loaders.options import LoadOptions

FEEDS = ["bart", "cairns", "caltrain", "helsinki", "sao-paulo", "vilnius"]
pytestmark = pytest.mark.xdist_group("real feeds")


@cache
def planner_of(path):
    return Planner(read([path], LoadOptions(), lambda warning: None))


@pytest.fixture
def feed(shared):
    return lambda name: planner_of(shared / "data" / "gtfs" / f"{name}.zip")


def some_stops(net, count):
    served = sorted({stop for p in net.network.patterns if p.typical for stop in p.stops})
    return random.Random(7).sample(served, count)


def morning(net):
    return f"{net.network.settings.typical[:10]} 08:00"


def costs(journeys):
    return [(journey.transfers, journey.seconds, journey.price) for journey in journeys]


@pytest.mark.parametrize("clock", [None, "depart", "arrive"])
@pytest.mark.parametrize("name", FEEDS)
def test_routes_equal_the_matrix(feed, name, clock):
    net = feed(name)
    stops, options = some_stops(net, 5), {clock: morning(net)} if clock else {}
    found = 0
    for order in "transfers", "time", "price":
        matrix = net.matrix(stops, stops, order, **options)
        for i, a in enumerate(stops):
            for j, b in enumerate(stops):
                cell = matrix.transfers[i, j], matrix.seconds[i, j], matrix.price[i, j]
                journeys = net.route(a, b, order, **options)
                found += a != b and bool(journeys)
                expected = costs(journeys) or [(None, None, None)]
                assert [tuple(x if x == x else None for x in cell)] == expected, (a, b, order)
    assert found


@pytest.mark.parametrize("name", FEEDS)
def test_no_journey_leaves_later_and_arrives_as_soon(feed, name):
    net = feed(name)
    stops = some_stops(net, 16)
    found = 0
    for a, b in zip(stops[::2], stops[1::2], strict=True):
        for journey in net.route(a, b, pareto=True, depart=morning(net)):
            found += 1
            limits = {"max_transfers": journey.transfers, "max_price": journey.price}
            (back,) = net.route(a, b, "time", arrive=journey.arrival, **limits)
            assert back.departure == journey.departure
            later = net.route(a, b, "time", depart=journey.departure + timedelta(0, 1), **limits)
            assert all(other.arrival > journey.arrival for other in later)
    assert found


def test_a_wait_that_outlasts_the_ticket_is_spent_before_buying_it(shared):
    """Three hours to the last bus, on an 80-minute ticket, among a day's worth of later trips."""
    options = LoadOptions(walk_radius=300, contains="exact")
    net = Planner(read([shared / "data/gtfs/helsinki.zip"], options, lambda warning: None))
    journeys = net.route("1301141", "1281110", pareto=True, depart="2022-02-22 10:09")
    assert costs(journeys) == [(2, 194 * 60, 2.8)]


def test_hours_to_spare_and_a_detour_do_not_outgrow_the_search(shared):
    """Trying every trip of those hours on two tickets would take more labels than are allowed."""
    options = LoadOptions(contains="exact")
    net = Planner(read([shared / "data/gtfs/helsinki.zip"], options, lambda warning: None))
    journeys = net.route(
        "1341117", "1310110", pareto=True, arrive="2022-02-22 19:37", via="1301107"
    )
    assert costs(journeys) == [(4, 10988, None), (4, 12467, 5.6), (4, 12998, 2.8), (5, 10448, 2.8)]
