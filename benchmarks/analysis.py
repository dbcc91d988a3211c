"""A comparison beside one matrix, and a window of departures beside one minute."""

import random
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import Any

import numpy as np

import planner
from benchmarks.bench import Bench
from benchmarks.commands import PLANNER, usage
from benchmarks.measure import BenchmarkError
from benchmarks.report import megabytes, span, table, times, verdict
from planner.cypher.statements import run_cypher
from planner.cypher.templates import templates

THREADS = 2
_MINUTES, _PERCENTILES = 60, (25, 50, 90)
#: By name: the sources, a weekday, the file of places if they are not the stops, and a price limit.
_CITIES = {
    "Vilnius": (["gtfs/vilnius"], "2015-09-01", None, None),
    "New York's subway": (["gtfs/nyc-subway"], "2018-06-26", None, None),
    "Porto Alegre's grid": (
        ["gtfs/porto-alegre", "streets/porto-alegre.osm.pbf"],
        "2019-04-16",
        "streets/porto-alegre-grid.csv",
        5,
    ),
}


def run(bench: Bench) -> None:
    comparison(bench)
    windows(bench)


def best_of(bench: Bench, calls: dict[str, Callable[[], Any]]) -> dict[str, float]:
    """The least time of each, on `THREADS` threads. They take turns."""
    least = dict.fromkeys(calls, np.inf)
    for _ in range(bench.runs or 3):
        for name, call in calls.items():
            start = bench.clock()
            call()
            took = (bench.clock() - start) / (THREADS if bench.cpu_time else 1)
            least[name] = min(least[name], took)
    return least


def comparison(bench: Bench) -> None:
    after, before = bench.beijing, str(bench.scratch / "no-metro.db")
    planner.copy(bench.scratch / "beijing.db", before)
    for line in "T1", "T2":
        run_cypher(templates()["suspend_line"], {"line": line}, before, write=True)
    stops = [stop.id for stop in after.network.stops][: bench.origins]
    with planner.connect(before) as old:
        calls: dict[str, Callable[[], Any]] = {
            "`net.matrix`": partial(after.matrix, stops, threads=THREADS),
            "`planner.compare`": partial(planner.compare, old, after, stops, threads=THREADS),
        }
        took = best_of(bench, calls)
    ratio = took["`planner.compare`"] / took["`net.matrix`"]
    rows = [[name, f"{len(stops):,}", span(seconds)] for name, seconds in took.items()]
    rows[-1] += ["", times(ratio), verdict(ratio <= 2.5)]
    for some in stops[::8], stops:
        (bench.scratch / "origins.txt").write_text("\n".join(some))
        flags = ["--from-file", "origins.txt", "--threads", str(THREADS)]
        used = usage(bench, [*PLANNER, "compare", before, "beijing.db", *flags])
        rows.append(
            ["`planner compare`", f"{len(some):,}", span(used.seconds), megabytes(used.memory)]
        )
    table(
        "Beijing with and without its metro",
        f"To all {len(after.network.stops):,} stops by time, on {THREADS} threads. The matrix is of"
        " the network with the metro. The commands are whole processes.",
        ["Work", "Origins", "Time", "Peak memory", "Over one matrix", "At most 2.5×"],
        rows,
    )


def windows(bench: Bench) -> None:
    rows = []
    for name, (sources, day, file, price) in _CITIES.items():
        db = bench.scratch / "window.db"
        planner.load(map(bench.data, sources), db=db)
        net = planner.connect(db)
        net.close()
        places = [stop.id for stop in net.network.stops]
        if file:
            cells = np.loadtxt(bench.data(file), str, delimiter=",", skiprows=1)
            places = [f"{lat},{lon}" for lon, lat in cells[:, 1:3]]
        origins = random.Random(bench.seed).sample(places, bench.origins or 200)
        eight = datetime.fromisoformat(f"{day} 08:00")
        for limit in dict.fromkeys([None, price]):
            some = origins if limit is None else origins[:20]
            ask = partial(net.matrix, threads=THREADS, max_time=120, max_price=limit)
            window = partial(ask, depart=eight, window=_MINUTES, percentiles=_PERCENTILES)
            moments = (eight + timedelta(minutes=minute) for minute in range(_MINUTES))
            _check(
                name, window(some[:2], places), [ask(some[:2], places, depart=m) for m in moments]
            )
            calls: dict[str, Callable[[], Any]] = {
                "one": partial(ask, some, places, depart=eight),
                "all": partial(window, some, places),
            }
            one, all = best_of(bench, calls).values()
            label = name if limit is None else f"{name}, `--max-price {limit}`"
            figures = span(one), span(all), times(all / one), verdict(all <= 10 * one)
            rows.append([label, f"{len(some):,} × {len(places):,}", *figures])
    table(
        f"A window of {_MINUTES} minutes",
        f"Matrices of up to two hours from 08:00 on a weekday, on {THREADS} threads. From two"
        " origins of each, the percentiles equal those of a matrix for each minute.",
        ["Network", "Pairs", "One minute", "The window", "Ratio", "At most 10×"],
        rows,
    )


def _check(name: str, found: planner.Matrix, minutes: list[planner.Matrix]) -> None:
    ranked = np.sort([matrix.seconds for matrix in minutes], axis=0)
    for percentile, seconds in found.percentiles.items():
        if not np.array_equal(seconds, ranked[int(np.ceil(percentile * _MINUTES / 100)) - 1], True):
            raise BenchmarkError(f"On {name}, the window differs from a search for each minute.")
