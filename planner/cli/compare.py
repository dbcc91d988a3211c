"""`planner compare`."""

import sys
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Unpack

import planner
from planner.cli import many
from planner.cli.options import Json
from planner.cli.status import warn
from planner.cli.terminal import Span, Terminal, Text
from planner.model.money import format_price
from planner.output.wording import count, duration
from planner.query.keywords import Criteria, Option, Options, split_lists

if TYPE_CHECKING:
    from planner.analysis.comparison import Comparison
    from planner.lookup.places import Places

#: For each outcome: what the pairs do, and the places that have most of it.
_TITLES = {
    "faster": ("Faster", "Gain most time"),
    "slower": ("Slower", "Lose most time"),
    "cheaper": ("Cheaper", "Save most"),
    "dearer": ("Dearer", "Pay most"),
    "lost": ("Lose their route", "Lose most routes"),
    "gained": ("Gain a route", "Gain most routes"),
}


def compare(
    before: Annotated[str, Option("BEFORE_DB", "A database file or address.", flags=None)],
    after: Annotated[str, Option("AFTER_DB", "Another, with the change.", flags=None)],
    origins: many.From = None,
    destinations: many.To = None,
    from_file: many.FromFile = None,
    to_file: many.ToFile = None,
    weight: Annotated[
        str | None, Option("COLUMN", "The people in a file. Default: people or population.")
    ] = None,
    order: Criteria = None,
    window: many.Minutes = None,
    percentile: many.Percentile = None,
    out: Annotated[
        Path | None,
        Option("FILE", "Write a row for each place: .csv, .parquet or .geojson.", flags="--out -o"),
    ] = None,
    format: Annotated[
        Literal["csv", "parquet", "geojson"] | None,
        Option("", "Of that table. With no --out, it is printed in place of the summary."),
    ] = None,
    json: Json = False,
    threads: many.Threads = None,
    scheduler: many.Scheduler = None,
    **options: Unpack[Options],
) -> None:
    """Find who gains and who loses between two networks.

    \b
    It compares the best journey of each pair; the default order is time.
      planner copy bolt://localhost:7687 before.db     (then edit the graph)
      planner compare before.db bolt://localhost:7687
    """
    from planner.analysis.compare import CompareJob
    from planner.analysis.pairing import PEOPLE
    from planner.cli.matrix_places import chosen_places

    kind = format if out is None else many.file_format(out, format, ["csv", "parquet", "geojson"])
    if out is None and format and (json or sys.stdout.isatty()):
        raise planner.InputError("--format is that of the table of places; give --out FILE too.")
    routers = []
    for db in before, after:
        with planner.connect(db) as net:
            routers.append(net.router)
    columns = PEOPLE if weight is None else [weight]
    starts = chosen_places(routers, "--from", origins, from_file, columns)
    ends = chosen_places(routers, "--to", destinations, to_file, columns)
    split = (split_lists(options, router.places) for router in routers)
    options = min(split, key=lambda each: len(each["avoid"] or ()))
    order = "time" if order is None else order
    job = CompareJob(routers, starts, ends, order, weight, window, percentile, options)
    for note in job.notes:
        warn(note)
    if kind == "geojson":
        job.result().to_geojson()  # refuses places with no coordinates, before any search
    with many.output(out, scheduler) as stream:
        many.run_to_the_end(job, threads, scheduler)
        found = job.result()
        if kind:
            found.write(stream, kind)
    for note in found.notes[len(job.notes) :]:
        warn(note)
    if json:
        Terminal().json(found.to_dict())
    elif out or not kind:
        points = {place.label for place in (*job.sources, *job.targets) if place.point}
        _summarise(found, routers[0].places, points)
    if out is not None:
        sys.stdout.flush()
        Terminal(sys.stderr).message(f"Wrote {count(len(found.positions), 'place')} to {out}.")


def _summarise(found: "Comparison", places: "Places", points: set[str]) -> None:
    from planner.cli.signs import titled

    def named(label: str) -> list[str | Span]:
        return [label] if label in points else titled(places, label)

    def amount(outcome: str, value: float) -> str:
        if outcome in ("lost", "gained"):
            return count(abs(round(value)), "pair")
        if outcome in ("faster", "slower"):
            return duration(round(abs(value))) if abs(value) >= 0.5 else "under 1 s"
        # A mean may be less than the smallest coin.
        text, zero = (format_price(each, found.currency) for each in (abs(value), 1e-9))
        return text if text != zero else "next to nothing"

    out, pairs = Terminal(), count(found.pairs, "pair")
    happened = [outcome for outcome in _TITLES if getattr(found, outcome)]
    if not happened:
        out.print(f"Nothing changes in time, price or reach, over {pairs} of places.")
        return
    out.print(Span(f"Of {pairs} of places:", "bold"))
    out.print()
    rows: list[list[Text]] = []
    for outcome in happened:
        number, by = getattr(found, outcome), found.amounts.get(outcome)
        share = f"{number / found.pairs:.1%}".replace("0.0%", "<0.1%", number * 100 < found.pairs)
        rows.append([_TITLES[outcome][0], f"{number:,}", share, "", "", ""])
        if by:
            pair: Text = [*named(by["from"]), " to ", *named(by["to"])]
            rows[-1][3:] = amount(outcome, by["mean"]), amount(outcome, by["most"]), pair
    out.table(["", "Pairs", "Share", "Mean", "Most", "Most for"], rows, right=range(1, 5))
    people = found.people or {}
    means = (people.get("seconds"), people.get("price")) if people else (found.seconds, found.price)
    changes = [
        f"{verb} {amount(outcome, mean)} {'more' if mean > 0 else 'less'}"
        for verb, outcome, mean in zip(("takes", "costs"), ("faster", "dearer"), means, strict=True)
        if mean and (outcome == "dearer" or abs(mean) >= 0.5)
    ]
    if changes:
        out.print()
        whose = "A person's" if people else "The"
        out.print(f"{whose} average journey {' and '.join(changes)}.")
    if people and (people["faster"] or people["slower"]):
        total, gain, lose = (round(people[each] or 0) for each in ("total", "faster", "slower"))
        out.print(f"Of {total:,} people, {gain:,} gain time and {lose:,} lose it.")
    table, side = found.rows(), next(iter(found.table))
    for outcome in happened:
        rows = []
        for row in (table[at] for at in found.ranking(outcome, 5 if len(happened) < 3 else 3)):
            value = row["lost"] - row["gained"]
            if outcome not in ("lost", "gained"):
                value = row["seconds" if outcome in ("faster", "slower") else "price"]
            there = f"{round(row['people']):,}" if people else ""
            rows.append([named(row[side]), amount(outcome, value), there])
        if rows:
            out.print()
            what = "" if outcome in ("lost", "gained") else "A journey"
            out.table([_TITLES[outcome][1], what, "People"], rows, right=[1, 2])
