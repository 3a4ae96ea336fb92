"""The pages of a report, the same for PowerPoint and for PDF. Lengths are in points."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from PySide6.QtCore import QPointF, QRectF, QSizeF

from tfgui.gui.core.theme import THEMES
from tfgui.gui.features.report.figure import Figure
from tfgui.gui.features.report.paragraph import Paragraph
from tfgui.project.model import Mark
from tfgui.project.view import PaneName

THEME = THEMES["light"]
CAPTION_SIZE, FOOTNOTE_SIZE = 14, 9
COVER_TITLE, COVER_SIZE = QRectF(72, 110, 816, 130), 40
COVER_TEXT, COVER_TEXT_SIZE = QRectF(72, 264, 816, 240), 18
COVER_RULE = QRectF(72, 249, 120, 4)
ROW, CELL_SIZE, PADDING = 38, 12, 6


@dataclass(frozen=True)
class PageFrame:
    """The size of a page and the places on it. The defaults are tfgui's own; a template has others."""

    size: QSizeF = field(default_factory=lambda: QSizeF(960, 540))
    title: QRectF = field(default_factory=lambda: QRectF(16, 6, 928, 34))
    title_size: int = 22
    body: QRectF = field(default_factory=lambda: QRectF(16, 42, 928, 491))  # all but the title

    @property
    def scale(self) -> float:
        """The size of the type in figures and labels, against that on tfgui's own page."""
        usual = PageFrame().body
        return max(0.7, math.sqrt(self.body.width() * self.body.height() / (usual.width() * usual.height())))

    def heading(self, text: str) -> Paragraph:
        """Return a title in type that fits its place."""
        words = Paragraph(text, self.title_size, THEME.ink, bold=True)
        return words.fitted(self.title.width(), self.title.height(), 6)


@dataclass(frozen=True, eq=False)
class Cover:
    title: Paragraph
    text: Paragraph


@dataclass(frozen=True, eq=False)
class Tabulation:
    """A table. Its first row holds the headings, and its first column a colour for each other row."""

    rows: list[list[Paragraph]]
    widths: list[float]
    colours: list[str]
    corner: QPointF

    @property
    def area(self) -> QRectF:
        return QRectF(self.corner, QSizeF(sum(self.widths), ROW * len(self.rows)))

    def cells(self) -> Iterator[tuple[int, int, QRectF]]:
        """Yield the row, column and place of each cell."""
        for row in range(len(self.rows)):
            for column, width in enumerate(self.widths):
                offset = QPointF(sum(self.widths[:column]), row * ROW)
                yield row, column, QRectF(self.corner + offset, QSizeF(width, ROW))

    def ground(self, row: int, column: int) -> str:
        """Return the colour behind a cell."""
        if row == 0:
            return THEME.rule
        return self.colours[row - 1] if column == 0 else THEME.paper if row % 2 else THEME.window


@dataclass(frozen=True, eq=False)
class PlacedFigure:
    """One view of a capture on a page, with the marks that the user drew on it."""

    figure: Figure
    area: QRectF
    capture_id: str
    pane: PaneName
    marks: tuple[Mark, ...]
    description: str  # for those who cannot see it

    @property
    def plots(self) -> list[QRectF]:
        """The area between the axes of each plot, on the page."""
        scale, origin = self.area.width() / self.figure.size.width(), self.figure.canvas.topLeft()
        return [
            QRectF(self.area.topLeft() + (origin + panel.data.topLeft()) * scale, panel.data.size() * scale)
            for panel in self.figure.panels
        ]


@dataclass(frozen=True, eq=False)
class PlacedText:
    words: Paragraph
    area: QRectF


@dataclass(frozen=True, eq=False, kw_only=True)
class Page:
    title: Paragraph
    figures: tuple[PlacedFigure, ...] = ()
    table: Tabulation | None = None
    caption: PlacedText | None = None
    footnote: PlacedText | None = None  # the survey, the method and its parameters
    warnings: PlacedText | None = None  # under the footnote
    overflow: tuple[str, ...] = ()  # warnings that found no room, for the next page
    notes: str = ""  # for the speaker

    @property
    def texts(self) -> list[PlacedText]:
        return [each for each in (self.caption, self.footnote, self.warnings) if each]
