"""The small plots of the transform panel: the data's spectrum, and the window's width."""

from contextlib import suppress

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.gui.core.coords import Coords, SectionCoords, SpectrumCoords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import RenderContext
from tfgui.gui.core.state import State
from tfgui.gui.features.shapes.shape_overlays import corners
from tfgui.interpret.map_spectra import local_spectrum
from tfgui.interpret.plane_geometry import inside
from tfgui.interpret.spectrum import Spectrum, survey_spectrum
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, silent
from tfgui.project.model import Shape, find
from tfgui.project.view_surfaces import is_slice, top_of
from tfgui.transforms.methods import METHODS

_ROWS = 48


def selected_polygon(state: State) -> Shape | None:
    pick = find(state.project.here(state.project.picks), state.selected)
    return pick if pick and pick.shape == "polygon" else None


def spectrum_in_view(context: RenderContext, progress: Progress = silent) -> Spectrum:
    """Return the spectrum around the map's horizon or layer if there is one, or else of whole traces."""
    top = _top(context, progress)
    key = ("spectrum", context.survey, top and top.key)
    return context.cache.get(key, lambda: survey_spectrum(context.survey, top.times if top else None))


def _top(context: RenderContext, progress: Progress) -> Surface | None:
    with suppress(Refusal):  # the map says why
        return (
            None
            if is_slice(context.project)
            else top_of(context.project, context.survey, context.cache, progress)
        )
    return None


def _frequency_axis(context: RenderContext) -> Axis:
    domain = context.survey.domain
    return Axis("", f"{domain.f_label} ({domain.f_unit})", 0, context.view.fmax)


def _hill(freqs: Floats, amplitude: Floats, colour: str | None = None) -> Curve:
    return Curve(np.r_[freqs[0], freqs, freqs[-1]], np.r_[0, amplitude, 0], colour, width=1, fill=0.2)


def spectrum_figure(context: RenderContext, polygon: Shape | None, progress: Progress = silent) -> FigureSpec:
    """Plot the spectrum of the data in view, or that inside a polygon beside that of the rest."""
    if polygon is None:
        spectrum = spectrum_in_view(context, progress)
        title = top.title if (top := _top(context, progress)) else "Whole traces"
        curves: tuple[Curve, ...] = (_hill(spectrum.freqs, spectrum.amplitude),)
    else:
        freqs = np.linspace(1, _ROWS, _ROWS) * min(context.view.fmax, 0.45 / context.survey.dt) / _ROWS
        numbers, times, chosen = polygon_region(context, polygon, progress)
        within, rest = (
            local_spectrum(context.survey, numbers[part], times[part], context.view.analysis, freqs)
            for part in (chosen, ~chosen)
        )
        peak = np.nan_to_num([within, rest]).max() or 1
        title = f"{polygon.name} (coloured) and the rest"
        curves = (_hill(freqs, rest / peak), _hill(freqs, within / peak, polygon.colour))
    y = Axis("", "", 0, 1.08, ticks=False)
    return FigureSpec(title, (PlotSpec(title, _frequency_axis(context), y, SpectrumCoords(), curves=curves),))


def polygon_region(context: RenderContext, polygon: Shape, progress: Progress) -> tuple[Ints, Floats, Bools]:
    """Return the trace number and time of each point of the map or section, and whether it is inside."""
    survey, points = context.survey, corners(polygon)
    if polygon.on == "map":
        return (
            survey.grid,
            context.surface(progress).times,
            inside(points[:, :2], survey.ilines * 1.0, survey.xlines * 1.0),
        )
    line = context.line
    index, distance = SectionCoords(survey, line).nearest(points[:, 0], points[:, 1])
    if distance.max() >= 1:
        raise Refusal(f"{polygon.name} is on another line. Double-click it in the browser to go there.")
    chosen = inside(np.column_stack([index, points[:, 2]]), np.arange(len(line.rows)) * 1.0, survey.times)
    numbers, times = np.broadcast_arrays(line.numbers(survey)[:, None], survey.times)
    return numbers, times, chosen


def width_figure(context: RenderContext) -> FigureSpec:
    """Plot the window's σ against frequency, beside that of the plain S-transform."""
    view, domain = context.view, context.survey.domain
    freqs = np.linspace(0.05, 1, _ROWS) * view.fmax
    analysis = view.analysis.for_one_trace
    width = METHODS[analysis.method].law(analysis.window)(freqs) * domain.z_scale
    plain = domain.z_scale / freqs
    y = Axis("", f"σ ({domain.z_unit})", 0, 1.1 * float(max(width[_ROWS // 8], plain[_ROWS // 6])))
    curves = (Curve(freqs, plain, width=1, dashed=True), Curve(freqs, width, width=2))
    title = "Window width (ST dashed)"
    return FigureSpec(title, (PlotSpec(title, _frequency_axis(context), y, Coords(), curves=curves),))
