"""The manual, which Help opens without a network."""

from tfgui.gui.core.actions import Action
from tfgui.gui.features.manual.manual_window import show_manual
from tfgui.gui.plots.feature import Feature

MANUAL = Action("Manual", show_manual, "Every page, with a search", "F1", "book-open-variant")

FEATURE = Feature(actions={"Help": (MANUAL,)})
