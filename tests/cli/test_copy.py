import json
import os

import pytest

import planner
from tests.store.networks import COMPLETE, city
from tests.store.probes import leftovers, stored, write


def test_a_network_goes_there_and_back_whole(cli, db, tmp_path_factory):
    first, last = (tmp_path_factory.mktemp("copy") / "copy.db" for _ in range(2))
    write(first, COMPLETE)
    write(db, city(50, 3))
    status, out, _ = cli("copy", first, db)
    assert (status, " ".join(out.split()[:6])) == (0, "Copied 7 stops and 2 lines")
    assert json.loads(cli("copy", db, last, "--json").out)["database"] == str(last)
    assert stored(first) == stored(db) == stored(last) == COMPLETE
    assert leftovers(db) == []


def test_a_database_is_not_copied_onto_itself_by_any_name(cli, db, tmp_path):
    write(db, COMPLETE)
    if "://" in db:
        other = db.replace("127.0.0.1", "localhost")
    else:
        os.link(db, other := tmp_path / "link.db")
    for target in (db, other):
        status, _, err = cli("copy", db, target)
        assert (status, "are the same database" in " ".join(err.split())) == (2, True)


def test_a_copy_that_fails_leaves_the_target(cli, file_db, tmp_path, monkeypatch):
    write(file_db, COMPLETE)
    (notes := tmp_path / "notes.txt").write_text("mine")
    monkeypatch.setenv("PLANNER_DB", str(tmp_path / "default.db"))
    for source, target, status, cause in [
        (tmp_path / "absent.db", file_db, 3, "No network is loaded"),
        (notes, file_db, 3, "not a planner database"),
        (file_db, notes, 3, "not a planner database"),
        (file_db, "", 2, "the name of one is empty"),
    ]:
        done = cli("copy", source, target)
        assert (done.status, cause in " ".join(done.err.split())) == (status, True)
    assert (stored(file_db), notes.read_text()) == (COMPLETE, "mine")
    assert leftovers(file_db) == ["notes.txt"]


def test_a_password_in_an_address_is_used_and_never_shown(cli, neo4j_server, file_db):
    write(file_db, COMPLETE)
    password = neo4j_server.password
    right, wrong = (
        neo4j_server.uri.replace("://", f"://neo4j:{password}{more}@") for more in ("", "x")
    )
    runs = [(file_db, right), (right, right), (file_db, wrong), (file_db, file_db, right)]
    results = [cli("copy", *words) for words in runs]
    assert [done.status for done in results] == [0, 2, 3, 2]
    assert password not in repr(results)
    with pytest.raises(planner.StoreError, match="refused the login"):
        planner.copy(wrong, file_db)
