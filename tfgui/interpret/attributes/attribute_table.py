"""The table of attributes, in menu order."""

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.attributes import indicators
from tfgui.interpret.attributes.attribute_types import Attribute, Direct, Scale, Spectral
from tfgui.interpret.attributes.bed_attributes import OF_BEDS
from tfgui.interpret.attributes.depth_attributes import OF_DEPTH
from tfgui.interpret.attributes.query import Query, Settings, Slices
from tfgui.interpret.attributes.trace_attributes import OF_TRACES
from tfgui.interpret.coherence import NEIGHBOURS, coherence_at, coherence_on
from tfgui.interpret.section_slices import read_traces
from tfgui.interpret.surface_sampling import amplitude_map, rms_map, rms_over
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress
from tfgui.transforms import default_band


def _amplitude(query: Query, surface: Surface, progress: Progress) -> Floats:
    def make() -> Floats:
        if surface.span:
            return rms_map(query.survey, *surface.span, progress, surface.stride)
        return amplitude_map(query.survey, surface.times, progress, surface.stride)

    return query.kept(("amplitude", surface.key), make)


def _traces(query: Query, numbers: Ints, progress: Progress) -> Floats:
    return read_traces(query.survey, numbers, progress)


def _one(settings: Settings, dt: float) -> Slices:
    return Slices((settings.frequency,), settings.band or default_band([settings.frequency]))


def _several(settings: Settings, dt: float) -> Slices:
    return Slices(settings.freqs, settings.band or default_band(settings.freqs))


def _coherence(query: Query, surface: Surface, progress: Progress) -> Floats:
    survey, freqs = query.survey, query.settings.freqs

    def on(times: Floats, share: Progress) -> Floats:
        return coherence_on(survey, times, freqs, share, surface.stride)[None]

    def make() -> Floats:
        return (
            rms_over(survey, surface.span, on, progress, apart=3)
            if surface.span
            else on(surface.times, progress)
        )

    return query.kept(("coherence", surface.key, freqs), make)[0]


def _coherence_along(query: Query, numbers: Ints, progress: Progress) -> Floats:
    return coherence_at(query.survey, *query.survey.places(numbers), query.settings.freqs, progress)


def _isochron(query: Query, surface: Surface, progress: Progress) -> Floats:
    if surface.isochron is None:
        raise Refusal("The thickness between two horizons needs the second one. Choose a base.")
    return surface.isochron


def _confidence(query: Query, surface: Surface, progress: Progress) -> Floats:
    if surface.confidence is None:
        raise Refusal("Only a surface that follows the layers has a confidence.")
    return surface.confidence


_STRENGTH, _RANGE = Scale("spectral", "from zero"), Scale("spectral", "range")

_TABLE = (
    Direct(
        "time",
        "Time",
        "The surface itself.",
        "z",
        Scale("time", "range"),
        lambda query, surface, progress: surface.times,
    ),
    *OF_DEPTH,
    Direct(
        "amplitude",
        "Seismic",
        "The amplitude of the traces; over an interval, its RMS.",
        "amplitude",
        Scale("seismic", "symmetric"),
        _amplitude,
        _traces,
        legend="Amplitude",
        as_recorded=True,
        of_interval=Direct("amplitude", "RMS amplitude", "", "amplitude", _STRENGTH, _amplitude),
    ),
    Spectral(
        "frequency",
        "One frequency",
        "The amplitude at one frequency.",
        "amplitude",
        _STRENGTH,
        _one,
        legend="Spectral amplitude",
        tuned_by="frequency",
    ),
    Spectral(
        "blend",
        "RGB blend",
        "Three frequencies as red, green and blue.",
        "amplitude",
        Scale("blend", "from zero"),
        _several,
        tuned_by="freqs",
    ),
    *OF_TRACES,
    Spectral(
        "shadow",
        "Low-frequency shadow",
        "The low frequency against the high one, sample by sample. Shadow zones is easier to read.",
        "ratio",
        # Fixed, or a line without gas would be made to look as if it had some.
        Scale("spectral", (0, 0.8), fades=True),
        indicators.low_and_high,
        indicators.shadow,
        tuned_by="freqs",
    ),
    Spectral(
        "peak-frequency",
        "Peak frequency",
        "The strongest frequency. It falls as a thin bed thickens.",
        "frequency",
        _RANGE,
        indicators.scan,
        indicators.peak_frequency,
    ),
    Spectral(
        "peak-amplitude",
        "Peak amplitude",
        "The amplitude at the strongest frequency: bright spots, whatever their tuning.",
        "amplitude",
        _STRENGTH,
        indicators.scan,
        indicators.peak_amplitude,
    ),
    Spectral(
        "mean-frequency",
        "Mean frequency",
        "The centre of the spectrum. Steadier than the peak; it falls where rock absorbs.",
        "frequency",
        _RANGE,
        indicators.scan,
        indicators.mean_frequency,
    ),
    Spectral(
        "bandwidth",
        "Bandwidth",
        "The spread of the spectrum about its mean. Narrow where beds ring or rock absorbs.",
        "frequency",
        _RANGE,
        indicators.scan,
        indicators.bandwidth,
    ),
    Direct(
        "coherence",
        "Coherence",
        "How alike neighbouring traces are along the dip. Faults and the banks of channels are dark.",
        "ratio",
        Scale("grey", (0.5, 1)),
        _coherence,
        _coherence_along,
        neighbours=NEIGHBOURS,
        tuned_by="freqs",
    ),
    Direct(
        "isochron",
        "Time thickness",
        "From the top to the base. Negative where they cross.",
        "z",
        _RANGE,
        _isochron,
        needs="isochron",
    ),
    Direct(
        "confidence",
        "Confidence",
        "How well the traces agree along the layer. Where it is low the surface may be wrong.",
        "ratio",
        Scale("spectral", (0, 1)),
        _confidence,
        needs="confidence",
    ),
    *OF_BEDS,
)

ATTRIBUTES: dict[str, Attribute] = {entry.name: entry for entry in _TABLE}
ON_SECTIONS = {name: entry for name, entry in ATTRIBUTES.items() if entry.on_sections}
# What `decompose` writes by name: the seismic is there already, and slices go by their frequency.
EXPORTED = {
    name: entry for name, entry in ON_SECTIONS.items() if name not in ("amplitude", "frequency", "blend")
}


def find_attribute(name: str, among: dict[str, Attribute] = ATTRIBUTES) -> Attribute:
    if not isinstance(name, str) or name not in among:
        raise Refusal(f"There is no attribute called {name!r}. Choose from {', '.join(among)}.")
    return among[name]
