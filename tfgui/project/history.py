"""Undo and redo, and whether there is unsaved work."""

from collections.abc import Callable
from dataclasses import dataclass, replace

from tfgui.project.item import Gridded
from tfgui.project.model import Project
from tfgui.project.view import PaneName, View

_WORK = ("items", "captures", "filtering")
_WHEREABOUTS = {
    "survey",
    "inline",
    "crossline",
    "direction",
    "cursor",
    "zoom",
    "well",
}  # not worth a question
_MAX_STEPS = 500
_MAX_BYTES = 300 * 2**20


@dataclass(frozen=True)
class Step:
    label: str
    project: Project  # that it leads back to
    view: View  # with `pane`, where the user was
    pane: PaneName | None
    restores: frozenset[str] = frozenset()  # the fields of the view that the edit itself changed


class History:
    """The project's steps to undo and redo. They bring back the user's work, and leave the view as it is."""

    def __init__(self, project: Project, *, saved: bool = True, stamp: str = "") -> None:
        self.project = project
        self.saved = project if saved else Project()
        self.stamp = stamp  # of the project's file as this window last saw it; empty until it has one
        self.file_changes: list[str] = []  # how its data files differ from when it was saved
        self.past: list[Step] = []
        self.future: list[Step] = []
        self._merge: object = None

    @property
    def unsaved_work(self) -> bool:
        """Whether closing would lose something that the user made, as against a setting."""
        return work(self.project) != work(self.saved)

    @property
    def unsaved(self) -> bool:
        """Whether to ask before closing. Settings count too, but only once there is a project file."""
        return self.unsaved_work or (bool(self.stamp) and settings(self.project) != settings(self.saved))

    @property
    def to_undo(self) -> str | None:
        return self.past[-1].label if self.past else None

    @property
    def to_redo(self) -> str | None:
        return self.future[-1].label if self.future else None

    def edit(self, label: str, project: Project, merge: object = None, pane: PaneName | None = None) -> None:
        view = self.project.view
        if merge is None or merge != self._merge:
            self.past.append(Step(label, self.project, view, pane))
        if project.view is not view:
            changed = project.view.differences(view)
            self.past[-1] = replace(self.past[-1], restores=self.past[-1].restores | changed)
        self.project, self._merge = project, merge
        self.future.clear()
        while len(self.past) > 1 and (len(self.past) > _MAX_STEPS or self._bytes() > _MAX_BYTES):
            del self.past[0]

    def amend(self, change: Callable[[Project], Project]) -> None:
        """Apply `change` to every step, as if it had always been so. A project's file still lacks it."""
        self.project = change(self.project)
        if not self.stamp:
            self.saved = change(self.saved)
        for steps in (self.past, self.future):
            steps[:] = [replace(step, project=change(step.project)) for step in steps]

    def forget_idle_steps(self) -> None:
        """Drop the steps that no longer change anything, as after their survey was closed."""
        for steps in (self.past, self.future):
            after = [*(step.project for step in steps[1:]), self.project]
            steps[:] = [
                step
                for step, then in zip(steps, after, strict=False)
                if any(getattr(step.project, name) != getattr(then, name) for name in _WORK)
                or (step.restores and self.project.surveys_on_grid_of(step.view.survey))
            ]
        self._merge = None

    def undo(self) -> None:
        self._move(self.past, self.future)

    def redo(self) -> None:
        self._move(self.future, self.past)

    def _move(self, source: list[Step], target: list[Step]) -> None:
        if source:
            step = source.pop()
            target.append(replace(step, project=self.project))
            view = self.project.view.but(**{name: step.project.view.setting(name) for name in step.restores})
            self.project = self.project.but(
                view=view, **{name: getattr(step.project, name) for name in _WORK}
            )
            self._merge = None

    def _bytes(self) -> int:
        grids = {item.grid for step in self.past for item in step.project.drawn if isinstance(item, Gridded)}
        return sum(grid.times.nbytes for grid in grids if grid)


def work(project: Project) -> tuple[object, ...]:
    """Collect what the user has made, as against settings, in a form that can be compared."""
    clicks = {each for view in _views(project).values() if view and len(each := view.surface.through) > 1}
    return project.drawn, project.captures, project.filtering.masking.masks, clicks


def _views(project: Project) -> dict[str, View | None]:
    """Return each survey's view by its id: the one on screen, or the one that the user left."""
    here = {entry.id for entry in project.surveys_on_grid}
    return {entry.id: project.view if entry.id in here else entry.view for entry in project.surveys}


def settings(project: Project) -> list[object]:
    """List what the user has set, as against made, leaving out where they happen to be looking."""
    found: list[object] = [project.filtering, project.epsg, project.title]
    found += [project.datum, project.replacement_velocity]
    for entry, view in zip(project.surveys, _views(project).values(), strict=True):
        look = view and [value for name, value in vars(view).items() if name not in _WHEREABOUTS]
        found.append((entry.id, entry.name, entry.path, entry.options, entry.snr_db, look))
    return found
