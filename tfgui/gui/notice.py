"""Messages, shown over the foot of the window so that nothing moves and nothing has to be answered."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QFrame, QHBoxLayout, QPushButton

from tfgui.gui.app import App
from tfgui.gui.controls import button, configured, highlight, label

_WIDEST = 640
_READING_TIME = 2500, 45  # ms, and ms a letter


class Notice(QFrame):
    """A problem stays until it is dismissed, and further problems join it."""

    def __init__(self, app: App) -> None:
        super().__init__(app.window)
        configured(self, objectName="notice")
        self._window = app.window
        self.text = label()
        self.text.setWordWrap(True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.offer = QPushButton()
        self.offer.clicked.connect(self._accept)
        self.dismiss = button("close", "Dismiss", self.hide)
        self._offered: Callable[[], object] | None = None
        self._problems: list[str] = []
        layout = QHBoxLayout(self)
        layout.setContentsMargins(12, 8, 6, 8)
        for widget in (self.text, self.offer, self.dismiss):
            layout.addWidget(widget, widget is self.text)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self.hide)
        self.hide()
        app.window.installEventFilter(self)
        app.told.connect(self._tell)
        app.hinted.connect(lambda message: self._show(message, problem=False))
        app.gestured.connect(self._hint_taken)
        app.state.watch(lambda s: (s.view.survey, s.view.rgb), self._hint_taken)
        app.offered.connect(self._add_offer)

    def _tell(self, message: str, problem: bool) -> None:
        earlier = [] if self.isHidden() else [each for each in self._problems if each != message]
        self._problems = [*earlier[-2:], message] if problem else []
        self._show("\n\n".join(self._problems) or message, problem)
        if not problem:
            self._timer.start(_READING_TIME[0] + _READING_TIME[1] * len(message))

    def _show(self, message: str, problem: bool) -> None:
        self._timer.stop()
        self.text.setText(message)
        self.offer.hide()
        highlight(self, problem)
        self._place()
        self.show()
        self.raise_()

    def _hint_taken(self, *_: object) -> None:
        if not self.isHidden() and not self._problems and not self._timer.isActive():
            self._timer.start(_READING_TIME[0])

    def _add_offer(self, text: str, offered: Callable[[], object]) -> None:
        self._offered = offered
        self.offer.setText(text)
        self.offer.show()
        self._place()

    def _accept(self) -> None:
        self.hide()
        if self._offered:
            self._offered()

    def _place(self) -> None:
        beside = 70 + (0 if self.offer.isHidden() else self.offer.sizeHint().width())
        width = min(
            self.text.fontMetrics().horizontalAdvance(self.text.text()) + beside,
            _WIDEST,
            self._window.width() - 40,
        )
        height = max(self.heightForWidth(width), self.dismiss.sizeHint().height() + 18)
        foot = self._window.height() - self._window.statusBar().height() - 6
        self.setGeometry((self._window.width() - width) // 2, foot - height, width, height)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self._place()
        return False
