"""Captures, figures and reports."""

from tfgui.gui.core.open_queue import one_by_one
from tfgui.gui.features.report import report_actions
from tfgui.gui.features.report.capture_commands import use_template
from tfgui.gui.features.report.tray import Tray
from tfgui.gui.plots.feature import Feature, FileType, Panel

FEATURE = Feature(
    panels=(Panel("report", "Report", Tray, behind="survey"),),
    files=(
        FileType(one_by_one(use_template), lambda path: path.suffix.lower() in (".potx", ".pptx"), "name"),
    ),
    actions={"Report": report_actions.MENU},
    toolbar=report_actions.TOOLBAR,
)
