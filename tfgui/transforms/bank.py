"""A bank of Gaussian voices: its kernels, and running it over traces."""

import math
from collections.abc import Callable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.progress import Progress, silent
from tfgui.threads import CORES, run_blocks, spans
from tfgui.transforms import filterbank_kernels
from tfgui.transforms.filterbank_kernels import Plan, Target
from tfgui.transforms.grids import FADE, Windows
from tfgui.transforms.simd import LANES
from tfgui.transforms.voices import COARSE, HALVED_BAND, HALVING_REACH, ROW, TAPS, WORK

CUT = 4.0  # kernels end this many σ from their centre
_STEPS_PER_SIGMA = 2.5  # at least; interpolation is then good to 2 parts in 10,000
_FOR_CURVATURE = (4.8, 5.0)  # the same two for channel C, a second derivative, which magnifies their errors
_LONGEST_SHIFT = 8
_BLOCK_POINTS = 2_000_000  # voices × samples in a block: about 10 ms
_OPERATORS = {  # the kernels' code for it, and the channels that it reads
    "linear": (filterbank_kernels.LINEAR, 1),
    "squeeze": (filterbank_kernels.SQUEEZE, 2),
    "squeeze2": (filterbank_kernels.SQUEEZE2, 3),
    "extract": (filterbank_kernels.EXTRACT, 2),
    "retime": (filterbank_kernels.RETIME, 2),
}


class _Group(NamedTuple):
    """Voices computed together, every 2**shift samples, from the trace at 1/2**level of its rate."""

    first: int
    size: int
    shift: int
    level: int
    half: int  # of the kernels' length, at that rate

    @property
    def voices(self) -> slice:
        return slice(self.first, self.first + self.size)


def scratch(count: int, allocate: Callable[..., Floats] = np.zeros) -> Floats:
    """Allocate `count` floats that start on a cache line."""
    buffer = allocate(count + LANES, np.float32)
    start = -buffer.ctypes.data % (4 * LANES) // 4
    return buffer[start : start + count]


