"""Memory maps of seismic files that do not kill the process when their file is shortened or disconnected.

Linux answers a read from a lost page with the signal SIGBUS. The handler here puts zeros in place of that
file's whole map and marks it as lost; the read then ends normally, and its caller raises an error. Windows
lets nobody shorten a mapped file, so files on its fixed disks are mapped unguarded. No other file is mapped.
"""

import ctypes
import mmap
import platform
import signal
import sys
from contextlib import suppress
from pathlib import Path
from typing import Any
from weakref import WeakValueDictionary

import numpy as np

_DRIVE_FIXED = 3
# The constants and structures below are those of Linux on these processors.
_CAN_GUARD = sys.platform == "linux" and sys.maxsize > 2**32 and platform.machine() in ("x86_64", "aarch64")
_SA_SIGINFO, _MAP_FIXED = 0x4, 0x10


class MappedFile:
    """A whole file as an array of bytes. Whoever reads `data` must then look at `lost`."""

    def __init__(self, path: Path, size: int) -> None:
        with path.open("rb") as file:
            self._data = np.frombuffer(mmap.mmap(file.fileno(), size, access=mmap.ACCESS_READ), np.uint8)
        self.address, self.size, self.lost = self._data.ctypes.data, size, False
        _maps[self.address] = self

    @property
    def data(self) -> np.ndarray:
        if _CAN_GUARD:
            _install_handler()
        return self._data


_maps: WeakValueDictionary[int, MappedFile] = WeakValueDictionary()


def map_file(path: Path, size: int) -> MappedFile | None:
    """Map a file into memory, or return None where only plain reads are safe or possible."""
    with suppress(OSError, ValueError):
        if _CAN_GUARD or _is_on_fixed_windows_disk(path):
            return MappedFile(path, size)
    return None


def _is_on_fixed_windows_disk(path: Path) -> bool:
    if sys.platform == "win32":
        return bool(ctypes.windll.kernel32.GetDriveTypeW(path.resolve().anchor) == _DRIVE_FIXED)
    return False


class _SigAction(ctypes.Structure):
    _fields_ = (
        ("handler", ctypes.c_void_p),
        ("mask", ctypes.c_uint64 * 16),
        ("flags", ctypes.c_int),
        ("restorer", ctypes.c_void_p),
    )


class _SigInfo(ctypes.Structure):
    _fields_ = (("numbers", ctypes.c_int * 4), ("address", ctypes.c_size_t))


@ctypes.CFUNCTYPE(None, ctypes.c_int, ctypes.POINTER(_SigInfo), ctypes.c_void_p)
def _on_bus_error(number: int, info: Any, context: int) -> None:
    """Replace the map that lost a page, or pass any other bus error on to the previous handler.

    Python may run here because the signal is synchronous: it comes from a loop that reads the map, on that
    loop's own thread, and never from inside the interpreter or the allocator.
    """
    if sys.platform == "linux":
        for reference in _maps.valuerefs():
            if (mapped := reference()) and 0 <= info.contents.address - mapped.address < mapped.size:
                mapped.lost = True
                where = ctypes.c_void_p(mapped.address), ctypes.c_size_t(mapped.size)
                flags = mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS | _MAP_FIXED
                if _libc.mmap(*where, mmap.PROT_READ, flags, -1, ctypes.c_long(0)) == mapped.address:
                    return
    # Only once, since that handler may pass the signal back.
    _libc.sigaction(number, ctypes.byref(_displaced.pop() if _displaced else _SigAction()), None)
    getattr(_libc, "raise")(number)


def _install_handler() -> None:
    """Install our handler of bus errors, before every read, since `faulthandler` and others displace it."""
    if sys.platform == "linux":
        before = _SigAction()
        _libc.sigaction(signal.SIGBUS, ctypes.byref(_OURS), ctypes.byref(before))
        if before.handler != _OURS.handler:
            _displaced[:] = [before]


_OURS = _SigAction(ctypes.cast(_on_bus_error, ctypes.c_void_p), flags=_SA_SIGINFO)
_displaced: list[_SigAction] = []
if _CAN_GUARD:
    _libc = ctypes.PyDLL(None)  # these calls are too short to be worth releasing the GIL
    _libc.mmap.restype = ctypes.c_void_p
