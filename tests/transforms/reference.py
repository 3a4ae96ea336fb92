"""The transforms in float64, straight from their formulas: slow, and sharing no code with the engine."""

import numpy as np


def sigmas(freqs, sigma=None, cycles=None, k=None, p=1.0, m=None):
    freqs = np.asarray(freqs, float)
    if sigma is not None:
        return np.full(freqs.shape, sigma)
    return cycles / freqs if cycles is not None else 1 / np.abs(k * freqs**p + m)


def voices(x, dt, freqs, power=0, times=None, **window):
    """W (power 0), Wu (1) or Wuu (2), as (freqs, times)."""
    tau = np.arange(len(x)) * dt
    rows = []
    for freq, sigma in zip(freqs, sigmas(freqs, **window), strict=True):
        u = np.arange(len(x) - 1, -len(x), -1) * dt if times is None else tau - np.asarray(times)[:, None]
        gaussian = np.exp(-0.5 * (u / sigma) ** 2) / (np.sqrt(2 * np.pi) * sigma)
        kernel = 2 * dt * u**power * gaussian * np.exp(-2j * np.pi * freq * u)
        rows.append(np.convolve(kernel, np.asarray(x, float), "valid") if times is None else kernel @ x)
    return np.array(rows)


def frequency(x, dt, freqs, order=1, **window):
    """W and its instantaneous frequency, of the first or second order."""
    sigma = sigmas(freqs, **window)[:, None]
    w = voices(x, dt, freqs, **window)
    r = voices(x, dt, freqs, 1, **window) / w
    estimate = np.asarray(freqs)[:, None] + r.imag / (2 * np.pi * sigma**2)
    if order == 2:
        q = 1 / sigma**2 - 1 / (voices(x, dt, freqs, 2, **window) / w - r**2)
        estimate -= (q * r).imag / (2 * np.pi)
    return w, estimate


def squeezed(x, dt, centres, band, grid, **window):
    """Σ w·W under a triangle around each of `centres`, from voices on the dense `grid`."""
    sigma = sigmas(grid, **window)
    weights = np.gradient(grid) * np.sqrt(2 * np.pi) * sigma
    w, estimate = frequency(x, dt, grid, **window)
    rows = []
    for centre in centres:
        gain = weights @ np.exp(-2 * (np.pi * sigma * (grid - centre)) ** 2)
        rows.append(weights @ (w * np.maximum(0, 1 - np.abs(estimate - centre) / band)) / gain)
    return np.array(rows)


def entropy(values):
    """Rényi entropy of order 3, in bits."""
    p = np.abs(values).astype(float) / np.abs(values).sum(dtype=float)
    return -0.5 * np.log2((p**3).sum())
