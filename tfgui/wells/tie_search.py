"""The search for the wavelet, shift and phase that best match a trace, and random traces like it."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.interpret.wavelet import statistical_wavelet
from tfgui.wells.synthetic import Reflectivity, ricker

SURE = 0.95  # the share of random traces that stay under chance
_HALF = 0.048  # s: an extracted wavelet reaches this far each way
_DAMPING = 0.02
_SURROGATES = 400


@dataclass(frozen=True)
class BestMatch:
    spectrum: np.ndarray  # of the wavelet, before it is rotated by `phase`
    shift: float
    phase: float
    random: Floats  # the correlations that the same search reaches on traces with random phase


@dataclass(frozen=True)
class Matches:
    """For each trace: the best correlation, and the indices of its wavelet and shift."""

    correlation: Floats
    wavelet: Ints
    shift: Ints


def standardised(traces: np.ndarray) -> np.ndarray:
    """With zero mean and unit length along the last axis, so that a product is a correlation."""
    centred = traces - traces.mean(axis=-1, keepdims=True)
    return centred / np.maximum(np.linalg.norm(centred, axis=-1, keepdims=True), 1e-30)


def surrogates(trace: Floats, count: int) -> Floats:
    """Traces with the same spectrum and random phase (Theiler and others 1992). Always the same ones.

    Seismic comes in bursts, which a synthetic matches more easily than even noise. So the phases are those
    of noise under the trace's own envelope, moved to a random place.
    """
    from scipy.ndimage import gaussian_filter1d

    rng, size = np.random.default_rng(0), len(trace)
    spectrum = np.fft.rfft(trace - trace.mean())
    period = 1 / np.average(np.fft.rfftfreq(size), weights=np.abs(spectrum) ** 2)
    envelope = np.sqrt(gaussian_filter1d(np.abs(np.fft.ifft(spectrum, size)) ** 2, period / 2, mode="wrap"))
    noise = np.fft.irfft(spectrum * np.exp(2j * np.pi * rng.random((count, len(spectrum)))), size)
    bursts = noise * envelope[(np.arange(size) + rng.integers(size, size=(count, 1))) % size]
    return np.fft.irfft(np.abs(spectrum) * np.exp(1j * np.angle(np.fft.rfft(bursts))), size)


def best_phase(analytic: np.ndarray, trace: Floats) -> float:
    """The rotation (degrees) of a complex trace whose real part then correlates best with `trace`."""
    pair = np.column_stack([analytic.real, -analytic.imag])
    cosine, sine = np.linalg.lstsq(pair - pair.mean(axis=0), trace)[0]
    return float(np.degrees(np.arctan2(sine, cosine)))


def at_best_phase(analytic: np.ndarray, traces: Floats) -> Floats:
    """(candidates, traces): the correlation of each complex candidate, rotated to suit each trace."""
    first = standardised(analytic.real)
    second = standardised(analytic.imag - (analytic.imag * first).sum(axis=1, keepdims=True) * first)
    return np.hypot(first @ traces.T, second @ traces.T)


def search(
    series: Reflectivity, wavelets: list[Floats], shifts: Floats, times: Floats, traces: Floats
) -> Matches:
    """Try every wavelet at every shift on standardised traces, whose samples lie at `times`."""
    scores = np.concatenate(
        [at_best_phase(series.analytic(each, shifts, times), traces) for each in wavelets]
    )
    return Matches(scores.max(axis=0), *np.divmod(scores.argmax(axis=0), len(shifts)))


def extract(
    series: Reflectivity, prior: Floats, shift: float, times: Floats, traces: Floats
) -> tuple[np.ndarray, Floats]:
    """The least-squares wavelet of each trace, as a spectrum, and the correlation that it reaches.

    It is a short, tapered filter on the wavelet `prior`, and so stays within the band of the data.
    """
    step = max(series.dt, 0.004)
    lags = step * np.arange(-int(_HALF / step), int(_HALF / step) + 1)
    taper = np.cos(np.pi / 2 * lags / (lags[-1] + step))
    basis = taper[:, None] * series.analytic(prior, shift + lags, times).real
    basis -= basis.mean(axis=1, keepdims=True)
    gram = basis @ basis.T
    weights = np.linalg.solve(gram + _DAMPING * gram.max() * np.eye(len(lags)), basis @ traces.T).T
    spectra = prior * ((weights * taper) @ np.exp(-2j * np.pi * lags[:, None] * series.freqs))
    return spectra, (standardised(weights @ basis) * traces).sum(axis=1)


def wavelets_to_try(series: Reflectivity, trace: Floats, kind: str, frequency: float | None) -> list[Floats]:
    """Amplitude spectra at `series.freqs`: Ricker wavelets around the trace's band, or its own spectrum."""
    smooth = statistical_wavelet(trace, series.dt)
    if kind != "ricker":
        return [np.interp(series.freqs, smooth.freqs, smooth.amplitude)]
    peaks = [frequency] if frequency else smooth.frequency * np.geomspace(0.5, 1.6, 19)
    return [ricker(series.freqs, peak) for peak in peaks]


def best_match(
    series: Reflectivity, times: Floats, trace: Floats, shifts: Floats, kind: str, frequency: float | None
) -> BestMatch:
    """Find the wavelet, shift and phase that match a trace best. A Ricker's `frequency` may be given."""
    traces = standardised(np.vstack([trace, surrogates(trace, _SURROGATES)]))
    wavelets = wavelets_to_try(series, trace, kind, frequency)
    best = search(series, wavelets, shifts, times, traces)
    spectrum, scores, at = wavelets[best.wavelet[0]], best.correlation, best.shift[0]
    near = np.interp(at + np.linspace(-1, 1, 11), np.arange(len(shifts)), shifts)
    shift = float(near[at_best_phase(series.analytic(spectrum, near, times), traces[:1]).argmax()])
    phase = best_phase(series.analytic(spectrum, shift, times)[0], trace)
    if kind == "extracted":
        for index in np.unique(best.shift):
            own = best.shift == index
            spectra, scores[own] = extract(series, wavelets[0], shifts[index], times, traces[own])
            if own[0]:
                spectrum = spectra[0] * np.exp(2j * np.pi * series.freqs * (shift - shifts[index]))
        spectrum = spectrum * np.exp(-1j * np.radians(phase))
    return BestMatch(spectrum, shift, phase, scores[1:])
