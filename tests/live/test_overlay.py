"""Live data lies over the timetable, and each query sees one state of it."""

import gc
import time
import weakref

import pytest

import planner
from planner.errors import InputError
from planner.query.routes import RouteQuery
from tests.support.messages import DAY, alert, board, call, message, rides, unix, update


def late(trip, minutes, **header):
    return message(update(trip, call(1, late=minutes)), **header)


def test_a_message_replaces_the_last_from_its_source_alone(net, tmp_path):
    one, other = tmp_path / "one.pb", tmp_path / "other.pb"
    for file, data, expected in (
        (one, late("red1", 5), "red1 08:05, red2 08:30"),
        (other, late("red2", 7), "red1 08:05, red2 08:37"),
        (one, message(), "red1 08:00, red2 08:37"),
        (other, late("red1", 1), "red1 08:01, red2 08:30"),
    ):
        file.write_bytes(data)
        net.update(file)
        assert board(net, "A") == expected


def test_of_two_sources_on_one_run_the_fresher_holds(net, tmp_path):
    (file := tmp_path / "fresh.pb").write_bytes(late("red1", 5, made="08:01"))
    net.update(file)
    net.update(late("red1", 9, made="08:00"))
    assert board(net, "A", limit=1) == "red1 08:05"


def test_a_differential_message_adds_to_the_last(net):
    net.update(late("red1", 5))
    more = update("red2", call(1, late=7)) | {"id": "more"}
    net.update(message(more, incrementality="DIFFERENTIAL"))
    assert board(net, "A") == "red1 08:05, red2 08:37"
    net.update(message({"id": "0", "is_deleted": True}, incrementality="DIFFERENTIAL"))
    assert board(net, "A") == "red1 08:00, red2 08:37"


def test_live_data_for_one_query_is_gone_at_the_next(net):
    assert rides(net, "A B", realtime=late("red1", 5)) == "red1 08:05(08:00)-08:15(08:10)"
    assert rides(net, "A B") == "red1 08:00-08:10"


def test_one_query_keeps_each_of_several_messages_in_bytes(net):
    given = [late("red1", 5), memoryview(message(alert("Works", {"stop_id": "A"})))]
    assert rides(net, "A B", realtime=given) == "red1 08:05(08:00)-08:15(08:10)"


def test_a_date_with_no_service_is_refused_with_that_of_the_recording(net):
    net.update(message(made="08:01"))
    with pytest.raises(InputError, match=f"The live data is from {DAY} 08:01.$"):
        net.route("A", "B", depart="2099-01-01 08:00")


def test_the_age_is_that_of_the_times_and_not_of_an_old_alert(net, tmp_path, monkeypatch):
    monkeypatch.setattr(time, "time", lambda: unix("08:01"))
    (file := tmp_path / "alerts.pb").write_bytes(
        message(alert("x", {"stop_id": "A"}), made="06:01")
    )
    ages = []
    for source in file, late("red1", 5):
        net.update(source)
        ages.append(net.route("A", "B", depart=f"{DAY} 07:50").live_age)
    assert ages == [7200, 60]


def test_typical_journeys_know_nothing_of_it(net):
    before = net.route("A", "D")
    net.update(message(update("red1", kind="CANCELED"), update("red2", call(4, late=30))))
    assert net.route("A", "D") == before
    assert net.route("A", "D").live_age is None


def test_a_matrix_and_a_window_use_it(net):
    net.update(late("red1", 5))
    assert net.matrix(["A"], ["D"], depart=f"{DAY} 08:00").seconds[0, 0] == 35 * 60
    found = net.route("A", "D", depart=f"{DAY} 08:00", window=40)
    assert [f"{journey.departure:%H:%M}" for journey in found] == ["08:05", "08:30"]


def test_a_query_under_way_sees_the_state_in_which_it_began(net, monkeypatch):
    def after_an_update(*arguments):
        net.update(message(update("red1", kind="CANCELED"), alert("New", {"route_id": "red"})))
        return best(*arguments)

    best = RouteQuery.best
    net.update(message(update("red1", call(1, late=5)), alert("Old", {"route_id": "red"})))
    before = net.route("A", "D", depart=f"{DAY} 07:50")
    monkeypatch.setattr(RouteQuery, "best", after_an_update)
    assert net.route("A", "D", depart=f"{DAY} 07:50") == before
    assert rides(net, "A D") == "red2 08:30-09:00"


def test_an_old_state_is_freed(net):
    states = []
    for minutes in 1, 2, 3:
        net.update(late("red1", minutes))
        rides(net, "A D")
        states.append(weakref.ref(net.router.timetable.layout))
    gc.collect()
    assert [state() is None for state in states] == [True, True, False]


def test_the_store_never_changes_and_a_new_load_keeps_the_live_data(db, red_feed):
    planner.load(red_feed, db=db)
    with planner.connect(db) as net, planner.connect(db) as plain:
        net.update(message(update("red1", call(2, late=5)), update("red2", kind="CANCELED")))
        assert rides(net, "A D") == "red1 08:00-08:35(08:30)"
        assert not plain.refresh()
        assert net.network == plain.network == plain.store.fetch()
        calls = red_feed / "stop_times.txt"
        calls.write_text(calls.read_text().replace("08:30:00,08:30:00,D", "08:40:00,08:40:00,D"))
        planner.load(red_feed, db=db)
        assert net.refresh()
        assert rides(net, "A D") == "red1 08:00-08:45(08:40)"


def test_a_network_with_no_timetable_says_so(tmp_path):
    (lines := tmp_path / "lines.csv").write_text("line,stop\n1,A\n1,B\n")
    planner.load(lines, db=(db := tmp_path / "lines.db"))
    with planner.connect(db) as net, pytest.raises(planner.InputError, match="needs a timetable"):
        net.update(message())
