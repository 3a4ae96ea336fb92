"""What the window shows, without Qt. Controls change it; widgets watch it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal, TypeVar

from tfgui.project.history import History
from tfgui.project.model import HorizonEntry, Point, Project, SurveyEntry, find, put
from tfgui.project.preferences import Preferences
from tfgui.project.sources import Opened
from tfgui.project.view import PaneName, View
from tfgui.survey import Survey
from tfgui.survey.domain import TIME, Domain

Value = TypeVar("Value")


@dataclass(eq=False)
class State:
    preferences: Preferences = field(default_factory=Preferences)
    history: History = field(default_factory=lambda: History(Project()))
    path: Path | None = None  # of the project file
    opened: dict[str, Opened] = field(default_factory=dict)  # by survey id; a missing file is absent

    warnings: dict[str, list[str]] = field(default_factory=dict)  # by survey id; reading can add to them

    pane: PaneName = "map"  # the one last used, which copy and capture take
    tool: str = "pan"
    snap: Literal["peak", "trough", "zero", "none"] = "peak"
    threshold: float = 0.7
    selected: str | None = None  # id of the horizon or pick chosen in the browser
    draft: tuple[str, tuple[Point, ...]] | None = None  # what a shape is being drawn on, and its corners

    # The automatic band stays put while a marker is dragged, so that only that marker's channel changes.
    held_band: float | None = None

    _watchers: list[Callable[[], None]] = field(default_factory=list)

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def view(self) -> View:
        return self.history.project.view

    @property
    def entry(self) -> SurveyEntry | None:
        return find(self.project.surveys, self.view.survey)

    @property
    def current(self) -> Opened | None:
        return self.opened.get(self.history.project.view.survey or "")

    @property
    def survey(self) -> Survey | None:
        return opened.survey if (opened := self.current) else None

    @property
    def is_volume(self) -> bool:
        return self.survey is not None and self.survey.kind == "3d"

    @property
    def domain(self) -> Domain:
        return survey.domain if (survey := self.survey) else TIME

    @property
    def horizons(self) -> tuple[HorizonEntry, ...]:
        """Those of the current survey."""
        return tuple(horizon for horizon in self.project.horizons if horizon.survey == self.view.survey)

    @property
    def horizon(self) -> HorizonEntry | None:
        """The one that the map is on. While it is deleted or undone, the map is a time slice."""
        return find(self.project.horizons, self.view.horizon)

    def watch(self, select: Callable[["State"], Value], apply: Callable[[Value], object]) -> None:
        """Call `apply` with what `select` gives: now, and whenever that changes."""
        seen = [select(self)]

        def check() -> None:
            if (value := select(self)) != seen[0]:
                seen[0] = value
                apply(value)

        self._watchers.append(check)
        apply(seen[0])

    def set(self, **fields: Any) -> None:
        """Change fields of the state itself, such as the tool."""
        for name, value in fields.items():
            setattr(self, name, value)
        for check in self._watchers:
            check()

    def change(self, **fields: Any) -> None:
        """Change fields of the view."""
        if any(getattr(self.view, name) != value for name, value in fields.items()):
            self.adjust(view=self.view.but(**fields))

    def adjust(self, **fields: Any) -> None:
        """Change settings of the project, without an undo step."""
        self.history.project = self.project.but(**fields)
        self.set()

    def edit(self, label: str, *, merge: object = None, **fields: Any) -> None:
        """Change the user's work, as a step to undo. Edits in a row with the same `merge` are one step."""
        self.history.edit(label, self.project.but(**fields), merge)
        self.set()

    def amend(self, change: Callable[[Project], Project]) -> None:
        """Add or remove data, in a way that undo does not reverse."""
        self.history.amend(change)
        self.set()

    def undo(self) -> None:
        self.history.undo()
        self.set()

    def redo(self) -> None:
        self.history.redo()
        self.set()

    def show(self, view: View) -> None:
        """Go to a view, perhaps of another survey, and remember where the user was in this one."""
        left = self.entry
        surveys = put(self.project.surveys, left.but(view=self.view)) if left else self.project.surveys
        self.draft = None
        self.adjust(surveys=surveys, view=view)

    def prefer(self, **fields: Any) -> None:
        self.set(preferences=self.preferences.but(**fields))
