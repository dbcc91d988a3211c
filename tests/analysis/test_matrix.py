"""`net.matrix`. That each cell holds its route's costs is in tests/search/test_random.py."""

import threading
from concurrent.futures import ThreadPoolExecutor
from itertools import product

import numpy as np
import pandas as pd
import pytest

import planner
from planner.analysis import MatrixJob, blocks, find_places
from planner.model.fares import Rider
from planner.model.network import Stop
from planner.query.options import make_query
from tests.support.sketch import DATE, fare, line, sketch, trip
from tests.support.sketch_products import hours, leg, products

NAN = np.nan
# A -L1- B -L2- C, one way. No fare covers L2.
PARTS = line("L1", "A 10 B"), line("L2", "B 5 C"), fare("flat", 1.5, "L1")


@pytest.fixture
def net():
    return planner.Planner(sketch(*PARTS))


def test_pairs_with_no_route_and_unknown_prices_are_nan(net):
    matrix = net.matrix()
    assert matrix.origins == matrix.destinations == ["A", "B", "C"]
    same = np.testing.assert_array_equal
    same(matrix.seconds, [[0, 600, 1200], [NAN, 0, 300], [NAN, NAN, 0]])
    same(matrix.transfers, [[0, 0, 1], [NAN, 0, 0], [NAN, NAN, 0]])
    same(matrix.price, [[0, 1.5, NAN], [NAN, 0, NAN], [NAN, NAN, 0]])
    assert matrix.currency == "USD"


def test_the_arrays_drop_into_pandas(net):
    matrix = net.matrix(pd.Series(["B", "A"]), np.array(["C", "A"]))
    frame = pd.DataFrame(matrix.seconds, matrix.origins, matrix.destinations)
    assert frame.loc["A", "C"] == 1200
    assert frame.mean(axis=1).to_dict() == {"B": 300, "A": 600}
    assert (frame <= 600).sum(axis=1).to_dict() == {"B": 1, "A": 1}


def test_the_long_form_has_a_row_for_each_pair_even_if_asked_twice(net):
    matrix = net.matrix(["B", "A", "B"], ["A", "B"])
    frame = matrix.to_pandas()
    from_b = "B,A,,,\nB,B,0,0,0.0\n"
    assert frame.to_csv(index=False, lineterminator="\n") == (
        f"from,to,transfers,seconds,price\n{from_b}A,A,0,0,0.0\nA,B,0,600,1.5\n{from_b}"
    )
    assert frame.attrs == {"currency": "USD"}
    plain = pd.DataFrame(matrix.columns())
    pd.testing.assert_frame_equal(frame.astype(plain.dtypes), plain)


def test_a_time_to_arrive_keeps_origins_as_rows():
    net = planner.Planner(sketch(trip("T", "A 8:00 B 8:10 C 8:30")))
    matrix = net.matrix(["A", "B"], ["C"], arrive=f"{DATE} 09:00")
    assert matrix.seconds.tolist() == [[3600], [3000]]
    assert matrix.notes == ("Prices are unknown: there are no fares.",)


def test_coordinates_may_be_a_walk_apart():
    stops = Stop("A", "A", 50, 10), Stop("B", "B", 50.1, 10)
    net = planner.Planner(sketch(line("L1", "A 10 B"), *stops))
    points = ["50.001,10", "50.002,10", "50.101,10"]
    expected = [[net.route(a, b, "time")[0].seconds for b in points] for a in points[:2]]
    assert net.matrix(points[:2], points).seconds.tolist() == expected
    assert expected[0][1] < 120 < expected[0][2]


@pytest.mark.parametrize(
    ("origins", "destinations", "shape"), [([], None, (0, 3)), ("A", [], (1, 0))]
)
def test_no_places_make_an_empty_matrix(net, origins, destinations, shape):
    matrix = net.matrix(origins, destinations)
    assert matrix.seconds.shape == shape
    assert len(matrix.to_pandas()) == 0


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"origins": ["Z"]}, 'no stop "Z"'),
        ({"origins": 7}, "lists of places"),
        ({"destinations": [7]}, "A place is text"),
        ({"order": "speed"}, "is no order"),
        ({"threads": 0}, "1 or more"),
        ({"threads": 1.5}, "whole number"),
        ({"threads": 2, "scheduler": "unused"}, "not both"),
    ],
)
def test_bad_arguments(net, keywords, message):
    with pytest.raises(planner.InputError, match=message) as caught:
        net.matrix(**keywords)
    assert caught.value.parameter in keywords


