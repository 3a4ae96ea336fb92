"""Wells: their files, paths and times, their place on a survey, and their tie to it."""

from tfgui.text.questions import Answer, Question
from tfgui.wells.curves import usual_log
from tfgui.wells.files.well_file_reader import read_parts, well_file_kind
from tfgui.wells.files.well_part import Part
from tfgui.wells.well import Log, Well
from tfgui.wells.well_assembly import build_well
from tfgui.wells.well_names import group_parts
from tfgui.wells.well_options import FileOptions, Reference, WellOptions
from tfgui.wells.well_reader import read_well
from tfgui.wells.well_tie import Tie, tie_well

__all__ = [
    "Answer",
    "FileOptions",
    "Log",
    "Part",
    "Question",
    "Reference",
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
