"""The choices that a user makes for one load."""

from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from msgspec import Struct


class LoadOptions(Struct, frozen=True):
    #: A TOML file of times and fares, for line lists and spreadsheets.
    settings: Path | None = None
    #: True: a loop runs only in the direction in which it is written.
    one_way_loops: bool = False
    #: The encoding of text files that are not Unicode. None: detect it.
    encoding: str | None = None
    #: The service date that typical times describe, for GTFS. None: a busy weekday.
    date: str | None = None
    #: The hours that typical times describe, for GTFS: "07:00-19:00".
    window: str | None = None
    #: Metres. None: with a feed, as far as the limit on walking reaches; else `LIST_RADIUS`.
    walk_radius: float | None = None
    #: Whether a ticket must pass all of a rule's `contains_id` zones, or only stay within them.
    #: None: "exact", unless that leaves rides unpriced which "within" prices.
    contains: Literal["exact", "within"] | None = None
    #: Read only this version of a feed's fares. None: v2, and v1 for the lines that it leaves.
    fares: Literal["v1", "v2"] | None = None
    #: True: refuse a GTFS feed at its first bad row, in place of a warning.
    strict: bool = False
    #: The columns of a list, over any guess: "line=Route,time=4:s", or a mapping of the same.
    columns: str | Mapping[str, str | int | None] | None = None
