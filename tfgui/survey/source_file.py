"""The bytes of an open file, read without holding the GIL and only while the file is still the same."""

import os
import stat
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from io import BufferedReader
from itertools import pairwise
from pathlib import Path

import numpy as np

from tfgui.arrays import Bytes, Ints
from tfgui.errors import InputError
from tfgui.survey.memory_map import MappedFile, map_file

_SPARSE_GAP = 250_000  # bytes between pieces, from which a map would read ahead more than it is asked for
_RUN_GAP = 32_000  # bytes between pieces, up to which one read through the gap is cheaper than two
_RUN = 2**20  # bytes in such a read


def _stamp(status: os.stat_result) -> tuple[int, int]:
    return status.st_size, status.st_mtime_ns


class Source:
    """A read-only file. Safe to share between threads."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self._map: MappedFile | None = None
        self._mapping, self._map_tried = threading.Lock(), False
        try:
            self.status = path.stat()
            self.size = self.status.st_size
            if not stat.S_ISREG(self.status.st_mode):
                raise InputError(f"{path} is a folder or a device, not a file. Choose a seismic file.")
            if self.size == 0:
                raise InputError(f"{path.name} is empty, so it is not a SEG-Y file. Copy it again.")
            path.open("rb").close()
        except FileNotFoundError as error:
            raise InputError(f"{path} does not exist. Check its name and folder.") from error
        except OSError as error:
            raise self._unreadable(error) from error

    def _unreadable(self, error: OSError) -> InputError:
        return InputError(f"Cannot read {self.path}: {error.strerror}. Check the disk and your access to it.")

    def _changed(self, how: str) -> InputError:
        return InputError(f"{self.path.name} was {how} while it was open. Restore it and open it again.")

    def check(self) -> None:
        """Raise if the file is no longer the one that was opened."""
        try:
            now = self.path.stat()
        except FileNotFoundError as error:
            raise self._changed("removed, renamed or disconnected") from error
        except OSError as error:
            raise self._unreadable(error) from error
        if _stamp(now) != _stamp(self.status):
            raise self._changed("shortened" if now.st_size < self.size else "changed")
        if self._map and self._map.lost:
            raise self._changed("cut off from its disk")

    def read(self, start: int, length: int) -> Bytes:
        """Read `length` bytes from `start`, or fewer if the file ends first."""
        with self._opened() as file:
            return self._read_from(file, start, max(0, min(length, self.size - start)))

    @contextmanager
    def _opened(self) -> Iterator[BufferedReader]:
        """Open the file for plain reads, and explain any failure. No handle outlasts a read."""
        self.check()
        try:
            with self.path.open("rb") as file:
                yield file
        except OSError as error:
            self.check()
            raise self._unreadable(error) from error
        self.check()

    def _read_from(self, file: BufferedReader, start: int, length: int) -> Bytes:
        data = np.empty(length, np.uint8)
        if length:
            file.seek(start)
            if file.readinto(data.data) < length:
                raise self._changed("shortened")
        return data

    def gather(self, starts: Ints, length: int) -> Bytes:
        """Read `length` bytes from each of `starts`, as the rows of an array."""
        if not len(starts):
            return np.empty((0, length), np.uint8)
        step = abs(int(starts[1] - starts[0])) if len(starts) > 1 else length
        if length <= step <= 2 * length + 240 and not np.diff(starts, 2).any():  # neighbouring traces
            run = self.read(int(starts.min()), step * (len(starts) - 1) + length)
            rows: Bytes = np.ndarray((len(starts), length), np.uint8, run, strides=(step, 1))
            return rows if starts[0] <= starts[-1] else rows[::-1]
        if (mapped := self.mapped(starts, length)) is None:
            return self._gather_plainly(starts, length)
        if length == 4 and not (starts & 3).any():  # as whole words, many are fetched from memory at once
            rows = np.ndarray(self.size // 4, np.uint32, mapped).take(starts >> 2)[:, None].view(np.uint8)
        else:
            rows = np.ndarray((self.size - length + 1, length), np.uint8, mapped, strides=(1, 1))[starts]
        self.check()
        return rows

    def mapped(self, starts: Ints, length: int) -> Bytes | None:
        """Return the whole file as an array, or None if these pieces are better read plainly.

        What was read from the array is true only if `check` passes afterwards.
        """
        self.check()
        if np.ptp(starts) > len(starts) * (length + _SPARSE_GAP):
            return None
        with self._mapping:
            if not self._map_tried:
                self._map, self._map_tried = map_file(self.path, self.size), True
        return self._map.data if self._map else None

    def _gather_plainly(self, starts: Ints, length: int) -> Bytes:
        """Gather with plain reads, one for each run of pieces that lie close together."""
        order = np.argsort(starts, kind="stable")
        rising = starts[order]
        breaks = (np.diff(rising) > length + _RUN_GAP) | (np.diff(rising // _RUN) > 0)
        edges = [0, *(np.flatnonzero(breaks) + 1).tolist(), len(starts)]
        rows = np.empty((len(starts), length), np.uint8)
        with self._opened() as file:
            for first, stop in pairwise(edges):
                within = rising[first:stop] - rising[first]
                run = self._read_from(file, int(rising[first]), int(within[-1]) + length)
                every = np.ndarray((len(run) - length + 1, length), np.uint8, run, strides=(1, 1))
                rows[order[first:stop]] = every[within]
        return rows


def require_memory(size: int, what: str, remedy: str) -> None:
    """Refuse a request larger than the machine's memory. Windows refuses it by itself, with MemoryError."""
    if hasattr(os, "sysconf") and size > (memory := os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")):
        raise InputError(
            f"{what} would take {size / 1e9:,.0f} GB of memory, and this computer has {memory / 1e9:.0f} GB. "
            f"{remedy}."
        )
