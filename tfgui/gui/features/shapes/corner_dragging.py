"""Dragging the corners of polylines and polygons, and a point that is selected."""

from collections.abc import Iterator

import numpy as np

from tfgui.gui.core.app import App
from tfgui.gui.core.coords import MapCoords
from tfgui.gui.core.state import State
from tfgui.gui.features.shapes.shape_sketch import corners_on, may_reshape
from tfgui.gui.features.shapes.shape_tools import point_at
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.tool import Drag
from tfgui.project.model import Shape, find
from tfgui.project.shapes import span_inside

_REACH = 7  # pixels


def corner_at(state: State, gesture: Gesture) -> tuple[Shape, int] | None:
    """Find the nearest corner within reach of the mouse, trying the selected pick first."""

    def within_reach() -> Iterator[tuple[bool, float, int, Shape]]:
        for pick in state.project.here(state.project.picks):
            chosen = pick.id == state.selected
            if (chosen or pick.shape != "point") and (at := corners_on(gesture.picture, pick)) is not None:
                away = np.hypot(*((at - (gesture.x, gesture.y)) / gesture.pixel).T)
                if away.min() <= _REACH:
                    yield not chosen, away.min(), int(away.argmin()), pick

    found = min(within_reach(), key=lambda each: each[:2], default=None) if may_reshape(state) else None
    return found and (found[3], found[2])


def shape_at(state: State, gesture: Gesture) -> str | None:
    """Return the id of the shape that has a corner under the mouse."""
    return found[0].id if (found := corner_at(state, gesture)) else None


def start_drag(app: App, gesture: Gesture) -> Drag | None:
    """Start moving a corner, as one step to undo. A section along the polyline follows it."""
    state, step = app.state, object()
    if (grabbed := corner_at(state, gesture)) is None:
        return None
    pick_id, index = grabbed[0].id, grabbed[1]
    state.without_undo(selected=pick_id)

    def move(gesture: Gesture) -> None:
        pick, coords, view = find(state.project.picks, pick_id), gesture.picture.coords, state.view
        if pick is None or not may_reshape(state):
            return
        points = (*pick.points[:index], point_at(gesture.clipped.place), *pick.points[index + 1 :])
        measured = gesture.phase == "end" and pick.shape == "polygon"
        span = (
            span_inside(points, coords.survey, coords.surface)
            if measured and isinstance(coords, MapCoords)
            else None
        )
        if pick.on == "map" and view.path == tuple(point[:2] for point in pick.points):
            view = view.but(path=tuple(point[:2] for point in points))
        moved = state.project.holding(pick.but(points=points, span=span, generated=False))
        state.with_undo(f"Reshape {pick.name}", merge=step, view=view, **moved)

    return move
