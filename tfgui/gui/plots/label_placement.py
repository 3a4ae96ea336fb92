"""Labels that keep within the picture and off each other, as those of wells and their tops must."""

from collections import Counter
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
    """A label on a curve. A name hangs from its first free point; a note stands beside it."""

    def __init__(self, curve: Curve, x: Floats, y: Floats) -> None:
        self.named, self._x, self._y = curve.tag == "name", x, y
        super().__init__(curve.label, "white", fill=_GROUND, border=curve.colour if self.named else None)
        self.textItem.document().setDocumentMargin(3 if self.named else 1)
        self._gap, self._label, self._covers = 2 + curve.dots / 2, curve.label, 0
        self.setVisible(False)

    def show_covered(self, count: int) -> bool:
        """Say how many other labels found no room because of this one. Return whether the text changed."""
        changed, self._covers = count != self._covers, count
        if changed:
            self.setText(f"{self._label} (+{count})" if count else self._label)
        return changed

    def settle(self, box: pg.ViewBox, taken: dict["Tag", QRectF]) -> "Tag | None":
        """Take a free place, or else hide and return the label that is in the way."""
        in_the_way = None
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
            in_the_way = next((tag for tag, other in taken.items() if area.intersects(other)), None)
            if in_the_way is None:
                taken[self] = area
                self.setPos(box.mapToView(area.topLeft()))
                self.setZValue(1)  # over every curve
                self.setVisible(True)
                return None
        self.setVisible(False)
        return in_the_way


def settle_tags(box: pg.ViewBox, items: Iterable[object]) -> None:
    """Place names first, then notes in the order of their curves. A label counts those that it crowds out."""
    tags = sorted((item for item in items if isinstance(item, Tag)), key=lambda tag: not tag.named)
    for _ in range(3):  # a count widens its label, which may crowd out another
        taken: dict[Tag, QRectF] = {}
        covered = Counter(tag.settle(box, taken) for tag in tags)
        if not sum(tag.show_covered(covered[tag]) for tag in tags):
            break
