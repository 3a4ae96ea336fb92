"""What a figure must say in words, since its reader has no browser and no cursor."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from tfgui.gui.core.coords import SectionCoords, TraceCoords
from tfgui.gui.core.figure_spec import Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.feature import item_kinds
from tfgui.interpret.lines import node
from tfgui.project.view_surfaces import follows_layers, layer_so_far

_HOLES = "hatched: no data"


def with_names(spec: FigureSpec, context: RenderContext) -> FigureSpec:
    """Of the horizons and bodies on its first section or trace. Wells and picks carry their own."""
    for index, picture in enumerate(spec.pictures):
        if names := [
            Curve(curve.x, curve.y, curve.colour, 0, label=name, tag="name")
            for name, curve in _unnamed(picture, context)
        ]:
            named = replace(picture, curves=(*picture.curves, *names))
            return replace(spec, pictures=(*spec.pictures[:index], named, *spec.pictures[index + 1 :]))
    return spec


def _unnamed(picture: PlotSpec, context: RenderContext) -> Iterator[tuple[str, Curve]]:
    coords, project, survey = picture.coords, context.project, context.survey
    if isinstance(coords, SectionCoords):
        for item in project.here(project.drawn):
            kind = item_kinds()[type(item)]
            for curve in (
                [*kind.on_section(context, coords, item)][:1] if item.visible and kind.unlabelled else ()
            ):
                yield item.name, curve
        drawn = next((curve for curve in picture.curves if not curve.dashed), None)  # a layer comes first
        if drawn and follows_layers(project) and (layer := layer_so_far(project, survey, context.cache)):
            yield layer.title, drawn
    elif isinstance(coords, TraceCoords) and coords.spectral:
        across, here = (
            np.linspace(picture.x.high, picture.x.low, 8),
            node(survey, coords.inline, coords.crossline),
        )
        for horizon in context.horizons:
            if horizon.grid:
                level = np.full(len(across), horizon.grid.on(survey)[here] * coords.z_scale)
                yield horizon.name, Curve(across, level, horizon.colour)


def footnote_of(spec: FigureSpec) -> str:
    hatched = any(layer.hatch for picture in spec.pictures for layer in picture.layers)
    return "  ·  ".join(filter(None, (spec.footnote, _HOLES * (hatched and _HOLES not in spec.footnote))))
