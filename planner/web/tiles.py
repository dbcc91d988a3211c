"""A background of map tiles from elsewhere, which the rider's browser fetches."""

import re
from typing import NamedTuple

from planner.errors import InputError

_TEMPLATE = re.compile(r"(https?://(?:[\w.-]+|\[[\da-f:]+\])(?::\d{1,5})?)/\S*", re.ASCII | re.I)
CREDIT = "© OpenStreetMap contributors"


class Tiles(NamedTuple):
    template: str
    credit: str
    #: The one place, beside the server, from which the page may take pictures.
    origin: str


def read_tiles(url: str | None, credit: str | None = None) -> Tiles | None:
    """An error does not repeat the address, which may hold a key."""
    if url is None:
        if credit is not None:
            raise InputError("--tiles-credit needs --tiles.")
        return None
    # Providers write a choice of hosts as {s}, and a mark for dense screens as {r}.
    template = url.strip().replace("{s}", "a").replace("{r}", "")
    match = _TEMPLATE.fullmatch(template)
    if not match or set(re.findall(r"{.*?}", template)) != {"{z}", "{x}", "{y}"}:
        raise InputError(
            "--tiles needs an address such as https://tiles.example.org/{z}/{x}/{y}.png,"
            " with no password and nothing else in braces."
        )
    return Tiles(template, credit or CREDIT, match[1])
