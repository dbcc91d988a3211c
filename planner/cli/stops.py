"""`planner stops`."""

from typing import Annotated, Any

import planner
from planner.cli import options
from planner.cli.status import not_found
from planner.cli.terminal import Span, Terminal, Text
from planner.query.keywords import Limit, Option

_MOST_LINES = 12
_MOST_PLACES = 10


def stops(
    text: Annotated[
        list[str] | None,
        Option(
            "[TEXT]", 'A code, part of an id or name, or "lat,lon" for the nearest.', flags=None
        ),
    ] = None,
    limit: Limit = 20,
    json: options.Json = False,
    db: options.Db = None,
) -> None:
    """Search for stops, with their lines, and for named places."""
    wanted = " ".join(text or ())
    with planner.connect(db) as net:
        found = net.stops(wanted, limit)
        more = len(net.places.search(wanted, limit + 1)) > limit
        spots = net.places.spots(wanted, min(limit, _MOST_PLACES)) if wanted and not json else []
        if spots and not net.places.search(wanted, 1, misspelt=False):
            found = []
    out = Terminal()
    if json:
        out.json(found)
    elif found:
        out.table(["Id", "Name", "Code", "Platform", "Lat,lon", "Lines"], map(_row, found))
        if more:
            out.print(Span(f"These are the first {limit}; --limit lists more.", "dim"))
    if spots:
        if found:
            out.print()
        rows: list[list[Text]] = [
            [Span(x.label, "bold"), x.kind.replace("_", " "), x.near] for x in spots
        ]
        out.table(["Place", "Kind", "Near"], rows)
    elif not found:
        not_found(f'No stop is like "{wanted}".')


def _row(stop: dict[str, Any]) -> list[Text]:
    lines = list(dict.fromkeys(line["name"] or line["id"] for line in stop["lines"]))
    rest = f" and {len(lines) - _MOST_LINES} more" if len(lines) > _MOST_LINES else ""
    name = "" if stop["name"] == stop["id"] else stop["name"]
    return [
        Span(stop["id"], "bold"),
        [name, Span(" (station)" if name else "(station)", "dim")] if stop["platforms"] else name,
        "" if stop["code"] == stop["id"] else stop["code"] or "",
        stop["platform"] or "",
        "" if stop["lat"] is None else Span(f"{stop['lat']:.4f},{stop['lon']:.4f}", "dim"),
        ", ".join(lines[:_MOST_LINES]) + rest,
    ]
