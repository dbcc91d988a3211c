"""Many values of one struct, kept as a column for each field.

A region has millions of trips and times, which as objects would fill the memory and take seconds to
read. `Rows` reads like a tuple of structs but holds arrays, so loaders fill it, stores write it and
searches lay it out with no Python loop. A field's annotation decides its column:

    int, float, bool      a NumPy array, in which NULL or NaN is None
    str                   Texts
    a struct              Rows
    tuple[X, ...]         Lists, whose items are read as tuples
    Sequence[struct]      Lists, whose items stay in their columns until they are asked for

Columns never change once made.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from functools import cache, cached_property
from itertools import chain, pairwise, repeat, starmap
from types import NoneType, UnionType
from typing import Any, TypeAlias, TypeVar, get_args, get_origin

import numpy as np
from msgspec import Struct
from msgspec.structs import FieldInfo, fields
from numpy.typing import ArrayLike, NDArray

Ints = NDArray[np.int32]
Longs = NDArray[np.int64]
Array = NDArray[Any]
Column: TypeAlias = "Array | Texts | Lists | Rows[Any]"
Row = TypeVar("Row", bound=Struct)

#: None, among whole numbers.
NULL = -(2**31)


def ints(values: ArrayLike) -> Ints:
    return np.ascontiguousarray(values, dtype=np.int32)


def offsets(sizes: ArrayLike) -> Ints:
    """Where each of some consecutive runs starts, and where the last one ends."""
    return ints(np.concatenate([[0], np.cumsum(sizes)]))


def ranges(starts: Array, sizes: Array) -> Ints:
    """The numbers of each range in turn."""
    bounds = offsets(sizes)
    return np.repeat(ints(starts - bounds[:-1]), sizes) + np.arange(bounds[-1], dtype=np.int32)


def batches(sizes: Array, total: int = 2**18) -> Iterator[slice]:
    """Consecutive runs whose sizes add up to about `total`, so that work on them stays small."""
    batch = (np.cumsum(sizes) - sizes) // total
    return starmap(slice, pairwise([*np.flatnonzero(np.diff(batch, prepend=-1)), len(sizes)]))


class Words:
    """Distinct texts, end to end in UTF-8. Word i is data[start[i] : start[i + 1]]."""

    def __init__(self, data: bytes, start: Array) -> None:
        self.data, self.start = data, start

    @staticmethod
    def of(distinct: Iterable[str]) -> "Words":
        parts = [word.encode() for word in distinct]
        return Words(b"".join(parts), offsets(np.fromiter(map(len, parts), np.int64, len(parts))))

    def __len__(self) -> int:
        return len(self.start) - 1

    def __getitem__(self, code: int) -> str:
        return self.data[self.start.item(code) : self.start.item(code + 1)].decode()

    @cached_property
    def all(self) -> list[str]:
        data = self.data
        if data and b"\0" not in data:  # one call is several times quicker than one for each word
            parted = np.insert(np.frombuffer(data, np.uint8), self.start[1:-1], 0)
            return parted.tobytes().decode().split("\0")
        return [data[a:b].decode() for a, b in pairwise(self.start.tolist())]

    @cached_property
    def objects(self) -> Array:
        """To be indexed by codes, so None comes last."""
        return np.array([*self.all, None], object)


class Texts:
    """For each row, the code of its word, or -1 for None. Some words may be unused."""

    def __init__(self, words: Words, codes: Array) -> None:
        self.words, self.codes = words, codes

    @staticmethod
    def of(values: Iterable[str | None]) -> "Texts":
        seen: dict[Any, int] = {None: -1}
        codes = ints([seen.setdefault(value, len(seen) - 1) for value in values])
        return Texts(Words.of([*seen][1:]), codes)

    def __len__(self) -> int:
        return len(self.codes)

    def __getitem__(self, row: int) -> Any:
        code = self.codes.item(row)
        return None if code < 0 else self.words[code]

    def positions(self, index: Mapping[str, int]) -> Ints:
        """Each row's text, looked up: -1 for None and for what the index lacks."""
        found: Ints = ints([*map(index.get, self.words.all, repeat(-1)), -1]).take(self.codes)
        return found

    def mapped(self, change: Callable[[str], str | None]) -> "Texts":
        new = Texts.of([*map(change, self.words.all), None])
        return Texts(new.words, new.codes[self.codes])


