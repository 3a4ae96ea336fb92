"""The project: references to data, the user's own work, and what was on screen."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import Any, Self, TypeVar, get_args

from pydantic import Field, field_validator, model_validator

from tfgui.errors import Refusal
from tfgui.limits import PICK_CORNERS, PICKS, check_count
from tfgui.project.body_item import BodyEntry
from tfgui.project.filter_settings import Filtering
from tfgui.project.horizon_item import HorizonEntry as HorizonEntry
from tfgui.project.horizon_item import HorizonFile as HorizonFile
from tfgui.project.item import DataPath, GridItem, Item
from tfgui.project.shapes import Point as Point
from tfgui.project.shapes import Shape as Shape
from tfgui.project.view import PaneName, View
from tfgui.project.well_item import WellEntry
from tfgui.survey import SegyOptions
from tfgui.versioned import Stored

AnyItem = TypeVar("AnyItem", bound=Item)
AnyDrawn = TypeVar("AnyDrawn", bound=GridItem)


class ItemSet(Stored):
    """The table of kinds of item. A field here is saved, undone, captured and shared on its grid."""

    picks: tuple[Shape, ...] = ()
    horizons: tuple[HorizonEntry, ...] = ()
    wells: tuple[WellEntry, ...] = ()
    bodies: tuple[BodyEntry, ...] = ()

    @property
    def held(self) -> dict[str, tuple[Any, ...]]:
        """The items of each kind, by the name of its field."""
        return {name: items for name in KINDS.values() if (items := getattr(self, name)) is not None}

    @property
    def drawn(self) -> tuple[GridItem, ...]:
        """The items of all kinds."""
        return sum(self.held.values(), ())

    def holding(self, *items: GridItem) -> dict[str, Any]:
        """The changed fields once `items` are added or replaced, for `but` or `State.edit`."""
        fields: dict[str, Any] = {}
        for item in items:
            name = KINDS[type(item)]
            fields[name] = put(fields.get(name, getattr(self, name)), item)
        return fields

    def mapped(self, change: Callable[[Any], GridItem | None]) -> Self:
        """With `change` of each item, or without those for which it gives None."""
        return self.but(
            **{name: tuple(filter(None, map(change, items))) for name, items in self.held.items()}
        )


KINDS: dict[type[GridItem], str] = {
    get_args(field.annotation)[0]: name for name, field in ItemSet.model_fields.items()
}


class Fingerprint(Stored):
    """Enough of a survey to notice that its file has become another."""

    extent: str  # in words
    samples: int  # a checksum of a few traces


class SurveyEntry(Item):
    """A SEG-Y file, or generated data: "demo" or a published example."""

    path: DataPath | None = None
    options: SegyOptions = SegyOptions()
    example: str | None = None
    snr_db: float | None = Field(default=None, ge=-100, le=200)
    view: View | None = None  # as the user left it for another survey
    on_grid: str | None = None  # the same for all that share their picks; None stands for its own id
    fingerprint: Fingerprint | None = None  # when it was last opened

    @property
    def grid_id(self) -> str:
        return self.on_grid or self.id

    @model_validator(mode="after")
    def _has_a_source(self) -> Self:
        if (self.path is None) == (self.example is None):
            raise Refusal("a survey needs either a path or an example")
        return self


class Capture(ItemSet, Item):
    """A view to come back to. `name` is its title in a report."""

    pane: PaneName
    view: View
    filtering: Filtering = Filtering()
    caption: str = ""
    # As they were when it was made; None follows the project's.
    picks: tuple[Shape, ...] | None = None  # type: ignore[assignment]
    horizons: tuple[HorizonEntry, ...] | None = None  # type: ignore[assignment]


class Project(ItemSet):
    version: int = 2
    surveys: tuple[SurveyEntry, ...] = ()
    view: View = View()
    filtering: Filtering = Filtering()
    captures: tuple[Capture, ...] = ()
    title: str = ""  # of its report
    epsg: int | None = Field(default=None, gt=0)  # the system of the surveys' X and Y
    layout: str = ""  # of the docks, as Qt encodes it
    origin: Path | None = None  # in a recovery file, the project that it is a copy of
    origin_stamp: str = ""  # and `store.stamp` of that file

    @field_validator("picks")
    @classmethod
    def _few_enough(cls, picks: tuple[Shape, ...]) -> tuple[Shape, ...]:
        check_count(len(picks), PICKS, "points, polylines and polygons")
        check_count(sum(len(pick.points) for pick in picks), PICK_CORNERS, "corners of picks")
        return picks

    def surveys_on_grid_of(self, survey_id: str | None) -> tuple[SurveyEntry, ...]:
        """The surveys on the grid of this one, itself included."""
        entry = find(self.surveys, survey_id)
        return tuple(each for each in self.surveys if entry and each.grid_id == entry.grid_id)

    @property
    def surveys_on_grid(self) -> tuple[SurveyEntry, ...]:
        """Those of the survey in view."""
        return self.surveys_on_grid_of(self.view.survey)

    def on(self, survey_id: str | None, items: Iterable[AnyDrawn]) -> tuple[AnyDrawn, ...]:
        """Those of `items` that show on this survey."""
        ids = {survey_id, *(entry.id for entry in self.surveys_on_grid_of(survey_id))}
        return tuple(item for item in items if item.survey in ids)

    def here(self, items: Iterable[AnyDrawn]) -> tuple[AnyDrawn, ...]:
        """Those of `items` that show on the survey in view."""
        return self.on(self.view.survey, items)

    def without(self, survey_id: str) -> "Project":
        """A survey's captures go with it, and so do its items unless another on its grid shows them."""
        heirs = drop(self.surveys_on_grid_of(survey_id), survey_id)

        def inherited(item: GridItem) -> GridItem | None:
            return item if item.survey != survey_id else item.but(survey=heirs[0].id) if heirs else None

        captures = tuple(each.mapped(inherited) for each in self.captures if each.view.survey != survey_id)
        return self.mapped(inherited).but(surveys=drop(self.surveys, survey_id), captures=captures)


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
    return _COLOURS[len(project.drawn) % len(_COLOURS)]


def next_name(items: Iterable[Item], stem: str) -> str:
    names = {item.name for item in items}
    return next(name for n in range(1, len(names) + 2) if (name := f"{stem} {n}") not in names)
