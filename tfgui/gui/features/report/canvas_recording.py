"""Recording what a hidden canvas draws. This is the only part of an export that needs the GUI thread."""

from collections.abc import Generator
from dataclasses import dataclass, field

import pyqtgraph as pg
from PySide6.QtCore import QMarginsF, QRectF, QSize, Qt
from PySide6.QtGui import QPainter, QPen, QPicture
from PySide6.QtWidgets import QGraphicsPathItem

from tfgui.gui.core.figure_spec import Axis, FigureSpec
from tfgui.gui.core.theme import Theme
from tfgui.gui.features.report.figure import PlacedImage, RecordedPlot
from tfgui.gui.features.report.paragraph import figure_font
from tfgui.gui.plots.canvas import Canvas
from tfgui.gui.plots.graphics import RasterItem
from tfgui.gui.plots.label_placement import settle_tags
from tfgui.gui.plots.plot import Plot, Zoom

_TYPE_SIZE = 14


class _LatePlot(Plot):
    """A plot that moves to its place only when told, as moving many at once would stall the window."""

    def place(self, room: QRectF, margins: QMarginsF, zoom: Zoom) -> None:
        self.room, self._margins, self._zoom = room, margins, zoom

    def settle(self) -> None:
        super().place(self.room, self._margins, self._zoom)


@dataclass
class Recording:
    """A figure being recorded. `steps` fills `panels`, and trims from `size` what a map leaves empty."""

    spec: FigureSpec
    zoom: Zoom
    theme: Theme
    size: QSize
    tight: bool = False  # True gives the row of the plots' titles to the data, if it is empty
    panels: list[RecordedPlot] = field(default_factory=list)

    def steps(self) -> Generator[None]:
        """Record the plots in steps, each short enough not to stall the window."""
        canvas, plots = Canvas(theme=self.theme), []
        try:
            for picture in self.spec.pictures:
                yield
                plots.append(_LatePlot(picture, self.theme, figure_font(_TYPE_SIZE)))
            canvas.spec, canvas.plots, canvas.inset = self.spec, list(plots), QMarginsF()
            if self.tight and not any(each.title for each in self.spec.pictures if each.cell[0] == 0):
                canvas.inset = QMarginsF(0, -plots[0].line, 0, 0)
            self._lay_out(canvas)
            self.size -= self._spare(plots)
            self._lay_out(canvas)
            for plot in plots:
                yield
                canvas.scene().addItem(plot)
                plot.settle()
                self.panels.append(_record(plot, QRectF(canvas.rect())))
                canvas.scene().removeItem(plot)
        finally:
            canvas.spec, canvas.plots = None, []
            canvas.deleteLater()
            for plot in plots:
                plot.deleteLater()

    def _lay_out(self, canvas: Canvas) -> None:
        canvas.resize(self.size)
        canvas.set_zoom(self._zoom_within_data())

    def _zoom_within_data(self) -> Zoom:
        """Clip the zoom to the data, as a map on screen is as wide as its pane and may show more."""
        axes = (axis for picture in self.spec.pictures for axis in (picture.x, picture.y))
        return {axis.name: self._shown(axis) for axis in axes if axis.name in self.zoom}

    def _shown(self, axis: Axis) -> tuple[float, float]:
        low, high = self.zoom.get(axis.name, (axis.low, axis.high))
        low, high = max(low, axis.low), min(high, axis.high)
        return (low, high) if low < high else (axis.low, axis.high)

    def _spare(self, plots: list[_LatePlot]) -> QSize:
        room, picture = plots[0].room, plots[0].picture
        if not picture.aspect:
            return QSize(0, 0)
        (left, right), (bottom, top) = self._shown(picture.x), self._shown(picture.y)
        shape = picture.aspect * (right - left) / (top - bottom)
        rows, columns = (1 + max(plot.picture.cell[n] for plot in plots) for n in (0, 1))
        return QSize(
            round(columns * max(0, room.width() - room.height() * shape)),
            round(rows * max(0, room.height() - room.width() / shape)),
        )


def _record(plot: Plot, area: QRectF) -> RecordedPlot:
    scene, box = plot.scene(), plot.box
    box.prepareForPaint()
    images = []
    for item in box.childGroup.childItems():
        if isinstance(item, RasterItem):
            images.append(PlacedImage(item.image, item.area, item.sceneTransform(), item.opacity()))
            item.hide()
        elif isinstance(item, QGraphicsPathItem):
            _scale_with_figure(item)
        elif isinstance(item, pg.ScatterPlotItem):
            item.setPen(_scaling(item.opts["pen"], 1 / item.opts["size"]))
        elif isinstance(item, pg.TextItem):
            item.setFont(plot.font())
            item.updateTransform(force=True)
    settle_tags(plot.box, plot.box.allChildren())  # in their new font
    for ticks in (plot.left, plot.bottom):
        ticks.setPen(_scaling(ticks.pen()))
    recording = QPicture()
    with QPainter(recording) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        scene.render(painter, area, area)
    return RecordedPlot(box.mapRectToScene(box.rect()), tuple(images), recording)


def _scale_with_figure(line: QGraphicsPathItem) -> None:
    """Make a line's width grow with the figure. On screen it is so many pixels at any scale."""
    to_canvas = line.sceneTransform()
    line.setPath(to_canvas.map(line.path()))
    line.setTransform(to_canvas.inverted()[0])
    line.setPen(_scaling(line.pen()))


def _scaling(pen: QPen, unit: float = 1) -> QPen:
    pen = QPen(pen)
    pen.setCosmetic(False)
    pen.setWidthF(unit * (pen.widthF() or 1))
    pen.setJoinStyle(Qt.PenJoinStyle.RoundJoin)
    return pen
