"""The shapes drawn on a time-frequency picture. Points are (time in s, frequency in Hz)."""

from abc import abstractmethod
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, field_validator

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.filter_recipe import Editable, choice, setting

Coordinate = Annotated[float, Field(ge=-1e9, le=1e9)]
Pair = tuple[Coordinate, Coordinate]
Follow = Literal["time", "offset", "horizon"]

_SHARP = 1e-9  # stands in for a taper of zero


class BaseMask(Editable):
    """A mask acts fully inside its outline and fades over the tapers outside it.

    Its times count from `shift`: from zero, from |offset| / velocity, or from the horizon.
    """

    action: Literal["remove", "keep"] = choice(
        "remove",
        "Action",
        "Take out what is inside, or everything else",
        {"remove": "Remove", "keep": "Keep"},
    )
    follow: Follow = choice(
        "time",
        "Follows",
        "How the mask moves from trace to trace",
        {"time": "Fixed in time", "offset": "Offset", "horizon": "Horizon"},
    )
    velocity: float = setting(
        1000.0, "Velocity", "A mask that follows offset is later by offset / velocity", 1, 100_000, 50, "m/s"
    )
    time_taper: float = setting(0.02, "Time taper", "How far the edge fades in time", 0, 10, 0.005, "s")
    freq_taper: float = setting(
        2.0, "Frequency taper", "How far the edge fades in frequency", 0, 1000, 0.5, "Hz"
    )

    @abstractmethod
    def outline(self) -> Floats:
        """Corners (n, 2) of the shape, not closed. Add `shift` to column 0 to draw it on a trace."""

    @abstractmethod
    def moved(self, time: float, frequency: float = 0.0) -> Self:
        """The same shape, later by `time` and higher by `frequency`."""

    def shift(self, offset: ArrayLike | None = None, horizon: ArrayLike | None = None) -> Floats:
        """Seconds to add to the mask's times at one trace or at many; NaN where the horizon has no pick."""
        if self.follow == "time":
            return np.zeros(np.asarray(horizon if offset is None else offset).shape)
        if self.follow == "offset":
            if offset is None:
                raise Refusal(
                    "A mask follows offset, and there are no offsets. Give the spacing between receivers."
                )
            return np.abs(np.asarray(offset, float)) / self.velocity
        if horizon is None:
            raise Refusal("A mask follows a horizon, and none was given. Choose a horizon.")
        return np.asarray(horizon, float)

    def following(
        self,
        follow: Follow,
        velocity: float | None = None,
        *,
        offset: float | None = None,
        horizon: float | None = None,
    ) -> Self:
        """The mask with another way of moving, still in its place on the trace at `offset` and `horizon`."""
        new = self.changed(follow=follow, velocity=self.velocity if velocity is None else velocity)
        step = float(self.shift(offset, horizon) - new.shift(offset, horizon))
        if not np.isfinite(step):
            raise Refusal("The horizon has no pick on this trace. Choose a trace where it has one.")
        return new.moved(step)

    def cover(self, times: Floats, freqs: Floats) -> Floats:
        """(freqs, times): 1 inside the outline, 0 beyond the tapers. `times` count from the shift."""
        tapers = np.maximum((self.time_taper, self.freq_taper), _SHARP)
        corners = self.outline() / tapers
        t, f = np.asarray(times, float) / tapers[0], np.asarray(freqs, float) / tapers[1]
        low, high = corners.min(axis=0) - 1, corners.max(axis=0) + 1
        columns = np.flatnonzero((t >= low[0]) & (t <= high[0]))
        rows = np.flatnonzero((f >= low[1]) & (f <= high[1]))
        cover = np.zeros((len(f), len(t)), np.float32)
        distance = np.minimum(_distance_outside(corners, t[columns], f[rows, None]), 1)
        cover[np.ix_(rows, columns)] = 0.5 + 0.5 * np.cos(np.pi * distance)
        return cover


def _distance_outside(corners: Floats, x: Floats, y: Floats) -> Floats:
    """Distance from the polygon of each point of a grid; zero inside, by the even-odd rule."""
    nearest = np.full((len(y), len(x)), np.inf)
    inside = np.zeros(nearest.shape, bool)
    for (x0, y0), (x1, y1) in zip(corners, np.roll(corners, -1, axis=0), strict=True):
        run, rise = x1 - x0, y1 - y0
        along = np.clip(((x - x0) * run + (y - y0) * rise) / max(run**2 + rise**2, _SHARP), 0, 1)
        np.minimum(nearest, (x - x0 - along * run) ** 2 + (y - y0 - along * rise) ** 2, out=nearest)
        if rise:
            inside ^= ((y0 > y) != (y1 > y)) & (x < x0 + (y - y0) * run / rise)
    return np.where(inside, 0, np.sqrt(nearest))


class Box(BaseMask):
    shape: Literal["box"] = "box"
    times: Pair
    freqs: Pair

    @field_validator("times", "freqs")
    @classmethod
    def _ascending(cls, pair: Pair) -> Pair:
        return min(pair), max(pair)

    def outline(self) -> Floats:
        (early, late), (low, high) = self.times, self.freqs
        return np.array([(early, low), (late, low), (late, high), (early, high)])

    def moved(self, time: float, frequency: float = 0.0) -> Self:
        return self.changed(times=[t + time for t in self.times], freqs=[f + frequency for f in self.freqs])


class _Drawn(BaseMask):
    points: tuple[Pair, ...]

    def moved(self, time: float, frequency: float = 0.0) -> Self:
        return self.changed(points=[(t + time, f + frequency) for t, f in self.points])


class Polygon(_Drawn):
    shape: Literal["polygon"] = "polygon"
    points: tuple[Pair, ...] = Field(min_length=3, max_length=2000)

    def outline(self) -> Floats:
        return np.array(self.points)


class Band(_Drawn):
    """Frequencies within `width` / 2 of a ridge, which joins `points` in order of time (Liu et al., 2016)."""

    shape: Literal["band"] = "band"
    points: tuple[Pair, ...] = Field(min_length=2, max_length=2000)
    width: float = setting(
        8.0, "Width", "The whole width of the band around the ridge", 0.01, 10_000, 1, "Hz"
    )

    def outline(self) -> Floats:
        ridge, half = np.array(sorted(self.points)), np.array([0, self.width / 2])
        return np.concatenate([ridge - half, ridge[::-1] + half])


Mask = Annotated[Box | Polygon | Band, Field(discriminator="shape")]
