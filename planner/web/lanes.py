"""Threads for the work of requests, so that the event loop never waits for a search."""

import asyncio
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

from planner.web.errors import RefusalError

T = TypeVar("T")


class Lane:
    """A few threads behind a queue of bounded length. Only the event loop's thread may use it."""

    def __init__(self, threads: int, room: int) -> None:
        self._pool = ThreadPoolExecutor(threads, "planner-request")
        self._room = room

    async def run(self, work: Callable[[], T]) -> T:
        if not self._room:
            raise RefusalError(503, "The server is busy; try again in a moment.")
        self._room -= 1
        try:
            return await asyncio.get_running_loop().run_in_executor(self._pool, work)
        finally:
            self._room += 1
