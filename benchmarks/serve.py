"""Routes a second through `planner serve` on loopback, while a new load is picked up.

By itself: `python -m benchmarks.serve [--seconds N] [--store neo4j]`.
"""

import argparse
import asyncio
import itertools
import os
import re
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

import planner
from benchmarks.bench import STORE_NAMES, Bench
from benchmarks.measure import BenchmarkError, Sample
from benchmarks.report import hardware, megabytes, table, verdict

GOAL = 500
CONNECTIONS = 8
#: Memory is flat if, after the reload, its peak in the second half of the remaining time is at most
#: this times that in the first.
FLAT = 1.02
#: A run goes on until the new network has answered for so many seconds, within so many more.
_AFTERMATH, _OVERTIME = 10, 180
_PLANNER = [sys.executable, "-m", "planner"]
_ORDERS = ["transfers", "time", "price"]


@dataclass
class Tally:
    waits: Sample = field(default_factory=Sample)
    errors: int = 0
    #: The digests of the networks that answered.
    networks: set[bytes] = field(default_factory=set)
    #: Each second: the answers and the networks so far, and the server's resident bytes.
    seconds: list[tuple[int, int, int]] = field(default_factory=list)


def run(bench: Bench, seconds: int = 60) -> None:
    rows = [_measure(bench, store, seconds) for store in bench.stores]
    table(
        "Serving",
        f"{CONNECTIONS} connections ask for random Beijing pairs, the three orders in turn, for"
        f" {seconds} s or until a `planner load`, begun after {seconds // 6} s, is served. The"
        " server, the client and the load share the machine."
        " Memory is the server's, before the load and at its"
        " highest in each half of the time after it."
        f" Goal: {GOAL} a second, no errors, flat memory.",
        ["Store", "Run", "Routes/s", "Worst second", "Median", "p99", "Errors", "Memory", "Met"],
        rows,
    )


def _measure(bench: Bench, store: str, seconds: int) -> list[str]:
    db, source = bench.emptied(store), bench.data("beijing-2007")
    planner.load(source, db=db)
    # Another name makes it another network, which the server cannot pass over.
    settings = bench.scratch / "renamed.toml"
    settings.write_text('name = "Beijing, again"\n')
    reload = [*_PLANNER, "load", str(source), "--settings", str(settings)]
    requests = [
        f"GET /api/route?from={a}&to={b}&order={order} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode()
        for (a, b), order in zip(bench.pairs(20_000), itertools.cycle(_ORDERS))
    ]
    with _started([*_PLANNER, "serve", "--db", db, "--port", "0"]) as server:
        assert server.stdout is not None
        if not (greeting := re.search(r":(\d+)/$", server.stdout.readline())):
            raise BenchmarkError("The server did not start.")
        work = _drive(int(greeting[1]), requests, seconds, server.pid, [*reload, "--db", db])
        tally = asyncio.run(work)

    answered, networks, resident = zip(*tally.seconds, strict=True)
    half = networks.count(2) // 2
    rate = answered[-1] / len(answered)
    memory = resident[seconds // 6 - 1], max(resident[-2 * half : -half]), max(resident[-half:])
    return [
        STORE_NAMES[store],
        f"{len(answered)} s",
        f"{rate:,.0f}",
        f"{np.diff([0, *answered]).min():,}",
        *tally.waits.cells(),
        str(tally.errors),
        ", ".join(map(megabytes, memory)),
        verdict(rate >= GOAL and not tally.errors and memory[2] <= FLAT * memory[1]),
    ]


@contextmanager
def _started(command: list[str]) -> Iterator["subprocess.Popen[str]"]:
    with subprocess.Popen(
        command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL, text=True
    ) as process:
        try:
            yield process
        finally:
            process.kill()


async def _drive(
    port: int, requests: list[bytes], seconds: int, server: int, reload: list[str]
) -> Tally:
    tally, supply, start = Tally(), itertools.cycle(requests), time.monotonic()
    clients = [asyncio.create_task(_ask(port, supply, tally)) for _ in range(CONNECTIONS)]
    with ExitStack() as stack:
        load = None
        for second in range(1, seconds + _OVERTIME):
            await asyncio.sleep(start + second - time.monotonic())
            counts = len(tally.waits.seconds), len(tally.networks)
            tally.seconds.append((*counts, await asyncio.to_thread(_resident, server)))
            if second == seconds // 6:
                load = stack.enter_context(_started(reload))
            if load and load.poll():
                raise BenchmarkError(f"The second load ended with status {load.returncode}.")
            if second >= seconds and sum(seen == 2 for _, seen, _ in tally.seconds) >= _AFTERMATH:
                break
        else:
            raise BenchmarkError(f"The new load was not being served after {second} s.")
    for client in clients:
        if client.done():  # its connection broke
            tally.errors += 1
        client.cancel()
    return tally


async def _ask(port: int, requests: Iterator[bytes], tally: Tally) -> None:
    """Plain HTTP/1.1, since a client library would take more of the two cores than the server."""
    reader, writer = await asyncio.open_connection("127.0.0.1", port)
    try:
        for request in requests:
            start = time.perf_counter()
            writer.write(request)
            status, *lines = (await reader.readuntil(b"\r\n\r\n")).strip().split(b"\r\n")
            headers = dict(line.split(b": ", 1) for line in lines)
            body = await reader.readexactly(int(headers[b"content-length"]))
            if status.endswith(b"200 OK") and b'"journeys":[' in body:
                tally.waits.seconds.append(time.perf_counter() - start)
                tally.networks.add(headers[b"x-planner-network"])
            else:
                tally.errors += 1
    finally:
        writer.close()


def _resident(pid: int) -> int:
    return 1024 * int(subprocess.check_output(["ps", "-o", "rss=", "-p", str(pid)]))


def _main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.serve", description=__doc__)
    parser.add_argument("--seconds", type=int, choices=range(6, 601), default=60, metavar="6..600")
    parser.add_argument("--store", choices=STORE_NAMES, default="file")
    options = parser.parse_args()
    with ExitStack() as stack:
        scratch = Path(stack.enter_context(tempfile.TemporaryDirectory(prefix="planner-bench-")))
        os.environ["PLANNER_CACHE"] = str(scratch / "cache")
        print(hardware(), flush=True)
        try:
            run(Bench(scratch, stack, stores=(options.store,)), options.seconds)
        except BenchmarkError as error:
            sys.exit(str(error))


if __name__ == "__main__":
    _main()
