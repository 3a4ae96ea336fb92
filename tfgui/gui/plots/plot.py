"""One picture with its axes, title and legend."""

import math
from typing import Any, Literal

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QMarginsF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter
from PySide6.QtWidgets import QGraphicsItem

from tfgui.gui.core.figure_spec import Axis, BlendKey, ColourBar, CurveKey, PlotSpec
from tfgui.gui.core.theme import Theme
from tfgui.gui.plots import legends
from tfgui.gui.plots.graphics import RasterItem, curve_items
from tfgui.gui.plots.label_placement import settle_tags

Phase = Literal["click", "double", "start", "drag", "end"]
DragMode = Literal["pan", "zoom", "tool"]

pg.setConfigOption("mouseRateLimit", 80)  # moves a second: every second one of a 125 Hz mouse fills a screen


class DataBox(pg.ViewBox):
    """A plot's data area. The left button follows `mode`; the wheel zooms, and the middle button pans."""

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


Zoom = dict[str, tuple[float, float]]


class Ticks(pg.AxisItem):
    """An axis with round numbers, spaced for their own width, and none beyond the data."""

    def __init__(self, side: str, box: DataBox) -> None:
        super().__init__(side, maxTickLength=4)
        self.axis: Axis | None = None
        self.line = 14.0
        self.setStyle(tickTextOffset=3, hideOverlappingLabels=False, tickAlpha=255, textFillLimits=[(0, 100)])
        self.linkToView(box)

    def tickValues(self, low: float, high: float, size: float) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        if self.axis is None or high <= low or size <= 0:
            return []
        if self.axis.readings:
            return [(1, self._reading_ticks(self.axis, low, high, size))]
        digits = len(f"{max(abs(low), abs(high)):.0f}")
        room = self.line * (2.2 if self.orientation == "left" else 1.3 + 0.55 * digits)
        step = legends.round_below(2.5 * (high - low) * room / size)
        step = max(step, 1) if self.axis.whole else step
        first, last = max(low, self.axis.low) / step, min(high, self.axis.high) / step
        if self.orientation == "bottom":  # keep the last number off the next panel's first
            last = min(last, (high - (high - low) * 0.2 * digits * self.line / size) / step)
        return [(step, [n * step for n in range(math.ceil(first), math.floor(last) + 1)])]

    def _reading_ticks(self, axis: Axis, low: float, high: float, size: float) -> list[float]:
        """At round readings if they rise or fall all along the axis, and otherwise at evenly spaced cells."""
        cells, readings = axis.cells(), np.array(axis.readings)
        digits = len(f"{-np.abs(readings).max():.0f}")
        room = self.line * (1.3 + 0.55 * digits) * (high - low) / size
        ticks, steps = cells, np.diff(readings)
        if (steps >= 0).all() or (steps <= 0).all():
            first, last = np.sort(np.interp([low, high], cells, readings))
            step = legends.round_below(2.5 * room * (last - first or 1) / (high - low))
            rounds = step * np.arange(math.ceil(first / step), math.floor(last / step) + 1)
            ticks = np.sort(np.interp(rounds, np.sort(readings), cells[:: 1 if steps.sum() > 0 else -1]))
        kept = [low - 0.7 * room]
        for tick in ticks[ticks < high - 0.25 * room].tolist():
            kept += [tick] * (tick >= kept[-1] + 0.75 * room)
        return kept[1:]

    def tickStrings(self, values: list[float], scale: float, spacing: float) -> list[str]:
        if self.axis and self.axis.readings:
            values = (np.interp(values, self.axis.cells(), self.axis.readings).round(2) + 0).tolist()
        return [f"{value:.9g}" for value in values]


