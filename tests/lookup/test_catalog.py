import json

import pytest

from planner.errors import InputError
from planner.lookup.catalog import Catalog
from planner.lookup.places import Places
from planner.model.network import (
    Fare,
    FareRule,
    Line,
    Network,
    Pattern,
    Service,
    Settings,
    Stop,
    Timing,
    Transfer,
    Trip,
)

TRIPS = Timing((0, 60), (0, 60), (Trip("t1", "week", 0), Trip("t2", "end", 600)))
NETWORK = Network(
    stops=(
        Stop("S", "Hub"),
        Stop("A", "Hub east", 1.0, 2.0, "z", "S"),
        Stop("B", "Bay"),
        Stop("C", "Cliff"),
    ),
    lines=(Line("r1", "1", "bus", agency="a"), Line("r2", "2", "tram", agency="b", color="FF0000")),
    patterns=(
        Pattern("r1", ("A", "B", "C"), (60, None), (30, 30, None), (False, True, True)),
        Pattern("r1", ("B", "A"), (60,), (30, None), (False, True), timings=(TRIPS,)),
        Pattern("r2", ("A", "B", "C"), (60, 120, 180), (5, 5, 5), (True,) * 3, loop=True),
    ),
    transfers=(Transfer("A", "A", 120), Transfer("A", "B", 60), Transfer("B", "A", None)),
    fares=(
        Fare("staged", 350, "USD", rules=(FareRule("r1"),), stages=((2, 100),)),
        Fare("zoned", 210, "JPY", rules=(FareRule(origin="z"),), agencies=("b",)),
    ),
    services=(
        Service("week", "Asia/Tokyo", ("2024-01-02", "2024-03-01")),
        Service("end", "Asia/Tokyo", ("2024-01-06", "2024-03-02")),
        Service("never", "Asia/Tokyo", ()),
    ),
    settings=Settings("Town", max_walk=450, timezone="Asia/Tokyo"),
)
CATALOG = Catalog(NETWORK, Places(NETWORK))


def test_info():
    assert CATALOG.info() == {
        "name": "Town",
        "stops": 4,
        "lines": 2,
        "patterns": 3,
        "line_stops": 8,
        "walks": 1,
        "trips": 2,
        "fares": 2,
        "products": 0,
        "streets": 0,
        "named_places": 0,
        "modes": {"bus": 1, "tram": 1},
        "currencies": ["JPY", "USD"],
        "coordinates": True,
        "typical": None,
        "timetable": {"from": "2024-01-02", "to": "2024-03-02"},
        "timezone": "Asia/Tokyo",
        "defaults": {"max_walk": 7.5, "first_wait": False},
        "fare_note": None,
    }


def test_a_station_has_the_lines_of_its_platforms():
    station, platform = CATALOG.stops("hub")
    assert (station["id"], station["platforms"]) == ("S", ["A"])
    assert [line["name"] for line in station["lines"]] == ["1", "2"]
    assert (platform["lat"], platform["lon"], platform["parent"]) == (1.0, 2.0, "S")


@pytest.mark.parametrize("limit", [0, -1, 1.5, "3"])
def test_a_bad_limit_is_refused(limit):
    with pytest.raises(InputError, match="limit"):
        CATALOG.stops("", limit)


def test_a_line_lists_its_busiest_pattern_first_and_no_times_past_a_cut():
    busy, cut = CATALOG.line("1")["patterns"]
    assert (busy["headsign"], busy["trips"], busy["seconds"]) == ("Hub east", 2, 60)
    assert [stop["seconds"] for stop in cut["stops"]] == [0, 60, None]
    assert cut["seconds"] is None


def test_a_loop_is_timed_for_a_full_lap():
    (loop,) = CATALOG.line("2")["patterns"]
    assert (loop["headsign"], loop["seconds"]) == ("Bay", 360)
    assert [stop["seconds"] for stop in loop["stops"]] == [0, 60, 180]


def test_a_line_has_only_the_fares_that_serve_it():
    (staged,) = CATALOG.line("1")["fares"]
    assert (staged["price"], staged["zones"]) == (3.5, [])
    assert staged["stages"] == [{"hops": 2, "price": 1}]
    (zoned,) = CATALOG.line("2")["fares"]
    assert (zoned["price"], zoned["zones"]) == (210, [{"from": "z", "to": None, "contains": []}])


def test_everything_survives_json():
    values = [CATALOG.info(), CATALOG.stops(), CATALOG.line("1"), CATALOG.line("2")]
    assert json.loads(json.dumps(values)) == values
