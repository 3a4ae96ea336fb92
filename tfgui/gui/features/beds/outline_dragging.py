"""Dragging the outline of the body that is being worked on."""

import numpy as np

from tfgui.gui.core.app import App
from tfgui.gui.core.coords import MapCoords
from tfgui.gui.core.state import State
from tfgui.gui.features.beds.outline_tool import TOOL, Outliner, selected_body
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.tool import Drag, Handles
from tfgui.interpret.lines import node
from tfgui.project.bodies import is_on_map
from tfgui.project.body_item import BodyEntry, Click, Pull
from tfgui.survey import Survey

_REACH = 6  # pixels
_SETTING_OUT = 3  # traces along a drag, where it shows whether that leaves the body or enters it


def _trace_at(survey: Survey, gesture: Gesture, right: float = 0, down: float = 0) -> Click:
    """The inline and crossline under the mouse, or so many pixels from it."""
    place = gesture.picture.coords.place(
        gesture.x + right * gesture.pixel[0], gesture.y + down * gesture.pixel[1]
    )
    row, column = node(survey, place.inline or 0, place.crossline or 0)
    return int(survey.ilines[row]), int(survey.xlines[column])


def _holds(body: BodyEntry, trace: Click) -> bool:
    if (grid := body.grid) is None:
        return False
    return bool(np.isfinite(grid.times[np.ix_(grid.ilines == trace[0], grid.xlines == trace[1])]).any())


def _outline_at(state: State, gesture: Gesture) -> str | None:
    if state.tool != TOOL.name or not isinstance(coords := gesture.picture.coords, MapCoords):
        return None
    if (body := selected_body(state)) is None or not body.visible:
        return None
    around = ((0, 0), (_REACH, 0), (-_REACH, 0), (0, _REACH), (0, -_REACH))
    sides = {_holds(body, _trace_at(coords.survey, gesture, *each)) for each in around}
    return body.id if len(sides) == 2 and is_on_map(body, state.project) else None


def _start_drag(app: App, gesture: Gesture) -> Drag | None:
    """One drag is one step to undo."""
    state, step = app.state, object()
    if (
        not _outline_at(state, gesture)
        or (body := selected_body(state)) is None
        or not (survey := state.survey)
    ):
        return None
    start = _trace_at(survey, gesture)

    def move(to: Gesture) -> None:
        if (end := _trace_at(survey, to.clipped)) == start:
            return
        first, last = (np.array(node(survey, *each)) for each in (start, end))
        row, column = np.rint(
            first + (last - first) * min(1, _SETTING_OUT / np.hypot(*(last - first)))
        ).astype(int)
        outwards = not _holds(body, (survey.ilines[row], survey.xlines[column]))
        pull = Pull(start=start, end=end, outwards=outwards)
        Outliner.of(app).set(f"Reshape {body.name}", step, pulls=(*body.pulls, pull))

    return move


OUTLINE = Handles(_outline_at, _start_drag)
