"""Ground roll told from reflections by how each voice changes across neighbouring traces.

In a window of traces, one voice at one time is the sum of two random waves. Reflections cross the spread
fast, with a power known from the frequencies above the corner. Ground roll has whatever wavenumbers and
power are left over, aliased or not. The Wiener estimate between them keeps reflections under strong ground
roll where their wavenumbers differ, and becomes a plain time-frequency mask where they do not. Offsets
enter as they are, so gaps and irregular spreads need no interpolation.
"""

from dataclasses import dataclass, replace

import numpy as np

from tfgui.arrays import Bools, Complexes, Floats
from tfgui.filters.coarse_voices import average, blur, power, trace_gains
from tfgui.progress import Progress
from tfgui.threads import run_blocks

_WINDOW = 16  # traces
_PASSES = 3
_FAN = np.linspace(-0.4, 1.0, 15)  # slownesses of reflections, as shares of the largest
_MARGIN = 4  # on the reflections' power: too much leaves a little ground roll, too little takes reflections
_ALIKE = (0.15, 0.6)  # correlation of neighbours: what noise reaches by chance, and reflections with statics
_FAINT = np.float32(1e-12)  # of power, with the traces' peaks near 1
_TINY = np.float32(1e-30)


@dataclass(frozen=True)
class Arm:
    """The voices (traces, frames, bands) of one side of a shot, in order of distance from it.

    The first `low` bands lie below the corner; the rest show the reflections alone. `inside` (traces,
    frames) marks the cone, `speed` is the velocity of its middle, and no reflection in it is slower than
    `slowest`.
    """

    voices: Complexes
    distance: Floats
    freqs: Floats
    low: int
    inside: Bools
    speed: float
    slowest: float


