"""Three frequencies that suit each level of a stack, and the complex amplitude of each along the level."""

from functools import lru_cache, partial

import numpy as np
from numba import uint64
from scipy import ndimage

from tfgui.arrays import Floats, Ints
from tfgui.compiling import compiled
from tfgui.interpret.layers import LayerStack
from tfgui.interpret.spectrum import Spectrum, mean_amplitude, survey_spectrum
from tfgui.survey import Survey

kernel = partial(compiled, fastmath={"reassoc", "contract", "arcp", "nsz"})

_CYCLES = np.array([[0.42], [0.55], [0.6]])  # the deviation of each Gaussian window, in its own periods
_PHASES = 16  # steps in a sample
_SAMPLED = 160  # traces from which the spectra are measured
_EVERY = 4  # levels between spectra
_WINDOW = 6  # periods in each
_SMOOTHING = 1.5  # spectra


def level_frequencies(stack: LayerStack) -> Floats:
    """Return (levels, 3) in Hz: the low flank, the peak and the high flank of the spectrum around each level.

    They change slowly with depth, so that one bed's tuning shows as a colour and is not balanced away.
    """
    survey, cells = stack.survey, np.flatnonzero(stack.survey.grid >= 0)
    cells = np.random.default_rng(0).choice(cells, min(_SAMPLED, len(cells)), replace=False)
    numbers = np.arange(0, len(stack), _EVERY)
    times = stack.along(*np.divmod(cells, survey.grid.shape[1]), numbers)[0]
    length = max(min(round(_WINDOW * stack.period / survey.dt), survey.n_samples), 4)
    usual = survey_spectrum(survey).suggest_rgb()
    found = np.tile(usual, (len(numbers), 1))
    for row, level in zip(found, times, strict=True):
        known = np.isfinite(level)
        starts = np.rint((level[known] - survey.t0) / survey.dt).astype(np.int64) - length // 2
        traces = survey.windows(
            survey.grid.flat[cells[known]], starts.clip(0, survey.n_samples - length), length
        )
        peaks = np.abs(traces).max(axis=1, keepdims=True, initial=0).astype(float)
        if peaks.any():
            freqs, amplitude = mean_amplitude(traces / np.where(peaks > 0, peaks, 1), survey.dt)
            row[:] = Spectrum(freqs, amplitude / (amplitude.max() or 1)).suggest_rgb()
    found = ndimage.gaussian_filter1d(found, _SMOOTHING, axis=0, mode="nearest")
    smooth = np.column_stack([np.interp(np.arange(len(stack)), numbers, each) for each in found.T])
    return np.asarray(smooth.round(max(0, 1 - int(np.floor(np.log10(smooth.min()))))))


def level_voices(survey: Survey, numbers: Ints, times: Floats, freqs: Floats, gain: float) -> Floats:
    """Return (levels, 6, traces): real and imaginary amplitudes at `freqs` (levels, 3), times `gain`.

    `times` is (levels, traces) in s, on the traces `numbers`. Where it is NaN the amplitudes are 0.
    """
    out = np.zeros((len(times), 6, len(numbers)), np.float32)
    samples = ((times - survey.t0) / survey.dt).astype(np.float32)
    tops, bases = np.fmin.reduce(samples), np.fmax.reduce(samples)
    if np.isnan(tops).all():
        return out
    windows = [_windows(tuple((each * survey.dt).tolist())) for each in freqs]
    reach = max(each.shape[2] for each in windows) // 2 + 1
    starts = np.nan_to_num(np.floor(tops)).astype(np.int64) - reach
    traces = survey.windows(numbers, starts, int(np.nanmax(bases - tops)) + 2 * reach + 4)
    with np.errstate(over="ignore"):
        traces *= np.float32(gain)
    traces.clip(-1e4, 1e4, out=traces)  # a spike must not overflow the squares of squares
    samples -= starts.astype(np.float32)
    for level, table, result in zip(samples, windows, out, strict=True):
        _correlate(traces, level, table, result)
    return out


@lru_cache(256)
def _windows(cycles: tuple[float, ...]) -> Floats:
    """Return (phases, 6, taps): Gabor wavelets at these cycles a sample. A tone reads its amplitude."""
    turns = np.array(cycles)[:, None]
    taps = 8 * int(np.ceil(4.6 * (_CYCLES / turns).max() / 8))
    lags = np.arange(1 - taps // 2, taps // 2 + 1) - np.arange(_PHASES)[:, None, None] / _PHASES
    bells = np.exp(-0.5 * (lags * turns / _CYCLES) ** 2)
    bells *= (bells > 1e-4) / bells.sum(axis=2, keepdims=True)
    waves = 2 * bells * np.exp(-2j * np.pi * turns * lags)
    waves -= bells * waves.sum(axis=2, keepdims=True)  # deaf to a constant
    return np.concatenate([waves.real, waves.imag], axis=1).astype(np.float32)


@kernel
def _correlate(traces: Floats, samples: Floats, windows: Floats, out: Floats) -> None:
    taps = windows.shape[2]
    for trace in range(len(traces)):
        if not samples[trace] >= 0:
            continue
        fine = int(samples[trace] * _PHASES + 0.5)
        first, w = uint64(fine // _PHASES + 1 - taps // 2), windows[fine % _PHASES]
        a = b = c = d = e = f = np.float32(0)
        for k in range(uint64(taps)):
            value = traces[trace, first + k]
            a, b, c = a + value * w[0, k], b + value * w[1, k], c + value * w[2, k]
            d, e, f = d + value * w[3, k], e + value * w[4, k], f + value * w[5, k]
        out[0, trace], out[1, trace], out[2, trace] = a, b, c
        out[3, trace], out[4, trace], out[5, trace] = d, e, f
