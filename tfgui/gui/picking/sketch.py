"""The shape that is being drawn, with a side that follows the mouse."""

import numpy as np

from tfgui.gui.sheets.frames import Frame, MapFrame, Place, SectionFrame
from tfgui.gui.sheets.sheet import Curve, Picture
from tfgui.gui.state import State
from tfgui.project.model import next_colour


def surface_of(frame: Frame) -> str:
    """What a pick made in this frame is on."""
    return "map" if isinstance(frame, MapFrame) else "section" if isinstance(frame, SectionFrame) else "trace"


def sketch(state: State, picture: Picture, cursor: Place) -> list[Curve]:
    if state.draft is None or state.draft[0] != surface_of(picture.frame):
        return []
    places = [*(Place(*point) for point in state.draft[1]), cursor]
    x, y = np.array([picture.frame.point(place) for place in places], float).T
    colour = next_colour(state.project)
    return [Curve(x, y, colour, 2), Curve(x[:-1], y[:-1], colour, width=0, dots=6)]
