"""`planner access`."""

import sys
from pathlib import Path
from typing import Annotated, Literal, Unpack

import planner
from planner.cli import many
from planner.cli.options import Db
from planner.cli.status import warn
from planner.cli.terminal import Terminal
from planner.errors import InputError
from planner.output import wording
from planner.query.keywords import Option, Options, split_list, split_lists


def access(
    origins: many.From = None,
    destinations: many.To = None,
    from_file: many.FromFile = None,
    to_file: many.ToFile = None,
    count: Annotated[
        list[str] | None,
        Option("COLUMN,...", "The columns of --to-file to sum. Default: count the places."),
    ] = None,
    window: many.Minutes = None,
    percentile: many.Percentile = None,
    out: Annotated[
        Path | None, Option("FILE", "Write a .csv, .parquet or .geojson file.", flags="--out -o")
    ] = None,
    format: Annotated[
        Literal["table", "csv", "parquet", "geojson"] | None,
        Option("", "Default: as --out ends, else a table, or CSV when piped."),
    ] = None,
    threads: many.Threads = None,
    scheduler: many.Scheduler = None,
    db: Db = None,
    **options: Unpack[Options],
) -> None:
    """Sum the jobs, schools or people in reach of each place.

    \b
    They count if a journey fits --max-time and --max-price.
      planner access --from Harbour --to-file jobs.csv --count jobs --max-time 30
      planner access --from-file grid.csv --to-file grid.csv --count jobs,schools
        --max-time 45 --max-price 5 --depart 8am --window 60 --out access.geojson
    """
    from planner.analysis.access import AccessJob
    from planner.cli.matrix_places import chosen_places

    screen = out is None and sys.stdout.isatty()
    kind: str = format or ("table" if screen else "csv")
    if out is not None:
        kind = many.file_format(out, format, ["csv", "parquet", "geojson"])
    elif screen and kind == "parquet":
        raise InputError("Parquet is not for a terminal; give --out FILE.")
    if options["max_time"] is None and options["max_price"] is None:
        raise InputError("Give --max-time MIN, --max-price AMOUNT or both.")
    names = split_list(count)
    if names and to_file is None:
        raise InputError("--count names columns of a table of places; give that with --to-file.")
    with planner.connect(db) as net:
        router = net.router
    starts = chosen_places([router], "--from", origins, from_file)
    ends = chosen_places([router], "--to", destinations, to_file, names)
    options = split_lists(options, router.places)
    job = AccessJob(router, starts, ends, names, window, percentile, options)
    for note in job.notes:
        warn(note)
    if kind == "geojson":
        job.result().to_geojson()  # refuses places with no coordinates, before any search
    with many.output(out, scheduler) as stream:
        many.run_to_the_end(job, threads, scheduler)
        found = job.result()
        if kind == "table":
            rows = [
                [job.matrix.name(place), *(f"{row[name]:,}" for name in job.names)]
                for place, row in zip(job.matrix.origins, found.rows(), strict=True)
            ]
            Terminal().table(["From", *job.names], rows, right=range(1, 1 + len(job.names)))
        elif screen and kind == "geojson":
            Terminal().json(found.to_geojson())
        elif screen:
            print(*map(Terminal().printable, found.csv().splitlines()), sep="\n")
        else:
            found.write(stream, kind)
    if out is not None:
        written = wording.count(len(found.positions), "origin")
        Terminal(sys.stderr).message(f"Wrote {written} to {out}.")
