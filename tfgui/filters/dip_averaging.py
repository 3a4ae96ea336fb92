"""Random noise removed by averaging voices along the dip, as far as the signal stays the same.

Each pass runs a mean from the left and one from the right. Where the two fail to meet, the dip is corrected,
the signal is allowed to change faster, or a fault is marked that the next pass does not average across.
Every estimate is local, so a block with a halo gives what the whole line gives.
"""

from collections.abc import Generator

import numpy as np
from scipy.ndimage import maximum_filter1d

from tfgui.arrays import Bools, Complexes, Floats
from tfgui.filters import steering_kernels
from tfgui.filters.coarse_voices import CoarseStft, average, blur, power, trace_gains
from tfgui.filters.trace_panel import muted

_PASSES = 4
STEPS = 4 * _PASSES + 8  # how often `steer` yields
_TRIAL_DIPS = np.linspace(-0.5, 0.5, 41, dtype=np.float32)
_QUIET = np.float32(1e-14)
_LEAST_SNR, _MOST_SNR = 0.01, 1e6


def hop_for(dt: float) -> int:
    """Return the samples between frames: 20 ms, which gives bands 12.5 Hz apart."""
    return int(np.clip(round(0.02 / dt), 4, 32))


def steer(traces: Floats, dt: float, strength: float) -> Generator[None, None, Floats]:
    """Denoise three traces or more along the dip, yielding between steps so that progress can be shown."""
    frames = CoarseStft(traces.shape[1], hop_for(dt))
    voices, filled = frames.voices(traces), frames.share((~muted(traces)).astype(np.float32))
    gains = trace_gains(voices)
    voices /= gains
    live = (filled > 0).astype(np.float32)
    turns = steering_kernels.turn_table(frames.bands)
    yield
    energy = average(power(voices), live, 2, 2)
    yield
    dips = _scan_dips(voices, energy, live)
    yield
    noise = _noise_level(voices, dips, filled, turns)
    snr = _at_gaps(energy / noise - 1)
    del energy
    change, faults = np.full(dips.shape, 0.015, np.float32), np.zeros_like(dips)
    for number in range(_PASSES + 1):
        yield
        last = number == _PASSES
        # Strength acts on the last pass alone, or the estimates would adapt to undo it.
        allowed = change / np.float32(strength**4 if last else 1) + faults
        left = steering_kernels.running_mean(voices, live, dips, snr, allowed, turns, 1)
        yield
        right = steering_kernels.running_mean(voices, live, dips, snr, allowed, turns, -1)
        yield
        means, total, left_in = steering_kernels.join(left, right, voices, live, noise)
        total, left_in = average(total, live, 2, 0.7), average(left_in, live, 2, 0.7)
        if last:
            break
        snr = _at_gaps(total - 1.3 * left_in)
        yield
        if number < 2:
            # A band that is nearly free of noise shows only the model's own errors: do not let it rule.
            say = noise / (noise + 0.3 * noise.max(axis=2, keepdims=True))
        ties = steering_kernels.misties(left, right, dips, snr, change, noise, say, turns)
        del left, right
        change, faults = _change_and_faults(ties, change)
        dips = _corrected(dips, ties, faults)
        if number == 0:
            yield
            noise = _noise_level(voices, dips, filled, turns)
    yield
    left_in *= min(strength, 1) * strength
    signal = np.maximum(total - 1.3 * left_in, 0)
    return traces - gains[:, 0] * frames.traces(voices - means * (signal / (signal + left_in + _QUIET)))


def _at_gaps(snr: Floats) -> Floats:
    return np.clip(0.5 * (snr[1:] + snr[:-1]), _LEAST_SNR, _MOST_SNR)


def _scan_dips(voices: Complexes, energy: Floats, live: Floats) -> Floats:
    """The dip that best explains the phase steps of all bands, each weighted by how coherent it is."""
    pairs = live[1:] * live[:-1]
    steps = average(voices[1:] * voices[:-1].conj(), pairs, 2, 2)
    coherent = average(np.abs(steps), pairs, 8, 6)
    whole = np.maximum(average(energy[1:], pairs, 8, 6), coherent) + _QUIET
    coherence = coherent / whole
    floor = 0.3 * (whole - coherent).max(axis=2, keepdims=True)
    steps *= np.maximum(coherence - 0.15, 0.01) / (whole * (1.2 - coherence**2) + floor)
    undo = np.exp(-1j * steering_kernels.TURN * np.outer(_TRIAL_DIPS, np.arange(voices.shape[2])))
    undo *= 1 - 0.5 * _TRIAL_DIPS[:, None] ** 2  # between aliases, the gentler dip
    scores = steps.view(np.float32).reshape(pairs.size, -1) @ undo.astype(np.complex64).view(np.float32).T
    best = _TRIAL_DIPS[scores.argmax(axis=1)].reshape(pairs.shape)
    return average(best, np.maximum(scores.max(axis=1), 0).reshape(pairs.shape), 1.5, 1)


def _noise_level(voices: Complexes, dips: Floats, filled: Floats, turns: Complexes) -> Floats:
    """Power of the noise in each voice. A mean of logarithms is hardly moved by faults."""
    usable: Bools = np.zeros(filled.shape, bool)
    usable[1:-1] = np.minimum(np.minimum(filled[2:], filled[:-2]), filled[1:-1]) > 0.8
    logarithm = np.log(steering_kernels.roughness(voices, dips, turns) / _QUIET + 1)
    level = average(logarithm, usable, 12, 10) + np.float32(np.euler_gamma)
    level[..., [0, -1]] += np.log(2)  # these two bands are real, so their logarithm lies lower
    return _QUIET * np.exp(level)


def _change_and_faults(ties: Floats, change: Floats) -> tuple[Floats, Floats]:
    """The share of the signal that changes at each gap: gradually, and all at once at a fault."""
    seen, expected, signal = (blur(sums, 0, 0.7) + 1e-6 for sums in ties[:3])
    excess = np.maximum(seen - 1.5 * expected - 2 * np.sqrt(expected), 0)
    # A fault spoils the ties for some traces around it; it lies at the worst of them.
    worst = np.exp(np.maximum(seen - maximum_filter1d(seen, 9, axis=0), -30))
    surprise = average(np.log(seen / expected), expected > 1e-3, 6, 4)
    return np.clip(change * np.exp(2 * surprise), 2e-4, 1), np.minimum(3 * worst * excess / signal, 1e3)


def _corrected(dips: Floats, ties: Floats, faults: Floats) -> Floats:
    weights = ties[4] / (1 + 20 * faults) + 1e-3
    wanted = dips + ties[3] / (1 + 20 * faults) / weights
    smooth = average(wanted, weights, 3, 1.5)
    smooth += average(wanted - smooth, weights, 3, 1.5)  # one smoothing alone flattens the folds
    return np.clip(smooth, -0.6, 0.6)
