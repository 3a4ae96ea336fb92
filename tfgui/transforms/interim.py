"""Whether numpy stands in for a kernel that is not compiled yet, so that a first start need not wait.

Only the window allows it. Scripts and exports wait, and so give the same bytes on every run.
"""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

allowed = threading.Event()
_here = threading.local()


def stands_in(kernel: Any) -> bool:
    if not allowed.is_set() or kernel.overloads or getattr(_here, "insisting", False):
        return False
    return not kernel.is_on_disk()


@contextmanager
def insisting() -> Iterator[None]:
    """On this thread, kernels are compiled and used."""
    before, _here.insisting = getattr(_here, "insisting", False), True
    try:
        yield
    finally:
        _here.insisting = before
