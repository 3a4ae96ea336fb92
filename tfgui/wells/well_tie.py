"""How well a well's synthetic matches the seismic along it, and how well chance would."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, get_args

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.survey import Survey
from tfgui.threads import serial_blas
from tfgui.wells import tie_search
from tfgui.wells.on_survey import require_course, trace_along
from tfgui.wells.synthetic import Reflectivity, reflectivity
from tfgui.wells.tie_interval import find_interval, parts_of, said, samples_between
from tfgui.wells.well import Well

WaveletKind = Literal["ricker", "statistical", "extracted"]
WAVELETS: tuple[WaveletKind, ...] = get_args(WaveletKind)
MAX_SHIFT = 0.04
_SURE = 0.95  # the share of random traces that stay under chance
_LEAST, _GOOD = 0.55, 0.7  # correlations that explain 30 % and half of a trace's energy
# One wrong trace in twenty beats chance, so a tie must beat it clearly: by 0.05 at 0.6, and less towards 1.
_MARGIN = 0.075  # in Fisher's z


@dataclass(frozen=True, eq=False)
class Tie:
    """A positive `shift` (s) moves the synthetic later, and `phase` (degrees) rotates its wavelet.

    `chance` is the correlation that the same search stays under for 95 % of traces with random phase.
    """

    well: Well
    times: Floats
    seismic: Floats  # along the well, at `times`
    between: tuple[float, float]
    wavelet: WaveletKind
    frequency: float  # Hz, at the peak of the wavelet's spectrum
    shift: float
    phase: float
    chance: float
    notes: tuple[str, ...]
    series: Reflectivity
    spectrum: np.ndarray  # of the wavelet before it is rotated, at `series.freqs`

    def __repr__(self) -> str:
        return f"<Tie of {self.well.name}: {self.figures}>"

    @cached_property
    def window(self) -> slice:
        return samples_between(self.times, self.between)

    @cached_property
    def _analytic(self) -> np.ndarray:
        return self.series.analytic(self.spectrum, self.shift, self.times)[0]

    @cached_property
    def synthetic(self) -> Floats:
        """At `times`, and as strong as the seismic within the interval."""
        trace = (self._analytic * np.exp(1j * np.radians(self.phase))).real
        return trace * self.seismic[self.window].std() / max(trace[self.window].std(), 1e-30)

    @cached_property
    def correlation(self) -> float:
        first, second = (
            tie_search.standardised(each[self.window]) for each in (self.synthetic, self.seismic)
        )
        return float(first @ second)

    @property
    def ties(self) -> bool:
        """Clearly better than chance, and good enough to be of use."""
        return self.correlation >= max(math.tanh(math.atanh(min(self.chance, 0.999)) + _MARGIN), _LEAST)

    @property
    def figures(self) -> str:
        return (
            f"correlation {self.correlation:.2f}, chance {self.chance:.2f}, "
            f"shift {self.shift * 1000:+.1f} ms, phase {round(self.phase):+d}°"
        )

    @property
    def verdict(self) -> str:
        name = self.well.name
        if self.correlation <= self.chance:
            return f"{name} does not tie: a random trace can match as well."
        if self.correlation < _LEAST:
            return (
                f"{name} does not tie: the synthetic explains only {self.correlation**2:.0%} of the seismic."
            )
        if not self.ties:
            return f"{name} does not tie clearly: the match is hardly better than chance."
        if self.correlation < _GOOD:
            return f"{name} ties weakly."
        return f"{name} ties."

    def correlations(self, shifts: Floats) -> Floats:
        """At other shifts, with this wavelet and phase."""
        traces = self.series.analytic(self.spectrum, shifts, self.times[self.window])
        turned = tie_search.standardised((traces * np.exp(1j * np.radians(self.phase))).real)
        return turned @ tie_search.standardised(self.seismic[self.window])

    def wavelet_at(self, times: Floats) -> Floats:
        """The rotated wavelet at times from its centre, with a largest value of ±1."""
        turned = np.exp(1j * (2 * np.pi * times[:, None] * self.series.freqs + np.radians(self.phase)))
        values = (turned @ self.spectrum).real
        return values / np.abs(values).max()

    def moved(self, shift: float | None = None, phase: float | None = None) -> "Tie":
        """With the same wavelet and chance. What is not given stays."""
        turn = self.phase if phase is None else (phase + 180) % 360 - 180
        return replace(self, shift=self.shift if shift is None else shift, phase=turn)


@serial_blas()
def tie_well(
    well: Well,
    survey: Survey,
    between: tuple[float, float] | None = None,
    *,
    wavelet: WaveletKind = "ricker",
    frequency: float | None = None,
    shift: float | None = None,
    phase: float | None = None,
    max_shift: float = MAX_SHIFT,
) -> Tie:
    """Match a well's synthetic to the seismic along it, between two times.

    By default that is wherever it has logs; or, if it does not tie there, the best 500 ms that do.
    `frequency` is a Ricker wavelet's. It, `shift` and `phase` are found unless given. A survey of one trace
    counts as lying along the well.
    """
    _check(survey, wavelet, frequency, shift, phase, max_shift)
    series = reflectivity(well, survey.t0, survey.dt)
    found = require_course(well, survey)
    seismic = trace_along(found, survey)
    span, notes = find_interval(well, survey, seismic, between)
    shifts = np.linspace(-max_shift, max_shift, 2 * min(int(np.ceil(max_shift / 0.001)), 100) + 1)

    def fit(interval: tuple[float, float]) -> tuple[Tie, Floats]:
        window = samples_between(survey.times, interval)
        best = tie_search.best_match(
            series, survey.times[window], seismic[window], shifts, wavelet, frequency
        )
        peak = frequency or float(series.freqs[np.abs(best.spectrum).argmax()])
        figures = (peak, best.shift, best.phase, float(np.quantile(best.random, _SURE)))
        return Tie(
            well, survey.times, seismic, interval, wavelet, *figures, (), series, best.spectrum
        ), best.random

    tie = fit(span)[0]
    if not tie.ties and between is None and (parts := parts_of(span, survey.times, seismic)):
        if (part := _best_part([fit(each) for each in parts])).ties:
            notes.append(
                f"This is the best of {len(parts)} intervals, which chance allows for. All of "
                f"{said(span)} does not tie, at {tie.correlation:.2f}."
            )
            tie = part
    elif not tie.ties and span[1] - span[0] > 1:
        notes.append("Drift can hide a tie in so long an interval. Try about 500 ms.")
    tie = _held(tie, shift, phase, shifts)
    if shift is None and abs(tie.shift) == max_shift > 0:
        notes.append(
            f"The shift is at the end of the ±{max_shift * 1000:g} ms searched. Check the well's times."
        )
    if (away := np.interp(np.mean(tie.between), found.times, found.away)) > 50:
        notes.append(f"The well is {away:.0f} m off the line.")
    return replace(tie, notes=tuple(notes))


def _best_part(fits: list[tuple[Tie, Floats]]) -> Tie:
    """The tie that beats its chance by most. Random traces get the same choice, which raises its chance."""
    best = max((tie for tie, _ in fits), key=lambda tie: tie.correlation - tie.chance)
    luck = np.max([random - tie.chance for tie, random in fits], axis=0)
    return replace(best, chance=best.chance + float(np.quantile(luck, _SURE)))


def _held(tie: Tie, shift: float | None, phase: float | None, shifts: Floats) -> Tie:
    """With one of shift and phase given, the other is found again."""
    if shift is not None and phase is None:
        analytic = tie.series.analytic(tie.spectrum, shift, tie.times[tie.window])[0]
        phase = tie_search.best_phase(analytic, tie.seismic[tie.window])
    elif phase is not None and shift is None:
        finer = np.linspace(shifts[0], shifts[-1], 5 * len(shifts) - 4)
        shift = float(finer[tie.moved(phase=phase).correlations(finer).argmax()])
    return tie.moved(shift, phase)


def _check(
    survey: Survey,
    wavelet: str,
    frequency: float | None,
    shift: float | None,
    phase: float | None,
    most: float,
) -> None:
    if survey.domain.is_depth:
        raise Refusal(f"{survey.name} is in depth, and a tie needs seismic in time.")
    if wavelet not in WAVELETS:
        raise Refusal(f"There is no wavelet {wavelet!r}; choose from {', '.join(WAVELETS)}.")
    if frequency is not None and wavelet != "ricker":
        raise Refusal("Only a Ricker wavelet takes a frequency.")
    if frequency is not None and not 2 <= frequency <= 0.4 / survey.dt:
        raise Refusal(f"The wavelet's frequency must be from 2 to {0.4 / survey.dt:g} Hz.")
    if not (0 <= most <= 0.4 and abs(shift or 0) <= 0.4):
        raise Refusal("A shift can be at most 0.4 s (400 ms). For more, correct the well's times.")
    if not np.isfinite(phase or 0):
        raise Refusal("The phase must be a number of degrees.")
