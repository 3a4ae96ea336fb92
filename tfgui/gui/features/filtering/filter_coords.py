"""The frames of the workbench's pictures. They carry what is needed to draw and drag things on them."""

from dataclasses import dataclass
from typing import Literal

from tfgui.gui.core.coords import Coords, Place, SectionCoords
from tfgui.gui.features.filtering.filter_preview import FilterPreview

Part = Literal["Input", "Result", "Removed"]


@dataclass(frozen=True, eq=False)
class PartCoords(SectionCoords):
    """One of the three pictures of the line."""

    bench: FilterPreview
    part: Part


@dataclass(frozen=True, eq=False)
class MaskCoords(Coords):
    """A time-frequency picture. Its places name no trace, so that a click there is only for the masks."""

    bench: FilterPreview
    part: Part

    @property
    def z_scale(self) -> float:
        return self.bench.context.survey.domain.z_scale

    def place(self, x: float, y: float) -> Place:
        return Place(time=y / self.z_scale, frequency=x)

    def point(self, place: Place) -> tuple[float | None, float | None]:
        return place.frequency, None if place.time is None else place.time * self.z_scale
