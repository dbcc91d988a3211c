from datetime import datetime
from math import inf
from random import Random

import pandas as pd
import pytest

import planner
from tests.analysis.cases import KINDS, TUESDAY, is_timed
from tests.analysis.loops import best, each_minute, nearest_rank, open_places
from tests.support.networks_property import SCALE
from tests.support.sketch import fare, line, sketch


def in_reach(net, origin, destination, window=None, percentile=50, **options):
    if window is None:
        return best(net, origin, destination, **options)[0] < inf
    return nearest_rank(each_minute(net, origin, destination, window, **options), percentile) < inf


@pytest.mark.parametrize("kind", KINDS)
def test_access_sums_what_routes_reach(kind):
    by_price = 0
    for seed in range(15 * SCALE):
        rng = Random(seed)
        case = KINDS[kind](rng, limits=seed % 3 == 0)
        net, places = planner.Planner(case.network), open_places(case)
        # Each sum tells which places are in it.
        jobs = {"place": places, "jobs": [2**at for at in range(len(places))]}
        loose = case.options | {"max_time": rng.choice((90, 200) if is_timed(case) else (15, 40))}
        if is_timed(case) and seed % 2:
            loose |= {"window": rng.choice((3, 8)), "percentile": rng.choice((10, 50, 100))}
        origins, answers = [case.origin, *rng.sample(places, 2)], []
        priced = loose | {"max_price": rng.choice((0.5, 1, 1.5, 2, 3))}
        for options in [loose, priced][: 1 + bool(case.network.currencies)]:
            found = net.access(origins, jobs, "jobs", threads=2, **options).table["jobs"].tolist()
            assert found == [
                sum(2**at for at, b in enumerate(places) if in_reach(net, a, b, **options))
                for a in origins
            ], seed
            answers.append(found)
        by_price += answers[0] != answers[-1]
    assert by_price >= 4 * SCALE


def test_the_grid_of_porto_alegre(porto_alegre, grid, grid_file):
    net, origins, cells = porto_alegre, grid[200::500], grid[::20]
    asked, totals = {"depart": datetime.fromisoformat(f"{TUESDAY} 08:00-03:00"), "max_time": 50}, []
    for more in {}, {"max_price": 5}, {"window": 3, "percentile": 100}:
        found = net.access(origins, cells, ["population", "schools"], **asked | more).to_pandas()
        assert list(found["from"]) == list(origins.id)
        for origin, row in zip(origins.point, found.itertuples(), strict=True):
            near = cells[[in_reach(net, origin, each, **asked | more) for each in cells.point]]
            assert (row.population, row.schools) == (near.population.sum(), near.schools.sum())
        totals.append(found.population.sum())
    assert 0 < totals[1] < totals[0] > totals[2]
    whole = net.access(origins, grid_file, "jobs", **asked)
    near = net.matrix(origins, list(grid.point), **asked).seconds <= 3000
    assert whole.table["jobs"].tolist() == (near @ grid.jobs.fillna(0)).tolist()


@pytest.fixture
def net():
    """The express costs more."""
    lines = line("Slow", "A 20 B 20 C"), line("Fast", "A 5 C")
    return planner.Planner(sketch(*lines, fare("bus", 1, "Slow"), fare("express", 4, "Fast")))


JOBS = {"stop_id": ["A", "B", "C"], "jobs": [1, 10, 100], "hectares": [0.1, 0.2, 0.4]}


@pytest.mark.parametrize(
    ("limits", "jobs"),
    [
        ({"max_time": 20}, 111),
        ({"max_time": 19}, 101),
        ({"max_price": 0.99}, 1),
        ({"max_price": 1}, 111),
        ({"max_price": 3.99, "max_time": 39}, 11),
        ({"max_price": 3.99, "max_time": 40}, 111),
    ],
)
def test_one_journey_must_fit_both_limits(net, limits, jobs):
    assert net.access("A", JOBS, "jobs", **limits).rows() == [{"from": "A", "jobs": jobs}]


def test_it_drops_into_pandas(net):
    found = net.access(None, pd.DataFrame(JOBS), ["jobs", "hectares"], max_time=20)
    expected = {"from": ["A", "B", "C"], "jobs": [111, 110, 100], "hectares": [0.7, 0.6, 0.4]}
    pd.testing.assert_frame_equal(found.to_pandas(), pd.DataFrame(expected))
    pd.testing.assert_frame_equal(pd.DataFrame(found.columns()), pd.DataFrame(expected))
    assert net.access(max_time=20).table["places"].tolist() == [3, 2, 1]


@pytest.mark.parametrize(
    ("keywords", "message"),
    [
        ({"max_time": None}, "needs a limit"),
        ({"count": "work"}, "has no column 'work'. It has stop_id, jobs, hectares"),
        ({"count": "from"}, "called from already"),
        ({"percentile": 50}, "needs a window"),
        ({"origins": ["Nowhere"]}, "Nowhere"),
    ],
)
def test_bad_arguments(net, keywords, message):
    with pytest.raises(planner.InputError, match=message) as caught:
        net.access(**{"destinations": JOBS, "max_time": 5} | keywords)
    assert caught.value.parameter == next(iter(keywords))