def _aligned(parts: list[Floats]) -> tuple[Floats, list[int]]:
    """All `parts` in one buffer, each on a cache line, and where each starts."""
    starts = np.cumsum([0] + [-(-part.size // LANES) * LANES for part in parts]).tolist()
    buffer = scratch(starts[-1])
    for part, start in zip(parts, starts, strict=False):
        buffer[start : start + part.size] = part.ravel()
    return buffer, starts


@cache
def _interpolation_taps() -> tuple[Floats, Ints]:
    """Lagrange weights and their two derivatives for time steps of 2, 4, 8..., and where each starts."""
    nodes = np.arange(TAPS) + 1 - TAPS // 2
    polynomials = np.linalg.inv(np.vander(nodes, increasing=True))
    tables: list[Floats] = []
    for shift in range(1, _LONGEST_SHIFT + 1):
        step = 1 << shift
        t = np.arange(max(step, LANES))
        table = np.zeros((3, len(t), TAPS + max(LANES >> shift, 1) - 1))
        for order in range(3):
            derivative = np.polynomial.polynomial.polyder(polynomials, order, 1 / step)
            weights = np.vander(t % step / step, len(derivative), increasing=True) @ derivative
            table[order, t[:, None], t[:, None] // step + np.arange(TAPS)] = weights
        tables.append(table.reshape(3, -1, LANES, table.shape[2]).swapaxes(2, 3))
    taps, starts = _aligned(tables)
    return taps, np.array(starts, np.int64)


class Bank:
    """Gaussian voices at ascending `freqs` (Hz), each multiplied by its weight.

    Long windows change slowly, so groups of them are computed at a coarse time step and interpolated,
    unless `coarse` is false.
    """

    def __init__(
        self, windows: Windows, freqs: Floats, weights: Floats | None = None, coarse: bool = True
    ) -> None:
        request = windows.request
        self.windows, self.freqs = windows, freqs
        self._samples = request.samples
        self._freqs = freqs * request.dt
        self._sigmas = windows.sigmas(freqs) / request.dt
        spreads = 1 / (2 * np.pi * self._sigmas)
        self._tops = np.abs(self._freqs) + CUT * spreads
        self._low_fade = windows.low_fade * request.dt
        # A fade lengthens a kernel as if it were convolved with a Gaussian of this many samples.
        self._blurs = (windows.fades & (self._tops > 0.5 * (1 - 4 * FADE))) / (np.pi * FADE)
        if self._low_fade:
            low = self._freqs - CUT * spreads < CUT * self._low_fade
            self._blurs = np.maximum(self._blurs, low / (2 * np.pi * self._low_fade))
        self._operator, self._channels = _OPERATORS[request.method.operator]
        cut, self._steps = _FOR_CURVATURE if self._channels == 3 else (CUT, _STEPS_PER_SIGMA)
        self._halves = np.ceil(cut * np.hypot(self._sigmas, self._blurs)).astype(int).tolist()
        groups = self._groups() if coarse else [self._group(voice, 1, 0, 0) for voice in range(len(freqs))]
        self.half = max(group.half << group.level for group in groups)
        kernels, starts = _aligned(self._tables(groups))
        table = [
            (first, size, shift, half, start, level)
            for (first, size, shift, level, half), start in zip(groups, starts, strict=False)
        ]
        # Squeezing in time draws on the voices beyond the times asked for.
        retime = self._operator == filterbank_kernels.RETIME
        margin = max(
            group.half * (1 + retime) + ((TAPS + 6) << group.shift - group.level) for group in groups
        )
        turns = np.exp(2j * np.pi * self._freqs[:, None] * np.arange(LANES + 1))
        carriers = np.hstack([turns[:, :-1].real, turns[:, :-1].imag, turns[:, -1:].real, turns[:, -1:].imag])
        self.plan = Plan(
            self._operator,
            self._channels,
            request.method.absolute_phase,
            (margin + 4 * HALVING_REACH) // LANES * LANES + 3 * LANES,
            max(group.level for group in groups),
            self.half * retime,
            self._freqs,
            self._sigmas,
            np.ones(len(freqs)) if weights is None else np.ascontiguousarray(weights),
            carriers.astype(np.float32),
            np.array(table, np.int64),
            kernels,
            *_interpolation_taps(),
        )

    def _groups(self) -> list[_Group]:
        """Group neighbouring voices that can share a coarse time step. At a step of 1 each is alone."""
        sigmas = self._sigmas.tolist()
        shifts = np.log2(self._sigmas / self._steps).clip(0, _LONGEST_SHIFT).astype(int).tolist()
        levels = np.log2(HALVED_BAND / self._tops).clip(0).astype(int).tolist()
        groups = []
        stop = len(sigmas)
        while stop:
            first = stop - 1
            lowest = max(stop - LANES, 0) if shifts[first] else first
            while first > lowest and 0.9 < sigmas[first - 1] / sigmas[stop - 1] < 3:
                first -= 1
            shift = min(shifts[first:stop])
            level = min(shift, *levels[first:stop])
            # A group costs the same with one voice as with sixteen.
            if not shift or (stop - first) * self._channels << shift + level < LANES:
                first, shift, level = stop - 1, 0, 0
            groups.append(self._group(first, stop - first, shift, level))
            stop = first
        return groups[::-1]

    def _group(self, first: int, size: int, shift: int, level: int) -> _Group:
        half = -(-max(self._halves[first : first + size]) >> level)
        if self._operator != filterbank_kernels.RETIME:
            # Further from its centre than the trace is long, a kernel meets only zeros.
            half = min(half, (self._samples + (TAPS << shift) >> level) + HALVING_REACH)
        return _Group(first, size, shift, level, half)

    def _kernels(self, voices: slice | list[int], half: int, channels: int, level: int = 0) -> Complexes:
        """Return kernels (voices, channels, lags 0 to `half`). Lag 0 is halved: folding counts it twice."""
        freqs, sigmas = self._freqs[voices, None] * 2**level, self._sigmas[voices, None] / 2**level
        kernels = _gaussian_kernels(freqs, sigmas, half, channels)
        fading = self._blurs[voices] > 0
        if fading.any():
            full = max(half, int(np.array(self._halves)[voices][fading].max()) >> level)
            faded = _faded_kernels(freqs[fading], sigmas[fading], self._low_fade * 2**level, full, channels)
            kernels[fading] = faded[..., : half + 1]
        kernels[..., 0] /= 2
        return kernels

    def _tables(self, groups: list[_Group]) -> list[Floats]:
        """Each group's kernels as `coarse_group` or `direct` reads them."""
        tables: dict[_Group, Floats] = {}
        alone: dict[int, list[_Group]] = {}
        for group in groups:
            if not group.shift:
                alone.setdefault(group.half.bit_length(), []).append(group)
                continue
            advance = np.exp(-2j * np.pi * self._freqs[group.voices] * 2**group.shift)
            rows = np.vstack([advance, self._kernels(group.voices, group.half, 1, group.level)[:, 0].T])
            tables[group] = table = np.zeros((len(rows), 2, LANES), np.float32)
            table[:, 0, : group.size], table[:, 1, : group.size] = rows.real, rows.imag
        for alike in alone.values():  # of like length, so that few calls make them all
            longest = max(group.half for group in alike)
            kernels = self._kernels([group.first for group in alike], longest, self._channels)
            for group, kernel in zip(alike, kernels.view(np.float32), strict=True):
                tables[group] = kernel[:, : 2 * (group.half + 1)]
        return [tables[group] for group in groups]

    def response(self, weights: Floats) -> Floats:
        """Impulse response, from lag 0, of the real part of the voices summed with `weights`."""
        summed = np.zeros(min(self.half + 1, self._samples))
        for first, size, _, half, _, level in self.plan.groups.tolist():
            lags, voices = min((half << level) + 1, len(summed)), slice(first, first + size)
            summed[:lags] += weights[voices] @ self._kernels(voices, lags - 1, 1)[:, 0].real
        summed[0] *= 2
        return summed

    def sweep(self, traces: Floats, target: Target, out: Floats | Complexes) -> None:
        """Transform contiguous float32 `traces` into contiguous `out` (traces, rows, ...), on this thread."""
        sums = scratch(2 * ROW * len(target.reach))
        buffers = self.buffers(traces.shape[1])
        filterbank_kernels.sweep(read_only(traces), self.plan, target, out.view(np.float32), sums, *buffers)

    def buffers(self, samples: int) -> tuple[Floats, Floats, Floats]:
        """Allocate work space: for a trace at every rate, for one coarse group, and for one voice."""
        return (
            scratch((samples + 2 * self.plan.margin) * (self.plan.levels + 1)),
            scratch(COARSE),
            scratch(WORK),
        )

    def run(
        self, traces: Floats, target: Target, out: Floats | Complexes, progress: Progress = silent
    ) -> None:
        """Transform `traces` into `out` as `sweep` does, on all cores."""
        points = len(self.freqs) * traces.size
        # Equal blocks, as many for each core; but little work is not worth waking the cores for.
        count = CORES * math.ceil(points / (CORES * _BLOCK_POINTS)) if points > _BLOCK_POINTS / 10 else 1
        blocks = spans(len(traces), max(1, math.ceil(len(traces) / count)))
        run_blocks(lambda block: self.sweep(traces[block], target, out[block]), blocks, progress)


def read_only(array: Floats) -> Floats:
    """A view for which one compiled kernel serves, whether or not the caller's array is writable."""
    view = array.view()
    view.flags.writeable = False
    return view


def _gaussian_kernels(freqs: Floats, sigmas: Floats, half: int, channels: int) -> Complexes:
    lags = np.arange(half + 1)
    u = (lags / sigmas).astype(np.float32)
    cycles = freqs * lags
    angle = (2 * np.pi * (np.rint(cycles) - cycles)).astype(np.float32)
    envelope = np.exp(-0.5 * np.minimum(u * u, 50)) * (math.sqrt(2 / math.pi) / sigmas).astype(np.float32)
    kernel = envelope * np.cos(angle) + 1j * (envelope * np.sin(angle))
    return np.stack([kernel, kernel * u, kernel * (u * u - 1)][:channels], axis=1)


def _faded_kernels(freqs: Floats, sigmas: Floats, low_fade: float, half: int, channels: int) -> Complexes:
    """Kernels from their spectra: Gaussians that fade out across Nyquist and, if `low_fade`, across 0 Hz."""
    size = max(128, 1 << (2 * half).bit_length())
    z = (2 * np.pi * sigmas * (np.arange(-size, size) / size - freqs)).astype(np.float32)
    spectrum = 2 * np.exp(-0.5 * np.minimum(z * z, 100)) * _fade(size, low_fade)
    spectra = np.stack([spectrum, z * spectrum, -z * z * spectrum][:channels], axis=1)
    kernels = np.fft.rfft(spectra[..., :size] + spectra[..., size:], norm="forward")
    return kernels * np.array([[1], [1j], [1]][:channels], np.complex64)


@lru_cache(32)
def _fade(size: int, low_fade: float) -> Floats:
    below = np.vectorize(lambda z: math.erfc(z / math.sqrt(2)) / 2, otypes=[np.float32])
    tones = np.arange(-size, size) / size
    fade = below((np.abs(tones) - 0.5) / (0.5 * FADE))
    return fade * below(-tones / low_fade) if low_fade else fade
