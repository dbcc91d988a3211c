"""`planner matrix`."""

import sys
from collections.abc import Callable
from contextlib import ExitStack, closing
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Literal, Unpack

import planner
from planner.cli import many
from planner.cli.options import Db
from planner.cli.progress import progress_display
from planner.cli.status import warn
from planner.cli.terminal import Terminal
from planner.errors import InputError
from planner.output.wording import count
from planner.query.keywords import Criteria, Option, Options, split_lists

if TYPE_CHECKING:
    from planner.analysis import MatrixJob
    from planner.analysis.running import Blocks
    from planner.model.network import Progress

    Search = Callable[[Progress | None], Blocks]

Format = Literal["table", "csv", "parquet"]
#: A terminal gets no more pairs than this unasked, but for a single row or column.
_SCREENFUL = 2500
#: A table is laid out in memory.
_LARGEST_TABLE = 200_000


def matrix(
    origins: many.From = None,
    destinations: many.To = None,
    from_file: many.FromFile = None,
    to_file: many.ToFile = None,
    order: Criteria = None,
    window: many.Minutes = None,
    percentiles: Annotated[
        list[str] | None,
        Option(
            "P,...",
            "Of each pair's times over the window. Default: 50.",
            flags="--percentiles --percentile",
        ),
    ] = None,
    out: Annotated[
        Path | None, Option("FILE", "Write a .csv or .parquet file.", flags="--out -o")
    ] = None,
    format: Annotated[
        Format | None, Option("", "Default: as --out ends, else a table, or CSV when piped.")
    ] = None,
    names: Annotated[bool, Option("", "Add columns for the places' names.")] = False,
    reachable: Annotated[
        bool | None,
        Option(
            "",
            "Leave out the pairs with no route. Default: only with --max-time.",
            flags="--reachable/--all-pairs",
        ),
    ] = None,
    threads: many.Threads = None,
    scheduler: many.Scheduler = None,
    db: Db = None,
    **options: Unpack[Options],
) -> None:
    """Find transfers, time and price between many places.

    \b
    Each pair gets the costs of its best journey; the default order is time.
      planner matrix --from Harbour --max-time 30
      planner matrix --out all.parquet
      planner matrix --depart 8am --window 60 --percentiles 25,50,90 -o m.csv
    """
    from planner.analysis.job import matrix_job
    from planner.analysis.running import blocks
    from planner.cli.matrix_places import chosen_places

    kind = format if out is None else many.file_format(out, format, ["csv", "parquet"])
    ranks = many.numbers(percentiles, "--percentiles")
    with planner.connect(db) as net:
        router = net.router
    starts = chosen_places([router], "--from", origins, from_file)
    ends = chosen_places([router], "--to", destinations, to_file)
    order, options = "time" if order is None else order, split_lists(options, router.places)
    job = matrix_job(router, starts, ends, order, window, ranks, options)
    notes = list(job.notes)
    for note in notes:
        warn(note)

    def run(progress: "Progress | None") -> "Blocks":
        return blocks(job, threads, scheduler, progress)

    reachable = options["max_time"] is not None if reachable is None else reachable
    kind = kind if out else _screen_format(job, format)
    if kind != "table":
        _export(job, run, out, scheduler, kind == "parquet", names, reachable)
    else:
        from planner.cli.matrix_table import write_table

        with many.output(None, scheduler), ExitStack() as stack:
            progress = stack.enter_context(progress_display()) if len(job.sources) > 1 else None
            found = job.collect(stack.enter_context(closing(run(progress))))
        write_table(job, found, reachable, starts is None or ends is None)
    for note in job.notes[len(notes) :]:  # what the searches found
        warn(note)


def _screen_format(job: "MatrixJob", format: Format | None) -> Format:
    interactive = sys.stdout.isatty()
    if format == "parquet" and interactive:
        raise InputError("Parquet is not for a terminal; give --out FILE.")
    shape = len(job.origins), len(job.destinations)
    pairs = shape[0] * shape[1]
    chosen = format or ("table" if interactive else "csv")
    if chosen == "table" and 1 not in shape and pairs > (_LARGEST_TABLE if format else _SCREENFUL):
        raise InputError(
            f"{pairs:,} pairs are too many for a table. Give --out FILE.csv or FILE.parquet,"
            " or choose fewer with --from and --to."
        )
    return chosen


def _export(
    job: "MatrixJob",
    run: "Search",
    out: Path | None,
    scheduler: str | None,
    parquet: bool,
    names: bool,
    reachable: bool,
) -> None:
    from planner.analysis.export import Export

    export, screen = Export(job, names, reachable), out is None and sys.stdout.isatty()
    with many.output(out, scheduler) as stream, ExitStack() as stack:
        quiet = screen or len(job.sources) == 1
        progress = None if quiet else stack.enter_context(progress_display())
        found = stack.enter_context(closing(run(progress)))
        if parquet:
            export.parquet(found, stream)
        else:
            export.csv(found, stream, Terminal().printable if screen else str)
    if out is not None:
        missing = len(job.origins) * len(job.destinations) - export.routes
        rows = count(export.routes if reachable else export.routes + missing, "pair")
        prices = f", with prices in {job.currency}" if job.currency else ""
        fate = "Left out" if reachable else "With empty cells"
        rest = f" {fate}: {missing:,} with no route." if missing else ""
        Terminal(sys.stderr).message(f"Wrote {rows} to {out}{prices}.{rest}")
