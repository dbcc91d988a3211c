from itertools import combinations

import pytest
from hypothesis import given
from hypothesis import strategies as st

from planner.errors import InputError
from tests.support.feeds import CALENDAR, every, load_feed, tables


def waits(tmp_path, runs, **options):
    """The minutes to wait at its first stop, for each typical pattern."""
    network, _ = load_feed(tmp_path, {"red": runs}, options)
    return {"".join(p.stops): p.waits[0] / 60 for p in network.patterns if p.typical}


def all_day(minutes, run):
    return every(minutes, run, 16 * 60 // minutes)


def test_the_wait_is_half_the_headway_at_each_stop(tmp_path):
    network, _ = load_feed(tmp_path, {"red": all_day(10, "A 5:00, B 5:25, C 5:50")})
    assert network.patterns[0].waits == (300, 300, None)
    assert network.settings.typical == "2024-01-02 07:00-19:00"


def test_a_feed_that_runs_for_an_hour_keeps_its_headway(tmp_path):
    assert waits(tmp_path, every(10, "A 8:00, B 8:30, C 8:50", 6)) == {"ABC": 5}


def test_a_peak_line_beside_an_all_day_one_is_averaged_over_the_window(tmp_path):
    runs = {"red": all_day(10, "A 5:00, B 5:30"), "peak": every(10, "A 8:00, B 8:20", 6)}
    network, _ = load_feed(tmp_path, runs)
    assert [pattern.waits[0] for pattern in network.patterns] == [300, 3600]


def test_a_short_working_shares_the_trunk_and_leaves_the_far_end_rarer(tmp_path):
    runs = all_day(20, "A 5:00, B 5:05, C 5:10") + all_day(20, "A 5:10, B 5:15")
    assert waits(tmp_path, runs) == {"ABC": 10, "AB": 5}


def test_two_branches_make_one_trunk(tmp_path):
    runs = all_day(20, "A 5:00, B 5:05, C 5:10") + all_day(20, "A 5:10, B 5:15, D 5:20")
    assert sorted(waits(tmp_path, runs).values()) == [5, 10]


def test_a_daily_express_stays_rare(tmp_path):
    runs = [*all_day(10, "A 5:00, B 5:20, C 5:40"), "A 8:05, C 8:15"]
    assert waits(tmp_path, runs) == {"ABC": pytest.approx(4.93, abs=0.01), "AC": 360}


def test_the_stopping_service_stands_for_the_line_and_not_the_express(tmp_path):
    runs = all_day(20, "A 5:00, C 5:10") + all_day(20, "A 5:10, B 5:30, C 5:50")
    assert waits(tmp_path, runs) == {"AC": 10, "ABC": 5}


def test_the_other_direction_does_not_count(tmp_path):
    runs = all_day(20, "A 5:00, B 5:05, C 5:10") + all_day(20, "C 5:00, B 5:05, A 5:10")
    network, _ = load_feed(tmp_path, {"red": runs})
    assert [pattern.waits for pattern in network.patterns] == [(600, 600, None)] * 2


def test_platforms_of_one_station_count_together(tmp_path):
    runs = all_day(20, "A 5:00, B1 5:05") + all_day(20, "A 5:10, B2 5:15")
    stops = "stop_id,location_type,parent_station\nA\nB,1\nB1,0,B\nB2,0,B"
    network, _ = load_feed(tmp_path, {"red": runs}, stops=stops)
    assert min(pattern.waits[0] for pattern in network.patterns) == 300


@given(
    st.dictionaries(
        st.lists(st.sampled_from("ABCDE"), min_size=2, unique=True).map("".join),
        st.integers(1, 6),
        min_size=1,
        max_size=6,
    )
)
def test_every_pair_of_stops_is_as_frequent_as_all_its_runs_together(tmp_path_factory, variants):
    red = [
        ", ".join(f"{stop} 8:{minute:02}" for minute, stop in enumerate(stops))
        for stops, count in variants.items()
        for _ in range(count)
    ]
    runs = {"red": red, "clock": all_day(60, "X 5:00, Y 5:05")}
    network, _ = load_feed(tmp_path_factory.getbasetemp() / "variants", runs)
    departures, shortest = {}, {}
    for pattern in network.patterns[:-1]:
        for (at, origin), (_, destination) in combinations(enumerate(pattern.stops), 2):
            pair = origin + destination
            departures[pair] = departures.get(pair, 0) + variants["".join(pattern.stops)]
            shortest[pair] = min(shortest.get(pair, 21600), pattern.waits[at])
    assert all(shortest[pair] <= round(21600 / count) for pair, count in departures.items())


def test_hops_include_the_dwell_and_add_up_to_the_median_trip(tmp_path):
    runs = [
        "A 08:00, B 08:10/08:11, C 08:12, D 08:13",
        "A 09:00, B 09:01/09:02, C 09:12, D 09:13",
        "A 10:00, B 10:01/10:02, C 10:03, D 10:40",
        *every(10, "A 22:00, B 22:01, C 22:02, D 22:03", 9),
    ]
    network, _ = load_feed(tmp_path, {"red": runs})
    assert network.patterns[0].hops == (60, 660, 60)


def test_a_pattern_outside_the_window_is_kept_for_the_timetable(tmp_path):
    network, _ = load_feed(tmp_path, {"day": ["A 7:00, B 7:10"], "late": ["A 19:00, B 19:20"]})
    assert [(p.typical, p.hops, p.waits) for p in network.patterns] == [
        (True, (600,), (21600, None)),
        (False, (1200,), (21600, None)),
    ]


@pytest.mark.parametrize("window", ["23:00-03:00", "23-27", "01:00-02:00"])
def test_a_window_sees_runs_of_the_days_around_it(tmp_path, window):
    runs = ["A 25:30, B 25:40", "C 01:30, D 01:40", "E 12:00, F 12:10"]
    assert list(waits(tmp_path, runs, window=window)) == ["AB", "CD"]


@pytest.mark.parametrize(("hour", "hours"), [(2, "00:00-24:00"), (26, "24:00-48:00")])
def test_the_default_window_widens_for_a_night_service(tmp_path, hour, hours):
    only = "service_id,date,exception_type\ndaily,20240106,1"
    runs = {"night": [f"A {hour}:00, B {hour}:10"]}
    network, _ = load_feed(tmp_path, runs, calendar=None, calendar_dates=only)
    assert network.settings.typical == f"2024-01-06 {hours}"
    assert network.patterns[0].typical


def test_the_default_day_is_a_usual_busy_weekday(tmp_path):
    files = tables({"red": every(10, "A 8:00, B 8:10", 3)})
    files["trips"] = "route_id,service_id,trip_id\nred,thin,red1\nred,term,red2\nred,fair,red3"
    files["calendar"] = f"""{CALENDAR}
        thin,1,1,1,1,1,1,1,20240101,20240331
        term,1,1,1,1,1,1,1,20240201,20240331
        fair,1,1,1,1,1,1,1,20240201,20240206"""
    assert load_feed(tmp_path, **files)[0].settings.typical.startswith("2024-02-07")
    assert load_feed(tmp_path, None, {"date": "2024-01-06"}, **files)[0].settings.typical == (
        "2024-01-06 07:00-19:00"
    )


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"date": "2025-03-01"}, "no service on 2025-03-01.* from 2024-01-01 to 2024-12-31"),
        ({"date": "01/02/2024"}, "--date is '01/02/2024'"),
        ({"window": "morning"}, "--window is 'morning'"),
        ({"window": "08:00-08:00"}, "--window is"),
        ({"window": "00:00-25:00"}, "at most 24 hours"),
        ({"window": "10:00-11:00"}, "no trip to board on 2024-01-02 10:00-11:00"),
    ],
)
def test_a_bad_day_or_window(tmp_path, options, message):
    with pytest.raises(InputError, match=message):
        waits(tmp_path, ["A 8:00, B 8:10"], **options)
