"""The map's surface and the whole layer stack as curves on a section."""

from typing import TYPE_CHECKING

import numpy as np

from tfgui.arrays import Bools, Floats
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.feature import MapOverlay
from tfgui.gui.plots.overlays import DOT, ON_LINE, surface_across
from tfgui.gui.plots.stack_section import SURE, broad_confidence, stack_along
from tfgui.interpret.surfaces import Surface
from tfgui.project.view_surfaces import base_of, follows_layers, layer_so_far

if TYPE_CHECKING:
    from tfgui.interpret.layers import LayerStack

LAYER, GREY = "#00e676", "#9e9e9e"
# They take turns, so that a layer can be told from its neighbours beyond a fault. Seismic has none of them.
_STACK_COLOURS = ("#ffea00", "#00e5ff", "#ff9100", "#ea80fc")
_SAMPLED = 400  # traces that show which levels are reflectors
_BREAK = 0.35  # of a period between neighbouring traces, at which a line is broken


def _unsure(confidence: Floats) -> Bools:
    """Mark the traces of low confidence along the last axis, and one more each side to join the lines."""
    low = np.pad(confidence < SURE, [*[(0, 0)] * (confidence.ndim - 1), (1, 1)])
    return np.asarray(low[..., :-2] | low[..., 1:-1] | low[..., 2:])


def surface_curves(context: RenderContext, coords: SectionCoords, surface: Surface | None) -> list[Curve]:
    """Draw the map's level and its interval, and the clicks that a layer passes through."""
    if surface is None:
        return []
    recipe, line = context.view.surface, coords.line
    colour = context.horizon.colour if context.horizon else LAYER

    def across(each: Surface, width: float, dashed: bool = False) -> list[Curve]:
        y = surface_across(coords, each.times)
        curves = [Curve(line.positions, y, colour, width, dashed=dashed)]
        if each.confidence is not None and (low := _unsure(each.confidence[line.rows, line.columns])).any():
            curves.append(Curve(line.positions, np.where(low, y, np.nan), GREY, width, dashed=dashed))
        return curves

    ends = (surface_across(coords, end) for end in surface.span or ())
    curves = [Curve(line.positions, y, colour, 1, dashed=True) for y in ends]
    moved, following = base_of(context.project) or recipe.shift, follows_layers(context.project)
    if following and (
        layer := layer_so_far(context.project, context.survey, context.cache) if moved else surface
    ):
        curves += across(layer, 1 if moved else 2)
    if moved and not surface.span and (following or context.horizon):
        is_a_layer = following and not base_of(context.project)
        curves += across(surface, 2 if is_a_layer else 1, dashed=not is_a_layer)
    if following:
        seeds = np.array(recipe.through)
        index, distance = coords.nearest(seeds[:, 0], seeds[:, 1])
        here = distance < ON_LINE
        curves.append(
            Curve(line.positions[index[here]], coords.y(seeds[:, 2], index)[here], colour, 0, dots=DOT)
        )
    return curves


def _reflector_levels(stack: "LayerStack") -> Floats:
    """Find the fractional levels that lie on peaks over the survey as a whole, the same on every line."""
    survey = stack.survey
    filled = np.argwhere(survey.grid >= 0)
    rows, columns = filled[np.random.default_rng(0).permutation(len(filled))[:_SAMPLED]].T
    times, traces = stack.along(rows, columns)[0], survey.read(survey.grid[rows, columns])
    values = [np.interp(at, survey.times, trace) for at, trace in zip(times.T, traces, strict=True)]
    mean = np.nansum(values, axis=0) / np.isfinite(values).sum(axis=0).clip(1)
    before, here, after = mean[:-2], mean[1:-1], mean[2:]
    peaks = np.flatnonzero((here > before) & (here >= after))
    return np.asarray(1 + peaks + 0.5 * (after - before)[peaks] / (2 * here - before - after)[peaks])


def stack_curves(context: RenderContext, coords: SectionCoords, surface: Surface | None) -> list[Curve]:
    """Draw a line along each layer of the stack, broken at faults and grey where it is unsure."""
    if not context.view.layer_lines or (section := stack_along(context, coords.line)) is None:
        return []
    stack = section.stack
    levels = context.cache.get(("reflector levels", stack), lambda: _reflector_levels(stack))
    above, share = levels.astype(int), (levels % 1)[:, None]
    times = (1 - share) * section.times[above] + share * section.times[above + 1]
    confidence = np.minimum(section.confidence[above], section.confidence[above + 1])
    jumps = abs(np.diff(times, axis=1, append=np.nan)) > _BREAK * stack.period * coords.line.stride
    y = coords.y(np.where(jumps, np.nan, times))

    def joined(y: Floats, colour: str) -> Curve:
        x = np.tile(np.append(coords.line.positions, np.nan), len(y))
        return Curve(x, np.pad(y, ((0, 0), (0, 1)), constant_values=np.nan).ravel(), colour, 1.2, plain=True)

    sure, count = np.where(confidence >= SURE, y, np.nan), len(_STACK_COLOURS)
    on_dark = context.view.seismic_colours == "Grey" or context.view.section_shows != "amplitude"
    return [
        joined(np.where(_unsure(confidence), y, np.nan), "#d0d0d0" if on_dark else "#707070"),
        *(joined(sure[turn::count], colour) for turn, colour in enumerate(_STACK_COLOURS)),
    ]


def _grey_key(context: RenderContext, _: object, surface: Surface, __: object) -> str:
    if not context.view.dim or surface.confidence is None:
        return ""
    unsure = (broad_confidence(surface.confidence, surface.stride) < SURE) & np.isfinite(surface.times)
    return "  ·  grey: the layer is unsure" if unsure.any() else ""


GREY_KEY = MapOverlay(lambda context, attribute, surface, picture, progress: picture, _grey_key)
