"""f-x deconvolution (Canales, 1984), with a window that slides trace by trace and so leaves no seams."""

from collections.abc import Generator

import numpy as np
from numba import njit
from scipy import fft

from tfgui.arrays import Complexes, Floats
from tfgui.compiling import compiled

_PREWHITENING = 0.01


def deconvolve(
    traces: Floats, length: int, reach: int, hop: int, strength: float
) -> Generator[None, None, Floats]:
    """Each trace as predicted from `length` neighbours on either side. Pauses after every window.

    The filters are fitted to `reach` traces each way, in windows of two `hop`s that overlap by half.
    A `strength` below 1 mixes the input back in; above 1 it damps the filters, which pass less.
    """
    samples = traces.shape[1]
    taper = np.sin(np.pi * (np.arange(2 * hop) + 0.5) / (2 * hop)).astype(np.float32)
    padded = np.pad(traces, ((0, 0), (hop, 2 * hop)))
    result = np.zeros_like(padded)
    size = fft.next_fast_len(2 * hop, real=True)
    alive = traces.any(axis=1)
    damping = _PREWHITENING * max(strength, 1.0) ** 4
    for start in range(0, samples + hop, hop):
        spectra = fft.rfft(padded[:, start : start + 2 * hop] * taper, size)
        predicted = _predict(np.ascontiguousarray(spectra.T), alive, length, reach, damping).T
        result[:, start : start + 2 * hop] += fft.irfft(predicted, size)[:, : 2 * hop] * taper
        yield
    return traces + min(strength, 1) * (result[:, hop : hop + samples] - traces)


@compiled
def _predict(spectra: Complexes, alive: np.ndarray, length: int, reach: int, damping: float) -> Complexes:
    count = spectra.shape[1]
    predicted = spectra.copy()
    whole = np.zeros(count, np.bool_)  # the trace and the `length` before it are all live
    for x in range(length, count):
        whole[x] = alive[x - length : x + 1].all()
    sums = np.zeros((count + 1, length + 1, length + 1), np.complex128)
    normal = np.zeros((length, length + 1), np.complex128)
    for f in range(len(spectra)):
        row = spectra[f].astype(np.complex128)
        for x in range(count):
            for i in range(length + 1):
                for j in range(i, length + 1):
                    sums[x + 1, i, j] = sums[x, i, j]
                    if whole[x]:  # forward and backward prediction share one filter
                        forward = row[x - i].conjugate() * row[x - j]
                        sums[x + 1, i, j] += forward + row[x - length + i] * row[x - length + j].conjugate()
        for x in range(count):
            first, last = max(x - reach, 0), min(x + reach + length + 1, count)
            power = 0.0
            for i in range(length):
                for j in range(i, length):
                    normal[i, j] = sums[last, i + 1, j + 1] - sums[first, i + 1, j + 1]
                normal[i, length] = (sums[last, 0, i + 1] - sums[first, 0, i + 1]).conjugate()
                power += normal[i, i].real
            if power <= 1e-30:
                continue
            _solve(normal, damping * power / length)
            total, sides = 0j, 0
            if whole[x]:
                sides += 1
                for i in range(length):
                    total += normal[i, length] * row[x - 1 - i]
            if x + length < count and whole[x + length]:
                sides += 1
                for i in range(length):
                    total += normal[i, length].conjugate() * row[x + 1 + i]
            if sides:
                predicted[f, x] = total / sides
    return predicted


@njit(nogil=True, inline="always")
def _solve(system: Complexes, damping: float) -> None:
    """Solve a Hermitian system given as its upper triangle, in place in its last column."""
    size = len(system)
    for i in range(size):
        system[i, i] = 1 / max(system[i, i].real + damping, damping)
        for j in range(i + 1, size):
            factor = system[i, j].conjugate() * system[i, i].real
            for k in range(j, size + 1):
                system[j, k] -= factor * system[i, k]
    for i in range(size - 1, -1, -1):
        for j in range(i + 1, size):
            system[i, size] -= system[i, j] * system[j, size]
        system[i, size] *= system[i, i].real
