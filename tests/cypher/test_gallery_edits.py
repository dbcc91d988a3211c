"""Each of the gallery's edits, on each store, seen through the routes that follow."""

from pathlib import Path

import pytest
from msgspec.structs import replace

import planner
from planner.cypher.templates import templates
from planner.errors import InputError
from planner.model.fares import FareScheme, LegRule, LineGroup, Medium, Product, Rider
from planner.model.network import Stop
from planner.model.validate import validate
from planner.store import open_store
from tests.store.networks import COMPLETE
from tests.support.sketch import fare, line, plan, sketch, trip

ROOT = Path(__file__).parents[2]
GALLERY = templates()

#   L1, hourly:  A - B - C        L2, no timetable:  A - D - C
TOWN = sketch(
    *(trip("L1", f"A {hour}:00 B {hour}:05 C {hour}:10") for hour in (8, 9, 10, 11)),
    line("L2", "A 40 D 40 C"),
    Stop("B", "Bank", parent="hub"),
    fare("quick", 2, "L1"),
    fare("slow", 3, "L2", stages=[(1, 1)]),
    first_wait=True,
)
SLOW = "A -L2- C [0 transfers, 83 min, $3.00]"


@pytest.fixture
def edit(gallery):
    gallery.store.write(TOWN)
    with gallery.opened(write=True) as ask:

        def edit(template, /, **given):
            assert ask(template, **given)
            return ask.network()

        yield edit


def test_a_closed_station_is_passed_through(edit):
    network = edit("close_stop", stop="hub")
    for when in ({}, {"depart": "08:00"}):
        assert plan(network, "A B", **when) == plan(network, "B C", **when) == "no route"
        assert plan(network, "A C", **when) == plan(TOWN, "A C", **when)
    assert network.stops == TOWN.stops


def test_a_suspended_line_is_gone_with_its_fare(edit):
    network = edit("suspend_line", line="L1")
    assert plan(network, "A C") == SLOW
    assert plan(network, "A C", depart="08:00").startswith("A -L2- C")
    assert [fare.id for fare in network.fares] == ["slow"]


