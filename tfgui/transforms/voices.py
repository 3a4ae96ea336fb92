"""Compiled: one voice over one tile of time, as products of folded frames with a bank's kernels.

Units are samples and cycles a sample. A voice is left in the `work` buffer as up to three complex
channels: A = W, B = Wu/σ and C = Wuu/σ² − W, which are σ times and σ² times the first and second time
derivatives of W once its carrier is removed.
"""

import math

import numpy as np

from tfgui.arrays import Floats
from tfgui.transforms.simd import (
    LANES,
    Vector,
    absolute,
    backwards,
    copy,
    inlined,
    joined,
    larger,
    load,
    load_pairs,
    piece,
    splat,
    spread,
    store,
    where_positive,
)

TILE = 1024

# The rows of `work`. A complex channel takes two, real then imaginary. They are a little longer than a
# tile, so that they do not compete for the same cache lines.
ROW = TILE + LANES
A, B, C, BEFORE, PAIRS, MORE_PAIRS = (2 * ROW * n for n in range(6))
FREQ, FREQ_BEFORE, PLACE, SPARE = (ROW * n for n in range(12, 16))
WORK = 16 * ROW

TAPS = 6  # coarse samples from which a voice is interpolated
COARSE = (TILE // 2 + TAPS + 2) * 2 * LANES

# A trace at half its rate is true up to this share of the new rate, to 1 part in 10,000.
HALVED_BAND = 0.32
HALVING_REACH = 16
_HALF_BAND = (np.sinc(np.arange(-15, 16) / 2) / 2 * np.kaiser(33, 9)[1:-1])[::2].astype(np.float32)

_LARGEST = 3.4e38
_NEGLIGIBLE = 1e-14  # of the trace's peak: products of smaller samples would be slow subnormal numbers


@piece
def admit(traces: Floats, number: int, x: Floats, start: int, work: Floats) -> float:
    """Copy a trace to `x` at `start`, scaled to a peak near 1 and with NaN and infinity as zero.

    Returns the factor that restores its scale, 0 for a dead trace.
    """
    count = traces.shape[1]
    copy(x, start, traces, number * count, count)
    peaks = splat(0.0)
    for at in range(start, start + count, LANES):
        sizes = absolute(load(x, at))
        peaks = larger(peaks, where_positive(_LARGEST - sizes, sizes, 0.0))
    store(work, SPARE, peaks)
    peak = 0.0
    for lane in range(LANES):
        peak = max(peak, work[SPARE + lane])
    scale = math.ldexp(1.0, min(max(math.frexp(peak)[1], -120), 120))
    for at in range(start, start + count, LANES):
        values = load(x, at) * (1 / scale)
        values = where_positive(_LARGEST - absolute(values), values, 0.0)
        store(x, at, where_positive(absolute(values) - _NEGLIGIBLE, values, 0.0))
    return scale if peak else 0.0


@piece
def halve(x: Floats, source: int, count: int, to: int) -> None:
    """`count` samples at half the rate, and the filter's tails beyond them, from `source` in `x` to `to`."""
    for t in range(-HALVING_REACH, count + HALVING_REACH, LANES):
        total = load_pairs(x, source + 2 * t)[0] * 0.5
        for k in range(len(_HALF_BAND)):
            total += load_pairs(x, source + 2 * (t + k) + 1 - len(_HALF_BAND))[0] * _HALF_BAND[k]
        store(x, to + t, total)


@inlined
def times(a_re: Vector, a_im: Vector, b_re: Vector, b_im: Vector) -> tuple[Vector, Vector]:
    return a_re * b_re - a_im * b_im, a_re * b_im + a_im * b_re


@inlined
def _put(work: Floats, at: int, re: Vector, im: Vector) -> None:
    store(work, at, re)
    store(work, at + ROW, im)


@piece
def direct(
    x: Floats,
    centre: int,
    stride: int,
    count: int,
    kernels: Floats,
    at: int,
    half: int,
    work: Floats,
    to: int,
) -> None:
    """Channel A or C at every sample. Lanes are neighbours in `x`, whose samples are `stride` apart."""
    for t in range(0, count, LANES):
        re = im = splat(0.0)
        for u in range(half + 1):
            later, earlier = load(x, centre + t + u * stride), load(x, centre + t - u * stride)
            re += (later + earlier) * spread(kernels, at + 2 * u)
            im += (later - earlier) * spread(kernels, at + 2 * u + 1)
        _put(work, to + t, re, im)


@piece
def direct_pair(
    x: Floats, centre: int, stride: int, count: int, kernels: Floats, at: int, half: int, work: Floats
) -> None:
    """Channels A and B together, which share the folding of the frames."""
    slope = at + 2 * (half + 1)
    for t in range(0, count, LANES):
        a_re = a_im = b_re = b_im = splat(0.0)
        for u in range(half + 1):
            later, earlier = load(x, centre + t + u * stride), load(x, centre + t - u * stride)
            even, odd = later + earlier, later - earlier
            a_re += even * spread(kernels, at + 2 * u)
            a_im += odd * spread(kernels, at + 2 * u + 1)
            b_re += odd * spread(kernels, slope + 2 * u)
            b_im += even * spread(kernels, slope + 2 * u + 1)
        _put(work, A + t, a_re, a_im)
        _put(work, B + t, b_re, b_im)


@piece
def direct_channels(
    x: Floats,
    centre: int,
    stride: int,
    count: int,
    kernels: Floats,
    at: int,
    half: int,
    channels: int,
    work: Floats,
) -> None:
    if channels > 1:
        direct_pair(x, centre, stride, count, kernels, at, half, work)
    if channels != 2:
        last = channels - 1
        direct(x, centre, stride, count, kernels, at + last * 2 * (half + 1), half, work, last * B)


@inlined
def _fold(x: Floats, centre: int, lag: int, work: Floats, to: int) -> None:
    later, earlier = load(x, centre + lag), backwards(load(x, centre - lag - (LANES - 1)))
    store(work, to, later + earlier)
    store(work, to + ROW, later - earlier)


@piece
def coarse_group(
    x: Floats,
    first: int,
    step: int,
    count: int,
    kernels: Floats,
    at: int,
    half: int,
    coarse: Floats,
    work: Floats,
) -> None:
    """W of sixteen voices at every `step`th sample, with its phase referred to the sample `first`."""
    turn_re, turn_im = splat(1.0), splat(0.0)
    for j in range(0, count, 2):
        p_re = p_im = q_re = q_im = splat(0.0)
        for lag in range(0, half + 1, TILE):
            lags = min(TILE, half + 1 - lag)
            for u in range(0, lags, LANES):
                _fold(x, first + j * step, lag + u, work, A + u)
                _fold(x, first + (j + 1) * step, lag + u, work, B + u)
            for u in range(lags):
                row = at + 2 * LANES * (1 + lag + u)
                even, odd = load(kernels, row), load(kernels, row + LANES)
                p_re += spread(work, A + u) * even
                p_im += spread(work, A + ROW + u) * odd
                q_re += spread(work, B + u) * even
                q_im += spread(work, B + ROW + u) * odd
        advance_re, advance_im = load(kernels, at), load(kernels, at + LANES)
        p_re, p_im = times(p_re, p_im, turn_re, turn_im)
        turn_re, turn_im = times(turn_re, turn_im, advance_re, advance_im)
        q_re, q_im = times(q_re, q_im, turn_re, turn_im)
        turn_re, turn_im = times(turn_re, turn_im, advance_re, advance_im)
        store(coarse, 2 * LANES * j, p_re)
        store(coarse, 2 * LANES * j + LANES, p_im)
        store(coarse, 2 * LANES * (j + 1), q_re)
        store(coarse, 2 * LANES * (j + 1) + LANES, q_im)


@inlined
def coarse_points(shift: int) -> int:
    """How many coarse samples feed one vector."""
    return TAPS + max(LANES >> shift, 1) - 1


@inlined
def _weigh(coarse: Floats, source: int, taps: Floats, row: int, other: int, skip: int) -> tuple[Vector, ...]:
    """Two sums of coarse samples, on which the second half of a vector draws from `skip` later."""
    re = im = other_re = other_im = splat(-0.0)
    for k in range(TAPS + max(skip - 1, 0)):
        early, late = source + 2 * LANES * k, source + 2 * LANES * (k + skip)
        point_re = joined(spread(coarse, early), spread(coarse, late))
        point_im = joined(spread(coarse, early + LANES), spread(coarse, late + LANES))
        tap = joined(load(taps, row + LANES * k), load(taps, row + LANES * (k + skip)))
        re, im = re + point_re * tap, im + point_im * tap
        tap = joined(load(taps, other + LANES * k), load(taps, other + LANES * (k + skip)))
        other_re, other_im = other_re + point_re * tap, other_im + point_im * tap
    return re, im, other_re, other_im


@inlined
def _weigh_at(
    coarse: Floats, first: int, start: int, t: int, shift: int, taps: Floats, at: int
) -> tuple[Vector, ...]:
    """The voice at `start + t` by the table of taps at `at`, and by the table after it."""
    source = 2 * LANES * (((start + t) >> shift) - (start >> shift)) + first
    row = at + ((start + t) & ((1 << shift) - 1)) * coarse_points(shift)
    other = row + coarse_points(shift) * max(1 << shift, LANES)
    # Each case is spelt out, so that its loop is unrolled.
    if shift == 1:
        return _weigh(coarse, source, taps, row, other, 4)
    if shift == 2:
        return _weigh(coarse, source, taps, row, other, 2)
    if shift == 3:
        return _weigh(coarse, source, taps, row, other, 1)
    return _weigh(coarse, source, taps, row, other, 0)


@piece
def interpolate(
    coarse: Floats,
    first: int,
    start: int,
    count: int,
    shift: int,
    taps: Floats,
    at: int,
    channels: int,
    sigma: float,
    work: Floats,
) -> None:
    """The channels of the voice at `first` in `coarse`, whose step is 2**shift, at every sample."""
    for t in range(0, count if channels > 1 else 0, LANES):
        a_re, a_im, b_re, b_im = _weigh_at(coarse, first, start, t, shift, taps, at)
        _put(work, A + t, a_re, a_im)
        _put(work, B + t, b_re * sigma, b_im * sigma)
    order = channels - 1
    at += order * coarse_points(shift) * max(1 << shift, LANES)
    scale = sigma * sigma if order else 1.0
    for t in range(0, count if channels != 2 else 0, LANES):
        re, im, _, _ = _weigh_at(coarse, first, start, t, shift, taps, at)
        _put(work, order * B + t, re * scale, im * scale)


@piece
def carrier(gain: float, phase: float, carriers: Floats, at: int, sign: int) -> tuple[Vector, ...]:
    """gain·exp(i2π·phase) times a voice's carrier to the power `sign` (1, 0 or −1), over the first vector.

    Returns that, and the factor that advances it to the next vector.
    """
    re, im = splat(gain), splat(0.0)
    if phase:
        angle = 2 * math.pi * (phase - math.floor(phase))
        re, im = splat(gain * math.cos(angle)), splat(gain * math.sin(angle))
    if not sign:
        return re, im, splat(1.0), splat(0.0)
    re, im = times(re, im, load(carriers, at), load(carriers, at + LANES) * sign)
    return re, im, spread(carriers, at + 2 * LANES), spread(carriers, at + 2 * LANES + 1) * sign


@piece
def turn(work: Floats, count: int, factors: tuple[Vector, ...]) -> None:
    """Multiply channel A by the `factors` of its `carrier`."""
    re, im, advance_re, advance_im = factors
    for t in range(0, count, LANES):
        a_re, a_im = times(load(work, A + t), load(work, A + ROW + t), re, im)
        _put(work, A + t, a_re, a_im)
        re, im = times(re, im, advance_re, advance_im)
