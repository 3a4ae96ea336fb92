"""The outlines of leads on maps and sections."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tfgui.errors import Refusal
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve, PlotSpec
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.atlas.sheet_painting import LEAD
from tfgui.gui.plots.overlays import surface_across
from tfgui.interpret import lines
from tfgui.interpret.attributes import Attribute
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part, silent
from tfgui.project.view_atlas import leads_for

if TYPE_CHECKING:  # kept off the start-up path
    from tfgui.interpret.leads import Lead

_GAP = np.full((1, 2), np.nan)
_CUT = 0.3  # the share of a lead that a map must pass through to show it


def _leads(context: RenderContext, progress: Progress = silent) -> list[tuple[int, "Lead"]]:
    try:
        return (
            [*enumerate(leads_for(context.project, context.survey, context.cache, progress), 1)]
            if context.view.leads
            else []
        )
    except Refusal:  # the Atlas view says why, and the picture is still wanted
        return []


def on_section(context: RenderContext, coords: SectionCoords, _: Surface | None) -> Iterator[Curve]:
    along = coords.line.positions.astype(float)
    half = lines.step(along) / 2
    for rank, lead in _leads(context):
        top, base = surface_across(coords, lead.top), surface_across(coords, lead.base)
        inside = np.flatnonzero(np.isfinite(top) & np.isfinite(base))
        rings = []
        for run in np.split(inside, np.flatnonzero(np.diff(inside) > 1) + 1) if len(inside) else ():
            x, run = (
                np.r_[along[run[0]] - half, along[run], along[run[-1]] + half],
                np.r_[run[0], run, run[-1]],
            )
            rings += [
                np.column_stack([np.r_[x, x[::-1], x[0]], np.r_[top[run], base[run][::-1], top[run[0]]]]),
                _GAP,
            ]
        if rings:
            x, y = np.concatenate(rings).T
            yield Curve(x, y, LEAD, 1.8, label=f"Lead {rank}", tag="name")


def on_map(
    context: RenderContext, _: Attribute, surface: Surface, picture: PlotSpec, progress: Progress
) -> PlotSpec:
    """Add the leads through which the map passes."""
    survey, curves, every = context.survey, [], np.s_[:: surface.stride, :: surface.stride]
    for rank, lead in _leads(context, part(progress, 0, 0)):
        top, base, times = (
            each[lead.mask[every]] for each in (lead.top[every], lead.base[every], surface.times)
        )
        if len(times) and (np.abs(times - (top + base) / 2) <= 0.75 * (base - top)).mean() >= _CUT:
            from contourpy import contour_generator

            rings = contour_generator(z=np.pad(lead.mask, 1).astype(float)).lines(0.5)
            columns, rows = (
                np.concatenate([each for ring in rings for each in (np.asarray(ring), _GAP)]).T - 1
            )
            x, y = (
                np.interp(at, np.arange(len(axis)), axis)
                for at, axis in ((columns, survey.xlines), (rows, survey.ilines))
            )
            curves.append(Curve(x, y, LEAD, 1.8, label=f"Lead {rank}", tag="name"))
    return replace(picture, curves=(*picture.curves, *curves)) if curves else picture
