"""Tells which files of a folder make a GTFS feed."""

from codecs import BOM_UTF16_BE, BOM_UTF16_LE
from collections.abc import Sequence
from pathlib import PurePath

from planner.loaders.input.files import SourceFile
from planner.loaders.lists.columns.reading import kind_at_top

#: A column that shows each of these files to be GTFS, and not a spreadsheet of the same name.
_FEED_SIGNS = {
    "agency": b"agency_timezone",
    "stop_times": b"trip_id",
    "trips": b"trip_id",
    "calendar": b"service_id",
    "calendar_dates": b"service_id",
}
_FEED_TABLES = {*_FEED_SIGNS, "routes", "stops", "transfers", "frequencies", "shapes", "feed_info"}
_FEED_TABLES |= {"fare_attributes", "fare_rules", "pathways", "levels", "locations"}
_FEED_TABLES |= {"fare_products", "fare_leg_rules", "fare_leg_join_rules", "fare_transfer_rules"}
_FEED_TABLES |= {"fare_media", "rider_categories", "timeframes", "areas", "stop_areas"}
_FEED_TABLES |= {"networks", "route_networks"}


def feed_files(files: Sequence[SourceFile]) -> list[SourceFile]:
    stems = {file: PurePath(file.name.lower()).stem.removesuffix(".txt") for file in files}
    tables = [
        file
        for file in files
        if stems[file] in _FEED_TABLES and file.name.lower().endswith((".txt", ".csv", ".geojson"))
    ]
    names = {file.name.lower() for file in tables}
    if not names >= {"routes.txt", "trips.txt"} and not any(
        _FEED_SIGNS[stems[file]] in _header(file) for file in tables if stems[file] in _FEED_SIGNS
    ):
        return []
    # Publishers add tables of their own, whose columns are named like the standard ones.
    return [
        file
        for file in files
        if file in tables
        or (file.name.lower().endswith(".txt") and (_is_extension(file) or not file.size))
    ]


def _is_extension(file: SourceFile) -> bool:
    if b"_" not in (header := _header(file)):
        return False
    kind = kind_at_top(start_of(file))
    return kind != "walks" and (kind not in ("lines", "hops") or b"_id" in header)


def start_of(file: SourceFile) -> str:
    head = file.head(2**16)
    encoding = "utf-16" if head.startswith((BOM_UTF16_LE, BOM_UTF16_BE)) else "utf-8-sig"
    return head.decode(encoding, "replace").replace("\r\n", "\n").replace("\r", "\n")


def _header(file: SourceFile) -> bytes:
    return file.head(2048).replace(b"\0", b"").lstrip().lower().split(b"\n")[0]
