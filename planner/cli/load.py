"""`planner load`."""

import re
from collections import defaultdict
from pathlib import Path
from typing import Annotated, Any, Literal

from typer import Argument, Option

import planner
from planner.cli import options
from planner.cli.info import write_info
from planner.cli.progress import progress_display
from planner.cli.status import warn
from planner.cli.terminal import Span, Terminal
from planner.output.wording import count


def load(
    sources: Annotated[
        list[str],
        Argument(
            metavar="SOURCE...",
            help="Folders, zips or files: GTFS feeds, spreadsheets or line lists.",
        ),
    ],
    settings: Annotated[
        Path | None,
        Option(metavar="FILE", help="A TOML file of times and fares, for all but GTFS."),
    ] = None,
    one_way_loops: Annotated[
        bool, Option("--one-way-loops", help="Run loops only in the direction written.")
    ] = False,
    encoding: Annotated[
        str | None,
        Option(metavar="NAME", help="Of files that are not Unicode. Default: detect it."),
    ] = None,
    date: Annotated[
        str | None,
        Option(metavar="YYYY-MM-DD", help="GTFS: the typical day. Default: a busy weekday."),
    ] = None,
    window: Annotated[
        str | None,
        Option(metavar="HH:MM-HH:MM", help="GTFS: the typical hours. Default: 07:00-19:00."),
    ] = None,
    walk_radius: Annotated[
        float | None,
        Option(
            metavar="METRES",
            help="Join stops this near by a walk. Default: 300; with GTFS, all in reach.",
        ),
    ] = None,
    contains: Annotated[
        Literal["exact", "within"] | None,
        Option(
            help="GTFS: a ticket passes exactly its contains_id zones, or stays within them. "
            "Default: exact, unless that leaves rides unpriced."
        ),
    ] = None,
    fares: Annotated[
        Literal["v1", "v2"] | None,
        Option(help="GTFS: read only this version. Default: v2, and v1 for the other lines."),
    ] = None,
    strict: Annotated[
        bool, Option("--strict", help="GTFS: refuse a feed with a bad row. Default: warn.")
    ] = False,
    columns: Annotated[
        str | None,
        Option(metavar="ROLE=COLUMN,...", help="Lists: as in line=Route,stop=3,time=Gap:s."),
    ] = None,
    dry_run: Annotated[
        bool, Option("--dry-run", help="Say what was understood, and store nothing.")
    ] = False,
    json: options.Json = False,
    db: options.Db = None,
) -> None:
    """Read a network into the database.

    It replaces the network that is there, all or nothing. Several sources make one network.
    """
    with progress_display() as progress:
        loaded = planner.load(
            *sources,
            db=db,
            settings=settings,
            one_way_loops=one_way_loops,
            encoding=encoding,
            date=date,
            window=window,
            walk_radius=walk_radius,
            contains=contains,
            fares=fares,
            strict=strict,
            columns=columns,
            dry_run=dry_run,
            progress=progress,
            warn=warn,
        )
    out = Terminal()
    if json:
        out.json(loaded)
        return
    size = f"{count(loaded['stops'], 'stop')} and {count(loaded['lines'], 'line')}"
    warnings = f", with {count(len(loaded['warnings']), 'warning')}" if loaded["warnings"] else ""
    if dry_run:
        out.print(Span(f"Read {size}{warnings}. Nothing was stored.", "bold"))
    else:
        out.print(Span(f"Loaded {size}{warnings}.", "bold"))
        out.print()
        write_info(out, loaded)
    _write_accounts(out, loaded["accounts"])


def _write_accounts(out: Terminal, accounts: list[dict[str, Any]]) -> None:
    """Files that were read alike, as with one for each line, share the first one's account."""
    alike = defaultdict(list)
    for account in accounts:
        layout = re.split(r"[,(]", account["layout"])[0]
        same = [account[key] for key in ("columns", "passed_over", "assumed")]
        alike[repr([layout, *same])].append(account)
    for first, *others in alike.values():
        out.print()
        out.print(Span(first["source"], "bold"), f": {first['layout']}")
        rows = {
            "Columns": "; ".join(f"{role} = {at}" for role, at in first["columns"].items()),
            "Passed over": _some(first["passed_over"]),
            "Assumed": " ".join(first["assumed"]),
            "For example": first["example"],
            "Read alike": _some([account["source"] for account in others]),
        }
        out.table(None, [[Span(key, "dim"), text] for key, text in rows.items() if text], indent=2)


def _some(items: list[str]) -> str:
    return ", ".join(items[:15]) + (f" and {len(items) - 15} more" if items[15:] else "")
