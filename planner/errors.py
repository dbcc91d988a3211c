"""The errors that a caller can expect. Each message is a sentence fit to show a user."""

from collections.abc import Sequence


class PlannerError(Exception):
    """The base of every expected failure."""


class InputError(PlannerError, ValueError):
    """A bad argument or a bad file. The command line exits with status 2."""


class UnknownPlaceError(InputError):
    """A stop or line that the network lacks, or a name that fits several places."""

    def __init__(self, message: str, suggestions: Sequence[str] = ()) -> None:
        super().__init__(message)
        #: Ids that the user may have meant, best first.
        self.suggestions = list(suggestions)


class StoreError(PlannerError):
    """Database trouble, which includes an empty one. The command line exits with status 3."""
