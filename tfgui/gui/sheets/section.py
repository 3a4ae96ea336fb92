"""The picture of a line: seismic, with a frequency, a blend or an indicator over it."""

from collections.abc import Sequence

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.sheets.colouring import coloured, seismic_bar, through, title_of
from tfgui.gui.sheets.frames import SectionFrame
from tfgui.gui.sheets.overlays import section_overlays
from tfgui.gui.sheets.scene import Preview, Scene, no_preview
from tfgui.gui.sheets.sheet import Axis, Picture, Sheet
from tfgui.gui.sheets.wiggles import wiggles
from tfgui.interpret.attributes import ATTRIBUTES, attribute
from tfgui.interpret.sections import section_slices
from tfgui.progress import Progress, part, silent
from tfgui.threads import spans

_INDICATOR_SAMPLES = 100_000  # a block; each has some thirty slices


def section_sheet(scene: Scene, progress: Progress = silent, preview: Preview = no_preview) -> Sheet:
    shows = scene.view.section_shows
    scene.traces(progress)
    channels = None if shows == "amplitude" else section_values(scene, shows, progress)
    picture = section_picture(scene, shows, channels)
    return Sheet(picture.title, (picture,), scene.footnote(shows))


def section_values(scene: Scene, shows: str, progress: Progress) -> Floats:
    """(channels, samples, traces) of a frequency, a blend or an indicator."""
    freqs, band = scene.slices(shows)
    key = ("section", scene.line_key, scene.view.analysis, shows, freqs, band, scene.view.balance)
    compute = _indicator if shows in ATTRIBUTES else _slices
    return scene.cache.get(key, lambda: compute(scene, shows, freqs, band, progress))


def _slices(scene: Scene, shows: str, freqs: Sequence[float], band: float, progress: Progress) -> Floats:
    traces = scene.traces(progress)
    amplitude = section_slices(traces, scene.survey.dt, freqs, scene.view.analysis, band, progress)
    if scene.view.balance:
        amplitude *= scene.balance(freqs, band, progress)[:, None]
    return np.ascontiguousarray(amplitude.transpose(1, 2, 0))


def _indicator(scene: Scene, name: str, freqs: Sequence[float], band: float, progress: Progress) -> Floats:
    traces, view = scene.traces(progress), scene.view
    reference = scene.reference(freqs, band, part(progress, 0, 0.1))
    values = np.empty((1, *traces.T.shape), np.float32)
    for span in spans(len(traces), max(1, _INDICATOR_SAMPLES // traces.shape[1])):
        share = part(part(progress, 0.1, 1), span.start / len(traces), span.stop / len(traces))
        amplitude = section_slices(traces[span], scene.survey.dt, freqs, view.analysis, band, share)
        values[0, :, span] = attribute(name, amplitude, np.array(freqs), reference, balance=view.balance).T
    return values


def line_axis(scene: Scene) -> Axis:
    line = scene.line
    return Axis.over(f"section.{scene.view.direction}", line.label, line.positions, whole=True)


def section_picture(scene: Scene, shows: str, channels: Floats | None, level: float | None = None) -> Picture:
    """With `channels` from `section_values` over grey seismic, or the seismic alone."""
    view, line, traces = scene.view, scene.line, scene.traces(silent)
    x, y = line_axis(scene), scene.time_axis()
    bar = seismic_bar(traces, view.seismic_colours if channels is None else "Grey", view.clip)
    layers = []
    if channels is None:
        top = through(bar, traces.T)
    else:
        top = coloured(scene, shows, channels, view.opacity, level)
        if view.opacity < 1 and view.style != "wiggle":
            layers.append(through(bar, traces.T).layer)
    bare = channels is None and view.style == "wiggle"
    if not bare:
        layers.append(top.layer)
    if view.style != "density":
        layers.append(wiggles(scene, traces, bar.high, x, y, on_white=bare))
    frame = SectionFrame(scene.survey, line)
    title = f"{scene.name if scene.survey.kind == '2d' else line.title}  ·  {title_of(scene, shows)}"
    if line.stride > 1:
        title += f"  ·  1 trace in {line.stride}"
    legend = None if bare else top.legend
    return Picture(title, x, y, frame, tuple(layers), section_overlays(scene, frame), legend, top.values)
