"""Reads the files of Fares v2, and keeps account of what in them was not understood."""

import re
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from planner.loaders.gtfs.fare_schema import FARE_FILES, ContainerRow, MediumRow, RiderRow
from planner.loaders.gtfs.feed import Feed
from planner.loaders.gtfs.table import Row
from planner.loaders.input.messages import some

#: Columns that only describe, or that say more of a pass, which is judged by its price.
_HARMLESS = re.compile(
    r"(.*_)?(name|desc|description|url|notes?|comments?|remarks?|label|color|sort_order)"
    r"|transfer_id|duration_(start|unit|type)|offset_(amount|unit)"
)
#: Nothing that these files may add decides which rule or price fits.
_DESCRIPTIVE = (RiderRow, MediumRow, ContainerRow)
#: Columns of the reference that no price depends on.
_STANDARD = {"eligibility_url", "fare_media_type"}
#: The files of drafts. fare_rider_categories.txt and its like add to Fares v1.
_DRAFT_FILE = re.compile(r"(fare_(cap|leg|product|transfer|distance|time)|(area|network)_set).*")


class FareFiles:
    def __init__(self, feed: Feed) -> None:
        self.feed = feed
        #: The header of each file that was read.
        self.columns: dict[type, list[str]] = {}
        #: What could change a price, by file.
        self._doubts: defaultdict[str, dict[str, None]] = defaultdict(dict)

    def rows(
        self, kind: type[Row], key: Callable[[Row], object] = lambda row: row[1:]
    ) -> list[Row]:
        """A file's rows, of which no two have one key."""
        table, name = self.feed.table(kind), FARE_FILES[kind]
        self.columns[kind] = table.names
        if table.lost:
            self.doubt(name, "bad rows")
        unknown = [column for column in table.unknown if column not in _STANDARD]
        weighty = [
            column
            for column in unknown
            if kind not in _DESCRIPTIVE
            and not _HARMLESS.fullmatch(column)
            and table.unknown[column] - {"", "0"}
        ]
        for column in weighty:
            self.doubt(name, column)
        for columns, effect in (
            (weighty, "could change a price"),
            ([column for column in unknown if column not in weighty], "change no price"),
        ):
            if columns:
                said = f"passed over columns that are not in the GTFS reference and {effect}"
                self.say(kind, f"{said}: {some(columns, 20)}")
        rows: dict[object, Row] = {}
        for row in table:
            if (first := rows.setdefault(key(row), row)) is not row:
                self.feed.repeated(row, str(row[1]), same=first[1:] == row[1:])
                if first[1:] != row[1:] and kind not in _DESCRIPTIVE:
                    self.doubt(name, "bad rows")
        return list(rows.values())

    def keyed(self, kind: type[Row]) -> dict[str, Row]:
        return {row[1]: row for row in self.rows(kind, lambda row: row[1])}

    def say(self, kind: type, sentence: str) -> None:
        self.feed.notes.say(f"{self.feed.label(FARE_FILES[kind])}: {sentence}.")

    def fault(self, row: tuple[Any, ...], kind: str, example: str) -> None:
        """Note a wrong row, for want of which a price may be wrong too."""
        self.feed.fault(row, kind, example)
        self.doubt(FARE_FILES[type(row)], "bad rows")

    def doubt(self, file: str, what: str) -> None:
        self._doubts[file][what] = None

    def note_drafts(self, unread: Iterable[str]) -> None:
        for name in filter(_DRAFT_FILE.fullmatch, unread):
            self.feed.notes.say(
                f"{self.feed.label(name)}: passed over, as it is not in the GTFS reference. "
                "It could change a price."
            )
            self.doubt(name, "the rules")

    def caveat(self) -> str | None:
        parts = [f"{some(what, 4)} in {file}" for file, what in self._doubts.items()]
        if not parts:
            return None
        return f"The price may differ, as the planner could not apply {'; '.join(parts)}."
