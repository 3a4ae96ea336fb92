"""A figure as PNG, SVG or PDF. Everything is encoded in memory, as Qt does not say why a write failed."""

import io
import math
from base64 import b64encode
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QBuffer, QMarginsF, QRectF, QSize, QSizeF, Qt
from PySide6.QtGui import QColor, QImage, QImageWriter, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator

from tfgui.atomic import replacing
from tfgui.errors import Refusal
from tfgui.gui.features.report.figure import Figure
from tfgui.gui.features.report.figure_renderer import Format
from tfgui.gui.features.report.paragraph import printable
from tfgui.progress import Progress, part, silent

if TYPE_CHECKING:
    from PIL.Image import Image

DPI = 200  # at which a size in pixels is printed
SHORTEST, LONGEST = 200, 16_000  # pixels
_MOST_PIXELS = 100_000_000
_MOST_OBLONG = 6
_SMALLEST_ROOM = 560, 380  # in which axes, legend and footnote still fit
_BAND = 800_000  # pixels
_PDF_DPI = 1200  # Qt rounds some lengths to this


@dataclass(frozen=True)
class Size:
    """The size of a saved figure, in pixels. A `height` of 0 follows the picture."""

    width: int = 2000
    height: int = 0

    def __post_init__(self) -> None:
        sides = self.width, self.height or self.width
        if not SHORTEST <= min(sides) <= max(sides) <= LONGEST:
            raise Refusal(f"Give a width and a height of {SHORTEST} to {LONGEST} pixels.")
        if max(sides) > _MOST_OBLONG * min(sides):
            raise Refusal(f"Make the long side no more than {_MOST_OBLONG} times the short one.")
        if self.width * self.height > _MOST_PIXELS:
            raise Refusal(
                f"{self.width} × {self.height} pixels is more than other programs will open. "
                f"Ask for at most {_MOST_PIXELS // 10**6} million in all."
            )

    def format(self, dark: bool = False) -> Format:
        """Return room of this shape and of the usual area, so that text and lines grow with the size."""
        if not self.height:
            return Format(dark=dark)
        scale = min(
            math.sqrt(self.width * self.height / (Format.width * Format.height)),
            self.width / _SMALLEST_ROOM[0],
            self.height / _SMALLEST_ROOM[1],
        )
        return Format(self.width / scale, self.height / scale, exact=True, dark=dark)

    def of(self, figure: Figure) -> "Size":
        """Return this size, with the height that `figure` needs if none was given."""
        return Size(self.width, self.height or max(SHORTEST, figure.height_at(self.width)))


class Watched(io.BytesIO):
    """A file in memory through which a library that reports no progress can be cancelled."""

    def __init__(self, progress: Progress) -> None:
        super().__init__()
        self._progress = progress

    def write(self, data: Any) -> int:
        self._progress(0.5)
        return super().write(data)


def raster(figure: Figure, width: int, rows: range | None = None) -> QImage:
    """Paint a figure, or some of its rows, into an image of this width."""
    rows = rows or range(figure.height_at(width))
    image = QImage(width, len(rows), QImage.Format.Format_RGB32)
    image.fill(QColor(figure.paper))
    with QPainter(image) as painter:
        painter.translate(0, -rows.start)
        painter.scale(*[width / figure.size.width()] * 2)
        figure.paint(painter)
    return image


