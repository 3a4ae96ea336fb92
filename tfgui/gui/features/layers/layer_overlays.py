"""The map's surface as curves on a section."""

import numpy as np

from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.overlays import DOT, ON_LINE, surface_across
from tfgui.interpret.surfaces import Surface
from tfgui.project.view_surfaces import base_of, follows_layers, layer_so_far

_LAYER = "#00e676"


def surface_curves(context: RenderContext, coords: SectionCoords, surface: Surface | None) -> list[Curve]:
    """The map's level and its interval, and the clicks that a layer passes through."""
    if surface is None:
        return []
    view, positions = context.view, coords.line.positions
    colour = context.horizon.colour if context.horizon else _LAYER
    curves = [
        Curve(positions, surface_across(coords, end), colour, 1, dashed=True) for end in surface.span or ()
    ]
    moved = base_of(context.project) or view.surface.shift
    if follows_layers(context.project):
        seeds = np.array(view.surface.through)
        index, distance = coords.nearest(seeds[:, 0], seeds[:, 1])
        here = distance < ON_LINE
        if layer := layer_so_far(context.project, context.survey, context.cache) if moved else surface:
            curves.append(Curve(positions, surface_across(coords, layer.times), colour))
        if moved and not surface.span:
            curves.append(Curve(positions, surface_across(coords, surface.times), colour, 1, dashed=True))
        curves.append(Curve(positions[index[here]], coords.y(seeds[:, 2], index)[here], colour, 0, dots=DOT))
    elif context.horizon and moved and not surface.span:
        curves.append(Curve(positions, surface_across(coords, surface.times), colour, 1, dashed=True))
    return curves
