"""Steps of half a period or more between neighbours, which a phase alone takes for the wrong cycle."""

import numpy as np

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.interpret.layers.grid_least_squares import Pair
from tfgui.interpret.layers.slab import TURN

_POOR = 0.4  # correlation under which a tie is looked at again
_MOST = 0.04  # of the ties: more than that is noise, not faults
_LAGS = np.arange(-6, 7)  # steps
_PATCH = 8  # traces each way whose poor ties vote together, since one alone matches somewhere by chance
_SURE = 0.55  # correlation


def jumps(windows: Complexes, agreement: Floats, pair: Pair) -> tuple[tuple[Ints, Ints], Floats, Floats]:
    """The (rows, columns) of ties that match clearly better at another lag, that lag, and the match."""
    ties = np.flatnonzero((agreement < _POOR) & (agreement != 0))
    if len(ties) > (most := int(_MOST * agreement.size) + 1):
        ties = ties[np.argpartition(agreement.flat[ties], most)[:most]]
    rows, columns = np.divmod(ties, agreement.shape[1])
    near, far = windows[pair.near][rows, columns], windows[pair.far][rows, columns]
    size = near.shape[1]
    far = np.pad(far, ((0, 0), (_LAGS[-1], _LAGS[-1])))
    frames = np.lib.stride_tricks.sliding_window_view(far, size, axis=1)
    products = np.vecdot(frames, near[:, None]) * np.exp(-1j * TURN * _LAGS)

    patches = rows // _PATCH * agreement.shape[1] + columns // _PATCH
    _, patch, votes = np.unique(patches, return_inverse=True, return_counts=True)
    mean = np.zeros((len(votes), len(_LAGS)), complex)
    np.add.at(mean, patch, products)
    mean /= votes[:, None]
    match = np.minimum(np.abs(mean), 1.4 * mean.real)
    best = match.argmax(axis=1)
    sure = match.max(axis=1) > _SURE + 0.2 / votes

    own = products[np.arange(len(ties)), best[patch]]
    kept = sure[patch] & (own.real > 0)
    lags = _LAGS[best[patch]] + np.angle(own) / TURN
    return (rows[kept], columns[kept]), lags[kept], np.abs(own[kept])
