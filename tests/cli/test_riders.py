"""--rider, --media and --pass, as a rider types them."""

from pathlib import Path

import pytest

import planner
from planner.api import Planner
from planner.errors import InputError
from planner.model.fares import LegRule, Medium, Rider
from tests.support.sketch import fare, line, sketch
from tests.support.sketch_products import leg, network, price, products

PEAK = "--depart", "2026-03-03 08:00"


@pytest.fixture(scope="module")
def town(tmp_path_factory):
    db = tmp_path_factory.mktemp("town") / "town.db"
    planner.load(Path(__file__).parents[2] / "examples/wrenford", db=db)
    return db


@pytest.fixture
def route(cli, town):
    def run(*args, order="time"):
        done = cli("route", "Market Square", "Airport", "--order", order, "--db", town, *args)
        return done.status, " ".join((done.out + done.err).split())

    return run


def test_the_sum_names_each_product_and_the_discount(route):
    assert route(*PEAK)[1].endswith(
        "Ticket 1: £1.80 for tram T, Market Square to Central Station Town single "
        "Good for a transfer until 08:32 "
        "Ticket 2: £6.70 for train AX, Central Station to Airport "
        "Airport peak single: £7.50 less £0.80 for the transfer (Rail and town discount) "
        "Prices: for Adult, paid by Wren Card"
    )


def test_an_entrance_does_not_repeat_its_station(route):
    assert "to Central Station via main entrance" in route(*PEAK, order="transfers")[1]


def test_names_serve_as_ids_do(route):
    by_id = route(*PEAK, "--rider", "senior", "--media", "card")
    assert by_id == route(*PEAK, "--rider", "senior (66 AND over)", "--media", "Wren card")
    assert "13 min, £4.80" in by_id[1]
    assert by_id[1].endswith("Prices: for Senior (66 and over), paid by Wren Card")


@pytest.mark.parametrize(
    ("args", "said"),
    [
        (["--rider", "kid"], 'It has adult, child "Child (5 to 15)", senior "Senior (66'),
        (["--media", "wren"], 'It has card "Wren Card", cash.'),
        (["--pass", "monthly"], 'It has town_month "Town monthly pass", town_single'),
        (["--rider", "cash"], "As a means of payment it has cash."),
    ],
)
def test_a_wrong_name_gets_the_likeliest_first(route, args, said):
    status, text = route(*args)
    assert status == 2
    assert said in text


def test_holding_a_discount_does_not_lose_it(route):
    text = route(*PEAK, "--pass", "rail_discount")[1]
    assert "13 min, £8.50" in text
    assert "Note: Holding rail_discount changes nothing" in text


def test_holding_a_transfer_is_not_holding_the_ticket(route):
    text = route(*PEAK, "--pass", "town_change", order="price")[1]
    assert "Town single: free as a transfer, in place of £1.80 (Free change within an hour)" in text
    assert "which you hold" not in text


def test_a_typical_journey_says_which_hours_it_is_priced_for(route):
    assert "These are for the hours outside peak, which take up most of" in route()[1]


@pytest.mark.parametrize(
    ("held", "cost", "idle"),
    [("far", 2, False), ("one", 4, False), ("old", 6, True), ("mug", 6, True)],
)
def test_a_pass_that_no_ride_needs_is_said_to_be_idle(held, cost, idle):
    scheme = products(leg("one", 2), price("mug", 9), lines="L1")
    tickets = fare("old", 1, "L1"), fare("far", 4, "L2")
    net = Planner(sketch(line("L1", "A 5 B"), line("L2", "B 5 C"), scheme, *tickets))
    found = net.route("A", "C", "price", passes=held)
    assert (found[0].price, any("changes nothing" in note for note in found.notes)) == (cost, idle)


@pytest.mark.parametrize(("end", "cost", "told"), [("B", 1, False), ("C", 4, True)])
def test_a_rider_is_told_where_the_default_s_price_holds(end, cost, told):
    bus = price("bus", 2, rider="a"), price("bus", 1, rider="c"), LegRule("bus", network="bus")
    rest = price("rail", 3, rider="a"), LegRule("rail"), network("bus", "L1")
    scheme = products(*bus, *rest, Rider("a", "Adult", True), Rider("c", "Child"))
    net = Planner(sketch(line("L1", "A 5 B"), line("L2", "B 5 C"), scheme))
    found = net.route("A", end, "price", rider="child")
    note = "Some rides have no price for Child, so that for Adult holds."
    assert (found[0].price, note in found.notes) == (cost, told)


def test_a_name_holds_in_each_feed_and_must_be_of_one_thing():
    def feed(n, child):
        prices = leg("one", 2), price("one", 1, rider=child), Rider(child, "Child")
        return products(*prices, Medium("a", "App"), Medium("b", "App"), id=child, lines=f"L{n}")

    net = Planner(sketch(line("L1", "A 5 B"), line("L2", "B 5 C"), feed(1, "child"), feed(2, "7")))
    assert [net.route("A", "C", "price", rider=x)[0].price for x in ("child", "7")] == [2, 3]
    with pytest.raises(InputError, match="more than one means of payment"):
        net.route("A", "C", media="app")
