"""Attributes that need no time-frequency method: envelope, sweetness, relative impedance, shadow zones."""

from collections.abc import Callable

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.interpret import trace_measures
from tfgui.interpret.attributes.attribute_types import Direct, Scale
from tfgui.interpret.attributes.indicators import low_and_high
from tfgui.interpret.attributes.query import Query
from tfgui.interpret.attributes.reference_spectrum import sample_traces
from tfgui.interpret.decomposition import neighbour_numbers
from tfgui.interpret.live_data import live_samples, water_level
from tfgui.interpret.spectrum import Spectrum, survey_spectrum
from tfgui.interpret.surfaces import Surface
from tfgui.interpret.trace_measures import TraceMeasure, bell, convolve
from tfgui.progress import Progress
from tfgui.survey import Survey

SHADOW_FROM = 4.0  # dB. Layering alone seldom does more, on real lines
_REACH_ON_LINES, _REACH_IN_VOLUMES = 10, 4  # traces on each side over which a shadow is averaged


def _of_traces(
    name: str, label: str, hint: str, scale: Scale, design: Callable[[Spectrum, float], TraceMeasure]
) -> Direct:
    def measure(query: Query) -> TraceMeasure:
        spectrum = query.kept(("whole spectrum",), lambda: survey_spectrum(query.source))
        return design(spectrum, query.survey.dt)

    def on_surface(query: Query, surface: Surface, progress: Progress) -> Floats:
        return query.kept(
            (name, surface.key), lambda: measure(query).on_surface(query.survey, surface, progress)
        )

    def along(query: Query, numbers: Ints, progress: Progress) -> Floats:
        return measure(query).along(query.survey, numbers, progress)

    return Direct(name, label, hint, "amplitude", scale, on_surface, along)


def _shadow_measure(query: Query) -> tuple[TraceMeasure, Floats]:
    """Return the measure of low against high frequency, and its usual value at each sample of the survey."""
    survey, freqs = query.source, query.settings.freqs
    low_and_high(query.settings, survey.dt)  # refuses equal frequencies
    measure = trace_measures.low_over_high(min(freqs), max(freqs), survey.dt, water_level(survey))

    def usual() -> Floats:
        traces = survey.read(sample_traces(survey))
        live = live_samples(survey, traces)
        middle = np.ma.median(np.ma.masked_where(~live, measure.apply(traces)), axis=0).filled(0)
        say, average = live.mean(axis=0), bell(1 / (min(freqs) * survey.dt))
        return (convolve(middle * say, average) / convolve(say, average).clip(1e-6)).astype(np.float32)

    return measure, query.kept(("usual shadow", min(freqs), max(freqs)), usual)


def _reach(survey: Survey) -> int:
    return _REACH_IN_VOLUMES if survey.kind == "3d" else _REACH_ON_LINES


def _shadow_on(query: Query, surface: Surface, progress: Progress) -> Floats:
    from scipy.ndimage import gaussian_filter  # kept off the start-up path

    def make() -> Floats:
        survey, (measure, usual) = query.survey, _shadow_measure(query)
        values = measure.on_surface(survey, surface, progress)
        levels = np.linspace(*surface.span, 9) if surface.span else [surface.times]
        known = np.isfinite(values) & (values != 0)  # a dead trace reads exactly zero
        values = values - np.mean([np.interp(times, survey.times, usual) for times in levels], axis=0)
        deviation, axes = _reach(survey) / 2 / surface.stride, (0, 1) if survey.kind == "3d" else (1,)
        total, count = (
            gaussian_filter(np.where(known, each, 0.0), deviation, mode="constant", truncate=2, axes=axes)
            for each in (values, known)
        )
        return total / count.clip(1e-6)

    return query.kept(("shadow zones", surface.key, query.settings.freqs), make)


def _shadow_along(query: Query, numbers: Ints, progress: Progress) -> Floats:
    from scipy.sparse import csr_array

    survey, (measure, usual) = query.survey, _shadow_measure(query)
    reach = _reach(survey)
    around = neighbour_numbers(survey, numbers, reach)
    steps = np.exp(-2 * (np.arange(-reach, reach + 1, dtype=np.float32) / reach) ** 2)
    weights = np.outer(steps, steps) if around.shape[1] > 1 else steps
    needed, places = np.unique(around, return_inverse=True)
    values = measure.along(survey, needed, progress)
    rows = np.arange(len(numbers)).repeat(weights.size)
    average = csr_array((np.tile(weights.ravel(), len(numbers)), (rows, places.ravel())))
    known = np.abs(values) > 1e-3  # dead traces and mutes read zero
    return average @ ((values - usual) * known) / (average @ known.astype(np.float32)).clip(1e-6)


OF_TRACES = (
    _of_traces(
        "envelope",
        "Envelope",
        "The strength of the reflections, whatever their phase: bright spots.",
        Scale("spectral", "from zero"),
        trace_measures.envelope,
    ),
    _of_traces(
        "sweetness",
        "Sweetness",
        "Strong and low in frequency, as thick sands in shale often are.",
        Scale("spectral", "from zero"),
        trace_measures.sweetness,
    ),
    _of_traces(
        "relative-impedance",
        "Relative impedance",
        "Beds instead of their boundaries: negative in a soft bed, if a peak is a rise in impedance.",
        Scale("seismic", "symmetric"),
        trace_measures.relative_impedance,
    ),
    Direct(
        "shadow-zones",
        "Shadow zones",
        "Zones that have lost more of their high frequencies than is usual at that time.",
        "decibels",
        # Fixed, or a line without a shadow would be made to look as if it had one.
        Scale("spectral", (SHADOW_FROM - 1, 10), fades=True),
        _shadow_on,
        _shadow_along,
        legend="High frequencies lost",
        neighbours=_REACH_IN_VOLUMES,
        tuned_by="freqs",
    ),
)
