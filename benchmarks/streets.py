"""Door to door on Newport: checked against OpenTripPlanner, and timed beside it and ferrobus."""

import random
import sys
import zipfile
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from pathlib import Path
from time import perf_counter
from zoneinfo import ZoneInfo

import ferrobus
import numpy as np
from msgspec.structs import replace

import planner
from benchmarks.bench import Bench
from benchmarks.commands import PLANNER, usage
from benchmarks.measure import BenchmarkError, Contender, Pair, race
from benchmarks.otp import VERSION, OpenTripPlanner
from benchmarks.report import megabytes, span, table, times, versions
from planner.api import Planner
from planner.model.columns import NULL, Rows, ints
from planner.model.geo import metres, usual_pace, walk_seconds
from planner.model.network import Transfer
from planner.model.streets import DEGREE
from planner.search.tables.anchors import FOOT_LAT

_DAY = date(2023, 6, 13)
#: The limits on walking, in minutes: the default of a feed here, and that of ferrobus.
_LIMITS = 10, 20
_BOTH = ("WALK", "TRANSIT")
#: OpenTripPlanner looks at the departures of so many seconds.
_WINDOW = 7200
_FERROBUS = (
    "import sys, datetime, ferrobus;"
    f" ferrobus.create_transit_model(sys.argv[1], [sys.argv[2]], {_DAY!r}, 600)"
)


def run(bench: Bench) -> None:
    feed, extract = bench.data("gtfs/newport"), bench.data("streets/newport.osm.pbf")
    folder, db = bench.scratch / "newport", bench.scratch / "newport.db"
    with zipfile.ZipFile(feed) as archive:
        archive.extractall(folder)
    otp = OpenTripPlanner(bench, feed, extract, _DAY, 60 * _LIMITS[0])
    _loads(bench, otp, folder, extract, db)
    net = bench.stack.enter_context(planner.connect(db))
    otp.serve()
    when = _questions(net, bench.queries or 200, bench.seed)
    _check(net, otp, when)
    _queries(bench, net, otp, when, folder, extract)


def _loads(bench: Bench, otp: OpenTripPlanner, feed: Path, extract: Path, db: Path) -> None:
    commands = {
        "`planner load`": [*PLANNER, "load", feed, extract, "--db", db],
        "`planner load`, the feed alone": [*PLANNER, "load", feed, "--db", "feed.db"],
        "ferrobus": [sys.executable, "-c", _FERROBUS, extract, feed],
    }
    used = {
        name: min(usage(bench, command) for _ in range(3)) for name, command in commands.items()
    }
    used["OpenTripPlanner"] = otp.built
    ours = used["`planner load`"]
    table(
        "Loading Newport with its streets",
        "Whole processes: the best of three, and one for OpenTripPlanner. ferrobus reads one day's"
        " trips and the ways to walk on, and stores nothing.",
        ["Work", "Time", "Over ours", "CPU time", "Over ours", "Peak memory"],
        (
            [
                *(n, span(u.seconds), times(u.seconds / ours.seconds)),
                *(span(u.cpu), times(u.cpu / ours.cpu), megabytes(u.memory)),
            ]
            for n, u in used.items()
        ),
    )


def _questions(net: Planner, count: int, seed: int) -> dict[Pair, datetime]:
    """Points on a street near a stop, and out of reach of the stops beyond the extract.

    OpenTripPlanner counts no time for getting to the street, and cannot walk to those stops.
    """
    chance, stops = random.Random(seed), net.places.points
    streets = stops.outdoors(False).streets
    assert streets is not None
    beyond = stops.points[~streets.inside]

    def point() -> str:
        while True:
            near = chance.choice(stops.points[streets.inside])
            near = near + np.array([chance.uniform(-0.002, 0.002), chance.uniform(-0.003, 0.003)])
            lat, lon = stops.ground.join(near[None])[0, FOOT_LAT:] / DEGREE
            if metres(lat, lon, *near) < 200 and np.nanmin(metres(lat, lon, *beyond.T)) > 800:
                return f"{lat},{lon}"

    seven = datetime.combine(_DAY, time(7), ZoneInfo("Europe/London"))
    return {
        (point(), point()): seven + timedelta(minutes=chance.randrange(600)) for _ in range(count)
    }


