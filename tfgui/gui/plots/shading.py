"""What is laid under and over a picture's values: the hatching of holes, shade, and contours."""

import math
from collections.abc import Callable
from dataclasses import replace
from functools import lru_cache

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.gui.core.figure_spec import HATCH, Curve, Raster
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.stack_section import SURE, broad_confidence
from tfgui.interpret import relief
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.interpret.colour_scales import percentile
from tfgui.interpret.spectrum import survey_spectrum
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress

_HATCH_SIZE, _HATCH_PITCH = 720, 12  # pixels of the image that figures stretch over their axes
_EDGE_FROM, _EDGE_RANGE = 0.01, 0.25  # the fall in coherence at which shade starts, and over which it grows
_DOUBT_RANGE = 0.15  # the fall in confidence over which the grey grows to its full strength
_CONTOURS = 14  # about
_LABELLED = 25  # points that a contour needs to carry its time
_LABEL_SIZE = np.array([0.1, 0.05])  # as shares of the map's width and height
# The scale bar and the north arrow, in whichever corners the axes put them.
_CORNER_MARKS = np.array([(x, y) for x in (0.05, 0.16, 0.84, 0.95) for y in (0.05, 0.95)])


def under_holes(values: Floats, shape: float = 1.5) -> tuple[Raster, ...]:
    """Return hatching if `values` has holes, as any colour could be a blend's. `shape` is width / height."""
    return (_hatching(round(math.log2(shape))),) if np.isnan(values).any() else ()


@lru_cache(8)
def _hatching(doublings: int) -> Raster:
    root = 2 ** (np.clip(doublings, -4, 4) / 2)
    y, x = np.ogrid[: round(_HATCH_SIZE / root), : round(_HATCH_SIZE * root)]
    stripes = np.array([(*colour, 255) for colour in HATCH], np.uint8)
    return Raster(
        Raster.of(stripes[((x + y) % _HATCH_PITCH < _HATCH_PITCH / 4).astype(int)]).image, hatch=True
    )


def _veil(opacity: Floats, grey: int) -> Raster:
    pixels = np.full((*opacity.shape, 4), grey, np.uint8)
    pixels[..., 3] = np.nan_to_num(opacity).clip(0, 1) * 255
    return Raster.of(pixels)


def edges(
    context: RenderContext,
    surface: Surface,
    progress: Progress,
    before_waiting: Callable[[], None] = lambda: None,
) -> Floats:
    """Measure a map's edges from 0 to 1, at the survey's own frequencies so that a drag stays quick."""
    coherence = ATTRIBUTES["coherence"]
    usual = context.cache.get(("spectrum", context.survey, None), lambda: survey_spectrum(context.survey))
    query = replace(context.but(rgb=usual.suggest_rgb()).query(coherence), before_waiting=before_waiting)
    values = coherence.on_surface(query, surface, progress)[0]
    # Measured from what is ordinary here, or noisy data would be dark all over.
    return ((percentile(values, 60) - _EDGE_FROM - values) / _EDGE_RANGE).clip(0, 1)


def veils(context: RenderContext, surface: Surface, values: Floats, progress: Progress) -> list[Raster]:
    """Make the layers of edges, relief and grey for what is unsure. They spare the holes of `values`."""
    view, has_data, layers = context.view, np.isfinite(values), []
    if view.edges:
        layers.append(_veil(view.edges * edges(context, surface, progress) * has_data, 0))
    if view.relief:
        light = relief.hillshade(context.survey, surface)
        layers.append(_veil(view.relief * 0.8 * -light * has_data, 0))
        layers.append(_veil(view.relief * 0.3 * light * has_data, 255))
    if view.dim and surface.confidence is not None:
        layers.append(doubt_veil(broad_confidence(surface.confidence, surface.stride), has_data))
    return layers


def doubt_veil(confidence: Floats, has_data: Bools, strength: float = 0.85) -> Raster:
    """Make a grey veil over a picture, from nothing where the layer is sure to `strength` where it is not."""
    return _veil(strength * ((SURE - confidence) / _DOUBT_RANGE + 0.2).clip(0, 1) * has_data, 110)


def _numbers(lines: list[tuple[float, Floats]], ends: Ints) -> list[Curve]:
    """Label each contour where it has most room. `ends` are the map's first and last (x, y)."""
    taken, numbers = list(_CORNER_MARKS), []
    for level, line in lines:
        at = (line - ends[0]) / (ends[1] - ends[0])
        apart = np.abs((at[:, None] - taken) / _LABEL_SIZE).max(axis=2).min(axis=1)
        room = np.minimum(apart, (np.minimum(at, 1 - at) / _LABEL_SIZE * 2).min(axis=1))
        if room[best := room.argmax()] >= 1:
            taken.append(at[best])
            numbers.append(Curve(line[best, :1], line[best, 1:], width=0, label=f"{level:g}", small=True))
    return numbers


def contours(context: RenderContext, surface: Surface, over_grey: bool) -> tuple[Curve, ...]:
    """Contour the surface's time at round numbers. Every second level is labelled, on its longest pieces."""
    survey = context.survey
    levels = context.cache.get(
        ("contours", survey, surface.key), lambda: relief.contours(survey, surface, _CONTOURS)
    )
    gap = np.full((1, 2), np.nan)
    pieces = [part for lines in levels.values() for line in lines for part in (line, gap)]
    if not pieces:
        return ()
    long = [
        (level, line)
        for level, lines in list(levels.items())[::2]
        for line in sorted(lines, key=len)[-2:]
        if len(line) > min(_LABELLED, min(surface.times.shape) / 2)
    ]
    labels = _numbers(long, np.column_stack([survey.xlines[[0, -1]], survey.ilines[[0, -1]]]))
    x, y = np.concatenate(pieces).T
    if over_grey:  # where a grey line would pass for a fault
        return Curve(x, y, "#ef6c00", 1, plain=True), *labels
    return Curve(x, y, "#80000000", 2.2, plain=True), Curve(x, y, "#e6ffffff", 0.9), *labels
