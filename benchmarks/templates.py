"""The paper's line search as Cypher on Neo4j, beside the same search in the planner."""

from functools import partial
from time import perf_counter

from benchmarks.bench import Bench
from benchmarks.commands import with_beijing
from benchmarks.measure import Contender, check_agreement, race
from benchmarks.peers import SciPy, SplitGraph
from benchmarks.report import table, times
from planner.cypher import statement
from planner.store import Store, open_store

_TEMPLATES = "direct", "one_transfer", "two_transfers"
_WARM_UP = 10


def run(bench: Bench) -> None:
    if "neo4j" not in bench.stores:
        return
    net, pairs = bench.beijing, bench.pairs(50)

    def ours(origin: str, destination: str) -> int | None:
        found = net.route(origin, destination, "time,price", walk=False, max_transfers=2)
        return found[0].seconds if found else None

    with open_store(with_beijing(bench, "neo4j")) as store:
        cypher = partial(_fastest, store)
        for origin, destination in pairs[:_WARM_UP]:
            cypher(destination, origin)
        contenders: dict[str, Contender] = {"Cypher templates on Neo4j": cypher, "route": ours}
        peer = SciPy(SplitGraph(net.network, bench.bus_stops))
        # The server's work is not this process's, so CPU time will not do.
        samples = race({"SciPy": peer.route} | contenders, pairs, perf_counter)
    check_agreement(pairs, {name: samples[name].answers for name in contenders})
    slowest = samples["Cypher templates on Neo4j"].median
    table(
        "Beside Cypher",
        f"The first {len(pairs):,} of the same pairs, with no walks and at most two transfers, by"
        f" time and then price. Cypher runs {', '.join(_TEMPLATES)} on a warm server, and agrees"
        " with `route` on every time. SciPy has no such limit, and is there for scale.",
        ["Work", "Median", "99th percentile", "Faster than Cypher"],
        [[name, *s.cells(), times(slowest / s.median)] for name, s in samples.items()],
    )


def _fastest(store: Store, origin: str, destination: str) -> int | None:
    parameters = {"origin": origin, "destination": destination, "top": 1}
    seconds = []
    for name in _TEMPLATES:
        columns, rows = store.query(statement(f"gallery/{name}"), parameters)
        seconds += [round(row[columns.index("minutes")] * 60) for row in rows]
    return min(seconds, default=None)
