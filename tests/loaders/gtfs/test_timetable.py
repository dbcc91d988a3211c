import pytest
from msgspec.structs import replace

from planner.errors import InputError
from planner.model.network import PHONE, TELL_DRIVER, Timing, Trip
from tests.support.feeds import every, load_feed, tables

TIMES = "trip_id,arrival_time,departure_time,stop_id,stop_sequence"
FREQUENCIES = "trip_id,start_time,end_time,headway_secs,exact_times"
GOOD = "A 06:00, B 06:10"


def only_run(tmp_path, run, **files):
    """A run as it was loaded, written as "stop arrival/departure" in minutes from its start."""
    network, warnings = load_feed(tmp_path, {"red": [run]}, **files)
    [pattern] = network.patterns
    [timing] = pattern.timings
    calls = zip(pattern.stops, timing.arrivals, timing.departures, strict=True)
    text = (f"{s} {a / 60:g}" + (f"/{d / 60:g}" if d != a else "") for s, a, d in calls)
    return ", ".join(text), warnings


def test_trips_that_take_equally_long_share_a_timing(tmp_path):
    runs = ["A 08:58/09:00, B 09:10/09:12, C 09:20", "A 08:00, B 08:10/08:12, C 08:20/08:25"]
    network, warnings = load_feed(tmp_path, {"red": [*runs, "A 25:00, B 25:05, C 25:10"]})
    [pattern] = network.patterns
    day = (Trip("red2", "daily", 8 * 3600), Trip("red1", "daily", 9 * 3600))
    assert pattern.timings == (
        Timing((0, 600, 1200), (0, 720, 1200), day, sequences=(1,)),
        Timing((0, 300, 600), (0, 300, 600), (Trip("red3", "daily", 25 * 3600),), sequences=(1,)),
    )
    assert not warnings


def test_route_stops_and_permissions_tell_patterns_apart(tmp_path):
    red = [
        "A 08:00, B 08:10, C 08:20",
        "A 09:00 no-drop-off, B 09:10, C 09:20 no-pickup",
        "A 10:00, B 10:10 no-pickup, C 10:20",
        "A 11:00, B 11:10 no-drop-off, C 11:20",
        "A 12:00, B 12:10, A 12:20",
    ]
    network, _ = load_feed(tmp_path, {"red": red, "blue": red[:1]})
    assert [
        (p.line, "".join(p.stops), p.waits[1] is not None, p.alights[1], p.loop)
        for p in network.patterns
    ] == [
        ("red", "ABC", True, True, False),
        ("red", "ABC", False, True, False),
        ("red", "ABC", True, False, False),
        ("red", "ABA", True, True, False),
        ("blue", "ABC", True, True, False),
    ]


@pytest.mark.parametrize("value", ["", "0", "1", "1.0", "2", "3"])
def test_only_type_1_forbids(tmp_path, value):
    rows = f"red1,8:00:00,,A,1\nred1,8:10:00,,B,2,{value},{value}\nred1,8:20:00,,C,3"
    times = f"{TIMES},pickup_type,drop_off_type\n{rows}"
    network, _ = load_feed(tmp_path, {"red": ["A, B, C"]}, stop_times=times)
    allowed = not value.startswith("1")
    assert network.patterns[0].alights[1] is allowed
    assert (network.patterns[0].waits[1] is not None) is allowed


def test_rows_are_ordered_by_stop_sequence_as_a_number(tmp_path):
    times = f"{TIMES}\nred1,8:20:00,8:20:00,C,100\nred1,8:00:00,,A,9\nred1,,8:05:00,B,10"
    assert only_run(tmp_path, "A, B, C", stop_times=times) == ("A 0, B 5, C 20", [])


@pytest.mark.parametrize(
    ("latitude", "along", "minutes"),
    [
        ("50.03", ("0", "1", "4"), 5),
        ("50.03", ("", "", ""), 15),
        ("50.03", ("0", "", "4"), 15),
        ("50.03", ("0", "0", "0"), 15),
        ("50.03", ("0", "5", "4"), 15),
        ("", ("", "", ""), 10),
    ],
)
def test_blank_times_go_by_shape_else_by_distance_else_evenly(tmp_path, latitude, along, minutes):
    stops = f"stop_id,stop_lat,stop_lon\nA,50,10\nB,{latitude},10\nC,50.04,10"
    rows = "red1,8:00:00,,A,1,{}\nred1,,,B,2,{}\nred1,8:20:00,,C,3,{}".format(*along)
    times = f"{TIMES},shape_dist_traveled\n{rows}"
    run, _ = only_run(tmp_path, "A, B, C", stops=stops, stop_times=times)
    assert run == f"A 0, B {minutes}, C 20"


