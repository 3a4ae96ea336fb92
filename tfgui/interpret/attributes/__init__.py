"""What a section or a map can show. `table.py` lists them; all else follows that table."""

from tfgui.interpret.attributes.kinds import Attribute, Scale, Spectral, values_along
from tfgui.interpret.attributes.query import Query, Settings
from tfgui.interpret.attributes.table import ATTRIBUTES, EXPORTED, ON_SECTIONS, find_attribute

__all__ = [
    "ATTRIBUTES",
    "EXPORTED",
    "ON_SECTIONS",
    "Attribute",
    "Query",
    "Scale",
    "Settings",
    "Spectral",
    "find_attribute",
    "values_along",
]
