"""How strongly each place on a level lies on a ribbon: a long, winding strip unlike both its sides.

The amplitudes and the edges are averaged along each of eight directions, and the contrast is
√Σ (c − l)(c − r), of the centre c and its left and right. It is the same for a bright and a dark strip, and
0 at a step. It is then averaged along the best smooth path of about 90 traces through each place, so that
length counts for more than strength.
"""

from functools import cache

import numpy as np
from scipy import ndimage

from tfgui.arrays import Floats, Ints
from tfgui.interpret.atlas.level_voices import kernel

# In cells: to each side, each way along the ribbon, and the smoothing. For about 4, 9 and 18 traces of width.
WIDTHS = ((2.0, 2, 0.0), (3.5, 3, 0.8), (7.0, 3, 1.5))

_DIRECTIONS = 8
_POWER = 0.7  # of the amplitude, so that dark ribbons can count as much as bright ones
_EDGES = 0.9  # what the edges count against the amplitudes
_AROUND = 37  # cells over which the usual amplitude and contrast are taken
_LEAST = 0.063  # contrast that is usual however clean the data
_MOST = 3.0  # times the usual contrast that one place can count
_STEP, _STEPS = 3, 7  # cells in a step of a path, and steps each way
_BEYOND = 1.0  # what a path meets once it has left the tile
_TURN = 0.15  # what a path pays to turn by one direction


def local_mean(values: Floats, weights: Floats) -> Floats:
    """Return the weighted mean of (..., rows, columns) over a wide square around each cell."""
    size = (1,) * (values.ndim - 2) + (_AROUND, _AROUND)
    mean = ndimage.uniform_filter(values * weights, size) / ndimage.uniform_filter(weights, _AROUND).clip(
        1e-3
    )
    return np.asarray(mean)


def ribbon_strengths(amplitudes: Floats, edges: Floats, live: Floats) -> Floats:
    """Return (widths, rows, columns) from a level's `amplitudes` (3, rows, columns). Noise gives about 1.

    `edges` is how unlike its neighbours each cell is, 0 to 1. `live` is 1 where there is data, else 0.
    """
    amplitudes = amplitudes ** np.float32(_POWER)
    usual = np.exp(local_mean(np.log((amplitudes**2).sum(axis=0) + np.float32(1e-6)), live))
    edges = edges.clip(0) ** np.float32(_POWER) * np.sqrt(usual) * np.float32(_EDGES)
    images = np.concatenate([amplitudes, [edges]])
    weights, strengths = live / (usual * np.float32(_POWER**2)), []
    for width in WIDTHS:
        contrast = np.sqrt((_products(images, *width) * weights).clip(0))
        # A direction in which the whole level is striped, as by footprint, counts for less.
        grain = contrast.mean(axis=(1, 2)) + np.float32(1e-9)
        contrast *= (np.median(grain) / grain).clip(0.4, 1.3)[:, None, None]
        contrast /= np.hypot(local_mean(contrast.max(axis=0), live), np.float32(_LEAST))
        strengths.append(_along_paths(np.minimum(contrast, np.float32(_MOST))))
    return np.array(strengths)


def _products(images: Floats, side: float, half: int, smoothing: float) -> Floats:
    """Return Σ (c − l)(c − r) as (directions, rows, columns)."""
    if smoothing:
        images = ndimage.gaussian_filter(images, (0, smoothing, smoothing), mode="nearest", truncate=2)
    margin = half + int(side) + 2
    padded = np.pad(images, ((0, 0), (margin, margin), (margin, margin)), mode="edge")
    out, width = np.zeros((_DIRECTIONS, *padded.shape[1:]), np.float32), padded.shape[2]
    along = np.column_stack([_steps(each, width)[:_DIRECTIONS] for each in range(-half, half + 1)])
    across = np.abs(_steps(side, width)[_DIRECTIONS // 2 :][:_DIRECTIONS])
    _sum_products(padded.reshape(len(padded), -1), along, across, out.reshape(_DIRECTIONS, -1))
    return out[:, margin:-margin, margin:-margin]


def _along_paths(contrast: Floats) -> Floats:
    margin = _STEP + 2
    padded = np.pad(contrast, ((0, 0), (margin, margin), (margin, margin)), constant_values=-1)
    out = np.zeros(padded.shape[1:], np.float32)
    _best_paths(padded.reshape(_DIRECTIONS, -1), _steps(_STEP, padded.shape[2]), out.ravel())
    # A good path may pass a place that is no part of the ribbon.
    return np.minimum(out[margin:-margin, margin:-margin], 1.3 * contrast.max(axis=0))


@cache
def _steps(length: float, width: int) -> Ints:
    """Return the steps of this length in a flat image, for twice `_DIRECTIONS` headings around the circle."""
    angles = np.pi * np.arange(2 * _DIRECTIONS) / _DIRECTIONS
    steps = np.rint(length * np.sin(angles)) * width + np.rint(length * np.cos(angles))
    return np.asarray(steps, np.int64)


@kernel
def _sum_products(images: Floats, along: Ints, across: Ints, out: Floats) -> None:
    reach = np.abs(along).max()
    count, scale = images.shape[1] - 2 * reach, np.float32(1 / along.shape[1] ** 2)
    line = np.empty(count, np.float32)
    for direction in range(len(along)):
        side = across[direction]
        total, centre, right = out[direction, reach + side :], line[side:], line[2 * side :]
        for image in range(len(images)):
            line[:] = 0
            for step in along[direction]:
                moved = images[image, reach + step :]
                for k in range(count):
                    line[k] += moved[k]
            for k in range(count - 2 * side):
                total[k] += scale * (centre[k] - line[k]) * (centre[k] - right[k])


@kernel
def _best_paths(contrast: Floats, steps: Ints, out: Floats) -> None:
    """Dynamic programming over place and heading. A place takes the mean of its two half paths, or less."""
    headings, size, reach = len(steps), contrast.shape[1], np.abs(steps).max()
    sums = np.empty((headings, size), np.float32)
    for h in range(headings):
        for k in range(size):
            sums[h, k] = _BEYOND if contrast[0, k] < 0 else contrast[h % _DIRECTIONS, k]
    longer, turn, sharp = sums.copy(), np.float32(_TURN), np.float32(4 * _TURN)
    for step in range(_STEPS):
        beyond = np.float32(_BEYOND * (step + 2))
        for h in range(headings):
            back = reach - steps[h]
            straight, here, new = sums[h, back:], contrast[h % _DIRECTIONS, reach:], longer[h, reach:]
            a, b = sums[(h + 1) % headings, back:], sums[(h - 1) % headings, back:]
            c, d = sums[(h + 2) % headings, back:], sums[(h - 2) % headings, back:]
            for k in range(size - 2 * reach):
                best = max(straight[k], max(a[k], b[k]) - turn, max(c[k], d[k]) - sharp)
                new[k] = beyond if here[k] < 0 else here[k] + best
            longer[h, :reach], longer[h, size - reach :] = beyond, beyond
        sums, longer = longer, sums
    lesser, greater = np.float32(0.7 / (_STEPS + 1)), np.float32(0.3 / (_STEPS + 1))
    for h in range(_DIRECTIONS):
        a, b = sums[h], sums[h + _DIRECTIONS]
        for k in range(size):
            out[k] = max(out[k], lesser * min(a[k], b[k]) + greater * max(a[k], b[k]))