class Lists:
    """For each row, the items from start[row] up to start[row + 1]. start[0] is 0."""

    def __init__(self, start: Array, items: Any) -> None:
        self.start, self.items = start, items

    def __len__(self) -> int:
        return len(self.start) - 1

    @property
    def sizes(self) -> Ints:
        return ints(np.diff(self.start))

    @property
    def owners(self) -> Ints:
        """The row of each item."""
        return np.repeat(np.arange(len(self), dtype=np.int32), self.sizes)


class _TupleLike(Sequence[Row]):
    """It compares, hashes, slices and adds as the tuple of its structs does."""

    def _between(self, first: int, last: int) -> list[Row]:
        raise NotImplementedError

    def __getitem__(self, at: Any) -> Any:
        if isinstance(at, slice):
            return tuple(self)[at]
        row = range(len(self))[at]
        return self._between(row, row + 1)[0]

    def __iter__(self) -> Iterator[Row]:
        size = len(self)
        parts = (self._between(at, min(at + 4096, size)) for at in range(0, size, 4096))
        return chain.from_iterable(parts)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, tuple | _TupleLike):
            return NotImplemented
        return len(self) == len(other) and all(a == b for a, b in zip(self, other, strict=True))

    def __hash__(self) -> int:
        return hash(tuple(self))

    def __add__(self, other: Iterable[Row]) -> tuple[Row, ...]:
        return (*self, *other)

    def __radd__(self, other: Iterable[Row]) -> tuple[Row, ...]:
        return (*other, *self)

    def __repr__(self) -> str:
        return repr(tuple(self))


class Rows(_TupleLike[Row]):
    """Structs of one kind. Each column is an attribute, named as its field is."""

    def __init__(self, kind: type[Row], /, **columns: Any) -> None:
        """A field with a default may be left out, as one is that an older file lacks."""
        self.struct = kind
        self._size = len(next(iter(columns.values())))
        self.columns = {
            field.name: columns[field.name]
            if field.name in columns or field.required
            else take(column_of(field.type, [field.default]), np.zeros(self._size, np.int32))
            for field in _fields(kind)
        }
        vars(self).update(self.columns)

    @staticmethod
    def of(kind: type[Row], rows: Sequence[Row]) -> "Rows[Row]":
        """Any sequence of structs as columns, at no cost if it is that already."""
        if isinstance(rows, Rows):
            return rows
        rows = list(rows)
        columns = {
            field.name: column_of(field.type, [getattr(row, field.name) for row in rows])
            for field in _fields(kind)
        }
        return Rows(kind, **columns)

    def replace(self, **columns: Any) -> "Rows[Row]":
        return Rows(self.struct, **self.columns | columns)

    def __len__(self) -> int:
        return self._size

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(name)  # the columns are found before this, which is for mypy

    def _between(self, first: int, last: int) -> list[Row]:
        parts = (_values(f.type, self.columns[f.name], first, last) for f in _fields(self.struct))
        return list(map(self.struct, *parts))


class _Part(_TupleLike[Row]):
    def __init__(self, rows: Rows[Row], first: int, last: int) -> None:
        self._rows, self._first, self._last = rows, first, last

    def __len__(self) -> int:
        return self._last - self._first

    def _between(self, first: int, last: int) -> list[Row]:
        return self._rows._between(self._first + first, self._first + last)


@cache
def _fields(kind: type[Struct]) -> tuple[FieldInfo, ...]:
    return fields(kind)


@cache
def _shape(annotation: Any) -> tuple[Any, Any]:
    """(tuple or Sequence, the items' type), (Struct, the struct), or (a plain type, None)."""
    if isinstance(annotation, UnionType):
        (annotation,) = set(get_args(annotation)) - {NoneType}
    if container := get_origin(annotation):
        return container, get_args(annotation)[0]
    return (Struct, annotation) if issubclass(annotation, Struct) else (annotation, None)


def column_of(annotation: Any, values: Sequence[Any]) -> Any:
    """Raises OverflowError for a whole number past 32 bits, and UnicodeError for broken text."""
    shape, inner = _shape(annotation)
    if shape is Struct:
        return Rows.of(inner, values)
    if inner is not None:
        items = values[0] if len(values) == 1 else list(chain.from_iterable(values))
        return Lists(offsets([len(value) for value in values]), column_of(inner, items))
    if shape is str:
        return Texts.of(values)
    if shape is int:
        return ints([NULL if value is None else value for value in values])
    return np.array(values, shape)


