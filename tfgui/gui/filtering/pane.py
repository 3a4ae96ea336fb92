"""The filter view."""

from tfgui.gui.panes.pane import Pane


class FilterPane(Pane):
    name = "filter"
    title = "Filter"
