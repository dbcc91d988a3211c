"""The store that needs no server: one file, which is never changed in place.

It is open only for a moment during a call, so that Windows lets a load replace it.
"""

import os
import sqlite3
import stat
import zlib
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

from planner.errors import StoreError
from planner.model.network import Network, Progress, unreported
from planner.store import container
from planner.store.base import Answer, Store, refuse_newer

if TYPE_CHECKING:
    from planner.store.graph.schema import Tables

T = TypeVar("T")

#: What is added to a file's name for its logs, by LadybugDB (format 1) and by SQLite.
GRAPH_LOGS = ".wal", ".wal.checkpoint", ".shadow"
_SQLITE_LOGS = "-journal", "-wal"


class FileStore(Store):
    kind = "file"

    def __init__(self, path: str | os.PathLike[str]) -> None:
        self.location = os.fsencode(path).decode(errors="replace")
        # Resolved now, so that a link is written through and a change of folder does no harm.
        self._path = Path(os.path.realpath(os.path.expanduser(path)))  # noqa: PTH111
        self._identity = str(self._path)
        #: The stamp at which the file was last found fit to replace.
        self._checked = ""

    def close(self) -> None:
        """Nothing is held open."""

    def stamp(self) -> str:
        if not (stamp := self._look()[1]):
            raise self._empty()
        return stamp

    def _look(self) -> tuple[int, str]:
        """The file's format and stamp. With no file, or an empty one: 0 and ""."""
        try:
            status = self._path.stat()
            if not stat.S_ISREG(status.st_mode):
                what = "a folder" if stat.S_ISDIR(status.st_mode) else "not a regular file"
                raise StoreError(f"{self.location} is {what}; the database must be a file.")
            with self._path.open("rb") as file:
                # It holds an id that is new with each load, whatever the clock says.
                head = file.read(container.HEAD)
            files = [status, *(log.stat() for log in self._logs(GRAPH_LOGS))]
        except FileNotFoundError:
            return (0, "") if not self._path.exists() else self._look()
        except OSError as error:
            raise StoreError(f"Cannot read {self.location}: {error.strerror}.") from None
        if not head:
            return 0, ""
        found = 1 if head.startswith(b"LBUG") else container.format_of(head)
        if not found:
            raise StoreError(f"{self.location} is not a planner database; choose another file.")
        refuse_newer(found, container.FORMAT, self.location)
        facts = [(s.st_ino, s.st_size, s.st_mtime_ns, s.st_ctime_ns) for s in files]
        return found, f"{zlib.crc32(head)} {facts}"

    def _logs(self, endings: tuple[str, ...]) -> list[Path]:
        return [Path(log) for end in endings if os.path.isfile(log := f"{self._path}{end}")]  # noqa: PTH113

    def check(self) -> None:
        stamp = self._look()[1]
        if not self._path.parent.is_dir():
            raise StoreError(f"Cannot write {self.location}: its folder does not exist.")
        if not os.access(self._path.parent, os.W_OK) or (
            stamp and not os.access(self._path, os.W_OK)
        ):
            raise StoreError(f"Cannot write {self.location}: it or its folder is read-only.")
        self._refuse_logs()
        if stamp not in ("", self._checked) and (foreign := self._steadily(self._foreign_tables)):
            raise StoreError(
                f"{self.location} also holds tables that are not the planner's "
                f"({', '.join(foreign)}), and a load would lose them; choose another file."
            )
        self._checked = stamp

    def _refuse_logs(self) -> None:
        """Such a log is never ours. It may hold someone's work, and would spoil a new file."""
        for log in self._logs(_SQLITE_LOGS):
            raise StoreError(
                f"{log.name} shows that another program is changing {self.location}, or was "
                "stopped while it did; close the database in that program, or choose another file."
            )

    def _foreign_tables(self, found: int) -> list[str]:
        return self._ask("inspect") if found == 1 else container.foreign_tables(self._path)

    def fetch(self) -> Network:
        fetch_graph = super().fetch
        return self._steadily(
            lambda found: fetch_graph() if found == 1 else container.read(self._path)
        )

    def _read(self) -> tuple["Tables", str | None]:
        # If the file changes meanwhile, this stamp never comes back.
        stamp = self.stamp()
        return self._ask("read"), stamp

    def _steadily(self, read: Callable[[int], T]) -> T:
        """Read the file, given its format, until no load or edit came in between."""
        for _ in range(10):
            found, stamp = before = self._look()
            if not stamp:
                raise self._empty()
            try:
                result = read(found)
            except (StoreError, sqlite3.Error, UnicodeError) as error:
                if self._look() == before:
                    raise self._unreadable(error) from None
            else:
                if self._look() == before:
                    return result
        raise StoreError(f"{self.location} keeps changing while it is read; try again.")

    def _unreadable(self, error: Exception) -> StoreError:
        if isinstance(error, StoreError):
            return error
        self._refuse_logs()
        if isinstance(error, container.ChecksumError):
            return StoreError(
                f"{self.location} is damaged, or another program changed it ({error}); load again."
            )
        if getattr(error, "sqlite_errorname", "") in ("SQLITE_CORRUPT", "SQLITE_NOTADB"):
            return StoreError(
                f"{self.location} is damaged ({brief(error)}); "
                "delete it and load again, or choose another file."
            )
        return StoreError(f"Cannot read {self.location}: {brief(error)}.")

    def _write(self, network: Network, progress: Progress) -> None:
        self.check()
        with self._draft() as draft:
            _fill(draft, network, progress)

    def query(
        self, text: str, parameters: Mapping[str, Any] | None = None, write: bool = False
    ) -> Answer:
        """It runs on a copy in LadybugDB. What a write leaves there is loaded, if it is valid."""
        self.stamp()
        arguments = text, dict(parameters or {})
        if not write:
            columns, rows = self._steadily(lambda _: self._ask("query", *arguments))
            return columns, rows
        self.check()
        with self._draft() as draft:
            (columns, rows), network = self._steadily(lambda _: self._ask("edit", *arguments))
            _fill(draft, network, unreported)
        return columns, rows

    @contextmanager
    def _draft(self) -> Iterator[Path]:
        from planner.atomic import clear_drafts, draft_of
        from planner.store.file.lock import turn_at

        try:
            with turn_at(self._path):
                self.check()  # another writer may have come first
                clear_drafts(self._path)
                logs = self._logs(GRAPH_LOGS) if self._look()[0] == 1 else []
                with draft_of(self._path) as draft:
                    yield draft
                for log in logs:
                    with suppress(OSError):  # beside the new file, it means nothing
                        log.unlink()
        except (OSError, sqlite3.Error, MemoryError) as error:
            cause = brief(error).replace("disk I/O error", "the disk is full or failing")
            raise StoreError(
                f"Cannot write {self.location}, which stays as it was: {cause}."
            ) from None

    def _ask(self, job: str, *arguments: Any) -> Any:
        from planner.store.file.worker import ask

        found, stamp = self._look()
        return ask(job, self._path, self.location, found, stamp, *arguments)


def _fill(draft: Path, network: Network, progress: Progress) -> None:
    container.write(draft, network, progress=progress)
    progress("Checking the file", 0, 1)
    container.read_arrays(draft)
    progress("Checking the file", 1, 1)


def brief(error: Exception | str) -> str:
    """A library's message as a clause. It may quote bytes from a damaged file."""
    message = getattr(error, "strerror", None) or str(error) or "out of memory"
    words = "".join(c if c.isprintable() else " " for c in message).split()
    return " ".join(words)[:300].rstrip(".")
