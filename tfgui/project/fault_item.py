"""Faults as a project keeps them: sticks that were picked, imported or found in the data."""

from collections.abc import Iterable, Sequence
from typing import Annotated, Literal, Self

import numpy as np
from numpy.typing import ArrayLike
from pydantic import Field

from tfgui.limits import STICK_POINTS, check_count
from tfgui.project.item import GridItem, MapShape
from tfgui.project.surface_recipe import FaultInput, Stick
from tfgui.project.view import Colour
from tfgui.survey import Survey
from tfgui.survey.faults import Fault

# A fault that was found in the data is "proposed" until the user has judged it.
FaultStatus = Literal["accepted", "proposed", "rejected"]
_COLOURS = ("#ff5252", "#ffab40", "#e040fb", "#40c4ff", "#eeff41", "#ff80ab")


class FaultEntry(GridItem):
    """A dipping surface through `sticks`, each a line of (inline, crossline, time in s) points."""

    colour: Colour = "#ff5252"
    sticks: tuple[Annotated[Stick, Field(min_length=1)], ...] = Field(min_length=1)
    status: FaultStatus = "accepted"
    throw: float | None = Field(default=None, ge=0, le=1e6)  # s, typical of a fault that was found

    @classmethod
    def check_limits(cls, items: tuple[Self, ...]) -> tuple[Self, ...]:
        check_count(
            sum(len(stick) for each in items for stick in each.sticks), STICK_POINTS, "points of sticks"
        )
        return items

    def as_fault(self) -> FaultInput | None:
        # Not checked again: the window asks at every change, and a fault can have thousands of points.
        return (
            FaultInput.model_construct(id=self.id, sticks=self.sticks) if self.status == "accepted" else None
        )

    def as_sticks(self) -> Fault:
        """Return the fault as `write_faults` takes it."""
        return Fault(self.name, [np.array(stick) for stick in self.sticks])

    def outside(self, survey: Survey) -> int:
        points = np.concatenate(self.sticks)[:, :2]
        low, high = np.transpose([survey.ilines[[0, -1]], survey.xlines[[0, -1]]])
        return int(((points < low - 1) | (points > high + 1)).any(axis=1).sum())

    def map_shapes(self, survey: Survey) -> Sequence[MapShape]:
        """Give its sticks as seen from above, as the parts of one line."""
        parts = [np.array(stick * (1 + (len(stick) == 1)))[:, :2] for stick in self.sticks]
        domain = survey.domain
        throw = {f"THROW_{domain.z_unit.upper()}": self.throw and self.throw * domain.z_scale}
        return [MapShape("polyline", parts, {"STATUS": self.status, **throw})]


def fault_entries(faults: Iterable[Fault], survey_id: str, earlier: int) -> list[FaultEntry]:
    """Make items of faults, in the colours that come after those of a project's `earlier` faults."""
    return [
        FaultEntry(
            name=each.name,
            survey=survey_id,
            colour=_COLOURS[number % len(_COLOURS)],
            sticks=stored_sticks(each.sticks),
        )
        for number, each in enumerate(faults, earlier)
    ]


def stored_sticks(sticks: Iterable[ArrayLike]) -> tuple[Stick, ...]:
    """Round arrays (points, 3) of inline, crossline and time to what is worth saving, and drop empty ones."""
    rounded = (
        tuple((round(inline, 3), round(crossline, 3), round(time, 6)) for inline, crossline, time in points)
        for points in (np.asarray(stick, float).tolist() for stick in sticks)
    )
    return tuple(filter(None, rounded))
