"""The pictures of one trace: its wiggle, its time-frequency picture and the spectrum at one time."""

from dataclasses import replace

import numpy as np

from tfgui import transforms
from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gui.core.coords import SpectrumCoords, TraceCoords
from tfgui.gui.core.figure_spec import Axis, Curve, FigureSpec, PlotSpec
from tfgui.gui.core.render_context import Preview, RenderContext, no_preview
from tfgui.gui.plots.colouring import spectral_bar, through
from tfgui.gui.plots.overlays import trace_overlays
from tfgui.gui.plots.wiggles import filled_peaks
from tfgui.interpret.colour_scales import clip_level
from tfgui.interpret.lines import nearest, node
from tfgui.progress import Progress, silent
from tfgui.project.model import find
from tfgui.synthetic.examples import EXAMPLES
from tfgui.transforms.methods import METHODS

ROWS = 160
TRACE_GAMMA = 0.7  # a trace spans more amplitudes than a slice
_STANDING = 0.14  # the height of a spectrum over the picture, as a share of the view
_MARKER = "#00b8d4"
_RIDGE = "#b2ff59"
_ERROR = "#ff5252"


def trace_figure(
    context: RenderContext,
    progress: Progress = silent,
    preview: Preview = no_preview,
    full_height: bool = False,
) -> FigureSpec:
    """Make the trace's figure. With `full_height` its time axis can line up with a section's."""
    wiggle, amplitude = wiggle_picture(context, current_trace(context)), trace_amplitude(context)
    picture = time_frequency_picture(context, amplitude, trace_level(context, amplitude))
    picture = replace(picture, y=context.time_axis(ticks=False), cell=(0, 1))
    sample = nearest(context.survey.times, context.view.cursor)
    spectrum, at = _spectrum_picture(context, amplitude, sample), context.survey.times[sample]
    level = np.full(2, at * context.survey.domain.z_scale)
    wiggle, picture = (
        replace(each, curves=(*each.curves, Curve(np.array([each.x.low, each.x.high]), level, _MARKER, 1)))
        for each in (wiggle, picture)
    )
    if full_height:
        picture = replace(picture, curves=(*picture.curves, *_standing(context, spectrum, level[0])))
        return FigureSpec(picture.title, (wiggle, picture), context.footnote(), (1, 4))
    picture = replace(picture, x=replace(picture.x, label=""))
    return FigureSpec(picture.title, (wiggle, picture, spectrum), context.footnote(), (1, 4), (5, 1))


def _standing(context: RenderContext, spectrum: PlotSpec, level: float) -> tuple[Curve, Curve]:
    """Draw the spectrum and its title on a line at `level`, hanging from it near the top of the view."""
    axis, (curve,) = context.time_axis(), spectrum.curves
    top, bottom = context.view.zoom.get(axis.name, (axis.low, axis.high))
    height = _STANDING * (bottom - top)
    rise = -height if level - height > top else height
    beside = np.array([level - rise / 5])
    title = Curve(curve.x[-1:], beside, _MARKER, 0, label=spectrum.title, tag="note")
    return replace(curve, y=level + rise * curve.y, colour=_MARKER, fill=0.2), title


def trace_title(context: RenderContext) -> str:
    survey, view = context.survey, context.view
    if survey.n_traces == 1:
        return context.name
    along = f"{survey.trace_label} {view.crossline}"
    return along if survey.kind == "2d" else f"{survey.line_label} {view.inline}, {along}"


def current_trace(context: RenderContext) -> Floats:
    survey, view = context.survey, context.view
    number = survey.grid[node(survey, view.inline, view.crossline)]
    trace: Floats = survey.read(np.array([number]))[0]
    if not trace.any():
        missing = "There is no trace" if number < 0 else "The trace is dead"
        raise Refusal(f"{missing} at {trace_title(context)}. Click another.")
    return trace


def trace_freqs(context: RenderContext) -> Floats:
    top = min(context.view.fmax, 0.5 / context.survey.dt)
    return np.linspace(top / ROWS, top, ROWS)


def frequency_axis(context: RenderContext) -> Axis:
    domain = context.survey.domain
    return Axis.over("frequency", f"{domain.f_label} ({domain.f_unit})", trace_freqs(context))


