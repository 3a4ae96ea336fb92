"""The shapes drawn on a time-frequency picture. Points are (time in s, frequency in Hz)."""

from abc import abstractmethod
from collections.abc import Iterator
from typing import Annotated, Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field, field_validator, model_validator

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.filter_recipe import Editable, choice, setting

Coordinate = Annotated[float, Field(ge=-1e9, le=1e9)]
Pair = tuple[Coordinate, Coordinate]
Follow = Literal["time", "offset", "fan", "horizon"]

SLOWEST, FASTEST = 1, 20_000  # m/s, of a fan's edges

_SHARP = 1e-9  # stands in for a taper of zero
_AT_THE_SHOT = 0.25  # of a drawn shape's length: how long it lasts at zero offset once it follows a fan


class BaseMask(Editable):
    """A shape on a time-frequency picture. It acts fully inside its outline and fades over tapers outside.

    Its times count from zero, from |offset| / velocity, or from the horizon. In a fan they are those at the
    shot: its first time is later by |offset| / vmax, its last by |offset| / vmin, and the shape is stretched
    between the two, as a train of surface waves is.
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
        {"time": "Fixed in time", "offset": "Offset", "fan": "Fan", "horizon": "Horizon"},
    )
    velocity: float = setting(
        1000.0, "Velocity", "A mask that follows offset is later by offset / velocity", 1, 100_000, 50, "m/s"
    )
    vmin: float | None = setting(
        None, "Slow edge", "Velocity of the fan's late edge", SLOWEST, FASTEST, 10, "m/s"
    )
    vmax: float | None = setting(
        None, "Fast edge", "Velocity of the fan's early edge", SLOWEST, FASTEST, 10, "m/s"
    )
    time_taper: float = setting(0.02, "Time taper", "How far the edge fades in time", 0, 10, 0.005, "s")
    freq_taper: float = setting(
        2.0, "Frequency taper", "How far the edge fades in frequency", 0, 1000, 0.5, "Hz"
    )

    @model_validator(mode="after")
    def _has_its_velocities(self) -> Self:
        if self.follow != "fan":
            if (self.vmin, self.vmax) != (None, None):
                raise Refusal('Only a fan has a vmin and a vmax. Set follow to "fan", or leave them out')
        elif self.vmin is None or self.vmax is None:
            raise Refusal("A fan lies between two velocities. Give vmin and vmax, in m/s")
        elif self.vmin > self.vmax:
            raise Refusal(
                f"The slow edge, {self.vmin:g} m/s, cannot be faster than the fast edge, {self.vmax:g} m/s"
            )
        return self

    def __repr_args__(self) -> Iterator[tuple[str | None, Any]]:
        """Leave velocities that are not set out of the repr, which is part of an export's resume key."""
        return (pair for pair in super().__repr_args__() if pair[1] is not None)

    @abstractmethod
    def outline(self) -> Floats:
        """Corners (n, 2) of the shape in its own times, not closed. `on_trace` places it first."""

    @abstractmethod
    def moved(self, time: float, frequency: float = 0.0) -> Self:
        """The same shape, later by `time` and higher by `frequency`."""

    @abstractmethod
    def stretched(self, first: float, last: float) -> Self:
        """The same shape, stretched in time to run from `first` to `last` (s)."""

    @property
    def span(self) -> tuple[float, float]:
        """The first and last of its own times (s)."""
        times = self.outline()[:, 0]
        return float(times.min()), float(times.max())

    def shift(self, offset: ArrayLike | None = None, horizon: ArrayLike | None = None) -> Floats:
        """Seconds to add to the mask's first time at one trace or many; NaN where the horizon has no pick."""
        if self.follow == "time":
            return np.zeros(np.asarray(horizon if offset is None else offset).shape)
        if self.follow != "horizon":
            if offset is None:
                raise Refusal(
                    "A mask follows offset, and there are no offsets. Give the spacing between receivers."
                )
            return np.abs(np.asarray(offset, float)) / (self.vmax or self.velocity)
        if horizon is None:
            raise Refusal("A mask follows a horizon, and none was given. Choose a horizon.")
        return np.asarray(horizon, float)

    def edges(
        self, offset: ArrayLike | None = None, horizon: ArrayLike | None = None
    ) -> tuple[Floats, Floats]:
        """The mask's first and last time (s) at one trace or at many."""
        (first, last), shift = self.span, self.shift(offset, horizon)
        return first + shift, last + shift * (self.vmax / self.vmin if self.vmin and self.vmax else 1)

    def on_trace(self, offset: float | None = None, horizon: float | None = None) -> Self:
        """The mask as it lies on the trace at `offset` (m) and `horizon` (s), and fixed there in time."""
        shift = float(self.shift(offset, horizon))
        if not np.isfinite(shift):
            lacks = "The horizon has no pick" if self.follow == "horizon" else "There is no offset"
            raise Refusal(f"{lacks} on this trace. Choose a trace that has one.")
        fan = self.follow == "fan"
        placed = self.stretched(*map(float, self.edges(offset))) if fan else self.moved(shift)
        return placed.changed(follow="time", vmin=None, vmax=None)

    def redrawn(self, shape: Self, offset: float | None = None, horizon: float | None = None) -> Self:
        """The mask that moves as this one does and is `shape` on the given trace: the reverse of `on_trace`.

        A fan changes its velocities for that, except so near the shot that they hardly bear on its times.
        """
        if not (self.vmin and self.vmax):
            return shape.moved(-float(self.shift(offset, horizon))).changed(follow=self.follow)
        distance, vmin, vmax = abs(offset or 0), self.vmin, self.vmax
        if distance / vmin > self.span[1] - self.span[0]:
            vmin, vmax = _velocities(distance, np.subtract(shape.span, self.span))
        first, last = shape.span[0] - distance / vmax, shape.span[1] - distance / vmin
        if first >= last and distance:
            return shape._in_fan(distance)  # it is now shorter than the old fan is wide
        return shape.stretched(first, last).changed(follow="fan", vmin=vmin, vmax=vmax)

    def _in_fan(self, distance: float) -> Self:
        """This fixed shape in the fan that passes through its first and last time at `distance` (m)."""
        first, last = self.span
        if distance == 0:
            raise Refusal("A trace at the shot cannot tell a fan's velocities. Choose one farther out.")
        vmin, vmax = _velocities(distance, np.array([first, last - _AT_THE_SHOT * (last - first)]))
        at_shot = self.stretched(first - distance / vmax, last - distance / vmin)
        return at_shot.changed(follow="fan", vmin=vmin, vmax=vmax)

    def following(
        self,
        follow: Follow,
        velocity: float | None = None,
        *,
        offset: float | None = None,
        horizon: float | None = None,
    ) -> Self:
        """The mask with another way of moving, still in its place on the trace at `offset` and `horizon`."""
        fixed = self.on_trace(offset, horizon).changed(velocity=velocity or self.velocity)
        moving = fixed.changed(follow="offset" if follow == "fan" else follow)
        moving.on_trace(offset, horizon)  # refuses a trace that lacks what is to be followed
        return fixed._in_fan(abs(offset or 0)) if follow == "fan" else moving.redrawn(fixed, offset, horizon)

    def cover(self, times: Floats, freqs: Floats) -> Floats:
        """Return weights (freqs, times) in the mask's own times: 1 inside, and 0 beyond the tapers."""
        tapers = np.maximum((self.time_taper, self.freq_taper), _SHARP)
        corners = self.outline() / tapers
        t, f = np.asarray(times, float) / tapers[0], np.asarray(freqs, float) / tapers[1]
        low, high = corners.min(axis=0) - 1, corners.max(axis=0) + 1
        columns = np.flatnonzero((t >= low[0]) & (t <= high[0]))
        rows = np.flatnonzero((f >= low[1]) & (f <= high[1]))
        cover = np.zeros((len(f), len(t)), np.float32)
        distance = _distance_outside(corners, t[columns], f[rows])
        cover[np.ix_(rows, columns)] = 0.5 + 0.5 * np.cos(np.pi * distance)
        return cover


