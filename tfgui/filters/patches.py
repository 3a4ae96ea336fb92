"""Random noise removed from a volume, in the 3D spectra of small overlapping patches.

Layers, faults and channels gather at a few wavenumbers of a patch; noise spreads evenly over all of them. The
patches lie on a lattice fixed to the survey and measure their own noise, so a box of any shape comes out as
it does within the whole volume. They are taken one column at a time, which stays in the processor's cache.
"""

from collections import deque
from collections.abc import Iterable, Iterator
from functools import cache
from itertools import product
from typing import NamedTuple, TypeVar

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Bools, Complexes, Floats
from tfgui.threads import spans

Item = TypeVar("Item")

HOP = 8  # traces between patches, which are twice as wide
MARGIN = 2  # hops around a box that bear on it
FILL_REACH = 3  # traces
_FILL_SIGMA = 1.4
_FILL_FADE = 0.2  # the share of live neighbours below which the fill fades
_FILL_BLOCK = 24  # traces each way at a time, so that only rims cost anything

# The gain is the product of two factors odds / (1 + odds): a gentle one, like Wiener's, and a gate that
# shuts where the surroundings hold only noise. The odds are products of powers over the noise, with these
# exponents: a least-squares fit to real cubes with added noise at 0 to 18 dB. The optimum is broad.
_EXPONENTS = np.array(
    [
        (0.22, -0.54),  # the coefficient's own power
        (1.00, 0.44),  # averaged with the frequencies beside it
        (0.39, 1.29),  # and with the wavenumbers beside those
        (0.44, 3.34),  # the same coefficient in the patches around
        (-0.81, -0.10),  # that, averaged with the wavenumbers beside it
        (-0.09, 0.57),  # the mean over all wavenumbers
    ],
    np.float32,
).T
_LOG_ODDS_AT_NOISE = np.array([0.13, -4.35], np.float32)[:, None]
# Migration smooths noise from trace to trace, and the corner then holds none. So strength above 1 also counts
# this share of a patch's mean power as noise, which removes its weakest dips.
_WEAK = 0.04
_QUIET = np.float32(1e-14)  # against samples near 1
_HIGH = slice(5, 12)  # over 0.3 cycles a trace. Straight edges stay off the corner where both are so high
_BESIDE, _ABOVE = 0.7, 0.5  # the weights of a neighbour in an average, against 1


class _Column(NamedTuple):
    """The patches under one square of traces, as (wavenumber, wavenumber, frame, frequency)."""

    spectra: Complexes
    power: Floats
    around: Floats  # the power, averaged over neighbouring patches
    noise: Floats  # likewise, but (frame, frequency)


def fill(cube: Floats, live: Bools) -> None:
    """Continue holes and mutes from the traces around, fading out. A step there would dim its rim."""
    for rows, columns in product(*(spans(count, _FILL_BLOCK) for count in cube.shape[:2])):
        wide = tuple(slice(max(s.start - FILL_REACH, 0), s.stop + FILL_REACH) for s in (rows, columns))
        levels = np.flatnonzero(~live[rows, columns].all(axis=(0, 1)) & live[wide].any(axis=(0, 1)))
        if not len(levels):
            continue
        depth = slice(levels[0], levels[-1] + 1)
        known = live[(*wide, depth)].astype(np.float32)
        mean = _blurred(cube[(*wide, depth)] * known) / np.maximum(_blurred(known), _FILL_FADE)
        own = mean[rows.start - wide[0].start :, columns.start - wide[1].start :][:_FILL_BLOCK, :_FILL_BLOCK]
        np.copyto(cube[rows, columns, depth], own, where=~live[rows, columns, depth])


def _blurred(cube: Floats) -> Floats:
    return _blur(cube.shape[1]) @ (_blur(len(cube)) @ cube.reshape(len(cube), -1)).reshape(cube.shape)


@cache
def _blur(size: int) -> Floats:
    steps = np.arange(size) - np.arange(size)[:, None]
    weights = np.exp(-0.5 * (steps / _FILL_SIGMA) ** 2) * (np.abs(steps) <= FILL_REACH)
    return (weights / (_FILL_SIGMA * np.sqrt(2 * np.pi))).astype(np.float32)


def noise_in(cube: Floats, hop: int, strength: float) -> Floats:
    """What to take from `cube`, but for `MARGIN` on every side. `hop` is that in samples.

    Every side is a whole number of hops long, and the samples are about 1 in size.
    """
    (to_voices, from_voices), back = _transforms(2 * hop, True), _transforms(2 * HOP, False)[1]
    frames = sliding_window_view(cube, 2 * hop, axis=2)[:, :, ::hop]
    strips = (frames[first : first + HOP].reshape(-1, 2 * hop) for first in range(0, len(cube), HOP))
    voices = ((strip @ to_voices).view(np.complex64).reshape(HOP, *frames.shape[1:3], -1) for strip in strips)
    rows = (_row(np.concatenate(pair), strength) for pair in _runs(voices, 2))
    width, count = cube.shape[1] - 2 * MARGIN * HOP, frames.shape[2] - 2
    noise = np.zeros((len(cube) - 2 * HOP, width, count - 1, hop), np.float32)
    for number, three in enumerate(_runs(rows, 3)):
        columns = (back @ _noise_of(_averaged(*each)) for each in zip(*three, strict=True))
        joined = np.concatenate([one[:, HOP:] + other[:, :HOP] for one, other in _runs(columns, 2)], axis=1)
        parts = (back @ joined.reshape(2 * HOP, -1)).view(np.float32).reshape(-1, len(from_voices))
        halves = (parts @ from_voices).reshape(2 * HOP, width, count, 2, hop)
        noise[number * HOP : (number + 2) * HOP] += halves[:, :, :-1, 1] + halves[:, :, 1:, 0]
    return noise[HOP:-HOP].reshape(len(noise) - 2 * HOP, width, -1)


