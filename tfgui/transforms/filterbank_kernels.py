"""Compiled: the loops that take traces through a bank, one voice and one tile at a time, all in cache.

Each trace is computed alone and in a fixed order, so its result does not depend on its block.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.compiling import compiled
from tfgui.transforms import operators, voices
from tfgui.transforms.simd import LANES, Vector, clear, inlined, load, piece, splat, spread, store
from tfgui.transforms.voices import ROW, TAPS, TILE, A

# What is done with a voice...
LINEAR, SQUEEZE, SQUEEZE2, EXTRACT, RETIME = range(5)
# ...and where it goes.
VALUES, AMPLITUDE, ROWS, BANDS, TIMES = range(5)

CARRIER = 2 * LANES + 2
SINC_REACH = 12
BELL = 0.4  # half-width, in σ, of the bell under which a slice gathers what is squeezed in time
NARROWEST_BELL = 2.0
_FURTHEST = 3.5  # in σ: values come from no further than this


class Plan(NamedTuple):
    """A bank as the kernels read it, in samples and cycles a sample."""

    operator: int
    channels: int
    absolute_phase: bool
    margin: int  # zeros each side of a trace
    levels: int  # times that the trace's rate is halved
    beyond: int  # how far past the times asked for the voices are needed
    freqs: Floats
    sigmas: Floats
    weights: Floats
    carriers: Floats  # (voices, CARRIER): exp(i2πft) over one vector, then its advance to the next
    # A row a group: first voice, voices, log₂ of the time step, half length of the kernels, their place in
    # `kernels`, and how often the rate of the trace that it reads is halved.
    groups: Ints
    kernels: Floats
    taps: Floats
    tap_starts: Ints  # for each time step from 2 up


class Target(NamedTuple):
    """What a sweep makes of the voices. Each kind reads only its own fields."""

    kind: int
    freqs: Floats = np.zeros(0, np.float32)  # ROWS: the rows and one more at each end; BANDS: the centres
    width: float = 0.0  # ROWS: the first gap, 0 if irregular; BANDS: the band
    growth: float = 0.0  # ROWS: the logarithm of the ratio of each gap to the one before
    keep_all: bool = False  # ROWS: what falls outside goes to the edge rows
    cells: Ints = np.zeros(0, np.int32)  # ROWS: see `place_anywhere`
    reach: Ints = np.zeros((0, 2), np.int32)  # BANDS: the range of voices of each slice


def kernel(function: Callable[..., None]) -> Any:
    """Compile `function`, which calls pieces and allocates nothing."""
    return compiled(function, _nrt=False)


@piece
def _locate(plan: Plan, voice: int, count: int, work: Floats) -> None:
    """Fill the row FREQ. It reads only ratios of channels, so it comes before A is turned and weighted."""
    freq, sigma = plan.freqs[voice], plan.sigmas[voice]
    if plan.operator == SQUEEZE2:
        operators.frequency_of_chirp(work, count, freq, sigma)
    elif plan.operator == RETIME:
        operators.delay(work, count, sigma)
    elif plan.operator != LINEAR:
        operators.frequency(work, count, freq, sigma)


@inlined
def _carrier(plan: Plan, voice: int, scale: float, phase: float, sign: int) -> tuple[Vector, ...]:
    return voices.carrier(scale * plan.weights[voice], phase, plan.carriers, voice * CARRIER, sign)


@piece
def finish_voice(
    plan: Plan, voice: int, count: int, scale: float, phase: float, sign: int, work: Floats
) -> None:
    """Apply the operator to a voice's channels: its values to A, and where they belong to the row FREQ."""
    _locate(plan, voice, count, work)
    voices.turn(work, count, _carrier(plan, voice, scale, phase, sign))
    if plan.operator == EXTRACT:
        gap = plan.freqs[voice] - plan.freqs[max(voice - 1, 0)]
        operators.extract(work, count, plan.freqs[voice], gap, plan.sigmas[voice])


@piece
def squeeze_rows(target: Target, nearest: bool, count: int, work: Floats, out: Floats, at: int) -> None:
    rows = out.shape[1]
    low, high = (0.0, rows - 1.0) if target.keep_all else (-1.0, rows + 0.0)
    if target.growth:
        operators.place_growing(work, count, target.freqs[1], target.width, target.growth, low, high)
    elif target.width:
        operators.place_evenly(work, count, target.freqs[1], target.width, low, high)
    else:
        operators.place_anywhere(work, count, target.freqs, target.cells, low, high)
    if nearest:
        operators.round_places(work, count)
    operators.add_to_rows(work, count, rows, out, at, out.shape[2])


