"""The compiled loops of `coherence.py`. Times are in samples, and traces are numbered row by row."""

import math
from functools import partial

import numpy as np
from numba import uint64

from tfgui.arrays import Floats, Ints
from tfgui.compiling import compiled
from tfgui.interpret.coherence_filters import DIP_STEP, LONGEST_SHIFT, TAPS

_kernel = partial(compiled, fastmath={"reassoc", "contract", "arcp", "nsz"})
_ZERO, _TINY = np.float32(0), np.float32(1e-30)


@_kernel
def sum_products(real: Floats, imag: Floats, apart: int, out: Floats) -> None:
    """Sum products of analytic traces (samples, traces) over blocks of `DIP_STEP` samples.

    `out` (blocks, 5, traces) gets the real and imaginary parts of the products with the earlier and the
    later sample of the trace that lies `apart` further on, and then the power of the two traces.
    """
    count = real.shape[1] - apart
    for sample in range(DIP_STEP * len(out)):
        sums = out[sample // DIP_STEP]
        _add_product(
            real[sample + 1], imag[sample + 1], real[sample, apart:], imag[sample, apart:], sums[0], sums[1]
        )
        _add_product(
            real[sample], imag[sample], real[sample + 1, apart:], imag[sample + 1, apart:], sums[2], sums[3]
        )
        a, b, c, d, power = real[sample], imag[sample], real[sample, apart:], imag[sample, apart:], sums[4]
        for k in range(count):
            power[k] += a[k] * a[k] + b[k] * b[k] + c[k] * c[k] + d[k] * d[k]


@_kernel
def _add_product(a: Floats, b: Floats, c: Floats, d: Floats, real: Floats, imag: Floats) -> None:
    """Add (a − ib)(c + id)."""
    for k in range(len(c)):
        real[k] += a[k] * c[k] + b[k] * d[k]
        imag[k] += a[k] * d[k] - b[k] * c[k]


@_kernel
def common_share(
    traces: Floats,
    places: Ints,
    samples: Floats,
    dips: Floats,
    steps: Ints,
    sincs: Floats,
    taper: Floats,
    out: Floats,
) -> None:
    """For each point, find the share of its neighbours' energy that one waveform explains.

    `samples` are the starts of the windows, and `dips` is (2, points). Each row of `steps` is a neighbour:
    its distance in rows, in columns and in traces. The waveform may scale from trace to trace, but not flip.
    """
    count, length, flat = uint64(len(steps)), uint64(len(taper)), traces.ravel()
    windows, stack = np.empty((count, length), np.float32), np.empty(length, np.float32)
    weights, phases = np.empty(count, np.float32), len(sincs)
    for point in range(len(places)):
        total = _ZERO
        for n in range(count):
            shift = dips[0, point] * steps[n, 0] + dips[1, point] * steps[n, 1]
            fine = int((samples[point] + min(max(shift, -LONGEST_SHIFT), LONGEST_SHIFT)) * phases + 0.5)
            whole, phase = uint64(fine) // uint64(phases), uint64(fine) % uint64(phases)
            first = uint64((places[point] + steps[n, 2]) * traces.shape[1] + 1 - TAPS // 2) + whole
            energy = _ZERO
            for j in range(length):
                value = _ZERO
                for tap in range(TAPS):
                    value += sincs[phase, tap] * flat[first + j + uint64(tap)]
                value *= taper[j]
                windows[n, j] = value
                energy += value * value
            weights[n] = energy
            total += energy
        for n in range(count):
            weights[n] = math.sqrt(weights[n] / (total + _TINY))
        explained = _ZERO
        for _ in range(2):  # the power method, held to weights that are not negative
            stack[:] = 0
            for n in range(count):
                for j in range(length):
                    stack[j] += weights[n] * windows[n, j]
            size = _TINY
            for j in range(length):
                size += stack[j] * stack[j]
            explained, scale = _ZERO, np.float32(1) / (math.sqrt(size) * math.sqrt(total) + _TINY)
            for n in range(count):
                match = _ZERO
                for j in range(length):
                    match += stack[j] * windows[n, j]
                weights[n] = max(match * scale, _ZERO)
                explained += weights[n] * weights[n]
        out[point] = explained if explained < 1 else 1
