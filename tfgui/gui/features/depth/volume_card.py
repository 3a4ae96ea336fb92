"""A volume in large print: which kind it is, its P90, P50 and P10, and the measures of its trap."""

from typing import TYPE_CHECKING

import numpy as np
from PySide6.QtCore import QRectF, Qt
from PySide6.QtGui import QColor, QFont, QImage, QPainter

from tfgui.gui.plots.legends import CENTRE, LEFT, write
from tfgui.project.view import View
from tfgui.project.volume_words import area_words, volume_numbers

if TYPE_CHECKING:
    from tfgui.project.map_volume import MapVolume

CARD = QRectF(0, 0, 520, 680)
_PLATE, _INK, _MUTED, _ACCENT, _RULE = "#17263b", "#ffffff", "#b4c2d6", "#ffd166", "#34475f"
_MARGIN, _FACT_ROW = 26, 31
_WIDTH = CARD.width() - 2 * _MARGIN


def trap_facts(volume: "MapVolume", view: View) -> list[tuple[str, str]]:
    """Name and value of each measure of the trap."""
    text, closure, tops = view.depth.text, volume.closure, volume.depth.depths[volume.mask]
    facts = [("Area", area_words(volume.area, view.depth.feet)), ("Crest", text(tops.min()))]
    if closure:
        facts.append(("Spill point", text(closure.spill_depth)))
    if np.isfinite(volume.floor):
        if not closure or volume.floor < closure.spill_depth:
            facts.append(("Contact", text(volume.floor)))
        facts.append(("Column height", text(volume.floor - tops.min())))
    (best,), unit = volume_numbers([volume.best], view.depth.feet)
    return [
        *facts,
        ("Mean thickness", text(volume.best / volume.area)),
        ("Volume as mapped", f"{best} {unit}"),
    ]


def volume_card(volume: "MapVolume", view: View, height: int) -> QImage:
    """Paint the card for a picture that is `height` pixels tall. Its own plate suits any theme."""
    scale = float(np.clip(1.2 * height / CARD.height(), 0.8, 3))
    image = QImage((CARD.size() * scale).toSize(), QImage.Format.Format_ARGB32_Premultiplied)
    image.fill(0)
    with QPainter(image) as painter:
        painter.setRenderHints(QPainter.RenderHint.Antialiasing | QPainter.RenderHint.TextAntialiasing)
        painter.scale(scale, scale)
        painter.setPen(Qt.PenStyle.NoPen)
        painter.setBrush(QColor(_PLATE))
        painter.drawRoundedRect(CARD, 12, 12)
        (kind, spread), *others = volume.kinds(view)
        facts = trap_facts(volume, view)
        spare = (CARD.height() - 272 - 74 * len(others) - _FACT_ROW * len(facts)) / 4
        numbers, unit = volume_numbers(spread, view.depth.feet)
        y = _line(painter, 16 + spare / 2, 42, kind, 31, _INK, bold=True)
        y = _line(painter, y, 28, unit, 21, _MUTED)
        y = _columns(painter, y + spare / 2, 32, ["P90", "P50", "P10"], 22, _MUTED)
        y = _columns(painter, y, 66, numbers, 54 if max(map(len, numbers)) < 5 else 34, _INK)
        for name, each in others:
            numbers, unit = volume_numbers(each, view.depth.feet)
            y = _line(painter, y + 6, 28, f"{name}, {unit}", 19, _MUTED)
            y = _columns(painter, y, 40, numbers, 30, _INK)
        y += 10 + spare
        for name, value in facts:
            painter.fillRect(QRectF(_MARGIN, y, _WIDTH, 1), QColor(_RULE))
            _line(painter, y, _FACT_ROW, name, 20, _MUTED)
            _style(painter, 20, _INK, True)
            right = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
            write(painter, QRectF(_MARGIN, y, _WIDTH, _FACT_ROW), value, right)
            y += _FACT_ROW
        _style(painter, 18, _INK)
        rest = QRectF(_MARGIN, y + 4, _WIDTH, CARD.height() - y - 14)
        painter.drawText(
            rest,
            LEFT | Qt.TextFlag.TextWordWrap,
            volume.definition(view).replace(f" {view.depth.unit}", f"\u00a0{view.depth.unit}"),
        )
    return image


def _style(painter: QPainter, size: int, colour: str, bold: bool = False) -> None:
    font = QFont()
    font.setPixelSize(size)
    font.setBold(bold)
    painter.setFont(font)
    painter.setPen(QColor(colour))


def _line(
    painter: QPainter, y: float, height: float, text: str, size: int, colour: str, bold: bool = False
) -> float:
    """Write one line, and return the y under it."""
    _style(painter, size, colour, bold)
    write(painter, QRectF(_MARGIN, y, _WIDTH, height), text, LEFT)
    return y + height


def _columns(painter: QPainter, y: float, height: float, texts: list[str], size: int, colour: str) -> float:
    """Write the entries for P90, P50 and P10 side by side, and return the y under them."""
    for index, text in enumerate(texts):
        middle = index == 1
        _style(painter, size if middle else round(0.82 * size), _ACCENT if middle else colour, middle)
        write(painter, QRectF(_MARGIN + index * _WIDTH / 3, y, _WIDTH / 3, height), text, CENTRE)
    return y + height
