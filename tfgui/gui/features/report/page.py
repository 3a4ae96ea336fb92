"""A 16:9 page of a report, the same for PowerPoint and for PDF. Lengths are in points."""

from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QRectF, QSizeF

from tfgui.gui.core.theme import THEMES
from tfgui.gui.features.report.figure import Figure
from tfgui.gui.features.report.paragraph import Paragraph

PAGE, THEME = QSizeF(960, 540), THEMES["light"]
TITLE, TITLE_SIZE = QRectF(36, 12, 888, 38), 24
CAPTION, CAPTION_SIZE = QRectF(36, 496, 888, 34), 14
COVER_TITLE, COVER_SIZE = QRectF(72, 110, 816, 130), 40
COVER_TEXT, COVER_TEXT_SIZE = QRectF(72, 264, 816, 240), 18
COVER_RULE = QRectF(72, 249, 120, 4)
ROW, CELL_SIZE, PADDING = 38, 12, 6


@dataclass(frozen=True, eq=False)
class Cover:
    title: Paragraph
    text: Paragraph


@dataclass(frozen=True, eq=False)
class Tabulation:
    """The first row holds the headings, and the first column, which has no text, a colour for each other."""

    rows: list[list[Paragraph]]
    widths: list[float]
    colours: list[str]

    def cells(self, area: QRectF) -> Iterator[tuple[int, int, QRectF]]:
        """The row, column and place of each."""
        for row in range(len(self.rows)):
            for column, width in enumerate(self.widths):
                left = area.left() + sum(self.widths[:column])
                yield row, column, QRectF(left, area.top() + row * ROW, width, ROW)

    def ground(self, row: int, column: int) -> str:
        if row == 0:
            return THEME.rule
        return self.colours[row - 1] if column == 0 else THEME.paper if row % 2 else THEME.window


@dataclass(frozen=True, eq=False)
class Page:
    title: Paragraph
    content: Figure | Tabulation
    area: QRectF
    caption: Paragraph
    caption_area: QRectF


def heading(text: str) -> Paragraph:
    return Paragraph(text, TITLE_SIZE, THEME.ink, bold=True).fitted(TITLE.width(), TITLE.height(), 6)
