"""Messages, shown over the foot of the window so that nothing moves and nothing has to be answered."""

from collections.abc import Callable
from dataclasses import dataclass
from textwrap import fill

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QDockWidget, QFrame, QHBoxLayout, QPushButton

from tfgui.gui.core.app import App, Cause
from tfgui.gui.core.controls import button, configured, highlight, label
from tfgui.gui.core.dialogs import show_text
from tfgui.gui.core.state import State

_WIDEST = 640
_READING_TIME = 2500, 45  # ms, and ms a letter


@dataclass
class _Problem:
    text: str
    cause: Cause | None = None
    offer: tuple[str, Callable[[], object]] | None = None
    settled: bool = False  # the work that met it has ended, so what follows is the user moving on


def _doing(state: State) -> object:
    """Return a value that changes when the user does something more than move the mouse."""
    view = [value for name, value in vars(state.view).items() if name not in ("cursor", "zoom")]
    return state.project.drawn, state.project.surveys, state.project.filtering, view


class Notice(QFrame):
    """The banner that shows one message at a time. A problem stays until its cause has gone."""

    def __init__(self, app: App) -> None:
        super().__init__(app.window)
        configured(self, objectName="notice")
        self._app, self._window = app, app.window
        self.text = label()
        self.text.setWordWrap(True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.offer = QPushButton()
        self.offer.clicked.connect(self._accept)
        self.dismiss = button("close", "Dismiss", self._dismiss)
        self.more = QPushButton()
        self.more.clicked.connect(self._show_all)
        self._offered: Callable[[], object] | None = None
        self._problems: list[_Problem] = []
        self._shown: _Problem | None = None  # None for any other message
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 8, 6, 8)
        for widget in (self.text, self.offer, self.more, self.dismiss):
            layout.addWidget(widget, widget is self.text)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._show_problem)
        self.hide()
        for watched in (app.window, *app.window.findChildren(QDockWidget)):
            watched.installEventFilter(self)
        app.told.connect(self._tell)
        app.hinted.connect(lambda message: self._show(message, None))
        app.gestured.connect(self._hint_taken)
        app.state.watch(lambda s: (s.view.survey, s.view.rgb), self._hint_taken)
        app.offered.connect(self._add_offer)
        app.lasted.connect(lambda cause: setattr(self._problems[-1], "cause", cause))
        app.jobs.changed.connect(self._review)
        app.state.watch(self._ended, lambda _: self._review())
        app.state.watch(_doing, lambda _: self._move_on())

    def _ended(self, state: State) -> list[_Problem]:
        return [each for each in self._problems if each.cause and not each.cause(state)]

    def _review(self) -> None:
        self._drop(self._ended(self._app.state))
        if not any(task.label for task in self._app.jobs.running):
            for each in self._problems:
                each.settled = True

    def _move_on(self) -> None:
        self._drop([each for each in self._problems if each.settled and not each.cause])

    def _drop(self, gone: list[_Problem]) -> None:
        self._problems = [each for each in self._problems if each not in gone]
        if gone and self._shown:
            self._show_problem()

    def _tell(self, message: str, problem: bool) -> None:
        self._move_on()
        if problem:
            self._problems = [*(each for each in self._problems if each.text != message), _Problem(message)]
            self._show_problem()
            QTimer.singleShot(0, self, self._review)
        else:
            self._show(message, None)
            self._timer.start(_READING_TIME[0] + _READING_TIME[1] * len(message))

    def _show_problem(self) -> None:
        if self._problems:
            self._show(self._problems[-1].text, self._problems[-1])
        else:
            self._shown = self._offered = None
            self.hide()

    def _show_all(self) -> None:
        show_text(self._window, "Problems", "\n\n".join(fill(each.text, 80) for each in self._problems))
        self._problems = []
        self._show_problem()

    def _dismiss(self) -> None:
        self._problems = [each for each in self._problems if each is not self._shown]
        self._show_problem()

    def _show(self, message: str, problem: _Problem | None) -> None:
        self._timer.stop()
        self._shown, self._offered = problem, None
        self.text.setText(message)
        self.offer.hide()
        self.more.setText(f"{len(self._problems) - 1} more…")
        self.more.setVisible(problem is not None and len(self._problems) > 1)
        highlight(self, problem is not None)
        if problem and problem.offer:
            self._add_offer(*problem.offer)
        self._place()
        self.show()
        self.raise_()

    def _hint_taken(self, *_: object) -> None:
        if not self.isHidden() and not self._shown and not self._timer.isActive():
            self._timer.start(_READING_TIME[0])

    def _add_offer(self, text: str, offered: Callable[[], object]) -> None:
        self._offered = offered
        if self._shown:
            self._shown.offer = text, offered
        self.offer.setText(text)
        self.offer.show()
        self._place()

    def _accept(self) -> None:
        offered = self._offered
        self._dismiss()
        if offered:
            offered()

    def _place(self) -> None:
        beside = 70 + sum(each.sizeHint().width() for each in (self.offer, self.more) if not each.isHidden())
        width = min(
            self.text.fontMetrics().horizontalAdvance(self.text.text()) + beside,
            _WIDEST,
            self._window.width() - 40,
        )
        height = max(self.heightForWidth(width), self.dismiss.sizeHint().height() + 18)
        foot = self._window.height() - self._window.statusBar().height() - 6
        self.setGeometry((self._window.width() - width) // 2, foot - height, width, height)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize and watched is self._window:
            self._place()
        elif event.type() in (QEvent.Type.ZOrderChange, QEvent.Type.Show):
            QTimer.singleShot(0, self, self.raise_)  # later: a dock takes its tab only while it is on top
        return False
