"""Locks of the operating system, which end with their process: a kill never leaves one stuck."""

import errno
import os
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from tfgui.atomic import write_error
from tfgui.errors import InputError

if sys.platform != "win32":
    import fcntl
    import resource

PAGE = 65536  # bytes; the largest in common use
_NO_LOCKS = {errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP}  # as on some parallel file systems
_writing = threading.Lock()


@contextmanager
def locked_outputs(paths: Sequence[Path]) -> Iterator[None]:
    """Lock these output names against other exports, in any process."""
    if sys.platform != "win32":  # each lock is an open file, and macOS allows 256 until asked
        soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
        if 0 < soft < len(paths) + 256:
            with suppress(ValueError):
                resource.setrlimit(resource.RLIMIT_NOFILE, (len(paths) + 256, hard))
    with ExitStack() as stack:
        for path in sorted(paths):  # in one order, so that one of two rivals gets them all
            lock = path.with_name(f".{path.name}.lock")
            try:
                descriptor = _take(lock)
            except (BlockingIOError, FileExistsError):
                raise InputError(
                    f"Cannot write {path}: another export is writing it. Wait for that one, or stop it."
                ) from None
            except OSError as error:
                raise write_error(path, error) from error
            stack.callback(_release, lock, descriptor)
        yield


def _take(lock: Path) -> int:
    if sys.platform == "win32":  # which removes no file that is open, so that to hold it open is to lock it
        try:
            lock.unlink(missing_ok=True)
        except PermissionError as error:
            raise BlockingIOError from error
        return os.open(lock, os.O_RDWR | os.O_CREAT | os.O_EXCL)
    while True:
        descriptor = os.open(lock, os.O_RDWR | os.O_CREAT, 0o666)
        try:
            _lock(descriptor)
            with suppress(FileNotFoundError):  # its last holder may just have removed it
                if os.path.samestat(os.fstat(descriptor), lock.stat()):
                    return descriptor
        except BaseException:
            os.close(descriptor)
            raise
        os.close(descriptor)


def _lock(descriptor: int) -> None:
    try:
        if sys.platform != "win32":
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except PermissionError as error:  # how SMB says that it is taken
        raise BlockingIOError from error
    except OSError as error:
        if error.errno not in {*_NO_LOCKS, errno.ENOLCK}:
            raise


def _release(lock: Path, descriptor: int) -> None:
    # Windows removes only a file that nobody has open. Elsewhere it must go while it is still ours.
    if sys.platform == "win32":
        os.close(descriptor)
    with suppress(OSError):
        lock.unlink()
    if sys.platform != "win32":
        os.close(descriptor)


@contextmanager
def shared_range(path: Path, start: int, stop: int) -> Iterator[BinaryIO]:
    """Open a file for writing between `start` and `stop`, while other computers write elsewhere in it.

    Over NFS, Linux widens an unlocked write to whole pages, and fills them from a cache that may be stale.
    """
    # Closing a file drops all of a process's locks on it, so its threads take turns.
    with _writing, path.open("r+b") as file:
        if sys.platform != "win32":
            first, last = start // PAGE * PAGE, -(-stop // PAGE) * PAGE
            try:
                fcntl.lockf(file, fcntl.LOCK_EX, last - first, first)
            except OSError as error:
                if error.errno not in _NO_LOCKS:
                    raise
        yield file
        file.flush()
        os.fsync(file.fileno())
