"""Faults as curves on sections, where they cut the map with their throw, and as sheets in 3D."""

import re
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Bools, Floats
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.item_kind import Patch, Track
from tfgui.gui.plots.overlays import ON_LINE
from tfgui.interpret.fault_cuts import MapCut, fault_mesh, map_cut, section_cuts, to_indices, to_lines
from tfgui.interpret.surfaces import Surface
from tfgui.project.fault_item import FaultEntry
from tfgui.project.view_surfaces import is_slice, surface_so_far
from tfgui.survey import Survey

_TICKS = 30  # to the width of the map, on the downthrown side
_NEAR = 5  # traces from a section within which a throw on the map is the section's
_FINE = 12  # points to each side of a stick, so that it bends with a flattened section


class _MeshKey(NamedTuple):
    survey: Survey
    sticks: object


def mesh_of(context: RenderContext, fault: FaultEntry) -> Floats:
    survey = context.survey
    return context.cache.get(_MeshKey(survey, fault.sticks), lambda: fault_mesh(survey, fault.sticks))


def cut_of(context: RenderContext, fault: FaultEntry, surface: Surface) -> MapCut:
    """Find where a fault cuts the map's surface. A slice has no throw."""
    cut = map_cut(mesh_of(context, fault), surface.times, surface.stride)
    return cut._replace(throws=cut.throws * np.nan) if is_slice(context.project) else cut


