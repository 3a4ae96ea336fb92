"""Labels that keep within the picture and off each other, as those of wells and their tops must."""

from collections.abc import Iterable

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor

from tfgui.arrays import Floats
from tfgui.gui.core.figure_spec import Curve

_PLACES = 12  # tried along a curve
_GROUND = QColor(0, 0, 0, 175)


class Tag(pg.TextItem):
    """A name hangs from the first point of its curve that is free; a note stands beside it."""

    def __init__(self, curve: Curve, x: Floats, y: Floats) -> None:
        self.named, self._x, self._y = curve.tag == "name", x, y
        super().__init__(curve.label, "white", fill=_GROUND, border=curve.colour if self.named else None)
        self.textItem.document().setDocumentMargin(3 if self.named else 1)
        self._gap = 2 + curve.dots / 2
        self.setVisible(False)

    def settle(self, box: pg.ViewBox, taken: list[QRectF]) -> None:
        room, size = box.rect(), self.textItem.boundingRect().size()
        (left, right), (top, bottom) = box.viewRange()
        seen = np.flatnonzero((self._x >= left) & (self._x <= right) & (self._y >= top) & (self._y <= bottom))
        for index in seen[:: len(seen) // _PLACES + 1] if self.named else seen[:1]:
            point = box.mapFromView(QPointF(self._x[index], self._y[index]))
            offset = QPointF(-size.width() / 2, 2) if self.named else QPointF(self._gap, -size.height() / 2)
            area = QRectF(point + offset, size)
            if not self.named and area.right() > room.right():  # pushed back, it would cover its own point
                area.moveRight(point.x() - self._gap)
            area.moveLeft(max(min(area.left(), room.right() - size.width() - 1), room.left() + 1))
            area.moveTop(max(min(area.top(), room.bottom() - size.height() - 1), room.top() + 1))
            if not any(map(area.intersects, taken)):
                taken.append(area)
                self.setPos(box.mapToView(area.topLeft()))
                self.setZValue(1)  # over every curve
                self.setVisible(True)
                return
        self.setVisible(False)


def settle_tags(box: pg.ViewBox, items: Iterable[object]) -> None:
    """Names first, and otherwise in the order of their curves."""
    taken: list[QRectF] = []
    for tag in sorted((item for item in items if isinstance(item, Tag)), key=lambda tag: not tag.named):
        tag.settle(box, taken)
