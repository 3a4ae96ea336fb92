"""Moved to `tfgui.survey.segy.writing`."""

from tfgui.survey.segy.writing import write_segy

__all__ = ["write_segy"]
