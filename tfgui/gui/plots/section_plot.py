"""The picture of a line: seismic, with an attribute over it."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.receiver_layout import doubt_about, signed
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Axis, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.plots.colouring import coloured, seismic_bar, through, title_of
from tfgui.gui.plots.feature import FEATURES
from tfgui.gui.plots.overlays import section_overlays
from tfgui.gui.plots.shading import doubt_veil, under_holes
from tfgui.gui.plots.stack_section import FlattenedCoords, stack_along
from tfgui.gui.plots.wiggles import wiggles
from tfgui.interpret.attributes import ATTRIBUTES, Attribute
from tfgui.interpret.section_slices import moved_up
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, silent
from tfgui.project.layer_surfaces import stack_at_hand, stack_for
from tfgui.project.view_surfaces import is_slice, stack_recipe_of, surface_so_far

_SEISMIC = ATTRIBUTES["amplitude"]


def section_figure(
    context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    attribute = ATTRIBUTES[context.view.section_shows]
    channels = section_values(context, attribute, progress)

    view = context.view
    shown = view.flatten or view.flatten_all  # unflattened for a moment, it would jump

    def spec(surface: Surface | None) -> FigureSpec:
        picture = section_picture(context, attribute, surface, channels)
        footnote = context.footnote(attribute, picture.layers[0].hatch)
        key = "  ·  grey: the layers are unsure" * (view.layer_lines or view.flatten_all)
        return FigureSpec(picture.title, (picture,), footnote + key)

    def waiting(_: float) -> None:
        nonlocal shown
        progress(1)
        if not shown:  # the layers are being followed, and the section need not wait for that
            shown = True
            preview(lambda: spec(surface_so_far(context.project, context.survey, context.cache)), True)

    def rough(surface: Surface | None) -> None:
        nonlocal shown
        shown = True
        preview(lambda: spec(surface), True)

    surface = surface_on_section(context, waiting, rough)
    return _with_slow_overlays(context, spec(surface), surface, progress, preview)


def _with_slow_overlays(
    context: RenderContext, spec: FigureSpec, surface: Surface | None, progress: Progress, preview: Preview
) -> FigureSpec:
    picture, shown = spec.pictures[0], False

    def waiting(_: float) -> None:
        nonlocal shown
        progress(1)
        if not shown:
            shown = True
            preview(lambda: spec, True)

    if surface is None or not isinstance(coords := picture.coords, SectionCoords):
        return spec
    drawers = (draw for feature in FEATURES for draw in feature.slow_section_overlays)
    added = [curve for draw in drawers for curve in draw(context, coords, surface, waiting)]
    return replace(spec, pictures=(replace(picture, curves=(*picture.curves, *added)),))


def surface_on_section(
    context: RenderContext, progress: Progress, rough: Callable[[Surface | None], None] | None = None
) -> Surface | None:
    """Compute the map's surface, and the layer stack if the section shows that.

    If there is no surface to be had, the map says why.
    """
    surface, view = None, context.view
    with suppress(Refusal):
        surface = context.surface(progress, rough)
    if (view.layer_lines or view.flatten_all) and context.survey.kind != "gathers":
        recipe, survey, cache = stack_recipe_of(context.project), context.survey, context.cache
        if rough and not view.flatten_all and stack_at_hand(recipe, survey, cache) is None:
            rough(surface)  # a click does not wait for the whole stack
        stack_for(recipe, survey, cache, progress, rough and (lambda _: rough(surface)))
    return surface


def section_values(context: RenderContext, attribute: Attribute, progress: Progress) -> Floats:
    """Compute the section's values (channels, samples, traces) in the units shown."""
    query, numbers = context.query(attribute), context.line.numbers(context.survey)

    def make() -> Floats:
        values = attribute.along(query, numbers, progress)
        return np.ascontiguousarray(attribute.shown(values, context.survey.domain).swapaxes(1, 2))

    return context.cache.get(
        ("section", query.survey, context.line.key, attribute.name, attribute.depends_on(query)), make
    )


def line_axis(context: RenderContext, offsets: Floats | None = None) -> Axis:
    """The axis along the line. That of a gather reads in `offsets` (m), by default those of the file."""
    survey, line = context.survey, context.line
    axis = Axis.over(f"section.{context.view.direction}", line.label, line.positions, whole=True)
    if survey.kind != "gathers" or context.view.direction != "inline":
        return axis
    offsets = survey.offsets(line.numbers(survey)) if offsets is None else offsets
    if offsets is None or (known := np.isfinite(offsets)).sum() < 2:
        return axis
    if doubt_about(offsets[known], survey.times[-1]) or not offsets[known].any():
        return axis
    filled = np.interp(np.arange(len(offsets)), np.flatnonzero(known), signed(offsets[known]))
    return replace(axis, label="Offset (m)", readings=tuple(filled.round(2).tolist()))


def _coords(context: RenderContext, surface: Surface | None) -> SectionCoords:
    """Return the section's axes. Flattened, the surface lies at its median time on every line."""
    survey, line = context.survey, context.line
    if context.view.flatten_all and (section := stack_along(context, line)):
        return FlattenedCoords.on(survey, line, section)
    if not (surface and context.view.flatten) or is_slice(context.project):
        return SectionCoords(survey, line)
    return SectionCoords(
        survey, line, lifts=surface.times[line.rows, line.columns] - np.nanmedian(surface.times)
    )


def section_picture(
    context: RenderContext,
    attribute: Attribute,
    surface: Surface | None,
    channels: Floats,
    among: Sequence[Floats] = (),
) -> PlotSpec:
    """Draw `channels` from `section_values`. Any attribute but seismic lies over grey seismic."""
    view, line, coords = context.view, context.line, _coords(context, surface)
    x, y = line_axis(context), context.time_axis()
    alone = attribute.name == _SEISMIC.name
    seismic = channels if alone else section_values(context, _SEISMIC, silent)
    title = (
        f"{context.name if context.survey.kind == '2d' else line.title}  ·  {title_of(context, attribute)}"
    )
    lifts, datum, veils = None, "", []
    if isinstance(coords, FlattenedCoords) and (section := stack_along(context, line)):
        lifts, datum = coords.sample_lifts(), "all layers"
        veils = [doubt_veil(coords.flattened(section.confidence), np.isfinite(lifts), 0.55)]
    elif surface and coords.lifts is not None:
        lifts, datum = coords.lifts / context.survey.dt, surface.title
    if lifts is not None:
        channels, seismic = (moved_up(each, lifts) for each in (channels, seismic))
        title += f"  ·  flattened on {datum}"
        y = replace(y, label=f"Flattened {y.label[0].lower()}{y.label[1:]}")
    if line.stride > 1:
        title += f"  ·  1 trace in {line.stride}"
    top = coloured(context, attribute, channels, 1 if alone else view.opacity, among)
    grey = seismic_bar(seismic[0], "Grey", view.clip)
    bare = alone and view.style == "wiggle"
    layers = [] if bare else [*under_holes(channels[0]), top.layer]
    if not alone and view.opacity < 1 and view.style != "wiggle":
        layers.insert(-1, through(grey, seismic[0]).layer)
    if view.style != "density":
        layers.append(wiggles(context, seismic[0].T, grey.high, x, y, on_white=bare))
    curves = section_overlays(context, coords, surface)
    return PlotSpec(title, x, y, coords, (*layers, *veils), curves, None if bare else top.legend, top.values)
