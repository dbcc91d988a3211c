import os
import subprocess
import sys
from datetime import datetime, timedelta
from pathlib import Path

import pytest

import planner
from planner.cypher.dialect import for_file, parameters
from planner.cypher.templates import templates
from tests.store.networks import COMPLETE, DETAILED
from tests.support.sketch import DATE, line, runs_on, sketch, trip

ROOT = Path(__file__).parents[2]
GALLERY = templates()


@pytest.mark.parametrize("name", GALLERY)
def test_the_opening_comment_is_complete(name):
    template = GALLERY[name]
    assert set(template.example) == set(parameters(template.text))
    assert all(f"\n//   {parameter} " in template.text for parameter in template.example)
    assert "\n// Scope: " in template.text
    assert template.portable or template.stores.startswith("Neo4j only, since")
    assert f"| `{name}` |" in (ROOT / "docs/exploring.md").read_text(encoding="utf-8")


def test_only_code_is_respelt_or_searched_for_parameters():
    text = "MATCH (s:Stop:_Planner) // $a\nRETURN ':_Planner \\' $b', toString($c), $`d e`, $c"
    assert for_file(text) == text.replace(":Stop:_Planner", ":Stop").replace("toS", "s")
    assert parameters(text) == ["c", "d e"]


def examples(gallery):
    with gallery.opened() as ask:
        return {name: ask(name, **GALLERY[name].example) for name in gallery.names}


def column(rows, name):
    return [row[name] for row in rows]


def names(path):
    return [node["properties"]["name"] for node in path["nodes"]]


def test_each_example_works_on_the_sample(gallery):
    planner.load(ROOT / "data", db=gallery.db)
    found = examples(gallery)
    empty = [name for name, rows in found.items() if not rows]
    assert empty == ["change_rules", "departures", "fare_map"]
    assert column(found["lines_at"], "id") == ["1", "2", "3"]
    assert ", ".join(column(found["line"], "stop_name")) == (
        "Lighthouse, Beach, Pier, Harbour, Shipyard, Museum, Town Hall, Stadium, "
        "Stadium, Town Hall, Castle, Shipyard, Harbour, Pier, Beach, Lighthouse"
    )
    assert column(found["line"], "minutes_to_next") == ([3] * 7 + [None]) * 2
    assert len(found["line_map"]) == 14
    assert names(found["line_map"][0]["hop"]) == ["Lighthouse", "Beach"]
    assert [(row["ride"], row["minutes"]) for row in found["direct"]] == [("2", 9), ("1", 15)]
    assert found["interchanges"][0] == {"id": "Town Hall", "name": "Town Hall", "lines": 3}
    assert [names(row["walk"]) for row in found["station"]] == [
        ["Central Station", "Library"],
        ["Central Station", "Town Hall"],
        ["Library", "Central Station"],
        ["Town Hall", "Central Station"],
    ]
    assert [names(row["served"])[1] for row in found["split_stop"]] == list("112233")
    assert all(names(row["change"]) == ["Town Hall"] * 2 for row in found["split_stop"])
    if "reachable_map" in found:
        ends = [names(row["ride"])[-1] for row in found["reachable_map"]]
        assert ends == ["Airport", "Stadium", "Lighthouse"]


@pytest.mark.parametrize("db", [pytest.param("neo4j", marks=pytest.mark.neo4j)], indirect=True)
def test_someone_elses_copy_of_the_whole_graph_is_ignored(gallery, neo4j_server):
    planner.load(ROOT / "data", db=gallery.db)
    alone = examples(gallery)
    neo4j_server.run("MATCH (n:_Planner) REMOVE n:_Planner, n._load")
    planner.load(ROOT / "data", db=gallery.db)
    neo4j_server.run(
        "MATCH (ours:Stop&_Planner), (theirs:Stop&!_Planner {id: ours.id})"
        " CREATE (ours)-[:TRANSFER {seconds: 1}]->(theirs)-[:TRANSFER {seconds: 1}]->(ours)"
    )
    assert examples(gallery) == alone


