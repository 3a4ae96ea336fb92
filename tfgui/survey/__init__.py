"""Seismic files, read lazily, and their geometry."""

from tfgui.survey.array import ArraySurvey
from tfgui.survey.domain import DOMAINS, Domain
from tfgui.survey.geometry import Geometry
from tfgui.survey.opening import looks_like_survey, open_survey
from tfgui.survey.options import ChoiceNeeded, SegyOptions
from tfgui.survey.segy.fitting import looks_like_segy
from tfgui.survey.segy.writing import write_segy
from tfgui.survey.survey import Survey

__all__ = [
    "DOMAINS",
    "ArraySurvey",
    "ChoiceNeeded",
    "Domain",
    "Geometry",
    "SegyOptions",
    "Survey",
    "looks_like_segy",
    "looks_like_survey",
    "open_survey",
    "write_segy",
]
