"""Small plots of wells as their files were read: enough to see a wrong column, unit or sign at a glance."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.core.coords import Coords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec
from tfgui.wells import Well, usual_log

_COLOUR, _TOPS = "#3d8bfd", "#ff8f00"
_POINTS = 1000
_LABELS = 25


def _axis(label: str, values: Floats, least: float = 0.0, reverse: bool = False) -> Axis:
    low, high = float(np.nanmin(values)), float(np.nanmax(values))
    half = 0.56 * (max(high - low, least) or abs(high) or 1)
    return Axis(f"well preview {label}", label, (low + high) / 2 - half, (low + high) / 2 + half, reverse)


def _from_above(wells: Sequence[Well]) -> PlotSpec | None:
    placed = [well for well in wells if well.head] or wells[:1]
    paths = [np.array(well.position_at(np.linspace(0, well.bottom, 100))[:2]) for well in placed]
    x, y = np.concatenate(paths, axis=1)
    if not (placed[0].head or x.any() or y.any()):
        return None
    curves = [Curve(path[0], path[1], _COLOUR, 2, plain=True) for path in paths if np.ptp(path, axis=1).any()]
    for index, (well, path) in enumerate(zip(placed, paths, strict=True)):
        name = well.name if index < _LABELS else ""
        curves.append(Curve(path[0, :1], path[1, :1], _COLOUR, 0, dots=7, label=name, tag="name"))
    labels = ("X", "Y") if placed[0].head else ("East (m)", "North (m)")
    span = max(np.ptp(x), np.ptp(y), 100)
    return PlotSpec(
        "From above",
        _axis(labels[0], x, span),
        _axis(labels[1], y, span),
        Coords(),
        curves=tuple(curves),
        aspect=1.0,
    )


def well_figure(wells: Sequence[Well]) -> FigureSpec | None:
    """Draw all wells from above, and the first one's path, tops, times and log; None if there is nothing."""
    plots, well = [_from_above(wells)], wells[0]
    if well.bottom > 0:
        md = np.linspace(0, well.bottom, 200)
        depths, away = well.depth_at(md), np.hypot(*well.path.at(md)[:, :2].T)
        down = _axis("Below sea level (m)", depths, reverse=True)
        curves = [Curve(away, depths, _COLOUR, 2, plain=True)]
        for name, at in list(well.tops.items())[:_LABELS]:
            place = np.interp([at], md, away), np.array([well.depth_at(at)])
            curves.append(Curve(*place, _TOPS, 0, dots=6, label=name, tag="note"))
        plots.append(
            PlotSpec(well.name, _axis("From the head (m)", away, 100), down, Coords(), curves=tuple(curves))
        )
        if (curve := well.time_depth) and curve.source != "sonic":
            every = len(curve.times) // _POINTS + 1
            times = 1000 * curve.times[::every]
            line = Curve(times, curve.depths[::every], _COLOUR, dots=4 * (len(times) < 100), plain=True)
            plots.append(PlotSpec("Times", _axis("Two-way (ms)", times), down, Coords(), curves=(line,)))
        if log := well.velocity or usual_log(well):
            every = len(log.md) // _POINTS + 1
            line = Curve(log.values[::every], well.depth_at(log.md[::every]), _COLOUR, 1, plain=True)
            plots.append(PlotSpec(log.name, _axis(log.unit, log.values), down, Coords(), curves=(line,)))
    drawn = tuple(replace(plot, cell=(0, at)) for at, plot in enumerate(filter(None, plots)))
    return FigureSpec("", drawn) if drawn else None
