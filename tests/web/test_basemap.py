"""What the map draws in a view. Coordinates are in hundredths of a degree, x east and y north."""

import json
import random

import msgspec
import pytest
import shapely
from shapely.geometry import shape

from planner.errors import InputError
from planner.lookup.places import Places
from planner.model.network import Line, Network, Pattern, Stop
from planner.model.streets import Scenery, Spot, Street, Streets
from planner.web import basemap
from planner.web.basemap import Basemap
from planner.web.tiles import read_tiles

UNIT = 100_000
WHOLE = (-0.01, -0.01, 0.11, 0.11)


def along(*points):
    return tuple(round(y * UNIT) for _, y in points), tuple(round(x * UNIT) for x, _ in points)


def street(kind, name, *points):
    return Street(-1, -1, *along(*points), kind, name)


#: Streets that fill the square from 0 to 10.
GRID = [street("residential", "", *[(x / 2, y) for x in range(21)]) for y in range(11)]


def drawn(stretches=(), scenery=(), spots=(), network=None, box=WHOLE, pixels=4000):
    """From (kind, name or line) to its geometry, in hundredths of a degree."""
    streets = Streets(tuple(stretches), tuple(scenery), tuple(spots))
    view = Basemap(Places(network or Network((), (), (), streets=streets))).view(box, pixels)
    return {
        (*feature["properties"].values(), "")[:2]: shapely.transform(
            shape(feature["geometry"]), lambda xy: (100 * xy).round(3)
        )
        for feature in json.loads(msgspec.json.encode(view))["features"]
    }


def test_stretches_of_one_name_are_one_line_and_a_view_has_only_its_part():
    high = [street("primary", "High", (x, 1), (x + 1, 1)) for x in range(10)]
    far = street("primary", "Far", (0, 9), (10, 9))
    found = drawn([*high, far], box=(0.02, 0, 0.05, 0.02))
    assert found["primary", "High"].normalize().wkt == "MULTILINESTRING ((2 1, 5 1))"
    assert ("primary", "Far") not in found


def test_from_far_out_there_are_fewer_things_and_fewer_points():
    wiggle = [(x / 10, 5 + x % 2 / 50) for x in range(101)]
    kinds = "trunk", "residential", "cycleway"
    stretches = [street(kind, "", *wiggle) for kind in kinds]
    spots = [Spot(kind, kind, UNIT, UNIT) for kind in ("city", "suburb", "address")]
    near, far = (drawn(stretches, spots=spots, pixels=pixels) for pixels in (4000, 100))
    assert {kind for kind, _ in near} == {"land", "motorway", "street", "path", "city", "suburb"}
    assert {kind for kind, _ in far} == {"land", "motorway", "city"}
    assert [shapely.get_num_coordinates(view["motorway", ""]) for view in (near, far)] == [101, 2]


def test_when_there_is_too_much_the_finest_gives_way(monkeypatch):
    stretches = [street(kind, "", (0, 0), (1, 5), (9, 9)) for kind in ("footway", "primary")]
    whole = drawn(stretches)
    points = sum(map(shapely.get_num_coordinates, whole.values()))
    monkeypatch.setattr(basemap, "MOST_POINTS", points - 1)
    assert whole.keys() - drawn(stretches).keys() == {("path", "")}


def test_an_area_keeps_its_holes_and_a_crooked_one_is_mended():
    outer, hole = [(1, 1), (5, 1), (5, 5), (1, 5), (1, 1)], [(2, 2), (3, 2), (3, 3), (2, 3), (2, 2)]
    lake = Scenery("water", *along(*outer, *hole), (5, 5), "Lake")
    bow = Scenery("park", *along((6, 6), (8, 8), (8, 6), (6, 8), (6, 6)), (5,))
    found = drawn(GRID, [lake, bow, Scenery("park", *along((1, 1), (2, 2)), (2,))])
    assert (found["water", "Lake"].area, found["park", ""].area) == (15, 2)


