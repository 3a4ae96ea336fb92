"""Bodies on maps, on sections and in 3D, and the fitted base of a bed on sections."""

from collections.abc import Iterator

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.features.depth.depth_overlays import shown_volume
from tfgui.gui.plots.item_kind import Patch, Track
from tfgui.gui.plots.overlays import surface_across
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.interpret.attributes.bed_attributes import bed_under
from tfgui.interpret.beds.body_measures import drawn_outline
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress
from tfgui.project.bodies import base_times, is_on_map
from tfgui.project.body_item import BodyEntry
from tfgui.project.view_surfaces import shows_thickness

_NEAR = 3  # samples between a body and a map that still shows it
_BASE, _UNSURE = "#ff8f00", "#9aa0a6"


def _rings(context: RenderContext, body: BodyEntry) -> Floats:
    survey = context.survey
    return context.cache.get(
        ("outline", survey, body.grid), lambda: drawn_outline(body.mask(survey), survey.ilines, survey.xlines)
    )


def body_on_map(context: RenderContext, surface: Surface, body: BodyEntry) -> list[Curve]:
    """Outline a body on the maps at its own level. It is never filled, which would tint its colours."""
    times = body.times(context.survey)[:: surface.stride, :: surface.stride]
    top, base = surface.span or (surface.times, surface.times)
    apart = np.maximum(top - times, times - base)[np.isfinite(times + top)]
    if not len(apart) or np.median(apart) > _NEAR * context.survey.dt:
        return []
    ilines, xlines = _rings(context, body).T
    # Over its middle, and so away from the north arrow in the corner.
    middle = np.abs(xlines - np.nanmean(xlines)) <= np.nanquantile(np.abs(xlines - np.nanmean(xlines)), 0.3)
    first = [np.argmax(np.where(middle, ilines, -np.inf))]
    name = Curve(xlines[first], ilines[first], body.colour, 0, label=body.name, tag="note")
    return [Curve(xlines, ilines, body.colour, 1.8), name]


def body_on_section(context: RenderContext, coords: SectionCoords, body: BodyEntry) -> list[Curve]:
    """A heavy line where the section crosses it."""
    return [Curve(coords.line.positions, surface_across(coords, body.times(context.survey)), body.colour, 4)]


def base_on_section(
    context: RenderContext, coords: SectionCoords, surface: Surface, progress: Progress
) -> Iterator[Curve]:
    """Dash the fitted base under a thickness map, or under the bodies whose volume comes from it."""
    project, x = context.project, coords.line.positions
    if shows_thickness(project) and context.survey.kind == "3d":
        try:
            bed = bed_under(context.query(ATTRIBUTES["thickness"]), surface, progress)
        except Refusal:  # the map says why
            return
        base, poor = surface_across(coords, bed.base), bed.poor[coords.line.rows, coords.line.columns]
        yield Curve(x, np.where(poor, base, np.nan), _UNSURE, 1.5, dashed=True)
        yield Curve(x, np.where(poor, np.nan, base), _BASE, 2)
        yield Curve(x, base, _BASE, 0, label="Fitted base", tag="note")
        return
    for body in project.here(project.bodies):
        measured = (body.view.bed.velocity or context.survey.domain.is_depth) and not _is_measured(
            context, body
        )
        crossed = (
            body.visible
            and measured
            and np.isfinite(surface_across(coords, body.times(context.survey))).any()
        )
        if (
            crossed
            and (times := base_times(body, project, context.opened, context.cache, progress)) is not None
        ):
            yield Curve(x, surface_across(coords, times), body.colour, 2, dashed=True)


def _is_measured(context: RenderContext, body: BodyEntry) -> bool:
    return context.view.volume.shown and body.id in context.view.volume.depends_on


def _top_and_base(context: RenderContext, body: BodyEntry) -> tuple[Floats, Floats, bool]:
    """The times that bound its measured volume, or else its fitted bed; and whether the map is that top."""
    if _is_measured(context, body) and (volume := shown_volume(context)):
        nodes, base = np.nonzero(volume.mask), np.full(volume.mask.shape, np.nan)
        base[nodes] = volume.depth.time_at(volume.base[nodes], *nodes)
        return volume.surface.times + 0 * base, base, True
    top, fitted = body.times(context.survey), base_times(body, context.project, context.opened, context.cache)
    return top, top if fitted is None else np.fmax(fitted, top), is_on_map(body, context.project)


def body_in_3d(context: RenderContext, body: BodyEntry) -> Iterator[Patch | Track]:
    """A solid from its top to its base, which also shows faintly through whatever hides it."""
    survey, (top, base, on_map) = context.survey, _top_and_base(context, body)
    if not (inside := np.isfinite(top)).any():
        return
    rows, columns = (np.flatnonzero(inside.any(axis=axis)) for axis in (1, 0))
    box = slice(rows[0], rows[-1] + 1), slice(columns[0], columns[-1] + 1)
    grid = survey.ilines[box[0], None].astype(float), survey.xlines[box[1]].astype(float)
    ilines, xlines = drawn_outline(inside, survey.ilines, survey.xlines).T
    edge = np.stack([_nearest_inside(context, each, ilines, xlines) for each in (top, base)])
    yield Patch(*grid, base[box], body.colour, 1)
    for start in range(0, len(ilines), 600):  # a longer mesh would be thinned
        run = slice(start, start + 601)
        yield Patch(ilines[run], xlines[run], edge[:, run], body.colour, 1)
        yield Patch(ilines[run], xlines[run], edge[:, run], body.colour, 0.3, shows_through=True)
    yield Patch(*grid, top[box], body.colour, 1, under_map=on_map)
    if not on_map:
        yield Patch(*grid, top[box], body.colour, 0.35, shows_through=True)
    yield Track(ilines, xlines, edge[0], body.colour, 1)
    crest = [np.nanargmin(edge[0])]
    yield Track(ilines[crest], xlines[crest], edge[0][crest], body.colour, 0, label=body.name)


def _nearest_inside(context: RenderContext, times: Floats, ilines: Floats, xlines: Floats) -> Floats:
    """The times at points of an outline, from the traces around each that are inside."""
    survey = context.survey
    rows, columns = (
        np.interp(np.nan_to_num(at), numbers, np.arange(len(numbers)))
        for at, numbers in ((ilines, survey.ilines), (xlines, survey.xlines))
    )
    ways = np.floor, np.ceil
    corners = [times[down(rows).astype(int), across(columns).astype(int)] for down in ways for across in ways]
    return np.asarray(np.fmax.reduce(corners) + 0 * ilines)
