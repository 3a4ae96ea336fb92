"""The frames of the workbench's pictures. They carry what is needed to draw and drag things on them."""

from dataclasses import dataclass
from typing import Literal

from tfgui.gui.filtering.preview import Bench
from tfgui.gui.sheets.frames import Frame, Place, SectionFrame

Part = Literal["Input", "Result", "Removed"]


@dataclass(frozen=True, eq=False)
class PartFrame(SectionFrame):
    """One of the three pictures of the line."""

    bench: Bench
    part: Part


@dataclass(frozen=True, eq=False)
class MaskFrame(Frame):
    """A time-frequency picture. Its places name no trace, so that a click there is only for the masks."""

    bench: Bench
    part: Part

    @property
    def z_scale(self) -> float:
        return self.bench.scene.survey.domain.z_scale

    def place(self, x: float, y: float) -> Place:
        return Place(time=y / self.z_scale, frequency=x)

    def point(self, place: Place) -> tuple[float | None, float | None]:
        return place.frequency, None if place.time is None else place.time * self.z_scale
