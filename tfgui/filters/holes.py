"""Holes and mutes filled from their rims, for a filter that would otherwise see a step there."""

from functools import cache
from itertools import product

import numpy as np

from tfgui.arrays import Bools, Floats
from tfgui.threads import spans

FILL_REACH = 3  # traces
_FILL_SIGMA = 1.4
_FILL_FADE = 0.2  # the share of live neighbours below which the fill fades
_FILL_BLOCK = 24  # traces each way at a time, so that only rims cost anything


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
