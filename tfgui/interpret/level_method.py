"""The method `level` on maps and sections. Its maths is in `one_level.py`."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.decomposition import Decomposition, SliceJob, neighbour_numbers
from tfgui.interpret.denoised_survey import DenoisedSurvey
from tfgui.interpret.one_level import PERIODS, LevelFilter, learn_level, level_amplitude, level_weight
from tfgui.interpret.section_slices import read_traces
from tfgui.interpret.surface_sampling import SurfacePoints
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part
from tfgui.survey import Survey
from tfgui.threads import run_blocks, serial_blas, spans
from tfgui.transforms.methods import Field

_NEIGHBOURS = 2  # traces on each side over which a map's weight is smoothed
_APART, _MOST_FILTERS = 96, 12  # samples between the filters of a section, since the band falls with depth
_POINTS, _TRACES, _SAMPLES = 4096, 256, 32  # at a time

_WIDTH = Field(
    "periods",
    "Half-width",
    "In periods of the data. Narrower shuts out other levels; wider tells thicknesses apart.",
    PERIODS,
    0.2,
    1.5,
    0.05,
)


@dataclass(frozen=True)
class OneLevel(Decomposition):
    """The method `level`. It learns one filter for a surface, or several down the length of whole traces."""

    def window(self, given: Mapping[str, float]) -> dict[str, float]:
        window = super().window(given)
        if window["periods"] <= 0:
            raise Refusal("The setting periods must be greater than zero.")
        return window

    def learn(
        self, survey: Survey, surface: Surface | None, window: Mapping[str, Any], progress: Progress
    ) -> tuple[LevelFilter, ...]:
        # Scattered traces of a denoised survey would each cost a thousand neighbours.
        survey = survey.source if isinstance(survey, DenoisedSurvey) else survey
        with serial_blas():
            if surface is not None:
                samples = (surface.times - survey.t0) / survey.dt
                return (learn_level(survey, samples, surface.stride, window["periods"]),)
        count = min(math.ceil(survey.n_samples / _APART), _MOST_FILTERS)
        middles = (np.arange(count) + 0.5) * survey.n_samples // count

        def learn_at(sample: float) -> LevelFilter:
            return learn_level(survey, np.where(survey.grid >= 0, sample, np.nan), 1, window["periods"])

        return tuple(run_blocks(learn_at, middles.tolist(), progress))

    def on_surface(self, job: SliceJob, times: Floats, stride: int, progress: Progress) -> Floats:
        from scipy.ndimage import gaussian_filter

        (learnt,), points = job.learnt, SurfacePoints(job.survey, times, stride)
        voices = learnt.voices(np.array(job.freqs) * job.survey.dt)
        values = np.empty((len(job.freqs) + 2, len(points.nodes)), np.float32)

        def compute(span: slice) -> None:
            found = learnt.coefficients(points.frames(span, learnt.reach), points.fractions[span])
            values[:2, span], values[2:, span] = learnt.moments(found), level_amplitude(voices, found)

        run_blocks(compute, spans(len(points.nodes), _POINTS), points.prepare(learnt.reach, progress))
        maps = points.on_grid(values)
        moments = np.nan_to_num(maps[:2], copy=False)
        axes = (1, 2) if job.survey.kind == "3d" else (2,)
        moments = gaussian_filter(moments, 1 / stride, mode="constant", radius=_NEIGHBOURS, axes=axes)
        return maps[2:] * level_weight(*moments)

    def along(self, job: SliceJob, numbers: Ints, progress: Progress) -> Floats:
        survey, filters = job.survey, job.learnt
        around = neighbour_numbers(survey, numbers, 1).reshape(len(numbers), -1)
        steps = np.exp(-0.5 * np.arange(-1, 2) ** 2)
        weights = (np.outer(steps, steps).ravel() if around.shape[1] == 9 else steps).astype(np.float32)
        needed = np.unique(around)
        traces, places = read_traces(survey, needed, part(progress, 0, 0.2)), np.searchsorted(needed, around)
        blank = np.isnan(traces[places[:, around.shape[1] // 2]])
        np.nan_to_num(traces, copy=False)
        voices = [each.voices(np.array(job.freqs) * survey.dt) for each in filters]
        # Each sample takes from the two filters that were learnt nearest to it.
        position = ((np.arange(survey.n_samples) + 0.5) * len(filters) / survey.n_samples - 0.5).clip(
            0, len(filters) - 1
        )
        shares = (1 - np.abs(position - np.arange(len(filters))[:, None])).clip(0).astype(np.float32)
        out = np.zeros((len(numbers), len(job.freqs), survey.n_samples), np.float32)

        def compute(block: slice) -> None:
            used, near = np.unique(places[block], return_inverse=True)
            near, some = near.reshape(-1, places.shape[1]), traces[used]
            for span in spans(survey.n_samples, _SAMPLES):
                for index in np.flatnonzero(shares[:, span].any(axis=1)):
                    found = filters[index].coefficients_along(some, span)
                    moments = filters[index].moments(found).reshape(2, len(used), -1)
                    weight = level_weight(*(weights @ moments[:, near])) * shares[index, span]
                    own = found.reshape(len(found), len(used), -1)[:, near[:, near.shape[1] // 2]]
                    amplitude = level_amplitude(voices[index], own.reshape(len(own), -1))
                    out[block, :, span] += (amplitude.reshape(-1, *weight.shape) * weight).swapaxes(0, 1)

        run_blocks(compute, spans(len(numbers), _TRACES), part(progress, 0.2, 1))
        np.copyto(out, np.nan, where=blank[:, None])
        return out


LEVEL = OneLevel(
    "level",
    "Level – one level alone",
    "Removes the wavelet, so that channels above and below do not show as if they were on the level.",
    (_WIDTH,),
    neighbours=_NEIGHBOURS,
)
