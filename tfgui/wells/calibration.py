"""Turning a thickness map into metres by what wells drilled, and how far off that is at a well left out."""

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret.beds.thickness import Thickness
from tfgui.survey import Survey
from tfgui.wells.on_survey import course
from tfgui.wells.well import Well

_ROCK = 1300, 7000  # m/s


@dataclass(frozen=True, eq=False)
class Calibration:
    """Metres are `velocity` × two-way time / 2. Each array has a value for each of `names`."""

    names: tuple[str, ...]
    drilled: Floats  # vertical m
    times: Floats  # (3, wells) two-way s on the map: the thickness, and the low and high of its range
    poor: tuple[str, ...]  # wells at which one bed does not fit the seismic
    unused: tuple[str, ...]  # a sentence for each well that could not be used

    @property
    def velocity(self) -> float:
        """One factor is all that a few wells can bear. Below tuning it also corrects the bed's contrast."""
        return _velocity(self.times[0], self.drilled)

    @property
    def plausible(self) -> bool:
        return _ROCK[0] <= self.velocity <= _ROCK[1]

    @property
    def left_out(self) -> Floats:
        """(3, wells): metres and their range at each well, from the others alone. NaN if they cannot tell."""
        others = ~np.eye(len(self.names), dtype=bool)
        return (
            self.times * np.array([_velocity(self.times[0, each], self.drilled[each]) for each in others]) / 2
        )

    @property
    def error(self) -> float:
        """The mean leave-one-out error in m; NaN unless two wells have the bed."""
        return float(np.abs(self.left_out[0] - self.drilled).mean())

    @property
    def error_without_seismic(self) -> float:
        """That of taking the mean of the other wells."""
        if (count := len(self.names)) < 2:
            return np.nan
        return float(np.abs((self.drilled.sum() - self.drilled) / (count - 1) - self.drilled).mean())


def _velocity(times: Floats, drilled: Floats) -> float:
    both = (times > 0) & (drilled > 0)
    return float(2 * times[both] @ drilled[both] / (times[both] @ times[both])) if both.any() else np.nan


def node_of(well: Well, survey: Survey, md: float) -> tuple[int, int] | None:
    """The row and column of a well at a measured depth; None if that is off the survey."""
    found = course(well, survey)
    if found is None or not found.at(md, found.away) < 1e-6:
        return None
    row, column = (round(float(found.at(md, each))) for each in (found.rows, found.columns))
    return min(row, len(survey.ilines) - 1), min(column, len(survey.xlines) - 1)


def calibrate(bed: Thickness, survey: Survey, wells: Iterable[Well], top: str, base: str) -> Calibration:
    """By the wells that have both tops. One without the bed has them at the same depth."""
    if survey.domain.is_depth:
        raise Refusal(f"{survey.name} is in depth, so its thickness needs no velocity.")
    if top == base:
        raise Refusal("Choose two different tops for the bed's top and base.")
    names, rows, poor, unused = [], [], [], []
    for well in wells:
        if missing := [name for name in (top, base) if name not in well.tops]:
            unused.append(f"{well.name} has no {missing[0]}.")
            continue
        upper, lower = well.tops[top], well.tops[base]
        node, drilled = (
            node_of(well, survey, (upper + lower) / 2),
            well.depth_at(lower) - well.depth_at(upper),
        )
        if drilled < 0:
            unused.append(f"{well.name} has {base} above {top}.")
        elif node is None or np.isnan(bed.times[node]):
            unused.append(f"{well.name} is off the map.")
        else:
            names.append(well.name)
            rows.append((drilled, bed.times[node], bed.low[node], bed.high[node]))
            poor += [well.name] * bool(bed.poor[node])
    values = np.array(rows, float).reshape(-1, 4).T
    found = Calibration(tuple(names), values[0], values[1:], tuple(poor), tuple(unused))
    if np.isnan(found.velocity):
        raise Refusal(" ".join(["No well has the bed where the map has it too.", *unused[:3]]))
    return found
