"""High-pass and f-k filters, to compare with."""

import numpy as np
from scipy import fft

from tfgui.arrays import Floats
from tfgui.filters.coarse_voices import band_part
from tfgui.filters.fk_spectrum import regular_nodes
from tfgui.filters.receiver_layout import TANGLE, ReceiverLine, doubt_about
from tfgui.filters.trace_panel import TracePanel
from tfgui.notes import note
from tfgui.progress import Progress, part
from tfgui.threads import run_blocks, spans

_BLOCK = 64


def high_pass(panel: TracePanel, corner: float, order: int, progress: Progress) -> Floats:
    """Apply a Butterworth high-pass forwards and backwards: zero phase, and a half at the `corner` (Hz)."""
    panel.check_frequency(corner)
    count, samples = panel.traces.shape
    size = fft.next_fast_len(2 * samples, real=True)
    ratio = np.minimum(fft.rfftfreq(size, panel.dt) / corner, 1e3) ** (2 * order)
    response = (ratio / (1 + ratio)).astype(np.float32)
    result = np.empty_like(panel.traces)

    def work(block: slice) -> None:
        result[block] = band_part(panel.traces[block], response, size)

    run_blocks(work, spans(count, _BLOCK), progress)
    return result


def fk_fan(panel: TracePanel, velocity: float, taper: float, progress: Progress) -> Floats:
    """Remove what is slower than `velocity`, from each receiver line in turn."""
    result, count = panel.traces.copy(), len(panel.lines)
    if doubt := doubt_about(panel.known_offsets()[panel.alive], panel.times[-1]):
        note(doubt)
    if any(line.tangled for line in panel.lines):
        note(TANGLE)
    for index, line in enumerate(panel.lines):
        if len(line.numbers) > 1:
            step = part(progress, index / count, (index + 1) / count)
            result[line.numbers] = _fan(panel, line, velocity, taper, step)
    return result


def _fan(panel: TracePanel, line: ReceiverLine, velocity: float, taper: float, progress: Progress) -> Floats:
    """The traces of one receiver line without what crosses it more slowly than `velocity` (m/s)."""
    samples, (step, nodes, share) = panel.traces.shape[1], regular_nodes(line, panel.alive)
    size, width = fft.next_fast_len(2 * samples, real=True), fft.next_fast_len(2 * int(nodes.max() + 1))
    freqs, wavenumbers = fft.rfftfreq(size, panel.dt), np.abs(fft.fftfreq(width, step))[:, None]
    spectra = fft.rfft(panel.traces[line.numbers], size)

    def work(block: slice) -> None:
        grid = np.zeros((width, len(freqs[block])), np.complex64)
        np.add.at(grid, nodes, spectra[:, block] * share)
        slowness = wavenumbers * velocity / np.maximum(freqs[block], 1e-9)
        slow = 0.5 + 0.5 * np.sin(np.pi / 2 * np.clip((slowness - 1) / taper, -1, 1))
        spectra[:, block] -= fft.ifft(fft.fft(grid, axis=0) * slow.astype(np.float32), axis=0)[nodes]

    run_blocks(work, spans(len(freqs), _BLOCK), part(progress, 0, 0.9))
    return fft.irfft(spectra, size)[:, :samples]
