"""A matrix for people to read: what is in reach of one place, or a short list of pairs."""

from collections.abc import Sequence
from math import isnan

import numpy as np

from planner.analysis import Matrix, MatrixJob
from planner.analysis.result import Floats
from planner.cli.signs import asked_for, titled
from planner.cli.status import not_found
from planner.cli.terminal import Span, Terminal, Text
from planner.lookup.places import Place
from planner.model.money import format_price
from planner.model.network import DAY
from planner.output.wording import count, duration


def write_table(job: MatrixJob, matrix: Matrix, reachable: bool, everywhere: bool) -> None:
    """`everywhere`: the user left one side open, so it holds every stop."""
    if everywhere and 1 in matrix.seconds.shape:
        _write_reach(job, matrix, reachable)
        return
    soonest, titles = _soonest(matrix), _titles(matrix)

    def labels(side: Sequence[Place]) -> list[Text]:
        return [[p.label] if p.point else titled(job.router.places, p.label) for p in side]

    starts, ends = labels(job.origins), labels(job.destinations)
    rows: list[list[Text]] = [
        [starts[i], ends[j], *_costs(job, matrix, i, j)]
        for i, j in np.ndindex(*matrix.seconds.shape)
        if not (reachable and isnan(soonest[i, j]))
    ]
    if not rows:
        not_found("No pair has a route within the limits.")
    Terminal().table(["From", "To", *titles], rows, right=range(2, 2 + len(titles)))


def _write_reach(job: MatrixJob, matrix: Matrix, reachable: bool) -> None:
    """Nearest first. The platforms of a station, or of one name, take one row: the nearest's."""
    outward = len(job.origins) == 1
    (centre,), others = (job.origins, job.destinations)[:: 1 if outward else -1]
    seconds, known = _soonest(matrix).ravel(), job.router.places
    seen = set() if centre.point else {known.asked_as(centre.label)}
    rows: list[list[Text]] = []
    found = 0
    for at in np.argsort(seconds, kind="stable").tolist():
        key = known.asked_as(others[at].label)
        if key not in seen and not (reachable and isnan(seconds[at])):
            seen.add(key)
            found += not isnan(seconds[at])
            cell = (0, at) if outward else (at, 0)
            rows.append([*_costs(job, matrix, *cell), asked_for(known, others[at].label)])
    query, name = job.query, job.name(centre)
    limit = f" within {duration(query.max_time)}" if query.max_time < DAY else ""
    side = "arriving by" if query.arrive else "leaving at"
    moment = f", {side} {query.when:%Y-%m-%d %H:%M}" if query.when else ""
    if job.window:
        way = "sooner" if query.arrive else "later"
        moment += f" or up to {duration(60 * job.window.minutes - 60)} {way}"
    places = count(found, "place") if found else "No place"
    what = f"can be reached from {name}" if outward else f"can reach {name}"
    heading = f"{places} {what}{limit}{moment}."
    if not found:
        not_found(heading)
    out = Terminal()
    out.print(Span(heading, "bold"))
    out.print()
    titles = _titles(matrix)
    out.table([*titles, "To" if outward else "From"], rows, right=range(len(titles)))


def _titles(matrix: Matrix) -> list[str]:
    return [f"{each}% within" for each in matrix.percentiles] or ["Time", "Transfers", "Price"]


def _soonest(matrix: Matrix) -> Floats:
    return matrix.percentiles[min(matrix.percentiles)] if matrix.percentiles else matrix.seconds


def _costs(job: MatrixJob, matrix: Matrix, i: int, j: int) -> list[Text]:
    if times := [each.item(i, j) for each in matrix.percentiles.values()]:
        return [Span("no route", "dim") if isnan(t) else duration(int(t), True) for t in times]
    seconds, price = matrix.seconds.item(i, j), matrix.price.item(i, j)
    if isnan(seconds):
        return [Span("no route", "dim"), "", ""]
    # With no fares at all, the column is left out.
    fare = "unknown" if isnan(price) else format_price(price, matrix.currency)
    time = duration(int(seconds), bool(job.query.when or job.router.network.settings.typical))
    return [time, f"{matrix.transfers[i, j]:.0f}", fare * bool(matrix.currency)]
