"""Painting colour bars, blend keys, scale bars and north arrows. All text is plain text."""

import math
from functools import cache

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFontMetricsF, QPainter, QPen, QPolygonF

from tfgui.gui.core.figure_spec import BlendKey, ColourBar, CurveKey, Raster
from tfgui.gui.core.theme import Theme
from tfgui.interpret.colour_scales import colour

CENTRE = Qt.AlignmentFlag.AlignCenter
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
CHANNELS = {False: ("#ff0000", "#00ff00", "#0000ff"), True: ("#00ffff", "#ff00ff", "#ffff00")}
_SHADE = QColor(0, 0, 0, 140)


def write(painter: QPainter, area: QRectF, text: str, align: Qt.AlignmentFlag = CENTRE) -> None:
    """Draw one line of text, shortened to fit `area`."""
    shown = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, math.ceil(area.width()))
    painter.drawText(area, align | Qt.TextFlag.TextSingleLine | Qt.TextFlag.TextDontClip, shown)


def write_upright(painter: QPainter, area: QRectF, text: str) -> None:
    painter.save()
    painter.translate(area.center())
    painter.rotate(-90)
    write(painter, QRectF(-area.height() / 2, -area.width() / 2, area.height(), area.width()), text)
    painter.restore()


def short(value: float) -> str:
    """Format a number for a tick in about five characters, such as 12.5k or 1e-5."""
    size = abs(value)
    if size >= 1e9 or 0 < size < 0.001:
        return f"{value:.1e}".replace(".0e", "e").replace("e-0", "e-").replace("e+0", "e").replace("e+", "e")
    if size >= 1e4:
        return f"{value / 1e6:.3g}M" if size >= 1e6 else f"{value / 1e3:.3g}k"
    return f"{value:.5g}"


def round_below(value: float) -> float:
    """Return the largest of 1, 2 and 5 times a power of ten that is no more than `value`."""
    power = 10.0 ** math.floor(math.log10(value))
    return max(factor * power for factor in (1, 2, 5) if factor * power <= value * (1 + 1e-9))


def paint_bar(painter: QPainter, area: QRectF, bar: ColourBar, theme: Theme) -> None:
    line = painter.fontMetrics().height()
    height = min(area.height(), 18 * line)
    strip = QRectF(area.left(), area.center().y() - height / 2, 0.7 * line, height)
    ramp = np.linspace(0, 1, 256, dtype=np.float32)[:: 1 if bar.downward else -1, None].repeat(4, axis=1)
    painter.drawImage(strip, Raster.of(colour(ramp, bar.table, 0, 1, bar.gamma)).image)
    painter.setPen(QColor(theme.rule))
    painter.drawRect(strip)
    painter.setPen(QColor(theme.muted))
    span = bar.high - bar.low
    step = round_below(span / min(4, max(1.5, height / line / 4)))
    for tick in np.arange(math.ceil(bar.low / step), math.floor(bar.high / step) + 1) * step + 0.0:
        along = (tick - bar.low) / span * height
        y = strip.top() + along if bar.downward else strip.bottom() - along
        painter.drawLine(QPointF(strip.right(), y), QPointF(strip.right() + 2, y))
        write(painter, QRectF(strip.right() + 4, y - line / 2, area.width(), line), short(tick), LEFT)
    write_upright(
        painter, QRectF(area.right() - line, area.top() - line, line, area.height() + 2 * line), bar.label
    )


def paint_blend_key(painter: QPainter, area: QRectF, key: BlendKey, theme: Theme) -> None:
    """Paint three overlapping discs, which show what the mixed colours mean, over the three frequencies."""
    line = painter.fontMetrics().height()
    if key.strip:
        room = min(8 * line, 0.4 * area.height())
        paint_bar(painter, area.adjusted(0, room + line, 0, 0), key.strip, theme)
        area = QRectF(area.left(), area.top(), area.width(), room)
    entries = list(zip(key.labels, CHANNELS[key.subtractive], strict=True))
    side = min(4 * line, area.height() - (len(entries) + 0.5) * line)
    side = side if side > 1.5 * line else 0
    top = area.center().y() - (side + (len(entries) + 0.5) * line) / 2
    if side:
        painter.setRenderHint(QPainter.RenderHint.SmoothPixmapTransform)
        painter.drawImage(QRectF(area.left(), top, side, side), _discs(key.subtractive).image)
    below = QRectF(area.left(), top + side + 0.5 * line, area.width(), area.height())
    _paint_entries(painter, below, entries, theme)


