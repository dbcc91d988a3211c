"""Station S has the platforms A and B, a node N, and the entrances E and F, 222 m apart."""

import pytest

from planner.errors import InputError
from planner.model.streets import ACCESSIBLE, INACCESSIBLE, UNSTATED
from tests.support.feeds import load_feed

RUNS = {"red": [f"Z 8:00, {stop} 9:00, Z 10:00" for stop in "AB"]}
PLACES = {
    "S": "50,10,1,",
    "A": "50,10,0,S",
    "B": "50,10,0,S",
    "N": ",,3,S",
    "E": "50.001,10,2,S",
    "F": "49.999,10,2,S",
    "Z": "51,10,0,",
}
STOPS = "stop_id,stop_lat,stop_lon,location_type,parent_station,wheelchair_boarding"
HEADER = (
    "from_stop_id,to_stop_id,traversal_time,pathway_mode,stair_count,max_slope,min_width,length"
)


def load(tmp_path, pathways, marks=(), **files):
    stops = [f"{key},{place},{dict(marks).get(key, '')}" for key, place in PLACES.items()]
    pathways = "\n".join([HEADER, *pathways.split()])
    return load_feed(tmp_path, RUNS, stops="\n".join([STOPS, *stops]), pathways=pathways, **files)


def walks(network):
    return {
        t.origin + t.destination: (t.seconds, t.wheelchair, t.detour) for t in network.transfers
    }


def test_platforms_and_entrances_inherit_what_they_do_not_state(tmp_path):
    network, _ = load(tmp_path, "E,A,9 F,B,9", {"S": 1, "A": 0, "B": 2, "F": 2})
    found = {stop.id: stop.wheelchair for stop in network.stops}
    assert found == {"S": 1, "A": 1, "B": 2, "E": 1, "F": 2, "Z": 0}


def test_trips_keep_their_values_and_odd_ones_cost_only_themselves(tmp_path):
    trips = "route_id,service_id,trip_id,wheelchair_accessible,direction_id\n"
    trips += "red,daily,red1,2,North\nred,daily,red2,yes,South\nred,daily,red3,1,1"
    runs = {"red": [f"A 8:0{n}, B 9:0{n}" for n in range(3)]}
    network, warnings = load_feed(tmp_path, runs, trips=trips)
    [timing] = network.patterns[0].timings
    assert [(t.wheelchair, t.direction) for t in timing.trips] == [(2, None), (0, None), (1, 1)]
    assert "line 2: direction_id is 'North', but should be 0 or 1" in warnings[0]
    assert "line 3: wheelchair_accessible is 'yes'" in warnings[1]
    with pytest.raises(InputError, match="line 2: direction_id"):
        load_feed(tmp_path, runs, trips=trips, options={"strict": True})


@pytest.mark.parametrize(
    ("row", "free"),
    [
        ("1", True),
        ("2", False),
        ("3", True),
        ("4", False),
        ("5,40", True),
        ("1,-3", False),
        ("1,,0.083", True),
        ("1,,-0.1", False),
        ("6,,,0.9", True),
        ("6,,,0.6", False),
    ],
)
def test_which_pathways_a_wheelchair_takes(tmp_path, row, free):
    network, _ = load(tmp_path, f"E,A,30,{row}")
    assert walks(network)["EA"] == (30, ACCESSIBLE if free else INACCESSIBLE, 0)


def test_the_lift_beside_the_stairs_takes_longer(tmp_path):
    network, _ = load(tmp_path, "E,N,10,1,,,,12 N,A,20,2,,,,8 N,A,90,5 N,B,15")
    assert (walks(network)["AB"], walks(network)["EB"]) == ((35, 1, 70), (25, 1, 0))
    assert [t.metres for t in network.transfers if t.origin + t.destination == "EA"] == [20]


@pytest.mark.parametrize(
    ("marks", "access"),
    [({"N": 2}, 2), ({"E": 2}, 2), ({"S": 2}, 2), ({"S": 2, "E": 1, "A": 1}, 1)],
)
def test_places_that_are_not_accessible_bar_the_way(tmp_path, marks, access):
    network, _ = load(tmp_path, "E,N,10 N,A,20", marks)
    assert walks(network)["EA"] == (30, access, 0)


def test_a_change_with_stairs_may_go_by_the_street(tmp_path):
    network, _ = load(tmp_path, "A,B,40,2 E,A,50,5 F,B,60,5")
    assert walks(network)["AB"] == (40, UNSTATED, 50 + 201 + 60 - 40)
    network, _ = load(tmp_path, "A,B,40,2 E,A,50,5 F,B,60,4")
    assert walks(network)["AB"] == (40, INACCESSIBLE, 0)


def test_a_stated_change_out_of_a_station_has_its_stairs_too(tmp_path):
    transfers = "from_stop_id,to_stop_id,transfer_type,min_transfer_time\nA,Z,2,300\nB,Z,2,300"
    network, _ = load(tmp_path, "E,A,50,2 E,B,60 E,B,20,4", transfers=transfers)
    assert (walks(network)["AZ"][1:], walks(network)["BZ"][1:]) == ((2, 0), (0, 40))
