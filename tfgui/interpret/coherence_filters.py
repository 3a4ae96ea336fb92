"""The band filter, the window and the interpolation that `coherence.py` compares traces through."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from tfgui.arrays import Complexes, Floats
from tfgui.errors import Refusal
from tfgui.survey import Survey

DIP_STEP = 4  # samples between measurements of the dip
TAPS = 6  # of the filter that shifts a trace between samples
LONGEST_SHIFT = 6  # of a neighbour against the middle trace

_PHASES = 16  # steps in a sample, to which traces are shifted
_CYCLES = 0.4  # deviation of the filter's Gaussian at each frequency, in periods
_PERIODS = 1.0  # of the middle frequency, on each side of a point, that are compared

Frequencies = Sequence[float] | Floats | None


def half_window(dt: float) -> int:
    """Count the samples on each side of a point that are compared: about 20 ms."""
    return int(np.clip(round(0.02 / dt), 5, 16))


@dataclass(frozen=True, eq=False)
class Band:
    """The filter and the window that suit some frequencies at one sample interval."""

    taps: Complexes  # give the analytic trace
    taper: Floats  # of the window that is compared, with zeros after it up to a whole number of vectors
    centre: int  # of that window
    half: int  # as `half_window`

    @property
    def reach(self) -> int:
        return len(self.taps) // 2

    @property
    def margin(self) -> int:
        """The filtered samples that are needed on each side of a point."""
        return max(self.centre + LONGEST_SHIFT + TAPS // 2, 2 * self.half + DIP_STEP - 2)

    def extent(self, top: float, bottom: float) -> tuple[int, int]:
        """Return the first sample and the length to read. Dips lie at the same samples whatever these are."""
        first = (int(top) - self.margin) // DIP_STEP * DIP_STEP - self.reach
        return first, int(bottom) + 2 + self.margin + self.reach - first


def band_of(survey: Survey, freqs: Frequencies) -> Band:
    if freqs is None:
        return _designed((), half_window(survey.dt))
    cycles = np.asarray(freqs, float).ravel() * survey.dt
    if not cycles.size or not ((cycles > 0) & (cycles < 0.5)).all():
        unit = survey.domain.f_unit
        raise Refusal(f"Coherence needs frequencies above 0 and below Nyquist, {0.5 / survey.dt:g} {unit}.")
    return _designed(tuple(cycles.tolist()), half_window(survey.dt))


@lru_cache(maxsize=16)
def _designed(cycles: tuple[float, ...], half: int) -> Band:
    if cycles:
        deviations = np.minimum(_CYCLES / np.array(cycles), 2.0 * half)[:, None]
        lags = np.arange(-(reach := round(2.2 * deviations.max())), reach + 1)
        bells = np.exp(-0.5 * (lags / deviations) ** 2) / deviations
        taps = (bells * np.exp(-2j * np.pi * np.array(cycles)[:, None] * lags)).sum(axis=0)
        taps -= bells.sum(axis=0) * taps.sum() / bells.sum()  # deaf to a constant
        side = int(np.clip(round(_PERIODS / np.median(cycles)), round(1.3 * half), 3 * half))
        taper = np.sqrt(np.hanning(2 * side + 3)[1:-1])
    else:
        lags = np.arange(-2 * half + 1, 2 * half)
        hilbert = -2 / np.pi * (lags % 2) / np.where(lags, lags, 1) * np.hanning(len(lags) + 4)[2:-2]
        taps, taper = (lags == 0) + 1j * hilbert, np.ones(2 * half + 1)
    return Band(
        taps.astype(np.complex64),
        np.pad(taper, (0, -len(taper) % 8)).astype(np.float32),
        len(taper) // 2,
        half,
    )


@lru_cache(maxsize=64)
def filter_matrices(band: Band, length: int) -> Floats:
    """Return the matrices (2, filtered samples, samples) that give the real and the imaginary trace."""
    rows = np.arange(length - 2 * band.reach)[:, None]
    matrix = np.zeros((2, len(rows), length), np.float32)
    matrix[:, rows, rows + np.arange(len(band.taps))] = np.stack([band.taps.real, band.taps.imag])[:, None]
    return matrix


@cache
def sinc_table() -> Floats:
    distance = np.arange(1 - TAPS // 2, TAPS // 2 + 1) - np.arange(_PHASES)[:, None] / _PHASES
    return (np.sinc(distance) * np.sinc(distance / (TAPS // 2))).round(12).astype(np.float32)