def width_of(legend: ColourBar | BlendKey | CurveKey | None, metrics: QFontMetricsF) -> float:
    """Return a legend's width. It ignores a blend's frequencies, so that nothing jumps in a drag."""
    line = metrics.height()
    if isinstance(legend, BlendKey):
        unit = legend.labels[0].partition(" ")[2]
        return max(4.4 * line, 0.9 * line + metrics.horizontalAdvance(f"00.0 {unit}"))
    return line * (5.4 if isinstance(legend, CurveKey) else 4.4 if legend else 0)


@cache
def _discs(subtractive: bool, size: int = 192) -> Raster:
    y, x = np.mgrid[-1 : 1 : size * 1j, -1 : 1 : size * 1j]
    centres = ((0, -0.36), (-0.36, 0.27), (0.36, 0.27))
    cover = np.stack([np.clip((0.62 - np.hypot(x - a, y - b)) * size / 3, 0, 1) for a, b in centres], axis=-1)
    channels = 1 - cover if subtractive else cover
    return Raster.of((255 * np.dstack([channels, cover.max(axis=-1)])).astype(np.uint8))


def paint_curve_key(painter: QPainter, area: QRectF, key: CurveKey, theme: Theme) -> None:
    _paint_entries(painter, area, [(name, swatch or theme.ink) for name, swatch in key.entries], theme)


def _paint_entries(painter: QPainter, area: QRectF, entries: list[tuple[str, str]], theme: Theme) -> None:
    line = painter.fontMetrics().height()
    painter.setPen(QColor(theme.ink))
    for index, (text, swatch) in enumerate(entries):
        row = QRectF(area.left(), area.top() + index * line, area.width(), line)
        painter.fillRect(QRectF(row.left(), row.top() + 0.2 * line, 0.6 * line, 0.6 * line), QColor(swatch))
        row.setLeft(row.left() + 0.85 * line)
        write(painter, row, text, LEFT)


def paint_scale_bar(painter: QPainter, area: QRectF, distance_a_pixel: float, unit: str) -> None:
    line = painter.fontMetrics().height()
    distance = round_below(min(area.width() / 3.5, 10 * line) * distance_a_pixel)
    text = f"{distance / 1000:g} km" if unit == "m" and distance >= 1000 else f"{distance:g} {unit}"
    length = distance / distance_a_pixel
    width = max(length, painter.fontMetrics().horizontalAdvance(text)) + 12
    plate = QRectF(area.left() + 5, area.bottom() - line - 16, width, line + 11)
    _paint_plate(painter, plate)
    write(painter, QRectF(plate.left(), plate.top() + 1, width, line), text)
    painter.fillRect(QRectF(plate.center().x() - length / 2, plate.bottom() - 8, length, 3), QColor("white"))


def paint_north(painter: QPainter, area: QRectF, direction: QPointF) -> None:
    line = painter.fontMetrics().height()
    radius = 1.25 * line
    centre = QPointF(area.right() - radius - 5, area.top() + radius + 5)
    _paint_plate(painter, QRectF(centre.x() - radius, centre.y() - radius, 2 * radius, 2 * radius), radius)
    up = direction * (radius / math.hypot(direction.x(), direction.y()))
    side = QPointF(-up.y(), up.x())
    letter = centre + up * 0.55
    write(painter, QRectF(letter.x() - line, letter.y() - line, 2 * line, 2 * line), "N")
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(QColor("white"))
    tail = centre - up * 0.8
    painter.drawPolygon(
        QPolygonF([centre + up * 0.15, tail + side * 0.3, centre - up * 0.55, tail - side * 0.3])
    )


def _paint_plate(painter: QPainter, area: QRectF, radius: float = 4) -> None:
    painter.setPen(Qt.PenStyle.NoPen)
    painter.setBrush(_SHADE)
    painter.drawRoundedRect(area, radius, radius)
    painter.setPen(QPen(QColor("white")))
