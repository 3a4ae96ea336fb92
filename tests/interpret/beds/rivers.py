"""Channels of another make than `channels.py`: summed in the frequency domain, with all else drawn by lot."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import gaussian_filter

from tfgui.survey.array_survey import ArraySurvey

SAMPLES = 128
PROFILES = {
    "parabola": lambda u: 1 - u**2,
    "cosine": lambda u: np.cos(np.pi / 2 * u) ** 2,
    "trough": lambda u: np.sqrt(1 - u**2),
    "wedge": lambda u: 1 - u,
}
BEDDING = ("parallel", "dipping", "patchy")


@dataclass
class River:
    survey: ArraySurvey
    top: np.ndarray
    thickness: np.ndarray
    tuning: float
    cube: np.ndarray
    words: str


def river(seed, shape=(60, 70)):
    """A soft or hard sand up to 32 ms thick at 15 dB, under an Ormsby wavelet with corners of its own.

    Its contrast varies by 15 %, and reflectors a tenth to a fifth as strong run through it.
    """
    rng = np.random.default_rng([seed, 2])
    dt, sign = rng.choice([0.004, 0.004, 0.002]), rng.choice([-1, 1])
    profile, bedding, white = rng.choice(list(PROFILES)), BEDDING[seed % 3], bool(rng.integers(2))
    corners = np.cumsum(rng.uniform([3, 4, 32, 12], [8, 8, 48, 25]))
    samples = round(SAMPLES * 0.004 / dt)
    freqs = np.fft.rfftfreq(samples, dt)
    wavelet = np.interp(freqs, corners, [0, 1, 1, 0])
    y, x = np.indices(shape) / np.array(shape)[:, None, None]

    def smooth(size):
        field = gaussian_filter(rng.normal(size=shape), size)
        return (field - field.mean()) / field.std()

    centre = 0.5 + rng.uniform(0.1, 0.25) * np.sin(rng.uniform(4, 9) * y + rng.uniform(0, 7))
    thickness = 0.032 * PROFILES[profile](np.minimum(np.abs(x - centre) / rng.uniform(0.1, 0.25), 1))
    thickness[thickness < 1e-6] = 0
    top = 0.25 + rng.uniform(0, 0.03) * (x - y) + rng.uniform(0, 0.01) * np.sin(5 * x)

    def reflection(times, strength):
        return np.asarray(strength)[..., None] * np.exp(
            -2j * np.pi * (freqs * times[..., None]).astype(np.float32)
        )

    contrast = sign * (1 + 0.15 * smooth(rng.choice([0, 3, 8])))
    spectra = reflection(top, contrast) - reflection(top + thickness, contrast)
    for level in np.arange(-0.22, 0.24, 0.02) + rng.uniform(-0.01, 0.01, 23):
        strength = rng.choice([-1, 1]) * rng.uniform(0.1, 0.2)
        tilt = 0.03 * rng.normal(size=2) * (bedding == "dipping")
        strength = strength * smooth(6) if bedding == "patchy" else np.full(shape, strength)
        spectra += reflection(top + level + tilt[0] * (x - 0.5) + tilt[1] * (y - 0.5), strength)
    cube = np.fft.irfft(spectra * wavelet, samples)
    noise = rng.normal(size=cube.shape)
    noise = noise if white else np.fft.irfft(np.fft.rfft(noise) * wavelet, samples)
    cube = (cube + noise * cube.std() / noise.std() * 10 ** (-15 / 20)).astype(np.float32)
    tuning = np.fft.irfft(wavelet, 32 * samples)[: 4 * samples].argmin() * dt / 32
    words = (
        f"{'-'.join(f'{each:.0f}' for each in corners)} Hz, {dt * 1000:.0f} ms, {profile}, {bedding} beds, "
        f"{'white' if white else 'in-band'} noise"
    )
    return River(ArraySurvey(cube, dt), top, thickness, tuning, cube, words)
