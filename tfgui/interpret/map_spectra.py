"""The whole spectrum at the points of a surface, kept so that a change of frequency is a look-up."""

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
from tfgui.interpret.gaussian_bank import block_size
from tfgui.interpret.surface_sampling import SurfacePoints
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import CORES, run_blocks, spans

_LOOK_UP_BLOCK = 49_152
_POINTS = 1000  # from which a mean spectrum is taken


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
        """Make room for the spectra. `span` may give the `fmin` and `fmax` that will be asked for.

        Spectra of more than `memory` bytes go to a mapped temporary file, which the system pages as it can.
        """
        self._points = SurfacePoints(survey, surface, stride)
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
        size = block_size(self._analysis.method, self._probe.reach)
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
        """Look up amplitudes (freqs, ilines, xlines); NaN where there is no pick, data or result yet."""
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
        """Apply `reduce` to the amplitudes (freqs, points) and times. Return (..., ilines, xlines)."""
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


def local_spectrum(survey: Survey, numbers: Ints, times: Floats, analysis: Analysis, freqs: Floats) -> Floats:
    """Estimate the mean amplitude at `freqs` over points of the survey, from an even sample of them."""
    analysis = analysis.for_one_trace
    samples = (times - survey.t0) / survey.dt
    usable = np.flatnonzero((numbers >= 0) & (samples >= 0) & (samples <= survey.n_samples - 1))
    if len(usable) == 0:
        return np.full(len(freqs), np.nan)
    chosen = np.sort(np.random.default_rng(0).choice(usable, min(len(usable), _POINTS), replace=False))
    centres = samples[chosen].round().astype(np.int64)
    probe = transforms.PointSpectrum(survey.dt, survey.n_samples, analysis.method, **analysis.window)
    frames = survey.windows(numbers[chosen], centres - probe.reach, 2 * probe.reach + 1)
    spectra = probe.spectra(frames, (samples[chosen] - centres).astype(np.float32))
    return probe.amplitude(spectra, freqs, freqs[-1] / 10).mean(axis=1)
