"""The section viewer."""

from functools import partial

from PySide6.QtWidgets import QWidget

from tfgui.gui.core import navigation
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, choice, enabled_when, number, slider, switch, to_view
from tfgui.gui.core.coords import Place
from tfgui.gui.core.figure_spec import PlotSpec
from tfgui.gui.core.state import State
from tfgui.gui.plots.guides import Guide
from tfgui.gui.plots.plot_pane import GUIDE, MAP_FIELDS, TRACE_FIELDS, PlotPane, idle_fields
from tfgui.gui.plots.section_plot import section_figure
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.project.view import SHOWS
from tfgui.project.view_surfaces import is_slice, shows_thickness

STYLES = {"density": "Density", "wiggle": "Wiggle", "both": "Both"}
_AFTER_THE_MAP = 120  # ms
_BESIDE_THE_MAP = 300  # ms between its pictures while the map is dragged through the layers


def _directions(state: State) -> dict[str, str]:
    directions = {"inline": state.survey.line_label if state.survey else "Inline"}
    if state.is_volume:
        directions["crossline"] = "Crossline"
    return directions | ({"arbitrary": "Arbitrary"} if state.view.path else {})


def line_controls(state: State) -> list[QWidget]:
    """Make the field for the line's number, and its slider."""
    line = Binding(state, navigation.line_number, partial(navigation.go_to_line, state))
    hint = "The line to show. Z and X step through them"
    steppers = [
        number(line, navigation.line_limits, hint, decimals=0),
        slider(line, navigation.line_limits, hint),
    ]
    for widget in steppers:
        enabled_when(state, widget, navigation.no_other_line)
    return steppers


class SectionPane(PlotPane):
    name = "section"
    title = "Section"
    figure = staticmethod(section_figure)
    room = "own"

    def __init__(self, app: App) -> None:
        super().__init__(app)
        state = self.state
        self.direction = choice(to_view(state, "direction"), _directions, "The direction of the section", 7)
        self.number, self.slider = line_controls(state)
        self.shows = choice(to_view(state, "section_shows"), SHOWS, "What the section shows", 11)
        self.style_box = choice(
            to_view(state, "style"), STYLES, "Variable density, wiggle traces, or both", 8
        )
        self.flatten = switch(to_view(state, "flatten"), "Flatten", "Hang the section on the map's surface")
        for widget in (self.direction, self.number, self.slider, self.shows, self.style_box, self.flatten):
            self.bar.addWidget(widget, widget is self.slider)
        state.watch(lambda s: is_slice(s.project), self.flatten.setHidden)
        state.watch(lambda s: (s.view.rgb, s.view.frequency, s.view.band), self._yield_to_map)
        state.watch(
            lambda s: (s.view.surface.shift, s.view.surface.fraction),
            lambda _: self.updater.slow_down(_BESIDE_THE_MAP),
        )

    def _yield_to_map(self, _: object) -> None:
        """Wait for a frequency's drag to pause, since it is a look-up for the map but a computation here."""
        if self.state.is_volume and self.updater.pending:
            self.updater.refresh(_AFTER_THE_MAP)

    def ignores(self, state: State) -> set[str]:
        view = state.view
        interval = view.surface.above or view.surface.below
        ignored = {"compare", *MAP_FIELDS, *TRACE_FIELDS, *idle_fields(ATTRIBUTES[view.section_shows])}
        ignored |= {"surface"} if is_slice(state.project) and not interval else set()  # it is only a guide
        ignored |= {"inline", "crossline"} - {view.direction}
        ignored -= {"map_shows"} if shows_thickness(state.project) else set()  # it draws the fitted base
        return ignored | ({"zoom"} if view.style == "density" else set())

    def guides_on(self, picture: PlotSpec) -> list[Guide]:
        state = self.state
        x, y = picture.coords.point(Place(state.view.inline, state.view.crossline, state.view.surface.time))
        sliced = state.is_volume and is_slice(state.project)
        scale = state.domain.z_scale

        def move_slice(to: float) -> None:
            low, _, step = navigation.level_limits(state)
            navigation.go_to_level(state, low + round((to / scale - low) / step) * step)

        moved = move_slice if state.tool == "pan" else None
        return [
            Guide("trace", True, x, GUIDE, dashed=True),
            Guide("slice", False, y if sliced else None, GUIDE, 1.5, moved=moved),
        ]
