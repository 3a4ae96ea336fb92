"""The jobs that scan the survey in view and look for its leads, and the map on which a volume opens."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QObject, QTimer, Signal

from tfgui.errors import EXPECTED, Cancelled, explain
from tfgui.gui.core.app import App
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.features.atlas.sheet_layout import Sheet
from tfgui.interpret.atlas.contents import Atlas
from tfgui.project.opening_view import first_view
from tfgui.project.view_atlas import (
    EDGES,
    PANE,
    AtlasSettings,
    across,
    atlas_for,
    atlas_inputs,
    leads_for,
    level_fields,
)

if TYPE_CHECKING:  # kept off the start-up path
    from tfgui.interpret.leads import Lead


_AFTER_EDITS = 2000  # ms without a further change to the faults


def no_layers(state: State) -> str:
    if state.survey is None:
        return "Open a survey first"
    return "Gathers have no layers to scan" if state.survey.kind == "gathers" else ""


class AtlasSearch(QObject):
    """Keeps `sheet` and `leads` true to the survey and the scope. It starts no work unless it is active."""

    changed = Signal()

    def __init__(self, app: App, parent: QObject) -> None:
        super().__init__(parent)
        self._app = app
        self.sheet: Sheet | None = None
        self.leads: list[Lead] | None = None  # None until they are found
        self.problem = ""
        self._active, self._stale = False, True
        self._timer = QTimer(self, singleShot=True)  # so that several changes make one job
        self._timer.timeout.connect(self._submit)
        self._inputs: tuple[object, ...] = ()
        app.state.watch(lambda s: (s.survey, s.view.atlas, s.project.drawn), self._follow)
        app.refreshed.connect(self._retry)

    @property
    def is_done(self) -> bool:
        return self.leads is not None or bool(self.sheet and self.sheet.atlas.finished and self.problem)

    def set_active(self, active: bool) -> None:
        """A scan goes on while its view is only covered, and stops when the user closes it."""
        self._active = active
        self._timer.start(0)

    def _follow(self, _: object) -> None:
        """Start again for another survey or scope. While faults are edited, the old sheet stays."""
        state, before = self._app.state, self._inputs
        self._inputs = state.survey, *atlas_inputs(state.project)
        if self._inputs[:2] != before[:2]:
            self._forget()
        elif self._inputs != before:
            self._app.jobs.drop(PANE)
            self._stale = True
            self._timer.start(_AFTER_EDITS)

    def _retry(self) -> None:
        if self.problem:
            self._forget()

    def _forget(self) -> None:
        self._app.jobs.drop(PANE)
        self._stale, self.problem, self.sheet, self.leads = True, "", None, None
        self.changed.emit()
        self._timer.start(0)

    def _submit(self) -> None:
        state, jobs = self._app.state, self._app.jobs
        if not (self._active or self._stale or state.preferences.atlas_view) and jobs.busy(PANE):
            self._forget()
        if not (self._active and self._stale) or no_layers(state):
            return
        self._stale, self.problem, self.leads, context = False, "", None, self._app.context()
        self.changed.emit()
        project, survey, cache = context.project, context.survey, context.cache

        def scan(task: Task) -> Sheet:
            def preview(make: Callable[[], Atlas]) -> None:
                task.preview(lambda: Sheet.of(make(), survey))

            return Sheet.of(atlas_for(project, survey, cache, task, preview), survey)

        def seek_leads() -> None:
            work = partial(leads_for, project, survey, cache)
            jobs.submit(PANE, "Looking for leads", work, self._take_leads, failed=self._failed)

        def scanned(sheet: Sheet) -> None:
            self._take_sheet(sheet)
            _open_on_first(state, sheet.atlas)
            seek_leads()

        if state.is_volume:
            jobs.submit(
                PANE, "Scanning the levels", scan, scanned, failed=self._failed, partial=self._take_sheet
            )
        else:
            seek_leads()

    def _take_sheet(self, sheet: Sheet) -> None:
        self.sheet = sheet
        self.changed.emit()

    def _take_leads(self, leads: list["Lead"]) -> None:
        self.leads = leads
        if leads and self._active and not self._app.state.is_volume:
            self._app.state.without_undo(leads=True)
        self.changed.emit()

    def _failed(self, error: Exception) -> None:
        if isinstance(error, Cancelled):
            self.problem = "The search was cancelled. Press F5 to start it again."
        else:
            self.problem = explain(error) if isinstance(error, EXPECTED) else "The search failed."
        self.changed.emit()


def _open_on_first(state: State, atlas: Atlas) -> None:
    """Put the best find on the map of a new survey, unless the user has begun to work on it."""
    settings = AtlasSettings.of(state.view)
    if not settings.opening or not state.current or state.project_path:  # a saved view stays as saved
        return
    view, first = state.view, first_view(state.current.survey, state.current.spectrum)
    fields = {"pane_settings": settings.but(opening=False).into(view)}
    busy = state.draft or state.tool != "pan" or state.project.here(state.project.picks)
    if atlas.finds and view.surface == first.surface and not busy:
        best = level_fields(view, atlas, atlas.finds[0].index)
        best |= {"clicked": False, "edges": EDGES, "direction": across(atlas.finds[0])}
        changed = view.differences(first)
        for group in ({"rgb", "frequency"}, {"edges"}, {"inline", "crossline", "cursor", "direction"}):
            best = {name: value for name, value in best.items() if not (name in group and changed & group)}
        fields |= best
    state.without_undo(**fields)
