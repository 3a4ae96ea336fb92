"""Horizon files: reading any layout onto a survey's grid, and exporting."""

from tfgui.survey.horizons.horizon import Horizon, HorizonOptions
from tfgui.survey.horizons.horizon_reader import read_horizon, read_horizons, read_map
from tfgui.survey.horizons.horizon_writer import write_points, write_zmap
from tfgui.text.text_file import first_lines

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
