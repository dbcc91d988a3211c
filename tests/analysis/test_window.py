from datetime import datetime
from functools import cache, partial
from random import Random

import numpy as np
import pytest
from msgspec.structs import replace

import planner
from planner.analysis.job import matrix_job
from planner.search.windows import suits_profile, suits_rounds
from tests.analysis.loops import each_minute, open_places
from tests.search.test_gait import marked_case
from tests.support.networks import ruled_case, timetable_case, with_seats
from tests.support.networks_property import SCALE
from tests.support.sketch import DATE, change, fare, line, sketch, trip

ORDERS = "time", "time", "transfers", "balanced", "price", "transfers,price"
AT_EIGHT = {"depart": f"{DATE} 08:00"}


def seated(rng, **kind):
    case = ruled_case(rng, timetable=True, **kind)
    return replace(case, network=with_seats(rng, case.network))


def marked(rng, **kind):
    """With a wheelchair, or at another pace."""
    case = marked_case(rng, timetable_case, True, **kind)
    return case if case.options.keys() & {"depart", "arrive"} else marked(rng, **kind)


MAKERS = timetable_case, partial(ruled_case, timetable=True), seated, marked


@pytest.mark.parametrize("mixed", [False, True], ids=["timed", "mixed"])
@pytest.mark.parametrize("make", MAKERS)
def test_a_window_equals_a_route_for_each_minute(make, mixed):
    reused = varied = 0
    for seed in range(12 * SCALE):
        rng = Random(seed)
        case = make(rng, tariff=True, limits=seed % 2, mixed=mixed)
        if seed % 3 == 0:
            case = case.given(max_transfers=rng.randrange(3))
        net, places, order = planner.Planner(case.network), open_places(case), rng.choice(ORDERS)
        origins, window = [case.origin, rng.choice(places)], rng.choice((1, 4, 10, 20))
        ranks = [100 * (rank + 0.5) / window for rank in range(window)]
        found = net.matrix(
            origins, places, order, window=window, percentiles=ranks, threads=1, **case.options
        )
        times = np.nan_to_num(np.stack([*found.percentiles.values()], axis=-1), nan=np.inf)
        for i, j in np.ndindex(times.shape[:2]):
            expected = each_minute(net, origins[i], places[j], window, order, **case.options)
            assert times[i, j].tolist() == expected, (seed, origins[i], places[j])
        job = matrix_job(net.router, [], [], order, None, None, case.options)
        reused += suits_profile(job.task, job.criteria)
        varied += (times[..., 0] != times[..., -1]).any()
    assert 3 * SCALE <= reused < 12 * SCALE and varied >= 5 * SCALE


@pytest.mark.parametrize("make", MAKERS)
def test_with_no_fares_a_matrix_by_rounds_holds_the_costs_of_the_routes(make):
    by_rounds = changes = 0
    for seed in range(16 * SCALE):
        rng = Random(seed)
        case = make(rng, tariff=True, limits=seed % 2, mixed=seed % 4 > 1)
        options = {k: v for k, v in case.options.items() if k not in ("max_price", "currency")}
        options |= {"max_transfers": rng.randrange(3)} if seed % 3 == 0 else {}
        net, places = planner.Planner(replace(case.network, fares=())), open_places(case)
        order, places = rng.choice(ORDERS), places + rng.choices(places, k=12)
        found = net.matrix(places, places, order, threads=1, **options)
        cells = np.stack([found.transfers, found.seconds, found.price], axis=-1)
        route = cache(partial(net.route, order=order, **options))
        for i, j in np.ndindex(cells.shape[:2]):
            best = [(x.transfers, x.seconds, x.price) for x in route(places[i], places[j])]
            expected = np.array(best[0] if best else [None] * 3, float)
            assert np.array_equal(cells[i, j], expected, True), (seed, places[i], places[j])
        job = matrix_job(net.router, [], [], order, None, None, options)
        if suits_rounds(job.task, job.criteria):
            by_rounds, changes = by_rounds + 1, changes + (found.transfers > 0).any()
    assert by_rounds >= 6 * SCALE and changes >= 3 * SCALE


