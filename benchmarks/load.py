"""How long `planner load` takes on two real cities."""

from benchmarks.bench import STORE_NAMES, Bench
from benchmarks.commands import load
from benchmarks.report import megabytes, span, table, verdict

#: The data, the store, and the goals in seconds and bytes.
_LOADS = [
    ("Beijing", "beijing-2007", "file", 5, None),
    ("Beijing", "beijing-2007", "neo4j", 30, None),
    ("Vilnius", "gtfs/vilnius", "file", 10, 1e9),
    ("Vilnius", "gtfs/vilnius", "neo4j", 60, None),
]


def run(bench: Bench) -> None:
    rows = []
    for city, data, store, seconds, memory in _LOADS:
        if store in bench.stores:
            used = load(bench, bench.data(data), store)
            goal = f"≤ {seconds} s" + (f", {megabytes(memory)}" if memory else "")
            met = used.seconds <= seconds and (memory is None or used.memory <= memory)
            figures = [span(used.seconds), megabytes(used.memory), goal, verdict(met)]
            rows.append([city, STORE_NAMES[store], *figures])
    table(
        "Loading",
        "One whole `planner load` process each, into an empty database. Neo4j has a 1 GB heap,"
        " which the peak does not count.",
        ["Network", "Store", "Time", "Peak memory", "Goal", "Met"],
        rows,
    )
