"""What a view shows, as plain data that is ready to draw. All numbers are in the units shown."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray
from PySide6.QtGui import QImage, QTransform

from tfgui.arrays import Floats
from tfgui.gui.core.coords import Coords
from tfgui.interpret.colour_scales import Pixels
from tfgui.interpret.lines import step

HATCH = (112, 116, 124), (160, 164, 172)  # the ground and the stripes of holes


@dataclass(frozen=True)
class Axis:
    name: str  # axes of one name share their zoom, in every view
    label: str
    low: float
    high: float
    reverse: bool = False  # True runs down, or to the left
    ticks: bool = True
    whole: bool = False  # ticks only at whole numbers
    readings: tuple[float, ...] = ()  # what the ticks show in place of the position: one for each cell

    @classmethod
    def over(cls, name: str, label: str, centres: Floats, **style: Any) -> "Axis":
        """Make an axis that covers evenly spaced cells with these centres."""
        half = step(centres) / 2
        return cls(name, label, float(centres[0] - half), float(centres[-1] + half), **style)

    def cells(self) -> Floats:
        """The position of each of the `readings`."""
        return np.linspace(self.low, self.high, 2 * len(self.readings) + 1)[1::2]


@dataclass(frozen=True)
class Raster:
    """An image whose first row and column are at the low ends of `x` and `y`; None is the whole axis."""

    image: QImage
    opacity: float = 1.0
    x: tuple[float, float] | None = None
    y: tuple[float, float] | None = None
    hatch: bool = False  # it marks holes, so on screen its stripes need not grow with the zoom
    turn: QTransform | None = None  # from the units of `x` and `y` to those of the axes

    @classmethod
    def of(cls, pixels: Pixels, opacity: float = 1.0, premultiplied: bool = False) -> "Raster":
        rows, columns, _ = pixels.shape
        stored = (
            QImage.Format.Format_RGBA8888_Premultiplied if premultiplied else QImage.Format.Format_RGBA8888
        )
        image = QImage(pixels.data, columns, rows, 4 * columns, stored)
        return cls(image.convertToFormat(QImage.Format.Format_ARGB32_Premultiplied), opacity)


@dataclass(frozen=True, eq=False)
class Curve:
    """A line, dots or a label on a picture. NaN breaks the line."""

    x: Floats
    y: Floats
    colour: str | None = None  # None is the theme's ink
    width: float = 1.5  # 0 draws no line
    fill: float = 0.0  # opacity inside the closed curve
    dots: float = 0.0  # diameter of a marker at each point
    dashed: bool = False
    label: str = ""
    small: bool = False  # the label is a bare number, centred on the first point
    bare: bool = False  # the label is plain text in the colour of the axes, centred on the first point
    tag: Literal["", "name", "note"] = ""  # the label keeps in view, and gives way to others
    plain: bool = False  # without the dark edge that keeps a coloured line visible


@dataclass(frozen=True, eq=False)
class ColourBar:
    table: NDArray[np.uint8]
    low: float
    high: float
    label: str
    gamma: float = 1.0
    downward: bool = False  # low values at the top, as time and depth run


@dataclass(frozen=True)
class BlendKey:
    labels: tuple[str, ...]  # of the three channels
    subtractive: bool
    strip: ColourBar | None = None  # under it: the colour that each thickness takes
    histograms: tuple[tuple[float, ...], ...] = ()  # of the channels, for the panel that sets their ranges


@dataclass(frozen=True)
class CurveKey:
    entries: tuple[tuple[str, str | None], ...]  # name and colour


@dataclass(frozen=True)
class Compass:
    north: tuple[float, float]  # a step north, in x and y
    distance: float  # of one unit of x
    unit: str


@dataclass(frozen=True, eq=False)
class Values:
    """The numbers behind an image, for the read-out."""

    label: str
    channels: Floats  # (channels, y, x), covering the axes


@dataclass(frozen=True, eq=False)
class PlotSpec:
    title: str
    x: Axis
    y: Axis
    coords: Coords
    layers: tuple[Raster, ...] = ()
    curves: tuple[Curve, ...] = ()
    legend: ColourBar | BlendKey | CurveKey | None = None
    values: Values | None = None
    aspect: float | None = None  # length of a unit of x over that of a unit of y, to keep true
    compass: Compass | None = None
    cell: tuple[int, int] = (0, 0)  # row and column in the figure

    def holds(self, x: float, y: float) -> bool:
        return self.x.low <= x <= self.x.high and self.y.low <= y <= self.y.high

    def read(self, x: float, y: float) -> Floats | None:
        """Return the value of each channel at a point, or None outside the image."""
        if self.values is None or not (self.x.low <= x < self.x.high and self.y.low <= y < self.y.high):
            return None
        _, rows, columns = self.values.channels.shape
        row = min(int((y - self.y.low) / (self.y.high - self.y.low) * rows), rows - 1)
        column = min(int((x - self.x.low) / (self.x.high - self.x.low) * columns), columns - 1)
        values = self.values.channels[:, row, column]
        return values if np.isfinite(values).all() else None


@dataclass(frozen=True, eq=False)
class FigureSpec:
    title: str
    pictures: tuple[PlotSpec, ...]
    footnote: str = ""  # survey, method and parameters, for figures
    columns: tuple[float, ...] = ()  # relative sizes; equal if empty
    rows: tuple[float, ...] = ()
    # A row named here shares out its width alone, with these weights.
    own_columns: Mapping[int, tuple[float, ...]] = field(default_factory=dict)
    warnings: tuple[str, ...] = ()  # sentences that every figure and slide of it must carry


def image_figure(title: str, image: QImage, footnote: str = "") -> FigureSpec:
    """Wrap a finished image as a figure with no axes, for a view that paints itself."""
    x = Axis("", "", 0, image.width(), ticks=False)
    y = Axis("", "", 0, image.height(), reverse=True, ticks=False)
    return FigureSpec(title, (PlotSpec(title, x, y, Coords(), (Raster(image),), aspect=1.0),), footnote)
