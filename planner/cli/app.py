"""The list of commands, and the reading of an ordinary command line."""

import sys
from collections.abc import Callable, Sequence
from contextlib import suppress
from importlib import import_module
from inspect import signature
from typing import Any

from planner.cli.options import flags
from planner.cli.status import exit_statuses
from planner.lookup.places import parse_point
from planner.query.keywords import REQUIRED, declared

#: Each is the function of that name in the module of that name, in the order that --help lists.
COMMANDS = [
    "load",
    "route",
    "matrix",
    "access",
    "isochrone",
    "departures",
    "stops",
    "line",
    "fares",
    "info",
    "cypher",
    "copy",
    "compare",
    "serve",
]


def run(args: Sequence[str]) -> None:
    with exit_statuses():
        # The space keeps "-16.92,145.77" from being read as an option. Places ignore it.
        args = [f" {arg}" if arg.startswith("-") and parse_point(arg) else arg for arg in args]
        # Importing the commands that do not run would slow every start.
        names = args[:1] if args and args[0] in COMMANDS else COMMANDS
        commands = [getattr(import_module(f"planner.cli.{name}"), name) for name in names]
        if len(commands) == 1 and (values := read_plainly(commands[0], args[1:])) is not None:
            commands[0](**values)
            sys.exit(0)
        from planner.cli.usage import run_typer

        run_typer(commands, args)


def read_plainly(command: Callable[..., None], args: Sequence[str]) -> dict[str, Any] | None:
    """The values that Typer would read, or None if anything is wrong or out of the ordinary.

    Importing Typer takes longer than finding a route.
    """
    options = declared(command)
    if signature(command).parameters.keys() - options.keys() - {"options"}:
        return None
    bare = [name for name, option in options.items() if option.flags is None]
    known = {
        flag: (name, side == 0)
        for name in options.keys() - bare
        for pair in flags(name, options[name])
        for side, flag in enumerate(pair.split("/"))
    }
    values = {name: option.default for name, option in options.items()}
    words = iter(args)
    with suppress(LookupError, StopIteration, ValueError):
        for word in words:
            name, on = known[word] if word.startswith("-") else (bare[0], None)
            kind = options[name].kind
            if kind is bool:
                values[name] = on
                continue
            text = word if on is None else next(words)
            if kind == list[str]:
                values[name] = [*(values[name] or ()), text]
            else:
                values[name] = {str: str, int: int, float: float}[kind](text)
                bare = bare[1:] if on is None else bare
        return None if REQUIRED in values.values() else values
    return None
