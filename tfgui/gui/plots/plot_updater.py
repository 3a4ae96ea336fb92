"""Keeping a canvas up to date: when what it depends on changes, its figure is made again in a job."""

from collections.abc import Callable

from PySide6.QtCore import QCoreApplication, QElapsedTimer, QEvent, QObject, Qt, QTimer, Signal

from tfgui.errors import EXPECTED, Cancelled, explain
from tfgui.gui.core import theme
from tfgui.gui.core.app import App
from tfgui.gui.core.figure_spec import FigureSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.plots.canvas import Canvas
from tfgui.project.sources import Opened

_AFTER_THE_CONTROLS = 40  # ms: a new survey changes them all, and jobs would slow their repainting
_LINGER = 400  # ms for which another survey's picture may stay, rather than flash to nothing and back


class PlotUpdater(QObject):
    """Keeps a canvas up to date. `prepare`, on the GUI thread, returns the work that makes its figure."""

    shown = Signal()

    def __init__(
        self,
        app: App,
        canvas: Canvas,
        lane: str,
        label: str,
        depends: Callable[[State], object],
        prepare: Callable[[], Callable[[Task], FigureSpec]],
    ) -> None:
        super().__init__(canvas)
        self._app, self._canvas, self._lane, self._label, self._prepare = app, canvas, lane, label, prepare
        self.active = True
        self._stale = True
        self._survey: str | None = None
        self._source: Opened | None = None  # of the figure
        self._posted = False
        self._last = QElapsedTimer()  # since a figure was asked for
        self._last.start()
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._submit)
        self._blank = QTimer(self, singleShot=True)
        self._blank.timeout.connect(lambda: self._say("Computing…" if label else ""))
        app.state.watch(lambda s: (s.survey, s.entry and s.entry.name, depends(s)), lambda _: self.refresh())
        app.state.watch(lambda s: s.preferences.theme, lambda name: canvas.set_theme(theme.named(name)))
        app.state.watch(lambda s: list(s.opened.values()), self._release)
        app.refreshed.connect(self.refresh)

    def _release(self, opened: list[Opened]) -> None:
        """Drop a hidden figure of a closed survey, which would keep its file open."""
        if self._source is not None and self._source not in opened and not self.active:
            self._app.jobs.drop(self._lane)
            self._say("")

    @property
    def pending(self) -> bool:
        return self._posted or self._timer.isActive()

    def set_active(self, active: bool) -> None:
        """Start or stop updating. A hidden canvas costs nothing, and catches up when it is shown."""
        self.active = active
        if active and self._stale:
            self.refresh()
        elif active:
            self.shown.emit()

    def refresh(self, wait: int = 0) -> None:
        """Make the figure again, after `wait` ms without a further change."""
        self._stale = True
        if self._app.state.view.survey != self._survey:
            wait = max(wait, _AFTER_THE_CONTROLS)
        if self.active and wait:
            self._timer.start(wait)
        elif self.active:
            # After this event, so that several changes make one job; but ahead of the repaints.
            self._timer.stop()
            if not self._posted:
                self._posted = True
                QCoreApplication.postEvent(
                    self, QEvent(QEvent.Type.User), Qt.EventPriority.HighEventPriority.value
                )

    def slow_down(self, interval: int) -> None:
        """Put off a pending figure, so that a drag brings at most one in `interval` ms."""
        if self._posted:
            self._app.jobs.outdate(self._lane)
            self._timer.start(max(0, interval - self._last.elapsed()))

    def customEvent(self, event: QEvent) -> None:
        self._posted = False
        if not self._timer.isActive():
            self._submit()

    def _submit(self) -> None:
        state, jobs = self._app.state, self._app.jobs
        if not self.active:
            return
        self._stale = False
        self._last.start()
        if state.survey is None:
            jobs.drop(self._lane)
            self._say(_why_empty(state) if self._label else "")
            return
        if state.view.survey != self._survey:
            jobs.drop(self._lane)
            self._blank.start(_LINGER if self._canvas.spec else 0)
        self._survey, self._source = state.view.survey, state.current
        work, show = self._prepare(), self._show
        jobs.submit(self._lane, self._label, work, show, failed=self._failed, partial=show, policy="live")

    def _show(self, spec: FigureSpec) -> None:
        self._blank.stop()
        self._canvas.show_spec(spec)
        self.shown.emit()

    def _say(self, message: str) -> None:
        self._blank.stop()
        self._canvas.show_message(message)
        if self._source not in self._app.state.opened.values():
            self._source = None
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
