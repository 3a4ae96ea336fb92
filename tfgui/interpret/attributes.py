"""Hydrocarbon indicators and spectral balancing, from frequency slices."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, Literal

import numpy as np

from tfgui import transforms
from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.progress import Progress, silent

if TYPE_CHECKING:
    from tfgui.survey import Survey

_SAMPLE_TRACES = 64
_ROWS = 31
# Each side of the shadow is a few slices wide, or every notch between two reflections would light up.
_LOWS, _HIGHS = np.array([0.8, 1.0]), np.array([1.0, 1.15, 1.3, 1.45])
_ORDINARY = 2.0  # layering alone makes the low side up to this many times the high one
_FAINT = 0.6  # of the usual level: a low side this weak counts half, so that quiet zones stay dark
_TREND_PERIODS = 6  # of the middle frequency: the trend follows depth, not single reflections
_WATER_LEVEL = 0.1  # of the typical amplitude: weaker frequencies are not raised to the full level
_QUIET = 0.003  # of the typical amplitude: below it a frequency would be read from the tails of windows


@dataclass(frozen=True)
class Attribute:
    name: str
    label: str
    hint: str
    unit: Literal["frequency", "amplitude", "ratio"]


ATTRIBUTES = {
    entry.name: entry
    for entry in (
        Attribute(
            "shadow",
            "Low-frequency shadow",
            "Bright where the low frequency is strong and the high one is missing, as under gas.",
            "ratio",
        ),
        Attribute(
            "peak-frequency",
            "Peak frequency",
            "The strongest frequency. It falls as a thin bed thickens.",
            "frequency",
        ),
        Attribute(
            "peak-amplitude",
            "Peak amplitude",
            "The amplitude at the strongest frequency: bright spots, whatever their tuning.",
            "amplitude",
        ),
        Attribute(
            "mean-frequency",
            "Mean frequency",
            "The centre of the spectrum. Steadier than the peak; it falls where rock absorbs.",
            "frequency",
        ),
        Attribute(
            "bandwidth",
            "Bandwidth",
            "The spread of the spectrum about its mean. Narrow where beds ring or rock absorbs.",
            "frequency",
        ),
    )
}


@dataclass(frozen=True)
class Reference:
    """What is usual in a survey, so that every line, map and block is measured against the same."""

    levels: Floats  # (freqs,) RMS amplitude
    trend: Floats  # (freqs, samples) the same, varying slowly with time
    times: Floats  # (samples,) s

    @property
    def balance(self) -> Floats:
        """The weight of each frequency that flattens the average spectrum, 1 at the strongest."""
        strongest = self.levels.max()
        if strongest == 0:
            return np.ones_like(self.levels)
        return (1 + _WATER_LEVEL**2) ** 0.5 / np.hypot(self.levels / strongest, _WATER_LEVEL)


def reference(
    survey: "Survey",
    freqs: Floats,
    method: str,
    band: float | None,
    *,
    progress: Progress = silent,
    **window: Any,
) -> Reference:
    """The levels of `survey` at `freqs`, from a sample of its live traces that is always the same."""
    amplitude = transforms.slices(
        _sample(survey), survey.dt, freqs, method, band=band, progress=progress, **window
    )
    power = np.mean(np.square(amplitude, dtype=float), axis=0)
    overall = power.mean(axis=1)
    smooth = _smooth(power, _TREND_PERIODS / float(np.median(freqs)) / survey.dt)
    # Without a floor, the water column and mutes would be raised to the level of the rest.
    trend = np.sqrt(smooth + _WATER_LEVEL * overall[:, None])
    return Reference(np.sqrt(overall).astype(np.float32), trend.astype(np.float32), np.asarray(survey.times))


def _sample(survey: "Survey") -> Floats:
    """Live traces from all over the survey. Drawn at random, since a stride can follow one crossline."""
    count = min(survey.n_traces, 16 * _SAMPLE_TRACES)
    numbers = np.random.default_rng(0).choice(survey.n_traces, count, replace=False)
    live = np.zeros((0, survey.n_samples), np.float32)
    for start in range(0, count, _SAMPLE_TRACES):
        traces = survey.read(np.sort(numbers[start : start + _SAMPLE_TRACES]))
        live = np.concatenate([live, traces[traces.any(axis=1)]])
        if len(live) >= _SAMPLE_TRACES:
            break
    return live[:_SAMPLE_TRACES] if len(live) else np.zeros((1, survey.n_samples), np.float32)


def _smooth(rows: Floats, sigma: float) -> Floats:
    """The Gaussian running mean of each row, over the samples that exist."""
    samples = rows.shape[1]
    lags = np.fft.fftfreq(2 * samples, 1 / (2 * samples))
    response = np.fft.rfft(np.exp(-0.5 * (lags / sigma) ** 2))
    sums = np.fft.irfft(np.fft.rfft(np.vstack([rows, np.ones(samples)]), 2 * samples) * response)[:, :samples]
    return np.maximum(sums[:-1] / sums[-1], 0)


def attribute_freqs(name: str, dt: float, low: float, high: float, fmax: float) -> tuple[Floats, float]:
    """The frequencies and band of the slices that `attribute` needs.

    The shadow sets `low` against `high`; the others scan the spectrum up to `fmax`.
    """
    _check_name(name)
    if name == "shadow":
        if not 0 < low < high:
            raise Refusal(
                f"The shadow needs a low frequency below its high one, not {low:g} and {high:g}. "
                "Move them apart."
            )
        return np.minimum(np.append(low * _LOWS, high * _HIGHS), max(high, 0.5 / dt)), 0.5 * (high - low)
    top = min(fmax, 0.45 / dt)
    return np.linspace(top / 16, top, _ROWS), top / 8


def attribute(
    name: str,
    amplitude: Floats,
    freqs: Floats,
    reference: Reference,
    *,
    times: Floats | float | None = None,
    balance: bool = False,
) -> Floats:
    """One indicator, float32 (..., n), from unbalanced slices (..., freqs, n); NaN where they are dead.

    `times` (s) says where the values lie, unless the last axis is a whole trace.
    `balance` flattens the survey's average spectrum first; the shadow always does.
    """
    _check_name(name)
    strongest = amplitude.max(axis=-2)
    quiet = _QUIET * reference.levels.max() if ATTRIBUTES[name].unit == "frequency" else 0
    with np.errstate(divide="ignore", invalid="ignore"):
        if name == "shadow":
            values = _shadow(amplitude, reference, times)
        else:
            spectrum = amplitude / strongest[..., None, :]  # so that its square fits float32
            if balance:
                spectrum *= reference.balance[:, None]
            values = _measure(name, spectrum, np.asarray(freqs, np.float32))
            if name == "peak-amplitude":
                values *= strongest
    return np.where(strongest > quiet, values, np.nan).astype(np.float32)


def _check_name(name: str) -> None:
    if name not in ATTRIBUTES:
        raise Refusal(f"There is no indicator called {name!r}. Choose from {', '.join(ATTRIBUTES)}.")


def _shadow(amplitude: Floats, reference: Reference, times: Floats | float | None) -> Floats:
    """(low − 2·high) / (low + 2·high), each over its usual level at that time; 0 where negative or quiet."""
    if times is not None:
        usual = [np.interp(times, reference.times, level) for level in reference.trend]
    elif amplitude.shape[-1] == reference.times.size:
        usual = list(reference.trend)
    else:
        raise Refusal("These slices are not whole traces, so the shadow needs their times.")
    powers = [(amplitude[..., row, :] / level) ** 2 for row, level in enumerate(usual)]
    low = np.sqrt(np.mean(powers[: len(_LOWS)], axis=0))
    high = np.sqrt(np.mean(powers[len(_LOWS) :], axis=0)) * _ORDINARY
    return np.maximum(low - high, 0) / (low + high) * low**2 / (low**2 + _FAINT**2)


def _measure(name: str, spectrum: Floats, freqs: Floats) -> Floats:
    if name.startswith("peak"):
        frequency, height = _peak(spectrum, freqs)
        return frequency if name == "peak-frequency" else height
    power = spectrum**2
    total = power.sum(axis=-2)
    mean = freqs @ power / total
    return mean if name == "mean-frequency" else np.sqrt(np.maximum(freqs**2 @ power / total - mean**2, 0))


def _peak(spectrum: Floats, freqs: Floats) -> tuple[Floats, Floats]:
    """Frequency and height of the parabola through the largest row and its neighbours."""
    row = spectrum.argmax(axis=-2)
    last = len(freqs) - 1
    below, top, above = (
        np.take_along_axis(spectrum, np.clip(row + step, 0, last)[..., None, :], axis=-2)[..., 0, :]
        for step in (-1, 0, 1)
    )
    curvature = 2 * top - below - above
    shift = np.where((row > 0) & (row < last) & (curvature > 0), (above - below) / (2 * curvature), 0)
    return np.interp(row + shift, np.arange(last + 1), freqs), top + shift * (above - below) / 4