def _velocities(distance: float, delays: Floats) -> tuple[float, float]:
    """vmin and vmax, in whole m/s, of the fan whose early and late edges are `delays` (s) at `distance`."""
    fast, slow = np.round(distance / np.clip(delays, distance / FASTEST, distance / SLOWEST), 6)
    vmax = float(np.floor(fast))  # rounded inwards, so that the shape at the shot keeps some length
    return min(float(np.ceil(slow)), vmax), vmax


def _distance_outside(corners: Floats, x: Floats, y: Floats) -> Floats:
    """Distance from the polygon, up to 1, of each point of a grid (y, x); 0 inside, by the even-odd rule."""
    nearest = np.ones((len(y), len(x)))
    inside = np.zeros(nearest.shape, bool)
    for (x0, y0), (x1, y1) in zip(corners.tolist(), np.roll(corners, -1, axis=0).tolist(), strict=True):
        run, rise = x1 - x0, y1 - y0
        near = _between(y, y0, y1), _between(x, x0, x1)
        dy, dx = y[near[0], None] - y0, x[near[1]] - x0
        along = np.clip((dx * run + dy * rise) / max(run**2 + rise**2, _SHARP), 0, 1)
        np.minimum(nearest[near], (dx - along * run) ** 2 + (dy - along * rise) ** 2, out=nearest[near])
        if rise:
            crossed = np.flatnonzero((y0 > y) != (y1 > y))
            inside[crossed] ^= x < x0 + (y[crossed, None] - y0) * run / rise
    return np.where(inside, 0, np.sqrt(nearest))


def _between(values: Floats, one: float, other: float) -> slice:
    """A slice that holds all the `values` that lie between two others, or within 1 of them."""
    (found,) = np.nonzero(np.abs(values - (one + other) / 2) <= abs(one - other) / 2 + 1)
    return slice(found[0], found[-1] + 1) if len(found) else slice(0)


class Box(BaseMask):
    """A mask between two `times` (s) and two `freqs` (Hz)."""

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

    def stretched(self, first: float, last: float) -> Self:
        return self.changed(times=(first, last))


class _Drawn(BaseMask):
    points: tuple[Pair, ...]

    def moved(self, time: float, frequency: float = 0.0) -> Self:
        return self.changed(points=[(t + time, f + frequency) for t, f in self.points])

    def stretched(self, first: float, last: float) -> Self:
        start, end = self.span
        scale = (last - first) / (end - start) if end > start else 0
        return self.changed(points=[(first + scale * (t - start), f) for t, f in self.points])


class Polygon(_Drawn):
    """A mask whose corners are `points` of (time in s, frequency in Hz)."""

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
