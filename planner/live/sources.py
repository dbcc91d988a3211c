"""Where GTFS-Realtime comes from, and reading one message from there."""

import os
import re
import time
import zlib
from pathlib import Path
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from planner.errors import InputError

#: Of one message, also once unpacked.
MOST_BYTES = 64 << 20
_ADDRESS = re.compile(r"https?://", re.IGNORECASE)
_NAMED = re.compile(r"([^=/\\:?]+)=(.+)", re.DOTALL)
_PLAIN_WORD = re.compile(r"[A-Za-z_.-]{1,30}")


class LiveSource(NamedTuple):
    #: A path, or an address as it was written, which may hold a key. Empty: bytes that were given.
    where: str
    #: Which of the feeds that were loaded together it belongs to. None: whichever fits.
    feed: str | None = None
    #: Tells apart the messages that one query is given as bytes.
    number: int = 0

    @staticmethod
    def of(written: str | os.PathLike[str]) -> "LiveSource":
        if not isinstance(written, str | os.PathLike) or not os.fspath(written):
            raise InputError("Live data is a file's path or an address.", parameter="realtime")
        where, feed = os.fspath(written), None
        if (named := _NAMED.fullmatch(where)) and not os.path.exists(where):  # noqa: PTH110
            feed, where = named.groups()
        if "://" in where and not _ADDRESS.match(where):
            raise InputError("An address of live data starts with https:// or http://.")
        return LiveSource(where, feed)

    @property
    def remote(self) -> bool:
        return bool(_ADDRESS.match(self.where))

    @property
    def key(self) -> tuple[str, str | None, int]:
        """Equal for two ways to write one file."""
        as_written = self.remote or not self.where
        where = self.where if as_written else str(Path(self.where).absolute())
        return where, self.feed, self.number

    def __repr__(self) -> str:
        """Fit to print: of an address, only the parts that are no place for a key."""
        if not self.remote:
            return self.where or "The message"
        try:
            parts = urlsplit(self.where.partition("|")[0].strip())
        except ValueError:
            return "The address"
        last = parts.path.rpartition("/")[2]
        gap = "/" if parts.path.count("/") == 1 else "/.../"
        return parts.netloc.rpartition("@")[2] + (gap + last) * bool(_PLAIN_WORD.fullmatch(last))

    def read(self) -> bytes:
        if self.remote:
            from planner.live.download import download

            return download(self.where, str(self), MOST_BYTES)
        try:
            with Path(self.where).expanduser().open("rb") as file:
                return file.read(MOST_BYTES + 1)
        except (OSError, ValueError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"{self} cannot be read: {cause}.") from None


class LiveMessage(NamedTuple):
    source: LiveSource
    #: The Unix time at which it was made or, if it does not say, read.
    made: int
    #: FeedEntity values of gtfs_realtime_pb2.
    entities: list[Any]
    #: It adds to the message before, instead of replacing it.
    differential: bool = False

    def after(self, earlier: "LiveMessage | None") -> "LiveMessage":
        """All that its source now says."""
        if not self.differential:
            return self
        merged = {e.id: e for e in (*(earlier.entities if earlier else ()), *self.entities)}
        entities = [entity for entity in merged.values() if not entity.is_deleted]
        return LiveMessage(self.source, self.made, entities)


def read_message(source: str | os.PathLike[str] | bytes, number: int = 0) -> LiveMessage:
    if isinstance(source, bytes | bytearray | memoryview):
        return decode(LiveSource("", number=number), bytes(source))
    found = LiveSource.of(source)
    return decode(found, found.read())


def decode(source: LiveSource, data: bytes) -> LiveMessage:
    from google.protobuf.message import DecodeError
    from google.transit.gtfs_realtime_pb2 import FeedHeader, FeedMessage

    message = FeedMessage()
    try:
        if data.startswith(b"\x1f\x8b") and len(data) <= MOST_BYTES:
            stream = zlib.decompressobj(31)
            data = stream.decompress(data, MOST_BYTES + 1)
            if not stream.eof and len(data) <= MOST_BYTES:
                raise DecodeError
        if len(data) > MOST_BYTES:
            raise InputError(f"{source} is larger than the limit of {MOST_BYTES >> 20} MB.")
        message.ParseFromString(data)
    except (DecodeError, zlib.error):
        message.Clear()
    header = message.header
    if not header.gtfs_realtime_version:
        raise InputError(f"{source} is not GTFS-Realtime: {_what_else(data)}.")
    made = unix_time(header.timestamp) or int(time.time())
    differential = header.incrementality == FeedHeader.DIFFERENTIAL
    return LiveMessage(source, made, list(message.entity), differential)


def unix_time(stated: int) -> int:
    """0 for none, or for one that no calendar has. Some sources count in milliseconds."""
    seconds = stated // 1000 if stated >= 10**11 else stated
    return seconds if 0 < seconds < 10**10 else 0


def text(value: str | bytes) -> str:
    """A field that is not UTF-8 comes as bytes."""
    return value if isinstance(value, str) else value.decode(errors="replace")


def _what_else(data: bytes) -> str:
    start = data[:200].lstrip(b"\xef\xbb\xbf \t\r\n")
    for signs, kind in (
        ((b"<",), "a web page or XML"),
        ((b"{", b"["), "JSON"),
        ((b"header", b"#"), "text"),
    ):
        if start.startswith(signs) and not re.search(b"[\0-\b]", start):
            return f"it is {kind}, and the binary form (.pb) is needed"
    if data.startswith(b"PK"):
        return "it is a zip, and a timetable goes to `planner load`"
    return "it is cut short, damaged or of another kind" if data else "it is empty"
