"""A job on a Dask cluster. Workers are sent the network, so they need no database."""

import pickle
import time
import uuid
import zlib
from collections import deque
from collections.abc import Generator
from concurrent.futures import CancelledError
from contextlib import suppress
from threading import Lock
from typing import Any

import distributed

import planner
from planner.analysis.running import Job, Part, block_size
from planner.errors import InputError

#: The seconds to wait for a scheduler to answer, and for a cluster with no workers to get one.
CONNECT_SECONDS = 4
WORKER_SECONDS = 60
#: The most blocks under way. They come back in order, so this bounds what waits on the workers.
_MOST_RUNNING = 1024

# Little of Dask is annotated.
dask: Any = distributed


class Shipment(distributed.WorkerPlugin):
    """The job. As a plugin it outlives any one worker, and reaches those that join late."""

    def __init__(self, job: Job[Any]) -> None:
        self.payload = zlib.compress(pickle.dumps(job), 1)
        self.version = planner.__version__

    def setup(self, worker: Any) -> None:
        self._lock = Lock()
        self._job: Job[Any] | None = None

    def job(self) -> Job[Any]:
        """Built by the first task, since `setup` would hold up the worker's heartbeat."""
        if self.version != planner.__version__:
            raise InputError(f"A worker has planner {planner.__version__}, not {self.version}.")
        with self._lock:
            if self._job is None:
                self._job = pickle.loads(zlib.decompress(self.payload))
            return self._job


def search(shipment: str, first: int, last: int) -> tuple[int, Any]:
    """The task that a worker runs."""
    return last, dask.get_worker().plugins[shipment].job().search(first, last)


def on_cluster(job: Job[Part], address: str) -> Generator[tuple[int, Part], None, None]:
    client = _connect(address)
    name = f"planner-matrix-{uuid.uuid4().hex}"
    try:
        client.register_plugin(Shipment(job), name=name)
        yield from _gather(client, job, name)
    except ImportError as error:
        raise InputError(f"The cluster at {address} lacks the planner: {error}.") from None
    except distributed.KilledWorker:
        raise InputError(f"Workers at {address} keep dying; they may lack memory.") from None
    except (OSError, CancelledError, distributed.client.ClosedClientError):
        raise InputError(f"The connection to the scheduler at {address} was lost.") from None
    finally:
        with suppress(Exception):  # the scheduler may be gone, and then so is the plugin
            if client.status == "running":
                client.unregister_worker_plugin(name)
        client.close()


def _connect(address: str) -> Any:
    # Given no address, Dask would start a cluster of its own.
    if not isinstance(address, str) or not address.strip():
        raise InputError(f"A scheduler's address looks like tcp://HOST:8786, not {address!r}.")
    try:
        return dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
    except OSError:
        raise InputError(f"No Dask scheduler answers at {address}.") from None
    except (ValueError, TypeError, RuntimeError) as error:
        reason = str(error).splitlines()[0].rstrip(".")
        raise InputError(f"{address} cannot be used as a scheduler's address: {reason}.") from None


def _gather(client: Any, job: Job[Part], name: str) -> Generator[tuple[int, Part], None, None]:
    running: deque[Any] = deque()
    first = 0
    while running or first < len(job.sources):
        # Asked each time, since workers come and go.
        threads = max(1, _threads(client))
        size = block_size(job, threads, 64)
        while first < len(job.sources) and len(running) < min(3 * threads, _MOST_RUNNING):
            running.append(client.submit(search, name, first, first + size, pure=False))
            first += size
        yield _result(client, running.popleft())


def _result(client: Any, future: Any) -> Any:
    """Dask runs a lost task again on another worker, but would wait for one for ever."""
    staffed = time.monotonic()
    while True:
        with suppress(TimeoutError):
            return future.result(timeout=1)
        if _threads(client):
            staffed = time.monotonic()
        elif time.monotonic() - staffed > WORKER_SECONDS:
            address = client.scheduler.address
            raise InputError(f"The scheduler at {address} had no workers for {WORKER_SECONDS} s.")


def _threads(client: Any) -> int:
    if client.status != "running":
        raise ConnectionError
    return sum(client.nthreads().values())