@pytest.mark.parametrize(
    ("coasts", "wet", "dry"),
    [
        ([[(-3, 2), (13, 2)]], [(5, 1), (5, -0.5)], [(5, 3)]),
        ([[(13, 2), (-3, 2)]], [(5, 3)], [(5, 1)]),
        ([[(5, 2), (9, 2)], [(1, 2), (5, 2)]], [(0.5, 1), (9.5, 1)], [(0.5, 3), (9.5, 3)]),
        ([[(4, 4), (6, 4), (6, 6), (4, 6), (4, 4)]], [(1, 1), (9, 9)], [(5, 5)]),
        ([[(4, -3), (4, 13)], [(6, 13), (6, -3)]], [(5, 5)], [(3, 5), (7, 5)]),
        ([[(1, 5), (2, 5)]], [], [(1.5, 6), (1.5, 4), (9, 9)]),
    ],
    ids=["south", "north", "in pieces that stop short", "island", "estuary", "scrap"],
)
def test_the_sea_is_on_the_right_of_the_coast(coasts, wet, dry):
    found = drawn(GRID, [Scenery("coast", *along(*coast)) for coast in coasts])
    sea = found.get(("water", ""), shapely.Polygon())
    assert [point for point in wet + dry if sea.contains(shapely.Point(point))] == wet


def test_any_scenery_can_be_drawn():
    chance = random.Random(1)
    for _ in range(40):
        scenery = []
        for kind in chance.choices(["coast", "water", "park", "river", "rail", "new"], k=4):
            points = [
                (chance.randint(-1, 4), chance.randint(0, 3)) for _ in range(chance.randint(0, 6))
            ]
            scenery.append(Scenery(kind, *along(*points)))
        stretches = [street("steps", "", (2, 2), (2, 2)), *GRID[: chance.randint(0, 3)]]
        found = drawn(stretches, scenery)
        assert all(shapely.box(-1, -1, 11, 11).covers(each.envelope) for each in found.values())


def test_each_hop_is_drawn_once_and_by_its_shape_if_it_has_one():
    stops = [Stop(id, id, 0.01, x / 100) for x, id in enumerate("ABC")] + [Stop("D", "D")]
    lines = Line("1", "1", "bus"), Line("2", "2", "bus")
    straight = Pattern("1", (*"ABCD",), (60,) * 3, (0,) * 4, (True,) * 4)
    bent = Pattern("2", (*"CB",), (60,), (0, 0), (True, True), bends=((3 * UNIT, 2 * UNIT),))
    found = drawn(network=Network(tuple(stops), lines, (straight, bent)))
    assert found.keys() == {("hop", "1"), ("line", "2")}
    assert found["hop", "1"].equals(shapely.LineString([(0, 1), (1, 1)]))
    assert found["line", "2"].equals(shapely.LineString([(2, 1), (2, 3), (1, 1)]))


def test_an_address_of_tiles_is_read_as_providers_write_it():
    tiles = read_tiles("https://{s}.tiles.test:8443/{z}/{x}/{y}{r}.png?key=1")
    assert tiles.template == "https://a.tiles.test:8443/{z}/{x}/{y}.png?key=1"
    assert tiles.origin == "https://a.tiles.test:8443"


@pytest.mark.parametrize(
    "url",
    [
        "tiles.test/{z}/{x}/{y}?secret",
        "https://tiles.test/{z}/{x}.png?secret",
        "https://me:secret@tiles.test/{z}/{x}/{y}",
        "https://tiles.test/{z}/{x}/{y}?key={secret}",
        "https://tiles.test;secret/{z}/{x}/{y}",
    ],
)
def test_a_bad_address_of_tiles_is_refused_and_not_repeated(url):
    with pytest.raises(InputError, match="--tiles needs an address") as refusal:
        read_tiles(url)
    assert "secret" not in str(refusal.value)
