"""The maths of the method `level`: the spectrum of the reflectivity at one level, without its neighbours'.

The wavelet and the noise are learnt from the data. A Wiener filter then removes the wavelet, with a prior
that lets reflections above and below explain all they can, and a short flat window takes the spectrum of
what is left. Last, a point is dimmed by how far from the level the centre of its energy lies. All but that
last weight is linear, and the weight is the only thing that is smoothed. Times here are in samples.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.survey import Survey

PERIODS = 0.385  # the level's half-width, in periods of the data's mean frequency: 11 ms at 35 Hz

_REACH = 8.7  # half-widths of trace that are read on each side
_NARROWEST, _WIDEST = 1.0, 48.0  # half-widths, in samples
_PATCHES = 600  # of 2 x 2 traces, from which the spectra are learnt
_RANK = 8  # numbers that hold the level's spectrum at a point
_GAUGES = np.array([0.55, 1.0, 1.45])  # of the mean frequency: where the centre of the energy is measured
_SHIFTS = np.cos(np.pi * (np.arange(4) + 0.5) / 4) / 2  # between which a cubic interpolates a filter


@dataclass(frozen=True, eq=False)
class LevelFilter:
    """What was learnt of the data around one level."""

    half_width: float
    filters: Floats  # (powers of the shift, rank, samples): from a window of a trace to its coefficients
    shapes: Floats  # (samples, rank): the windowed reflectivity for which each coefficient stands
    gauges: Floats  # (2, 6, rank): to the spectrum at the gauges, and to its first moment in time

    @property
    def reach(self) -> int:
        return len(self.shapes) // 2

    def coefficients(self, frames: Floats, fractions: Floats) -> Floats:
        """Filter `frames` (points, 2·reach + 1) to (rank, points), at `fractions` below their middle."""
        terms = (self.filters.reshape(-1, frames.shape[1]) @ frames.T).reshape(
            len(self.filters), -1, len(frames)
        )
        total = terms[-1]
        for term in terms[-2::-1]:
            total *= fractions
            total += term
        return total

    def coefficients_along(self, traces: Floats, span: slice) -> Floats:
        """Filter (traces, samples) to (rank, traces · samples), for a level on each sample in `span`."""
        count, (rank, length) = span.stop - span.start, self.filters.shape[1:]
        band = np.zeros((rank, count + length - 1, count), np.float32)
        band[:, np.arange(length)[:, None] + np.arange(count), np.arange(count)] = self.filters[0, :, :, None]
        first = span.start - self.reach
        inside = traces[:, max(first, 0) : span.stop + self.reach]
        return (inside @ band[:, max(-first, 0) :][:, : inside.shape[1]]).reshape(rank, -1)

    def moments(self, coefficients: Floats) -> Floats:
        """Return (2, points): the first moment in time of the energy, in half-widths, and the energy."""
        spectrum, moment = self.gauges @ coefficients
        return np.stack([np.einsum("fp,fp->p", each, spectrum) for each in (moment, spectrum)])

    def voices(self, cycles: Sequence[float] | Floats) -> Floats:
        """Map coefficients to each frequency: (2, freqs, rank), real and imaginary, with a peak gain of 1."""
        waves = _waves(np.asarray(cycles, float), self.reach) @ self.shapes
        gains = np.abs(np.fft.fft(waves @ self.filters[0], 8 * len(self.shapes))).max(axis=1)
        waves *= 2 / np.maximum(gains, 1e-30)[:, None]
        return np.stack([waves.real, waves.imag]).astype(np.float32)


def level_amplitude(voices: Floats, coefficients: Floats) -> Floats:
    """Return the amplitude |V(f)| (freqs, points) of the level's reflectivity, before the weight."""
    real, imaginary = voices @ coefficients
    return np.sqrt(real * real + imaginary * imaginary)


def level_weight(moment: Floats, energy: Floats) -> Floats:
    """Return the weight exp(−½ (c / 0.5)²), where c is the centre of the energy in half-widths."""
    centre = np.divide(moment, energy, out=np.zeros_like(moment), where=energy > 0)
    return np.exp(np.float32(-0.5 / 0.5**2) * centre * centre)


def learn_level(survey: Survey, samples: Floats, stride: int = 1, periods: float = PERIODS) -> LevelFilter:
    """Learn the filter for a surface at `samples`, which hold every `stride`th line and NaN at holes."""
    numbers, centres = _patches(survey, samples, stride)
    reach = 32
    for _ in range(3):  # the window follows from the band, which is measured in the window
        signal, noise, scale = _powers(survey, numbers, centres, reach)
        frequency = np.average(np.linspace(0, 0.5, len(signal)), weights=np.maximum(signal - noise, 1e-12))
        wanted = _REACH * np.clip(PERIODS / frequency, _NARROWEST, _WIDEST)
        if 0.5 < wanted / reach < 1.5:
            break
        reach = round(wanted)
    return _solve(signal, noise, scale, frequency, float(np.clip(periods / frequency, _NARROWEST, _WIDEST)))


