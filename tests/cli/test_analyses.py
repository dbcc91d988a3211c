"""`compare`, `access`, `isochrone` and a matrix's window, as commands."""

import json
import re
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

import pandas as pd
import pytest
import shapely
from msgspec.structs import replace

import planner
from planner import loaders
from tests.analysis.test_matrix_cluster import dask
from tests.cli.conftest import SAMPLE
from tests.store.probes import write
from tests.support.sketch import DATE, sketch, trip

COMMAND = [sys.executable, "-m", "planner"]
HOMES = "stop_id,people,jobs\nHarbour,100,5\nZoo,20,300\nUniversity,3000,70\n"


@pytest.fixture
def homes(tmp_path):
    (tmp_path / "homes.csv").write_text(HOMES)
    return tmp_path / "homes.csv"


@pytest.fixture(scope="module")
def sample_db(tmp_path_factory):
    """The sample town, with its stops put 5 km apart."""
    network = loaders.read([SAMPLE], loaders.LoadOptions(), lambda _: None)
    stops = tuple(replace(s, lat=30 + at / 20, lon=120.0) for at, s in enumerate(network.stops))
    write(db := tmp_path_factory.mktemp("placed") / "town.db", replace(network, stops=stops))
    return db


@pytest.fixture(scope="module")
def edited(sample_db, tmp_path_factory):
    """The sample town without its metro."""
    with planner.connect(sample_db) as net:
        metro = {line.id for line in net.network.lines if line.mode == "metro"}
        kept = tuple(p for p in net.network.patterns if p.line not in metro)
        write(
            db := tmp_path_factory.mktemp("edited") / "after.db",
            replace(net.network, patterns=kept),
        )
    return db


def read(file):
    if file.suffix != ".geojson":
        return (pd.read_csv if file.suffix == ".csv" else pd.read_parquet)(file)
    features = json.loads(file.read_text())["features"]
    assert all(shapely.geometry.shape(each["geometry"]).geom_type == "Point" for each in features)
    return pd.DataFrame([each["properties"] for each in features])


def test_the_what_if_exercise_on_either_store(cli, db, sample_db, tmp_path, homes):
    planner.copy(sample_db, db)
    before = tmp_path / "before.db"
    assert cli("copy", db, before).status == 0
    assert cli("compare", before, db).out.startswith("Nothing changes")
    edit = "add_line", "X", "2", "Harbour,Zoo", "1", "3"
    assert cli("cypher", *edit, "--write", "--db", db).status == 0
    flags = "--from-file", homes, "--to", "Zoo"
    with planner.connect(before) as old:
        saved = old.route("Harbour", "Zoo", "time")[0].seconds - 60
    found = json.loads(cli("compare", before, db, *flags, "--json").out)
    assert (found["pairs"], found["slower"], found["lost"], found["gained"]) == (2, 0, 0, 0)
    assert found["amounts"]["faster"]["most"] == saved
    assert re.search(r"Faster +1 +50.0% .* Harbour to Zoo", cli("compare", before, db, *flags).out)
    access = "access", "--from", "Harbour", "--to-file", homes, "--count", "jobs", "--max-time", 2
    assert [cli(*access, "--db", each).out for each in (before, db)] == [
        "from,jobs\nHarbour,5\n",
        "from,jobs\nHarbour,305\n",
    ]
    zoo = shapely.Point(old.places.stop("Zoo").lon, old.places.stop("Zoo").lat)
    drawn = (cli("isochrone", "Harbour", "--minutes", 3, "--db", each).out for each in (before, db))
    assert [shapely.from_geojson(each).contains(zoo) for each in drawn] == [False, True]


@pytest.mark.parametrize("suffix", [".csv", ".parquet", ".geojson"])
def test_files_hold_what_python_returns(cli, sample, sample_db, edited, tmp_path, homes, suffix):
    out = tmp_path / f"out{suffix}"
    assert cli("compare", sample_db, edited, "--from-file", homes, "--out", out).status == 0
    expected = planner.compare(sample_db, edited, homes)
    assert expected.slower
    pd.testing.assert_frame_equal(read(out), expected.to_pandas(), check_dtype=False)
    flags = "--to-file", homes, "--count", "jobs,people", "--max-time", 20, "--max-price", 2
    assert cli("access", *flags, "--out", out).status == 0
    with planner.connect() as net:
        expected = net.access(None, homes, ["jobs", "people"], max_time=20, max_price=2)
    pd.testing.assert_frame_equal(read(out), expected.to_pandas())


def test_a_window_adds_columns_and_access_takes_one(cli, file_db):
    write(file_db, sketch(trip("T", "A 8:06 B 8:16")))
    flags = "--db", file_db, "--from", "A", "--to", "B", "--depart", f"{DATE} 08:00", "--window", 10
    assert cli("matrix", *flags, "--percentiles", "10,50,90").out == (
        "from,to,transfers,seconds,price,seconds_p10,seconds_p50,seconds_p90\nA,B,0,960,,600,840,\n"
    )
    access = "access", *flags, "--max-time", 14, "--percentile"
    assert [cli(*access, each).out[-4:] for each in (50, 51)] == ["A,1\n", "A,0\n"]


