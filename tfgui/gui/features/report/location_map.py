"""A small map beside a section, which shows where the line runs and which way."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPen, QPolygonF

from tfgui.arrays import Floats, Ints
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Axis, FigureSpec
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.core.theme import Theme
from tfgui.gui.features.report.paragraph import Paragraph
from tfgui.gui.plots.plot import Zoom
from tfgui.interpret import lines
from tfgui.interpret.beds.body_measures import outlines
from tfgui.project.bodies import as_body
from tfgui.survey import Survey
from tfgui.wells import on_survey

WIDTH = 170  # in the units of a figure
_DETAIL = 150  # points across the outline, and along the line
_LINE = "#d50000"
_POINTS = ("north", "north-east", "east", "south-east", "south", "south-west", "west", "north-west")


@dataclass(frozen=True, eq=False)
class Location:
    """What the small map shows. Points are (n, 2): east and north, or else crossline and inline."""

    survey: list[Floats]  # rings, or the course of a 2D line
    line: Floats  # as far as it is shown, from left to right
    bodies: list[tuple[list[Floats], str]]  # rings and colour
    wells: list[tuple[Floats, str]]  # path and colour
    caption: str
    theme: Theme

    def paint(self, painter: QPainter, corner: QPointF) -> None:
        points = np.vstack([*self.survey, self.line])
        low, high = points.min(axis=0), points.max(axis=0)
        scale = (WIDTH - 16) / (high - low).max()
        coords = QRectF(corner.x(), corner.y(), WIDTH, max(scale * (high - low)[1], 30) + 16)

        def drawn(plan: Floats) -> QPolygonF:
            offsets = (plan - (low + high) / 2) * (scale, -scale)
            return QPolygonF([coords.center() + QPointF(*offset) for offset in offsets.tolist()])

        def fill(rings: list[Floats], colour: str) -> None:
            path = QPainterPath()
            for ring in rings:
                path.addPolygon(drawn(ring))
            painter.setBrush(
                QColor(colour) if np.array_equal(rings[0][0], rings[0][-1]) else Qt.BrushStyle.NoBrush
            )
            painter.drawPath(path)

        painter.save()
        painter.setPen(QPen(QColor(self.theme.rule), 1))
        painter.drawRect(coords)
        painter.setClipRect(coords)
        painter.setPen(QPen(QColor(self.theme.muted), 0.8))
        fill(self.survey, self.theme.window)
        painter.setPen(QPen(QColor(self.theme.muted), 0.4))
        for rings, colour in self.bodies:
            fill(rings, colour)
        _arrow(painter, drawn(self.line))
        painter.setPen(QPen(QColor(self.theme.ink), 0.8))
        for path, colour in self.wells:
            painter.setBrush(QColor(colour))
            painter.drawPolyline(hole := drawn(path))
            painter.drawEllipse(hole.first(), 3, 3)
        painter.restore()
        Paragraph(self.caption, 12, self.theme.muted).paint(
            painter, coords.translated(0, coords.height() + 4)
        )


def _arrow(painter: QPainter, line: QPolygonF) -> None:
    painter.setPen(QPen(QColor(_LINE), 2))
    painter.drawPolyline(line)
    way = line.last() - line.at(max(0, line.size() - 6))
    back = way * (-9 / (math.hypot(*way.toTuple()) or 1))
    side, tip = QPointF(-back.y(), back.x()) * 0.4, line.last()
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor(_LINE))
    painter.drawPolygon(QPolygonF([tip - back * 0.4, tip + back * 0.7 + side, tip + back * 0.7 - side]))


def _plan(survey: Survey, ilines: np.ndarray, xlines: np.ndarray) -> Floats:
    if survey.geometry:
        return np.column_stack(survey.geometry.to_xy(ilines, xlines))
    return np.column_stack([xlines, ilines]) * lines.spacing(survey)[::-1]


def _thinned(points: np.ndarray) -> np.ndarray:
    return points[np.unique(np.linspace(0, len(points) - 1, _DETAIL).round().astype(int))]


def _footprint(survey: Survey) -> list[Floats]:
    rows, columns = (_thinned(np.arange(count)) for count in survey.grid.shape)
    pieces = outlines(survey.grid[np.ix_(rows, columns)] >= 0, survey.ilines[rows], survey.xlines[columns])
    return [_plan(survey, *ring.T) for piece in pieces for ring in piece]


def _caption(line: Floats, placed: bool) -> str:
    if not placed:
        return "The arrow runs from left to right. Inlines rise upwards, crosslines to the right."
    east, north = line[-1] - line[0]
    towards = round(4 * math.atan2(east, north) / math.pi)
    return f"From {_POINTS[(towards + 4) % 8]} on the left to {_POINTS[towards % 8]}. North is up."


def traces_shown(line: lines.Line, axis: Axis, zoom: Zoom) -> Ints:
    """Return the indices along a line of the traces that its section shows, from left to right."""
    first, last = map(line.index, zoom.get(axis.name, (axis.low, axis.high)))
    return np.arange(max(min(first, last - 1), 0), min(max(last, first + 1) + 1, len(line.rows)))


def locate(context: RenderContext, spec: FigureSpec, theme: Theme) -> Location | None:
    """Find where a figure's section lies; None if it has no section, or that has no place on a map."""
    picture = next((each for each in spec.pictures if isinstance(each.coords, SectionCoords)), None)
    survey, project = context.survey, context.project
    if picture is None or survey.kind == "gathers" or survey.n_traces == 1:
        return None
    assert isinstance(picture.coords, SectionCoords)
    line = picture.coords.line
    shown = traces_shown(line, picture.x, context.view.zoom)
    if survey.kind == "3d":
        course = _plan(survey, survey.ilines[line.rows[shown]], survey.xlines[line.columns[shown]])
        footprint = _footprint(survey)
    elif (points := on_survey.line_points(survey)) is not None:
        course, whole = (each[np.isfinite(each[:, 0])] for each in (points[line.columns[shown]], points))
        footprint = [_thinned(whole)] if len(whole) else []
    else:
        return None
    if not footprint or len(course) < 2 or not np.ptp(course, axis=0).any():
        return None
    bodies = [
        ([_plan(survey, *ring.T) for piece in pieces for ring in piece], entry.colour)
        for entry in project.here(project.bodies)
        if entry.visible and (pieces := as_body(entry, survey).outline)
    ]
    wells = [
        (_thinned(_well_plan(survey, found)), entry.colour)
        for entry in project.here(project.wells)
        if entry.visible and entry.well and (found := on_survey.course(entry.well, survey))
    ]
    wells = [(path, colour) for path, colour in wells if np.isfinite(path).all()]
    caption = _caption(course, survey.kind == "2d" or survey.geometry is not None)
    return Location(footprint, _thinned(course), bodies, wells, caption, theme)


def _well_plan(survey: Survey, found: on_survey.Course) -> Floats:
    if survey.kind == "3d":
        return _plan(survey, *on_survey.line_numbers(survey, found.rows, found.columns))
    return np.column_stack([found.x, found.y])