def _patches(survey: Survey, samples: Floats, stride: int) -> tuple[Ints, Floats]:
    """Draw squares of 2 x 2 traces, or runs of 3 on a line. Return numbers and centres (traces, patches)."""
    square = survey.kind == "3d" and min(survey.grid.shape) > 1
    steps = np.array([(0, 0), (1, 0), (0, 1), (1, 1)] if square else [(0, 0), (0, 1), (0, 2)])
    if not square and survey.grid.shape[1] == 1:
        steps = steps[:, ::-1]
    nodes = np.flatnonzero((samples >= 0) & (samples <= survey.n_samples - 1))
    nodes = np.sort(np.random.default_rng(0).choice(nodes, min(len(nodes), _PATCHES), replace=False))
    first = np.array(np.divmod(nodes, samples.shape[1]))
    last = np.array(survey.grid.shape) - 1
    corners = np.minimum(stride * first, np.maximum(last - steps.max(axis=0), 0)[:, None])
    rows, columns = np.minimum(corners[:, None] + steps.T[..., None], last[:, None, None])
    centres = np.broadcast_to(samples.ravel()[nodes], rows.shape)
    if stride == 1:  # along the surface, so that its dip does not count as noise
        near = samples[rows, columns]
        centres = np.where(np.abs(near - centres) < 8, near, centres)
    return survey.grid[rows, columns], centres


def _powers(survey: Survey, numbers: Ints, centres: Floats, reach: int) -> tuple[Floats, Floats, float]:
    """Measure the power of the traces and of their noise from 0 to Nyquist, peaking at 1, and their size."""
    from scipy import fft

    size, whole = fft.next_fast_len(reach + 1, real=True) * 2, np.rint(centres).astype(np.int64)
    frames = np.nan_to_num(survey.windows(numbers, whole - reach, 2 * reach + 1), copy=False)
    peaks = np.abs(frames).max(axis=2)
    if not peaks.any():
        return np.ones(size // 2 + 1), np.zeros(size // 2 + 1), 1.0
    usual = np.median(peaks[peaks > 0])
    # A spike or a wild trace has no more say than a bright one.
    frames /= np.maximum(peaks.max(axis=0) / 4, usual)[:, None]
    taper = np.sin(np.pi / 2 * np.minimum(2 * np.bartlett(2 * reach + 3)[1:-1], 1)) ** 2
    spectra = fft.rfft(frames * taper.astype(np.float32), size)
    signal = np.square(np.abs(spectra[peaks > 0])).mean(axis=0, dtype=float)
    noise = np.zeros_like(signal)
    if (complete := (peaks > 0).all(axis=0)).any():
        turn = ((centres - whole)[:, complete, None] * np.arange(len(signal)) * (2 * np.pi / size)).astype(
            "f4"
        )
        signs = np.array([1, -1, -1, 1] if len(numbers) == 4 else [1, -2, 1], np.float32)
        rough = np.tensordot(signs, spectra[:, complete] * (np.cos(turn) + 1j * np.sin(turn)), 1)
        noise = np.square(np.abs(rough)).mean(axis=0, dtype=float) / (signs @ signs)
    # Traces that share nothing, such as those of a coarse line, still get a wavelet.
    return signal / signal.max(), np.minimum(noise, 0.95 * signal) / signal.max(), float(usual)


def _solve(signal: Floats, noise: Floats, scale: float, frequency: float, half_width: float) -> LevelFilter:
    """Solve r = p Aᵀ (A p Aᵀ + C + 0.02 λ I)⁻¹ d under the window exp(−½ (τ / w)⁴), in few coefficients."""
    from scipy.linalg import toeplitz
    from scipy.ndimage import gaussian_filter1d

    reach = round(_REACH * half_width)
    lags = np.arange(-reach, reach + 1) / half_width
    cycles = np.linspace(0, 0.5, 2 * len(lags) + 1)
    signal, noise = (
        gaussian_filter1d(
            np.interp(cycles, np.linspace(0, 0.5, len(each)), each),
            0.114 * frequency / cycles[1],
            mode="mirror",
        )
        for each in (signal, noise)
    )
    low_cut = np.sin(np.pi / 2 * np.minimum(cycles / (0.23 * frequency), 1)) ** 2
    amplitude = np.sqrt(np.maximum(signal - noise, 0)) * low_cut
    wavelet, covariance = (toeplitz(np.fft.irfft(each)[: len(lags)]) for each in (amplitude, noise))
    prior = 6 - 5 * np.exp(-0.5 * (lags / 1.27) ** 8)
    system = (wavelet * prior) @ wavelet + covariance + 0.02 * amplitude.max() ** 2 * np.eye(len(lags))
    window = np.exp(-0.5 * lags**4)
    near = window > 1e-4
    operator = np.linalg.solve(system, wavelet[:, near] * (prior * window)[near]).T
    left, sizes, right = np.linalg.svd(operator, full_matrices=False)
    shapes = np.zeros((len(lags), len(sizes[:_RANK])))
    shapes[near] = (left * sizes)[:, :_RANK]
    steps = np.arange(len(lags))
    shifted = np.stack([right[:_RANK] @ np.sinc(steps[:, None] + shift - steps) for shift in _SHIFTS])
    filters = np.tensordot(np.linalg.inv(np.vander(_SHIFTS, increasing=True)), shifted, 1)
    waves = _waves(np.minimum(_GAUGES * frequency, 0.45), reach)
    power = (np.abs(np.fft.fft(waves @ shapes @ filters[0], 2 * len(cycles) - 2)) ** 2) @ np.r_[
        signal, signal[-2:0:-1]
    ]
    gauges = np.stack([waves @ shapes, waves * lags @ shapes]) / (scale * np.sqrt(power + 1e-30)[:, None])
    gauges = np.concatenate([gauges.real, gauges.imag], axis=1)
    return LevelFilter(half_width, filters.astype(np.float32), shapes, gauges.astype(np.float32))


def _waves(cycles: Floats, reach: int) -> np.ndarray:
    return np.exp(-2j * np.pi * cycles[:, None] * np.arange(-reach, reach + 1))
