"""Small pictures of captures, made in jobs and only while they can be seen."""

from functools import partial

from PySide6.QtCore import QObject, QSize, Signal
from PySide6.QtGui import QImage

from tfgui.errors import EXPECTED, Cancelled, explain
from tfgui.gui.core import theme
from tfgui.gui.core.app import App
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.features.report.capture_commands import report_builder
from tfgui.gui.features.report.figure_files import reduced
from tfgui.gui.features.report.figure_renderer import FigureRenderer, Format
from tfgui.gui.features.report.report_builder import ReportBuilder
from tfgui.project.model import Capture

SIZE = QSize(160, 104)
_ROOM = 640, 416
_LANE = "thumbnail"


def looks(state: State) -> dict[str, object]:
    """Return, for each capture, all that its picture depends on."""
    project = state.project
    return {
        each.id: (
            each.but(name="", caption="", marks=(), slide="single"),
            state.opened.get(each.view.survey or ""),
            project.picks if each.picks is None else None,
            None if each.horizons is not None and all(h.grid for h in each.horizons) else project.horizons,
            state.preferences.theme,
        )
        for each in project.captures
    }


def _draw(source: ReportBuilder, capture: Capture, dark: bool, ratio: float, task: Task) -> QImage:
    format = Format(*_ROOM, exact=True, dark=dark)
    figure = FigureRenderer.of(task).view(source.context(capture), capture.pane, format)
    return reduced(figure, SIZE, ratio)


class Thumbnails(QObject):
    arrived = Signal()

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self._app = app
        self.made: dict[str, QImage | str] = {}  # by capture: its picture, or why it has none
        self._looks: dict[str, object] = {}
        self._active = self._busy = False
        app.state.watch(looks, lambda _: self._next())

    def set_active(self, active: bool) -> None:
        self._active = active
        self._next()

    def _next(self) -> None:
        app = self._app
        wanted = looks(app.state)
        self._looks = {key: look for key, look in self._looks.items() if wanted.get(key) == look}
        self.made = {key: made for key, made in self.made.items() if key in wanted}
        stale = next((each for each in app.state.project.captures if each.id not in self._looks), None)
        if stale and self._active and not self._busy:
            self._busy = True
            dark = theme.named(app.state.preferences.theme) == theme.THEMES["dark"]
            work = partial(_draw, report_builder(app), stale, dark, app.window.devicePixelRatioF())
            done = partial(self._arrive, stale.id, wanted[stale.id])
            app.jobs.submit(_LANE, "", work, done, failed=lambda error: done(_reason(error)))

    def _arrive(self, capture_id: str, look: object, made: QImage | str) -> None:
        self._busy, self._looks[capture_id], self.made[capture_id] = False, look, made
        self._next()
        self.arrived.emit()


def _reason(error: Exception) -> str:
    if isinstance(error, Cancelled):
        return "Its picture was cancelled."
    return explain(error) if isinstance(error, EXPECTED) else "This view could not be drawn."
