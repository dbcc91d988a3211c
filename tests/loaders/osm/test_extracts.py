import bz2
import gzip
import re

import osmium
import pytest

import planner
from planner.errors import InputError
from planner.loaders.osm import extract
from planner.loaders.osm.access import passage
from planner.model.streets import ACCESSIBLE, INACCESSIBLE, UNSTATED
from tests.support.loading import walks, zipped
from tests.support.towns import Town, at, river_town

LIST = f"line,stop,lat,lon\nL,A,{at(0, 0)}\nL,B,{at(0, 100)}\n"
XML = river_town().xml()
GAVE_UP = "<remark> runtime error: Query timed out after 26 seconds. </remark></osm>"


def tags_of(text):
    return dict(tag.split("=") for tag in text.split())


def as_pbf(folder, xml=XML):
    (folder / "in.osm").write_text(xml)
    with osmium.SimpleWriter(folder / "out.osm.pbf", overwrite=True) as writer:
        osmium.apply(folder / "in.osm", writer)
    return (folder / "out.osm.pbf").read_bytes()


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("highway=trunk", UNSTATED),
        ("highway=trunk motorroad=yes", None),
        ("highway=motorway", None),
        ("highway=motorway foot=yes", UNSTATED),
        ("highway=cycleway foot=no", None),
        ("highway=service access=private", None),
        ("highway=service access=no foot=designated", UNSTATED),
        ("highway=service access=destination", UNSTATED),
        ("highway=steps", INACCESSIBLE),
        ("highway=steps foot=yes wheelchair=limited", INACCESSIBLE),
        ("highway=steps ramp:wheelchair=yes", ACCESSIBLE),
        ("highway=steps conveying=forward wheelchair=yes", INACCESSIBLE),
        ("highway=footway wheelchair=no", INACCESSIBLE),
        ("highway=footway wheelchair=limited", UNSTATED),
        ("highway=path smoothness=impassable", INACCESSIBLE),
        ("railway=platform wheelchair=yes", ACCESSIBLE),
    ],
)
def test_who_may_use_a_way(tags, expected):
    assert passage(tags_of(tags), "highway") == expected


@pytest.mark.parametrize(
    ("tags", "expected"),
    [
        ("barrier=gate", UNSTATED),
        ("barrier=gate access=private", None),
        ("barrier=gate locked=yes", None),
        ("barrier=gate access=no foot=yes", UNSTATED),
        ("barrier=wall", None),
        ("barrier=stile", INACCESSIBLE),
        ("barrier=kerb kerb=raised", INACCESSIBLE),
        ("barrier=kerb kerb=lowered", UNSTATED),
        ("highway=elevator wheelchair=no", INACCESSIBLE),
    ],
)
def test_a_barrier(tags, expected, tmp_path):
    town = Town().way((0, 0), (200, 0), (400, 0)).node((200, 0), **tags_of(tags))
    network = town.load(tmp_path, A=(0, 0), B=(190, 0), C=(400, 0))
    found = {t.origin + t.destination: t.wheelchair for t in network.transfers}
    assert (found["AB"], found.get("AC")) == (UNSTATED, expected)


def test_every_form_of_an_extract_reads_alike(loader, tmp_path):
    first, *rows, last = XML.splitlines()
    forms = {
        "a.osm.pbf": as_pbf(tmp_path),
        "download": as_pbf(tmp_path),
        "a.osm.gz": gzip.compress(XML.encode()),
        "a.osm.bz2": bz2.compress(XML.encode()),
        "a.zip": zipped({"inside/a.osm.pbf": as_pbf(tmp_path)}),
        "export.xml": "\ufeff<?xml version='1.0'?>\r\n<!-- <saved> -->\r\n" + XML,
        "wide.osm": XML.encode("utf-16"),
        "ways-first.osm": "\n".join([first, *rows[::-1], last]),
        "edited.osm": re.sub(r'(id|ref)="', r'\1="-', XML),
    }
    for name, content in forms.items():
        found = walks(loader({"lines.csv": LIST, name: content}))
        assert found["A", "B"] == pytest.approx(375, abs=1), name


@pytest.mark.parametrize("mark", ["action='delete'", 'visible="false"'])
def test_what_an_editor_deleted_is_not_walked(loader, mark):
    gone = f"""
        <node id="90" {mark} lat="50" lon="10.0001"/>
        <way {mark} id="90">
          <nd ref="1"/><nd ref="2"/><tag k="highway" v="path"/><tag k="name" v="Gone"/>
        </way>"""
    edited = XML.replace("\n", f"{gone}\n", 1)
    first, second = (loader({"lines.csv": LIST, "a.osm": xml}) for xml in (XML, edited))
    assert first.streets == second.streets


def test_a_platform_is_no_street_to_name(tmp_path):
    town = Town().way((0, 0), (400, 0), name="Quay")
    town.way((400, 0), (400, 90), railway="platform", name="4")
    network = town.load(tmp_path, A=(0, 0), B=(400, 0))
    assert {street.name for street in network.streets.stretches} == {"Quay", ""}


