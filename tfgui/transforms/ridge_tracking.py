"""Compiled: following the frequency of a mode, and judging how far it can be trusted.

Times are in samples and frequencies in cycles a sample. A row is (samples, LANES), one trace a lane.
Every step is a smooth function of the nearby data: that is why neighbouring traces agree, and why a
map can work from a short piece of each trace.
"""

import math

import numpy as np
import scipy.fft

from tfgui.arrays import Floats
from tfgui.transforms.bank import scratch
from tfgui.transforms.filterbank_kernels import kernel
from tfgui.transforms.simd import LANES, Vector, larger, load, piece, root, smaller, splat, store
from tfgui.transforms.voices import times

# The rows of a mode: its analytic signal, its ridge, and the part of the ridge's slope to take out.
REAL, IMAG, FREQUENCY, CHIRP, PRESENCE = range(5)
FIELDS = 5
SPARE_ROWS = 7

# Widths of running means, as fractions of the window's σ on the ridge.
_ISOLATE = 0.15  # shuts out noise far from the mode
_DETAIL = 0.4  # the quickest modulation that is followed
_TREND = 2.0
_FIRST_LOOK = 8.0  # samples, before any frequency is known

# The share of a mode's power that is one steady tone once demodulated, for no demodulation and for all.
_UNCLEAR, _CLEAR = 0.6, 0.97
_CAUTION = 4.0  # how far a change of frequency must outdo that of amplitude, in power, to be half believed
_TINY = 1e-12  # power, in traces scaled to a peak of 1
_ROUNDER = 1.5 * 2**23  # a float32 this large has no fraction
_RADIAN = 1 / (2 * math.pi)


def rows(samples: int, *count: int) -> Floats:
    """Zeroed rows, (*count, samples, LANES)."""
    return scratch(math.prod(count) * samples * LANES).reshape(*count, samples, LANES)


@piece
def fade(values: Vector, zero: float, one: float) -> Vector:
    """0 up to `zero`, 1 from `one` on, and smooth between."""
    ramp = smaller(larger((values - zero) * (1 / (one - zero)), 0.0), 1.0)
    return ramp * ramp * (3.0 - 2.0 * ramp)


@piece
def wrap(turns: Vector) -> Vector:
    """`turns` less the nearest whole number."""
    return turns - ((turns + _ROUNDER) - _ROUNDER)


@piece
def phasor(turns: Vector) -> tuple[Vector, Vector]:
    """exp(i2π·turns) for −0.5 to 0.5 turns, from the series for half the angle."""
    x = turns * math.pi
    square = x * x
    sin = x + x * square * (-1 / 6 + square * (1 / 120 + square * (-1 / 5040 + square * (1 / 362880))))
    cos = 1.0 + square * (-1 / 2 + square * (1 / 24 + square * (-1 / 720 + square * (1 / 40320))))
    return 1.0 - 2.0 * sin * sin, 2.0 * sin * cos


@piece
def set_width(gain: Floats, frequency: Floats, periods: float) -> None:
    """Fill `gain` so that `smooth` has a standard deviation of that many periods."""
    for at in range(0, gain.size, LANES):
        f = load(frequency, at)
        store(gain, at, 2.0 * f / (f + root(f * f + periods * periods)))


@piece
def smooth(gain: Floats, a: Floats, b: Floats, c: Floats) -> None:
    """Bell-shaped running means of three rows in place, with zeros beyond the ends.

    A one-pole filter runs down and up twice, so the width may vary and costs nothing.
    """
    for sweep in range(4):
        x = y = z = splat(0.0)
        for step in range(0, gain.size, LANES):
            at = gain.size - LANES - step if sweep % 2 else step
            new = load(gain, at)
            old = 1.0 - new
            # The offset keeps a decay into silence from reaching slow subnormal numbers.
            x = x * old + (load(a, at) * new + 1e-18)
            y = y * old + (load(b, at) * new + 1e-18)
            z = z * old + (load(c, at) * new + 1e-18)
            store(a, at, x)
            store(b, at, y)
            store(c, at, z)


@piece
def _slope(row: Floats, at: int) -> Vector:
    return (load(row, min(at + LANES, row.size - LANES)) - load(row, max(at - LANES, 0))) * 0.5


@piece
def _bring_to_rest(mode: Floats, cycles: float, gain: Floats, re: Floats, im: Floats, spare: Floats) -> None:
    """The mode with its ridge moved to 0 Hz, and what lies far from the ridge removed."""
    turns = splat(0.0)
    for at in range(0, gain.size, LANES):
        advance = load(mode[FREQUENCY], at)
        cos, sin = phasor(wrap(turns - 0.5 * advance))
        x, y = times(load(mode[REAL], at), load(mode[IMAG], at), cos, sin)
        store(re, at, x)
        store(im, at, y)
        turns = wrap(turns - advance)
    set_width(gain, mode[FREQUENCY], _ISOLATE * cycles)
    smooth(gain, re, im, spare)


