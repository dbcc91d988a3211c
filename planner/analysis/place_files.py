"""A file or a data frame of places, as a header and rows of text."""

import io
import json
import re
from collections.abc import Callable, Iterable, Mapping
from itertools import islice
from typing import Any, NamedTuple

from planner.errors import InputError
from planner.loaders.input.files import SourceFile
from planner.loaders.input.messages import Warn, Where, count
from planner.loaders.input.records import PADDING, records
from planner.loaders.input.text import MAX_TEXT_BYTES, is_text, read_text

#: A title and its notes may stand above the header.
_HEADER_ROWS = 12
_DECLARED = re.compile(r'(?i)"?sep=([^\s"]|\t)"?[ ,;\t]*\n')
_QUOTED = re.compile(r'"((?:[^"]|"")*)"')
_GEOMETRY, _WKT = ("geometry", "geom", "wkt"), re.compile(r"(?i)\s*[a-z ]+\(")
_PROJECTED = "Save it with longitudes and latitudes (WGS 84)"

Record = tuple[Where, list[str]]


class Cells(NamedTuple):
    #: Empty: a plain list, with one place in each row.
    header: list[str]
    rows: list[Record]
    #: False: its numbers were stored as such, so no mark in them parts thousands.
    typed: bool = True


def read_cells(
    data: bytes,
    label: str,
    is_header: Callable[[list[str]], bool],
    is_place: Callable[[str], bool],
    warn: Warn,
) -> Cells:
    """Text, Parquet, GeoJSON or a workbook, known by its content."""
    if len(data) > MAX_TEXT_BYTES:
        raise InputError(f"{label} is larger than the limit of {MAX_TEXT_BYTES >> 20} MB.")
    if data.startswith(b"PAR1"):
        return _parquet(data, label, warn)
    file = SourceFile(label, label, "", len(data), lambda: io.BytesIO(data), True)
    if not is_text(file):
        return _workbook(file, is_header, warn)
    decoded = read_text(file, None)
    if decoded.problem:
        # The advice that follows the cause is about a flag of `planner load`.
        raise InputError(f"{str(decoded.problem).partition('. Save ')[0]}. Save it as UTF-8.")
    if decoded.warning:
        warn(f"{label} is not Unicode and was read as {decoded.encoding}.")
    if re.match(r'\s*\{\s*["}]', decoded.text):
        return _geojson(decoded.text, label, warn)
    return _text(decoded.text, label, is_header, is_place, warn)


def frame_cells(frame: Any, label: str, warn: Warn) -> Cells:
    """Of a mapping of columns, or a data frame. An index that has a name counts as a column."""
    if getattr(getattr(frame, "index", None), "name", None) is not None:
        frame = frame.reset_index(drop=frame.index.name in frame.columns)
    names = list(frame if isinstance(frame, Mapping) else frame.columns)
    if any(isinstance(frame[n], str) or not isinstance(frame[n], Iterable) for n in names):
        raise InputError(f"Each column of {label} must be a list of values.")
    columns = {str(name): list(frame[name]) for name in names}
    if len(set(map(len, columns.values()))) > 1:
        raise InputError(f"The columns of {label} differ in length.")
    return _columns(columns, label, "row", warn)


def _text(
    text: str,
    label: str,
    is_header: Callable[[list[str]], bool],
    is_place: Callable[[str], bool],
    warn: Warn,
) -> Cells:
    lines = [f"{line}\n" for line in text.split("\n")]
    plain = []
    for number, line in enumerate(lines, 1):
        if line := line.strip(PADDING).strip():
            # A spreadsheet puts quotes around a comma.
            quoted = _QUOTED.fullmatch(line)
            plain.append((Where(label, number), [quoted[1].replace('""', '"') if quoted else line]))
    if not plain or is_place(plain[0][1][0]):
        return Cells([], plain)
    declared, best = _DECLARED.match(text), (0, 0, "")
    for separator in declared[1] if declared else ",;\t|，":
        head = records(lines[: 4 * _HEADER_ROWS], label, separator, lambda *_: None)
        for at, (number, cells) in enumerate(islice(head, _HEADER_ROWS)):
            if is_header(cells) and (len(cells) > 1 or at == 0):
                best = max(best, (len(cells), number, separator), key=lambda each: each[0])
                if len(cells) > 1:
                    break
    width, start, separator = best
    if not width:
        return Cells([], plain)
    if width == 1:  # its places may hold commas
        return Cells(plain[0][1], plain[1:])
    (_, header), *rows = records(lines[start - 1 :], label, separator, start=start)
    return _located(header, [(Where(label, number), cells) for number, cells in rows], warn)


def _located(header: list[str], rows: list[Record], warn: Warn) -> Cells:
    """With the coordinates of a column of WKT, as GeoPandas and QGIS write it, put first."""
    at = next((at for at, name in enumerate(header) if name.lower() in _GEOMETRY), None)
    rows = rows if at is None else [(where, row) for where, row in rows if any(row)]
    if at is None or not rows or not _WKT.match("".join(rows[0][1][at : at + 1])):
        return Cells(header, rows)
    shapes = ["".join(row[at : at + 1]) or None for _, row in rows]
    points = zip(rows, *_points(shapes, [where for where, _ in rows], warn), strict=True)
    rows = [(where, [_spelt(lat), _spelt(lon), *row]) for (where, row), lat, lon in points]
    return Cells(["lat", "lon", *header], rows)


