"""Clicks on a section that start or correct the layer which the map follows."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt

from tfgui.gui.core.app import App
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.state import State
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.stack_section import SURE
from tfgui.interpret.lines import node
from tfgui.interpret.surfaces import Surface
from tfgui.project.layer_surfaces import seeds_on
from tfgui.project.surface_recipe import Seed
from tfgui.project.view_surfaces import follows_layers, layer_so_far, surface_so_far
from tfgui.survey import Survey

_NEAR = 1.5  # periods from the layer within which a click is taken for a correction
_THROW = 6  # periods within which it is, beyond a fault or where the layer is unsure
_JUMP = 0.3  # of a period between neighbouring traces, beyond the dip: a fault
_SAME = 4  # traces within which a click takes the place of an earlier one


def takes_clicks(state: State) -> bool:
    return state.survey is not None and state.tool == "pan" and follows_layers(state.project)


def _seed_at(app: App, gesture: Gesture) -> Seed | None:
    """Return the place of a gesture on the section, if a click there is for the layer."""
    coords, place, survey = gesture.picture.coords, gesture.place, app.state.survey
    if not (isinstance(coords, SectionCoords) and coords.survey is survey and takes_clicks(app.state)):
        return None
    if place.inline is None or place.crossline is None or place.time is None:
        return None
    time = round(float(np.clip(place.time, *survey.times[[0, -1]])), 6)
    return round(place.inline), round(place.crossline), time


def with_click(survey: Survey, clicks: tuple[Seed, ...], seed: Seed) -> tuple[Seed, ...]:
    """Add a click to those on the survey. It takes the place of any that are next to it."""
    return *(each for each in seeds_on(survey, clicks) if _apart(survey, each, seed) > _SAME), seed


def _corrects(app: App, survey: Survey, seed: Seed, keys: Qt.KeyboardModifier) -> bool:
    """Decide whether a click corrects the layer or starts another. Shift and Ctrl decide it outright."""
    recipe = app.state.view.surface
    if len(with_click(survey, recipe.through, seed)) == 1 or keys & Qt.KeyboardModifier.ControlModifier:
        return False
    return bool(keys & Qt.KeyboardModifier.ShiftModifier) or (recipe.clicked and _is_meant(app, survey, seed))


def _is_meant(app: App, survey: Survey, seed: Seed) -> bool:
    """Whether a click is near enough to the layer to mean it. Beyond a fault, that is much further."""
    state, here = app.state, node(survey, *seed[:2])
    assert state.current
    period = 1 / state.current.spectrum.suggest_rgb()[1]
    nearest = min(seeds_on(survey, state.view.surface.through), key=partial(_apart, survey, seed))
    layer = layer_so_far(state.project, survey, app.cache)
    if layer is None:
        return abs(seed[2] - nearest[2]) <= _NEAR * period
    miss = abs(seed[2] - layer.times[here])
    shown = surface_so_far(state.project, survey, app.cache)
    if state.view.surface.shift and shown and abs(seed[2] - shown.times[here]) < miss:
        return False  # it asks for the layer at the level of the shifted map
    reach = _THROW if _is_cut_off(layer, node(survey, *nearest[:2]), here, period) else _NEAR
    return bool(miss <= reach * period)


def _is_cut_off(layer: Surface, start: tuple[int, int], end: tuple[int, int], period: float) -> bool:
    """Whether the layer is unsure at `end`, or jumps on the straight way there from `start`."""
    if layer.confidence is not None and layer.confidence[end] < SURE:
        return True
    rows, columns = np.linspace(start, end, np.abs(np.subtract(end, start)).max() + 1).round().astype(int).T
    times = layer.times[rows, columns]
    steps = times[2:] - times[:-2]
    steps = steps[np.isfinite(steps)]
    return bool(len(steps) and abs(steps - np.median(steps)).max() > _JUMP * period)


def _apart(survey: Survey, one: Seed, other: Seed) -> float:
    return float(np.hypot(*np.subtract(node(survey, *one[:2]), node(survey, *other[:2]))))


def click(app: App, pane: str, gesture: Gesture) -> None:
    """Correct the layer or start another, and offer the other of the two."""
    state, recipe, survey = app.state, app.state.view.surface, app.state.survey
    if pane != "section" or gesture.phase != "click" or not (seed := _seed_at(app, gesture)):
        return
    assert survey
    seeds = with_click(survey, recipe.through, seed)
    start = partial(put_clicks, state, "Follow layers", (seed,), 0.0)
    correct = partial(put_clicks, state, "Correct the layer", seeds, recipe.shift)
    if _corrects(app, survey, seed, gesture.modifiers):
        correct()
        app.tell(f"Corrected: the layer passes through {len(seeds)} clicks.")
        app.offered.emit("Start a new layer here", start)
    else:
        start()
        if len(seeds) > 1 and recipe.clicked and not gesture.modifiers & Qt.KeyboardModifier.ControlModifier:
            app.tell("Started a new layer.")
            app.offered.emit("Correct the last one instead", correct)


def hint(app: App, pane: str, gesture: Gesture | None) -> str:
    """Say what a click at the mouse will do, or what clicks do while the mouse is elsewhere."""
    state = app.state
    if gesture is None:
        if not takes_clicks(state):
            return ""
        if state.view.surface.clicked:
            return (
                "On a section, click near the layer or beyond a fault to correct it; elsewhere, for another"
            )
        return "Click a section to follow the layer there"
    if pane != "section" or not (seed := _seed_at(app, gesture)):
        return ""
    assert state.survey
    if _corrects(app, state.survey, seed, gesture.modifiers):
        return "Click corrects the layer; Ctrl-click starts another"
    return "Click follows the layer here" + "; Shift-click corrects the last" * state.view.surface.clicked


def put_clicks(state: State, step: str, seeds: tuple[Seed, ...], shift: float) -> None:
    # A button of a message may be pressed after the user has gone on to something else.
    if state.survey and follows_layers(state.project) and seeds_on(state.survey, seeds) == seeds:
        state.with_undo(step, through=seeds, clicked=True, shift=shift)
