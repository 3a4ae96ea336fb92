"""Points, polylines and polygons as curves on maps and sections."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.overlays import DOT, ON_LINE
from tfgui.interpret.plane_geometry import densify
from tfgui.interpret.surfaces import Surface
from tfgui.project.model import Shape


def corners(pick: Shape) -> Floats:
    """Return (points, 3) of inline, crossline and time, NaN where unknown. A polygon is closed."""
    points = pick.points + pick.points[:1] if pick.shape == "polygon" else pick.points
    return np.array(points, float)


def _shape(pick: Shape, x: Floats, y: Floats) -> Curve:
    if pick.shape == "point":
        return Curve(x, y, pick.colour, width=0, dots=DOT, label=pick.name)
    return Curve(x, y, pick.colour, 2, dashed=pick.fault, label=pick.name)  # a fill would tint the colours


def shape_on_map(context: RenderContext, surface: Surface, pick: Shape) -> list[Curve]:
    ilines, xlines, _ = corners(pick).T
    if pick.on == "map" or pick.shape == "point":
        return [_shape(pick, xlines, ilines)]
    return [Curve(xlines, ilines, pick.colour, 3, label=pick.name)]


def shape_on_section(context: RenderContext, coords: SectionCoords, pick: Shape) -> list[Curve]:
    points, positions, scale = corners(pick), coords.line.positions, context.survey.domain.z_scale
    index, distance = coords.nearest(points[:, 0], points[:, 1])
    if pick.shape == "point" and pick.on == "map":  # such as a well, which runs through every time
        ends = context.survey.times[[0, -1]] * scale
        well = Curve(positions[index[[0, 0]]], ends, pick.colour, dashed=True, label=pick.name)
        return [well] if distance[0] < ON_LINE else []
    if pick.on != "map" and (distance < ON_LINE).all():
        return [_shape(pick, positions[index], coords.y(points[:, 2], index))]
    if pick.shape == "point":
        return []
    crossings = []
    for side in range(len(points) - 1):
        along = densify(points[side : side + 2], 400)
        index, distance = coords.nearest(along[:, 0], along[:, 1])
        if distance[best := distance.argmin()] < ON_LINE:
            crossings.append((positions[index[best]], coords.y(along[best, 2], index[best])))
    x, y = np.array(crossings).reshape(-1, 2).T
    return [Curve(x, y, pick.colour, width=0, dots=DOT)]