def _runs(items: Iterable[Item], length: int) -> Iterator[tuple[Item, ...]]:
    run: deque[Item] = deque(maxlen=length)
    for item in items:
        run.append(item)
        if len(run) == length:
            yield tuple(run)


@cache
def _transforms(size: int, real: bool) -> tuple[np.ndarray, np.ndarray]:
    """The sine-tapered Fourier transform and its inverse. At this size a matrix is quicker than an FFT.

    A real one multiplies from the right, and has real and imaginary parts side by side.
    """
    taper = np.sin(np.pi * (np.arange(size) + 0.5) / size)
    if not real:
        forward = np.fft.fft(np.diag(taper), axis=0, norm="ortho").astype(np.complex64)
        return forward, np.ascontiguousarray(forward.conj().T)
    forward = np.fft.rfft(np.diag(taper), norm="ortho").astype(np.complex64).view(np.float32)
    back = np.fft.irfft(np.eye(size + 2).view(np.complex128), norm="ortho") * taper
    return forward, back.astype(np.float32)


def _row(voices: Complexes, strength: float) -> list[_Column]:
    """Of (inlines, crosslines, frames, frequencies). The patches at its ends serve only as neighbours."""
    forward = _transforms(2 * HOP, False)[0]
    half = (forward @ voices.reshape(2 * HOP, -1)).reshape(*voices.shape[:2], -1)
    spectra = (forward @ half[:, first : first + 2 * HOP] for first in range(0, half.shape[1] - HOP, HOP))
    columns = (_column(each.reshape(2 * HOP, 2 * HOP, *voices.shape[2:]), strength) for each in spectra)
    return [_averaged(*three) for three in _runs(columns, 3)]


def _column(spectra: Complexes, strength: float) -> _Column:
    power = np.abs(spectra)
    power *= power
    power += _QUIET
    # A mean of logarithms is hardly moved by a steep event that crosses the corner.
    noise = strength**2 * np.exp(np.log(power[_HIGH, _HIGH]).mean(axis=(0, 1)) + np.euler_gamma)
    if strength > 1:
        noise += _WEAK * (strength - 1) ** 2 * power.mean(axis=(0, 1))
    around = _mean_of_three(power[:, :, :-2], power[:, :, 1:-1], power[:, :, 2:], _ABOVE)
    noise = _mean_of_three(noise[:-2], noise[1:-1], noise[2:], _ABOVE)
    return _Column(spectra[:, :, 1:-1], power[:, :, 1:-1], around, noise)


def _averaged(before: _Column, own: _Column, after: _Column) -> _Column:
    around = _mean_of_three(before.around, own.around, after.around, _BESIDE)
    return own._replace(around=around, noise=_mean_of_three(before.noise, own.noise, after.noise, _BESIDE))


def _mean_of_three(before: Floats, own: Floats, after: Floats, weight: float) -> Floats:
    total = before + after
    total *= weight
    total += own
    total *= 1 / (1 + 2 * weight)
    return total


@cache
def _neighbours(size: int, weight: float, wrap: bool) -> Floats:
    steps = np.abs(np.arange(size) - np.arange(size)[:, None])
    matrix = (steps == 0) + weight * ((steps == 1) | (wrap & (steps == size - 1)))
    return (matrix / matrix.sum(axis=1, keepdims=True)).astype(np.float32)


def _noise_of(column: _Column) -> Complexes:
    """Each coefficient times one less its gain, as (wavenumber, wavenumber, frames and frequencies)."""
    size, bands, lateral = 2 * HOP, column.power.shape[3], _neighbours(2 * HOP, _BESIDE, True)
    powers = np.empty((5, size, size, column.noise.size), np.float32)
    powers[0], powers[3] = column.power.reshape(size, size, -1), column.around.reshape(size, size, -1)
    np.matmul(powers[0].reshape(-1, bands), _neighbours(bands, 1, False).T, out=powers[1].reshape(-1, bands))
    for source in (1, 3):
        half = lateral @ powers[source].reshape(size, -1)
        np.matmul(lateral, half.reshape(size, size, -1), out=powers[source + 1])
    mean, noise = np.log(powers[0].mean(axis=(0, 1))), np.log(column.noise).ravel()
    against = (-_EXPONENTS[:, :5] @ np.log(powers, out=powers).reshape(5, -1)).reshape(2, size * size, -1)
    shared = np.outer(_EXPONENTS.sum(axis=1), noise) - np.outer(_EXPONENTS[:, 5], mean) - _LOG_ODDS_AT_NOISE
    against += shared[:, None]
    np.exp(against.clip(-30, 30, out=against), out=against)
    against += 1
    share = 1 - 1 / (against[0] * against[1])
    return column.spectra.reshape(size, size, -1) * share.reshape(size, size, -1)