def picture_amplitude(context: RenderContext, trace: Floats) -> Floats:
    """Transform a trace to (samples, freqs) on the rows of `trace_freqs`, with no visible ripple."""
    analysis, dt, freqs = context.view.analysis.for_one_trace, context.survey.dt, trace_freqs(context)
    result = transforms.tfr(trace, dt, analysis.method, freqs=freqs, voices_per_row=2, **analysis.window)
    return np.ascontiguousarray(np.abs(result.values).T)


def trace_amplitude(context: RenderContext) -> Floats:
    """Return `picture_amplitude` of the current trace."""
    key = ("trace", context.trace_key, context.view.fmax)
    return context.cache.get(key, lambda: picture_amplitude(context, current_trace(context)))


def trace_level(context: RenderContext, amplitude: Floats) -> float:
    """Return the top of the colour scale, from each time's strongest row: squeezing leaves most empty."""
    peaks = amplitude.max(axis=1)
    if METHODS[context.view.analysis.for_one_trace.method].operator == "linear":
        return clip_level(peaks, context.view.clip)
    return 0.8 * clip_level(peaks, context.view.clip - 2)


def time_frequency_picture(context: RenderContext, amplitude: Floats, level: float) -> PlotSpec:
    """Draw `amplitude` (samples, freqs), which is on the rows of `trace_freqs`."""
    view, x = context.view, frequency_axis(context)
    bar = spectral_bar(context, level)
    top = through(replace(bar, gamma=TRACE_GAMMA * bar.gamma), amplitude)
    return PlotSpec(
        f"{view.analysis.for_one_trace.method.upper()}  ·  {trace_title(context)}",
        x,
        context.time_axis(),
        TraceCoords(view.inline, view.crossline, context.survey.domain.z_scale, spectral=True),
        (top.layer,),
        (*trace_overlays(context, (x.low, x.high), readings=True), *_ridges(context)),
        top.legend,
        top.values,
    )


def _ridges(context: RenderContext) -> list[Curve]:
    if not context.view.ridges:
        return []
    analysis, survey = context.view.analysis.for_one_trace, context.survey
    ridges = context.cache.get(
        ("ridges", context.trace_key),
        lambda: transforms.ridges(current_trace(context), survey.dt, analysis.method, **analysis.window),
    )
    return [Curve(ridge, survey.times * survey.domain.z_scale, _RIDGE, 1) for ridge in ridges]


def _round_trip(context: RenderContext, trace: Floats) -> Floats:
    analysis = context.view.analysis.for_one_trace
    return transforms.tfr(trace, context.survey.dt, analysis.method, **analysis.window).inverse()


def wiggle_picture(context: RenderContext, trace: Floats) -> PlotSpec:
    view, scale = context.view, context.survey.domain.z_scale
    times, peak = context.survey.times * scale, 1.05 * float(np.abs(trace).max())
    curves = [
        Curve(*filled_peaks(trace / peak, times), width=0, fill=0.75),
        Curve(trace / peak, times, width=1),
    ]
    label = "Trace"
    entry = find(context.project.surveys, view.survey)
    if entry and entry.example in EXAMPLES and EXAMPLES[entry.example].reconstruction:
        error = context.cache.get(("error", context.trace_key), lambda: _round_trip(context, trace) - trace)
        curves.append(Curve(error / peak, times, _ERROR))
        label = f"Error {np.linalg.norm(error) / np.linalg.norm(trace):.0e}"
    return PlotSpec(
        "",
        Axis("", label, -1, 1, ticks=False),
        context.time_axis(),
        TraceCoords(view.inline, view.crossline, scale, spectral=False),
        curves=(*curves, *trace_overlays(context, (-1, 1), readings=False)),
    )


def _spectrum_picture(context: RenderContext, amplitude: Floats, sample: int) -> PlotSpec:
    spectrum = amplitude[sample]
    spectrum, freqs = spectrum / (spectrum.max() or 1), trace_freqs(context)
    return PlotSpec(
        f"Spectrum at {context.z_text(context.survey.times[sample])}",
        frequency_axis(context),
        Axis("", "", 0, 1.05, ticks=False),
        SpectrumCoords(),
        curves=(Curve(np.r_[freqs[0], freqs, freqs[-1]], np.r_[0, spectrum, 0], width=1, fill=0.3),),
        cell=(1, 1),
    )
