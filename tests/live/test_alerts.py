"""Alerts show where and while they concern the rider."""

import pytest

from tests.support.messages import DAY, alert, call, message, update


def shown(net, ends="A C", depart=f"{DAY} 07:50", **options):
    (journey,) = net.route(*ends.split(), "time", depart=depart, **options)
    return [each.header for leg in journey.legs for each in leg.alerts]


@pytest.fixture
def net(town):
    runs = {
        "red": ["A 08:00, B 08:10, C 08:20", "A 08:30, B 08:40, C 08:50"],
        "blue": ["C 09:00, D 09:10"],
    }
    trips = "route_id,service_id,trip_id,direction_id\nred,daily,red1,0\nred,daily,red2,0\n"
    routes = "route_id,agency_id,route_type\nred,city,3\nblue,city,0"
    return town(runs, trips=trips + "blue,daily,blue1,1", routes=routes)


@pytest.mark.parametrize(
    ("about", "concerns"),
    [
        ({"route_id": "red"}, True),
        ({"route_id": "blue"}, False),
        ({"route_id": "red", "direction_id": 0}, True),
        ({"route_id": "red", "direction_id": 1}, False),
        ({"route_type": 3}, True),
        ({"route_type": 0}, False),
        ({"agency_id": "city"}, True),
        ({"trip": {"trip_id": "red1"}}, True),
        ({"trip": {"trip_id": "red2"}}, False),
        ({"trip": {"trip_id": "red1", "start_date": "20240515"}}, True),
        ({"trip": {"trip_id": "red1", "start_date": "20240516"}}, False),
        ({"trip": {"route_id": "red", "start_time": "08:00:00"}}, True),
        ({"trip": {"route_id": "red", "start_time": "08:30:00"}}, False),
        ({"trip": {"route_id": "red", "start_time": "08:15:00"}}, False),
        ({"stop_id": "A"}, True),
        ({"stop_id": "C"}, True),
        ({"stop_id": "B"}, False),
        ({"stop_id": "C", "route_id": "red"}, True),
        ({"stop_id": "C", "route_id": "blue"}, False),
    ],
)
def test_a_ride_must_fit_all_that_an_alert_names(net, about, concerns):
    net.update(message(alert("Works", about)))
    assert shown(net) == ["Works"] * concerns


def test_an_alert_on_one_run_is_not_on_the_run_that_follows_closely(town):
    net = town({"red": ["A 08:00, B 08:10, C 08:20", "A 08:05, B 08:15, C 08:25"]})
    net.update(message(alert("Full", {"trip": {"route_id": "red", "start_time": "08:00:00"}})))
    assert (shown(net, "A B"), shown(net, "A B", f"{DAY} 08:01")) == (["Full"], [])


def test_an_alert_stays_on_its_run_when_that_is_late(net):
    about = {"trip": {"trip_id": "red1", "start_date": "20240515"}}
    net.update(message(alert("Full", about), update("red1", call(1, late=25))))
    assert shown(net) == ["Full"]
    assert "alerts" in net.departures("B", f"{DAY} 08:00")[0]


def test_delays_at_a_stop_concern_those_who_pass_through(net):
    net.update(message(alert("Slow", {"stop_id": "B"}, effect="SIGNIFICANT_DELAYS")))
    assert shown(net) == ["Slow"]


@pytest.mark.parametrize(
    ("during", "holds"),
    [
        ([("07:00", "08:00")], False),
        ([("07:00", "08:01")], True),
        ([("08:20", None)], True),
        ([("08:21", None)], False),
        ([(None, "07:00"), ("08:05", "08:06")], True),
    ],
)
def test_an_alert_shows_on_a_ride_during_which_it_holds(net, during, holds):
    net.update(message(alert("Works", {"route_id": "red"}, during=during)))
    assert shown(net) == ["Works"] * holds


def test_departures_have_the_alerts_of_their_stop_and_their_trip(net):
    lift, full = alert("Lift", {"stop_id": "B"}), alert("Full", {"trip": {"trip_id": "red2"}})
    net.update(message(lift, full, alert("Elsewhere", {"stop_id": "C"})))
    found = net.departures("B", f"{DAY} 08:00", 2)
    assert [sorted(a["header"] for a in x["alerts"]) for x in found] == [["Lift"], ["Full", "Lift"]]


def test_an_alert_on_a_station_is_on_its_platforms(town):
    stops = "stop_id,stop_name,stop_lat,stop_lon,location_type,parent_station\n"
    stops += "A,A,50,10,,\nS,S,50.1,10,1,\nC,C,50.1,10,,S"
    net = town({"red": ["A 08:00, C 08:10"]}, stops=stops)
    net.update(message(alert("Lift", {"stop_id": "S"})))
    assert shown(net) == ["Lift"]


@pytest.mark.parametrize(
    ("asked", "system", "words"),
    [
        ("de", "C", "Umleitung"),
        ("de-AT", "C", "Umleitung"),
        ("zh-TW", "C", "改道行駛"),
        ("fi", "de_DE.UTF-8", "Detour"),
        (None, "de_DE.UTF-8", "Umleitung"),
        (None, "C", "Detour"),
    ],
)
def test_an_alert_is_in_the_riders_language_or_else_in_english(
    net, monkeypatch, asked, system, words
):
    monkeypatch.setenv("LANGUAGE", system)
    texts = {"de": "Umleitung", "zh": "改道行驶", "zh-TW": "改道行駛", "en-US": "Detour"}
    net.update(message(alert(texts, {"route_id": "red"})))
    assert shown(net, language=asked) == [words]


@pytest.mark.parametrize(
    ("written", "plain"),
    [
        ("<p>Use <b>bus</b> 4 &amp; 5</p><script>x()</script>", "Use bus 4 & 5"),
        ("Closed<br>until noon", "Closed\nuntil noon"),
        ("Trains run at <30 km/h, >5 min late", "Trains run at <30 km/h, >5 min late"),
        ("Red\x1b[31m alert\x07", "Red [31m alert"),
    ],
)
def test_an_alert_is_plain_text(net, written, plain):
    net.update(message(alert(written, {"route_id": "red"})))
    assert shown(net) == [plain]


def test_alerts_about_nothing_here_are_counted(net):
    others = {"route_id": "green"}, {"stop_id": "Z"}, {"trip": {"trip_id": "x"}}, {}
    report = net.update(message(*(alert("No", x) for x in others), alert("Yes", {"stop_id": "A"})))
    assert (report["alerts"], [*report["unmatched"].values()]) == (1, [4])
    assert shown(net) == ["Yes"]
