"""Compiled: the three loops of a round. In numpy each would be a dozen passes over memory.

Windows are (rows, steps, columns) here, so that the innermost loops are long.
"""

import math

import numpy as np

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.compiling import compiled

_CHUNK = 1024  # nodes whose sums stay in the nearest cache


@compiled
def cut_windows(traces: Complexes, firsts: Floats, phases: Floats, taper: Floats, out: Complexes) -> None:
    """From the fractional step `firsts` of each trace, tapered, turned, and of unit energy or else zero."""
    window = np.empty(len(taper), np.complex64)
    for node in range(len(traces)):
        whole = int(firsts[node])
        share, energy = np.float32(firsts[node] - whole), np.float32(0)
        near = traces[node, whole:]
        for n in range(len(taper)):
            re = (near[n].real + share * (near[n + 1].real - near[n].real)) * taper[n]
            im = (near[n].imag + share * (near[n + 1].imag - near[n].imag)) * taper[n]
            window[n] = complex(re, im)
            energy += re * re + im * im
        gain, phase = np.float32(1 / math.sqrt(energy) if energy > 1e-12 else 0), np.float32(phases[node])
        turn = complex(gain * math.cos(phase), gain * math.sin(phase))
        row, column = divmod(node, out.shape[2])
        for n in range(len(taper)):
            out[row, n, column] = window[n] * turn


@compiled
def inner_products(windows: Complexes, down: int, across: int, later: int, out: Complexes) -> None:
    """Add each window times the conjugate of that so many rows and columns on, and `later` steps earlier."""
    for row in range(len(out)):
        total = out[row]
        for step in range(windows.shape[1] - later):
            far, near = windows[row + down, step, across:], windows[row, step + later]
            for n in range(len(total)):
                total[n] += far[n].conjugate() * near[n]


@compiled
def resistance(weights: Floats, offsets: Ints, anchors: Floats, x: Floats, out: Floats) -> None:
    """How the anchors, and the ties from each node to the one `offsets` on, resist the moves `x`."""
    for start in range(0, len(x), _CHUNK):
        stop = min(start + _CHUNK, len(x))
        for node in range(start, stop):
            out[node] = anchors[node] * x[node]
        for tie in range(len(offsets)):
            for offset in (offsets[tie], -offsets[tie]):
                first, last = max(start, -offset), min(stop, len(x) - offset)
                total, own, other = out[first:last], x[first:], x[first + offset :]
                weight = weights[tie, first + min(offset, 0) :]
                for n in range(last - first):
                    total[n] += weight[n] * (own[n] - other[n])
