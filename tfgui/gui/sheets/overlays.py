"""The project's items as curves on sections, maps and traces."""

from collections.abc import Callable, Iterable, Mapping
from typing import Any

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.beds.outlines import body_on_map, body_on_section
from tfgui.gui.sheets.frames import SectionFrame
from tfgui.gui.sheets.scene import Scene
from tfgui.gui.sheets.sheet import Curve
from tfgui.gui.wells.overlays import well_on_map, well_on_section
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


def _pick_on_map(scene: Scene, surface: Surface, pick: Shape) -> list[Curve]:
    ilines, xlines, _ = corners(pick).T
    if pick.on == "map" or pick.shape == "point":
        return [_shape(pick, xlines, ilines)]
    return [Curve(xlines, ilines, pick.colour, 3, label=pick.name)]


def _horizon_on_section(scene: Scene, frame: SectionFrame, horizon: HorizonEntry) -> list[Curve]:
    if horizon.grid is None:
        return []
    x, y = frame.line.positions, _across(frame, horizon.grid.on(scene.survey))
    picked = np.pad(np.isfinite(y), 1)
    alone = picked[1:-1] & ~picked[:-2] & ~picked[2:]
    return [Curve(x, y, horizon.colour), Curve(x[alone], y[alone], horizon.colour, width=0, dots=5)]


def _across(frame: SectionFrame, times: Floats) -> Floats:
    """Where the section draws a surface (ilines, xlines)."""
    line = frame.line
    return np.where(
        line.beyond if line.beyond is not None else False, np.nan, frame.y(times[line.rows, line.columns])
    )


def _surface_on_section(scene: Scene, frame: SectionFrame, surface: Surface) -> list[Curve]:
    """The map's level and its interval, and the clicks that a layer passes through."""
    view, positions = scene.view, frame.line.positions
    colour = scene.horizon.colour if scene.horizon else _LAYER
    curves = [Curve(positions, _across(frame, end), colour, 1, dashed=True) for end in surface.span or ()]
    if follows_layers(scene.project):
        seeds = np.array(view.through)
        index, distance = frame.nearest(seeds[:, 0], seeds[:, 1])
        here = distance < _ON_LINE
        moved = base_of(scene.project) or view.shift
        if layer := layer_so_far(scene.project, scene.survey, scene.cache) if moved else surface:
            curves.append(Curve(positions, _across(frame, layer.times), colour))
        if moved and not surface.span:
            curves.append(Curve(positions, _across(frame, surface.times), colour, 1, dashed=True))
        curves.append(Curve(positions[index[here]], frame.y(seeds[:, 2], index)[here], colour, 0, dots=_DOT))
    elif scene.horizon and surface.key is not scene.horizon.grid and not surface.span:
        curves.append(Curve(positions, _across(frame, surface.times), colour, 1, dashed=True))
    return curves


def _pick_on_section(scene: Scene, frame: SectionFrame, pick: Shape) -> list[Curve]:
    points, positions, scale = corners(pick), frame.line.positions, scene.survey.domain.z_scale
    index, distance = frame.nearest(points[:, 0], points[:, 1])
    if pick.shape == "point" and pick.on == "map":  # such as a well, which runs through every time
        ends = scene.survey.times[[0, -1]] * scale
        well = Curve(positions[index[[0, 0]]], ends, pick.colour, dashed=True, label=pick.name)
        return [well] if distance[0] < _ON_LINE else []
    if pick.on != "map" and (distance < _ON_LINE).all():
        return [_shape(pick, positions[index], frame.y(points[:, 2], index))]
    if pick.shape == "point":
        return []
    crossings = []
    for side in range(len(points) - 1):
        along = densify(points[side : side + 2], 400)
        index, distance = frame.nearest(along[:, 0], along[:, 1])
        if distance[best := distance.argmin()] < _ON_LINE:
            crossings.append((positions[index[best]], frame.y(along[best, 2], index[best])))
    x, y = np.array(crossings).reshape(-1, 2).T
    return [Curve(x, y, pick.colour, width=0, dots=_DOT)]


def trace_overlays(scene: Scene, across: tuple[float, float], readings: bool) -> tuple[Curve, ...]:
    """Where horizons cut the current trace, and the readings taken on it."""
    view, scale = scene.view, scene.survey.domain.z_scale
    here = node(scene.survey, view.inline, view.crossline)
    curves = [
        Curve(np.array(across), np.full(2, h.grid.on(scene.survey)[here] * scale), h.colour, 1, dashed=True)
        for h in scene.horizons
        if h.grid
    ]
    for pick in scene.picks:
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
ON_MAPS: dict[type[GridItem], Callable[[Scene, Surface, Any], Iterable[Curve]]] = {
    BodyEntry: body_on_map,
    Shape: _pick_on_map,
    WellEntry: well_on_map,
}
ON_LINES: dict[type[GridItem], Callable[[Scene, SectionFrame, Any], Iterable[Curve]]] = {
    HorizonEntry: _horizon_on_section,
    BodyEntry: body_on_section,
    Shape: _pick_on_section,
    WellEntry: well_on_section,
}


def _drawn(
    table: Mapping[type[GridItem], Callable[..., Iterable[Curve]]], scene: Scene, on: object
) -> list[Curve]:
    items = [item for item in scene.project.here(scene.project.drawn) if item.visible]
    return [
        curve
        for kind, draw in table.items()
        for item in items
        if type(item) is kind
        for curve in draw(scene, on, item)
    ]


def map_overlays(scene: Scene, surface: Surface) -> tuple[Curve, ...]:
    return tuple(_drawn(ON_MAPS, scene, surface))


def section_overlays(scene: Scene, frame: SectionFrame, surface: Surface | None = None) -> tuple[Curve, ...]:
    return *(_surface_on_section(scene, frame, surface) if surface else ()), *_drawn(ON_LINES, scene, frame)
