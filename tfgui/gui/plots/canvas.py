"""A widget that lays out and draws a figure. It works alone: on screen, in a dialog, or hidden for export."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial
from itertools import accumulate

import pyqtgraph as pg
from PySide6.QtCore import QEvent, QMarginsF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QMouseEvent, QPainter, QResizeEvent
from PySide6.QtWidgets import QWidget

from tfgui.gui.core import theme as themes
from tfgui.gui.core.coords import Place
from tfgui.gui.core.figure_spec import FigureSpec, PlotSpec
from tfgui.gui.core.theme import Theme
from tfgui.gui.plots.plot import DragMode, Phase, Plot, Zoom


@dataclass(frozen=True)
class Gesture:
    """The mouse at a point of a picture."""

    phase: Phase
    picture: PlotSpec
    x: float
    y: float
    modifiers: Qt.KeyboardModifier = Qt.KeyboardModifier.NoModifier
    pixel: tuple[float, float] = (1.0, 1.0)  # its width and height, in x and y
    screen: tuple[float, float] = (0.0, 0.0)  # the same point in pixels of the canvas

    @property
    def clipped(self) -> "Gesture":
        """The same gesture at the nearest point inside the picture."""
        x, y = self.picture.x, self.picture.y
        return replace(self, x=min(max(self.x, x.low), x.high), y=min(max(self.y, y.low), y.high))

    @property
    def place(self) -> Place:
        return self.picture.coords.place(self.x, self.y)

    @property
    def inside(self) -> bool:
        return self.picture.holds(self.x, self.y)


class Canvas(pg.GraphicsView):
    gestured = Signal(object)  # Gesture
    hovered = Signal(object)  # Gesture, or None on leaving
    zoomed = Signal(object)  # the axes that the user moved, as in `Zoom`
    rebuilt = Signal()  # `plots` are new, so items added to the old ones are gone

    def __init__(self, parent: QWidget | None = None, theme: Theme | None = None) -> None:
        super().__init__(parent)
        self.spec: FigureSpec | None = None
        self.plots: list[Plot] = []
        self.message = ""
        self.inset = QMarginsF(2, 2, 2, 2)
        self._zoom: Zoom = {}
        self._mode: DragMode = "pan"
        self.grabs: Callable[[Gesture], object] = lambda _: False  # whether a drag from there moves something
        self._cursor = Qt.CursorShape.ArrowCursor
        self.setAntialiasing(True)
        self.setMinimumSize(120, 90)
        self.scene().sigMouseMoved.connect(self._hover)
        self.set_theme(theme or themes.current())

    def set_theme(self, theme: Theme) -> None:
        self.theme = theme
        self.setBackground(theme.paper)
        spec, message = self.spec, self.message
        self._build(())
        self.show_spec(spec) if spec else self.show_message(message)

    def show_message(self, message: str) -> None:
        """Say why there is no picture."""
        self.spec, self.message = None, message
        self._build(())
        self.viewport().update()

    def show_spec(self, spec: FigureSpec) -> None:
        self.spec, self.message = spec, ""
        if len(spec.pictures) == len(self.plots):
            for plot, picture in zip(self.plots, spec.pictures, strict=True):
                plot.show_picture(picture)
        else:
            self._build(spec.pictures)
            self.viewport().update()
        self._lay_out()

    def set_zoom(self, zoom: Zoom) -> None:
        self._zoom = zoom
        self._lay_out()

    def leave_free(self, above: float, below: float) -> None:
        self.inset = QMarginsF(2, 2 + above, 2, 2 + below)
        self._lay_out()

    def set_mode(self, mode: DragMode) -> None:
        self._mode = mode
        self._point_at(None)

    def _point_at(self, gesture: Gesture | None) -> None:
        """Set the mouse cursor and the drag mode for what lies under the mouse."""
        grabbing, shapes = gesture is not None and self.grabs(gesture), Qt.CursorShape
        for plot in self.plots:
            plot.box.mode = "tool" if grabbing else self._mode
        usual = shapes.ArrowCursor if self._mode == "pan" else shapes.CrossCursor
        if (shape := shapes.SizeAllCursor if grabbing else usual) != self._cursor:
            self._cursor = shape
            self.viewport().setCursor(shape)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._point_at(self._under(self.mapToScene(event.position().toPoint())))
        super().mousePressEvent(event)

    def _build(self, pictures: tuple[PlotSpec, ...]) -> None:
        for plot in self.plots:
            self.scene().removeItem(plot)
            plot.deleteLater()  # its own connections would keep it alive, with its images and its survey
        font = QFont(self.font())
        font.setPointSizeF(0.92 * font.pointSizeF())
        self.plots = [Plot(picture, self.theme, font) for picture in pictures]
        for plot in self.plots:
            self.scene().addItem(plot)
            plot.box.mode = self._mode
            plot.box.used.connect(partial(self._gesture, plot))
            plot.box.sigRangeChangedManually.connect(partial(self._moved, plot))
        self.rebuilt.emit()

    def _lay_out(self) -> None:
        """Share out what the margins leave, so that panels of one weight have data areas of one size."""
        if self.spec is None:
            return
        room = QRectF(self.rect()).marginsRemoved(self.inset)
        needs = [(plot.picture.cell, plot.margins()) for plot in self.plots]
        heights = [(row, margins.top(), margins.bottom()) for (row, _), margins in needs]
        rows, own = _share(room.top(), room.height(), self.spec.rows, heights), self.spec.own_columns
        for plot, ((row, column), margins) in zip(self.plots, needs, strict=True):
            aligned = [
                (c, m.left(), m.right()) for (r, c), m in needs if r == row or not own.keys() & {r, row}
            ]
            left, width = _share(room.left(), room.width(), own.get(row, self.spec.columns), aligned)[column]
            plot.place(QRectF(left, rows[row][0], width, rows[row][1]), margins, self._zoom)

    def _gesture(self, plot: Plot, phase: Phase, x: float, y: float, modifiers: Qt.KeyboardModifier) -> None:
        at = plot.box.mapViewToScene(QPointF(x, y))
        self.gestured.emit(Gesture(phase, plot.picture, x, y, modifiers, _pixel(plot), (at.x(), at.y())))

    def _moved(self, plot: Plot, _: object) -> None:
        axes = zip((plot.picture.x, plot.picture.y), plot.box.viewRange(), strict=True)
        self.zoomed.emit({axis.name: (float(low), float(high)) for axis, (low, high) in axes if axis.name})

    def _under(self, position: QPointF) -> Gesture | None:
        for plot in self.plots:
            if plot.box.sceneBoundingRect().contains(position):
                point = plot.box.mapSceneToView(position)
                gesture = Gesture("drag", plot.picture, point.x(), point.y(), pixel=_pixel(plot))
                return gesture if gesture.inside else None
        return None

    def _hover(self, position: QPointF) -> None:
        gesture = self._under(position)
        if not self.scene().dragButtons and not self.scene().clickEvents:
            self._point_at(gesture)
        self.hovered.emit(gesture)

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.hovered.emit(None)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if hasattr(self, "theme"):  # the base class resizes while it is being made
            self._lay_out()

    def drawForeground(self, painter: QPainter, _: QRectF) -> None:
        if self.message:
            painter.setPen(QColor(self.theme.muted))
            painter.setFont(self.font())
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(QRectF(self.rect()).adjusted(20, 10, -20, -10), flags, self.message)


def _pixel(plot: Plot) -> tuple[float, float]:
    shown, box = plot.box.viewRect(), plot.box.size()
    return shown.width() / max(1, box.width()), shown.height() / max(1, box.height())


def _share(
    start: float, room: float, weights: tuple[float, ...], needs: list[tuple[int, float, float]]
) -> list[tuple[float, float]]:
    """Return the start and size of the data in each row or column, given each plot's index and margins."""
    indices = range(max(index for index, _, _ in needs) + 1)
    before = [max((size for index, size, _ in needs if index == i), default=0) for i in indices]
    after = [max((size for index, _, size in needs if index == i), default=0) for i in indices]
    weights = weights or (1,) * len(indices)
    sizes = [max(8, (room - sum(before) - sum(after)) * weight / sum(weights)) for weight in weights]
    starts = accumulate((sum(parts) for parts in zip(before, sizes, after, strict=True)), initial=start)
    return [(edge + margin, size) for edge, margin, size in zip(starts, before, sizes, strict=False)]
