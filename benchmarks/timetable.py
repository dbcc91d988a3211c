"""Check timetable journeys against pynigiri, and time them."""

import argparse
import sys
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from tempfile import TemporaryDirectory

from benchmarks import timetable_check, timetable_speed
from benchmarks.bench import Bench
from benchmarks.measure import BenchmarkError
from benchmarks.report import hardware
from planner import PlannerError

PARTS = {
    "check": timetable_check.run,
    "speed": timetable_speed.beside_peer,
    "fares": timetable_speed.cost_of_price,
    "via": timetable_speed.detours,
}


def run(bench: Bench) -> None:
    for part in PARTS.values():
        part(bench)


def main(args: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(
        "python -m benchmarks.timetable", description=__doc__, argument_default=argparse.SUPPRESS
    )
    add = parser.add_argument
    add("--only", choices=PARTS, default=None, help="run one part")
    add("--queries", type=int, metavar="N", help="how many random queries to ask")
    add("--seed", type=int, metavar="N", help="the seed of the queries")
    add("--cpu-time", action="store_true", help="on a busy machine: time searches by CPU time")
    options = vars(parser.parse_args(args))
    if options.get("queries", 1) < 1:
        parser.error("--queries must be 1 or more")
    part = PARTS.get(options.pop("only"), run)
    print(hardware(), flush=True)
    with ExitStack() as stack:
        try:
            part(Bench(Path(stack.enter_context(TemporaryDirectory())), stack, **options))
        except ModuleNotFoundError as error:
            sys.exit(f"This needs {error.name}: pip install -e '.[bench]'")
        except (BenchmarkError, PlannerError) as error:
            sys.exit(str(error))


if __name__ == "__main__":
    main()
