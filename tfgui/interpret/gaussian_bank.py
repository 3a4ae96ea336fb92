"""The transforms of `tfgui.transforms` as decompositions. They learn nothing, and take each trace alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tfgui import transforms
from tfgui.arrays import Floats, Ints
from tfgui.interpret.decomposition import Decomposition, Reduction, SliceJob
from tfgui.interpret.section_slices import read_traces
from tfgui.interpret.surface_sampling import SurfacePoints
from tfgui.progress import Progress, part
from tfgui.survey import Survey
from tfgui.threads import CORES, run_blocks, spans
from tfgui.transforms.methods import METHODS, Method

_BLOCK = 2048


def _unchanged(amplitude: Floats, times: Floats) -> Floats:
    return amplitude


@dataclass(frozen=True)
class GaussianBank(Decomposition):
    """A bank of Gaussian windows, and the operator of one entry in the table of transforms."""

    @classmethod
    def of(cls, method: Method) -> Self:
        names = method.name, method.label, method.summary
        return cls(*names, method.fields, banded=method.banded, transform=method, stand_in=method.name)

    def check(self, survey: Survey, freqs: Sequence[float], window: Mapping[str, Any]) -> None:
        transforms.check_request(survey.n_samples, survey.dt, freqs, self.name, **window)

    def along(self, job: SliceJob, numbers: Ints, progress: Progress) -> Floats:
        traces = read_traces(job.survey, numbers, part(progress, 0, 0.05))
        blank, rest = np.isnan(traces), part(progress, 0.05, 1)
        traces[blank] = 0
        amplitude = transforms.slices(
            traces, job.survey.dt, job.freqs, self.name, band=job.band, progress=rest, **job.window
        )
        if blank.any():
            np.copyto(amplitude, np.nan, where=blank[:, None])
        return amplitude

    def on_surface(self, job: SliceJob, times: Floats, stride: int, progress: Progress) -> Floats:
        return self.reduced_on_surface(job, times, stride, _unchanged, min(job.freqs), progress)

    def reduced_on_surface(
        self, job: SliceJob, times: Floats, stride: int, reduce: Reduction, lowest: float, progress: Progress
    ) -> Floats:
        """Transform a short window of each trace, and reduce each block while it is in cache."""
        survey, points = job.survey, SurfacePoints(job.survey, times, stride)
        slices = transforms.PointSlices(
            survey.dt, survey.n_samples, job.freqs, self.name, band=job.band, fmin=lowest, **job.window
        )
        reach = slices.reach
        size = block_size(self.name, reach)
        if (
            slices.takes_raw_samples and len(points.nodes) > 16 * CORES * size
        ):  # then the calls are what costs
            size *= 4

        def from_frames(some: slice | Ints) -> Floats:
            frames = points.frames(some, reach, blank=np.nan)
            amplitude = slices.amplitude(frames, points.fractions[some])
            return np.where(np.isnan(frames[:, reach]), np.nan, amplitude)

        def compute(span: slice) -> Floats:
            starts = points.centres[span] - reach
            raw = (
                slices.takes_raw_samples
                and len(starts)
                and survey.words(points.numbers[span], starts, 2 * reach + 1)
            )
            if not raw:
                return reduce(from_frames(span), points.times[span])
            amplitude, doubtful = slices.of_raw_samples(raw, points.fractions[span])
            survey.check()
            if doubtful.any():  # the survey knows a dead trace from a mute, and counts bad samples
                amplitude[:, doubtful] = from_frames(span.start + np.flatnonzero(doubtful))
            return reduce(amplitude, points.times[span])

        blocks = spans(len(points.nodes), size) or [slice(0, 0)]
        return points.on_grid(
            np.concatenate(run_blocks(compute, blocks, points.prepare(reach, progress)), -1)
        )


def block_size(method: str, reach: int) -> int:
    """Return how many traces to take at a time, so that a block stays in cache and a cancel is prompt."""
    samples = 80_000 if METHODS[method].ridged else 500_000
    return int(np.clip(samples // (2 * reach + 1), 32, _BLOCK))
