"""Splitting traces into modes, after Zhou et al. (2023): ridges by dynamic programming, and their bands.

Times are in samples and frequencies in cycles a sample. The last axis is LANES, one trace a lane.
"""

import math
from functools import lru_cache
from typing import NamedTuple

import numpy as np
import scipy.fft

from tfgui.arrays import Complexes, Floats
from tfgui.transforms.filterbank_kernels import kernel
from tfgui.transforms.ridge_tracking import (
    FIELDS,
    FREQUENCY,
    IMAG,
    PRESENCE,
    REAL,
    SPARE_ROWS,
    fade,
    follow,
    rows,
    set_width,
    smooth,
)
from tfgui.transforms.simd import (
    LANES,
    Vector,
    larger,
    load,
    load_pairs,
    piece,
    root,
    smaller,
    splat,
    store,
    where_positive,
)

CANDIDATES = 4  # ridges tried when the count is not given; those that are not modes fade out

_TOP = 0.45
_SHORTER = 0.85  # than the transform's window, in which a strongly modulated mode breaks into pieces
_SPAN = 2.0  # noise cut to a band looks like a tone for one window, so a mode must hold for two
# The cost of moving one voice, in units of staying on the crest for one σ: along a crest, across a valley.
_ALONG, _ACROSS = 0.03, 0.3
_WEAK, _STRONG = 0.03, 0.07  # of the strongest amplitude at that time
_SILENCE = 1e-5
# In voices, which are one standard deviation of their own bandwidth apart.
_LIMIT = 6.8  # where a ridge's claim ends
_OWNED = 3.2  # where it gets half of a voice that no other ridge claims
_UNCLAIMED = (1 - (_OWNED / _LIMIT) ** 2) ** 16


class RidgeField(NamedTuple):
    """Where ridges are sought: the voices' amplitude times √σ, in which white noise is level."""

    amplitude: Floats  # (columns, voices, LANES)
    freqs: Floats
    hop: int  # samples a column


@lru_cache(8)
def _bank(size: int, step: float, lowest: float) -> tuple[Floats, Floats]:
    """Frequencies and responses (voices, bins, 1) of voices that add up to the analytic trace."""
    count = max(3, int(math.log(_TOP / lowest) / step) + 2)
    freqs = _TOP * np.exp(step * np.arange(1 - count, 1))
    distance = (np.fft.rfftfreq(size) / freqs[:, None] - 1) / step
    responses = math.sqrt(2 / math.pi) * np.exp(-0.5 * distance**2) * (np.abs(distance) < 6)
    return freqs, responses[..., None].astype(np.complex64)


