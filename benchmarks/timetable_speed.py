"""The timetable search's speed: beside pynigiri, and with prices beside without."""

from collections.abc import Mapping
from datetime import date, datetime
from pathlib import Path
from random import Random
from typing import Any

import numpy as np
from msgspec.structs import replace

from benchmarks.bench import Bench
from benchmarks.measure import Contender, Pair, Sample, check_agreement, race
from benchmarks.report import span, table, times, versions
from benchmarks.timetable_peer import Peer, load, questions, whole_minute_walks
from benchmarks.timetable_referee import Question
from planner.api import Planner
from planner.model.network import Network

#: A feed, a weekday, and whether a ticket holds within its `contains_id` zones.
WITH_FARES = (
    ("gtfs/caltrain", date(2017, 7, 18), False),
    ("gtfs/bart", date(2007, 1, 2), False),
    ("gtfs/helsinki", date(2022, 2, 22), False),
    ("gtfs/helsinki", date(2022, 2, 22), True),
    ("gtfs/porto-alegre", date(2019, 4, 16), False),
    ("fares-v2/sound-transit", date(2024, 12, 10), False),
    ("fares-v2/compton", date(2023, 3, 14), False),
    ("fares-v2/zakroczym", date(2025, 11, 18), False),
    ("fares-v2/unitrans", date(2025, 5, 6), False),
)
_HOURS = range(6, 22)
_WARM_UP = 15
#: In Vilnius's feed.
WEEKDAY = date(2015, 9, 2)


def beside_peer(bench: Bench) -> None:
    feed = bench.data("gtfs/vilnius")
    earliest_arrival(bench, "Vilnius", feed, load(feed))


def earliest_arrival(bench: Bench, title: str, feed: Path, network: Network) -> None:
    network = whole_minute_walks(network)
    net, peer = Planner(network), Peer(feed, network, [WEEKDAY])
    pairs, when = asked(bench, network, WEEKDAY, 300)
    # The peer's queries are built off the clock; ours pay for the whole public call.
    built = {pair: peer.query(Question(*pair, moment)) for pair, moment in when.items()}
    contenders: dict[str, Contender] = {
        "pynigiri, front": lambda a, b: peer.search(built[a, b]),
        "earliest arrival": _asking(net, when, order="time"),
        "front of arrival and transfers": _asking(net, when, pareto=True),
    }
    base, *ours = _race(bench, contenders, pairs).items()
    check_agreement(pairs, {name: [_fastest(a) for a in sample.answers] for name, sample in ours})
    rows = [[base[0], *base[1].cells()]]
    for name, sample in ours:
        tail = times(_tail(base[1]) / _tail(sample))
        rows.append([name, *sample.cells(), tail, times(base[1].median / sample.median)])
    table(
        f"Earliest arrival on {title}",
        f"{len(pairs):,} random pairs of stops, leaving between 06:00 and 22:00 on a weekday, with"
        f" the same walks on both sides ({versions('pynigiri')}).",
        ["Work", "Median", "99th percentile", "Faster, 99th", "Faster, median"],
        rows,
    )


def cost_of_price(bench: Bench) -> None:
    rows = []
    for feed, day, within in WITH_FARES:
        network = load(bench.data(feed), within)
        pairs, when = asked(bench, network, day, 200)
        free = replace(network, fares=(), schemes=())
        contenders = {
            "two criteria": _asking(Planner(free), when, pareto=True),
            "three criteria": _asking(Planner(network), when, pareto=True),
        }
        samples = _race(bench, contenders, pairs)
        check_agreement(pairs, {n: [_fastest(a) for a in s.answers] for n, s in samples.items()})
        two, three = samples.values()
        reading = f", --contains {'within' if within else 'exact'}" if "helsinki" in feed else ""
        rows.append(
            [
                feed + reading,
                str(sum(map(bool, three.answers))),
                *two.cells(),
                *three.cells(),
                times(_tail(three) / _tail(two)),
                times(three.median / two.median),
            ]
        )
    table(
        "Price as a third criterion",
        f"The Pareto front on the timetable for {len(pairs):,} random pairs of stops, with the"
        " feed's fares and with none. Both agree on the earliest arrival.",
        [
            *("Feed", "With a route", "Two criteria", "99th", "Three criteria", "99th"),
            *("Slower, 99th", "Slower, median"),
        ],
        rows,
    )


def detours(bench: Bench) -> None:
    """The hardest queries: tickets that expire and must pass two zones, and a stop to go by."""
    feed, day, _ = WITH_FARES[2]
    network = load(bench.data(feed))
    pairs, when = asked(bench, network, day, 300)
    net, rng = Planner(network), Random(bench.seed)
    via = {pair: rng.choice(pairs)[0] for pair in when}
    contenders: dict[str, Contender] = {
        "--depart": lambda a, b: net.route(a, b, depart=when[a, b], via=via[a, b], pareto=True),
        "--arrive": lambda a, b: net.route(a, b, arrive=when[a, b], via=via[a, b], pareto=True),
    }
    table(
        "Helsinki with --via",
        f"The Pareto front for {len(pairs):,} random pairs of stops, each by way of a random stop.",
        ["Time", "Median", "99th percentile", "Slowest"],
        [
            [name, *sample.cells(), span(max(sample.seconds))]
            for name, sample in _race(bench, contenders, pairs).items()
        ],
    )


def asked(
    bench: Bench, network: Network, day: date, default: int
) -> tuple[list[Pair], dict[Pair, datetime]]:
    """Pairs and when each leaves. `race` also asks for a pair reversed."""
    drawn = questions(network, [day], _HOURS, bench.queries or default, bench.seed)
    when = {(b, a): moment for a, b, moment in drawn} | {(a, b): moment for a, b, moment in drawn}
    return [(a, b) for a, b, _ in drawn], when


def _asking(net: Planner, when: Mapping[Pair, datetime], **options: Any) -> Contender:
    return lambda a, b: net.route(a, b, depart=when[a, b], **options)


def _race(
    bench: Bench, contenders: Mapping[str, Contender], pairs: list[Pair]
) -> dict[str, Sample]:
    # The first queries on a timetable each find a landmark.
    race(contenders, pairs[:_WARM_UP], bench.clock)
    return race(contenders, pairs, bench.clock, _costs)


def _costs(journeys: Any) -> list[int]:
    """Only numbers are kept, or the garbage collector would charge for the growing heap."""
    return [getattr(journey, "seconds", 0) for journey in journeys]


def _fastest(seconds: list[int]) -> int | None:
    return min(seconds, default=None)


def _tail(sample: Sample) -> float:
    return float(np.percentile(sample.seconds, 99))
