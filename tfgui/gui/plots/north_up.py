"""A map turned from line numbers into X and Y, so that north is up. Its images are turned, not resampled."""

from dataclasses import dataclass, fields, replace

import numpy as np
from PySide6.QtGui import QTransform

from tfgui.arrays import Floats
from tfgui.gui.core.coords import Coords, MapCoords, Place
from tfgui.gui.core.figure_spec import Axis, Compass, Curve, PlotSpec
from tfgui.survey.geometry import Geometry


@dataclass(frozen=True, eq=False)
class NorthUpCoords(MapCoords):
    geometry: Geometry

    def lines(self, x: float, y: float) -> tuple[float, float]:
        """Return the crossline and inline of a point, which are its x and y before the turn."""
        inline, crossline = self.geometry.to_lines(x, y)
        return float(crossline), float(inline)

    def place(self, x: float, y: float) -> Place:
        return super().place(*self.lines(x, y))

    def point(self, place: Place) -> tuple[float | None, float | None]:
        if place.inline is None or place.crossline is None:
            return None, None
        x, y = self.geometry.to_xy(place.inline, place.crossline)
        return float(x), float(y)


@dataclass(frozen=True, eq=False, kw_only=True)
class NorthUpPlotSpec(PlotSpec):
    coords: NorthUpCoords
    unturned: PlotSpec

    def holds(self, x: float, y: float) -> bool:
        return self.unturned.holds(*self.coords.lines(x, y))

    def read(self, x: float, y: float) -> Floats | None:
        return self.unturned.read(*self.coords.lines(x, y))


def north_up(picture: PlotSpec) -> PlotSpec:
    """Turn a map so that its axes are X and Y. One without coordinates stays as it is."""
    coords = picture.coords
    if not isinstance(coords, MapCoords) or (geometry := coords.survey.geometry) is None:
        return picture
    coords = NorthUpCoords(coords.survey, coords.surface, geometry)
    across, down = (picture.x.low, picture.x.high), (picture.y.low, picture.y.high)
    east, north = geometry.to_xy(*np.meshgrid(down, across))
    turn = QTransform(*geometry.per_crossline, *geometry.per_inline, *geometry.origin)
    same = {field.name: getattr(picture, field.name) for field in fields(PlotSpec)}
    return replace(
        NorthUpPlotSpec(**same, unturned=picture),
        x=Axis("map.x", f"X ({geometry.unit})", float(east.min()), float(east.max())),
        y=Axis("map.y", f"Y ({geometry.unit})", float(north.min()), float(north.max())),
        coords=coords,
        layers=tuple(
            replace(each, x=each.x or across, y=each.y or down, turn=turn) for each in picture.layers
        ),
        curves=tuple(as_drawn(curve, coords) for curve in picture.curves),
        aspect=1.0,
        compass=Compass((0, 1), 1, geometry.unit),
    )


def as_drawn(curve: Curve, coords: Coords) -> Curve:
    """Move a curve of crosslines and inlines onto a map that may be turned."""
    if not isinstance(coords, NorthUpCoords):
        return curve
    x, y = coords.geometry.to_xy(curve.y, curve.x)
    return replace(curve, x=x, y=y)
