"""The two kinds of attribute: those with maths of their own, and those read from frequency slices."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Hashable, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Literal

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.attributes.indicators import Spectra
from tfgui.interpret.attributes.query import Query, Settings, Slices
from tfgui.interpret.denoised_survey import prepare
from tfgui.interpret.live_data import live_traces
from tfgui.interpret.map_result import MapResult, Unit, in_shown_units, unit_label
from tfgui.interpret.surface_sampling import rms_over
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part, silent
from tfgui.survey import Domain
from tfgui.threads import run_blocks, spans
from tfgui.transforms.grids import LOWEST

_SCAN_SAMPLES = 10_000  # at a time, for indicators, which take some thirty slices


@dataclass(frozen=True)
class Scale:
    """How values become colours."""

    palette: Literal["seismic", "spectral", "blend", "time", "grey"]
    limits: Literal["symmetric", "from zero", "range"] | tuple[float, float]
    fades: bool = False  # over seismic, low values let it show through


@dataclass(frozen=True)
class Attribute(ABC):
    name: str
    label: str
    hint: str
    unit: Unit
    scale: Scale
    _: KW_ONLY
    legend: str = ""  # of its colour bar, where the label would not do
    neighbours: int = 0  # traces on each side that bear on a value
    needs: Literal["isochron", "confidence", "top", "thickness", "depth", None] = None  # not every map has it
    tuned_by: Literal["freqs", "frequency", None] = None  # the setting that names its frequencies
    as_recorded: bool = False  # its sections show mutes and water too, so that a blank can be judged
    of_interval: "Attribute | None" = None  # what it turns into there, if that has another name

    @property
    @abstractmethod
    def on_sections(self) -> bool: ...

    @property
    def takes_edges(self) -> bool:
        """Whether edges may be shaded over its map. On a thickness they would read as thin."""
        return self.needs not in ("top", "thickness", "isochron")

    @abstractmethod
    def compute_map(self, query: Query, surface: Surface, progress: Progress) -> Floats:
        """Compute what `on_surface` returns, with no regard to mutes and water."""

    def compute_section(self, query: Query, numbers: Ints, progress: Progress) -> Floats:
        """Compute what `along` returns, with no regard to mutes and water."""
        raise Refusal(f"{self.label} belongs to a surface, so it shows on maps alone.")

    def on_surface(self, query: Query, surface: Surface, progress: Progress) -> Floats:
        """Return the map, float32 (channels, ilines, xlines) in Python's units and NaN without data."""
        live, within = query.live_part(surface, part(progress, 0, 0))
        values = self.compute_map(query, within, progress)
        return values if live.all() else np.where(live, values, np.float32(np.nan))

    def map(self, query: Query, surface: Surface, progress: Progress) -> MapResult:
        """Return the values of `on_surface` with their unit, title and surface."""
        survey, settings = query.source, query.settings
        sliced = isinstance(self, Spectral) and self.measure is None
        return MapResult(
            self.on_surface(query, surface, progress),
            self.unit,
            self.over(surface).title(survey.domain),
            surface,
            survey,
            self.frequencies(settings) if sliced else settings.freqs,
            settings.analysis.method,
            by_frequency=sliced,
        )

    def along(self, query: Query, numbers: Ints, progress: Progress) -> Floats:
        """Return the values (channels, traces, samples) for a section or an export's block."""
        return values_along([self], query, numbers, progress)[0]

    def frequencies(self, settings: Settings) -> tuple[float, ...]:
        """Return those of the user's frequencies that this attribute is computed at."""
        return {"freqs": settings.freqs, "frequency": (settings.frequency,), None: ()}[self.tuned_by]

    def depends_on(self, query: Query) -> Hashable:
        """Return the settings that bear on this attribute's values, as a key for the cache."""
        return self.frequencies(query.settings)

    def over(self, surface: Surface) -> "Attribute":
        return self.of_interval if surface.span and self.of_interval else self

    def contoured(self, query: Query, surface: Surface, progress: Progress) -> Surface:
        """Return the surface whose contours go with this map."""
        return surface

    def under(self, settings: Settings) -> "Attribute":
        """Return the attribute as these settings make it, which may be in another unit."""
        return self

    def title(self, domain: Domain) -> str:
        return self.label.replace("frequency", domain.f_label.lower()).replace("Time", domain.z_label)

    def unit_in(self, domain: Domain) -> str:
        return unit_label(self.unit, domain)

    def shown(self, values: Floats, domain: Domain) -> Floats:
        """Convert values from Python's units to those of the window and the command line."""
        return in_shown_units(values, self.unit, domain)


@dataclass(frozen=True)
class Direct(Attribute):
    """An attribute with its own maths: `map_of` gives (ilines, xlines), `section_of` (traces, samples)."""

    map_of: Callable[[Query, Surface, Progress], Floats]
    section_of: Callable[[Query, Ints, Progress], Floats] | None = None

    @property
    def on_sections(self) -> bool:
        return self.section_of is not None

    def compute_map(self, query: Query, surface: Surface, progress: Progress) -> Floats:
        return self.map_of(query, surface, progress).astype(np.float32, copy=False)[None]

    def compute_section(self, query: Query, numbers: Ints, progress: Progress) -> Floats:
        if self.section_of is None:
            return super().compute_section(query, numbers, progress)
        return self.section_of(query, numbers, progress)[None]


