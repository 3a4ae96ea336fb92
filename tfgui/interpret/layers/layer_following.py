"""A surface along the layers through some points (Lomask 2006; Wu and Fomel 2018)."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

import numpy as np

from tfgui.arrays import Floats
from tfgui.interpret.layers.fault_polylines import fault_corners
from tfgui.interpret.layers.layer_solver import SeededSolver
from tfgui.interpret.seeds import locate_seeds, period_near
from tfgui.progress import Progress, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon
from tfgui.threads import serial_blas

# Called with times and confidence, both (ilines, xlines), and the caller's to keep.
Preview = Callable[[Floats, Floats], None]


@dataclass(frozen=True, eq=False)
class Layer(Horizon):
    """A horizon whose only holes are where it leaves the record. `confidence` is 0 to 1 at each trace."""

    confidence: Floats = field(kw_only=True)


class Following:
    """The work of `follow_layers`. If it is cancelled, `finish` carries on where it stopped."""

    def __init__(
        self, survey: Survey, seeds: Iterable[Sequence[float]], faults: Iterable[Iterable[Sequence[float]]]
    ) -> None:
        rows, columns, samples = locate_seeds(survey, seeds)
        period, corners = period_near(survey, samples), fault_corners(survey, faults)
        self._survey, self.seeds = survey, len(rows)
        self._surface = SeededSolver(survey, survey.grid, period, (rows, columns, samples), corners)
        self.nbytes = self._surface.slab.nbytes

    def finish(self, progress: Progress, preview: Preview | None = None) -> tuple[Floats, Floats]:
        """Times and confidence."""
        with serial_blas():
            for _ in self._surface.settle(progress):
                if preview:
                    preview(*self._picture(rough=True))
            return self._picture(rough=False)

    def _picture(self, rough: bool) -> tuple[Floats, Floats]:
        survey, samples = self._survey, self._surface.at * self._surface.slab.step
        inside = (samples >= -0.5) & (samples <= survey.n_samples - 0.5)
        return np.where(inside, survey.t0 + survey.dt * samples, np.nan), self._surface.confidence(rough)


def follow_layers(
    survey: Survey,
    seeds: Iterable[Sequence[float]],
    *,
    faults: Iterable[Iterable[Sequence[float]]] = (),
    name: str = "Layer",
    progress: Progress = silent,
    preview: Preview | None = None,
) -> Layer:
    """The surface that follows the layering through (inline, crossline, time in s) seeds.

    A seed may lie on a reflector or between two. Further seeds correct the surface, and it may break at
    `faults`, which are polylines of (inline, crossline). Only a slab around the surface is read.
    """
    following = Following(survey, seeds, faults)
    times, confidence = following.finish(progress, preview)
    how = f"Followed along the layers from {following.seeds:,} seed{'s' * (following.seeds > 1)}."
    return Layer(name, times, (how,), confidence=confidence)
