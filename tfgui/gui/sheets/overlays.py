"""Horizons and picks as curves on sections, maps and traces."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.sheets.frames import SectionFrame
from tfgui.gui.sheets.scene import Scene
from tfgui.gui.sheets.sheet import Curve
from tfgui.interpret.lines import node
from tfgui.interpret.shapes import densify
from tfgui.project.model import Pick

_DOT = 8.0
_FILL = 0.15
_ON_LINE = 0.75  # traces


def corners(pick: Pick) -> Floats:
    """(points, 3) of inline, crossline and time, NaN where unknown; a polygon's first comes again."""
    points = pick.points + pick.points[:1] if pick.shape == "polygon" else pick.points
    return np.array(points, float)


def _shape(pick: Pick, x: Floats, y: Floats) -> Curve:
    if pick.shape == "point":
        return Curve(x, y, pick.colour, width=0, dots=_DOT, label=pick.name)
    return Curve(x, y, pick.colour, 2, fill=_FILL if pick.shape == "polygon" else 0, label=pick.name)


def map_overlays(scene: Scene) -> tuple[Curve, ...]:
    curves = []
    for pick in scene.picks:
        ilines, xlines, _ = corners(pick).T
        if pick.on == "map" or pick.shape == "point":
            curves.append(_shape(pick, xlines, ilines))
        else:
            curves.append(Curve(xlines, ilines, pick.colour, 3, label=pick.name))
    return tuple(curves)


def section_overlays(scene: Scene, frame: SectionFrame) -> tuple[Curve, ...]:
    line, scale = frame.line, scene.survey.domain.z_scale
    curves = []
    for horizon in scene.horizons:
        assert horizon.grid
        times = horizon.grid.on(scene.survey)[line.rows, line.columns] * scale
        picked = np.pad(np.isfinite(times), 1)
        alone = picked[1:-1] & ~picked[:-2] & ~picked[2:]
        curves.append(Curve(line.positions, times, horizon.colour))
        curves.append(Curve(line.positions[alone], times[alone], horizon.colour, width=0, dots=5))
        if horizon.id == scene.view.horizon and scene.view.shift:
            curves.append(
                Curve(line.positions, times + scene.view.shift * scale, horizon.colour, 1, dashed=True)
            )
    return (*curves, *(curve for pick in scene.picks for curve in _pick_on_section(scene, frame, pick)))


def _pick_on_section(scene: Scene, frame: SectionFrame, pick: Pick) -> list[Curve]:
    points, positions, scale = corners(pick), frame.line.positions, scene.survey.domain.z_scale
    index, distance = frame.nearest(points[:, 0], points[:, 1])
    if pick.shape == "point" and pick.on == "map":  # such as a well, which runs through every time
        ends = scene.survey.times[[0, -1]] * scale
        well = Curve(positions[index[[0, 0]]], ends, pick.colour, dashed=True, label=pick.name)
        return [well] if distance[0] < _ON_LINE else []
    if pick.on != "map" and (distance < _ON_LINE).all():
        return [_shape(pick, positions[index], points[:, 2] * scale)]
    if pick.shape == "point":
        return []
    crossings = []
    for side in range(len(points) - 1):
        along = densify(points[side : side + 2], 400)
        index, distance = frame.nearest(along[:, 0], along[:, 1])
        if distance[best := distance.argmin()] < _ON_LINE:
            crossings.append((positions[index[best]], along[best, 2] * scale))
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
