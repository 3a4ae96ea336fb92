"""Telling that the source of an export is still the same file, even if its size and time were put back."""

import hashlib
import os
from pathlib import Path

import numpy as np

from tfgui.errors import InputError
from tfgui.survey import Survey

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
    """No program can put back the time of a file's last change. Windows hides it, so content counts too."""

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
