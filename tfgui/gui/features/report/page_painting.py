"""Painting the pages of a report, for a PDF or on screen, with the marks that the user drew on them."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from tfgui.gui.features.report import page as pages
from tfgui.gui.features.report.figure import Embed
from tfgui.gui.features.report.page import PADDING, THEME, Cover, Page, PageFrame, PlacedFigure
from tfgui.gui.features.report.paragraph import Paragraph
from tfgui.progress import Progress, silent
from tfgui.project.model import Mark

MARK_WIDTH, LABEL_SIZE, LABEL_PADDING = 2.5, 14, 4  # points
LABEL_GROUND = "#1d2128"
_WIDEST_LABEL = 260
_HEAD = 4.5 * MARK_WIDTH  # the length of an arrow's


@dataclass(frozen=True, eq=False)
class PlacedMark:
    """A mark in the points of its page."""

    mark: Mark
    plot: QRectF
    frame: PageFrame

    @property
    def points(self) -> list[QPointF]:
        plot = self.plot
        return [plot.topLeft() + QPointF(x * plot.width(), y * plot.height()) for x, y in self.mark.points]

    @property
    def has_line(self) -> bool:
        return self.mark.kind != "label" and len(self.mark.points) > 1

    @property
    def words(self) -> Paragraph:
        return Paragraph(self.mark.text, round(LABEL_SIZE * self.frame.scale), self.mark.colour, bold=True)

    @property
    def label(self) -> QRectF | None:
        """The box of its text, within the page: on a label's point, behind an arrow, or over an outline."""
        if not self.mark.text.strip():
            return None
        points, width = self.points, min(self.words.width(), _WIDEST_LABEL * self.frame.scale)
        box = QRectF(0, 0, width + 2 * LABEL_PADDING, self.words.height(width) + LABEL_PADDING)
        centre = points[0]
        if self.mark.kind == "outline":
            centre = min(points, key=QPointF.y) - QPointF(0, box.height() / 2 + MARK_WIDTH)
        elif self.mark.kind == "arrow" and (back := points[0] - points[-1]).manhattanLength():
            centre = centre + back / (2 * max(abs(back.x()) / box.width(), abs(back.y()) / box.height()))
        box.moveCenter(centre)
        box.moveLeft(max(0, min(box.left(), self.frame.size.width() - box.width())))
        box.moveTop(max(0, min(box.top(), self.frame.size.height() - box.height())))
        return box

    def path(self) -> QPainterPath:
        """Return the line of an arrow or an outline."""
        path, points = QPainterPath(), self.points
        if self.has_line:
            closed = self.mark.kind == "outline"
            path.addPolygon(QPolygonF([*points, points[0]] if closed else [points[0], points[-1]]))
        return path

    def paint(self, painter: QPainter) -> None:
        path, head = self.path(), QPainterPath()
        if self.has_line and self.mark.kind == "arrow":
            tail, *_, tip = self.points
            back = (tail - tip) * (_HEAD / (math.hypot(*(tail - tip).toTuple()) or 1))
            side = QPointF(-back.y(), back.x()) * 0.4
            path.setElementPositionAt(1, *(tip + back).toTuple())
            head.addPolygon(QPolygonF([tip, tip + back + side, tip + back - side, tip]))
        colour, rounded = QColor(self.mark.colour), Qt.PenJoinStyle.RoundJoin
        for ink, edge in ((QColor(0, 0, 0, 170), 2), (colour, 0)):  # a dark edge shows it on any picture
            painter.strokePath(path, QPen(ink, MARK_WIDTH + edge, j=rounded))
            painter.strokePath(head, QPen(ink, edge + 0.1, j=rounded))
            painter.fillPath(head, ink)
        if box := self.label:
            painter.fillRect(box, QColor(label_ground(self.mark.colour)))
            self.words.paint(painter, box.adjusted(LABEL_PADDING, 0, -LABEL_PADDING, 0), down=0.5)


def label_ground(colour: str) -> str:
    """Return the colour on which a label of this colour can be read."""
    red, green, blue = (int(colour[n : n + 2], 16) for n in (1, 3, 5))
    return LABEL_GROUND if 0.3 * red + 0.59 * green + 0.11 * blue > 110 else THEME.paper


def marks_on(placed: PlacedFigure, frame: PageFrame) -> Iterator[PlacedMark]:
    """Place a figure's marks. One on a plot that the view no longer has goes on its last."""
    plots = placed.plots
    return (PlacedMark(mark, plots[min(mark.plot, len(plots) - 1)], frame) for mark in placed.marks)


def paint_cover(painter: QPainter, cover: Cover) -> None:
    cover.title.paint(painter, pages.COVER_TITLE, down=1)
    painter.fillRect(pages.COVER_RULE, QColor(THEME.accent))
    cover.text.paint(painter, pages.COVER_TEXT)


def paint_page(
    painter: QPainter, page: Page, frame: PageFrame, progress: Progress = silent, embed: Embed | None = None
) -> None:
    """Paint a page with a painter that works in points."""
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    page.title.paint(painter, frame.title, down=0.5)
    for text in page.texts:
        text.words.paint(painter, text.area)
    if table := page.table:
        for row, column, cell in table.cells():
            painter.fillRect(cell, QColor(table.ground(row, column)))
            table.rows[row][column].paint(painter, cell.adjusted(PADDING, 0, -PADDING, 0), down=0.5)
    for placed in page.figures:
        painter.save()
        painter.translate(placed.area.topLeft())
        painter.scale(*[placed.area.width() / placed.figure.size.width()] * 2)
        placed.figure.paint(painter, progress, embed)
        painter.restore()
    for placed in page.figures:
        for mark in marks_on(placed, frame):
            mark.paint(painter)
