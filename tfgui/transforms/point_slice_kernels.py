"""Compiled: squeezed slices at one time a trace, straight from the frames, with no spectrum kept.

Lanes are traces, two vectors at a time, so that the products keep eight sums in registers.
"""

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.transforms.filterbank_kernels import SINC_REACH, kernel
from tfgui.transforms.simd import (
    LANES,
    Vector,
    absolute,
    clear,
    ibm_parts,
    larger,
    load,
    piece,
    prefetch,
    root,
    smaller,
    splat,
    spread,
    store,
    swapped,
    transpose,
    where_positive,
)

GROUP = 2 * LANES
TAPS = 2 * SINC_REACH + 1
_LARGEST, _LOUDEST, _SILENCE = 3.4e38, 1e26, 1e-30
_NEGLIGIBLE = 1e-12  # of the peak: products of smaller samples would be slow subnormal numbers


@piece
def _admit(
    columns: Floats, length: int, low: Vector, high: Vector, swap: bool, ibm: bool
) -> tuple[Vector, Vector]:
    """Decode `columns`, with zeros outside `low` to `high` and for bad samples.

    Returns their peaks, and 1 for those that were silent or had a bad sample.
    """
    peaks = bad = splat(0.0)
    time = splat(0.5)
    for t in range(0, length * LANES, LANES):
        values = swapped(load(columns, t)) if swap else load(columns, t)
        if ibm:
            mantissa, scale = ibm_parts(values)
            values = mantissa * 2.0**-26 * scale * absolute(scale)
        values = where_positive((time - low) * (high - time), values, 0.0)
        room = _LARGEST - absolute(values)
        bad = where_positive(room, bad, 1.0)
        values = where_positive(smaller(absolute(values) - _SILENCE, room), values, 0.0)
        store(columns, t, values)
        peaks = larger(peaks, absolute(values))
        time += 1.0
    return smaller(larger(peaks, _SILENCE), _LOUDEST), where_positive(peaks, bad, 1.0)


@piece
def _shift_and_fold(columns: Floats, half: int, taps: Floats, folded: Floats, at: int) -> None:
    """Move each column by its `taps`, and give the sums and differences about its centre."""
    for u in range(0, half + 1, 4):
        a = b = c = d = e = f = g = h = splat(0.0)
        for k in range(TAPS):
            tap, late, early = load(taps, k * LANES), (half + k + u) * LANES, (half + k - u) * LANES
            a += load(columns, late) * tap
            b += load(columns, late + LANES) * tap
            c += load(columns, late + 2 * LANES) * tap
            d += load(columns, late + 3 * LANES) * tap
            e += load(columns, early) * tap
            f += load(columns, early - LANES) * tap
            g += load(columns, early - 2 * LANES) * tap
            h += load(columns, early - 3 * LANES) * tap
        to = at + 2 * GROUP * u
        for later, earlier in ((a, e), (b, f), (c, g), (d, h)):
            loud = absolute(later) + absolute(earlier) - _NEGLIGIBLE
            store(folded, to, where_positive(loud, later + earlier, 0.0))
            store(folded, to + GROUP, where_positive(loud, later - earlier, 0.0))
            to += 2 * GROUP


@kernel
def squeeze_spots(
    data: Floats,
    swap: bool,
    ibm: bool,
    length: int,
    places: Ints,
    ends: Floats,
    taps: Floats,
    kernels: Floats,
    voices: Ints,
    numbers: Floats,
    centres: Floats,
    reach: Ints,
    out: Floats,
    columns: Floats,
    folded: Floats,
    sums: Floats,
    spare: Floats,
) -> None:
    """Into `out` (slices + 1, frames): the amplitudes, then which frames were silent or had a bad sample.

    The frames are a multiple of GROUP. `places` (2, frames + GROUP) says where each starts in `data` and in
    `taps`, and `ends` which part of it counts. For each voice, `voices` has its half length and its place in
    `kernels`, and `numbers` its frequency and the spread of its spectrum, both in bands, and its weight.
    """
    count, second = out.shape[1], places.shape[1]
    for first in range(0, count, GROUP):
        for at in range(0, GROUP, LANES):
            for t in range(0, length, LANES):
                start = min(t, length - LANES)
                transpose(columns, start * LANES, data, start, places, first + at)
            low, high = load(ends, first + at), load(ends, second + first + at)
            peaks, doubts = _admit(columns, length, low, high, swap, ibm)
            store(spare, GROUP * LANES + at, peaks)
            store(out, len(centres) * count + first + at, doubts)
            for k in range(0, GROUP, LANES):
                transpose(spare, k * LANES, taps, k, places, second + first + at)
            for k in range(0, TAPS * LANES, LANES):
                store(spare, k, load(spare, k) / peaks)
            _shift_and_fold(columns, length // 2 - SINC_REACH, spare, folded, at)
        clear(sums, 0, len(sums))
        for coming in range(7, GROUP, 8):  # pages that are not mapped yet cannot be prefetched
            spare[coming] = data[np.uintp(places[0, first + GROUP + coming])]
        fetched = 0
        for voice in range(len(voices)):
            # The next frames come from memory while these are multiplied.
            while fetched * len(voices) < (voice + 1) * GROUP:
                frame = places[0, np.uintp(first + GROUP + fetched)]
                for t in range(0, length + LANES, LANES):
                    prefetch(data, frame + t)
                fetched += 1
            half, plain = voices[voice, 0], voices[voice, 1]
            slope = plain + 2 * (half + 1)
            a_re = a_im = b_re = b_im = c_re = c_im = d_re = d_im = splat(0.0)
            for u in range(half + 1):
                even, more_even = load(folded, 2 * GROUP * u), load(folded, 2 * GROUP * u + LANES)
                odd, more_odd = load(folded, 2 * GROUP * u + GROUP), load(folded, 2 * GROUP * u + 3 * LANES)
                tap = spread(kernels, plain + 2 * u)
                a_re, c_re = a_re + even * tap, c_re + more_even * tap
                tap = spread(kernels, plain + 2 * u + 1)
                a_im, c_im = a_im + odd * tap, c_im + more_odd * tap
                tap = spread(kernels, slope + 2 * u)
                b_re, d_re = b_re + odd * tap, d_re + more_odd * tap
                tap = spread(kernels, slope + 2 * u + 1)
                b_im, d_im = b_im + even * tap, d_im + more_even * tap
            at = 0
            for re, im, slope_re, slope_im in ((a_re, a_im, b_re, b_im), (c_re, c_im, d_re, d_im)):
                turning = (slope_im * re - slope_re * im) / (re * re + im * im + _SILENCE)
                inst_freq = turning * spread(numbers, 3 * voice + 1) + spread(numbers, 3 * voice)
                for row in range(len(centres)):
                    if reach[np.uintp(row), 0] <= voice < reach[np.uintp(row), 1]:
                        share = 1.0 - smaller(absolute(inst_freq - spread(centres, row)), 1.0)
                        share, to = share * spread(numbers, 3 * voice + 2), 2 * GROUP * row + at
                        store(sums, to, load(sums, to) + re * share)
                        store(sums, to + GROUP, load(sums, to + GROUP) + im * share)
                at += LANES
        for row in range(len(centres)):
            for at in range(0, GROUP, LANES):
                re, im = load(sums, 2 * GROUP * row + at), load(sums, 2 * GROUP * row + GROUP + at)
                store(
                    out, row * count + first + at, root(re * re + im * im) * load(spare, GROUP * LANES + at)
                )
