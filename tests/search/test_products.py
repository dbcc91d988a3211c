"""Fares by product, one rule of docs/model.md at a time."""

import pytest

from planner.api import Planner
from planner.model.fares import JoinRule, LegRule, Medium, Rider, TransferRule
from planner.model.network import SeatRule, Stop
from tests.support.reference import Reference, minor
from tests.support.reference_rules import Case
from tests.support.sketch import DATE, answer, fare, line, plan, sketch, trip, walk
from tests.support.sketch_products import area, hours, leg, network, price, products, transfer

#: A change at each stop, so that A to E takes four rides.
CHAIN = (
    trip("L1", "A 8:00 B 8:10"),
    trip("L2", "B 8:20 C 8:35"),
    trip("L3", "C 8:40 D 8:50"),
    trip("L4", "D 9:00 E 9:10"),
)
#: $2 on L1 and L3, in the group "bus", and $3 on L2 and L4, in the group "rail".
TWO = (
    *(network("bus", "L1 L3"), *leg("bus", 2, "bus", network="bus")),
    *(network("rail", "L2 L4"), *leg("rail", 3, "rail", network="rail")),
)
SINGLE = leg("single", 2, "g")
ADULT, CHILD = Rider("adult", "Adult", default=True), Rider("child", "Child")
CASH, CARD, AID = Medium("cash", "Cash"), Medium("card", "Card"), Medium("aid", "Aid", True)
SECOND = 1 / 60


def cost(net, ends, depart="07:50", **options):
    """The least price, on which brute force and every search must agree. None: unknown."""
    options |= {"depart": f"{DATE} {depart}"} if net.services and depart else {}
    right = Reference(Case(net, *ends.split(), options | {"max_transfers": 4})).best("price")
    plan(net, ends, "price", **options)
    (journey,) = answer(net, ends, "price", **options)
    assert minor(journey.price, "USD") == right.price
    return journey.price


def chain(*parts, **fields):
    return sketch(*CHAIN, products(*parts, **fields))


def test_each_leg_pays_for_its_network():
    assert [cost(chain(TWO), ends) for ends in ("A B", "B C", "A E")] == [2, 3, 10]


def test_a_journey_may_end_before_a_discount_or_take_it():
    net = chain(SINGLE, transfer("g g", 0, -0.5, count=1))
    assert [cost(net, ends) for ends in ("A B", "A C", "A D", "A E")] == [2, 1.5, 3.5, 3]


def test_a_leg_that_no_rule_fits_has_no_price():
    net = chain(area("a", "A"), leg("single", 2, from_area="a"))
    assert (cost(net, "A B"), cost(net, "A C")) == (2, None)


def test_a_stop_in_two_areas_has_the_choice():
    rules = leg("dear", 3, to_area="x"), leg("cheap", 1, to_area="y")
    net = chain(area("x", "B C"), area("y", "C"), *rules)
    assert (cost(net, "A B"), cost(net, "B C")) == (3, 1)


@pytest.mark.parametrize(("by_priority", "expected"), [(False, 3), (True, 1)])
def test_an_empty_field_fits_what_no_rule_names_or_with_priorities_anything(by_priority, expected):
    rules = leg("rail", 3, network="rail"), leg("other", 1)
    net = chain(network("rail", "L2"), *rules, by_priority=by_priority)
    assert (cost(net, "A B"), cost(net, "B C")) == (1, expected)


def test_a_rule_that_names_everything_comes_before_an_empty_field():
    places = network("n", "L1"), area("a", "A"), area("unnamed", "A"), area("b", "B")
    exact = leg("exact", 3, network="n", from_area="a", to_area="b")
    assert cost(chain(*places, exact, leg("other", 1, network="n", to_area="b")), "A B") == 3


@pytest.mark.parametrize(("priority", "expected"), [(0, 1), (1, 3)])
def test_the_highest_priority_holds_although_it_is_dearer(priority, expected):
    net = chain(leg("dear", 3, priority=priority), leg("cheap", 1), by_priority=True)
    assert cost(net, "A B") == expected


def test_a_rule_for_other_riders_hides_nothing():
    free = price("free", 0, rider="child"), LegRule("free", priority=1)
    net = chain(ADULT, CHILD, free, SINGLE, by_priority=True)
    assert (cost(net, "A B"), cost(net, "A B", rider="child")) == (2, 0)


