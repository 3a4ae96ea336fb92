"""How concentrated a time-frequency picture is. Compare values only on the same grid."""

import numpy as np

from tfgui.arrays import Complexes, Floats


def _shares(values: Complexes | Floats) -> Floats:
    amplitude = np.abs(values).astype(float).ravel()
    total = amplitude.sum()
    return amplitude / total if 0 < total < np.inf else np.array([np.nan])


def renyi_entropy(values: Complexes | Floats) -> float:
    """Rényi entropy of order 3 in bits: one bit less is a picture half the size. NaN for an empty one."""
    shares = _shares(values)
    return float(-0.5 * np.log2(np.sum(shares * shares * shares)))


def concentration(values: Complexes | Floats) -> float:
    """‖A‖₂ / ‖A‖₁ of the amplitude, which the window search maximises. NaN for an empty picture."""
    return float(np.sqrt(np.sum(_shares(values) ** 2)))
