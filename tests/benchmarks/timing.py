"""Pieces that the benchmarks share: fair timing, the machine's arithmetic rate, and tables."""

import platform
import time
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from functools import cache
from pathlib import Path

import numpy as np

from tfgui.threads import CORES, run_blocks


def seconds(work: Callable[[], object]) -> float:
    """Wall-clock time of one call, not counting the freeing of its result."""
    time.sleep(0.25)  # idle threads of OpenMP and numba spin for a while, on the next contestant's time
    start = time.perf_counter()
    result = work()
    elapsed = time.perf_counter() - start
    del result
    return elapsed


def best_times(*works: Callable[[], object], rounds: int = 9) -> list[float]:
    """The best time of each, after one call to warm it. They take turns, so that all meet the same noise."""
    for work in works:
        work()
    return np.min([[seconds(work) for work in works] for _ in range(rounds)], axis=0).tolist()


@cache
def matrix_rate() -> float:
    """Float32 operations a second that BLAS reaches on all cores; a multiply-add counts as two."""
    size = 1536
    matrix = np.ones((size, size), np.float32)
    outs = list(np.empty((CORES, size, size), np.float32))
    (best,) = best_times(lambda: run_blocks(lambda out: np.matmul(matrix, matrix, out=out), outs), rounds=9)
    return CORES * 2 * size**3 / best


def machine() -> str:
    """The processor, cores and arithmetic rate, for the line under a table."""
    name = platform.processor() or platform.machine()
    with suppress(OSError, StopIteration):
        lines = Path("/proc/cpuinfo").read_text().splitlines()
        name = next(line.partition(":")[2].strip() for line in lines if line.startswith("model name"))
    return f"{name}, {CORES} cores, {matrix_rate() / 1e9:.0f} GFLOP/s in float32 matrix products"


def table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    """A Markdown table."""
    lines = [f"| {' | '.join(row)} |" for row in (header, *rows)]
    return "\n".join([lines[0], "|---" * len(header) + "|", *lines[1:]])


def ranges(rows: Sequence[Sequence[float]], digits: int = 1) -> list[str]:
    """The lowest and highest value of each column."""

    def shown(column: np.ndarray) -> str:
        ends = (f"{round(value, digits) + 0:.{digits}f}" for value in (column.min(), column.max()))
        return " to ".join(dict.fromkeys(ends)).replace("-", "−")

    return [shown(column) for column in np.transpose(rows)]
