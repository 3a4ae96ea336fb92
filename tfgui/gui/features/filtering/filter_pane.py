"""The filter view."""

import math
from dataclasses import replace
from functools import partial
from typing import Any, cast

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from tfgui.filters.gain import Gain
from tfgui.filters.recipes import Denoise
from tfgui.gui.core import navigation
from tfgui.gui.core.actions import no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import (
    Binding,
    Limits,
    choice,
    configured,
    enabled_when,
    label,
    number,
    slider,
    tip,
)
from tfgui.gui.core.coords import MapCoords, Place, SpectrumCoords
from tfgui.gui.core.figure_spec import Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext
from tfgui.gui.core.state import State
from tfgui.gui.features.filtering import filter_controls
from tfgui.gui.features.filtering.filter_controls import limits_of
from tfgui.gui.features.filtering.filter_mouse import FilterMouse
from tfgui.gui.features.filtering.filter_overlays import EDGE, corner, marks, with_estimates
from tfgui.gui.features.filtering.filter_plot import bare_figure, filter_figure, preview_of
from tfgui.gui.features.filtering.filter_preview import FilterPreview, FkCoords, MaskCoords, PartCoords
from tfgui.gui.features.filtering.filter_state import change_filter, change_setup, recipe, setup
from tfgui.gui.features.filtering.mask_editor import MaskEditor
from tfgui.gui.features.views.trace_pane import TRACE_IGNORES
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.guides import Guide
from tfgui.gui.plots.north_up import NorthUpCoords, as_drawn
from tfgui.gui.plots.pane import FigureMaker
from tfgui.gui.plots.plot_pane import GUIDE, SURFACE_FIELDS, PlotPane
from tfgui.interpret.lines import step
from tfgui.progress import Progress
from tfgui.project.view_surfaces import level_field

_STRONGEST = limits_of(Denoise, "strength")[1]
_SLIGHT = "Next to nothing was removed: this data has little random noise, as is usual after migration."


class StrengthOffer(QWidget):
    """A bar that offers a stronger denoiser when next to nothing was removed."""

    def __init__(self, state: State) -> None:
        super().__init__(visible=False)
        self._state = state
        self.text = label(_SLIGHT, "hint")
        hint = "Raise the strength. It also takes weak detail, so look for geology in the removed part"
        self.more = configured(QPushButton("Remove more"), toolTip=tip(hint))
        self.more.clicked.connect(self._strengthen)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(8, 2, 8, 2)
        layout.addWidget(self.text, 1)
        layout.addWidget(self.more)

    def follow(self, preview: FilterPreview | None) -> None:
        self.setVisible(bool(preview and preview.slight))
        self.more.setVisible(bool(preview and preview.setup.denoise.strength < _STRONGEST))

    def _strengthen(self) -> None:
        strength = math.floor(setup(self._state).denoise.strength + 1.5)
        change_filter(self._state, "denoise", strength=min(strength, _STRONGEST))


_SHOWS = {
    "map": "Line and map",
    "all": "Line and trace",
    "fk": "Line and f-k",
    "line": "Line only",
    "trace": "Trace only",
}


def _layouts(state: State) -> dict[str, str]:
    possible = {"map": state.is_volume, "fk": bool(state.survey and state.survey.kind == "gathers")}
    return {name: text for name, text in _SHOWS.items() if possible.get(name, True)}


def _with_map(state: State) -> bool:
    return state.is_volume and setup(state).shows == "map"


def _limits(axis: str, state: State) -> Limits:
    if state.survey is None:
        return 0, 0, 1
    numbers = getattr(state.survey, axis)
    return float(numbers[0]), float(numbers[-1]), step(numbers)


def _awaits_result(picture: PlotSpec) -> bool:
    coords = picture.coords
    later = isinstance(coords, PartCoords | MaskCoords | FkCoords) and coords.part != "Input"
    return picture.values is None and (later or isinstance(coords, MapCoords))


