"""What every kind of item has, and what the project asks of it. A kind overrides what differs."""

import os
import uuid
from pathlib import Path
from typing import Annotated, Any, ClassVar, Self

from pydantic import BeforeValidator, Field, PlainSerializer, SerializationInfo, ValidationInfo

from tfgui.progress import Progress
from tfgui.project.horizon_grid import StoredGrid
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
    """Beside the project if it was moved with its data, or else where the data was."""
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


class GridItem(Item):
    """It shows on `survey`, and on every other on that grid."""

    from_files: ClassVar[tuple[str, ...]] = ()  # the fields that reading its files changes

    survey: str
    colour: Colour = "#ffd400"
    visible: bool = True
    generated: bool = False  # it came with the demo and is untouched, so closing that loses nothing

    @property
    def files(self) -> tuple[Path, ...]:
        """The inputs that it is read from."""
        return ()

    @property
    def has_work(self) -> bool:
        """Whether it holds something that opening its files again would not bring back."""
        return not self.files and not self.generated

    @property
    def unread(self) -> bool:
        """Whether it waits for a file that was not found."""
        return False

    def loaded(self, survey: Survey, progress: Progress) -> Self:
        """With its files read onto `survey`, or an InputError."""
        return self

    def located(self, path: Path) -> Self:
        """With the file that the user found for it."""
        return self

    def for_saving(self) -> Self:
        """Without what `loaded` brings back."""
        return self

    def captured(self, view: View, pane: PaneName) -> Self | None:
        """What a capture keeps of it, which must need no file; None if the view does not use it."""
        return self if self.visible else None

    def outside(self, survey: Survey) -> int:
        """How many of its picks lie beyond the survey's lines."""
        return 0


class Gridded(GridItem):
    """With a value at each trace. Captures and undo share a grid until it changes."""

    grid: StoredGrid | None = None
