"""The bytes of an open file, read without holding the GIL and only while the file is still the same."""

import mmap
import os
import stat
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from tfgui.arrays import Ints
from tfgui.errors import InputError

Bytes = NDArray[np.uint8]
_SPARSE_GAP = 250_000  # bytes between reads


def _stamp(status: os.stat_result) -> tuple[int, int]:
    return status.st_size, status.st_mtime_ns


class Source:
    """A read-only file. Safe to share between threads."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        try:
            self.status = path.stat()
            self.size = self.status.st_size
            if not stat.S_ISREG(self.status.st_mode):
                raise InputError(f"{path} is a folder or a device, not a file. Choose a seismic file.")
            if self.size == 0:
                raise InputError(f"{path.name} is empty, so it is not a SEG-Y file. Copy it again.")
            with path.open("rb") as file:
                self._map, self._sparse_map = (
                    mmap.mmap(file.fileno(), self.size, access=mmap.ACCESS_READ) for _ in range(2)
                )
            # Reading ahead suits a map, but for a crossline it would fetch the whole file from the disk.
            if hasattr(mmap, "MADV_RANDOM"):
                self._sparse_map.madvise(mmap.MADV_RANDOM)
        except FileNotFoundError as error:
            raise InputError(f"{path} does not exist. Check its name and folder.") from error
        except OSError as error:
            raise self._unreadable(error) from error

    def _unreadable(self, error: OSError) -> InputError:
        return InputError(f"Cannot read {self.path}: {error.strerror}. Check the disk and your access to it.")

    def _changed(self, how: str) -> InputError:
        return InputError(f"{self.path.name} was {how} while it was open. Restore it and open it again.")

    def check(self) -> None:
        """Raise if the file is no longer the one that was opened: touching a lost page kills the process."""
        try:
            now = self.path.stat()
        except FileNotFoundError as error:
            raise self._changed("removed or renamed") from error
        except OSError as error:
            raise self._unreadable(error) from error
        if _stamp(now) != _stamp(self.status):
            raise self._changed("shortened" if now.st_size < self.size else "changed")

    def read(self, start: int, length: int) -> Bytes:
        """The bytes from `start`, fewer if the file ends first."""
        self.check()
        data = np.empty(max(0, min(length, self.size - start)), np.uint8)
        if len(data) == 0:
            return data
        try:
            with self.path.open("rb") as file:
                file.seek(start)
                if file.readinto(data.data) < len(data):
                    raise self._changed("shortened")
        except FileNotFoundError as error:  # since the check
            raise self._changed("removed or renamed") from error
        except OSError as error:
            raise self._unreadable(error) from error
        return data

    def gather(self, starts: Ints, length: int) -> Bytes:
        """(len(starts), length) bytes, each row contiguous."""
        step = abs(int(starts[1] - starts[0])) if len(starts) > 1 else length
        if len(starts) and length <= step <= 2 * length + 240 and not np.diff(starts, 2).any():
            # Neighbouring traces: a plain read is as fast as the map, and survives a cut in mid-read.
            run = self.read(int(starts.min()), step * (len(starts) - 1) + length)
            rows: Bytes = np.ndarray((len(starts), length), np.uint8, run, strides=(step, 1))
            return rows if starts[0] <= starts[-1] else rows[::-1]
        mapped = self.mapped(starts, length)
        every: Bytes = np.ndarray((self.size - length + 1, length), np.uint8, mapped, strides=(1, 1))
        return every[starts]

    def mapped(self, starts: Ints, length: int) -> mmap.mmap:
        """The whole file, as suits reading these parts of it at once."""
        self.check()
        sparse = len(starts) > 0 and np.ptp(starts) > len(starts) * (length + _SPARSE_GAP)
        return self._sparse_map if sparse else self._map


def require_memory(size: int, what: str, remedy: str) -> None:
    """Refuse a request larger than the machine's memory. Windows refuses it by itself, with MemoryError."""
    if hasattr(os, "sysconf") and size > (memory := os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")):
        raise InputError(
            f"{what} would take {size / 1e9:,.0f} GB of memory, and this computer has {memory / 1e9:.0f} GB. "
            f"{remedy}."
        )
