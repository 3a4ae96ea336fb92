"""Moving about a survey: the current line, trace and map level."""

import numpy as np

from tfgui.gui.core.controls import Limits
from tfgui.gui.core.coords import Place
from tfgui.gui.core.state import State
from tfgui.interpret.lines import nearest, node, step
from tfgui.project.model import Shape, find
from tfgui.project.view_surfaces import follows_layers, is_slice, level_field


def _direction(state: State) -> str:
    """Return the direction of the line in view. Filters always run along inlines."""
    return "inline" if state.pane == "filter" else state.view.direction


def _numbers(state: State) -> np.ndarray:
    if state.survey is None:
        return np.zeros(1, int)
    return state.survey.xlines if _direction(state) == "crossline" else state.survey.ilines


def line_number(state: State) -> int:
    return state.view.crossline if _direction(state) == "crossline" else state.view.inline


def line_limits(state: State) -> Limits:
    numbers = _numbers(state)
    return float(numbers[0]), float(numbers[-1]), step(numbers)


def no_other_line(state: State) -> str:
    if state.survey is None:
        return "Open a survey first"
    if _direction(state) == "arbitrary":
        return "An arbitrary line has no neighbours. Choose Inline or Crossline"
    return "This file has only one line" if len(_numbers(state)) == 1 else ""


def go_to_line(state: State, number: float) -> None:
    """Go to the line that exists nearest to `number`."""
    numbers = _numbers(state)
    field = "crossline" if _direction(state) == "crossline" else "inline"
    state.without_undo(**{field: int(numbers[nearest(numbers, number)])})


def step_line(state: State, count: int) -> None:
    numbers = _numbers(state)
    go_to_line(state, numbers[np.clip(nearest(numbers, line_number(state)) + count, 0, len(numbers) - 1)])


def turn(state: State) -> None:
    state.without_undo(direction="crossline" if state.view.direction == "inline" else "inline")


def go_to(state: State, place: Place) -> None:
    """Make the trace at `place` the current one."""
    if (survey := state.survey) and place.inline is not None and place.crossline is not None:
        row, column = node(survey, place.inline, place.crossline)
        cursor = state.view.cursor if place.time is None else place.time
        state.without_undo(
            inline=int(survey.ilines[row]), crossline=int(survey.xlines[column]), cursor=cursor
        )


def go_to_pick(state: State, pick: Shape) -> None:
    """Show the line through a pick; a polyline on the map is itself that line."""
    ilines, xlines, _ = zip(*pick.points, strict=True)
    if len(set(ilines)) == 1 or not state.is_volume:
        state.without_undo(direction="inline")
    elif len(set(xlines)) == 1:
        state.without_undo(direction="crossline")
    elif pick.on != "map" or pick.shape == "polyline":
        zoom = {name: span for name, span in state.view.zoom.items() if name != "section.arbitrary"}
        state.without_undo(direction="arbitrary", path=tuple(zip(ilines, xlines, strict=True)), zoom=zoom)
    go_to(state, Place(*pick.points[0]))


FOLLOW = "follow layers"  # among the ids of horizons


def surface(state: State) -> str | None:
    """Return the id of the map's horizon, `FOLLOW` for a layer, or None for a slice."""
    return state.horizon.id if state.horizon else FOLLOW if follows_layers(state.project) else None


def choose_surface(state: State, chosen: str | None) -> None:
    """Put the map on the `chosen` surface. A first layer passes through the current trace."""
    view = state.view
    if chosen == FOLLOW:
        time = view.surface.time if is_slice(state.project) else view.cursor
        state.without_undo(
            horizon=None, follow=True, through=view.surface.through or ((view.inline, view.crossline, time),)
        )
    else:
        state.without_undo(horizon=chosen, follow=False, cursor=cursor_on(state, chosen))


def cursor_on(state: State, horizon_id: str | None) -> float:
    """Return a horizon's time (s) at the current trace, or else the cursor's."""
    view, horizon = state.view, find(state.horizons, horizon_id)
    if (survey := state.survey) and horizon and horizon.grid:
        time = float(horizon.grid.on(survey)[node(survey, view.inline, view.crossline)])
        return time if np.isfinite(time) else view.cursor
    return view.cursor


def choose_base(state: State, horizon_id: str | None) -> None:
    """Put the map between its surface and this base, at a fraction instead of a shift."""
    state.without_undo(base=horizon_id, shift=0.0)


def level(state: State) -> float:
    """Return the time of the map's slice, its shift from a surface, or its fraction between two."""
    return getattr(state.view.surface, level_field(state.project)) or 0.0


def level_limits(state: State) -> Limits:
    field = level_field(state.project)
    if (survey := state.survey) is None or field == "fraction":
        return 0, 1, 0.01
    if field == "shift":
        reach = min(100, survey.n_samples // 2) * survey.dt
        return -reach, reach, survey.dt / 2
    return survey.t0, survey.t0 + (survey.n_samples - 1) * survey.dt, survey.dt


def go_to_level(state: State, value: float) -> None:
    low, high, _ = level_limits(state)
    state.without_undo(**{level_field(state.project): round(min(max(value, low), high), 9)})


def step_level(state: State, count: int) -> None:
    if state.survey:
        size = 0.05 if level_field(state.project) == "fraction" else state.survey.dt
        go_to_level(state, level(state) + count * size)


def top_limits(state: State) -> Limits:
    """Return the range and step allowed for the top of frequency axes."""
    nyquist = 0.5 / state.survey.dt if state.survey else 125
    return nyquist / 50, nyquist, 5
