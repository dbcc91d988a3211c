"""The `planner` command: a thin user of the public Python interface."""

import gc
import sys
from collections.abc import Sequence


def main(args: Sequence[str] | None = None) -> None:
    """Run one command and exit with its status."""
    # Imports and networks are many objects and no garbage: looking for it is a fifth of a route.
    gc.set_threshold(100_000)
    try:
        from planner.cli.app import run

        run(sys.argv[1:] if args is None else args)
    except KeyboardInterrupt:
        # Ctrl-C during the imports, before the commands' own handling is in place.
        sys.exit(130)
    finally:
        gc.freeze()
