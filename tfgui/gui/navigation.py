"""Moving about a survey: the current line, trace and map level."""

import numpy as np

from tfgui.gui.controls import Limits
from tfgui.gui.sheets.frames import Place
from tfgui.gui.state import State
from tfgui.interpret.lines import nearest, node, step
from tfgui.project.model import Pick


def _direction(state: State) -> str:
    """Filters run along inlines, whichever way the section lies."""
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
    """The nearest line that exists."""
    numbers = _numbers(state)
    field = "crossline" if _direction(state) == "crossline" else "inline"
    state.change(**{field: int(numbers[nearest(numbers, number)])})


def step_line(state: State, count: int) -> None:
    numbers = _numbers(state)
    go_to_line(state, numbers[np.clip(nearest(numbers, line_number(state)) + count, 0, len(numbers) - 1)])


def turn(state: State) -> None:
    state.change(direction="crossline" if state.view.direction == "inline" else "inline")


def go_to(state: State, place: Place) -> None:
    """Make the trace at `place` the current one."""
    if (survey := state.survey) and place.inline is not None and place.crossline is not None:
        row, column = node(survey, place.inline, place.crossline)
        cursor = state.view.cursor if place.time is None else place.time
        state.change(inline=int(survey.ilines[row]), crossline=int(survey.xlines[column]), cursor=cursor)


def go_to_pick(state: State, pick: Pick) -> None:
    """Show the line through a pick; a polyline on the map is itself that line."""
    ilines, xlines, _ = zip(*pick.points, strict=True)
    if len(set(ilines)) == 1 or not state.is_volume:
        state.change(direction="inline")
    elif len(set(xlines)) == 1:
        state.change(direction="crossline")
    elif pick.on != "map" or pick.shape == "polyline":
        zoom = {name: span for name, span in state.view.zoom.items() if name != "section.arbitrary"}
        state.change(direction="arbitrary", path=tuple(zip(ilines, xlines, strict=True)), zoom=zoom)
    go_to(state, Place(*pick.points[0]))


def level(state: State) -> float:
    """The map's shift from its horizon, or the time of its slice."""
    return state.view.shift if state.horizon else state.view.time


def level_limits(state: State) -> Limits:
    if (survey := state.survey) is None:
        return 0, 1, 1
    if state.horizon:
        reach = min(100, survey.n_samples // 2) * survey.dt
        return -reach, reach, survey.dt / 2
    return survey.t0, survey.t0 + (survey.n_samples - 1) * survey.dt, survey.dt


def go_to_level(state: State, value: float) -> None:
    low, high, _ = level_limits(state)
    state.change(**{"shift" if state.horizon else "time": round(min(max(value, low), high), 9)})


def top_limits(state: State) -> Limits:
    """For the top of frequency axes."""
    nyquist = 0.5 / state.survey.dt if state.survey else 125
    return nyquist / 50, nyquist, 5


def step_level(state: State, count: int) -> None:
    if state.survey:
        go_to_level(state, level(state) + count * state.survey.dt)
