import pytest
from msgspec.structs import replace

from planner.errors import InputError
from planner.model.network import MAX_PRICE, MAX_SECONDS, Transfer
from planner.model.validate import validate
from tests.support.loading import sketch, walks, zipped

LIST = "1\nflat 1\nA-B\nEND\n"


def feed(lat, folder=""):
    """Stop A lies at `lat`, and B a degree to the north."""
    tables = {
        "agency": "agency_id,agency_name,agency_url,agency_timezone\n1,Bus,http://x.test,UTC",
        "stops": "stop_id,stop_name,stop_lat,stop_lon,zone_id\n"
        f"A,South,{lat},0,z\nB,North,{lat + 1},0,z",
        "routes": "route_id,route_short_name,route_type\n1,One,3",
        "trips": "route_id,service_id,trip_id,block_id\n1,s,t,b",
        "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
        "t,8:00:00,8:00:00,A,1\nt,8:10:00,8:10:00,B,2",
        "calendar_dates": "service_id,date,exception_type\ns,20240102,1",
        "fare_attributes": "fare_id,price,currency_type,payment_method,transfers\nf,2,EUR,0,",
    }
    return {f"{folder}{name}.txt": text + "\n" for name, text in tables.items()}


def test_a_feed_is_found_however_it_is_packed(loader):
    expected = loader(feed(10))
    junk = {"__MACOSX/x/._stops.txt": b"\0\5\x16\7", "x/.DS_Store": b"\0", "README.md": "Hello"}
    assert loader({"f.zip": zipped(feed(10, "x/y/") | junk)}, name=["f.zip"]) == expected
    assert not loader.warned("Passed over")
    assert loader({"outer.zip": zipped({"inner.zip": zipped(feed(10))})}) == expected
    assert loader(feed(10), name=feed(10)) == expected


def test_a_publishers_other_files_do_not_sink_a_feed(loader):
    extras = {"zones.csv": "stop_id,zone\nA,1", "old.xls": b"\xd0\xcf\x11\xe0", "empty.csv": ""}
    places = {"places.csv": "id,name,lat,lon\nP,Park,1,1"}
    assert loader(feed(10)) == loader(feed(10) | extras | places)
    assert loader.warned("Passed over", *extras)
    assert loader.warned("Left out", ": P.")


def test_feeds_join_by_walks_and_keep_their_ids_apart(loader):
    files = {"east.zip": zipped(feed(10))} | feed(11.002, "west/gtfs/")
    network = loader(files, name=["west", "east.zip"])
    assert loader.warned("2 stop ids", "east:A")
    assert network == loader(files, name=["east.zip", "west"])
    assert sketch(network) == ["east:1: east:A 600 east:B", "west:1: west:A 600 west:B"]
    assert walks(network) == {("east:B", "west:A"): 201, ("west:A", "east:B"): 201}
    assert {stop.zone for stop in network.stops} == {"east:z", "west:z"}
    trip = network.patterns[1].timings[0].trips[0]
    assert (trip.id, trip.service, trip.block) == ("west:t", "west:s", "west:b")
    assert [fare.agencies for fare in network.fares] == [(line.agency,) for line in network.lines]
    assert network.lines[0].agency != network.lines[1].agency


def test_a_table_of_walks_joins_any_sources(loader):
    files = feed(10, "rail/") | {"town/l.txt": "9\nflat 1\nA-C\nEND"}
    loader(files)
    assert loader.warned("No walk joins rail, town")
    network = loader(files | {"w.csv": "from,to,minutes\ntown:A,North,5\n"})
    assert walks(network) == {("town:A", "B"): 300, ("B", "town:A"): 300}
    assert (network.settings.max_walk, network.settings.timezone) == (1200, "UTC")
    # The feed's fare has no rules, and must not reach the other source's line.
    assert network.lines[1].agency not in network.fares[0].agencies != ()
    with pytest.raises(InputError, match=r"line 2: 'A' is a stop of several .* rail:A, town:A"):
        loader(files | {"w.csv": "from,to,minutes\nA,C,5\n"})


def test_named_sheets_share_stops_unless_they_contradict_each_other(loader):
    files = {
        "a.csv": "line,stops\n1,A;B",
        "b.csv": "line,stops\n2,B;C",
        "c.csv": "line,stops\n1,B;D",
    }
    assert [stop.id for stop in loader(files, name=["a.csv", "b.csv"]).stops] == ["A", "B", "C"]
    assert loader.warned("share 1 stop: B")
    apart = loader(files, name=["a.csv", "c.csv"])
    assert sketch(apart)[::2] == ["a:1: A 180 a:B", "c:1: c:B 180 D"]
    with pytest.raises(InputError, match=r"another list of stops.*name each as a source"):
        loader(files)


