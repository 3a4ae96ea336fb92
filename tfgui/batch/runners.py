"""Running the blocks of an export on this computer's threads. `cluster.py` runs them on others."""

import threading
from concurrent.futures import Future
from typing import Protocol

from tfgui.batch.blocks import Block, BlockWork
from tfgui.errors import Cancelled
from tfgui.notes import Note
from tfgui.survey import Survey
from tfgui.threads import CORES, Pool

_MOST_BLOCKS = 4  # at a time, which bounds the memory


class Runner(Protocol):
    """Where the blocks of an export run: on threads, or on a cluster."""

    def submit(self, block: Block) -> Future[list[Note]]: ...

    def capacity(self) -> int:
        """How many blocks may be under way now. Raises if none ever will be."""

    def under_way(self) -> float:
        """The work done on unfinished blocks, in blocks."""

    def close(self) -> None:
        """Stop whatever still runs."""


class Threads:
    """These threads read, write and wait. The computing is cut smaller and goes to the one pool,
    so that an export never keeps the window's own jobs waiting for long."""

    def __init__(self, survey: Survey, task: BlockWork) -> None:
        self._survey, self._task = survey, task
        self._count = min(CORES, _MOST_BLOCKS)
        self._threads = Pool(self._count, "tfgui-export")
        self._stop = threading.Event()
        self._fractions: dict[int, float] = {}

    def submit(self, block: Block) -> Future[list[Note]]:
        return self._threads.submit(self._run, block)

    def _run(self, block: Block) -> list[Note]:
        def progress(fraction: float) -> None:
            if self._stop.is_set():
                raise Cancelled
            self._fractions[id(block)] = fraction

        try:
            progress(0)
            return self._task.run(self._survey, block, progress)
        finally:
            self._fractions.pop(id(block), None)

    def capacity(self) -> int:
        return 2 * self._count

    def under_way(self) -> float:
        return sum(self._fractions.copy().values())

    def close(self) -> None:
        self._stop.set()
        self._threads.shutdown(cancel_futures=True)
