"""Spreading a job's searches over threads or a cluster, with few answers in memory at a time."""

import os
from collections import deque
from collections.abc import Generator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import closing
from typing import Any, Protocol, TypeVar

from planner.analysis.job import Block
from planner.errors import InputError, at_fault
from planner.lookup.places import Place
from planner.model.network import Progress
from planner.query.options import whole
from planner.search.windows import LANES

Blocks = Generator[Block, None, None]
#: The most pairs in a block, unless one source has more: 3 MB of costs.
_PAIRS = 1 << 18
Part = TypeVar("Part")


class Job(Protocol[Part]):
    """Many searches. A cluster is sent it as a pickle."""

    sources: Sequence[Place]
    targets: Sequence[Place]

    def search(self, first: int, last: int) -> Part:
        """The answer for some sources, on any thread or worker."""

    def review(self, block: Part) -> None:
        """Told of each answer in turn, where the job was made."""


def blocks(
    job: Job[Part],
    threads: int | None = None,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Generator[Part, None, None]:
    """Yield the blocks in order. Closing this generator cancels the searches still to come."""
    with at_fault("threads" if scheduler is None else "scheduler"):
        if threads is not None and scheduler is not None:
            raise InputError("Give a number of threads or a scheduler, not both.")
        count = _cores() if threads is None else whole(threads, "number of threads")
        if count < 1:
            raise InputError("The number of threads must be 1 or more.")
        if not job.sources or not job.targets:
            return
        found = _on_threads(job, count) if scheduler is None else _on_cluster(job, scheduler)
        with closing(found):
            for last, block in found:
                job.review(block)
                if progress:
                    progress("searching", min(last, len(job.sources)), len(job.sources))
                yield block


def finish(
    job: Job[Any], threads: int | None, scheduler: str | None, progress: Progress | None
) -> None:
    """Run a job that keeps what it reviews."""
    deque(blocks(job, threads, scheduler, progress), 0)


def block_size(job: Job[Any], threads: int, most: int) -> int:
    """The sources in a block: up to `most`, but few enough to give each thread several blocks."""
    return max(1, min(most, _PAIRS // len(job.targets), len(job.sources) // (4 * threads)))


def _on_threads(job: Job[Part], threads: int) -> Generator[tuple[int, Part], None, None]:
    """Each block comes with the source that it ends before."""
    size = block_size(job, threads, LANES)
    pool = ThreadPoolExecutor(threads, "planner-matrix")
    running: deque[Future[tuple[int, Part]]] = deque()

    def search(first: int) -> tuple[int, Part]:
        return first + size, job.search(first, first + size)

    try:
        for first in range(0, len(job.sources), size):
            running.append(pool.submit(search, first))
            if len(running) > 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _on_cluster(job: Job[Part], scheduler: str) -> Generator[tuple[int, Part], None, None]:
    try:
        from planner.analysis.cluster import on_cluster
    except ImportError as error:
        raise InputError(
            f"A scheduler needs Dask, and {error.name} is not installed."
            ' Install the planner with its "dask" extra.'
        ) from None
    return on_cluster(job, scheduler)


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
