"""Where the parts of the atlas's sheet lie: the best finds, the grid of levels, and the curve beside it."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QImage

from tfgui.gui.core.figure_spec import Raster
from tfgui.gui.plots.map_plot import orientation
from tfgui.interpret import lines
from tfgui.interpret.atlas.contents import Atlas
from tfgui.survey import Survey

GAP = 3

_MARGIN = 6
_CURVE = 5.6  # lines of text across
_CARDS = 0.27  # of the height
_LEAST_FOR_CARDS = 23  # lines of text down
_LARGEST = 16  # lines of text across a level's picture


@dataclass(frozen=True, eq=False)
class Sheet:
    """An atlas with its pictures turned as the map is, ready to paint."""

    atlas: Atlas
    images: tuple[QImage, ...]
    aspect: float  # a picture's width over its height
    z_scale: float
    z_unit: str
    spots: tuple[
        tuple[float, float], ...
    ]  # where each find is strongest, in shares across and down its picture

    @classmethod
    def of(cls, atlas: Atlas, survey: Survey) -> "Sheet":
        flip_x, flip_y, _ = orientation(survey)
        turned = (each[:: 1 if flip_y else -1, :: -1 if flip_x else 1] for each in atlas.pictures)
        top, bottom, left, right = atlas.box
        down, across = lines.spacing(survey)
        width, height = (
            across * lines.step(survey.xlines) * (right - left),
            down * lines.step(survey.ilines) * (bottom - top),
        )
        images = tuple(Raster.of(np.ascontiguousarray(each)).image for each in turned)
        spots = []
        for find in atlas.finds:
            row, column = lines.node(survey, *find.place[:2])
            x, y = (column + 0.5 - left) / (right - left), (row + 0.5 - top) / (bottom - top)
            spots.append((1 - x if flip_x else x, y if flip_y else 1 - y))
        aspect, domain = float(np.clip(width / height, 0.3, 4)), survey.domain
        return cls(atlas, images, aspect, domain.z_scale, domain.z_unit, tuple(spots))

    def number(self, index: int) -> str:
        """Return a level's median time, without its unit."""
        return f"{self.atlas.seeds[index][2] * self.z_scale:.0f}"


class SheetLayout:
    """Fits the levels `shown` into a room, with pictures at least `least` lines across; the rest scroll.

    `line` is the height of text. The size of a picture is the root of its area.
    """

    def __init__(
        self,
        sheet: Sheet,
        shown: list[int],
        width: float,
        height: float,
        line: float,
        least: float,
        fit: bool = True,
    ) -> None:
        self.sheet, self.shown, self.line = sheet, shown, line
        room, aspect, atlas = (
            QRectF(_MARGIN, _MARGIN, width - 2 * _MARGIN, height - 2 * _MARGIN),
            sheet.aspect,
            sheet.atlas,
        )
        self.cards: list[QRectF] = []  # the pictures of the best finds; each has a line of words under it
        if atlas.finds and height >= _LEAST_FOR_CARDS * line:
            wanted = max(min(_CARDS * height - 1.5 * line, _LARGEST * line / aspect**0.5) * aspect, 7 * line)
            count = max(1, round((room.width() + 2 * GAP) / (wanted + 2 * GAP)))
            wide = (room.width() + 2 * GAP) / count - 2 * GAP
            tall = min(wide / aspect, 1.2 * _CARDS * height)
            lefts = (room.left() + n * (wide + 2 * GAP) for n in range(min(count, len(atlas.finds))))
            self.cards = [
                QRectF(round(left), room.top(), round(tall * aspect), round(tall)) for left in lefts
            ]
            self.card_width = wide
            room.setTop(room.top() + round(tall + 1.9 * line))
        self.curve = QRectF(room.left(), room.top(), round(_CURVE * line), room.height())
        self.grid = room.adjusted(self.curve.width() + GAP, 0, 0, 0)
        across = self.grid.width() + GAP
        most = max(1, int(across / (least * line * aspect**0.5 + GAP)))
        fewest = min(most, math.ceil(across / (_LARGEST * line * aspect**0.5 + GAP)))
        for self.columns in range(max(fewest, 1) if fit else most, most + 1):
            self.wide = max(int(across / self.columns) - GAP, 1)
            self.tall = max(round(self.wide / aspect), 1)
            if self.height <= self.grid.height():
                break

    @property
    def height(self) -> int:
        """Of all the rows."""
        return math.ceil(len(self.shown) / self.columns) * (self.tall + GAP) - GAP

    def tile(self, position: int, scroll: float = 0) -> QRectF:
        """Return the picture of the level at this position of `shown`."""
        row, column = divmod(position, self.columns)
        left, top = self.grid.left() + column * (self.wide + GAP), self.grid.top() + row * (self.tall + GAP)
        return QRectF(left, top - scroll, self.wide, self.tall)

    def in_view(self, scroll: float) -> range:
        """Return the positions of the pictures that show, if only in part."""
        first, last = (int(y // (self.tall + GAP)) for y in (scroll, scroll + self.grid.height()))
        return range(first * self.columns, min((last + 1) * self.columns, len(self.shown)))

    def curve_y(self, index: float) -> float:
        """Return the height of a level on the curve, which always spans the whole atlas."""
        top, height = self.curve.top() + 1.4 * self.line, self.curve.height() - 1.9 * self.line
        return top + height * (index + 0.5) / len(self.sheet.atlas)

    def star(self, picture: QRectF) -> QRectF:
        side = min(1.3 * self.line, 0.4 * picture.height())
        return QRectF(picture.right() - side - 2, picture.top() + 2, side, side)

    def at(self, point: QPointF, scroll: float) -> tuple[int, QRectF | None] | None:
        """Return the level under a point, and its picture unless the point is on the curve."""
        atlas = self.sheet.atlas
        for card, find in zip(self.cards, atlas.finds, strict=False):
            if card.adjusted(0, 0, 0, 1.5 * self.line).contains(point):
                return find.index, card
        if self.curve.contains(point):
            apart = np.abs(np.array([self.curve_y(n) for n in range(len(atlas))]) - point.y())
            marked = [find.index for find in atlas.finds if apart[find.index] < 0.4 * self.line]
            return min(marked, key=lambda index: apart[index], default=int(apart.argmin())), None
        for position in self.in_view(scroll) if self.grid.contains(point) else ():
            if (tile := self.tile(position, scroll)).contains(point):
                return self.shown[position], tile
        return None
