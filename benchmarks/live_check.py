"""Earliest arrivals under recorded live data, beside pynigiri's."""

import csv
import io
import random
from datetime import UTC, datetime, timedelta
from importlib import import_module
from operator import attrgetter
from pathlib import Path
from typing import Any
from zipfile import ZipFile
from zoneinfo import ZoneInfo

from google.transit import gtfs_realtime_pb2 as pb
from msgspec.structs import replace

from benchmarks.bench import Bench
from benchmarks.measure import BenchmarkError
from benchmarks.report import table
from benchmarks.timetable_peer import Peer, _quiet, load, whole_minute_walks
from benchmarks.timetable_referee import Question
from planner.api import Planner
from planner.model.network import Network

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
        network = _plain_walks(load(path))
        plain, zone = Planner(network), ZoneInfo(network.settings.timezone or "UTC")
        stops = sorted({stop for pattern in network.patterns for stop in pattern.stops})
        lines = [line.id for line in network.lines]
        for name in RECORDINGS[feed]:
            message = _aligned(bench.data(f"realtime/{name}.pb").read_bytes(), network)
            made = datetime.fromtimestamp(message.header.timestamp // 60 * 60 + 60, zone)
            net, peer = Planner(network), LivePeer(path, network, [made.date()])
            net.update(data := message.SerializeToString())
            peer.update(data, made)
            rng, asked = random.Random(bench.seed), list[Question]()
            while len(asked) < (bench.queries or 500):
                pair = rng.sample(stops, 2)
                # pynigiri offers no walk alone.
                if not plain.route(*pair, "time", avoid=lines):
                    asked.append(Question(*pair, made + timedelta(minutes=rng.randrange(20))))
            found = [(each, _arrival(net, each), peer.arrival(each)) for each in asked]
            changed = sum(ours != _arrival(plain, each) for each, ours, _ in found)
            wrong = [f"{name}, {each}: {a} against {b}" for each, a, b in found if a != b]
            counts = len(message.entity), len(asked), changed, len(asked) - len(wrong)
            rows.append([name, *map(str, counts)])
            faults += wrong
    table(
        "Live data beside pynigiri",
        "Earliest arrivals in the 20 min after each recording, whose times are cut to whole minutes"
        " for both. Added trips, and updates whose stops are out of order, are left out.",
        ["Recording", "Updates", "Queries", "Changed by it", "Same"],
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

    def arrival(self, asked: Question) -> int | None:
        found = self._nigiri.route_with_rt(self._timetable, self._live, self.query(asked))
        return min((journey.dest_time * 60 for journey in found), default=None)


def _arrival(net: Planner, asked: Question) -> int | None:
    found = net.route(asked.origin, asked.destination, "time", depart=asked.when, max_time=1440)
    return int(found[0].arrival.timestamp()) if found and found[0].arrival else None


def _plain_walks(network: Network) -> Network:
    """pynigiri has one kind of link, which it chains, and none that is quicker than a change."""
    served = {stop for pattern in network.patterns for stop in pattern.stops}
    links = [link for link in network.transfers if {link.origin, link.destination} <= served]
    least = max(link.seconds or 0 for link in links if link.origin == link.destination)
    plain = (
        replace(link, minimum=False, seconds=max(link.seconds, least))
        if link.origin != link.destination and link.seconds is not None
        else link
        for link in links
    )
    return whole_minute_walks(replace(network, transfers=tuple(plain), change_rules=()))


def _aligned(data: bytes, network: Network) -> Any:
    """In whole minutes, and without two kinds of update on which the reference is silent.

    Those are added trips, and updates that list their stops in another order than the trip's.
    """
    recorded = pb.FeedMessage.FromString(data)
    message = pb.FeedMessage(header=recorded.header)
    stops = {t.id: p.stops for p in network.patterns for each in p.timings for t in each.trips}
    for entity in recorded.entity:
        update = entity.trip_update
        ahead = iter(stops.get(update.trip.trip_id, ()))
        if all(call.stop_id in ahead for call in update.stop_time_update):
            for call in update.stop_time_update:
                call.ClearField("stop_sequence")  # pynigiri trusts one that its stop_id belies
                for side in filter(attrgetter("time"), (call.arrival, call.departure)):
                    side.time -= side.time % 60
                    side.ClearField("delay")
            message.entity.append(entity)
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
