"""The network being served, kept in step with its store by a background thread."""

import copy
import gc
import gzip
import hashlib
import time
from collections.abc import Callable, Sequence
from datetime import UTC, datetime
from threading import Event, Lock, Thread
from typing import Any, Self

import msgspec

from planner.api import Location, Planner, connect
from planner.errors import InputError, StoreError
from planner.live.matching import NOTHING_MATCHED
from planner.live.polling import Poller
from planner.live.sources import LiveSource
from planner.model.columns import pack
from planner.model.network import Network
from planner.output.wording import count
from planner.query.overlay import NO_TIMETABLE, LiveNetwork
from planner.web.errors import RefusalError
from planner.web.example import find_example
from planner.web.outline import outline

#: The seconds for which the start waits for live data.
_FIRST_POLL = 3


def _digest(network: Network) -> str:
    digest = hashlib.sha256()
    for array in pack(network).values():
        digest.update(len(array).to_bytes(8))
        digest.update(array.tobytes())
    return digest.hexdigest()[:16]


class Edition:
    """One network, ready for requests. A request reads one edition from start to end."""

    def __init__(self, net: Planner, digest: str) -> None:
        # A refresh replaces the router of `net`, but not that of this copy.
        self.net = copy.copy(net)
        self.digest = digest
        self.since = datetime.now(UTC).isoformat(timespec="seconds")
        # Finding the example also builds the arrays that the first requests would wait for.
        example = find_example(self.net)
        if example:
            self.net.route(example["from"], example["to"])
            self.net.stops(example["from"])
        self.outline = msgspec.json.encode(outline(self.net) | {"example": example})
        self.outline_gzip = gzip.compress(self.outline, 6)


class Watcher:
    """Polls the store from entry to exit. `report` gets a sentence when something changes."""

    def __init__(
        self,
        db: Location | None,
        interval: float,
        wait: bool,
        report: Callable[[str], None],
        realtime: Sequence[str] = (),
        realtime_interval: float = 30,
    ) -> None:
        """With `wait`, a store that is empty or down at the start is no error."""
        self._db, self._interval, self._report = db, interval, report
        self._net: Planner | None = None
        self._edition: Edition | None = None
        self._behind = False
        self._trouble: str | None = None
        self._stop = Event()
        self._thread = Thread(target=self._watch, name="planner-reload", daemon=True)
        self._swapping = Lock()
        self._complaints: dict[object, set[str]] = {}
        sources = {source.key: source for source in map(LiveSource.of, realtime)}.values()
        self._pollers = [Poller(each, realtime_interval, self._apply, report) for each in sources]
        try:
            self._update()
        except StoreError as error:
            if not wait:
                raise
            self._note_trouble(str(error))
        if self._pollers and self._edition and not self._edition.net.network.services:
            raise InputError(NO_TIMETABLE)

    @property
    def edition(self) -> Edition:
        if self._edition is None:
            raise RefusalError(503, "No network is loaded yet.")
        return self._edition

    def health(self) -> dict[str, Any]:
        """The cause of any trouble names a path or an address, so it goes only to `report`."""
        edition, troubled = self._edition, self._trouble is not None
        degraded = troubled or any(poller.stale for poller in self._pollers)
        state: dict[str, Any] = {
            "status": "waiting" if edition is None else "degraded" if degraded else "ok",
            "store": "down" if troubled else "up",
            "network": edition and edition.digest,
            "since": edition and edition.since,
        }
        matched = getattr(edition and edition.net.router, "matched", {})
        for number, poller in enumerate(self._pollers, 1):
            found = matched.get(poller.source.key)
            counts = found.report() if found else NOTHING_MATCHED
            state.setdefault("live", []).append(
                {"source": number, "status": poller.status} | counts
            )
        return state

    def _apply(self) -> None:
        with self._swapping:
            if self._edition is not None:
                self._go_live(self._edition.net)

    def _go_live(self, net: Planner) -> None:
        """Bring a planner up to date with the pollers. Requests under way keep the old state."""
        if not self._pollers or not net.network.services:
            return
        held = {key: each.message for key, each in getattr(net.router, "matched", {}).items()}
        messages = [poller.message for poller in self._pollers]
        news = [each for each in messages if each and held.get(each.source.key) is not each]
        live = LiveNetwork(net.router, news, [p.source for p in self._pollers if p.stale])
        live.timetable.landmarks.complete()
        net.router = live
        for key in (message.source.key for message in news):
            # Every message has some of the same, so each kind is told once. Health has the counts.
            told, found = self._complaints.setdefault(key, set()), live.matched[key]
            if not told.issuperset(found.lost):
                told.update(found.lost)
                self._report(found.complaint() or "")

    def _update(self) -> bool:
        """Say whether another network is now served."""
        if self._net is None:
            self._net = connect(self._db)
        elif not self._net.refresh() and not self._behind:
            return False
        self._behind = True  # stays so if preparing fails, although the next refresh finds nothing
        digest = _digest(self._net.network)
        # Any commit in Neo4j changes the stamp, also one that leaves the network as it was.
        changed = self._edition is None or digest != self._edition.digest
        if changed:
            edition = Edition(self._net, digest)
            with self._swapping:
                self._go_live(edition.net)
                self._edition = edition
        self._behind = False
        return changed

    def _watch(self) -> None:
        changed = False
        while not self._stop.wait(self._interval):
            if changed:
                # The old arrays are in cycles that no ordinary collection would reach for hours.
                gc.collect()
                changed = False
            try:
                changed = self._update()
            except StoreError as error:
                self._note_trouble(str(error))
            except Exception as error:  # whatever it was, the next load must still be picked up
                self._note_trouble(f"Reloading failed ({type(error).__name__}: {error}).")
            else:
                if changed:
                    self._report(f"Now serving {self.summary()}.")
                elif self._trouble is not None:
                    self._report("The database answers again.")
                self._trouble = None

    def summary(self) -> str:
        if self._edition is None:
            return "no network yet"
        network = self._edition.net.network
        name = network.settings.name or "a network"
        stops = sum(not stop.entrance for stop in network.stops)
        return f"{name} ({count(stops, 'stop')}, {count(len(network.lines), 'line')})"

    def _note_trouble(self, cause: str) -> None:
        if cause != self._trouble:
            meanwhile = "Waiting for a network" if self._edition is None else "Serving from memory"
            self._report(f"{cause} {meanwhile}.")
        self._trouble = cause

    def __enter__(self) -> Self:
        self._thread.start()
        for poller in self._pollers:
            poller.start(self._stop)
        ready = time.monotonic() + _FIRST_POLL
        for poller in self._pollers:
            poller.tried.wait(max(ready - time.monotonic(), 0))
        return self

    def __exit__(self, *_: object) -> None:
        self._stop.set()
        self._thread.join(2)
        if self._net is not None and not self._thread.is_alive():
            self._net.close()
