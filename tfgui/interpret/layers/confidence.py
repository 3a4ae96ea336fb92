"""How far a surface can be trusted, from 0 to 1."""

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Complexes, Floats, Ints
from tfgui.interpret.layers.grid_least_squares import Ties, pairs
from tfgui.interpret.layers.grid_paths import bottleneck
from tfgui.interpret.layers.slab import products

_FAR = 8  # traces between those that tell whether a cycle was skipped
_PATCH = 4  # traces each way that count as one in the search for paths
_UNKNOWN = 0.5  # the agreement that a gap in the data counts as


def likeness(agreement: Ties, live: Bools) -> Floats:
    """The mean correlation of each flattened trace with those around it."""
    total, count = np.zeros(live.shape), np.zeros(live.shape)
    for pair, correlation in agreement.items():
        both = live[pair.near] & live[pair.far]
        for side in (pair.near, pair.far):
            total[side] += correlation
            count[side] += both
    return (ndimage.uniform_filter(total, 3) / ndimage.uniform_filter(count, 3).clip(1e-6)).clip(0, 1)


def weakest_link(windows: Complexes, seeds: tuple[Ints, Ints]) -> Floats:
    """The poorest agreement on the best way from a seed to each trace. A skipped cycle bars every way."""
    shape = windows.shape[:2]
    links = np.ones(shape)
    for pair in pairs(shape, (_FAR,)):
        agreement = products(windows, pair).real
        both = ndimage.uniform_filter((agreement != 0).astype(np.float32), _FAR + 1)
        mean = (ndimage.uniform_filter(agreement, _FAR + 1) + 1e-3 * _UNKNOWN) / (both + 1e-3)
        edges = [(_FAR // 2 * (axis == pair.axis),) * 2 for axis in (0, 1)]
        links = np.minimum(links, np.pad(mean, edges, "edge"))
    links = links[::_PATCH, ::_PATCH].clip(0.05)
    starts, near = (seeds[0] // _PATCH, seeds[1] // _PATCH), np.zeros(links.shape, bool)
    near[starts] = True
    # A narrow gap in a barrier is no way through, and a seed in a poor spot does not spoil the whole map.
    ways = np.where(ndimage.maximum_filter(near, 7), 1, ndimage.minimum_filter(links, 3))
    weakest = np.minimum(links, ndimage.maximum_filter(bottleneck(ways, starts), 3))
    weakest = weakest.repeat(_PATCH, 0).repeat(_PATCH, 1)[: shape[0], : shape[1]]
    return np.asarray(ndimage.uniform_filter(weakest, _PATCH + 1).clip(0))
