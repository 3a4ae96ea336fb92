"""Copying the active view, or the window."""

import atexit
from collections.abc import Callable

from PySide6.QtCore import QMimeData
from PySide6.QtGui import QGuiApplication, QImage

from tfgui.gui.core.app import App
from tfgui.gui.core.jobs import Task
from tfgui.gui.features.report.figure_files import Size, png_of, raster, to_pillow
from tfgui.gui.features.report.figure_renderer import FigureRenderer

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
    """Qt would destroy our clipboard contents after Python has gone, and crash; leave it its own copy."""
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