def peak(start, end, *dates, side="from_timeframe"):
    rules = leg("peak", 3, priority=1, **{side: "peak"}), leg("off", 1)
    return products(hours("peak", start, end, *dates), *rules, by_priority=True)


@pytest.mark.parametrize(
    ("side", "start", "end", "expected"),
    [
        ("from_timeframe", "8:00", "9:00", 3),
        ("from_timeframe", "8:00:01", "9:00", 1),
        ("from_timeframe", "7:00", "8:00:01", 3),
        ("from_timeframe", "7:00", "8:00", 1),
        ("to_timeframe", "8:10", "9:00", 3),
        ("to_timeframe", "8:10:01", "9:00", 1),
        ("to_timeframe", "7:00", "8:10:01", 3),
        ("to_timeframe", "7:00", "8:10", 1),
    ],
)
def test_a_timeframe_includes_its_start_and_not_its_end(side, start, end, expected):
    assert cost(sketch(*CHAIN, peak(start, end, side=side)), "A B") == expected


@pytest.mark.parametrize(("day", "expected"), [(DATE, 1), ("2024-05-16", 3)])
def test_after_midnight_the_date_is_not_the_service_date(day, expected):
    net = sketch(trip("L1", "A 24:10 B 24:20"), peak("0:00", "1:00", day))
    assert cost(net, "A B", "23:50") == expected


@pytest.mark.parametrize(("zone", "expected"), [(None, 1), ("Europe/London", 3)])
def test_a_timeframe_goes_by_the_clocks_at_the_stop(zone, expected):
    fares = peak("7:00", "8:00", side="to_timeframe")
    assert cost(sketch(CHAIN[0], Stop("B", "B", timezone=zone), fares), "A B") == expected


def test_waiting_until_the_peak_is_over_is_cheaper():
    trips = (trip("L1", f"A {hour}:00 B {hour}:10") for hour in (8, 9, 10, 11))
    net = sketch(*trips, peak("7:00", "9:30"))
    assert plan(net, "A B", None, depart="07:50", pareto=True) == (
        "A -L1- B [0 transfers, 08:00-08:10, $3.00] | A -L1- B [0 transfers, 10:00-10:10, $1.00]"
    )


def test_leaving_before_the_peak_is_cheaper():
    net = sketch(*(trip("L1", f"A {h}:00 B {h}:10") for h in (5, 6, 7, 8)), peak("7:00", "9:30"))
    assert plan(net, "A B", "price", arrive="08:30") == "A -L1- B [0 transfers, 06:00-06:10, $1.00]"


@pytest.mark.parametrize(("end", "expected"), [("12:59", 1), ("13:00", 3)])
def test_a_typical_journey_takes_the_timeframe_of_most_of_its_window(end, expected):
    net = sketch(line("L1", "A 10 B"), peak("0:00", end), typical=f"{DATE} 07:00-19:00")
    assert cost(net, "A B") == expected


def test_of_feeds_with_different_typical_days_a_scheme_takes_its_own():
    typical = f"other: 2001-01-01 07:00-19:00; own: {DATE} 07:00-19:00"
    net = Planner(sketch(line("L1", "A 10 B"), peak("0:00", "13:00"), typical=typical))
    assert net.route("A", "B", "price")[0].price == 3


@pytest.mark.parametrize(("kind", "two", "three"), [(0, 2.5, 2.75), (1, 5.5, 7.75), (2, 0.5, 0.75)])
def test_the_three_types_of_transfer(kind, two, three):
    net = chain(TWO, transfer("bus rail", kind, 0.5), transfer("rail bus", kind, 0.25))
    assert (cost(net, "A C"), cost(net, "A D")) == (two, three)


@pytest.mark.parametrize(
    ("kind", "amount", "tickets"),
    [(0, 1, [(2, 1), (1, 1)]), (1, -1, [(2, 1), (2, 1)]), (2, 4, [(4, 2)])],
)
def test_a_transfer_shows_its_net_price_unless_it_replaces_both_fares(kind, amount, tickets):
    (journey,) = answer(chain(TWO, transfer("bus rail", kind, amount)), "A C", depart="07:50")
    assert [(ticket.price, len(ticket.legs)) for ticket in journey.tickets] == tickets