@piece
def _refine(mode: Floats, cycles: float, lowest: float, first: bool, work: Floats) -> None:
    """Move the ridge to the mode's instantaneous frequency, read where its envelope is strong.

    The second round smooths only the correction, which gives back the swing that the first took.
    Leaves the power in work[3], and how fast the amplitude changes in work[6].
    """
    gain, re, im, power, weight, error, flutter = (
        work[0],
        work[1],
        work[2],
        work[3],
        work[4],
        work[5],
        work[6],
    )
    frequency, kept = mode[FREQUENCY], 0.0 if first else 1.0
    _bring_to_rest(mode, cycles, gain, re, im, flutter)
    for at in range(0, gain.size, LANES):
        x, y = load(re, at), load(im, at)
        growth, turning = times(_slope(re, at), _slope(im, at), x * _RADIAN, y * -_RADIAN)
        square = x * x + y * y + _TINY
        store(power, at, square)
        store(weight, at, square)
        store(error, at, turning + square * load(frequency, at) * (1 - kept))
        store(flutter, at, growth)
    set_width(gain, frequency, _DETAIL * cycles)
    smooth(gain, weight, error, flutter)
    for at in range(0, gain.size, LANES):
        moved = load(frequency, at) * kept + load(error, at) / load(weight, at)
        store(frequency, at, smaller(larger(moved, lowest), 0.5))
        store(flutter, at, load(flutter, at) / load(weight, at))


@piece
def _steady(frequency: Floats, cycles: float, work: Floats) -> None:
    """Drop the wobble that noise and beats cause: unlike modulation, they shake the amplitude as much."""
    gain, trend, wobble, power, weight, spare, flutter = (
        work[0],
        work[1],
        work[2],
        work[3],
        work[4],
        work[5],
        work[6],
    )
    for at in range(0, gain.size, LANES):
        square = load(power, at)
        store(weight, at, square)
        store(trend, at, square * load(frequency, at))
        store(flutter, at, square * load(flutter, at) * load(flutter, at))
    set_width(gain, frequency, _TREND * cycles)
    smooth(gain, weight, trend, flutter)
    for at in range(0, gain.size, LANES):
        store(trend, at, load(trend, at) / load(weight, at))
        departure = load(frequency, at) - load(trend, at)
        store(wobble, at, load(power, at) * departure * departure)
    smooth(gain, wobble, weight, spare)
    for at in range(0, gain.size, LANES):
        false = smaller(_CAUTION * load(flutter, at) / load(wobble, at), 100.0)
        store(
            frequency, at, load(trend, at) + (load(frequency, at) - load(trend, at)) / (1.0 + false * false)
        )


@piece
def _judge(mode: Floats, cycles: float, span: float, work: Floats) -> None:
    """Fill CHIRP: the ridge's slope, fading out where the ridge does not explain `span` windows of signal."""
    gain, re, im, power, inside, spare, other = work[0], work[1], work[2], work[3], work[4], work[5], work[6]
    _bring_to_rest(mode, cycles, gain, re, im, spare)
    for at in range(0, gain.size, LANES):
        store(power, at, load(re, at) * load(re, at) + load(im, at) * load(im, at) + _TINY)
        store(inside, at, splat(1.0))
    set_width(gain, mode[FREQUENCY], span * cycles)
    smooth(gain, re, im, power)
    smooth(gain, inside, spare, other)
    for at in range(0, gain.size, LANES):
        steady = (load(re, at) * load(re, at) + load(im, at) * load(im, at)) / (
            load(power, at) * load(inside, at)
        )
        clarity = fade(steady, _UNCLEAR, _CLEAR) * load(mode[PRESENCE], at)
        store(mode[CHIRP], at, clarity * _slope(mode[FREQUENCY], at))


@kernel
def follow(modes: Floats, cycles: float, lowest: float, span: float, work: Floats) -> None:
    """Refine the FREQUENCY of each of `modes` (modes, FIELDS, samples, LANES), and fill its CHIRP."""
    for number in range(len(modes)):
        for turn in range(2):
            _refine(modes[number], cycles, lowest, turn == 0, work)
        _steady(modes[number, FREQUENCY], cycles, work)
        _judge(modes[number], cycles, span, work)


@kernel
def _mean_advance(mode: Floats, work: Floats) -> None:
    """The smoothed product of each sample with the conjugate of the one before, to work[1] and work[2]."""
    for at in range(0, work[0].size, LANES):
        before = max(at - LANES, 0)
        real, imag = mode[REAL], mode[IMAG]
        x, y = times(load(real, at), load(imag, at), load(real, before), 0.0 - load(imag, before))
        store(work[0], at, splat(2 / (1 + _FIRST_LOOK)))
        store(work[1], at, x)
        store(work[2], at, y)
    smooth(work[0], work[1], work[2], work[3])


def dominant_mode(traces: Floats, cycles: float, lowest: float) -> Floats:
    """Up to LANES `traces` (samples, traces), each taken as a single mode, after Yu et al. (2022)."""
    samples, count = traces.shape
    size = scipy.fft.next_fast_len(samples + samples // 4, real=True)
    spectrum = scipy.fft.rfft(traces, size, axis=0) * np.complex64(-1j)
    modes, work = rows(samples, 1, FIELDS), rows(samples, SPARE_ROWS)
    modes[0, REAL, :, :count] = traces
    modes[0, IMAG, :, :count] = scipy.fft.irfft(spectrum, size, axis=0)[:samples]
    modes[0, PRESENCE] = 1
    _mean_advance(modes[0], work)
    modes[0, FREQUENCY] = np.maximum(np.abs(np.arctan2(work[2], work[1])) * _RADIAN, lowest)
    follow(modes, cycles, lowest, 1.0, work)
    return modes
