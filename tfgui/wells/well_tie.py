"""How well a well's synthetic matches the seismic along it, and how well chance would."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import Literal, get_args

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.survey import Survey
from tfgui.threads import serial_blas
from tfgui.wells import tie_search
from tfgui.wells.on_survey import require_course, trace_along
from tfgui.wells.synthetic import Reflectivity, reflectivity
from tfgui.wells.tie_interval import find_interval, parts_of, samples_between, span_text
from tfgui.wells.tie_search import SURE
from tfgui.wells.tie_stretch import (
    MAX_STRETCH,
    Anchors,
    StretchedMatch,
    checked_anchors,
    stretched,
    velocity_changes,
)
from tfgui.wells.well import Well

WaveletKind = Literal["ricker", "statistical", "extracted"]
WAVELETS: tuple[WaveletKind, ...] = get_args(WaveletKind)
MAX_SHIFT = 0.04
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
    stretch: Anchors = ()  # applied to the well before the shift; `series` has it already

    def __repr__(self) -> str:
        return f"<Tie of {self.well.name}: {self.figures}>"

    @property
    def anchors(self) -> Anchors:
        """Pairs of a time in the well and the seismic time that it is moved to; none without a stretch."""
        return tuple((own, moved + self.shift) for own, moved in self.stretch)

    @property
    def velocity_change(self) -> float:
        """The most that the stretch changes the velocity between two anchors, as a share of it."""
        return float(np.abs(velocity_changes(self.stretch)).max(initial=0))

    @cached_property
    def tied_well(self) -> Well:
        """The well with the times that this tie gives it."""
        return stretched(self.well, self.stretch).shifted(self.shift)

    def drift_at(self, times: ArrayLike) -> Floats:
        """How much later (s) than in the well the rock at these seismic times lies."""
        own, moved = np.transpose(self.anchors or [(0, self.shift)])
        return np.asarray(np.interp(np.asarray(times, float), moved, moved - own))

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
        moved = f"shift {self.shift * 1000:+.1f} ms"
        if len(self.stretch) > 1:
            drifts = 1000 * np.diff(self.anchors)
            moved = f"drift {drifts.min():+.0f} to {drifts.max():+.0f} ms, "
            moved += f"velocity within {100 * self.velocity_change:.0f} %"
        return (
            f"correlation {self.correlation:.2f}, chance {self.chance:.2f}, "
            f"{moved}, phase {round(self.phase):+d}°"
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

    def anchored(self, anchors: Anchors) -> "Tie":
        """On other anchors, with the same wavelet, phase and chance: quick enough to follow the mouse."""
        series = reflectivity(stretched(self.well, anchors), float(self.times[0]), self.series.dt)
        spectrum = np.interp(series.freqs, self.series.freqs, self.spectrum)
        return replace(self, series=series, spectrum=spectrum, stretch=anchors, shift=0.0)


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
    stretch: bool | Sequence[tuple[float, float]] = False,
    max_stretch: float = MAX_STRETCH,
) -> Tie:
    """Match a well's synthetic to the seismic along it, and say how well chance would.

    Parameters
    ----------
    well : Well
        From `read_well`, with a sonic log.
    survey : Survey
        In time. A survey of one trace counts as lying along the well.
    between : (float, float), optional
        The interval, in s. By default that is wherever the well has logs; or, if it does not tie there, the
        best 500 ms that do.
    wavelet : {"ricker", "statistical", "extracted"}
        A Ricker wavelet, one with the seismic's spectrum, or one that is fitted to the trace.
    frequency, shift, phase : float, optional
        The Ricker wavelet's peak in Hz, the shift in s (positive moves the synthetic later), and the
        wavelet's rotation in degrees. Each is found unless given.
    max_shift : float
        The largest shift that is tried, in s, at any depth.
    stretch : bool or list of (float, float)
        True also stretches and squeezes the well's times, between anchors about 140 ms apart, as far as
        that beats chance. Or give the anchors, as pairs of well time and seismic time in s.
    max_stretch : float
        The most that a stretch may change the velocity between two anchors, as a share of it.

    Returns
    -------
    Tie
        With `.correlation`, `.shift`, `.phase`, `.ties` and `.verdict`. `.chance` is the correlation that
        95 % of random traces stay under, given the same freedom. `.anchors` and `.drift_at(times)` tell the
        stretch, and `.tied_well` is the well with its new times.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> from tfgui.wells.well import Log, TimeDepth, Well
    >>> md = np.arange(0.0, 1000)
    >>> speeds = np.random.default_rng(0).uniform(1900, 2100, 100).repeat(10)
    >>> times = TimeDepth(md, md / 1000, "checkshots")
    >>> well = Well("A-1", bottom=999, velocity=Log("VP", "m/s", md, speeds), time_depth=times)
    >>> noise = ArraySurvey(np.random.default_rng(1).normal(size=(1, 250)), 0.004)
    >>> late = tfgui.tie_well(well, noise, (0.2, 0.8), frequency=30, shift=0.012, phase=0).synthetic
    >>> tie = tfgui.tie_well(well, ArraySurvey([late], 0.004))
    >>> tie.verdict, round(tie.shift, 3)
    ('A-1 ties.', 0.012)
    """
    _check(survey, wavelet, frequency, shift, phase, max_shift)
    stretch = _checked_stretch(stretch, max_stretch, shift)
    series = reflectivity(well, survey.t0, survey.dt)
    found = require_course(well, survey)
    seismic = trace_along(found, survey)
    span, notes = find_interval(well, survey, seismic, between)
    shifts = np.linspace(-max_shift, max_shift, 2 * min(int(np.ceil(max_shift / 0.001)), 100) + 1)

    def fit(interval: tuple[float, float]) -> tuple[Tie, Floats]:
        window = samples_between(survey.times, interval)
        times, trace = survey.times[window], seismic[window]
        best, own = tie_search.best_match(series, times, trace, shifts, wavelet, frequency), series
        anchors: Anchors = ()
        if stretch:
            wavelets = tie_search.wavelets_to_try(series, trace, wavelet, frequency)
            search = StretchedMatch(series, times, trace, wavelets, max_shift, best.random)
            anchors, random = search.sought(max_stretch, phase) if stretch is True else search.given(stretch)
            if anchors:
                mean = float(np.mean(np.diff(anchors)))
                anchors = tuple((start, end - mean) for start, end in anchors)
                own = reflectivity(stretched(well, anchors), survey.t0, survey.dt)
                near = (mean + np.linspace(-0.002, 0.002, 5) * (stretch is True)).clip(-0.4, 0.4)
                best = tie_search.best_match(own, times, trace, near, wavelet, frequency)
            best = replace(best, random=random)
        peak = frequency or float(own.freqs[np.abs(best.spectrum).argmax()])
        figures = (peak, best.shift, best.phase, float(np.quantile(best.random, SURE)))
        tie = Tie(well, survey.times, seismic, interval, wavelet, *figures, (), own, best.spectrum, anchors)
        return tie, best.random

    tie = fit(span)[0]
    if not tie.ties and between is None and isinstance(stretch, bool):
        parts = parts_of(span, survey.times, seismic)
        if parts and (part := _best_part([fit(each) for each in parts])).ties:
            notes.append(
                f"This is the best of {len(parts)} intervals, which chance allows for. All of "
                f"{span_text(span)} does not tie, at {tie.correlation:.2f}."
            )
            tie = part
    elif not tie.ties and not stretch and span[1] - span[0] > 1:
        notes.append("Drift can hide a tie in so long an interval. Try about 500 ms, or a stretch.")
    tie = tie.moved(phase=phase) if tie.stretch else _held(tie, shift, phase, shifts)
    if stretch is True and not tie.stretch:
        notes.append("No stretch improves the match by more than it would by chance, so none is used.")
    drift = np.abs(tie.drift_at(tie.between if not tie.stretch else np.array(tie.anchors)[:, 1])).max()
    if shift is None and isinstance(stretch, bool) and drift >= max_shift > 0:
        notes.append(
            f"The shift is at the end of the ±{max_shift * 1000:g} ms searched. Check the well's times."
        )
    if (away := np.interp(np.mean(tie.between), found.times, found.away)) > 50:
        notes.append(f"The well is {away:.0f} m off the line.")
    return replace(tie, notes=tuple(notes))


def _checked_stretch(stretch: object, most: float, shift: float | None) -> bool | Anchors:
    if not (isinstance(most, Real) and 0 <= float(most) <= 0.5):
        raise Refusal(f"The largest stretch runs from 0 to 0.5 (50 %) of the velocity, so not {most!r}.")
    if stretch is None or (isinstance(stretch, list | tuple) and not stretch):
        return False
    checked = bool(stretch) if isinstance(stretch, bool | np.bool_) else checked_anchors(stretch, most)
    if checked and shift is not None:
        raise Refusal("A stretch sets the shift at every depth, so give one or the other.")
    return checked


def _best_part(fits: list[tuple[Tie, Floats]]) -> Tie:
    """The tie that beats its chance by most. Random traces get the same choice, which raises its chance."""
    best = max((tie for tie, _ in fits), key=lambda tie: tie.correlation - tie.chance)
    luck = np.max([random - tie.chance for tie, random in fits], axis=0)
    return replace(best, chance=best.chance + float(np.quantile(luck, SURE)))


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
