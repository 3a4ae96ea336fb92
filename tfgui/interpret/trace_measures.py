"""Envelope, sweetness and relative impedance of traces, and any such measure on a section or a surface.

Each is made with filters of finite length, so a window of a trace gives the same values as the whole.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.interpret.denoised_survey import prepare
from tfgui.interpret.spectrum import Spectrum
from tfgui.interpret.surface_sampling import SurfacePoints, within_traces
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part
from tfgui.survey import Survey
from tfgui.threads import run_blocks, spans

_SAMPLES = 120_000  # at a time
_LONGEST = 400  # samples on each side, of any filter
_LOW_CUT = 1 / 3  # of the spectrum's low flank: below it, integration would raise only noise


@dataclass(frozen=True)
class TraceMeasure:
    """A function from (traces, samples) to the same shape, which looks `reach` samples to each side."""

    apply: Callable[[Floats], Floats]
    reach: int

    def along(self, survey: Survey, numbers: Ints, progress: Progress) -> Floats:
        """Return the values (traces, samples) of the traces with these numbers."""
        prepare(survey, numbers, 0, survey.n_samples, part(progress, 0, 0.3))
        blocks = spans(len(numbers), max(1, _SAMPLES // survey.n_samples))
        return np.concatenate(
            run_blocks(lambda span: self.apply(survey.read(numbers[span])), blocks, part(progress, 0.3, 1))
        )

    def on_surface(self, survey: Survey, surface: Surface, progress: Progress) -> Floats:
        """Return the values (ilines, xlines) on a surface, or their mean over its interval."""
        top, bottom = within_traces(survey, *(surface.span or (surface.times, surface.times)))
        points = SurfacePoints(survey, top, surface.stride)
        starts, stops = ((end.ravel()[points.nodes] - survey.t0) / survey.dt for end in (top, bottom))
        values, margin = np.empty(len(starts), np.float32), self.reach + 2
        longest = math.ceil((stops - starts).max(initial=0))

        def work(span: slice) -> None:
            first = np.floor(starts[span]).astype(np.int64) - margin
            length = math.ceil((stops[span] - first).max()) + margin + 1
            found = self.apply(survey.windows(points.numbers[span], first, length))
            samples = first[:, None] + np.arange(self.reach, length - self.reach)
            outside = np.maximum(starts[span, None] - samples, samples - stops[span, None]).clip(0)
            # On a surface a Lanczos kernel, since impedance swings as fast as the seismic does.
            weights = (
                (1 - outside).clip(0)
                if surface.span
                else np.sinc(outside) * np.sinc(outside / 3) * (outside < 3)
            )
            inner = found[:, self.reach : length - self.reach]
            values[span] = (weights * inner).sum(axis=1) / weights.sum(axis=1)

        blocks = spans(len(values), max(16, _SAMPLES // (longest + 2 * margin)))
        run_blocks(work, blocks, points.prepare(longest + margin, progress))
        return points.on_grid(values)


def convolve(traces: Floats | Complexes, taps: Floats | Complexes) -> np.ndarray:
    """Convolve the last axis with an odd number of centred `taps`, in single precision."""
    from scipy import fft  # kept off the start-up path

    count, reach = traces.shape[-1], len(taps) // 2
    if np.iscomplexobj(taps):
        return convolve(traces, taps.real) + np.complex64(1j) * convolve(traces, taps.imag)
    size = fft.next_fast_len(max(count + reach, len(taps)), real=True)
    spectra = fft.rfft(traces, size) * fft.rfft(taps.astype(np.float32), size)
    return fft.irfft(spectra, size)[..., reach : reach + count]


def bell(deviation: float) -> Floats:
    """Return the taps of a Gaussian average whose `deviation` is in samples."""
    reach = min(math.ceil(2.5 * deviation), _LONGEST)
    taps = np.exp(-0.5 * (np.arange(-reach, reach + 1) / deviation) ** 2)
    return taps / taps.sum()


def envelope(spectrum: Spectrum, dt: float) -> TraceMeasure:
    """Measure the magnitude of the analytic trace (Taner, Koehler and Sheriff 1979)."""
    taps = _hilbert(spectrum, dt)
    return TraceMeasure(lambda traces: np.hypot(traces, convolve(traces, taps)), len(taps) // 2)


def sweetness(spectrum: Spectrum, dt: float) -> TraceMeasure:
    """Measure the envelope over the root of the instantaneous frequency in Hz (Radovich and Oliveros 1998).

    The frequency is averaged over about a period, weighted by power, or it would spike between reflections.
    """
    low, middle, _ = spectrum.suggest_rgb()
    taps, average = _hilbert(spectrum, dt), bell(0.25 / (middle * dt))

    def apply(traces: Floats) -> Floats:
        analytic = traces + np.complex64(1j) * convolve(traces, taps)
        scaled = analytic / _peaks(traces)
        turns = np.zeros_like(scaled)
        turns[:, 1:] = scaled[:, 1:] * scaled[:, :-1].conj()
        turns[:, :-1] += turns[:, 1:]
        frequency = np.abs(np.arctan2(convolve(turns.imag, average), convolve(turns.real, average)))
        return np.abs(analytic) / np.sqrt(np.maximum(frequency / (2 * np.pi * dt), _LOW_CUT * low))

    return TraceMeasure(apply, len(taps) // 2 + len(average) // 2 + 1)


def relative_impedance(spectrum: Spectrum, dt: float) -> TraceMeasure:
    """Integrate the trace without its lowest frequencies. The middle frequency keeps its amplitude."""
    low, middle, _ = spectrum.suggest_rgb()
    corner = _LOW_CUT * low * dt
    reach = min(math.ceil(1.5 / corner), _LONGEST)
    cycles = np.fft.rfftfreq(16 * reach)[1:]
    response = np.r_[0, middle * dt / (1j * cycles) / (1 + (corner / cycles) ** 4)]
    taps = np.roll(np.fft.irfft(response), reach)[: 2 * reach + 1]
    taps *= np.sin(np.pi / 2 * np.minimum(3 * np.bartlett(2 * reach + 3)[1:-1], 1)) ** 2
    return TraceMeasure(lambda traces: convolve(traces, taps), reach)


def low_over_high(low: float, high: float, dt: float, water: float = 0.0) -> TraceMeasure:
    """Measure the power around `low` over that around `high` (Hz), in dB, averaged over a few periods.

    It is the decibels that are averaged, so that one bright reflection does not decide. Samples of zero, or
    under the `water` level, have no say.
    """
    bands = []
    for centre, width in ((0.9 * low * dt, 0.3 * low * dt), (min(1.1 * high * dt, 0.45), 0.22 * high * dt)):
        window = bell(1 / (2 * np.pi * width))
        wave = np.exp(2j * np.pi * centre * (np.arange(len(window)) - len(window) // 2))
        bands.append(window * (wave - window @ wave))  # deaf to a constant
    short, long = bell(0.45 / (low * dt)), bell(1.5 / (low * dt))

    def apply(traces: Floats) -> Floats:
        scaled, heard = traces / _peaks(traces), (np.abs(traces) > 0.6 * water).astype(np.float32)
        lows, highs = (convolve(np.abs(convolve(scaled, taps)) ** 2, short).clip(0) for taps in bands)
        floor = 1e-4 * (lows + highs) + 1e-6  # above the rounding of the transforms
        decibels = 10 * np.log10((lows + floor) / (highs + floor))
        return convolve(decibels * heard, long) / convolve(heard, long).clip(1e-3)

    return TraceMeasure(apply, max(map(len, bands)) // 2 + len(short) // 2 + len(long) // 2)


def _hilbert(spectrum: Spectrum, dt: float) -> Floats:
    reach = int(np.clip(3 / (spectrum.suggest_rgb()[0] * dt), 16, _LONGEST))
    lags = np.arange(-reach, reach + 1)
    return 2 / np.pi * (lags % 2) / np.where(lags, lags, 1) * np.kaiser(len(lags), 5)


def _peaks(traces: Floats) -> Floats:
    """Return each trace's largest magnitude, by which to divide it so that its square fits float32."""
    peaks = np.abs(traces).max(axis=1, keepdims=True)
    return np.where(peaks > 0, peaks, np.float32(1))
