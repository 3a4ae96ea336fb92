"""The 3D view's controls, and turning it with the mouse."""

from functools import partial
from typing import Any

import numpy as np

from tfgui.gui.core import navigation
from tfgui.gui.core.actions import Action, no_volume
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, button, enabled_when, label, number, slider, switch
from tfgui.gui.core.figure_spec import Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext
from tfgui.gui.core.state import State
from tfgui.gui.features.view3d.figure_3d import Coords3D, figure_3d, seen
from tfgui.gui.features.view3d.model_3d import build_model
from tfgui.gui.features.view3d.space import PANE, Settings3D
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.pane import FigureMaker
from tfgui.gui.plots.plot import DragMode
from tfgui.gui.plots.plot_pane import GUIDE, SECTION_FIELDS, TRACE_FIELDS, PlotPane
from tfgui.progress import Progress
from tfgui.project.depth_maps import has_depth

_DEGREES = 0.4  # for each pixel of a drag
_VIEWPOINT = {"azimuth", "elevation"}

SHOW = Action(
    "3D view",
    lambda app: app.raised.emit(PANE),
    "The map draped on its surface, with the sections, wells and faults",
    "D",
    "rotate-3d-variant",
    no_volume,
)


def _setting(name: str, state: State) -> Any:
    return getattr(Settings3D.of(state.view), name)


def _no_depth(state: State) -> str:
    if state.domain.is_depth:
        return "This survey is in depth already"
    possible = _setting("depth", state) or (state.survey and has_depth(state.project, state.survey))
    return "" if possible else "Import wells, or give a velocity in the Depth panel"


class Pane3D(PlotPane):
    name = PANE
    title = "3D"
    figure = staticmethod(figure_3d)
    room = "wide"
    disabled_reason = staticmethod(no_volume)
    made_to_fit = True
    hint = "Drag to turn, scroll to zoom, and click to move the cursor and its sections"

    def __init__(self, app: App) -> None:
        self._turning: tuple[tuple[float, float], float, float] | None = (
            None  # the drag's start and viewpoint
        )
        self._model_key = object()  # a new one whenever more than the viewpoint has changed
        super().__init__(app)
        hint = "How much the vertical is stretched. In time, a millisecond counts as a metre"
        self.exaggeration = number(self._binding("exaggeration"), (0, 1000, 1), hint, "×", 1, "Auto")
        shown = Binding(
            self.state, lambda s: bool(_setting("sections", s)), lambda on: self._set(sections=on)
        )
        self.sections = switch(shown, "Sections", "The inline and crossline through the cursor")
        self.sides = switch(self._binding("sides"), "Sides", "The seismic at the survey's edges")
        self.surface = switch(self._binding("surface"), "Map", "Switch it off to see the bodies under it")
        self.in_depth = switch(
            self._binding("depth"), "Depth", "A vertical axis in depth, as the Depth panel converts it"
        )
        enabled_when(self.state, self.in_depth, _no_depth)
        self.reset = button("backup-restore", "Go back to the first viewpoint", self._reset)
        switches = self.surface, self.sections, self.sides, self.in_depth
        for widget in (label("Exaggeration"), self.exaggeration, *switches, self.reset):
            self.bar.addWidget(widget)
        level = Binding(self.state, navigation.level, partial(navigation.go_to_level, self.state))
        self.slider = slider(
            level, navigation.level_limits, "Moves the surface up and down, as Page Up and Page Down do"
        )
        self.bar.addWidget(label("  Level"))
        self.bar.addWidget(self.slider, 1)
        self.state.watch(self._model_inputs, lambda _: setattr(self, "_model_key", object()))
        self.canvas.gestured.connect(self._turn)

    def _binding(self, name: str) -> Binding:
        return Binding(self.state, partial(_setting, name), lambda value: self._set(**{name: value}))

    def _set(self, **fields: Any) -> None:
        view = self.state.view
        settings = Settings3D.of(view).but(**fields).model_dump(exclude_defaults=True)
        self.state.without_undo(pane_settings=view.pane_settings | {PANE: settings})

    def _reset(self) -> None:
        zoom = {name: span for name, span in self.state.view.zoom.items() if not name.startswith("3d.")}
        self.state.without_undo(zoom=zoom)
        self._set(**Settings3D().model_dump(include=_VIEWPOINT))

    def ignores(self, state: State) -> set[str]:
        ignored = {"zoom", "compare", "north_up", *SECTION_FIELDS, *TRACE_FIELDS}
        return ignored if _setting("sections", state) else ignored | {"inline", "crossline"}

    def _model_inputs(self, state: State) -> object:
        own = state.view.pane_settings.get(PANE, {})
        return super().depends(state), state.survey, {name: own[name] for name in own.keys() - _VIEWPOINT}

    def depends(self, state: State) -> object:
        view = state.view
        return (
            super().depends(state),
            view.pane_settings.get(PANE),
            view.zoom.get("3d.x"),
            view.zoom.get("3d.y"),
        )

    def figure_maker(self) -> FigureMaker:
        key, draft = ("3d", self._model_key), self._turning is not None

        def make(context: RenderContext, progress: Progress, preview: Preview) -> FigureSpec:
            model = context.cache.get(key, lambda: build_model(context, progress))
            return seen(model, context, steady=True, draft=draft)

        return make

    def drag_mode(self, state: State) -> DragMode:
        return "zoom" if state.tool == "zoom" else "tool"

    def guides_on(self, picture: PlotSpec) -> list[Curve]:
        view, coords = self.state.view, picture.coords
        at = coords.on_surface(view.inline, view.crossline) if isinstance(coords, Coords3D) else None
        return (
            [Curve(np.array(at[:1]), np.array(at[1:]), GUIDE, 0, dots=8)] if at and not self._turning else []
        )

    def _turn(self, gesture: Gesture) -> None:
        if gesture.phase == "click" and gesture.place.inline is not None:
            if _setting("sections", self.state) is None:
                self._set(sections=True)
        elif gesture.phase == "start" and (survey := self.state.survey):
            settings = Settings3D.of(self.state.view)
            self._turning = gesture.screen, settings.azimuth_on(survey), settings.elevation
        elif self._turning and gesture.phase in ("drag", "end"):
            (x, y), azimuth, elevation = self._turning
            if gesture.phase == "end":
                self._turning = None
                self.updater.refresh()
            azimuth = (azimuth + _DEGREES * (gesture.screen[0] - x)) % 360
            elevation = min(max(elevation + _DEGREES * (gesture.screen[1] - y), -89), 89)
            self._set(azimuth=round(azimuth, 1), elevation=round(elevation, 1))
