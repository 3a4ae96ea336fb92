"""The narrow tracks of the tie view: depth, the drift of a stretch, and the blend's colours."""

import math

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.coords import Coords
from tfgui.gui.core.figure_spec import Axis, Curve, PlotSpec, Raster
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.colouring import blended
from tfgui.gui.plots.legends import round_below
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.interpret.colour_scales import blend_levels
from tfgui.progress import Progress
from tfgui.wells import Tie
from tfgui.wells.on_survey import nodes_along, require_course

SYNTHETIC = "#e8590c"
_RULE = "#8a8f98"
_DEPTH_TICKS = 7  # at least


def depth_track(context: RenderContext, tie: Tie, down: Axis, coords: Coords) -> PlotSpec:
    """Round measured depths at the times that the tie gives them, as many as the zoom has room for."""
    units, well = context.view.depth, tie.tied_well
    low, high = context.view.zoom.get(down.name, (down.low, down.high))
    ends = np.nan_to_num(well.md_at(np.array([low, high]) / 1000), nan=well.bottom).clip(0, well.bottom)
    first, last = ends * units.scale
    step = round_below(max((last - first) / _DEPTH_TICKS, 1))
    depths = step * np.arange(math.ceil(first / step), math.floor(last / step) + 1)
    curves = []
    for depth, time in zip(depths, 1000 * well.time_at(depths / units.scale), strict=True):
        curves.append(Curve(np.array([0.9, 1]), np.full(2, time), _RULE, 1))
        curves.append(Curve(np.array([0.45]), np.array([time]), width=0, label=f"{depth:.0f}", bare=True))
    return PlotSpec("MD", Axis("", units.unit, 0, 1, ticks=False), down, coords, curves=tuple(curves))


def drift_track(tie: Tie, down: Axis, coords: Coords) -> PlotSpec:
    """How much later than in the well each time lies on the seismic, with a dot at each anchor."""
    own, moved = 1000 * np.transpose(tie.anchors or [(tie.between[0], tie.between[0] + tie.shift)])
    drifts, ends = moved - own, np.array([down.low, down.high])
    low, high = min(drifts.min(), 0), max(drifts.max(), 0)
    spare = max(0.15 * (high - low), 2)
    curves = (
        Curve(np.zeros(2), ends, _RULE, 1, dashed=True),
        Curve(np.r_[drifts[0], drifts, drifts[-1]], np.r_[ends[0], moved, ends[1]], SYNTHETIC, 2, plain=True),
        Curve(drifts, moved, SYNTHETIC, 0, dots=8 * bool(tie.anchors)),
    )
    label = "…".join(dict.fromkeys(f"{each:+.0f}" for each in (drifts.min(), drifts.max()))) + " ms"
    return PlotSpec(
        "Drift", Axis("", label, low - spare, high + spare, ticks=False), down, coords, curves=curves
    )


def blend_strip(context: RenderContext, tie: Tie, down: Axis, coords: Coords, progress: Progress) -> PlotSpec:
    """The blend of the seismic along the well, at the map's frequencies, scaled within the tie's interval."""
    survey, view, attribute = context.survey, context.view, ATTRIBUTES["blend"]
    query, nodes = context.query(attribute), nodes_along(require_course(tie.well, survey), survey)[0]
    numbers, which = np.unique(survey.grid[nodes], return_inverse=True)

    def along() -> Floats:
        return attribute.along(query, numbers, progress)[:, which, np.arange(survey.n_samples), None]

    channels = context.cache.get(
        ("well blend", query.survey, which.tobytes(), numbers.tobytes(), attribute.depends_on(query)), along
    )
    levels = blend_levels(channels[:, tie.window], view.clip, view.shared_scale)
    image = Raster.of(blended(view, np.ascontiguousarray(channels), levels)).image
    whole = context.time_axis()
    strip = Raster(image, y=(whole.low, whole.high))
    return PlotSpec("Blend", Axis("", view.mix.upper(), 0, 1, ticks=False), down, coords, (strip,))
