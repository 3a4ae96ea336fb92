"""The zero-phase wavelet that has the smoothed spectrum of some traces."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.survey import Survey

_FREQS = np.linspace(0, 0.5, 257)  # cycles a sample
_FINE = 32  # steps a sample at which the wavelet is tabulated
_SMOOTHING = 0.13  # of the mean frequency: it evens out the notches that layers leave
_TRACES = 400
_WINDOW = 128  # samples around a surface


@dataclass(frozen=True, eq=False)
class Wavelet:
    """A zero-phase wavelet, given by its amplitude spectrum. It is 1 at its centre."""

    dt: float
    amplitude: Floats  # at even steps from 0 Hz to the Nyquist frequency

    @property
    def freqs(self) -> Floats:
        return np.linspace(0, 0.5 / self.dt, len(self.amplitude))

    @property
    def frequency(self) -> float:
        """The mean frequency (Hz), weighted by power."""
        return float(np.average(self.freqs, weights=self.amplitude**2))

    @cached_property
    def _table(self) -> Floats:
        half = _FINE * (len(self.amplitude) - 1)
        values = np.fft.irfft(self.amplitude, 2 * half)[:half]
        return values / values[0]

    @property
    def tuning(self) -> float:
        """The two-way thickness (s) at which a bed is brightest: the time from the centre to a side lobe."""
        return float(self._table.argmin() * self.dt / _FINE)

    def at(self, times: ArrayLike) -> Floats:
        """Return the wavelet's values at any times (s) from its centre."""
        steps = np.abs(np.asarray(times, float)) * (_FINE / self.dt)
        return np.interp(steps, np.arange(len(self._table)), self._table, right=0)


def statistical_wavelet(traces: ArrayLike, dt: float) -> Wavelet:
    """Estimate the wavelet of (..., samples) under a white reflectivity. Each live trace counts the same."""
    from scipy.ndimage import gaussian_filter1d

    rows = np.nan_to_num(np.asarray(traces, float), posinf=0, neginf=0)
    rows = rows.reshape(-1, rows.shape[-1])
    samples = rows.shape[1]
    ends = np.minimum(np.arange(samples) + 0.5, samples - 0.5 - np.arange(samples))
    taper = np.sin(np.pi / 2 * np.minimum(ends / (0.25 * samples), 1)) ** 2
    rows = rows[np.ptp(rows, axis=1) > 0]
    if samples < 8 or len(rows) == 0:
        raise Refusal("There is too little data here to find a wavelet. Choose a longer, live interval.")
    rows = (rows - np.average(rows, axis=1, weights=taper)[:, None]) * taper
    rows /= np.linalg.norm(rows, axis=1, keepdims=True)
    size = 512 * -(-samples // 512)
    power = np.mean(np.abs(np.fft.rfft(rows, size)) ** 2, axis=0)
    power = gaussian_filter1d(power, size / 512, mode="mirror")[:: size // 512]
    # What is left near the Nyquist frequency is noise, which would add a spike to the wavelet.
    floor = min(1.2 * np.median(power[_FREQS > 0.42]), 0.2 * power.max())
    amplitude = np.sqrt(np.maximum(power - floor, 0))
    width = _SMOOTHING * np.average(np.arange(len(_FREQS)), weights=amplitude**2)
    # Mirrored with a change of sign, so that it stays 0 at 0 Hz.
    odd = np.concatenate([-amplitude[:0:-1], [0], amplitude[1:]])
    smooth = np.maximum(gaussian_filter1d(odd, width, mode="mirror")[len(_FREQS) - 1 :], 0)
    return Wavelet(dt, smooth / smooth.max())


def survey_wavelet(survey: Survey, times: Floats | None = None) -> Wavelet:
    """Estimate the wavelet from a sample of whole traces, or of windows around the surface `times` (s)."""
    usable = survey.grid >= 0
    if times is not None:
        usable &= (times >= survey.times[0]) & (times <= survey.times[-1])
    nodes = np.flatnonzero(usable)
    nodes = np.sort(np.random.default_rng(0).choice(nodes, min(len(nodes), _TRACES), replace=False))
    rows, columns = np.unravel_index(nodes, usable.shape)
    length = survey.n_samples if times is None else min(_WINDOW, survey.n_samples)
    centres = 0 if times is None else np.rint((times[rows, columns] - survey.t0) / survey.dt).astype(int)
    starts = np.clip(centres - length // 2, 0, survey.n_samples - length)
    return statistical_wavelet(survey.cut(rows, columns, starts, length), survey.dt)