def test_a_frequency_changes_waits_and_trips(edit):
    def minutes(network):
        trips = [trip for timing in network.patterns[0].timings for trip in timing.trips]
        return sorted(trip.start // 60 - 8 * 60 for trip in trips)

    network = edit("change_frequency", line="L1", times=3)
    assert minutes(network) == [*range(0, 181, 20)]
    assert plan(network, "A C") == "A -L1- C [0 transfers, 11 min, $2.00]"
    assert plan(network, "B C", depart="08:10") == "B -L1- C [0 transfers, 08:25-08:30, $2.00]"
    assert minutes(edit("change_frequency", line="L1", times=0.25)) == [0, 80, 160]
    assert minutes(edit("change_frequency", line="L1", times=1.25)) == [0, 64, 128, 160]
    network = edit("change_frequency", line="L2", times=0.5)
    assert plan(network, "A D") == "A -L2- D [0 transfers, 46 min, $1.00]"


def test_a_wait_changes_typical_journeys_only(edit):
    network = edit("set_wait", line="L1", minutes=7.5)
    assert plan(network, "A C") == "A -L1- C [0 transfers, 17.5 min, $2.00]"
    assert plan(network, "A C", depart="08:10") == plan(TOWN, "A C", depart="08:10")


def test_a_fare_moves_with_its_stages(edit):
    assert plan(edit("set_fare", fare="quick", price=2.3), "A C").endswith("$2.30]")
    network = edit("set_fare", fare="slow", price=1.5)
    assert plan(network, "A D").endswith("$1.50]")
    assert plan(network, "A C", avoid=["L1"]).endswith("$3.50]")


def test_a_walk_goes_both_ways(edit):
    network = edit("add_walk", origin="Bank", destination="D", minutes=4)
    assert plan(network, "D B") == "D ~ B [0 transfers, 4 min, $0.00]"
    assert plan(network, "A D", depart="08:00") == "A -L1- B ~ D [0 transfers, 08:00-08:09, $2.00]"


def test_a_new_line_runs_both_ways_at_the_fare_of_another(gallery):
    gallery.store.write(TOWN)
    new = {"like": "L1", "stops": ["D", "hub", "C", "A"], "minutes": [1, 2], "wait": 4}
    with gallery.opened(write=True) as ask:
        for wrong in ({"name": "L2"}, {"like": "L9"}, {"stops": ["A", "Z", "C"]}, {"stops": ["A"]}):
            assert ask("add_line", **{"name": "X"} | new | wrong) == []
        assert ask.network() == TOWN
        assert len(ask("add_line", name="X", **new)) == 8
        assert len(ask("add_line", name="Y", **new | {"like": "X", "wait": 9})) == 8
        network = ask.network()
    assert plan(network, "D A") == "D -X- A [0 transfers, 9 min, $2.00]"
    assert plan(network, "B D", depart="08:00") == "B -X- D [0 transfers, 08:00-08:05, $2.00]"
    assert plan(network, "D A", avoid=["X"]) == "D -Y- A [0 transfers, 14 min, $2.00]"


def test_a_product_is_priced_for_one_rider_and_a_new_line_takes_it(gallery):
    scheme = FareScheme(
        "town",
        ("L1", "L2"),
        (
            Product("single", "Single", 200, "USD", "adult"),
            Product("single", "Single", 100, "USD", "child"),
            Product("single", "Single", 50, "USD", "adult", "lift"),
        ),
        (LegRule("single", network="all"),),
        riders=(Rider("adult", "Adult", True), Rider("child", "Child")),
        media=(Medium("cash", "Cash"), Medium("lift", "Reduced", True)),
        networks=(LineGroup("all", "All", ("L1", "L2")),),
    )
    gallery.store.write(replace(TOWN, fares=(), schemes=(scheme,)))
    with gallery.opened(write=True) as ask:
        (row,) = ask("set_price", product="Single", price=2.6)
        assert (row["was"], row["price"]) == (2, 2.6)
        ask("set_price", product="single", price=0.7, rider="Child")
        ask("add_line", name="X", like="L1", stops=["B", "D"], minutes=[1], wait=1)
        net = planner.Planner(ask.network())
    for ends in ("AC", "DB"):
        buyers = {}, {"rider": "child"}, {"media": "lift"}
        assert [net.route(*ends, "time", **each)[0].price for each in buyers] == [2.6, 0.7, 0.5]


def test_new_trips_keep_every_detail_of_the_one_before(gallery):
    gallery.store.write(COMPLETE)
    with gallery.opened(write=True) as ask:
        ask("change_frequency", line="M1", times=2)
        network = validate(ask.network())
    before, after = (each.patterns[0].timings[0] for each in (COMPLETE, network))
    weekday, sunday = before.trips
    added = replace(weekday, id="t2@60000", start=60_000, block="")
    assert after == replace(before, trips=(replace(sunday, headway=300), weekday, added))
    assert (network.schemes, network.streets) == (COMPLETE.schemes, COMPLETE.streets)


def test_each_example_changes_a_sample(gallery):
    edits = {name: template.example for name, template in GALLERY.items() if template.edits}
    on_products = {"set_price": edits.pop("set_price")}
    for sample, examples in (("data", edits), ("examples/wrenford", on_products)):
        planner.load(ROOT / sample, db=gallery.db)
        with gallery.opened(write=True) as ask:
            for name, example in examples.items():
                before = ask.network()
                assert ask(name, **example), name
                assert ask.network() != before, name


@pytest.mark.parametrize(
    ("name", "given", "cause"),
    [
        ("close_stop", "Nowhere", "Nowhere"),
        ("change_frequency", "L1 0", "times is a number from 0.01 to 100, not '0'"),
        ("set_wait", "L1 nan", "minutes is a number"),
        ("set_fare", "quick -1", "price is a number from 0"),
        ("set_price", "quick -1", "for the fare of that name, use set_fare"),
        ("set_fare", "other 1", "`planner cypher fares` lists them"),
        ("add_line", "L2 L1 A,B 1 1", 'There is a line "L2" already'),
        ("add_line", "X L1 A,B 1,2 1", "one for each hop"),
        ("add_line", "X L1 A,Nowhere 1 1", "Nowhere"),
    ],
)
def test_an_edit_that_cannot_be_made_says_why(file_db, name, given, cause):
    template = GALLERY[name]
    typed = dict(zip(template.example, given.split(), strict=False))
    with open_store(file_db) as store:
        store.write(TOWN)
        with pytest.raises(InputError, match=cause):
            template.run(store, template.values(typed), write=True)
