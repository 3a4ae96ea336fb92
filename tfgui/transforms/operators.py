"""Compiled: where each value of a voice belongs, and adding it there. Units are samples and cycles a sample."""

import math

from tfgui.arrays import Floats, Ints
from tfgui.transforms.simd import (
    LANES,
    Vector,
    absolute,
    add_pair,
    byte_of,
    copy,
    lane_numbers,
    larger,
    load,
    load_pairs,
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

_SILENCE = 1e-30
_ILL_CONDITIONED = 0.05  # an impulse has no chirp rate: there the second-order term fades out
_CODES = 65535


@piece
def _over_a(work: Floats, channel: int, t: int) -> tuple[Vector, Vector]:
    re, im = load(work, A + t), load(work, A + ROW + t)
    inverse = 1.0 / (re * re + im * im + _SILENCE)
    other_re, other_im = load(work, channel + t), load(work, channel + ROW + t)
    return (other_re * re + other_im * im) * inverse, (other_im * re - other_re * im) * inverse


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
        trust = size / (size * size + _ILL_CONDITIONED**4)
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
def write_values(work: Floats, count: int, out: Floats, at: int) -> None:
    full = count - count % LANES
    for t in range(0, full, LANES):
        store_pairs(out, at + 2 * t, load(work, A + t), load(work, A + ROW + t))
    if full < count:
        store_pairs(work, SPARE, load(work, A + full), load(work, A + ROW + full))
        copy(out, at + 2 * full, work, SPARE, 2 * (count - full))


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
        row = cells[whole_at(work, PLACE + t)]
        while value > edges[row + 1]:
            row += 1
        work[FREQ + t] = row - 1 + (value - edges[row]) / (edges[row + 1] - edges[row])


@piece
def round_places(work: Floats, count: int) -> None:
    for t in range(0, count, LANES):
        store(work, FREQ + t, whole(load(work, FREQ + t) + 1.5) - 1.0)


@piece
def share(work: Floats, count: int, places: int, out: Floats, at: int, stride: int, advance: int) -> None:
    """Add channel A to the two of `places` cells, `stride` apart, that lie around the row FREQ's values."""
    for t in range(0, count, LANES):
        place = load(work, FREQ + t)
        below = whole(larger(smaller(place, places - 2.0), 0.0))
        lower = larger(1.0 - absolute(place - below), 0.0)
        upper = larger(1.0 - absolute(place - below - 1.0), 0.0) * (1.0 if places > 1 else 0.0)
        re, im = load(work, A + t), load(work, A + ROW + t)
        store_whole(work, PLACE + t, below)
        store_pairs(work, PAIRS + 2 * t, re * lower, im * lower)
        store_pairs(work, MORE_PAIRS + 2 * t, re * upper, im * upper)
    above = stride if places > 1 else 0
    for t in range(count):
        cell = at + whole_at(work, PLACE + t) * stride + t * advance
        add_pair(out, cell, work, PAIRS + 2 * t)
        add_pair(out, cell + above, work, MORE_PAIRS + 2 * t)


@piece
def place_in_time(work: Floats, count: int, start: int, samples: int) -> None:
    """Turn delays into sample numbers within the trace."""
    for t in range(0, count, LANES):
        place = load(work, FREQ + t) + lane_numbers() + (start + t)
        store(work, FREQ + t, smaller(larger(place, 0.0), samples - 1.0))


@piece
def focus(work: Floats, count: int, start: float, width: float, out: Floats, at: int) -> None:
    """Add up what lands within `width` of time zero, under a bell of unit area. The tile begins at `start`."""
    re = im = splat(0.0)
    for t in range(0, count, LANES):
        distance = (load(work, FREQ + t) + lane_numbers() + (start + t)) * (1 / width)
        weight = larger(1.0 - distance * distance, 0.0)
        weight *= weight * (15 / 16 / width)
        re += load(work, A + t) * weight
        im += load(work, A + ROW + t) * weight
    store_pairs(work, SPARE, re, im)
    for lane in range(LANES):
        add_pair(out, at, work, SPARE + 2 * lane)


@piece
def gather(
    work: Floats, count: int, voice: int, centres: Floats, reach: Ints, band: float, sums: Floats
) -> None:
    """Add channel A to each slice that the voice can reach, under that slice's triangle."""
    for number in range(len(centres)):
        if reach[number, 0] <= voice < reach[number, 1]:
            centre, row = centres[number], 2 * ROW * number
            for t in range(0, count, LANES):
                weight = larger(1.0 - absolute(load(work, FREQ + t) - centre) * (1 / band), 0.0)
                store(sums, row + t, load(sums, row + t) + load(work, A + t) * weight)
                store(sums, row + ROW + t, load(sums, row + ROW + t) + load(work, A + ROW + t) * weight)


@piece
def pack(work: Floats, count: int, low: float, high: float) -> None:
    """Hide ω̂ in the last byte of each part of channel A, which costs that 3 parts in 100,000."""
    for t in range(0, count, LANES):
        code = smaller(larger((load(work, FREQ + t) - low) * (_CODES / (high - low)) + 0.5, 0.0), _CODES)
        upper = whole(code * (1 / 256))
        store(work, A + t, with_byte(load(work, A + t), upper))
        store(work, A + ROW + t, with_byte(load(work, A + ROW + t), code - upper * 256.0))


@piece
def unpack(spectra: Floats, at: int, count: int, low: float, high: float, work: Floats) -> None:
    """Channel A and ω̂ from what `pack` made."""
    for t in range(0, count, LANES):
        if t + LANES <= count:
            re, im = load_pairs(spectra, at + 2 * t)
        else:
            copy(work, SPARE, spectra, at + 2 * t, 2 * (count - t))
            re, im = load_pairs(work, SPARE)
        store(work, FREQ + t, (byte_of(re) * 256.0 + byte_of(im)) * ((high - low) / _CODES) + low)
        store(work, A + t, with_byte(re, 0.0))
        store(work, A + ROW + t, with_byte(im, 0.0))
