"""Pictures and slices of every method that is one bank and one operator. Arguments are already checked."""

import math
import weakref
from collections import deque
from contextlib import suppress
from functools import cached_property, lru_cache

import numpy as np

from tfgui.arrays import Complexes, Floats
from tfgui.progress import Progress
from tfgui.threads import run_blocks, spans
from tfgui.transforms import filterbank_kernels, inverse
from tfgui.transforms.bank import Bank, scratch
from tfgui.transforms.filterbank_kernels import Target
from tfgui.transforms.grids import LOWEST, Windows, default_rows
from tfgui.transforms.point_spectra import bands, straddling
from tfgui.transforms.point_spectra import probe as probe
from tfgui.transforms.request import Request, check_memory, default_band
from tfgui.transforms.result import Transform

_GROWTHS = (1.002, 1.13)  # ratios of one gap to the next for which a logarithm finds the row
_MOST_CELLS = 1 << 16
_FEWEST_REUSED, _MOST_REUSED = 2**22, 2**25  # floats: 16 to 128 MB
_spare: deque[Floats] = deque(maxlen=1)


def tfr(traces: Floats, request: Request, rows: Floats | None) -> Transform:
    """The transform of float32 `traces` (traces, samples) on ascending `rows`, or on the default ones."""
    freqs = default_rows(request) if rows is None else rows
    check_memory(8 * len(freqs) * (len(traces) + 1) * request.samples)
    made = picture(request, freqs.tobytes())
    shape = (len(traces), len(freqs), request.samples)
    values = scratch(2 * math.prod(shape), _recycled).view(np.complex64).reshape(shape)
    made.bank.run(traces, made.target, values)
    return Transform(values, freqs.copy(), made.invert)


def slices(traces: Floats, request: Request, freqs: Floats, band: float, progress: Progress) -> Floats:
    """Amplitude (traces, freqs, samples) at ascending `freqs`."""
    amplitude = np.empty((len(traces), len(freqs), request.samples), np.float32)
    if request.method.banded:
        bank, target = slicer(request, freqs.tobytes(), band)
        bank.run(traces, target, amplitude, progress)
    elif request.method.operator == "retime":
        _retimed_slices(traces, request, freqs, amplitude, progress)
    else:
        picture(request, freqs.tobytes()).bank.run(
            traces, Target(filterbank_kernels.AMPLITUDE), amplitude, progress
        )
    return amplitude


@lru_cache(8)
def picture(request: Request, rows: bytes) -> "RowBank":
    """Build the bank for the rows of a picture, which are float64 bytes so that it can be cached."""
    return RowBank(request, np.frombuffer(rows).copy())


@lru_cache(8)
def slicer(request: Request, centres: bytes, band: float) -> tuple[Bank, Target]:
    """Build the bank and target for slices at `centres`, float64 bytes so that they can be cached."""
    freqs = np.frombuffer(centres)
    windows = Windows.down_to(request, min(freqs[0], LOWEST))
    voices = windows.slice_voices()
    target = bands(windows, voices, freqs, band)
    used = slice(target.reach[:, 0].min(), target.reach[:, 1].max())
    weights = None if request.method.operator == "extract" else windows.weights(voices)[used]
    return Bank(windows, voices[used], weights), target._replace(reach=target.reach - used.start)


