"""Which run an update is about, trips that come and go, and what matches nothing."""

import pytest

import planner
from tests.support.feeds import CALENDAR, write_feed
from tests.support.messages import DAY, board, call, message, rides, update

TOMORROW = "2024-05-16 07:50"
NIGHT = {"owl": ["A 23:50, B 24:10, C 24:30", "A 24:50, B 25:10, C 25:30"]}


@pytest.mark.parametrize("kind", ["CANCELED", "DELETED"])
def test_a_cancelled_trip_is_gone_on_that_date_alone(net, kind):
    net.update(message(update("red1", kind=kind)))
    assert rides(net, "A D") == "red2 08:30-09:00"
    assert rides(net, "A D", TOMORROW) == "red1 08:00-08:30"


def test_a_delay_is_for_its_date_alone(net):
    net.update(message(update("red1", call(1, late=5), day="20240516")))
    assert rides(net, "A B") == "red1 08:00-08:10"
    assert rides(net, "A B", TOMORROW) == "red1 08:05(08:00)-08:15(08:10)"


@pytest.mark.parametrize("kind", ["ADDED", "NEW"])
@pytest.mark.parametrize("line", ["red", None])
def test_an_added_trip_makes_the_calls_that_it_lists(net, kind, line):
    calls = call("A", at="08:05"), call("D", at="08:15")
    report = net.update(message(update("extra", *calls, kind=kind, trip={"route_id": line})))
    assert ("given a line by their stops: 1" in (report["warning"] or "")) == (line is None)
    assert rides(net, "A D") == "extra 08:05-08:15"
    assert rides(net, "A D", TOMORROW) == "red1 08:00-08:30"
    extra = net.departures("A", f"{DAY} 08:01")[0]
    assert (extra["line"], extra["headsign"], extra["added"]) == ("red", "D", True)


def test_a_duplicated_trip_runs_beside_its_model(net):
    copy = {"trip_id": "copy", "start_date": "20240515", "start_time": "08:10:00"}
    net.update(message(update("red1", call(2, late=1), kind="DUPLICATED", trip_properties=copy)))
    assert board(net, "B", limit=3) == "red1 08:10, copy 08:21, red2 08:40"


def test_a_replacement_makes_other_calls(net):
    calls = call("A", at="08:02"), call("D", at="08:12")
    net.update(message(update("red1", *calls, kind="REPLACEMENT")))
    assert (rides(net, "A D"), rides(net, "A B")) == ("red1 08:02-08:12", "red2 08:30-08:40")


def test_a_trip_may_be_named_by_its_route_and_start(net):
    net.update(message(update(None, call("A", late=5), start="08:30:00", trip={"route_id": "red"})))
    assert board(net, "A") == "red1 08:00, red2 08:35"


def shuttle(town, exact):
    header = "trip_id,start_time,end_time,headway_secs,exact_times"
    rows = f"{header}\nred1,08:00:00,09:00:00,1200,{exact}"
    return town({"red": ["A 08:00, B 08:10"]}, frequencies=rows)


def test_a_run_by_frequency_is_named_by_its_start(town):
    net = shuttle(town, exact=1)
    late = update("red1", call(1, late=5), start="08:20:00")
    net.update(message(late, update("red1", kind="CANCELED", start="08:00:00")))
    assert board(net, "A") == "red1 08:25, red1 08:40"
    assert rides(net, "A B") == "red1 08:25(08:20)-08:35(08:30)"
    report = net.update(message(update("red1", call(1, late=5), start="08:21:00")))
    assert report["unmatched"] == {"updates whose start_time is that of no run": 1}


def test_a_run_by_frequency_with_no_start_is_told_by_its_times(town):
    net = shuttle(town, exact=1)
    net.update(message(update("red1", call(2, at="08:33"))))
    assert rides(net, "A B", "08:10") == "red1 08:20-08:33(08:30)"
    report = net.update(message(update("red1", call(2, late=3))))
    assert report["unmatched"] == {"updates that fit several runs": 1}


def test_vehicles_that_keep_a_headway_stand_in_for_the_nearest_runs(town):
    net = shuttle(town, exact=0)
    vehicles = (
        update("red1", call(1, "UNSCHEDULED", at=at), kind="UNSCHEDULED", start=f"{at}:00")
        for at in ("08:17", "08:26")
    )
    net.update(message(*vehicles))
    found = net.departures("A", f"{DAY} 07:50", 4)
    times = [(each["departure"][11:16], "headway" in each) for each in found]
    assert times == [("08:00", True), ("08:17", False), ("08:26", False), ("08:40", True)]


def test_with_no_start_date_the_run_is_that_of_the_messages_time(net):
    net.update(message(update("red1", call(1, late=5), day=None), made="31:55"))
    assert rides(net, "A B") == "red1 08:00-08:10"
    assert rides(net, "A B", TOMORROW) == "red1 08:05(08:00)-08:15(08:10)"


@pytest.mark.parametrize("day", ["20240515", None])
@pytest.mark.parametrize("time", [{"late": 5}, {"at": "24:15"}])
def test_after_midnight_a_trip_belongs_to_the_day_before(town, day, time):
    net = town(NIGHT)
    net.update(message(update("owl1", call(2, **time), day=day), made="24:05"))
    assert rides(net, "B C", "2024-05-16 00:00") == "owl1 00:15(00:10)-00:35(00:30)"
    assert rides(net, "B C", "2024-05-17 00:00") == "owl1 00:10-00:30"


