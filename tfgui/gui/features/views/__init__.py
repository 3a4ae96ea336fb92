"""The map, section and trace views."""

from tfgui.gui.features.views.map_pane import MapPane
from tfgui.gui.features.views.section_pane import SectionPane
from tfgui.gui.features.views.trace_pane import TracePane
from tfgui.gui.plots.feature import Feature

FEATURE = Feature(panes=(SectionPane, TracePane, MapPane))
