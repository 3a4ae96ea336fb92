"""Compiled: the loops that take traces through a bank, one voice and one tile at a time, all in cache.

Each trace is computed alone and in a fixed order, so its result does not depend on its block.
"""

import hashlib
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numba import njit
from numba.core.caching import FunctionCache

from tfgui.arrays import Floats, Ints
from tfgui.transforms import operators, simd, voices
from tfgui.transforms.simd import LANES, clear, load, piece, splat, spread, store
from tfgui.transforms.voices import ROW, TAPS, TILE, A, B

# What is done with a voice...
LINEAR, SQUEEZE, SQUEEZE2, EXTRACT, RETIME = range(5)
# ...and where it goes.
VALUES, AMPLITUDE, ROWS, BANDS, TIMES, FOCUS = range(6)

CARRIER = 2 * LANES + 2
SINC_REACH = 12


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
    # `kernels`, the group's place in `taps`, and how often the rate of the trace that it reads is halved.
    groups: Ints
    kernels: Floats
    taps: Floats


class Target(NamedTuple):
    """What a sweep makes of the voices. Each kind reads only its own fields."""

    kind: int
    freqs: Floats = np.zeros(0, np.float32)  # ROWS: the rows and one more at each end; BANDS: the centres
    width: float = 0.0  # ROWS: the first gap, 0 if irregular; BANDS: the band; FOCUS: the bell's, over σ
    growth: float = 0.0  # ROWS: the logarithm of the ratio of each gap to the one before
    keep_all: bool = False  # ROWS: what falls outside goes to the edge rows
    cells: Ints = np.zeros(0, np.int32)  # ROWS: see `place_anywhere`
    reach: Ints = np.zeros((0, 2), np.int32)  # BANDS: the range of voices of each slice


_SOURCES = hashlib.sha256(
    b"".join(
        Path(str(file)).read_bytes()
        for file in (simd.__file__, voices.__file__, operators.__file__, __file__)
    )
).hexdigest()


class _Cache(FunctionCache):
    """numba watches only a kernel's own file; kernels also contain pieces from these."""

    def _index_key(self, *arguments: Any) -> Any:
        return (*super()._index_key(*arguments), _SOURCES)


def kernel(function: Callable[..., None]) -> Any:
    """Compile `function`, which calls pieces and allocates nothing, and keep it on disk."""
    compiled = njit(nogil=True, error_model="numpy", _nrt=False)(function)
    try:
        compiled._cache = _Cache(function)
    except RuntimeError:  # no writable folder: compile in every process
        return compiled
    return compiled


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


@piece
def finish_voice(
    plan: Plan, voice: int, count: int, scale: float, phase: float, sign: int, work: Floats
) -> None:
    _locate(plan, voice, count, work)
    voices.turn(work, count, scale * plan.weights[voice], phase, plan.carriers, voice * CARRIER, sign)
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


@kernel
def sweep(
    traces: Floats,
    centres: Floats,
    plan: Plan,
    target: Target,
    out: Floats,
    x: Floats,
    coarse: Floats,
    sums: Floats,
    work: Floats,
) -> None:
    """Transform `traces` into `out` (traces, rows, floats). `centres` are the times wanted by FOCUS."""
    samples, kind = traces.shape[1], target.kind
    rows, length = out.shape[1], out.shape[2]
    for number in range(len(traces)):
        base = number * rows * length
        scale = voices.admit(traces, number, x, plan.margin, work)
        if scale == 0 or kind in (ROWS, TIMES, FOCUS):
            clear(out, base, rows * length)
        if scale == 0:
            continue
        begin, end = (samples // 2, samples // 2 + 1) if kind == FOCUS else (0, samples)
        beyond, slot = plan.beyond, samples + 2 * plan.margin
        for level in range(plan.levels):
            source = plan.margin + level * slot
            voices.halve(x, source, (samples >> level) // 2 + 1, source + slot)
        for tile in range((begin - beyond) // LANES * LANES, end + beyond, TILE):
            clear(sums, 0, len(sums))
            for group in range(len(plan.groups)):
                first, size, shift = plan.groups[group, 0], plan.groups[group, 1], plan.groups[group, 2]
                half, at, taps = plan.groups[group, 3], plan.groups[group, 4], plan.groups[group, 5]
                level = plan.groups[group, 6]
                start = max(tile, (begin - min(beyond, half << level)) // LANES * LANES)
                count = min(tile + TILE, end + min(beyond, half << level)) - start
                if count <= 0:
                    continue
                step = 1 << shift
                origin = ((start >> shift) + 1 - TAPS // 2) * step
                width = TAPS + max(LANES >> shift, 1) - 1
                if shift:
                    points = ((start + count - 1) // LANES * LANES >> shift) - (start >> shift) + width
                    source = plan.margin + level * slot + (origin >> level)
                    voices.coarse_group(
                        x, source, step >> level, points, plan.kernels, at, half, coarse, work
                    )
                for voice in range(first, first + size):
                    freq, sigma = plan.freqs[voice], plan.sigmas[voice]
                    if shift:
                        for order in range(plan.channels):
                            table, gain = taps + order * width * max(step, LANES), sigma**order
                            lane, to = voice - first, order * B
                            voices.interpolate(
                                coarse, lane, start, count, shift, plan.taps, table, width, gain, work, to
                            )
                    else:
                        centre = plan.margin + start
                        voices.direct_channels(
                            x, centre, 1, count, plan.kernels, at, half, plan.channels, work
                        )
                    # Interpolated voices have their phase referred to `origin`, direct ones to each sample.
                    phase = freq * ((begin if plan.absolute_phase else start) - (origin if shift else start))
                    finish_voice(plan, voice, count, scale, phase, (shift > 0) - plan.absolute_phase, work)
                    row = base + voice * length
                    if kind == VALUES:
                        operators.write_values(work, count, out, row + 2 * start)
                    elif kind == AMPLITUDE:
                        operators.write_amplitude(work, A, count, work, out, row + start)
                    elif kind == ROWS:
                        squeeze_rows(target, plan.operator == EXTRACT, count, work, out, base + 2 * start)
                    elif kind == BANDS:
                        operators.gather(work, count, voice, target.freqs, target.reach, target.width, sums)
                    elif kind == TIMES:
                        operators.add_to_times(work, count, start, samples, out, row)
                    else:
                        bell = max(target.width * sigma, 2.0)
                        operators.focus(work, count, start - centres[number], bell, out, row)
            for row in range(rows if kind == BANDS else 0):
                count = min(TILE, samples - tile)
                operators.write_amplitude(sums, 2 * ROW * row, count, work, out, base + row * length + tile)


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

    Lanes are traces. ω̂ is packed into the values, on a scale from `low` to `high`.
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
            store(work, A, load(work, A) * load(scales, 0))
            store(work, A + ROW, load(work, A + ROW) * load(scales, 0))
            if plan.operator != LINEAR:
                operators.pack(work, LANES, low, high)
            operators.write_values(work, count, out, voice * out.shape[1] + 2 * first)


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
    """Slices `out` (slices, points) from what `probe` made. The voices of `spectra` are `stride` floats apart."""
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
