"""The data's spectrum with draggable frequency markers, and the same frequencies as numbers."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QDoubleSpinBox, QFormLayout

from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, Limits, button, enabled_when, label, number, row
from tfgui.gui.core.figure_spec import FigureSpec, PlotSpec
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.features.beds.body_panel import body_spectrum_figure, chosen_body
from tfgui.gui.features.transform.channel_histograms import MARKERS
from tfgui.gui.features.transform.spectrum_plots import selected_polygon, spectrum_figure, spectrum_in_view
from tfgui.gui.features.transform.target_action import TARGET_COLOURS
from tfgui.gui.plots.canvas import Canvas
from tfgui.gui.plots.guides import Guide, Guides
from tfgui.gui.plots.plot_updater import PlotUpdater
from tfgui.interpret.analysis import DECOMPOSITIONS
from tfgui.project.opening_view import suit
from tfgui.project.view_surfaces import is_slice, recipe_of
from tfgui.transforms import default_band


def _limits(state: State) -> Limits:
    nyquist = 0.5 / state.survey.dt if state.survey else 125
    return 0.1, nyquist, 1 if state.view.fmax > 30 else 0.2


def _single(state: State) -> bool:
    """Tell whether some view shows one frequency."""
    view = state.view
    compared = view.compare.shows if view.compare.subject != "trace" else ""
    return "frequency" in (view.section_shows, view.map_shows, compared)


def _depends(state: State) -> object:
    view, polygon = state.view, selected_polygon(state)
    where = (view.analysis, view.surface, view.inline, view.crossline) if polygon else None
    top = None if is_slice(state.project) else recipe_of(state.project).top()
    return view.fmax, top, polygon, where, chosen_body(state)


def suggest_frequencies(app: App) -> None:
    context, state = app.context(), app.state
    app.jobs.submit(
        "suggest",
        "",
        partial(spectrum_in_view, context),
        lambda found: state.without_undo(view=suit(state.view, found)),
    )


class Frequencies:
    def __init__(self, app: App, rows: QFormLayout) -> None:
        self._app = app
        state = self._state = app.state
        self.plot = Canvas()
        self.plot.setFixedHeight(135)
        self.plot.setToolTip("Drag a marker to change its frequency")
        self.markers = Guides(self.plot, self._markers)
        PlotUpdater(app, self.plot, "spectrum", "", _depends, self._prepare).shown.connect(
            self.markers.refresh
        )
        state.watch(lambda s: (s.view, s.preferences.theme), lambda _: self.markers.refresh())
        rows.addRow(self.plot)

        self.channels = [self._add_channel(rows, index) for index in range(3)]
        binding = Binding(
            state, lambda s: s.view.frequency, lambda value: state.without_undo(frequency=value)
        )
        self.single = number(binding, _limits, "The frequency of views that show only one", "frequency", 1)
        rows.addRow("Single", self.single)
        state.watch(_single, partial(rows.setRowVisible, self.single))

        binding = Binding(
            state, lambda s: s.view.band or 0, lambda value: state.without_undo(band=value or None)
        )
        hint = "How far to each side a slice gathers energy. Narrow gives speckle; wide gives pale colours"
        self.band = number(binding, lambda s: (0, *_limits(s)[1:]), hint, "frequency", 1, lowest_means="Auto")
        enabled_when(
            state,
            self.band,
            lambda s: "" if DECOMPOSITIONS[s.view.method].banded else "This method has no band",
        )
        hint = "Put the markers on the low flank, the peak and the high flank of the spectrum"
        self.suggest = button("auto-fix", hint, partial(suggest_frequencies, app))
        rows.addRow("Band", row(self.band, self.suggest))
        action = TARGET_COLOURS
        self.target = button(
            action.icon, f"{action.hint} ({action.keys})", partial(action.run, app), action.text
        )
        rows.addRow(self.target)

    def _add_channel(self, rows: QFormLayout, index: int) -> QDoubleSpinBox:
        binding = Binding(self._state, lambda s: s.view.rgb[index], partial(self._set_channel, index))
        box = number(binding, _limits, "The frequency of this channel of the blend", "frequency", 1)
        rows.addRow(name := label(), box)
        self._state.watch(lambda s: MARKERS[s.view.mix][index][0], name.setText)
        return box

    def _set_channel(self, index: int, frequency: float) -> None:
        view = self._state.view
        rgb = tuple(frequency if n == index else other for n, other in enumerate(view.rgb))
        self._state.without_undo(rgb=rgb, fmax=max(view.fmax, frequency))

    def _drag_channel(self, index: int, frequency: float) -> None:
        if self._state.held_band is None:
            self._state.without_undo(held_band=default_band(self._state.view.rgb))
        self._set_channel(index, frequency)

    def _dragged(self, put: Callable[[float], object], frequency: float) -> None:
        top = self._state.view.fmax
        put(min(round(max(frequency, top / 40, 0.1), 1), top))

    def _markers(self, picture: PlotSpec) -> list[Guide]:
        state, view = self._state, self._state.view
        guides = [
            Guide(
                f"channel {n}",
                True,
                view.rgb[n],
                colour,
                2.5,
                moved=partial(self._dragged, partial(self._drag_channel, n)),
                released=lambda: state.without_undo(held_band=None),
            )
            for n, (_, colour) in enumerate(MARKERS[view.mix])
        ]
        moved = partial(self._dragged, lambda frequency: state.without_undo(frequency=frequency))
        at = view.frequency if _single(state) else None
        return [*guides, Guide("single", True, at, self.plot.theme.ink, 2, dashed=True, moved=moved)]

    def _prepare(self) -> Callable[[Task], FigureSpec]:
        context, polygon = self._app.context(), selected_polygon(self._state)
        if body := chosen_body(self._state):
            return partial(body_spectrum_figure, context, body)
        return partial(spectrum_figure, context, polygon)
