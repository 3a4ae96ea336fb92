"""Folded, faulted sections and their noise, for judging a denoiser against a known answer."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.synthetic.wavelets import ricker


class Fault(NamedTuple):
    """A fault: `place` as a share of the line at mid-time, `throw` in s, `lean` in traces a second."""

    place: float
    throw: float
    lean: float = 0.0


FAULTS = (Fault(0.35, 0.024, 14), Fault(0.7, -0.016))


def folded_section(
    *,
    traces: int = 120,
    samples: int = 500,
    dt: float = 0.002,
    frequency: float = 30.0,
    fold: float = 0.03,
    wavelength: float = 90.0,
    dip: float = 0.0003,
    faults: Sequence[Fault] = FAULTS,
    beds: float = 30.0,
    variation: float = 0.2,
    seed: int = 0,
) -> Floats:
    """Generate (traces, samples) of Ricker reflections, `beds` a second, varying in strength by `variation`.

    The folds grow with time to `fold` s and repeat every `wavelength` traces. `dip` is in s a trace.
    """
    random = np.random.default_rng(seed)
    duration, x, t = samples * dt, np.arange(traces), dt * np.arange(samples)
    phase = 2 * np.pi * (x / wavelength + random.random())
    relief = np.sin(phase) + 0.2 * np.sin(2.3 * phase)
    section = np.zeros((traces, samples))
    for depth in random.uniform(0.03, 0.97, max(1, round(beds * duration))):
        times = depth * duration + fold * (0.5 + 0.5 * depth) * relief + dip * (x - traces / 2)
        for fault in faults:
            times += fault.throw * (x >= fault.place * traces + fault.lean * (depth - 0.5) * duration)
        swell = np.sin(2 * np.pi * (x / random.uniform(40, 160) + random.random()))
        strength = random.choice((-1, 1)) * random.uniform(0.3, 1) * (1 + variation * swell)
        section += strength[:, None] * ricker(t - times[:, None], frequency)
    return section.astype(np.float32)


def with_noise(
    section: Floats, dt: float, snr_db: float, band: tuple[float, float] | None = None, seed: int = 0
) -> Floats:
    """Add Gaussian noise exactly `snr_db` below the section, white or confined to `band` (Hz)."""
    noise = np.random.default_rng([seed, 1]).standard_normal(section.shape)
    if band is not None:
        freqs = np.fft.rfftfreq(section.shape[-1], dt)
        noise = np.fft.irfft(
            np.fft.rfft(noise) * ((freqs >= band[0]) & (freqs <= band[1])), section.shape[-1]
        )
    noise *= np.linalg.norm(section) / np.linalg.norm(noise) * 10 ** (-snr_db / 20)
    return (section + noise).astype(np.float32)
