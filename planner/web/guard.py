"""What holds for every request and response, whatever its path."""

import ipaddress
from collections.abc import Collection
from functools import lru_cache

from starlette.datastructures import Headers
from starlette.types import ASGIApp, Message, Receive, Scope, Send

from planner.web.errors import RefusalError
from planner.web.tiles import Tiles

LONGEST_QUERY = 8192
_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src {}; connect-src 'self';"
    " base-uri 'none'; form-action 'self'; frame-ancestors 'none';"
    " require-trusted-types-for 'script'"
)
_HEADERS = [
    (b"x-content-type-options", b"nosniff"),
    (b"referrer-policy", b"no-referrer"),
    # Any answer may change with the next load, and the page with the next release.
    (b"cache-control", b"no-cache"),
]


class Guard:
    def __init__(
        self, app: ASGIApp, hosts: Collection[str] | None, tiles: Tiles | None = None
    ) -> None:
        """`hosts`: the names that it answers to, beside localhost and addresses. None: any."""
        self._app = app
        policy = _POLICY.format(f"'self' {tiles.origin}" if tiles else "'self'")
        self._headers = [(b"content-security-policy", policy.encode()), *_HEADERS]
        self._hosts = None if hosts is None else {_name(host) for host in hosts}

    async def __call__(self, scope: Scope, receive: Receive, send: Send) -> None:
        if scope["type"] != "http":
            return await self._app(scope, receive, send)

        async def send_with_headers(message: Message) -> None:
            if message["type"] == "http.response.start":
                message["headers"] = [*message["headers"], *self._headers]
            await send(message)

        refusal = self._refusal(scope)
        app = self._app if refusal is None else refusal.response()
        # The server leaves out the body of an answer to HEAD.
        return await app({**scope, "method": "GET"}, receive, send_with_headers)

    def _refusal(self, scope: Scope) -> RefusalError | None:
        if self._hosts is not None:
            # A web page elsewhere can point its own name at 127.0.0.1, and then read the answers.
            name = _name(Headers(scope=scope).get("host", "localhost"))
            if name not in self._hosts and not _cannot_be_rebound(name):
                return RefusalError(
                    403, "The server does not answer to this host name; see --allow-host."
                )
        if scope["method"] not in ("GET", "HEAD"):
            return RefusalError(405, "The server only reads; use GET.")
        if len(scope["query_string"]) > LONGEST_QUERY:
            return RefusalError(414, f"The query is longer than {LONGEST_QUERY} bytes.")
        return None


def _name(host: str) -> str:
    """Without the port, brackets, capitals or a final dot."""
    name = host[1:].partition("]")[0] if host.startswith("[") else host.partition(":")[0]
    return name.lower().removesuffix(".")


@lru_cache(16)
def _cannot_be_rebound(name: str) -> bool:
    try:
        ipaddress.ip_address(name)
    except ValueError:
        return name == "localhost" or name.endswith(".localhost")
    return True
