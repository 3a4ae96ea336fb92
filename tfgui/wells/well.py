"""A well: its path, logs, tops and times, in metres and two-way seconds."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.wells.well_options import METRES
from tfgui.wells.well_path import VERTICAL, Trajectory


@dataclass(frozen=True, eq=False)
class Log:
    """Values, NaN where there are none, at increasing measured depths in metres."""

    name: str
    unit: str
    md: Floats
    values: Floats

    @property
    def span(self) -> tuple[float, float]:
        """The measured depths of the first and last value."""
        known = self.md[np.isfinite(self.values)]
        return float(known[0]), float(known[-1])

    def at(self, md: ArrayLike) -> Floats:
        return np.asarray(np.interp(np.asarray(md, np.float64), self.md, self.values, np.nan, np.nan))


@dataclass(frozen=True, eq=False)
class TimeDepth:
    """Two-way times at depths below sea level. Both increase."""

    depths: Floats
    times: Floats
    source: str  # "checkshots", "logs", "tops" or "sonic"

    def time_at(self, depth: ArrayLike) -> Floats:
        return continued(depth, self.depths, self.times)

    def depth_at(self, time: ArrayLike) -> Floats:
        return continued(time, self.times, self.depths)


def continued(at: ArrayLike, x: Floats, y: Floats) -> Floats:
    """Linear interpolation that goes on past each end at the slope of the last twentieth."""
    at, reach = np.asarray(at, np.float64), (x[-1] - x[0]) / 20
    before, after = np.interp([x[0] + reach, x[-1] - reach], x, y)
    early, late = np.minimum(at - x[0], 0) * (before - y[0]), np.maximum(at - x[-1], 0) * (y[-1] - after)
    return np.interp(at, x, y) + (early + late) / reach


@dataclass(frozen=True, eq=False)
class Well:
    """Measured depths count from the kelly bushing, which stands `kb` above sea level."""

    name: str
    head: tuple[float, float] | None = None
    xy_unit: str | None = None  # of `head`; None if it is whatever the survey's is
    kb: float = 0.0
    bottom: float = 0.0  # the greatest measured depth that its files mention
    path: Trajectory = VERTICAL
    tops: dict[str, float] = field(default_factory=dict)
    logs: dict[str, Log] = field(default_factory=dict)  # in their files' units
    velocity: Log | None = None  # m/s, from the sonic
    density: Log | None = None  # kg/m³
    time_depth: TimeDepth | None = None
    lines: tuple[float, float] | None = None  # the head's inline and crossline, which overrule `head`
    assumed: tuple[str, ...] = ()  # how its files were read
    doubts: tuple[str, ...] = ()  # those of `assumed` that the user should check
    datum: float = 0.0  # the height above sea level at which its times are zero

    def __repr__(self) -> str:
        return f"<Well {self.name}: {self.bottom:.0f} m, {len(self.logs)} logs, {len(self.tops)} tops>"

    def depth_at(self, md: ArrayLike) -> Any:
        """Metres below sea level."""
        return self.path.at(md)[..., 2][()] - self.kb

    def position_at(self, md: ArrayLike) -> tuple[Any, Any, Any]:
        """X, Y and metres below sea level. Without a head, X and Y count from zero."""
        east, north = np.moveaxis(self.path.at(md)[..., :2], -1, 0) / METRES[self.xy_unit or "m"]
        x, y = self.head or (0.0, 0.0)
        return x + east, y + north, self.depth_at(md)

    def time_at(self, md: ArrayLike) -> Any:
        """Two-way seconds."""
        return self._timed().time_at(self.depth_at(md))

    def md_at(self, time: ArrayLike) -> Any:
        """The measured depth at which the well first reaches a two-way time."""
        return self.path.md_at(self._timed().depth_at(time) + self.kb)[()]

    def velocity_between(self, top: float, base: float) -> float:
        """The interval velocity (m/s) between two measured depths."""
        if abs(thickness := self.depth_at(base) - self.depth_at(top)) < 1e-6:
            raise Refusal("An interval needs a top and a base at different depths.")
        return float(2 * thickness / (self.time_at(base) - self.time_at(top)))

    def shifted(self, by: float) -> "Well":
        """With all its times later by so many seconds."""
        times = self.time_depth and replace(self.time_depth, times=self.time_depth.times + by)
        return replace(self, time_depth=times)

    def _timed(self) -> TimeDepth:
        if self.time_depth is None:
            raise Refusal(f"{self.name} has no times. Add its checkshots, or logs with a sonic.")
        return self.time_depth