def _values(annotation: Any, column: Any, first: int, last: int) -> list[Any]:
    shape, inner = _shape(annotation)
    if shape is Struct:
        return list(column._between(first, last))
    if inner is not None:
        bounds = column.start[first : last + 1].tolist()
        if shape is not tuple:
            rows = column.items
            return [rows if b - a == len(rows) else _Part(rows, a, b) for a, b in pairwise(bounds)]
        items = _values(inner, column.items, bounds[0], bounds[-1])
        return [tuple(items[a - bounds[0] : b - bounds[0]]) for a, b in pairwise(bounds)]
    if shape is str:
        words, codes = column.words, column.codes[first:last]
        # Decoding every word pays only where a good share of them is wanted.
        if len(codes) > 64 and 64 * len(codes) > len(words):
            return list(words.objects[codes].tolist())
        words = words.all if "all" in vars(words) else words
        return [None if code < 0 else words[code] for code in codes.tolist()]
    part = column[first:last]
    values: list[Any] = part.tolist()
    if not isinstance(annotation, UnionType) or (len(part) > 64 and (part > NULL).all()):
        return values
    return [None if value == NULL or value != value else value for value in values]


def take(column: Any, rows: Array) -> Any:
    """The column of these rows, given by their indices."""
    if isinstance(column, Rows):
        return column.replace(**{name: take(part, rows) for name, part in column.columns.items()})
    if isinstance(column, Lists):
        sizes = column.sizes[rows]
        return Lists(offsets(sizes), take(column.items, ranges(column.start[rows], sizes)))
    return Texts(column.words, column.codes[rows]) if isinstance(column, Texts) else column[rows]


def join(columns: Sequence[Any]) -> Any:
    """One or more columns of one kind, end to end."""
    first = columns[0]
    if isinstance(first, Rows):
        return first.replace(**{n: join([c.columns[n] for c in columns]) for n in first.columns})
    if isinstance(first, Lists):
        return Lists(offsets(join([c.sizes for c in columns])), join([c.items for c in columns]))
    if isinstance(first, Texts):
        words = dict.fromkeys(chain.from_iterable(column.words.all for column in columns))
        index = {word: code for code, word in enumerate(words)}
        return Texts(Words.of(words), join([column.positions(index) for column in columns]))
    return np.concatenate(columns)


def pack(value: Struct) -> dict[str, Array]:
    """A struct as plain arrays, named by their paths: "patterns.timings.trips.start"."""
    return dict(_arrays(Rows.of(type(value), [value]), ""))


def _arrays(column: Any, path: str) -> Iterator[tuple[str, Array]]:
    if isinstance(column, Rows):
        for name, part in column.columns.items():
            yield from _arrays(part, f"{path}.{name}".lstrip("."))
    elif isinstance(column, Lists):
        # Lists of lists share a path, so each level adds a mark.
        yield f"{path}/start", column.start
        yield from _arrays(column.items, f"{path}[]" if isinstance(column.items, Lists) else path)
    elif isinstance(column, Texts):
        yield path, column.codes
        yield f"{path}/words", np.frombuffer(column.words.data, np.uint8)
        yield f"{path}/word_start", column.words.start
    else:
        yield path, column


def unpack(kind: type[Row], arrays: Mapping[str, Array]) -> Row:
    """The reverse of `pack`. A field that has no arrays gets its default, or raises KeyError."""
    row: Row = _column(kind, arrays, "")[0]
    return row


def _column(annotation: Any, arrays: Mapping[str, Array], path: str) -> Any:
    shape, inner = _shape(annotation)
    if shape is Struct:
        columns = {}
        for field in _fields(inner):
            below = f"{path}.{field.name}".lstrip(".")
            if (
                field.required
                or below in arrays
                or any(name.startswith((f"{below}.", f"{below}/")) for name in arrays)
            ):
                columns[field.name] = _column(field.type, arrays, below)
        return Rows(inner, **columns)
    if inner is not None:
        below = f"{path}[]" if _shape(inner)[0] in (tuple, Sequence) else path
        return Lists(arrays[f"{path}/start"], _column(inner, arrays, below))
    if shape is str:
        words = Words(arrays[f"{path}/words"].tobytes(), arrays[f"{path}/word_start"])
        return Texts(words, arrays[path])
    return arrays[path]
