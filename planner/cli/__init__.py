"""The `planner` command: a thin user of the public Python interface."""

import sys
from collections.abc import Sequence


def main(args: Sequence[str] | None = None) -> None:
    """Run one command and exit with its status."""
    try:
        from planner.cli.app import run

        run(sys.argv[1:] if args is None else args)
    except KeyboardInterrupt:
        # Ctrl-C during the imports, before the commands' own handling is in place.
        sys.exit(130)
