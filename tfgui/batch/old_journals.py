"""Going on with an export that version 1.0 left unfinished."""

import glob
import hashlib
import os
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path

from tfgui.batch.partial_outputs import KEY_LENGTH
from tfgui.survey import Survey
from tfgui.survey.segy.layout import HEAD_SIZE

_OPTIONS = ("iline_byte", "xline_byte", "x_byte", "y_byte", "dt", "format", "endian", "domain", "kind")


def released_key(
    survey: Survey, status: os.stat_result, paths: Sequence[Path], n_blocks: int, parameters: bytes
) -> str | None:
    """The key under which that version left this very export, if it did.

    It covered the file headers of that version, which are read from the unfinished files themselves.
    """
    options = ", ".join(f"{name}={getattr(survey.options, name)!r}" for name in _OPTIONS)
    stamp = f"{status.st_size}, {status.st_mtime_ns}, {status.st_ctime_ns}"
    source = f"({survey.path!r}, {stamp}, SegyOptions({options}))"
    for journal in paths[0].parent.glob(f"{glob.escape(paths[0].name)}.{'?' * KEY_LENGTH}.journal"):
        key = journal.suffixes[-2][1:]
        with suppress(OSError):
            heads = [_head(path.with_name(f"{path.name}.{key}.part")) for path in paths]
            facts = f"({source}, {paths!r}, {heads!r}, {n_blocks})".encode(errors="backslashreplace")
            if hashlib.sha256(facts + parameters).hexdigest().startswith(key):
                return key
    return None


def _head(part: Path) -> bytes:
    with part.open("rb") as file:
        return file.read(HEAD_SIZE)
