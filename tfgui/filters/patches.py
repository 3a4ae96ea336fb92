"""Random noise removed from a volume, in the 3D spectra of small overlapping patches.

Layers, faults and channels gather at a few wavenumbers of a patch; noise spreads evenly over all of them. The
patches lie on a lattice fixed to the survey and measure their own noise, so a box of any shape comes out as
it does within the whole volume. They are taken a row at a time, so only a few strips of traces are held.
"""

from functools import cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Floats

HOP = 8  # traces between patches, which are twice as wide
MARGIN = 2  # hops around a box that bear on it

# Migration smooths noise from trace to trace, and the corner then holds none. So strength above 1 also counts
# this share of a patch's mean power as noise, which removes its weakest dips.
_WEAK = 0.04


def noise_in(cube: Floats, hop: int, strength: float) -> Floats:
    """Estimate the noise in `cube`, except for `MARGIN` hops on every side. A hop in time is `hop` samples.

    Every side is a whole number of hops long, and the samples are about 1 in size.
    """
    from tfgui.filters import patch_kernels as kernels  # a project holds recipes, and must not wait for numba
    from tfgui.transforms.bank import scratch

    def zeros(*shape: int) -> Floats:
        return scratch(int(np.prod(shape))).reshape(shape)

    forward, back = _transforms(hop)
    frames = np.moveaxis(sliding_window_view(cube, 2 * hop, axis=2)[:, :, ::hop], 2, 0)
    (count, length, width, _), cells = frames.shape, (2 * HOP) ** 2 + 1
    # Rings: strip n of the traces, and row n of the patches, take the place n % 3.
    voices, taken = zeros(3, count, HOP, width, 2 * hop), zeros(3, count, HOP, width, 2 * hop)
    powers, work = zeros(3, width // HOP - 1, count, cells, hop), zeros(kernels.work_size(count, hop))
    noise = np.empty((length - 2 * MARGIN * HOP, width - 2 * MARGIN * HOP, count - 3, hop), np.float32)
    shares = float(strength) ** 2, _WEAK * max(float(strength) - 1, 0) ** 2
    for strip in range(length // HOP):
        given = frames[:, strip * HOP : (strip + 1) * HOP].reshape(-1, 2 * hop)
        np.matmul(given, forward, out=voices[strip % 3].reshape(given.shape))
        if strip >= 1:
            kernels.measure(voices, strip - 1, *shares, powers, work)
        if strip >= 3:
            kernels.remove(voices, strip - 2, powers, taken, work)
            done = taken[(strip - 2) % 3]
            if (first := (strip - 2 - MARGIN) * HOP) >= 0:
                halves = (done[1:-1].reshape(-1, 2 * hop) @ back).reshape(count - 2, HOP, width, 2, hop)
                halves = np.moveaxis(halves[:, :, MARGIN * HOP : -MARGIN * HOP], 0, 2)
                np.add(halves[:, :, :-1, 1], halves[:, :, 1:, 0], out=noise[first : first + HOP])
            done.fill(0)
    return noise.reshape(*noise.shape[:2], -1)


@cache
def _transforms(hop: int) -> tuple[Floats, Floats]:
    """Return the matrices from a sine-tapered frame to its real and then imaginary parts, and back.

    The frequencies lie halfway between the usual ones, so that there are just `hop` of them.
    """
    times = (np.arange(2 * hop)[:, None] + 0.5) / (2 * hop)
    waves = np.sin(np.pi * times) * np.exp(-2j * np.pi * times * (np.arange(hop) + 0.5)) / np.sqrt(2 * hop)
    forward = np.hstack([waves.real, waves.imag]).astype(np.float32)
    return forward, np.ascontiguousarray(2 * forward.T)
