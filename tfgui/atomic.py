"""Writing files so that the final name holds either the old content or all of the new."""

import ctypes
import errno
import os
import platform
import re
import sys
import time
import uuid
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path

from tfgui.errors import InputError

_CAUSES = {
    errno.ENOSPC: "the disk is full. Free some space or choose another disk",
    errno.EDQUOT: "your disk quota is used up. Free some space or choose another disk",
    errno.EFBIG: "the file is larger than this disk allows. Choose another disk",
    errno.EACCES: "the folder is read-only or the file is in use. Choose another folder",
    errno.EPERM: "the folder is read-only or the file is in use. Choose another folder",
    errno.EROFS: "the disk is read-only. Choose another folder",
    errno.ENOENT: "its folder does not exist. Create it or choose another",
    errno.ENAMETOOLONG: "its name is too long. Choose a shorter one",
    errno.ENOLCK: "its disk cannot lock files, which several computers need. Turn on NFS locking",
    errno.EISDIR: "a folder has that name. Choose another name",
}
_HOST = f"{zlib.crc32(platform.node().encode(errors='replace')):08x}"
_TEMPORARY = re.compile(
    r"\.(?P<name>.*?)(\.tfgui-(?P<host>[0-9a-f]{8})-(?P<process>\d{1,9}))?\.[0-9a-f]{8}\.part"
)
_ABANDONED = 3600  # s without a change, after which nobody on another computer is still writing a file


def write_error(path: Path, error: OSError) -> InputError:
    """Return the error that tells the user why `path` could not be written."""
    cause = _CAUSES.get(error.errno or 0, error.strerror or str(error))
    return InputError(f"Cannot write {path}: {cause}.")


def refuse_overwriting(path: Path, inputs: Iterable[Path]) -> None:
    """Raise if `path` is one of `inputs`, under any name or link."""
    for source in inputs:
        if path.exists() and source.exists() and path.samefile(source):
            raise InputError(f"{path} is an input, and inputs are never overwritten. Choose another name.")


def check_replaceable(path: Path) -> None:
    """Raise now if a new file could not take this name later. Windows protects files that are open."""
    try:
        path.replace(path)
        if sys.platform == "win32":
            path.open("r+b").close()
    except FileNotFoundError:
        pass
    except PermissionError as error:
        raise InputError(
            f"Cannot replace {path}: it is open in a program, or read-only. Close it or choose another name."
        ) from error
    except OSError as error:
        raise write_error(path, error) from error


def replace_together(pairs: Sequence[tuple[Path, Path]]) -> None:
    """Rename finished files to their final names, all or none, so that old and new are never mixed."""
    aside = [(path, new.with_suffix(".old")) for new, path in pairs if len(pairs) > 1 and path.exists()]
    moves = [*((path, old, path) for path, old in aside), *((new, path, path) for new, path in pairs)]
    done = []
    try:
        for source, destination, path in moves:
            try:
                source.replace(destination)
            except OSError as error:
                raise write_error(path, error) from error
            done.append((source, destination))
    except BaseException:
        for source, destination in reversed(done):
            with suppress(OSError):
                destination.replace(source)
        raise
    for _, old in aside:
        with suppress(OSError):
            old.unlink()


def remove_abandoned(path: Path) -> None:
    """Remove the temporary files that killed writers left in the folder of `path`.

    A temporary file's name holds its writer's computer and process. Those of version 1.1 hold neither.
    """
    with suppress(OSError):
        for name in os.listdir(path.parent):  # noqa: PTH208 (a Path for each would be slow in a large folder)
            found = _TEMPORARY.fullmatch(name) if name.endswith(".part") else None
            if found and (found["host"] or found["name"] == path.name[:40]):
                with suppress(OSError):
                    if found["host"] == _HOST:
                        abandoned = not _is_running(int(found["process"]))
                    else:
                        abandoned = time.time() - (path.parent / name).stat().st_mtime > _ABANDONED
                    if abandoned:
                        (path.parent / name).unlink()


def _is_running(process: int) -> bool:
    if sys.platform == "win32":  # where os.kill would end it
        kernel = ctypes.WinDLL("kernel32", use_last_error=True)
        if not (handle := kernel.OpenProcess(0x100000, False, process)):  # SYNCHRONIZE
            return ctypes.get_last_error() != 87  # ERROR_INVALID_PARAMETER: there is no such process
        running = kernel.WaitForSingleObject(handle, 0) != 0
        kernel.CloseHandle(handle)
        return bool(running)
    try:
        os.kill(process, 0)
    except ProcessLookupError:
        return False
    except PermissionError:  # another user's
        pass
    return True


@contextmanager
def replacing(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield an empty temporary file beside `path`, which takes that name if the block succeeds."""
    refuse_overwriting(path, inputs)
    remove_abandoned(path)
    temporary = path.parent / f".{path.name[:40]}.tfgui-{_HOST}-{os.getpid()}.{uuid.uuid4().hex[:8]}.part"
    try:
        temporary.touch()
        yield temporary
        with temporary.open("r+b") as written:
            os.fsync(written.fileno())
        temporary.replace(path)
    except OSError as error:
        raise write_error(path, error) from error
    finally:
        with suppress(OSError):
            temporary.unlink()


def write_text(path: Path, text: str, inputs: Iterable[Path] = ()) -> None:
    """Write UTF-8 text, with the line ends that `text` has."""
    with replacing(path, inputs) as temporary:
        temporary.write_bytes(text.encode())
