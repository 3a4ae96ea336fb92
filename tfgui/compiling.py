"""Plain numba kernels, kept on disk where there is a folder to keep them in."""

from collections.abc import Callable
from typing import Any

from numba import njit


def compiled(function: Callable[..., Any]) -> Any:
    """`function` as serial machine code that releases the GIL."""
    try:
        return njit(nogil=True, cache=True, error_model="numpy")(function)
    except RuntimeError:  # no writable folder: compile in every process
        return njit(nogil=True, error_model="numpy")(function)
