"""Compiled: where each value of a voice belongs, and adding it there.

Units are samples and cycles a sample.
"""

import math

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.transforms.simd import (
    LANES,
    Vector,
    absolute,
    add_pair,
    arranged,
    byte_of,
    copy,
    inlined,
    interleave,
    lane_numbers,
    larger,
    load,
    load_pairs,
    logarithm,
    piece,
    root,
    smaller,
    splat,
    store,
    store_pairs,
    store_whole,
    where_positive,
    whole,
    whole_at,
    whole_range,
    with_byte,
)
from tfgui.transforms.voices import (
    BEFORE,
    FREQ,
    FREQ_BEFORE,
    MORE_PAIRS,
    PAIRS,
    PLACE,
    ROW,
    SPARE,
    A,
    B,
    C,
    times,
)

SILENCE = 1e-30
# An event much shorter than the window has no chirp rate, so the second-order term fades out where the
# window's variance is this many times the event's. It also does where d, which it divides by, vanishes.
BRIEF, VANISHING = 8.0, 0.03
CODES = 65535
_FEW_ROWS = 14


@inlined
def _over_a(work: Floats, channel: int, t: int) -> tuple[Vector, Vector]:
    re, im = load(work, A + t), load(work, A + ROW + t)
    inverse = 1.0 / (re * re + im * im + SILENCE)
    other_re, other_im = load(work, channel + t), load(work, channel + ROW + t)
    return (other_re * re + other_im * im) * inverse, (other_im * re - other_re * im) * inverse


@inlined
def _triangle(distance: Vector) -> Vector:
    return 1.0 - smaller(absolute(distance), 1.0)


@piece
def frequency(work: Floats, count: int, freq: float, sigma: float) -> None:
    """The instantaneous frequency ω̂, to the row FREQ."""
    for t in range(0, count, LANES):
        store(work, FREQ + t, _over_a(work, B, t)[1] * (1 / (2 * math.pi * sigma)) + freq)


@piece
def frequency_of_chirp(work: Floats, count: int, freq: float, sigma: float) -> None:
    """The second-order ω̂, which is exact for a linear chirp."""
    for t in range(0, count, LANES):
        r_re, r_im = _over_a(work, B, t)
        r_re, r_im = smaller(larger(r_re, -1e3), 1e3), smaller(larger(r_im, -1e3), 1e3)
        c_re, c_im = _over_a(work, C, t)
        # d is the variance of time under the window, over σ²; the correction is (1 − 1/d)·r.
        d_re = smaller(larger(1.0 + c_re - r_re * r_re + r_im * r_im, -1e6), 1e6)
        d_im = smaller(larger(c_im - 2.0 * r_re * r_im, -1e6), 1e6)
        size = d_re * d_re + d_im * d_im
        brevity = d_re * d_re / (size * BRIEF**2 + SILENCE)
        trust = size / (size * size + brevity * brevity + VANISHING**4)
        correction = times((size - d_re) * trust, d_im * trust, r_re, r_im)[1]
        store(work, FREQ + t, (r_im - correction) * (1 / (2 * math.pi * sigma)) + freq)


@piece
def delay(work: Floats, count: int, sigma: float) -> None:
    """How far the energy lies after each sample, to the row FREQ."""
    for t in range(0, count, LANES):
        store(work, FREQ + t, _over_a(work, B, t)[0] * sigma)


@piece
def extract(work: Floats, count: int, freq: float, gap: float, sigma: float) -> None:
    """Keep W only where ω̂ − f has fallen through zero since the voice `gap` below, read at the crossing."""
    curvature = 2 * (math.pi * sigma) ** 2 * gap
    for t in range(0, count, LANES):
        re, im, after = load(work, A + t), load(work, A + ROW + t), load(work, FREQ + t) - freq
        before = load(work, FREQ_BEFORE + t) if gap else splat(0.0)
        crossed = where_positive(after, 0.0, before)
        share = where_positive(crossed, before / (before - after), 0.0)
        # The straight line between two voices passes under the Gaussian peak between them.
        lift = 1.0 + smaller(share * (1.0 - share) * (before - after) * curvature, 0.1)
        old_re, old_im = load(work, BEFORE + t), load(work, BEFORE + ROW + t)
        store(work, A + t, where_positive(crossed, (old_re + (re - old_re) * share) * lift, 0.0))
        store(work, A + ROW + t, where_positive(crossed, (old_im + (im - old_im) * share) * lift, 0.0))
        store(work, FREQ + t, (share - 1.0) * gap + freq)
        store(work, BEFORE + t, re)
        store(work, BEFORE + ROW + t, im)
        store(work, FREQ_BEFORE + t, after)


