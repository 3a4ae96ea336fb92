"""A slide on screen, on which arrows, labels and outlines are drawn and moved with the mouse."""

from dataclasses import replace
from typing import Literal

import shapely
from PySide6.QtCore import QPointF, QRectF, QSize, Qt, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPainterPathStroker, QPaintEvent
from PySide6.QtWidgets import QWidget

from tfgui.gui.features.report.page import THEME, Page, PageFrame, PlacedFigure
from tfgui.gui.features.report.page_painting import PlacedMark, marks_on, paint_page
from tfgui.project.model import Mark

MarkTool = Literal["select", "arrow", "label", "outline"]
Marks = dict[str, tuple[Mark, ...]]  # by the id of their capture

_REACH = 7  # points of the page within which the mouse takes hold of something
_SMOOTHING = 1.2  # points by which an outline may leave the mouse's path
_MOST_CORNERS = 2000
_DETAIL = 2  # pixels to a point


def unmarked_image(page: Page, frame: PageFrame) -> QImage:
    """Paint a page without its marks. It takes a moment, so call it in a job."""
    image = QImage((frame.size * _DETAIL).toSize(), QImage.Format.Format_RGB32)
    image.fill(QColor(THEME.paper))
    with QPainter(image) as painter:
        painter.scale(_DETAIL, _DETAIL)
        paint_page(painter, replace(page, figures=tuple(replace(f, marks=()) for f in page.figures)), frame)
    return image


class SlideView(QWidget):
    edited = Signal()  # `marks` have changed, and the mouse has let go
    selected = Signal()  # `chosen` has changed

    def __init__(self, frame: PageFrame) -> None:
        super().__init__()
        self.frame, self.message = frame, "Drawing…"
        self.page: Page | None = None
        self.marks: Marks = {}
        self.chosen: tuple[str, int] | None = None  # a capture's id, and an index among its marks
        self.tool: MarkTool = "arrow"
        self.colour = "#ffd400"
        self._image = QImage()
        self._drag: tuple[PlacedMark, QPointF, int | None] | None = None  # as grabbed, where, by which point
        self._drawing = False
        self.setMinimumSize(480, 270)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)

    def sizeHint(self) -> QSize:
        return self.frame.size.toSize()

    def show_page(self, page: Page, image: QImage) -> None:
        self.page, self._image, self.message = page, image, ""
        self.update()

    @property
    def mark(self) -> Mark | None:
        """The one that is selected."""
        return self.marks[self.chosen[0]][self.chosen[1]] if self.chosen else None

    def choose(self, chosen: tuple[str, int] | None) -> None:
        self.chosen = chosen
        self.update()
        self.selected.emit()

    def put(self, mark: Mark | None) -> None:
        """Replace the selected mark, or delete it."""
        if self.chosen:
            key, index = self.chosen
            old = self.marks[key]
            self.marks = self.marks | {key: (*old[:index], *filter(None, [mark]), *old[index + 1 :])}
            self.update() if mark else self.choose(None)

    def area(self) -> QRectF:
        """Return where the page is in the widget."""
        area = QRectF(QPointF(), self.frame.size.scaled(self.size(), Qt.AspectRatioMode.KeepAspectRatio))
        area.moveCenter(QRectF(self.rect()).center())
        return area

    def _on_page(self, event: QMouseEvent) -> QPointF:
        area, size = self.area(), self.frame.size
        at = (event.position() - area.topLeft()) * (size.width() / area.width())
        return QPointF(min(max(at.x(), 0), size.width()), min(max(at.y(), 0), size.height()))

    def _placed(self) -> dict[tuple[str, int], PlacedMark]:
        found = {}
        for figure in self.page.figures if self.page else ():
            marks = self.marks.get(figure.capture_id, ())
            for index, placed in enumerate(marks_on(replace(figure, marks=marks), self.frame)):
                if placed.mark.pane == figure.pane:
                    found[figure.capture_id, index] = placed
        return found

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self.page:
            return
        at, placed = self._on_page(event), self._placed()
        held = placed.get(self.chosen) if self.chosen else None
        if held and held.has_line and (corner := _corner_at(held, at)) is not None:
            self._drag = held, at, corner
        elif hit := next((key for key in reversed(placed) if _is_hit(placed[key], at, self.tool)), None):
            self._drag = placed[hit], at, None
            self.choose(hit)
        elif self.tool == "select":
            self.choose(None)
        else:
            figure, index, plot = _plot_near(self.page.figures, at)
            text = "Label" if self.tool == "label" else ""
            points = (_share(plot, at),)
            mark = Mark(
                kind=self.tool, points=points, text=text, colour=self.colour, pane=figure.pane, plot=index
            )
            earlier = self.marks.get(figure.capture_id, ())
            self.marks = self.marks | {figure.capture_id: (*earlier, mark)}
            self._drag, self._drawing = (PlacedMark(mark, plot, self.frame), at, None), True
            self.choose((figure.capture_id, len(earlier)))

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if not self._drag or not (mark := self.mark):
            return
        (held, start, corner), at = self._drag, self._on_page(event)
        here = _share(held.plot, at)
        if self._drawing and mark.kind != "label":
            points = (*mark.points[: 1 if mark.kind == "arrow" else _MOST_CORNERS - 1], here)
        elif corner is not None:
            points = (*mark.points[:corner], here, *mark.points[corner + 1 :])
        else:
            points = tuple(_share(held.plot, point + at - start) for point in held.points)
        self.put(mark.but(points=points))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() != Qt.MouseButton.LeftButton or not self._drag:
            return
        if self._drawing and (mark := self.mark) and mark.kind != "label":
            self.put(_finished(replace(self._drag[0], mark=mark)))
        self._drag, self._drawing = None, False
        self.edited.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        area, hint = self.area(), QPainter.RenderHint
        with QPainter(self) as painter:
            if self.message:
                painter.drawText(area, Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap, self.message)
                return
            painter.setRenderHints(hint.Antialiasing | hint.SmoothPixmapTransform)
            painter.drawImage(area, self._image)
            painter.translate(area.topLeft())
            painter.scale(*[area.width() / self.frame.size.width()] * 2)
            placed = self._placed()
            for each in placed.values():
                each.paint(painter)
            if self.chosen in placed and not self._drawing:
                _paint_handles(painter, placed[self.chosen])


