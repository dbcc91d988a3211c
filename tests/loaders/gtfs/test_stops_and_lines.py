import pytest

from planner.model.network import Line, Settings, Stop
from tests.support.feeds import load_feed

RUNS = {"red": ["A 08:00, B 08:10"]}
TWO_AGENCIES = "agency_id,agency_name,agency_timezone\nbus,Buses,UTC\nrail,Trains,UTC"
RAIL_ROUTE = "route_id,route_type,agency_id\nred,2,rail"


def test_stations_and_platforms_are_stops_and_entrances_are_not(tmp_path):
    stops = """
        stop_id,stop_name,stop_lat,stop_lon,zone_id,location_type,parent_station
        A,,,,1,0,S
        S,Central,50,10,,1,
        E,North door,50,10,,2,S
        B,Beach,0,0,,,gone"""
    network, warnings = load_feed(tmp_path, RUNS, stops=stops)
    assert network.stops == (
        Stop("A", "Central", 50, 10, "1", "S"),
        Stop("S", "Central", 50, 10),
        Stop("B", "Beach"),
    )
    for warning, words in zip(warnings, ["'gone'", "no coordinates", "entrances"], strict=True):
        assert words in warning


def test_codes_platforms_and_clocks(tmp_path):
    stops = """
        stop_id,stop_lat,stop_lon,location_type,parent_station,stop_code,platform_code,stop_timezone
        A,50,10,0,S,0471,11,Asia/Tokyo
        S,50,10,1,,,,europe/paris
        B,50.01,10,0,T,,,Asia/Tokyo
        T,50.01,10,1
        C,50.02,10,,,,,Asia/Tokyo
        D,50.03,10,,,,,UTC
        E,50.04,10,,,,,Mars"""
    network, [warning] = load_feed(tmp_path, RUNS, stops=stops)
    assert [(stop.code, stop.platform) for stop in network.stops[:2]] == [
        ("0471", "11"),
        (None, None),
    ]
    zones = {stop.id: stop.timezone for stop in network.stops if stop.timezone}
    assert zones == {"A": "Europe/Paris", "S": "Europe/Paris", "C": "Asia/Tokyo"}
    assert "line 8, 'Mars'" in warning


def test_names_and_colours(tmp_path):
    routes = """
        route_id,route_type,route_short_name,route_long_name,route_color
        red,3,7,Beach Road,#ff0000
        long,3,,Hill Road,red;x
        bare,3"""
    network, [warning] = load_feed(tmp_path, RUNS, routes=routes)
    assert network.lines == (
        Line("red", "7", "bus", "Beach Road", "city", "FF0000"),
        Line("long", "Hill Road", "bus", "Hill Road", "city"),
        Line("bare", "bare", "bus", "", "city"),
    )
    assert "colours" in warning


def test_modes(tmp_path):
    modes = {0: "tram", 1: "metro", 2: "rail", 4: "ferry", 11: "trolleybus", 109: "rail"}
    modes |= {401: "metro", 405: "monorail", 704: "bus", 800: "trolleybus", 900: "tram"}
    modes |= {1000: "ferry", 1400: "funicular", 42: "other"}
    routes = "route_id,route_type\nred,3\n" + "\n".join(f"{kind},{kind}" for kind in modes)
    network, [warning] = load_feed(tmp_path, RUNS, routes=routes)
    assert {int(line.id): line.mode for line in network.lines[1:]} == modes
    assert "'42'" in warning


@pytest.mark.parametrize(
    ("agencies", "named", "agency", "warned"),
    [
        ("agency_name,agency_timezone\nBuses,UTC", "", "Buses", False),
        ("agency_name,agency_timezone\nBuses,UTC", "1", "Buses", False),
        ("agency_id,agency_timezone\nbus,UTC", "typo", "bus", True),
        (TWO_AGENCIES, "rail", "rail", False),
        (TWO_AGENCIES, "", "unknown", True),
        (None, "", "unknown", True),
    ],
)
def test_every_line_has_an_agency(tmp_path, agencies, named, agency, warned):
    routes = f"route_id,route_type,agency_id\nred,3,{named}"
    network, warnings = load_feed(tmp_path, RUNS, agency=agencies, routes=routes)
    assert (network.lines[0].agency, bool(warnings)) == (agency, warned)


def test_settings(tmp_path):
    agencies = TWO_AGENCIES.replace("UTC", "europe/paris", 1)
    network, [warning] = load_feed(tmp_path, RUNS, agency=agencies, routes=RAIL_ROUTE)
    assert network.settings == Settings(
        name="Buses, Trains",
        max_walk=600,
        first_wait=True,
        timezone="Europe/Paris",
        typical="2024-01-02 07:00-19:00",
        fare_note="The feed has no fares.",
    )
    assert "another time zone" in warning


def test_of_many_agencies_the_one_with_most_routes_names_the_network(tmp_path):
    network, _ = load_feed(
        tmp_path,
        {"red": ["A 8:00, B 8:10"]},
        agency="agency_id,agency_name,agency_timezone\na,A,UTC\nb,B,UTC\nc,C,UTC\nd,D,UTC",
        routes="route_id,route_type,agency_id\nred,3,c",
    )
    assert network.settings.name == "C and 3 others"
