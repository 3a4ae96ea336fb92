"""The map: a time slice, a horizon, or the layer through a click."""

from functools import partial

import numpy as np

from tfgui.gui.core import navigation
from tfgui.gui.core.actions import no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, choice, enabled_when, label, number, slider
from tfgui.gui.core.figure_spec import Curve, PlotSpec
from tfgui.gui.core.state import State
from tfgui.gui.plots.guides import Guide, Slant
from tfgui.gui.plots.map_plot import map_figure
from tfgui.gui.plots.north_up import NorthUpCoords, as_drawn
from tfgui.gui.plots.plot_pane import GUIDE, SECTION_FIELDS, TRACE_FIELDS, PlotPane, idle_fields
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.project.view_surfaces import attribute_of, level_field, offered


def _surfaces(state: State) -> dict[str | None, str]:
    horizons: dict[str | None, str] = {horizon.id: horizon.name for horizon in state.horizons}
    return {None: f"{state.domain.z_label} slice", navigation.FOLLOW: "Follow layers", **horizons}


def _attributes(state: State) -> dict[str, str]:
    return {name: ATTRIBUTES[name].title(state.domain) for name in offered(state.project)}


def _slant(picture: PlotSpec, crosslines: bool) -> Slant | None:
    if not isinstance(picture.coords, NorthUpCoords):
        return None
    geometry = picture.coords.geometry
    step, along = (geometry.per_inline, geometry.per_crossline)[:: -1 if crosslines else 1]
    return Slant(geometry.origin, step, along)


class MapPane(PlotPane):
    name = "map"
    title = "Map"
    figure = staticmethod(map_figure)
    room = "own"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        state = self.state
        level = Binding(state, navigation.level, partial(navigation.go_to_level, state))
        hint = "Moves the map up and down. Page Up and Page Down step it"
        surface = Binding(state, navigation.surface, partial(navigation.choose_surface, state))
        self.surface = choice(surface, _surfaces, "The surface that the map follows", 11)
        self.level = number(level, navigation.level_limits, hint, "time")
        percent = Binding(
            state, lambda s: 100 * (s.view.surface.fraction or 0), lambda value: level.put(value / 100)
        )
        self.fraction = number(percent, (0, 100, 5), "From 0 % on the top to 100 % on the base", "%", 1)
        self.slider = slider(level, navigation.level_limits, hint)
        shows = Binding(
            state, lambda s: attribute_of(s.project).name, lambda name: state.without_undo(map_shows=name)
        )
        self.shows = choice(shows, _attributes, "What the map shows", 11)
        self._caption = label()
        for widget in (self.surface, self._caption, self.level, self.fraction, self.slider, self.shows):
            self.bar.addWidget(widget, widget is self.slider)
            enabled_when(state, widget, no_volume)
        self.second_row = [self._caption, self.level, self.fraction, self.slider]
        state.watch(lambda s: level_field(s.project), self._show_level)

    def _show_level(self, field: str) -> None:
        self._caption.setText(" Shift" if field == "shift" else " At")
        self.level.setVisible(field != "fraction")
        self.fraction.setVisible(field == "fraction")

    def ignores(self, state: State) -> set[str]:
        idle = idle_fields(attribute_of(state.project))
        return {"zoom", "compare", "inline", "crossline", *SECTION_FIELDS, *TRACE_FIELDS, *idle}

    def guides_on(self, picture: PlotSpec) -> list[Guide | Curve]:
        state, view = self.state, self.state.view
        trace = Curve(np.array([view.crossline]), np.array([view.inline]), GUIDE, width=0, dots=8)
        trace = as_drawn(trace, picture.coords)
        if view.direction == "arbitrary":
            ilines, xlines = np.array(view.path).T
            return [as_drawn(Curve(xlines, ilines, GUIDE), picture.coords), trace]
        moved = partial(navigation.go_to_line, state) if state.tool == "pan" else None
        upright = view.direction == "crossline"
        at, slant = navigation.line_number(state), _slant(picture, upright)
        return [Guide("line", upright, at, GUIDE, 1.5, moved=moved, slant=slant), trace]
