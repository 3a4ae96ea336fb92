"""Writing files so that the final name holds either the old content or all of the new."""

import errno
import os
import sys
import uuid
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


def write_error(path: Path, error: OSError) -> InputError:
    """Why `path` could not be written, in the user's words."""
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
    """Give each finished file its name, or else none. Old and new never stand side by side."""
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


@contextmanager
def replacing(path: Path, inputs: Iterable[Path] = ()) -> Iterator[Path]:
    """Yield an empty temporary file beside `path`, which takes that name if the block succeeds."""
    refuse_overwriting(path, inputs)
    temporary = path.parent / f".{path.name[:40]}.{uuid.uuid4().hex[:8]}.part"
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
