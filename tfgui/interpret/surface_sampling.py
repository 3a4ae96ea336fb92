"""Values of a volume on a surface: where the surface meets its traces, and their amplitude there."""

import math
from collections.abc import Callable

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.denoised_survey import DenoisedSurvey
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import run_blocks, spans

_BLOCK = 2048
_SINC_REACH = 7
_DENSE_LEVELS = 16


def require_volume(survey: Survey) -> None:
    if survey.kind != "3d":
        raise Refusal(f"{survey.name} is not a volume, so it has no maps. Use a section instead.")


def require_surfaces(survey: Survey) -> None:
    if survey.kind == "gathers":
        raise Refusal(f"{survey.name} holds gathers, so it has no maps. Use a section instead.")


class SurfacePoints:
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
        """Spread values (..., points) over the grid as (..., ilines, xlines), with NaN elsewhere."""
        shape = (*values.shape[:-1], *self._shape)
        if self._is_whole_grid:
            return values.reshape(shape)
        grid = np.full(shape, np.nan, np.float32)
        for layer, row in zip(grid.reshape(-1, math.prod(self._shape)), np.atleast_2d(values), strict=True):
            layer[self.nodes] = row
        return grid


def amplitude_map(survey: Survey, surface: Floats, progress: Progress = silent, stride: int = 1) -> Floats:
    """Interpolate the seismic amplitude (ilines, xlines) on `surface`; NaN where there is none."""
    points = SurfacePoints(survey, surface, stride)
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
    """Cut an interval to the times that the traces have; NaN where it misses them."""
    first, last = survey.times[[0, -1]]
    meets = np.where((bottom >= first - survey.dt / 2) & (top <= last + survey.dt / 2), 1, np.nan)
    return top.clip(first, last) * meets, bottom.clip(first, last) * meets


def rms_map(
    survey: Survey, top: Floats, bottom: Floats, progress: Progress = silent, stride: int = 1
) -> Floats:
    """Return the RMS amplitude from `top` to `bottom`, inclusive. A sample partly inside counts in part."""
    top, bottom = within_traces(survey, top, bottom)
    points = SurfacePoints(survey, top, stride)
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


def rms_over(
    survey: Survey,
    span: tuple[Floats, Floats],
    map_at: Callable[[Floats, Progress], Floats],
    progress: Progress = silent,
    apart: int = 1,
) -> Floats:
    """Return the RMS of maps at even levels from the top of `span` to its bottom, `apart` samples apart."""
    top, bottom = within_traces(survey, *span)
    steps = float(np.nan_to_num(bottom - top).max()) / survey.dt / apart
    # These maps are envelopes, which change slowly: in a long interval every second level is enough.
    count = math.ceil(min(steps, max(_DENSE_LEVELS, steps / 2)) - 1e-3) + 1
    levels = (
        map_at(top + fraction * (bottom - top), part(progress, index / count, (index + 1) / count))
        for index, fraction in enumerate(np.linspace(0, 1, count))
    )
    return np.sqrt(sum(np.square(level, dtype=float) for level in levels) / count).astype(np.float32)
