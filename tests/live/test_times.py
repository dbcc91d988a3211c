"""What a trip update does to the times of its trip."""

import pytest

from tests.support.feeds import tables
from tests.support.messages import DAY, board, call, message, rides, unix, update


def apply(net, *calls, **fields):
    return net.update(message(update("red1", *calls, **fields)))


@pytest.mark.parametrize("where", [2, "B"])
@pytest.mark.parametrize("time", [{"late": 5}, {"at": "08:15"}])
def test_a_delay_or_a_time_carries_on_to_later_stops_and_not_to_earlier_ones(net, where, time):
    assert apply(net, call(where, **time))["applied"] == 1
    assert rides(net, "A D") == "red1 08:00-08:35(08:30)"
    assert rides(net, "C D") == "red1 08:27(08:22)-08:35(08:30)"


def test_a_delay_holds_until_the_next_one(net):
    apply(net, call(1, late=5), call(4, late=3))
    assert rides(net, "C D") == "red1 08:27(08:22)-08:33(08:30)"


def test_a_time_leads_over_a_delay(net):
    apply(net, call(2, arrival={"time": unix("08:13"), "delay": 600}))
    assert rides(net, "A B") == "red1 08:00-08:13(08:10)"


def test_a_late_arrival_leaves_late_and_a_late_departure_arrives_as_before(net):
    apply(net, call(3, arrival={"delay": 180}))
    assert board(net, "C", limit=1) == "red1 08:25"
    apply(net, call(3, departure={"delay": 180}))
    assert (rides(net, "A C"), board(net, "C", limit=1)) == ("red1 08:00-08:20", "red1 08:25")


def test_the_delay_of_a_whole_trip_holds_until_a_stop_has_its_own(net):
    apply(net, call(3, late=6), delay=240)
    assert rides(net, "A C") == "red1 08:04(08:00)-08:26(08:20)"


def test_a_trip_on_time_says_so_and_one_with_no_update_does_not(net):
    apply(net, call(1, late=0))
    assert rides(net, "A B") == "red1 08:00(08:00)-08:10(08:10)"
    assert rides(net, "A B", "08:01") == "red2 08:30-08:40"


def test_a_late_bus_can_be_caught_up_to_its_last_second(net):
    apply(net, call(1, late=5))
    assert rides(net, "A B", "08:05:00") == "red1 08:05(08:00)-08:15(08:10)"
    assert rides(net, "A B", "08:05:01") == "red2 08:30-08:40"


def test_an_early_bus_is_missed(net):
    apply(net, call(2, late=-3))
    assert rides(net, "B D", "08:07") == "red1 08:07(08:10)-08:27(08:30)"
    assert rides(net, "B D", "08:08") == "red2 08:40-09:00"


def test_a_bus_that_is_held_up_is_overtaken(net):
    apply(net, call(3, late=45))
    assert rides(net, "A B") == "red1 08:00-08:10"
    assert rides(net, "A D") == rides(net, "A D", arrive=f"{DAY} 09:20") == "red2 08:30-09:00"
    assert board(net, "C") == "red2 08:52, red1 09:07"


def test_a_delay_breaks_one_connection_and_makes_another(town):
    net = town({"red": ["A 08:00, B 08:10"], "blue": ["B 08:05, C 08:15", "B 08:15, C 08:25"]})
    assert rides(net, "A C") == "red1 08:00-08:10, blue2 08:15-08:25"
    net.update(message(update("red1", call(2, late=10)), update("blue1", call(1, late=25))))
    assert rides(net, "A C") == "red1 08:00-08:20(08:10), blue1 08:30(08:05)-08:40(08:15)"


def test_nobody_gets_on_or_off_at_a_skipped_stop_and_the_delay_passes_over_it(net):
    apply(net, call(1, late=5), call(2, "SKIPPED"))
    assert (rides(net, "A B"), rides(net, "B C")) == ("red2 08:30-08:40", "red2 08:40-08:50")
    assert rides(net, "A C") == "red1 08:05(08:00)-08:25(08:20)"


