"""One extract, as tables of nodes, ways or relations, a piece at a time.

Handing each object to Python would take a quarter of an hour for a country's nodes, and osmium's
own indexes grow with the file. So osmium writes each piece as OPL, its format of one line for each
object, and Arrow reads that as columns.
"""

import re
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

import numpy as np
import osmium
import pyarrow as pa
import pyarrow.compute as pc
from pyarrow import csv

from planner.errors import InputError
from planner.loaders.input.files import READ_ERRORS, SourceFile
from planner.loaders.osm.remarks import heed_remarks
from planner.model.columns import Array
from planner.model.streets import DEGREE

Tags = dict[str, str]

#: The most bytes of a piece, and its most blocks: each makes about half a megabyte of text.
_PIECE, _BLOCKS = 2**21, 12
#: So many pieces are kept for a second reading, which is all of a town.
_KEPT = 4
#: The format's limits on a block's header, and on the block.
_HEADER, _BLOCK = 2**16, 2**25
_KINDS = {
    "node": (osmium.osm.NODE, ["id", "tags", "lon", "lat"]),
    "way": (osmium.osm.WAY, ["id", "tags", "nodes"]),
    "relation": (osmium.osm.RELATION, ["id", "tags", "members"]),
}
_CONTROL = re.compile("[\x7f-\x9f]")
#: A block's header: its type, maybe an index, and last the size of the block.
_SIZE = re.compile(rb"(?s)\n.OSM(?:Header|Data).*\x18([\x80-\xff]{0,4}[\0-\x7f])")


class Extract:
    def __init__(self, file: SourceFile, format: str, folder: Path) -> None:
        """`folder` is for temporary files."""
        self.label, self._open, self._text = file.label, file.opener, folder / "piece.opl"
        #: By kind and piece, for a second reading: the first pieces' tables, and None for none.
        self._known: dict[tuple[str, int], pa.Table | None] = {}
        with self._reading():
            if format != "pbf":
                self._convert(format, folder)
            with self._open() as stream, _reader(_block(stream), osmium.osm.NOTHING) as reader:
                header = reader.header()
        if header.has_multiple_object_versions:
            raise InputError(f"{self.label} holds the map's history. Load an extract of today's.")
        box = header.box()
        #: South, west, north and east, where the file states them.
        self.box: tuple[int, ...] = ()
        if box.valid():
            self.box = box.bottom_left.y, box.bottom_left.x, box.top_right.y, box.top_right.x

    def _convert(self, format: str, folder: Path) -> None:
        """Only PBF comes in blocks that can be read apart."""
        copy, blocks = folder / "copy", folder / "blocks.pbf"
        with self._open() as stream, copy.open("wb") as target:
            shutil.copyfileobj(stream, target)
        if format == "osm":
            heed_remarks(copy, self.label)
        with osmium.io.Reader(osmium.io.File(str(copy), format)) as reader:
            file = osmium.io.File(str(blocks), "pbf,add_metadata=false")
            with osmium.SimpleWriter(file, header=reader.header(), overwrite=True) as writer:
                osmium.apply(reader, writer)
        copy.unlink()
        self._open = lambda: blocks.open("rb")

    def tables(self, kind: str) -> Iterator[pa.Table]:
        """Each cell is text that starts with a letter, as OPL has it."""
        with self._reading():
            for number, piece in enumerate(self._pieces()):
                table = self._known.get((kind, number))
                if (kind, number) not in self._known:
                    table = self._table(piece, *_KINDS[kind])
                if table is None or number < _KEPT:
                    self._known[kind, number] = table
                if table is not None:
                    yield table

    def _table(self, piece: bytes, bits: osmium.osm.osm_entity_bits, names: list[str]) -> pa.Table:
        file = osmium.io.File(str(self._text), "opl,add_metadata=false")
        with _reader(piece, bits) as reader, osmium.SimpleWriter(file, overwrite=True) as writer:
            osmium.apply(reader, writer)
        if not self._text.stat().st_size:
            return None
        return csv.read_csv(
            self._text,
            csv.ReadOptions(column_names=names, block_size=2**22),
            csv.ParseOptions(delimiter=" ", quote_char=False),
            csv.ConvertOptions(check_utf8=False, column_types=dict.fromkeys(names, pa.string())),
        )

    def _pieces(self) -> Iterator[bytes]:
        with self._open() as stream:
            header = _block(stream)
            piece = [header]
            while block := _block(stream):
                piece.append(block)
                if len(piece) > _BLOCKS or sum(map(len, piece)) > _PIECE:
                    yield b"".join(piece)
                    piece = [header]
            yield b"".join(piece)

    @contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except InputError:
            raise
        except (*READ_ERRORS, IndexError, osmium.InvalidLocationError) as error:
            if isinstance(error, OSError) and error.strerror:
                raise InputError(f"Cannot read {self.label}: {error.strerror.lower()}.") from None
            cause = str(error).replace("XML parsing error at ", "").rstrip(".")
            raise InputError(
                f"Cannot read {self.label}: it is damaged or cut short ({cause})."
            ) from None


