"""Wells as curves on maps and sections."""

from typing import Any

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Floats
from tfgui.gui.core.coords import SectionCoords
from tfgui.gui.core.figure_spec import Curve
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.plots.item_kind import Track
from tfgui.interpret.surfaces import Surface
from tfgui.project.well_item import WellEntry
from tfgui.survey.geometry import nearest_on_line
from tfgui.wells import Log, on_survey
from tfgui.wells.on_survey import Course

_NEAR = 6  # traces of a volume, within which a well is drawn on a section
_BAND = 200.0  # m further from a 2D line than the well's nearest point
_LOG_WIDTH, _TICK = 0.045, 0.008  # of the section's length
_LOG_POINTS = 400
_UNCUT, _LOG_FILL = "#9aa0a6", "#ffe066"


def well_on_map(context: RenderContext, surface: Surface, entry: WellEntry) -> list[Curve]:
    """A dot where it cuts the surface, on its path. One that does not is a small grey dot at its end."""
    survey, well = context.survey, entry.well
    if well is None or (found := on_survey.course(well, survey)) is None or found.away.min() > 0:
        return []
    ilines, xlines = on_survey.line_numbers(survey, found.rows, found.columns)
    curves = []
    if np.hypot(np.ptp(found.rows), np.ptp(found.columns)) > 1:
        curves += [
            Curve(xlines, ilines, entry.colour),
            Curve(xlines[:1], ilines[:1], entry.colour, 0, dots=5),
        ]
    if cut := on_survey.crossing(well, survey, surface.times):
        y, x = on_survey.line_numbers(survey, [cut.row], [cut.column])
        return [*curves, Curve(x, y, entry.colour, 0, dots=10, label=entry.name, tag="note")]
    last = np.flatnonzero(found.away == 0)[-1:]
    why = "no times" if np.isnan(found.times).all() else "misses this surface"
    return [
        *curves,
        Curve(xlines[last], ilines[last], _UNCUT, 0, dots=6, label=f"{entry.name} ({why})", tag="note"),
    ]


def _onto(context: RenderContext, coords: SectionCoords, found: Course) -> tuple[Floats, Floats, float]:
    """For each point, the fractional index of the nearest trace and its distance; and what counts as near."""
    survey, line = context.survey, coords.line
    if survey.kind == "2d":
        return found.columns / line.stride, found.away, min(found.away.min() + _BAND, on_survey.reach(survey))
    size = np.array(survey.frame.bin or (1.0, 1.0))
    points, traces = np.column_stack([found.rows, found.columns]), np.column_stack([line.rows, line.columns])
    if len(traces) > 9:  # an oblique line steps from trace to trace, which would make a hole wobble
        traces = traces.astype(float)
        traces[2:-2] = sliding_window_view(traces, 5, axis=0).mean(axis=-1)
    index, away = nearest_on_line(points * size, traces * size)
    return index, np.where(found.away > 0, np.inf, away), _NEAR * size.max()