def times(net, origin, destination, window, percentiles, order="time", **options):
    found = planner.Planner(net).matrix(
        origin, destination, order, window=window, percentiles=percentiles, **AT_EIGHT | options
    )
    return [
        None if np.isnan(each[0, 0]) else each[0, 0] / 60 for each in found.percentiles.values()
    ]


def test_the_rank_is_the_nearest_and_no_route_ranks_last():
    net = sketch(trip("T", "A 8:06 B 8:16"))
    # From 8:00 to 8:06 it takes 16 to 10 minutes. At 8:07, 8:08 and 8:09 the bus has gone.
    assert times(net, "A", "B", 10, [0, 10, 11, 70, 70.1, 100]) == [10, 10, 11, 16, None, None]
    assert times(net, "A", "B", 10, None) == [14]


def test_a_limit_on_time_counts_from_each_minute():
    net = sketch(trip("T", "A 8:06 B 8:16"), fare("flat", 1))
    for options in {}, {"max_price": 1}:
        assert times(net, "A", "B", 5, [20, 40, 60], max_time=13, **options) == [12, 13, None]


def test_a_seated_rider_cannot_wait_for_a_later_vehicle():
    """The first bus goes on to C and ends there. Only the second one of line M goes on to D."""
    net = sketch(
        trip("L", "A 8:00 B 8:10", block="1"),
        trip("M", "B 8:10 C 8:20", block="1"),
        trip("M", "B 8:30 C 8:40", block="2"),
        trip("N", "C 8:40 D 8:50", block="2"),
    )
    assert times(net, "A", "D", 1, 50) == [50]
    assert times(net, "A", "D", 1, 50, max_transfers=0) == [None]


def test_a_rule_for_one_line_holds():
    parts = trip("L", "A 8:00 B 8:10"), trip("M", "B 8:15 C 8:20"), trip("N", "B 8:15 C 8:30")
    assert times(sketch(*parts), "A", "C", 1, 50) == [20]
    assert times(sketch(*parts, change("B B", None, to_line="M")), "A", "C", 1, 50) == [30]


def test_more_rides_than_the_first_layers_hold():
    hops = [line(f"L{n}", f"S{n} 1 S{n + 1}", wait=0) for n in range(20)]
    net = sketch(*hops, trip("T", "X 8:00 Y 8:10"), change=0)
    assert times(net, "S0", "S20", 2, 50, "transfers") == [20]
    assert times(net, "S0", "S20", 2, 50, max_transfers=19) == [20]
    assert times(net, "S0", "S20", 2, 50, max_transfers=18) == [None]


def test_the_long_form_has_a_column_for_each_percentile():
    net = planner.Planner(sketch(trip("T", "A 8:06 B 8:16")))
    frame = net.matrix("A", "B", window=10, percentiles=[50, 99.5], **AT_EIGHT).to_pandas()
    assert frame.to_csv(index=False, lineterminator="\n") == (
        "from,to,transfers,seconds,price,seconds_p50,seconds_p99.5\nA,B,0,960,,840,\n"
    )


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"window": 5, "depart": None}, "needs a time"),
        ({"window": 0}, "from 1 to 1440"),
        ({"window": 2.5}, "whole number"),
        ({"percentiles": [50]}, "needs a window"),
        ({"percentiles": [101], "window": 5}, "from 0 to 100"),
        ({"percentiles": [], "window": 5}, "from 0 to 100"),
        ({"percentiles": "50", "window": 5}, "must be a number"),
    ],
)
def test_bad_windows(keywords, message):
    with pytest.raises(planner.InputError, match=message) as caught:
        planner.Planner(sketch(trip("T", "A 8:06 B 8:16"))).matrix(**AT_EIGHT | keywords)
    assert caught.value.parameter == next(iter(keywords))


def test_a_real_feed(shared, file_db):
    planner.load(shared / "data/gtfs/cairns.zip", db=file_db)
    with planner.connect(file_db) as net:
        origins = [stop.id for stop in net.network.stops[::140]]
        moments = [datetime(2014, 5, 27, 17, minute) for minute in range(20)]
        each = np.sort([net.matrix(origins, depart=when).seconds for when in moments], axis=0)
        found = net.matrix(origins, depart=moments[0], window=20, percentiles=[25, 50, 90])
    np.testing.assert_array_equal([*found.percentiles.values()], each[[4, 9, 17]])
