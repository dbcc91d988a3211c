import csv
import io
import json
import sys

import pytest

from planner.cypher.templates import templates
from planner.store import open_store
from tests.support.sketch import line, sketch


def test_the_list_and_a_templates_text_need_no_database(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    status, out, _ = cli("cypher")
    assert status == 0
    assert all(f"\n{name} " in out for name in templates())
    assert max(map(len, out.splitlines())) <= 80
    assert cli("cypher", "one-transfer", "--show").out == templates()["one_transfer"].text


def test_a_template_by_name_as_a_table(cli, sample):
    status, out, _ = cli("cypher", "direct", "destination=town hall", "Harbour")
    assert status == 0
    assert out.splitlines() == [
        "minutes  price  ride  board_at  alight_at  hops",
        "      9      1  2     Harbour   Town Hall     3",
        "     15      1  1     Harbour   Town Hall     5",
    ]


def test_paths_read_as_text(cli, sample):
    out = " ".join(
        cli("cypher", "MATCH p = (:Stop {id: 'Zoo'})-[:TRANSFER]->(s) RETURN p").out.split()
    )
    assert "(Stop Zoo) -[TRANSFER 240s]- (Stop Zoo Station)" in out


def test_no_rows_are_status_1_for_a_template_only(cli, sample):
    assert cli("cypher", "direct", "Lighthouse", "Zoo", "--json")[:2] == (1, "[]\n")
    assert cli("cypher", "MATCH (s:Stop {id: 'x'}) RETURN s") == (0, "", "No rows.\n")


def test_ids_stay_text_and_writing_must_be_asked_for(cli, db):
    with open_store(db) as store:
        store.write(sketch(line("007", "A 1 B"), line("7", "C 1 D")))

    def rows(*args):
        status, out, err = cli("cypher", *args, "--json", "--db", db)
        assert status == 0, err
        return json.loads(out)

    assert [row["stop_id"] for row in rows("line", "007")] == ["A", "B"]
    assert rows("RETURN $a AS a, $b AS b", "a=007", "b:=[7]") == [{"a": "007", "b": [7]}]
    rename = "MATCH (s:Stop:_Planner {id: 'A'}) SET s.name = $name RETURN s.name AS name"
    status, _, err = cli("cypher", rename, "name=x", "--db", db)
    assert (status, "add --write" in err) == (2, True)
    assert rows("MATCH (s:Stop {id: 'A'}) RETURN s.name AS name") == [{"name": "A"}]
    rows(rename, "name=x", "--write")
    assert rows("MATCH (s:Stop {id: 'A'}) RETURN s.name AS name") == [{"name": "x"}]


def test_a_query_from_a_file_or_standard_input(cli, sample, tmp_path, monkeypatch):
    path = tmp_path / "mine.cypher"
    path.write_text("// mine\nRETURN $x + '门' AS x;\n", encoding="utf-16")
    assert cli("cypher", "--file", path, "x=西").out == "x\n西门\n"
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"RETURN 1 AS one")))
    assert cli("cypher", "-").out == "one\n  1\n"


def test_cells_are_escaped(cli, sample):
    query = "RETURN $a AS `=a`, $b AS b, -1 AS c, [1] AS d"
    out = cli("cypher", query, "a==1+1", 'b=@x,"y"\n\x1b[2J', "--csv").out
    assert list(csv.reader(io.StringIO(out))) == [
        ["'=a", "b", "c", "d"],
        ["'=1+1", '\'@x,"y"\n\x1b[2J', "-1", "[1]"],
    ]
    assert cli("cypher", "RETURN $b AS b", "b=\x1b[2J").out == "b\n\\x1b[2J\n"


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (["drect"], "did you mean direct?"),
        (["mine.cypher"], "--file"),
        (["--file", "absent.cypher"], "absent.cypher: No such file"),
        (["direct", "Harbour"], "needs destination"),
        (["direct", "from=Harbour", "Zoo"], "no parameter from"),
        (["direct", "Harbour", "Town", "Hall"], '"Hall" is one too many'),
        (["direct", "Harbor", "Zoo"], "Harbour"),
        (["line", "Circel"], "Circle"),
        (["interchanges", "top=0"], "whole number"),
        (["departures", "Zoo", "15.5.2024"], "like 2024-05-15"),
        (["departures", "Zoo", "2024-05-15", "8:00"], "no timetable"),
        (["two_transfers", "Harbour", "Zoo"], "Neo4j only"),
        (["RETURN $a"], "needs $a"),
        (["RETURN 1", "a=1"], "no parameter $a"),
        (["RETURN $a", "a:=x"], "not JSON"),
        (["RETURN $a", "a:=" + "9" * 30], "not JSON"),
        (["RETURN $a", "a=1", "a=2"], "twice"),
        (["RETURN (("], "refused the query"),
        ([" "], "empty"),
        (["--show"], "give its name"),
        (["--csv", "--json"], "not both"),
    ],
)
def test_bad_input(cli, sample, args, words):
    status, out, err = cli("cypher", *args)
    assert (status, out) == (2, "")
    assert words in err
    assert err.count("\n") == 1


def test_nothing_loaded(cli, db):
    status, _, err = cli("cypher", "interchanges", "--db", db)
    assert (status, "planner load" in err) == (3, True)


def test_route_prints_a_query_for_each_journey(cli, sample):
    status, out, _ = cli("route", "Harbour", "University", "--cypher")
    assert status == 0
    assert "{journey: 2, line: '1', seconds: 180, stops: ['Harbour', 'Market']}" in out
    assert "{journey: 3, " in out
    assert cli("route", "Harbour", "Zoo Station", "--no-walk", "--cypher")[:2] == (1, "")
    assert cli("route", "Harbour", "Zoo", "--json", "--cypher").status == 2


def test_an_edit_from_the_gallery_needs_write_and_changes_the_next_route(cli, db):
    with open_store(db) as store:
        store.write(sketch(line("L1", "Aa 9 Bb 9 Cc")))
    words = "cypher", "add_line", "X", "l1", "aa, cc", "2.5", "wait=1", "--db", db
    assert cli(*words)[::2] == (2, "Error: add_line would change the database; add --write.\n")
    assert cli(*words, "--write").status == 0
    out = cli("route", "Cc", "Aa", "--json", "--db", db).out
    assert json.loads(out)["journeys"][0]["seconds"] == 150