@dataclass(frozen=True)
class Spectral(Attribute):
    """An attribute that is the frequency slices of `slices_of`, or one value that `measure` takes of them."""

    slices_of: Callable[[Settings, float], Slices]
    measure: Callable[[Spectra], Floats] | None = None

    @property
    def on_sections(self) -> bool:
        return True

    def slices(self, query: Query) -> Slices:
        return self.slices_of(query.settings, query.survey.dt)

    def depends_on(self, query: Query) -> Hashable:
        return query.settings.analysis, self.slices(query), self.compared_with(query), query.settings.balance

    def compared_with(self, query: Query) -> Slices | None:
        """Name the slices whose usual levels are needed. A single one is balanced against the blend's."""
        freqs, band = self.slices(query)
        if self.measure is None and freqs != query.settings.freqs:
            freqs += query.settings.freqs
        return Slices(freqs, band) if self.measure or query.settings.balance else None

    def reducer(self, query: Query, progress: Progress) -> Callable[[Floats, Floats], Floats]:
        """Make the function from amplitudes (..., freqs, points) and times to (..., channels, points)."""
        freqs, compared = np.array(self.slices(query).freqs, np.float32), self.compared_with(query)
        usual = query.reference(compared, progress) if compared else None

        def reduce(amplitude: Floats, times: Floats) -> Floats:
            if usual is None:
                return amplitude
            if self.measure is None:
                return amplitude * usual.balance[: len(freqs), None]
            with np.errstate(divide="ignore", invalid="ignore"):
                values = self.measure(Spectra(amplitude, freqs, times, usual, query.settings.balance))
            return values.astype(np.float32)[..., None, :]

        return reduce

    def compute_map(self, query: Query, surface: Surface, progress: Progress) -> Floats:
        slices, survey, analysis = self.slices(query), query.survey, query.settings.analysis
        (freqs, band), method, stride = slices, analysis.decomposition, surface.stride
        method.check(survey, freqs, analysis.window)
        reduce, job = self.reducer(query, progress), query.job(slices, surface, progress)
        # A scan starts very low, where an exact window is not worth its length.
        lowest = max(LOWEST, min(freqs)) if self.measure else min(freqs)

        def level(times: Floats, share: Progress) -> Floats:
            return method.on_surface(job, times, stride, share)

        key = ("slices", surface.key, analysis, slices)
        if span := surface.span:
            amplitude = query.kept(key, lambda: rms_over(survey, span, level, progress))
        elif query.cache is not None and stride == 1 and not method.transform:
            amplitude = query.kept(key, lambda: level(surface.times, progress))
        elif (spectra := query.spectra(surface, lowest, progress)) is None:
            return method.reduced_on_surface(job, surface.times, stride, reduce, lowest, progress)
        elif self.measure:
            return spectra.measure(freqs, band, reduce, part(progress, 1, 1))
        else:
            amplitude = spectra.amplitude(freqs, band)
        return reduce(amplitude.reshape(len(freqs), -1), surface.times.ravel()).reshape(
            -1, *surface.times.shape
        )


def values_along(
    attributes: Sequence[Attribute], query: Query, numbers: Ints, progress: Progress
) -> list[Floats]:
    """Compute several attributes on the same traces. Those that read the same slices share them."""
    groups: dict[object, list[Attribute]] = {}
    for each in attributes:
        groups.setdefault(each.slices(query) if isinstance(each, Spectral) else each.name, []).append(each)
    results: dict[Attribute, Floats] = {}
    for index, group in enumerate(groups.values()):
        share = part(progress, index / len(groups), (index + 1) / len(groups))
        if spectral := [each for each in group if isinstance(each, Spectral)]:
            results.update(zip(group, _sharing_slices(spectral, query, numbers, share), strict=True))
        else:
            results[group[0]] = group[0].compute_section(query, numbers, share)
    if derived := [values for each, values in results.items() if not each.as_recorded]:
        blank = ~live_traces(query.survey, numbers)
        for values in derived:
            np.copyto(values, np.nan, where=blank)
    return [results[each] for each in attributes]


def _sharing_slices(group: list[Spectral], query: Query, numbers: Ints, progress: Progress) -> list[Floats]:
    survey, method = query.survey, query.settings.analysis.decomposition
    reducers, job = (
        [each.reducer(query, progress) for each in group],
        query.job(group[0].slices(query), None, progress),
    )
    prepare(survey, numbers, 0, survey.n_samples, part(progress, 0, 0.05))

    def compute(span: slice, report: Progress = silent) -> list[Floats]:
        amplitude = method.along(job, numbers[span], report)
        return [reduce(amplitude, survey.times).swapaxes(0, 1) for reduce in reducers]

    if not any(each.measure for each in group):
        return compute(slice(None), part(progress, 0.05, 1))
    blocks = spans(len(numbers), max(1, 16 * method.neighbours, _SCAN_SAMPLES // survey.n_samples))
    results = run_blocks(compute, blocks, part(progress, 0.05, 1))
    return [np.concatenate(parts, axis=1) for parts in zip(*results, strict=True)]
