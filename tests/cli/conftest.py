import os
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

import pytest

import planner
from planner.cli.app import run

SAMPLE = Path(__file__).parents[2] / "data"


class Result(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def cli(capsys):
    """Run a command in this process."""

    def call(*args):
        with pytest.raises(SystemExit) as end:
            run([str(arg) for arg in args])
        return Result(end.value.code, *capsys.readouterr())

    return call


@pytest.fixture
def process():
    """Run a command in a process of its own."""

    def call(*args, stdout=subprocess.PIPE, **env):
        done = subprocess.run(
            [sys.executable, "-m", "planner", *map(str, args)],
            stdout=stdout,
            stderr=subprocess.PIPE,
            env=os.environ | env,
            encoding="utf-8",
            timeout=120,
        )
        return Result(done.returncode, done.stdout, done.stderr)

    return call


@pytest.fixture(scope="session")
def sample_db(tmp_path_factory):
    db = tmp_path_factory.mktemp("sample") / "sample.db"
    planner.load(SAMPLE, db=db)
    return db


@pytest.fixture
def sample(sample_db, monkeypatch):
    """Make the sample network the default database."""
    monkeypatch.setenv("PLANNER_DB", str(sample_db))
