"""The Atlas view: it scans the survey in a job, and puts the level or the lead that is chosen on the map."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt, QTimer
from PySide6.QtWidgets import QSizePolicy, QStackedWidget

from tfgui.errors import EXPECTED, Cancelled, explain
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, label
from tfgui.gui.core.dialogs import present
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.features.atlas.atlas_figure import atlas_figure, scope_text, starred_levels
from tfgui.gui.features.atlas.lead_table import LeadTable
from tfgui.gui.features.atlas.scope_dialog import ScopeDialog
from tfgui.gui.features.atlas.sheet_layout import Sheet
from tfgui.gui.features.atlas.sheet_view import SheetView
from tfgui.gui.features.report.capture_commands import export_report
from tfgui.gui.plots.feature import put_down
from tfgui.gui.plots.pane import Pane
from tfgui.interpret.atlas.contents import Atlas
from tfgui.project.atlas_slides import NOTHING, atlas_captures, level_caption, level_title
from tfgui.project.opening_view import first_view
from tfgui.project.surface_recipe import Seed
from tfgui.project.view_atlas import (
    EDGES,
    PANE,
    AtlasSettings,
    across,
    atlas_for,
    atlas_inputs,
    lead_fields,
    lead_place,
    leads_for,
    level_fields,
)
from tfgui.project.view_surfaces import follows_layers
from tfgui.survey.segy_options import counted

if TYPE_CHECKING:  # kept off the start-up path
    from tfgui.interpret.leads import Lead

_SLIDES = "Slides of the starred levels and leads, or of every find and lead if none is starred"


def no_layers(state: State) -> str:
    if state.survey is None:
        return "Open a survey first"
    return "Gathers have no layers to scan" if state.survey.kind == "gathers" else ""


class AtlasPane(Pane):
    name = PANE
    title = "Atlas"
    figure = staticmethod(atlas_figure)
    room = "beside"
    hint = "Click a level or use the arrow keys to put it on the map. Space stars it"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.leads: list[Lead] | None = None  # None until they are found
        self._stale, self._problem, state = True, "", self.state
        self.levels, self.table = SheetView(self._describe), LeadTable()
        self._pages = QStackedWidget()
        for page in (self.levels, self.table):
            self._pages.addWidget(page)
            page.installEventFilter(self)
        self.status = configured(label("", "hint"), wordWrap=False)
        self.status.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.status.setContentsMargins(6, 0, 6, 2)
        self.column.setSpacing(2)
        self.column.addWidget(self._pages, 1)
        self.column.addWidget(self.status)
        self.levels_button = button(
            "view-grid-outline", "Every level, with the finds marked", partial(self._turn_to, False), "Levels"
        )
        self.leads_button = button(
            "target",
            "Bright spots, outlined on the map and the section, with their evidence",
            partial(self._turn_to, True),
            "Leads",
        )
        self.scope_button = button("crop", "Confine the atlas to an interval or a polygon", self.ask_scope)
        self.star_button = button(
            "star-outline", "Star the level or the lead in view (Space)", self.star_current
        )
        self.slides_button = button("presentation", _SLIDES, self.make_slides, "Slides")
        for each in (self.levels_button, self.leads_button, self.scope_button, self.star_button):
            each.setCheckable(True)
        self.bar.addWidget(self.levels_button)
        self.bar.addWidget(self.leads_button)
        self.bar.addStretch(1)
        for each in (self.scope_button, self.star_button, self.slides_button):
            self.bar.addWidget(each)
        self.levels.chosen.connect(self.go_to_level)
        self.levels.starred.connect(self._star_level)
        self.table.chosen.connect(self._go_to_lead)
        self.table.starred.connect(self._star_lead)
        self._timer = QTimer(self, singleShot=True)  # so that several changes make one job
        self._timer.timeout.connect(self._submit)
        state.watch(lambda s: (s.survey, atlas_inputs(s.project)), self._refresh)
        state.watch(lambda s: (s.view, s.preferences.theme), self._show_state)
        app.refreshed.connect(lambda: self._problem and self._refresh())

    @property
    def atlas(self) -> Atlas | None:
        return self.levels.sheet and self.levels.sheet.atlas

    def set_active(self, active: bool) -> None:
        """A scan goes on while its view is only covered, and stops when the user closes it."""
        super().set_active(active)
        self._timer.start()

    def take_focus(self) -> None:
        (self.table if self._on_leads else self.levels).setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and event.reason() == Qt.FocusReason.MouseFocusReason:  # type: ignore[attr-defined]
            self.state.without_undo(pane=self.name)
        return False

    def _refresh(self, _: object = None) -> None:
        self.app.jobs.drop(PANE)
        self._stale, self._problem, self.leads = True, "", None
        self.levels.show_sheet(None, no_layers(self.state) or "Finding the layers…")
        self.table.show_leads([], None)
        self._show_state()
        self._timer.start()

    def _submit(self) -> None:
        state, jobs = self.state, self.app.jobs
        if not self.active and not state.preferences.atlas_view and jobs.busy(PANE):
            self._refresh()
            self._timer.stop()
        if not (self.active and self._stale) or no_layers(state):
            return
        self._stale, context = False, self.app.context()
        project, survey, cache = context.project, context.survey, context.cache

        def scan(task: Task) -> Sheet:
            def preview(make: Callable[[], Atlas]) -> None:
                task.preview(lambda: Sheet.of(make(), survey))

            return Sheet.of(atlas_for(project, survey, cache, task, preview), survey)

        def seek_leads() -> None:
            work = partial(leads_for, project, survey, cache)
            jobs.submit(PANE, "Looking for leads", work, self._show_leads, failed=self._failed)

        def scanned(sheet: Sheet) -> None:
            self._show_sheet(sheet)
            self._open_on_first(sheet.atlas)
            seek_leads()

        if state.is_volume:
            jobs.submit(
                PANE, "Scanning the levels", scan, scanned, failed=self._failed, partial=self._show_sheet
            )
        else:
            seek_leads()

    def _show_sheet(self, sheet: Sheet) -> None:
        self.levels.show_sheet(sheet)
        self._show_state()

    def _show_leads(self, leads: list["Lead"]) -> None:
        self.leads = leads
        self.table.show_leads(leads, self.state.survey)
        if leads and self.active and not self.state.is_volume:
            self.state.without_undo(leads=True)
        self._show_state()

    def _failed(self, error: Exception) -> None:
        if isinstance(error, Cancelled):
            self._problem = "The search was cancelled. Press F5 to start it again."
        else:
            self._problem = explain(error) if isinstance(error, EXPECTED) else "The search failed."
        self.levels.message = self._problem
        self._show_state()

    def _open_on_first(self, atlas: Atlas) -> None:
        """Put the best find on the map of a new survey, unless the user has begun to work on it."""
        state, settings = self.state, AtlasSettings.of(self.state.view)
        if not settings.opening or not state.current:
            return
        view, first = state.view, first_view(state.current.survey, state.current.spectrum)
        fields = {"pane_settings": settings.but(opening=False).into(view)}
        busy = state.draft or state.tool != "pan" or state.project.here(state.project.picks)
        if atlas.finds and view.surface == first.surface and not busy:
            best = level_fields(view, atlas, atlas.finds[0].index)
            best |= {"clicked": False, "edges": EDGES, "direction": across(atlas.finds[0])}
            changed = view.differences(first)
            for group in ({"rgb", "frequency"}, {"edges"}, {"inline", "crossline", "cursor", "direction"}):
                best = {
                    name: value for name, value in best.items() if not (name in group and changed & group)
                }
            fields |= best
        state.without_undo(**fields)

    @property
    def _on_leads(self) -> bool:
        return self.state.view.leads or (self.state.survey is not None and not self.state.is_volume)

    def _turn_to(self, leads: bool) -> None:
        self.state.without_undo(leads=leads if self.state.is_volume else not self.state.view.leads)
        self._show_state()
        self.take_focus()

    def _current_level(self) -> int | None:
        surface = self.state.view.surface
        if not self.atlas or not follows_layers(self.state.project):
            return None
        inline, crossline, time = surface.through[0]
        return self.atlas.index_at((inline, crossline, time + surface.shift))

    def _current_lead(self) -> int | None:
        view, places = self.state.view, [lead_place(lead) for lead in self.leads or ()]
        here = view.inline, view.crossline, view.cursor
        return places.index(here) if here in places else None

    def _starred_leads(self) -> list[int]:
        stars = AtlasSettings.of(self.state.view).starred_leads
        return [row for row, lead in enumerate(self.leads or ()) if lead_place(lead) in stars]

    def _show_state(self, _: object = None) -> None:
        view, atlas, on_leads = self.state.view, self.atlas, self._on_leads
        stars, starred_leads = starred_levels(view, atlas) if atlas else set(), self._starred_leads()
        self.levels.mark(level := self._current_level(), stars)
        self.table.mark(lead := self._current_lead(), starred_leads)
        self._pages.setCurrentWidget(self.table if on_leads else self.levels)
        configured(self.levels_button, checked=not on_leads, enabled=self.state.is_volume)
        configured(
            self.leads_button,
            checked=view.leads,
            text=f"Leads ({len(self.leads)})" if self.leads else "Leads",
        )
        self.scope_button.setChecked(bool(view.atlas.between or view.atlas.polygon))
        current, marked = (lead, starred_leads) if on_leads else (level, stars)
        configured(self.star_button, enabled=current is not None, checked=current in marked)
        self.slides_button.setEnabled(self.is_ready)
        self.status.setText(text := self._status(len(stars) + len(starred_leads)))
        self.status.setToolTip(text)

    @property
    def is_ready(self) -> bool:
        return self.leads is not None or bool(self.atlas and self.atlas.finished and self._problem)

    def _status(self, stars: int) -> str:
        atlas, survey = self.atlas, self.state.survey
        if self._problem or survey is None:
            return self._problem
        if self._on_leads and self.leads is None:
            parts = ["Looking for leads…"]
        elif self._on_leads:
            parts = [
                "Bright spots, best first. Only a well tells what is in one"
                if self.leads
                else "No bright spot stands out"
            ]
        elif atlas and atlas.finished:
            parts = [
                counted(len(atlas), "level"),
                counted(len(atlas.finds), "find") if atlas.finds else NOTHING,
            ]
        else:
            parts = [counted(len(atlas), "level"), "Searching every trace…"] if atlas else []
        return "  ·  ".join(
            filter(None, (*parts, stars and f"{stars} starred", scope_text(self.state.view, survey)))
        )

    def _describe(self, index: int) -> str:
        atlas, survey = self.atlas, self.state.survey
        assert atlas and survey
        colours = (
            "Red, green and blue are {:g}, {:g} and {:g} ".format(*atlas.freqs[index]) + survey.domain.f_unit
        )
        return f"{level_title(survey, atlas, index)}. {level_caption(survey, atlas, index)} {colours}."

    def go_to_level(self, index: int) -> None:
        if atlas := self.atlas:
            put_down(self.app)
            self.state.with_undo("Go to level", merge=PANE, **level_fields(self.state.view, atlas, index))

    def step_find(self, count: int) -> None:
        """Go to the next find in order of rank, or to the one before; on the leads' page, among the leads."""
        if self._on_leads and self.leads:
            now = self._current_lead()
            self._go_to_lead(0 if now is None else (now + count) % len(self.leads))
        elif (atlas := self.atlas) and atlas.finds:
            rank = None if (index := self._current_level()) is None else atlas.rank_of(index)
            self.go_to_level(atlas.finds[(rank - 1 + count) % len(atlas.finds) if rank else 0].index)
        else:
            self.app.tell(f"{NOTHING}." if self.is_ready else "The atlas is still being made.")

    def _go_to_lead(self, row: int) -> None:
        state = self.state
        if self.leads and state.survey:
            put_down(self.app)
            fields = lead_fields(state.view, state.survey, self.leads[row])
            state.with_undo("Go to lead", merge=PANE, **fields) if state.is_volume else state.without_undo(
                **fields
            )

    def star_current(self) -> None:
        if (current := self._current_lead() if self._on_leads else self._current_level()) is not None:
            self._star_lead(current) if self._on_leads else self._star_level(current)

    def _star_level(self, index: int) -> None:
        if atlas := self.atlas:
            self._toggle("stars", atlas.seeds[index], lambda star: atlas.index_at(star) == index)

    def _star_lead(self, row: int) -> None:
        if self.leads:
            place = lead_place(self.leads[row])
            self._toggle("starred_leads", place, place.__eq__)

    def _toggle(self, field: str, place: Seed, is_same: Callable[[Seed], bool]) -> None:
        settings = AtlasSettings.of(self.state.view)
        others = tuple(star for star in getattr(settings, field) if not is_same(star))
        adding = others == getattr(settings, field)
        settings = settings.but(**{field: (*others, place) if adding else others})
        self.state.with_undo(
            "Star" if adding else "Remove star", pane_settings=settings.into(self.state.view)
        )

    def ask_scope(self) -> None:
        self._show_state()
        if not no_layers(self.state):
            present(ScopeDialog(self.app))

    def make_slides(self) -> None:
        """Add the slides to the report, in place of earlier ones of the same views, and ask for their file."""
        state, atlas = self.state, self.atlas
        if not self.is_ready or not state.survey:
            self.app.complain("The atlas is still being made. Ask for its slides when it is done.")
            return
        levels, rows = sorted(starred_levels(state.view, atlas)) if atlas else [], self._starred_leads()
        if not levels and not rows:
            levels, rows = (
                [find.index for find in atlas.finds] if atlas else [],
                [*range(len(self.leads or ()))],
            )
        leads = [(row + 1, lead) for row, lead in enumerate(self.leads or ()) if row in rows]
        kept = {
            (each.pane, each.name, each.view.survey, each.view.atlas): each for each in state.project.captures
        }
        made = atlas_captures(state.project, state.survey, atlas, levels, leads)
        slides = [kept.get((each.pane, each.name, each.view.survey, each.view.atlas), each) for each in made]
        if new := [each for each in made if each in slides]:
            state.with_undo("Slides of the atlas", captures=(*state.project.captures, *new))
        export_report(self.app, ".pptx", slides)
