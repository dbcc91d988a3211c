"""Live data: how fast it applies, what it costs a query, and serving while it changes."""

import asyncio
import itertools
import random
import re
import time
from datetime import datetime
from pathlib import Path
from urllib.parse import urlencode
from urllib.request import ProxyHandler, build_opener

import msgspec
import numpy as np
from google.transit import gtfs_realtime_pb2 as pb

import planner
from benchmarks import serve
from benchmarks.bench import Bench
from benchmarks.commands import PLANNER, load
from benchmarks.measure import BenchmarkError, Pair, Sample, race, random_pairs
from benchmarks.report import megabytes, span, table, times, verdict
from benchmarks.timetable_speed import WEEKDAY
from planner.live.index import TripIndex
from planner.model.clock import moment
from planner.search.tables.calendar import day_start

APPLY_SECONDS, QUERY_RATIO = 1, 1.5


def run(bench: Bench, side: int = 5, updates: int = 10_000, seconds: int = 40) -> None:
    region = bench.region(side)
    if bench.holds.get("file") != region:
        load(bench, region, "file")
    _on_the_region(bench, updates)
    load(bench, bench.data("gtfs/vilnius"), "file")
    _serving(bench, seconds)


def invent(net: planner.Planner, when: datetime, count: int, seed: int) -> bytes:
    """Updates for the trips that start nearest to a moment.

    Of each 100, 3 are cancelled. The others state both times of every call that is still ahead,
    from 1 min early to 10 min late and drifting. One call in 200 is skipped.
    """
    index, rng = TripIndex(net.router.tables), random.Random(seed)
    zero = day_start(when.date(), index.calendar.timezone)
    now, message = int(when.timestamp()), pb.FeedMessage()
    message.header.gtfs_realtime_version, message.header.timestamp = "2.0", now
    runs = [index.calendar.runs(at, when.date()) for at in range(len(index.calendar.index))]
    rows = np.flatnonzero(np.array(runs)[index.service])
    for row in rows[np.abs(zero + index.trips.start[rows] - now).argsort()[:count]].tolist():
        trip, stopping = index.trips[row], index.stopping(index.timing.item(row))
        update = message.entity.add(id=str(row)).trip_update
        update.trip.trip_id, update.trip.start_date = trip.id, f"{when:%Y%m%d}"
        if rng.random() < 0.03:
            update.trip.schedule_relationship = pb.TripDescriptor.CANCELED
            continue
        begins = zero + trip.start + rng.randint(-60, 600)
        for number, at in stopping.positions.items():
            begins += rng.randint(-15, 20)
            arrives, leaves = (begins + time for time in stopping.times[2 * at : 2 * at + 2])
            if leaves >= now or at == len(stopping.stops) - 1:
                call = update.stop_time_update.add(stop_sequence=number, stop_id=stopping.stops[at])
                call.arrival.time, call.departure.time = arrives, leaves
                if rng.random() < 0.005:
                    call.schedule_relationship = call.SKIPPED
    return bytes(message.SerializeToString())


def _pairs(bench: Bench, net: planner.Planner, count: int) -> list[Pair]:
    stops = sorted(set(net.router.tables.rows.stops.items.words.all))
    return random_pairs(stops, bench.queries or count, bench.seed)


def _on_the_region(bench: Bench, count: int) -> None:
    db = bench.database("file")
    with planner.connect(db) as plain, planner.connect(db) as net:
        when = moment(f"{WEEKDAY} 08:00", net.network)
        applying, pairs = Sample(), _pairs(bench, net, 200)
        for seed in range(bench.runs or 5):
            message = invent(plain, when, count, seed)
            start = bench.clock()
            report = net.update(message)
            net.route(*pairs[0], "time", depart=when)
            applying.seconds.append(bench.clock() - start)
            if report["unmatched"]:
                raise BenchmarkError(report["warning"])
        calls = sum(
            len(e.trip_update.stop_time_update) for e in pb.FeedMessage.FromString(message).entity
        )
        met = verdict(applying.median <= APPLY_SECONDS)
        table(
            "Applying live data to the region",
            f"From the bytes of a new message to the first answer, {len(applying.seconds)} times."
            f" Each update states both times of every call still ahead. Goal: {APPLY_SECONDS} s.",
            ["Trip updates", "Stop times", "Median", "The first", "Met"],
            [
                [
                    f"{report['applied']:,}",
                    f"{calls:,}",
                    span(applying.median),
                    span(applying.seconds[0]),
                    met,
                ]
            ],
        )
        rows = []
        for name, order, most in ("earliest arrival", "time", None), ("all four orders", None, 50):
            contenders = {
                key: lambda a, b, each=each, order=order: each.route(a, b, order, depart=when)
                for key, each in (("plain", plain), ("live", net))
            }
            race(contenders, pairs[:most], bench.clock)
            found = race(contenders, pairs[:most], bench.clock, _arrivals, batch=10)
            before, after = found["plain"], found["live"]
            changed = np.mean([a != b for a, b in zip(before.answers, after.answers, strict=True)])
            ratio = after.median / before.median
            cells = span(before.median), span(after.median), times(ratio), f"{changed:.0%}"
            rows.append([name, *cells, verdict(ratio <= QUERY_RATIO)])
        table(
            "Queries with live data",
            "Medians of random pairs on the region, at the time of the updates, on a second pass."
            f" Goal: at most {QUERY_RATIO} times as long.",
            ["Query", "Without", "With", "Ratio", "Answers changed", "Met"],
            rows,
        )


