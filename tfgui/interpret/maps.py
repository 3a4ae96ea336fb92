"""Values of a volume on a surface: its amplitude, and the whole spectrum at every point."""

import math
import shutil
import tempfile
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from tfgui import transforms
from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.folders import cache_folder
from tfgui.interpret.analysis import Analysis
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import CORES, run_blocks, spans

_BLOCK = 2048
_LOOK_UP_BLOCK = 49_152
_SINC_REACH = 7


def require_volume(survey: Survey) -> None:
    if survey.kind != "3d":
        raise Refusal(f"{survey.name} is not a volume, so it has no maps. Use a section instead.")


def time_slice(survey: Survey, time: float) -> Floats:
    """The surface (ilines, xlines) at one time."""
    first, last = survey.times[[0, -1]]
    if not first - survey.dt / 2 <= time <= last + survey.dt / 2:
        scale, unit = survey.domain.z_scale, survey.domain.z_unit
        raise Refusal(
            f"{time * scale:g} {unit} is outside {survey.name}, "
            f"which runs from {first * scale:g} to {last * scale:g} {unit}."
        )
    return np.full(survey.grid.shape, time)


class _Points:
    """The nodes at which a surface meets data, in the order of the file so that reading is sequential."""

    def __init__(self, survey: Survey, surface: Floats) -> None:
        require_volume(survey)
        samples = (surface.ravel() - survey.t0) / survey.dt
        inside = (samples >= -0.5) & (samples <= survey.n_samples - 0.5) & (survey.grid.ravel() >= 0)
        nodes = np.flatnonzero(inside)
        self.nodes: Ints = nodes[np.argsort(survey.grid.ravel()[nodes], kind="stable")]
        self.numbers: Ints = survey.grid.ravel()[self.nodes]
        self.centres: Ints = samples[self.nodes].round().clip(0, survey.n_samples - 1).astype(np.int64)
        self.fractions: Floats = (samples[self.nodes] - self.centres).astype(np.float32)
        self.times: Floats = surface.ravel()[self.nodes]
        self.survey = survey
        self._is_whole_grid = np.array_equal(self.nodes, np.arange(survey.grid.size))

    def frames(self, span: slice, reach: int, blank: float = 0.0) -> Floats:
        return self.survey.windows(self.numbers[span], self.centres[span] - reach, 2 * reach + 1, blank=blank)

    def on_grid(self, values: Floats) -> Floats:
        """(..., points) as (..., ilines, xlines), NaN elsewhere."""
        shape = (*values.shape[:-1], *self.survey.grid.shape)
        if self._is_whole_grid:
            return values.reshape(shape)
        grid = np.full(shape, np.nan, np.float32)
        for layer, row in zip(grid.reshape(-1, self.survey.grid.size), np.atleast_2d(values), strict=True):
            layer[self.nodes] = row
        return grid


def amplitude_map(survey: Survey, surface: Floats, progress: Progress = silent) -> Floats:
    """Seismic amplitude (ilines, xlines) on `surface`, between samples; NaN where there is none."""
    points = _Points(survey, surface)
    values = np.empty(len(points.nodes), np.float32)
    lags = np.arange(-_SINC_REACH, _SINC_REACH + 1, dtype=np.float32)

    def interpolate(span: slice) -> None:
        frames = points.frames(span, _SINC_REACH, blank=np.nan)
        distance = lags - points.fractions[span, None]
        weights = np.sinc(distance) * np.exp(-((distance / (0.45 * _SINC_REACH)) ** 2))
        total = (np.nan_to_num(frames) * weights).sum(axis=1) / weights.sum(axis=1)
        values[span] = np.where(np.isnan(frames[:, _SINC_REACH]), np.nan, total)

    run_blocks(interpolate, spans(len(values), 4 * _BLOCK), progress)
    return points.on_grid(values)


