"""What the window shows, without Qt. Widgets watch it, and controls change it.

There is one way in, under two names: `with_undo` for the user's work, and `without_undo` for all else.
"""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeVar

from tfgui.project.history import History, Step
from tfgui.project.horizon_item import Snap
from tfgui.project.item import GridItem
from tfgui.project.item_set import KINDS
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
    project_path: Path | None = None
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

    _held: bool = False
    _watchers: list[Callable[[], None]] = field(default_factory=list)

    def __setattr__(self, name: str, value: object) -> None:
        if "_watchers" in vars(self):  # no widget would hear of it
            raise AttributeError(f"Change {name} through with_undo or without_undo.")
        super().__setattr__(name, value)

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
        """The horizons on the current survey's grid."""
        return self.project.here(self.project.horizons)

    @property
    def horizon(self) -> HorizonEntry | None:
        """The horizon that the map is on. While it is deleted or undone, the map is a time slice."""
        return find(self.project.horizons, self.view.surface.horizon)

    def watch(self, select: Callable[["State"], Value], apply: Callable[[Value], object]) -> None:
        """Call `apply` with what `select` gives: now, and whenever that changes."""
        seen = [select(self)]

        def check() -> None:
            if (value := select(self)) != seen[0]:
                seen[0] = value
                apply(value)

        self._watchers.append(check)
        apply(seen[0])

    def with_undo(self, label: str, /, *items: GridItem, merge: object = None, **fields: Any) -> None:
        """Change the user's work as one step to undo: add or replace `items`, and set `fields`.

        Steps in a row with the same `merge` become one. Undo restores the fields of the view that were
        set here, but not those of the state itself, such as the selection.
        """
        if items:
            fields |= self.project.holding(*(item.but(generated=False) for item in items))
        self.history.edit(label, self._changed(fields), merge, self.pane)
        self.notify()

    def without_undo(self, amend: Callable[[Project], Project] | None = None, /, **fields: Any) -> None:
        """Set fields of the state (`tool`), the project (`epsg`) or its view (`rgb`), by their names.

        `amend` is applied to the project and to every step of its history, as when a file is opened.
        """
        if amend:
            self.history.amend(amend)
        project = self._changed(fields)
        if amend or project is not self.project or fields.keys() & vars(self).keys():
            self.history.project = project
            self.notify()

    def _changed(self, fields: dict[str, Any]) -> Project:
        """Set those of `fields` that are the state's own, and return the project with the rest."""
        own = fields.keys() & vars(self).keys()
        vars(self).update({name: fields[name] for name in own})
        names = {*Project.model_fields, *KINDS.values()}
        of_project = {name: value for name, value in fields.items() if name in names}
        of_view = {name: fields[name] for name in fields.keys() - own - of_project.keys()}
        view = of_project.get("view", self.view)
        if of_view and (changed := view.but(**of_view)) != view:
            of_project["view"] = changed
        return self.project.but(**of_project) if of_project else self.project

    def notify(self) -> None:
        """Have every watcher look again, as after a change in something that a widget keeps itself."""
        for check in () if self._held else self._watchers:
            check()

    @contextmanager
    def at_once(self) -> Iterator[None]:
        """Tell the watchers of several changes together, so that none sees the state half changed."""
        held, vars(self)["_held"] = self._held, True
        try:
            yield
        finally:
            vars(self)["_held"] = held
            self.notify()

    def undo(self) -> None:
        self._travel(self.history.past, self.history.undo)

    def redo(self) -> None:
        self._travel(self.history.future, self.history.redo)

    def _travel(self, steps: list[Step], move: Callable[[], None]) -> None:
        if steps:
            self._go_to(steps[-1])
            move()
            self.notify()

    def _go_to(self, step: Step) -> None:
        """Go to the survey and the line on which the step will be seen."""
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
            self.without_undo(view=within(self.view.but(**place), self.survey))

    def view_of(self, entry: SurveyEntry) -> View:
        """Return the view that the user has of this survey's grid, or last had."""
        project, opened = self.project, self.opened.get(entry.id)
        on_grid = project.surveys_on_grid_of(entry.id)
        left = entry.view or next((each.view for each in on_grid if each.view), None)
        view = self.view if find(on_grid, self.view.survey) else left
        if opened is None:
            return (view or View()).but(survey=entry.id)
        view = within(view, opened.survey) if view else first_view(opened.survey, opened.spectrum)
        if max(*view.rgb, view.frequency, view.fmax) > (nyquist := 0.5 / opened.survey.dt):
            view = view.but(fmax=min(view.fmax, nyquist))  # this one is sampled more coarsely
            view = suit(view, opened.spectrum) if max(*view.rgb, view.frequency) > nyquist else view
        return view.but(survey=entry.id)

    def activate(self, entry: SurveyEntry) -> None:
        if entry.id != self.view.survey:
            self.go_to_view(self.view_of(entry))

    def activate_by_id(self, key: str | None) -> None:
        """Go to the survey with this id, unless it has been closed meanwhile."""
        if entry := find(self.project.surveys, key):
            self.activate(entry)

    def go_to_view(self, view: View) -> None:
        """Go to a view, perhaps of another survey, and remember where the user was on this grid.

        Undo brings back the clicks of a corrected layer that it replaces.
        """
        project, on_grid = self.project, self.project.surveys_on_grid
        surveys = tuple(each.but(view=self.view) if each in on_grid else each for each in project.surveys)
        draft = self.draft if find(on_grid, view.survey) else None
        entry = find(project.surveys, view.survey)
        if entry and len(clicks := self.view_of(entry).through) > 1 and clicks != view.surface.through:
            with self.at_once():
                self.without_undo(surveys=surveys, view=view.but(through=clicks), draft=draft)
                self.with_undo("Change layer", view=view)
        else:
            self.without_undo(surveys=surveys, view=view, draft=draft)
