"""The benchmarks run, and notice a wrong answer. Nothing here asserts a speed."""

import re
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack
from datetime import UTC, datetime

import pytest
from msgspec.structs import replace

import planner
from benchmarks import (
    commands,
    live,
    live_check,
    models,
    pairs,
    region_load,
    region_route,
    route,
    sense,
)
from benchmarks.bench import ROOT, Bench
from benchmarks.city import City
from benchmarks.measure import BenchmarkError, Sample
from benchmarks.peers import SplitGraph
from benchmarks.timetable_referee import Question
from planner.api import Planner
from planner.loaders import read
from planner.loaders.options import LoadOptions
from planner.model.journey import Leg
from tests.support.feeds import load_feed


def test_the_command_prints_its_tables_and_leaves_the_users_database_alone(
    shared, tmp_path, monkeypatch
):
    monkeypatch.setenv("PLANNER_DB", str(tmp_path / "mine.db"))
    options = "--queries 3 --origins 2 --runs 1 --scale 1 --stores file"
    parts = "route pairs models load process scale"
    plot = tmp_path / "models.png"
    command = [sys.executable, "-m", "benchmarks", *f"{parts} {options}".split(), "--plot", plot]
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stderr
    for row in (
        "networkx, bidirectional",
        "route by price, whole network",
        "matrix by time, bus",
        "they find nothing",
        "Vilnius",
        "`planner route`, file",
        "file: load, peak memory",
    ):
        assert re.search(rf"^\| {row} .*\d", done.stdout, re.MULTILINE), row
    assert list(tmp_path.iterdir()) == [plot]


@pytest.fixture(scope="module")
def bench(shared, tmp_path_factory):
    with ExitStack() as stack:
        yield Bench(tmp_path_factory.mktemp("bench"), stack, queries=3, origins=2)


def test_a_region_is_loaded_beside_pynigiri(bench, capsys, monkeypatch):
    pytest.importorskip("pynigiri")
    monkeypatch.setattr(bench, "runs", 1)
    region_load.run(bench, side=1)
    assert len(re.findall(r"ours to it( +\| [\d.]+×){3}", capsys.readouterr().out)) == 2


def test_a_region_is_asked_beside_pynigiri(bench, capsys):
    pytest.importorskip("pynigiri")
    region_route.run(bench, side=1)
    out = capsys.readouterr().out
    for row in "`planner route --depart`", "`--avoid` stop", "earliest arrival":
        assert re.search(rf"^\| {row} .*\d×", out, re.MULTILINE), row


def test_live_data_gives_pynigiris_arrivals_and_ignoring_it_is_noticed(bench, monkeypatch):
    pytest.importorskip("pynigiri")
    monkeypatch.setattr(bench, "queries", 40)
    live_check.run(bench, ("caltrain", "bart"))
    monkeypatch.setattr(Planner, "update", lambda *_: None)
    with pytest.raises(BenchmarkError, match="against"):
        live_check.run(bench, ("caltrain",))


def test_live_data_is_timed_on_a_region_and_under_load(bench, capsys, monkeypatch):
    monkeypatch.setattr(bench, "runs", 1)
    live.run(bench, side=1, updates=100, seconds=3)
    out = capsys.readouterr().out
    for row in "100 ", "earliest arrival", r"[1-3] +\| \d.*\| 0 ":
        assert re.search(rf"^\| {row}", out, re.MULTILINE), row


@pytest.mark.parametrize("part", [route.beside_scipy, pairs.run])
def test_a_second_more_on_each_hop_of_the_peers_graph_is_noticed(bench, monkeypatch, part):
    build = SplitGraph.__init__

    def slower(self, network, stops):
        patterns = [replace(p, hops=tuple(hop + 1 for hop in p.hops)) for p in network.patterns]
        build(self, replace(network, patterns=patterns), stops)

    monkeypatch.setattr(SplitGraph, "__init__", slower)
    with pytest.raises(BenchmarkError, match=r"From S\d+ to S\d+, .*SciPy finds"):
        part(bench)


@pytest.mark.neo4j
def test_the_cypher_templates_agree_with_the_planner(bench, neo4j_db, capsys):
    from benchmarks import templates

    planner.load(bench.data("beijing-2007"), db=neo4j_db)
    bench.neo4j, bench.holds["neo4j"] = neo4j_db, bench.data("beijing-2007")
    templates.run(bench)
    assert "| Cypher templates on Neo4j |" in capsys.readouterr().out


def test_a_peak_is_the_commands_own_and_a_failure_is_no_figure(bench):
    ballast = b"x" * 150_000_000
    small = commands.usage(bench, [sys.executable, "-c", "pass"])
    large = commands.usage(bench, [sys.executable, "-c", "b'x' * 150_000_000"])
    assert small.memory < len(ballast) < large.memory
    with pytest.raises(BenchmarkError, match="status 3"):
        commands.usage(bench, [sys.executable, "-c", "raise SystemExit(3)"])


def test_losses_count_only_the_pairs_with_a_route():
    samples = {
        models.POINTS: Sample(answers=[(600,), (600,), (600,), None]),
        models.PAPER: Sample(answers=[(600,), (900,), None, None]),
    }
    best, lost = models.minutes_lost(samples)
    assert (best.tolist(), lost.tolist()) == ([10, 10, 10], [0, 5, float("inf")])


def test_the_generated_city_has_beijings_proportions(bench, tmp_path):
    def shape(network):
        calls = Counter(stop for pattern in network.patterns for stop in pattern.stops)
        changes = sum(n * (n - 1) for n in calls.values())
        return [len(calls), len(network.lines), calls.total(), changes]

    City(4, bench.seed).write(tmp_path)
    city = read([tmp_path], LoadOptions(), pytest.fail)
    assert shape(city) == pytest.approx([4 * n for n in shape(bench.beijing.network)], rel=0.2)


def test_the_measures_of_sense_notice_a_silly_journey(tmp_path):
    # Both lines call at B. A step to C, 400 m from it, catches the same bus.
    network, _ = load_feed(
        tmp_path,
        {"red": ["A 08:00, B 08:10"], "blue": ["B 08:20, C 08:21, D 08:40"]},
        options={"walk_radius": 420},
        stops="stop_id,stop_name,stop_lat,stop_lon\n"
        "A,A,50,10\nB,B,50.1,10\nC,C,50.1036,10\nD,D,50.2,10\nE,E,50.095,10",
    )
    net, when = Planner(network), datetime(2024, 5, 1, 8, tzinfo=UTC)
    (best,) = net.route("A", "D", depart=when)
    silly = replace(best, legs=[*best.legs, Leg("walk", "B", "C", 361)])
    asked = Question("A", "D", when)
    assert [sense.walks_for_nothing(net, asked, j) for j in (best, silly)] == [False, True]
    later = [replace(best, seconds=best.seconds + more) for more in (3600, 3601)]
    assert [sense.is_late(journey, [best]) for journey in later] == [False, True]
    assert {q[:2] for q in sense.near_pairs(net, [asked] * 9, 1)} == {("B", "C"), ("C", "B")}
    assert [sense.loses_to_walking(net, Question("B", to, when)) for to in "CE"] == [False, True]