class MapSpectra:
    """The whole spectrum at every point of a surface, so that any frequency is a look-up.

    `fill` computes it and resumes after a cancel; `amplitude` shows what is there so far.
    """

    def __init__(
        self, survey: Survey, surface: Floats, analysis: Analysis, memory: int = 400 * 2**20, **span: Any
    ) -> None:
        """`span` may give the `fmin` and `fmax` that will be asked for.

        Spectra of more than `memory` bytes go to a mapped temporary file, which the system pages as it can.
        """
        self._points = _Points(survey, surface)
        self._analysis = analysis
        self._probe = transforms.Probe(
            survey.dt, survey.n_samples, analysis.method, **span, **analysis.window
        )
        count = len(self._points.nodes)
        self._spectra = _allocate((len(self._probe.freqs), count), np.dtype(self._probe.dtype), memory)
        self.nbytes = min(self._spectra.nbytes, memory) + 64 * count
        self._ready = np.zeros(count, bool)
        self._live = np.zeros(count, bool)
        self._last: dict[tuple[float, float], Floats] = {}  # a drag moves one frequency of three

    @property
    def filled(self) -> float:
        return np.count_nonzero(self._ready) / max(len(self._ready), 1)

    def fill(self, progress: Progress = silent) -> None:
        blocks = [span for span in spans(len(self._ready), self._block_size()) if not self._ready[span.start]]
        run_blocks(self._compute, blocks, part(progress, self.filled, 1))

    def _block_size(self) -> int:
        """Fewer traces when they cost more, so that a block stays in cache and a cancel is prompt."""
        samples = 80_000 if transforms.METHODS[self._analysis.method].ridged else 500_000
        return int(np.clip(samples // (2 * self._probe.reach + 1), 32, _BLOCK))

    def _compute(self, span: slice) -> None:
        frames = self._points.frames(span, self._probe.reach)
        self._spectra[:, span] = self._probe.spectra(frames, self._points.fractions[span])
        self._live[span] = ~np.isnan(self._points.frames(span, 0, blank=np.nan)[:, 0])
        self._ready[span] = True

    def _look_up(self, span: slice, freqs: Sequence[float] | Floats, band: float) -> Floats:
        live = self._live[span].copy()
        amplitude = self._probe.amplitude(self._spectra[:, span], freqs, band)
        if not live.all():
            amplitude[:, ~live] = np.nan
        return amplitude

    def amplitude(self, freqs: Sequence[float] | Floats, band: float | None = None) -> Floats:
        """Amplitude (freqs, ilines, xlines); NaN where there is no pick, no data or no result yet."""
        band = transforms.default_band(freqs) if band is None else band
        known, complete = dict(self._last), self._ready.all()
        if new := [freq for freq in freqs if (freq, band) not in known]:
            found = self.measure(new, band, lambda amplitude, times: amplitude)
            known |= {(freq, band): layer for freq, layer in zip(new, found, strict=True)}
        if complete:
            self._last = {(freq, band): known[freq, band] for freq in freqs}
        return np.stack([known[freq, band] for freq in freqs])

    def measure(
        self,
        freqs: Sequence[float] | Floats,
        band: float,
        reduce: Callable[[Floats, Floats], Floats],
        progress: Progress = silent,
    ) -> Floats:
        """`reduce` of the amplitude (freqs, points) and its times, as (..., ilines, xlines)."""
        survey, analysis = self._points.survey, self._analysis
        transforms.check_request(survey.n_samples, survey.dt, freqs, analysis.method, **analysis.window)
        size = max(1024, 3 * _LOOK_UP_BLOCK // len(freqs))
        count = CORES * math.ceil(len(self._ready) / (CORES * size)) or 1  # as many blocks for each core
        blocks = spans(len(self._ready), max(1024, math.ceil(len(self._ready) / count))) or [slice(0, 0)]
        times = self._points.times
        values = run_blocks(
            lambda span: reduce(self._look_up(span, freqs, band), times[span]), blocks, progress
        )
        return self._points.on_grid(np.concatenate(values, axis=-1))


def _allocate(shape: tuple[int, int], dtype: np.dtype, memory: int) -> np.ndarray:
    size = shape[0] * shape[1] * dtype.itemsize
    if size <= memory:
        return np.zeros(shape, dtype)
    folder = cache_folder()
    folder.mkdir(parents=True, exist_ok=True)
    if shutil.disk_usage(folder).free < 2 * size:
        raise Refusal(f"This map needs {2 * size / 1e9:.1f} GB free in {folder}. Free some space there.")
    with tempfile.TemporaryFile(dir=folder) as file:
        return np.memmap(file, dtype, "w+", shape=shape)


def map_slices(
    survey: Survey,
    surface: Floats,
    freqs: Sequence[float],
    analysis: Analysis,
    band: float | None = None,
    progress: Progress = silent,
) -> Floats:
    """Amplitude (freqs, ilines, xlines) on a surface, for a caller who will not ask again."""
    transforms.check_request(survey.n_samples, survey.dt, freqs, analysis.method, **analysis.window)
    band = transforms.default_band(freqs) if band is None else band
    spectra = MapSpectra(survey, surface, analysis, fmin=min(freqs), fmax=max(freqs) + band)
    spectra.fill(progress)
    return spectra.amplitude(freqs, band)
