"""Tying a map to the section beside it: each shows where the other lies."""

from dataclasses import replace

import numpy as np

from tfgui.gui.core.coords import MapCoords, SectionCoords
from tfgui.gui.core.figure_spec import Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.report.location_map import traces_shown
from tfgui.gui.plots.north_up import as_drawn
from tfgui.gui.plots.overlays import surface_across

_LINE, _LEVEL = "#ffffff", "#00c853"
_ENDS = ("A", 1), ("B", -1)  # each one's name, and the way along the line from it


def cross_referenced(
    plan: FigureSpec, section: FigureSpec, context: RenderContext
) -> tuple[FigureSpec, FigureSpec]:
    """Draw the section's line on the map, and the map's level on the section. A and B name the ends."""
    flat, upright = plan.pictures[0], section.pictures[0]
    assert isinstance(flat.coords, MapCoords) and isinstance(upright.coords, SectionCoords)
    survey, line, zoom = context.survey, upright.coords.line, context.view.zoom
    shown = traces_shown(line, upright.x, zoom)
    if line.beyond is not None and not line.beyond[shown].all():
        shown = shown[~line.beyond[shown]]
    x, y = survey.xlines[line.columns[shown]].astype(float), survey.ilines[line.rows[shown]].astype(float)
    course = [Curve(x[::way], y[::way], _LINE, 0, label=end, tag="name") for end, way in _ENDS]
    course = [as_drawn(curve, flat.coords) for curve in (*course, Curve(x, y, _LINE, 2.2))]

    top = np.full(len(shown), max(zoom.get(upright.y.name, (upright.y.low,))[0], upright.y.low) + 1e-6)
    ends = [Curve(line.positions[shown][::way], top, _LINE, 0, label=end, tag="name") for end, way in _ENDS]
    level = surface_across(upright.coords, flat.coords.surface)
    if not any(_runs_along(curve, level) for curve in upright.curves):
        ends.append(Curve(line.positions, level, _LEVEL, 1.6))
        ends.append(Curve(line.positions[::-1], level[::-1], _LEVEL, 0, label="Level of the map", tag="name"))
    return replace(plan, pictures=(_with(flat, course),)), replace(section, pictures=(_with(upright, ends),))


def _runs_along(curve: Curve, level: np.ndarray) -> bool:
    """Whether a solid line already shows this level, as a horizon or a layer does."""
    if curve.dashed or not curve.width or curve.y.shape != level.shape:
        return False
    apart = np.abs(curve.y - level)
    return bool(np.isfinite(apart).any() and np.nanmax(apart) < 1e-3)


def _with(picture: PlotSpec, curves: list[Curve]) -> PlotSpec:
    """Add curves to a plot. Their labels go first, so that no other takes their places."""
    names, lines = ([each for each in curves if bool(each.tag) == tagged] for tagged in (True, False))
    return replace(picture, curves=(*names, *picture.curves, *lines))
