"""The atlas's sheet on screen: it scrolls, and reports clicks and keys."""

from collections.abc import Callable, Collection
from functools import partial

from PySide6.QtCore import QEvent, QPointF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QHelpEvent,
    QImage,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QWheelEvent,
)
from PySide6.QtWidgets import QAbstractScrollArea, QFrame, QToolTip

from tfgui.gui.core import theme
from tfgui.gui.core.controls import tip
from tfgui.gui.features.atlas.sheet_layout import GAP, Sheet, SheetLayout
from tfgui.gui.features.atlas.sheet_painting import SheetPainter

_LEAST, _SCROLLED = (
    3.2,
    4.3,
)  # lines of text across a picture: to fit all in, and else on a sheet that scrolls
_SIZES = 2.5, 30  # that the user can choose
_Key = Qt.Key


class SheetView(QAbstractScrollArea):
    chosen = Signal(int)  # a level's index in the atlas
    starred = Signal(int)

    def __init__(self, describe: Callable[[int], str]) -> None:
        super().__init__()
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOn)  # or it would change the fit
        self.setAccessibleName("Levels of the atlas")
        self.viewport().setMouseTracking(True)
        self._describe = describe
        self.sheet: Sheet | None = None
        self.parts: SheetLayout | None = None
        self.message = ""
        self.current: int | None = None
        self.stars: Collection[int] = ()
        self._hovered: int | None = None
        self._size: float | None = None  # of a picture, once the user has chosen one
        self._scaled: dict[tuple[int, int], QImage] = {}

    def show_sheet(self, sheet: Sheet | None, message: str = "") -> None:
        if message != self.message:
            self.message = message
            self.viewport().update()
        if sheet is not self.sheet:
            self.sheet, self._hovered, self.current, self.stars = sheet, None, None, ()
            self._arrange()

    def mark(self, current: int | None, stars: Collection[int]) -> None:
        """Show which level is on the map, and which are starred."""
        if (current, stars) == (self.current, self.stars):  # as at every frame of a frequency's drag
            return
        moved, self.current, self.stars = current != self.current, current, stars
        if moved and self.sheet and (self.sheet.atlas.finished or self.hasFocus()):
            self._reveal()
        self.viewport().update()

    def zoom(self, steps: float) -> None:
        """Take columns away, so that the pictures grow; or add some."""
        if self.parts and self.sheet:
            columns = max(1, self.parts.columns - round(steps))
            wide = (self.parts.grid.width() + GAP) / columns - GAP - 0.01
            self._size = min(max(wide / self.sheet.aspect**0.5 / self.parts.line, _SIZES[0]), _SIZES[1])
            self._arrange()
            self._reveal()

    def _arrange(self) -> None:
        self._scaled, self.parts, bar = {}, None, self.verticalScrollBar()
        if self.sheet:
            room, line, every = (
                self.viewport().size(),
                self.fontMetrics().height(),
                [*range(len(self.sheet.atlas))],
            )
            arranged = partial(SheetLayout, self.sheet, every, room.width(), room.height(), line)
            self.parts = arranged(_LEAST)
            if self._size or self.parts.height > self.parts.grid.height():
                self.parts = arranged(self._size or _SCROLLED, fit=False)
            bar.setPageStep(round(self.parts.grid.height()))
            bar.setSingleStep(self.parts.tall // 3 + 1)
        bar.setRange(0, max(0, round(self.parts.height - self.parts.grid.height())) if self.parts else 0)
        self.viewport().update()

    def _reveal(self) -> None:
        if self.parts and self.current is not None:
            bar, grid = self.verticalScrollBar(), self.parts.grid
            tile = self.parts.tile(self.current, bar.value())
            bar.setValue(
                round(bar.value() + min(tile.top() - grid.top(), max(tile.bottom() - grid.bottom(), 0)))
            )

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._arrange()
        self._reveal()

    def paintEvent(self, event: QPaintEvent) -> None:
        colours, scroll = theme.current(), self.verticalScrollBar().value()
        with QPainter(self.viewport()) as painter:
            painter.fillRect(self.viewport().rect(), QColor(colours.paper))
            if self.parts:
                SheetPainter(
                    painter,
                    self.parts,
                    colours,
                    self.stars,
                    self.current,
                    self._hovered,
                    scroll,
                    self._scaled,
                ).paint()
            else:
                painter.setPen(QColor(colours.muted))
                room = self.viewport().rect().adjusted(20, 0, -20, 0)
                painter.drawText(room, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.message)

    def _level_at(self, point: QPointF) -> int | None:
        found = self.parts and self.parts.at(point, self.verticalScrollBar().value())
        return found[0] if found else None

    def _hover(self, index: int | None) -> None:
        if index != self._hovered:
            self._hovered = index
            self.viewport().update()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Leave:
            self._hover(None)
        elif isinstance(event, QHelpEvent):
            index = self._level_at(QPointF(event.pos()))
            QToolTip.showText(event.globalPos(), "" if index is None else tip(self._describe(index)), self)
            return True
        return super().viewportEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        found = self.parts and self.parts.at(event.position(), self.verticalScrollBar().value())
        if self.parts and found and event.button() == Qt.MouseButton.LeftButton:
            index, picture = found
            on_star = picture is not None and self.parts.star(picture).contains(event.position())
            (self.starred if on_star else self.chosen).emit(index)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        self._hover(index := self._level_at(event.position()))
        scrubbing = (
            event.buttons() & Qt.MouseButton.LeftButton
            and self.parts
            and self.parts.curve.contains(event.position())
        )
        if scrubbing and index is not None and index != self.current:
            self.chosen.emit(index)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            self.zoom(event.angleDelta().y() / 120)
        else:
            super().wheelEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        row = self.parts.columns if self.parts else 0
        steps = {_Key.Key_Left: -1, _Key.Key_Right: 1, _Key.Key_Up: -row, _Key.Key_Down: row}
        if self.sheet and (step := steps.get(_Key(event.key()))):
            index = 0 if self.current is None else self.current + step
            self.chosen.emit(min(max(index, 0), len(self.sheet.atlas) - 1))
        elif event.key() == _Key.Key_Space and self.current is not None:
            self.starred.emit(self.current)
        else:
            super().keyPressEvent(event)
