"""What `route` says beside its journeys, its window of departures, and its refusals."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import numpy as np
import pytest
from msgspec.structs import replace

import planner
from planner import InputError, UnknownPlaceError
from planner.api import Planner
from tests.support.sketch import DATE, fare, line, runs_on, sketch, trip, walk

#  A -L1- B -L2- C -L3- D      X -L4- Y
TOWN = Planner(
    sketch(
        line("L1", "A 10 B"),
        line("L2", "B 10 C"),
        line("L3", "C 10 D"),
        line("L4", "X 1 Y"),
        fare("flat", 1),
    )
)
# The 8:05 is overtaken by the 8:10.
RAIL = Planner(
    sketch(
        trip("slow", "A 8:00 B 8:30"),
        trip("slow", "A 8:05 B 8:35"),
        trip("fast", "A 8:10 B 8:32"),
        trip("slow", "A 8:30 B 9:00"),
        trip("slow", "A 9:00 B 9:30"),
    )
)


@pytest.mark.parametrize(
    ("limits", "needs"),
    [
        ({"max_transfers": 1}, "2 transfers"),
        ({"max_time": 39.9}, "40 min"),
        ({"max_price": 2.99}, "$3.00"),
        ({"max_transfers": 5, "max_price": 2}, "$3.00"),
        ({"max_transfers": 0, "max_price": 2}, "2 transfers and $3.00"),
    ],
)
def test_a_limit_that_rules_out_all_says_what_it_takes(limits, needs):
    answer = TOWN.route("A", "D", **limits)
    assert answer == []
    assert answer.reason == f"No route from A to D within the limits: it needs {needs}."


@pytest.mark.parametrize("price", [3, 3.0, Decimal(3), np.float64(3), np.int64(3), 1e300])
def test_limits_take_any_kind_of_number_and_include_their_value(price):
    (journey,) = TOWN.route("A", "D", max_price=price, max_time=40, max_transfers=2)
    assert (journey.transfers, journey.seconds, journey.price) == (2, 2400, 3)


def test_other_reasons():
    assert TOWN.route("A", "X", max_transfers=0).reason == "No route from A to X."
    assert TOWN.route("A", "D", avoid="L2").reason == "No route from A to D with these options."
    assert TOWN.route("A", "D", avoid=["D"]).reason == "No route from A to D: D is avoided."


@pytest.mark.parametrize(
    ("options", "hint"),
    [
        ({"max_walk": 3}, "if the limit on walking is 15 min"),
        ({"walk": False}, "with walks between stops"),
        ({"avoid": "L1"}, "on a line or mode that is ruled out"),
        ({"avoid": "X"}, "by a stop that is avoided"),
        ({"via": "Z"}, "that does not call at the via stop"),
    ],
)
def test_no_route_says_what_would_help(options, hint):
    lines = line("L1", "A 5 B"), line("L2", "X 5 C"), line("L3", "Y 1 Z")
    answer = Planner(sketch(*lines, walk("B X", 12))).route("A", "C", **options)
    assert (list(answer), answer.notes) == ([], (f"There is a route {hint}.",))


@pytest.mark.parametrize(
    ("when", "hint"),
    [
        ({"depart": f"{DATE} 09:00"}, "leaves at 2024-06-15 08:00"),
        ({"arrive": "2024-06-14 09:00"}, f"arrives at {DATE} 08:30"),
    ],
)
def test_no_route_in_a_week_names_a_later_one(when, hint):
    net = Planner(sketch(trip("L", "A 8:00 B 8:30"), runs_on(DATE, "2024-06-15")))
    answer = net.route("A", "B", **when)
    assert "in the week" in answer.reason
    assert answer.notes[-1] == f"The timetable has a route that {hint}."


def test_no_typical_route_tries_the_timetable_on_each_feed_s_day():
    network = sketch(
        trip("L", "A 8:00 B 8:30"), typical=f"a: 2001-01-01 07:00-19:00; b: {DATE} 09:00-19:00"
    )
    patterns = [replace(pattern, typical=False) for pattern in network.patterns]
    answer = Planner(replace(network, patterns=tuple(patterns))).route("A", "B")
    assert answer.notes[-1] == f"The timetable has a route that leaves at {DATE} 08:00."


def test_a_feed_s_network_leads_with_the_balanced_journey():
    parts = trip("L1", "A 8:00 B 8:10"), trip("L2", "B 8:20 C 8:45"), trip("L3", "A 23:00 C 23:30")
    net = Planner(sketch(*parts, typical=f"{DATE} 07:00-19:00"))
    first, direct = net.route("A", "C", depart=f"{DATE} 08:00")
    assert (first.best_for, direct.best_for) == (("balanced", "time"), ("transfers", "price"))


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"order": "balanced,time"}, "is no order"),
        ({"transfer_penalty": -1}, "0 or more"),
        ({"order": "speed"}, "'speed' is no order"),
        ({"order": "time,time"}, "is no order"),
        ({"order": ["time"]}, "is no order"),
        ({"search": "astar"}, "'astar' is no search"),
        ({"modes": ["boat"]}, "no mode 'boat'. It has bus"),
        ({"max_transfers": -1}, "0 or more"),
        ({"max_transfers": 1.5}, "whole number"),
        ({"max_time": float("nan")}, "0 or more"),
        ({"max_price": "3"}, "must be a number"),
        ({"max_walk": 1441}, "at most 1440 min"),
        ({"currency": "EUR"}, "no fares in EUR. Its fares are in USD"),
        ({"depart": "08:00"}, "no timetable"),
        ({"window": 10}, "needs a time"),
        ({"all": True, "pareto": True}, "cannot be combined"),
        ({"all": True, "limit": 0}, "1 or more"),
        ({"via": "1.5,2.5"}, "coordinate"),
    ],
)
def test_bad_options_name_their_cause(options, words):
    with pytest.raises(InputError, match=words):
        TOWN.route("A", "D", **options)


def test_a_misspelt_keyword_is_not_ignored():
    with pytest.raises(TypeError, match="max_transfer"):
        TOWN.route("A", "D", max_transfer=1)


def test_a_name_that_is_a_line_and_a_stop_needs_its_kind():
    net = Planner(sketch(line("B", "A 1 C"), line("L", "A 2 B 2 C")))
    with pytest.raises(InputError, match="line:B or stop:B"):
        net.route("A", "C", avoid="B")
    assert net.route("A", "C", avoid="line:B")[0].seconds == 240
    assert net.route("A", "C", avoid="stop:B")[0].seconds == 60
    with pytest.raises(UnknownPlaceError, match="No line to avoid"):
        net.route("A", "C", avoid="Q")


def times(journeys):
    return [f"{journey.departure:%H:%M}-{journey.arrival:%H:%M}" for journey in journeys]


def test_a_window_lists_the_departures_that_none_overtakes():
    assert times(RAIL.route("A", "B", depart=f"{DATE} 08:00", window=29)) == [
        "08:00-08:30",
        "08:10-08:32",
    ]
    assert times(RAIL.route("A", "B", depart=f"{DATE} 08:00", window=30))[-1] == "08:30-09:00"


@pytest.mark.parametrize("order", ["time", "transfers"])
@pytest.mark.parametrize("when", [{"depart": f"{DATE} 08:00"}, {"arrive": f"{DATE} 10:30"}])
def test_a_limit_on_time_applies_to_each_journey_of_a_window(order, when):
    slow = trip("Slow", "A 9:00 B 10:01")
    changing = trip("L1", "A 8:55 X 9:10"), trip("L2", "X 9:15 B 9:40")
    direct = trip("L", "A 8:10 B 9:10"), trip("L", "A 9:50 B 10:20")
    net = Planner(sketch(slow, *changing, *direct))
    found = net.route("A", "B", order, window=120, max_time=60, **when)
    last = ["08:55-09:40"] * (order == "time") + ["09:50-10:20"]
    assert sorted(times(found)) == ["08:10-09:10", *last]
    short = net.route("A", "B", order, window=120, max_time=20, **when)
    assert not short and "within the limits" in short.reason


def test_a_window_before_an_arrival_runs_back():
    journeys = RAIL.route("A", "B", arrive=f"{DATE} 09:00", window=28)
    assert times(journeys) == ["08:30-09:00", "08:10-08:32"]
    assert [sum(leg.seconds for leg in j.legs) for j in journeys] == [1800, 3000]


def test_an_empty_window_shows_the_next_journey_and_says_so():
    journeys = RAIL.route("A", "B", depart=f"{DATE} 08:31", window=5)
    assert times(journeys) == ["09:00-09:30"]
    assert "The best journey lies outside the window." in journeys.notes


def test_a_window_lists_a_walk_once_and_every_ride_that_beats_it():
    net = Planner(
        sketch(trip("L", "A 8:20.5 B 8:30.25"), trip("L", "A 8:40 B 8:51"), walk("A B", 10))
    )
    assert times(net.route("A", "B", depart=f"{DATE} 08:00", window=60)) == [
        "08:00-08:10",
        "08:20-08:30",
    ]


@pytest.mark.parametrize(
    "when",
    [
        f"{DATE} 8:01",
        f" {DATE}T08:01:00 ",
        f"{DATE}T06:01Z",
        datetime.fromisoformat(f"{DATE} 08:01"),
        datetime.fromisoformat(f"{DATE} 06:01").replace(tzinfo=UTC),
    ],
)
def test_ways_to_write_a_time(when):
    (journey,) = RAIL.route("A", "B", depart=when)
    assert journey.arrival - timedelta(0, journey.seconds) == datetime(
        2024, 5, 15, 6, 1, tzinfo=UTC
    )


@pytest.mark.parametrize(
    ("when", "words"),
    [
        (DATE, "is no time"),
        ("25:00", "is no time"),
        ("2024-02-30 08:00", "is no time"),
        ("2024-03-31 02:30", "the clocks skip it"),
        ("0001-01-01 00:00", "out of range"),
        ("2030-01-01 08:00", "no service on 2030-01-01. There is service"),
    ],
)
def test_bad_times_name_their_cause(when, words):
    with pytest.raises(InputError, match=words) as caught:
        RAIL.route("A", "B", depart=when)
    assert caught.value.parameter == "depart"


def test_departures_are_in_order_and_start_at_the_moment_asked():
    rows = RAIL.departures("A", f"{DATE} 08:05", limit=3)
    assert [(row["line"], row["departure"][11:]) for row in rows] == [
        ("slow", "08:05:00+02:00"),
        ("fast", "08:10:00+02:00"),
        ("slow", "08:30:00+02:00"),
    ]
    assert RAIL.departures("B", f"{DATE} 08:00") == []


def test_every_public_name_exists():
    assert all(getattr(planner, name).__name__ == name for name in planner.__all__)


def test_a_ban_on_changing_does_not_forbid_a_walk_to_the_via_stop_and_back():
    net = Planner(sketch(line("L", "A 2 B"), walk("A A", None), walk("A V", 1), walk("V A", 1)))
    assert [journey.seconds for journey in net.route("A", "B", via="V")] == [7 * 60]


def test_a_walk_to_the_via_stop_and_back_is_spelt_out_though_a_ride_passed_it_already():
    rides = line("L1", "A 1 V!off 1 B"), line("L2", "B 1 C")
    net = Planner(sketch(*rides, walk("B B", 9), walk("B V", 1), walk("V B", 1)))
    (journey,) = net.route("A", "C", via="V")
    walks = [(leg.origin, leg.destination) for leg in journey.legs if leg.kind == "walk"]
    assert walks == [("B", "V"), ("V", "B")]
