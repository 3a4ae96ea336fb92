"""Gaussian averages over traces and frames, several times faster than scipy's and free of the GIL."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.compiling import compiled


def blur(values: np.ndarray, traces: float, frames: float) -> np.ndarray:
    """Smooth axes 0 and 1 with these standard deviations, taking zeros beyond the edges."""
    kind = np.complex64 if np.iscomplexobj(values) else np.float32
    flat = np.ascontiguousarray(values, kind).reshape(len(values), -1).view(np.float32)
    smooth = _blur(flat, _gaussian(traces), _gaussian(frames), flat.shape[1] // values.shape[1])
    return smooth.view(kind).reshape(values.shape)


def average(values: np.ndarray, weights: np.ndarray, traces: float, frames: float) -> np.ndarray:
    """The local mean under `weights` (traces, frames); 0 where none is in reach."""
    weights = np.asarray(weights, np.float32).reshape(weights.shape + (1,) * (values.ndim - 2))
    return blur(values * weights, traces, frames) * (1 / (blur(weights, traces, frames) + 1e-12))


def _gaussian(sigma: float) -> Floats:
    reach = round(2.5 * sigma)
    weights = np.exp(-0.5 * (np.arange(-reach, reach + 1) / max(sigma, 1e-3)) ** 2)
    return (weights / weights.sum()).astype(np.float32)


@compiled
def _blur(rows: Floats, across: Floats, along: Floats, stride: int) -> Floats:
    count, size = rows.shape
    margin = len(along) // 2 * stride
    smooth = np.zeros_like(rows)
    padded = np.zeros(size + 2 * margin, np.float32)
    middle = padded[margin : margin + size]
    for x in range(count):
        middle[:] = 0
        for tap in range(len(across)):
            if 0 <= x + tap - len(across) // 2 < count:
                _add(middle, across[tap], rows[x + tap - len(across) // 2])
        for tap in range(len(along)):
            _add(smooth[x], along[tap], padded[tap * stride :])
    return smooth


@compiled
def _add(total: Floats, weight: float, values: Floats) -> None:
    for i in range(len(total)):
        total[i] += weight * values[i]
