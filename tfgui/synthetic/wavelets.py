"""Wavelets and noise, the ingredients of generated traces. Times are in seconds from the wavelet's centre."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal


def ricker(t: Floats, frequency: float) -> Floats:
    """The zero-phase Ricker wavelet with its spectral peak at `frequency`, 1 at its centre."""
    square = (np.pi * frequency * t) ** 2
    return (1 - 2 * square) * np.exp(-square)


def ricker_spectrum(freqs: Floats, frequency: float) -> Floats:
    """The Fourier transform of `ricker`. Divide by the sample interval for a discrete transform."""
    square = (freqs / frequency) ** 2
    return 2 / (np.sqrt(np.pi) * frequency) * square * np.exp(-square)


def morlet(t: Floats, frequency: float, scale: float = 1.0, phase: float = 0.0) -> Floats:
    """A cosine under a Gaussian that is `scale` periods wide at half its height."""
    return np.exp(-4 * np.log(2) * (frequency * t / scale) ** 2) * np.cos(2 * np.pi * frequency * t + phase)


def add_noise(x: Floats, snr_db: float | None, seed: int = 0) -> Floats:
    """`x` in float32 with white Gaussian noise exactly `snr_db` below its power; None adds none."""
    if snr_db is None:
        return x.astype(np.float32)
    if not abs(snr_db) <= 200:
        raise Refusal(f"A signal-to-noise ratio of {snr_db} dB is out of range. Give -200 to 200 dB.")
    noise = np.random.default_rng(seed).standard_normal(x.shape)
    noise *= np.linalg.norm(x) / np.linalg.norm(noise) * 10 ** (-snr_db / 20)
    return (x + noise).astype(np.float32)
