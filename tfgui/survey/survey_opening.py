"""Choosing the reader of a file by its content."""

from contextlib import suppress
from pathlib import Path
from typing import Any

from tfgui.errors import InputError
from tfgui.progress import Progress, silent
from tfgui.survey.bricked.bricked_survey import BrickedSurvey
from tfgui.survey.foreign import foreign_message
from tfgui.survey.segy.layout_detection import looks_like_segy
from tfgui.survey.segy.segy_survey import SegySurvey
from tfgui.survey.segy_options import checked_options
from tfgui.survey.survey import Survey

_BRICKED = {"ZGY": b"VBS\0", "VDS": b"HueDataStore"}  # how each starts


def _start(path: Path) -> bytes:
    with suppress(OSError):
        if path.is_file():
            with path.open("rb") as file:
                return file.read(64)
    return b""


def bricked_format(path: Path) -> str | None:
    start = _start(path)
    return next((label for label, mark in _BRICKED.items() if start.startswith(mark)), None)


def open_survey(path: str | Path, *, progress: Progress = silent, **overrides: Any) -> Survey:
    """Open a SEG-Y, Seismic Unix, ZGY or VDS file, whose samples are read only when asked for.

    `overrides` are the fields of `SegyOptions`. Whatever had to be guessed or repaired is in `.warnings`.
    """
    path, options = Path(path), checked_options(overrides)
    if label := bricked_format(path):
        return BrickedSurvey(path, label, options)
    try:
        return SegySurvey(path, options, progress)
    except InputError:
        if problem := _other_format(path):
            raise InputError(problem) from None
        raise


def _other_format(path: Path) -> str | None:
    with suppress(OSError):
        if not path.exists():
            return None
        if message := foreign_message(path, _start(path)):
            return message
        if (label := path.suffix[1:].upper()) in _BRICKED:
            return f"{path.name} is not a {label} file, or is damaged at its start. Export or copy it again."
    return None


def looks_like_survey(path: str | Path) -> bool:
    """Whether `open_survey` is the one to read this, or to say why it cannot."""
    return bool(bricked_format(Path(path)) or looks_like_segy(path) or _other_format(Path(path)))
