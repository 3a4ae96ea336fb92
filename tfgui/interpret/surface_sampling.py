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
from tfgui.interpret.denoised_survey import DenoisedSurvey
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import CORES, run_blocks, spans

_BLOCK = 2048
_LOOK_UP_BLOCK = 49_152
_SINC_REACH = 7
_DENSE_LEVELS = 16


def require_volume(survey: Survey) -> None:
    if survey.kind != "3d":
        raise Refusal(f"{survey.name} is not a volume, so it has no maps. Use a section instead.")


def require_surfaces(survey: Survey) -> None:
    if survey.kind == "gathers":
        raise Refusal(f"{survey.name} holds gathers, so it has no maps. Use a section instead.")


class _Points:
    """The nodes at which a surface meets data, in the order of the file so that reading is sequential."""

    def __init__(self, survey: Survey, surface: Floats, stride: int = 1) -> None:
        require_surfaces(survey)
        grid = survey.grid[::stride, ::stride]
        numbers, times = grid.ravel(), surface.ravel()
        samples = (times - survey.t0) / survey.dt
        nodes = np.flatnonzero((samples >= -0.5) & (samples <= survey.n_samples - 0.5) & (numbers >= 0))
        self.nodes: Ints = nodes[np.argsort(numbers[nodes], kind="stable")]
        self.numbers: Ints = numbers[self.nodes]
        self.centres: Ints = samples[self.nodes].round().clip(0, survey.n_samples - 1).astype(np.int64)
        self.fractions: Floats = (samples[self.nodes] - self.centres).astype(np.float32)
        self.times: Floats = times[self.nodes]
        self.survey, self._shape = survey, grid.shape
        self._is_whole_grid = np.array_equal(self.nodes, np.arange(grid.size))

    def prepare(self, reach: int, progress: Progress) -> Progress:
        """Clean the slab first, if the survey is seen cleaned. Returns the progress that is left."""
        if not isinstance(self.survey, DenoisedSurvey):
            return progress
        self.survey.prepare(self.numbers, self.centres - reach, 2 * reach + 1, part(progress, 0, 0.8))
        return part(progress, 0.8, 1)

    def frames(self, span: slice | Ints, reach: int, blank: float = 0.0) -> Floats:
        return self.survey.windows(self.numbers[span], self.centres[span] - reach, 2 * reach + 1, blank=blank)

    def on_grid(self, values: Floats) -> Floats:
        """(..., points) as (..., ilines, xlines), NaN elsewhere."""
        shape = (*values.shape[:-1], *self._shape)
        if self._is_whole_grid:
            return values.reshape(shape)
        grid = np.full(shape, np.nan, np.float32)
        for layer, row in zip(grid.reshape(-1, math.prod(self._shape)), np.atleast_2d(values), strict=True):
            layer[self.nodes] = row
        return grid


def amplitude_map(survey: Survey, surface: Floats, progress: Progress = silent, stride: int = 1) -> Floats:
    """Seismic amplitude (ilines, xlines) on `surface`, between samples; NaN where there is none."""
    points = _Points(survey, surface, stride)
    values = np.empty(len(points.nodes), np.float32)
    lags = np.arange(-_SINC_REACH, _SINC_REACH + 1, dtype=np.float32)

    def interpolate(span: slice) -> None:
        frames = points.frames(span, _SINC_REACH, blank=np.nan)
        distance = lags - points.fractions[span, None]
        weights = np.sinc(distance) * np.exp(-((distance / (0.45 * _SINC_REACH)) ** 2))
        total = (np.nan_to_num(frames) * weights).sum(axis=1) / weights.sum(axis=1)
        values[span] = np.where(np.isnan(frames[:, _SINC_REACH]), np.nan, total)

    run_blocks(interpolate, spans(len(values), 4 * _BLOCK), points.prepare(_SINC_REACH, progress))
    return points.on_grid(values)


def within_traces(survey: Survey, top: Floats, bottom: Floats) -> tuple[Floats, Floats]:
    """An interval cut to the times that the traces have; NaN where it misses them."""
    first, last = survey.times[[0, -1]]
    meets = np.where((bottom >= first - survey.dt / 2) & (top <= last + survey.dt / 2), 1, np.nan)
    return top.clip(first, last) * meets, bottom.clip(first, last) * meets


