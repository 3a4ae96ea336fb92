"""The project's items as curves on sections, maps and traces."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.beds.body_overlays import body_on_map, body_on_section
from tfgui.gui.features.wells.well_overlays import well_on_map, well_on_section
from tfgui.interpret.lines import node
from tfgui.interpret.plane_geometry import densify
from tfgui.interpret.surfaces import Surface
from tfgui.project.body_item import BodyEntry
from tfgui.project.item import GridItem
from tfgui.project.model import HorizonEntry, Shape
from tfgui.project.view_surfaces import base_of, follows_layers, layer_so_far
from tfgui.project.well_item import WellEntry

_LAYER = "#00e676"
_DOT = 8.0
_ON_LINE = 0.75  # traces


def corners(pick: Shape) -> Floats:
    """(points, 3) of inline, crossline and time, NaN where unknown; a polygon's first comes again."""
    points = pick.points + pick.points[:1] if pick.shape == "polygon" else pick.points
    return np.array(points, float)


def _shape(pick: Shape, x: Floats, y: Floats) -> Curve:
    if pick.shape == "point":
        return Curve(x, y, pick.colour, width=0, dots=_DOT, label=pick.name)
    return Curve(x, y, pick.colour, 2, dashed=pick.fault, label=pick.name)  # a fill would tint the colours


def _pick_on_map(context: RenderContext, surface: Surface, pick: Shape) -> list[Curve]:
    ilines, xlines, _ = corners(pick).T
    if pick.on == "map" or pick.shape == "point":
        return [_shape(pick, xlines, ilines)]
    return [Curve(xlines, ilines, pick.colour, 3, label=pick.name)]


def _horizon_on_section(context: RenderContext, coords: SectionCoords, horizon: HorizonEntry) -> list[Curve]:
    if horizon.grid is None:
        return []
    x, y = coords.line.positions, _across(coords, horizon.grid.on(context.survey))
    picked = np.pad(np.isfinite(y), 1)
    alone = picked[1:-1] & ~picked[:-2] & ~picked[2:]
    return [Curve(x, y, horizon.colour), Curve(x[alone], y[alone], horizon.colour, width=0, dots=5)]


def _across(coords: SectionCoords, times: Floats) -> Floats:
    """Where the section draws a surface (ilines, xlines)."""
    line = coords.line
    return np.where(
        line.beyond if line.beyond is not None else False, np.nan, coords.y(times[line.rows, line.columns])
    )


def _surface_on_section(context: RenderContext, coords: SectionCoords, surface: Surface) -> list[Curve]:
    """The map's level and its interval, and the clicks that a layer passes through."""
    view, positions = context.view, coords.line.positions
    colour = context.horizon.colour if context.horizon else _LAYER
    curves = [Curve(positions, _across(coords, end), colour, 1, dashed=True) for end in surface.span or ()]
    moved = base_of(context.project) or view.surface.shift
    if follows_layers(context.project):
        seeds = np.array(view.surface.through)
        index, distance = coords.nearest(seeds[:, 0], seeds[:, 1])
        here = distance < _ON_LINE
        if layer := layer_so_far(context.project, context.survey, context.cache) if moved else surface:
            curves.append(Curve(positions, _across(coords, layer.times), colour))
        if moved and not surface.span:
            curves.append(Curve(positions, _across(coords, surface.times), colour, 1, dashed=True))
        curves.append(Curve(positions[index[here]], coords.y(seeds[:, 2], index)[here], colour, 0, dots=_DOT))
    elif context.horizon and moved and not surface.span:
        curves.append(Curve(positions, _across(coords, surface.times), colour, 1, dashed=True))
    return curves


def _pick_on_section(context: RenderContext, coords: SectionCoords, pick: Shape) -> list[Curve]:
    points, positions, scale = corners(pick), coords.line.positions, context.survey.domain.z_scale
    index, distance = coords.nearest(points[:, 0], points[:, 1])
    if pick.shape == "point" and pick.on == "map":  # such as a well, which runs through every time
        ends = context.survey.times[[0, -1]] * scale
        well = Curve(positions[index[[0, 0]]], ends, pick.colour, dashed=True, label=pick.name)
        return [well] if distance[0] < _ON_LINE else []
    if pick.on != "map" and (distance < _ON_LINE).all():
        return [_shape(pick, positions[index], coords.y(points[:, 2], index))]
    if pick.shape == "point":
        return []
    crossings = []
    for side in range(len(points) - 1):
        along = densify(points[side : side + 2], 400)
        index, distance = coords.nearest(along[:, 0], along[:, 1])
        if distance[best := distance.argmin()] < _ON_LINE:
            crossings.append((positions[index[best]], coords.y(along[best, 2], index[best])))
    x, y = np.array(crossings).reshape(-1, 2).T
    return [Curve(x, y, pick.colour, width=0, dots=_DOT)]


def trace_overlays(context: RenderContext, across: tuple[float, float], readings: bool) -> tuple[Curve, ...]:
    """Where horizons cut the current trace, and the readings taken on it."""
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
            curves.append(_shape(pick, np.array([pick.frequency]), np.array([time * scale])))
    return tuple(curves)


# How each kind of item is drawn. Map curves are (crossline, inline), and section curves (position, frame.y).
ON_MAPS: dict[type[GridItem], Callable[[RenderContext, Surface, Any], Iterable[Curve]]] = {
    BodyEntry: body_on_map,
    Shape: _pick_on_map,
    WellEntry: well_on_map,
}
ON_LINES: dict[type[GridItem], Callable[[RenderContext, SectionCoords, Any], Iterable[Curve]]] = {
    HorizonEntry: _horizon_on_section,
    BodyEntry: body_on_section,
    Shape: _pick_on_section,
    WellEntry: well_on_section,
}


def _drawn(
    table: Mapping[type[GridItem], Callable[..., Iterable[Curve]]], context: RenderContext, on: object
) -> list[Curve]:
    items = [item for item in context.project.here(context.project.drawn) if item.visible]
    return [
        curve
        for kind, draw in table.items()
        for item in items
        if type(item) is kind
        for curve in draw(context, on, item)
    ]


def map_overlays(context: RenderContext, surface: Surface) -> tuple[Curve, ...]:
    return tuple(_drawn(ON_MAPS, context, surface))


def section_overlays(
    context: RenderContext, coords: SectionCoords, surface: Surface | None = None
) -> tuple[Curve, ...]:
    return *(_surface_on_section(context, coords, surface) if surface else ()), *_drawn(
        ON_LINES, context, coords
    )