@piece
def _admit(traces: Floats, number: int, plan: Plan, x: Floats, work: Floats) -> float:
    """Put a trace in `x` at each rate, one after the other between margins. Returns its scale."""
    samples = traces.shape[1]
    scale = voices.admit(traces, number, x, plan.margin, work)
    for level in range(plan.levels):
        source = _first_sample(plan, samples, level)
        voices.halve(x, source, (samples >> level) // 2 + 1, _first_sample(plan, samples, level + 1))
    return scale


@piece
def _first_sample(plan: Plan, samples: int, level: int) -> int:
    return plan.margin + level * (samples + 2 * plan.margin)


@piece
def _coarse(
    plan: Plan, group: int, samples: int, start: int, count: int, x: Floats, coarse: Floats, work: Floats
) -> int:
    """Compute a group for `count` samples from `start`. Returns the sample to which its phase is referred."""
    shift, half, at = plan.groups[group, 2], plan.groups[group, 3], plan.groups[group, 4]
    level = plan.groups[group, 5]
    if not shift:
        return start
    origin = (start >> shift) + 1 - TAPS // 2 << shift
    points = ((start + count - 1) // LANES * LANES >> shift) - (start >> shift) + voices.coarse_points(shift)
    source = _first_sample(plan, samples, level) + (origin >> level)
    voices.coarse_group(x, source, 1 << shift - level, points, plan.kernels, at, half, coarse, work)
    return origin


@inlined
def _channels(
    plan: Plan, group: int, voice: int, start: int, count: int, x: Floats, coarse: Floats, work: Floats
) -> None:
    first, shift = plan.groups[group, 0], plan.groups[group, 2]
    if not shift:
        half, at = plan.groups[group, 3], plan.groups[group, 4]
        voices.direct_channels(x, plan.margin + start, 1, count, plan.kernels, at, half, plan.channels, work)
    else:
        taps, sigma = plan.tap_starts[shift - 1], plan.sigmas[voice]
        voices.interpolate(
            coarse, voice - first, start, count, shift, plan.taps, taps, plan.channels, sigma, work
        )


@inlined
def _deliver(
    plan: Plan,
    target: Target,
    voice: int,
    start: int,
    count: int,
    out: Floats,
    at: int,
    sums: Floats,
    work: Floats,
) -> None:
    """Send a finished voice to its target. The trace's result begins at `at`."""
    row = at + voice * out.shape[2]
    if target.kind == AMPLITUDE:
        operators.write_amplitude(work, A, count, work, out, row + start)
    elif target.kind == ROWS:
        squeeze_rows(target, plan.operator == EXTRACT, count, work, out, at + 2 * start)
    elif target.kind == BANDS:
        operators.gather(work, count, voice, target.freqs, target.reach, target.width, sums)
    else:
        operators.add_to_times(work, count, start, out.shape[2] // 2, out, row)


@kernel
def sweep(
    traces: Floats,
    plan: Plan,
    target: Target,
    out: Floats,
    sums: Floats,
    x: Floats,
    coarse: Floats,
    work: Floats,
) -> None:
    """Transform `traces` into `out` (traces, rows, floats)."""
    samples, rows, length = traces.shape[1], out.shape[1], out.shape[2]
    for number in range(len(traces)):
        base = number * rows * length
        scale = _admit(traces, number, plan, x, work)
        if scale == 0 or target.kind in (ROWS, TIMES):
            clear(out, base, rows * length)
        if scale == 0:
            continue
        for tile in range(-plan.beyond // LANES * LANES, samples + plan.beyond, TILE):
            clear(sums, 0, len(sums))
            for group in range(len(plan.groups)):
                first, size, shift = plan.groups[group, 0], plan.groups[group, 1], plan.groups[group, 2]
                beyond = min(plan.beyond, plan.groups[group, 3] << plan.groups[group, 5])
                start = max(tile, -beyond // LANES * LANES)
                count = min(tile + TILE, samples + beyond) - start
                if count <= 0:
                    continue
                origin = _coarse(plan, group, samples, start, count, x, coarse, work)
                for voice in range(first, first + size):
                    _channels(plan, group, voice, start, count, x, coarse, work)
                    # An interpolated voice has no carrier yet; a direct one has its own.
                    phase = plan.freqs[voice] * ((0 if plan.absolute_phase else start) - origin)
                    sign = (shift > 0) - plan.absolute_phase
                    if target.kind == VALUES:
                        factors = _carrier(plan, voice, scale, phase, sign)
                        operators.write_values(work, count, factors, out, base + voice * length + 2 * start)
                    else:
                        finish_voice(plan, voice, count, scale, phase, sign, work)
                        _deliver(plan, target, voice, start, count, out, base, sums, work)
            for row in range(rows if target.kind == BANDS else 0):
                count = min(TILE, samples - tile)
                operators.write_amplitude(sums, 2 * ROW * row, count, work, out, base + row * length + tile)


@kernel
def probe_retimed(
    frames: Floats, fractions: Floats, plan: Plan, out: Complexes, x: Floats, coarse: Floats, work: Floats
) -> None:
    """What squeezing in time brings to `fractions` past the centres of `frames`, into `out` (voices, frames).

    Long voices are taken at only four times their coarse rate.
    """
    samples = frames.shape[1]
    for number in range(len(frames)):
        scale = _admit(frames, number, plan, x, work)
        for group in range(len(plan.groups)):
            first, size, shift = plan.groups[group, 0], plan.groups[group, 1], plan.groups[group, 2]
            half, at, level = plan.groups[group, 3], plan.groups[group, 4], plan.groups[group, 5]
            thinning = max(shift - 2, 0)
            side = min(half << level, (TILE // 2 - LANES) << thinning)
            begin = (samples // 2 - side) >> shift << shift
            origin = _coarse(plan, group, samples, begin, 2 * side + (2 * LANES << thinning), x, coarse, work)
            for voice in range(first, first + size):
                sigma, step = plan.sigmas[voice], 1 << thinning
                reach = min(side, int(_FURTHEST * sigma) + 2)
                start = (samples // 2 - reach) >> shift << shift
                count = (samples // 2 + reach - start >> thinning) + 1
                column = voice - first + 2 * LANES * (start - begin >> shift)
                if not shift:
                    voices.direct_pair(x, plan.margin + start, 1, count, plan.kernels, at, half, work)
                else:
                    fine, taps = shift - thinning, plan.tap_starts[shift - thinning - 1]
                    voices.interpolate(coarse, column, 0, count, fine, plan.taps, taps, 2, sigma / step, work)
                operators.delay(work, count, sigma / step)
                phase = plan.freqs[voice] * (samples // 2 - (origin if shift else start))
                voices.turn(work, count, _carrier(plan, voice, scale, phase, (shift > 0) - 1))
                lag = start - samples // 2 - fractions[number]
                # A slice also shares each value between two samples, which widens its bell.
                bell = math.sqrt(max(BELL * sigma, NARROWEST_BELL) ** 2 + 7 / 6)
                out[voice, number] = operators.focus(work, count, lag / step, bell / step)


@piece
def _shift(x: Floats, length: int, sinc: Floats, row: int, shifted: Floats, to: int) -> None:
    for t in range(0, length, 2 * LANES):
        first = second = splat(0.0)
        for k in range(sinc.shape[1]):
            tap = spread(sinc, row * sinc.shape[1] + k)
            first += load(x, t + k) * tap
            second += load(x, t + LANES + k) * tap
        store(shifted, to + t, first)
        store(shifted, to + t + LANES, second)


@kernel
def probe(
    frames: Floats,
    fractions: Ints,
    sinc: Floats,
    plan: Plan,
    low: float,
    high: float,
    out: Floats,
    x: Floats,
    shifted: Floats,
    columns: Floats,
    scales: Floats,
    work: Floats,
) -> None:
    """Every voice at the centre of each frame, moved by its row of `sinc`, into `out` (voices, floats).

    Lanes are traces. ω̂ is packed into the values, on a scale from `low` to `high` if they differ.
    """
    length, stride = frames.shape[1] - 2 * SINC_REACH, len(shifted) // LANES
    for first in range(0, len(frames), LANES):
        count = min(LANES, len(frames) - first)
        for lane in range(count):
            scales[lane] = voices.admit(frames, first + lane, x, 0, work)
            _shift(x, length, sinc, fractions[first + lane], shifted, lane * stride)
        for t in range(length):
            for lane in range(LANES):
                columns[np.uintp(t * LANES + lane)] = shifted[np.uintp(lane * stride + t)]
        for voice in range(len(plan.freqs)):
            half, at, centre = plan.groups[voice, 3], plan.groups[voice, 4], length // 2 * LANES
            voices.direct_channels(columns, centre, LANES, LANES, plan.kernels, at, half, plan.channels, work)
            finish_voice(plan, voice, LANES, 1.0, 0.0, 0, work)
            operators.pack(work, count, load(scales, 0), low, high, out, voice * out.shape[1] + 2 * first)


@kernel
def look_up(
    spectra: Floats,
    stride: int,
    low: float,
    high: float,
    target: Target,
    out: Floats,
    sums: Floats,
    work: Floats,
) -> None:
    """Slices `out` (slices, points) from what `probe` made, whose voices are `stride` floats apart."""
    points = out.shape[1]
    for start in range(0, points, TILE):
        count = min(TILE, points - start)
        clear(sums, 0, len(sums))
        for voice in range(len(spectra)):
            wanted = False
            for row in range(len(out)):
                wanted |= target.reach[row, 0] <= voice < target.reach[row, 1]
            if wanted:
                operators.unpack(spectra, voice * stride + 2 * start, count, low, high, work)
                operators.gather(work, count, voice, target.freqs, target.reach, target.width, sums)
        for row in range(len(out)):
            operators.write_amplitude(sums, 2 * ROW * row, count, work, out, row * points + start)
