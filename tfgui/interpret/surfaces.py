"""Where a map lies: a time slice, a horizon, a level between two, or an interval."""

from collections.abc import Hashable
from dataclasses import dataclass, replace
from numbers import Real
from typing import Self

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.survey import Domain, Survey
from tfgui.survey.horizons import Horizon


@dataclass(frozen=True, eq=False)
class Surface:
    """The times at which a map is taken, as arrays (ilines, xlines) in s with NaN at holes.

    Surfaces of equal `key` are the same.
    """

    title: str
    key: Hashable
    times: Floats  # the middle, if it is an interval
    domain: Domain
    span: tuple[Floats, Floats] | None = None  # top and bottom of the interval that is averaged
    isochron: Floats | None = None  # base less top, if it lies between two horizons
    confidence: Floats | None = None  # 0 to 1, if it follows the layers
    stride: int = 1  # above 1 the arrays hold only every nth line, for a quick look

    @property
    def nbytes(self) -> int:
        return 2 * self.times.nbytes

    def shifted(self, shift: float) -> Self:
        if not shift:
            return self
        title = f"{self.title} {z_text(self.domain, shift, '+')}"
        span = self.span and (self.span[0] + shift, self.span[1] + shift)
        return replace(self, title=title, key=(self.key, "shift", shift), times=self.times + shift, span=span)

    def towards(self, base: "Surface", fraction: float | None) -> Self:
        """Return the proportional slice (Zeng 1998), or with no `fraction` all that lies down to `base`."""
        if fraction is not None and not 0 <= fraction <= 1:
            raise Refusal(f"The fraction runs from 0, on the top, to 1, on the base, so not {fraction:g}.")
        isochron, ends = base.times - self.times, f"{self.title} to {base.title}"
        if np.isnan(isochron).all():
            raise Refusal(f"{self.title} and {base.title} share no trace, so nothing lies between them.")
        return replace(
            self,
            title=ends if fraction is None else f"{100 * fraction:.3g} % from {ends}",
            key=(self.key, base.key, fraction),
            times=self.times + (0.5 if fraction is None else fraction) * isochron,
            span=None
            if fraction is not None
            else (np.minimum(self.times, base.times), np.maximum(self.times, base.times)),
            isochron=isochron,
        )

    def widened(self, above: float, below: float) -> Self:
        """Return the interval from `above` to `below` the surface. A negative one leaves it out."""
        if not above and not below:
            return self
        if not 0 <= above + below < np.inf:
            raise Refusal(
                "The interval ends above its start. Give the distances above and below as positive."
            )
        top, bottom = self.span or (self.times, self.times)
        reach = f"{z_text(self.domain, -above, '+')} to {z_text(self.domain, below, '+')}"
        return replace(
            self,
            title=f"{self.title}, {reach}",
            key=(self.key, "interval", above, below),
            span=(top - above, bottom + below),
        )

    def thinned(self, stride: int) -> Self:
        def thin(values: Floats | None) -> Floats | None:
            return None if values is None else values[::stride, ::stride]

        return replace(
            self,
            key=(self.key, "stride", stride),
            times=self.times[::stride, ::stride],
            span=self.span and (self.span[0][::stride, ::stride], self.span[1][::stride, ::stride]),
            isochron=thin(self.isochron),
            confidence=thin(self.confidence),
            stride=stride,
        )

    def check_within(self, survey: Survey) -> Self:
        """Refuse a surface that nowhere meets the data."""
        top, bottom = self.span or (self.times, self.times)
        first, last = survey.times[[0, -1]]
        if not ((bottom >= first - survey.dt / 2) & (top <= last + survey.dt / 2)).any():
            raise Refusal(f"{self.title} lies outside {survey.name}, which runs from {_extent(survey)}.")
        return self


def z_text(domain: Domain, time: float, sign: str = "") -> str:
    """Format a time or a depth with its unit, as the window shows it."""
    return f"{round(time * domain.z_scale, 2) + 0.0:{sign}g} {domain.z_unit}"


def _extent(survey: Survey) -> str:
    return f"{survey.t0 * survey.domain.z_scale:g} to {z_text(survey.domain, survey.times[-1])}"


def time_slice(survey: Survey, time: float) -> Surface:
    domain, shown = survey.domain, z_text(survey.domain, time)
    if not survey.t0 - survey.dt / 2 <= time <= survey.times[-1] + survey.dt / 2:
        raise Refusal(f"{shown} is outside {survey.name}, which runs from {_extent(survey)}.")
    return Surface(f"{domain.z_label} slice {shown}", time, np.full(survey.grid.shape, time), domain)


def as_surface(survey: Survey, surface: "Surface | Horizon | Floats | float") -> Surface:
    """Make a surface of a horizon, an array (ilines, xlines) of times in s, or one time."""
    if isinstance(surface, Surface):
        return surface
    if isinstance(surface, Real) or getattr(surface, "shape", None) == ():
        return time_slice(survey, float(surface))  # type: ignore[arg-type]
    try:
        times = np.array(getattr(surface, "times", surface), float)
    except (TypeError, ValueError):
        raise Refusal(
            "A surface is a horizon, an array (ilines, xlines) of times in s, or one time."
        ) from None
    name = getattr(surface, "name", "The surface")
    if times.shape != survey.grid.shape:
        raise Refusal(
            f"{name} has shape {times.shape}, but the grid of {survey.name} is {survey.grid.shape}."
        )
    times[np.isinf(times)] = np.nan
    return Surface(name, object(), times, survey.domain, confidence=getattr(surface, "confidence", None))