def test_a_surcharge_cannot_be_escaped_by_paying_afresh():
    assert cost(chain(TWO, transfer("bus rail", 1, 1)), "A C") == 6


def test_a_dearer_first_product_can_make_a_cheaper_whole():
    net = chain(leg("single", 2), leg("day", 5, "day"), transfer("day day", 0))
    assert [cost(net, ends) for ends in ("A C", "A D", "A E")] == [4, 5, 5]


def test_the_price_so_far_can_fall_below_a_limit():
    net = sketch(
        *CHAIN[:2], trip("L3", "A 8:00 C 8:20"), products(TWO, transfer("bus rail", 2, 1.5))
    )
    expected = "A -L1- B -L2- C [1 transfer, 08:00-08:35, $1.50]"
    assert plan(net, "A C", depart="07:50", max_price=1.5) == expected
    assert plan(net, "A C", depart="07:50", max_price=1.49) == "no route"


def test_a_discount_may_exceed_the_fare_of_its_own_leg():
    net = chain(TWO, transfer("bus rail", 0, -1.5), transfer("rail bus", 0, 4))
    assert (cost(net, "A C"), cost(net, "A D")) == (0.5, 4.5)


def test_a_journey_costs_nothing_at_least():
    assert cost(chain(leg("refund", -1)), "A B") == 0


@pytest.mark.parametrize(("count", "expected"), [(1, 3), (None, 2)])
def test_riding_on_earns_no_money(count, expected):
    """With a count, each discount needs a new fare, so no legs sum to less than 0."""
    assert cost(chain(SINGLE, transfer("g g", 0, -0.5, count=count)), "A E") == expected


@pytest.mark.parametrize(("count", "expected"), [(1, 4), (2, 4), (3, 2), (None, 2)])
def test_after_its_count_a_run_starts_afresh(count, expected):
    assert cost(chain(SINGLE, transfer("g g", 0, count=count)), "A E") == expected


def test_each_transfer_of_a_run_has_the_least_count_that_reaches_it():
    net = chain(SINGLE, transfer("g g", 0, 1, count=1), transfer("g g", 0, 0.25, count=2))
    assert [cost(net, ends) for ends in ("A C", "A D", "A E")] == [3, 3.25, 5.25]


@pytest.mark.parametrize(("kind", "minutes"), [(0, 35), (1, 20), (2, 10), (3, 25)])
@pytest.mark.parametrize(("less", "expected"), [(0, 2), (SECOND, 5)])
def test_each_kind_of_limit_includes_its_last_second(kind, minutes, less, expected):
    rule = transfer("bus rail", 0, minutes=minutes - less, limit_kind=kind)
    assert cost(chain(TWO, rule), "A C") == expected


@pytest.mark.parametrize(("minutes", "expected"), [(40, 2), (40 - SECOND, 4)])
def test_a_runs_limit_counts_from_its_first_leg(minutes, expected):
    assert cost(chain(SINGLE, transfer("g g", 0, minutes=minutes)), "A D") == expected


def test_another_limit_counts_from_the_leg_before():
    net = chain(TWO, transfer("bus rail", 0, minutes=20), transfer("rail bus", 0, minutes=20))
    assert cost(net, "A E") == 2


@pytest.mark.parametrize(("minutes", "expected"), [(20, 2.25), (19, 3)])
def test_a_rider_who_is_late_for_one_rule_takes_another(minutes, expected):
    rules = transfer("bus rail", 0, 0.25, minutes), transfer("bus rail", 0, 1, 60)
    assert cost(chain(TWO, *rules), "A C") == expected


def test_letting_a_surcharge_run_out_can_be_cheaper():
    fares = products(TWO, transfer("bus rail", 1, 1, minutes=30))
    net = sketch(*CHAIN[:2], trip("L2", "B 8:30 C 8:45"), trip("L2", "B 8:31 C 8:46"), fares)
    expected = "A -L1- B -L2- C [1 transfer, 08:00-08:46, $5.00]"
    assert plan(net, "A C", "price", depart="07:50") == expected


