"""The wedge view: its seismic, its tuning curves and its colours, over one axis of thickness."""

from dataclasses import dataclass, replace

import numpy as np

from tfgui.gui.core.coords import Coords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec, Raster
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.features.beds.wedge_colours import BLEND, Ruler, strengths, strip, wedge_of
from tfgui.gui.plots.colouring import seismic_bar, through
from tfgui.interpret.beds.wedge import Wedge
from tfgui.progress import Progress, part, silent

CHANNEL_COLOURS = {"rgb": ("#ff453a", "#22c55e", "#3d8bfd"), "cmy": ("#00bcd4", "#e040c0", "#d9b300")}
_FAINT, _WELL = "#8a8f98", "#e8590c"
_ROWS = 200  # of the wedge's seismic


@dataclass(frozen=True, eq=False)
class WedgeCoords(Coords):
    wedge: Wedge
    ruler: Ruler
    coloured: bool = False  # it shows the blend's channels, whose thicknesses can be dragged there


def wedge_figure(
    context: RenderContext, progress: Progress = silent, preview: Preview = no_preview
) -> FigureSpec:
    view, bed = context.view, context.view.bed
    wedge, ruler = wedge_of(context, part(progress, 0, 0.3)), Ruler.of(view, context.survey.domain)
    coords, mapped = WedgeCoords(wedge, ruler), None
    if context.survey.kind == "3d":
        surface = context.surface(part(progress, 0.3, 0.3))
        mapped = BLEND.on_surface(context.query(BLEND), surface, part(progress, 0.3, 1))
    shares, thickness = (
        strengths(context, wedge, mapped, part(progress, 1, 1)),
        wedge.thicknesses * ruler.scale,
    )
    across = Axis("", "", 0, float(thickness[-1]), ticks=False)
    colours = PlotSpec(
        "Its colours in the blend",
        replace(across, label=f"Thickness ({ruler.unit})", ticks=True),
        Axis("", "", 0, 1, ticks=False),
        replace(coords, coloured=True),
        (Raster.of(strip(view, shares)),),
    )
    channels = PlotSpec(
        f"At {', '.join(f'{each:.3g}' for each in view.rgb[:2])} and {context.hertz(round(view.rgb[2], 1))}",
        across,
        Axis("", "Strength", 0, 1.08 * float(shares.max()), whole=True),
        colours.coords,
        curves=tuple(
            Curve(thickness, share, colour, 1.5, plain=True)
            for share, colour in zip(shares, CHANNEL_COLOURS[view.mix], strict=True)
        ),
    )
    pictures = (_seismic(context, coords, across), _tuning(context, coords, across), channels, colours)
    velocity = f" at {bed.velocity:,.0f} m/s" if bed.velocity and not context.survey.domain.is_depth else ""
    source = f", from {bed.drilled.top} to {bed.drilled.base} in {bed.drilled.well}" if bed.drilled else ""
    return FigureSpec(
        f"A {'soft' if wedge.soft else 'hard'} wedge{velocity}{source}",
        tuple(replace(each, cell=(row, 0)) for row, each in enumerate(pictures)),
        f"{context.footnote(BLEND)}  ·  zero-phase wavelet from the survey's spectrum",
        rows=(3, 3, 2.2, 0.8),
    )


def _seismic(context: RenderContext, coords: WedgeCoords, across: Axis) -> PlotSpec:
    wedge, domain, drilled = coords.wedge, context.survey.domain, context.view.bed.drilled
    spare, thickest = 2 * wedge.wavelet.tuning, wedge.thicknesses[-1]
    lags = np.linspace(-spare, thickest + spare, _ROWS)
    values = np.ascontiguousarray(wedge.traces(lags).T, np.float32)
    image = through(seismic_bar(values, context.view.seismic_colours, 100), values)
    low, high, base = (float(each * domain.z_scale) for each in (lags[0], lags[-1], thickest))
    curves = [Curve(np.array([across.high, 0, across.high]), np.array([0, 0, base]), "#000000", 1)]
    if drilled:
        at, ends = np.full(2, drilled.time * coords.ruler.scale), np.array([0, drilled.time * domain.z_scale])
        curves.append(Curve(at, ends, _WELL, 3, label=drilled.well, tag="note"))
    title = f"Under the survey's own {wedge.wavelet.frequency:.0f} {domain.f_unit} wavelet"
    down = Axis("", f"From the top ({domain.z_unit})", low, high, reverse=True)
    return PlotSpec(title, across, down, coords, (image.layer,), tuple(curves), values=image.values)


def _tuning(context: RenderContext, coords: WedgeCoords, across: Axis) -> PlotSpec:
    """Amplitude, and the thickness that picks of the top and base would give, on the scale of the first."""
    wedge, ruler = coords.wedge, coords.ruler
    amplitude, apparent = context.cache.get(("tuning", wedge), wedge.tuning_curve)
    thickness, top = wedge.thicknesses * ruler.scale, 1.25 * float(amplitude.max())
    picked = apparent * ruler.scale / across.high * top
    curves = [
        Curve(np.array([0, across.high]), np.array([0, top]), _FAINT, 1, dashed=True),
        Curve(thickness, picked, _FAINT, 1.5, plain=True),
        Curve(thickness, amplitude, None, 2),
    ]
    at = [len(thickness) * 11 // 20]
    curves.append(Curve(thickness[at], picked[at], _FAINT, 0, label="picked thickness", tag="note"))
    title = "Tuning curve"
    if wedge.echo < 0:
        peak = [int(amplitude.argmax())]
        title += f": brightest at {ruler.text(wedge.wavelet.tuning)}"
        curves.append(Curve(thickness[peak], amplitude[peak], None, 0, dots=7))
    return PlotSpec(title, across, Axis("", "Amplitude", 0, top), coords, curves=tuple(curves))
