"""Plane geometry of picked shapes. Corners are (points, 2)."""

import numpy as np

from tfgui.arrays import Bools, Floats, Ints


def length(corners: Floats) -> float:
    return float(np.hypot(*np.diff(corners, axis=0).T).sum())


def area(corners: Floats) -> float:
    x, y = (corners - corners.mean(axis=0)).T
    return float(abs(x @ np.roll(y, 1) - y @ np.roll(x, 1)) / 2)


def inside(corners: Floats, first: Floats | Ints, second: Floats | Ints) -> Bools:
    """Tell which nodes of the grid (first, second) lie in the polygon, by the even-odd rule."""
    crossed = np.zeros((len(first), len(second)), bool)
    for (a0, b0), (a1, b1) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        rows = (a0 <= first) != (a1 <= first)
        if rows.any():
            crossed[rows] ^= second < (b0 + (first[rows] - a0) * (b1 - b0) / (a1 - a0))[:, None]
    return crossed


def densify(corners: Floats, per_side: int = 200) -> Floats:
    """Interpolate `per_side` points along each side. The corners may have any number of columns."""
    steps = np.linspace(0, len(corners) - 1, per_side * (len(corners) - 1) + 1)
    return np.column_stack([np.interp(steps, np.arange(len(corners)), column) for column in corners.T])
