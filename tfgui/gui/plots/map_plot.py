"""The picture of a map."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.gui.core.coords import MapCoords
from tfgui.gui.core.figure_spec import Axis, Compass, Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.plots import shading
from tfgui.gui.plots.colouring import coloured, title_of
from tfgui.gui.plots.feature import FEATURES, MapOverlay
from tfgui.gui.plots.north_up import north_up
from tfgui.gui.plots.overlays import map_overlays
from tfgui.interpret import lines
from tfgui.interpret.attributes import Attribute, Spectral
from tfgui.interpret.map_result import MapResult
from tfgui.interpret.surface_sampling import require_volume
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part, silent
from tfgui.project.view_surfaces import attribute_of, follows_layers
from tfgui.survey import Survey

_DRAFT_TRACES = 8_000  # a frame of a drag
_SCAN_COST = 4  # of an indicator or an interval, in blends


def map_figure(
    context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    """Make the map's figure. One that is not cached is first offered coarse, so that drags are smooth."""
    require_volume(context.survey)
    attribute = attribute_of(context.project)
    if not attribute.takes_edges:
        context = context.but(edges=0.0)
    drafted, waiting = False, part(progress, 0, 0)

    def spec(seen: RenderContext, surface: Surface, values: Floats, whole: Surface) -> FigureSpec:
        picture = map_picture(seen, attribute, surface, values, progress=waiting)
        assert isinstance(picture.coords, MapCoords)
        picture = replace(picture, coords=replace(picture.coords, surface=whole.times))
        added = "".join(each.footnote(seen, attribute, surface, waiting) for each in _overlays())
        footnote = seen.footnote(attribute, picture.layers[0].hatch)
        return FigureSpec(
            picture.title,
            (picture,),
            footnote + added,
        )

    def draft(surface: Surface, least: int = 1) -> None:
        """Offer the map on every few traces, without cleaning or edges, which need every neighbour."""
        stride, plain = _stride(attribute, surface), context.but(clean=False, edges=0.0)
        if stride >= least and not attribute.neighbours:
            thin = surface.thinned(stride)
            preview(lambda: spec(plain, thin, map_values(plain, attribute, thin, waiting), surface), True)
            progress(0)

    def before_waiting() -> None:
        nonlocal drafted
        if not drafted:
            drafted = True
            draft(surface, least=1 if context.view.clean else 2)
            if _is_quicker_alone(context, attribute, surface):
                live, _ = context.query(attribute).live_part(surface, waiting)
                alone = attribute.compute_map(replace(context.query(attribute), cache=None), surface, waiting)
                alone = np.where(live, alone, np.float32(np.nan))
                preview(lambda: spec(context.but(edges=0.0), surface, alone, surface), True)

    start, stop = 0.5 * follows_layers(context.project), 0.7 if context.view.edges else 1
    surface = context.surface(part(progress, 0, start), None if preview is no_preview else draft)
    query = replace(context.query(attribute), before_waiting=before_waiting)
    values = attribute.map(query, surface, part(progress, start, stop)).shown
    if context.view.edges:

        def without_edges() -> None:
            preview(lambda: spec(context.but(edges=0.0), surface, values, surface), True)

        shading.edges(context, surface, part(progress, stop, 1), without_edges)
    return spec(context, surface, values, surface)


def _is_quicker_alone(context: RenderContext, attribute: Attribute, surface: Surface) -> bool:
    """Whether its few slices are worth showing before the whole spectrum, which takes four times as long."""
    few = isinstance(attribute, Spectral) and not (attribute.measure or surface.span or context.view.balance)
    transform = context.view.analysis.decomposition.transform
    return (
        few and _stride(attribute, surface) > 1 and transform is not None and transform.operator == "squeeze"
    )


def _stride(attribute: Attribute, surface: Surface) -> int:
    costly = (getattr(attribute, "measure", None) is not None) + (surface.span is not None)
    return math.ceil(math.sqrt(surface.times.size * _SCAN_COST**costly / _DRAFT_TRACES) - 0.1)


def map_result(
    context: RenderContext, attribute: Attribute, surface: Surface, progress: Progress
) -> MapResult:
    """Compute the map of `attribute` with the view's settings, under the title that the window gives it."""
    result = attribute.map(context.query(attribute), surface, progress)
    return replace(result, title=title_of(context, attribute.over(surface)))


def map_values(context: RenderContext, attribute: Attribute, surface: Surface, progress: Progress) -> Floats:
    """Return the same map's values (channels, ilines, xlines) in the units shown."""
    return attribute.map(context.query(attribute), surface, progress).shown


def map_picture(
    context: RenderContext,
    attribute: Attribute,
    surface: Surface,
    channels: Floats,
    among: Sequence[Floats] = (),
    progress: Progress = silent,
) -> PlotSpec:
    survey, attribute = context.survey, attribute.over(surface)
    flip_x, flip_y, compass = orientation(survey)
    along_y, along_x = lines.spacing(survey)
    x = Axis.over("map.crossline", "Crossline", survey.xlines.astype(float), reverse=flip_x, whole=True)
    y = Axis.over("map.inline", "Inline", survey.ilines.astype(float), reverse=flip_y, whole=True)
    top = coloured(context, attribute, channels, among=among)
    layers = [top.layer, *shading.veils(context, surface, channels[0], progress)]
    if (stride := surface.stride) > 1:
        covered = {"x": _covered(survey.xlines, stride), "y": _covered(survey.ilines, stride)}
        layers = [replace(layer, **covered) for layer in layers]  # type: ignore[arg-type]
    contours: tuple[Curve, ...] = ()
    if context.view.contours:
        contoured = attribute.contoured(context.query(attribute), surface, progress)
        contours = shading.contours(context, contoured, attribute.scale.palette == "grey")
    shape = along_x * (x.high - x.low) / (along_y * (y.high - y.low))
    picture = PlotSpec(
        f"{surface.title}  ·  {title_of(context, attribute)}",
        x,
        y,
        MapCoords(survey, surface.times),
        (*shading.under_holes(channels[0], shape), *layers),
        (*contours, *map_overlays(context, surface)),
        top.legend,
        top.values,
        aspect=along_x / along_y,
        compass=compass,
    )
    for overlay in _overlays():
        picture = overlay.draw(context, attribute, surface, picture, progress)
    return north_up(picture) if context.view.north_up else picture


def _overlays() -> list[MapOverlay]:
    return [each for feature in FEATURES for each in feature.map_overlays]


def _covered(numbers: Ints, stride: int) -> tuple[float, float]:
    """Return the ends of the cells around every `stride`th line."""
    half = stride * lines.step(numbers) / 2
    return float(numbers[0] - half), float(numbers[::stride][-1] + half)


def orientation(survey: Survey) -> tuple[bool, bool, Compass | None]:
    """Tell which axes to reverse so that the map is not mirrored and north is more up than down."""
    geometry = survey.geometry
    if geometry is None:
        return False, False, None
    x, y = geometry.to_xy(survey.ilines[:1], survey.xlines[:1])
    ilines, xlines = geometry.to_lines(x + np.array([0, 1, 0]), y + np.array([0, 0, 1]))
    (east_x, north_x), (east_y, north_y) = xlines[1:] - xlines[0], ilines[1:] - ilines[0]
    flip_y = bool(north_y < 0)
    mirrored = bool(east_x * north_y - east_y * north_x < 0)
    compass = Compass((float(north_x), float(north_y)), geometry.spacing[1], geometry.unit)
    return mirrored != flip_y, flip_y, compass
