"""Places as they were given, before any network is asked for them."""

from typing import NamedTuple

from msgspec import Struct

from planner.analysis.result import Floats
from planner.errors import InputError


class Site(NamedTuple):
    #: As `route` takes it.
    text: str
    #: The id that a file gives a point.
    label: str = ""
    #: The file and its line.
    where: str = ""


class PlaceList(Struct):
    #: The file, or else the flag or keyword.
    label: str
    sites: list[Site] = []
    header: list[str] = []
    #: By column, a number for each site.
    counts: dict[str, Floats] = {}
    notes: list[str] = []

    def column(self, name: str, parameter: str) -> Floats:
        if name not in self.counts:
            known = [cell for cell in self.header if cell]
            has = f"It has {', '.join(known)}." if known else "It needs a table with a header."
            raise InputError(f"{self.label} has no column {name!r}. {has}", known, parameter)
        return self.counts[name]