@piece
def write_values(work: Floats, count: int, factors: tuple[Vector, ...], out: Floats, at: int) -> None:
    """Write channel A, turned on the way as by `turn`, so that the arithmetic hides the wait for memory."""
    turn_re, turn_im, advance_re, advance_im = factors
    for t in range(0, count, LANES):
        re, im = times(load(work, A + t), load(work, A + ROW + t), turn_re, turn_im)
        turn_re, turn_im = times(turn_re, turn_im, advance_re, advance_im)
        _write_pairs(re, im, count - t, out, at + 2 * t, work)


@inlined
def _write_pairs(re: Vector, im: Vector, count: int, out: Floats, at: int, work: Floats) -> None:
    if count >= LANES:
        store_pairs(out, at, re, im)
    else:
        store_pairs(work, SPARE, re, im)
        copy(out, at, work, SPARE, 2 * count)


@piece
def write_amplitude(source: Floats, row: int, count: int, work: Floats, out: Floats, at: int) -> None:
    for t in range(0, count, LANES):
        re, im = absolute(load(source, row + t)), absolute(load(source, row + ROW + t))
        # Squaring the parts themselves would overflow on amplitudes of 1e20.
        big = larger(re, im)
        ratio = smaller(smaller(re, im) / big, 1.0)
        store(work, SPARE + t, big * root(1.0 + ratio * ratio))
    copy(out, at, work, SPARE, count)


@piece
def place_evenly(work: Floats, count: int, first: float, spacing: float, low: float, high: float) -> None:
    """Turn the row FREQ into fractional row numbers, from `low` to `high`."""
    for t in range(0, count, LANES):
        place = (load(work, FREQ + t) - first) * (1 / spacing)
        store(work, FREQ + t, smaller(larger(place, low), high))


@piece
def place_growing(
    work: Floats, count: int, first: float, spacing: float, growth: float, low: float, high: float
) -> None:
    """The same for rows whose gaps grow from `spacing` by the factor exp(`growth`), which is near 1."""
    rate, least = math.expm1(growth) / spacing, math.exp(-2 * growth)
    for t in range(0, count, LANES):
        place = logarithm(larger((load(work, FREQ + t) - first) * rate + 1.0, least)) * (1 / growth)
        store(work, FREQ + t, smaller(larger(place, low), high))


@piece
def place_anywhere(work: Floats, count: int, edges: Floats, cells: Ints, low: float, high: float) -> None:
    """The same for any rows. `edges` has one more at each end; `cells` says where to start looking."""
    last = len(edges) - 1
    per_cell = (len(cells) - 1) / (edges[last] - edges[0])
    for t in range(0, count, LANES):
        freq = smaller(larger(load(work, FREQ + t), edges[int(low) + 1]), edges[int(high) + 1])
        store(work, FREQ + t, freq)
        store_whole(work, PLACE + t, (freq - edges[0]) * per_cell)
    for t in range(count):
        value = work[FREQ + t]
        row = np.uint32(cells[np.uintp(whole_at(work, PLACE + t))])
        while value > edges[np.uintp(row + 1)]:
            row = np.uint32(row + 1)
        work[PLACE + t], work[PAIRS + t], work[MORE_PAIRS + t] = row, edges[row], edges[np.uintp(row + 1)]
    for t in range(0, count, LANES):
        below, above = load(work, PAIRS + t), load(work, MORE_PAIRS + t)
        place = load(work, PLACE + t) - 1.0 + (load(work, FREQ + t) - below) / (above - below)
        store(work, FREQ + t, smaller(larger(place, low), high))


@piece
def round_places(work: Floats, count: int) -> None:
    for t in range(0, count, LANES):
        store(work, FREQ + t, whole(load(work, FREQ + t) + 1.5) - 1.0)


@piece
def scatter(
    work: Floats, t: int, count: int, places: int, out: Floats, at: int, stride: int, advance: int
) -> None:
    """Add `count` values of channel A, from `t`, each to the two cells around its place in the row FREQ.

    There are `places` cells `stride` apart. They start at `at`, and `advance` further for each sample.
    """
    place = load(work, FREQ + t)
    below = whole(larger(smaller(place, places - 2.0), 0.0))
    lower = _triangle(place - below)
    upper = _triangle(place - below - 1.0) * (1.0 if places > 1 else 0.0)
    re, im = load(work, A + t), load(work, A + ROW + t)
    store_whole(work, PLACE, below)
    store_pairs(work, PAIRS, re * lower, im * lower)
    store_pairs(work, MORE_PAIRS, re * upper, im * upper)
    above = stride if places > 1 else 0
    for lane in range(count):
        cell = at + whole_at(work, PLACE + lane) * stride + (t + lane) * advance
        add_pair(out, cell, work, PAIRS + 2 * lane)
        add_pair(out, cell + above, work, MORE_PAIRS + 2 * lane)


