"""The f-k spectrum of a gather. It needs numpy alone, since the window imports it as it starts."""

from typing import NamedTuple

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.filters.receiver_layout import ReceiverLine, spacing


def regular_nodes(line: ReceiverLine, alive: Bools) -> tuple[float, Ints, Floats]:
    """A regular line for the FFT: its step (m), each trace's nearest node, and its weight on that node."""
    positions = line.positions
    step = max(spacing(positions), float(np.ptp(positions)) / (8 * len(positions)))
    nodes = np.floor((positions - positions.min()) / step + 0.499).astype(int)
    share = 1 / np.maximum(np.bincount(nodes, alive[line.numbers]), 1)
    return step, nodes, share[nodes, None].astype(np.float32)


class FkSpectrum(NamedTuple):
    """Amplitude against frequency and wavenumber. A wave of velocity v towards +offset lies on f = v·k."""

    amplitude: Floats  # (freqs, wavenumbers)
    freqs: Floats  # Hz, from 0 to Nyquist
    wavenumbers: Floats  # cycles/m, from minus to plus Nyquist

    @property
    def nbytes(self) -> int:
        return self.amplitude.nbytes


def fk_spectrum(traces: Floats, dt: float, line: ReceiverLine) -> FkSpectrum:
    """The f-k amplitude spectrum of one receiver `line` of a gather (traces, samples), with tapered ends."""
    traces = np.nan_to_num(traces)
    step, nodes, share = regular_nodes(line, np.asarray(traces.any(axis=1)))
    grid = np.zeros((nodes.max() + 1, traces.shape[1]), np.float32)
    np.add.at(grid, nodes, traces[line.numbers] * share)
    grid *= np.outer(end_taper(len(grid), 0.1), end_taper(grid.shape[1], 0.05))
    width = 2 ** max(8, len(grid).bit_length() + 1)
    amplitude = np.abs(np.fft.fftshift(np.fft.ifft(np.fft.rfft(grid), width, axis=0), axes=0))
    columns = np.arange(width + 1)  # the Nyquist wavenumber stands on both sides
    wavenumbers = (columns / width - 0.5) / step
    return FkSpectrum(amplitude[columns % width].T, np.fft.rfftfreq(grid.shape[1], dt), wavenumbers)


def end_taper(count: int, share: float) -> Floats:
    """`count` weights that rise from near 0 to 1 over that `share` of them at each end."""
    ends = np.minimum(np.arange(count) + 1, count - np.arange(count))
    return np.sin(np.pi / 2 * np.minimum(ends / max(1, share * count), 1)) ** 2
