"""What an attribute is computed from: a volume, the settings, and results that were kept."""

import math
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any, NamedTuple, Protocol, TypeVar

import numpy as np

from tfgui.arrays import Bools, Floats
from tfgui.interpret.analysis import Analysis
from tfgui.interpret.attributes.reference_spectrum import Reference, reference
from tfgui.interpret.cache import Cache
from tfgui.interpret.decomposition import SliceJob
from tfgui.interpret.denoised_survey import DenoisedSurvey
from tfgui.interpret.live_data import has_data, live_interval
from tfgui.interpret.map_spectra import MapSpectra
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part
from tfgui.survey import Survey
from tfgui.transforms.grids import LOWEST

Value = TypeVar("Value")


class Slices(NamedTuple):
    freqs: tuple[float, ...]
    band: float


@dataclass(frozen=True)
class Settings:
    analysis: Analysis
    freqs: tuple[float, ...]  # of a blend
    frequency: float  # of a single slice
    fmax: float  # where a scan of the spectrum ends
    band: float | None = None  # None follows the spacing of the frequencies
    balance: bool = False
    soft: bool | None = None  # whether the top of the bed under a map is a trough; None finds out
    velocity: float | None = None  # of that bed, in m/s
    stacked: bool | None = field(default=None, repr=False)  # whether it is several sands; None finds out
    feet: bool = field(default=False, repr=False)  # whether depths and thicknesses are shown in them


class Depths(Protocol):
    """A surface in metres below sea level, and the deep end of its range."""

    @property
    def depths(self) -> Floats: ...

    @property
    def high(self) -> Floats: ...

    def __hash__(self) -> int: ...


def _nothing() -> None:
    """Do nothing, for a caller who has nothing to show while it waits."""


@dataclass(frozen=True)
class Query:
    survey: Survey
    settings: Settings
    cache: Cache | None = None  # None for a caller who will not ask again
    references: Mapping[Slices, Reference] = field(default_factory=dict)  # worked out beforehand
    learnt: Mapping[Analysis, Any] = field(default_factory=dict)  # from whole traces, likewise
    before_waiting: Callable[[], None] = _nothing  # called as slow work on a map is about to start
    to_depth: Callable[[Surface, Progress], Depths] | None = None  # by a project's wells or velocity

    @property
    def source(self) -> Survey:
        """The volume before cleaning, for statistics: each cleaned trace would cost a thousand neighbours."""
        return self.survey.source if isinstance(self.survey, DenoisedSurvey) else self.survey

    def cleaned(self, strength: float | None) -> "Query":
        """Return this query of the volume as seen through the denoiser, unless `strength` is 0 or None."""
        if not strength:
            return self
        make = partial(DenoisedSurvey, self.survey, strength)
        if self.cache is None:
            return replace(self, survey=make())
        key = ("cleaned", self.survey, strength)
        return replace(self, survey=self.cache.get(key, partial(make, self.cache.budget // 4)))

    def kept(self, key: Hashable, make: Callable[[], Value]) -> Value:
        """Take the result of slow work on this volume from the cache, or make it and keep it there."""

        def slowly() -> Value:
            self.before_waiting()
            return make()

        return make() if self.cache is None else self.cache.get((self.survey, key), slowly)

    def live_part(self, surface: Surface, progress: Progress) -> tuple[Bools, Surface]:
        """Return where `surface` meets data, and the surface with its interval, if any, cut to the data."""
        survey, span, stride = self.source, surface.span, surface.stride

        def find() -> np.ndarray:
            if span:
                return np.stack(live_interval(survey, *span, progress, stride))
            return has_data(survey, surface.times, progress, stride)

        key = "live", survey, surface.key
        if self.cache is not None and key not in self.cache:
            self.before_waiting()
        found = find() if self.cache is None else self.cache.get(key, find)
        return (
            (np.isfinite(found[0]), replace(surface, span=(found[0], found[1]))) if span else (found, surface)
        )

    def job(self, slices: Slices, surface: Surface | None, progress: Progress) -> SliceJob:
        """Return the job for `slices`, with what the method learns around `surface` or of whole traces."""
        analysis, waiting = self.settings.analysis, part(progress, 0, 0)

        def learn() -> Any:
            return analysis.decomposition.learn(self.source, surface, analysis.window, waiting)

        if surface is None and analysis in self.learnt:
            learnt = self.learnt[analysis]
        elif self.cache is None:
            learnt = learn()
        else:
            learnt = self.cache.get(("learnt", self.source, analysis, surface and surface.key), learn)
        return SliceJob(self.survey, slices.freqs, slices.band, analysis.window, learnt)

    def reference(self, slices: Slices, progress: Progress) -> Reference:
        analysis, waiting = self.settings.analysis, part(progress, 0, 0)

        def make() -> Reference:
            job = replace(self.job(slices, None, waiting), survey=self.source)
            return reference(analysis.decomposition, job, waiting)

        if slices in self.references:
            return self.references[slices]
        return (
            make() if self.cache is None else self.cache.get(("usual", self.source, analysis, slices), make)
        )

    def spectra(self, surface: Surface, lowest: float, progress: Progress) -> MapSpectra | None:
        """Compute and cache the whole spectrum on a surface. Very low frequencies are cached apart.

        None if it would not be kept.
        """
        if self.cache is None or surface.stride > 1:
            return None
        analysis, memory = self.settings.analysis, self.cache.budget // 3
        fmin = None if lowest >= LOWEST else 2.0 ** math.floor(math.log2(lowest))
        spectra = self.kept(
            ("spectra", surface.key, analysis, fmin),
            lambda: MapSpectra(self.survey, surface.times, analysis, memory, fmin=fmin),
        )
        if spectra.filled < 1:
            self.before_waiting()
            spectra.fill(progress)
        return spectra