def test_a_trip_timed_after_midnight_may_be_given_the_date_on_which_it_sets_out(town):
    net = town(NIGHT)
    net.update(message(update("owl2", call(1, at="24:55"), day="20240516"), made="24:40"))
    assert rides(net, "A B", "2024-05-16 00:40") == "owl2 00:55(00:50)-01:15(01:10)"


def test_a_trip_may_run_early_into_the_day_before(town):
    net = town({"owl": ["A 00:02, B 00:20"]})
    net.update(message(update("owl1", call(1, late=-5), day="20240516"), made="23:50"))
    assert rides(net, "A B", "23:50") == "owl1 23:57(00:02)-00:15(00:20)"


def test_the_rider_stays_seated_only_while_the_times_allow_it(town):
    net = town(
        {"red": ["A 08:00, B 08:10"], "blue": ["B 08:15, C 08:25"]},
        trips="route_id,service_id,trip_id,block_id\nred,daily,red1,x\nblue,daily,blue1,x",
    )
    late = update("red1", call(2, late=10))
    net.update(message(late, update("blue1", call(1, late=5))))
    assert net.route("A", "C", "time", depart=f"{DAY} 07:50")[0].transfers == 0
    net.update(message(late))
    assert not net.route("A", "C", "time", depart=f"{DAY} 07:50", max_time=120)


def test_a_seat_that_the_feed_promises_leads_into_the_late_trip(town):
    rule = "from_trip_id,to_trip_id,transfer_type\nred1,blue1,4"
    net = town({"red": ["A 08:00, B 08:10"], "blue": ["B 08:15, C 08:25"]}, transfers=rule)
    net.update(message(update("blue1", call(1, late=5))))
    assert net.route("A", "C", "time", depart=f"{DAY} 07:50")[0].transfers == 0


def test_a_vehicle_that_takes_no_wheelchair_is_left_to_others(net):
    vehicle = {"wheelchair_accessible": "WHEELCHAIR_INACCESSIBLE"}
    net.update(message(update("red1", call(1, late=0), vehicle=vehicle)))
    assert rides(net, "A B").startswith("red1")
    assert rides(net, "A B", wheelchair=True).startswith("red2")


@pytest.mark.parametrize(
    ("entity", "reason"),
    [
        (update("green1", call(1, late=5)), "a trip that the timetable lacks"),
        (update("red1", call(1, late=5), day="20240518"), "does not run on that date"),
        (update("red1", call(1, late=5), day="15 May"), "start_date is no date"),
        (update("red1", call("Z", late=5)), "fit none of their trip's stops"),
        (update("red1", call(9, late=5)), "fit none of their trip's stops"),
        (update("red1", call(1, late=3000)), "over a day off"),
        (update("red1", call(1, late=0), call(2, arrival={"time": 2**62})), "over a day off"),
        (update("red1", kind="DUPLICATED"), "no trip_id or start_time"),
        (update("x", call("A", at="08:05"), kind="NEW"), "under two usable stops"),
        (update("x", call("D", at="08:05"), call("A", at="08:09"), kind="NEW"), "line is unknown"),
        ({"vehicle": {"stop_id": "A"}}, "neither trip updates nor alerts"),
    ],
)
def test_what_matches_nothing_is_counted_and_changes_nothing(town, entity, reason):
    net = town(calendar=f"{CALENDAR}\ndaily,1,1,1,1,1,0,0,20240101,20241231")
    report = net.update(message(entity, entity))
    assert [count for kind, count in report["unmatched"].items() if reason in kind] == [2]
    assert report["applied"] == 0
    assert reason in report["warning"]
    assert rides(net, "A D") == "red1 08:00-08:30"


def test_a_stop_that_the_trip_lacks_is_counted_and_the_rest_applies(net):
    report = net.update(message(update("red1", call("Z", late=9), call("B", late=5))))
    assert report["unmatched"] == {"stop times for a stop that the trip lacks": 1}
    assert rides(net, "A B") == "red1 08:00-08:15(08:10)"


@pytest.fixture
def two_feeds(tmp_path, file_db):
    """Both have a trip red1 and a stop A, so the load prefixes those."""
    bus = write_feed(tmp_path / "bus", {"red": ["A 08:00, B 08:10"]})
    stops = "stop_id,stop_name,stop_lat,stop_lon\nA,Quay,51,10\nZ,Zoo,51.1,10"
    tram = write_feed(tmp_path / "tram", {"red": ["A 08:00, Z 08:10"]}, stops=stops)
    planner.load(bus, tram, db=file_db)
    with planner.connect(file_db) as net:
        yield net


def test_a_message_is_about_the_feed_whose_stops_it_names(two_feeds):
    two_feeds.update(message(update("red1", call("A", late=5), call("Z", late=5))))
    assert board(two_feeds, "tram:A", limit=1) == "tram:red1 08:05"
    assert board(two_feeds, "bus:A", limit=1) == "bus:red1 08:00"


def test_a_message_that_fits_two_feeds_needs_the_name_of_one(two_feeds, tmp_path):
    (file := tmp_path / "live.pb").write_bytes(message(update("red1", call(1, late=5))))
    report = two_feeds.update(file)
    assert report["applied"] == 0
    assert "bus= or tram=" in report["warning"]
    assert "none of bus, tram" in two_feeds.update(f"ferry={file}")["warning"]
    assert two_feeds.update(f"bus={file}")["applied"] == 1
    assert board(two_feeds, "tram:A", limit=1) == "tram:red1 08:00"
    assert board(two_feeds, "bus:A", limit=1) == "bus:red1 08:05"
