"""What a section or a map can show. `attribute_table.py` lists them; all else follows that table."""

from tfgui.interpret.attributes.attribute_table import ATTRIBUTES, EXPORTED, ON_SECTIONS, find_attribute
from tfgui.interpret.attributes.attribute_types import Attribute, Scale, Spectral, values_along
from tfgui.interpret.attributes.query import Query, Settings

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
