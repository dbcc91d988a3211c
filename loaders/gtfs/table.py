"""One GTFS file, read into columns as its row class declares."""

import io
from bisect import bisect_right
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from itertools import chain, repeat
from operator import itemgetter
from typing import Any, Generic, NamedTuple, TextIO, TypeVar, get_type_hints

import numpy as np
from numpy.typing import DTypeLike

from planner.errors import InputError
from planner.loaders.gtfs.column import EXTRA, REQUIRED, column_for
from planner.loaders.gtfs.fare_schema import FARE_FILES
from planner.loaders.gtfs.notes import Notes
from planner.loaders.gtfs.schema import UNUSED_RULES
from planner.loaders.input.blocks import BlockReader
from planner.loaders.input.messages import Where, count, quoted, some
from planner.loaders.input.records import OPEN_QUOTE, PADDING, records
from planner.loaders.input.strays import Strays, pieces, unquoted
from planner.loaders.input.text import clean
from planner.model.columns import Array, Texts, Words, ints

Row = TypeVar("Row", bound=NamedTuple)

#: So many bad rows are few in any table of which they are under half. Each gets its own warning.
_FEW = 10


class Table(Generic[Row]):
    """Iterate for rows, or take whole columns as arrays."""

    def __init__(self, row: type[Row], label: str, strict: bool, stream: TextIO) -> None:
        self.label, self.notes, self._strict = label, Notes(), strict
        #: The first column's values in the rows that were left out as unreadable.
        self.lost: set[Any] = set()
        #: The columns that state a rule which is not applied.
        self.unused: list[str] = []
        #: The header, and in a file of Fares v2 the values of each column that is not read.
        self.names: list[str] = []
        self.unknown: dict[str, set[str]] = {}
        self._row = row
        hints = get_type_hints(row, include_extras=True)
        self._columns = {
            name: column_for(row._field_defaults.get(name, REQUIRED), *hints[name].__metadata__)
            for name in row._fields[1:]
        }
        #: For each block, the lines of its rows and the index of its first row.
        self._lines: list[Sequence[int]] = []
        self._firsts = [0]
        #: Why a line could not be cut into values.
        self._broken: dict[int, str] = {}
        self._read(stream)
        for column in self._columns.values():
            column.finish(len(self))

    def __len__(self) -> int:
        return self._firsts[-1]

    def __iter__(self) -> Iterator[Row]:
        columns = (map(c.distinct.__getitem__, c.codes.tolist()) for c in self._columns.values())
        return map(self._row._make, zip(chain(*self._lines), *columns, strict=True))

    def __getitem__(self, index: int) -> Row:
        values = (column.distinct[column.codes[index]] for column in self._columns.values())
        block = bisect_right(self._firsts, index) - 1
        return self._row._make((self._lines[block][index - self._firsts[block]], *values))

    def array(
        self, name: str, dtype: DTypeLike, convert: Callable[[Any], object] | None = None
    ) -> Array:
        column = self._columns[name]
        distinct = map(convert, column.distinct) if convert else column.distinct
        return column.spread(np.fromiter(distinct, dtype))

    def positions(self, name: str, index: Mapping[str, int]) -> Array:
        """Each row's text, looked up: -1 for what the index lacks."""
        column = self._columns[name]
        return column.spread(np.fromiter(map(index.get, column.distinct, repeat(-1)), np.int32))

    def take(self, name: str, rows: Array, dtype: DTypeLike) -> Array:
        column = self._columns[name]
        values: Array = np.array(column.distinct, dtype)[column.codes[rows]]
        return values

    def ranks(self, name: str, spaced: bool = False) -> Array:
        """Small numbers in the order of a column's values. `spaced`: 1 apart only if they are."""
        column = self._columns[name]
        values, rank = np.unique(column.distinct, return_inverse=True)
        if spaced:
            rank = np.diff(values, prepend=values[:1]).clip(max=2).cumsum()[rank]
        return column.spread(rank.astype(np.min_scalar_type(rank.max(initial=0))))

    def has(self, name: str) -> bool:
        """Whether any row has a value in a column that is blank by default."""
        return any(self._columns[name].distinct)

    def texts(self, name: str, rows: Array) -> Texts:
        column = self._columns[name]
        if len(set(column.distinct)) == len(column.distinct):
            return Texts(Words.of(column.distinct), ints(column.codes[rows]))
        distinct = Texts.of(column.distinct)
        return Texts(distinct.words, distinct.codes[column.codes[rows]])

    def error(self, line: int, cause: str) -> InputError:
        return Where(self.label, line).error(cause)

    def _read(self, stream: TextIO) -> None:
        # Excel may name the separator in a first line of its own.
        filled = (
            (line, text)
            for line, text in enumerate(stream, 1)
            if text.strip(f'{PADDING},;"') and text[:4] != "sep="
        )
        line, text = next(filled, (0, ""))
        if not text:
            return
        separator = max(",;\t", key=text.count)
        header = list(map(unquoted, pieces(text, separator)))
        self._separator = separator
        self.names = names = [clean(name).strip('"').lower().replace(" ", "_") for name in header]
        for name, column in self._columns.items():
            if names.count(name) > 1:
                raise self.error(line, f"the header names {name} twice")
            if name not in names and column.default is REQUIRED:
                raise self.error(line, f"the header {quoted(','.join(header))} has no {name}")
        self._places = {name: names.index(name) for name in self._columns if name in names}
        if self._row in FARE_FILES:
            self.unknown = {name: set() for name in names if name and name not in self._columns}
        watched = (name for name in names if name in UNUSED_RULES or name in self.unknown)
        wanted = self._places | {name: names.index(name) for name in watched}
        reader = BlockReader(separator, len(names), list(wanted.values()) or [0], self._careful)
        for block in reader.blocks(stream, line + 1):
            for name, (texts, codes) in zip(wanted, block.columns, strict=False):
                if name in self._columns:
                    self._columns[name].extend(texts, codes)
                elif name in self.unknown:
                    self.unknown[name].update(text.strip() for text in texts)
                elif {text.strip() for text in texts} - {"", UNUSED_RULES[name]}:
                    self.unused.append(name)
            self._lines.append(block.lines)
            self._firsts.append(len(self) + len(block.lines))

    def _careful(self, text: str, start: int) -> Iterator[tuple[int, list[str]]]:
        lines, width = io.StringIO(text, newline="").readlines(), len(self.names)
        causes: dict[int, str] = {}

        def mend(where: Where, text: str, cause: str) -> list[str]:
            causes[where.number] = cause
            return text.split(self._separator)

        rows = dict(records(lines, self.label, self._separator, mend, start, width))
        # Where many rows have one length, it is the header that is short.
        lengths = Counter(map(len, rows.values()))
        usual = max([width, *(n for n, many in lengths.items() if many > max(_FEW, len(rows) / 2))])
        odd = {
            line
            for line, cells in rows.items()
            if line in causes or width < len(cells) != usual or lines[line - start].count('"') % 2
        }
        if odd:
            regular = (c for line, c in rows.items() if line not in odd and len(c) >= width)
            strays = Strays(self._separator, self.names, self._sound, regular)
        for line, cells in rows.items():
            cells += [""] * (width - len(cells))
            if causes.get(line, OPEN_QUOTE) != OPEN_QUOTE:
                self._broken[line] = causes[line]
            elif line in odd:
                cells = self._mended(line, lines[line - start], cells, line in causes, strays)
            if (extra := "".join(cells[width:]).strip()) and line not in self._broken:
                kind = "rows with more values than the header, read without the rest"
                self.notes.add(self.label, kind, line, extra, refuse=self._strict)
            yield line, cells

    def _sound(self, cells: list[str]) -> bool:
        return all(self._columns[name].accepts(cells[at]) for name, at in self._places.items())

    def _mended(
        self, line: int, text: str, cells: list[str], unclosed: bool, strays: Strays
    ) -> list[str]:
        tall = not unclosed and any("\n" in cell or "\r" in cell for cell in cells)
        found = strays.readings(cells if tall else pieces(text, self._separator))
        read, width = itemgetter(0, *self._places.values()), len(self.names)
        own, *values = (read([cell.strip() for cell in each]) for each in (cells, *found))
        if not unclosed and own in values and (len(set(values)) == 1 or not any(cells[width:])):
            if len(set(values)) > 1:
                kind = "rows with a comma too many, read as if it were the last"
                self.notes.add(self.label, kind, line, text.strip(), refuse=self._strict)
            return found[values.index(own)]
        if not unclosed and not found and not any(cells[width:]):
            return cells  # its bad value will say more
        cause = f"the row has {len(cells)} values for the header's {width}"
        if unclosed or len(cells) <= width:
            cause = OPEN_QUOTE if unclosed else "the row has a stray quotation mark"
        if len(set(values)) == 1 and not self._strict:
            kind = "rows with a stray comma or quotation mark, read in the one way that fits"
            self.notes.add(self.label, kind, line, text.strip())
        else:
            self._broken[line] = f"{cause}: {quoted(text.strip())}"
        return found[0] if found else list(map(unquoted, cells))

    def settle(self, forms: dict[str, str]) -> None:
        """Read dates and times in the forms that the feed has shown, each by a text, so far."""
        for column in self._columns.values():
            for text, readings in column.open.values():
                if len(readings) == 1:
                    forms.setdefault(min(readings), text)
        for column in self._columns.values():
            for form in column.settle(forms):
                self.notes.say(f"{self.label}: read with {form}, as {quoted(forms[form])} shows.")

    def sift(self, vital: bool) -> None:
        """Leave out the rows that cannot be read. Refuse many, or a `vital` table's only one."""
        faulty = {name: column for name, column in self._columns.items() if column.faults}
        for name in [n for n, c in faulty.items() if c.spare == EXTRA and not self._strict]:
            column = faulty.pop(name)
            wrong = np.flatnonzero(np.isin(column.codes, list(column.faults)))
            where, why = Where(self.label, self[wrong[0]][0]), column.faults[column.codes[wrong[0]]]
            self.notes.say(
                f"{where}: {name} {why}. It is passed over in {count(len(wrong), 'row')}."
            )
        if not faulty and not self._broken:
            return
        lines = np.fromiter(chain(*self._lines), np.int32, len(self))
        lost = np.isin(lines, list(self._broken))
        bad = lost.copy()
        for column in faulty.values():
            bad |= (spoilt := np.isin(column.codes, list(column.faults)))
            lost |= spoilt & (not column.spare)

        def cause(row: int) -> str:
            ordered = sorted(faulty.items(), key=lambda item: item[1].spare)
            causes = (
                f"{n} {c.faults[code]}" for n, c in ordered if (code := c.codes[row]) in c.faults
            )
            return self._broken.get(lines[row]) or next(causes)

        rows = np.flatnonzero(bad).tolist()
        many = len(rows) > max(_FEW, len(self) / 10) or 2 * len(rows) >= max(len(self), 4)
        if self._strict or many or (vital and bad.all()):
            share = f". Of {len(self):,} rows, {len(rows):,} cannot be read" * (len(rows) > 1)
            raise self.error(lines[rows[0]], cause(rows[0]) + share)
        for row in rows[:_FEW]:
            outcome = "The row is left out" if lost[row] else "The row is read without it"
            self.notes.say(f"{self.label}, line {lines[row]}: {cause(row)}. {outcome}.")
        if rest := rows[_FEW:]:
            listed = some(map(str, lines[rest].tolist()))
            self.notes.say(f"{self.label}: {count(len(rest), 'more bad row')}, at line {listed}.")
        key = next(iter(self._columns.values()))
        self.lost = {key.distinct[code] for code in key.codes[lost].tolist()}
        for column in self._columns.values():
            column.keep(~lost)
        self._lines, self._firsts = [lines[~lost].data], [0, int(np.sum(~lost))]
