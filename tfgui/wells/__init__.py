"""Wells: their files, paths and times, their place on a survey, and their tie to it."""

from tfgui.wells.building import build_well
from tfgui.wells.curves import usual_log
from tfgui.wells.files.part import Part
from tfgui.wells.files.reading import read_parts, well_file_kind
from tfgui.wells.model import Log, Well
from tfgui.wells.naming import group_parts
from tfgui.wells.options import Answer, FileOptions, Question, WellOptions
from tfgui.wells.reading import read_well
from tfgui.wells.tie import Tie, tie_well

__all__ = [
    "Answer",
    "FileOptions",
    "Log",
    "Part",
    "Question",
    "Tie",
    "Well",
    "WellOptions",
    "build_well",
    "group_parts",
    "read_parts",
    "read_well",
    "tie_well",
    "usual_log",
    "well_file_kind",
]
