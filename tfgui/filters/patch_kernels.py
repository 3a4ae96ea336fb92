"""Compiled: the lateral spectra of the denoiser's patches, and their gains. Lanes are frequencies.

`voices` is (3 strips, frames, 8 rows, columns, real and imaginary frequencies). `powers` is (3 rows of
patches, columns of patches, frames, cells, frequencies): a cell for each wavenumber, and one for the noise.

Everything is inlined: a separate piece can round differently when just compiled than when loaded.
"""

import numpy as np

from tfgui.arrays import Floats
from tfgui.transforms.filterbank_kernels import kernel
from tfgui.transforms.simd import (
    LANES,
    Vector,
    exponential,
    inlined,
    lane_numbers,
    larger,
    load,
    logarithm,
    smaller,
    splat,
    store,
    where_positive,
)
from tfgui.transforms.voices import times

_SIDE = 16  # traces; `_fourier` is written for this size
_HALF, _CELLS = _SIDE // 2, _SIDE**2

# The gain is the product of two factors odds / (1 + odds): a gentle one, like Wiener's, and a gate that
# shuts where the surroundings hold only noise. The odds are products of powers over the noise, with these
# exponents: a least-squares fit to real cubes with added noise at 0 to 18 dB. The optimum is broad.
_EXPONENTS = (
    (0.22, -0.54),  # the coefficient's own power
    (1.00, 0.44),  # averaged with the frequencies beside it
    (0.39, 1.29),  # and with the wavenumbers beside those
    (0.44, 3.34),  # the same coefficient in the patches around
    (-0.81, -0.10),  # that, averaged with the wavenumbers beside it
    (-0.09, 0.57),  # the mean over all wavenumbers
)
_LOG_ODDS_AT_NOISE = 0.13, -4.35
_QUIET = 1e-14  # against samples near 1
_HIGH = 5, 12  # over 0.3 cycles a trace. Straight edges stay off the corner where both wavenumbers are
_BESIDE, _ABOVE = 0.7, 0.5  # the weights of a neighbour in an average, against 1

_TAPER = (np.sin(np.pi * (np.arange(_SIDE) + 0.5) / _SIDE) / np.sqrt(_SIDE)).astype(np.float32)
_COSINES, _SINES = (wave(-np.pi / _HALF * np.arange(_SIDE)).astype(np.float32) for wave in (np.cos, np.sin))

# `work` begins with the middle stage of a Fourier transform. Then come these, in sizes of one patch's powers.
_MIDDLE = 2 * _SIDE * LANES
_SPECTRUM, _OWN, _BANDED, _WIDE, _AROUND, _WIDE_AROUND, _SPARE, _COLUMNS = 0, 2, 3, 4, 5, 6, 7, 8


def work_size(frames: int, bands: int) -> int:
    return _MIDDLE + (_COLUMNS + 4 * frames) * (_CELLS + 1) * bands


@inlined
def _place(part: int, bands: int) -> int:
    return _MIDDLE + part * (_CELLS + 1) * bands


@inlined
def _butterfly(a: Vector, b: Vector, c: Vector, d: Vector) -> tuple[Vector, ...]:
    """The Fourier transform of four (real, imaginary) pairs."""
    s_re, s_im, t_re, t_im = a[0] + c[0], a[1] + c[1], a[0] - c[0], a[1] - c[1]
    u_re, u_im, v_re, v_im = b[0] + d[0], b[1] + d[1], b[0] - d[0], b[1] - d[1]
    return (
        (s_re + u_re, s_im + u_im),
        (t_re + v_im, t_im - v_re),
        (s_re - u_re, s_im - u_im),
        (t_re - v_im, t_im + v_re),
    )


@inlined
def _pair(data: Floats, at: int, apart: int, gain: float) -> tuple[Vector, Vector]:
    return load(data, at) * gain, load(data, at + apart) * gain


