"""Fetching an address within a time and a size, and keeping its keys to its host.

An address is written "URL" or "URL|Header: value|...", where ${NAME} is a variable of the
environment. No message here quotes a library's error, since those quote addresses.
"""

import os
import re
import socket
import ssl
import time
from base64 import b64encode
from concurrent.futures import Future
from contextlib import suppress
from http import HTTPStatus
from http.client import HTTPException, HTTPResponse, InvalidURL
from threading import Thread
from urllib import request
from urllib.error import URLError
from urllib.parse import parse_qsl, quote, unquote, urljoin, urlsplit

from planner import __version__
from planner.errors import InputError

#: Seconds for the whole of one download.
TIMEOUT = 10.0
_MOST_REDIRECTS = 5
_VARIABLE = re.compile(r"\$\{(\w+)\}|\$([A-Z_][A-Z\d_]*\b)")
_KEY_NAME = re.compile(r"key|token|secret|pass|auth|sig", re.IGNORECASE)


class _FailureError(Exception):
    """Its text ends a sentence that starts with the address."""


def download(written: str, label: str, most: int) -> bytes:
    url, headers, keys = prepare(written, label)
    result: Future[bytes] = Future()

    def work() -> None:
        try:
            result.set_result(_follow(url, headers, keys, most))
        except Exception as error:
            result.set_exception(error)

    # A socket's time-out starts again with each byte, and does not cover looking up the host.
    Thread(target=work, name="planner-download", daemon=True).start()
    try:
        return result.result(TIMEOUT)
    except (_FailureError, OSError, HTTPException, ValueError) as error:
        raise InputError(f"{label} {_cause(error)}.") from None


def prepare(written: str, label: str) -> tuple[str, dict[str, str], set[str]]:
    """The URL, the headers for its host, and the values that no other host may see."""
    keys: set[str] = set()

    def value(found: re.Match[str]) -> str:
        name = found[1] or found[2]
        if not (key := os.environ.get(name, "").strip()):
            raise InputError(f"{label} needs the variable {name}, which is not set.")
        keys.add(key)
        return key

    url, *lines = (part.strip() for part in written.split("|"))
    url = _VARIABLE.sub(lambda found: quote(value(found), safe=""), url)
    headers = {}
    for name, colon, rest in (line.partition(":") for line in lines):
        if not colon:
            raise InputError(f'A header for {label} must be written "Name: value".')
        headers[name.strip()] = _VARIABLE.sub(value, rest.strip())
    try:
        parts = urlsplit(url)
    except ValueError as error:
        raise InputError(f"{label} {_cause(error)}.") from None
    login, _, host = parts.netloc.rpartition("@")
    if login:
        headers["Authorization"] = f"Basic {b64encode(unquote(login).encode()).decode()}"
    keys |= {key for name, key in parse_qsl(parts.query) if _KEY_NAME.search(name)}
    return parts._replace(netloc=host).geturl(), headers, keys


def _follow(url: str, headers: dict[str, str], keys: set[str], most: int) -> bytes:
    deadline, home = time.monotonic() + TIMEOUT, url
    # With these handlers alone, it follows no redirect by itself and opens no file.
    opener = request.OpenerDirector()
    opener.addheaders = [("User-Agent", f"planner/{__version__}"), ("Accept-Encoding", "gzip")]
    for handler in request.ProxyHandler, request.HTTPHandler, request.HTTPSHandler:
        opener.add_handler(handler())
    for _ in range(_MOST_REDIRECTS + 1):
        if urlsplit(url).scheme not in ("http", "https"):
            raise _FailureError("redirects to something other than a web address")
        trusted = _same_host(home, url)
        if not trusted and any(key in url or key in unquote(url) for key in keys):
            raise _FailureError("redirects to another host with the key, which is not sent there")
        asked = request.Request(url, headers=headers if trusted else {})
        with opener.open(asked, timeout=TIMEOUT) as response:
            status, onward = response.status, response.headers.get("Location")
            if status == HTTPStatus.OK:
                return _body(response, deadline, most)
        if status not in (301, 302, 303, 307, 308) or not onward:
            words = f"answers {status}"
            with suppress(ValueError):
                words += f" {HTTPStatus(status).phrase}"
            raise _FailureError(words + "; check its key" * (status in (401, 403)))
        url = urljoin(url, onward)
    raise _FailureError("redirects too often")


def _same_host(home: str, url: str) -> bool:
    """A move from http to https is none, unless it names a port."""
    a, b = urlsplit(home), urlsplit(url)
    secured = b.scheme == "https" and b.port is None
    return (a.hostname, a.port) == (b.hostname, b.port) and (a.scheme == b.scheme or secured)


def _body(response: HTTPResponse, deadline: float, most: int) -> bytes:
    data = bytearray()
    while len(data) + (response.length or 0) <= most:
        if time.monotonic() > deadline:
            raise TimeoutError
        if not (part := response.read1(1 << 16)):
            if response.length:
                raise HTTPException
            return bytes(data)
        data += part
    raise _FailureError(f"is larger than the limit of {most >> 20} MB")


def _cause(error: object) -> str:
    error = error.reason if isinstance(error, URLError) else error
    for kind, words in (
        (_FailureError, str(error)),
        (TimeoutError, f"did not answer within {TIMEOUT:g} s"),
        (socket.gaierror, "is not a known host"),
        (ssl.SSLCertVerificationError, "has a certificate that cannot be trusted"),
        (ConnectionRefusedError, "is down: it refuses connections"),
        (InvalidURL | ValueError | str, "is not a valid address, or has a header that is not"),
        (HTTPException | ConnectionError, "broke off its answer"),
    ):
        if isinstance(error, kind):
            return words
    return "cannot be reached"
