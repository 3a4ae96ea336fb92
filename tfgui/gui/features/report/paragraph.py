"""Headings, captions and footnotes: plain text that wraps, measured and painted on any thread."""

import re
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QGuiApplication, QPainter, QTextLayout, QTextOption

# What XML cannot hold and fonts cannot draw.
_UNPRINTABLE = re.compile(r"[\x00-\x09\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")


def printable(text: str) -> str:
    """Replace each control character in `text`, other than a line break, with a space."""
    return _UNPRINTABLE.sub(" ", text.replace("\r\n", "\n"))


def figure_font(size: int, bold: bool = False) -> QFont:
    """Return the app's font without hinting, so that text takes the same room at every scale."""
    font = QFont(QGuiApplication.font().family())
    font.setPixelSize(size)
    font.setBold(bold)
    font.setHintingPreference(QFont.HintingPreference.PreferNoHinting)
    font.setStyleStrategy(QFont.StyleStrategy.NoSubpixelAntialias)
    return font


@dataclass(frozen=True)
class Paragraph:
    text: str
    size: int
    colour: str
    bold: bool = False

    def height(self, width: float) -> float:
        return self._laid_out(width).boundingRect().height() if self.text else 0

    def width(self) -> float:
        """Return the width that it would take without wrapping."""
        metrics = QFontMetricsF(figure_font(self.size, self.bold))
        return 2 + max(map(metrics.horizontalAdvance, printable(self.text).split("\n")))

    def fitted(self, width: float, height: float, smallest: int) -> "Paragraph":
        """Return the same text in the largest type that fits, but no smaller than `smallest`."""
        sizes = (replace(self, size=size) for size in range(self.size, smallest, -1))
        return next((each for each in sizes if each.height(width) <= height), replace(self, size=smallest))

    def paint(self, painter: QPainter, area: QRectF, down: float = 0) -> None:
        """Paint the text in `area`, with the share `down` of the spare height above it."""
        spare = down and down * (area.height() - self.height(area.width()))
        painter.setPen(QColor(self.colour))
        self._laid_out(area.width()).draw(painter, area.topLeft() + QPointF(0, spare))

    def _laid_out(self, width: float) -> QTextLayout:
        layout = QTextLayout(printable(self.text).replace("\n", "\u2028"), figure_font(self.size, self.bold))
        option = QTextOption()
        option.setWrapMode(QTextOption.WrapMode.WrapAtWordBoundaryOrAnywhere)
        layout.setTextOption(option)
        layout.beginLayout()
        top = 0.0
        while (line := layout.createLine()).isValid():
            line.setLineWidth(width)
            line.setPosition(QPointF(0, top))
            top += line.height()
        layout.endLayout()
        return layout