def test_extracts_that_overlap_are_joined(loader):
    def without(*ways):
        return re.sub(f'<way id="({"|".join(ways)})".*', "", XML)

    network = loader({"lines.csv": LIST, "a.osm": without("1"), "b.osm": without("2")})
    assert network.streets == loader({"lines.csv": LIST, "a.osm": XML}).streets
    with pytest.raises(InputError, match="node 1 is given twice"):
        loader(
            {"lines.csv": LIST, "a.osm": XML, "b.osm": XML.replace('lat="50.00', 'lat="50.02', 1)}
        )


def test_a_bad_extract_is_refused_and_loses_nothing(loader, tmp_path):
    pbf, db = as_pbf(tmp_path), tmp_path / "planner.db"
    planner.load(loader.write({"lines.csv": LIST, "a.osm.pbf": pbf}), db=db)
    before = db.read_bytes()
    cases = [
        ("a.osm.pbf", pbf[:-20], "cut short"),
        ("a.osm.pbf", pbf[:20], "cut short"),
        ("a.osm.pbf", pbf + b"\0", "cut short"),
        ("a.osm.pbf", pbf[:-40] + bytes(40), "damaged"),
        ("a.osm.pbf", b"", "is empty"),
        ("a.osm.pbf", "<!doctype html><html>Not found", "a web page"),
        ("a.osm", "line,stop\nL,A\nL,B", "not an OpenStreetMap extract"),
        ("a.osm", XML[:-30], "cut short.*line 11"),
        ("a.osm", XML.replace("</osm>", GAVE_UP), "incomplete, as its server gave up: 'Query"),
        ("a.osm", XML.replace('lat="50.0"', 'lat="north"'), "damaged"),
        ("a.osm.gz", gzip.compress(XML.encode())[:-30], "cut short"),
        ("a.osm", XML.replace('lat="50', 'lat="20'), "within 5 km of a stop"),
        ("a.osm", re.sub("<way.*", "", XML), "no street"),
        ("a.osm", re.sub("<node.*", "", XML), "no street"),
        ("a.osm", '<osm version="0.6"/>', "no street"),
    ]
    for name, content, cause in cases:
        with pytest.raises(InputError, match=cause) as caught:
            planner.load(loader.write({"lines.csv": LIST, name: content}), db=db)
        assert name in str(caught.value)
    assert db.read_bytes() == before


def test_an_extract_needs_stops_with_coordinates(loader):
    with pytest.raises(InputError, match="has only streets"):
        loader({"a.osm": XML})
    with pytest.raises(InputError, match="no stop has coordinates"):
        loader({"lines.csv": "line,stop\nL,A\nL,B\n", "a.osm": XML})


def test_a_way_is_cut_where_its_nodes_are_missing(tmp_path):
    town = Town().way((0, 0), (300, 0), (320, 0), (340, 0), (640, 0))
    town.missing = {(320, 0)}
    assert walks(town.load(tmp_path, A=(0, 0), B=(200, 0), C=(500, 0))).keys() == {
        ("A", "B"),
        ("B", "A"),
    }
    assert any("lacks 1 of the points" in warning for warning in town.warnings)


def test_only_what_is_near_a_stop_is_read_but_that_whole(tmp_path, monkeypatch):
    monkeypatch.setattr(extract, "_PIECE", 1)
    town = river_town().way((0, 20_000), (500, 20_000), name="Far Street")
    town.node((0, 20_100), amenity="cafe", name="Far Cafe")
    near, far = (
        [(30_000, 200), (0, 200), (0, 30_000)],
        [(0, 30_000), (30_000, 30_000), (30_000, 200)],
    )
    town.area(near, far, [(500, 500), (900, 500), (900, 900), (500, 500)], natural="water")
    town.way((0, -50), (90, -50), (90, -90), (0, -50), leisure="park")
    town.way((0, 50), (600, 50), waterway="river").way((0, -99), (600, -99), natural="coastline")
    town.way((0, -20), (600, -20), railway="rail").way(
        (0, -30), (9, -30), railway="subway", tunnel="yes"
    )
    streets = town.load(tmp_path, A=(0, 0), B=(0, 100)).streets
    assert {spot.name for spot in streets.spots} == {"North Bank", "South Bank", "Bridge"}
    assert "Far Street" not in {stretch.name for stretch in streets.stretches}
    drawn = {each.kind: each.rings for each in streets.scenery}
    assert drawn == {"water": (5, 4), "park": (4,), "river": (), "coast": (), "rail": ()}
    assert len(streets.scenery) == 5
    assert not any("lacks" in warning for warning in town.warnings)


def test_a_file_that_ends_between_two_blocks_of_ways_is_suspected(tmp_path):
    town = river_town()
    town.load(tmp_path, A=(0, 0), B=(0, 100))
    assert not any("cut short" in warning for warning in town.warnings)
    town.way(*((x, 300) for x in range(0, 500, 50))).ways.pop()
    town.load(tmp_path, A=(0, 0), B=(0, 100))
    assert any("cut short" in warning for warning in town.warnings)
