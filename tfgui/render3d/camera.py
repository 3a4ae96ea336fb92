"""A parallel projection of east, north and up onto a picture."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from tfgui.arrays import Floats


@dataclass(frozen=True)
class Camera:
    """Looks at the origin from `azimuth`, clockwise from north, and `elevation` above level, in degrees.

    The projection is parallel, so one scale bar holds for the whole picture.
    """

    azimuth: float
    elevation: float

    @cached_property
    def axes(self) -> Floats:
        """Unit vectors to the picture's right, to its top and towards the viewer, a row each."""
        turn, tilt = math.radians(self.azimuth), math.radians(self.elevation)
        east, north, up, level = math.sin(turn), math.cos(turn), math.sin(tilt), math.cos(tilt)
        return np.array(
            [(-north, east, 0), (-east * up, -north * up, level), (east * level, north * level, up)]
        )

    def project(self, points: Floats) -> Floats:
        """Turn (..., 3) east, north and up into right, up and nearness, in the same unit."""
        return points @ self.axes.T

    def unproject(self, points: Floats) -> Floats:
        """The inverse of `project`."""
        return points @ self.axes
