"""Kernels that carry voices from trace to trace along the dip.

Voices are (traces, frames, bands) from `CoarseStft`. A gap lies between two neighbouring traces, and its dip
is in hops a trace. A count says how many traces' worth of noise a running mean has averaged.
"""

import numpy as np

from tfgui.arrays import Complexes, Floats
from tfgui.compiling import compiled
from tfgui.filters.coarse_voices import OVERLAP

# No fastmath: with it, a kernel rounds differently when it is compiled than when it is loaded from the cache.

TURN = 2 * np.pi / OVERLAP  # radians by which a delay of one hop turns band 1
_STEPS = 1024  # in a table of phase turns, for each hop of delay
ONE = np.float32(1)
_FORGETTING = np.float32(1 / 12**2)  # no mean remembers more than about 12 traces, so a halo can cover it


def turn_table(bands: int) -> Complexes:
    """The phase factor of each band for delays of -1 to 1 hop."""
    delays = np.linspace(-1, 1, 2 * _STEPS + 1)
    return np.exp(-1j * TURN * np.outer(delays, np.arange(bands))).astype(np.complex64)


@compiled
def _delay(voices: Complexes, delays: Floats, scale: float, turns: Complexes, out: Complexes) -> None:
    """One trace's voices, later by `scale * delays` hops: cubic between frames, exact in phase."""
    last = len(voices) - 1
    source, target = voices.view(np.float32), out.view(np.float32)
    for t in range(last + 1):
        step = min(max(int((scale * delays[t] + 1) * _STEPS + 0.5), 0), 2 * _STEPS)
        place = t + 1 - step / _STEPS
        k = int(np.floor(place))
        u = place - k
        w0, w1 = np.float32(-u * (u - 1) * (u - 2) / 6), np.float32((u + 1) * (u - 1) * (u - 2) / 2)
        w2, w3 = np.float32(-(u + 1) * u * (u - 2) / 2), np.float32((u + 1) * u * (u - 1) / 6)
        k0, k1, k2, k3 = max(k - 1, 0), min(max(k, 0), last), min(k + 1, last), min(k + 2, last)
        for i in range(source.shape[1]):
            target[t, i] = w0 * source[k0, i] + w1 * source[k1, i] + w2 * source[k2, i] + w3 * source[k3, i]
        for b in range(out.shape[1]):
            out[t, b] *= turns[step, b]


@compiled
def roughness(voices: Complexes, dips: Floats, turns: Complexes) -> Floats:
    """Power of each trace less the mean of its two neighbours, scaled to read the power of noise."""
    power = np.zeros(voices.shape, np.float32)
    left, right = np.empty_like(voices[0]), np.empty_like(voices[0])
    for x in range(1, len(voices) - 1):
        _delay(voices[x - 1], dips[x - 1], 1.0, turns, left)
        _delay(voices[x + 1], dips[x], -1.0, turns, right)
        for t in range(voices.shape[1]):
            for b in range(voices.shape[2]):
                rest = voices[x, t, b] + voices[x, t, b] - left[t, b] - right[t, b]
                power[x, t, b] = (rest.real * rest.real + rest.imag * rest.imag) / np.float32(6)
    return power


@compiled
def running_mean(
    voices: Complexes,
    live: Floats,
    dips: Floats,
    snr: Floats,
    change: Floats,
    turns: Complexes,
    direction: int,
) -> tuple[Complexes, Floats]:
    """Mean and count of each trace and those behind it: a Kalman filter for a random walk along the dip.

    At each gap the signal, of `snr` times the noise's power, changes by the share `change` of its own.
    """
    means, counts = np.empty_like(voices), np.empty(voices.shape, np.float32)
    carried = np.zeros_like(voices[0])
    for step in range(len(voices)):
        x = step if direction > 0 else len(voices) - 1 - step
        behind, gap = (x - direction, min(x, x - direction)) if step else (x, 0)
        if step:
            _delay(means[behind], dips[gap], float(direction), turns, carried)
        else:
            counts[x] = 1e-6
        for t in range(voices.shape[1]):
            weight, share = live[x, t], change[gap, t]
            for b in range(voices.shape[2]):
                count = counts[behind, t, b]
                count = count / (ONE + count * (snr[gap, t, b] * share + _FORGETTING)) + weight
                gain, old, new = weight / count, carried[t, b], voices[x, t, b]
                counts[x, t, b] = count
                means[x, t, b] = complex(
                    old.real + gain * (new.real - old.real), old.imag + gain * (new.imag - old.imag)
                )
    return means, counts


