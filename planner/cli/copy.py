"""`planner copy`."""

from typing import Annotated

import planner
from planner.cli import options
from planner.cli.progress import progress_display
from planner.cli.terminal import Span, Terminal
from planner.output.wording import count
from planner.query.keywords import Option


def copy(
    source: Annotated[
        str, Option("FROM_DB", "A database file, or a bolt:// or neo4j:// address.", flags=None)
    ],
    target: Annotated[str, Option("TO_DB", "The same. Its network is replaced.", flags=None)],
    json: options.Json = False,
) -> None:
    """Copy a network, with its edits, to another database.

    Like a load, it replaces the network that is there, all or nothing.

    \b
      planner copy bolt://localhost:7687 before.db
      planner copy before.db bolt://localhost:7687
    """
    with progress_display() as progress:
        copied = planner.copy(source, target, progress=progress)
    if json:
        Terminal().json(copied)
        return
    size = f"{count(copied['stops'], 'stop')} and {count(copied['lines'], 'line')}"
    Terminal().print(Span(f"Copied {size} to {copied['database']}.", "bold"))
