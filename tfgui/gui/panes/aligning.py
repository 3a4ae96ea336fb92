"""Keeping the time axes of two views level while they stand side by side."""

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, QTimer, Signal

from tfgui.gui.drawing.canvas import Canvas

_MOST = 0.25  # of its height that a view gives up
_MOVES = QEvent.Type.Move, QEvent.Type.Resize, QEvent.Type.Show, QEvent.Type.Hide


class Aligner(QObject):
    changed = Signal()  # `beside` has

    def __init__(self, first: Canvas, second: Canvas) -> None:
        super().__init__(second)
        self.beside = False
        self._canvases = first, second
        self._settling = QTimer(self, singleShot=True)
        self._settling.timeout.connect(self._align)
        for canvas in self._canvases:
            canvas.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _MOVES:
            self._settling.start()
        return False

    def _align(self) -> None:
        first, second = self._canvases
        rooms = [QRect(each.mapToGlobal(QPoint()), each.size()) for each in self._canvases]
        top, bottom = max(room.top() for room in rooms), min(room.bottom() for room in rooms)
        beside = (
            first.isVisible()
            and second.isVisible()
            and first.window() is second.window()
            and all(bottom - top > (1 - _MOST) * room.height() for room in rooms)
        )
        for canvas, room in zip(self._canvases, rooms, strict=True):
            canvas.leave_free(beside * (top - room.top()), beside * (room.bottom() - bottom))
        if beside != self.beside:
            self.beside = beside
            self.changed.emit()
