"""What the user says about the bed under the map."""

from typing import Annotated

from pydantic import Field

from tfgui.versioned import Stored

VELOCITIES = 100.0, 10_000.0  # m/s

Velocity = Annotated[float, Field(ge=VELOCITIES[0], le=VELOCITIES[1])]


class Drilled(Stored):
    """The bed as one well found it."""

    well: str  # its name
    top: str
    base: str
    time: float = Field(gt=0, le=10)  # two-way s through it
    echo: float = Field(ge=-10, le=10)  # its base's reflection over its top's


class Bed(Stored):
    soft: bool | None = None  # whether its top is a trough; None finds out
    stacked: bool | None = None  # whether it is several sands, whose net thickness counts; None finds out
    velocity: Velocity | None = None
    metres: bool = True  # with a velocity, thickness is shown in these
    top: str | None = None  # with `base`, the names of its tops in wells; None takes those at the map
    base: str | None = None
    drilled: Drilled | None = None  # what the wedge is made of
    legend: bool = False  # the wedge's colours stand beside a blend

    @property
    def rock(self) -> tuple[object, ...]:
        """The settings that bear on its volume."""
        return self.soft, self.stacked, self.velocity

    @property
    def shown_velocity(self) -> float | None:
        return self.velocity if self.metres else None
