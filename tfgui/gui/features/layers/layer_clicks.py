"""Clicks on a section that start or correct the layer which the map follows, and keeping that layer."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from tfgui.arrays import Floats
from tfgui.gui.core import navigation
from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import configured, label
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.feature import put_down
from tfgui.interpret.lines import node
from tfgui.project.horizon_grid import Grid
from tfgui.project.model import HorizonEntry, next_colour, next_name
from tfgui.project.surface_recipe import KeptLayer
from tfgui.project.view_surfaces import base_of, follows_layers, layer_so_far, seeds_on, top_of
from tfgui.survey import Survey

Seed = tuple[int, int, float]

_NEAR = 2.5  # periods from the layer within which a click is taken for a correction
_SAME = 4  # traces within which a click takes the place of an earlier one


def click(app: App, pane: str, gesture: Gesture) -> None:
    """Near the layer, or with Shift, it corrects. Elsewhere, or with Ctrl, it starts anew."""
    state, coords, view = app.state, gesture.picture.coords, app.state.view
    survey, time = state.survey, gesture.place.time
    if not (isinstance(coords, SectionCoords) and coords.survey is survey and follows_layers(state.project)):
        return
    if pane != "section" or gesture.phase != "click" or time is None:
        return
    seed = view.inline, view.crossline, round(float(np.clip(time, *survey.times[[0, -1]])), 6)
    earlier = seeds_on(survey, view.surface.through)
    others = tuple(each for each in earlier if _apart(survey, each, seed) > _SAME)
    forced = bool(gesture.modifiers & Qt.KeyboardModifier.ShiftModifier)
    anew = bool(gesture.modifiers & Qt.KeyboardModifier.ControlModifier)
    start, correct = (
        partial(_start, state, seed),
        partial(_correct, state, (*others, seed), view.surface.shift),
    )
    if others and not anew and (forced or (view.surface.clicked and _is_near(app, survey, seed, earlier))):
        correct()
        app.tell(f"Corrected: the layer passes through {len(others) + 1} clicks.")
        app.offered.emit("Start a new layer here", start)
    else:
        start()
        if others and view.surface.clicked and not anew:
            app.tell("Started a new layer.")
            app.offered.emit("Correct the last one instead", correct)


def _apart(survey: Survey, one: Seed, other: Seed) -> float:
    return float(np.hypot(*np.subtract(node(survey, *one[:2]), node(survey, *other[:2]))))


def _is_near(app: App, survey: Survey, seed: Seed, earlier: tuple[Seed, ...]) -> bool:
    """Nearer to the layer than to the shifted map, where a click asks for the layer at that level."""
    state = app.state
    assert state.current
    if layer := layer_so_far(state.project, survey, app.cache):
        miss = seed[2] - layer.times[node(survey, *seed[:2])]
    else:
        miss = seed[2] - min(earlier, key=partial(_apart, survey, seed))[2]
    return bool(
        abs(miss)
        <= min(_NEAR / state.current.spectrum.suggest_rgb()[1], abs(miss - state.view.surface.shift))
    )


def _start(state: State, seed: Seed) -> None:
    _put(state, "Follow layers", (seed,), 0.0)


def _correct(state: State, seeds: tuple[Seed, ...], shift: float) -> None:
    _put(state, "Correct the layer", seeds, shift)


def _put(state: State, step: str, seeds: tuple[Seed, ...], shift: float) -> None:
    # A button of a message may be pressed after the user has gone on to something else.
    if state.survey and follows_layers(state.project) and seeds_on(state.survey, seeds) == seeds:
        state.with_undo(step, view=state.view.but(through=seeds, clicked=True, shift=shift))


def keep(app: App) -> None:
    """The horizon lies where the map does, shift and all, so that the picture does not change."""
    state, context = app.state, app.context()
    survey, asked = context.survey, context.view
    shift = 0.0 if base_of(context.project) else asked.surface.shift

    def work(task: Task) -> Floats:
        times = top_of(context.project, survey, context.cache, task).times + shift
        return np.where(survey.grid >= 0, times, np.nan)

    def done(times: Floats) -> None:
        project, view, selected = state.project, state.view, state.selected
        if not project.surveys_on_grid_of(asked.survey):
            return
        name, grid = next_name(project.horizons, "Layer"), Grid.of(survey, times)
        horizon = HorizonEntry(
            name=name,
            survey=asked.survey or "",
            colour=next_colour(project),
            grid=grid,
            snap="none",
            kept_from=KeptLayer(through=asked.surface.through, shift=shift),
        )
        if follows_layers(project) and (view.survey, view.surface.through) == (
            asked.survey,
            asked.surface.through,
        ):
            view = view.but(horizon=horizon.id, shift=round(view.surface.shift - shift, 9))
            selected = horizon.id
        state.with_undo(f"Keep {name}", horizon, view=view, selected=selected)
        app.tell(f"Kept as the horizon {name}. Follow layers goes back to your clicks.")

    app.jobs.submit("tracking", "Keeping the layer", work, done, policy="queue")


def _toggle(app: App) -> None:
    state = app.state
    put_down(app)
    state.without_undo(tool="pan")
    navigation.choose_surface(state, None if follows_layers(state.project) else navigation.FOLLOW)


def _no_layers(state: State) -> str:
    return no_survey(state) or "Gathers have no layers" * (getattr(state.survey, "kind", "") == "gathers")


def takes_clicks(state: State) -> bool:
    return state.survey is not None and state.tool == "pan" and follows_layers(state.project)


def _advice(app: App) -> QWidget:
    advice = configured(label(role="hint"), wordWrap=False, indent=8)
    texts = (
        "Click a section to follow the layer there",
        "Click near the layer to correct it, or far for another",
    )
    app.state.watch(lambda s: texts[s.view.surface.clicked], advice.setText)
    return advice


FOLLOW = Action(
    "Follow layers",
    _toggle,
    "Click anywhere on a section, and the map follows the layering through that point",
    "Y",
    "waves",
    _no_layers,
    checked=lambda state: follows_layers(state.project),
)
KEEP = Action(
    "Keep as horizon",
    keep,
    "The layer, at the map's shift",
    "K",
    "layers-plus",
    lambda state: no_survey(state) or "Choose Follow layers first" * (not follows_layers(state.project)),
    worded=True,
)
CONTROLS = (KEEP, _advice)
