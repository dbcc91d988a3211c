"""The named places and addresses of an extract, by what people type."""

import re
from collections.abc import Callable
from itertools import islice
from typing import NamedTuple

import numpy as np

from planner.lookup.names import Names, fold_case, words
from planner.model.columns import Array, Rows
from planner.model.geo import metres
from planner.model.once import Memo
from planner.model.streets import ADDRESS, DEGREE, STREET, Spot

#: Namesakes within so many metres of each other are one place: a square and the street round it.
_TOGETHER = 250
_DISTRICTS = ("city", "town", "village", "suburb", "quarter", "neighbourhood", "hamlet")
_NUMBER_LAST = re.compile(r"(.+?) (?:no? |nr )?(\d+(?: ?[a-z]| \d+)?)")
_RAILWAY = re.compile(r"\b(?:rail|railway|train) station$")
_SHORT = {"st": "street", "rd": "road", "ave": "avenue", "av": "avenida", "r": "rua"}
_SHORT |= {"ln": "lane", "dr": "drive", "sq": "square", "blvd": "boulevard"}


class Suggestion(NamedTuple):
    #: What means this very place, as an origin or a destination.
    label: str
    name: str
    kind: str
    #: The street or district that tells it from its namesakes, or "".
    near: str
    lat: float
    lon: float


class Gazetteer:
    """Answers are rows of the spots. Addresses, which are most of them, have their own index."""

    def __init__(self, spots: Rows[Spot]) -> None:
        self._spots = spots
        kinds = dict.fromkeys(_DISTRICTS, 0) | {STREET: 2, ADDRESS: 3}
        #: Districts come first, then what is none of these, then streets, then addresses.
        self._rank = np.abs(spots.kind.positions(kinds))
        self._rows = np.flatnonzero(self._rank < 3), np.flatnonzero(self._rank == 3)
        self._names = Memo(self._index, 2)

    def _index(self, addresses: bool) -> Names:
        name = self._spots.name
        names = name.words.objects[name.codes[self._rows[addresses]]].tolist()
        return Names([""] * len(names), names)

    def _ask(self, question: Callable[[Names, str], list[int]], text: str) -> list[int]:
        found = self._rows[0][question(self._names(False), text)].tolist()
        if any(map(str.isdigit, text)):
            found += self._rows[1][question(self._names(True), text)].tolist()
        return list(found)

    def name(self, row: int) -> str:
        return str(self._spots.name[row])

    def point(self, row: int) -> tuple[float, float]:
        return self._spots.lat.item(row) / DEGREE, self._spots.lon.item(row) / DEGREE

    def named(self, text: str) -> list[int]:
        """The different places of this name. "Tesco, Cardiff Road" is the nearest to that."""
        if found := self._spelt(text) or self._of_kind(text):
            return self._apart(found, text)
        name, _, where = text.rpartition(",")
        if not name or not (found := self.named(name)):
            return []
        around = self._spelt(where)
        if not around and self._rank[found[0]] == 3:  # an address may end in a postcode
            where = " ".join(word for word in where.split() if not any(map(str.isdigit, word)))
            if not where:
                return found
            around = self._spelt(where)
        if not around:
            return []
        return [min(found, key=lambda row: self._metres(row, np.array(around)).min())]

    def _of_kind(self, text: str) -> list[int]:
        """A name and what it is: the map calls Newport Station just "Newport"."""
        parts = _RAILWAY.sub("station", words(text)).split()
        for at in range(max(len(parts) - 3, 1), len(parts)):
            name, kind = " ".join(parts[:at]), " ".join(parts[at:])
            if found := [row for row in self._spelt(name) if self._spots.kind[row] == kind]:
                return found
        return []

    def by_words(self, text: str) -> list[int]:
        """The places whose name has these words, if that is one name."""
        found = self._rows[0][self._names(False).by_words(text)].tolist()
        return self._apart(found, text) if len(set(map(self.name, found))) == 1 else []

    def search(self, text: str, limit: int) -> list[int]:
        """Those whose name holds the words, best first."""
        found = [*self._spelt(text), *self._ask(Names.containing, text)] if words(text) else []
        return list(islice(dict.fromkeys(found), limit))

    def resembling(self, text: str) -> list[int]:
        return list(self._rows[0][self._names(False).resembling(text)].tolist())

    def _spelt(self, text: str) -> list[int]:
        plain = words(text)
        forms = [text, " ".join(_SHORT.get(word, word) for word in plain.split())]
        for form in (plain, forms[1]):
            if match := _NUMBER_LAST.fullmatch(form):
                forms.append(f"{match[2]} {match[1]}")
        found = (self._ask(Names.by_name, form) for form in forms if plain)
        return sorted(next(filter(None, found), []), key=self._rank.item)

    def _apart(self, found: list[int], text: str) -> list[int]:
        """A district has its name before all that is named after it."""
        found = [row for row in found if fold_case(self.name(row)) == fold_case(text)] or found
        kept: list[int] = []
        for row in [row for row in found if not self._rank[row]] or found:
            if not kept or self._metres(row, np.array(kept)).min() > _TOGETHER:
                kept.append(row)
        return kept

    def _metres(self, row: int, others: Array) -> Array:
        spots = self._spots
        lat, lon = spots.lat[others] / DEGREE, spots.lon[others] / DEGREE
        return np.asarray(metres(*self.point(row), lat, lon))

    def describe(self, row: int, label: str) -> Suggestion:
        """A landmark is near a street, and a street or an address near a district."""
        others = np.flatnonzero(self._rank == (2 if self._rank[row] == 1 else 0))
        others = others[self._spots.name.codes[others] != self._spots.name.codes[row]]
        near = self.name(others[self._metres(row, others).argmin()]) if len(others) else ""
        return Suggestion(label, self.name(row), self._spots.kind[row], near, *self.point(row))
