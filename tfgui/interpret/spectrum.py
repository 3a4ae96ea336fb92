"""The mean spectrum of a survey, and the frequencies that it suggests for a blend."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats
from tfgui.survey import Survey

FITTING_CYCLES = 2.5  # that a trace must hold for a window of one cycle
_TRACES = 200
_SAMPLES = 400_000
_SURFACE_WINDOW = 64  # samples
_FLOOR = 0.2  # of the peak: what lies under it is noise


@dataclass(frozen=True, eq=False)
class Spectrum:
    freqs: Floats
    amplitude: Floats  # 1 at the peak
    duration: float = np.inf  # of the traces

    @property
    def top(self) -> float:
        """The frequency above which there is next to nothing to show."""
        energy = self.amplitude.cumsum()
        if energy[-1] == 0:
            return float(self.freqs[-1])
        edge = max(1.15 * self.freqs[np.searchsorted(energy, 0.95 * energy[-1])], 1.3 * self.suggest_rgb()[2])
        return float(min(f"{edge:.2g}", f"{self.freqs[-1]}", key=float))

    def suggest_rgb(self) -> tuple[float, float, float]:
        """Suggest a blend's frequencies: the low flank, the peak and the high flank, in round numbers."""
        nyquist = float(self.freqs[-1])
        # Weighted by frequency, as wavelets see it; else a narrow hump at the low end takes two channels.
        energy = (np.maximum(self.amplitude - _FLOOR, 0) ** 2 * self.freqs).cumsum()
        if energy[-1] == 0:
            return 0.15 * nyquist, 0.3 * nyquist, 0.45 * nyquist
        low, peak, high = self.freqs[np.searchsorted(energy, np.array([0.1, 0.5, 0.92]) * energy[-1])]
        lowest = FITTING_CYCLES / self.duration  # on short traces, the window of a lower one would not fit
        peak = min(max(peak, lowest / 0.7), 0.7 * nyquist)
        low = np.clip(max(low, lowest), 0.5 * peak, 0.7 * peak)
        high = np.clip(high, 1.28 * peak, min(1.6 * peak, 0.9 * nyquist))
        digits = max(0, 1 - int(np.floor(np.log10(peak))))
        return round(float(low), digits), round(float(peak), digits), round(float(high), digits)


def mean_amplitude(traces: Floats, dt: float) -> tuple[Floats, Floats]:
    """Return frequencies, and the lightly smoothed mean amplitude spectrum of (traces, samples)."""
    samples = traces.shape[1]
    ends = np.minimum(np.arange(samples) + 1, samples - np.arange(samples))
    taper = np.sin(np.pi / 2 * np.minimum(ends / max(8, 0.05 * samples), 1)) ** 2
    size = max(512, 2 * ((samples + 1) // 2))
    amplitude = np.abs(np.fft.rfft((traces - traces.mean(axis=1, keepdims=True)) * taper, size)).mean(axis=0)
    freqs = np.fft.rfftfreq(size, dt)
    width = max(1, round(0.2 * np.searchsorted(amplitude.cumsum(), amplitude.sum() / 2)))
    kernel = np.hanning(2 * width + 1)
    return freqs, np.convolve(np.pad(amplitude, width, mode="reflect"), kernel / kernel.sum(), "valid")


def survey_spectrum(survey: Survey, surface: Floats | None = None) -> Spectrum:
    """Measure the spectrum on an even sample of whole traces, or of windows around `surface` (s)."""
    nodes = np.flatnonzero((survey.grid >= 0) & (True if surface is None else np.isfinite(surface)))
    if len(nodes) == 0:
        return survey_spectrum(survey)
    count = min(len(nodes), _TRACES, max(1, _SAMPLES // survey.n_samples))
    nodes = nodes[np.linspace(0, len(nodes) - 1, count).astype(int)]
    numbers = survey.grid.ravel()[nodes]
    if surface is None:
        traces = survey.read(numbers)
    else:
        centres = ((surface.ravel()[nodes] - survey.t0) / survey.dt).round().astype(np.int64)
        traces = survey.windows(numbers, centres - _SURFACE_WINDOW // 2, _SURFACE_WINDOW)
    # Each trace counts the same, so that a few near the source or with spikes do not decide.
    peaks = np.abs(traces).max(axis=1, keepdims=True).astype(float)
    freqs, amplitude = mean_amplitude(traces / np.where(peaks > 0, peaks, 1), survey.dt)
    return Spectrum(freqs, amplitude / (amplitude.max() or 1), survey.n_samples * survey.dt)