def rms_map(
    survey: Survey, top: Floats, bottom: Floats, progress: Progress = silent, stride: int = 1
) -> Floats:
    """RMS amplitude from `top` to `bottom`, both included. A sample partly inside counts in part."""
    top, bottom = within_traces(survey, top, bottom)
    points = _Points(survey, top, stride)
    starts, stops = ((end.ravel()[points.nodes] - survey.t0) / survey.dt for end in (top, bottom))
    values = np.empty(len(starts), np.float32)

    def average(span: slice) -> None:
        first = np.floor(starts[span]).astype(np.int64)
        length = math.ceil((stops[span] - first).max()) + 1
        frames = survey.windows(points.numbers[span], first, length, blank=np.nan)
        samples = first[:, None] + np.arange(length)
        weights = np.minimum(samples - starts[span, None], stops[span, None] - samples).clip(-1, 0) + 1
        weights[np.isnan(frames)] = 0
        with np.errstate(invalid="ignore"):
            power = (weights * np.square(np.nan_to_num(frames), dtype=float)).sum(axis=1)
            values[span] = np.sqrt(power / weights.sum(axis=1))

    longest = int((stops - starts).max(initial=0)) + 2
    progress = points.prepare(longest // 2 + 1, progress)
    run_blocks(average, spans(len(values), max(16, 64 * _BLOCK // longest)), progress)
    return points.on_grid(values)


class MapSpectra:
    """The whole spectrum at every point of a surface, so that any frequency is a look-up.

    `fill` computes it and resumes after a cancel; `amplitude` shows what is there so far.
    """

    def __init__(
        self,
        survey: Survey,
        surface: Floats,
        analysis: Analysis,
        memory: int = 400 * 2**20,
        stride: int = 1,
        **span: Any,
    ) -> None:
        """`span` may give the `fmin` and `fmax` that will be asked for.

        Spectra of more than `memory` bytes go to a mapped temporary file, which the system pages as it can.
        """
        self._points = _Points(survey, surface, stride)
        self._analysis = analysis
        self._probe = transforms.PointSpectrum(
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
        return np.count_nonzero(self._ready) / len(self._ready) if len(self._ready) else 1.0

    def fill(self, progress: Progress = silent) -> None:
        size = _block_size(self._analysis, self._probe.reach)
        blocks = [span for span in spans(len(self._ready), size) if not self._ready[span.start]]
        run_blocks(
            self._compute, blocks, self._points.prepare(self._probe.reach, part(progress, self.filled, 1))
        )

    def _compute(self, span: slice) -> None:
        frames = self._points.frames(span, self._probe.reach, blank=np.nan)
        self._spectra[:, span] = self._probe.spectra(frames, self._points.fractions[span])
        self._live[span] = ~np.isnan(frames[:, self._probe.reach])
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


def _block_size(analysis: Analysis, reach: int) -> int:
    """Fewer traces when they cost more, so that a block stays in cache and a cancel is prompt."""
    samples = 80_000 if transforms.METHODS[analysis.method].ridged else 500_000
    return int(np.clip(samples // (2 * reach + 1), 32, _BLOCK))


def map_slices(
    survey: Survey,
    surface: Floats,
    freqs: Sequence[float],
    analysis: Analysis,
    band: float | None = None,
    progress: Progress = silent,
    stride: int = 1,
    *,
    reduce: Callable[[Floats, Floats], Floats] = lambda amplitude, times: amplitude,
    fmin: float | None = None,
) -> Floats:
    """Amplitude (freqs, ilines, xlines) on a surface, for a caller who will not ask again.

    `reduce` is as in `MapSpectra.measure`, and `fmin` as in `Probe`.
    """
    transforms.check_request(survey.n_samples, survey.dt, freqs, analysis.method, **analysis.window)
    points = _Points(survey, surface, stride)
    spots = transforms.PointSlices(
        survey.dt, survey.n_samples, freqs, analysis.method, band=band, fmin=fmin, **analysis.window
    )
    reach = spots.reach
    size = _block_size(analysis, reach)
    if spots.takes_words and len(points.nodes) > 16 * CORES * size:  # then the calls are what costs
        size *= 4

    def from_frames(some: slice | Ints) -> Floats:
        frames = points.frames(some, reach, blank=np.nan)
        return np.where(np.isnan(frames[:, reach]), np.nan, spots.amplitude(frames, points.fractions[some]))

    def compute(span: slice) -> Floats:
        starts = points.centres[span] - reach
        words = (
            spots.takes_words and len(starts) and survey.words(points.numbers[span], starts, 2 * reach + 1)
        )
        if not words:
            return reduce(from_frames(span), points.times[span])
        amplitude, doubtful = spots.of_words(words, points.fractions[span])
        survey.check()
        if doubtful.any():  # the survey knows a dead trace from a mute, and counts bad samples
            amplitude[:, doubtful] = from_frames(span.start + np.flatnonzero(doubtful))
        return reduce(amplitude, points.times[span])

    blocks = spans(len(points.nodes), size) or [slice(0, 0)]
    return points.on_grid(np.concatenate(run_blocks(compute, blocks, points.prepare(reach, progress)), -1))


def rms_over(
    survey: Survey,
    span: tuple[Floats, Floats],
    map_at: Callable[[Floats, Progress], Floats],
    progress: Progress = silent,
    apart: int = 1,
) -> Floats:
    """RMS of the maps at even levels from the top of `span` to its bottom, about `apart` samples apart."""
    top, bottom = within_traces(survey, *span)
    steps = float(np.nan_to_num(bottom - top).max()) / survey.dt / apart
    # These maps are envelopes, which change slowly: in a long interval every second level is enough.
    count = math.ceil(min(steps, max(_DENSE_LEVELS, steps / 2)) - 1e-3) + 1
    levels = (
        map_at(top + fraction * (bottom - top), part(progress, index / count, (index + 1) / count))
        for index, fraction in enumerate(np.linspace(0, 1, count))
    )
    return np.sqrt(sum(np.square(level, dtype=float) for level in levels) / count).astype(np.float32)
