"""The base classes of a project's items, and the methods that a kind of item may override."""

import os
import uuid
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path
from typing import Annotated, Any, ClassVar, Literal, NamedTuple, Self, TypeVar

from numpy.typing import ArrayLike
from pydantic import BeforeValidator, Field, PlainSerializer, SerializationInfo, ValidationInfo

from tfgui.arrays import Floats
from tfgui.progress import Progress
from tfgui.project.horizon_grid import Grid, StoredGrid
from tfgui.project.surface_recipe import FaultInput
from tfgui.project.view import Colour, PaneName, View
from tfgui.survey import Survey
from tfgui.versioned import Stored


def _store_path(path: Path, info: SerializationInfo) -> dict[str, str]:
    try:
        relative = Path(os.path.relpath(path, info.context))
    except ValueError:  # another drive
        relative = path
    return {"relative": relative.as_posix(), "absolute": path.as_posix()}


def _find_path(stored: Any, info: ValidationInfo) -> Any:
    """Look beside the project, in case it was moved with its data, and then where the data was."""
    if not isinstance(stored, dict) or not all(
        isinstance(stored.get(k), str) for k in ("relative", "absolute")
    ):
        return stored
    beside = Path(os.path.normpath(info.context / stored["relative"]))
    was = Path(stored["absolute"])
    return was if os.path.exists(was) and not os.path.exists(beside) else beside  # noqa: PTH110 - never raises


# The context of reading and writing is the project's folder.
DataPath = Annotated[Path, BeforeValidator(_find_path), PlainSerializer(_store_path)]


class Item(Stored):
    id: str = Field(default_factory=lambda: uuid.uuid4().hex[:8])
    name: str


AnyItem = TypeVar("AnyItem", bound=Item)


def find(items: Iterable[AnyItem], item_id: str | None) -> AnyItem | None:
    return next((item for item in items if item.id == item_id), None)


def put(items: tuple[AnyItem, ...], item: AnyItem) -> tuple[AnyItem, ...]:
    """Replace the item that has the same id, or else append `item`."""
    if find(items, item.id) is None:
        return (*items, item)
    return tuple(item if other.id == item.id else other for other in items)


def drop(items: tuple[AnyItem, ...], item_id: str) -> tuple[AnyItem, ...]:
    return tuple(item for item in items if item.id != item_id)


class MapShape(NamedTuple):
    """A shape seen from above, with the fields that a GIS shows for it (names of up to ten letters)."""

    shape: Literal["point", "polyline", "polygon"]
    parts: Sequence[ArrayLike]  # each (points, 2) of inline and crossline
    fields: Mapping[str, str | float | None] = {}


# Gives the grid to keep, from a horizon's or a body's id and the copy of its grid that an item holds.
GridChoice = Callable[[str, Grid | None], Grid | None]


class GridItem(Item):
    """An item that shows on `survey` and on every other survey with that grid.

    A new kind subclasses this, overrides what differs, and is given to `item_set.register_kind`.
    """

    from_files: ClassVar[tuple[str, ...]] = ()  # the fields that reading its files changes
    tied_to_survey: ClassVar[bool] = False  # whether its numbers come from the samples of `survey`

    survey: str
    colour: Colour = "#ffd400"
    visible: bool = True
    generated: bool = False  # it came with the demo and is untouched, so closing that loses nothing
    # A summary of `file_contents` when the project was saved; see `file_changes`.
    fingerprint: dict[str, tuple[int, float, float]] = Field(default_factory=dict)

    @classmethod
    def check_limits(cls, items: tuple[Self, ...]) -> tuple[Self, ...]:
        """Return all the items of this kind in a project, or refuse them if they are too many."""
        return items

    @property
    def files(self) -> tuple[Path, ...]:
        """The input files that the item is read from."""
        return ()

    @property
    def has_work(self) -> bool:
        """Whether the item holds something that opening its files again would not bring back."""
        return not self.files and not self.generated

    @property
    def unread(self) -> bool:
        """Whether the item waits for a file that was not found."""
        return False

    def loaded(self, survey: Survey, progress: Progress) -> Self:
        """Return a copy with its files read onto `survey`, or raise an InputError."""
        return self

    def file_contents(self) -> dict[str, Floats]:
        """Return the numbers read from the item's files, by a plural name such as "times" (in s)."""
        return {}

    def advice_on_change(self) -> str:
        """Say what the user should check after the item's files have changed."""
        return "Check what was made from it."

    def located(self, path: Path) -> Self:
        """Return a copy that refers to the file that the user found for it."""
        return self

    def for_saving(self) -> Self:
        """Return a copy without what `loaded` brings back."""
        return self

    def with_grids(self, choose: GridChoice) -> Self:
        """Return a copy in which `choose` has replaced each grid, so that a file holds a shared one once."""
        return self

    def as_fault(self) -> FaultInput | None:
        """Return the item's geometry if layers and tracking break along it, shown or hidden."""
        return None

    def standalone(self) -> Self | None:
        """Return a copy that needs no file, for a capture whose surface is made from the item."""
        return self

    def captured(self, view: View, pane: PaneName) -> Self | None:
        """Return what a capture keeps of the item, which must need no file; None if it is not shown."""
        return self if self.visible else None

    def outside(self, survey: Survey) -> int:
        """Count the item's picks that lie beyond the survey's lines."""
        return 0

    def map_shapes(self, survey: Survey) -> Sequence[MapShape]:
        """Return the item as shapes for a shapefile. Only kinds that override it are exported."""
        return ()


class Gridded(GridItem):
    """An item with a value at each trace. Captures and undo share a grid until it changes."""

    grid: StoredGrid | None = None

    def with_grids(self, choose: GridChoice) -> Self:
        return self.but(grid=choose(self.id, self.grid))