def test_no_data_returns_to_the_timetable_until_the_next_time(net):
    apply(net, call(1, late=5), call(2, "NO_DATA"))
    assert rides(net, "A D") == "red1 08:05(08:00)-08:30"
    apply(net, call(1, late=5), call(2, "NO_DATA"), call(4, late=2))
    assert rides(net, "C D") == "red1 08:22-08:32(08:30)"


def test_no_data_does_not_let_a_very_late_bus_arrive_before_it_left(net):
    apply(net, call(1, late=15), call(2, "NO_DATA"))
    assert rides(net, "A B") == "red1 08:15(08:00)-08:25(08:10)"


def test_stated_times_that_run_backwards_are_held_at_the_one_before(net):
    apply(net, call(2, at="08:18"), call(3, at="08:16"))
    assert rides(net, "B C") == "red1 08:18(08:10)-08:18(08:20)"


def test_a_bus_far_ahead_of_time_has_already_left_the_stops_behind_it(net):
    apply(net, call(3, arrival={"time": unix("08:05")}))
    assert rides(net, "B C", "07:50") == "red1 07:55(08:10)-08:05(08:20)"


def test_stop_sequence_is_the_feeds_number_and_no_position(town):
    calls = tables({"red": ["A 08:00, B 08:10, C 08:20"]})["stop_times"]
    for old, new in ("A,1", "A,0"), ("B,2", "B,10"), ("C,3", "C,25"):
        calls = calls.replace(old, new)
    net = town({"red": ["A 08:00, B 08:10, C 08:20"]}, stop_times=calls)
    apply(net, call(0, late=1), call(25, late=4))
    assert rides(net, "A B") == "red1 08:01(08:00)-08:11(08:10)"
    assert rides(net, "B C") == "red1 08:11(08:10)-08:24(08:20)"


@pytest.mark.parametrize(
    "calls", [[call(4, late=5)], [call("B", at="08:35")], [call("C", late=0), call("B", late=5)]]
)
def test_the_second_call_at_a_stop_is_told_by_its_number_its_time_or_its_order(town, calls):
    net = town({"red": ["A 08:00, B 08:10, C 08:20, B 08:30, D 08:40"]})
    apply(net, *calls)
    assert board(net, "B") == "red1 08:10, red1 08:35"


def test_where_number_and_stop_disagree_the_stop_holds(net):
    apply(net, call(2, late=5, stop_id="C"))
    assert (board(net, "B", limit=1), board(net, "C", limit=1)) == ("red1 08:10", "red1 08:27")


@pytest.mark.parametrize(
    "moved", [{"stop_id": "B2"}, {"stop_time_properties": {"assigned_stop_id": "B2"}}]
)
def test_a_train_moves_to_another_platform(town, moved):
    stops = """
        stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station,platform_code
        A,A,50,10,,,
        S,Central,50.1,10,1,,
        B1,Central,50.1,10,,S,1
        B2,Central,50.1,10,,S,2
        C,C,50.2,10,,,
    """
    net = town({"red": ["A 08:00, B1 08:10, C 08:20"]}, stops=stops)
    apply(net, call(2, late=0, **moved))
    assert net.departures("S", f"{DAY} 08:00", 1)[0]["platform"] == "2"


def test_times_in_milliseconds_are_understood(net):
    apply(net, call(2, arrival={"time": 1000 * unix("08:13")}))
    assert rides(net, "A B") == "red1 08:00-08:13(08:10)"


def test_a_delay_changes_the_fare_when_the_ticket_runs_out(town):
    net = town(
        {"red": ["A 08:00, B 08:10"], "blue": ["B 08:20, C 08:30"]},
        fare_attributes="fare_id,price,currency_type,transfers,transfer_duration\nx,2,USD,,1500",
    )
    prices = []
    for late in 5, 6:
        net.update(message(update("blue1", call(1, late=late))))
        prices += [x.price for x in net.route("A", "C", "price", depart=f"{DAY} 07:50")]
    assert prices == [2, 4]
