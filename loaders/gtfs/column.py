"""One column of a GTFS file, in which each distinct text is converted once and kept once."""

from array import array
from collections.abc import Callable, Mapping
from contextlib import suppress
from itertools import compress, starmap
from typing import Any

import numpy as np

from planner.loaders.gtfs.fields import OpenForm, identifier
from planner.loaders.input.messages import quoted
from planner.loaders.input.records import PADDING
from planner.model.columns import Array

REQUIRED = object()
#: What a bad value costs: its row; only itself; only itself, and however many there are.
NEEDED, SPARE, EXTRA = range(3)
_PART = 2**16


class Column:
    def __init__(self, default: object, convert: Callable[[str], Any], spare: int = NEEDED) -> None:
        self.default, self.convert, self.spare = default, convert, spare
        #: The values, and for each row the number of its own.
        self.distinct: Any = []
        self.codes: Array = np.zeros(0, np.uint8)
        #: Why a value cannot be read, by its number.
        self.faults: dict[int, str] = {}
        #: The texts whose value depends on the form that the feed writes in, with each reading.
        self.open: dict[int, tuple[str, Mapping[str, Any]]] = {}
        self._numbers: dict[str, int] = {}
        self._parts = [self.codes]

    def extend(self, texts: list[str], codes: Array) -> None:
        known, seen = len(self.distinct), self._numbers
        numbers = np.array([seen.setdefault(text, len(seen)) for text in texts], np.int32)
        self._parts.append(numbers.astype(np.min_scalar_type(len(seen))).take(codes))
        new = [text.strip().strip(PADDING) for text in compress(texts, (numbers >= known).tolist())]
        if self.convert is str or (self.convert is identifier and all(new)):
            self.distinct += new
            return
        self.distinct += starmap(self._read, enumerate(new, known))

    def _read(self, code: int, text: str) -> Any:
        try:
            return self._value(text)
        except ValueError as expected:
            self.faults[code] = f"is {quoted(text) if text else 'blank'}, but should be {expected}"
            if isinstance(expected, OpenForm):
                self.open[code] = text, expected.readings
            return self.default if self.spare else None

    def _value(self, text: str) -> Any:
        # R and pandas write these for a missing number. As text they may well be ids.
        if self.default is not REQUIRED and (
            not text
            or (not isinstance(self.default, str) and text.lower() in ("na", "nan", "null"))
        ):
            return self.default
        return self.convert(text)

    def accepts(self, text: str) -> bool:
        try:
            self._value(text.strip().strip(PADDING))
        except ValueError as expected:
            return isinstance(expected, OpenForm)
        return True

    def finish(self, size: int) -> None:
        if self.distinct:
            self.codes = np.concatenate(self._parts)
        elif size:
            self.distinct, self.codes = [self.default], np.broadcast_to(np.uint8(0), size)
        del self._numbers, self._parts

    def settle(self, forms: Mapping[str, str]) -> set[str]:
        """Read the open texts that have one value in these forms. Returns those that decided."""
        deciding: set[str] = set()
        for code, (_, readings) in self.open.items():
            fitting = readings.keys() & forms or readings.keys()
            if len(values := {readings[form] for form in fitting}) == 1:
                self.distinct[code] = values.pop()
                del self.faults[code]
                deciding.update(fitting if len(set(readings.values())) > 1 else ())
        return deciding

    def spread(self, values: Array) -> Array:
        """For each row, the entry of its value. In parts, as NumPy widens an index to 64 bits."""
        result = np.empty(len(self.codes), values.dtype)
        for at in range(0, len(result), _PART):
            values.take(self.codes[at : at + _PART], out=result[at : at + _PART], mode="clip")
        return result

    def keep(self, rows: Array) -> None:
        """Only these rows, and only their values."""
        used = np.zeros(len(self.distinct), bool)
        used[self.codes[rows]] = True
        kept, self.distinct = compress(self.distinct, used.tolist()), self.distinct[:0]
        self.distinct.extend(kept)
        self.codes = self.spread((used.cumsum() - 1).astype(self.codes.dtype))[rows]


class Measures(Column):
    """Numbers that seldom recur, such as coordinates: converted in bulk, kept packed."""

    def __init__(
        self, default: object, convert: Callable[[str], float], spare: int, most: float
    ) -> None:
        super().__init__(default, convert, spare)
        self.distinct, self._most = array("d"), most

    def extend(self, texts: list[str], codes: Array) -> None:
        known, values = len(self.distinct), np.full(len(texts), np.nan)
        with suppress(ValueError):
            values = np.array([text or "nan" for text in texts], np.float64)
        for at in np.flatnonzero(~(abs(values) <= self._most)).tolist():
            values[at] = self._read(known + at, texts[at].strip().strip(PADDING))
        self.distinct.frombytes(values.tobytes())
        self._parts.append(codes + np.int32(known))


def column_for(default: object, *arguments: Any) -> Column:
    return (Measures if len(arguments) == 3 else Column)(default, *arguments)