def _check(net: Planner, otp: OpenTripPlanner, when: dict[Pair, datetime]) -> None:
    """A few seconds on foot decide whether a bus is caught. A bracket tells that from a fault."""
    network = net.network
    walks, pace = Rows.of(Transfer, network.transfers), usual_pace(network.settings.walk_speed)
    # OpenTripPlanner has no least time for a change, only a time added to each.
    bare = np.where(walks.metres == NULL, 0, walk_seconds(walks.metres.clip(0) / 1, pace))
    net = Planner(replace(network, transfers=walks.replace(seconds=ints(bare))))
    kinds = dict.fromkeys(
        [
            "The same within a minute, or neither has a route",
            "The same if we walk up to 5% faster or slower",
            "We arrive sooner",
            "OpenTripPlanner arrives sooner",
        ],
        0,
    )
    for (a, b), moment in when.items():

        def ours(share: float, a: str = a, b: str = b, moment: datetime = moment) -> float:
            found = net.route(a, b, "time", depart=moment, walk_speed=share * pace / 1000)
            leaves = found[0].departure if found else None
            if leaves is None or (leaves - moment).total_seconds() > _WINDOW:
                return np.inf
            return found[0].seconds

        ends = (
            datetime.fromisoformat(each["end"]) for each in otp.plan(a, b, moment, _BOTH, _WINDOW)
        )
        theirs = min(((end - moment).total_seconds() for end in ends), default=np.inf)
        tests = (
            theirs - 60 <= ours(1) <= theirs + 60,
            ours(1.05) - 60 <= theirs <= ours(0.95) + 60,
            ours(1) < theirs,
            True,
        )
        kinds[[*kinds][tests.index(True)]] += 1
    table(
        "Arrivals beside OpenTripPlanner",
        f"{len(when)} pairs of points on Newport's streets, leaving from 07:00 to 17:00. Both walk"
        f" at {pace / 1000:g} km/h for up to {_LIMITS[0]} min, with no time for a change"
        f" (OpenTripPlanner {VERSION}).",
        ["Arrival", "Pairs"],
        ([kind, str(count)] for kind, count in kinds.items()),
    )
    if [*kinds.values()][-1] > len(when) / 20 + 1:
        raise BenchmarkError("OpenTripPlanner arrives sooner on more than one pair in twenty.")


def _queries(
    bench: Bench,
    net: Planner,
    otp: OpenTripPlanner,
    when: dict[Pair, datetime],
    feed: Path,
    extract: Path,
) -> None:
    pairs, rows = [*when], []
    others = _questions(net, len(pairs), bench.seed + 1)
    when = others | when
    when |= {(b, a): moment for (a, b), moment in when.items()}
    for limit in _LIMITS:
        model = ferrobus.create_transit_model(str(extract), [str(feed)], _DAY, 60 * limit)

        def peer(a: str, b: str, model: object = model, limit: int = limit) -> object:
            with suppress(ValueError):  # it cannot join a point
                start, end = (
                    ferrobus.create_transit_point(*map(float, p.split(",")), model, 60 * limit)
                    for p in (a, b)
                )
                moment = when[a, b]
                return ferrobus.find_route(
                    model, start, end, 3600 * moment.hour + 60 * moment.minute
                )
            return None

        def ours(a: str, b: str, limit: int = limit) -> object:
            return net.route(a, b, "time", depart=when[a, b], max_walk=limit)

        contenders: dict[str, Contender] = {"planner": ours, "ferrobus": peer}
        race(contenders, [*others], bench.clock)  # to warm up
        samples = race(contenders, pairs, bench.clock, bool)
        if limit == _LIMITS[0]:  # it is warm from the check, and works in another process
            served: Contender = lambda a, b: otp.plan(a, b, when[a, b], _BOTH, 1800, 1)  # noqa: E731
            samples |= race({"OpenTripPlanner": served}, pairs, perf_counter, bool)
        for name, sample in samples.items():
            ratio = times(sample.median / samples["planner"].median)
            rows.append([f"{limit} min", name, str(sum(sample.answers)), *sample.cells(), ratio])
    table(
        "Door to door on Newport",
        f"The earliest arrival for the same {len(pairs)} pairs, with the points joined to the"
        " streets on the clock, after as many others to warm up. Ours has its legs and their paths."
        " ferrobus gives times alone, from the 10 nearest stops with up to 3 transfers"
        f" ({versions('ferrobus')}). OpenTripPlanner answers over HTTP, for the departures of"
        " 30 min.",
        ["Walks up to", "Planner", "With a route", "Median", "99th percentile", "Over ours"],
        rows,
    )
