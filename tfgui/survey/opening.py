"""Choosing the reader of a file by its content."""

from pathlib import Path
from typing import Any

from tfgui.progress import Progress, silent
from tfgui.survey.options import checked_options
from tfgui.survey.segy.fitting import looks_like_segy
from tfgui.survey.segy.survey import SegySurvey
from tfgui.survey.survey import Survey


def open_survey(path: str | Path, *, progress: Progress = silent, **overrides: Any) -> Survey:
    """Index a SEG-Y file, whose samples are read only when asked for.

    `overrides` are the fields of `SegyOptions`. Whatever had to be guessed or repaired is in `.warnings`.
    """
    return SegySurvey(Path(path), checked_options(overrides), progress)


def looks_like_survey(path: str | Path) -> bool:
    """Whether `open_survey` is the one to read this, or to say why it cannot."""
    return looks_like_segy(path)
