"""The project's items as curves on sections, maps and traces."""

from typing import Any

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.feature import FEATURES, item_kinds
from tfgui.gui.plots.item_kind import ItemKind
from tfgui.interpret.lines import node
from tfgui.interpret.surfaces import Surface
from tfgui.project.item import GridItem

DOT = 8.0
ON_LINE = 0.75  # traces


def surface_across(coords: SectionCoords, times: Floats) -> Floats:
    """Return the y at which a section draws a surface (ilines, xlines), for each of its traces."""
    line = coords.line
    return np.where(
        line.beyond if line.beyond is not None else False, np.nan, coords.y(times[line.rows, line.columns])
    )


def trace_overlays(context: RenderContext, across: tuple[float, float], readings: bool) -> tuple[Curve, ...]:
    """Draw where horizons cut the current trace, and the readings taken on it."""
    view, scale = context.view, context.survey.domain.z_scale
    here = node(context.survey, view.inline, view.crossline)
    curves = [
        Curve(np.array(across), np.full(2, h.grid.on(context.survey)[here] * scale), h.colour, 1, dashed=True)
        for h in context.horizons
        if h.grid
    ]
    for pick in context.picks:
        inline, crossline, time = pick.points[0]
        if (
            readings
            and pick.frequency
            and time is not None
            and (inline, crossline) == (view.inline, view.crossline)
        ):
            x, y = np.array([pick.frequency]), np.array([time * scale])
            curves.append(Curve(x, y, pick.colour, width=0, dots=DOT, label=pick.name))
    return tuple(curves)


def _shown(context: RenderContext) -> list[tuple[ItemKind[Any], GridItem]]:
    here = context.project.here(context.project.drawn)
    items = [item for item in here if item.visible and item.id not in context.undrawn]
    return [(kind, item) for model, kind in item_kinds().items() for item in items if type(item) is model]


def map_overlays(context: RenderContext, surface: Surface) -> tuple[Curve, ...]:
    return tuple(curve for kind, item in _shown(context) for curve in kind.on_map(context, surface, item))


def section_overlays(
    context: RenderContext, coords: SectionCoords, surface: Surface | None = None
) -> tuple[Curve, ...]:
    """Collect what features draw on a section, such as the map's `surface`, and over that the items."""
    drawers = [draw for feature in FEATURES for draw in feature.section_overlays]
    return (
        *(curve for draw in drawers for curve in draw(context, coords, surface)),
        *(curve for kind, item in _shown(context) for curve in kind.on_section(context, coords, item)),
    )
