import pytest

from planner.errors import InputError
from planner.model.journey import Journey, Leg
from planner.model.network import Line, Network, Pattern, Stop, Timing, Trip
from planner.output.geojson import to_geojson

STOPS = (Stop("A", "Ash", 1.0, 10.0), Stop("B", "Bay"), Stop("C", "Cliff", 3.0, 30.0))
NETWORK = Network(STOPS, (Line("r", "1", "bus", color="00FF00"),), ())
JOURNEY = Journey(
    0,
    400,
    None,
    [
        Leg("walk", "-0.5,9.5", "A", 100),
        Leg("wait", "A", "A", 100),
        Leg("ride", "A", "C", 100, "r", "bus", ("A", "B", "C")),
        Leg("walk", "C", "B", 100),
    ],
    [],
)


def test_legs_are_lines_and_their_ends_are_points_with_longitude_first():
    features = to_geojson([JOURNEY], NETWORK)["features"]
    assert [(f["properties"]["kind"], f["geometry"]) for f in features] == [
        ("walk", {"type": "LineString", "coordinates": [[9.5, -0.5], [10.0, 1.0]]}),
        ("ride", {"type": "LineString", "coordinates": [[10.0, 1.0], [30.0, 3.0]]}),
        ("walk", None),
        ("point", {"type": "Point", "coordinates": [9.5, -0.5]}),
        ("stop", {"type": "Point", "coordinates": [10.0, 1.0]}),
        ("stop", {"type": "Point", "coordinates": [30.0, 3.0]}),
        ("stop", None),
    ]
    assert features[1]["properties"]["stroke"] == "#00FF00"
    assert features[4]["properties"]["name"] == "Ash"


def test_features_say_which_journey_they_belong_to():
    features = to_geojson([JOURNEY, JOURNEY], NETWORK)["features"]
    assert [feature["properties"]["journey"] for feature in features] == [0] * 7 + [1] * 7


def test_no_route_is_an_empty_collection():
    assert to_geojson([], NETWORK) == {"type": "FeatureCollection", "features": []}


def test_a_network_with_no_coordinates_says_so():
    with pytest.raises(InputError, match="no coordinates"):
        to_geojson([], Network((STOPS[1],), (), ()))


def bent(stops, lons, trip="", loop=False):
    """A pattern of line r, whose hops each bend once, at latitude 5."""
    size = len(stops)
    bends = tuple((50_000_000, lon * 10_000_000) for lon in lons)
    timings = (Timing((0,) * size, (0,) * size, (Trip(trip, "", 0),)),) if trip else ()
    return Pattern(
        "r",
        (*stops,),
        (60,) * len(lons),
        (0,) * size,
        (True,) * size,
        loop,
        "",
        True,
        timings,
        bends,
    )


@pytest.mark.parametrize(
    ("patterns", "called", "trip", "lons"),
    [
        ([bent("ABC", [11, 12]), bent("CBA", [13, 14])], "CBA", None, [30, 13, 14, 10]),
        ([bent("ABC", [11, 12, 13], loop=True)], "CAB", None, [30, 13, 10, 11]),
        ([bent("AC", [11], "one"), bent("AC", [12], "two")], "AC", "two", [10, 12, 30]),
        ([bent("ABAC", [11, 12, 13])], "AC", None, [10, 13, 30]),
        ([bent("ABC", [11, 12])], "AC", None, [10, 11, 12, 30]),
        ([bent("ABC", [11, 12])], "CA", "added", [30, 10]),
    ],
    ids=["direction", "loop", "trip", "second call", "skipped stop", "no such pattern"],
)
def test_a_ride_follows_the_bends_of_its_own_pattern(patterns, called, trip, lons):
    ride = Leg("ride", called[0], called[-1], 100, "r", "bus", (*called,), trip=trip)
    network = Network(STOPS, NETWORK.lines, tuple(patterns))
    line = to_geojson([Journey(0, 100, None, [ride], [])], network)["features"][0]
    assert [lon for lon, _ in line["geometry"]["coordinates"]] == lons


def test_a_walk_follows_its_path_from_a_named_place():
    path = (0.5, 9.0), (0.5, 10.0), (1.0, 10.0)
    walk = Leg("walk", "Library", "A", 100, metres=90, path=path, streets=("High Street",))
    line, start, _ = to_geojson([Journey(0, 100, 0, [walk], [])], NETWORK)["features"]
    assert line["geometry"]["coordinates"] == [[9.0, 0.5], [10.0, 0.5], [10.0, 1.0]]
    assert (line["properties"]["metres"], line["properties"]["streets"]) == (90, ["High Street"])
    assert "path" not in line["properties"]
    assert start["geometry"]["coordinates"] == [9.0, 0.5]