def _arrivals(journeys: planner.Journeys) -> list[datetime | None]:
    return [journey.arrival for journey in journeys]


def _serving(bench: Bench, seconds: int) -> None:
    db, file = bench.database("file"), bench.scratch / "updates.pb"
    with planner.connect(db) as net:
        when = moment(f"{WEEKDAY} 08:00", net.network)
        messages = [invent(net, when, 600 + at, at) for at in range(10)]
        asked = [
            urlencode({"from": a, "to": b, "order": "time", "depart": f"{when:%Y-%m-%d %H:%M}"})
            for a, b in _pairs(bench, net, 5000)
        ]
    requests = [f"GET /api/route?{q} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode() for q in asked]
    file.write_bytes(messages[-1])
    command = [*PLANNER, "serve", "--db", db, "--port", "0", "--realtime", str(file)]
    with serve._started(command) as server:
        assert server.stdout is not None
        if not (greeting := re.search(r":(\d+)/$", server.stdout.readline())):
            raise BenchmarkError("The server did not start.")
        work = _drive(int(greeting[1]), requests, seconds, server.pid, file, messages)
        tally, states = asyncio.run(work)
    answered, _, resident = zip(*tally.seconds, strict=True)
    rate, third = answered[-1] / seconds, seconds // 3
    memory = max(resident[-2 * third : -third]), max(resident[-third:])
    met = rate >= serve.GOAL and not tally.errors and memory[1] <= serve.FLAT * memory[0]
    table(
        "Serving with live data",
        f"{serve.CONNECTIONS} clients ask for earliest arrivals in Vilnius for {seconds} s, while"
        " a file of 600 updates is replaced each second. Memory is the server's, at its highest in"
        f" the second and the last third. Goal: {serve.GOAL} a second, no errors, flat memory.",
        ["Updates seen", "Routes/s", "Median", "p99", "Errors", "Memory", "Met"],
        [
            [
                *(str(states), f"{rate:,.0f}", *tally.waits.cells(), str(tally.errors)),
                *(", ".join(map(megabytes, memory)), verdict(met)),
            ]
        ],
    )


async def _drive(
    port: int, requests: list[bytes], seconds: int, server: int, file: Path, messages: list[bytes]
) -> tuple[serve.Tally, int]:
    """Also counts the seconds in which the server went over to another message."""
    tally, supply, start = serve.Tally(), itertools.cycle(requests), time.monotonic()
    clients = [
        asyncio.create_task(serve._ask(port, supply, tally)) for _ in range(serve.CONNECTIONS)
    ]
    states = []
    for second, message in zip(range(1, seconds + 1), itertools.cycle(messages)):
        file.with_suffix(".new").write_bytes(message)
        file.with_suffix(".new").replace(file)
        await asyncio.sleep(start + second - time.monotonic())
        resident = await asyncio.to_thread(serve._resident, server)
        tally.seconds.append((len(tally.waits.seconds), 0, resident))
        states.append(await asyncio.to_thread(_applied, port))
    for client in clients:
        tally.errors += client.done()  # its connection broke
        client.cancel()
    return tally, len(list(itertools.groupby(states)))


def _applied(port: int) -> int:
    """The size of the message in use, which tells it from the others."""
    with build_opener(ProxyHandler({})).open(f"http://127.0.0.1:{port}/api/health") as response:
        return int(msgspec.json.decode(response.read())["live"][0]["updates"])
