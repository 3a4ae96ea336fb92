"""The one value that says where a map lies. Times are in seconds, or km on a survey in depth."""

from typing import Literal, Self

from pydantic import Field, model_validator

from tfgui.errors import Refusal
from tfgui.limits import LARGEST_NUMBER, LAYER_CLICKS, check_count
from tfgui.project.horizon_grid import Position, StoredGrid, Time
from tfgui.versioned import Stored

Seed = tuple[int, int, float]  # inline, crossline and time of a click
Stick = tuple[tuple[Position, Position, Time], ...]


class KeptLayer(Stored):
    """The layer that a horizon was made from."""

    through: tuple[Seed, ...]
    shift: float = 0.0


class HorizonInput(Stored):
    """A horizon as it was when a recipe was pinned. `grid` is None while its file is missing."""

    id: str
    name: str
    grid: StoredGrid | None = None
    kept_from: KeptLayer | None = None


class FaultInput(Stored):
    """A fault as it was when a recipe was pinned: a vertical one along `corners`, or one through `sticks`."""

    id: str
    corners: tuple[tuple[Position, Position], ...] = ()
    sticks: tuple[Stick, ...] = ()


class SurfaceInputs(Stored):
    """Copies of the items that a surface is made from."""

    horizons: tuple[HorizonInput, ...] = ()
    faults: tuple[FaultInput, ...] = ()
    guides: tuple[str, ...] = ()  # the ids of those horizons that the layers must honour


class SurfaceRecipe(Stored):
    """A time slice, a horizon or a layer, with its base, shift and interval.

    The recipe of a view has no `inputs`: it names its horizons, follows the project's items as they change,
    and remembers the settings of the kinds of surface that are not in use. `view_surfaces.recipe_of` pins
    it to copies of those items. A pinned recipe is all that a surface is computed from, and its cache key.
    """

    horizon: str | None = None  # its id; without one the map follows the layers, or is a time slice
    follow: bool = False
    through: tuple[Seed, ...] = ()  # the clicks that the layer passes through
    clicked: bool = False  # or else `through` is only the place where the survey opened
    time: float = 0.0  # of the slice
    shift: float = 0.0
    base: str | None = None  # id of a second horizon
    fraction: float | None = Field(default=0.5, ge=0, le=1)  # of the way to it; None is all between
    above: float = 0.0
    below: float = 0.0
    inputs: SurfaceInputs | None = None

    @model_validator(mode="after")
    def _within_limits(self) -> Self:
        check_count(len(self.through), LAYER_CLICKS, "clicks on a layer")
        check_sizes(vars(self))
        return self

    @property
    def kind(self) -> Literal["slice", "horizon", "layer"]:
        return "horizon" if self.horizon else "layer" if self.follow and self.through else "slice"

    @property
    def faults(self) -> tuple[FaultInput, ...]:
        return self.inputs.faults if self.inputs else ()

    @property
    def guides(self) -> tuple[HorizonInput, ...]:
        inputs = self.inputs or SurfaceInputs()
        return tuple(each for each in inputs.horizons if each.id in inputs.guides)

    @property
    def depends_on(self) -> frozenset[str]:
        """The ids of the items that the surface is made from. Only a pinned recipe knows them all."""
        ids = [each.id for each in self.faults] + [each.id for each in self.guides]
        return frozenset(filter(None, (self.horizon, self.base, *ids)))

    def horizon_input(self, horizon_id: str | None) -> HorizonInput | None:
        return next(
            (each for each in (self.inputs or SurfaceInputs()).horizons if each.id == horizon_id), None
        )

    def essential(self) -> "SurfaceRecipe":
        """Drop the settings that have no effect, so that two recipes of one surface are equal."""
        used = ["above", "below", "inputs"]
        used += {"slice": ["time"], "horizon": ["horizon"], "layer": ["follow", "through"]}[self.kind]
        if self.kind != "slice":
            used += ["shift", "base", "fraction"] if self.base not in (None, self.horizon) else ["shift"]
        return SurfaceRecipe(**{name: getattr(self, name) for name in used})

    def top(self) -> "SurfaceRecipe":
        """Return the slice, horizon or layer alone, without the base, shift and interval."""
        kept = self.inputs
        if kept and self.base not in (None, self.horizon, *kept.guides):
            kept = kept.but(horizons=tuple(each for each in kept.horizons if each.id != self.base))
        return self.but(base=None, shift=0.0, above=0.0, below=0.0, inputs=kept).essential()

    def level(self) -> tuple[object, ...]:
        """Identify the level that the user chose, whatever has since been done to its horizon or faults.

        A horizon that was kept from a layer is at the level of that layer.
        """
        recipe = self.essential()
        top: object = recipe.horizon or recipe.through or recipe.time
        shift = recipe.shift
        if (horizon := self.horizon_input(self.horizon)) and horizon.kept_from:
            top, shift = horizon.kept_from.through, shift + horizon.kept_from.shift
        return top, round(shift, 7), recipe.base, recipe.fraction


def check_sizes(values: dict[str, object]) -> None:
    """Refuse a number that is too large to mean anything."""
    for name, value in values.items():
        if isinstance(value, int | float) and abs(value) > LARGEST_NUMBER:
            raise Refusal(f"{name} is {value:g}, and the limit is {LARGEST_NUMBER:,.0f}")