def test_notes_and_our_own_files_pass_in_silence_and_others_are_reported(loader):
    quiet = {
        "README.txt": "Our lines\n\nThey are written\nlike this:\n\n7\nflat 1\nX-Y\n",
        "guide.md": LIST.replace("A", "Q"),
        "old.db": b"LBUG" + bytes(5000),
        "planner.db": b"SQLite format 3\0" + bytes(5000),
        "city.sqlite": b"SQLite format 3".ljust(68, b"\0") + b"PLNR" + bytes(5000),
        "planner.db.lock": b"",
        "~$lines.xlsx": b"\0" * 100,
    }
    expected = loader({"l.txt": LIST})
    assert loader({"l.txt": LIST} | quiet) == expected
    assert loader.warnings == []
    others = {
        "map.png": b"\x89PNG" + bytes(100),
        "memo.txt": "Author: Zoë\nYear: 2020".encode("cp1250"),
        "matrix.csv": "from,to,transfers,seconds,price\nA,B,0,180,1\n",
    }
    assert loader({"l.txt": LIST} | others) == expected
    assert loader.warned("Passed over", *others)


@pytest.mark.parametrize(
    ("files", "name", "cause"),
    [
        ({"l.txt": LIST}, ["gone"], "Cannot read .*gone: no such file"),
        ({"l.txt": LIST, "x.txt": "hello"}, ["l.txt", "x.txt"], "x.txt is not a line list"),
        ({"a.rar": b"Rar!" + bytes(99)}, ["a.rar"], "Unpack it"),
        ({"x.txt": "hello"}, [], "Found nothing to load"),
        ({"README.md": "hello"}, [], "Found no lines"),
        ({"links.txt": "D01：S0001"}, [], "Found no lines"),
        ({"l.txt": LIST, "metro.txt": ""}, [], "metro.txt is empty"),
        ({"l.txt": LIST, "m.csv": bytes(range(256))}, [], "m.csv is neither text"),
        ({"f.zip": "<html>Not found</html>"}, [], "f.zip is not a zip"),
        ({"f.zip": zipped({"l.txt": LIST})[:-30]}, [], "f.zip: it is damaged"),
        ({"l.xls": b"\xd0\xcf\x11\xe0" + bytes(99)}, [], "Save it as xlsx or CSV"),
        ({"trips.txt": "route_id,service_id,trip_id\n"}, [], "not a whole GTFS feed"),
    ],
)
def test_what_cannot_be_loaded(loader, files, name, cause):
    with pytest.raises(InputError, match=cause):
        loader(files, name=name)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"encoding": "klingon"}, "not an encoding"),
        ({"encoding": "hex"}, "not an encoding"),
        ({"walk_radius": -1}, "walk radius"),
        ({"walk_radius": float("nan")}, "walk radius"),
        ({"contains": "some"}, "'exact' or 'within'"),
        ({"fares": "2"}, "fares must be 'v1' or 'v2'"),
    ],
)
def test_bad_options(loader, options, cause):
    with pytest.raises(InputError, match=cause):
        loader({"l.txt": LIST}, **options)


def test_an_option_with_no_effect_is_reported(loader):
    loader({"l.txt": LIST}, date="2024-01-02", fares="v1", strict=True)
    assert all(loader.warned(flag, "no effect") for flag in ("--date", "--fares", "--strict"))


def test_the_last_check_catches_what_no_store_could_hold(loader):
    good = loader({"l.txt": LIST})
    pattern, fare = good.patterns[0], good.fares[0]
    for change, cause in [
        ({"stops": good.stops[:1]}, "unknown stop 'B'"),
        ({"stops": good.stops * 2}, "stop 'A' is given 2 times"),
        ({"transfers": (Transfer("A", "B", 1), Transfer("A", "B", 2))}, "walk .* 2 times"),
        ({"transfers": (Transfer("A", "B", -1),)}, "-1 seconds"),
        ({"patterns": (replace(pattern, hops=(MAX_SECONDS + 1,)),)}, "604,801 seconds"),
        ({"patterns": (replace(pattern, loop=True),)}, "times for each"),
        ({"fares": (replace(fare, price=MAX_PRICE + 1),)}, "minor units"),
    ]:
        with pytest.raises(InputError, match=cause):
            validate(replace(good, **change))