@piece
def add_to_rows(work: Floats, count: int, rows: int, out: Floats, at: int, stride: int) -> None:
    """Share channel A between the rows around its places. Neighbouring samples mostly land on a few rows."""
    least, most = whole_range(load(work, FREQ) + 1.0)
    for t in range(0, count, LANES):
        first, stop = max(least - 1, 0), min(most + 1, rows)
        # One vector ahead, so that the processor knows how long the next loop is.
        least, most = whole_range(load(work, FREQ + min(t + LANES, (count - 1) // LANES * LANES)) + 1.0)
        if stop - first > _FEW_ROWS or t + LANES > count:
            scatter(work, t, min(LANES, count - t), rows, out, at, stride, 2)
            continue
        early, late = interleave(arranged(load(work, A + t)), arranged(load(work, A + ROW + t)))
        distance = arranged(load(work, FREQ + t)) - first
        for row in range(first, stop):
            share = _triangle(distance)
            early_share, late_share = interleave(share, share)
            cell = at + row * stride + 2 * t
            store(out, cell, load(out, cell) + early * early_share)
            store(out, cell + LANES, load(out, cell + LANES) + late * late_share)
            distance -= 1.0


@piece
def add_to_times(work: Floats, count: int, start: int, samples: int, out: Floats, at: int) -> None:
    """Share channel A, which begins at `start`, between the samples of the trace around its delayed times."""
    for t in range(0, count, LANES):
        place = load(work, FREQ + t) + lane_numbers() + (start + t)
        store(work, FREQ + t, smaller(larger(place, 0.0), samples - 1.0))
        scatter(work, t, min(LANES, count - t), samples, out, at, 2, 0)


@piece
def focus(work: Floats, count: int, start: float, width: float) -> complex:
    """Add up what of channel A, which begins at `start`, lands under a bell of unit area at time zero."""
    re = im = splat(0.0)
    for t in range(0, count, LANES):
        distance = (load(work, FREQ + t) + lane_numbers() + (start + t)) * (1 / width)
        weight = larger(1.0 - distance * distance, 0.0)
        weight *= weight * (15 / 16 / width)
        re += load(work, A + t) * weight
        im += load(work, A + ROW + t) * weight
    store_pairs(work, SPARE, re, im)
    total_re = total_im = np.float32(0)
    for lane in range(LANES):
        total_re += work[SPARE + 2 * lane]
        total_im += work[SPARE + 2 * lane + 1]
    return complex(total_re, total_im)


@piece
def gather(
    work: Floats, count: int, voice: int, centres: Floats, reach: Ints, band: float, sums: Floats
) -> None:
    """Add channel A to each slice that the voice can reach, under that slice's triangle."""
    for number in range(len(centres)):
        if reach[number, 0] <= voice < reach[number, 1]:
            centre, row = centres[number], 2 * ROW * number
            for t in range(0, count, LANES):
                weight = _triangle((load(work, FREQ + t) - centre) * (1 / band))
                store(sums, row + t, load(sums, row + t) + load(work, A + t) * weight)
                store(sums, row + ROW + t, load(sums, row + ROW + t) + load(work, A + ROW + t) * weight)


@piece
def pack(work: Floats, count: int, scales: Vector, low: float, high: float, out: Floats, at: int) -> None:
    """Write one vector of channel A, scaled. Unless `low` equals `high`, hide ω̂ in its last bits.

    That takes a byte of each part, which costs it 3 parts in 100,000.
    """
    re, im = load(work, A) * scales, load(work, A + ROW) * scales
    if low < high:
        code = smaller(larger((load(work, FREQ) - low) * (CODES / (high - low)) + 0.5, 0.0), CODES)
        upper = whole(code * (1 / 256))
        re, im = with_byte(re, upper), with_byte(im, code - upper * 256.0)
    _write_pairs(re, im, count, out, at, work)


@piece
def unpack(spectra: Floats, at: int, count: int, low: float, high: float, work: Floats) -> None:
    """Channel A and ω̂ from what `pack` made."""
    for t in range(0, count, LANES):
        if t + LANES <= count:
            re, im = load_pairs(spectra, at + 2 * t)
        else:
            copy(work, SPARE, spectra, at + 2 * t, 2 * (count - t))
            re, im = load_pairs(work, SPARE)
        store(work, FREQ + t, (byte_of(re) * 256.0 + byte_of(im)) * ((high - low) / CODES) + low)
        store(work, A + t, with_byte(re, 0.0))
        store(work, A + ROW + t, with_byte(im, 0.0))
