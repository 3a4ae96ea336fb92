"""What the window shows, without Qt. Controls change it; widgets watch it."""

from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from tfgui.project.history import History, Step
from tfgui.project.horizon_item import Snap
from tfgui.project.item import GridItem
from tfgui.project.model import HorizonEntry, Point, Project, SurveyEntry, find
from tfgui.project.opening_view import first_view, suit, within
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
    snap: Snap = "peak"  # of the next new horizon
    threshold: float = 0.7
    selected: str | None = None  # id of the item chosen in the browser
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
        """Those on the current survey's grid."""
        return self.project.here(self.project.horizons)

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
        """Change the user's work, as a step to undo. Edits in a row with the same `merge` are one step.

        With `view=`, undo also restores the fields of the view that this changes.
        """
        self.history.edit(label, self.project.but(**fields), merge, self.pane)
        self.set()

    def keep(self, label: str, *items: GridItem, merge: object = None) -> None:
        """Add or replace items of any kind, as a step to undo."""
        self.edit(label, merge=merge, **self.project.holding(*(item.but(generated=False) for item in items)))

    def amend(self, change: Callable[[Project], Project]) -> None:
        """Add or remove data, in a way that undo does not reverse."""
        self.history.amend(change)
        self.set()

    def undo(self) -> None:
        self._travel(self.history.past, self.history.undo)

    def redo(self) -> None:
        self._travel(self.history.future, self.history.redo)

    def _travel(self, steps: list[Step], move: Callable[[], None]) -> None:
        if steps:
            self._go_to(steps[-1])
            move()
            self.set()

    def _go_to(self, step: Step) -> None:
        """To the survey and the line on which the step will be seen."""
        now, then = self.project, step.project
        changed = [
            item for one, other in ((now, then), (then, now)) for item in one.drawn if item not in other.drawn
        ]
        if not changed and not step.restores and now.filtering.setups == then.filtering.setups:
            return
        entry = find(now.surveys, changed[0].survey if changed else step.view.survey)
        if entry and not (entry in now.surveys_on_grid and (changed or step.restores)):
            self.activate(entry)
        same_grid = find(now.surveys_on_grid_of(self.view.survey), step.view.survey)
        if changed and step.pane in ("section", "trace") and same_grid and self.survey:
            place = {name: getattr(step.view, name) for name in ("inline", "crossline", "direction", "path")}
            self.adjust(view=within(self.view.but(**place), self.survey))

    def view_of(self, entry: SurveyEntry) -> View:
        """Where the user is on this survey's grid, or left it."""
        project, opened = self.project, self.opened.get(entry.id)
        mates = project.surveys_on_grid_of(entry.id)
        left = entry.view or next((each.view for each in mates if each.view), None)
        view = self.view if find(mates, self.view.survey) else left
        if opened is None:
            return (view or View()).but(survey=entry.id)
        view = within(view, opened.survey) if view else first_view(opened.survey, opened.spectrum)
        if max(*view.rgb, view.frequency, view.fmax) > (nyquist := 0.5 / opened.survey.dt):
            view = view.but(fmax=min(view.fmax, nyquist))  # this one is sampled more coarsely
            view = suit(view, opened.spectrum) if max(*view.rgb, view.frequency) > nyquist else view
        return view.but(survey=entry.id)

    def activate(self, entry: SurveyEntry) -> None:
        if entry.id != self.view.survey:
            self.show(self.view_of(entry))

    def activate_by_id(self, key: str | None) -> None:
        """It may have been closed since it was offered."""
        if entry := find(self.project.surveys, key):
            self.activate(entry)

    def show(self, view: View) -> None:
        """Go to a view, perhaps of another survey, and remember where the user was on this grid.

        Undo brings back the clicks of a corrected layer that it replaces.
        """
        project, mates = self.project, self.project.surveys_on_grid
        surveys = tuple(each.but(view=self.view) if each in mates else each for each in project.surveys)
        if not find(mates, view.survey):
            self.draft = None
        entry = find(project.surveys, view.survey)
        if entry and len(clicks := self.view_of(entry).through) > 1 and clicks != view.through:
            self.history.project = project.but(surveys=surveys, view=view.but(through=clicks))
            self.edit("Change layer", view=view)
        else:
            self.adjust(surveys=surveys, view=view)

    def prefer(self, **fields: Any) -> None:
        self.set(preferences=self.preferences.but(**fields))
