"""A figure: plots as a canvas drew them, with a heading and a footnote, ready to paint at any scale."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, QSizeF
from PySide6.QtGui import QColor, QImage, QPainter, QPicture, QTransform

from tfgui.gui.features.report.location_map import Location
from tfgui.gui.features.report.paragraph import Paragraph
from tfgui.progress import Progress, silent

_VECTOR_DETAIL = 2  # pixels of an image in SVG or PDF, to a unit of the figure

# Puts an opaque image into an area of a vector file.
Embed = Callable[[QPainter, QRectF, QImage], None]


@dataclass(frozen=True, eq=False)
class PlacedImage:
    image: QImage
    area: QRectF  # in the units of the axes
    transform: QTransform  # from those to the canvas
    opacity: float


@dataclass(frozen=True, eq=False)
class RecordedPlot:
    """One plot. Its images are kept out of the recording, which would compress them on the GUI thread."""

    data: QRectF  # between the axes
    images: tuple[PlacedImage, ...]
    recording: QPicture  # everything else


@dataclass(frozen=True, eq=False)
class Figure:
    """A finished figure. Its lengths are in units of about a screen pixel."""

    size: QSizeF
    paper: str
    canvas: QRectF  # where the panels are
    panels: tuple[RecordedPlot, ...]
    texts: tuple[tuple[QRectF, Paragraph], ...]
    inset: tuple[QPointF, Location] | None = None  # with its top left corner

    def height_at(self, width: int) -> int:
        return round(width * self.size.height() / self.size.width())

    def paint(self, painter: QPainter, progress: Progress = silent, embed: Embed | None = None) -> None:
        hint = QPainter.RenderHint
        painter.save()
        painter.setRenderHints(hint.Antialiasing | hint.TextAntialiasing | hint.SmoothPixmapTransform)
        painter.fillRect(QRectF(0, 0, self.size.width(), self.size.height()), QColor(self.paper))
        for area, paragraph in self.texts:
            paragraph.paint(painter, area)
        if self.inset:
            self.inset[1].paint(painter, self.inset[0])
        painter.translate(self.canvas.topLeft())
        for index, panel in enumerate(self.panels):
            progress(index / len(self.panels))
            if embed is None:
                _paint_images(painter, panel)
            elif panel.images:
                embed(painter, panel.data, self._flattened(panel))
            _replay(painter, panel.recording)
        painter.restore()

    def _flattened(self, panel: RecordedPlot) -> QImage:
        """Merge a plot's images into one opaque one, as viewers of SVG and PDF agree on nothing less."""
        width, height = (math.ceil(_VECTOR_DETAIL * side) for side in panel.data.size().toTuple())
        image = QImage(width, height, QImage.Format.Format_RGB32)
        image.fill(QColor(self.paper))
        with QPainter(image) as painter:
            painter.scale(width / panel.data.width(), height / panel.data.height())
            painter.translate(-panel.data.topLeft())
            _paint_images(painter, panel)
        return image


def _paint_images(painter: QPainter, panel: RecordedPlot) -> None:
    for placed in panel.images:
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.setClipRect(panel.data)
        painter.setTransform(placed.transform, combine=True)
        painter.setOpacity(placed.opacity)
        painter.drawImage(placed.area, placed.image)
        painter.restore()


def _replay(painter: QPainter, picture: QPicture) -> None:
    device = painter.device()
    painter.save()
    # Qt scales a picture by the resolution of the device, which the caller has already allowed for.
    painter.scale(picture.logicalDpiX() / device.logicalDpiX(), picture.logicalDpiY() / device.logicalDpiY())
    picture.play(painter)
    painter.restore()
