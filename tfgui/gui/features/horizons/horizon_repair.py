"""Mending a horizon: in a polygon, in its holes, or all over. Each is one step to undo."""

from collections.abc import Callable
from functools import partial

import numpy as np

from tfgui.arrays import Bools, Floats
from tfgui.gui.core.actions import Action, no_survey
from tfgui.gui.core.app import App
from tfgui.gui.core.jobs import Task
from tfgui.gui.core.state import State
from tfgui.interpret.lines import node
from tfgui.interpret.plane_geometry import inside
from tfgui.project.layer_surfaces import seeds_on
from tfgui.project.model import HorizonEntry, Shape, find
from tfgui.project.view_surfaces import faults_of
from tfgui.survey import Survey


def horizon_to_mend(state: State) -> HorizonEntry | None:
    """Return the selected horizon, or else the map's, or else the only one on the grid."""
    only = state.horizons[0] if len(state.horizons) == 1 else None
    horizon = find(state.horizons, state.selected) or state.horizon or only
    return horizon if horizon and horizon.grid else None


def _polygon(state: State) -> Shape | None:
    """Return the selected polygon, or else the last that was drawn on the map and is shown."""
    picks = [p for p in state.project.here(state.project.picks) if (p.shape, p.on) == ("polygon", "map")]
    return find(picks, state.selected) or next((pick for pick in reversed(picks) if pick.visible), None)


def _area(survey: Survey, polygon: Shape) -> Bools:
    return inside(np.array(polygon.points, float)[:, :2], survey.ilines, survey.xlines)


def mend(
    app: App, step: str, change: Callable[[Floats, Task], Floats], report: Callable[[Floats, Floats], str]
) -> None:
    """Change the horizon's times in a job. What the user picks or erases meanwhile stays."""
    state, survey, horizon = app.state, app.state.survey, horizon_to_mend(app.state)
    assert survey and horizon and horizon.grid
    before = horizon.grid.on(survey)

    def done(after: Floats) -> None:
        now = find(state.project.horizons, horizon.id)
        if now is None or now.grid is None:
            return
        current = now.grid.on(survey)
        untouched = (current == before) | (np.isnan(current) & np.isnan(before))
        times = np.where(untouched, after, current).astype(np.float32)
        if not np.array_equal(times, current, equal_nan=True):
            erased = [
                seed for seed in seeds_on(survey, now.seeds) if np.isnan(times[node(survey, *seed[:2])])
            ]
            seeds = tuple(seed for seed in now.seeds if seed not in erased)
            state.with_undo(step, now.with_times(survey, times).but(seeds=seeds))
        app.tell(report(current, times))

    app.jobs.submit("tracking", f"{step}: {horizon.name}", partial(change, before), done, policy="queue")


def gained(before: Floats, after: Floats) -> int:
    return int(np.isnan(before).sum() - np.isnan(after).sum())


def _erase(app: App) -> None:
    survey, polygon, horizon = app.state.survey, _polygon(app.state), horizon_to_mend(app.state)
    assert survey and polygon and horizon
    mend(
        app,
        "Erase in polygon",
        lambda times, _: np.where(_area(survey, polygon), np.nan, times),
        lambda old, new: f"Erased {gained(new, old):,} picks of {horizon.name} inside {polygon.name}.",
    )


def _track_again(app: App) -> None:
    state = app.state
    survey, polygon, horizon = state.survey, _polygon(state), horizon_to_mend(state)
    assert survey and polygon and horizon
    threshold, faults = state.threshold, faults_of(state.project)

    def change(times: Floats, task: Task) -> Floats:
        from tfgui.interpret.repair import track_again  # kept off the start-up path

        area, seeds = _area(survey, polygon), seeds_on(survey, horizon.seeds)
        return track_again(survey, times, area, seeds, threshold=threshold, faults=faults, progress=task)

    def report(_: Floats, times: Floats) -> str:
        area = _area(survey, polygon) & (survey.grid >= 0)
        found = f"{np.isfinite(times[area]).sum():,} of the {area.sum():,} traces"
        return f"Tracked {horizon.name} again on {found} inside {polygon.name}."

    mend(app, "Track again", change, report)


def _fill(app: App) -> None:
    survey, faults = app.state.survey, faults_of(app.state.project)
    assert survey

    def change(times: Floats, task: Task) -> Floats:
        from tfgui.interpret.repair import fill_holes

        return fill_holes(survey, times, faults=faults, progress=task)

    def report(before: Floats, after: Floats) -> str:
        count = gained(before, after)
        return f"Filled {count:,} traces along the layers." if count else "The horizon has no holes."

    mend(app, "Fill holes", change, report)


def _smooth(app: App) -> None:
    survey = app.state.survey
    assert survey

    def change(times: Floats, task: Task) -> Floats:
        from tfgui.interpret.repair import smooth

        return smooth(times, survey.dt, task)

    def report(before: Floats, after: Floats) -> str:
        moves = np.abs(after - before)[np.isfinite(before)] * survey.domain.z_scale
        if not moves.any():
            return "There is nothing to smooth."
        return f"Smoothed: picks moved by {moves.mean():.2g} {survey.domain.z_unit} on average."

    mend(app, "Smooth", change, report)


def _no_horizon(state: State) -> str:
    return no_survey(state) or "Select a horizon in the browser" * (horizon_to_mend(state) is None)


def _no_polygon(state: State) -> str:
    return _no_horizon(state) or "Press G and draw a polygon on the map first" * (_polygon(state) is None)


IN_POLYGON = (
    Action("Erase horizon in polygon", _erase, "Its picks and seeds there", "Shift+E", "eraser", _no_polygon),
    Action(
        "Track again in polygon",
        _track_again,
        "From the seeds inside it and the picks around it",
        "Ctrl+T",
        "creation",
        _no_polygon,
    ),
)
ALL_OVER = (
    Action(
        "Fill holes",
        _fill,
        "Along the layers; picks stay",
        icon="format-color-fill",
        disabled_reason=_no_horizon,
    ),
    Action(
        "Smooth", _smooth, "Take out spikes and jitter; faults stay", icon="blur", disabled_reason=_no_horizon
    ),
)
