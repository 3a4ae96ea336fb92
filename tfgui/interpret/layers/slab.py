"""The analytic traces around a surface, read once and again only where the surface leaves them."""

import numpy as np

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.interpret.layers.grid_least_squares import Pair
from tfgui.interpret.layers.layer_kernels import cut_windows, inner_products
from tfgui.progress import Progress, silent
from tfgui.survey import Survey
from tfgui.survey.source_file import require_memory
from tfgui.threads import run_blocks, spans

PERIOD = 4  # steps. Surfaces are held in steps, so that no setting depends on the band or the sampling
TURN = 2 * np.pi / PERIOD
_PLAY = 10  # steps that a surface may move before its trace is read again
_SKIRT = 6  # steps beyond the slab that the filter reads
_BLOCK = 8192


class Slab:
    """Windows of up to `half` steps each side of a surface. `period` is the data's, in samples."""

    def __init__(self, survey: Survey, grid: Ints, period: float, half: int) -> None:
        self.survey, self.grid, self.period, self.step = survey, grid, period, period / PERIOD
        self.last = (survey.n_samples - 1) / self.step
        self._reach = half + _PLAY + 1
        size = grid.size
        require_memory(1200 * size, f"Following layers over {size:,} traces", "Use a part of the survey")
        self._traces = np.zeros((size, 2 * self._reach + 1), np.complex64)
        self._centres = np.full(size, np.inf)
        self.nbytes = self._traces.nbytes
        self._filter = analytic_filter(self._reach, self.step)

    def windows(self, surface: Floats, taper: Floats, progress: Progress = silent) -> Complexes:
        """(rows, columns, taper) centred on `surface`, each of unit energy or else all zero."""
        at, half = surface.ravel(), len(taper) // 2
        height, width = self.grid.shape
        out = np.empty((height, len(taper), width), np.complex64)

        def cut(rows: slice) -> None:
            span = slice(rows.start * width, rows.stop * width)
            stale = span.start + np.flatnonzero(np.abs(at[span] - self._centres[span]) > _PLAY)
            if stale.size:
                self._read(stale, at[stale])
            # The traces are held without their carrier, and so are smooth enough to interpolate linearly.
            moved = at[span] - self._centres[span]
            cut_windows(self._traces[span], moved + self._reach - half, TURN * moved, taper, out[rows])

        run_blocks(cut, spans(height, max(1, _BLOCK // width)), progress)
        return out.swapaxes(1, 2)

    def _read(self, nodes: Ints, at: Floats) -> None:
        centres = np.rint(at * self.step).astype(np.intp)
        self._traces[nodes] = analytic(self.survey, self.grid.flat[nodes], centres, self._filter)
        self._centres[nodes] = centres / self.step


def products(windows: Complexes, pair: Pair) -> Complexes:
    """The inner product of each near window with its far one."""
    out = np.zeros(windows[pair.near].shape[:2], np.complex64)
    inner_products(windows.swapaxes(1, 2), pair.lag * (1 - pair.axis), pair.lag * pair.axis, 0, out)
    return out


def advances(windows: Complexes) -> Complexes:
    """The inner product of each window with itself, one step later."""
    out = np.zeros(windows.shape[:2], np.complex64)
    inner_products(windows.swapaxes(1, 2), 0, 0, 1, out)
    return out


def analytic_filter(reach: int, step: float) -> Complexes:
    """(samples, 2 reach + 1): gives a band-passed analytic trace by steps, less its carrier."""
    samples = int((reach + _SKIRT) * step)
    steps = np.arange(-reach, reach + 1)
    lags = steps - np.arange(-samples, samples + 1)[:, None] / step
    kernel = np.sinc(0.5 * lags) * np.exp(1.15j * TURN * lags) * np.cos(np.pi / 2 * lags / _SKIRT) ** 2
    kernel[np.abs(lags) >= _SKIRT] = 0
    kernel -= np.abs(kernel) * kernel.sum(axis=0) / np.abs(kernel).sum(axis=0)  # deaf to a constant
    return np.asarray(kernel * np.exp(-1j * TURN * steps), np.complex64)


def analytic(survey: Survey, numbers: Ints, centres: Ints, kernel: Complexes) -> Complexes:
    """`analytic_filter` applied around the samples `centres`, with each trace scaled to about 1."""
    traces = survey.windows(numbers, centres - len(kernel) // 2, len(kernel))
    largest = np.abs(traces).max(axis=1, keepdims=True)
    traces /= np.where(largest > 0, largest, 1)
    return np.asarray(traces @ kernel.view(np.float32)).view(np.complex64)
