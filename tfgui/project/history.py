"""Undo and redo, and whether there is unsaved work."""

from collections.abc import Callable

from tfgui.project.model import Project

_WORK = ("horizons", "picks", "captures", "filtering")
_MAX_STEPS = 500
_MAX_BYTES = 300 * 2**20


class History:
    """Undo brings back the user's work and leaves the view where it is."""

    def __init__(self, project: Project, *, saved: bool = True) -> None:
        self.project = project
        self.saved = project if saved else Project()
        self._past: list[tuple[str, Project]] = []
        self._future: list[tuple[str, Project]] = []
        self._merge: object = None

    @property
    def unsaved(self) -> bool:
        """Whether closing would lose something that the user made, as against a setting."""
        return work(self.project) != work(self.saved)

    @property
    def to_undo(self) -> str | None:
        return self._past[-1][0] if self._past else None

    @property
    def to_redo(self) -> str | None:
        return self._future[-1][0] if self._future else None

    def edit(self, label: str, project: Project, merge: object = None) -> None:
        if merge is None or merge != self._merge:
            self._past.append((label, self.project))
        self.project, self._merge = project, merge
        self._future.clear()
        while len(self._past) > 1 and (len(self._past) > _MAX_STEPS or self._bytes() > _MAX_BYTES):
            del self._past[0]

    def amend(self, change: Callable[[Project], Project]) -> None:
        """Apply `change` to every step, as if it had always been so."""
        self.project, self.saved = change(self.project), change(self.saved)
        for steps in (self._past, self._future):
            steps[:] = [(label, change(project)) for label, project in steps]

    def undo(self) -> None:
        self._move(self._past, self._future)

    def redo(self) -> None:
        self._move(self._future, self._past)

    def _move(self, source: list[tuple[str, Project]], target: list[tuple[str, Project]]) -> None:
        if source:
            label, project = source.pop()
            target.append((label, self.project))
            self.project = self.project.but(**{name: getattr(project, name) for name in _WORK})
            self._merge = None

    def _bytes(self) -> int:
        grids = {horizon.grid for _, project in self._past for horizon in project.horizons if horizon.grid}
        return sum(grid.times.nbytes for grid in grids)


def work(project: Project) -> tuple[object, ...]:
    return project.horizons, project.picks, project.captures, project.filtering.masking.masks
