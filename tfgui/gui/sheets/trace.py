"""The pictures of one trace: its wiggle, its time-frequency picture and the spectrum at one time."""

from dataclasses import replace

import numpy as np

from tfgui import transforms
from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.gui.sheets.colouring import spectral_bar, through
from tfgui.gui.sheets.frames import SpectrumFrame, TraceFrame
from tfgui.gui.sheets.overlays import trace_overlays
from tfgui.gui.sheets.scene import Preview, Scene, no_preview
from tfgui.gui.sheets.sheet import Axis, Curve, Picture, Sheet
from tfgui.gui.sheets.wiggles import filled_peaks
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


def trace_sheet(
    scene: Scene, progress: Progress = silent, preview: Preview = no_preview, full_height: bool = False
) -> Sheet:
    """With `full_height` the spectrum stands on its marker, so that time can line up with a section's."""
    wiggle, amplitude = wiggle_picture(scene, current_trace(scene)), trace_amplitude(scene)
    picture = time_frequency_picture(scene, amplitude, trace_level(scene, amplitude))
    picture = replace(picture, y=scene.time_axis(ticks=False), cell=(0, 1))
    sample = nearest(scene.survey.times, scene.view.cursor)
    spectrum, at = _spectrum_picture(scene, amplitude, sample), scene.survey.times[sample]
    level = np.full(2, at * scene.survey.domain.z_scale)
    wiggle, picture = (
        replace(each, curves=(*each.curves, Curve(np.array([each.x.low, each.x.high]), level, _MARKER, 1)))
        for each in (wiggle, picture)
    )
    if full_height:
        picture = replace(picture, curves=(*picture.curves, *_standing(scene, spectrum, level[0])))
        return Sheet(picture.title, (wiggle, picture), scene.footnote(), (1, 4))
    picture = replace(picture, x=replace(picture.x, label=""))
    return Sheet(picture.title, (wiggle, picture, spectrum), scene.footnote(), (1, 4), (5, 1))


def _standing(scene: Scene, spectrum: Picture, level: float) -> tuple[Curve, Curve]:
    """The spectrum and its title, on a line at `level`. Near the top of the view it hangs from it."""
    axis, (curve,) = scene.time_axis(), spectrum.curves
    top, bottom = scene.view.zoom.get(axis.name, (axis.low, axis.high))
    height = _STANDING * (bottom - top)
    rise = -height if level - height > top else height
    beside = np.array([level - rise / 5])
    title = Curve(curve.x[-1:], beside, _MARKER, 0, label=spectrum.title, tag="note")
    return replace(curve, y=level + rise * curve.y, colour=_MARKER, fill=0.2), title


def trace_title(scene: Scene) -> str:
    survey, view = scene.survey, scene.view
    if survey.n_traces == 1:
        return scene.name
    along = f"{survey.trace_label} {view.crossline}"
    return along if survey.kind == "2d" else f"{survey.line_label} {view.inline}, {along}"


def current_trace(scene: Scene) -> Floats:
    survey, view = scene.survey, scene.view
    number = survey.grid[node(survey, view.inline, view.crossline)]
    trace: Floats = survey.read(np.array([number]))[0]
    if not trace.any():
        missing = "There is no trace" if number < 0 else "The trace is dead"
        raise Refusal(f"{missing} at {trace_title(scene)}. Click another.")
    return trace


def trace_freqs(scene: Scene) -> Floats:
    top = min(scene.view.fmax, 0.5 / scene.survey.dt)
    return np.linspace(top / ROWS, top, ROWS)


def frequency_axis(scene: Scene) -> Axis:
    domain = scene.survey.domain
    return Axis.over("frequency", f"{domain.f_label} ({domain.f_unit})", trace_freqs(scene))


def picture_amplitude(scene: Scene, trace: Floats) -> Floats:
    """(samples, freqs) on the rows of `trace_freqs`, with voices enough that no ripple shows."""
    analysis, dt, freqs = scene.view.analysis, scene.survey.dt, trace_freqs(scene)
    result = transforms.tfr(trace, dt, analysis.method, freqs=freqs, voices_per_row=2, **analysis.window)
    return np.ascontiguousarray(np.abs(result.values).T)