def test_a_cluster_gives_the_same(cli, sample, sample_db, edited, homes, tmp_path, monkeypatch):
    monkeypatch.setattr("logging.disable", lambda _: None)  # it would outlast the command
    write(timed := tmp_path / "timed.db", sketch(trip("T", "A 8:06 B 8:16 C 8:20")))
    with dask(tmp_path, 1) as (address, _):
        for command in [
            ("compare", sample_db, edited, "--json", "--from-file", homes),
            ("access", "--to-file", homes, "--count", "jobs", "--max-time", 20, "--max-price", 2),
            ("matrix", "--db", timed, "--depart", f"{DATE} 08:00", "--window", 10),
        ]:
            here, there = cli(*command), cli(*command, "--scheduler", address)
            assert (there.status, there.out) == (0, here.out)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("access", "Give --max-time MIN, --max-price AMOUNT or both"),
        ("access --max-time 9 --count jobs", "give that with --to-file"),
        ("access --max-time 9 --count work --to-file homes.csv", "has no column 'work'"),
        ("access --max-time 9 --from-file absent.csv", "absent.csv: No such file"),
        ("access --max-time 9 --window 5", "needs a time to depart"),
        ("access --max-time 9 --scheduler nonsense://127.0.0.1:0", "scheduler's address"),
        ("compare DB DB --from Nowhere", "Nowhere"),
        ("compare DB DB --from-file homes.csv --weight souls", "has a column 'souls'"),
        ("compare DB DB --threads 0", "1 or more"),
        ("isochrone Harbour --minutes soon", "takes numbers"),
        ("isochrone Nowhere", "Nowhere"),
        ("isochrone Harbour --minutes 15 --max-time 10", "not both"),
    ],
)
def test_a_refusal_leaves_the_old_file(cli, sample, sample_db, homes, monkeypatch, words, message):
    monkeypatch.chdir(homes.parent)
    monkeypatch.setattr("logging.disable", lambda _: None)
    (out := Path("out.geojson")).write_text("old")
    done = cli(*(sample_db if word == "DB" else word for word in words.split()), "--out", out)
    assert (done.status, done.out, message in " ".join(done.err.split())) == (2, "", True)
    assert (out.read_text(), len([*Path().iterdir()])) == ("old", 2)


def test_an_isochrone_takes_one_limit_and_is_no_picture(cli, file_db, tmp_path):
    planner.load(Path(__file__).parents[2] / "examples/wrenford", db=file_db)
    ask = "isochrone", "Airport", "--db", file_db
    assert cli(*ask, "--max-time", 20) == cli(*ask, "--minutes", 20)
    status, _, err = cli(*ask, "--out", tmp_path / "reach.png")
    assert (status, "must end in .geojson" in err) == (2, True)


@pytest.mark.parametrize("words", ["compare DB DB", "access --max-time 9", "isochrone Zoo"])
def test_a_write_that_runs_out_of_room_leaves_the_old_file(sample, sample_db, tmp_path, words):
    (out := tmp_path / "out.geojson").write_text("old")
    done = subprocess.run(
        [*COMMAND, *(sample_db if word == "DB" else word for word in words.split()), "--out", out],
        capture_output=True,
        text=True,
        timeout=120,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (2000, 2000)),
    )
    assert (done.returncode, done.stdout) == (2, "")
    assert done.stderr.endswith(f"Error: {out} was not written: File too large.\n")
    assert list(tmp_path.iterdir()) == [out] and out.read_text() == "old"


@pytest.mark.parametrize(
    ("number", "words"),
    [(signal.SIGINT, "compare DB DB"), (signal.SIGTERM, "access --db DB --max-time 90")],
)
def test_an_interruption_leaves_the_old_file(shared, file_db, tmp_path_factory, number, words):
    planner.load(shared / "data/beijing-2007", db=file_db)
    (out := tmp_path_factory.mktemp("out") / "out.csv").write_text("old")
    words = [file_db if word == "DB" else word for word in words.split()]
    with subprocess.Popen(
        [*COMMAND, *words, "--out", out, "--threads", "1"],
        stderr=subprocess.PIPE,
        # A shell's background job starts with Ctrl-C ignored.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        while not any(out.parent.glob(".*")):
            assert process.poll() is None
            time.sleep(0.02)
        time.sleep(0.2)
        process.send_signal(number)
        assert b"Traceback" not in process.communicate(timeout=60)[1]
    assert process.returncode == 128 + number
    assert list(out.parent.iterdir()) == [out] and out.read_text() == "old"
