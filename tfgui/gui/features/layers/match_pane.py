"""The view in which one click settles a layer's match across a fault, and the button that leads to it."""

from PySide6.QtWidgets import QWidget

from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import button, configured, highlight, label, row
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.features.layers.layer_clicks import put_clicks, with_click
from tfgui.gui.features.layers.layer_commands import not_following
from tfgui.gui.features.layers.match_plot import (
    NAME,
    MatchCoords,
    chosen_index,
    match_figure,
)
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.plot import DragMode
from tfgui.gui.plots.plot_pane import PlotPane
from tfgui.project.found_faults import doubtful_matches
from tfgui.project.view_surfaces import follows_layers, recipe_of

_LANE = "doubts"
_ADVICE = "Click the picture in which the reflectors run on best across the dashed line."


def _layer(state: State) -> object:
    return recipe_of(state.project).top() if state.survey and follows_layers(state.project) else None


class MatchPane(PlotPane):
    name = NAME
    title = "Match"
    figure = staticmethod(match_figure)
    room = "on request"
    hint = "Click settles the match: the layer goes on as in that picture"
    disabled_reason = staticmethod(not_following)

    def __init__(self, app: App) -> None:
        super().__init__(app)
        self.where = configured(label(role="heading"), wordWrap=True, indent=6)
        self.advice = configured(label(_ADVICE, "hint"), indent=6)
        self.next = button("chevron-right", "Leave this match, and show the next", self._next, "Next fault")
        self.bar.addWidget(self.next)
        self.bar.addStretch()
        self.column.insertWidget(0, self.where)
        self.column.insertWidget(1, self.advice)
        self.updater.shown.connect(self._shown)
        self.canvas.gestured.connect(self._choose)

    def depends(self, state: State) -> object:
        view = state.view
        return _layer(state), view.pane_settings.get(NAME), view.seismic_colours, view.clip

    def drag_mode(self, state: State) -> DragMode:
        return "tool"

    def _shown(self) -> None:
        coords = self.spec and self.spec.pictures[0].coords
        self.where.setText(self.spec.title if self.spec else "")
        self.advice.setVisible(self.spec is not None)
        self.next.setEnabled(isinstance(coords, MatchCoords) and coords.count > 1)

    def _next(self) -> None:
        index = chosen_index(self.app.context()) + 1
        self.state.without_undo(pane_settings=self.state.view.pane_settings | {NAME: {"index": index}})

    def _choose(self, gesture: Gesture) -> None:
        state, coords, recipe = self.state, gesture.picture.coords, self.state.view.surface
        # A picture stays on screen for a moment after its layer has changed.
        if gesture.phase == "click" and isinstance(coords, MatchCoords) and coords.through == recipe.through:
            assert state.survey
            seed = min(coords.choices, key=lambda each: abs(coords.choices[each][1] - gesture.y))
            seeds = with_click(state.survey, recipe.through, (*seed[:2], round(seed[2], 6)))
            put_clicks(state, "Settle a match", seeds, recipe.shift)


def doubt_button(app: App) -> QWidget:
    """Build a button that appears when the layer which the user clicked has a match in doubt."""
    state = app.state
    widget = configured(button("help-rhombus", CHECK.hint, lambda: CHECK.run(app), " "), objectName="doubts")
    box = row(widget)

    def show(count: int) -> None:
        configured(widget, text=f"{count} in doubt", visible=count > 0)
        highlight(widget, count > 0)

    def look(layer: object) -> None:
        show(0)
        if layer:
            context = app.context()

            def count(task: Task) -> int:
                return len(doubtful_matches(recipe_of(context.project), context.survey, context.cache, task))

            app.jobs.submit(_LANE, "", count, show, failed=lambda _: None)  # the map says what is wrong
        else:
            app.jobs.drop(_LANE)

    state.watch(lambda s: s.view.surface.clicked and (layer := _layer(s)) and (layer, s.survey), look)
    return box


CHECK = Action(
    "Check matches across faults",
    lambda app: app.raised.emit(NAME),
    "See both sides of a fault where the layer is in doubt, and choose the match",
    disabled_reason=not_following,
)