@pytest.mark.parametrize(("minutes", "expected"), [(15, 2), (15 - SECOND, 4)])
def test_a_typical_journey_counts_limits_by_its_waits_and_hops(minutes, expected):
    fares = products(SINGLE, transfer("g g", 0, minutes=minutes))
    assert cost(sketch(line("L1", "A 10 B"), line("L2", "B 10 C"), fares), "A C") == expected


def test_an_empty_group_fits_those_that_no_rule_names_on_that_side():
    assert cost(chain(TWO, transfer("* rail", 0)), "A C") == 2
    assert cost(chain(TWO, transfer("* rail", 0), transfer("bus bus", 0)), "A C") == 5
    assert cost(chain(leg("single", 2), transfer("* *", 0)), "A C") == 4


def test_a_rule_for_transfers_only_cannot_start_afresh():
    only = leg("onward", 0.5, "onward", transfer_only=True)
    net = chain(SINGLE, only, transfer("g onward", 1))
    assert (cost(net, "A B"), cost(net, "A C")) == (2, 2.5)


@pytest.mark.parametrize(
    ("rule", "station", "expected"),
    [
        (JoinRule("n", "n"), "S", 2),
        (JoinRule("n", "n"), None, 4),
        (JoinRule("n", "n", "B", "X"), None, 2),
        (JoinRule("n", "n", "X", "B"), None, 4),
        (JoinRule("n", "n", "S", "S"), "S", 2),
    ],
)
def test_a_join_needs_one_station_or_its_own_stops(rule, station, expected):
    stops = (Stop(name, name, parent=station) for name in "BX")
    rides = line("L1", "A 10 B"), walk("B X", 2), line("L2", "X 10 C")
    net = sketch(*stops, *rides, products(network("n", "L1 L2"), SINGLE, rule))
    assert cost(net, "A C") == expected


def test_joined_rides_pay_from_the_first_stop_to_the_last_although_it_is_dearer():
    far = leg("far", 7, from_area="a", to_area="d", priority=1)
    places = network("n", "L1 L2 L3"), area("a", "A"), area("d", "D")
    net = chain(*places, far, SINGLE, JoinRule("n", "n"), by_priority=True)
    assert (cost(net, "A C"), cost(net, "A D")) == (2, 7)


def test_a_leg_over_two_networks_has_none():
    assert cost(chain(TWO, JoinRule("bus", "rail")), "A C") is None
    assert cost(chain(TWO, JoinRule("bus", "rail"), leg("through", 4)), "A C") == 4


@pytest.mark.parametrize(
    ("fares", "expected"), [(SINGLE, 2), (TWO, 5), ((*TWO, *transfer("bus rail", 0, 1)), 3)]
)
def test_staying_seated_is_one_leg_within_a_network_and_a_change_between_two(fares, expected):
    net = sketch(*CHAIN[:2], SeatRule("L1@8:00", "L2@8:20", True), products(fares), change=None)
    assert cost(net, "A C") == expected


@pytest.mark.parametrize(("end", "expected"), [("8:35", 2), ("8:36", 7)])
def test_a_seated_leg_arrives_when_its_last_trip_does_whatever_the_layover(end, expected):
    peak = hours("peak", "8:00", end), *leg("peak", 7, to_timeframe="peak", priority=1)
    fares = products(SINGLE, peak, by_priority=True)
    net = sketch(*CHAIN[:2], SeatRule("L1@8:00", "L2@8:20", True), fares, change=None)
    assert cost(net, "A C") == expected


def test_an_adult_gets_no_childs_fare_and_a_child_with_none_pays_as_an_adult():
    bus = price("bus", 2, rider="adult"), price("bus", 1, rider="child")
    rail = price("rail", 3, rider="adult")
    net = chain(ADULT, CHILD, *bus, rail, *(part for part in TWO if not hasattr(part, "price")))
    assert [cost(net, "A C", rider=who) for who in (None, "child", "Child")] == [5, 4, 4]


def by_medium():
    rows = [("bus", "cash", 2), ("bus", "card", 1), ("rail", "cash", 3), ("rail", "card", 4.5)]
    rows += [("bus", "aid", 0.25), ("rail", "aid", 0.25)]
    prices = (price(name, amount, medium=medium) for name, medium, amount in rows)
    return chain(CASH, CARD, AID, *prices, *(part for part in TWO if not hasattr(part, "price")))


