"""The chosen trace before and after the filter, and the spectra of the three parts."""

from dataclasses import replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.fk_spectrum import end_taper
from tfgui.gui.core.coords import SpectrumCoords, TraceCoords
from tfgui.gui.core.figure_spec import Axis, ColourBar, Curve, CurveKey, PlotSpec
from tfgui.gui.features.filtering.filter_preview import FilterPreview, MaskCoords, Part
from tfgui.gui.plots.trace_plot import (
    frequency_axis,
    picture_amplitude,
    time_frequency_picture,
    trace_level,
)
from tfgui.gui.plots.wiggles import filled_peaks

_COLOURS: dict[Part, str | None] = {"Input": None, "Result": "#2f9bff", "Removed": "#ff7043"}  # None is ink
_LOWEST_DB = -60
_SPECTRUM_SAMPLES = 600_000
_SPECTRUM_POINTS = 150  # that can be told apart along the axis


def trace_name(preview: FilterPreview) -> str:
    survey, line = preview.context.survey, preview.context.line
    if survey.n_traces == 1:
        return preview.context.name
    return f"{survey.trace_label} {survey.xlines[line.columns[preview.index]]}"


def _gain(preview: FilterPreview) -> Floats:
    """Return the chosen trace's gain. A mute gets that of the nearest data, as pictures spread there."""
    survey, trace = preview.context.survey, preview.trace
    factors = preview.setup.gain.factors(trace[None], survey.dt, survey.t0)[0]
    live = np.flatnonzero(trace)
    return factors[np.clip(np.arange(len(trace)), live[0], live[-1])] if len(live) else factors


def _parts(given: Floats, result: Floats | None) -> list[Floats]:
    given = np.nan_to_num(given)
    return [given] if result is None else [given, kept := np.nan_to_num(result), given - kept]


def time_frequency_pictures(preview: FilterPreview, after: Floats | None) -> list[PlotSpec]:
    """Draw the chosen trace before and after, on one scale. Without `after`, the second is empty."""
    context, gain = preview.context.but(ridges=False), _gain(preview)[:, None]
    before = gain * context.cache.get(
        ("before", context.trace_key, context.view.fmax), lambda: picture_amplitude(context, preview.trace)
    )
    level = trace_level(context, before)
    first = time_frequency_picture(context, before, level)
    second = replace(first, layers=(), values=None)
    if after is not None:
        second = time_frequency_picture(
            context, gain * picture_amplitude(context, np.nan_to_num(after)), level
        )
    assert isinstance(first.legend, ColourBar)
    gained = "" if preview.setup.gain.kind == "none" else ", gained"
    legend = replace(
        first.legend, label=f"{context.view.analysis.for_one_trace.method.upper()} amplitude{gained}"
    )
    offset = preview.here["offset"]
    unstacked = context.survey.kind == "gathers" or preview.recipe.needs_offsets
    at = f"  ·  offset {offset:.0f} m" if unstacked and offset is not None and np.isfinite(offset) else ""
    title = f"Before  ·  {trace_name(preview)}{'' if preview.trace.any() else ' has no data'}"
    return [
        replace(first, title=title, coords=MaskCoords(preview, "Input"), legend=legend),
        replace(second, title=f"After{at}", coords=MaskCoords(preview, "Result"), legend=legend),
    ]


def wiggle_pictures(preview: FilterPreview, after: Floats | None) -> list[PlotSpec]:
    """The three parts of the chosen trace, on one scale."""
    context, scale = preview.context, preview.context.survey.domain.z_scale
    parts = dict(zip(_COLOURS, _gain(preview) * np.array(_parts(preview.trace, after)), strict=False))
    times, peak = context.survey.times * scale, 1.05 * float(np.abs(parts["Input"]).max()) or 1
    coords = TraceCoords(context.view.inline, context.view.crossline, scale, spectral=False)

    def picture(name: Part, colour: str | None) -> PlotSpec:
        curves = []
        if (samples := parts.get(name)) is not None:
            lobes = Curve(*filled_peaks(samples, times), colour, width=0, fill=0.75)
            curves = [lobes, Curve(samples, times, colour, 1)]
        x = Axis("", name, -peak, peak, ticks=False)
        return PlotSpec("", x, context.time_axis(), coords, curves=tuple(curves))

    return [picture(name, colour) for name, colour in _COLOURS.items()]


def spectra_picture(preview: FilterPreview, subject: str, given: Floats, result: Floats | None) -> PlotSpec:
    """The mean amplitude spectra of (traces, samples), without gain, in dB from the input's peak."""
    context, x = preview.context, frequency_axis(preview.context)
    every = slice(None, None, max(1, given.size // _SPECTRUM_SAMPLES))

    def measure() -> Floats:
        parts = _parts(given[every], None if result is None else result[every])
        return np.array([_spectrum(each, context.survey.dt, x.high) for each in parts])

    key = ("filter spectra", preview.key, subject, result is None, x.high)
    freqs, amplitudes = context.cache.get(key, measure).transpose(1, 0, 2)
    decibels = 20 * np.log10(np.maximum(amplitudes / (amplitudes[0].max() or 1), 1e-6))
    # The input is filled, so that it still shows where the result lies on it.
    floor = _LOWEST_DB - 1
    filled = Curve(np.pad(freqs[0], 1, "edge"), np.r_[floor, decibels[0], floor], width=0, fill=0.15)
    curves = (Curve(*each, width=1) for each in zip(freqs, decibels, _COLOURS.values(), strict=False))
    return PlotSpec(
        f"Spectra  ·  {subject}",
        x,
        Axis("", "Amplitude (dB)", _LOWEST_DB, 3),
        SpectrumCoords(),
        curves=(filled, *curves),
        legend=CurveKey(tuple(_COLOURS.items())),
    )


def _spectrum(traces: Floats, dt: float, top: float) -> Floats:
    """Frequencies up to `top`, and amplitudes. Hardly smoothed, or a filter's edge would seem to leak."""
    samples = traces.shape[1]
    taper, size = end_taper(samples, 0.05), max(samples, 512)
    freqs, amplitude = np.fft.rfftfreq(size, dt), np.abs(np.fft.rfft(traces * taper, size)).mean(axis=0)
    count = min(int(np.count_nonzero(freqs <= top)) + 1, len(freqs))
    width = max(1, count // _SPECTRUM_POINTS)
    return np.array([freqs, amplitude])[:, : count // width * width].reshape(2, -1, width).mean(axis=2)