def trace_amplitude(scene: Scene) -> Floats:
    """Of the current trace."""
    key = ("trace", scene.trace_key, scene.view.fmax)
    return scene.cache.get(key, lambda: picture_amplitude(scene, current_trace(scene)))


def trace_level(scene: Scene, amplitude: Floats) -> float:
    """The top of the scale. Taken from each time's strongest row, as squeezing leaves most rows empty."""
    peaks = amplitude.max(axis=1)
    if METHODS[scene.view.method].operator == "linear":
        return clip_level(peaks, scene.view.clip)
    return 0.8 * clip_level(peaks, scene.view.clip - 2)


def time_frequency_picture(scene: Scene, amplitude: Floats, level: float) -> Picture:
    """`amplitude` is (samples, freqs) on the rows of `trace_freqs`."""
    view, x = scene.view, frequency_axis(scene)
    bar = spectral_bar(scene, level)
    top = through(replace(bar, gamma=TRACE_GAMMA * bar.gamma), amplitude)
    return Picture(
        f"{view.method.upper()}  ·  {trace_title(scene)}",
        x,
        scene.time_axis(),
        TraceFrame(view.inline, view.crossline, scene.survey.domain.z_scale, spectral=True),
        (top.layer,),
        (*trace_overlays(scene, (x.low, x.high), readings=True), *_ridges(scene)),
        top.legend,
        top.values,
    )


def _ridges(scene: Scene) -> list[Curve]:
    if not scene.view.ridges:
        return []
    analysis, survey = scene.view.analysis, scene.survey
    ridges = scene.cache.get(
        ("ridges", scene.trace_key),
        lambda: transforms.ridges(current_trace(scene), survey.dt, analysis.method, **analysis.window),
    )
    return [Curve(ridge, survey.times * survey.domain.z_scale, _RIDGE, 1) for ridge in ridges]


def _round_trip(scene: Scene, trace: Floats) -> Floats:
    analysis = scene.view.analysis
    return transforms.tfr(trace, scene.survey.dt, analysis.method, **analysis.window).inverse()


def wiggle_picture(scene: Scene, trace: Floats) -> Picture:
    view, scale = scene.view, scene.survey.domain.z_scale
    times, peak = scene.survey.times * scale, 1.05 * float(np.abs(trace).max())
    curves = [
        Curve(*filled_peaks(trace / peak, times), width=0, fill=0.75),
        Curve(trace / peak, times, width=1),
    ]
    label = "Trace"
    entry = find(scene.project.surveys, view.survey)
    if entry and entry.example in EXAMPLES and EXAMPLES[entry.example].reconstruction:
        error = scene.cache.get(("error", scene.trace_key), lambda: _round_trip(scene, trace) - trace)
        curves.append(Curve(error / peak, times, _ERROR))
        label = f"Error {np.linalg.norm(error) / np.linalg.norm(trace):.0e}"
    return Picture(
        "",
        Axis("", label, -1, 1, ticks=False),
        scene.time_axis(),
        TraceFrame(view.inline, view.crossline, scale, spectral=False),
        curves=(*curves, *trace_overlays(scene, (-1, 1), readings=False)),
    )


def _spectrum_picture(scene: Scene, amplitude: Floats, sample: int) -> Picture:
    spectrum = amplitude[sample]
    spectrum, freqs = spectrum / (spectrum.max() or 1), trace_freqs(scene)
    return Picture(
        f"Spectrum at {scene.z_text(scene.survey.times[sample])}",
        frequency_axis(scene),
        Axis("", "", 0, 1.05, ticks=False),
        SpectrumFrame(),
        curves=(Curve(np.r_[freqs[0], freqs, freqs[-1]], np.r_[0, spectrum, 0], width=1, fill=0.3),),
        cell=(1, 1),
    )
