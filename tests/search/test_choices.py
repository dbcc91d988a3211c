"""Orders, trade-offs, ties and limits."""

from itertools import pairwise

import pytest

from tests.support.sketch import answer, fare, line, plan, sketch, walk

THREE_WAYS = sketch(
    line("Direct", "A 40 Z"),
    line("F1", "A 5 B"),
    line("F2", "B 5 Z"),
    line("C1", "A 30 C"),
    line("C2", "C 30 Z"),
    fare("dear", 3, "Direct", "F1", "F2"),
    fare("cheap", 1, "C1", "C2"),
)
DIRECT = "A -Direct- Z [0 transfers, 40 min, $3.00]"
FAST = "A -F1- B -F2- Z [1 transfer, 15 min, $6.00]"
CHEAP = "A -C1- C -C2- Z [1 transfer, 65 min, $2.00]"


@pytest.mark.parametrize(
    ("order", "limits", "expected"),
    [
        ("transfers", {}, DIRECT),
        ("time", {}, FAST),
        ("price", {}, CHEAP),
        ("time", {"max_transfers": 1}, FAST),
        ("time", {"max_transfers": 0}, DIRECT),
        ("time", {"max_price": 6}, FAST),
        ("time", {"max_price": 5.99}, DIRECT),
        ("price", {"max_time": 65}, CHEAP),
        ("price", {"max_time": 64}, DIRECT),
        ("price", {"max_time": 39, "max_price": 6}, FAST),
        ("price", {"max_time": 39, "max_price": 5}, "no route"),
        ("time", {"avoid": ["F2"]}, DIRECT),
        ("time", {"avoid": ["B", "Direct"]}, CHEAP),
        ("time", {"via": "C"}, CHEAP),
        ("time", {"via": "C", "max_transfers": 0}, "no route"),
    ],
)
def test_the_best_journey_under_limits(order, limits, expected):
    assert plan(THREE_WAYS, "A Z", order, **limits) == expected


def test_no_order_gives_the_best_of_each_and_merges_equals():
    best_for = [journey.best_for for journey in answer(THREE_WAYS, "A Z", None)]
    assert best_for == [("transfers",), ("time",), ("price",)]
    (only,) = answer(THREE_WAYS, "A B", None)
    assert only.best_for == ("transfers", "time", "price")


def test_the_second_cost_in_a_list_settles_a_draw():
    net = sketch(
        line("Direct", "A 15 Z"),
        line("L1", "A 5 B"),
        line("L2", "B 5 Z"),
        fare("dear", 3, "Direct"),
        fare("cheap", 1, "L1", "L2"),
    )
    assert plan(net, "A Z", "time") == "A -Direct- Z [0 transfers, 15 min, $3.00]"
    assert plan(net, "A Z", "time,price") == "A -L1- B -L2- Z [1 transfer, 15 min, $2.00]"


def test_the_front_holds_a_compromise_that_wins_no_order():
    net = sketch(
        *(line(name, f"A {time} Z") for name, time in zip("WXYV", (10, 20, 30, 25), strict=True)),
        *(fare(name, price, name) for name, price in zip("WXYV", (5, 3, 1, 3), strict=True)),
    )
    assert sorted(j.legs[0].line for j in answer(net, "A Z", None, pareto=True)) == ["W", "X", "Y"]


def test_too_low_a_limit_says_how_many_transfers_are_needed():
    net = sketch(*(line(f"L{a}", f"{a} 1 {b}") for a, b in pairwise("ABCDE")))
    assert "3 transfers" in answer(net, "A E", max_transfers=1).reason


@pytest.mark.parametrize("search", ["dijkstra", "lines"])
def test_a_journey_may_need_very_many_rides(search):
    hops = [line(f"L{n}", f"S{n} 1 S{n + 1}") for n in range(300)]
    (journey,) = answer(sketch(*hops, fare("flat", 1)), "S0 S300", search=search)
    assert (journey.transfers, journey.price) == (299, 300)


