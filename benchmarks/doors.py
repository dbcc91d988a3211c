"""A matrix between points on Newport's streets, beside ferrobus's."""

import os
import random
import zipfile
from collections.abc import Callable
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

import ferrobus
import numpy as np

import planner
from benchmarks.analysis import THREADS, best_of
from benchmarks.bench import Bench
from benchmarks.report import span, table, times, verdict, versions

_DAY, _HOUR, _TRANSFERS = date(2023, 6, 13), 8, 3
#: The limits on walking, in minutes: the default of a feed here, and that of ferrobus.
_LIMITS = 10, 20


def run(bench: Bench) -> None:
    os.environ["RAYON_NUM_THREADS"] = str(THREADS)
    feed, extract = bench.data("gtfs/newport"), bench.data("streets/newport.osm.pbf")
    folder, db = bench.scratch / "doors", bench.scratch / "doors.db"
    with zipfile.ZipFile(feed) as archive:
        archive.extractall(folder)
    planner.load(feed, extract, db=db)
    net, rows = bench.stack.enter_context(planner.connect(db)), []
    for limit in _LIMITS:
        model = ferrobus.create_transit_model(str(extract), [str(folder)], _DAY, 60 * limit)
        rows += _race(bench, net, model, limit)
    table(
        "A door-to-door matrix on Newport",
        f"Between the same points near its stops, leaving at {_HOUR:02}:00 and arriving that day,"
        f" with up to {_TRANSFERS} transfers, on {THREADS} threads. Ours joins the points to the"
        " streets on the clock, and gives transfers and prices too. ferrobus gives times alone,"
        f" from the 10 nearest stops ({versions('ferrobus')}).",
        ["Walks up to", "Matrix", "Pairs", "With a route", "Time", "Over ours", "At least 2×"],
        rows,
    )


def _race(bench: Bench, net: planner.Planner, model: Any, limit: int) -> list[list[str]]:
    def join(point: tuple[float, float]) -> Any:
        return ferrobus.create_transit_point(*point, model, 60 * limit)

    chance, stops = random.Random(bench.seed), net.places.points
    streets = stops.outdoors(False).streets
    assert streets is not None
    inside, points = stops.points[streets.inside].tolist(), {}
    while len(points) < (bench.origins or 1000):
        lat, lon = chance.choice(inside)
        point = lat + chance.uniform(-0.002, 0.002), lon + chance.uniform(-0.003, 0.003)
        with suppress(ValueError):  # ferrobus cannot join it
            points[point] = join(point)
    names = [f"{lat},{lon}" for lat, lon in points]
    options: dict[str, Any] = {"max_walk": limit, "max_transfers": _TRANSFERS, "threads": THREADS}
    options |= {"depart": f"{_DAY} {_HOUR}:00", "max_time": 60 * (24 - _HOUR)}

    def peer(joined: list[Any]) -> Any:
        return ferrobus.travel_time_matrix(model, joined, 3600 * _HOUR, _TRANSFERS)

    calls: dict[str, Callable[[], Any]] = {
        "planner": lambda: net.matrix(names, names, **options).seconds,
        "ferrobus": lambda: peer(list(map(join, points))),
        "ferrobus, points joined before": partial(peer, list(points.values())),
    }
    took, rows = best_of(bench, calls), []
    for name, call in calls.items():
        found, ratio = np.array(call(), float), took[name] / took["planner"]
        routes = f"{np.mean(~np.isnan(found)):.0%}"
        rows.append([f"{limit} min", name, f"{found.size:,}", routes, span(took[name])])
        rows[-1] += [times(ratio), verdict(ratio >= 2)] * (name != "planner")
    return rows