@inlined
def _fourier(
    source: Floats, at: int, out: Floats, to: int, step: int, apart: int, back: bool, add: bool, work: Floats
) -> None:
    """Of 16 values `step` apart, with the taper on the side of the traces.

    The other part of each lies `apart` further on. Going `back`, the imaginary part is the first.
    """
    for n in range(4):
        a = _pair(source, at + n * step, apart, 1.0 if back else _TAPER[n])
        b = _pair(source, at + (n + 4) * step, apart, 1.0 if back else _TAPER[n + 4])
        c = _pair(source, at + (n + 8) * step, apart, 1.0 if back else _TAPER[n + 8])
        d = _pair(source, at + (n + 12) * step, apart, 1.0 if back else _TAPER[n + 12])
        four = _butterfly(a, b, c, d)
        for k in range(4):
            re, im = times(*four[k], splat(_COSINES[n * k]), splat(_SINES[n * k])) if n * k else four[k]
            store(work, (8 * k + 2 * n) * LANES, re)
            store(work, (8 * k + 2 * n + 1) * LANES, im)
    for k in range(4):
        a, b = _pair(work, 8 * k * LANES, LANES, 1.0), _pair(work, (8 * k + 2) * LANES, LANES, 1.0)
        c, d = _pair(work, (8 * k + 4) * LANES, LANES, 1.0), _pair(work, (8 * k + 6) * LANES, LANES, 1.0)
        four = _butterfly(a, b, c, d)
        for m in range(4):
            place, gain = to + (k + 4 * m) * step, _TAPER[k + 4 * m] if back else 1.0
            old = _pair(out, place, apart, 1.0) if add else (splat(0.0), splat(0.0))
            store(out, place, four[m][0] * gain + old[0])
            store(out, place + apart, four[m][1] * gain + old[1])