def well_on_section(context: RenderContext, coords: SectionCoords, entry: WellEntry) -> list[Curve]:
    """Solid, with its tops and log, where it is near the line; dashed where it has left it."""
    survey, well, positions = context.survey, entry.well, coords.line.positions
    if well is None or (found := on_survey.course(well, survey)) is None:
        return []
    index, away, near = _onto(context, coords, found)
    first, last = survey.times[[0, -1]]
    shown = (away <= near) & (found.times >= first) & (found.times <= last)
    if not shown.any():
        return []

    leaps = np.where(np.abs(np.diff(index, prepend=index[0])) > 3, np.nan, 0)  # across a bend of the line

    def drawn(md: Floats) -> tuple[Floats, Floats]:
        at = found.at(md, index).clip(0, len(positions) - 1)
        y = coords.y(on_survey.z_at(well, survey, md), np.rint(at).astype(int))
        return np.interp(at, np.arange(len(positions)), positions), y

    def close(md: Floats) -> Floats:
        return np.where(found.at(md, np.minimum(away, 1e9) + leaps) <= near, 0, np.nan)

    length = float(np.ptp(positions)) or 1.0
    x, y = drawn(found.md)
    curves = [Curve(x + leaps, y, _UNCUT, 1, dashed=True)] if (away > near).any() else []
    if log := entry.shown_log:
        md, share = _log_points(log, *found.md[shown][[0, -1]])
        log_x, log_y = drawn(md)
        width, room = _LOG_WIDTH * length, (x[shown].min() - positions.min()) / 1.25
        if len(positions) > 1 and room < width:  # at the start of the line: narrower, or on the other side
            width = room if room > width / 2 else -width
        curves += _log_curves(log_x + close(md), log_y, (1.15 - share) * width)
    curves.append(Curve(x + close(found.md), y, entry.colour, 3))

    md = np.array(list(well.tops.values()))
    top_x, top_y = drawn(md)
    curves += top_marks(list(well.tops), top_x + close(md), top_y, _TICK * length, entry.colour)

    offset, on_line = away[shown].min(), survey.kind == "2d"
    unit = "m" if on_line else survey.xy_unit if survey.frame.bin else "traces"
    off = f", {offset:.0f} {unit} off" if offset > (50 if on_line else near / _NEAR) else ""
    name = entry.name + off + (f" · {log.name}" if log else "")
    return [*curves, Curve(x + close(found.md), y, entry.colour, 0, label=name, tag="name")]


def _log_curves(x: Floats, y: Floats, swing: Floats) -> list[Curve]:
    """A dark line beside the hole, filled up to it so that it shows on any picture."""
    if not len(x):
        return []
    curves = [Curve(x - swing, y, "#000000", 1)]
    for run in np.ma.clump_unmasked(np.ma.masked_invalid(x + y)):
        outline = np.r_[(x - np.nan_to_num(swing))[run], x[run][::-1]], np.r_[y[run], y[run][::-1]]
        curves.insert(0, Curve(*outline, _LOG_FILL, 0, fill=0.85))
    return curves


def _log_points(log: Log, top: float, base: float) -> tuple[Floats, Floats]:
    """Depths, and mean values there on a scale of 0 to 1. A resistivity's is logarithmic."""
    inside = (log.md >= top) & (log.md <= base) & np.isfinite(log.values)
    md, values = log.md[inside], log.values[inside]
    if len(md) < 2:
        return md[:0], md[:0]
    if "ohm" in log.unit.lower():
        values = np.log(np.maximum(values, 1e-3))
    step = max((base - top) / _LOG_POINTS, 2 * float(np.median(np.diff(md))))
    bins = ((md - md[0]) / step).astype(int)
    counts = np.bincount(bins)
    means = np.where(counts, np.bincount(bins, values) / np.maximum(counts, 1), np.nan)
    low, high = np.nanpercentile(means, [1, 99])
    return md[0] + step * (np.arange(len(counts)) + 0.5), ((means - low) / (high - low or 1)).clip(-0.1, 1.1)


def top_marks(names: list[str], x: Floats, y: Floats, tick: float, colour: str | None) -> list[Curve]:
    """Ticks with names. Where they crowd, the tops of thicker units are named first, and bases last."""
    order = np.lexsort(
        (-np.diff(y, append=np.inf), np.array(["base" in name.lower() for name in names], float))
    )
    return [
        Curve(
            x[i] + np.array([tick, -tick]), y[[i, i]], colour, 2 if colour else 1, label=names[i], tag="note"
        )
        for i in order[np.isfinite(x + y)[order]]
    ]


def well_in_3d(context: RenderContext, entry: WellEntry) -> list[Track]:
    """Its hole, with a named dot at each top."""
    survey, well = context.survey, entry.well
    if well is None or (found := on_survey.course(well, survey)) is None or found.away.min() > 0:
        return []

    def track(md: Floats, **style: Any) -> Track:
        lines = on_survey.line_numbers(survey, found.at(md, found.rows), found.at(md, found.columns))
        times, depths = on_survey.z_at(well, survey, md), np.asarray(well.depth_at(md))
        return Track(*lines, times, entry.colour, depths=depths, **style)

    tops = [track(np.array([md]), width=0, dots=7, label=name) for name, md in well.tops.items()]
    return [track(found.md, width=3, label=entry.name), *tops]
