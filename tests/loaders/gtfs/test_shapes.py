"""Points are given in metres east and north of a spot on the equator."""

import numpy as np
import pytest

from planner.errors import InputError
from tests.support.feeds import load_feed

METRES = 111_195.08
SHAPES = "shape_id,shape_pt_lat,shape_pt_lon,shape_pt_sequence,shape_dist_traveled"
CORNER = [(0, 0), (500, 0), (1000, 1), (1000, 1000), (2000, 1000)]
CORNER_STOPS = [(0, 5), (1005, 500), (2000, 1005)]


def load(tmp_path, stops, path, along=(), marks=(), east=10, options=None, **files):
    """The bends of each hop, and the warnings."""

    def degrees(x, y):
        return f"{y / METRES:.7f},{(east + x / METRES + 180) % 360 - 180:.7f}"

    calls = (
        f"t,s{stops.index(stop)},{at},8:{at:02}:00,{along[at] if along else ''}"
        for at, stop in enumerate(stops)
    )
    points = [
        f"way,{degrees(*point)},{at * 7},{marks[at] if marks else ''}"
        for at, point in enumerate(path)
    ]
    places = (f"s{stops.index(stop)},{degrees(*stop)}" for stop in set(stops))
    tables = {
        "stops": "\n".join(["stop_id,stop_lat,stop_lon", *places]),
        "routes": "route_id,route_type\nr,1100",
        "trips": "route_id,service_id,trip_id,shape_id\nr,daily,t,way",
        "stop_times": "\n".join(
            ["trip_id,stop_id,stop_sequence,arrival_time,shape_dist_traveled", *calls]
        ),
        "shapes": "\n".join([SHAPES, *reversed(points)]),
    }
    network, warnings = load_feed(tmp_path, options=options, **tables | files)
    hops = [np.reshape(hop, (-1, 2)) / 1e7 for hop in network.patterns[0].bends]
    return [
        [(round(((lon - east + 180) % 360 - 180) * METRES), round(lat * METRES)) for lat, lon in h]
        for h in hops
    ], warnings


@pytest.mark.parametrize("east", [10, 179.995])
@pytest.mark.parametrize("path", [CORNER, CORNER[::-1]])
def test_only_the_corners_between_stops_are_kept(tmp_path, path, east):
    assert load(tmp_path, CORNER_STOPS, path, east=east) == ([[(1000, 1)], [(1000, 1000)]], [])


def test_a_straight_shape_needs_no_bends(tmp_path):
    assert load(tmp_path, [(0, 5), (900, 5)], [(0, 0), (400, 1), (1000, 0)]) == ([], [])


def test_a_stop_well_off_the_road_is_joined_to_it(tmp_path):
    bends, _ = load(tmp_path, [(0, 0), (500, 90), (900, 0)], [(0, 0), (1000, 0)])
    assert bends == [[(500, 0)], [(500, 0)]]


def test_out_and_back_with_a_stop_nearer_to_the_wrong_side(tmp_path):
    path = [(0, 0), (1000, 0), (1000, 10), (0, 10)]
    stops = [(0, 0), (300, 9), (800, 9), (500, 1), (0, 10)]
    bends, _ = load(tmp_path, stops, path)
    assert bends[1] + bends[2] == [(1000, 0), (1000, 10)]
    assert bends[0] == bends[3] == []


def test_a_loop_that_ends_where_it_starts(tmp_path):
    path = [(0, 0), (900, 0), (900, 900), (0, 900), (0, 0)]
    bends, _ = load(tmp_path, [(0, 3), (900, 500), (0, 3)], path)
    assert bends == [[(900, 0)], [(900, 900), (0, 900)]]


def test_a_short_working_does_not_ride_on_to_the_end_and_back(tmp_path):
    path = [(0, 0), (3000, 0), (3000, 10), (0, 10)]
    assert load(tmp_path, [(0, 0), (1000, 9)], path) == ([], [])


def test_a_long_last_hop_is_drawn(tmp_path):
    path = [(0, 0), (1000, 0), (1000, 40_000), (50_000, 40_000)]
    bends, warnings = load(tmp_path, [(0, 0), (900, 0), (50_000, 40_000)], path)
    assert (bends, [w for w in warnings if "shape" in w]) == ([[], path[1:3]], [])


@pytest.mark.parametrize(
    ("along", "turn"), [((0, 0.5, 2), 1), ((0, 1.5, 2), 0), ((0, 500, 2000), 1)]
)
def test_distances_say_on_which_pass_a_stop_is_unless_their_units_differ(tmp_path, along, turn):
    path, stops = [(0, 0), (1000, 0), (0, 10)], [(0, 0), (500, 0), (0, 10)]
    bends, _ = load(tmp_path, stops, path, along, marks=(0, 1, 2))
    assert (bends[turn], bends[1 - turn]) == ([(1000, 0)], [])


def test_a_misplaced_stop_costs_only_its_own_hops(tmp_path):
    bends, [warning] = load(tmp_path, [*CORNER_STOPS[:2], (900, 3000), CORNER_STOPS[2]], CORNER)
    assert bends == [[(1000, 1)], [], []]
    assert "shapes.txt: patterns with stops that their shape does not pass" in warning


def test_a_shape_of_another_place_is_left_straight(tmp_path):
    bends, [warning] = load(tmp_path, [(0, 5000), (900, 5000)], CORNER)
    assert (bends, "drawn straight there: 1 (line 6, 'way')" in warning) == ([], True)


def test_the_shape_of_most_trips_holds(tmp_path):
    trips = "route_id,service_id,trip_id,shape_id\n" + "\n".join(
        f"red,daily,red{n},{shape}" for n, shape in enumerate(["w", "", "e", "", "e", ""], 1)
    )
    shapes = [
        f"{key},{lat},{10 if at != 1 else lon},{at}"
        for key, lon in (("w", 9.99), ("e", 10.01))
        for at, lat in enumerate((50, 50.005, 50.01))
    ]
    runs = {"red": [f"A 8:0{n}, B 9:00" for n in range(6)]}
    network, _ = load_feed(tmp_path, runs, trips=trips, shapes="\n".join([SHAPES, *shapes]))
    assert network.patterns[0].bends == ((500_050_000, 100_100_000),)


@pytest.mark.parametrize(
    ("shapes", "said"),
    [
        (SHAPES, "trips.txt: trips whose shape has fewer than two points"),
        ("shape_id,lat\nway,1", "has no shape_pt_lat. The feed is read without its shapes"),
        (f"{SHAPES}\nway,0,10,1\nway,95,10,2\nway,0,10.02,3", "line 3: shape_pt_lat is '95'"),
        (f"{SHAPES}\nway,0,10,1\nway,x,10,2\nway,0,10.02,3", "line 3: shape_pt_lat is 'x'"),
    ],
)
def test_bad_shapes_do_not_cost_the_feed(tmp_path, shapes, said):
    bends, [warning] = load(tmp_path, [(0, 0), (2000, 0)], [], shapes=shapes)
    assert (bends, said in warning) == ([], True)


def test_a_strict_load_refuses_a_bad_point(tmp_path):
    shapes = f"{SHAPES}\nway,0,10,1\nway,,10,2\nway,0,10.02,3"
    with pytest.raises(InputError, match=r"shapes\.txt, line 3: shape_pt_lat is blank"):
        load(tmp_path, CORNER_STOPS, [], shapes=shapes, options={"strict": True})
