"""Compiled: frames in which each mode is a steady tone, and their voices.

Under the window at t, a mode with the ridge φ is multiplied by exp(−i2π(Φ(t+u) − Φ(t) − φ(t)·u)). The
modes are added back into one real frame, so one product serves them all. The factor is 1 at u = 0, so
the sum of the voices is still the trace. Low voices read thinned copies of the frame, so that every
voice costs about the same. Units are samples and cycles a sample.
"""

from dataclasses import replace
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.transforms import operators, voices
from tfgui.transforms.bank import Bank
from tfgui.transforms.filterbank_kernels import ROWS, Plan, Target, finish_voice, kernel, squeeze_rows
from tfgui.transforms.ridge_tracking import CHIRP, FREQUENCY, IMAG, REAL, fade, phasor, wrap
from tfgui.transforms.simd import LANES, Vector, absolute, clear, load, piece, splat, spread, store
from tfgui.transforms.voices import ROW

TILE = 5 * LANES  # frames made at a time; an odd number of cache lines spreads them over the cache

_FULL, _END = 3.0, 5.0  # in σ on the ridge: the demodulation fades out between them

_LEVELS = 6  # level n keeps every 2ⁿth sample of a frame
_PASSED = 0.33  # of the thinned sampling rate
_ODD = np.arange(1, 10, 2)
_HALF_BAND = np.sinc(_ODD / 2) * np.kaiser(21, 6.2)[10 + _ODD]
_HALF_BAND = (_HALF_BAND / (4 * _HALF_BAND.sum())).astype(np.float32)
_RINGING = 10  # samples by which one thinning spreads a signal
_SPREAD = _RINGING << _LEVELS  # more than all of them do


class Framing(NamedTuple):
    """A bank as `sweep_frames` reads it."""

    plan: Plan
    half: int  # of a frame
    margin: int  # zeros that a trace needs each side
    size: int  # of the buffer that holds every level of TILE frames
    levels: Ints  # (levels, 2): its centre in that buffer, the half length of its longest kernel
    voices: Ints  # (voices, 3): level, half length there, place in `kernels`
    kernels: Floats
    thinning: Floats = _HALF_BAND


@lru_cache(8)
def framing_of(bank: Bank) -> Framing:
    """The voices of `bank`, each on the coarsest level that still holds its band."""
    request = bank.windows.request
    # Thinning spreads a trace beyond its ends, and the longest kernels must reach that far.
    longer = replace(request, samples=request.samples + _SPREAD)
    direct = Bank(replace(bank.windows, request=longer), bank.freqs, bank.plan.weights, coarse=False)
    plan = direct.plan
    tops = plan.freqs + 4 / (2 * np.pi * plan.sigmas)
    levels = np.log2(_PASSED / tops).clip(0, _LEVELS - 1).astype(int)
    tables = [
        plan.kernels[at : at + 4 * (half + 1)].reshape(2, -1, 2)[:, :: 1 << level] * np.float32(1 << level)
        for (half, at), level in zip(plan.groups[:, 3:5].tolist(), levels.tolist(), strict=True)
    ]
    starts = np.cumsum([0, *(table.size for table in tables[:-1])])
    places = np.column_stack([levels, plan.groups[:, 3] >> levels, starts])
    halves = [places[levels == level, 1].max(initial=0) for level in range(levels.max() + 1)]
    sides = (direct.half >> np.arange(len(halves))) + 3 * _RINGING
    ends = np.cumsum(2 * sides + 1)
    layout = np.column_stack([(ends - sides - 1) * TILE, halves])
    kernels = np.concatenate([table.ravel() for table in tables])
    return Framing(plan, direct.half, direct.half + _SPREAD, int(ends[-1]) * TILE, layout, places, kernels)


@piece
def _reach(mode: Floats, centre: int, stride: int, cycles: float, half: int, spare: Floats) -> int:
    """How far from `centre` any of LANES frames is demodulated; 0 if the mode does not glide there."""
    lowest = 0.5
    for lane in range(LANES):
        lowest = min(lowest, mode[FREQUENCY, centre + lane])
    reach = int(min(half, _END * cycles / max(lowest, 1e-9)))
    glide = splat(0.0)
    for at in range(centre - reach * stride, centre + reach * stride + LANES, LANES):
        glide += absolute(load(mode[CHIRP], at))
    store(spare, 0, glide)
    for lane in range(LANES):
        if spare[lane] > 0:
            return reach
    return 0


@piece
def _straighten(
    mode: Floats,
    centre: int,
    stride: int,
    fraction: Vector,
    cycles: float,
    reach: int,
    frames: Floats,
    at: int,
    width: int,
) -> None:
    """Add to LANES frames what turns `mode` into a tone at its frequency `fraction` samples past `centre`.

    Samples are `stride` apart in the rows of `mode`, and `width` apart in `frames`, whose centre is `at`.
    """
    real, imag, chirp, ridge = mode[REAL], mode[IMAG], mode[CHIRP], mode[FREQUENCY]
    per_sigma = load(ridge, centre) * (1 / cycles)
    for side in (1, -1):
        turns, offset = splat(0.0), load(chirp, centre) * (0.5 - fraction * side)
        for u in range(1, reach + 1):
            source, target = centre + side * u * stride, at + side * u * width
            turns += offset
            offset += load(chirp, source)
            cos, sin = phasor(wrap(turns))
            change = load(real, source) * (cos - 1.0) + load(imag, source) * sin
            store(frames, target, load(frames, target) + change * fade(per_sigma * u, _END, _FULL))


