"""The key under which an export keeps its unfinished files, and the keys that earlier versions used."""

import glob
import hashlib
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from tfgui.batch.partial_outputs import KEY_LENGTH
from tfgui.batch.source_identity import WatchedSource
from tfgui.survey import Survey
from tfgui.survey.segy.layout import HEAD_SIZE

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
