"""Several methods, frequencies or volumes side by side."""

from tfgui.gui.features.compare.compare_pane import ComparePane
from tfgui.gui.plots.feature import Feature

FEATURE = Feature(panes=(ComparePane,))
