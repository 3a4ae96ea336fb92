"""SEG-Y files, read lazily, and their geometry."""

from tfgui.survey.domain import DOMAINS, Domain
from tfgui.survey.geometry import Geometry
from tfgui.survey.layout import looks_like_segy
from tfgui.survey.options import ChoiceNeeded, SegyOptions
from tfgui.survey.survey import Survey, open_survey
from tfgui.survey.writing import write_segy

__all__ = [
    "DOMAINS",
    "ChoiceNeeded",
    "Domain",
    "Geometry",
    "SegyOptions",
    "Survey",
    "looks_like_segy",
    "open_survey",
    "write_segy",
]
