"""A bank of Gaussian voices: its kernels, and running it over traces."""

import math
from functools import cache

import numpy as np

from tfgui.arrays import Complexes, Floats
from tfgui.progress import Progress, silent
from tfgui.threads import run_blocks, spans
from tfgui.transforms import sweeps
from tfgui.transforms.grids import FADE, Windows
from tfgui.transforms.simd import LANES
from tfgui.transforms.sweeps import Plan, Target
from tfgui.transforms.voices import COARSE, ROW, TAPS, WORK

CUT = 4.0  # kernels end this many σ from their centre
_STEPS_PER_SIGMA = 2.5  # at least; interpolation is then good to 2 parts in 10,000
_LONGEST_SHIFT = 8
_BLOCK_POINTS = 2_000_000  # voices × samples in a block: about 10 ms
_OPERATORS = {  # the kernels' code for it, and the channels that it reads
    "linear": (sweeps.LINEAR, 1),
    "squeeze": (sweeps.SQUEEZE, 2),
    "squeeze2": (sweeps.SQUEEZE2, 3),
    "extract": (sweeps.EXTRACT, 2),
    "retime": (sweeps.RETIME, 2),
}


def scratch(count: int) -> Floats:
    """`count` zeros that start on a cache line."""
    buffer = np.zeros(count + LANES, np.float32)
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
def _interpolation_taps() -> tuple[Floats, list[int]]:
    """For each time step 2, 4, 8...: Lagrange weights and their first two derivatives, as `interpolate` reads them."""
    nodes = np.arange(TAPS) + 1 - TAPS // 2
    polynomials = np.linalg.inv(np.vander(nodes, increasing=True))
    tables = []
    for shift in range(1, _LONGEST_SHIFT + 1):
        step = 1 << shift
        t = np.arange(max(step, LANES))
        table = np.zeros((3, len(t), TAPS + max(LANES >> shift, 1) - 1))
        for order in range(3):
            derivative = np.polynomial.polynomial.polyder(polynomials, order, 1 / step)
            weights = np.vander(t % step / step, len(derivative), increasing=True) @ derivative
            table[order, t[:, None], t[:, None] // step + np.arange(TAPS)] = weights
        tables.append(table.reshape(3, -1, LANES, table.shape[2]).swapaxes(2, 3))
    return _aligned(tables)


class Bank:
    """Voices at ascending `freqs` (Hz), each multiplied by its weight.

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
        self._fading = windows.fades & (self._freqs + 4.5 / (2 * np.pi * self._sigmas) > 0.5 * (1 - 3 * FADE))
        self._operator, self._channels = _OPERATORS[request.method.operator]
        groups = self._groups() if coarse else [(voice, 1, 0) for voice in range(len(freqs))]
        halves = self._halves(groups)
        self.half = max(halves)
        kernels, starts = _aligned(self._tables(groups, halves))
        taps, tap_starts = _interpolation_taps()
        table = [
            (first, size, shift, half, start, tap_starts[shift - 1])
            for (first, size, shift), half, start in zip(groups, halves, starts, strict=False)
        ]
        margin = self.half + (TAPS << max(shift for _, _, shift in groups)) + 2 * LANES
        turns = np.exp(2j * np.pi * self._freqs[:, None] * np.arange(LANES + 1))
        carriers = np.hstack([turns[:, :-1].real, turns[:, :-1].imag, turns[:, -1:].real, turns[:, -1:].imag])
        self.plan = Plan(
            self._operator,
            self._channels,
            request.method.absolute_phase,
            -(-margin // LANES) * LANES * (2 if self._operator == sweeps.RETIME else 1),
            self._freqs,
            self._sigmas,
            np.ones(len(freqs)) if weights is None else np.ascontiguousarray(weights),
            carriers.astype(np.float32),
            np.array(table, np.int64),
            kernels,
            taps,
        )

    def _groups(self) -> list[tuple[int, int, int]]:
        """First voice, number of voices and log₂ of the time step; at a step of 1 each voice is alone."""
        sigmas = self._sigmas.tolist()
        shifts = np.log2(self._sigmas / _STEPS_PER_SIGMA).clip(0, _LONGEST_SHIFT).astype(int).tolist()
        groups: list[tuple[int, int, int]] = []
        stop = len(sigmas)
        while stop:
            first = stop - 1
            while first and stop - first < LANES and 0.99 < sigmas[first - 1] / sigmas[stop - 1] < 3:
                first -= 1
            shift = min(shifts[first:stop])
            # A group costs the same with one voice as with sixteen.
            if not shift or (stop - first) * self._channels << shift < 1.5 * LANES:
                first, shift = stop - 1, 0
            groups.append((first, stop - first, shift))
            stop = first
        return groups[::-1]

    def _halves(self, groups: list[tuple[int, int, int]]) -> list[int]:
        lengths = np.ceil(CUT * np.hypot(self._sigmas, self._fading / (np.pi * FADE))).astype(int).tolist()
        # Further from its centre than the trace is long, a kernel meets only zeros.
        limit = math.inf if self._operator == sweeps.RETIME else self._samples
        return [
            int(min(max(lengths[first : first + size]), limit + (TAPS << shift)))
            for first, size, shift in groups
        ]

    def _kernels(self, voices: slice | list[int], half: int, channels: int) -> Complexes:
        """(voices, channels, lags 0 to `half`); lag 0 is halved, because folding counts it twice."""
        freqs, sigmas = self._freqs[voices, None], self._sigmas[voices, None]
        lags = np.arange(half + 1)
        u = (lags / sigmas).astype(np.float32)
        cycles = freqs * lags
        angle = (2 * np.pi * (np.rint(cycles) - cycles)).astype(np.float32)
        envelope = np.exp(-0.5 * np.minimum(u * u, 50)) * (math.sqrt(2 / math.pi) / sigmas).astype(np.float32)
        kernel = envelope * np.cos(angle) + 1j * (envelope * np.sin(angle))
        kernels = np.stack([kernel, kernel * u, kernel * (u * u - 1)][:channels], axis=1)
        fading = self._fading[voices]
        if fading.any():
            kernels[fading] = _faded_kernels(freqs[fading], sigmas[fading], half, channels)
        kernels[..., 0] /= 2
        return kernels

    def _tables(self, groups: list[tuple[int, int, int]], halves: list[int]) -> list[Floats]:
        """Each group's kernels as `coarse_group` or `direct` reads them."""
        tables: dict[int, Floats] = {}
        alone: dict[int, list[int]] = {}
        for number, ((first, size, shift), half) in enumerate(zip(groups, halves, strict=True)):
            if not shift:
                alone.setdefault(half.bit_length(), []).append(number)
                continue
            voices = slice(first, first + size)
            advance = np.exp(-2j * np.pi * self._freqs[voices] * (1 << shift))
            rows = np.vstack([advance, self._kernels(voices, half, 1)[:, 0].T])
            tables[number] = np.zeros((len(rows), 2, LANES), np.float32)
            tables[number][:, 0, :size], tables[number][:, 1, :size] = rows.real, rows.imag
        for numbers in alone.values():  # of like length, so that few calls make them all
            longest = max(halves[number] for number in numbers)
            kernels = self._kernels([groups[number][0] for number in numbers], longest, self._channels)
            for number, kernel in zip(numbers, kernels.view(np.float32), strict=True):
                tables[number] = kernel[:, : 2 * (halves[number] + 1)]
        return [tables[number] for number in range(len(groups))]

    def response(self, weights: Floats) -> Floats:
        """Impulse response, from lag 0, of the real part of the voices summed with `weights`."""
        summed = np.zeros(self.half + 1)
        for first, size, shift, half, start, _ in self.plan.groups.tolist():
            if shift:
                table = self.plan.kernels[start + 2 * LANES :][: 2 * LANES * (half + 1)]
                summed[: half + 1] += table.reshape(-1, 2 * LANES)[:, :size] @ weights[first : first + size]
            else:
                summed[: half + 1] += self.plan.kernels[start : start + 2 * (half + 1) : 2] * weights[first]
        summed[0] *= 2
        return summed[: self._samples]

    def sweep(
        self, traces: Floats, target: Target, out: Floats | Complexes, centres: Floats | None = None
    ) -> None:
        """Transform contiguous float32 `traces` into contiguous `out` (traces, rows, ...), on this thread."""
        sweeps.sweep(
            read_only(traces),
            np.zeros(0) if centres is None else centres,
            self.plan,
            target,
            out.view(np.float32),
            scratch(traces.shape[1] + 2 * self.plan.margin),
            scratch(COARSE),
            scratch(2 * ROW * len(target.reach)),
            scratch(WORK),
        )

    def run(
        self, traces: Floats, target: Target, out: Floats | Complexes, progress: Progress = silent
    ) -> None:
        """`sweep` on all cores."""
        blocks = spans(len(traces), max(1, _BLOCK_POINTS // (len(self.freqs) * self._samples)))
        run_blocks(lambda block: self.sweep(traces[block], target, out[block]), blocks, progress)


def read_only(array: Floats) -> Floats:
    """A view for which one compiled kernel serves, whether or not the caller's array is writable."""
    view = array.view()
    view.flags.writeable = False
    return view


def _faded_kernels(freqs: Floats, sigmas: Floats, half: int, channels: int) -> Complexes:
    """Kernels from their spectra, Gaussians that fade out across Nyquist."""
    size = max(256, 1 << (4 * half).bit_length())
    tones = np.arange(-size, size) / size
    z = 2 * np.pi * sigmas * (tones - freqs)
    spectrum = 2 * np.exp(-0.5 * np.minimum(z * z, 100)) * _fade(size)
    spectra = np.stack([spectrum, 1j * z * spectrum, -z * z * spectrum][:channels], axis=1)
    return np.fft.fft(spectra[..., :size] + spectra[..., size:])[..., : half + 1] / size


@cache
def _fade(size: int) -> Floats:
    distances = (np.abs(np.arange(-size, size)) / size - 0.5) / (0.5 * FADE * math.sqrt(2))
    return np.array([math.erfc(distance) / 2 for distance in distances])
