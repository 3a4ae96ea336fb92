"""The path of a borehole below its head, in metres."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats


@dataclass(frozen=True, eq=False)
class Trajectory:
    """Stations joined by circular arcs where their directions are known, and otherwise by straight lines."""

    md: Floats
    points: Floats  # (stations, 3): east, north and down from the KB
    directions: Floats | None = None

    def at(self, md: ArrayLike) -> Floats:
        """(..., 3). Past either end the path runs straight on."""
        wanted = np.asarray(md, np.float64)
        i = np.clip(np.searchsorted(self.md, wanted, "right") - 1, 0, len(self.md) - 2)
        length = (self.md[i + 1] - self.md[i])[..., None]
        share = (wanted - self.md[i])[..., None] / length
        if self.directions is None:
            return self.points[i] + share * (self.points[i + 1] - self.points[i])
        first, last = self.directions[i], self.directions[i + 1]
        inside = np.clip(share, 0, 1)
        beyond = (share - inside) * np.where(share < 0, first, last)
        return self.points[i] + length * (_arc(first, last, inside) + beyond)

    def md_at(self, tvd: ArrayLike) -> Floats:
        """The measured depth at which the path first reaches a depth below the KB; NaN if it never does."""
        md = np.union1d(self.md, np.arange(0, self.md[-1], 2.0))
        md = np.concatenate([[md[0] - 1e4], md, [md[-1] + 2e4]])
        down = self.at(md)[:, 2]
        deeper = np.diff(np.maximum.accumulate(down), prepend=-np.inf) > 0
        return np.asarray(np.interp(np.asarray(tvd, np.float64), down[deeper], md[deeper], np.nan, np.nan))


VERTICAL = Trajectory(np.array([0.0, 1.0]), np.array([[0.0, 0, 0], [0, 0, 1]]))


def _arc(first: Floats, last: Floats, share: ArrayLike) -> Floats:
    """The way travelled along this share of an arc of length one that turns between two directions."""
    share = np.asarray(share)
    chord = np.linalg.norm(last - first, axis=-1, keepdims=True)
    turn = np.clip(2 * np.arcsin(np.minimum(chord / 2, 1)), 1e-9, 3.14)
    half = turn * share / 2
    return 2 * np.sin(half) * (np.sin(turn - half) * first + np.sin(half) * last) / (turn * np.sin(turn))


def minimum_curvature(md: Floats, inclination: Floats, azimuth: Floats) -> Trajectory:
    """From increasing depths and angles in degrees. The hole starts vertically at depth zero."""
    if md[0] > 0:
        md, inclination, azimuth = (np.concatenate([[0], each]) for each in (md, inclination, azimuth))
    tilt, bearing = np.radians(inclination), np.radians(azimuth)
    directions = np.column_stack(
        [np.sin(tilt) * np.sin(bearing), np.sin(tilt) * np.cos(bearing), np.cos(tilt)]
    )
    steps = np.diff(md)[:, None] * _arc(directions[:-1], directions[1:], 1.0)
    return Trajectory(md, np.cumsum(np.vstack([[0, 0, md[0]], steps]), axis=0), directions)
