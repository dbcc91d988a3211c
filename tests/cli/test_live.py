"""--realtime on `route` and `departures`."""

import json

import pytest

import planner
from tests.support.feeds import every, write_feed
from tests.support.messages import DAY, alert, call, message, update

WHEN = "--depart", f"{DAY} 07:55"


@pytest.fixture
def live(tmp_path, file_db, monkeypatch):
    """Makes the flag for a message, about a bus that runs every 10 min."""
    runs = {"red": every(10, "A 08:00, B 08:10, C 08:20", 6)}
    planner.load(write_feed(tmp_path / "feed", runs), db=file_db)
    monkeypatch.setenv("PLANNER_DB", file_db)

    def flag(*entities, name="trips.pb"):
        (tmp_path / name).write_bytes(message(*entities))
        return "--realtime", tmp_path / name

    return flag


def test_a_route_has_the_delays_and_the_alerts_of_two_files(cli, live):
    trips = live(update("red1", call(1, late=3)), update("green1"))
    works = alert({"en": "Works", "de": "[b]Bau[/b]"}, {"route_id": "red"})
    ask = "route", "A", "C", *WHEN, *trips, *live(works, name="alerts.pb"), "--language", "de"
    status, out, err = cli(*ask)
    assert status == 0
    for words in "With live data,", "(3 min late, planned 08:00)", "Alert: [b]Bau[/b]":
        assert words in out
    assert "1 of 2 trip updates apply" in err
    assert json.loads(cli(*ask, "--json").out)["live_age"] > 0


def test_departures_show_what_is_late_and_what_will_not_come(cli, live):
    flag = live(
        update("red1", call(1, late=3)),
        update("red2", kind="CANCELED"),
        update("red3", call(2, "SKIPPED")),
        update("red4", kind="DELETED"),
        update("red6", kind="CANCELED"),
        alert("Full", {"trip": {"trip_id": "red5"}}),
    )
    assert cli("departures", "B", *WHEN, *flag, "--limit", 2).out.splitlines()[4:] == [
        "Time   Planned  Line  Towards",
        "08:13  08:10    red   C        3 min late",
        "08:50           red   C        see [1]",
        "",
        "Cancelled: 08:20 red towards C",
        "Not stopping here: 08:30 red towards C",
        "[1] Full",
    ]


def test_the_last_departures_of_the_day_are_not_cancelled_in_silence(cli, live):
    flag = live(update("red6", kind="CANCELED"))
    out = cli("departures", "A", *WHEN, *flag).out
    assert "Cancelled: 08:50 red towards C" in out
    gone = [update(f"red{n}", kind="CANCELED") for n in range(1, 7)]
    status, _, err = cli("departures", "A", *WHEN, *live(*gone))
    assert (status, "Live data has withdrawn 6 departures." in err) == (1, True)


def test_a_bad_file_is_an_error_and_no_answer_by_the_timetable(cli, live, tmp_path):
    status, out, err = cli("route", "A", "C", *WHEN, "--realtime", tmp_path / "feed/stops.txt")
    assert (status, out) == (2, "")
    assert "stops.txt is not GTFS-Realtime" in err


def test_platforms_are_told_apart_by_the_words_in_which_their_names_differ(cli, shared, file_db):
    planner.load(shared / "data/realtime/wmata.zip", db=file_db)
    out = cli("departures", "Metro Center", "--depart", "2024-01-03 13:15", "--db", file_db).out
    assert "  RED LINE TRACK 1\n" in out
