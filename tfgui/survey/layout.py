"""Moved to `tfgui.survey.segy.layout`."""

from tfgui.survey.segy.layout import HEAD_SIZE, HEADER_SIZE

__all__ = ["HEADER_SIZE", "HEAD_SIZE"]
