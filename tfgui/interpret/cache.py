"""Results kept for reuse, within a memory budget."""

import ctypes
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable
from typing import Any, TypeVar

from tfgui.progress import Progress

Value = TypeVar("Value")

_OVERHEAD = 4096  # so that many tiny results count too


class Cache:
    """A thread-safe cache that drops the least recently used. The newest stays even if it is over budget."""

    def __init__(self, budget: int = 800 * 2**20) -> None:
        self.budget = budget
        self._kept: OrderedDict[Hashable, Any] = OrderedDict()
        self._lock = threading.Lock()
        self._making: dict[Hashable, threading.Event] = {}

    def get(self, key: Hashable, make: Callable[[], Value]) -> Value:
        with self._lock:
            if key in self._kept:
                self._kept.move_to_end(key)
                return self._kept[key]
        value = make()
        with self._lock:
            value = self._kept.setdefault(key, value)
            used = sum(map(_size, self._kept.values()))
            while used > self.budget and len(self._kept) > 1:
                used -= _size(self._kept.popitem(last=False)[1])
        return value

    def get_once(self, key: Hashable, make: Callable[[], Value], progress: Progress) -> Value:
        """Like `get`, but wait for a thread that is already making the value; take over if it gives up."""
        mine = threading.Event()
        while (other := self._making.setdefault(key, mine)) is not mine:
            other.wait(0.02)
            progress(0)
        try:
            return self.get(key, make)
        finally:
            del self._making[key]
            mine.set()

    def peek(self, key: Hashable) -> Any:
        """Return the value if it is cached, or else None. It never waits."""
        return self._kept.get(key)

    def __contains__(self, key: Hashable) -> bool:
        return key in self._kept

    def clear(self) -> None:
        with self._lock:
            self._kept.clear()


def give_back() -> None:
    """Return freed memory to the system. glibc can hold on to a whole cache's worth, in a thread's heap."""
    if sys.platform == "linux" and (trim := getattr(ctypes.CDLL(None), "malloc_trim", None)):
        trim(0)


def _size(value: object) -> int:
    return getattr(value, "nbytes", 0) + _OVERHEAD
