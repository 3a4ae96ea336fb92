"""Short-time Fourier spectra at a coarse time step, for filters that compare neighbouring traces.

`transforms` gives every voice at every sample, which is some fifty numbers a sample. These filters
revisit their voices many times and need only two, so they use a short-time FFT that inverts exactly.
"""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from tfgui.arrays import Complexes, Floats
from tfgui.compiling import compiled
from tfgui.progress import Progress
from tfgui.threads import run_blocks, spans


def blur(values: np.ndarray, traces: float, frames: float) -> np.ndarray:
    """Smooth axes 0 and 1 with these standard deviations, taking zeros beyond the edges."""
    kind = np.complex64 if np.iscomplexobj(values) else np.float32
    flat = np.ascontiguousarray(values, kind).reshape(len(values), -1).view(np.float32)
    smooth = _blur(flat, _gaussian(traces), _gaussian(frames), flat.shape[1] // values.shape[1])
    return smooth.view(kind).reshape(values.shape)


def average(values: np.ndarray, weights: np.ndarray, traces: float, frames: float) -> np.ndarray:
    """The local mean under `weights` (traces, frames); 0 where none is in reach."""
    weights = np.asarray(weights, np.float32).reshape(weights.shape + (1,) * (values.ndim - 2))
    return blur(values * weights, traces, frames) * (1 / (blur(weights, traces, frames) + 1e-12))


def _gaussian(sigma: float) -> Floats:
    reach = round(2.5 * sigma)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / max(sigma, 1e-3)) ** 2)
    return (weights / weights.sum()).astype(np.float32)


@compiled
def _blur(rows: Floats, across: Floats, along: Floats, stride: int) -> Floats:
    count, size = rows.shape
    margin = len(along) // 2 * stride
    smooth = np.zeros_like(rows)
    padded = np.zeros(size + 2 * margin, np.float32)
    middle = padded[margin : margin + size]
    for x in range(count):
        middle[:] = 0
        for tap in range(len(across)):
            if 0 <= x + tap - len(across) // 2 < count:
                _add(middle, across[tap], rows[x + tap - len(across) // 2])
        for tap in range(len(along)):
            _add(smooth[x], along[tap], padded[tap * stride :])
    return smooth


@compiled
def _add(total: Floats, weight: float, values: Floats) -> None:
    for i in range(len(total)):
        total[i] += weight * values[i]


OVERLAP = 4


def power(voices: Complexes) -> Floats:
    return voices.real**2 + voices.imag**2


def trace_gains(voices: Complexes) -> Floats:
    """Return gains (traces, 1, 1), under 1 for traces so weak that neighbours would lend them signal."""
    size = np.sqrt(power(voices).sum(axis=(1, 2)) + 1e-12)
    usual = np.median(sliding_window_view(np.pad(size, 2, "edge"), 5), axis=1)
    return np.interp(size / usual, (0, 0.5, 0.8), (1e-6, 0.5, 1)).astype(np.float32)[:, None, None]


class CoarseStft:
    """A short-time Fourier transform and its inverse, in Hann windows that are `OVERLAP` hops long.

    Its voices are (traces, frames, bands), with phase referred to a fixed time.
    """

    def __init__(self, samples: int, hop: int, bands: int | None = None) -> None:
        self.samples, self.hop, self.length = samples, hop, OVERLAP * hop
        self.count = -(-samples // hop) + OVERLAP - 1
        self.bands = min(bands or self.length, self.length // 2 + 1)
        self.centres = hop * (np.arange(self.count) + 1 - OVERLAP / 2)  # in samples
        self.freqs = np.arange(self.bands) / self.length  # in cycles a sample
        window = np.sin(np.pi * np.arange(self.length) / self.length) ** 2
        self._window = (window / np.sqrt(np.sum(window**2) / hop)).astype(np.float32)
        turns = np.outer(np.arange(self.count), np.arange(self.bands)) / OVERLAP
        self._phase = np.exp(-2j * np.pi * turns).astype(np.complex64)

    def _windows(self, traces: Floats) -> Floats:
        lead = self.length - self.hop
        padded = np.pad(traces, ((0, 0), (lead, self.count * self.hop - self.samples)))
        return sliding_window_view(padded, self.length, axis=1)[:, :: self.hop]

    def voices(self, traces: Floats) -> Complexes:
        return fft.rfft(self._windows(traces) * self._window)[..., : self.bands] * self._phase

    def voices_in_blocks(self, traces: Floats, progress: Progress) -> Complexes:
        return np.concatenate(
            run_blocks(lambda block: self.voices(traces[block]), spans(len(traces), 32), progress)
        )

    def share(self, live: Floats) -> Floats:
        """Return the share (traces, frames) of each window's energy that falls where `live` is 1."""
        return np.einsum("xtn,n->xt", self._windows(live), self._window**2 / self.hop)

    def traces(self, voices: Complexes) -> Floats:
        """The traces whose voices are nearest to `voices` by least squares. Bands left out count as 0."""
        pieces = fft.irfft(voices * self._phase[:, : voices.shape[2]].conj(), self.length) * self._window
        pieces = pieces.reshape(len(voices), self.count, OVERLAP, self.hop)
        kept = self.count - OVERLAP + 1
        total = sum(pieces[:, OVERLAP - 1 - k :, k][:, :kept] for k in range(OVERLAP))
        return np.reshape(total, (len(voices), -1))[:, : self.samples]


def band_part(traces: Floats, weights: np.ndarray, size: int) -> Floats:
    """Filter `traces` by multiplying the bins of an FFT of `size` by `weights`."""
    return fft.irfft(fft.rfft(traces, size) * weights, size)[:, : traces.shape[1]]
