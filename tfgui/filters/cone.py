"""Finding the cone of ground roll on a shot gather."""

from typing import NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.panel import Panel


class Cone(NamedTuple):
    """Velocities (m/s) of the late and early edges, and the corner (Hz), which is 0 without ground roll."""

    vmin: float
    vmax: float
    fmax: float


def estimate_cone(gather: Floats, dt: float, offsets: Floats | None, t0: float = 0.0) -> Cone:
    return find_cone(Panel.checked(gather, dt, t0, offsets))


def find_cone(panel: Panel) -> Cone:
    offsets = np.abs(panel.known_offsets())
    speed = float(np.median(offsets / np.maximum(panel.times[np.abs(panel.traces).argmax(axis=1)], panel.dt)))
    return Cone(max(0.6 * speed, 1), max(1.5 * speed, 2), min(20.0, 0.25 / panel.dt))
