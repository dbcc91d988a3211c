"""The commands on line lists, as a user types them."""

import json
import re
from pathlib import Path

import pytest

import planner

SAMPLE = Path(__file__).parents[2] / "data"
PAIR = ("route", "Harbour", "University")


def totals(text):
    return [line.removeprefix("  Total: ") for line in text.splitlines() if "Total: " in line]


def test_load_beijing_and_find_the_cheapest_journey(cli, db, shared, monkeypatch):
    monkeypatch.setenv("PLANNER_DB", db)
    status, out, err = cli("load", shared / "data/beijing-2007")
    assert status == 0
    assert out.startswith("Loaded 3,996 stops and 522 lines, with 5 warnings.")
    assert "L290" in err
    assert "L290" not in out

    status, out, err = cli("route", "S0087", "S3676", "--order", "price")
    assert (status, err) == (0, "")
    assert totals(out) == ["0 transfers, 49 min, ¥1"]
    assert "8 min  Walk from S0087 to S0088 via D27" in out
    assert "30 min  Take bus L231" in out

    out = cli("route", "s3359", "s1828", "--modes", "bus", "--no-walk", "--all").out
    assert "2 journeys tie for best." in out
    assert "L167 or L217" in out or "L217 or L167" in out


def test_no_order_shows_the_best_of_each(cli, sample):
    out = cli(*PAIR).out
    titles = [line for line in out.splitlines()[1:] if line[:1].isalpha()]
    assert titles == ["Fewest transfers", "Fastest", "Cheapest"]
    assert totals(out) == [
        "0 transfers, 25 min, ¥3",
        "1 transfer, 18 min, ¥4",
        "0 transfers, 42 min, ¥1",
    ]
    assert "\x1b" not in out


@pytest.mark.parametrize(
    ("flags", "keywords"),
    [
        ("--order time,price", {"order": "time,price"}),
        ("--pareto", {"pareto": True}),
        ("--all --limit 1", {"all": True, "limit": 1}),
        ("--modes bus", {"modes": ["bus"]}),
        ("--no-walk", {"walk": False}),
        ("--max-walk 3.5", {"max_walk": 3.5}),
        ("--first-wait", {"first_wait": True}),
        ("--max-transfers 0 --search lines", {"max_transfers": 0, "search": "lines"}),
        ("--max-time 24", {"max_time": 24}),
        ("--max-price 2.50 --currency cny", {"max_price": 2.5}),
        ("--avoid Circle,Cross", {"avoid": ["Circle", "Cross"]}),
        ("--avoid Circle --avoid Market", {"avoid": ["Circle", "Market"]}),
        ("--via Castle", {"via": "Castle"}),
    ],
)
def test_each_flag_is_its_python_keyword(cli, sample, flags, keywords):
    with planner.connect() as net:
        expected = net.route(*PAIR[1:], **keywords).to_dict()
        assert expected != net.route(*PAIR[1:]).to_dict()
    assert json.loads(cli(*PAIR, *flags.split(), "--json").out) == expected


def test_pareto_is_a_table_and_then_directions(cli, sample):
    out = cli(*PAIR, "--pareto").out
    assert "2          0    42 min     ¥1  vs 1: ¥2 cheaper for 17 min more" in out
    assert out.index("Trade-off") < out.index("Journey 1: fewest transfers")
    assert "1 transfer, 21.5 min, ¥3" in totals(out)


def test_a_journey_to_the_same_place(cli, sample):
    assert "You are already there." in cli("route", "Zoo", "zoo").out


def test_info(cli, sample):
    facts = json.loads(cli("info", "--json").out)
    lines = cli("info").out.splitlines()
    assert "Network    Saltwick (sample)" in lines
    assert "Lines      6 (4 bus, 2 metro)" in lines
    assert any(line.startswith(f"Kernel     {facts['kernel']}") for line in lines)


def test_stops(cli, sample):
    assert cli("stops", "harb").out.splitlines() == [
        "Id               Lines",
        "Harbour          1, 2",
        "Harbour Station  Circle",
    ]
    assert "--limit lists more" in cli("stops", "harb", "--limit", 1).out
    assert (
        json.loads(cli("stops", "harbour", "station", "--json").out)[0]["id"] == "Harbour Station"
    )
    assert cli("stops", "qqqq", "--json") == (1, "[]\n", 'No stop is like "qqqq".\n')


def test_line(cli, sample):
    out = cli("line", "1").out
    assert "Fare: ¥1 up to 20 hops, ¥2 up to 40 hops, ¥3 beyond" in out
    assert "Towards Airport" in out
    assert "a loop, 12 stops, 30 min" in cli("line", "circle").out
    assert json.loads(cli("line", "circle", "--json").out)["mode"] == "metro"


def test_load_options_reach_the_loader(cli, file_db):
    def patterns(*flags):
        return json.loads(cli("load", SAMPLE, "--db", file_db, "--json", *flags).out)["patterns"]

    assert (patterns(), patterns("--one-way-loops")) == (12, 10)


def test_version_and_help(cli):
    assert cli("--version") == (0, f"planner {planner.__version__}\n", "")
    status, out, _ = cli("--help")
    assert status == 0
    assert all(f"\n  {name} " in out for name in ("load", "route", "stops", "line", "info"))
    assert "--max-transfers N" in cli("route", "-h").out


@pytest.mark.parametrize("command", ["route", "matrix"])
def test_the_help_of_a_query_is_short_and_names_every_option(cli, command):
    short, (status, full, _) = cli(command, "--help").out, cli(command, "--help-all")
    assert status == 0
    assert len(short.splitlines()) <= 36
    assert {*re.findall("--[a-z-]+", full)} <= {*re.findall("--[a-z-]+", short)}
    assert "Change at most this often" in full
    assert "Change at most this often" not in short


@pytest.mark.parametrize("address", ["bolt://neo4j:s3cret@db", "https://example.org/rt?key=s3cret"])
def test_a_usage_error_quotes_no_secret(cli, address):
    for args in (["info", address], [address]):
        status, _, err = cli(*args)
        assert (status, "s3cret" in err, "..." in err) == (2, False, True)
    # Only some releases of Typer quote a value of the wrong type.
    status, _, err = cli("route", "A", "B", "--limit", address)
    assert (status, "s3cret" in err, "Invalid value for '--limit'" in err) == (2, False, True)


@pytest.mark.parametrize(
    ("words", "hint"),
    [("Old Bridge Zoo", "spaces in quotes"), ("Harbour Zoo --max-price £2", "such as 30 or 2.50")],
)
def test_the_commonest_slips_get_a_hint(cli, words, hint):
    status, _, err = cli("route", *words.split())
    assert (status, hint in err) == (2, True)


def test_route_imports_nothing_heavy(process, sample):
    process(*PAIR)
    status, _, err = process(*PAIR, "--max-time", 60, "--modes", "bus", PYTHONPROFILEIMPORTTIME="1")
    imported = {line.rpartition("|")[2].strip() for line in err.splitlines()}
    assert status == 0
    assert "numpy" in imported
    heavy = {
        "typer",
        "pydantic",
        "rich.console",
        "rapidfuzz",
        "neo4j",
        "fastapi",
        "planner.loaders",
    }
    assert not heavy & imported
