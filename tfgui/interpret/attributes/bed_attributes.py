"""The thickness of the bed under a surface, as attributes. They all share one fit."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret.attributes.attribute_types import Attribute, Scale
from tfgui.interpret.attributes.query import Query, Settings
from tfgui.interpret.beds.body_measures import metres_a_unit
from tfgui.interpret.beds.thickness import Thickness, fit_thickness
from tfgui.interpret.surfaces import Surface
from tfgui.notes import note
from tfgui.progress import Progress
from tfgui.survey import Survey


def bed_under(query: Query, surface: Surface, progress: Progress) -> Thickness:
    if surface.span:
        raise Refusal("A bed's thickness needs one surface, its top, and not an interval.")
    survey, soft, stacked = query.survey, query.settings.soft, query.settings.stacked

    def fit() -> Thickness:
        return fit_thickness(survey, surface.times, soft, progress, stacked)

    if query.cache is not None:
        return query.cache.get_once((survey, "thickness", surface.key, soft, stacked), fit, progress)
    for doubt in (bed := fit()).doubts:  # a caller with a cache comes back for these
        note(doubt)
    return bed


@dataclass(frozen=True)
class OfBed(Attribute):
    """One of the maps of a `Thickness`. A velocity turns its times into metres."""

    field: Literal["times", "low", "high", "poor"]

    @property
    def on_sections(self) -> bool:
        return False

    def under(self, settings: Settings) -> Attribute:
        if not settings.velocity or self.unit != "z":
            return self
        return replace(self, unit="feet" if settings.feet else "metres")

    def depends_on(self, query: Query) -> tuple[object, ...]:
        return query.settings.soft, query.settings.stacked, query.settings.velocity

    def compute_map(self, query: Query, surface: Surface, progress: Progress) -> Floats:
        as_length = self.unit in ("metres", "feet")
        scale = metres_a_unit(query.survey, query.settings.velocity) if as_length else 1
        bed = bed_under(query, surface, progress)
        blank = np.isnan(bed.times) & ~bed.too_thick
        return np.where(blank, np.nan, scale * getattr(bed, self.field)).astype(np.float32)[None]


def with_bed(
    settings: Settings, survey: Survey, attribute: Attribute, soft: bool | None, velocity: float | None
) -> Settings:
    """Return the settings with a bed's polarity and velocity, or refuse those that do not apply."""
    if soft is None and velocity is None:
        return settings
    if not isinstance(attribute, OfBed):
        raise Refusal(f"A bed's polarity and velocity bear on thickness alone, not on {attribute.name}.")
    if velocity is not None and survey.domain.is_depth:
        raise Refusal(f"{survey.name} is in depth, so its thickness needs no velocity.")
    if velocity is not None:
        metres_a_unit(survey, velocity)
    return replace(settings, soft=soft, velocity=velocity)


def _thickness(name: str, label: str, hint: str, field: Literal["times", "low", "high"]) -> OfBed:
    needs: Literal["top", "thickness"] = "top" if field == "times" else "thickness"
    return OfBed(name, label, hint, "z", Scale("spectral", "from zero"), field, neighbours=1, needs=needs)


OF_BEDS = (
    _thickness(
        "thickness", "Bed thickness", "Of the bed whose top is the surface; 0 where there is none.", "times"
    ),
    _thickness("thickness-low", "Thickness, P90", "The truth is thicker nine times in ten.", "low"),
    _thickness("thickness-high", "Thickness, P10", "The truth is thicker once in ten.", "high"),
    OfBed(
        "thickness-misfit",
        "Bed does not fit",
        "1 where one bed does not explain the trace, so its thickness is not to be trusted.",
        "ratio",
        Scale("spectral", (0, 1)),
        "poor",
        neighbours=1,
        needs="thickness",
    ),
)
