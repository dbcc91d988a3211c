"""Requests that get no answer, and the one shape in which they are told why."""

from collections.abc import Mapping, Sequence
from difflib import get_close_matches

import msgspec
from starlette.responses import Response

from planner.web.chinese import translated


def json_response(
    value: object, status: int = 200, headers: Mapping[str, str] | None = None
) -> Response:
    return Response(msgspec.json.encode(value), status, headers, "application/json")


class RefusalError(Exception):
    """The message is a sentence that any client may see."""

    def __init__(
        self,
        status: int,
        message: str,
        parameter: str | None = None,
        suggestions: Sequence[str] = (),
    ) -> None:
        super().__init__(message)
        self.status, self.parameter, self.suggestions = status, parameter, list(suggestions)

    def response(self, language: str = "") -> Response:
        body = {"error": str(self), "parameter": self.parameter, "suggestions": self.suggestions}
        headers = {405: {"Allow": "GET, HEAD"}, 503: {"Retry-After": "2"}}.get(self.status)
        return json_response(translated(body, language), self.status, headers)


def misspelt(status: int, kind: str, name: str, known: Sequence[str]) -> RefusalError:
    """Refuse an unknown name, and offer the nearest known ones or else all."""
    name = name[:60]
    near = get_close_matches(name.lower(), known, cutoff=0.7)
    hint = f"; did you mean {' or '.join(near)}?" if near else f". Use {', '.join(known)}."
    message = f'There is no {kind} "{name}"{hint if known else " here."}'
    return RefusalError(status, message, name if kind == "parameter" else None, near or known)
