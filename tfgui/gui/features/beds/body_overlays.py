"""Bodies as curves on maps and sections."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.render_context import RenderContext
from tfgui.interpret.beds.body_measures import outlines
from tfgui.interpret.surfaces import Surface
from tfgui.project.body_item import BodyEntry

_NEAR = 3  # samples between a body and a map that still shows it
_GAP = np.full((1, 2), np.nan)


def body_on_map(context: RenderContext, surface: Surface, body: BodyEntry) -> list[Curve]:
    """Never filled, which would tint its colours. On a map at another level it is thin and dashed."""
    survey, times = context.survey, body.times(context.survey)
    if np.isnan(times).all():
        return []

    def rings() -> Floats:
        pieces = outlines(np.isfinite(times), survey.ilines, survey.xlines)
        return np.concatenate([each for piece in pieces for ring in piece for each in (ring, _GAP)])

    ilines, xlines = context.cache.get(("outline", survey, body.grid), rings).T
    top, base = surface.span or (surface.times, surface.times)
    times = times[:: surface.stride, :: surface.stride]
    apart = np.maximum(top - times, times - base)[np.isfinite(times + top)]
    if not len(apart) or np.median(apart) > _NEAR * survey.dt:
        return [Curve(xlines, ilines, body.colour, 1, dashed=True)]
    # Over its middle, and so away from the north arrow in the corner.
    middle = np.abs(xlines - np.nanmean(xlines)) <= np.nanquantile(np.abs(xlines - np.nanmean(xlines)), 0.3)
    first = [np.argmax(np.where(middle, ilines, -np.inf))]
    name = Curve(xlines[first], ilines[first], body.colour, 0, label=body.name, tag="note")
    return [Curve(xlines, ilines, body.colour, 1.8), name]


def body_on_section(context: RenderContext, coords: SectionCoords, body: BodyEntry) -> list[Curve]:
    """A heavy line where the section crosses it."""
    line = coords.line
    y = coords.y(body.times(context.survey)[line.rows, line.columns])
    y = y if line.beyond is None else np.where(line.beyond, np.nan, y)
    return [Curve(line.positions, y, body.colour, 4)]
