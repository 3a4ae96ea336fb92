"""Picking, erasing and tracking horizons."""

from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.controls import Binding, choice, configured, label, number, row, to_state
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.gui.features.horizons.horizon_repair import gained, horizon_to_mend, mend
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.tool import Drag, Tool
from tfgui.interpret import events
from tfgui.interpret.lines import node
from tfgui.project.horizon_grid import Grid
from tfgui.project.horizon_item import Snap
from tfgui.project.layer_surfaces import seeds_on
from tfgui.project.model import HorizonEntry, find, next_colour, next_name
from tfgui.project.view_surfaces import faults_of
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
    state.with_undo(f"Add {horizon.name}", horizon, selected=horizon.id, tool="horizon")


class Stroke:
    """One click or drag on a section: one step to undo. Its ends become seeds for tracking."""

    def __init__(
        self, app: App, coords: SectionCoords, horizon: HorizonEntry, erase: bool, step: object
    ) -> None:
        self._app, self._coords, self._horizon, self._erase = app, coords, horizon, erase
        self._last: tuple[int, float] | None = None
        self._step = step

    def extend(self, gesture: Gesture) -> None:
        survey, line, snap = self._coords.survey, self._coords.line, self._horizon.snap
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
            return _snapped(survey, survey.grid[rows, columns], drawn, snap)

        step, ends = "Erase picks" if self._erase else "Pick horizon", [0] * (gesture.phase != "drag")
        done = partial(
            _keep, self._app.state, survey, self._horizon.id, step, self._step, rows, columns, ends
        )
        self._app.jobs.submit(_LANE, "", work, done, policy="queue")


def _keep(
    state: State,
    survey: Survey,
    horizon_id: str,
    step: str,
    merge: object,
    rows: Ints,
    columns: Ints,
    ends: list[int],
    picked: Floats,
) -> None:
    """Put picks on a horizon. Those at `ends` become seeds, and a seed that is picked over moves."""
    horizon = find(state.project.horizons, horizon_id)
    if horizon is None or horizon.grid is None:
        return
    times = horizon.grid.on(survey).copy()
    times[rows, columns] = picked
    used = seeds_on(survey, horizon.seeds)
    beyond = [seed for seed in horizon.seeds if seed not in used]
    nodes = [*(node(survey, *seed[:2]) for seed in used), *zip(rows[ends], columns[ends], strict=True)]
    seeds = [
        (int(survey.ilines[row]), int(survey.xlines[column]), round(float(times[row, column]), 6))
        for row, column in dict.fromkeys(nodes)
        if np.isfinite(times[row, column])
    ]
    state.with_undo(
        step, horizon.with_times(survey, times).but(seeds=(*beyond, *seeds), visible=True), merge=merge
    )


def _horizon_to_pick(state: State, merge: object) -> HorizonEntry:
    if horizon := selected_horizon(state):
        return horizon
    horizon = _blank_horizon(state)
    state.with_undo("Pick horizon", horizon, merge=merge, selected=horizon.id)
    return horizon


def _snapped(survey: Survey, numbers: Ints, times: Floats, snap: Snap) -> Floats:
    """Move times to the nearest event of the kind `snap` on their traces; NaN on dead traces."""
    traces = survey.read(numbers)
    if snap != "none":
        pairs = zip(traces, times - survey.t0, strict=True)
        times = survey.t0 + np.array([events.snap(trace, survey.dt, time, snap) for trace, time in pairs])
    return np.where(traces.any(axis=1), times, np.nan)


def _join(app: App, gesture: Gesture) -> None:
    """Pick along the event from the last click to this one. A double click ends the chain."""
    state, coords, place = app.state, gesture.picture.coords, gesture.place
    if not isinstance(coords, SectionCoords) or coords.survey is not state.survey or place.time is None:
        return
    if gesture.phase == "double":
        state.without_undo(draft=None)
        return
    survey, line, merge = coords.survey, coords.line, object()
    here = line.index(gesture.x), float(np.clip(place.time, *survey.times[[0, -1]]))
    start = here
    if state.draft and selected_horizon(state):
        last = np.array(state.draft[1][-1:], float)
        index, distance = coords.nearest(last[:, 0], last[:, 1])
        start = (int(index[0]), float(last[0, 2])) if distance[0] < 0.5 and index[0] != here[0] else here
    horizon = _horizon_to_pick(state, merge)
    along = np.linspace(start[0], here[0], abs(here[0] - start[0]) + 1).round().astype(int)
    rows, columns, numbers = line.rows[along], line.columns[along], line.numbers(survey)[along]

    def work(_: Task) -> Floats:
        from tfgui.interpret.repair import pick_between  # kept off the start-up path

        clicks = np.array([start[1], here[1]])
        ends = _snapped(survey, numbers[[0, -1]], clicks, horizon.snap)
        first, last = np.where(np.isnan(ends), clicks, ends)
        return pick_between(survey, numbers, first, last, None if horizon.snap == "none" else horizon.snap)

    done = partial(_keep, state, survey, horizon.id, "Pick horizon", merge, rows, columns, [0, -1])
    app.jobs.submit(_LANE, "", work, done, policy="queue")
    state.without_undo(
        draft=("section", ((float(survey.ilines[rows[-1]]), float(survey.xlines[columns[-1]]), here[1]),))
    )


