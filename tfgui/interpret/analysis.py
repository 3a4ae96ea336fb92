"""The table of decompositions, and the choice of one with its settings."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret.decomposition import Decomposition, SliceJob
from tfgui.interpret.gaussian_bank import GaussianBank
from tfgui.interpret.level_method import LEVEL
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part, silent
from tfgui.survey import ArraySurvey, Survey
from tfgui.transforms.methods import METHODS

_TABLE: tuple[Decomposition, ...] = (*map(GaussianBank.of, METHODS.values()), LEVEL)

DECOMPOSITIONS = {each.name: each for each in _TABLE}


def register(decomposition: Decomposition) -> None:
    """Offer one more method to scripts, to the command line, and to windows that are opened from now on."""
    if DECOMPOSITIONS.setdefault(decomposition.name, decomposition) is not decomposition:
        raise Refusal(f"There is already a method called {decomposition.name!r}.")


def find_decomposition(name: str) -> Decomposition:
    """Return the method called `name`, or refuse with a list of those that there are."""
    if not isinstance(name, str) or name not in DECOMPOSITIONS:
        raise Refusal(f"There is no method called {name!r}; choose one of {', '.join(DECOMPOSITIONS)}.")
    return DECOMPOSITIONS[name]


@dataclass(frozen=True)
class Analysis:
    """A method with its settings. It is hashable, so that results can be cached under it."""

    method: str
    arguments: tuple[tuple[str, float], ...]

    @classmethod
    def of(cls, method: str, window: Mapping[str, float]) -> Self:
        """Take from `window` the arguments that `method` has, and its defaults for the rest."""
        values = ((f, window.get(f.name, f.default)) for f in find_decomposition(method).fields)
        return cls(method, tuple((f.name, int(v) if f.kind == "count" else v) for f, v in values))

    @property
    def window(self) -> dict[str, Any]:
        return dict(self.arguments)

    @property
    def decomposition(self) -> Decomposition:
        return DECOMPOSITIONS[self.method]

    @property
    def for_one_trace(self) -> Self:
        """The analysis for pictures of one trace and for masks, which a method may leave to a stand-in."""
        return self.of(self.decomposition.stand_in, self.window)


def map_slices(
    survey: Survey,
    times: Floats,
    freqs: Sequence[float],
    analysis: Analysis,
    band: float | None = None,
    progress: Progress = silent,
    stride: int = 1,
) -> Floats:
    """Return amplitudes (freqs, ilines, xlines) at `times` (s). Nothing is cached, and no mute is blanked."""
    method, window = analysis.decomposition, analysis.window
    surface = Surface("", object(), times, survey.domain, stride=stride)
    job = SliceJob(
        survey, tuple(freqs), band, window, method.learn(survey, surface, window, part(progress, 0, 0))
    )
    return method.on_surface(job, times, stride, progress)


def section_slices(
    traces: Floats, dt: float, freqs: Sequence[float] | Floats, analysis: Analysis, band: float | None = None
) -> Floats:
    """Return amplitudes (traces, freqs, samples) of an array taken as a 2D line; NaN only where it is NaN."""
    method, window, survey = analysis.decomposition, analysis.window, ArraySurvey(traces, dt)
    job = SliceJob(survey, tuple(freqs), band, window, method.learn(survey, None, window, silent))
    amplitude = np.nan_to_num(method.along(job, survey.grid[0], silent), copy=False)
    np.copyto(amplitude, np.nan, where=np.isnan(traces)[:, None])
    return amplitude
