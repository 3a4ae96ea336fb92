"""The Atlas view: it scans the survey in a job, and puts the level or the lead that is chosen on the map."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtWidgets import QSizePolicy, QStackedWidget

from tfgui.arrays import Bools
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, label
from tfgui.gui.core.dialogs import present
from tfgui.gui.features.atlas.atlas_figure import atlas_figure, scope_text, starred_levels
from tfgui.gui.features.atlas.atlas_search import AtlasSearch, no_layers
from tfgui.gui.features.atlas.lead_table import LeadTable
from tfgui.gui.features.atlas.scope_dialog import ScopeDialog
from tfgui.gui.features.atlas.sheet_view import SheetView
from tfgui.gui.features.report.capture_commands import export_report
from tfgui.gui.plots.feature import put_down
from tfgui.gui.plots.pane import Pane
from tfgui.interpret.atlas.contents import Atlas, Find
from tfgui.project.atlas_slides import NOTHING, atlas_captures, level_caption, level_title, nothing_text
from tfgui.project.surface_recipe import Seed
from tfgui.project.view_atlas import (
    PANE,
    AtlasSettings,
    lead_fields,
    lead_place,
    level_fields,
)
from tfgui.project.view_surfaces import follows_layers
from tfgui.survey.segy_options import counted

if TYPE_CHECKING:  # kept off the start-up path
    from tfgui.interpret.leads import Lead

_SLIDES = "Slides of the starred levels and leads, or of every find and lead if none is starred"


class AtlasPane(Pane):
    name = PANE
    title = "Atlas"
    figure = staticmethod(atlas_figure)
    room = "beside"
    hint = "Click a level or use the arrow keys to put it on the map. Space stars it"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.search = AtlasSearch(app, self)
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
        self.search.changed.connect(self._show_results)
        self.state.watch(lambda s: (s.view, s.survey, s.preferences.theme), lambda _: self._show_results())

    @property
    def atlas(self) -> Atlas | None:
        return self.search.sheet.atlas if self.search.sheet else None

    @property
    def leads(self) -> "list[Lead] | None":
        return self.search.leads

    @property
    def current_find(self) -> Find | None:
        """The find whose level is on the map."""
        atlas, index = self.atlas, self._current_level()
        return next((find for find in atlas.finds if find.index == index), None) if atlas else None

    def set_active(self, active: bool) -> None:
        super().set_active(active)
        self.search.set_active(active)

    def take_focus(self) -> None:
        (self.table if self._on_leads else self.levels).setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.FocusIn and event.reason() == Qt.FocusReason.MouseFocusReason:  # type: ignore[attr-defined]
            self.state.without_undo(pane=self.name)
        return False

    @property
    def _on_leads(self) -> bool:
        return self.state.view.leads or (self.state.survey is not None and not self.state.is_volume)

    def _turn_to(self, leads: bool) -> None:
        self.state.without_undo(leads=leads if self.state.is_volume else not self.state.view.leads)
        self._show_results()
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

    def target(self) -> tuple[str, Callable[[], Bools]] | None:
        """Name the lead or the find that the map is on, and give its mask, for a choice of colours."""
        if self._on_leads and self.leads and (row := self._current_lead()) is not None:
            return f"lead {row + 1}", partial(getattr, self.leads[row], "mask")
        if find := self.current_find:
            return "this find", partial(getattr, find, "mask")
        return None

    def _starred_leads(self) -> list[int]:
        stars = AtlasSettings.of(self.state.view).starred_leads
        return [row for row, lead in enumerate(self.leads or ()) if lead_place(lead) in stars]

    def _show_results(self) -> None:
        waiting = self.search.problem or no_layers(self.state) or "Finding the layers…"
        self.levels.show_sheet(self.search.sheet, waiting)
        self.table.show_leads(self.leads or (), self.state.survey)
        view, atlas, on_leads = self.state.view, self.atlas, self._on_leads
        stars, starred_leads = starred_levels(view, atlas) if atlas else set(), self._starred_leads()
        self.levels.mark(level := self._current_level(), stars)
        lead = self._current_lead()
        if on_leads:
            self.table.mark(lead, starred_leads)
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
        self.slides_button.setEnabled(self.search.is_done)
        self.status.setText(text := self._status(len(stars) + len(starred_leads)))
        self.status.setToolTip(text)

    def _status(self, stars: int) -> str:
        atlas, survey = self.atlas, self.state.survey
        if self.search.problem or survey is None:
            return self.search.problem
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
                counted(len(atlas.finds), "find") if atlas.finds else nothing_text(atlas),
            ]
        else:
            parts = [counted(len(atlas), "level"), "Searching every trace…"] if atlas else []
        return "  ·  ".join(
            filter(None, (*parts, f"{stars} starred" * bool(stars), scope_text(self.state.view, survey)))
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
            self.state.with_undo(
                "Go to level",
                merge=(PANE, self.state.view.survey),
                **level_fields(self.state.view, atlas, index),
            )

    def step_find(self, count: int) -> None:
        """Go to the next find in order of rank, or to the one before; on the leads' page, among the leads."""
        if self._on_leads and self.leads:
            now = self._current_lead()
            self._go_to_lead(0 if now is None else (now + count) % len(self.leads))
        elif (atlas := self.atlas) and atlas.finds:
            rank = None if (index := self._current_level()) is None else atlas.rank_of(index)
            self.go_to_level(atlas.finds[(rank - 1 + count) % len(atlas.finds) if rank else 0].index)
        else:
            self.app.tell(f"{NOTHING}." if self.search.is_done else "The atlas is still being made.")

    def _go_to_lead(self, row: int) -> None:
        state = self.state
        if self.leads and state.survey:
            put_down(self.app)
            fields = lead_fields(state.view, state.survey, self.leads[row])
            state.with_undo(
                "Go to lead", merge=(PANE, state.view.survey), **fields
            ) if state.is_volume else state.without_undo(**fields)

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
        self._show_results()
        if not no_layers(self.state):
            present(ScopeDialog(self.app))

    def make_slides(self) -> None:
        """Add the slides that the report does not hold yet, and ask for their file."""
        state, atlas = self.state, self.atlas
        if not self.search.is_done or not state.survey:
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
