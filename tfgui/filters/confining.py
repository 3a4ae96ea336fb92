"""Keeping what is removed inside a time window and below a frequency at once.

Cutting in time spreads energy above the corner, and cutting in frequency rings out of the window. Ground
roll is so strong that either would show, so the two limits are met together, by conjugate gradients.
"""

import numpy as np
from scipy import fft

from tfgui.arrays import Bools, Floats

_PENALTY = np.float32(1e4)
_MOST_STEPS = 30


def confine(traces: Floats, window: Bools, high: Bools, size: int, allowed: Floats) -> Floats:
    """The nearest traces that are zero outside `window` and weak in the bins `high` of an FFT of `size`.

    `traces` are already zero outside. Each is left alone once its energy there is under its `allowed`.
    """
    result = traces.copy()
    leak = band_part(result, high, size)
    rows = np.arange(len(traces))
    residual = -_PENALTY * leak * window
    direction = residual.copy()
    for _ in range(_MOST_STEPS):
        norm = np.vecdot(residual, residual)
        going = (np.vecdot(leak, result[rows]) > allowed[rows]) & (norm > 1e-20)
        if not going.any():
            break
        rows, leak, residual, direction, norm = (
            part[going] for part in (rows, leak, residual, direction, norm)
        )
        leaking = band_part(direction, high, size)
        change = direction + _PENALTY * leaking * window[rows]
        length = (norm / np.vecdot(direction, change))[:, None]
        result[rows] += length * direction
        leak += length * leaking
        residual -= length * change
        direction = residual + (np.vecdot(residual, residual) / norm)[:, None] * direction
    return result


def band_part(traces: Floats, weights: np.ndarray, size: int) -> Floats:
    """`traces` filtered by `weights` on the bins of an FFT of `size`."""
    return fft.irfft(fft.rfft(traces, size) * weights, size)[:, : traces.shape[1]]
