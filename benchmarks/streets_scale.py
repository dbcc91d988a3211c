"""What ten times the streets cost, and what streets far from any stop do."""

from pathlib import Path

import osmium
from osmium.osm.mutable import Node, Way

from benchmarks.bench import Bench
from benchmarks.commands import PLANNER, usage
from benchmarks.report import megabytes, span, table, times

#: A town is a square grid of so many junctions a side, with a stop at every fifth.
_SIDE = 120
_STEP = 0.001
_TOWNS = 10


def _write_streets(path: Path, towns: int, far: int) -> Path:
    """Side by side, and joined. The far ones lie a degree to the north."""
    width, rows = _SIDE * towns, range(_SIDE + _SIDE * far // towns)
    with osmium.SimpleWriter(path) as writer:
        for y in rows:
            for x in range(width):
                writer.add_node(
                    Node(id=1 + y * width + x, location=(x * _STEP, y * _STEP + (y >= _SIDE)))
                )
        across = (
            [y * width + x + k for k in range(11) if x + k < width]
            for y in rows
            for x in range(0, width, 10)
        )
        up = (
            [(y + k) * width + x for k in range(11) if k < 10 or y + k not in (_SIDE, len(rows))]
            for y in rows[::10]
            for x in range(width)
        )
        for number, nodes in enumerate((*across, *up), 1):
            tags = {"highway": "residential", "name": f"Street {number // 4}"}
            writer.add_way(Way(id=number, nodes=[node + 1 for node in nodes], tags=tags))
    return path


def _write_lines(path: Path, towns: int) -> Path:
    rows = (
        f"L{y},S{y}-{x},{y * _STEP:.3f},{x * _STEP:.3f}\n"
        for y in range(0, _SIDE, 5)
        for x in range(0, _SIDE * towns, 5)
    )
    path.write_text("line,stop,lat,lon\n" + "".join(rows))
    return path


def run(bench: Bench) -> None:
    rows, first = [], None
    cases = {"1 town": (1, 0), f"{_TOWNS} towns": (_TOWNS, 0), "1 town, and 100 far away": (1, 100)}
    for at, (name, (towns, far)) in enumerate(cases.items()):
        extract = _write_streets(bench.scratch / f"towns{at}.osm.pbf", towns, far)
        lines = _write_lines(bench.scratch / f"towns{at}.csv", towns)
        db = ("--db", f"towns{at}.db")
        commands = ["load", lines, extract], ["route", "0.0103,0.0112", "0.0104,0.1031"]
        used = [min(usage(bench, [*PLANNER, *words, *db]) for _ in range(2)) for words in commands]
        first = first or used
        cells = [name]
        for now, base in zip(used, first, strict=True):
            cells.append(f"{span(now.seconds)} ({times(now.seconds / base.seconds)})")
            cells.append(f"{megabytes(now.memory)} ({times(now.memory / base.memory)})")
        rows.append(cells)
    table(
        "More streets",
        f"Whole processes, the better of two. A town is a generated grid of {2 * _SIDE**2:,}"
        " stretches, with its stops.",
        ["Streets", "`planner load`", "Peak memory", "`planner route`", "Peak memory"],
        rows,
    )
