"""Every failure is one sentence and an exit status."""

import json
import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import pytest

from planner.cli.status import exit_statuses

PAIR = ("route", "Harbour", "University")


def assert_fails(result, status, words):
    assert (result.status, result.out) == (status, "")
    assert words in result.err
    assert result.err.count("\n") == 1


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (("route", "Harbor", "Zoo"), "did you mean Harbour"),
        (("route", "\x1b[2J", "Zoo"), '"\\x1b[2J"'),
        (("route", "\udcff", "Zoo"), '"\\udcff"'),
        (("route", "1.5,2.5", "Zoo"), "no coordinates"),
        ((*PAIR, "--order", "speed"), "transfers, time or price"),
        ((*PAIR, "--modes", "boat"), "boat"),
        ((*PAIR, "--max-time", "nan"), "time"),
        ((*PAIR, "--max-transfers", "-1"), "0 or more"),
        ((*PAIR, "--depart", "08:00"), "no timetable"),
        ((*PAIR, "--json", "--geojson"), "not both"),
        ((*PAIR, "--geojson"), "no coordinates"),
        (("departures", "Zoo"), "no timetable"),
        (("line", "Circel"), "did you mean Circle"),
        (("stops", "--limit", "0"), "1 or more"),
    ],
)
def test_bad_input(cli, sample, args, words):
    assert_fails(cli(*args), 2, words)


@pytest.mark.parametrize(
    ("args", "words"),
    [
        (("route", "Zoo"), "Missing argument"),
        ((*PAIR, "--max-transfers", "few"), "--max-transfers"),
        ((*PAIR, "--paretto"), "--pareto"),
        (("rout",), "route"),
    ],
)
def test_bad_usage(cli, args, words):
    status, out, err = cli(*args)
    assert (status, out) == (2, "")
    assert words in err.splitlines()[-1]


def test_a_missing_source(cli, tmp_path, file_db):
    status, _, err = cli("load", tmp_path / "nowhere", "--db", file_db)
    assert status == 2
    assert "nowhere" in err.splitlines()[-1]


def test_no_route(cli, sample):
    ask = (*PAIR, "--max-time", 1)
    assert_fails(cli(*ask), 1, "No route")
    status, out, _ = cli(*ask, "--json")
    assert (status, json.loads(out)["journeys"]) == (1, [])


def test_nothing_loaded(cli, db):
    assert_fails(cli(*PAIR, "--db", db), 3, "planner load")


def test_a_server_that_is_down(process):
    with socket.create_server(("127.0.0.1", 0)) as closed:
        address = f"127.0.0.1:{closed.getsockname()[1]}"
    assert_fails(process(*PAIR, "--db", f"bolt://{address}", NEO4J_PASSWORD="unused"), 3, address)


def test_a_wrong_password(process, neo4j_db):
    result = process(*PAIR, "--db", neo4j_db, NEO4J_PASSWORD="not-the-right-one")
    assert_fails(result, 3, "NEO4J_PASSWORD")
    assert "not-the-right-one" not in result.err


def test_a_terminal_that_cannot_show_the_currency(process, sample):
    status, out, _ = process(*PAIR, PYTHONIOENCODING="ascii")
    assert status == 0
    assert "Total: 0 transfers, 42 min, CNY 1" in out


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX pipes")
@pytest.mark.parametrize("args", [PAIR, ("--version",)])
def test_a_closed_pipe_is_quiet(process, sample, args):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer) as pipe:
        assert process(*args, stdout=pipe) == (141, None, "")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
def test_a_full_disk(process, sample):
    with Path("/dev/full").open("w") as full:
        assert process(*PAIR, stdout=full) == (2, None, "Error: No space left on device.\n")


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
def test_ctrl_c_during_a_load(shared, file_db):
    feed = shared / "data/gtfs/vilnius.zip"
    with subprocess.Popen(
        [sys.executable, "-m", "planner", "load", feed, "--db", file_db],
        stderr=subprocess.PIPE,
        text=True,
        # A shell's background job inherits a SIGINT that is ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as load:
        assert load.stderr.readline().startswith("Reading")
        load.send_signal(signal.SIGINT)
        rest = load.stderr.read()
    assert load.returncode == 130
    assert rest.endswith("Error: Interrupted.\n")
    assert "Traceback" not in rest
    assert not Path(file_db).exists()


def test_a_fault_of_ours_is_not_mistaken_for_no_route(capsys, monkeypatch):
    monkeypatch.delenv("PLANNER_DEBUG", raising=False)
    with pytest.raises(SystemExit) as end, exit_statuses():
        raise KeyError("x")
    assert end.value.code == 70
    assert "KeyError" in capsys.readouterr().err
