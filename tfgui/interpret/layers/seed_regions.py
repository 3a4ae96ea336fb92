"""Which seed speaks for each trace, when the surface passes some seeds on another cycle than others."""

import numpy as np
from scipy import ndimage

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.interpret.layers.fault_polylines import Cuts
from tfgui.interpret.layers.grid_least_squares import pairs
from tfgui.interpret.layers.grid_paths import nearest_seeds

_MODELS = 12  # seeds of a group with which each trace is compared
_AROUND = 4  # traces each side of a seed that make its waveform
_CHANCE = 0.1  # a difference of correlations that means nothing


def territories(
    windows: Complexes, doubt: Floats, seeds: tuple[Ints, Ints], groups: Ints, faults: Cuts
) -> Ints:
    """The number of the seed that reaches each trace most cheaply.

    A way is dear across faults, through `doubt`, and over traces that look more like another group's seeds.
    """
    shape = doubt.shape
    members = [np.flatnonzero(groups == group) for group in np.unique(groups)]
    looks = [_looks(windows, seeds[0][some], seeds[1][some]) for some in members]
    best = np.max(looks, axis=0)
    owners, lowest = np.zeros(shape, np.intp), np.full(shape, np.inf)
    for some, look in zip(members, looks, strict=True):
        foreign = (best - look - _CHANCE).clip(0) ** 2
        costs = {
            pair: (doubt[pair.near] + doubt[pair.far]) ** 8 + foreign[pair.near] + 1e6 * faults.get(pair, 0)
            for pair in pairs(shape)
        }
        nearest, cost = nearest_seeds(costs, shape, (seeds[0][some], seeds[1][some]))
        owners, lowest = np.where(cost < lowest, some[nearest], owners), np.minimum(cost, lowest)
    return owners


def _looks(windows: Complexes, rows: Ints, columns: Ints) -> Floats:
    """The best correlation of the traces near each node with those near any of these seeds."""
    step, look = -(-len(rows) // _MODELS), np.zeros(windows.shape[:2], np.float32)
    for row, column in zip(rows[::step], columns[::step], strict=True):
        near = windows[
            max(row - _AROUND, 0) : row + _AROUND + 1, max(column - _AROUND, 0) : column + _AROUND + 1
        ]
        model = near.sum(axis=(0, 1))
        look = np.maximum(look, (windows @ model.conj()).real / (np.linalg.norm(model) + 1e-20))
    return np.asarray(ndimage.uniform_filter(look, 3))