@compiled
def misties(
    left: tuple[Complexes, Floats],
    right: tuple[Complexes, Floats],
    dips: Floats,
    snr: Floats,
    change: Floats,
    noise: Floats,
    say: Floats,
    turns: Complexes,
) -> Floats:
    """How the running means from the two sides meet at each gap, summed over bands with the weights `say`.

    Returns (5, gaps, frames): the power of their difference, what noise and `change` lead one to expect of
    it, the signal's power on that scale, and the numerator and denominator of a correction to the dip.
    """
    sums = np.zeros((5, *dips.shape), np.float32)
    early, late = np.empty_like(left[0][0]), np.empty_like(left[0][0])
    for x in range(len(dips)):
        _delay(left[0][x], dips[x], 0.5, turns, early)
        _delay(right[0][x + 1], dips[x], -0.5, turns, late)
        left_counts, right_counts = left[1][x], right[1][x + 1]
        for t in range(dips.shape[1]):
            seen = expected = signal = pull = stiffness = np.float32(0)
            for b in range(early.shape[1]):
                ratio, one, other = snr[x, t, b], early[t, b], late[t, b]
                variance = ONE / left_counts[t, b] + ONE / right_counts[t, b]
                useful = say[x, t, b] * ratio / (ratio + variance)
                weight = useful / (variance + ratio * change[x, t])
                miss, cross = one - other, one * other.conjugate()
                seen += weight * (miss.real * miss.real + miss.imag * miss.imag) / noise[x, t, b]
                expected += useful
                signal += weight * ratio
                # A wrong dip shifts the two means apart by itself times the traces that they span.
                omega, span = np.float32(TURN * b), left_counts[t, b] + right_counts[t, b]
                weight = omega * useful / ((variance + np.float32(0.02) * ratio) * noise[x, t, b])
                size = np.sqrt(cross.real * cross.real + cross.imag * cross.imag)
                pull += weight * cross.imag
                stiffness += weight * omega * size * max(span - ONE, ONE)
            sums[0, x, t], sums[1, x, t], sums[2, x, t] = seen, expected, signal
            sums[3, x, t], sums[4, x, t] = pull, stiffness
    return sums


@compiled
def join(
    left: tuple[Complexes, Floats],
    right: tuple[Complexes, Floats],
    voices: Complexes,
    live: Floats,
    noise: Floats,
) -> tuple[Complexes, Floats, Floats]:
    """The mean of both sides, with its power and the noise left in it as multiples of `noise`."""
    means = np.empty_like(voices)
    power, left_in = np.empty_like(noise), np.empty_like(noise)
    (forward, forward_counts), (backward, backward_counts) = left, right
    for x in range(len(voices)):
        for t in range(voices.shape[1]):
            own = live[x, t]  # both sides hold the trace itself
            for b in range(voices.shape[2]):
                m, n = forward_counts[x, t, b], backward_counts[x, t, b]
                one, other, voice = forward[x, t, b], backward[x, t, b], voices[x, t, b]
                share = ONE / (m + n - own)
                real = share * (m * one.real + n * other.real - own * voice.real)
                imag = share * (m * one.imag + n * other.imag - own * voice.imag)
                means[x, t, b] = complex(real, imag)
                power[x, t, b] = (real * real + imag * imag) / noise[x, t, b]
                left_in[x, t, b] = share
    return means, power, left_in