@inlined
def _first_trace(voices: Floats, strip: int, row: int, column: int, frame: int) -> int:
    """Where a row of a patch begins. The patch lies over this strip and the next."""
    _, frames, _, width, size = voices.shape
    line = ((strip + row // _HALF) % 3 * frames + frame) * _HALF + row % _HALF
    return (line * width + column * _HALF) * size


@inlined
def _spectrum(
    voices: Floats, strip: int, column: int, frame: int, out: Floats, to: int, work: Floats
) -> None:
    """A patch's spectrum into `work`, and its power into `out`."""
    size = voices.shape[4]
    bands, at = size // 2, _place(_SPECTRUM, size // 2)
    for band in range(0, bands, LANES):
        for row in range(_SIDE):
            first = _first_trace(voices, strip, row, column, frame) + band
            _fourier(voices, first, work, at + row * _SIDE * size + band, size, bands, False, False, work)
        for first in range(at + band, at + _SIDE * size, size):
            _fourier(work, first, work, first, _SIDE * size, bands, False, False, work)
        for cell in range(_CELLS):
            re, im = _pair(work, at + cell * size + band, bands, 1.0)
            store(out, to + cell * bands + band, re * re + im * im + _QUIET)


@inlined
def _mean(powers: Floats, at: int, bands: int) -> Vector:
    total = splat(0.0)
    for cell in range(_CELLS):
        total += load(powers, at + cell * bands)
    return total * (1 / _CELLS)


@kernel
def measure(
    voices: Floats, strip: int, of_corner: float, of_all: float, powers: Floats, work: Floats
) -> None:
    """The powers of a row of patches. Their noise is these shares of the corner's power and of the mean."""
    _, columns, frames, cells, bands = powers.shape
    for patch in range(columns * frames):
        at = (strip % 3 * columns * frames + patch) * cells * bands
        _spectrum(voices, strip, patch // frames, patch % frames, powers, at, work)
        for first in range(at, at + bands, LANES):
            # A mean of logarithms is hardly moved by a steep event that crosses the corner.
            total = splat(0.0)
            for i in range(*_HIGH):
                for j in range(*_HIGH):
                    total += logarithm(load(powers, first + (i * _SIDE + j) * bands))
            corner = exponential(total * (1 / (_HIGH[1] - _HIGH[0]) ** 2) + np.euler_gamma)
            store(powers, first + _CELLS * bands, corner * of_corner + _mean(powers, first, bands) * of_all)


@inlined
def _mean_of_three(
    source: Floats, before: int, own: int, after: int, weight: float, count: int, out: Floats, to: int
) -> None:
    share = 1 / (1 + 2 * weight)
    for n in range(0, count, LANES):
        beside = load(source, before + n) + load(source, after + n)
        store(out, to + n, (load(source, own + n) + beside * weight) * share)


@inlined
def _over_wavenumbers(work: Floats, at: int, to: int, bands: int) -> None:
    spare, line = _place(_SPARE, bands), _SIDE * bands
    for i in range(_SIDE):
        before, after = at + (i - 1) % _SIDE * line, at + (i + 1) % _SIDE * line
        _mean_of_three(work, before, at + i * line, after, _BESIDE, line, work, spare + bands)
        for band in range(0, bands, LANES):  # wavenumbers wrap round
            store(work, spare + band, load(work, spare + line + band))
            store(work, spare + bands + line + band, load(work, spare + bands + band))
        _mean_of_three(work, spare, spare + bands, spare + 2 * bands, _BESIDE, line, work, to + i * line)


@inlined
def _over_frequencies(work: Floats, at: int, to: int, bands: int) -> None:
    for band in range(0, bands, LANES):
        below = where_positive(lane_numbers() + band, 1.0, 0.0)
        above = where_positive((bands - 1 - band) - lane_numbers(), 1.0, 0.0)
        share = 1.0 / (below + above + 1.0)
        for n in range(band, _CELLS * bands, bands):
            total = load(work, at + n) + load(work, at + n - 1) * below + load(work, at + n + 1) * above
            store(work, to + n, total * share)


@inlined
def _weighed(odds: tuple[Vector, Vector], part: int, ratio: Vector) -> tuple[Vector, Vector]:
    level = logarithm(ratio)
    return odds[0] - level * _EXPONENTS[part][0], odds[1] - level * _EXPONENTS[part][1]


@inlined
def _keep_noise(work: Floats, bands: int) -> None:
    """Multiply each coefficient of the spectrum by one less its gain."""
    _over_frequencies(work, _place(_OWN, bands), _place(_BANDED, bands), bands)
    _over_wavenumbers(work, _place(_BANDED, bands), _place(_WIDE, bands), bands)
    _over_wavenumbers(work, _place(_AROUND, bands), _place(_WIDE_AROUND, bands), bands)
    for band in range(0, bands, LANES):
        per_noise = 1.0 / load(work, _place(_AROUND, bands) + _CELLS * bands + band)
        shared = splat(-_LOG_ODDS_AT_NOISE[0]), splat(-_LOG_ODDS_AT_NOISE[1])
        shared = _weighed(shared, 5, _mean(work, _place(_OWN, bands) + band, bands) * per_noise)
        for cell in range(_CELLS):
            against = shared
            for part in range(5):
                power = load(work, _place(_OWN + part, bands) + cell * bands + band)
                against = _weighed(against, part, power * per_noise)
            gentle = exponential(smaller(larger(against[0], -30.0), 30.0))
            gate = exponential(smaller(larger(against[1], -30.0), 30.0))
            share = 1.0 - 1.0 / ((gentle + 1.0) * (gate + 1.0))
            at = _place(_SPECTRUM, bands) + 2 * cell * bands + band
            store(work, at, load(work, at) * share)
            store(work, at + bands, load(work, at + bands) * share)


@inlined
def _put_back(taken: Floats, strip: int, column: int, frame: int, work: Floats) -> None:
    size = taken.shape[4]
    bands, at = size // 2, _place(_SPECTRUM, size // 2)
    for band in range(bands, size, LANES):
        for first in range(at + band, at + _SIDE * size, size):
            _fourier(work, first, work, first, _SIDE * size, -bands, True, False, work)
        for row in range(_SIDE):
            first = _first_trace(taken, strip, row, column, frame) + band
            _fourier(work, at + row * _SIDE * size + band, taken, first, size, -bands, True, True, work)


@kernel
def remove(voices: Floats, strip: int, powers: Floats, taken: Floats, work: Floats) -> None:
    """Add the noise of a row of patches to `taken`. Those at its ends serve only as neighbours."""
    _, columns, frames, cells, bands = powers.shape
    patch, tower = cells * bands, frames * cells * bands
    ring = _place(_COLUMNS, bands)
    summed = ring + 3 * tower
    for column in range(columns):
        before, own = ((strip + 2) % 3 * columns + column) * tower, (strip % 3 * columns + column) * tower
        after = ((strip + 1) % 3 * columns + column) * tower
        _mean_of_three(powers, before, own, after, _BESIDE, tower, work, ring + column % 3 * tower)
        if column < 2:
            continue
        before, own = ring + (column - 2) % 3 * tower, ring + (column - 1) % 3 * tower
        _mean_of_three(work, before, own, ring + column % 3 * tower, _BESIDE, tower, work, summed)
        for frame in range(1, frames - 1):
            own = summed + frame * patch
            _mean_of_three(work, own - patch, own, own + patch, _ABOVE, patch, work, _place(_AROUND, bands))
            _spectrum(voices, strip, column - 1, frame, work, _place(_OWN, bands), work)
            _keep_noise(work, bands)
            _put_back(taken, strip, column - 1, frame, work)
