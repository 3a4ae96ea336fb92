"""What the mouse does in a plot: pan and zoom, or gestures for a tool."""

from typing import Any, Literal

import pyqtgraph as pg
from PySide6.QtCore import Qt, Signal

Phase = Literal["click", "double", "start", "drag", "end"]
DragMode = Literal["pan", "zoom", "tool"]

pg.setConfigOption("mouseRateLimit", 60)  # moves a second; a screen shows no more


class DataBox(pg.ViewBox):
    """The left button follows `mode`; the wheel always zooms, and the middle button always pans."""

    used = Signal(str, float, float, object)  # phase, x, y, keyboard modifiers

    def __init__(self) -> None:
        super().__init__(enableMenu=False, defaultPadding=0)
        self.disableAutoRange()
        self.mode: DragMode = "pan"

    def mouseClickEvent(self, event: Any) -> None:
        if event.button() == Qt.MouseButton.LeftButton:
            event.accept()
            self._report("double" if event.double() else "click", event.pos(), event)

    def mouseDragEvent(self, event: Any, axis: int | None = None) -> None:
        left = event.button() == Qt.MouseButton.LeftButton
        if left and self.mode == "tool" and axis is None:
            event.accept()
            if event.isStart():
                self._report("start", event.buttonDownPos(), event)
            self._report("end" if event.isFinish() else "drag", event.pos(), event)
            return
        self.state["mouseMode"] = self.RectMode if left and self.mode == "zoom" else self.PanMode
        super().mouseDragEvent(event, axis)

    def _report(self, phase: Phase, position: Any, event: Any) -> None:
        point = self.mapToView(position)
        self.used.emit(phase, point.x(), point.y(), event.modifiers())
