"""What a method of spectral decomposition must supply, so that maps, sections and exports can use it."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping, Sequence
from dataclasses import KW_ONLY, dataclass
from typing import Any

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part
from tfgui.survey import Survey
from tfgui.threads import spans
from tfgui.transforms.methods import Field, Method, checked_window
from tfgui.transforms.request import usable_freqs

# From amplitudes (freqs, points) and the points' times to (channels, points).
Reduction = Callable[[Floats, Floats], Floats]

_SAMPLES = 250_000  # of traces at a time, where a map is cut from whole traces


@dataclass(frozen=True)
class SliceJob:
    """The frequency slices that are wanted of a survey."""

    survey: Survey
    freqs: tuple[float, ...]  # Hz
    band: float | None  # half-width in Hz, for a method that gathers a band; None is its default
    window: Mapping[str, Any]  # the values of the method's fields
    learnt: Any = None  # what its `learn` returned


@dataclass(frozen=True)
class Decomposition(ABC):
    """A way to measure amplitude by frequency. Only `along` has to be written.

    Results hold NaN at holes. Mutes and water are blanked afterwards, by the attribute.
    """

    name: str
    label: str
    summary: str
    fields: tuple[Field, ...] = ()  # its settings, which become controls and flags
    _: KW_ONLY
    neighbours: int = 0  # traces on each side that bear on a value
    banded: bool = False  # whether its slices gather a band of frequencies
    transform: Method | None = None  # set if it has a picture of a single trace, and an inverse
    stand_in: str = "cwt"  # otherwise the transform that is used for those

    def window(self, given: Mapping[str, float]) -> dict[str, float]:
        """Check the settings `given`, and add the defaults of the others."""
        return checked_window(self.name, self.fields, given)

    def check(self, survey: Survey, freqs: Sequence[float], window: Mapping[str, Any]) -> None:
        """Refuse frequencies or settings that do not suit the survey, before anything is computed."""
        usable_freqs(freqs, survey.dt, survey.n_samples)

    def learn(
        self, survey: Survey, surface: Surface | None, window: Mapping[str, Any], progress: Progress
    ) -> Any:
        """Measure what the method must know of the data around `surface`, or of whole traces if it is None.

        The result is cached, and is sent to the workers of an export, so it must pickle.
        """
        return None

    @abstractmethod
    def along(self, job: SliceJob, numbers: Ints, progress: Progress) -> Floats:
        """Return float32 amplitudes (traces, freqs, samples) of the traces with these numbers; -1 is a hole.

        They may be scattered or one block of many, so neighbours come from the grid.
        """

    def on_surface(self, job: SliceJob, times: Floats, stride: int, progress: Progress) -> Floats:
        """Return float32 amplitudes (freqs, ilines, xlines) at `times` (s), which hold every `stride`th line.

        This cuts them from whole traces. A method that needs only a window of each can do much better.
        """
        survey, numbers = job.survey, job.survey.grid[::stride, ::stride].ravel()
        samples = (times.ravel() - survey.t0) / survey.dt
        nodes = np.flatnonzero((samples >= -0.5) & (samples <= survey.n_samples - 0.5) & (numbers >= 0))
        values = np.full((len(job.freqs), times.size), np.nan, np.float32)
        for span in spans(len(nodes), max(1, _SAMPLES // survey.n_samples)):
            some, share = nodes[span], part(progress, span.start / len(nodes), span.stop / len(nodes))
            whole, traces = self.along(job, numbers[some], share), np.arange(len(some))
            above = samples[some].clip(0, survey.n_samples - 2).astype(int)
            weight = (samples[some] - above).clip(0, 1)
            values[:, some] = (1 - weight) * whole[traces, :, above].T + weight * whole[
                traces, :, above + 1
            ].T
        return values.reshape(-1, *times.shape)

    def reduced_on_surface(
        self, job: SliceJob, times: Floats, stride: int, reduce: Reduction, lowest: float, progress: Progress
    ) -> Floats:
        """Return `reduce` of what `on_surface` gives. Slices under `lowest` Hz need not be exact."""
        amplitude = self.on_surface(job, times, stride, progress)
        return reduce(amplitude.reshape(len(amplitude), -1), times.ravel()).reshape(-1, *times.shape)


def neighbour_numbers(survey: Survey, numbers: Ints, reach: int) -> Ints:
    """Return the trace numbers (traces, rows, columns) up to `reach` lines from each trace; -1 for none.

    On a 2D line or in gathers there is one row.
    """
    rows, columns = (each[:, None, None] for each in survey.places(numbers))
    steps = np.arange(-reach, reach + 1)
    down, across = rows + (steps[:, None] if survey.kind == "3d" else 0), columns + steps
    near = down.clip(0, len(survey.ilines) - 1), across.clip(0, len(survey.xlines) - 1)
    found = np.where((near[0] == down) & (near[1] == across) & (rows >= 0), survey.grid[near], -1)
    found[:, found.shape[1] // 2, reach] = numbers  # a trace that is off the grid is still itself
    return found