def _meanwhile(unfinished: FigureSpec, before: FigureSpec | None) -> FigureSpec:
    """Fill the pictures that await a result with the last one, faded, if it is of the same line or trace."""
    old = {}
    if before:
        was, now = (preview_of(spec).context for spec in (before, unfinished))
        same: dict[type, bool] = {
            PartCoords: was.line_key == now.line_key,
            FkCoords: was.line_key == now.line_key,
            MaskCoords: was.trace_key == now.trace_key,
        }
        same |= dict.fromkeys([MapCoords, NorthUpCoords], was.survey is now.survey)
        old = {(type(p.coords), p.cell): p.layers for p in before.pictures if same.get(type(p.coords))}

    def filled(picture: PlotSpec) -> PlotSpec:
        layers = tuple(
            replace(layer, opacity=0.6) for layer in old.get((type(picture.coords), picture.cell), ())
        )
        return replace(picture, title=f"{picture.title}  ·  filtering…", layers=layers)

    pictures = (filled(picture) if _awaits_result(picture) else picture for picture in unfinished.pictures)
    return replace(unfinished, pictures=tuple(pictures))


class FilterPane(PlotPane):
    name = "filter"
    title = "Filter"
    figure = staticmethod(filter_figure)
    room = "wide"
    panel = "filtering"

    def __init__(self, app: App) -> None:
        self.editor = editor = MaskEditor(app.state)
        self._over: Gesture | None = None
        super().__init__(app)
        self._mouse = FilterMouse(app, self.canvas, editor)
        self.problem = configured(
            label(role="warning"), parent=self.canvas, alignment=Qt.AlignmentFlag.AlignCenter
        )
        self.problem.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.notes = configured(label(role="warning"), margin=4, visible=False)
        cast(QVBoxLayout, self.layout()).addWidget(self.notes)
        self.offer = StrengthOffer(self.state)
        cast(QVBoxLayout, self.layout()).addWidget(self.offer)
        # Behind its tab this bar must not hold the narrower section view open.
        self.bar.addWidget(holder := configured(QWidget(), minimumWidth=200), 1)
        self._row = QHBoxLayout(holder)
        self._row.setContentsMargins(0, 0, 0, 0)
        self._row.setSpacing(self.bar.spacing())
        self._add_position()
        self._add_gain()
        binding = Binding(
            self.state, lambda s: setup(s).shows, lambda shows: change_setup(self.state, shows=shows)
        )
        self.shows = choice(binding, _layouts, "What is shown before and after the filter", 11)
        self._row.addWidget(self.shows)
        enabled_when(self.state, self.shows, no_survey)
        self.updater.shown.connect(self._adopt)
        self.canvas.hovered.connect(self._hover)
        self.state.watch(
            lambda s: (s.project.filtering, editor.selected, editor.draft), lambda _: self.guides.refresh()
        )

    def _add_position(self) -> None:
        state = self.state

        def binding(field: str) -> Binding:
            def go(number: float) -> None:
                navigation.go_to(
                    state, replace(Place(state.view.inline, state.view.crossline), **{field: number})
                )

            return Binding(state, lambda s: getattr(s.view, field), go)

        lines, hint = partial(_limits, "ilines"), "The line or gather to show. Z and X step through them"
        self.number = number(binding("inline"), lines, hint, decimals=0)
        hint_of_trace = "The trace of the Before and After pictures. A click on the line chooses it too"
        self.trace = number(binding("crossline"), partial(_limits, "xlines"), hint_of_trace, decimals=0)
        line_name, trace_name, bar = label(), label(), slider(binding("inline"), lines, hint)
        state.watch(lambda s: s.survey.line_label if s.survey else "", line_name.setText)
        state.watch(lambda s: s.survey.trace_label if s.survey else "", trace_name.setText)
        for widget in (line_name, self.number, bar):
            self._row.addWidget(widget, 100 * (widget is bar))
            state.watch(lambda s: s.survey is None or len(s.survey.ilines) == 1, widget.setHidden)
        for widget in (trace_name, self.trace):
            self._row.addWidget(widget)
            state.watch(
                lambda s: s.survey is None or s.survey.n_traces == 1 or _with_map(s), widget.setHidden
            )
        level = Binding(state, navigation.level, partial(navigation.go_to_level, state))
        hint = "Moves the map up and down, as Page Up and Page Down do. Its surface is chosen in the Map view"
        self.level, level_name = number(level, navigation.level_limits, hint, "time"), label()
        state.watch(lambda s: "Shift" if level_field(s.project) == "shift" else "Map at", level_name.setText)
        for widget in (level_name, self.level):
            self._row.addWidget(widget)
            state.watch(lambda s: not _with_map(s) or level_field(s.project) == "fraction", widget.setHidden)
        self._row.addStretch(1)

    def _add_gain(self) -> None:
        state = self.state

        def put(field: str, value: Any) -> None:
            change_setup(state, gain=setup(state).gain.changed(**{field: value}))

        def get(field: str, state: State) -> Any:
            return getattr(setup(state).gain, field)

        self._row.addWidget(label("Gain"))
        self.gain = {
            field: filter_controls.control(
                Gain, field, Binding(state, partial(get, field), partial(put, field))
            )
            for field in ("kind", "window", "power")
        }
        for widget in self.gain.values():
            self._row.addWidget(widget)
        enabled_when(state, self.gain["kind"], no_survey)
        state.watch(lambda s: get("kind", s) != "agc", self.gain["window"].setHidden)
        state.watch(lambda s: get("kind", s) != "time", self.gain["power"].setHidden)

    def ignores(self, state: State) -> set[str]:
        ignored = {"compare", "cursor", "ridges", "mix", "shared_scale", *TRACE_IGNORES} - {"style"}
        if _with_map(state):
            ignored -= {"north_up", *SURFACE_FIELDS}
        return ignored if state.view.style == "density" else ignored - {"zoom"}

    def depends(self, state: State) -> object:
        return super().depends(state), setup(state), recipe(state)

    def figure_maker(self) -> FigureMaker:
        """Make figures without the cone and masks, which are drawn as guides to keep up with the mouse."""
        before = self.canvas.spec

        def make(context: RenderContext, progress: Progress, show_early: Preview) -> FigureSpec:
            return bare_figure(
                context, progress, lambda make, now=False: show_early(lambda: _meanwhile(make(), before), now)
            )

        return make

    def guides_on(self, picture: PlotSpec) -> list[Guide | Curve]:
        state, coords, editor = self.state, picture.coords, self.editor
        guides: list[Guide | Curve] = [*marks(picture, recipe(state), editor.selected)]
        if isinstance(coords, PartCoords) and picture.values and setup(state).shows == "all":
            x, _ = coords.point(Place(state.view.inline, state.view.crossline))
            guides.append(Guide("trace", True, x, GUIDE, 1.5, dashed=True))
        elif isinstance(coords, MapCoords) and picture.cell[1] == 0:
            ends, inline = coords.survey.xlines[[0, -1]].astype(float), np.full(2, float(state.view.inline))
            guides.append(as_drawn(Curve(ends, inline, GUIDE), coords))
        elif isinstance(coords, MaskCoords):
            guides += editor.sketch(coords, self._over.place if self._over else Place())
        elif isinstance(coords, SpectrumCoords) and (
            found := corner(with_estimates(recipe(state), editor.preview))
        ):
            guides.append(
                Guide("corner", True, found[1], EDGE, 2, moved=partial(self._move_corner, found[0]))
            )
        return guides

    def _move_corner(self, field: str, frequency: float) -> None:
        assert self.state.survey
        name, top = setup(self.state).chosen, min(0.49 / self.state.survey.dt, 5000)
        change_filter(
            self.state, name, self._mouse.press, **{field: float(f"{min(max(frequency, 0.1), top):.3g}")}
        )

    def _hover(self, gesture: Gesture | None) -> None:
        self._over = gesture
        if self.editor.draft:
            self.guides.refresh()

    def _adopt(self) -> None:
        spec = self.canvas.spec
        self.editor.set(shown=preview_of(spec) if spec else None)
        self.notes.setText(" ".join(preview_of(spec).notes) if spec else "")
        self.offer.follow(preview_of(spec) if spec else None)
        self.notes.setVisible(bool(self.notes.text()))
        self.guides.refresh()
        self._show_problem()

    def _show_problem(self) -> None:
        """Write why the filter cannot run over the empty picture of its result."""
        preview = self.editor.preview
        empty = [plot for plot in self.canvas.plots if _awaits_result(plot.picture)]
        self.problem.setText(preview.problem if preview else "")
        self.problem.setVisible(bool(self.problem.text() and empty))
        if empty:
            self.problem.setGeometry(empty[0].box.sceneBoundingRect().toRect().adjusted(8, 0, -8, 0))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._show_problem()