def test_progress_rises_to_the_number_of_origins(net):
    calls = []
    net.matrix(["A"] * 100, progress=lambda *call: calls.append(call))
    done = [call[1] for call in calls]
    assert len(done) > 1 and done == sorted(set(done))
    assert calls[-1] == ("searching", 100, 100)


def test_searches_keep_just_ahead_of_the_reader_and_stop_with_it(net):
    started = []

    class Counted(MatrixJob):
        def search(self, first, last):
            started.append(first)
            return super().search(first, last)

    query = make_query(net.network, net.places, {})
    places = find_places(net.router, query, ["A"] * 5000)
    found = blocks(Counted(net.router, query, places, places[:1], "time"), threads=2)
    assert next(found).first == 0
    found.close()
    assert len(started) <= 5
    assert not [t for t in threading.enumerate() if t.name.startswith("planner-matrix")]


def answers(net, origin, destination, order, options):
    matrix = net.matrix([origin, destination], None, order, threads=2, **options)
    journeys = net.route(origin, destination, order, **options)
    front = net.route(origin, destination, pareto=True, **options)
    cells = np.nan_to_num([matrix.transfers, matrix.seconds, matrix.price], nan=-1)
    return cells.tobytes(), journeys.to_dict(), front.to_dict()


def test_one_planner_answers_many_threads_as_it_answers_one(shared, file_db):
    planner.load(shared / "data/beijing-2007", db=file_db)
    pairs = [("S3359", "S1828"), ("S1557", "S0481"), ("S0087", "S3676")]
    kinds = [{}, {"modes": "bus", "walk": False}, {"avoid": "L436", "max_transfers": 2}]
    asks = [(*p, o, k) for k, o, p in product(kinds, ["time", "price", "transfers"], pairs)]
    with planner.connect(file_db) as alone:
        expected = [answers(alone, *ask) for ask in asks]
    # A new planner, so that the threads also race to build all that it builds on first use.
    with planner.connect(file_db) as net, ThreadPoolExecutor(8) as pool:
        assert list(pool.map(lambda ask: answers(net, *ask), asks * 2)) == expected * 2


def test_each_answer_during_refreshes_is_wholly_from_one_network(tmp_path, file_db):
    def load(stops):
        (tmp_path / "bus.txt").write_text(f"L1\nflat 1\n{'-'.join(stops)}\nEND\n")
        planner.load(tmp_path / "bus.txt", db=file_db)

    def ask():
        matrix, (journey,) = net.matrix("A", threads=2), net.route("A", "Z", "time")
        row = frozenset(zip(matrix.destinations, matrix.seconds[0] / 180, strict=True))
        return row, (journey.legs[0].stops, journey.seconds)

    def keep_asking():
        seen = set()
        while not done.is_set():
            seen.update(ask())
        return seen | set(ask())

    versions = ["AZ", "ABCDZ"]
    rows = [frozenset((stop, hops) for hops, stop in enumerate(v)) for v in versions]
    routes = [(tuple(v), 180 * (len(v) - 1)) for v in versions]
    done = threading.Event()
    load(versions[0])
    with planner.connect(file_db) as net, ThreadPoolExecutor(3) as pool:
        askers = [pool.submit(keep_asking) for _ in range(3)]
        try:
            for turn in 1, 0, 1:
                load(versions[turn])
                assert net.refresh()
                assert ask() == (rows[turn], routes[turn])
        finally:
            done.set()
        assert set().union(*(asker.result() for asker in askers)) == {*rows, *routes}


def test_the_notes_on_fares_are_those_of_a_route():
    rules = leg("peak", 3, from_timeframe="peak"), leg("plain", 2), hours("peak", "7:00", "9:00")
    scheme = products(*rules, Rider("child", "Child"), lines="L1", caveat="A column is unread.")
    parts = trip("L1", "A 8:00 B 8:10"), trip("L2", "B 8:20 C 8:30"), fare("flat", 1, "L2")
    net = planner.Planner(sketch(*parts, scheme, typical="07:00-09:00"))
    asked = [{}, {"depart": f"{DATE} 08:00"}, {"rider": "child"}]
    for options, number in zip(asked, (2, 1, 3), strict=True):
        notes = net.matrix(**options).notes
        assert list(notes) == list(net.route("A", "C", "time", **options).notes)
        assert len(notes) == number
    assert net.matrix(avoid="L1").notes == net.access(max_time=30).notes == ()
    assert net.access(max_price=3).notes == planner.compare(net, net).notes == net.matrix().notes