def _start_stroke(app: App, gesture: Gesture) -> Drag | None:
    state, coords = app.state, gesture.picture.coords
    assert isinstance(coords, SectionCoords)
    if coords.survey is not state.survey:  # the last survey's picture lingers for a moment
        return None
    erase = state.tool == "erase" or bool(gesture.modifiers & Qt.KeyboardModifier.ShiftModifier)
    if erase and selected_horizon(state) is None:
        app.tell("Select the horizon to erase in the browser first.")
        return None
    step = object()  # the history keeps this, and must not keep the survey open
    stroke = Stroke(app, coords, _horizon_to_pick(state, step), erase, step)
    stroke.extend(gesture)
    return stroke.extend


def track(app: App, along_line: bool) -> None:
    """Fill the horizon from its seeds or, if it has none, from its picks. Those that are there stay."""
    state, context, horizon = app.state, app.context(), horizon_to_mend(app.state)
    assert horizon
    survey, threshold, faults = context.survey, state.threshold, faults_of(state.project)

    def change(times: Floats, task: Task) -> Floats:
        from tfgui.interpret.repair import track_holes
        from tfgui.interpret.tracking import track_horizon

        seeds, within = seeds_on(survey, horizon.seeds), None
        if along_line or survey.kind != "3d":
            within = np.zeros(survey.grid.shape, bool)
            within[context.line.rows, context.line.columns] = True
            seeds = tuple(seed for seed in seeds if within[node(survey, *seed[:2])])
        if seeds:
            new = track_horizon(
                survey, seeds, threshold=threshold, within=within, faults=faults, progress=task
            )
            return np.where(np.isnan(times), new.times, times)
        if np.isnan(times if within is None else times[within]).all():
            where = " on this line" * (within is not None)
            raise Refusal(f"{horizon.name} has no seed{where}. Click its event on the section first.")
        return track_holes(survey, times, within=within, threshold=threshold, faults=faults, progress=task)

    def report(before: Floats, after: Floats) -> str:
        return (
            f"Tracked {gained(before, after):,} more traces. For the gaps, add seeds or lower the threshold."
        )

    if not along_line and survey.kind == "3d":  # now, since finished work never takes the view
        state.without_undo(horizon=horizon.id, shift=0.0)
    mend(app, "Track", change, report)


def _no_seed(state: State) -> str:
    horizon = horizon_to_mend(state)
    ready = state.survey and horizon and horizon.grid and (horizon.seeds or horizon.grid.has_picks)
    return "" if ready else "Pick a seed first: press H and click an event on the section"


def _snap_box(app: App) -> QWidget:
    state = app.state

    def put(snap: Snap) -> None:
        state.without_undo(snap=snap)
        if (horizon := selected_horizon(state)) and horizon.snap != snap:
            state.with_undo("Snap", horizon.but(snap=snap))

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
_ON_SECTIONS = partial(Tool, panes=("section",), controls=CONTROLS)
TOOLS = (
    _ON_SECTIONS(
        "horizon",
        "Pick horizon",
        "H",
        "vector-curve",
        "Click or drag along an event on the section; T tracks it",
        _start_stroke,
        drags=True,
    ),
    _ON_SECTIONS(
        "join",
        "Pick click to click",
        "J",
        "ray-start-end",
        "Click along an event, and it is picked between the clicks. Enter or a double click ends the chain",
        _join,
        offered=lambda state: state.tool in ("horizon", "join", "erase"),
    ),
    _ON_SECTIONS(
        "erase",
        "Erase horizon",
        "E",
        "eraser",
        "Drag across the section to erase the selected horizon's picks",
        _start_stroke,
        drags=True,
    ),
)