class Plot(pg.GraphicsWidget):
    """One picture. It paints its text and legends itself, over a `ViewBox` and two `AxisItem`s."""

    def __init__(self, picture: PlotSpec, theme: Theme, font: QFont) -> None:
        super().__init__()
        self.theme, self.picture = theme, picture
        self.setFont(font)
        self.line = QFontMetricsF(font).height()
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        self.box = DataBox()
        self.left, self.bottom = Ticks("left", self.box), Ticks("bottom", self.box)
        for child in (self.box, self.left, self.bottom):
            child.setParentItem(self)
            child.setFlag(QGraphicsItem.GraphicsItemFlag.ItemStacksBehindParent)
        for ticks in (self.left, self.bottom):
            ticks.line = self.line
            ticks.setPen(theme.rule)
            ticks.setTextPen(theme.muted)
            ticks.setTickFont(font)
        self.box.sigTransformChanged.connect(lambda: self.update())
        self._items: list[QGraphicsItem] = []
        self.box.sigTransformChanged.connect(lambda: settle_tags(self.box, self._items))
        self._placed: object = None
        self.box.sigRangeChangedManually.connect(lambda: setattr(self, "_placed", None))
        self.show_picture(picture)

    def show_picture(self, picture: PlotSpec) -> None:
        self.picture = picture
        for item in self._items:
            self.box.removeItem(item)
        self._items = [RasterItem(layer, picture) for layer in picture.layers]
        self._items += [item for curve in picture.curves for item in curve_items(curve, self.theme)]
        for depth, item in enumerate(self._items):
            self.box.addItem(item, ignoreBounds=True)
            item.setZValue(depth / len(self._items))
        for ticks, axis in ((self.left, picture.y), (self.bottom, picture.x)):
            ticks.setVisible(axis.ticks)
            if ticks.axis != axis:
                ticks.axis, ticks.picture = axis, None
        self.box.invertX(picture.x.reverse)
        self.box.invertY(picture.y.reverse)
        self.box.setMouseEnabled(x=bool(picture.x.name), y=bool(picture.y.name))
        settle_tags(self.box, self._items)
        self.update()

    def margins(self) -> QMarginsF:
        """Return the room needed around the data. It does not depend on the values, so nothing jumps."""
        picture, line = self.picture, self.line
        digits = max(4, len(f"{max(abs(picture.y.low), abs(picture.y.high)):.0f}"))
        numbers = QFontMetricsF(self.font()).horizontalAdvance("0" * digits)
        return QMarginsF(
            numbers + line + 12 if picture.y.ticks else 3,
            1.5 * line,
            self._legend_width() + 0.6 * line,
            line * (picture.x.ticks + bool(picture.x.label))
            + (9 if picture.x.ticks or picture.x.label else 0),
        )

    def _legend_width(self) -> float:
        return legends.width_of(self.picture.legend, QFontMetricsF(self.font()))

    def place(self, room: QRectF, margins: QMarginsF, zoom: Zoom) -> None:
        """Show the zoomed part of the picture in `room` of the scene, with the margins around that."""
        picture = self.picture
        x, y = (zoom.get(axis.name, (axis.low, axis.high)) for axis in (picture.x, picture.y))
        placing = (room, margins, x, y, picture.x, picture.y, picture.aspect)
        if placing == self._placed:  # as for every frame of a drag; laying out again redraws the axes
            return
        self._placed = placing
        self.setGeometry(QRectF(room.marginsAdded(margins).toRect()))
        data = room.translated(-self.pos())
        if picture.aspect:
            data = self._hugged(data, picture.aspect, x[1] - x[0], y[1] - y[0])
        data = QRectF(data.toRect())
        self.box.setGeometry(data)
        self.left.setWidth(margins.left())
        self.left.setGeometry(QRectF(data.left() - margins.left(), data.top(), margins.left(), data.height()))
        self.bottom.setHeight(margins.bottom())
        self.bottom.setGeometry(QRectF(data.left(), data.bottom(), data.width(), margins.bottom()))
        self._show_range(x, y)

    def _hugged(self, room: QRectF, aspect: float, across: float, down: float) -> QRectF:
        """Shrink `room` to the size of the whole map at this zoom, so that the axes touch the map."""
        x, y = self.picture.x, self.picture.y
        scale = min(room.width() / (aspect * across), room.height() / down)
        width = min(room.width(), scale * aspect * max(across, x.high - x.low))
        height = min(room.height(), scale * max(down, y.high - y.low))
        return QRectF(
            room.center().x() - width / 2, room.center().y() - height / 2, max(width, 2), max(height, 2)
        )

    def _show_range(self, x: tuple[float, float], y: tuple[float, float]) -> None:
        picture = self.picture
        limits = {
            "xMin": picture.x.low,
            "xMax": picture.x.high,
            "yMin": picture.y.low,
            "yMax": picture.y.high,
        }
        smallest = {
            "minXRange": (picture.x.high - picture.x.low) / 2000,
            "minYRange": (picture.y.high - picture.y.low) / 2000,
        }
        self.box.setLimits(**(dict.fromkeys(limits) if picture.aspect else limits), **smallest)
        self.box.setAspectLocked(picture.aspect is not None, picture.aspect or 1)
        self.box.setRange(xRange=x, yRange=y, padding=0)

    def paint(self, painter: QPainter, *_: Any) -> None:
        picture, theme, line, data = self.picture, self.theme, self.line, self.box.geometry()
        painter.setFont(self.font())
        painter.setPen(QColor(theme.muted))
        if picture.y.ticks:
            legends.write_upright(
                painter,
                QRectF(self.left.x() + 2, data.top() - line, line, data.height() + 2 * line),
                picture.y.label,
            )
        below = data.bottom() + (line + 7 if picture.x.ticks else 4)
        legends.write(
            painter, QRectF(data.left() - line, below, data.width() + 2 * line, line), picture.x.label
        )
        beside = QRectF(data.right() + 0.5 * line, data.top(), self._legend_width(), data.height())
        match picture.legend:
            case ColourBar():
                legends.paint_bar(painter, beside, picture.legend, theme)
            case BlendKey():
                legends.paint_blend_key(painter, beside, picture.legend, theme)
            case CurveKey():
                legends.paint_curve_key(painter, beside, picture.legend, theme)
        if (compass := picture.compass) and data.height() > 7 * line:
            start, north, across = (
                self.box.mapViewToScene(QPointF(*at)) for at in ((0, 0), compass.north, (1, 0))
            )
            legends.paint_north(painter, data, north - start)
            legends.paint_scale_bar(
                painter, data, compass.distance / abs(across.x() - start.x()), compass.unit
            )
        bold = self.font()
        bold.setWeight(QFont.Weight.DemiBold)
        painter.setFont(bold)
        painter.setPen(QColor(theme.ink))
        legends.write(
            painter,
            QRectF(data.left(), data.top() - 1.5 * line, self.width() - data.left(), 1.5 * line),
            picture.title,
            legends.LEFT,
        )