def test_departures_past_midnight_belong_to_the_next_day(gallery):
    gallery.store.write(
        sketch(
            trip("L1", "A 8:00 B 8:10-8:12 C 8:20"),
            trip("L1", "A 23:55 B 24:05 C 24:15"),
            trip("L2", "A 9:00 B!on 9:10 C 9:20"),
            trip("L3", "A 9:00 B 9:10"),
            trip("L4", "B 7:00 C 7:10", service="other"),
            line("untimed", "B 1 C"),
            runs_on(DATE),
            runs_on("2024-05-16", service="other"),
        )
    )
    with gallery.opened() as ask:

        def board(**given):
            rows = ask("departures", stop="B", **given)
            return [(row["departure"], row["line_name"], row["headsign"]) for row in rows]

        assert board(date=DATE) == [("08:12:00", "L1", "C")]
        assert board(date="2024-05-16") == [("00:05:00", "L1", "C"), ("07:00:00", "L4", "C")]
        assert board(date="2024-05-16", after="07:00") == [("07:00:00", "L4", "C")]


def test_rules_for_changes_and_signs_along_a_trip(gallery):
    gallery.store.write(DETAILED)
    with gallery.opened() as ask:
        assert [[*row.values()] for row in ask("change_rules", stop="hub")] == [
            ["B", "B", "M1", "环", None, None, 5, False],
            ["B", "B", None, "M1", None, None, None, False],
        ]
        assert [[*row.values()] for row in ask("change_rules", stop="Depot")] == [
            ["D", "007", None, None, None, None, 0.5, False],
            ["D", "D", None, None, "t1", "t4", 0, True],
        ]
        for stop, sign in (("A", "via Bank"), ("B", "Depot")):
            assert column(ask("departures", stop=stop, date="2024-04-01"), "headsign") == [sign]


def test_fares_of_both_kinds_are_listed_and_drawn(gallery):
    gallery.store.write(COMPLETE)
    with gallery.opened() as ask:
        assert [[*row.values()] for row in ask("fares")] == [
            ["product", "month", "Monthly", None, None, 0, "EUR", 1],
            ["product", "rebate", "Rebate", None, "card", -0.5, "EUR", 1],
            ["product", "single", "Half fare", "child", "card", 1, "EUR", 2],
            ["product", "single", "Vienkartinis", "child", None, 0.9, "PLN", 1],
            ["product", "single", "Single", None, None, 2, "EUR", 2],
            ["ticket", "any", None, None, None, 0, "JPY", 0],
            ["ticket", "staged", None, None, None, 1, "CNY", 1],
            ["ticket", "zones", None, None, None, 2.5, "EUR", 2],
        ]
        rows = ask("fare_map", line="环")
        assert [(row["leg_rule"], row["id"], row["minor_units"]) for row in rows] == [
            (1, "single", 100),
            (1, "single", 200),
            (2, "month", 0),
        ]
        assert [row["lines"] and len(row["lines"]["nodes"]) for row in rows] == [None, None, 3]


def test_departures_agree_with_the_planner_on_a_real_feed(gallery, shared):
    planner.load(next((shared / "data/gtfs").glob("cairns*")), db=gallery.db)
    with planner.connect(gallery.db) as net, gallery.opened() as ask:
        day = datetime(2014, 5, 31)
        stops = column(ask("interchanges", top=3), "id")
        for stop in [*stops, *(stop.id for stop in net.network.stops[::100])]:
            expected = [
                (row["departure"][11:19], row["trip"], row["headsign"])
                for row in net.departures(stop, day, 10_000)
                if row["departure"] < (day + timedelta(days=1)).isoformat()
            ]
            rows = ask("departures", stop=stop, date=day.date().isoformat(), top=10_000)
            found = [(row["departure"], row["trip"], row["headsign"]) for row in rows]
            assert sorted(found) == sorted(expected)
            assert found or stop != stops[1]


def test_the_py2neo_example(neo4j_db):
    planner.load(ROOT / "data", db=neo4j_db)
    done = subprocess.run(
        [sys.executable, ROOT / "examples/py2neo_lines.py", "Market Station"],
        env=os.environ | {"NEO4J_URI": neo4j_db},
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.returncode, done.stdout) == (0, "Circle metro\nCross metro\n"), done.stderr