def sticks_on(coords: SectionCoords, fault: FaultEntry) -> list[int]:
    """List the indices of the fault's sticks that lie in a section."""
    reach = ON_LINE * coords.line.stride

    def near(points: Floats) -> Bools:
        return coords.nearest(points[:, 0], points[:, 1])[1] < reach

    middles = np.array([stick[len(stick) // 2] for stick in fault.sticks])
    return [int(n) for n in np.flatnonzero(near(middles)) if near(np.array(fault.sticks[n])).all()]


def on_axes(coords: SectionCoords, points: Floats) -> tuple[Floats, Floats]:
    """Return the x and y in a section of (points, 3) of inline, crossline and time that lie in it."""
    line, known = coords.line, np.nan_to_num(points)
    index = coords.nearest(known[:, 0], known[:, 1])[0]
    traces = np.column_stack([line.rows, line.columns])
    before, after = (index - 3).clip(0), (index + 3).clip(max=len(traces) - 1)
    along = (traces[after] - traces[before]) / (after - before).clip(1)[:, None]
    past = ((to_indices(coords.survey, known)[:, :2] - traces[index]) * along).sum(axis=1)
    exact = index + past / (along**2).sum(axis=1).clip(1e-9)
    return np.interp(exact, np.arange(len(traces)), line.positions), coords.y(points[:, 2], index)


def _label(context: RenderContext, fault: FaultEntry, throw: float) -> str:
    known = throw if np.isfinite(throw) else fault.throw
    name = re.sub(r"^Fault (?=\d+$)", "F", fault.name)  # a long label would hide a short fault
    domain, name = context.survey.domain, name + "?" * (fault.status == "proposed")
    return name if known is None else f"{name} · {known * domain.z_scale:.0f} {domain.z_unit}"


def _line(fault: FaultEntry, x: Floats, y: Floats, label: str = "") -> Curve:
    unsure = fault.status != "accepted"
    return Curve(x, y, fault.colour, 2, dashed=unsure, label=label, tag="name" if label else "")


def _cased(curves: list[Curve]) -> list[Curve]:
    """Lay curves on a black band, since a blend holds every colour that a fault can have."""
    return [*(Curve(each.x, each.y, "#000000", 4.5, plain=True) for each in curves), *curves]


def _joined(pieces: list[Floats]) -> Floats:
    return np.concatenate([part for piece in pieces for part in (piece, np.full((1, 3), np.nan))][:-1])


def _refined(stick: Floats) -> Floats:
    along = np.linspace(0, len(stick) - 1, _FINE * (len(stick) - 1) + 1)
    return np.column_stack([np.interp(along, np.arange(len(stick)), axis) for axis in stick.T])


def fault_on_section(context: RenderContext, coords: SectionCoords, fault: FaultEntry) -> list[Curve]:
    """Draw the fault's own sticks in this section, or else where its surface cuts it."""
    survey, line = context.survey, coords.line
    pieces = [_refined(np.array(fault.sticks[n])) for n in sticks_on(coords, fault)]
    if not pieces:
        ends = np.column_stack([line.rows, line.columns])[[0, -1]].astype(float)
        corners = to_indices(survey, context.view.path) if context.view.direction == "arbitrary" else ends
        pieces = [to_lines(survey, cut) for cut in section_cuts(mesh_of(context, fault), corners)]
    if not pieces:
        return []
    throw = np.nan
    if surface := surface_so_far(context.project, survey, context.cache):
        cut = cut_of(context, fault, surface)
        places = to_lines(survey, np.nan_to_num(cut.points))
        near = coords.nearest(places[:, 0], places[:, 1])[1] < _NEAR
        throw = cut._replace(throws=cut.throws[near]).throw
    return [_line(fault, *on_axes(coords, _joined(pieces)), _label(context, fault, throw))]


def fault_on_map(context: RenderContext, surface: Surface, fault: FaultEntry) -> list[Curve]:
    """Draw where the fault cuts the map, with ticks on its downthrown side."""
    survey, cut = context.survey, cut_of(context, fault, surface)
    if not (count := np.isfinite(cut.points[:, 0]).sum()):
        return []
    inline, crossline, _ = to_lines(survey, cut.points).T
    label = _label(context, fault, cut.throw)
    if count == 1:
        return [Curve(crossline, inline, fault.colour, 0, dots=7, label=label)]
    curves = [_line(fault, crossline, inline, label)]
    apart = max(survey.grid.shape) / _TICKS
    travelled = np.r_[0, np.nancumsum(np.linalg.norm(np.diff(cut.points[:, :2], axis=0), axis=1))]
    at = 1 + np.flatnonzero(np.diff((travelled / apart + 0.5).astype(int)))
    if len(at := at[cut.throws[at] >= survey.dt / 2]):
        tips = cut.points[at] + np.pad(cut.down[at] * apart / 2.5, ((0, 0), (0, 1)))
        inline, crossline, _ = to_lines(survey, _joined(list(np.stack([cut.points[at], tips], axis=1)))).T
        curves.append(Curve(crossline, inline, fault.colour, 2))
    return _cased(curves)


def fault_in_3d(context: RenderContext, fault: FaultEntry) -> list[Patch | Track]:
    """Draw the fault as a see-through sheet, with a named line where it cuts the map's surface."""
    survey, mesh = context.survey, mesh_of(context, fault)
    off_the_grid = ((mesh[..., :2] < -0.5) | (mesh[..., :2] > np.array(survey.grid.shape) - 0.5)).any(axis=2)
    ilines, xlines, times = to_lines(survey, mesh.reshape(-1, 3)).T.reshape(3, *mesh.shape[:2])
    times = np.where(off_the_grid, np.nan, times)
    if len(mesh) == 1:
        return [Track(ilines[0], xlines[0], times[0], fault.colour, label=_label(context, fault, np.nan))]
    parts: list[Patch | Track] = [
        Patch(ilines, xlines, times, fault.colour, 0.45 if fault.status == "accepted" else 0.2)
    ]
    if surface := surface_so_far(context.project, survey, context.cache):
        cut = cut_of(context, fault, surface)
        ilines, xlines, times = to_lines(survey, cut.points[np.isfinite(cut.points[:, 0])]).T
        if len(times):
            parts.append(Track(ilines, xlines, times, fault.colour, label=_label(context, fault, cut.throw)))
    return parts
