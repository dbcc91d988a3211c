"""Measure the planner beside its peers, and print Markdown tables."""

import argparse
import os
import signal
import sys
import tempfile
from collections.abc import Sequence
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path

from benchmarks.bench import STORE_NAMES, Bench
from benchmarks.measure import BenchmarkError
from benchmarks.report import hardware
from planner import PlannerError

#: Each part is "module:function", and the function takes the `Bench`.
PARTS = {
    "route": "route:run",
    "pairs": "pairs:run",
    "models": "models:run",
    "analysis": "analysis:run",
    "doors": "doors:run",
    "timetable": "timetable:run",
    "sense": "sense:run",
    "load": "load:run",
    "region-load": "region_load:run",
    "region-route": "region_route:run",
    "streets": "streets:run",
    "streets-scale": "streets_scale:run",
    "process": "process:run",
    "cypher": "templates:run",
    "serve": "serve:run",
    "live": "live:run",
    "live-check": "live_check:run",
    "scale": "scale:run",
}
#: These run only when named.
EXTRAS = {"scipy": "route:beside_scipy"}


def main(args: Sequence[str] | None = None) -> None:
    options = vars(_parser().parse_args(args))
    parts = options.pop("parts") or list(PARTS)
    # A kill must still stop the server and delete its files.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(143))
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="planner-bench-")))
        for name in [n for n in os.environ if n == "PLANNER_DB" or n.startswith("NEO4J_")]:
            del os.environ[name]
        os.environ["PLANNER_CACHE"] = str(scratch / "cache")
        bench = Bench(scratch, stack, **options)
        print(f"# Benchmarks\n\n{hardware()}", flush=True)
        if bench.cpu_time:
            print("Searches are timed by CPU time, halved where two threads share the work.")
        for part in parts:
            module, function = (PARTS | EXTRAS)[part].split(":")
            try:
                getattr(import_module(f"benchmarks.{module}"), function)(bench)
            except ModuleNotFoundError as error:
                sys.exit(f"Part {part} needs {error.name}: pip install -e '.[bench]'")
            except (BenchmarkError, PlannerError) as error:
                sys.exit(f"Part {part} failed. {error}")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "python -m benchmarks", description=__doc__, argument_default=argparse.SUPPRESS
    )
    add = parser.add_argument
    parts = f"{', '.join(PARTS)} (the default: all these), {', '.join(EXTRAS)}"
    add("parts", nargs="*", type=_part, default=[], metavar="PART", help=parts)
    add("--queries", type=_count, metavar="N", help="how many random pairs to ask")
    add("--origins", type=_count, metavar="N", help="cut the all-pairs matrix to N origins")
    add("--runs", type=_count, metavar="N", help="how many processes to time")
    add("--scale", type=_count, metavar="N", help="the generated city's size, in Beijings")
    add("--stores", type=_stores, metavar="LIST", help="file, neo4j or both (the default)")
    add("--plot", type=Path, metavar="FILE", help="where part models draws its plot")
    add("--seed", type=int, metavar="N", help="the seed of the pairs")
    add("--cpu-time", action="store_true", help="on a busy machine: time searches by CPU time")
    return parser


def _part(name: str) -> str:
    if name not in PARTS | EXTRAS:
        raise argparse.ArgumentTypeError(f"choose from {', '.join(PARTS | EXTRAS)}")
    return name


def _stores(text: str) -> tuple[str, ...]:
    stores = tuple(dict.fromkeys(text.split(",")))
    if not set(stores) <= set(STORE_NAMES):
        raise argparse.ArgumentTypeError("give file, neo4j or file,neo4j")
    return stores


def _count(text: str) -> int:
    if not text.isdecimal() or int(text) < 1:
        raise argparse.ArgumentTypeError("give a whole number, 1 or more")
    return int(text)


if __name__ == "__main__":
    main()
