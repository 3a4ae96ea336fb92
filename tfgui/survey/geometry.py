"""The map between line numbers and coordinates."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats, Ints


@dataclass(frozen=True)
class Geometry:
    """Lines to coordinates: (x, y) = origin + inline * per_inline + crossline * per_crossline."""

    origin: tuple[float, float]
    per_inline: tuple[float, float]
    per_crossline: tuple[float, float]
    unit: str = "m"

    @property
    def spacing(self) -> tuple[float, float]:
        """The distance for one inline number and for one crossline number."""
        return float(np.hypot(*self.per_inline)), float(np.hypot(*self.per_crossline))

    def bin(self, ilines: Ints, xlines: Ints) -> tuple[float, float]:
        """The distance from one of these inlines to the next, and from one crossline to the next."""
        across, along = (float(lines[1] - lines[0]) if len(lines) > 1 else 1 for lines in (ilines, xlines))
        return across * self.spacing[0], along * self.spacing[1]

    def to_xy(self, iline: ArrayLike, xline: ArrayLike) -> tuple[Floats, Floats]:
        """Return the coordinates of these inline and crossline numbers."""
        il, xl = np.asarray(iline, np.float64), np.asarray(xline, np.float64)
        x, y = (self.origin[i] + il * self.per_inline[i] + xl * self.per_crossline[i] for i in (0, 1))
        return x, y

    def to_lines(self, x: ArrayLike, y: ArrayLike) -> tuple[Floats, Floats]:
        """Return the fractional inline and crossline numbers at these coordinates."""
        east, north = np.asarray(x, np.float64) - self.origin[0], np.asarray(y, np.float64) - self.origin[1]
        (a, c), (b, d) = self.per_inline, self.per_crossline
        area = a * d - b * c
        return (d * east - b * north) / area, (a * north - c * east) / area


def fit_geometry(ilines: Floats, xlines: Floats, x: Floats, y: Floats, unit: str) -> Geometry | None:
    """The regular grid through these traces, or None if they do not lie on one. A few may be astray."""
    lines, points = np.column_stack([ilines, xlines]), np.column_stack([x, y])
    keep = np.ones(len(lines), bool)
    for _ in range(4):
        if keep.sum() < 3:
            return None
        middle, centre = lines[keep].mean(axis=0), points[keep].mean(axis=0)
        steps, _, rank, _ = np.linalg.lstsq(lines[keep] - middle, points[keep] - centre)
        misses = np.hypot(*((lines - middle) @ steps + centre - points).T)
        keep = misses <= 4 * np.median(misses) + 1e-6
    lengths = np.hypot(*steps.T)
    if rank < 2 or lengths.min() < 1e-6 or abs(np.linalg.det(steps)) < 0.2 * lengths.prod():
        return None
    gaps = [np.diff(np.unique(numbers)).min() for numbers in lines.T]
    if np.quantile(misses, 0.8) > 0.5 * (lengths * gaps).max():
        return None
    origin, per_inline, per_crossline = ((float(x), float(y)) for x, y in (centre - middle @ steps, *steps))
    return Geometry(origin, per_inline, per_crossline, unit)


def nearest_on_line(points: Floats, line: Floats) -> tuple[Floats, Floats]:
    """For (n, 2) points, the fractional index of the nearest place on a line, and the distance to it."""
    from scipy.spatial import cKDTree

    known = np.flatnonzero(np.isfinite(line).all(axis=1))
    line = line[known]
    nearest = cKDTree(line).query(points)[1]
    before, after = np.maximum(nearest - 1, 0), np.minimum(nearest + 1, len(line) - 1)
    way = (line[after] - line[before]) / np.maximum(after - before, 1)[:, None]
    share = ((points - line[nearest]) * way).sum(axis=1) / np.maximum((way**2).sum(axis=1), 1e-12)
    share = np.clip(share, (before - nearest) / 2, (after - nearest) / 2)
    apart = np.hypot(*(points - line[nearest] - share[:, None] * way).T)
    return np.interp(nearest + share, np.arange(len(known)), known), apart