@pytest.mark.parametrize(
    ("run", "loaded", "warning"),
    [
        ("A 8:00, B 8:04/8:06, C, D 8:10", "A 0, B 4/6, C 8, D 10", None),
        ("A 8:00, B 8:05, B 8:07, C 8:10", "A 0, B 5/7, C 10", None),
        ("A 8:00, B 8:05, B 8:07 no-pickup, C 8:10", "A 0, B 5, C 10", None),
        ("A 8:00, B 8:05 no-drop-off, B 8:07, C 8:10", "A 0, B 7, C 10", None),
        ("A 7:50, A 8:00, B 8:05, B 8:09", "A 0, B 5", None),
        ("A, B 8:00, C 8:05, D", "B 0, C 5", "no time at an end"),
        ("A 23:50, B 23:59/00:01, C, D 00:11", "A 0, B 9/11, C 16, D 21", "restarts at midnight"),
        ("A 8:00, B 8:05, C 8:03, D 8:09", "A 0, B 5, C 5, D 9", "step back"),
    ],
)
def test_a_run_is_mended(tmp_path, run, loaded, warning):
    text, warnings = only_run(tmp_path, run)
    assert text == loaded
    assert [warning in each for each in warnings] == ([True] if warning else [])


@pytest.mark.parametrize(
    ("run", "cause"),
    [
        ("A 8:00, B 8:05, C 8:02", "times go backwards"),
        ("A 8:00", "fewer than two stops"),
        ("A 8:00, A 8:05", "fewer than two stops"),
        ("A 8:00, B", "times at fewer than two stops"),
    ],
)
def test_a_run_that_cannot_be_ridden_is_reported(tmp_path, run, cause):
    network, [warning] = load_feed(tmp_path, {"red": [GOOD], "blue": [run]})
    assert [pattern.line for pattern in network.patterns] == ["red"]
    assert f"{cause}, left out: 1 (line 4, 'blue1')" in warning
    with pytest.raises(InputError, match=f"no trip that can be ridden.*{cause}"):
        load_feed(tmp_path, {"blue": [run]})


def test_rows_that_refer_to_nothing_are_counted(tmp_path):
    files = tables({"red": [GOOD]})
    files["trips"] += "\nghost,daily,t2\nred,never,t3\nred,daily,t4"
    files["stop_times"] += "\nred1,,,X,3\nred1,,,Y,4\nt9,,,A,1\nt2,,,A,1\nred1,7:00:00,,A,2"
    frequencies = f"{FREQUENCIES}\nt9,06:00:00,07:00:00,600"
    network, warnings = load_feed(tmp_path, frequencies=frequencies, **files)
    assert [pattern.stops for pattern in network.patterns] == [("A", "B")]
    assert [warning.removeprefix(f"{tmp_path}/") for warning in warnings] == [
        "trips.txt: trips of a route that is not in routes.txt, left out: 1 (line 3, 'ghost').",
        "trips.txt: trips of a service that is in no calendar, left out: 1 (line 4, 'never').",
        "frequencies.txt: rows of a trip that is not in trips.txt, left out: 1 (line 2, 't9').",
        "stop_times.txt: rows of a trip that is not in trips.txt, left out: 1 (line 6, 't9').",
        "stop_times.txt: rows whose stop_id is not a stop in stops.txt, left out: 2 "
        "(first at line 4, 'X').",
        "stop_times.txt: rows that repeat a trip's stop_sequence, left out: 1 (line 8, 'red1').",
        "trips.txt: trips with no stop times, left out: 1 (line 5, 't4').",
    ]


def test_on_demand_rows_are_passed_over(tmp_path):
    rows = "red1,8:00:00,,A,1\nred1,,,,2,8:00:00\nred1,,,B,3,8:00:00\nred1,8:20:00,,C,4"
    times = f"{TIMES},start_pickup_drop_off_window\n{rows}"
    run, [warning] = only_run(tmp_path, "A, B, C", stop_times=times)
    assert run == "A 0, C 20"
    assert "GTFS-Flex" in warning


