"""What the user says about the bed under the map."""

from typing import Annotated

from pydantic import Field

from tfgui.versioned import Stored

VELOCITIES = 100.0, 10_000.0  # m/s

Velocity = Annotated[float, Field(ge=VELOCITIES[0], le=VELOCITIES[1])]


class Bed(Stored):
    soft: bool | None = None  # whether its top is a trough; None finds out
    velocity: Velocity | None = None
    top: str | None = None  # with `base`, the names of its tops in wells
    base: str | None = None
    well: str | None = None  # id of the one whose interval the wedge is made of
    legend: bool = False  # the wedge's colours stand beside a blend
