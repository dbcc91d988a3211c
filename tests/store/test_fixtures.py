"""Databases written by earlier releases still open, and can be loaded over."""

import json
import lzma
from pathlib import Path

import pytest

import planner
from planner.cypher.templates import templates
from planner.model.columns import pack
from planner.store import container, open_store
from planner.store.graph import schema
from planner.store.graph.encode import as_tables
from tests.store.networks import COMPLETE, DETAILED, EVERYTHING, city
from tests.store.probes import leftovers, stored, write

FIXTURES = Path(__file__).parents[1] / "fixtures"


def restore(server, export):
    """Recreate the export as it stands, with none of the planner's own code."""
    rows = [json.loads(line) for line in export.read_text(encoding="utf-8").splitlines()]
    server.run(
        "UNWIND $nodes AS node CREATE (n:$(node.labels)) SET n = node.properties "
        "WITH collect(n) AS nodes UNWIND $relationships AS r "
        "WITH r, nodes[r.start] AS a, nodes[r.end] AS b "
        "CREATE (a)-[made:$(r.type)]->(b) SET made = r.properties",
        nodes=[row for row in rows if "labels" in row],
        relationships=[row for row in rows if "type" in row],
    )


#: What each fixture holds. Format 2 gained fields after its first databases were written.
HELD = {"1": EVERYTHING, "2-early": DETAILED, "2": COMPLETE}


def test_each_format_has_its_fixtures():
    assert {str(v) for v in range(1, max(container.FORMAT, schema.FORMAT) + 1)} <= HELD.keys()


@pytest.mark.parametrize("version", HELD)
def test_a_stored_database_of_each_format(request, db, version, tmp_path_factory):
    if "://" in db:
        restore(request.getfixturevalue("neo4j_server"), FIXTURES / f"format-{version}.neo4j.jsonl")
    else:
        Path(db).write_bytes(lzma.decompress((FIXTURES / f"format-{version}.db.xz").read_bytes()))
    with open_store(db) as store:
        stamp = store.stamp()
        assert stored(db) == HELD[version]
        _, rules = templates()["change_rules"].run(store, {"stop": "B"})
        day = {"stop": "B", "date": "2024-04-01", "after": "00:00", "top": 9}
        _, departures = templates()["departures"].run(store, day)
        assert (len(rules), departures) == (
            2 * (version != "1"),
            [["08:22:00", "1", "Depot", "B", "t2"]],
        )
        assert store.stamp() == stamp
    planner.copy(db, copy := tmp_path_factory.mktemp("copy") / "copy.db")
    assert stored(copy) == HELD[version]
    write(db, city(50, 3))
    assert (stored(db), leftovers(db)) == (city(50, 3), [])


def test_a_new_field_needs_a_new_format_and_its_fixtures(tmp_path):
    frozen = (FIXTURES / f"format-{container.FORMAT}.db.xz").read_bytes()
    (path := tmp_path / "frozen.db").write_bytes(lzma.decompress(frozen))
    assert container.read_arrays(path).keys() == pack(COMPLETE).keys()


def test_the_graph_is_still_written_as_its_fixture_has_it():
    export = (FIXTURES / f"format-{schema.FORMAT}.neo4j.jsonl").read_text(encoding="utf-8")
    frozen = {
        (table, name)
        for row in map(json.loads, export.splitlines())
        for table in row.get("labels") or [row["type"]]
        if not table.startswith("_")
        for name in (row["properties"].keys() - {"_load"}) | {""}
    }
    written = {
        (table, "" if name in (schema.KEY, schema.START, schema.END) else name)
        for table, columns in as_tables(COMPLETE).items()
        for name, values in columns.items()
        if any(value is not None for value in values)
    }
    assert written == frozen
