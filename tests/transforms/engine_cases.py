"""Signals and method lists that the engine's tests share."""

import numpy as np

from tfgui.transforms import METHODS

ENGINE = [name for name, method in METHODS.items() if method.module == "engine"]
LINEAR = [name for name in ENGINE if METHODS[name].operator == "linear"]
INVERTIBLE = [name for name in ENGINE if name != "set"]


def noise(*shape, seed=0):
    return np.random.default_rng(seed).standard_normal(shape).astype(np.float32)


def tone(freq, dt, samples, amplitude=1.0):
    return amplitude * np.cos(2 * np.pi * freq * dt * np.arange(samples) + 0.4)


def misfit(found, expected):
    """Relative root-mean-square error."""
    return np.linalg.norm(np.asarray(found, complex) - expected) / np.linalg.norm(
        np.asarray(expected, complex)
    )


def worst(found, expected):
    """The largest error as a share of the peak."""
    return np.abs(found - expected).max() / np.abs(expected).max()
