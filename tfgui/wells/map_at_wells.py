"""A map's value at each well, set against what the well measured there: a log, or a drilled thickness."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.survey import Survey
from tfgui.wells.calibration import node_of
from tfgui.wells.on_survey import crossing
from tfgui.wells.well import Log, Well

_FEWEST = 3  # wells through which a line says anything


@dataclass(frozen=True, eq=False)
class Crossplot:
    """Pairs of values, one for each of `names`."""

    names: tuple[str, ...]
    mapped: Floats
    measured: Floats
    unit: str  # of `measured`
    unused: tuple[str, ...]  # a sentence for each well that has no pair

    @property
    def has_line(self) -> bool:
        return len(self.names) >= _FEWEST and bool(np.ptp(self.mapped) > 0 and np.ptp(self.measured) > 0)

    @property
    def correlation(self) -> float:
        return float(np.corrcoef(self.mapped, self.measured)[0, 1])

    @property
    def chance(self) -> float:
        """How often unrelated values at this many wells correlate as strongly (Student's t, two-sided)."""
        from scipy.special import betainc  # kept off the start-up path

        return float(betainc(len(self.names) / 2 - 1, 0.5, max(1 - self.correlation**2, 0)))

    def line(self, mapped: Floats) -> Floats:
        """What the least-squares line predicts for these values of the map."""
        middle = self.mapped.mean()
        return np.asarray(np.polyval(np.polyfit(self.mapped - middle, self.measured, 1), mapped - middle))

    @property
    def errors(self) -> tuple[float, float]:
        """The RMS miss at a well that is left out: of the line, and of the mean of the other wells."""
        count, apart = len(self.names), self.mapped - self.mapped.mean()
        leverage = np.minimum(1 / count + apart**2 / (apart @ apart), 1 - 1e-6)
        misses = (self.measured - self.line(self.mapped)) / (1 - leverage)
        return float(np.sqrt(np.mean(misses**2))), float(self.measured.std() * count / (count - 1))


def _crossplot(pairs: list[tuple[str, float, float]], unit: str, unused: list[str]) -> Crossplot:
    unused += [f"{name} is in a hole of the map." for name, mapped, _ in pairs if np.isnan(mapped)]
    if not (pairs := [each for each in pairs if np.isfinite(each[1])]):
        raise Refusal(" ".join(["No well has a value to set against this map.", *unused[:3]]))
    mapped, measured = np.array([each[1:] for each in pairs], float).T
    return Crossplot(tuple(each[0] for each in pairs), mapped, measured, unit, tuple(unused))


def against_thickness(
    values: Floats, survey: Survey, wells: Iterable[Well], top: str, base: str
) -> Crossplot:
    """Pair a map (ilines, xlines) with the vertical metres between two tops."""
    pairs, unused = [], []
    for well in wells:
        if missing := [name for name in (top, base) if name not in well.tops]:
            unused.append(f"{well.name} has no {missing[0]}.")
        elif (drilled := float(well.depth_at(well.tops[base]) - well.depth_at(well.tops[top]))) < 0:
            unused.append(f"{well.name} has {base} above {top}.")
        elif (node := node_of(well, survey, (well.tops[top] + well.tops[base]) / 2)) is None:
            unused.append(f"{well.name} is off the map.")
        else:
            pairs.append((well.name, float(values[node]), drilled))
    return _crossplot(pairs, "m", unused)


def find_log(well: Well, name: str) -> Log | None:
    """A well's log, whatever the case of its name."""
    return next((log for each, log in well.logs.items() if each.casefold() == name.casefold()), None)


def against_log(
    values: Floats, survey: Survey, wells: Iterable[Well], name: str, top: Floats, base: Floats
) -> Crossplot:
    """Pair a map with the mean of a log between two surfaces. Logs in an unusual unit are left out."""
    logs = [(well, find_log(well, name)) for well in wells]
    units = Counter(log.unit.casefold() for _, log in logs if log)
    usual = next(
        (log.unit for _, log in logs if log and log.unit.casefold() == units.most_common(1)[0][0]), ""
    )
    pairs, unused = [], []
    for well, log in logs:
        if log is None or log.unit.casefold() != usual.casefold():
            unused.append(f"{well.name} has no {name}{f' in {usual}' if log else ''}.")
            continue
        upper, lower = (crossing(well, survey, each) for each in (top, base))
        if not (upper and lower and (node := node_of(well, survey, (upper.md + lower.md) / 2))):
            unused.append(f"{well.name} does not pass through the interval.")
        elif np.isfinite(read := log.at(np.linspace(upper.md, lower.md, 400))).mean() < 0.5:
            unused.append(f"{well.name} has no {name} in the interval.")
        else:
            pairs.append((well.name, float(values[node]), float(np.nanmean(read))))
    return _crossplot(pairs, usual, unused)