def _reader(blocks: bytes, kinds: osmium.osm.osm_entity_bits) -> osmium.io.Reader:
    return osmium.io.Reader(osmium.io.FileBuffer(blocks, "pbf"), kinds)


def _block(stream: IO[bytes]) -> bytes:
    """The next block of a PBF file, with its header. Empty at the end."""

    def read(size: int, most: int) -> bytes:
        if size > most:
            raise ValueError(f"no block starts near byte {stream.tell():,}")
        if len(data := stream.read(size)) < size:
            raise EOFError(f"it ends within a block, at byte {stream.tell():,}")
        return data

    if not (length := stream.read(1)):
        return b""
    length += read(3, 3)
    header = read(int.from_bytes(length), _HEADER)
    found = _SIZE.fullmatch(header)
    size = sum((byte & 127) << 7 * at for at, byte in enumerate(found[1])) if found else 2 * _BLOCK
    return length + header + read(size, _BLOCK)


def _values(cells: pa.ChunkedArray, kind: str) -> Array:
    """Arrow's own ways to and from NumPy import pandas, which takes as long as a town's nodes."""
    chunks = (chunk.cast(kind) for chunk in cells.chunks if len(chunk))
    parts = [np.frombuffer(c.buffers()[1], kind)[c.offset :][: len(c)] for c in chunks]
    return np.concatenate([np.zeros(0, kind), *parts])


def pick(cells: Any, rows: Array) -> Any:
    """Some rows of a table or a column."""
    data = pa.py_buffer(np.ascontiguousarray(rows, np.int64))
    return cells.take(pa.Array.from_buffers(pa.int64(), len(rows), [None, data]))


def stated(cells: pa.ChunkedArray) -> Array:
    """The rows that have more than their letter."""
    return np.flatnonzero(_values(pc.binary_length(cells), "int32") > 1)


def numbers(cells: pa.ChunkedArray, kind: str = "int64") -> Array:
    return _values(pc.binary_slice(cells.cast(pa.binary()), 1, 99), kind)


def coordinates(cells: pa.ChunkedArray) -> Array:
    """In the units of `DEGREE`, as floats: NaN where a node has none."""
    rows, degrees = stated(cells), np.full(len(cells), np.nan)
    degrees[rows] = numbers(cells if len(rows) == len(cells) else pick(cells, rows), "float64")
    return np.asarray(np.rint(degrees * DEGREE))


def references(cells: pa.ChunkedArray) -> tuple[Array, Array]:
    """The number of nodes of each way, and their ids end to end. No way may be empty."""
    lists = pc.split_pattern(pc.binary_slice(cells.cast(pa.binary()), 2, 2**30), b",n")
    return _values(pc.list_value_length(lists), "int32"), _values(pc.list_flatten(lists), "int64")


def matching(cells: pa.ChunkedArray, tags: str) -> Array:
    """Which objects have a tag that starts as a regular expression says."""
    return _values(pc.match_substring_regex(cells, f"(?:^T|,)(?:{tags})"), "int8").view(bool)


def parse_tags(cells: Sequence[str]) -> list[Tags]:
    """Equal cells share their tags."""
    distinct = list(dict.fromkeys(cells))
    # One long text is unescaped far quicker than its parts. No tag holds these separators.
    text = "\1".join([cell[1:] for cell in distinct]).replace(",", "\0").replace("=", "\0")
    parts = text.split("%")
    parts[1::2] = [chr(max(int(code, 16), 32)) for code in parts[1::2]]
    tags = {}
    for cell, each in zip(distinct, "".join(parts).split("\1"), strict=False):
        words = iter(each.split("\0"))
        tags[cell] = dict(zip(words, words, strict=False))
    return [tags[cell] for cell in cells]


def name_of(tags: Tags, key: str = "name") -> str:
    """On one line, with nothing that a terminal would obey."""
    if not (name := tags.get(key)):
        return ""
    return " ".join((name if name.isprintable() else _CONTROL.sub(" ", name)).split())