def test_one_medium_pays_for_the_whole_journey_and_the_answer_names_it():
    for ends, expected in [("A B", (1, {"Card"})), ("A C", (5, {"Cash"}))]:
        (journey,) = answer(by_medium(), ends, depart="07:50")
        assert (journey.price, {ticket.medium for ticket in journey.tickets}) == expected


def test_a_concession_is_used_only_when_asked_for():
    assert [cost(by_medium(), "A C", media=name) for name in (None, "card", "aid")] == [5, 5.5, 0.5]


def test_a_transfer_may_need_a_medium():
    free = price("free", 0, medium="card"), TransferRule("g", "g", 0, "free")
    net = chain(CASH, CARD, SINGLE, free)
    assert [cost(net, "A C", media=name) for name in (None, "card", "cash")] == [2, 2, 4]


def test_a_prepaid_product_serves_only_its_holder():
    net = chain(SINGLE, price("staff", 0, prepaid=True), LegRule("staff"))
    assert (cost(net, "A C"), cost(net, "A C", passes=["staff"])) == (4, 0)


def test_a_pass_changes_the_best_journey():
    fares = products(TWO, leg("month", 80, network="rail"))
    net = sketch(line("L1", "A 10 B"), line("L2", "A 20 B"), fares)
    assert plan(net, "A B", "price") == "A -L1- B [0 transfers, 10 min, $2.00]"
    assert plan(net, "A B", "price", passes=["month"]) == "A -L2- B [0 transfers, 20 min, $0.00]"


def test_a_pass_escapes_a_charge_for_transfers_and_keeps_a_discount():
    assert cost(chain(TWO, transfer("bus rail", 0, 1)), "A C", passes=["rail"]) == 2
    assert cost(chain(TWO, transfer("bus rail", 0, 1)), "A C", passes=["bus"]) == 1


def test_a_pass_may_be_a_ticket():
    net = sketch(*CHAIN, fare("bus", 2, "L1"), fare("rail", 3, "L2"))
    assert (cost(net, "A C"), cost(net, "A C", passes=["rail"])) == (5, 2)


def test_tickets_price_only_the_lines_that_products_do_not():
    fares = products(TWO[:3], transfer("bus bus", 0))
    net = sketch(*CHAIN, fares, fare("any", 0.5, transfers=None))
    assert [cost(net, ends) for ends in ("A B", "B C", "A D")] == [2, 0.5, 4.5]


def test_a_ride_on_a_ticket_of_the_same_feed_does_not_change_the_medium():
    first = network("first", "L1"), LegRule("first", network="first")
    last = network("last", "L3"), LegRule("last", network="last")
    rows = [("first", "cash", 1), ("first", "card", 2), ("last", "cash", 3), ("last", "card", 1)]
    parts = CASH, CARD, first, last, *(price(name, x, medium=medium) for name, medium, x in rows)
    assert cost(sketch(*CHAIN, products(*parts), fare("any", 1)), "A D") == 4
    assert cost(sketch(*CHAIN, products(*parts, lines="L1 L3"), fare("any", 1)), "A D") == 3


def test_a_line_that_the_medium_cannot_pay_for_does_not_fall_to_tickets():
    fares = products(CASH, CARD, price("tap", 1, medium="card"), LegRule("tap"))
    assert cost(sketch(*CHAIN, fares, fare("any", 3)), "A B", media="cash") is None


def test_a_line_with_products_for_a_concession_alone_falls_to_tickets():
    fares = products(CARD, AID, price("aid", 1, medium="aid"), LegRule("aid"))
    net = sketch(*CHAIN, fares, fare("any", 3))
    assert (cost(net, "A B"), cost(net, "A B", media="aid")) == (3, 1)


def test_two_feeds_share_no_transfers_although_their_ids_agree():
    free = transfer("g g", 0)
    one = products(SINGLE, free, id="one", lines="L1 L2")
    two = products(leg("single", 3, "g"), free, id="two", lines="L3 L4")
    assert cost(sketch(*CHAIN, one, two), "A E") == 5