def _bands(width: int, height: int) -> list[range]:
    """Split an image's rows into bands, as Qt holds the GIL for as long as it paints or compresses."""
    rows = max(1, _BAND // width)
    return [range(top, min(top + rows, height)) for top in range(0, height, rows)]


def reduced(figure: Figure, room: QSize, ratio: float) -> QImage:
    """Paint a figure to fit `room` at this pixel `ratio`, averaged down, as small seismic would alias."""
    size = figure.size.scaled(QSizeF(room) * ratio, Qt.AspectRatioMode.KeepAspectRatio).toSize()
    image = raster(figure, max(size.width(), round(figure.size.width())))
    image = image.scaled(size, mode=Qt.TransformationMode.SmoothTransformation)
    image.setDevicePixelRatio(ratio)
    return image


def to_pillow(image: QImage) -> "Image":
    """Convert an opaque Qt image for Pillow."""
    from PIL import Image  # kept off the start-up path

    return Image.frombytes("RGB", image.size().toTuple(), image.constBits(), "raw", "BGRX")


def pixels(figure: Figure, width: int, height: int = 0, progress: Progress = silent) -> "Image":
    from PIL import Image

    image = Image.new("RGB", (width, height or figure.height_at(width)), None)
    for rows in _bands(*image.size):
        progress(rows.start / image.height)
        image.paste(to_pillow(raster(figure, width, rows)), (0, rows.start))
    return image


def png_of(image: "Image", progress: Progress = silent) -> bytes:
    image.save(file := Watched(progress), "PNG", dpi=(DPI, DPI), compress_level=4)
    return file.getvalue()


def _png(figure: Figure, size: Size, progress: Progress) -> bytes:
    return png_of(pixels(figure, size.width, size.height, part(progress, 0, 0.3)), part(progress, 0.3, 1))


def _svg(figure: Figure, size: Size, progress: Progress) -> bytes:
    """Encode an SVG. Qt would hold the GIL to compress its images, so they are put in afterwards."""
    images: dict[bytes, bytes] = {}

    def embed(painter: QPainter, area: QRectF, image: QImage) -> None:
        pixel, encoded = QImage(1, 1, QImage.Format.Format_RGB32), QBuffer()
        pixel.fill(QColor(len(images)))
        QImageWriter(encoded, b"PNG").write(pixel)
        images[b64encode(encoded.data().data())] = b64encode(png_of(to_pillow(image), progress))
        painter.drawImage(area, pixel)

    drawing, file = QSvgGenerator(QSvgGenerator.SvgVersion.Svg11), QBuffer()  # the version that can clip
    drawing.setOutputDevice(file)
    drawing.setTitle(printable(figure.texts[0][1].text))
    drawing.setDescription("Drawn by tfgui")
    drawing.setResolution(DPI)
    drawing.setSize(QSize(size.width, size.height))
    drawing.setViewBox(QRectF(0, 0, size.width, size.height))
    with QPainter(drawing) as painter:
        painter.scale(*[size.width / figure.size.width()] * 2)
        figure.paint(painter, progress, embed)
    content = bytes(file.data().data())
    for stand_in, image in images.items():
        content = content.replace(stand_in, image, 1)
    return content


def embed_in_pdf(painter: QPainter, area: QRectF, image: QImage) -> None:
    """Draw an image into a PDF in bands, which overlap so that no viewer shows a seam."""
    unit = area.height() / image.height()
    for rows in _bands(image.width(), image.height()):
        band = image.copy(0, rows.start, image.width(), min(len(rows) + 8, image.height() - rows.start))
        painter.drawImage(
            QRectF(area.left(), area.top() + unit * rows.start, area.width(), unit * band.height()), band
        )


@contextmanager
def pdf_pages(file: QBuffer, points: QSizeF, title: str = "") -> Iterator[tuple[QPdfWriter, QPainter]]:
    """Open a PDF with pages of this size, and a painter that works in points."""
    file.open(QBuffer.OpenModeFlag.WriteOnly)
    document = QPdfWriter(file)
    document.setTitle(title)
    document.setCreator("tfgui")
    document.setResolution(_PDF_DPI)
    document.setPageSize(QPageSize(points, QPageSize.Unit.Point, "", QPageSize.SizeMatchPolicy.ExactMatch))
    document.setPageMargins(QMarginsF())
    with QPainter(document) as painter:
        painter.scale(_PDF_DPI / 72, _PDF_DPI / 72)
        yield document, painter


def _pdf(figure: Figure, size: Size, progress: Progress) -> bytes:
    file, points = QBuffer(), QSizeF(round(size.width * 72 / DPI), round(size.height * 72 / DPI))
    with pdf_pages(file, points) as (_, painter):
        painter.fillRect(QRectF(0, 0, *points.toTuple()), QColor(figure.paper))
        painter.scale(*[points.width() / figure.size.width()] * 2)
        figure.paint(painter, progress, embed_in_pdf)
    return bytes(file.data().data())


@dataclass(frozen=True)
class FileKind:
    name: str
    encode: Callable[[Figure, Size, Progress], bytes]


KINDS = {
    ".png": FileKind("PNG image", _png),
    ".svg": FileKind("SVG drawing", _svg),
    ".pdf": FileKind("PDF", _pdf),
}


def ending(path: Path, known: Iterable[str]) -> str:
    """Return the suffix of `path` in lower case. Raises Refusal unless it is one of `known`."""
    if path.suffix.lower() not in known:
        raise Refusal(f"Cannot tell what to write to {path.name}. End its name in {' or '.join(known)}.")
    return path.suffix.lower()


def write(path: Path, content: bytes, inputs: Iterable[Path]) -> None:
    with replacing(path, inputs) as temporary:
        temporary.write_bytes(content)


def save_figure(
    figure: Figure, size: Size, path: Path, inputs: Iterable[Path] = (), progress: Progress = silent
) -> None:
    write(path, KINDS[ending(path, KINDS)].encode(figure, size.of(figure), progress), inputs)
