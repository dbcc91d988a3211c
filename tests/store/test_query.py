"""People's own Cypher, on both stores."""

import json
from pathlib import Path

import pytest

from planner.errors import InputError
from tests.store.networks import EVERYTHING
from tests.store.probes import stored


def test_values_are_plain_and_alike_on_both_stores(store):
    columns, rows = store.query(
        "MATCH p = (a:Stop {id: $id})-[t:TRANSFER]->(:Stop) "
        "RETURN a, t, p, {day: date('2024-03-31'), list: [1.5]} AS more; // the end",
        {"id": "D"},
    )
    depot = {"labels": ["Stop"], "properties": {"id": "D", "name": "Depot", "number": 3}}
    other = {"labels": ["Stop"], "properties": {"id": "C", "name": "", "zone": "", "number": 2}}
    walk = {"type": "TRANSFER", "properties": {"seconds": 0, "minimum": False, "number": 3}}
    path = {"nodes": [depot, other], "relationships": [walk]}
    assert columns == ["a", "t", "p", "more"]
    assert rows == json.loads(json.dumps(rows))
    assert rows == [[depot, walk, path, {"day": "2024-03-31", "list": [1.5]}]]
    assert store.query("MATCH ()-[r:RIDE]->() RETURN sum(r.seconds) AS s") == (["s"], [[1070]])
    assert store.query("MATCH (s:Stop {id: $id}) RETURN s.id AS id", {"id": "' OR 1; //"})[1] == []


def test_nothing_is_written_unless_asked(db, store):
    stamp = store.stamp()
    for text in ("MATCH (s:Stop) DETACH DELETE s", "MATCH (s:Stop) SET s.name = 'x' RETURN s"):
        with pytest.raises(InputError, match="would change the database"):
            store.query(text)
    for text, cause in [
        ("RETURN 1; MATCH (s:Stop) DETACH DELETE s", r"one .*statement"),
        ("MATCH (s:Stop RETURN s", "refused the query"),
        ("RETURN $missing", "missing"),
    ]:
        with pytest.raises(InputError, match=cause):
            store.query(text)
    assert (store.stamp(), stored(db)) == (stamp, EVERYTHING)


@pytest.mark.parametrize("db", [pytest.param("neo4j", marks=pytest.mark.neo4j)], indirect=True)
def test_no_side_door_writes_to_neo4j(db, store):
    stamp = store.stamp()
    for text in (
        "MATCH (s:Stop) CALL (s) { DETACH DELETE s } IN TRANSACTIONS",
        "DROP INDEX planner_Stop_id",
        "CALL db.createLabel('Sneaky')",
        "CREATE USER guest SET PASSWORD 'guest-password'",
    ):
        with pytest.raises(InputError):
            store.query(text)
    assert store.query("SHOW USERS YIELD user")[1] == [["neo4j"]]
    assert store.stamp() == stamp


@pytest.mark.parametrize("db", ["file"], indirect=True)
def test_a_query_on_the_file_writes_no_other_file(db, store, tmp_path):
    for text in (
        f"COPY (RETURN 1) TO '{tmp_path}/out.csv'",
        f"/* MATCH */ PROFILE copy (RETURN 1) TO '{tmp_path}/out.csv'",
        f"EXPORT DATABASE '{tmp_path}/out'",
    ):
        with pytest.raises(InputError, match="takes only Cypher that starts with"):
            store.query(text)
    assert list(tmp_path.iterdir()) == [Path(db)]


@pytest.mark.parametrize("db", [pytest.param("neo4j", marks=pytest.mark.neo4j)], indirect=True)
def test_the_manual_s_query_for_departures(db, store):
    page = (Path(__file__).parents[2] / "docs/stores.md").read_text()
    text = page.split("```cypher\n")[1].split("```")[0]
    assert store.query(text, {"stop": "B", "date": "2024-04-01"})[1] == [
        ["1", "Depot", 30_120],
        ["1", "", 90_090],
    ]
