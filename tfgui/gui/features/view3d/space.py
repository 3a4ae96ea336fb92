"""The settings of the 3D view, and where line numbers and times lie in its space."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from pydantic import Field

from tfgui.arrays import Floats, Ints
from tfgui.interpret.lines import step
from tfgui.project.view import View
from tfgui.survey import Survey
from tfgui.survey.geometry import Geometry
from tfgui.versioned import Stored

if TYPE_CHECKING:
    from tfgui.depth.depth_conversion import DepthMap

PANE = "3d"
_USUAL_BIN = 25.0  # m, for a survey without coordinates
_METRES = 1000.0  # in a km, and in a second of two-way time at 2000 m/s


class Settings3D(Stored):
    # Degrees clockwise from north, from which the viewer looks. None faces a corner of the survey.
    azimuth: float | None = None
    elevation: float = Field(default=36.0, ge=-90, le=90)
    exaggeration: float = Field(default=0.0, ge=0, le=1000)  # 0 suits the surface
    # The inline and the crossline through the cursor. None leaves the map clear until the first click.
    sections: bool | None = None
    sides: bool = True  # the seismic at the edges of the survey
    surface: bool = True  # the draped map; without it, what lies below can be seen
    depth: bool = False  # whether the vertical axis is in depth

    @classmethod
    def of(cls, view: View) -> "Settings3D":
        return cls().but(**view.pane_settings.get(PANE, {}))

    def azimuth_on(self, survey: Survey) -> float:
        """The azimuth in use. By default the survey's long side lies across the picture, a little turned."""
        if self.azimuth is not None:
            return self.azimuth
        geometry = geometry_of(survey)
        sides = (
            np.ptp(survey.ilines) * np.array(geometry.per_inline),
            np.ptp(survey.xlines) * np.array(geometry.per_crossline),
        )
        east, north = max(sides, key=lambda side: np.hypot(*side))
        facing = np.degrees(np.arctan2(east, north)) + 90
        return round(float((facing - 90) % 180 + 90 + 30))  # from the south rather than the north


def geometry_of(survey: Survey) -> Geometry:
    """The survey's grid in metres."""
    if (own := survey.geometry) is None:
        return Geometry((0, 0), (0, _USUAL_BIN / step(survey.ilines)), (_USUAL_BIN / step(survey.xlines), 0))
    scale = 1.0 if own.unit == "m" else 0.3048
    origin, per_inline, per_crossline = (
        (x * scale, y * scale) for x, y in (own.origin, own.per_inline, own.per_crossline)
    )
    return Geometry(origin, per_inline, per_crossline)


def nodes_at(survey: Survey, ilines: Floats, xlines: Floats) -> tuple[Ints, Ints]:
    """The rows and columns nearest to these line numbers, broadcast together. NaN takes the first."""
    rows, columns = np.broadcast_arrays(
        *(
            np.rint(np.interp(np.nan_to_num(at), numbers, np.arange(len(numbers)))).astype(int)
            for at, numbers in ((ilines, survey.ilines), (xlines, survey.xlines))
        )
    )
    return rows, columns


@dataclass(frozen=True, eq=False)
class Space:
    """Metres east, north and up from the middle of the box that the view shows.

    A level is a time in seconds, or a depth in km.
    """

    survey: Survey
    geometry: Geometry
    top: float  # the levels of the box
    bottom: float
    exaggeration: float
    depth: "DepthMap | None" = None  # if times are shown in depth

    @property
    def _middle(self) -> tuple[Floats, Floats]:
        return self.geometry.to_xy(self.survey.ilines[[0, -1]].mean(), self.survey.xlines[[0, -1]].mean())

    def levels(self, ilines: Floats, xlines: Floats, times: Floats) -> Floats:
        """Return the levels of these times. The arguments broadcast."""
        return self.depth.at(times, *nodes_at(self.survey, ilines, xlines)) / 1000 if self.depth else times

    def times(self, ilines: Floats, xlines: Floats, levels: Floats) -> Floats:
        """The inverse of `levels`."""
        return (
            self.depth.time_at(1000 * levels, *nodes_at(self.survey, ilines, xlines))
            if self.depth
            else levels
        )

    def points(self, ilines: Floats, xlines: Floats, levels: Floats) -> Floats:
        """Return (..., 3) float32 east, north and up. The arguments broadcast."""
        (x, y), (east, north) = self.geometry.to_xy(ilines, xlines), self._middle
        up = ((self.top + self.bottom) / 2 - levels) * (_METRES * self.exaggeration)
        return np.stack(np.broadcast_arrays(x - east, y - north, up), axis=-1, dtype=np.float32)

    def place(self, point: Floats) -> tuple[float, float, float]:
        """Return the inline, crossline and time of a point."""
        east, north = self._middle
        inline, crossline = self.geometry.to_lines(point[0] + east, point[1] + north)
        level = (self.top + self.bottom) / 2 - point[2] / (_METRES * self.exaggeration)
        return float(inline), float(crossline), float(self.times(inline, crossline, np.asarray(level)))

    @property
    def corners(self) -> Floats:
        """The box, as (2, 2, 2, 3): first or last inline, first or last crossline, bottom or top."""
        lines = self.survey.ilines[[0, -1]], self.survey.xlines[[0, -1]]
        ends = np.meshgrid(*lines, [self.bottom, self.top], indexing="ij")
        return self.points(*(each.astype(float) for each in ends))


def usual_exaggeration(survey: Survey, height: float, relief: float) -> float:
    """A round factor that shows the surface's relief, in a box that is still wider than tall (s or km)."""
    down, across = geometry_of(survey).spacing
    width = np.hypot(down * np.ptp(survey.ilines), across * np.ptp(survey.xlines)) / np.sqrt(2) / _METRES
    wanted = np.clip(0.12 * width / max(relief, 1e-6), 0.3 * width / height, 0.45 * width / height)
    return float(f"{np.clip(wanted, 1, 100):.1g}")