def _retimed_slices(traces: Floats, request: Request, freqs: Floats, out: Floats, progress: Progress) -> None:
    """Fill `out` with slices squeezed in time. Such a row is spiky, so it is smoothed by a short bell.

    It is read between the two nearest of a map's voices, so that sections and maps agree.
    """
    from scipy.ndimage import convolve1d

    windows = Windows.down_to(request, min(freqs[0], LOWEST))
    voices = windows.slice_voices()
    pairs, weights = straddling(voices, freqs)
    used, pairs = np.unique(pairs, return_inverse=True)
    bank = Bank(windows, voices[used])
    widths = np.maximum(filterbank_kernels.BELL * bank.plan.sigmas, filterbank_kernels.NARROWEST_BELL)
    bells = [(1 - (np.arange(-int(width), int(width) + 1) / width) ** 2) ** 2 for width in widths]

    def work(block: slice) -> None:
        values = np.empty((len(traces[block]), len(used), request.samples), np.complex64)
        bank.sweep(traces[block], Target(filterbank_kernels.TIMES), values)
        rows = [convolve1d(values[:, n], bell / bell.sum(), mode="constant") for n, bell in enumerate(bells)]
        for row, ((below, above), (lower, upper)) in enumerate(zip(pairs, weights, strict=True)):
            out[block, row] = lower * np.abs(rows[below]) + upper * np.abs(rows[above])

    run_blocks(work, spans(len(traces), max(1, 400_000 // (len(used) * request.samples))), progress)


class RowBank:
    """The bank of voices that fills the rows of a picture, and the inverse transform from those rows."""

    def __init__(self, request: Request, rows: Floats) -> None:
        self._request, self._rows = request, rows
        self._default = len(rows) == len(default_rows(request)) and np.allclose(rows, default_rows(request))
        self._whole = rows[0] == 0 and rows[-1] >= request.nyquist * (1 - 1e-6)
        self._windows = self._choose_windows()
        operator = request.method.operator
        if request.method.banded:
            edges = _with_edges(rows)
            self.target = _row_target(edges * request.dt, keep_all=self._whole)
            voices = self._windows.row_voices(edges, self._whole)
            self.bank = Bank(
                self._windows, voices, None if operator == "extract" else self._windows.weights(voices)
            )
        else:
            self.target = Target(
                filterbank_kernels.TIMES if operator == "retime" else filterbank_kernels.VALUES
            )
            self.bank = Bank(self._windows, rows)

    def _choose_windows(self) -> Windows:
        request, rows = self._request, self._rows
        lowest = rows[rows > 0].min(initial=request.nyquist)
        if request.method.operator == "retime":
            return Windows(request, request.duration / (4 if self._default else 2))
        if request.method.banded:
            return Windows.down_to(request, min(lowest, LOWEST))
        if self._default:
            # Rows further apart than their voices are wide would leave gaps in the band.
            sparse = lowest * request.duration > 1.001
            return Windows(request, 0.5 / lowest) if sparse else Windows.down_to(request, 0)
        finite = request.law(np.append(rows, lowest))
        longest = float(finite[np.isfinite(finite)].max(initial=request.duration))
        return Windows(request, min(longest, 1e6 * request.duration))

    @cached_property
    def _weights(self) -> Floats:
        """What each row of a linear method counts for in its inverse."""
        if len(self._rows) == 1:
            return np.ones(1)
        weights = self._windows.weights(self._rows)
        # A row with no close neighbour passes its own frequency at full strength, and no more.
        dense = np.gradient(self._rows) * self._request.duration < 1.001
        return weights if self._default else np.where(dense, weights, np.minimum(weights, 1))

    @cached_property
    def _equaliser(self) -> inverse.Equaliser | None:
        method = self._request.method
        if not self._whole or method.operator == "extract":
            return None
        weights = self.bank.plan.weights if method.banded else self._weights
        equaliser = inverse.Equaliser(self.bank.response(weights), self._request.samples)
        return equaliser if equaliser.covers_band else None

    def invert(self, values: Complexes) -> Floats:
        method, freqs = self._request.method, self._rows * self._request.dt
        if method.operator == "retime" and self._default:
            return inverse.from_fourier_rows(values, self.bank.plan.sigmas)
        if method.operator == "retime":
            return inverse.from_retimed_rows(values, freqs)
        turns = inverse.carriers(freqs, values.shape[2]) if method.absolute_phase else None
        summed = inverse.sum_rows(values, None if method.banded else self._weights, turns)
        return self._equaliser(summed) if self._equaliser else summed


def _with_edges(rows: Floats) -> Floats:
    """`rows`, and at each end the frequency at which the end row's share falls to nothing."""
    gaps = np.diff(rows) if len(rows) > 1 else [default_band(rows)]
    return np.concatenate([[rows[0] - gaps[0]], rows, [rows[-1] + gaps[-1]]])


def _row_target(edges: Floats, keep_all: bool) -> Target:
    gaps, span = np.diff(edges), float(np.ptp(edges))
    single = edges.astype(np.float32)
    rows, ratio = edges[1:-1], (gaps[-2] / gaps[1]) ** (1 / max(len(gaps) - 3, 1))
    for factor in (1.0, ratio) if _GROWTHS[0] < ratio < _GROWTHS[1] else (1.0,):
        steps = np.append(0, np.cumsum(factor ** np.arange(len(rows) - 1)))
        first = np.ptp(rows) / steps[-1] if len(rows) > 1 else gaps[0]
        if (np.abs(rows[0] + first * steps - rows) < 1e-3 * gaps[1:]).all():
            return Target(
                filterbank_kernels.ROWS, single, float(first), float(np.log(factor)), bool(keep_all)
            )
    starts = np.linspace(edges[0], edges[-1], int(min(8 * span / gaps.min(), _MOST_CELLS)))
    cells = (np.searchsorted(edges, starts - 1e-6 * span) - 1).clip(0, len(gaps) - 1).astype(np.int32)
    return Target(filterbank_kernels.ROWS, single, keep_all=bool(keep_all), cells=cells)


def _recycled(count: int, dtype: type[np.float32]) -> Floats:
    """Allocate as `np.empty` does, reusing a large array's memory once it and its views have gone.

    The system clears every fresh page, which is a quarter of the time of a batch of pictures. The C library
    avoids that for small arrays only.
    """
    if not _FEWEST_REUSED <= count <= _MOST_REUSED:
        return np.empty(count, dtype)
    memory: Floats = np.empty(0, dtype)
    with suppress(IndexError):
        memory = _spare.pop()
    if not count <= len(memory) <= 2 * count:
        memory = np.empty(count, dtype)
    # Through a buffer, so that views hold on to this array and not to `memory` behind it.
    lent = np.frombuffer(memory.data, dtype, count)
    weakref.finalize(lent, _spare.append, memory)
    return lent
