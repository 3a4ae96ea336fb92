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
    """Return `x` as float32 with white Gaussian noise exactly `snr_db` below its power. None adds none."""
    if snr_db is None:
        return x.astype(np.float32)
    if not abs(snr_db) <= 200:
        raise Refusal(f"A signal-to-noise ratio of {snr_db} dB is out of range. Give -200 to 200 dB.")
    noise = np.random.default_rng(seed).standard_normal(x.shape)
    noise *= np.linalg.norm(x) / np.linalg.norm(noise) * 10 ** (-snr_db / 20)
    return (x + noise).astype(np.float32)


def three_rickers(t: Floats) -> Floats:
    """Li et al. (2021), figure 4: a 30 Hz wavelet, and two of 50 Hz that are 15 ms apart."""
    return ricker(t - 0.2, 30) + ricker(t - 0.7, 50) + ricker(t - 0.715, 50)


def three_chirps(t: Floats) -> Floats:
    """Liu et al. (2018), equation 9: 30 to 38, 20 to 24 and 10 to 8 Hz in one second."""
    sweeps = ((30, 8), (20, 4), (10, -2))
    return np.sum([np.cos(2 * np.pi * (start + rate * t / 2) * t) for start, rate in sweeps], axis=0)


def thin_beds(t: Floats) -> Floats:
    """Liu et al. (2018), figure 4: one reflection, an opposite pair 30 ms apart, a like pair 40 ms apart."""
    reflections = ((0.1, 0.3), (0.25, 0.3), (0.28, -0.3), (0.43, 0.3), (0.47, 0.3))
    return np.sum([size * ricker(t - time, 50) for time, size in reflections], axis=0)


def tone_then_modulation(t: Floats) -> Floats:
    """Yu et al. (2022), figure 1: 33 Hz until 600 ms, then 50 ± 21 Hz with a period of 300 ms."""
    ms = 1000 * t
    modulated = np.cos(np.pi * ms / 10 + 2 * np.pi * np.sin(np.pi * ms / 150))
    return np.where(ms < 600.5, 0.7 * np.cos(np.pi * ms / 15), modulated)


def eight_morlets(t: Floats) -> Floats:
    """Yu et al. (2022), figure 3: eight Morlet wavelets of 20 to 50 Hz."""
    groups = (  # frequency, scale, phase, times
        (20, 1, 0, (0.25, 0.7)),
        (30, 2, 0, (0.2, 0.6)),
        (40, 2, np.pi / 2, (0.45,)),
        (50, 2, np.pi / 2, (0.15, 0.4, 0.8)),
    )
    wavelets = [morlet(t - time, f, scale, phase) for f, scale, phase, times in groups for time in times]
    return np.sum(wavelets, axis=0)


def three_modes(t: Floats) -> Floats:
    """Zhou et al. (2023), equation 13. The second mode rises through the third, at 9 Hz, near 5 s."""
    first = (2 + 0.2 * np.cos(t)) * np.cos(2 * np.pi * (3 * t + 0.6 * np.cos(t)))
    envelope = 0.6 * (1 + 0.3 * np.cos(2 * t)) * np.exp(-t / 20)
    second = envelope * np.cos(2 * np.pi * (5 * t + 0.6 * t**1.8 + 0.3 * np.sin(t)))
    return first + second + 0.4 * np.cos(2 * np.pi * 9 * t)


def tones_and_wavelets(t: Floats) -> Floats:
    """Liu et al. (2016), figure 1: 20 Hz then 10 Hz, with a Morlet and two Ricker wavelets on top."""
    tones = np.where(t < 1, np.sin(2 * np.pi * 20 * t), np.cos(2 * np.pi * 10 * t))
    return tones + morlet(t - 0.6, 100, 2) + ricker(t - 1.4, 45) - ricker(t - 1.8, 70)
