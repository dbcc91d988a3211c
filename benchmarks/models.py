"""The comparison that the paper lacks: its point search against its line search."""

from functools import partial
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from benchmarks.bench import Bench
from benchmarks.measure import Sample, check_agreement, race
from benchmarks.report import span, table, times
from benchmarks.route import NETWORKS
from planner import Journeys

POINTS, LINES, PAPER = "point search", "line search, no limit", "line search, two transfers"
_SEARCHES: dict[str, dict[str, Any]] = {
    POINTS: {"search": "dijkstra"},
    LINES: {"search": "lines"},
    PAPER: {"search": "lines", "max_transfers": 2},
}
#: The upper ends of the plot's bars, in minutes.
_BANDS = [0, 15, 30, 45, 60]
Minutes = NDArray[np.float64]


def run(bench: Bench) -> None:
    pairs = bench.pairs(10_000)
    route = partial(bench.beijing.route, order="time,price")
    searches = {name: partial(route, **options) for name, options in _SEARCHES.items()}
    samples = race(searches, pairs, bench.clock, _costs)
    check_agreement(pairs, {name: samples[name].answers for name in (POINTS, LINES)})
    by_bus = {name: partial(searches[name], **NETWORKS["bus"]) for name in (POINTS, PAPER)}
    results = {"whole network": samples, "bus": race(by_bus, pairs, bench.clock, _costs)}
    base = samples[POINTS].median
    table(
        "The two models: time per query",
        f"{len(pairs):,} random pairs of Beijing's bus stops, on the whole network, by time and"
        " then price. The two unlimited searches agree on all three costs for every pair.",
        ["Search", "Median", "99th percentile", "Mean", "Median to the point search's"],
        [
            [name, *s.cells(), span(float(np.mean(s.seconds))), times(s.median / base)]
            for name, s in samples.items()
        ],
    )
    columns = [_outcomes(found) for found in results.values()]
    table(
        "The two models: what two transfers miss",
        "Shares are of the pairs that have a route. Losses are over those that got a slower one.",
        ["", *map(str.capitalize, results)],
        [[name, *(column[name] for column in columns)] for name in columns[0]],
    )
    if bench.plot:
        _plot(samples, bench.plot)


def _costs(found: Journeys) -> tuple[int, float | None, int] | None:
    return (found[0].seconds, found[0].price, found[0].transfers) if found else None


def minutes_lost(samples: dict[str, Sample]) -> tuple[Minutes, Minutes]:
    """For each pair with a route: the fastest time, and what the limit adds (infinite: no way)."""
    best, limited = (
        np.array([costs[0] / 60 if costs else np.inf for costs in samples[name].answers])
        for name in (POINTS, PAPER)
    )
    routed = np.isfinite(best)
    return best[routed], limited[routed] - best[routed]


def _outcomes(samples: dict[str, Sample]) -> dict[str, str]:
    best, lost = minutes_lost(samples)
    transfers = [costs[2] for costs in samples[POINTS].answers if costs]
    slower = (lost > 0) & np.isfinite(lost)

    def loss(values: Minutes, percentile: float, form: str) -> str:
        return form.format(np.percentile(values[slower], percentile)) if slower.any() else ""

    return {
        "pairs with a route": f"{len(best):,}",
        "the fastest journey, median": f"{np.median(best):g} min",
        "its transfers, median": f"{np.median(transfers):g}",
        "two transfers find the fastest journey": f"{np.mean(lost == 0):.1%}",
        "they find a slower one": f"{np.mean(slower):.1%}",
        "they find nothing": f"{np.mean(np.isinf(lost)):.1%}",
        "median loss": loss(lost, 50, "{:g} min"),
        "median loss, of the fastest time": loss(lost / best, 50, "{:.0%}"),
        "99th percentile loss": loss(lost, 99, "{:.0f} min"),
        "worst loss": loss(lost, 100, "{:g} min"),
    }


def _plot(samples: dict[str, Sample], path: Path) -> None:
    from matplotlib.figure import Figure
    from matplotlib.ticker import PercentFormatter

    figure = Figure(figsize=(10, 3.8), dpi=130, layout="constrained")
    speed, loss = figure.subplots(1, 2)
    for (name, sample), color in zip(
        samples.items(), ["#0072b2", "#009e73", "#d55e00"], strict=True
    ):
        speed.ecdf(np.array(sample.seconds) * 1000, label=name, color=color, linewidth=2)
    speed.set(xscale="log", xlabel="milliseconds for one query", ylabel="queries answered by then")
    speed.set_ylim(0, 1.02)
    speed.xaxis.set_major_formatter("{x:g}")
    speed.set_title("How long each search takes", loc="left", weight="bold")
    speed.legend(loc="lower right", frameon=False)
    speed.grid(alpha=0.25)

    _, lost = minutes_lost(samples)
    bands = np.searchsorted([*_BANDS, np.finfo(float).max], lost)
    shares = np.bincount(bands, minlength=len(_BANDS) + 2) / len(lost)
    middle = [f"{low}–{high}" for low, high in pairwise(_BANDS)]
    labels = ["none", *middle, f"over\n{_BANDS[-1]}", "nothing\nfound"]
    bars = loss.bar(labels, shares, color=["#999999", *["#d55e00"] * len(_BANDS), "#333333"])
    loss.bar_label(bars, [f"{share:.1%}" for share in shares], padding=2)
    loss.set(xlabel="minutes lost to the fastest journey", ylabel=f"share of {len(lost):,} pairs")
    loss.set_title("What stopping at two transfers costs", loc="left", weight="bold")
    loss.margins(y=0.1)
    for axes in speed, loss:
        axes.yaxis.set_major_formatter(PercentFormatter(1, 0))
        axes.spines[["top", "right"]].set_visible(False)
    path.parent.mkdir(parents=True, exist_ok=True)
    figure.savefig(path)
