"""Painting the atlas's sheet, the same way on screen and in figures."""

import math
from collections.abc import Collection
from dataclasses import dataclass, field

import numpy as np
from PySide6.QtCore import QPointF, QRectF, QSize, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter, QPen, QPolygonF

from tfgui.gui.core.theme import Theme
from tfgui.gui.features.atlas.sheet_layout import SheetLayout
from tfgui.interpret.atlas.contents import FORMS

FIND, LEAD, STAR = "#ffd400", "#00e5ff", "#ffffff"

_EMPTY = "#3a3d44"  # where a level has left the data: no blend is so flat a grey
_PLAIN_TO_SEE = 60  # the score that fills the curve's width, at least
_CENTRE, _LEFT = Qt.AlignmentFlag.AlignCenter, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignLeft


@dataclass
class SheetPainter:
    """Paints a layout. `scaled` keeps the pictures at their sizes from one painting to the next."""

    painter: QPainter
    layout: SheetLayout
    theme: Theme
    stars: Collection[int] = ()
    current: int | None = None
    hovered: int | None = None
    scroll: float = 0
    scaled: dict[tuple[int, int], QImage] = field(default_factory=dict)

    def paint(self) -> None:
        painter, layout = self.painter, self.layout
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform)
        self._cards()
        self._curve()
        painter.setClipRect(layout.grid.adjusted(-2, -2, 2, 2))
        for position in layout.in_view(self.scroll):
            index, tile = layout.shown[position], layout.tile(position, self.scroll)
            self._picture(index, tile)
            self._time(index, tile)
            self._marks(index, tile)
        painter.setClipping(False)

    def _font(self, size: float, bold: bool = False) -> None:
        """Set text of `size` lines."""
        font = QFont(self.painter.font())
        font.setPixelSize(max(7, round(0.78 * size * self.layout.line)))
        font.setBold(bold)
        self.painter.setFont(font)

    def _text(self, area: QRectF, text: str, colour: str, align: Qt.AlignmentFlag = _CENTRE) -> None:
        self.painter.setPen(QColor(colour))
        self.painter.drawText(area, align, text)

    def _picture(self, index: int, area: QRectF) -> None:
        size: QSize = (area.size() * self.painter.device().devicePixelRatioF()).toSize()
        if (key := (index, size.width())) not in self.scaled:
            smooth = Qt.AspectRatioMode.IgnoreAspectRatio, Qt.TransformationMode.SmoothTransformation
            self.scaled[key] = self.layout.sheet.images[index].scaled(size, *smooth)
        self.painter.fillRect(area, QColor(_EMPTY))
        self.painter.drawImage(area, self.scaled[key])

    def _time(self, index: int, tile: QRectF) -> None:
        self._font(0.78)
        text, metrics = self.layout.sheet.number(index), self.painter.fontMetrics()
        chip = QRectF(
            tile.left(),
            tile.bottom() - metrics.height(),
            metrics.horizontalAdvance(text) + 6,
            metrics.height(),
        )
        self.painter.fillRect(chip, QColor(0, 0, 0, 150))
        self._text(chip, text, "white")

    def _marks(self, index: int, tile: QRectF) -> None:
        painter, line, rank = self.painter, self.layout.line, self.layout.sheet.atlas.rank_of(index)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        if index == self.current:
            for colour, width, inset in (("white", 1.5, 2.5), (self.theme.accent, 4, 0)):
                painter.setPen(QPen(QColor(colour), width))
                painter.drawRect(tile.adjusted(inset, inset, -inset, -inset))
        elif rank or index == self.hovered:
            painter.setPen(QPen(QColor(self.theme.ink if index == self.hovered else FIND), line / 9))
            painter.drawRect(tile)
        if rank:
            self._badge(tile.topLeft() + QPointF(0.7 * line, 0.7 * line), str(rank), 1.1)
        if index in self.stars or index == self.hovered:
            self._star(self.layout.star(tile), index in self.stars)

    def _badge(self, centre: QPointF, text: str, size: float) -> None:
        radius = size * self.layout.line / 2
        self.painter.setPen(QPen(QColor(0, 0, 0, 170), 1))
        self.painter.setBrush(QColor(FIND))
        area = QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius)
        self.painter.drawEllipse(area)
        self._font(size * (0.8 if len(text) == 1 else 0.66), bold=True)
        self._text(area, text, "black")

    def _star(self, area: QRectF, filled: bool) -> None:
        angles, radii = np.pi * np.arange(10) / 5, area.width() / 2 * np.tile([1, 0.45], 5)
        points = [
            area.center() + QPointF(r * math.sin(a), -r * math.cos(a))
            for a, r in zip(angles, radii, strict=True)
        ]
        self.painter.setPen(QPen(QColor("black" if filled else STAR), 1.2))
        self.painter.setBrush(QColor(STAR) if filled else QColor(0, 0, 0, 110))
        self.painter.drawPolygon(QPolygonF(points))

    def _ring(self, card: QRectF, x: float, y: float) -> None:
        """Circle the place where a find is strongest."""
        painter, radius = self.painter, 0.1 * min(card.width(), card.height())
        painter.setClipRect(card)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for colour, width in ((QColor(0, 0, 0, 120), 0.2), (QColor("white"), 0.08)):
            painter.setPen(QPen(colour, width * self.layout.line))
            painter.drawEllipse(card.topLeft() + QPointF(x * card.width(), y * card.height()), radius, radius)
        painter.setClipping(False)

    def _cards(self) -> None:
        layout, sheet = self.layout, self.layout.sheet
        for card, find, spot in zip(layout.cards, sheet.atlas.finds, sheet.spots, strict=False):
            self._picture(find.index, card)
            self._ring(card, *spot)
            self._marks(find.index, card)
            words = QRectF(card.left(), card.bottom() + 2, layout.card_width, 1.3 * layout.line)
            self._font(0.9, bold=True)
            self._text(words, time := f"{sheet.number(find.index)} {sheet.z_unit}", self.theme.ink, _LEFT)
            words.setLeft(words.left() + self.painter.fontMetrics().horizontalAdvance(time + " "))
            self._font(0.8)
            names = FORMS[find.form].lower(), find.form, ""
            fits = next(
                name
                for name in names
                if self.painter.fontMetrics().horizontalAdvance(name) <= max(words.width(), 0)
            )
            self._text(words, fits, self.theme.muted, _LEFT)

    def _curve(self) -> None:
        painter, layout, theme, atlas = self.painter, self.layout, self.theme, self.layout.sheet.atlas
        area, line = layout.curve, layout.line
        left, width = area.left() + 2.2 * line, area.width() - 3.1 * line
        if layout.height > layout.grid.height() and (seen := layout.in_view(self.scroll)):
            top, base = (
                layout.curve_y(layout.shown[seen[0]] - 0.5),
                layout.curve_y(layout.shown[seen[-1]] + 0.5),
            )
            painter.fillRect(QRectF(left, top, area.right() - left - 2, base - top), QColor(theme.window))
        self._font(0.75)
        head = QRectF(area.left(), area.top(), area.width(), line)
        self._text(
            head.adjusted(0, 0, left - area.right() - 4, 0),
            layout.sheet.z_unit,
            theme.muted,
            Qt.AlignmentFlag.AlignRight,
        )
        self._text(
            head.adjusted(left - area.left() + 0.3 * line, 0, 0, 0),
            "Score",
            theme.muted,
            Qt.AlignmentFlag.AlignLeft,
        )
        self._ticks(left)
        xs = left + width * atlas.holds / max(atlas.holds.max(), _PLAIN_TO_SEE)
        points = [QPointF(x, layout.curve_y(index)) for index, x in enumerate(xs)]
        fill = QColor(theme.accent)
        fill.setAlpha(110)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(fill)
        painter.drawPolygon(QPolygonF([QPointF(left, points[0].y()), *points, QPointF(left, points[-1].y())]))
        painter.setPen(QPen(QColor(theme.accent), line / 12))
        painter.drawPolyline(QPolygonF(points))
        for index, colour in ((self.hovered, theme.muted), (self.current, theme.ink)):
            if index is not None:
                painter.setPen(QPen(QColor(colour), 1.2))
                painter.drawLine(
                    QPointF(left - 3, points[index].y()), QPointF(area.right() - 2, points[index].y())
                )
        for rank, find in reversed([*enumerate(atlas.finds, 1)]):
            self._badge(points[find.index] + QPointF(0.35 * line, 0), str(rank), 0.9)

    def _ticks(self, left: float) -> None:
        layout, line = self.layout, self.layout.line
        times = np.maximum.accumulate(layout.sheet.atlas.times) * layout.sheet.z_scale
        rough = max(np.ptp(times), 1) * 2.5 * line / max(layout.curve.height(), line)
        unit = 10 ** math.floor(math.log10(rough))
        step = next(unit * each for each in (1, 2, 5, 10) if unit * each >= rough)
        last = -math.inf
        for time in np.arange(math.ceil(times[0] / step), times[-1] // step + 1) * step:
            if (y := layout.curve_y(float(np.interp(time, times, np.arange(len(times)))))) - last >= line:
                label = QRectF(layout.curve.left() - 4, y - line / 2, left - layout.curve.left(), line)
                self._text(
                    label,
                    f"{time:g}",
                    self.theme.muted,
                    Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight,
                )
                self.painter.drawLine(QPointF(left - 2, y), QPointF(left, y))
                last = y
