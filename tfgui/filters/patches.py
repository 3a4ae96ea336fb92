"""Random noise removed from a volume, in the 3D spectra of small overlapping patches.

Layers, faults and channels gather at a few wavenumbers of a patch; noise spreads evenly over all of them. The
patches lie on a lattice fixed to the survey and measure their own noise, so a box of any shape comes out as
it does within the whole volume.
"""

from collections import deque
from collections.abc import Iterator
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Bools, Complexes, Floats

HOP = 8  # traces between patches, which are twice as wide
MARGIN = 2  # hops around a box that bear on it
FILL_REACH = 3  # traces
_FILL_SIGMA = 1.2

# A coefficient's power is judged from itself, from its neighbours in the spectrum and from the same
# coefficient of the neighbouring patches. These exponents, and the multiple of the noise at which the gain
# is a half, are a least-squares fit to real cubes with added noise; the optimum is broad.
_OWN, _IN_SPECTRUM, _IN_SPACE = 0.6, 0.7, 2.3
_HALF_GAIN = 3.65
# Migration smooths noise from trace to trace, and the corner then holds none. So strength above 1 also counts
# this share of a patch's mean power as noise, which removes its weakest dips.
_WEAK = 0.04
_QUIET = np.float32(1e-14)  # against samples near 1

_HIGH = slice(5, 12)  # over 0.3 cycles a trace. Straight edges stay off the corner where both are so high


class _Row(NamedTuple):
    """The patches of one row, as (inline wavenumber, patch, crossline wavenumber, frame, frequency)."""

    spectra: Complexes
    power: Floats
    around: Floats  # the power, averaged over the neighbours within the row
    noise: Floats  # likewise, and the same at every wavenumber


def filled(cube: Floats, live: Bools) -> Floats:
    """With holes and mutes continued from the traces around, fading out. A step there would dim its rim."""
    if live.all():
        return cube
    return np.where(live, cube, _blurred(cube) / np.maximum(_blurred(live.astype(np.float32)), 0.4))


def _blurred(cube: Floats) -> Floats:
    def matrix(size: int) -> Floats:
        steps = np.arange(size) - np.arange(size)[:, None]
        weights = np.exp(-0.5 * (steps / _FILL_SIGMA) ** 2) * (np.abs(steps) <= FILL_REACH)
        return (weights / weights[size // 2].sum()).astype(np.float32)

    return matrix(cube.shape[1]) @ (matrix(len(cube)) @ cube.reshape(len(cube), -1)).reshape(cube.shape)


def noise_in(cube: Floats, hop: int, strength: float) -> Floats:
    """What to take from `cube`, but for a margin of two hops on every side. `hop` is that in samples.

    Every side is a whole number of hops long, and the samples are about 1 in size.
    """
    to_spectrum, back = _transforms(2 * hop, True)
    frames = sliding_window_view(cube, 2 * hop, axis=2)[:, :, ::hop]
    noise = np.zeros((len(cube) - 2 * HOP, cube.shape[1] - 4 * HOP, cube.shape[2] - 4 * hop), np.float32)
    voices = (frames.reshape(-1, 2 * hop) @ to_spectrum).view(np.complex64).reshape(*frames.shape[:3], -1)
    rows: deque[_Row] = deque(maxlen=3)
    for number, row in enumerate(_rows(voices, strength)):
        rows.append(row)
        if len(rows) == 3:
            part = _across_back(rows[1].spectra[:, 1:-1, :, 1:-1] * _share_of_noise(*rows))
            pieces = (part.view(np.float32).reshape(-1, len(back)) @ back).reshape(*part.shape[:3], 2, hop)
            whole = pieces[:, :, :-1, 1] + pieces[:, :, 1:, 0]
            noise[(number - 2) * HOP : number * HOP] += whole.reshape(2 * HOP, *noise.shape[1:])
    return noise[HOP:-HOP]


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


def _rows(voices: Complexes, strength: float) -> Iterator[_Row]:
    forward = _transforms(2 * HOP, False)[0]
    for first in range(0, len(voices) - HOP, HOP):
        half = (forward @ voices[first : first + 2 * HOP].reshape(2 * HOP, -1)).reshape(
            2 * HOP, voices.shape[1], -1
        )
        spectra = forward @ sliding_window_view(half, 2 * HOP, axis=1)[:, ::HOP].swapaxes(2, 3)
        spectra = spectra.reshape(*spectra.shape[:3], *voices.shape[2:])
        power = np.square(spectra.real) + np.square(spectra.imag) + _QUIET
        # A mean of logarithms is hardly moved by a steep event that crosses the corner.
        noise = np.exp(np.log(power[_HIGH, :, _HIGH]).mean(axis=(0, 2), keepdims=True) + np.euler_gamma)
        noise *= strength**2
        if strength > 1:
            noise += _WEAK * (strength - 1) ** 2 * power.mean(axis=(0, 2), keepdims=True)
        yield _Row(spectra, power[:, 1:-1, :, 1:-1].copy(), _along_row(power), _along_row(noise))


def _mean_of_three(before: Floats, own: Floats, after: Floats, weight: float) -> Floats:
    total = before + after
    total *= weight
    total += own
    total *= 1 / (1 + 2 * weight)
    return total


def _along_row(values: Floats) -> Floats:
    values = _mean_of_three(values[:, :-2], values[:, 1:-1], values[:, 2:], 0.7)
    return _mean_of_three(values[..., :-2, :], values[..., 1:-1, :], values[..., 2:, :], 0.5)


@cache
def _neighbours(size: int, weight: float, wrap: bool) -> Floats:
    steps = np.abs(np.arange(size) - np.arange(size)[:, None])
    matrix = (steps == 0) + weight * ((steps == 1) | (wrap & (steps == size - 1)))
    return (matrix / matrix.sum(axis=1, keepdims=True)).astype(np.float32)


def _share_of_noise(before: _Row, row: _Row, after: _Row) -> Floats:
    """One less the gain, for each coefficient of `row`."""
    shape, lateral = row.power.shape, _neighbours(2 * HOP, 0.7, True)
    near = row.power.reshape(-1, shape[-1]) @ _neighbours(shape[-1], 0.5, False).T
    near = lateral @ (lateral @ near.reshape(2 * HOP, -1)).reshape(*shape[:3], -1)
    around = _mean_of_three(before.around, row.around, after.around, 0.7)
    noise = _mean_of_three(before.noise, row.noise, after.noise, 0.7)
    odds = _OWN * np.log(row.power)
    odds += _IN_SPECTRUM * np.log(near.reshape(shape))
    odds += _IN_SPACE * np.log(around)
    odds -= (_OWN + _IN_SPECTRUM + _IN_SPACE) * np.log(_HALF_GAIN * noise)
    np.exp(odds.clip(-30, 30, out=odds), out=odds)
    odds += 1
    return np.reciprocal(odds, out=odds)


def _across_back(spectra: Complexes) -> Complexes:
    """A row of patches as (inlines, crosslines, frames, frequencies), where two patches overlap."""
    back = _transforms(2 * HOP, False)[1]
    patches = back @ spectra.reshape(*spectra.shape[:3], -1)
    joined = patches[:, :-1, HOP:] + patches[:, 1:, :HOP]
    return (back @ joined.reshape(2 * HOP, -1)).reshape(2 * HOP, -1, *spectra.shape[3:])
