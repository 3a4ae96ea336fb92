"""The one thread pool. Kernels are serial and release the GIL; this spreads blocks of them over the cores."""

import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor, wait
from contextlib import ExitStack, contextmanager
from functools import cache
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController

from tfgui.progress import Progress, silent

Block = TypeVar("Block")
Result = TypeVar("Result")

CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1

STACK_BYTES = 16 * 2**20  # for any thread that may compile: LLVM overruns the 512 KB that macOS gives

_stack_lock = threading.Lock()


class Pool(ThreadPoolExecutor):
    """A thread pool whose stacks are large enough for LLVM. Other threads keep their stack size."""

    def submit(self, work: Callable[..., Result], /, *args: Any, **kwargs: Any) -> Future[Result]:
        with _stack_lock:
            usual = threading.stack_size(STACK_BYTES)
            try:
                return super().submit(work, *args, **kwargs)
            finally:
                threading.stack_size(usual)


_here = threading.local()
_pool = Pool(CORES, "tfgui", initializer=lambda: setattr(_here, "in_pool", True))
_blas_lock = threading.Lock()
_blas_limit = ExitStack()
_blas_users = 0


@cache
def _blas() -> ThreadpoolController:
    return ThreadpoolController()


@contextmanager
def serial_blas() -> Iterator[None]:
    """Hold BLAS to one thread while anyone is inside, and give a script its own setting back afterwards."""
    global _blas_users
    with _blas_lock:
        if _blas_users == 0:
            _blas_limit.enter_context(_blas().limit(limits=1, user_api="blas"))
        _blas_users += 1
    try:
        yield
    finally:
        with _blas_lock:
            _blas_users -= 1
            if _blas_users == 0:
                _blas_limit.close()


def spans(count: int, size: int) -> list[slice]:
    """Cut `range(count)` into slices of at most `size`."""
    return [slice(start, min(start + size, count)) for start in range(0, count, size)]


def run_blocks(
    work: Callable[[Block], Result], blocks: Sequence[Block], progress: Progress = silent
) -> list[Result]:
    """Call `work` on every block, on all cores, and return the results in order.

    `progress` is called on the caller's thread, when that fraction of the blocks is done from the start.
    Few blocks are queued at a time, so that a cancel is prompt and a short job can pass a long one.
    A single block, or a call from inside a block, runs on the caller's thread.
    """
    results: list[Result] = []

    def keep(result: Result) -> None:
        results.append(result)
        progress(len(results) / len(blocks))

    with serial_blas():
        if len(blocks) <= 1 or getattr(_here, "in_pool", False):
            for block in blocks:
                keep(work(block))
            return results
        queued: deque[Future[Result]] = deque()
        try:
            for block in blocks:
                queued.append(_pool.submit(work, block))
                if len(queued) >= 2 * CORES:
                    keep(queued.popleft().result())
            while queued:
                keep(queued.popleft().result())
        finally:
            wait([future for future in queued if not future.cancel()])
    return results
