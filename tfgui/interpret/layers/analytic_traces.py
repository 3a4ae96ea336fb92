"""Analytic traces in steps of an eighth of a period, so that no setting depends on band or sampling."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from scipy import fft, ndimage

from tfgui.arrays import Bools, Complexes, Floats, Ints
from tfgui.survey import Survey
from tfgui.threads import run_blocks, spans

PERIOD = 8  # steps
TURN = 2 * np.pi / PERIOD  # radians a step
BLOCK = 300_000  # steps that are worked on at a time

_SKIRT = 14  # steps each side that the filter reads
_BAND = 0.3, 2.0  # of the mean frequency
_PIECE = 96  # steps that are filtered at once
_GAIN = 12 * PERIOD  # steps over which the amplitude is balanced
_BRIGHTEST = 10.0
_WATER_LEVEL = 0.05  # of the peak power, under which whitening lifts a frequency no further


@dataclass(frozen=True)
class StepAxis:
    """`count` steps of `size` samples, from a survey's sample `first`, which lies at the time `start`."""

    first: int
    size: float
    count: int
    start: float
    seconds: float  # of one step

    @classmethod
    def over(cls, survey: Survey, period: float, first: int, last: int) -> "StepAxis":
        """The steps from sample `first` to `last`, for data of this `period` in samples."""
        size = period / PERIOD
        return cls(first, size, int((last - first) / size) + 1, float(survey.times[first]), size * survey.dt)

    def times(self, steps: Floats) -> Floats:
        return self.start + self.seconds * steps

    def steps(self, times: Floats) -> Floats:
        return (times - self.start) / self.seconds

    def read(self, survey: Survey, numbers: Ints, starts: Floats, count: int) -> tuple[Complexes, Floats]:
        """(traces, count) analytic values from about the steps `starts`, and the exact step of each first.

        They are zero in mutes and outside the record, and each trace is scaled to about 1.
        """
        skirt = int(np.ceil(_SKIRT * self.size))
        firsts = np.floor(starts * self.size).astype(np.intp)
        length = int(count * self.size) + 2 * skirt + 3
        traces = survey.windows(numbers, self.first + firsts - skirt, length)
        traces /= np.abs(traces).max(axis=1, keepdims=True).clip(1e-37)
        out = np.empty((len(traces), count), np.complex64)
        for start in range(0, count, _PIECE):
            steps, whole = min(_PIECE, count - start), int(start * self.size)
            kernel = _filter(steps, self.size, round(start * self.size - whole + skirt, 3))
            out[:, start : start + steps] = (traces[:, whole : whole + len(kernel)] @ kernel).view(
                np.complex64
            )
        blanked = np.flatnonzero(~traces.all(axis=1))
        nearest = skirt + np.rint(self.size * np.arange(count)).astype(np.intp)
        out[blanked] *= _live(traces[blanked]).take(nearest, axis=1)
        return out, (firsts / self.size).astype(np.float32)


def _live(traces: Floats) -> Bools:
    """False in runs of three zeros or more."""
    live = traces != 0
    live[:, 1:-1] |= live[:, :-2] & live[:, 2:]
    live[:, 1:-2] |= (pairs := live[:, :-3] & live[:, 3:])
    live[:, 2:-1] |= pairs
    return np.asarray(live)


@lru_cache(64)
def _filter(steps: int, size: float, first: float) -> Floats:
    """(samples, 2 steps): the real and imaginary parts of the band, at steps from the sample `first`."""
    samples = np.arange(int(first + (steps - 1 + _SKIRT) * size) + 1)
    lags = np.arange(steps) - (samples[:, None] - first) / size
    low, high = _BAND[0] / PERIOD, min(_BAND[1] / PERIOD, 0.45 * size)
    kernel = np.sinc((high - low) * lags) * np.exp(1j * np.pi * (high + low) * lags)
    kernel *= np.cos(np.pi / 2 * lags / _SKIRT) ** 2 * (np.abs(lags) < _SKIRT)
    kernel -= np.abs(kernel) * kernel.sum(axis=0) / np.abs(kernel).sum(axis=0)  # deaf to a constant
    return np.ascontiguousarray(kernel, np.complex64).view(np.float32)


def balanced(traces: Complexes) -> Complexes:
    """The same phases, with amplitudes near 1 that still tell a bright reflector from its neighbours."""
    strength = np.abs(traces)
    live = (strength > 0).astype(np.float32)
    floor = 0.02 * strength.max(axis=1, keepdims=True) + 1e-20
    # A geometric mean, so that a bright spot does not dim the layers around it.
    logs = ndimage.uniform_filter1d(np.log(strength + floor) * live, _GAIN)
    usual = 1.1 * np.exp(logs / ndimage.uniform_filter1d(live, _GAIN).clip(1e-3))
    return np.asarray(
        traces * (np.minimum(strength / np.maximum(usual, floor), _BRIGHTEST) / (strength + 1e-20))
    )


def whitened(traces: Complexes) -> Complexes:
    """Balanced traces with a flatter spectrum, in which one cycle looks less like the next."""
    count, out = traces.shape[1], np.empty_like(traces)
    length = fft.next_fast_len(count + 2 * PERIOD)
    some = traces[np.random.default_rng(0).integers(len(traces), size=500)]  # a stride can follow one line
    power = np.mean(np.abs(fft.fft(some, length)) ** 2, axis=0)
    power = ndimage.gaussian_filter1d(power, length / 100, mode="wrap")
    gain = (power / (power.max() + 1e-20) + np.float32(_WATER_LEVEL)) ** -0.5

    def whiten(span: slice) -> None:
        out[span] = balanced(fft.ifft(fft.fft(traces[span], length) * gain)[:, :count] * (traces[span] != 0))

    run_blocks(whiten, spans(len(traces), max(BLOCK // count, 1)))
    return out
