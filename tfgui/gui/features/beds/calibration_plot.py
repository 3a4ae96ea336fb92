"""The calibration view: the thickness at each well, predicted from the others, against what it drilled."""

from dataclasses import dataclass

import numpy as np

from tfgui.errors import Refusal
from tfgui.gui.core.coords import Coords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.interpret.attributes import ATTRIBUTES
from tfgui.interpret.attributes.bed_attributes import bed_under
from tfgui.progress import Progress, part, silent
from tfgui.project.bodies import topped_wells
from tfgui.wells.calibration import Calibration, calibrate
from tfgui.wells.drilled_bed import FAR, distances, tops_at

_WELL, _UNSURE = "#e8590c", "#8a8f98"
_FEW = 5  # wells with the bed


@dataclass(frozen=True, eq=False)
class CalibrationCoords(Coords):
    found: Calibration
    verdict: str
    notes: tuple[str, ...]


def calibration_figure(
    context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    survey, chosen, wells = context.survey, context.view.bed, topped_wells(context.project)
    if not wells:
        raise Refusal("Show wells that have the bed's top and base, to set the thickness map against them.")
    surface = context.surface(part(progress, 0, 0.2))
    top, base = tops_at(wells, survey, surface.times, chosen.top, chosen.base)
    bed = bed_under(context.query(ATTRIBUTES["thickness"]), surface, part(progress, 0.2, 1))
    found = calibrate(bed, survey, wells, top, base)
    notes = _notes(found)
    if abs(apart := distances(wells, survey, surface.times).get(top, 0)) > FAR:
        notes.insert(
            0, f"{top} lies {abs(apart) * 1000:.0f} ms from the map's surface, so it is another bed."
        )

    checked = np.isfinite(found.left_out[0])
    best, low, high = np.where(checked, found.left_out, found.times * found.velocity / 2)
    most = 1.2 * float(max(high.max(), found.drilled.max()))
    ends = np.array([-0.06 * most, most])
    curves = [Curve(ends, ends, _UNSURE, 1, dashed=True)]
    for n, name in enumerate(found.names):
        colour, x = _WELL if checked[n] and name not in found.poor else _UNSURE, found.drilled[[n, n]]
        curves.append(Curve(x, np.array([low[n], high[n]]), colour, 2, plain=True))
        curves.append(Curve(x[:1], best[[n]], colour, 0, dots=9, label=name, tag="note"))
    axes = (
        Axis("", "Drilled (m)", *ends.tolist()),
        Axis("", "Predicted from the other wells (m)", *ends.tolist()),
    )
    coords = CalibrationCoords(found, _verdict(found), tuple(notes))
    picture = PlotSpec(f"{top} to {base}, with P90 to P10", *axes, coords, curves=tuple(curves))
    return FigureSpec(coords.verdict, (picture,), "  ·  ".join([context.name, surface.title, *notes]))


def _verdict(found: Calibration) -> str:
    velocity = f"{round(found.velocity, -1):,.0f} m/s"
    if np.isnan(found.error):
        return f"{velocity}, from one well with the bed, so nothing checks it"
    return f"{velocity}; a well that is left out is missed by {found.error:.1f} m on average"


def _notes(found: Calibration) -> list[str]:
    notes = []
    if not found.plausible:
        notes.append("No rock has that velocity: check the tops, and whether the bed is soft or hard.")
    if np.isfinite(found.error):
        better = (
            "Without seismic, the mean of the others misses by"
            if found.error < found.error_without_seismic
            else "The map does no better than the mean of the other wells, which misses by"
        )
        notes.append(f"{better} {found.error_without_seismic:.1f} m.")
        if (count := np.count_nonzero(found.drilled)) < _FEW:
            notes.append(f"With only {count} wells in the bed, both figures are rough.")
    if found.poor:
        notes.append(f"One bed does not fit at {', '.join(found.poor)}.")
    return [
        *notes,
        *found.unused[:3],
        *[f"{len(found.unused) - 3} more are not used."] * (len(found.unused) > 3),
    ]
