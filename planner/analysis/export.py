"""Writing a matrix as CSV or Parquet, a row for each pair, as its blocks arrive."""

import re
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, BinaryIO

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from planner.analysis.job import Block, MatrixJob
from planner.analysis.result import categories, spread_column
from planner.model.columns import ints
from planner.model.money import decimals
from planner.search.kernels.codes import FAR, NONE, PRICE, RIDES, TIME, UNKNOWN

_ROW_GROUP = 1 << 20
_FORMULA = re.compile(r"[\t\r\n]|\s*[-+=@－＋＝＠]")
#: "-7" and "-16.92,145.77" start like formulas, but can call nothing.
_NUMBERS = re.compile(r"[-+]?[0-9.]+(,[-+]?[0-9.]+)?")


def csv_cell(text: str) -> str:
    """Text that a spreadsheet would run gets an apostrophe first; all else reads back as it is."""
    if _FORMULA.match(text) and not _NUMBERS.fullmatch(text):
        text = f"'{text}"
    return '"' + text.replace('"', '""') + '"' if re.search(r'[",;\t\r\n]', text) else text


class Export:
    """`names` adds the places' names to their ids. `reachable` leaves out pairs with no route."""

    def __init__(self, job: MatrixJob, names: bool = False, reachable: bool = False) -> None:
        self.job, self.names, self.reachable = job, names, reachable
        self.spreads = (
            [spread_column(each) for each in job.window.percentiles] if job.window else []
        )
        #: How many pairs so far had a route.
        self.routes = 0

    def csv(
        self, blocks: Iterable[Block], out: BinaryIO, printable: Callable[[str], str] = str
    ) -> None:
        """UTF-8. Arrow's own writer would quote every id, and write $1.50 as 1.5."""
        for number, batch in enumerate(self._batches(blocks, lambda t: csv_cell(printable(t)))):
            # The header waits for the first block, so that a run that fails at once prints nothing.
            header = b"" if number else ",".join(batch).encode() + b"\n"
            prices = batch["price"].dictionary_encode(null_encoding="encode")
            end = "" if self.spreads else "\n"
            amounts = pa.array([self._amount(p) + end for p in prices.dictionary.to_pylist()])
            batch["price"] = amounts.cast(pa.string()).take(prices.indices)
            cells = [column.cast(pa.string()) for column in batch.values()]
            lines = pc.binary_join_element_wise(*cells, ",", null_handling="replace")
            if not end:
                lines = pc.binary_join_element_wise(lines, "", "\n")
            out.write(header)
            if len(lines):
                _, offsets, text = lines.buffers()
                out.write(text[: np.frombuffer(offsets, np.int32)[len(lines)]])

    def parquet(self, blocks: Iterable[Block], out: BinaryIO) -> None:
        from pyarrow.parquet import ParquetWriter

        place = pa.dictionary(pa.int32(), pa.string())
        fields = dict.fromkeys(self._texts(), place)
        fields |= {"transfers": pa.int32(), "seconds": pa.int32(), "price": pa.float64()}
        fields |= dict.fromkeys(self.spreads, pa.int32())
        schema = pa.schema(fields, {"currency": self.job.currency or ""})
        unit = float(10 ** decimals(self.job.currency or ""))
        with ParquetWriter(out, schema, compression="zstd") as writer:
            group, size = [], 0
            for batch in self._batches(blocks, str):
                batch["price"] = pc.divide(batch["price"].cast(pa.float64()), unit)
                group.append(pa.record_batch(batch, schema))
                size += len(group[-1])
                if size >= _ROW_GROUP:
                    writer.write_table(pa.Table.from_batches(group), size)
                    group, size = [], 0
            if size:
                writer.write_table(pa.Table.from_batches(group))

    def _batches(
        self, blocks: Iterable[Block], spell: Callable[[str], str]
    ) -> Iterator[dict[str, Any]]:
        """Each block as Arrow columns, with prices in minor units."""
        texts = {}
        for name, labels in self._texts().items():
            distinct, codes = categories(labels)
            texts[name] = pa.array(map(spell, distinct), pa.string()), codes
        for first, costs, spread in blocks:
            rides, seconds, price = (costs[:, at].ravel() for at in (RIDES, TIME, PRICE))
            count, _, width = costs.shape
            ends = [np.arange(first, first + count).repeat(width), np.tile(np.arange(width), count)]
            found = kept = rides != NONE
            times = [] if spread is None else [each.ravel() for each in spread.swapaxes(0, 1)]
            for each in times:
                kept = kept | (each < FAR)
            self.routes += int(np.count_nonzero(kept))
            if self.reachable:
                ends, times = [end[kept] for end in ends], [each[kept] for each in times]
                rides, seconds, price, found = (c[kept] for c in (rides, seconds, price, found))
            origin, destination = ends[::-1] if self.job.query.arrive else ends
            batch = {
                name: pa.DictionaryArray.from_arrays(
                    ints(codes[origin if name.startswith("from") else destination]), distinct
                )
                for name, (distinct, codes) in texts.items()
            }
            batch |= {
                "transfers": pa.array(rides - 1, mask=~found),
                "seconds": pa.array(seconds, mask=~found),
                "price": pa.array(price, mask=~found | (price == UNKNOWN)),
            }
            for name, each in zip(self.spreads, times, strict=True):
                batch[name] = pa.array(each, mask=each == FAR)
            yield batch

    def _texts(self) -> dict[str, Sequence[str]]:
        sides = {"from": self.job.origins, "to": self.job.destinations}
        texts: dict[str, Sequence[str]] = {}
        for side, places in sides.items():
            texts[side] = [place.label for place in places]
            if self.names:
                texts[f"{side}_name"] = [self.job.name(place) for place in places]
        return texts

    def _amount(self, minor: int | None) -> str:
        if minor is None:
            return ""
        digits = decimals(self.job.currency or "")
        whole, rest = divmod(minor, 10**digits)
        return f"{whole}.{rest:0{digits}}" if rest else str(whole)
