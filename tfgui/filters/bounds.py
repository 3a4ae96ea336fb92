"""The part of a shot in which ground roll is removed."""

from typing import NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal


class Bounds(NamedTuple):
    """Velocities (m/s) of the late and early edges, corner (Hz) and apex (s). None is to be estimated."""

    vmin: float | None
    vmax: float | None
    fmax: float | None
    apex: float | None

    def edges(self, offsets: Floats) -> tuple[Floats, Floats]:
        """Early and late times (s): offset / velocity, rounded off by the apex."""
        if self.vmin is None or self.vmax is None or self.apex is None:
            raise Refusal("This cone is not estimated yet. Complete it on a gather first.")
        early = np.sqrt(np.maximum((offsets / self.vmax) ** 2 - (0.4 * self.apex) ** 2, 0))
        return early, np.hypot(offsets / self.vmin, self.apex)
