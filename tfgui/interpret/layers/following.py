"""A surface along the layers through some points (Lomask 2006; Wu and Fomel 2018)."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from tfgui.arrays import Floats
from tfgui.interpret.layers.faults import fault_corners
from tfgui.interpret.layers.settling import Through
from tfgui.interpret.seeds import locate_seeds, period_near
from tfgui.progress import Progress, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon
from tfgui.threads import serial_blas

# Called with times and confidence, both (ilines, xlines), and the caller's to keep.
Preview = Callable[[Floats, Floats], None]


@dataclass(frozen=True, eq=False)
class Layer(Horizon):
    """A horizon without holes. `confidence` is 0 to 1 at each trace."""

    confidence: Floats = field(kw_only=True)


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
    rows, columns, samples = locate_seeds(survey, seeds)
    period, corners = period_near(survey, samples), fault_corners(survey, faults)
    surface = Through(survey, survey.grid, period, (rows, columns, samples), corners)

    def picture(rough: bool) -> tuple[Floats, Floats]:
        return survey.t0 + survey.dt * surface.samples(), surface.confidence(rough)

    with serial_blas():
        for _ in surface.settle(progress):
            if preview:
                preview(*picture(rough=True))
        times, confidence = picture(rough=False)
    how = f"Followed along the layers from {len(rows):,} seed{'s' * (len(rows) > 1)}."
    return Layer(name, times, (how,), confidence=confidence)