@kernel
def straighten_centres(
    modes: Floats, fractions: Floats, cycles: float, changes: Floats, spare: Floats
) -> None:
    """Add to `changes` (samples, LANES) for the middle sample of `modes` (modes, FIELDS, samples·LANES)."""
    half = len(changes) // 2
    for number in range(len(modes)):
        centre = half * LANES
        reach = _reach(modes[number], centre, LANES, cycles, half, spare)
        _straighten(modes[number], centre, LANES, load(fractions, 0), cycles, reach, changes, centre, LANES)


@piece
def _low_pass(data: Floats, at: int, spacing: int, taps: Floats) -> Vector:
    """LANES values without the upper half of their band, from samples `spacing` apart."""
    total = load(data, at) * 0.5
    for k in range(len(_ODD)):
        apart = (2 * k + 1) * spacing
        total += (load(data, at + apart) + load(data, at - apart)) * spread(taps, k)
    return total


@piece
def _demodulate(
    modes: Floats, now: int, cycles: float, framing: Framing, frames: Floats, spare: Floats
) -> None:
    """Set every level of the TILE frames from `now` on to what demodulation changes in them."""
    reach = 0
    for number in range(len(modes)):
        for t in range(now, now + TILE, LANES):
            reach = max(reach, _reach(modes[number], t, 1, cycles, framing.half, spare))
    for level in range(len(framing.levels)):
        centre, side = framing.levels[level, 0], max(framing.levels[level, 1], reach + 2 * _RINGING)
        clear(frames, centre - side * TILE, (2 * side + 1) * TILE)
        if level and reach:
            finer = framing.levels[level - 1, 0]
            for u in range(-reach, reach + 1):
                for t in range(0, TILE, LANES):
                    thinned = _low_pass(frames, finer + 2 * u * TILE + t, TILE, framing.thinning)
                    store(frames, centre + u * TILE + t, thinned)
        elif reach:
            for number in range(len(modes)):
                for t in range(0, TILE, LANES):
                    own = _reach(modes[number], now + t, 1, cycles, framing.half, spare)
                    _straighten(modes[number], now + t, 1, splat(0.0), cycles, own, frames, centre + t, TILE)
        reach = (reach + _RINGING) // 2 if reach else 0


@piece
def _add_trace(x: Floats, now: int, framing: Framing, frames: Floats) -> None:
    for level in range(len(framing.levels)):
        centre, half = framing.levels[level, 0], framing.levels[level, 1]
        for u in range(-half, half + 1):
            for t in range(0, TILE, LANES):
                at = centre + u * TILE + t
                store(frames, at, load(frames, at) + load(x[level], now + t + u * (1 << level)))


@kernel
def sweep_frames(
    x: Floats,
    modes: Floats,
    cycles: float,
    scale: float,
    framing: Framing,
    target: Target,
    out: Floats,
    frames: Floats,
    sums: Floats,
    work: Floats,
) -> None:
    """Squeeze one trace into `out` (1, rows, floats), which for ROWS starts as zeros.

    `x` (levels, length) has the trace in its first row. That and the rows of `modes` (modes, FIELDS,
    length) have the framing's margin before them, and TILE more after.
    """
    samples, rows = x.shape[1] - 2 * framing.margin - TILE, out.shape[1]
    for level in range(1, len(x)):
        for t in range(_SPREAD // 4, x.shape[1] - _SPREAD // 4, LANES):
            store(x[level], t, _low_pass(x[level - 1], t, 1 << level - 1, framing.thinning))
    for start in range(0, samples, TILE):
        count = min(TILE, samples - start)
        _demodulate(modes, framing.margin + start, cycles, framing, frames, work)
        _add_trace(x, framing.margin + start, framing, frames)
        for row in range(2 * len(target.reach)):
            clear(sums, row * ROW, TILE)
        for voice in range(len(framing.voices)):
            level, half, at = framing.voices[voice, 0], framing.voices[voice, 1], framing.voices[voice, 2]
            voices.direct_pair(frames, framing.levels[level, 0], TILE, count, framing.kernels, at, half, work)
            finish_voice(framing.plan, voice, count, scale, 0.0, 0, work)
            if target.kind == ROWS:
                squeeze_rows(target, False, count, work, out, 2 * start)
            else:
                operators.gather(work, count, voice, target.freqs, target.reach, target.width, sums)
        for row in range(0 if target.kind == ROWS else rows):
            operators.write_amplitude(sums, 2 * ROW * row, count, work, out, row * samples + start)
