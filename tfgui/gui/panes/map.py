"""The map: a time slice or a horizon."""

from functools import partial

import numpy as np

from tfgui.gui import navigation
from tfgui.gui.actions import no_volume
from tfgui.gui.app import App
from tfgui.gui.controls import Tie, choice, enabled_when, label, number, slider, to_view
from tfgui.gui.drawing.guides import Guide
from tfgui.gui.panes.pane import GUIDE, SECTION_FIELDS, TRACE_FIELDS, Pane, idle_fields
from tfgui.gui.sheets.sheet import Curve, Picture
from tfgui.gui.state import State
from tfgui.project.view import SHOWS


def _surfaces(state: State) -> dict[str | None, str]:
    return {None: f"{state.domain.z_label} slice", **{horizon.id: horizon.name for horizon in state.horizons}}


class MapPane(Pane):
    name = "map"
    title = "Map"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        state = self.state
        level = Tie(state, navigation.level, partial(navigation.go_to_level, state))
        hint = "The level of the slice, or the shift below the horizon. Page Up and Page Down step it"
        surface = Tie(state, lambda s: s.horizon and s.horizon.id, lambda key: state.change(horizon=key))
        self.surface = choice(surface, _surfaces, "The surface that the map follows", 13)
        self.level = number(level, navigation.level_limits, hint, "time")
        self.slider = slider(level, navigation.level_limits, hint)
        self.shows = choice(
            to_view(state, "map_shows"),
            lambda s: {"time": s.domain.z_label, **SHOWS},
            "What the map shows",
            13,
        )
        caption = label()
        state.watch(lambda s: " Shift" if s.horizon else " At", caption.setText)
        for widget in (self.surface, caption, self.level, self.slider, self.shows):
            self.bar.addWidget(widget, widget is self.slider)
            enabled_when(state, widget, no_volume)

    def ignores(self, state: State) -> set[str]:
        idle = idle_fields(state.view.map_shows)
        return {"zoom", "compare", "inline", "crossline", *SECTION_FIELDS, *TRACE_FIELDS, *idle}

    def guides_on(self, picture: Picture) -> list[Guide | Curve]:
        state, view = self.state, self.state.view
        trace = Curve(np.array([view.crossline]), np.array([view.inline]), GUIDE, width=0, dots=8)
        if view.direction == "arbitrary":
            ilines, xlines = np.array(view.path).T
            return [Curve(xlines, ilines, GUIDE), trace]
        moved = partial(navigation.go_to_line, state) if state.tool == "pan" else None
        upright = view.direction == "crossline"
        return [Guide("line", upright, navigation.line_number(state), GUIDE, 1.5, moved=moved), trace]
