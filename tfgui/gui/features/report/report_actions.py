"""The commands that copy, save and report."""

from PySide6.QtGui import QKeySequence

from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.dialogs import present
from tfgui.gui.features.report import capture_commands, clipboard
from tfgui.gui.features.report.figure_dialog import FigureDialog
from tfgui.gui.features.report.sweep_dialog import SweepDialog

CAPTURE = Action(
    "Capture",
    capture_commands.capture,
    "Add the active view to the report",
    "C",
    "camera-outline",
    no_survey,
    worded=True,
)
REPORT = Action(
    "Report…",
    capture_commands.export_report,
    "Export the captures to PowerPoint or PDF",
    "Ctrl+R",
    "presentation",
    capture_commands.no_captures,
    worded=True,
)

MENU = (
    Action(
        "Copy view",
        clipboard.copy_view,
        "The active view, as a figure to paste",
        QKeySequence.StandardKey.Copy,
        "content-copy",
        no_survey,
    ),
    Action("Copy window", clipboard.copy_window, "The whole window, as it is on screen", "Ctrl+Shift+C"),
    None,
    Action(
        "Save figure…",
        lambda app: present(FigureDialog(app)),
        "The active view as PNG, SVG or PDF",
        "Ctrl+E",
        "image-outline",
        no_survey,
    ),
    Action(
        "Save sweep…",
        lambda app: present(SweepDialog(app)),
        "The map or the section at a run of frequencies, as panels or an animated GIF",
        icon="view-grid-outline",
        disabled_reason=no_survey,
    ),
    Action(
        "Dark figures",
        lambda app: app.state.without_undo(
            preferences=app.state.preferences.but(dark_figures=not app.state.preferences.dark_figures)
        ),
        "Copy and save on a dark background, not on white",
        checked=lambda state: state.preferences.dark_figures,
    ),
    None,
    CAPTURE,
    REPORT,
)
TOOLBAR = (CAPTURE, REPORT)
