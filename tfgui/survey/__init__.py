"""Seismic files, read lazily, and their geometry."""

from tfgui.survey.array_survey import ArraySurvey
from tfgui.survey.domain import DOMAINS, Domain
from tfgui.survey.geometry import Geometry
from tfgui.survey.segy.layout_detection import looks_like_segy
from tfgui.survey.segy.segy_writer import write_segy
from tfgui.survey.segy_options import SegyOptions
from tfgui.survey.survey import Survey
from tfgui.survey.survey_opening import looks_like_survey, open_survey

__all__ = [
    "DOMAINS",
    "ArraySurvey",
    "Domain",
    "Geometry",
    "SegyOptions",
    "Survey",
    "looks_like_segy",
    "looks_like_survey",
    "open_survey",
    "write_segy",
]
