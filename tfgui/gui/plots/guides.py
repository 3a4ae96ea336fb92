"""Lines that follow the state rather than the picture: the current line, the trace, the cursor."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QGraphicsItem

from tfgui.gui.core.figure_spec import Curve, PlotSpec
from tfgui.gui.plots.canvas import Canvas
from tfgui.gui.plots.graphics import curve_items
from tfgui.gui.plots.plot import Plot


@dataclass(frozen=True)
class Slant:
    """Parallel lines: the one at `n` runs `along` through `origin + n * step`."""

    origin: tuple[float, float]
    step: tuple[float, float]
    along: tuple[float, float]

    @property
    def angle(self) -> float:
        return math.degrees(math.atan2(self.along[1], self.along[0]))

    def point(self, n: float) -> tuple[float, float]:
        return self.origin[0] + n * self.step[0], self.origin[1] + n * self.step[1]

    def number(self, point: Sequence[float]) -> float:
        return float(
            np.linalg.solve(np.transpose([self.step, self.along]), np.subtract(point, self.origin))[0]
        )


@dataclass(frozen=True)
class Guide:
    name: str
    upright: bool  # at an x; otherwise at a y
    at: float | None  # None hides it
    colour: str
    width: float = 1
    dashed: bool = False
    moved: Callable[[float], object] | None = None  # makes it draggable
    released: Callable[[], object] | None = None
    slant: Slant | None = None  # in the place of `upright`


class Guides:
    """Keeps the lines of every plot of a canvas as `source` describes them."""

    def __init__(self, canvas: Canvas, source: Callable[[PlotSpec], Sequence[Guide | Curve]]) -> None:
        self._canvas, self._source = canvas, source
        self.lines: dict[tuple[Plot, str], pg.InfiniteLine] = {}
        self._guides: dict[pg.InfiniteLine, Guide] = {}
        self._sketches: dict[tuple[Any, ...], list[QGraphicsItem]] = {}  # by plot, and all of the curve
        canvas.rebuilt.connect(self._forget)

    def _forget(self) -> None:
        self.lines, self._guides, self._sketches = {}, {}, {}

    def refresh(self) -> None:
        """Update only the lines that have changed, since this runs at every move of the mouse."""
        unused, stale, self._sketches = set(self.lines.values()), self._sketches, {}
        for plot in self._canvas.plots:
            for guide in self._source(plot.picture):
                if isinstance(guide, Curve):
                    key = (
                        plot,
                        *(v.tobytes() if isinstance(v, np.ndarray) else v for v in vars(guide).values()),
                    )
                    if key not in self._sketches:
                        self._sketches[key] = stale.pop(key) if key in stale else self._sketch(plot, guide)
                elif guide.at is not None:
                    unused.discard(self._draw(plot, guide))
        for line in unused:
            line.hide()
        for (plot, *_), items in stale.items():
            for item in items:
                plot.box.removeItem(item)

    def _sketch(self, plot: Plot, curve: Curve) -> list[QGraphicsItem]:
        items = curve_items(curve, self._canvas.theme)
        for item in items:
            plot.box.addItem(item, ignoreBounds=True)
            item.setZValue(2)
        return items

    def _draw(self, plot: Plot, guide: Guide) -> pg.InfiniteLine:
        if (line := self.lines.get((plot, guide.name))) is None:
            line = self.lines[plot, guide.name] = pg.InfiniteLine()
            line.sigDragged.connect(self._dragged)
            line.sigPositionChangeFinished.connect(self._released)
            plot.box.addItem(line, ignoreBounds=True)
        old, self._guides[line] = self._guides.get(line), guide
        if old is None or _look(old) != _look(guide):
            style = Qt.PenStyle.DashLine if guide.dashed else Qt.PenStyle.SolidLine
            density = self._canvas.devicePixelRatioF()
            line.setAngle(guide.slant.angle if guide.slant else 90 if guide.upright else 0)
            line.setPen(guide.colour, width=guide.width * density, style=style)
            line.setHoverPen(guide.colour, width=(guide.width + 2) * density)
            line.setMovable(guide.moved is not None)
            line.setZValue(4 if guide.moved else 3)
            if guide.moved:
                line.setCursor(Qt.CursorShape.SplitHCursor if guide.upright else Qt.CursorShape.SplitVCursor)
            else:
                line.unsetCursor()
        line.setValue(guide.slant.point(guide.at or 0) if guide.slant else guide.at)
        line.show()
        return line

    def _dragged(self, line: pg.InfiniteLine) -> None:
        if (guide := self._guides[line]).moved:
            guide.moved(guide.slant.number(line.getPos()) if guide.slant else float(line.value()))
        self.refresh()

    def _released(self, line: pg.InfiniteLine) -> None:
        if (guide := self._guides.get(line)) and guide.released:
            guide.released()


def _look(guide: Guide) -> tuple[object, ...]:
    return guide.upright, guide.slant, guide.colour, guide.width, guide.dashed, guide.moved is None
