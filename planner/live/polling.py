"""Reading a source of live data again and again."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from threading import Event, Thread

from planner.errors import InputError
from planner.live.sources import LiveMessage, LiveSource, decode

#: After so many seconds with nothing new from an address, the timetable is the better guess.
STALE_AFTER = 300.0
_MOST_DOUBLINGS = 3
#: Looking at a file's date costs nothing.
_FILE_INTERVAL = 0.5


class Poller:
    """On its own thread, it calls `changed` when `message` has, and `report` with any news."""

    def __init__(
        self,
        source: LiveSource,
        interval: float,
        changed: Callable[[], None],
        report: Callable[[str], None],
    ) -> None:
        """What no later try could mend is an error now: a bad file, or a key that is not set."""
        self.source, self._changed, self._report = source, changed, report
        self._interval = interval if source.remote else min(interval, _FILE_INTERVAL)
        #: All that the source says. None: nothing yet, or it is stale.
        self.message: LiveMessage | None = None
        self.stale = False
        #: Why the last try failed.
        self.trouble: str | None = None
        #: Set once it has been tried.
        self.tried = Event()
        self._seen: object = None
        self._fresh_until = time.monotonic() + STALE_AFTER
        if source.remote:
            from planner.live.download import prepare

            prepare(source.where, str(source))
        else:
            self._read()

    def start(self, stop: Event) -> None:
        Thread(target=self._run, args=[stop], name="planner-live", daemon=True).start()

    @property
    def status(self) -> str:
        if self.stale or self.message is None:
            return "stale" if self.stale else "waiting"
        return "failing" if self.trouble else "ok"

    def _run(self, stop: Event) -> None:
        failures, due = 0, time.monotonic()
        while True:
            if (began := time.monotonic()) >= due:
                failures = 0 if self._try(self._poll) else failures + self.source.remote
                due = max(began + self._interval * 2 ** min(failures, _MOST_DOUBLINGS), due)
            wake = due
            if self.source.remote and not self.stale:
                if self.message is None or time.monotonic() >= self._fresh_until:
                    self._try(self._expire)
                wake = min(due, self._fresh_until)
            self.tried.set()
            if stop.wait(max(wake - time.monotonic(), 0.01)):
                return

    def _try(self, step: Callable[[], None]) -> bool:
        try:
            step()
            return True
        except InputError as error:
            cause = str(error)
        except Exception as error:  # whatever it was, the next message must still be read
            cause = f"Live data from {self.source} failed ({type(error).__name__})."
        if cause != self.trouble:
            self._report(cause)
        self.trouble = cause
        return False

    def _poll(self) -> None:
        troubled = self.trouble is not None or self.stale
        if self._read():
            self._changed()
        if troubled and not self.stale:
            self._report(f"Live data from {self.source} flows again.")
        self.trouble = None

    def _read(self) -> bool:
        """Say whether it had something new."""
        seen: object = None
        if not self.source.remote and os.path.isfile(self.source.where):  # noqa: PTH113
            status = Path(self.source.where).stat()
            if (seen := (status.st_mtime_ns, status.st_size, status.st_ino)) == self._seen:
                return False
        data = self.source.read()
        if (seen := seen or hash(data)) == self._seen:
            return False
        self.message = decode(self.source, data).after(self.message)
        self._seen, self.stale, self._fresh_until = seen, False, time.monotonic() + STALE_AFTER
        return True

    def _expire(self) -> None:
        if self.message is not None:
            minutes = STALE_AFTER / 60
            self._report(
                f"{self.source} has had nothing new for {minutes:g} min. The timetable holds."
            )
        self.message, self.stale = None, True
        self._changed()
