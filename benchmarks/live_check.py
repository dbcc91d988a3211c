"""Earliest arrivals under recorded live data, beside pynigiri's."""

import csv
import io
import random
from collections import Counter
from datetime import UTC, datetime, timedelta
from importlib import import_module
from pathlib import Path
from typing import Any
from zipfile import ZipFile
from zoneinfo import ZoneInfo

from google.transit import gtfs_realtime_pb2 as pb

from benchmarks.bench import Bench
from benchmarks.measure import BenchmarkError
from benchmarks.report import table
from benchmarks.timetable_peer import Peer, _quiet, load, whole_minute_walks
from benchmarks.timetable_referee import Question
from planner.api import Planner

RECORDINGS = {
    "wmata": ["wmata-1315", "wmata-1631"],
    "caltrain": ["caltrain-trips"],
    "bart": ["bart-trips"],
}
_EMPTY = {
    "calendar.txt": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,"
    "start_date,end_date\n",
    "calendar_dates.txt": "service_id,date,exception_type\n",
}


def run(bench: Bench, feeds: tuple[str, ...] = tuple(RECORDINGS)) -> None:
    rows, faults = [], []
    for feed in feeds:
        path = _without_blocks(bench.data(f"realtime/{feed}.zip"), bench.scratch / f"{feed}.zip")
        network = whole_minute_walks(load(path))
        plain, zone = Planner(network), ZoneInfo(network.settings.timezone or "UTC")
        stops = sorted({stop for pattern in network.patterns for stop in pattern.stops})
        for name in RECORDINGS[feed]:
            message = _aligned(bench.data(f"realtime/{name}.pb").read_bytes(), zone)
            made = datetime.fromtimestamp(message.header.timestamp // 60 * 60 + 60, zone)
            net, peer = Planner(network), LivePeer(path, network, [made.date()])
            net.update(data := message.SerializeToString())
            peer.update(data, made)
            rng, counts = random.Random(bench.seed), Counter[str]()
            for _ in range(bench.queries or 300):
                asked = Question(*rng.sample(stops, 2), made + timedelta(minutes=rng.randrange(20)))
                ours, theirs = _arrival(net, asked), peer.arrival(asked)
                counts["asked"] += 1
                counts["changed"] += ours != _arrival(plain, asked)
                if ours == theirs:
                    counts["same"] += 1
                elif _arrival(plain, asked) != peer.arrival(asked, live=False):
                    counts["static"] += 1
                else:
                    counts["unexplained"] += 1
                    faults.append(f"{name}, {asked}: {ours} against {theirs}")
            kinds = "asked", "changed", "same", "static", "unexplained"
            rows.append([name, *(str(counts[kind]) for kind in kinds)])
    table(
        "Live data beside pynigiri",
        "Earliest arrivals in the 20 min after each recording, whose times are cut to whole minutes"
        " for both.",
        ["Recording", "Queries", "Changed by it", "Same", "Differ without it too", "Unexplained"],
        rows,
    )
    if faults:
        raise BenchmarkError("\n".join(faults))


class LivePeer(Peer):
    def update(self, data: bytes, made: datetime) -> None:
        nigiri = import_module("pynigiri")
        with _quiet():
            day = datetime.combine(made.date(), datetime.min.time(), UTC)
            self._live = nigiri.create_rt_timetable(self._timetable, day)
            source = nigiri.SourceIdx(0)
            nigiri.gtfsrt_update_from_bytes(self._timetable, self._live, source, "feed", data)

    def arrival(self, asked: Question, live: bool = True) -> int | None:
        query = self.query(asked)
        found = (
            self._nigiri.route_with_rt(self._timetable, self._live, query)
            if live
            else self.search(query)
        )
        return min((journey.dest_time * 60 for journey in found), default=None)


def _arrival(net: Planner, asked: Question) -> int | None:
    found = net.route(asked.origin, asked.destination, "time", depart=asked.when, max_time=1440)
    return int(found[0].arrival.timestamp()) if found and found[0].arrival else None


def _aligned(data: bytes, zone: ZoneInfo) -> Any:
    """pynigiri counts in whole minutes."""
    message = pb.FeedMessage.FromString(data)
    for update in (entity.trip_update for entity in message.entity):
        for call in update.stop_time_update:
            for side in call.arrival, call.departure:
                if side.time:
                    side.time -= side.time % 60
                    side.ClearField("delay")
    return message


def _without_blocks(feed: Path, copy: Path) -> Path:
    """The two seat riders by different rules, which the check of timetables goes into."""
    with ZipFile(feed) as source, ZipFile(copy, "w") as target:
        files = _EMPTY | {
            name: source.read(name).decode("utf-8-sig")
            for name in source.namelist()
            if name.endswith(".txt") and name != "shapes.txt"
        }
        rows = list(csv.DictReader(io.StringIO(files["trips.txt"])))
        writer = csv.DictWriter(
            text := io.StringIO(),
            [*rows[0].keys() - {"block_id", "shape_id"}],
            extrasaction="ignore",
        )
        writer.writeheader()
        writer.writerows(rows)
        for name, content in (files | {"trips.txt": text.getvalue()}).items():
            target.writestr(name, content)
    return copy
