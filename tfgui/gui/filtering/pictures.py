"""The sheet of the filter view."""

from tfgui.gui.pictures.section import section_sheet as filter_sheet

__all__ = ["filter_sheet"]
