"""Keeping a canvas up to date: when what it depends on changes, its sheet is made again in a job."""

from collections.abc import Callable

from PySide6.QtCore import QObject, QTimer, Signal

from tfgui.errors import EXPECTED, Cancelled, explain
from tfgui.gui import theme
from tfgui.gui.app import App
from tfgui.gui.jobs import Task
from tfgui.gui.pictures.sheet import Sheet
from tfgui.gui.plot.canvas import Canvas
from tfgui.gui.state import State


class Feed(QObject):
    """`prepare` runs on the GUI thread, and returns the work that makes the sheet."""

    shown = Signal()

    def __init__(
        self,
        app: App,
        canvas: Canvas,
        lane: str,
        label: str,
        depends: Callable[[State], object],
        prepare: Callable[[], Callable[[Task], Sheet]],
    ) -> None:
        super().__init__(canvas)
        self._app, self._canvas, self._lane, self._label, self._prepare = app, canvas, lane, label, prepare
        self.active = True
        self._stale = True
        self._survey: str | None = None
        # Through a timer, so that several changes in one event make one job.
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._submit)
        app.state.watch(lambda s: (s.survey, s.entry and s.entry.name, depends(s)), lambda _: self.refresh())
        app.state.watch(lambda s: s.preferences.theme, lambda name: canvas.set_theme(theme.named(name)))
        app.refreshed.connect(self.refresh)

    @property
    def pending(self) -> bool:
        return self._timer.isActive()

    def set_active(self, active: bool) -> None:
        """A canvas that cannot be seen costs nothing, and catches up when it can."""
        self.active = active
        if active and self._stale:
            self._timer.start(0)
        elif active:
            self.shown.emit()

    def refresh(self, wait: int = 0) -> None:
        """Make the sheet again, after `wait` ms without a further change."""
        self._stale = True
        if self.active:
            self._timer.start(wait)

    def _submit(self) -> None:
        state, jobs = self._app.state, self._app.jobs
        if not self.active:
            return
        self._stale = False
        if state.survey is None:
            jobs.drop(self._lane)
            self._say(_why_empty(state) if self._label else "")
            return
        if state.view.survey != self._survey:
            jobs.drop(self._lane)
            self._say("Computing…" if self._label else "")
        self._survey = state.view.survey
        work, show = self._prepare(), self._show
        jobs.submit(self._lane, self._label, work, show, failed=self._failed, partial=show, policy="live")

    def _show(self, sheet: Sheet) -> None:
        self._canvas.show_sheet(sheet)
        self.shown.emit()

    def _say(self, message: str) -> None:
        self._canvas.show_message(message)
        self.shown.emit()

    def _failed(self, error: Exception) -> None:
        if isinstance(error, Cancelled):
            self._say("Cancelled. Change a setting, or press F5 to carry on.")
        else:
            self._say(explain(error) if isinstance(error, EXPECTED) else "This view could not be drawn.")


def _why_empty(state: State) -> str:
    if state.entry:
        return f"{state.entry.name} could not be opened. Right-click it in the browser to locate its file."
    return "Drop a SEG-Y file here, or choose File ▸ Open."