@pytest.mark.parametrize("order", ["transfers", "time", "price"])
def test_the_longest_hops_and_dearest_tickets_do_not_overflow(order):
    week = 7 * 24 * 60
    hops = [line(f"L{n}", f"S{n} {week} S{n + 1}", wait=week) for n in range(40)]
    net = sketch(*hops, fare("flat", 1_000_000), change=week)
    for search in ("dijkstra", "lines"):
        (journey,) = answer(net, "S0 S40", order, search=search)
        assert (journey.seconds, journey.price) == (118 * week * 60, 40_000_000)


def test_vehicles_pass_through_a_closed_stop_but_walkers_do_not():
    net = sketch(line("L1", "A 10 B 10 C"), walk("A B", 1), walk("B C", 1))
    assert plan(net, "A C") == "A ~ B ~ C [0 transfers, 2 min]"
    assert plan(net, "A C", avoid=["B"]) == "A -L1- C [0 transfers, 20 min]"


def test_via_is_met_on_board_even_where_nobody_may_get_off():
    net = sketch(line("Slow", "A 10 V!on!off 10 Z"), line("Fast", "A 5 Z"))
    assert plan(net, "A Z", via="V") == "A -Slow- Z [0 transfers, 20 min]"


def test_via_either_end_asks_for_nothing():
    assert plan(THREE_WAYS, "A Z", via="A") == plan(THREE_WAYS, "A Z", via="Z") == FAST


def test_a_walk_may_go_to_the_via_stop_and_come_back_within_the_limit():
    net = sketch(line("L1", "A 10 B"), line("L2", "B 10 Z"), walk("B V", 3), walk("V B", 3))
    expected = "A -L1- B ~ V ~ B -L2- Z [1 transfer, 29 min]"
    assert plan(net, "A Z", via="V", max_walk=6) == expected
    assert plan(net, "A Z", via="V", max_walk=5) == "no route"


def test_via_may_lie_beyond_the_destination():
    net = sketch(line("Out", "A 5 Z 5 V"), line("Back", "V 5 Z"))
    assert plan(net, "A Z", via="V") == "A -Out- V -Back- Z [1 transfer, 20 min]"


def test_ties_that_differ_only_in_the_line_are_folded():
    net = sketch(line("L1", "A 5 B"), line("L2", "A 5 B"), line("L3", "B 5 Z"), line("L4", "B 5 Z"))
    assert plan(net, "A Z", all=True) == "A -L1/L2- B -L3/L4- Z [1 transfer, 15 min]"
    assert answer(net, "A Z", all=True).tied == 4


def test_ties_that_change_at_different_stops_are_listed_up_to_the_limit():
    net = sketch(line("L1", "A 1 B 1 C 1 D"), line("L2", "B 1 C 1 D 1 Z"))
    for limit, listed in [(2, 2), (3, 3), (4, 3)]:
        journeys = answer(net, "A Z", all=True, limit=limit)
        assert (journeys.tied, len(journeys)) == (3, listed)


def test_two_patterns_or_two_walks_for_the_same_rides_are_one_journey():
    walks = walk("B X", 1), walk("B Y", 1), walk("X Z", 1), walk("Y Z", 1)
    net = sketch(line("L1", "A 2 B"), line("L1", "A 1 C 1 B"), *walks)
    assert answer(net, "A Z", all=True).tied == 1


def test_lines_that_tie_only_in_certain_pairs_are_not_folded():
    net = sketch(
        *(line(name, "A 5 B") for name in ("X1", "Y1")),
        *(line(name, "B 5 Z") for name in ("X2", "Y2")),
        fare("x", 1, "X1", "X2", transfers=1),
        fare("y", 1, "Y1", "Y2", transfers=1),
    )
    assert plan(net, "A Z", all=True) == (
        "A -X1- B -X2- Z [1 transfer, 15 min, $1.00] | A -Y1- B -Y2- Z [1 transfer, 15 min, $1.00]"
    )


def test_more_ties_than_could_be_listed_are_counted_exactly():
    lines = [line(f"L{n}{twin}", f"S{n} 1 S{n + 1}") for n in range(45) for twin in "abc"]
    assert answer(sketch(*lines), "S0 S45", all=True).tied == 3**45
