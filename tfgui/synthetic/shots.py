"""Shot gathers whose reflections and ground roll are known apart."""

from collections.abc import Sequence
from typing import Literal, NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.synthetic.wavelets import ricker, ricker_spectrum

Train = Literal["dispersive", "modes", "sweep"]


class Shot(NamedTuple):
    """A generated gather in two parts, each (traces, samples), with its `dt` (s) and `offsets` (m)."""

    reflections: Floats
    ground_roll: Floats
    dt: float
    offsets: Floats

    @property
    def gather(self) -> Floats:
        return self.reflections + self.ground_roll


def spread(
    spacing: float, traces: int = 96, *, split: bool = False, jitter: float = 0.0, seed: int = 0
) -> Floats:
    """Signed offsets (m), each off its station by up to `jitter` of the spacing."""
    stations = np.arange(traces) - (traces - 1) / 2 if split else np.arange(traces) + 2.0
    return spacing * (stations + jitter * np.random.default_rng([seed, 1]).uniform(-1, 1, traces))


def patch(asides: Sequence[float], spacing: float = 25.0, receivers: int = 101) -> Floats:
    """Return X and Y (traces, 2) in m from the source, of lines along X that pass `asides` from it."""
    return np.array([(x, y) for y in asides for x in spread(spacing, receivers, split=True)])


def land_shot(
    offsets: Floats,
    *,
    dt: float = 0.002,
    duration: float = 2.0,
    frequency: float = 28.0,
    roll_frequency: float = 11.0,
    velocities: tuple[float, float] = (420.0, 800.0),
    strength: float = 4.0,
    train: Train = "dispersive",
    roughness: float = 0.0,
    statics: float = 0.0,
    dip: float = 0.0,
    seed: int = 0,
) -> Shot:
    """Twelve hyperbolas under ground roll whose RMS amplitude is `strength` times theirs.

    The default makes its peaks about ten times as high as theirs.
    The train is one dispersive mode, four wavelets at their own speeds, or a sweep that fills the cone.
    `roughness` disturbs its gain by that share, and its time by that many radians, from trace to trace.
    `statics` (s) is the standard deviation of each receiver's delay. `offsets` may be a `patch`, and the
    reflectors deepen by `dip` degrees towards +X and +Y.
    """
    random = np.random.default_rng(seed)
    places = np.reshape(offsets, (len(offsets), -1))
    distance = np.linalg.norm(places, axis=1, keepdims=True)
    downdip = np.sin(np.radians(dip)) * places.sum(axis=1, keepdims=True) / np.sqrt(places.shape[1])
    delays = statics * np.random.default_rng([seed, 2]).standard_normal((len(offsets), 1))
    t = dt * np.arange(round(duration / dt)) - delays
    reflections = np.zeros(t.shape)
    for depth in (np.arange(12) + random.uniform(0.1, 0.9, 12)) / 12:
        time, velocity = (0.12 + 0.8 * depth) * duration, 1700 + 1600 * depth
        arrival = np.sqrt(time**2 + (distance / velocity) ** 2 + 2 * time * downdip / velocity)
        reflections += random.choice((-1, 1)) * random.uniform(0.5, 1) * ricker(t - arrival, frequency)
    gain, delay = roughness * random.standard_normal((2, len(offsets), 1))
    start = 0.05 + delay / (2 * np.pi * roll_frequency)
    roll = _TRAINS[train](t - start, distance, roll_frequency, *velocities)
    roll *= (1 + gain) / np.sqrt(1 + distance / 100)
    roll *= strength * np.linalg.norm(reflections) / np.linalg.norm(roll)
    return Shot(reflections.astype(np.float32), roll.astype(np.float32), dt, offsets)


def _dispersive(t: Floats, distance: Floats, frequency: float, slow: float, fast: float) -> Floats:
    """Generate one mode whose phase velocity falls from `fast` at 0 Hz towards `slow`."""
    dt = t[0, 1] - t[0, 0]
    size = 2 * (t.shape[1] + round(distance.max() / slow / dt))
    freqs = np.fft.rfftfreq(size, dt)
    velocity = slow + (fast - slow) * np.exp(-freqs / frequency)
    spectra = ricker_spectrum(freqs, frequency) * np.exp(
        2j * np.pi * freqs * (t[:, :1] - distance / velocity)
    )
    return np.fft.irfft(spectra, size)[:, : t.shape[1]]


def _modes(t: Floats, distance: Floats, frequency: float, slow: float, fast: float) -> Floats:
    pairs = zip(np.linspace(fast, slow, 4), frequency * np.linspace(0.75, 1.2, 4), strict=True)
    return np.sum([ricker(t - distance / velocity, peak) for velocity, peak in pairs], axis=0)


def _sweep(t: Floats, distance: Floats, frequency: float, slow: float, fast: float) -> Floats:
    length = distance / slow - distance / fast + 2 / frequency
    share = np.clip((t - distance / fast) / length, 0, 1)
    return np.sin(np.pi * share) ** 2 * np.sin(2 * np.pi * frequency * length * share * (0.6 + 0.4 * share))


_TRAINS = {"dispersive": _dispersive, "modes": _modes, "sweep": _sweep}
