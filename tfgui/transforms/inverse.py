"""From time-frequency values back to traces."""

import numpy as np
from numpy import fft

from tfgui.arrays import Complexes, Floats

_TOLERANCE = 1e-6
_MOST_STEPS = 200
_DEAF = 0.1  # a response below this somewhere has a gap, which solving would fill with noise


def _fast_size(least: int) -> int:
    return min(odd << ((least - 1) // odd).bit_length() for odd in (1, 3, 5))


class Equaliser:
    """Undoes a nearly flat zero-phase filter whose output is known only within the trace.

    `response` is its impulse response from lag 0. The system is Toeplitz, and is solved by conjugate
    gradients with the filter's smoothed spectrum as preconditioner.
    """

    def __init__(self, response: Floats, samples: int) -> None:
        self._samples = samples
        self._size = _fast_size(samples + len(response))
        self._spectrum = self._spectrum_of(response)
        self._smoothed = self._spectrum_of(response * (1 - np.arange(len(response)) / samples))

    @property
    def covers_band(self) -> bool:
        return bool(self._smoothed.min() > _DEAF)

    def _spectrum_of(self, response: Floats) -> Floats:
        return 2 * fft.rfft(response, self._size).real - response[0]

    def _filter(self, traces: Floats, spectrum: Floats) -> Floats:
        return fft.irfft(fft.rfft(traces, self._size) * spectrum, self._size)[:, : self._samples]

    def __call__(self, filtered: Floats) -> Floats:
        residual = filtered.astype(float)
        traces, direction = np.zeros_like(residual), np.zeros_like(residual)
        enough = _TOLERANCE**2 * np.vecdot(residual, residual)
        previous = np.ones(len(residual))
        for _ in range(_MOST_STEPS):
            # Each trace stops on its own, so that its result does not depend on its neighbours.
            active = np.flatnonzero(np.vecdot(residual, residual) > enough)
            if not len(active):
                break
            guess = self._filter(residual[active], 1 / self._smoothed)
            size = np.vecdot(residual[active], guess)
            direction[active] = step = guess + (size / previous[active])[:, None] * direction[active]
            change = self._filter(step, self._spectrum)
            length = (size / np.vecdot(step, change))[:, None]
            traces[active] += length * step
            residual[active] -= length * change
            previous[active] = size
        return traces


def carriers(freqs: Floats, samples: int) -> Complexes:
    """exp(i2πft) as (freqs, samples), for `freqs` in cycles a sample."""
    within = np.exp(2j * np.pi * freqs[:, None, None] * np.arange(64)).astype(np.complex64)
    starts = np.exp(2j * np.pi * freqs[:, None, None] * np.arange(0, samples, 64)[:, None]).astype(
        np.complex64
    )
    return (starts * within).reshape(len(freqs), -1)[:, :samples]


def sum_rows(values: Complexes, weights: Floats | None = None, turns: Complexes | None = None) -> Floats:
    """The real part of the sum over rows, after multiplying by `turns` and each row by its weight."""
    if turns is not None:
        values = values * turns
    pairs = np.ascontiguousarray(values, np.complex64).view(np.float32)
    rows = np.ones(values.shape[1], np.float32) if weights is None else weights.astype(np.float32)
    return (rows @ pairs)[:, ::2]


def from_fourier_rows(values: Complexes, sigmas: Floats) -> Floats:
    """Inverse of squeezing in time on the default rows, each of which sums to twice a Fourier coefficient."""
    # The samples of a window about one sample wide add up to more than its area.
    areas = np.exp(-2 * (np.pi * np.outer(sigmas, np.arange(-3, 4))) ** 2).sum(axis=1)
    spectra = values.sum(axis=2, dtype=complex) / (2 * areas)
    return fft.irfft(spectra)[:, : values.shape[2]]


def from_retimed_rows(values: Complexes, freqs: Floats) -> Floats:
    """Invert squeezing in time on any rows (cycles a sample). Each value rings as long as the gaps allow."""
    samples = values.shape[2]
    gaps = np.gradient(freqs) if len(freqs) > 1 else freqs / 4
    gaps = gaps.clip(1e-3 / samples)[:, None]
    size = _fast_size(2 * samples)
    lags = np.minimum(np.arange(size), size - np.arange(size))
    bells = gaps * np.cos(np.pi / 2 * np.minimum(lags * gaps, 1)) ** 2
    spread = fft.ifft(fft.fft(values, size) * fft.fft(bells).astype(np.complex64))[..., :samples]
    edge = (freqs == 0) | (freqs == 0.5)  # these rows are their own mirror images
    return sum_rows(spread, np.where(edge, 0.5, 1), carriers(freqs, samples))