def separate_modes(traces: Floats, cycles: float, lowest: float, count: int) -> tuple[Floats, RidgeField]:
    """`count` modes of up to LANES `traces` (samples, traces), the strongest first."""
    samples = len(traces)
    size = scipy.fft.next_fast_len(samples + LANES + min(samples // 8, round(2 * cycles / lowest)), real=True)
    step = 1 / (2 * math.pi * _SHORTER * cycles)
    freqs, responses = _bank(size, step, lowest)
    spectra = np.zeros((len(freqs), size, traces.shape[1]), np.complex64)
    np.multiply(scipy.fft.rfft(traces, size, axis=0), responses, out=spectra[:, : responses.shape[1]])
    voices = scipy.fft.ifft(spectra, axis=1, overwrite_x=True)

    hop = max(1, round(1.5 * cycles))
    columns = -(-samples // hop)
    picture, left, scores = (
        rows(len(freqs), columns),
        rows(len(freqs), columns),
        rows(len(freqs) + 2, columns),
    )
    scores[:, [0, -1]] = -1e30
    modes, work = rows(samples, count, FIELDS), rows(samples, SPARE_ROWS)
    _split(voices, freqs, _SHORTER * cycles, hop, picture, left, scores, modes, work)
    follow(modes, cycles, lowest / 2, _SPAN, work)
    return modes, RidgeField(picture, freqs, hop)


@piece
def _voice(voices: Complexes, voice: int, t: int) -> tuple[Vector, Vector]:
    """With fewer traces than lanes, the spare lanes read on into the padding, and are never used."""
    return load_pairs(voices, 2 * (voice * voices.shape[1] + t) * voices.shape[2])


@piece
def _paint(voices: Complexes, freqs: Floats, cycles: float, hop: int, picture: Floats, left: Floats) -> None:
    """Fill `picture`, and `left` with the same over the strongest voice of each column."""
    for voice in range(len(freqs)):
        sigma = cycles / freqs[voice]
        for column in range(len(picture)):
            re, im = _voice(voices, voice, column * hop)
            store(picture[column], voice * LANES, root((re * re + im * im) * sigma))
    for column in range(len(picture)):
        scale = 1.0 / (_largest(picture[column]) + _SILENCE)
        for at in range(0, len(freqs) * LANES, LANES):
            store(left[column], at, load(picture[column], at) * scale)


@piece
def _largest(column: Floats) -> Vector:
    largest = splat(0.0)
    for at in range(0, column.size, LANES):
        largest = larger(largest, load(column, at))
    return largest


@piece
def _score(left: Floats, freqs: Floats, width: float, scores: Floats) -> None:
    """The most amplitude, less tolls, that a path can gather on its way to each cell.

    `scores` has a wall on each side. `width` over a frequency is σ in columns.
    """
    crest = splat(0.0)
    for column in range(len(left)):
        crest += _largest(left[column]) * (1 / len(left))
    for column in range(len(left)):
        before = scores[max(column - 1, 0)]
        for voice in range(len(freqs)):
            at = voice * LANES
            gathered = load(left[column], at)
            if column:
                toll = (_ALONG * crest + _ACROSS * larger(crest - gathered, 0.0)) * (width / freqs[voice])
                moved = larger(load(before, at), load(before, at + 2 * LANES)) - toll
                gathered += larger(load(before, at + LANES), moved)
            store(scores[column], at + LANES, gathered)


@piece
def _trace_back(left: Floats, scores: Floats, path: Floats) -> None:
    """The voice of the best path in each column. It moved wherever staying would not have made its score."""
    for lane in range(LANES):
        voice = 0
        for other in range(left.shape[1]):
            if scores[-1, other + 1, lane] > scores[-1, voice + 1, lane]:
                voice = other
        path[len(left) - 1, lane] = voice
    for column in range(len(left) - 1, 0, -1):
        for lane in range(LANES):
            voice = int(path[column, lane])
            if (
                left[column, voice, lane] + scores[column - 1, voice + 1, lane]
                < scores[column, voice + 1, lane]
            ):
                voice += 1 if scores[column - 1, voice + 2, lane] > scores[column - 1, voice, lane] else -1
            path[column - 1, lane] = voice


@piece
def _clear_hill(column: Floats, voice: Vector) -> Vector:
    """Remove the peak at or next to `voice` down to its valleys, however wide it is; return its height.

    Other peaks come back to their full height as they rise from their valley, never in a jump.
    """
    height, summit = splat(0.0), voice
    for index in range(len(column)):
        near = where_positive(2.0 - (voice - index) * (voice - index), load(column, index * LANES), 0.0)
        summit = where_positive(near - height, splat(index), summit)
        height = larger(height, near)
    for side in (1, -1):
        valley = height
        for step in range(len(column)):
            index = step if side > 0 else len(column) - 1 - step
            value, beyond = load(column, index * LANES), (index - summit) * side + 0.5 * -side
            valley = where_positive(beyond, smaller(valley, value), height)
            store(
                column, index * LANES, where_positive(beyond, smaller(value, 3.0 * (value - valley)), value)
            )
    return height


@piece
def _take_ridge(
    left: Floats, path: Floats, freqs: Floats, cycles: float, hop: int, mode: Floats, work: Floats
) -> None:
    """Clear `path` from `left`, and give `mode` its FREQUENCY and PRESENCE, smoothed over the steps."""
    gain, inside, frequency, presence = work[0], work[1], mode[FREQUENCY], mode[PRESENCE]
    for column in range(len(left)):
        present = fade(_clear_hill(left[column], load(path, column * LANES)), _WEAK, _STRONG)
        for lane in range(LANES):
            frequency[column * hop, lane] = freqs[int(path[column, lane])]
        for t in range(column * hop, min((column + 1) * hop, len(gain))):
            store(frequency, t * LANES, load(frequency, column * hop * LANES))
            store(presence, t * LANES, present)
            store(inside, t * LANES, splat(1.0))
    set_width(gain, frequency, 0.35 * cycles)
    smooth(gain, frequency, presence, inside)
    for at in range(0, gain.size, LANES):
        store(frequency, at, load(frequency, at) / load(inside, at))
        store(presence, at, load(presence, at) / load(inside, at))


@piece
def _share_out(voices: Complexes, freqs: Floats, cycles: float, modes: Floats, claims: Floats) -> None:
    """Add each voice to the ridges that claim it. Claims are equal bells, so bands meet midway."""
    scale = 2 * math.pi * cycles / _LIMIT
    for voice in range(len(freqs)):
        per_cycle = scale / freqs[voice]
        for t in range(modes.shape[2]):
            at, total = t * LANES, splat(_UNCLAIMED)
            for number in range(len(modes)):
                distance = load(modes[number, FREQUENCY], at) * per_cycle - scale
                claim = larger(1.0 - distance * distance, 0.1)
                for _ in range(4):
                    claim *= claim
                claim *= load(modes[number, PRESENCE], at) + 1e-9
                store(claims, number * LANES, claim)
                total += claim
            re, im = _voice(voices, voice, t)
            for number in range(len(modes)):
                share = load(claims, number * LANES) * (1.0 / total)
                store(modes[number, REAL], at, load(modes[number, REAL], at) + re * share)
                store(modes[number, IMAG], at, load(modes[number, IMAG], at) + im * share)


@kernel
def _split(
    voices: Complexes,
    freqs: Floats,
    cycles: float,
    hop: int,
    picture: Floats,
    left: Floats,
    scores: Floats,
    modes: Floats,
    work: Floats,
) -> None:
    _paint(voices, freqs, cycles, hop, picture, left)
    path = work[2]
    for number in range(len(modes)):
        _score(left, freqs, cycles / hop, scores)
        _trace_back(left, scores, path)
        _take_ridge(left, path, freqs, cycles, hop, modes[number], work)
    _share_out(voices, freqs, cycles, modes, work)
