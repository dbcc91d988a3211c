"""The files of one feed, and the notes made while reading them."""

import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from io import StringIO
from typing import Any

from planner.errors import InputError
from planner.loaders.gtfs.notes import Notes
from planner.loaders.gtfs.schema import FILES
from planner.loaders.gtfs.table import Row, Table
from planner.loaders.input.decoding import read_decoded
from planner.loaders.input.files import SourceFile
from planner.loaders.input.messages import some


class Feed:
    def __init__(self, files: Sequence[SourceFile], encoding: str | None, strict: bool) -> None:
        self.folder = files[0].folder if files else "The feed"
        self.notes = Notes()
        self._encoding, self.strict = encoding, strict
        self._forms: dict[str, str] = {}
        self._unused: list[str] = []
        self._all = files
        self._read: set[SourceFile] = set()
        self._files: dict[str, SourceFile] = {}
        for file in files:
            # A spreadsheet program saves stops.txt as stops.csv, and Notepad as stops.txt.txt.
            name = re.sub(r"(\.(txt|csv|geojson))*$", ".txt", file.name.lower(), count=1)
            first = self._files.setdefault(name, file)
            if first is file or name not in FILES.values():
                continue
            if first.name.count(".") == file.name.count("."):
                raise InputError(f"{first.label} and {file.label} are the same table. Remove one.")
            self._files[name] = min(first, file, key=lambda each: each.name.count("."))

    def has(self, name: str) -> bool:
        return name in self._files

    def label(self, name: str) -> str:
        return self._files[name].label if self.has(name) else f"{self.folder}/{name}"

    def table(self, row: type[Row], required: bool = False) -> Table[Row]:
        """The rows of a file. An optional file that is absent has none."""
        name = FILES[row]
        read = partial(Table, row, self.label(name), self.strict)
        if self.has(name):
            self._read.add(file := self._files[name])
            if file.name.count(".") > 1:
                self.notes.say(f"{file.label}: read as {name}.")
            table = read_decoded(file, self._encoding, self.strict, self.notes.say, read)
        else:
            table = read(StringIO())
        table.settle(self._forms)
        table.sift(vital=required or name in ("agency.txt", "calendar.txt"))
        self.notes.update(table.notes)
        self._unused += [f"{column} in {name}" for column in table.unused]
        if required and not table:
            raise InputError(f"{table.label} has no rows, and a GTFS feed needs them.")
        return table

    def keyed(self, row: type[Row], required: bool = False) -> dict[str, Row]:
        """The rows of a file by their first column, which is its id."""
        rows: dict[str, Row] = {}
        for each in self.table(row, required):
            first = rows.setdefault(each[1], each)
            if first is not each:
                self.repeated(each, each[1], same=first[1:] == each[1:])
        return rows

    def note(self, row: tuple[Any, ...], kind: str, example: str, count: int = 1) -> None:
        """Count a row among those of its kind."""
        self.notes.add(self.label(FILES[type(row)]), kind, row[0], example, count)

    def fault(self, row: tuple[Any, ...], kind: str, example: str, count: int = 1) -> None:
        """Note a row that is wrong, and not just of no use. A strict load refuses it."""
        self.notes.add(self.label(FILES[type(row)]), kind, row[0], example, count, self.strict)

    def repeated(self, row: tuple[Any, ...], example: str, same: bool) -> None:
        if same:
            self.note(row, "duplicate rows, left out", example)
        else:
            self.fault(row, "rows that contradict an earlier one, left out", example)

    @contextmanager
    def optional(self, part: str, names: Iterable[str] = ()) -> Iterator[None]:
        """Go on without a part that cannot be read, unless the load is strict.

        `names` are its files, which then need no word of their own.
        """
        try:
            yield
        except InputError as error:
            if self.strict:
                raise
            self.notes.say(f"{error} The feed is read without {part}.")
            self._read.update(self._files[name] for name in names if self.has(name))

    def unread(self) -> list[str]:
        """The names of the files that have rows and were not asked for."""
        files = self._files.items()
        return [name for name, file in files if file not in self._read and _top(file)[1:]]

    def note_unused(self) -> None:
        """Name the files and the rules that were passed over."""
        said = list(self.notes.warnings())
        unused = []
        for file in self._all:
            if file in self._read or any(s.startswith(f"{file.label}:") for s in said):
                continue
            if len(lines := _top(file)) < 2:
                continue
            columns = set(re.findall("[a-z_]+", lines[0].lower()))
            like = [name for row, name in FILES.items() if columns >= set(row._fields[1:4])]
            if like and file not in map(self._files.get, FILES.values()):
                self.notes.say(f"{file.label} was passed over. If it is {like[0]}, name it so.")
            else:
                unused.append(file.name)
        if unused := unused + self._unused:
            listed = some(unused, 50)
            self.notes.say(f"{self.folder}: passed over what the planner does not use: {listed}.")


def _top(file: SourceFile) -> list[str]:
    return file.head(2**16).replace(b"\0", b"").decode("latin-1").strip().splitlines()
