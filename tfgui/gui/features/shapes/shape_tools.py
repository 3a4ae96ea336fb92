"""Picking points, polylines and polygons, and readings on a time-frequency picture."""

from typing import Any

from tfgui.gui.core.actions import Action
from tfgui.gui.core.app import App
from tfgui.gui.core.coords import MapCoords, Place
from tfgui.gui.core.state import State
from tfgui.gui.features.shapes.shape_sketch import surface_of
from tfgui.gui.plots.canvas import Gesture
from tfgui.gui.plots.feature import put_down
from tfgui.gui.plots.tool import Tool
from tfgui.project.model import Point, Shape, next_colour, next_name
from tfgui.project.shapes import span_inside

_FEWEST = {"polyline": 2, "polygon": 3}  # corners


def point_at(place: Place) -> Point:
    assert place.inline is not None and place.crossline is not None
    time = None if place.time is None else round(place.time, 6)
    return round(place.inline, 2), round(place.crossline, 2), time


def click(app: App, gesture: Gesture) -> None:
    state, place, on = app.state, gesture.place, surface_of(gesture.picture.coords)
    point = point_at(place)
    if gesture.phase == "double":  # its first click has already been taken
        use_frequency(app, place.frequency) if place.frequency else finish(app)
    elif on == "trace":
        if place.frequency and (values := gesture.picture.read(gesture.x, gesture.y)) is not None:
            reading = {"frequency": round(place.frequency, 2), "amplitude": float(f"{values[0]:.6g}")}
            _add(state, "Reading", "point", on, (point,), **reading)
    elif state.tool == "point":
        _add(state, "Point", "point", on, (point,))
    elif state.draft and state.draft[0] != on and len(state.draft[1]) > 1:
        app.tell(f"This {state.tool} is on the {state.draft[0]}. Finish it with Enter, or drop it with Esc.")
    else:
        corners = state.draft[1] if state.draft and state.draft[0] == on else ()
        state.without_undo(draft=(on, corners if corners[-1:] == (point,) else (*corners, point)))


def _add(state: State, stem: str, shape: Any, on: Any, points: tuple[Point, ...], **more: Any) -> None:
    project = state.project
    name, colour = next_name(project.picks, stem), next_colour(project)
    pick = Shape(
        name=name, survey=state.view.survey or "", colour=colour, shape=shape, on=on, points=points, **more
    )
    state.with_undo(f"Add {name}", pick, selected=pick.id, draft=None)


def use_frequency(app: App, frequency: float) -> None:
    """Show this frequency as a slice."""
    state = app.state
    state.without_undo(frequency=max(0.1, round(frequency, 1)), section_shows="frequency")
    app.tell(f"The slice frequency is now {state.view.frequency:g} {state.domain.f_unit}.")


def finish(app: App) -> None:
    state = app.state
    if state.draft is None:
        return
    on, corners = state.draft
    if (fewest := _FEWEST.get(state.tool)) is None:  # another feature's tool
        put_down(app)
    elif len(corners) < fewest:
        app.tell(f"A {state.tool} needs at least {fewest} corners. Click more, or press Esc.")
    else:
        span = _span(app, corners) if (state.tool, on) == ("polygon", "map") else None
        _add(state, state.tool.capitalize(), state.tool, on, corners, span=span)


def _keep_if_whole(app: App) -> None:
    if app.state.draft and len(app.state.draft[1]) >= _FEWEST.get(app.state.tool, 0):
        finish(app)


def is_drawing(state: State) -> bool:
    return state.draft is not None and state.tool in _FEWEST


def _span(app: App, corners: tuple[Point, ...]) -> tuple[float, float] | None:
    """Return the range of times inside a polygon, on the surface that is on screen."""
    specs = (app.panes[name].spec for name in (app.state.pane, "map"))
    frames = (picture.coords for spec in specs if spec for picture in spec.pictures)
    coords = next((each for each in frames if isinstance(each, MapCoords)), None)
    return span_inside(corners, coords.survey, coords.surface) if coords else None


def take_back(app: App) -> None:
    if draft := app.state.draft:
        app.state.without_undo(draft=(draft[0], draft[1][:-1]) if len(draft[1]) > 1 else None)


def _escape(app: App) -> None:
    app.state.without_undo(draft=None) if app.state.draft else app.state.without_undo(tool="pan")


def _not_drawing(state: State) -> str:
    return "" if state.draft else "No shape is being drawn"


_CORNERS = (
    "Click corners on the map or a section. Double-click or Enter finishes, Backspace takes a corner back"
)
TOOLS = tuple(
    Tool(
        name,
        name.capitalize(),
        key,
        icon,
        hint,
        click,
        ("section", "map", "trace", "compare"),
        put_down=_keep_if_whole,
    )
    for name, key, icon, hint in (
        ("point", "P", "map-marker-outline", "Click the map, a section or a time-frequency picture"),
        ("polyline", "L", "vector-polyline", _CORNERS),
        ("polygon", "G", "vector-polygon", _CORNERS),
    )
)
ACTIONS = (
    Action(
        "Finish shape", finish, "Keep the polyline or polygon", "Return Enter", disabled_reason=_not_drawing
    ),
    Action(
        "Take back corner", take_back, "Remove the last corner", "Backspace", disabled_reason=_not_drawing
    ),
    Action(
        "Stop picking",
        _escape,
        "Drop the unfinished shape, or go back to panning",
        "Esc",
        disabled_reason=lambda state: "No tool is in use" if state.tool == "pan" else "",
    ),
)
