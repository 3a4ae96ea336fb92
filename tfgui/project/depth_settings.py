"""What the user says about depth conversion and about the volume to measure. Lengths are in metres."""

from typing import Literal

from pydantic import Field

from tfgui.project.bed_settings import Velocity
from tfgui.project.horizon_grid import Position
from tfgui.project.surface_recipe import SurfaceRecipe
from tfgui.survey.domain import FOOT
from tfgui.versioned import Stored

GRADIENTS = -1.0, 5.0  # m/s for each m
DEEPEST = 20_000.0  # m


class DepthSettings(Stored):
    """How times become depths, and the unit in which lengths are shown."""

    velocity: Velocity | None = None  # at time zero; None takes the wells' time-depth curves
    gradient: float = Field(default=0.0, ge=GRADIENTS[0], le=GRADIENTS[1])
    feet: bool = False
    # The well top that each surface stands for, by `surface_name`. An empty name says that it has none.
    tops: dict[str, str] = Field(default_factory=dict)

    @property
    def unit(self) -> str:
        return "ft" if self.feet else "m"

    @property
    def scale(self) -> float:
        """The number of `unit` in a metre."""
        return 1 / FOOT if self.feet else 1.0

    def text(self, metres: float, sign: str = "") -> str:
        """Format a length or a depth in the user's unit."""
        return f"{round(metres * self.scale):{sign},} {self.unit}"

    def top_of(self, recipe: SurfaceRecipe) -> str | None:
        return self.tops.get(surface_name(recipe))

    def with_top(self, recipe: SurfaceRecipe, top: str) -> "DepthSettings":
        return self.but(tops=self.tops | {surface_name(recipe): top})


def surface_name(recipe: SurfaceRecipe) -> str:
    """Name a surface's level in a way that lasts while it is corrected, so that it keeps its well top."""
    top, shift, base, fraction = recipe.level()
    return f"{top[0] if isinstance(top, tuple) else top} {shift:+g}" + f" {base} {fraction}" * bool(base)


class VolumeSettings(Stored):
    """What bounds the volume under the map's surface, and what share of it counts."""

    shown: bool = False  # whether depth maps and sections outline it
    within: Literal["closure", "map", "item"] = "closure"
    item: str | None = None  # the id of that polygon or body
    near: tuple[Position, Position] | None = None  # inline and crossline in the closure; None is the largest
    base: Literal["none", "horizon", "bed", "thickness"] = "none"
    horizon: str | None = None  # the id of that base
    thickness: float = Field(default=50.0, gt=0, le=DEEPEST)
    contact: float | None = Field(default=None, ge=-DEEPEST, le=DEEPEST)  # below sea level
    net_to_gross: float | None = Field(default=None, gt=0, le=1)
    porosity: float | None = Field(default=None, gt=0, le=1)

    @property
    def depends_on(self) -> frozenset[str]:
        """The ids of the items that bound it."""
        used = (self.within == "item" and self.item, self.base == "horizon" and self.horizon)
        return frozenset(each for each in used if each)
