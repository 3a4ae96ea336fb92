"""Captures, figures and reports."""

from tfgui.gui.features.report import report_actions
from tfgui.gui.features.report.tray import Tray
from tfgui.gui.plots.feature import Feature, Panel

FEATURE = Feature(
    panels=(Panel("report", "Report", Tray, behind="survey"),),
    actions={"Report": report_actions.MENU},
    toolbar=report_actions.TOOLBAR,
)
