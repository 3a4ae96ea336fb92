"""Where the samples of a survey lie, whatever holds them."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Ints
from tfgui.survey.domain import TIME, Domain
from tfgui.survey.geometry import Geometry
from tfgui.survey.segy_options import Kind


@dataclass(frozen=True, eq=False)
class SurveyFrame:
    """`grid` holds a trace number for each of `ilines` by `xlines`, and -1 for a hole."""

    ilines: Ints
    xlines: Ints
    grid: Ints
    n_traces: int  # with any that are off the grid
    n_samples: int
    dt: float
    t0: float = 0.0
    geometry: Geometry | None = None
    domain: Domain = TIME
    kind: Kind = "3d"
    labels: tuple[str, str] = ("Inline", "Crossline")
    xy_unit: str = "m"

    @property
    def bin(self) -> tuple[float, float] | None:
        """The distance from one row to the next, and from one column to the next."""
        return self.geometry.bin(self.ilines, self.xlines) if self.geometry else None


def full_frame(
    ilines: Ints,
    xlines: Ints,
    n_samples: int,
    dt: float,
    t0: float = 0.0,
    geometry: Geometry | None = None,
    domain: Domain = TIME,
) -> SurveyFrame:
    """A trace at every position, numbered inline by inline. One inline alone is a 2D line."""
    count = len(ilines) * len(xlines)
    grid = np.arange(count, dtype=np.int32).reshape(len(ilines), len(xlines))
    kind: Kind = "3d" if len(ilines) > 1 else "2d"
    unit = geometry.unit if geometry else "m"
    return SurveyFrame(ilines, xlines, grid, count, n_samples, dt, t0, geometry, domain, kind, xy_unit=unit)