def test_frequencies_replace_the_trips_own_start(tmp_path):
    periods = "red1,8:00:00,8:30:00,900,1\nred1,8:30:00,8:40:01,600,\nred1,9:00:00,9:30:00,0,"
    network, [warning] = load_feed(
        tmp_path, {"red": [GOOD]}, frequencies=f"{FREQUENCIES}\n{periods}"
    )
    [timing] = network.patterns[0].timings
    assert [(t.id, t.start // 60 - 480) for t in timing.trips] == [
        ("red1", minute) for minute in (0, 15, 30, 40)
    ]
    assert "no headway" in warning


def test_frequencies_cannot_ask_for_endless_runs(tmp_path):
    periods = "\n".join(f"red1,0:00:{second:02},168:00:00,1," for second in range(20))
    with pytest.raises(InputError, match=r"frequencies\.txt, line 18: .* limit of 10,000,000"):
        load_feed(tmp_path, {"red": [GOOD]}, frequencies=f"{FREQUENCIES}\n{periods}")


def test_headsigns_and_blocks(tmp_path):
    files = tables({"red": [GOOD] * 3})
    files["trips"] = """
        route_id,service_id,trip_id,trip_headsign,block_id
        red,daily,red1,Depot,7
        red,daily,red2,Beach,7
        red,daily,red3,,"""
    files["stop_times"] = files["stop_times"].replace("drop_off_type", "stop_headsign")
    files["stop_times"] = files["stop_times"].replace(",0,0", ",0,Beach")
    [pattern] = load_feed(tmp_path, **files)[0].patterns
    trips = [(trip.headsign, trip.block) for each in pattern.timings for trip in each.trips]
    assert trips == [("Depot", "7"), ("Beach", "7"), ("Beach", "")]
    assert [set(each.signs) for each in pattern.timings] == [{"Beach", ""}, set()]
    assert pattern.headsign == "Beach"


def test_signs_and_calls_on_request_split_timings_but_not_patterns(tmp_path):
    runs = {"red": every(10, "A 08:00, B 08:10, C 08:20", 4)}
    header, *rows = tables(runs)["stop_times"].splitlines()
    ends = ["0,0,Bell", "0,0,Centre", "0,0,Depot"]  # the last is seen by no rider who boards
    ends += ["2,2,", "3,0,", "2,3,"]
    ends += ["0,0,Bell"] * 3 + ["0,0,"] * 3
    times = [
        f"{header},stop_headsign",
        *(row[:-3] + end for row, end in zip(rows, ends, strict=True)),
    ]
    trips = "route_id,service_id,trip_id,trip_headsign\n"
    trips += "\n".join(f"red,daily,red{number},Bell" for number in range(1, 5))
    [plain] = load_feed(tmp_path, runs, trips=trips)[0].patterns
    [pattern] = load_feed(tmp_path, runs, trips=trips, stop_times="\n".join(times))[0].patterns
    assert replace(pattern, timings=()) == replace(plain, timings=())
    assert [(t.signs, t.pickups, t.drop_offs, len(t.trips)) for t in pattern.timings] == [
        (("", "Centre", ""), (), (), 1),
        ((), (PHONE, TELL_DRIVER, 0), (0, 0, TELL_DRIVER), 1),
        ((), (), (), 2),
    ]


def test_a_run_without_exact_times_keeps_its_headway(tmp_path):
    frequencies = """
        trip_id,start_time,end_time,headway_secs,exact_times
        red1,10:00:00,10:20:00,600,1
        red1,09:00:00,09:40:00,1200,
        red1,11:00:00,11:05:00,300,0"""
    runs = {"red": ["A 08:00, B 08:10", "A 12:00, B 12:10"]}
    [timing] = load_feed(tmp_path, runs, frequencies=frequencies)[0].patterns[0].timings
    assert [trip.headway for trip in timing.trips] == [1200, 1200, None, None, 300, None]


def test_calls_keep_their_sequence_numbers(tmp_path):
    numbers = [(1, 2, 3), (1, 2, 3), (5, 6, 7), (10, 20, 30), (1, 2, 2**40)]
    rows = [
        f"red{trip},{stop},{number},{trip}:{at}0:00"
        for trip, own in enumerate(numbers, 1)
        for at, (stop, number) in enumerate(zip("ABC", own, strict=True))
    ]
    times = "\n".join(["trip_id,stop_id,stop_sequence,arrival_time", *rows])
    network, _ = load_feed(tmp_path, {"red": ["A, B, C"] * 5}, stop_times=times)
    [pattern] = network.patterns
    found = [(timing.sequences, len(timing.trips)) for timing in pattern.timings]
    assert found == [((1,), 2), ((5,), 1), ((10, 20, 30), 1), ((), 1)]
