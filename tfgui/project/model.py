"""The project: references to data, the user's own work, and what was on screen."""

import os
import uuid
from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any, Literal, Self, TypeVar

from pydantic import (
    BeforeValidator,
    Field,
    PlainSerializer,
    SerializationInfo,
    ValidationInfo,
    model_validator,
)

from tfgui.errors import Refusal
from tfgui.project.filtering import Filtering
from tfgui.project.grid import StoredGrid
from tfgui.project.view import Colour, PaneName, View
from tfgui.survey import SegyOptions
from tfgui.survey.horizons import HorizonOptions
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


class SurveyEntry(Item):
    """A SEG-Y file, or generated data: "demo" or a published example."""

    path: DataPath | None = None
    options: SegyOptions = SegyOptions()
    example: str | None = None
    snr_db: float | None = Field(default=None, ge=-100, le=200)
    view: View | None = None  # as the user left it for another survey

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if (self.path is None) == (self.example is None):
            raise Refusal("a survey needs either a path or an example")
        return self


class Drawn(Item):
    survey: str
    colour: Colour = "#ffd400"
    visible: bool = True


class HorizonFile(Stored):
    path: DataPath
    options: HorizonOptions = HorizonOptions()  # names the horizon if the file has several
    assumed: tuple[str, ...] = ()


class HorizonEntry(Drawn):
    """While it has a `file`, only that reference is saved; picking on it makes it the project's own."""

    file: HorizonFile | None = None
    grid: StoredGrid | None = None
    seeds: tuple[tuple[int, int, float], ...] = ()  # inline, crossline, time


Point = tuple[float, float, float | None]  # inline, crossline, time


class Pick(Drawn):
    shape: Literal["point", "polyline", "polygon"]
    on: Literal["map", "section", "trace"]
    points: tuple[Point, ...] = Field(min_length=1)
    note: str = ""
    frequency: float | None = None  # with `amplitude`, what a click on a time-frequency picture read
    amplitude: float | None = None


class Capture(Item):
    """A view to come back to. `name` is its title in a report."""

    pane: PaneName
    view: View
    filtering: Filtering = Filtering()
    caption: str = ""
    # As they were when it was made; None follows the project's.
    picks: tuple[Pick, ...] | None = None
    horizons: tuple[HorizonEntry, ...] | None = None


class Project(Stored):
    version: int = 1
    surveys: tuple[SurveyEntry, ...] = ()
    view: View = View()
    filtering: Filtering = Filtering()
    picks: tuple[Pick, ...] = ()
    captures: tuple[Capture, ...] = ()
    layout: str = ""  # of the docks, as Qt encodes it
    origin: Path | None = None  # in a recovery file, the project that it is a copy of
    horizons: tuple[HorizonEntry, ...] = ()  # last, as they are long


AnyItem = TypeVar("AnyItem", bound=Item)


def find(items: Iterable[AnyItem], item_id: str | None) -> AnyItem | None:
    return next((item for item in items if item.id == item_id), None)


def put(items: tuple[AnyItem, ...], item: AnyItem) -> tuple[AnyItem, ...]:
    """`items` with `item` in the place of its namesake, or at the end."""
    if find(items, item.id) is None:
        return (*items, item)
    return tuple(item if other.id == item.id else other for other in items)


def drop(items: tuple[AnyItem, ...], item_id: str) -> tuple[AnyItem, ...]:
    return tuple(item for item in items if item.id != item_id)


# Distinct from each other, and from red-white-blue seismic.
_COLOURS = ("#ffd400", "#00c853", "#00e5ff", "#ff4fd8", "#ff8f00", "#b388ff")


def next_colour(project: Project) -> str:
    return _COLOURS[(len(project.horizons) + len(project.picks)) % len(_COLOURS)]


def next_name(items: Iterable[Item], stem: str) -> str:
    names = {item.name for item in items}
    return next(name for n in range(1, len(names) + 2) if (name := f"{stem} {n}") not in names)
