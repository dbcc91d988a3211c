"""A server that follows live data."""

import time
from itertools import pairwise
from threading import Event

import pytest

from planner import InputError
from planner.live import polling
from planner.live.sources import LiveSource
from planner.web.watcher import Watcher
from tests.support.messages import DAY, board, call, message, update
from tests.web.serving import serving, until

ROUTE = {"from": "A", "to": "D", "order": "time", "depart": f"{DAY} 07:50"}


def late(minutes):
    return message(update("red1", call(1, late=minutes)))


def leaves(watcher):
    return board(watcher.edition.net, "A", limit=1).removeprefix("red1 ")


def status(watcher):
    health = watcher.health()
    return health["status"], health["live"][0]["status"]


def watch(db, source, log):
    return Watcher(db, 60, False, log.append, [str(source)], 0.02)


def test_serve_follows_an_address_and_keeps_its_key(
    red_db, agency, stranger, tmp_path, monkeypatch
):
    def ride():
        return server.get("route", **ROUTE)["journeys"][0]["legs"][-1]

    monkeypatch.setenv("LIVE_KEY", "s3cr3t")
    agency.sends(late(5))
    options = "--realtime", agency.url + "?key=${LIVE_KEY}", "--realtime-poll", "0.05"
    with serving(red_db, tmp_path, *options) as server:
        until(lambda: ride()["departure"][11:16] == "08:05")
        assert ride()["planned_departure"][11:16] == "08:00"
        agency.sends(b"<html>s3cr3t is over its quota")
        until(lambda: server.get("health")["live"][0]["status"] == "failing")
        assert ride()["departure"][11:16] == "08:05"
        agency.sends(late(7))
        until(lambda: ride()["departure"][11:16] == "08:07")
        server.get("route", 400, **ROUTE, realtime=stranger.url)
        server.get("departures", 400, stop="A", realtime=stranger.url)
        public = str([server.get("health"), server.get("info"), server.get("route", **ROUTE)])
    assert not stranger.asked
    assert agency.asked[0][0] == "/trips.pb?key=s3cr3t"
    assert "a web page" in server.log.read_text()
    assert "s3cr3t" not in server.log.read_text() + public
    assert "trips.pb" not in public


@pytest.mark.parametrize("trouble", ["frozen", "HTML", "half", "error"])
def test_with_nothing_new_it_falls_back_to_the_timetable_and_says_so(
    red_db, agency, monkeypatch, trouble
):
    class Clock:
        """Time passes as usual, and the test can let more go by."""

        ahead = 0

        def monotonic(self):
            return time.monotonic() + self.ahead

    monkeypatch.setattr(polling, "time", clock := Clock())
    agency.sends(late(5))
    with watch(red_db, agency.url, log := []) as watcher:
        until(lambda: leaves(watcher) == "08:05")
        bodies = {"frozen": late(5), "HTML": b"<html>", "half": late(9)[:-4], "error": late(9)}
        agency.sends(bodies[trouble], 500 if trouble == "error" else 200)
        clock.ahead, asked = 240, len(agency.asked)
        until(lambda: len(agency.asked) > asked + 2)
        assert leaves(watcher) == "08:05"
        assert status(watcher) == ("ok", "ok" if trouble == "frozen" else "failing")

        clock.ahead = 300
        until(lambda: leaves(watcher) == "08:00")
        assert status(watcher) == ("degraded", "stale")
        net = watcher.edition.net
        answer = net.route("A", "D", depart=f"{DAY} 07:50")
        assert answer.live_age is None
        assert "out of date" in str(answer.notes)
        assert "out of date" in net.departures("A", f"{DAY} 07:50")[0]["note"]

        agency.sends(late(7))
        until(lambda: "flows again" in log[-1] and status(watcher) == ("ok", "ok"))
        assert leaves(watcher) == "08:07"
        assert "out of date" not in str(net.route("A", "D", depart=f"{DAY} 07:50").notes)
    assert sum("nothing new for 5 min" in line for line in log) == 1


def test_it_starts_although_the_address_is_down(red_db, down):
    with watch(red_db, down, log := []) as watcher:
        until(lambda: status(watcher) == ("degraded", "stale"))
        assert leaves(watcher) == "08:00"
    assert ["refuses connections" in line for line in log] == [True]


def test_a_slow_address_holds_up_neither_answers_nor_another_source(red_db, agency, stranger):
    def hang(_):
        hanging.set()
        agency.closing.wait()

    hanging = Event()
    for server in agency, stranger:
        server.sends(message())
    with Watcher(red_db, 60, False, print, [agency.url, stranger.url], 0.02) as watcher:
        agency.answer = hang
        assert hanging.wait(60)
        stranger.sends(late(5))
        until(lambda: leaves(watcher) == "08:05")


def test_after_each_failure_it_waits_twice_as_long_up_to_a_limit(agency, monkeypatch):
    class Clock:
        """Stands in for the time and for the event that stops the poller, so that none passes."""

        now = 0.0

        def monotonic(self):
            return self.now

        def wait(self, seconds):
            if len(times) < len(agency.asked):
                times.append(self.now)
            if len(times) == 5:
                agency.sends(late(5))
            self.now += seconds
            return len(times) == 7

    monkeypatch.setattr(polling, "time", clock := Clock())
    agency.sends(b"", 503)
    times = []
    polling.Poller(LiveSource(agency.url), 30, lambda: None, print).start(clock)
    until(lambda: len(times) == 7)
    assert [b - a for a, b in pairwise(times)] == [60, 120, 240, 240, 240, 30]


def test_a_file_is_followed_and_never_too_old(red_db, tmp_path, monkeypatch):
    monkeypatch.setattr(polling, "STALE_AFTER", 0)
    (file := tmp_path / "trips.pb").write_bytes(late(5))
    with watch(red_db, file, []) as watcher:
        assert leaves(watcher) == "08:05"
        file.write_bytes(late(7)[:-4])
        until(lambda: status(watcher) == ("ok", "failing"))
        assert leaves(watcher) == "08:05"
        file.write_bytes(late(7))
        until(lambda: leaves(watcher) == "08:07")


def test_what_no_later_try_could_mend_stops_the_start(red_db, agency, tmp_path):
    for source, cause in (
        (tmp_path / "gone.pb", "cannot be read"),
        (f"{agency.url}?k=$UNSET", "UNSET"),
    ):
        with pytest.raises(InputError, match=cause):
            watch(red_db, source, [])
