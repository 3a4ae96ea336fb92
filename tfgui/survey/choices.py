"""The import choices made for each file, remembered between runs."""

import hashlib
import os
from pathlib import Path

from tfgui.atomic import write_error, write_text
from tfgui.errors import InputError
from tfgui.folders import settings_folder
from tfgui.survey.segy_options import SegyOptions
from tfgui.survey.source_file import Source
from tfgui.versioned import Stored, read_versioned

_START = 3840  # the file's headers and its first trace header


class Choice(Stored):
    version: int = 2  # 1 lacks xy_format and delay_byte, which are then detected
    file: str  # for whoever looks into the folder
    start: str  # a digest of the file's first bytes: another file under the same name starts afresh
    options: SegyOptions


def choice_path(path: Path) -> Path:
    """Return where the choices for a SEG-Y are kept. Each has a file, so windows cannot clash."""
    name = hashlib.sha256(os.fsencode(os.path.normcase(path.resolve()))).hexdigest()[:32]
    return settings_folder() / "imports" / f"{name}.json"


def read_choice(path: Path) -> Choice:
    return read_versioned(path, Choice, "import choice")


def _start(path: Path) -> str:
    return hashlib.sha256(Source(path).read(0, _START).tobytes()).hexdigest()


def _recall(path: Path) -> SegyOptions | None:
    try:
        choice = read_choice(choice_path(path))
        return choice.options if choice.start == _start(path) else None
    except InputError:
        return None


def remembered(path: str | Path) -> SegyOptions:
    """What the user chose for this file, or options that leave everything to be detected."""
    return _recall(Path(path)) or SegyOptions()


def is_confirmed(path: str | Path) -> bool:
    """Whether the user has answered for this file, if only by accepting what was detected."""
    return _recall(Path(path)) is not None


def remember(path: str | Path, options: SegyOptions) -> None:
    """Store the options that the user has chosen for this file."""
    path = Path(path)
    stored = choice_path(path)
    choice = Choice(file=os.fsencode(path.name).decode(errors="replace"), start=_start(path), options=options)
    try:
        stored.parent.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise write_error(stored, error) from error
    write_text(stored, choice.model_dump_json(indent=2, exclude_none=True) + "\n")
