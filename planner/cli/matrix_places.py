"""The origins or destinations of a command, from its flags and files."""

import sys
from collections.abc import Sequence
from functools import cache
from pathlib import Path
from typing import TextIO

from planner.analysis.place_list import PlaceList, Site
from planner.analysis.places import Piped, list_places
from planner.errors import InputError
from planner.query.keywords import split_names
from planner.query.prepared import PreparedNetwork


def chosen_places(
    routers: Sequence[PreparedNetwork],
    flag: str,
    values: list[str] | None,
    file: str | None,
    columns: Sequence[str] = (),
) -> PlaceList | None:
    """Those of the flag, then those of the file. None: neither was given."""
    if not values and file is None:
        return None
    listed = PlaceList(flag)
    if file is not None:
        source = _standard_input(sys.stdin) if file == "-" else Path(file)
        listed = list_places(source, flag, routers, columns)
    if values and listed.counts:
        name = next(iter(listed.counts))
        raise InputError(f"The places of {flag} have no {name}. Put them in {listed.label} too.")
    names = min((split_names(values, router.places) for router in routers), key=len)
    listed.sites[:0] = map(Site, names)
    if not listed.sites:
        raise InputError(f"{listed.label} names no place.")
    return listed


@cache
def _standard_input(stream: TextIO) -> Piped:
    """Kept, since it may hold both the origins and the destinations."""
    return Piped.read("standard input", stream.buffer)
