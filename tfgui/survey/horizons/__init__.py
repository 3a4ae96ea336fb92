"""Horizon files: reading any layout onto a survey's grid, and exporting."""

from tfgui.survey.horizons.model import Horizon, HorizonOptions
from tfgui.survey.horizons.reading import read_horizon, read_horizons, read_map
from tfgui.survey.horizons.text import first_lines
from tfgui.survey.horizons.writing import write_points, write_zmap

__all__ = [
    "Horizon",
    "HorizonOptions",
    "first_lines",
    "read_horizon",
    "read_horizons",
    "read_map",
    "write_points",
    "write_zmap",
]
