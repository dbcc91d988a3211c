"""What the columns of a table of places mean: ids, coordinates, and things to count."""

import re
from collections.abc import Callable, Sequence
from math import isfinite

import numpy as np

from planner.analysis.place_files import Cells
from planner.analysis.place_list import PlaceList, Site
from planner.errors import InputError
from planner.loaders.input.messages import Where, count, quoted, some
from planner.loaders.input.records import PADDING
from planner.loaders.input.text import clean, keyword, narrow
from planner.loaders.lists.columns.headers import EXACT, by_name, understand
from planner.loaders.lists.values import is_blank, parse_degrees

_AXES = {"lat": ("y", "ycoord", "pointy"), "lon": ("x", "xcoord", "pointx")}
_NAMES = {"place", "placeid", "name", "zone", "from", "to", "origin", "destination"}
_GROUPED = re.compile(r"[1-9]\d{0,2}\.\d{3}")
_SPACED = re.compile(r"(?<=\d)[ '’](?=\d{3}(?!\d))")


def is_header(cells: Sequence[str], wanted: Sequence[str]) -> bool:
    if any(_column(cells, name) is not None for name in wanted) and len(cells) > 1:
        return True
    return _id_column(cells) is not None or None not in (_axis(cells, "lat"), _axis(cells, "lon"))


def read_table(
    cells: Cells, places: PlaceList, wanted: Sequence[str], is_stop: Callable[[str], bool]
) -> None:
    """Add the rows to a list, with those of the `wanted` columns that the table has."""
    header = places.header = [clean(cell) for cell in cells.header]
    rows = []
    for where, row in cells.rows:
        if "".join(row[len(header) :]).strip(PADDING):
            raise where.error(f"there are {len(row)} values, but the header has {len(header)}")
        row = [cell.strip(PADDING) for cell in row] + [""] * (len(header) - len(row))
        if row != header and any(row):  # files that were joined repeat their header
            rows.append((where, row))
    lat, lon, id = _axis(header, "lat"), _axis(header, "lon"), _id_column(header)
    counted = {name: at for name in wanted if (at := _column(header, name)) is not None}
    for name in counted:
        if header.count(header[counted[name]]) > 1:
            raise InputError(f"{places.label} has two columns called {name}.")
    if id is None and header and 0 not in (lat, lon, *counted.values()):
        id = 0 if None in (lat, lon) or len({row[0] for _, row in rows}) == len(rows) else None
    if (lat is None) != (lon is None):
        lacks = "latitudes" if lat is None else "longitudes"
        raise InputError(f"{places.label} has no column of {lacks}. It has {some(header)}.")
    if id is None and lat is None and rows:
        raise InputError(f"{places.label} needs the columns id, lat and lon, or one of stop ids.")
    stops = id is not None and keyword(header[id]) == "stopid"
    stops = stops and all(is_stop(row[id or 0]) for _, row in rows)
    marks = {m for _, row in rows for m in ".," if lat is not None and m in narrow(row[lat])}
    mark = marks.pop() if len(marks) == 1 else ""
    seen: dict[str, tuple[str, Where]] = {}
    for where, row in rows:
        name = "" if id is None else row[id]
        if lat is None or lon is None or stops or (is_stop(name) and not row[lat] + row[lon]):
            if not name:
                raise where.error("the place is blank")
            places.sites.append(Site(name, "", str(where)))
            continue
        text = f"{_degrees(row[lat], 'latitude', where)},{_degrees(row[lon], 'longitude', where)}"
        other, before = seen.setdefault(name or text, (text, where))
        if other != text:
            raise where.error(
                f"the id {quoted(name)} is already that of {before.unit} {before.number}"
            )
        places.sites.append(Site(text, name, str(where)))
    for name, at in counted.items():
        blank = [where for where, row in rows if is_blank(row[at])]
        if blank:
            places.notes.append(
                f"{blank[0]}: {header[at]} is blank and counts as 0, in {count(len(blank), 'row')}."
            )
        dotted = [(where, row[at]) for where, row in rows if "." in row[at]]
        if cells.typed and not mark and dotted and all(_GROUPED.fullmatch(t) for _, t in dotted):
            where, text = dotted[0]
            places.notes.append(f"{where}: {header[at]} is {text}, and is read as a fraction.")
        values = (_amount(row[at], header[at], mark if cells.typed else ".", w) for w, row in rows)
        places.counts[name] = np.fromiter(values, float, len(rows))
    first: dict[tuple[str, ...], Where] = {}
    again = [where for where, row in rows if first.setdefault(tuple(row), where) is not where]
    if again and counted:
        number = count(len(again), "such row")
        places.notes.append(
            f"{again[0]}: this repeats an earlier row, and counts again ({number})."
        )


def _column(header: Sequence[str], name: str) -> int | None:
    for spell in (clean, keyword):
        if spell(name) and spell(name) in (spelt := [spell(cell) for cell in header]):
            return spelt.index(spell(name))
    return None


def _axis(header: Sequence[str], role: str) -> int | None:
    scores = [
        by_name(understand(cell).words, role) or 0.5 * (keyword(cell) in _AXES[role])
        for cell in header
    ]
    return scores.index(max(scores)) if any(scores) else None


def _id_column(header: Sequence[str]) -> int | None:
    def score(cell: str) -> float:
        words = understand(cell).words
        if words == {"id"}:
            return 2 * EXACT
        if (stop := by_name(words, "stop")) >= EXACT:
            return stop
        if len(header) > 1 and (words & {"id", "code"} or cell.endswith("ID")):
            return 1
        return 0.5 * (keyword(cell) in _NAMES or words == {"name"})

    scores = [score(cell) for cell in header]
    return scores.index(max(scores)) if any(scores) else None


def _degrees(text: str, what: str, where: Where) -> str:
    """As `route` would be given it, with every digit."""
    most = 90 if what == "latitude" else 180
    try:
        degrees = float(text) if re.fullmatch(r"[-+.\deE]+", text) else parse_degrees(clean(text))
    except ValueError:
        cause = f"{quoted(text)} is no number" if text else "is blank"
        raise where.error(f"the {what} {cause}") from None
    if not abs(degrees) <= most:
        raise where.error(f"the {what} {text} is not from -{most} to {most} degrees (WGS 84)")
    return np.format_float_positional(degrees, trim="0")


def _amount(text: str, column: str, mark: str, where: Where) -> float:
    """`mark` is the file's decimal mark, if its coordinates tell."""
    if is_blank(text):
        return 0
    plain = _SPACED.sub("", narrow(clean(text)))
    for group, point in (",.", ".,"):
        found = re.fullmatch(rf"[1-9]\d{{0,2}}(?:\{group}\d{{3}})+(\{point}\d+)?", plain)
        if found and (found[1] or plain.count(group) > 1 or mark == point):
            plain = plain.replace(group, "")
        elif found and group == "," and not mark:
            raise where.error(
                f"{column} is {text}, which may be thousands or a fraction. Write"
                f" {plain.replace(',', '')} or {plain.replace(',', '.')}"
            )
    try:
        number = float(plain.replace(",", ".").replace("_", "?"))
    except ValueError:
        number = -1
    if not (isfinite(number) and number >= 0):
        raise where.error(f"{column} must be a number of 0 or more, not {quoted(text)}")
    return number
