"""Which rows a picture has, and which voices, windows and weights feed them."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.transforms.request import SHORTEST_WINDOW, Request

# Below this frequency (Hz) the window of a slice stops growing, unless a lower one is asked for.
# It sets how much of each trace a map has to read.
LOWEST = 6.0

# A sampled tone has a mirror image above Nyquist, which wide voices would take for a second tone. Squeezed
# voices therefore fade out across Nyquist, over this standard deviation (as a share of Nyquist).
FADE = 0.05

_REACH = 3.25  # in standard deviations of a voice's spectrum: 0.1 % of a tone's sum lies beyond
_WIDEST_STEP = {"squeeze": 0.7, "retime": 0.28}  # between the voices of a slice, in the same unit
_ROW_STEP = 0.4  # and the widest between those of a picture
_LOG_STEP = 0.03
_LINEAR_ROWS = 250


@lru_cache(8)
def default_rows(request: Request) -> Floats:
    """Rows from 0 Hz to Nyquist, close enough to invert."""
    nyquist, law = request.nyquist, request.law
    if request.method.operator == "retime":
        # Each row sums to one Fourier coefficient of the trace, so the inverse needs them all.
        return np.linspace(0, nyquist, (request.samples + 1) // 2 + 1)
    if not request.method.log_rows:
        needed = math.ceil(min(2 * nyquist * float(law(nyquist / 8)), request.samples))
        return np.linspace(0, nyquist, max(min(request.samples, _LINEAR_ROWS), needed) + 1)
    ratio = min(_LOG_STEP, law.k / 5)
    # Logarithmic, but for an offset that lets the rows reach 0 Hz in steps that the trace can resolve.
    offset = max(0.25 / request.duration, nyquist / 4000) / ratio
    span = math.log1p(nyquist / offset)
    rows = offset * np.expm1(np.linspace(0, span, math.ceil(span / ratio) + 1))
    return np.append(rows[:-1], nyquist)


_LADDER = np.append(0, np.exp(np.linspace(-12, 0, 1200)))


def _spaced(axis: Floats, steps: Floats, through: Floats) -> Floats:
    """The frequencies `through`, and as many between them as keep to `steps` along `axis`."""
    distance = np.append(0, np.cumsum(np.diff(axis) * 2 / (steps[1:] + steps[:-1])))
    marks = np.interp(through, axis, distance)
    ends = np.append(0, np.cumsum(np.ceil(np.diff(marks) - 1e-6).clip(1)))
    return np.interp(np.interp(np.arange(ends[-1] + 1), ends, marks), distance, axis)


def _widths(freqs: Floats) -> Floats:
    """Weights of the trapezoid rule."""
    gaps = np.diff(freqs) / 2
    return np.append(gaps, 0) + np.append(0, gaps)


@dataclass(frozen=True)
class Windows:
    """A request's window law, held to at most `longest` seconds, and the voices that it calls for."""

    request: Request
    longest: float

    @classmethod
    def down_to(cls, request: Request, lowest: float) -> "Windows":
        """Windows that follow the law down to `lowest` Hz, or to one cycle a trace."""
        lowest = max(lowest, 1 / request.duration)
        longest = max(float(request.law(np.array([lowest, request.nyquist])).max()), 1 / lowest)
        most = 0.5 if request.method.operator == "retime" else 16  # its kernels are not cut to the trace
        return cls(request, min(longest, most * request.duration))

    def sigmas(self, freqs: Floats) -> Floats:
        """Standard deviation of each window, in seconds."""
        return np.clip(self.request.law(np.abs(freqs)), SHORTEST_WINDOW * self.request.dt, self.longest)

    def spreads(self, freqs: Floats) -> Floats:
        """Standard deviation of each voice's spectrum, in Hz."""
        return 1 / (2 * np.pi * self.sigmas(freqs))

    @cached_property
    def fades(self) -> bool:
        """Whether voices are so wide that they must fade out across Nyquist, and go on above it."""
        nyquist = self.request.nyquist
        return self.request.method.banded and bool(self.spreads(np.array(nyquist)) > FADE * nyquist)

    @cached_property
    def low_fade(self) -> float:
        """The fade across 0 Hz, where a short window would pass the mirror images of seismic frequencies.

        It is the standard deviation of the fade in Hz, or 0 for none.
        """
        sigma = float(self.request.law(0.0))
        spread = 1 / (2 * math.pi * max(sigma, 2 * self.request.dt))
        needed = self.request.method.banded and _REACH * spread > LOWEST and sigma <= self.longest
        return 0.4 * spread if needed else 0.0

    @cached_property
    def top(self) -> float:
        """Frequency of the highest voice."""
        nyquist = self.request.nyquist
        if not self.fades:
            return nyquist
        above = np.linspace(nyquist, 2 * nyquist, 41)
        return float(above[above - _REACH * self.spreads(above) < nyquist * (1 - FADE)][-1])

    def _axis(self) -> Floats:
        """A fine scale of frequency from the lowest voice to the highest."""
        bottom = -3.5 * float(self.spreads(np.array(0.0))) if self.low_fade else 0.0
        return np.union1d(np.linspace(bottom, 0), self.top * _LADDER)

    def _resolved(self, steps: Floats) -> Floats:
        """`steps` in Hz, but no finer than a trace of this length resolves."""
        return np.maximum(steps, 0.4 / self.request.duration)

    def slice_voices(self) -> Floats:
        """The voices of slices and maps. They depend on neither frequency nor band, so that both agree."""
        axis, widest = self._axis(), _WIDEST_STEP.get(self.request.method.operator, 0.35)
        steps = np.clip(1.0, 0.25 * self.spreads(axis), widest * self.spreads(axis))
        return _spaced(axis, self._resolved(steps), np.unique([axis[0], 0, self.top]))

    def row_voices(self, edges: Floats, whole: bool) -> Floats:
        """The voices that can reach the rows, which are `edges` less its ends; all voices if `whole`.

        Sparse voices show as stripes. So every row has one, and beyond the end rows they go on as densely.
        """
        rows = edges[1:-1]
        # The step changes abruptly at the end rows, so the scale needs a mark on each side of them.
        axis = self._axis()
        marks = rows[[0, -1], None] + np.array([-1e-9, 0, 1e-9]) * self.top
        axis = np.union1d(axis, marks.clip(axis[0], axis[-1]))
        spreads = self.spreads(axis)
        steps = self._resolved(_ROW_STEP * spreads)
        gaps = np.diff(edges)
        for end, flank in ((0, axis < rows[0]), (-1, axis > rows[-1])):
            ratio = np.maximum(gaps[end] / self.spreads(rows[end]), 0.02)
            steps[flank] = np.minimum(steps, ratio * spreads)[flank]
        freqs = _spaced(axis, steps, np.union1d([axis[0], 0, self.top], rows))
        if not whole:
            first, stop = self.reach(freqs, edges[:1], edges[-1:])[0]
            freqs = freqs[first:stop]
        places = np.linspace(0, len(freqs) - 1, (len(freqs) - 1) * self.request.voices_per_row + 1)
        return np.interp(places, np.arange(len(freqs)), freqs)

    def reach(self, freqs: Floats, lows: Floats, highs: Floats) -> Ints:
        """For each band from `lows` to `highs`, the first and one past the last voice that overlaps it."""
        margin = _REACH * self.spreads(freqs)
        first = np.searchsorted(np.maximum.accumulate(freqs + margin), lows)
        stop = np.searchsorted(np.minimum.accumulate((freqs - margin)[::-1])[::-1], highs, "right")
        first = np.minimum(first, np.searchsorted(freqs, lows) - 1).clip(0)
        stop = np.maximum(stop, np.searchsorted(freqs, highs) + 1).clip(max=len(freqs))
        return np.stack([first, stop], axis=1).astype(np.int32)

    def weights(self, freqs: Floats) -> Floats:
        """Return weights by which the voices sum to a tone's amplitude: Δf·√(2π)·σ over the bank's gain."""
        return _widths(freqs) * math.sqrt(2 * math.pi) * self.sigmas(freqs) / self._gain(freqs)

    def _gain(self, freqs: Floats) -> Floats:
        tones, gain = self._gains
        return np.interp(np.abs(freqs), tones, gain)

    @cached_property
    def _gains(self) -> tuple[Floats, Floats]:
        """Frequencies, and the divisor there that makes the sum of all voices flat."""
        nyquist = self.request.nyquist
        tones = np.union1d(_LADDER[400::8], np.linspace(0, 1, 16))[:, None] * nyquist * (1 - 2 * FADE)
        # Nearly all of a tone's sum comes from voices within sixteen spreads of it.
        steps = 0.1 * np.arange(-35, 36)
        voices = tones + self.spreads(tones) * np.sinh(steps)
        folded = np.abs(voices) if self.fades else nyquist - np.abs(nyquist - np.abs(voices) % (2 * nyquist))
        spreads = self.spreads(folded)
        passed = np.exp(-0.5 * ((voices - tones) / spreads) ** 2) / (math.sqrt(2 * math.pi) * spreads)
        passed *= 0.1 * self.spreads(tones) * np.cosh(steps) * (folded <= self.top)
        gain = np.ones(len(tones))
        for _ in range(4):  # once would do, but for the bend where the window stops growing
            gain *= (passed / np.interp(folded, tones[:, 0], gain)).sum(axis=1)
        return tones[:, 0], gain
