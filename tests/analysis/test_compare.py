import json
from collections import Counter
from datetime import datetime
from itertools import product
from math import inf, nan
from random import Random
from statistics import fmean

import pandas as pd
import pytest
from msgspec.structs import replace

import planner
from planner.analysis.comparison import OUTCOMES
from tests.analysis.cases import KINDS, TUESDAY, is_timed
from tests.analysis.loops import best, each_minute, nearest_rank, open_places
from tests.support.networks_property import SCALE
from tests.support.sketch import fare, line, sketch


def costs(net, a, b, order, window=None, percentile=50, **options):
    seconds, price = best(net, a, b, order, **options)
    if window:
        seconds = nearest_rank(each_minute(net, a, b, window, order, **options), percentile)
    return seconds, price


def check(found, nets, origins, destinations, order="time", **options):
    """Hold the summary and each origin's row against routes. Return the counts."""
    changes, rows = {outcome: [] for outcome in OUTCOMES}, []
    for a in origins:
        row, times, prices = dict.fromkeys(["pairs", *OUTCOMES], 0), [], []
        for b in (b for b in destinations if b != a):
            (old, paid), (new, pays) = (costs(net, a, b, order, **options) for net in nets)
            by = {"lost": old < new == inf, "gained": new < old == inf}
            if max(old, new) < inf:
                times.append(new - old)
                by |= {"faster": old - new, "slower": new - old}
                if None not in (paid, pays):
                    prices.append(pays - paid)
                    by |= {"cheaper": paid - pays, "dearer": pays - paid}
            row["pairs"] += 1
            for outcome in (each for each in by if by[each] > 0):
                row[outcome] += 1
                changes[outcome].append(by[outcome])
        rows.append(row | {"seconds": fmean(times or [nan]), "price": fmean(prices or [nan])})
    table = found.to_pandas()[list(rows[0])]
    pd.testing.assert_frame_equal(table, pd.DataFrame(rows), atol=1e-5)
    counts = {outcome: len(each) for outcome, each in changes.items()}
    assert {name: getattr(found, name) for name in OUTCOMES} == counts
    assert found.pairs == sum(row["pairs"] for row in rows)
    assert found.amounts.keys() == {outcome for outcome in OUTCOMES[:4] if counts[outcome]}
    for outcome, amount in found.amounts.items():
        expected = fmean(changes[outcome]), max(changes[outcome])
        assert (amount["mean"], amount["most"]) == pytest.approx(expected, abs=1e-5)
    return Counter(counts)


def without(network, gone):
    """Less the patterns that a test picks, whose trips nothing else may name."""
    patterns = tuple(p for p in network.patterns if not gone(p))
    return replace(network, patterns=patterns, seat_rules=(), change_rules=())


def doubled(goods):
    return tuple(
        each if getattr(each, "stages", ()) else replace(each, price=2 * each.price)
        for each in goods
    )


@pytest.mark.parametrize("kind", KINDS)
def test_a_comparison_equals_routes_on_both_networks(kind):
    seen = Counter()
    for seed in range(9 * SCALE):
        rng = Random(seed)
        case = KINDS[kind](rng, limits=seed % 3 == 0)
        nets = [
            planner.Planner(without(case.network, lambda p, one=one: p is one))
            for one in rng.sample(case.network.patterns, 2)
        ]
        if seed % 2:  # a change of prices too
            network = nets[0].network
            schemes = (replace(s, products=doubled(s.products)) for s in network.schemes)
            dearer = replace(network, fares=doubled(network.fares), schemes=tuple(schemes))
            nets = [planner.Planner(dearer), nets[1]]
        places, order = open_places(case)[:-1], rng.choice(("time", "time", "price", "balanced"))
        origins, options = places, dict(case.options)
        if is_timed(case) and seed % 4 == 1:
            origins, options = places[:2], options | {"window": 4, "percentile": 75}
        if case.network.currencies and seed % 5 == 2:
            options["max_price"] = 3
        for both in nets, nets[::-1]:
            found = planner.compare(*both, origins, places, order, threads=2, **options)
            seen += check(found, both, origins, places, order, **options)
    assert seen.keys() == set(OUTCOMES)


def test_the_grid_of_porto_alegre(porto_alegre, grid):
    network = porto_alegre.network
    gone = {line.id for line in network.lines[::2]}
    nets = porto_alegre, planner.Planner(without(network, lambda p: p.line in gone))
    origins, cells = grid[150::400], grid[150::50]
    options = {"depart": datetime.fromisoformat(f"{TUESDAY} 08:00"), "max_time": 70}
    found = planner.compare(*nets, origins, cells, **options)
    counts = check(found, nets, origins.point, cells.point, **options)
    assert counts["slower"] and counts["lost"] and not counts["faster"]
    mean = (found.table["seconds"] * origins.population).sum() / origins.population.sum()
    assert found.people["seconds"] == pytest.approx(mean)


@pytest.fixture
def nets():
    """An express comes, the line to D goes, and a line to a new stop opens."""
    kept = line("L", "A 10 B 10 C"), fare("bus", 1)
    before = sketch(*kept, line("M", "C 5 D"))
    after = sketch(*kept, line("X", "A 5 C"), line("N", "D 5 E"))
    return planner.Planner(before), planner.Planner(after)


def test_only_the_places_of_both_networks_count(nets):
    summary = json.loads(json.dumps(planner.compare(*nets).to_dict()))
    assert [summary[name] for name in ("pairs", *OUTCOMES)] == [12, 1, 0, 0, 0, 3, 0]
    assert summary["amounts"] == {"faster": {"mean": 900, "most": 900, "from": "A", "to": "C"}}
    assert (summary["only_before"], summary["only_after"]) == ([], ["E"])
    assert summary["notes"] == [
        "Only the network after has E, so journeys to and from there are left out."
    ]


def test_people_weigh_the_places():
    before, after = (
        planner.Planner(sketch(line("L", f"A {a} Z"), line("M", f"B {b} Z")))
        for a, b in ((20, 20), (10, 18))
    )
    for people, first in ([1, 4], "A"), ([1, 6], "B"):
        homes = pd.DataFrame({"stop_id": ["A", "B"], "riders": people})
        found = planner.compare(before, after, homes, "Z", weight="riders")
        assert found.to_dict()["places"]["faster"][0]["from"] == first
    assert found.people == pytest.approx(
        {"total": 7, "faster": 7, "slower": 0, "seconds": -(600 + 6 * 120) / 7, "price": None}
    )
    with pytest.raises(planner.InputError, match=r"column 'souls'\. There are stop_id, riders"):
        planner.compare(before, after, homes, weight="souls")


def test_from_one_origin_the_rows_are_of_the_destinations(nets):
    frame = planner.compare(*nets, "A").to_pandas().set_index("to")
    assert frame.seconds.dropna().to_dict() == {"B": 0, "C": -900}
    assert frame.lost.to_dict() == {"A": 0, "B": 0, "C": 0, "D": 1}


def test_a_line_that_only_one_network_has_can_be_avoided(nets):
    assert planner.compare(*nets, avoid="X").faster == 0


def test_prices_in_two_currencies_are_not_compared():
    nets = [
        planner.Planner(sketch(line("L", "A 5 B"), fare("bus", price, currency=currency)))
        for price, currency in product((1, 2), ("USD", "EUR"))
    ]
    assert planner.compare(nets[0], nets[2]).dearer == 1
    found = planner.compare(nets[0], nets[3])
    assert (found.dearer, found.price) == (0, None) and "not compared" in found.notes[-1]