def ground_roll_voices(arm: Arm, progress: Progress) -> Complexes:
    """The part of the `low` bands that is ground roll."""
    count = len(arm.distance)
    width = min(_WINDOW, count)
    starts = np.unique(
        np.linspace(0, count - width, -(-2 * (count - width) // width) + 1).round().astype(int)
    )
    windows = [slice(start, start + width) for start in starts]
    taper = (np.sin(np.pi * (np.arange(width) + 0.5) / width) ** 2).astype(np.float32)
    gains = trace_gains(arm.voices)
    arm = replace(arm, voices=arm.voices / gains)
    expected = _reflection_power(arm)
    pieces = run_blocks(lambda window: _separate(arm, window, expected[window], taper), windows, progress)
    total, weight = np.zeros(expected.shape, np.complex64), np.zeros((count, 1, 1), np.float32)
    for window, piece in zip(windows, pieces, strict=True):
        total[window] += taper[:, None, None] * piece
        weight[window, 0, 0] += taper
    return total * (gains / weight)


def _reflection_power(arm: Arm) -> Floats:
    """Predict the reflections' power in the cone: the level above the corner times the spectrum outside."""
    smooth = _local_power(arm.voices, 4, 0.5)
    level = smooth[..., arm.low - 1 :].mean(axis=2, keepdims=True) + _FAINT
    clear = ~arm.inside & (level[..., 0] > 0.1 * np.median(level[arm.inside]))
    if clear.sum() >= 20:
        shape = np.median(smooth[clear][:, : arm.low] / level[clear], axis=0)
    else:
        shape = (np.arange(1, arm.low + 1, dtype=np.float32) / arm.low) ** 2
    return _MARGIN * level * np.clip(shape, 1e-4, 20)


def _local_power(voices: Complexes, traces: float, frames: float) -> Floats:
    return average(power(voices), np.ones(voices.shape[:2]), traces, frames)


def _separate(arm: Arm, window: slice, expected: Floats, taper: Floats) -> Complexes:
    """The ground roll in one window. Each pass learns both powers from what the last one separated."""
    result = np.zeros(expected.shape, np.complex64)
    reached = np.flatnonzero(arm.inside[window].any(axis=0))
    if not len(reached):
        return result
    frames = slice(reached[0], reached[-1] + 1)
    x = arm.distance[window] - arm.distance[window.start]
    voices, expected = arm.voices[window, frames], expected[:, frames]
    fan = _reflection_correlation(voices, x, arm, taper)
    # Centred on the cone's speed, one period of wavenumbers holds the true ones of aliased ground roll.
    centre = _waves(x, arm.freqs[: arm.low] / arm.speed)[:, None, :]
    step = max(x[-1] / max(len(x) - 1, 1), 1e-3)
    waves = _waves(x, (np.arange(2 * len(x)) / (2 * len(x)) - 0.5) / step)

    data, signal = voices[..., : arm.low], expected
    noise = np.maximum(_local_power(data, 1, 0.3) - signal, 0.1 * signal)
    roll = data * (noise / (noise + signal))
    for _ in range(_PASSES):
        levelled = roll * centre.conj() * (np.sqrt(noise) / (noise + signal))
        rolling = _covariance(_roll_correlation(levelled, waves, taper), np.sqrt(noise) * centre)
        solved = np.linalg.solve(
            rolling + _covariance(fan, np.sqrt(signal)), np.moveaxis(data, 0, -1)[..., None]
        )
        roll = np.moveaxis((rolling @ solved)[..., 0], -1, 0)
        noise = _local_power(roll, 1, 0.3) + 0.003 * signal
        signal = np.clip(_local_power(data - roll, 4, 0.7), expected / 2, expected * 2)
    result[:, frames] = roll
    return result


def _waves(x: Floats, wavenumbers: Floats) -> Complexes:
    """Return plane waves (x, *wavenumbers) that travel away from the shot."""
    return np.exp(-2j * np.pi * np.multiply.outer(x, wavenumbers)).astype(np.complex64)


def _covariance(correlation: Complexes, amplitude: np.ndarray) -> Complexes:
    """Scale a correlation by `amplitude` (traces, frames, bands) into (frames, bands, traces, traces)."""
    amplitude = np.ascontiguousarray(np.moveaxis(amplitude, 0, -1))
    return correlation * (amplitude[..., :, None] * amplitude[..., None, :].conj())


def _mixture(spectrum: Floats, waves: Complexes, white: float) -> Complexes:
    """The correlation (..., traces, traces) of `waves` (traces, n) with the powers `spectrum` (..., n)."""
    size = len(waves)
    spectrum = spectrum / (spectrum.sum(axis=-1, keepdims=True) + _TINY)
    products = np.ascontiguousarray(waves.T[:, :, None] * waves.T[:, None, :].conj()).reshape(-1, size * size)
    mixed = (spectrum.reshape(-1, len(products)) @ products.view(np.float32)).view(np.complex64)
    mixed[:, :: size + 1] += white
    return mixed.reshape(*spectrum.shape[:-1], size, size)


def _roll_correlation(roll: Complexes, waves: Complexes, taper: Floats) -> Complexes:
    """Model how ground roll correlates between traces, from its wavenumber spectrum in nearby frames."""
    spectrum = blur(power(np.tensordot(roll, waves.conj() * np.sqrt(taper)[:, None], (0, 0))), 1, 0)
    return _mixture(spectrum + 0.3 * np.median(spectrum, axis=-1, keepdims=True), waves, 1e-3)


def _reflection_correlation(voices: Complexes, x: Floats, arm: Arm, taper: Floats) -> Complexes:
    """Model how reflections correlate between traces, from the slownesses seen above the corner.

    A little of every other slowness is allowed, and 2 % for statics.

    Where those bands hold only random noise, so does the model. Otherwise the noise's fast part alone would
    be kept, and would look like short flat reflections.
    """
    waves = _waves(x, np.outer(arm.freqs, _FAN / arm.slowest))
    high = slice(arm.low - 1, None)
    stacks = np.einsum("xtb,xbp->tbp", voices[..., high] * taper[:, None, None], waves[:, high].conj())
    spectrum = blur(power(stacks).sum(axis=1), 0.7, 0)
    spectrum = (spectrum / (spectrum.max(axis=1, keepdims=True) + _TINY)) ** 1.5
    spectrum += 0.02 * np.exp(-((_FAN / 0.6) ** 2))
    fan = np.stack([_mixture(spectrum, waves[:, band], 0.02) for band in range(arm.low)], axis=1)
    random = _random_share(voices[..., high])[:, None, None, None]
    return (1 - random) * fan + random / _MARGIN * np.eye(len(x), dtype=np.float32)


def _random_share(voices: Complexes) -> Floats:
    """Rate each frame from 0, where neighbouring traces hold events, to 1, where they hold only noise."""
    pairs = voices[1:] * voices[:-1].conj()
    together, apart = (blur(each.sum(axis=(0, 2))[:, None], 1, 0)[:, 0] for each in (pairs, np.abs(pairs)))
    return np.interp(np.abs(together) / (apart + _TINY), _ALIKE, (1, 0)).astype(np.float32)
