"""`planner serve`."""

import sys
from contextlib import suppress
from typing import Annotated

from planner.cli import options
from planner.cli.status import warn
from planner.cli.terminal import Terminal
from planner.errors import InputError
from planner.query.keywords import Option, split_list


def serve(
    host: Annotated[
        str, Option("HOST", "Listen here; 0.0.0.0 lets other machines in.")
    ] = "127.0.0.1",
    port: Annotated[int, Option("PORT", "0 takes a free one.")] = 8000,
    allow_host: Annotated[
        list[str] | None,
        Option("NAME,...", "Answer to these names, such as a proxy's, and else only to localhost."),
    ] = None,
    poll: Annotated[float, Option("SECONDS", "How often to look for a new load.")] = 2,
    wait: Annotated[bool, Option("", "Start even if the database is empty or down.")] = False,
    db: options.Db = None,
    tiles: Annotated[
        str | None, Option("URL", "A background for the map, with {z}, {x} and {y} in it.")
    ] = None,
    tiles_credit: Annotated[
        str | None, Option("TEXT", "Whose the tiles are. Default: OpenStreetMap's credit.")
    ] = None,
    realtime: Annotated[
        list[str] | None, Option("FILE_OR_URL", "Follow this GTFS-Realtime. Repeat it for several.")
    ] = None,
    realtime_poll: Annotated[float, Option("SECONDS", "How often to ask its address.")] = 30,
) -> None:
    """Serve a page to plan on, and an HTTP API.

    It only reads. It picks up a new load by itself, and answers from memory while the database is
    down.
    """
    if not 0.05 <= poll <= 86400:
        raise InputError(f"--poll must be from 0.05 to 86400 seconds, not {poll:g}.")
    if not 0.05 <= realtime_poll <= 240:
        raise InputError(
            f"--realtime-poll must be from 0.05 to 240 seconds, not {realtime_poll:g}."
        )
    from planner.web import server
    from planner.web.tiles import read_tiles
    from planner.web.watcher import Watcher

    background = read_tiles(tiles, tiles_credit)
    with (
        server.listen(host, port) as listener,
        Watcher(db, poll, wait, _report, realtime or (), realtime_poll) as watcher,
    ):
        if not server.is_private(listener):
            warn("Anyone who can reach this port can use the server: it has no login.")
        Terminal().message(f"Serving {watcher.summary()} at {server.url(listener)}")
        sys.stdout.flush()
        _report("Press Ctrl-C to stop.")
        with suppress(KeyboardInterrupt):
            server.run(listener, watcher, split_list(allow_host), background)


def _report(message: str) -> None:
    # The terminal may be gone, and the reloading must go on.
    with suppress(OSError):
        Terminal(sys.stderr).message(message)
