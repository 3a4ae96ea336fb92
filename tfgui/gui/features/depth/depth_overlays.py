"""What depth adds to maps and sections: the wells' errors, the closure and the base of the volume."""

from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve, PlotSpec, Raster
from tfgui.gui.core.render_context import RenderContext
from tfgui.interpret.attributes import Attribute
from tfgui.interpret.beds.body_measures import drawn_outline
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, silent
from tfgui.project.depth_maps import depth_wells
from tfgui.wells.on_survey import line_numbers

if TYPE_CHECKING:
    from tfgui.depth.depth_conversion import DepthMap
    from tfgui.project.map_volume import MapVolume

OUTLINE = "#ff3d57"
_OUTSIDE = 255, 255, 255, 70  # pales the map around the volume


def measured(context: RenderContext, progress: Progress = silent) -> "MapVolume":
    from tfgui.project.map_volume import volume_of  # kept off the start-up path

    return volume_of(context.project, context.survey, context.cache, progress)


def shown_volume(context: RenderContext, progress: Progress = silent) -> "MapVolume | None":
    """The volume, if the user has asked to see it. If there is none, the Depth panel says why."""
    try:
        return measured(context, progress) if context.view.volume.shown else None
    except Refusal:
        return None


def on_depth_map(
    context: RenderContext, attribute: Attribute, surface: Surface, picture: PlotSpec, progress: Progress
) -> PlotSpec:
    """Label each well with its error when it is left out, and outline the volume."""
    if attribute.needs != "depth":
        return picture
    curves = _with_errors(context, context.depth(surface, progress), picture.curves)
    if (volume := shown_volume(context, progress)) is None:
        return replace(picture, curves=_clear_of_labels(picture, curves))
    assert picture.values
    outside = ~volume.mask & np.isfinite(picture.values.channels[0])
    veil = Raster.of(np.where(outside[..., None], _OUTSIDE, 0).astype(np.uint8))
    curves = _clear_of_labels(picture, (*curves, *_outline(context, volume)))
    return replace(picture, layers=(*picture.layers, veil), curves=curves)


def _clear_of_labels(picture: PlotSpec, curves: tuple[Curve, ...]) -> tuple[Curve, ...]:
    """Leave out the numbers of contours that the label of a well or a crest would cover."""
    width, height = (axis.high - axis.low for axis in (picture.x, picture.y))
    dots = [(each.x[0], each.y[0]) for each in curves if each.dots and each.label]

    def covered(number: Curve) -> bool:
        return any(
            abs(number.x[0] - x) < 0.3 * width and abs(number.y[0] - y) < 0.04 * height for x, y in dots
        )

    return tuple(each for each in curves if not (each.small and covered(each)))


def _with_errors(context: RenderContext, depth: "DepthMap", curves: tuple[Curve, ...]) -> tuple[Curve, ...]:
    text = context.view.depth.text
    colours = {
        each.name: each.colour for each in depth_wells(context.project) if each.id not in context.undrawn
    }
    used = {each.name: each for each in depth.wells if each.name in colours}
    kept = [
        each
        for each in curves
        if not (each.dots and {each.label, each.label.rpartition(" (")[0]} & used.keys())
    ]
    for name, well in used.items():
        y, x = line_numbers(context.survey, [well.row], [well.column])
        error = f"error {text(well.error, '+')}" if np.isfinite(well.error) else text(well.depth)
        kept.append(Curve(x, y, colours[name], 0, dots=10, label=f"{name}, {error}", tag="note"))
    return tuple(kept)


def _outline(context: RenderContext, volume: "MapVolume") -> list[Curve]:
    survey, text = context.survey, context.view.depth.text
    y, x = drawn_outline(volume.mask, survey.ilines, survey.xlines).T
    curves = [Curve(x, y, OUTLINE, 2.4)]
    if closure := volume.closure:
        marks = [
            ("Spill point", closure.spill, closure.spill_depth),
            ("Crest", closure.crest, closure.crest_depth),
        ]
        wells = np.reshape([(each.row, each.column) for each in volume.depth.wells], (-1, 2))
        crowded = (
            (np.abs(wells - closure.crest) < np.multiply(survey.grid.shape, (0.05, 0.35))).all(axis=1).any()
        )
        for name, (row, column), depth in marks[: 1 if crowded else 2]:
            at = survey.xlines[[column]].astype(float), survey.ilines[[row]].astype(float)
            curves.append(Curve(*at, OUTLINE, 0, dots=9, label=f"{name} {text(depth)}", tag="note"))
    return curves


def source_words(context: RenderContext, depth: "DepthMap") -> str:
    """Say where a depth map's metres come from, and how it fares at a well that is left out."""
    said, units = f"Depth {depth.method}.", context.view.depth
    if units.velocity:
        said = said.replace(f"{units.velocity:,.0f} m/s", f"{units.text(units.velocity)}/s")
    if np.isfinite(depth.error):
        return f"{said} A well that is left out is missed by {context.view.depth.text(depth.error)} RMS."
    unchecked = "One well cannot check it" if depth.wells else "No well checks it here"
    return f"{said} {unchecked}, so its range is assumed."


def footnote(context: RenderContext, attribute: Attribute, surface: Surface, progress: Progress) -> str:
    """What a figure in depth must carry with it."""
    if attribute.needs != "depth":
        return ""
    depth = context.depth(surface, progress)
    errors = ["A well's error is that of the map made without it."] * (len(depth.wells) > 1)
    return "".join(f"  ·  {each}" for each in (source_words(context, depth), *errors, *depth.doubts))


def volume_on_section(
    context: RenderContext, coords: SectionCoords, surface: Surface, progress: Progress
) -> list[Curve]:
    """Shade the rock that the volume counts."""
    if (volume := shown_volume(context, progress)) is None:
        return []
    line, nodes = coords.line, (coords.line.rows, coords.line.columns)
    base: Floats = coords.y(volume.depth.time_at(volume.base[nodes], *nodes))
    top = coords.y(volume.surface.times[nodes])
    base = base if line.beyond is None else np.where(line.beyond, np.nan, base)
    runs = np.ma.clump_unmasked(np.ma.masked_invalid(base + top))
    x = line.positions
    fills = (
        Curve(
            np.r_[x[run], x[run][::-1]], np.r_[top[run], base[run][::-1]], "#ffd400", 0, fill=0.3, dashed=True
        )
        for run in runs
    )
    return [*fills, Curve(x, base, OUTLINE, 2)] if runs else []
