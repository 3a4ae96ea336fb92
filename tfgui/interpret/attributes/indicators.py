"""Hydrocarbon indicators. Each takes `Spectra` to one value a point, NaN where the trace is dead."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret.attributes.query import Settings, Slices
from tfgui.interpret.attributes.reference_spectrum import Reference

_ROWS = 31
# Each side of the shadow is a few slices wide, or every notch between two reflections would light up.
_LOWS, _HIGHS = np.array([0.8, 1.0]), np.array([1.0, 1.15, 1.3, 1.45])
_ORDINARY = 2.0  # layering alone makes the low side up to this many times the high one
_FAINT = 0.6  # of the usual level: a low side this weak counts half, so that quiet zones stay dark
_QUIET = 0.003  # of the typical amplitude: below it a frequency would be read from the tails of windows


@dataclass(frozen=True)
class Spectra:
    amplitude: Floats  # (..., freqs, points), not balanced
    freqs: Floats
    times: Floats  # (points,) s
    reference: Reference
    balance: bool = False  # whether the survey's average spectrum is to be flattened first

    def shape(self) -> tuple[Floats, Floats]:
        """Return the spectrum over its largest value, so that its square fits float32, and that value."""
        strongest = self.amplitude.max(axis=-2)
        spectrum = self.amplitude / strongest[..., None, :]
        return spectrum * self.reference.balance[:, None] if self.balance else spectrum, strongest

    def where_heard(self, values: Floats, quiet: float = _QUIET) -> Floats:
        return np.where(self.amplitude.max(axis=-2) > quiet * self.reference.levels.max(), values, np.nan)


def scan(settings: Settings, dt: float) -> Slices:
    """Name evenly spaced slices that cover the whole spectrum, up to `fmax`."""
    top = min(settings.fmax, 0.45 / dt)
    return Slices(tuple(np.linspace(top / 16, top, _ROWS).tolist()), top / 8)


def low_and_high(settings: Settings, dt: float) -> Slices:
    """Name the slices of the shadow: a few around the blend's lowest frequency, and around its highest."""
    low, high = min(settings.freqs), max(settings.freqs)
    if not 0 < low < high:
        raise Refusal(
            f"The shadow needs a low frequency below its high one, not {low:g} and {high:g}. Move them apart."
        )
    freqs = np.minimum(np.append(low * _LOWS, high * _HIGHS), max(high, 0.5 / dt))
    return Slices(tuple(freqs.tolist()), 0.5 * (high - low))


def shadow(spectra: Spectra) -> Floats:
    """Return (low − 2·high) / (low + 2·high), each over its usual level; 0 where negative or quiet."""
    usual = (np.interp(spectra.times, spectra.reference.times, level) for level in spectra.reference.trend)
    powers = [(spectra.amplitude[..., row, :] / level) ** 2 for row, level in enumerate(usual)]
    low = np.sqrt(np.mean(powers[: len(_LOWS)], axis=0))
    high = np.sqrt(np.mean(powers[len(_LOWS) :], axis=0)) * _ORDINARY
    return spectra.where_heard(np.maximum(low - high, 0) / (low + high) * low**2 / (low**2 + _FAINT**2), 0)


def peak_frequency(spectra: Spectra) -> Floats:
    return spectra.where_heard(_peak(spectra.shape()[0], spectra.freqs)[0])


def peak_amplitude(spectra: Spectra) -> Floats:
    spectrum, strongest = spectra.shape()
    return spectra.where_heard(_peak(spectrum, spectra.freqs)[1] * strongest, 0)


def mean_frequency(spectra: Spectra) -> Floats:
    return spectra.where_heard(_moments(spectra)[0])


def bandwidth(spectra: Spectra) -> Floats:
    mean, square = _moments(spectra)
    return spectra.where_heard(np.sqrt(np.maximum(square - mean**2, 0)))


def _moments(spectra: Spectra) -> tuple[Floats, Floats]:
    """Return the mean frequency and its mean square, weighted by power."""
    power = spectra.shape()[0] ** 2
    total = power.sum(axis=-2)
    return spectra.freqs @ power / total, spectra.freqs**2 @ power / total


def _peak(spectrum: Floats, freqs: Floats) -> tuple[Floats, Floats]:
    """Return the frequency and height of the parabola through the largest row and its neighbours."""
    row = spectrum.argmax(axis=-2)
    last = len(freqs) - 1
    below, top, above = (
        np.take_along_axis(spectrum, np.clip(row + step, 0, last)[..., None, :], axis=-2)[..., 0, :]
        for step in (-1, 0, 1)
    )
    curvature = 2 * top - below - above
    shift = np.where((row > 0) & (row < last) & (curvature > 0), (above - below) / (2 * curvature), 0)
    return np.interp(row + shift, np.arange(last + 1), freqs), top + shift * (above - below) / 4
