"""Demodulate, then squeeze: `gsst` (Yu et al. 2022) and `dssst` (Zhou et al. 2023).

They use the voices of `sst` and `ssst`, and become those methods wherever no ridge is clear.
"""

import math

import numpy as np

from tfgui.arrays import Complexes, Floats
from tfgui.progress import Progress, silent
from tfgui.threads import run_blocks, spans
from tfgui.transforms import engine
from tfgui.transforms.bank import Bank, scratch
from tfgui.transforms.demodulation_kernels import TILE, framing_of, straighten_centres, sweep_frames
from tfgui.transforms.filterbank_kernels import Target
from tfgui.transforms.grids import Windows, default_rows
from tfgui.transforms.point_spectra import SqueezedProbe
from tfgui.transforms.request import Request, check_memory
from tfgui.transforms.result import Transform
from tfgui.transforms.ridge_tracking import FIELDS, FREQUENCY, dominant_mode, rows
from tfgui.transforms.simd import LANES
from tfgui.transforms.subbands import CANDIDATES, separate_modes
from tfgui.transforms.voices import ROW, WORK

_BLOCK_SAMPLES = 24_000
_CONTEXT = 0.55  # the share of a map's frame in which its ridges are sought
_ENOUGH = 125.0  # Hz: a map's ridges are sought at least this high


def tfr(traces: Floats, request: Request, freqs: Floats | None) -> Transform:
    """The transform of `traces` (traces, samples) on ascending `freqs`, or on the default rows."""
    freqs = default_rows(request) if freqs is None else freqs
    check_memory(8 * len(freqs) * (len(traces) + 1) * request.samples)
    picture = engine.picture(request, freqs.tobytes())
    values = np.zeros((len(traces), len(freqs), request.samples), np.complex64)
    _run(traces, picture.bank, picture.target, values, silent)
    return Transform(values, freqs.copy(), picture.invert)


def slices(traces: Floats, request: Request, freqs: Floats, band: float, progress: Progress) -> Floats:
    """Amplitude (traces, freqs, samples) at ascending `freqs`."""
    amplitude = np.zeros((len(traces), len(freqs), request.samples), np.float32)
    _run(traces, *engine.slicer(request, freqs.tobytes(), band), amplitude, progress)
    return amplitude


def probe(request: Request, fmin: float, fmax: float, bottom: float = -np.inf) -> SqueezedProbe:
    """Make the probe for maps. It ignores `bottom`, since ridges are sought in the longest frames."""
    return _DemodulatedProbe(Windows.down_to(request, fmin), fmax)


def normalised(traces: Floats) -> tuple[Floats, Floats]:
    """Return the traces as (samples, traces), scaled to peaks of 1 and all finite, and their peaks."""
    clean = np.where(np.isfinite(traces), traces, np.float32(0))
    peaks = np.abs(clean).max(axis=1)
    clean /= np.where(peaks > 0, peaks, 1)[:, None]
    clean[np.abs(clean) < 1e-12] = 0  # or products of them would be slow subnormal numbers
    return np.ascontiguousarray(clean.T), peaks


def lowest_ridge(windows: Windows) -> float:
    """Return the lowest frequency, in cycles a sample, at which a ridge is sought.

    It lies a little below where the windows stop growing, or where they fill the trace.
    """
    request = windows.request
    sigma = min(windows.longest / 0.7, request.duration / 4)
    return min(request.window["cycles"] * request.dt / sigma, 0.25)


def _modes(traces: Floats, request: Request, lowest: float) -> Floats:
    window = request.window
    if "modes" not in window:
        return dominant_mode(traces, window["cycles"], lowest)
    return separate_modes(traces, window["cycles"], lowest, int(window["modes"]) or CANDIDATES)[0]


def _run(traces: Floats, bank: Bank, target: Target, out: Floats | Complexes, progress: Progress) -> None:
    framing = framing_of(bank)
    request, margin, lowest = bank.windows.request, framing.margin, lowest_ridge(bank.windows)
    cycles, length = request.window["cycles"], request.samples + 2 * margin + TILE
    inside = slice(margin, margin + request.samples)

    def work(block: slice) -> None:
        scaled, peaks = normalised(traces[block])
        modes = _modes(scaled, request, lowest)
        x = np.zeros((len(framing.levels), length), np.float32)
        padded = np.zeros((len(modes), FIELDS, length), np.float32)
        padded[:, FREQUENCY] = 0.5
        buffers = scratch(framing.size), scratch(2 * ROW * len(target.reach)), scratch(WORK)
        for lane in np.flatnonzero(peaks):
            x[0, inside], padded[..., inside] = scaled[:, lane], modes[..., lane]
            result = out[block.start + lane][None].view(np.float32)
            sweep_frames(x, padded, cycles, float(peaks[lane]), framing, target, result, *buffers)

    size = int(np.clip(_BLOCK_SAMPLES // request.samples, 4, LANES))
    run_blocks(work, spans(len(traces), size), progress)


class _DemodulatedProbe(SqueezedProbe):
    """A probe that demodulates each frame along the ridges in its middle before it is squeezed."""

    def __init__(self, windows: Windows, fmax: float) -> None:
        super().__init__(windows, fmax)
        self._request = request = windows.request
        # Separating modes is costly, and finely sampled data gains nothing from its empty octaves.
        spare = request.nyquist / max(1.25 * fmax, _ENOUGH) if "modes" in request.window else 1
        self._step = 1 << int(math.log2(max(spare, 1)))
        self._lowest = min(lowest_ridge(windows) * self._step, 0.25)
        context = round(_CONTEXT * self.reach) // self._step * self._step
        self._middle = slice(self.reach - context, self.reach + context + 1)
        self._thinning = _thinning(2 * context + 1, self._step) if self._step > 1 else None

    def spectra(self, frames: Floats, fraction: Floats) -> Complexes:
        scaled, peaks = normalised(frames[:, self._middle])
        if self._thinning is None:
            changes = self._changes(scaled, fraction)
        else:
            changes = self._changes(self._thinning @ scaled, fraction / self._step)
            changes = self._step * self._thinning.T @ changes
        frames = frames.copy()
        frames[:, self._middle] += (changes * peaks).T
        return super().spectra(frames, fraction)

    def _changes(self, scaled: Floats, fraction: Floats) -> Floats:
        """What demodulation adds to the frames `scaled` (samples, traces)."""
        changes = np.empty_like(scaled)
        fractions, spare = np.append(fraction, np.zeros(LANES, np.float32)), scratch(LANES)
        cycles = self._request.window["cycles"]
        for block in spans(len(fraction), LANES):
            modes, added = _modes(scaled[:, block], self._request, self._lowest), rows(len(scaled))
            straighten_centres(
                modes.reshape(len(modes), FIELDS, -1), fractions[block.start :], cycles, added, spare
            )
            changes[:, block] = added[:, : block.stop - block.start]
        return changes


def _thinning(samples: int, step: int) -> Floats:
    """The matrix that low-passes `samples` values and keeps one in `step`."""
    distance = (np.arange(samples) - np.arange(0, samples, step)[:, None]) / step
    return (np.sinc(distance) * np.sinc(distance / 8) * (np.abs(distance) < 8) / step).astype(np.float32)
