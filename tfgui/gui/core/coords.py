"""Where a point of a picture lies in the survey, and back. This is how views share one cursor."""

from dataclasses import KW_ONLY, dataclass

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.interpret.lines import Line, node
from tfgui.survey import Survey


@dataclass(frozen=True)
class Place:
    """A point of the survey, as far as a picture tells it. Line numbers may be fractional; time is in s."""

    inline: float | None = None
    crossline: float | None = None
    time: float | None = None
    frequency: float | None = None


class Coords:
    """How a picture's x and y map to places in the survey. This base is for one that has none."""

    def place(self, x: float, y: float) -> Place:
        return Place()

    def point(self, place: Place) -> tuple[float | None, float | None]:
        """Return the x and y of a place; None where the picture does not hold it."""
        return None, None


@dataclass(frozen=True, eq=False)
class SectionCoords(Coords):
    survey: Survey
    line: Line
    _: KW_ONLY
    lifts: Floats | None = None  # s by which each trace is moved up, if the section is flattened

    def y(self, times: Floats | float, index: Ints | int | slice = slice(None)) -> Floats:
        """Return the y at which `times` are drawn on the traces at `index`."""
        return np.subtract(times, 0 if self.lifts is None else self.lifts[index]) * self.survey.domain.z_scale

    def place(self, x: float, y: float) -> Place:
        index = self.line.index(x)
        lift = 0 if self.lifts is None else float(np.nan_to_num(self.lifts[index]))
        return Place(
            float(self.survey.ilines[self.line.rows[index]]),
            float(self.survey.xlines[self.line.columns[index]]),
            y / self.survey.domain.z_scale + lift,
        )

    def point(self, place: Place) -> tuple[float | None, float | None]:
        y = None if place.time is None else place.time * self.survey.domain.z_scale
        if place.inline is None or place.crossline is None:
            return None, y
        index, distance = self.nearest(np.array([place.inline]), np.array([place.crossline]))
        if place.time is not None and self.lifts is not None:
            y = float(self.y(place.time, index[0])) if np.isfinite(self.lifts[index[0]]) else None
        return (float(self.line.positions[index[0]]) if distance[0] < 1 else None), y

    def nearest(self, ilines: Floats, xlines: Floats) -> tuple[Ints, Floats]:
        """Find, for each place, the nearest trace of the line and how many traces away it is."""
        rows = _fractional(ilines, self.survey.ilines)[:, None] - self.line.rows
        columns = _fractional(xlines, self.survey.xlines)[:, None] - self.line.columns
        distance = np.hypot(rows, columns)
        return distance.argmin(axis=1), distance.min(axis=1)


def _fractional(numbers: Floats, axis: Ints) -> Floats:
    """Return the fractional indices of `numbers` on `axis`; far away for numbers beyond it."""
    edges = np.r_[axis[0] - 1e6, axis, axis[-1] + 1e6]
    return np.interp(numbers, edges, np.r_[-1e6, np.arange(len(axis)), 1e6])


@dataclass(frozen=True, eq=False)
class MapCoords(Coords):
    survey: Survey
    surface: Floats

    def place(self, x: float, y: float) -> Place:
        time = float(self.surface[node(self.survey, y, x)])
        return Place(y, x, time if np.isfinite(time) else None)

    def point(self, place: Place) -> tuple[float | None, float | None]:
        return place.crossline, place.inline


@dataclass(frozen=True)
class TraceCoords(Coords):
    """The axes of one trace: time down, and frequency or amplitude across."""

    inline: int
    crossline: int
    z_scale: float
    spectral: bool

    def place(self, x: float, y: float) -> Place:
        return Place(self.inline, self.crossline, y / self.z_scale, x if self.spectral else None)

    def point(self, place: Place) -> tuple[float | None, float | None]:
        y = None if place.time is None else place.time * self.z_scale
        return (place.frequency if self.spectral else None), y


class SpectrumCoords(Coords):
    """The axes of a spectrum: frequency across, and amplitude up."""

    def place(self, x: float, y: float) -> Place:
        return Place(frequency=x)

    def point(self, place: Place) -> tuple[float | None, float | None]:
        return place.frequency, None
