"""A well's reflectivity in time, and the trace that it gives under a wavelet."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.wells.well import Log, Well

_FINE = 8  # steps a sample, so that thin beds are not aliased
_DESPIKE = 2.0  # m, the length of a running median
_GARDNER = 0.25  # density goes as this power of velocity (Gardner, Gardner and Gregory 1974)
_MARGIN = 0.5  # s at each end, into which a wavelet may spread


@dataclass(frozen=True, eq=False)
class Reflectivity:
    """The spectrum of the reflection coefficients on `size` samples from `start`."""

    start: float
    dt: float
    size: int
    spectrum: np.ndarray

    @property
    def freqs(self) -> Floats:
        return np.fft.rfftfreq(self.size, self.dt)

    def analytic(self, wavelet: np.ndarray, shifts: ArrayLike, times: Floats) -> np.ndarray:
        """(shifts, times): the complex trace under a wavelet of this spectrum, later by each shift."""
        delays = np.exp(-2j * np.pi * np.atleast_1d(shifts)[:, None] * self.freqs)
        traces = 2 * np.fft.ifft(self.spectrum * wavelet * delays, self.size)
        at = np.rint((times - self.start) / self.dt).astype(int)
        return np.where((at >= 0) & (at < self.size), traces[:, at % self.size], 0)


def ricker(freqs: Floats, peak: float) -> Floats:
    """The amplitude spectrum, 1 at its peak."""
    return (freqs / peak) ** 2 * np.exp(1 - (freqs / peak) ** 2)


def _despiked(log: Log) -> Log:
    from scipy.ndimage import median_filter

    known = np.isfinite(log.values)
    size = int(_DESPIKE / np.median(np.diff(log.md[known]))) | 1
    values = log.values.copy()
    values[known] = median_filter(values[known], min(size, 201), mode="nearest")
    return Log(log.name, log.unit, log.md, values)


def in_time(well: Well, log: Log, edges: Floats) -> Floats:
    """The mean of a log between each two times; NaN where it has no values."""
    times = np.maximum.accumulate(well.time_at(log.md))
    known = np.isfinite(log.values[1:] + log.values[:-1])
    weights = np.diff(times) * known
    middles = np.where(known, log.values[1:] + log.values[:-1], 0) / 2
    total, covered = (
        np.diff(np.interp(edges, times, np.concatenate([[0], np.cumsum(each)])))
        for each in (middles * weights, weights)
    )
    return np.divide(total, covered, out=np.full(len(total), np.nan), where=covered > 1e-3 * np.diff(edges))


def _steps(well: Well, log: Log, edges: Floats) -> Floats:
    """Changes in the logarithm at the inner edges. Short gaps are bridged, and long ones are NaN."""
    log = _despiked(log)
    values = in_time(well, Log(log.name, "", log.md, np.log(log.values)), edges)
    known, every = np.flatnonzero(np.isfinite(values)), np.arange(len(values))
    if not len(known):
        return np.diff(values)
    after = np.clip(np.searchsorted(known, every), 1, len(known) - 1)
    short = (known[after] - known[after - 1]) * (edges[1] - edges[0]) < 0.01
    bridged = np.interp(every, known, values[known], np.nan, np.nan)
    return np.diff(np.where(short, bridged, values))


def reflectivity(well: Well, t0: float, dt: float) -> Reflectivity:
    """On the samples of a survey that starts at `t0`. An increase in impedance is positive."""
    from scipy.fft import next_fast_len

    if well.velocity is None:
        raise Refusal(f"{well.name} has no sonic, so it has no synthetic. Add logs with one.")
    top, base = np.sort(well.time_at(well.velocity.span))
    start = t0 + dt * np.floor((top - _MARGIN - t0) / dt)
    size = 2 * next_fast_len(int((base + _MARGIN - start) / dt / 2) + 1, real=True)
    edges = start + dt / _FINE * np.arange(-1, size * _FINE + 1)
    velocity = _steps(well, well.velocity, edges)
    density = _steps(well, well.density, edges) if well.density else velocity * np.nan
    changes = velocity + np.where(np.isnan(density), _GARDNER * velocity, density)
    spectrum = np.fft.rfft(np.tanh(np.nan_to_num(changes) / 2))[: size // 2 + 1]
    spectrum[[0, -1]] = 0
    return Reflectivity(float(start), dt, size, spectrum)
