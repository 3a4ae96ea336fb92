"""Picking, erasing and tracking horizons."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.gui.actions import Action, no_survey
from tfgui.gui.app import App
from tfgui.gui.controls import Binding, choice, configured, label, number, row, to_state
from tfgui.gui.drawing.canvas import Gesture
from tfgui.gui.jobs import Task
from tfgui.gui.picking.tool import Drag, Tool
from tfgui.gui.sheets.frames import SectionFrame
from tfgui.gui.state import State
from tfgui.interpret import tracking
from tfgui.interpret.lines import node
from tfgui.project.grid import Grid
from tfgui.project.horizon import Snap
from tfgui.project.model import HorizonEntry, find, next_colour, next_name
from tfgui.survey import Survey

SNAPS = {"peak": "Peak", "trough": "Trough", "zero": "Zero crossing", "none": "No snap"}
_LANE = "picking"


def selected_horizon(state: State) -> HorizonEntry | None:
    horizon = find(state.horizons, state.selected)
    return horizon if horizon and horizon.grid else None


def _blank_horizon(state: State) -> HorizonEntry:
    assert state.survey and state.view.survey
    name, colour = next_name(state.project.horizons, "Horizon"), next_colour(state.project)
    return HorizonEntry(
        name=name, survey=state.view.survey, colour=colour, grid=Grid.of(state.survey), snap=state.snap
    )


def new_horizon(app: App) -> None:
    state, horizon = app.state, _blank_horizon(app.state)
    state.selected, state.tool = horizon.id, "horizon"
    state.keep(f"Add {horizon.name}", horizon)


class Stroke:
    """One click or drag on a section: one step to undo. Its ends become seeds for tracking."""

    def __init__(self, app: App, frame: SectionFrame, horizon: HorizonEntry, erase: bool) -> None:
        self._app, self._frame, self._horizon, self._erase = app, frame, horizon, erase
        self._last: tuple[int, float] | None = None
        self.step = object()  # the history keeps this, and must not keep the survey open

    def extend(self, gesture: Gesture) -> None:
        survey, line, snap = self._frame.survey, self._frame.line, self._horizon.snap
        if (time := gesture.place.time) is None:  # where a flattened section has no datum
            self._last = None
            return
        here = line.index(gesture.x), float(np.clip(time, *survey.times[[0, -1]]))
        start, self._last = self._last or here, here
        count = abs(here[0] - start[0]) + 1
        along = np.linspace(here[0], start[0], count).round().astype(int)
        rows, columns, drawn = line.rows[along], line.columns[along], np.linspace(here[1], start[1], count)

        def work(_: Task) -> Floats:
            if self._erase:
                return np.full(count, np.nan)
            traces = survey.read(survey.grid[rows, columns])
            if snap != "none":
                drawn[:] = [
                    survey.t0 + tracking.snap(x, survey.dt, t - survey.t0, snap)
                    for x, t in zip(traces, drawn, strict=True)
                ]
            return np.where(traces.any(axis=1), drawn, np.nan)

        done = partial(self._keep, rows, columns, gesture.phase != "drag")
        self._app.jobs.submit(_LANE, "", work, done, policy="queue")

    def _keep(self, rows: Ints, columns: Ints, is_end: bool, picked: Floats) -> None:
        state, survey = self._app.state, self._frame.survey
        horizon = find(state.project.horizons, self._horizon.id)
        if horizon is None or horizon.grid is None:
            return
        times = horizon.grid.on(survey).copy()
        times[rows, columns] = picked
        beyond = [seed for seed in horizon.seeds if not _is_on(survey, seed)]
        seeded = [node(survey, *seed[:2]) for seed in horizon.seeds if seed not in beyond]
        nodes = dict.fromkeys([*seeded, (rows[0], columns[0])] if is_end else seeded)
        seeds = [
            (int(survey.ilines[row]), int(survey.xlines[column]), round(float(times[row, column]), 6))
            for row, column in nodes
            if np.isfinite(times[row, column])
        ]
        changed = horizon.with_times(survey, times).but(seeds=(*beyond, *seeds), visible=True)
        state.keep("Erase picks" if self._erase else "Pick horizon", changed, merge=self.step)


def _is_on(survey: Survey, seed: tuple[int, int, float]) -> bool:
    """One made on a larger survey is kept, but not used."""
    return seed[0] in survey.ilines and seed[1] in survey.xlines


def _start_stroke(app: App, gesture: Gesture) -> Drag | None:
    state, frame = app.state, gesture.picture.frame
    assert isinstance(frame, SectionFrame)
    if frame.survey is not state.survey:  # the last survey's picture lingers for a moment
        return None
    erase = state.tool == "erase" or bool(gesture.modifiers & Qt.KeyboardModifier.ShiftModifier)
    chosen = selected_horizon(state)
    if chosen is None and erase:
        app.tell("Select the horizon to erase in the browser first.")
        return None
    horizon = chosen or _blank_horizon(state)
    stroke = Stroke(app, frame, horizon, erase)
    if chosen is None:
        state.selected = horizon.id
        state.keep("Pick horizon", horizon, merge=stroke.step)
    stroke.extend(gesture)
    return stroke.extend


def track(app: App, along_line: bool) -> None:
    """Fill the selected horizon from its seeds. Picks that are there already stay."""
    state, scene, horizon = app.state, app.scene(), selected_horizon(app.state)
    assert horizon
    survey, threshold = scene.survey, state.threshold

    def work(task: Task) -> Floats:
        seeds, within = tuple(seed for seed in horizon.seeds if _is_on(survey, seed)), None
        if along_line or survey.kind != "3d":
            line = scene.line
            within = np.zeros(survey.grid.shape, bool)
            within[line.rows, line.columns] = True
            seeds = tuple(seed for seed in seeds if within[node(survey, *seed[:2])])
            if not seeds:
                raise Refusal(
                    f"{horizon.name} has no seed on this line. Click its event on the section first."
                )
        return tracking.track_horizon(survey, seeds, threshold=threshold, within=within, progress=task).times

    def done(tracked: Floats) -> None:
        now = find(state.project.horizons, horizon.id)
        if now is None or now.grid is None:
            return
        before = now.grid.on(survey)
        times = np.where(np.isnan(before), tracked, before)
        state.keep("Track", now.with_times(survey, times))
        added = np.count_nonzero(np.isnan(before)) - np.count_nonzero(np.isnan(times))
        app.tell(f"Tracked {added:,} more traces. For the gaps, add seeds or lower the threshold.")

    if not along_line and survey.kind == "3d":  # now, since finished work never takes the view
        state.change(horizon=horizon.id, shift=0.0)
    app.jobs.submit("tracking", f"Tracking {horizon.name}", work, done, policy="queue")


def _no_seed(state: State) -> str:
    horizon = selected_horizon(state)
    return "" if horizon and horizon.seeds else "Pick a seed first: press H and click an event on the section"


def _snap_box(app: App) -> QWidget:
    state = app.state

    def put(snap: Snap) -> None:
        state.set(snap=snap)
        if (horizon := selected_horizon(state)) and horizon.snap != snap:
            state.keep("Snap", horizon.but(snap=snap))

    binding = Binding(state, lambda s: (selected_horizon(s) or s).snap, put)
    box = choice(binding, SNAPS, "The event that picks snap to. Each horizon remembers its own", 8)
    return configured(box, objectName="snap")


def _threshold_box(app: App) -> QWidget:
    hint = "Tracking stops where neighbouring traces correlate less than this"
    return row(label("  Stop below"), number(to_state(app.state, "threshold"), (0.1, 0.99, 0.05), hint))


NEW = Action("New horizon", new_horizon, "Start a horizon and pick it on the section", "N", "plus", no_survey)
TRACK_LINE = Action(
    "Track along line",
    partial(track, along_line=True),
    "From the seeds on this line",
    "Shift+T",
    "ray-start-arrow",
    _no_seed,
)
TRACK = Action(
    "Track",
    partial(track, along_line=False),
    "From the seeds through the whole survey",
    "T",
    "creation",
    _no_seed,
    worded=True,
)
CONTROLS = (NEW, _snap_box, _threshold_box, TRACK_LINE, TRACK)
TOOLS = tuple(
    Tool(*words, _start_stroke, ("section",), drags=True, controls=CONTROLS)
    for words in (
        (
            "horizon",
            "Pick horizon",
            "H",
            "vector-curve",
            "Click or drag along an event on the section; T tracks it",
        ),
        (
            "erase",
            "Erase horizon",
            "E",
            "eraser",
            "Drag across the section to erase the selected horizon's picks",
        ),
    )
)
