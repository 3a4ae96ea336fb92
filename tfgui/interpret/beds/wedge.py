"""A bed that thickens from nothing (Widess 1973): its tuning curve and colours under a survey's wavelet."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret.analysis import Analysis, section_slices
from tfgui.interpret.beds.bed_estimation import THICKEST
from tfgui.interpret.wavelet import Wavelet

_BEDS = 136
_MARGIN = 16  # tuning thicknesses of trace on each side, for the longest window
_FINE = 120  # steps in a tuning thickness, for picking
_HEARD = 0.15  # of the wavelet's peak: the ends of its band


@dataclass(frozen=True, eq=False)
class Wedge:
    wavelet: Wavelet
    thicknesses: Floats  # two-way s, at even steps from 0
    soft: bool = True
    echo: float = -1.0  # the base's reflection over the top's

    @classmethod
    def of(cls, wavelet: Wavelet, soft: bool = True, thickest: float = 0.0, echo: float = -1.0) -> Self:
        return cls(wavelet, np.linspace(0, max(thickest, THICKEST * wavelet.tuning), _BEDS), soft, echo)

    def traces(self, lags: Floats) -> Floats:
        """(beds, lags), at `lags` s from the top. The top alone has an amplitude of 1."""
        values = self.wavelet.at(lags) + self.echo * self.wavelet.at(lags - self.thicknesses[:, None])
        return -values if self.soft else values

    def tuning_curve(self) -> tuple[Floats, Floats]:
        """The amplitude of the top's event, and the time from it to the base's, for each thickness."""
        spare, thicknesses = 1.5 * self.wavelet.tuning, self.thicknesses[:, None]
        lags = np.arange(-spare, self.thicknesses[-1] + spare, self.wavelet.tuning / _FINE)
        values = self.traces(lags) * (-1 if self.soft else 1)
        top = np.where((lags <= thicknesses / 2) & (lags >= -self.wavelet.tuning), values, -np.inf)
        base = np.where(
            (lags >= thicknesses / 2) & (lags <= thicknesses + self.wavelet.tuning), values, np.nan
        )
        apparent = lags[np.nanargmax(base * self.echo, axis=1)] - lags[top.argmax(axis=1)]
        return top.max(axis=1), np.where(self.thicknesses > 0, apparent, np.nan)

    def amplitudes(
        self, freqs: Sequence[float], analysis: Analysis, band: float | None = None, shift: float = 0.0
    ) -> Floats:
        """(freqs, beds): what a map at `shift` s below the top reads."""
        dt = self.wavelet.dt
        half = max(128, round((_MARGIN * self.wavelet.tuning + self.thicknesses[-1] + abs(shift)) / dt))
        traces = self.traces(shift + dt * np.arange(-half, half + 1)).astype(np.float32)
        return section_slices(traces, dt, freqs, analysis, band)[..., half].T


def tuned_frequencies(wavelet: Wavelet, thicknesses: Sequence[float]) -> tuple[float, ...]:
    """In rising order. A bed is brightest at 1 / (2 × thickness) (Partyka and others 1999).

    A thickness that tunes outside the wavelet's band takes the end of that band.
    """
    if not all(0 < each < np.inf for each in thicknesses):
        raise Refusal("A thickness must be greater than zero.")
    thinnest, thickest = tunable(wavelet)
    return tuple(sorted((0.5 / np.clip(thicknesses, thinnest, thickest)).tolist()))


def tunable(wavelet: Wavelet) -> tuple[float, float]:
    """The thinnest and the thickest bed (s) that tune within the wavelet's band."""
    heard = wavelet.freqs[1:][wavelet.amplitude[1:] >= _HEARD * wavelet.amplitude.max()]
    return 0.5 / min(float(heard[-1]), 0.45 / wavelet.dt), 0.5 / float(heard[0])
