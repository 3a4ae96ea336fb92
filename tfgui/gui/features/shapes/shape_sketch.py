"""The shape that is being drawn, with a side that follows the mouse, and the handles of the selected one."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.coords import Coords, MapCoords, Place, SectionCoords
from tfgui.gui.core.figure_spec import Curve, PlotSpec
from tfgui.gui.core.state import State
from tfgui.project.model import Shape, find, next_colour


def surface_of(coords: Coords) -> str:
    """Return the kind of picture that has these axes: "map", "section" or "trace"."""
    return (
        "map"
        if isinstance(coords, MapCoords)
        else "section"
        if isinstance(coords, SectionCoords)
        else "trace"
    )


def may_reshape(state: State) -> bool:
    return state.tool in ("pan", "point", "polyline", "polygon") and state.draft is None


def corners_on(picture: PlotSpec, pick: Shape) -> Floats | None:
    """Return a pick's (corners, 2) of x and y, or None unless all of it lies in this picture."""
    if not pick.visible or pick.on == "trace" or pick.on != surface_of(picture.coords):
        return None
    corners = []
    for point in pick.points:
        if None in (at := picture.coords.point(Place(*point))):
            return None
        corners.append(at)
    return np.array(corners, float)


def _handles(state: State, picture: PlotSpec) -> list[Curve]:
    pick = find(state.project.here(state.project.picks), state.selected)
    if (
        pick
        and pick.shape != "point"
        and may_reshape(state)
        and (at := corners_on(picture, pick)) is not None
    ):
        return [Curve(at[:, 0], at[:, 1], pick.colour, width=0, dots=7)]
    return []


def sketch(state: State, picture: PlotSpec, cursor: Place) -> list[Curve]:
    if state.draft is None or state.draft[0] != surface_of(picture.coords):
        return _handles(state, picture)
    places = [*(Place(*point) for point in state.draft[1]), cursor]
    x, y = np.array([picture.coords.point(place) for place in places], float).T
    colour = next_colour(state.project)
    return [Curve(x, y, colour, 2), Curve(x[:-1], y[:-1], colour, width=0, dots=6)]
