"""The project: references to data, the user's own work, and what was on screen."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Literal, Self, TypeVar

from pydantic import Field, model_validator

from tfgui.errors import Refusal
from tfgui.project.filter_settings import Filtering
from tfgui.project.horizon_item import HorizonEntry as HorizonEntry
from tfgui.project.horizon_item import HorizonFile as HorizonFile
from tfgui.project.item import DataPath, GridItem, Item
from tfgui.project.item import drop as drop
from tfgui.project.item import find as find
from tfgui.project.item import put as put
from tfgui.project.item_set import ItemSet
from tfgui.project.shapes import Point as Point
from tfgui.project.shapes import Shape as Shape
from tfgui.project.view import Colour, PaneName, View
from tfgui.survey import SegyOptions
from tfgui.versioned import Stored

AnyGridItem = TypeVar("AnyGridItem", bound=GridItem)


class Fingerprint(Stored):
    """A summary of a survey, by which a change of its file is noticed."""

    extent: str  # in words
    samples: int  # a checksum of a few traces


class SurveyEntry(Item):
    """A reference to a seismic file, or to generated data: "demo" or a published example."""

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


# One view; a map beside its section, with that line drawn on it; or the view beside the next capture's.
SlideLayout = Literal["single", "map and section", "beside next"]
_Share = Annotated[float, Field(ge=-100, le=100)]


class Mark(Stored):
    """An arrow, a label or an outline that the user has drawn on a capture.

    Its points are shares of a plot's width and height from the top left, so it keeps its place on the data
    in any layout. An arrow runs from its first point to its last.
    """

    kind: Literal["arrow", "label", "outline"]
    points: tuple[tuple[_Share, _Share], ...] = Field(min_length=1, max_length=2000)
    text: str = Field(default="", max_length=300)
    colour: Colour = "#ffd400"
    pane: PaneName  # of the view that it is on, as a slide may show two
    plot: int = Field(default=0, ge=0)  # among that view's


class Capture(ItemSet, Item):
    """A view to come back to, with the items as they were then. `name` is its title in a report."""

    _inheritable = ("picks", "horizons")  # the first release's captures could follow the project's

    pane: PaneName
    view: View
    filtering: Filtering = Filtering()
    caption: str = ""
    slide: SlideLayout = "single"
    marks: tuple[Mark, ...] = ()


class Project(ItemSet):
    """All that a `.tfproj` file holds."""

    version: int = 3
    surveys: tuple[SurveyEntry, ...] = ()
    view: View = View()
    filtering: Filtering = Filtering()
    captures: tuple[Capture, ...] = ()
    title: str = ""  # of its report
    epsg: int | None = Field(default=None, gt=0)  # the system of the surveys' X and Y
    datum: float | None = Field(default=None, ge=-500, le=9000)  # of time zero, in m above sea level
    replacement_velocity: float | None = Field(default=None, ge=300, le=9000)  # m/s, from there to the ground
    layout: str = ""  # of the docks, as Qt encodes it
    origin: Path | None = None  # in a recovery file, the project that it is a copy of
    origin_stamp: str = ""  # and `store.stamp` of that file

    def surveys_on_grid_of(self, survey_id: str | None) -> tuple[SurveyEntry, ...]:
        """Return the surveys that share a grid with the given one, itself included."""
        entry = find(self.surveys, survey_id)
        return tuple(each for each in self.surveys if entry and each.grid_id == entry.grid_id)

    @property
    def surveys_on_grid(self) -> tuple[SurveyEntry, ...]:
        """The surveys that share a grid with the one in view, itself included."""
        return self.surveys_on_grid_of(self.view.survey)

    def on(self, survey_id: str | None, items: Iterable[AnyGridItem]) -> tuple[AnyGridItem, ...]:
        """Select the items that lie on the given survey's grid."""
        ids = {survey_id, *(entry.id for entry in self.surveys_on_grid_of(survey_id))}
        return tuple(item for item in items if item.survey in ids)

    def here(self, items: Iterable[AnyGridItem]) -> tuple[AnyGridItem, ...]:
        """Select the items that lie on the grid of the survey in view."""
        return self.on(self.view.survey, items)

    def without(self, survey_id: str) -> "Project":
        """Remove a survey and its captures. Its items pass to another survey on its grid, or go too."""
        heirs = drop(self.surveys_on_grid_of(survey_id), survey_id)

        def inherited(item: GridItem) -> GridItem | None:
            return item if item.survey != survey_id else item.but(survey=heirs[0].id) if heirs else None

        captures = tuple(each.mapped(inherited) for each in self.captures if each.view.survey != survey_id)
        return self.mapped(inherited).but(surveys=drop(self.surveys, survey_id), captures=captures)


# Distinct from each other, and from red-white-blue seismic.
_COLOURS = ("#ffd400", "#00c853", "#00e5ff", "#ff4fd8", "#ff8f00", "#b388ff")


def next_colour(project: Project) -> str:
    return _COLOURS[len(project.drawn) % len(_COLOURS)]


def next_name(items: Iterable[Item], stem: str) -> str:
    names = {item.name for item in items}
    return next(name for n in range(1, len(names) + 2) if (name := f"{stem} {n}") not in names)
