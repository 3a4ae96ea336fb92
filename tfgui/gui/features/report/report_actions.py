"""The commands that copy, save and report."""

import atexit
from collections.abc import Callable

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication, QImage, QKeySequence

from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.dialogs import present
from tfgui.gui.core.jobs import Task
from tfgui.gui.features.report import capture_commands
from tfgui.gui.features.report.figure_dialog import FigureDialog
from tfgui.gui.features.report.figure_files import Size, png_of, raster, to_pillow
from tfgui.gui.features.report.figure_renderer import FigureRenderer
from tfgui.gui.features.report.sweep_dialog import SweepDialog

_OURS = "tfgui"


def copy_view(app: App) -> None:
    context, pane, size = app.context(), app.state.pane, Size()
    format = size.format(app.state.preferences.dark_figures)
    what = f"the {app.panes[pane].title} view"
    _copy(app, what, lambda task: raster(FigureRenderer.of(task).view(context, pane, format), size.width))


def copy_window(app: App) -> None:
    image = app.window.grab().toImage()
    _copy(app, "the window", lambda _: image.convertToFormat(QImage.Format.Format_RGB32))


@atexit.register
def _hand_over() -> None:
    """Give Qt its own copy of a copied figure, as it would crash on destroying ours after Python ends."""
    contents = QGuiApplication.clipboard().mimeData() if QGuiApplication.instance() else None
    if contents and contents.property(_OURS):
        QGuiApplication.clipboard().setImage(QGuiApplication.clipboard().image())


def _copy(app: App, what: str, draw: Callable[[Task], QImage]) -> None:
    def work(task: Task) -> tuple[QImage, bytes]:
        image = draw(task)
        return image, png_of(to_pillow(image), task)

    def done(made: tuple[QImage, bytes]) -> None:
        contents = QMimeData()
        contents.setProperty(_OURS, True)
        contents.setImageData(made[0])
        contents.setData("image/png", made[1])  # or Qt would encode it on the GUI thread at every paste
        QGuiApplication.clipboard().setMimeData(contents)
        app.tell(f"Copied {what}.")

    app.jobs.submit("copy", f"Copying {what}", work, done)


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
        copy_view,
        "The active view, as a figure to paste",
        QKeySequence.StandardKey.Copy,
        "content-copy",
        no_survey,
    ),
    Action("Copy window", copy_window, "The whole window, as it is on screen", "Ctrl+Shift+C"),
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
    Action(
        "Slide template…",
        capture_commands.choose_template,
        "Give PowerPoint slides the look of your company's .potx or .pptx",
    ),
    Action(
        "Plain slides",
        lambda app: capture_commands.set_template(app, None),
        "Stop using the template",
        checked=lambda state: state.preferences.slide_template is None,
    ),
)
TOOLBAR = (CAPTURE, REPORT)
