"""Picking, erasing and tracking horizons."""

from functools import partial

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.gui.actions import Action, no_survey
from tfgui.gui.app import App
from tfgui.gui.drawing.canvas import Gesture
from tfgui.gui.jobs import Task
from tfgui.gui.sheets.frames import SectionFrame
from tfgui.gui.state import State
from tfgui.interpret import tracking
from tfgui.interpret.lines import node
from tfgui.project.grid import Grid
from tfgui.project.model import HorizonEntry, find, next_colour, next_name, put

SNAPS = {"peak": "Peak", "trough": "Trough", "zero": "Zero crossing", "none": "No snap"}
_LANE = "picking"


def selected_horizon(state: State) -> HorizonEntry | None:
    horizon = find(state.horizons, state.selected)
    return horizon if horizon and horizon.grid else None


def _blank_horizon(state: State) -> HorizonEntry:
    assert state.survey and state.view.survey
    name, colour = next_name(state.project.horizons, "Horizon"), next_colour(state.project)
    return HorizonEntry(name=name, survey=state.view.survey, colour=colour, grid=Grid.of(state.survey))


def new_horizon(app: App) -> None:
    state, horizon = app.state, _blank_horizon(app.state)
    state.selected, state.tool = horizon.id, "horizon"
    state.edit(f"Add {horizon.name}", horizons=(*state.project.horizons, horizon))


class Stroke:
    """One click or drag on a section: one step to undo. Its ends become seeds for tracking."""

    def __init__(self, app: App, frame: SectionFrame, erase: bool) -> None:
        self._app, self._frame, self._erase = app, frame, erase
        self._last: tuple[int, float] | None = None
        state = app.state
        self._horizon = selected_horizon(state)
        if self._horizon is None and erase:
            app.tell("Select the horizon to erase in the browser first.")
        elif self._horizon is None:
            self._horizon = _blank_horizon(state)
            state.selected = self._horizon.id
            state.edit("Pick horizon", merge=self, horizons=(*state.project.horizons, self._horizon))

    def extend(self, gesture: Gesture) -> None:
        survey, line, snap = self._frame.survey, self._frame.line, self._app.state.snap
        here = (
            line.index(gesture.x),
            float(np.clip(gesture.y / survey.domain.z_scale, *survey.times[[0, -1]])),
        )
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
        horizon = self._horizon and find(state.project.horizons, self._horizon.id)
        if horizon is None or horizon.grid is None:
            return
        times = horizon.grid.on(survey).copy()
        times[rows, columns] = picked
        seeded = [node(survey, inline, crossline) for inline, crossline, _ in horizon.seeds]
        nodes = dict.fromkeys([*seeded, (rows[0], columns[0])] if is_end else seeded)
        seeds = tuple(
            (int(survey.ilines[row]), int(survey.xlines[column]), round(float(times[row, column]), 6))
            for row, column in nodes
            if np.isfinite(times[row, column])
        )
        changed = horizon.but(grid=Grid.of(survey, times), seeds=seeds, file=None, visible=True)
        label = "Erase picks" if self._erase else "Pick horizon"
        state.edit(label, merge=self, horizons=put(state.project.horizons, changed))


def track(app: App, along_line: bool) -> None:
    """Fill the selected horizon from its seeds. Picks that are there already stay."""
    state, scene, horizon = app.state, app.scene(), selected_horizon(app.state)
    assert horizon
    survey, threshold = scene.survey, state.threshold

    def work(task: Task) -> Floats:
        seeds, within = horizon.seeds, None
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
        state.edit(
            "Track", horizons=put(state.project.horizons, now.but(grid=Grid.of(survey, times), file=None))
        )
        if not along_line and survey.kind == "3d" and state.survey is survey:
            state.change(horizon=horizon.id, shift=0.0)
        added = np.count_nonzero(np.isnan(before)) - np.count_nonzero(np.isnan(times))
        app.tell(f"Tracked {added:,} more traces. For the gaps, add seeds or lower the threshold.")

    app.jobs.submit("tracking", f"Tracking {horizon.name}", work, done, policy="queue")


def _no_seed(state: State) -> str:
    horizon = selected_horizon(state)
    return "" if horizon and horizon.seeds else "Pick a seed first: press H and click an event on the section"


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
)
