"""The bed between two tops: which tops lie at a surface, and what a well's logs say of it."""

from collections.abc import Iterable
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.survey import Survey
from tfgui.wells.on_survey import crossing
from tfgui.wells.well import Log, Well

FAR = 0.03  # s between a top and a surface that is not its reflection

_AROUND = 10.0  # m: the least that stands for the rock above or below


def distances(wells: Iterable[Well], survey: Survey, surface: Floats) -> dict[str, float]:
    """For each top, how far (s) it usually lies below the surface."""
    found: dict[str, list[float]] = {}
    for well in wells:
        if well.tops and well.time_depth and (cut := crossing(well, survey, surface)):
            for name, md in well.tops.items():
                found.setdefault(name, []).append(float(well.time_at(md)) - cut.time)
    return {name: float(np.median(each)) for name, each in found.items()}


def tops_at(
    wells: list[Well], survey: Survey, surface: Floats, top: str | None, base: str | None
) -> tuple[str, str]:
    """Where they are None: the top that is nearest to the surface, and the one that follows it."""
    following: dict[str, list[str]] = {}
    for well in wells:
        names = sorted(well.tops, key=well.tops.__getitem__)
        for upper, lower in pairwise(names):
            following.setdefault(upper, []).extend([lower] * (well.tops[lower] > well.tops[upper]))
    if top is None:
        apart = {
            name: each for name, each in distances(wells, survey, surface).items() if following.get(name)
        }
        top = min(apart, key=lambda name: abs(apart[name]), default="")
        if not apart or abs(apart[top]) > FAR:
            raise Refusal(
                f"No well has a top within {FAR * 1000:.0f} ms of the map's surface. "
                "Move the map to the bed's top, or choose its tops."
            )
    if base is None and not following.get(top):
        raise Refusal(f"No well has a top below {top}, which would be the bed's base.")
    return top, base or max(following[top], key=following[top].count)


class Logged(NamedTuple):
    velocity: float  # m/s
    time: float  # two-way s through it
    top: float  # reflection coefficients; negative where the rock gets softer
    base: float


def _mean(log: Log, start: float, stop: float) -> float:
    values = log.at(np.linspace(start, stop, 200))
    return float(np.nanmean(values)) if np.isfinite(values).mean() > 0.5 else np.nan


def logged(well: Well, top: str, base: str) -> Logged:
    """From the mean sonic and density in the bed, and over as much rock above and below it."""
    if missing := [name for name in (top, base) if name not in well.tops]:
        raise Refusal(f"{well.name} has no {missing[0]}.")
    upper, lower = well.tops[top], well.tops[base]
    if (metres := float(well.depth_at(lower) - well.depth_at(upper))) < 0.1:
        raise Refusal(f"{well.name} has no rock from {top} down to {base}. Choose another well.")
    reach = max(lower - upper, _AROUND)
    spans = (upper - reach, upper), (upper, lower), (lower, lower + reach)
    sonic = well.velocity and Log("", "", well.velocity.md, 1 / well.velocity.values)
    velocities = np.array([1 / _mean(sonic, *span) if sonic else np.nan for span in spans])
    if np.isnan(velocities).any():
        raise Refusal(f"{well.name} has no sonic log from above {top} to below {base}.")
    densities = np.array([_mean(well.density, *span) if well.density else np.nan for span in spans])
    impedance = velocities * (velocities**0.25 if np.isnan(densities).any() else densities)  # as in a tie
    first, second = (np.diff(impedance) / (impedance[1:] + impedance[:-1])).tolist()
    if abs(first) < 0.1 * abs(second) or first == 0:
        raise Refusal(f"In the logs of {well.name}, {top} gives next to no reflection.")
    return Logged(float(velocities[1]), 2 * metres / float(velocities[1]), first, second)
