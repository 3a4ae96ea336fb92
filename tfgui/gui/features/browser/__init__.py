"""The tree of the project's surveys and items."""

from tfgui.gui.features.browser.browser import Browser
from tfgui.gui.plots.feature import Feature, Panel

FEATURE = Feature(panels=(Panel("survey", "Survey", Browser, behind=None),))
