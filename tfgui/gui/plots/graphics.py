"""Rasters and curves as graphics items."""

import math

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QBrush, QColor, QPainter, QPainterPath, QPolygonF
from PySide6.QtWidgets import QGraphicsItem, QGraphicsPathItem

from tfgui.gui.core.figure_spec import HATCH, Curve, PlotSpec, Raster
from tfgui.gui.core.theme import Theme
from tfgui.gui.plots.label_placement import Tag

_HALO = QColor(0, 0, 0, 175)  # keeps a coloured line visible on any picture
_TANGLED = 1000  # times that a line crosses its own extent, both ways


class RasterItem(pg.GraphicsObject):
    """An image on a plot, drawn interpolated and never averaged down as `ImageItem` would."""

    def __init__(self, layer: Raster, picture: PlotSpec) -> None:
        super().__init__()
        (left, right), (top, bottom) = (
            layer.x or (picture.x.low, picture.x.high),
            layer.y or (picture.y.low, picture.y.high),
        )
        self.area = QRectF(left, top, right - left, bottom - top)
        self.image, self._hatch = layer.image, layer.hatch
        self.setOpacity(layer.opacity)
        if layer.turn:
            self.setTransform(layer.turn)

    def boundingRect(self) -> QRectF:
        return self.area

    def paint(self, painter: QPainter, *_: object) -> None:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        if self._hatch:
            turn, outline = painter.transform(), QPainterPath()
            across, down = 1 / math.hypot(turn.m11(), turn.m12()), 1 / math.hypot(turn.m21(), turn.m22())
            outline.addPolygon(turn.map(QPolygonF(self.area.adjusted(across, down, -across, -down))))
            painter.resetTransform()
            painter.fillPath(outline, QColor(*HATCH[0]))
            painter.fillPath(outline, QBrush(QColor(*HATCH[1]).lighter(115), Qt.BrushStyle.BDiagPattern))
        else:
            painter.drawImage(self.area, self.image)


class _Stroke(QGraphicsPathItem):
    tangled = False

    def paint(self, painter: QPainter, *_: object) -> None:
        """Draw the line, widened on dense screens since Qt takes its width in device pixels."""
        pen = self.pen()
        pen.setWidthF(pen.widthF() * painter.device().devicePixelRatioF())
        if self.tangled:  # Qt would take minutes to outline a wide line
            pen.setWidthF(1)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(pen)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawPath(self.path())


class _Fill(QGraphicsPathItem):
    def paint(self, painter: QPainter, *_: object) -> None:
        """Fill without antialiasing, which is slow on a long outline and is drawn over anyway."""
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.fillPath(self.path(), self.brush())


class _Dots(pg.ScatterPlotItem):
    def mouseClickEvent(self, event: object) -> None:
        """Let the click through to the picture."""


def curve_items(curve: Curve, theme: Theme) -> list[QGraphicsItem]:
    shown = np.isfinite(curve.x) & np.isfinite(curve.y)
    if not shown.any():
        return []
    x, y = np.asarray(curve.x, float), np.asarray(curve.y, float)
    colour = QColor(curve.colour or theme.ink)
    items: list[QGraphicsItem] = []
    path = pg.arrayToQPath(x, y, connect="finite")
    if curve.fill:
        inside = _Fill(path)
        inside.setBrush(QColor(colour.red(), colour.green(), colour.blue(), round(255 * curve.fill)))
        items.append(inside)
    if curve.width:
        style = Qt.PenStyle.DashLine if curve.dashed else Qt.PenStyle.SolidLine
        pens = [pg.mkPen(colour, width=curve.width, style=style)]
        if curve.colour and curve.width > 1 and not curve.plain and not curve.dashed:
            pens.insert(0, pg.mkPen(_HALO, width=curve.width + 1.2))
        for pen in pens:
            line = _Stroke(path)
            line.setPen(pen)
            line.tangled = all(np.abs(np.diff(v[shown])).sum() > _TANGLED * np.ptp(v[shown]) for v in (x, y))
            items.append(line)
    if curve.dots:
        style_of_dots = {
            "size": curve.dots,
            "brush": colour,
            "pen": _HALO,
            "useCache": False,
            "antialias": True,
        }
        items.append(_Dots(x[shown], y[shown], **style_of_dots))
    if curve.small:
        items.append(
            number := pg.TextItem(curve.label, "white", anchor=(0.5, 0.5), fill=QColor(0, 0, 0, 120))
        )
        number.textItem.document().setDocumentMargin(1)
        number.setPos(x[0], y[0])
    elif curve.bare:
        items.append(text := pg.TextItem(curve.label, theme.muted, anchor=(0.5, 0.5)))
        text.setPos(x[0], y[0])
    elif curve.tag:
        items.append(Tag(curve, x[shown], y[shown]))
    elif curve.label:
        label = pg.TextItem(curve.label, "white", anchor=(-0.08, 1.15), fill=_HALO, border=colour)
        # On the first corner, or halfway down a well, whose ends are at the edge of the picture.
        label.setPos(x[shown][0], y[shown].mean() if curve.dashed and np.ptp(x[shown]) == 0 else y[shown][0])
        items.append(label)
    for item in items:
        item.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
    return items