def _workbook(file: SourceFile, is_header: Callable[[list[str]], bool], warn: Warn) -> Cells:
    from planner.loaders.lists.grids.workbook import read_sheets

    sheets = read_sheets(file, warn) if file.head(2) in (b"PK", b"\xd0\xcf") else []
    for sheet in sheets:
        for at, row in enumerate(sheet.rows[:_HEADER_ROWS]):
            if is_header(row.cells):
                if len(sheets) > 1:
                    warn(f"Of several sheets, only {sheet.label} was read.")
                rows = [(each.where, each.cells) for each in sheet.rows[at + 1 :]]
                return Cells(row.cells, rows, False)
    if sheets:
        raise InputError(f"{file.label} has no header such as id, lat, lon.")
    raise InputError(
        f"{file.label} cannot be read as text. Save it as CSV in UTF-8, Parquet or GeoJSON."
    )


def _parquet(data: bytes, label: str, warn: Warn) -> Cells:
    import pyarrow as pa
    from pyarrow.parquet import ParquetFile

    try:
        table = ParquetFile(pa.BufferReader(data)).read()
    except (pa.ArrowException, OSError):
        raise InputError(f"{label} is damaged, and cannot be read as Parquet.") from None
    return _columns(table.to_pydict(), label, "row", warn)


def _geojson(text: str, label: str, warn: Warn) -> Cells:
    try:
        whole = json.loads(text)
    except json.JSONDecodeError as error:
        raise Where(label, error.lineno).error(f"this is not valid JSON ({error.msg})") from None
    except (RecursionError, ValueError):
        raise InputError(f"{label} cannot be read as JSON.") from None
    features = [whole] if whole.get("type") == "Feature" else whole.get("features")
    if not isinstance(features, list):
        raise InputError(f"{label} is JSON, but no GeoJSON collection of features.")
    rows = []
    for number, feature in enumerate(features, 1):
        if not isinstance(feature, dict) or not isinstance(feature.get("properties") or {}, dict):
            raise Where(label, number, "feature").error("this is no GeoJSON feature")
        own = {"id": feature["id"]} if feature.get("id") is not None else {}
        rows.append(own | (feature.get("properties") or {}) | {"geometry": feature.get("geometry")})
    names = dict.fromkeys(name for row in rows for name in row)
    return _columns({n: [row.get(n) for row in rows] for n in names}, label, "feature", warn)


def _columns(columns: dict[str, list[Any]], label: str, unit: str, warn: Warn) -> Cells:
    """A column of geometry gives the coordinates, and so goes before any others."""
    shapes = columns.pop("geometry", [])
    wheres = [Where(label, at + 1, unit) for at in range(len(next(iter(columns.values()), shapes)))]
    header, values = list(columns), list(columns.values())
    if any(shape is not None for shape in shapes):
        header, values = ["lat", "lon", *header], [*_points(shapes, wheres, warn), *values]
    rows = [list(map(_spelt, row)) for row in zip(*values, strict=True)]
    return Cells(header, list(zip(wheres, rows, strict=False)), False)


def _points(shapes: list[Any], wheres: list[Where], warn: Warn) -> list[list[Any]]:
    """The latitudes and the longitudes."""
    lats, lons, areas = zip(*map(_point, shapes, wheres), strict=True)
    if any(areas):
        where, number = wheres[areas.index(True)], count(sum(areas), "such shape")
        warn(f"{where}: this is no point, so a point inside stands for it ({number}).")
    return [list(lats), list(lons)]


def _point(shape: Any, where: Where) -> tuple[float | None, float | None, bool]:
    """The latitude and longitude of GeoJSON, WKB, WKT or a Shapely object. True: it is no point."""
    import shapely

    if shape is None:
        return None, None, False
    try:
        if isinstance(shape, dict):
            shape = shapely.from_geojson(json.dumps(shape))
        elif isinstance(shape, bytes | str):
            shape = shapely.from_wkb(shape) if isinstance(shape, bytes) else shapely.from_wkt(shape)
        point = shapely.point_on_surface(shape)
        lat, lon = point.y, point.x
    except (shapely.errors.ShapelyError, TypeError, IndexError):
        raise where.error("its geometry cannot be read") from None
    if max(abs(lat), abs(lon)) > 360:
        raise where.error(f"its coordinates are not in degrees. {_PROJECTED}")
    return lat, lon, shapely.get_num_coordinates(shape) > 1


def _spelt(value: object) -> str:
    text = "" if value is None else str(value)
    if isinstance(value, str):
        return text
    # Whole numbers become floats in a column that has a gap.
    return "" if text in ("nan", "<NA>") else text.removesuffix(".0")
