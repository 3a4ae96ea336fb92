"""Telling that the source of an export is still the same file, even if its size and time were put back."""

import glob
import hashlib
import os
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from tfgui.batch.partial_outputs import KEY_LENGTH
from tfgui.errors import InputError
from tfgui.survey import Survey
from tfgui.survey.segy.layout import HEAD_SIZE

_PIECE, _PIECES = 65536, 256


def fingerprint(path: Path) -> str:
    """A digest of the size and of 16 MB from all over the file, so of all of a small one."""
    size = path.stat().st_size
    digest = hashlib.sha256(str(size).encode())
    with path.open("rb") as file:
        for start in np.linspace(0, max(size - _PIECE, 0), min(size // _PIECE + 2, _PIECES)):
            file.seek(int(start))
            digest.update(file.read(_PIECE))
    return digest.hexdigest()


def _stamp(status: os.stat_result) -> tuple[int, ...]:
    return status.st_size, status.st_mtime_ns, status.st_ctime_ns, status.st_ino


class WatchedSource:
    """Notices a change to an export's source, by its change time and, as Windows hides that, its content."""

    def __init__(self, survey: Survey) -> None:
        survey.check()
        self._survey = survey
        self.status = getattr(survey, "status", None) or survey.path.stat()
        self.content = fingerprint(survey.path)
        self.check()

    def check(self, *, content: bool = False) -> None:
        self._survey.check()
        path = self._survey.path
        if _stamp(path.stat()) != _stamp(self.status) or (content and fingerprint(path) != self.content):
            raise InputError(
                f"{path.name} was replaced or changed while it was open, so the result could mix two files. "
                "Open it again, and leave it alone until the export ends."
            )


_OPTIONS_1_0 = ("iline_byte", "xline_byte", "x_byte", "y_byte", "dt", "format", "endian", "domain", "kind")


@dataclass(frozen=True)
class ResumeKeys:
    """Digests of everything that the bytes of an export depend on."""

    survey: Survey
    source: WatchedSource
    paths: list[Path]
    n_blocks: int
    parameters: bytes

    def current(self, heads: Sequence[bytes]) -> str:
        """Return the key of this export, whose outputs start with these file headers."""
        status, survey = self.source.status, self.survey
        identity = survey.path, status.st_mtime_ns, status.st_ctime_ns, self.source.content
        return self._digest(repr((identity, survey.options, self.paths, heads, self.n_blocks)))

    def earlier(self, current: str) -> str | None:
        """Return the key under which another version left this very export unfinished, if one did.

        Its file headers differ from ours, so they are read from the unfinished files themselves.
        """
        first = self.paths[0]
        for journal in first.parent.glob(f"{glob.escape(first.name)}.{'?' * KEY_LENGTH}.journal"):
            key = journal.suffixes[-2][1:]
            with suppress(OSError):
                heads = [_head(path.with_name(f"{path.name}.{key}.part")) for path in self.paths]
                known = self.current(heads)[:KEY_LENGTH], self._of_version_1_0(heads)[:KEY_LENGTH]
                if key in known and not current.startswith(key):
                    return key
        return None

    def _of_version_1_0(self, heads: Sequence[bytes]) -> str:
        status, survey = self.source.status, self.survey
        options = ", ".join(f"{name}={getattr(survey.options, name)!r}" for name in _OPTIONS_1_0)
        stamp = f"{status.st_size}, {status.st_mtime_ns}, {status.st_ctime_ns}"
        source = f"({survey.path!r}, {stamp}, SegyOptions({options}))"
        return self._digest(f"({source}, {self.paths!r}, {heads!r}, {self.n_blocks})")

    def _digest(self, facts: str) -> str:
        return hashlib.sha256(facts.encode(errors="backslashreplace") + self.parameters).hexdigest()


def _head(part: Path) -> bytes:
    with part.open("rb") as file:
        return file.read(HEAD_SIZE)
