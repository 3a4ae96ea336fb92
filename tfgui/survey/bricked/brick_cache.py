"""Reading windows of traces from bricks, and keeping the bricks that were used last unpacked."""

import threading
from collections import OrderedDict
from collections.abc import Callable
from itertools import count

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Floats, Ints
from tfgui.survey.bricked.brick_store import Triple

BUDGET = 96_000_000  # bytes, for all open files together

_Key = tuple[int, Triple, int]  # a file, where a box starts, and its number of inlines
_kept: OrderedDict[_Key, Floats] = OrderedDict()
_keeping = threading.RLock()  # a collection may call `forget` in the middle of anything
_files = count()


def _recall(keys: list[_Key]) -> tuple[int, Floats] | None:
    """Look in the cache for any of these boxes, and return its first inline and its samples."""
    with _keeping:
        for key in keys:
            if key in _kept:
                _kept.move_to_end(key)
                return key[1][0], _kept[key]
    return None


def _keep(key: _Key, box: Floats) -> None:
    with _keeping:
        _kept[key] = box
        excess = sum(each.nbytes for each in list(_kept.values())) - BUDGET
        while excess > 0 and _kept:
            excess -= _kept.popitem(last=False)[1].nbytes


class BrickCache:
    """Reads a bricked file through the cache. Threads may share it: `read` is called by one at a time."""

    def __init__(self, read: Callable[[Triple, Triple], Floats], shape: Triple, brick: Triple) -> None:
        self._read, self._shape, self._brick = read, shape, brick
        self._file, self._reading = next(_files), threading.Lock()

    def forget(self) -> None:
        with _keeping:
            for key in list(_kept):
                if key[0] == self._file:
                    _kept.pop(key, None)

    def windows(self, rows: Ints, columns: Ints, starts: Ints, length: int) -> Floats:
        """Read windows (traces, length) at these places of the file, with zeros beyond a trace's ends."""
        (high, wide, deep), n_samples = self._brick, self._shape[2]
        starts = np.clip(starts, -length, n_samples)
        out = np.empty((len(rows), length), np.float32)
        # Work goes inline by inline. If a row of whole bricks is too large to keep, slices of them are kept.
        thinnest = BUDGET // (8 * self._shape[1] * min(n_samples, length + 2 * deep))
        pillars = rows // high * self._shape[1] + columns // wide
        order = np.argsort(pillars, kind="stable")
        for members in np.split(order, np.flatnonzero(np.diff(pillars[order])) + 1):
            here, there, firsts = rows[members], columns[members], starts[members]
            top, bottom = int(firsts.min()), int(firsts.max()) + length
            left = int(there[0]) // wide * wide
            slabs = self._slabs(int(here.min()), int(here.max()), thinnest)
            cut = np.zeros((len(members), bottom - top), np.float32)
            for level in range(max(top, 0) // deep * deep, min(bottom, n_samples), deep):
                first, box = self._box(slabs, left, level)
                low, end = max(top, level), min(bottom, level + box.shape[2])
                cut[:, low - top : end - top] = box[here - first, there - left, low - level : end - level]
            out[members] = sliding_window_view(cut, length, axis=1)[np.arange(len(members)), firsts - top]
        return out

    def _slabs(self, first: int, last: int, thinnest: int) -> list[tuple[int, int]]:
        """Start and size of the brick, its half, quarter and so on around these inlines, smallest first."""
        size = self._brick[0]
        slabs = [(first // size * size, size)]
        while size > max(1, thinnest):
            start, middle = slabs[0][0], slabs[0][0] + size // 2
            if first < middle <= last:
                break
            slabs.insert(0, (start, size // 2) if last < middle else (middle, size - size // 2))
            size = slabs[0][1]
        return slabs

    def _box(self, slabs: list[tuple[int, int]], left: int, level: int) -> tuple[int, Floats]:
        keys = [(self._file, (first, left, level), size) for first, size in slabs]
        if found := _recall(keys):
            return found
        with self._reading:
            if found := _recall(keys):
                return found
            _, start, size = keys[0]
            high, wide, deep = np.minimum((size, *self._brick[1:]), np.subtract(self._shape, start)).tolist()
            box = self._read(start, (high, wide, deep))
            _keep(keys[0], box)
        return start[0], box