def _paint_handles(painter: QPainter, placed: PlacedMark) -> None:
    painter.setPen(QColor(THEME.accent))
    painter.setBrush(QColor(THEME.paper))
    box = placed.label or QRectF(placed.points[0], placed.points[0])
    corners = box.topLeft(), box.topRight(), box.bottomLeft(), box.bottomRight()
    for point in placed.points if placed.has_line else corners:
        painter.drawEllipse(point, 3, 3)


def _share(plot: QRectF, point: QPointF) -> tuple[float, float]:
    shares = (point.x() - plot.left()) / plot.width(), (point.y() - plot.top()) / plot.height()
    x, y = (round(min(max(share, -100), 100), 4) for share in shares)
    return x, y


def _plot_near(figures: tuple[PlacedFigure, ...], at: QPointF) -> tuple[PlacedFigure, int, QRectF]:
    def distance(plot: QRectF) -> float:
        return max(plot.left() - at.x(), at.x() - plot.right(), plot.top() - at.y(), at.y() - plot.bottom())

    plots = ((figure, index, plot) for figure in figures for index, plot in enumerate(figure.plots))
    return min(plots, key=lambda each: distance(each[2]))


def _corner_at(placed: PlacedMark, at: QPointF) -> int | None:
    distance, index = min(((point - at).manhattanLength(), n) for n, point in enumerate(placed.points))
    return index if distance <= _REACH else None


def _is_hit(placed: PlacedMark, at: QPointF, tool: MarkTool) -> bool:
    """Whether a press takes hold of a mark. With a drawing tool only its label does."""
    stroker = QPainterPathStroker()
    stroker.setWidth(2 * _REACH)
    on_label = (box := placed.label) is not None and box.contains(at)
    return on_label or (tool == "select" and stroker.createStroke(placed.path()).contains(at))


def _finished(placed: PlacedMark) -> Mark | None:
    """Thin out a new outline's points. A slip of the mouse leaves no mark."""
    extent = placed.path().boundingRect()
    if extent.width() + extent.height() < 2 * _REACH:
        return None
    if placed.mark.kind == "arrow":
        return placed.mark
    line = shapely.LineString([(point.x(), point.y()) for point in placed.points]).simplify(_SMOOTHING)
    points = tuple(_share(placed.plot, QPointF(x, y)) for x, y in line.coords)
    return placed.mark.but(points=points) if len(points) > 2 else None
