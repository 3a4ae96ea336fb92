"""A volume, a 2D line or gathers: its geometry and windows of its samples, whatever holds them."""

from abc import ABC, abstractmethod
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats, Ints, RawSamples
from tfgui.errors import Refusal
from tfgui.progress import Progress, silent
from tfgui.survey.domain import FOOT
from tfgui.survey.segy_options import SegyOptions
from tfgui.survey.source_file import require_memory
from tfgui.survey.survey_frame import SurveyFrame, list_facts

_COMPARED = 25  # traces whose positions are compared between two surveys


class Survey(ABC):
    """Traces on a grid of `ilines` by `xlines`. Times are in seconds, depths in km.

    `grid` holds trace numbers in file order, and -1 for a hole. A 2D line is one row, and so is each gather.
    A source of samples gives a `SurveyFrame` and supplies `_windows`. Safe to share between threads.
    """

    options = SegyOptions()  # with which `open_survey(path, ...)` gives the same survey again
    text_header = ""
    size = 0  # of its file, in bytes

    def __init__(self, path: Path, frame: SurveyFrame) -> None:
        self.path, self.name, self.frame = path, path.stem, frame
        self.kind, self.domain, self.geometry = frame.kind, frame.domain, frame.geometry
        self.line_label, self.trace_label = frame.labels
        self.ilines, self.xlines, self.grid = frame.ilines, frame.xlines, frame.grid
        self.dt, self.t0, self.xy_unit = frame.dt, frame.t0, frame.xy_unit
        self.n_traces, self.n_samples = frame.n_traces, frame.n_samples
        self.doubts: list[str] = []

    @abstractmethod
    def _windows(self, numbers: Ints, starts: Ints, length: int, blank: float) -> Floats:
        """A new float32 (traces, length), as `windows` describes. `numbers` is flat and holds no -1."""

    def __repr__(self) -> str:
        return f"<Survey {self.name}: {self.kind}, {self.n_traces} traces of {self.n_samples} samples>"

    @cached_property
    def times(self) -> Floats:
        return self.t0 + self.dt * np.arange(self.n_samples)

    @property
    def doubtful(self) -> bool:
        """Whether the user should confirm how the file is read; `doubts` says why."""
        return bool(self.doubts)

    @property
    def warnings(self) -> list[str]:
        """Every guess and repair. Bad samples are added as they are met."""
        return []

    def facts(self) -> list[tuple[str, str]]:
        """Labels and values that describe the survey."""
        return list_facts(self.frame)

    def check(self) -> None:  # noqa: B027
        """Raise InputError if the file has changed since it was opened."""

    def check_samples(self, progress: Progress = silent) -> None:  # noqa: B027
        """Read the whole file, so that `warnings` counts every bad sample."""

    def cut(
        self, rows: ArrayLike, columns: ArrayLike, starts: ArrayLike, length: int, blank: float = 0.0
    ) -> Floats:
        """Read `windows` from the traces at these rows and columns of the grid."""
        return self.windows(self.grid[np.asarray(rows), np.asarray(columns)], starts, length, blank)

    def read(self, numbers: ArrayLike, blank: float = 0.0) -> Floats:
        """Read whole traces by their numbers in the file, as float32 (..., samples) on the axis `times`.

        Holes, dead traces and bad samples read as `blank`.
        """
        return self.windows(numbers, 0, self.n_samples, blank)

    def windows(self, numbers: ArrayLike, starts: ArrayLike, length: int, blank: float = 0.0) -> Floats:
        """Read `length` samples from sample `starts` of each trace, with zeros beyond its ends.

        Holes, dead traces and bad samples read as `blank`.
        """
        wanted = self._checked(numbers)
        flat, firsts = wanted.ravel(), np.broadcast_to(np.asarray(starts, np.int64), wanted.shape).ravel()
        require_memory(4 * len(flat) * length, f"Reading {len(flat):,} traces at once", "Read them in parts")
        present = flat >= 0
        if len(flat) and length and present.all():
            out = self._windows(flat, firsts, length, blank)
        else:
            out = np.full((len(flat), length), blank, np.float32)
            if length and present.any():
                out[present] = self._windows(flat[present], firsts[present], length, blank)
        return out.reshape(*wanted.shape, length)

    def words(self, numbers: Ints, starts: Ints, length: int) -> RawSamples | None:
        """Locate these windows in the mapped file, for a kernel to decode; None if it cannot.

        Call `check` after the kernel, since a file that is lost meanwhile reads as zeros.
        """
        return None

    def traces(self, start: int = 0, stop: int | None = None) -> Floats:
        """Read a run of traces in file order, as float32 (traces, samples) with zeros for bad samples."""
        return self.read(np.arange(*slice(start, stop).indices(self.n_traces)))

    def _checked(self, numbers: ArrayLike) -> Ints:
        wanted = np.asarray(numbers, np.int64)
        if wanted.size and not (wanted.min() >= -1 and wanted.max() < self.n_traces):
            raise Refusal(f"Trace numbers of {self.name} run from 0 to {self.n_traces - 1}, or -1 for none.")
        return wanted

    def places(self, numbers: ArrayLike) -> tuple[Ints, Ints]:
        """The row and the column of each trace; both are -1 for one that is off the grid, and for -1."""
        cells = self._cells[self._checked(numbers)]
        rows, columns = np.divmod(cells, len(self.xlines))
        return rows, np.where(cells < 0, -1, columns)

    @cached_property
    def _cells(self) -> Ints:
        cells = np.full(self.n_traces + 1, -1, np.int32)
        cells[self.grid.ravel()] = np.arange(self.grid.size, dtype=np.int32)
        cells[-1] = -1
        return cells

    def xy(self, numbers: ArrayLike) -> tuple[Floats, Floats] | None:
        """Coordinates in `xy_unit`, NaN for -1; None if the file has none."""
        if self.geometry is None:
            return None
        rows, columns = self.places(numbers)
        x, y = np.where(rows < 0, np.nan, self.geometry.to_xy(self.ilines[rows], self.xlines[columns]))
        return x, y

    def offsets(self, numbers: ArrayLike) -> Floats | None:
        """Signed metres from source to receiver, NaN for -1; None if the file does not tell."""
        return None

    def reach(self, numbers: ArrayLike) -> Floats | None:
        """Return metres east and north (..., 2) from source to receiver: NaN for -1, None if unknown."""
        return None

    def same_grid(self, other: "Survey") -> bool:
        """Whether a pick on one belongs on the other. Their sample intervals and time ranges may differ.

        They share kind, line numbers and vertical domain and, if both have coordinates, lie in one place.
        """
        if (self.kind, self.domain) != (other.kind, other.domain):
            return False
        if (self.line_label == "Crossline") != (other.line_label == "Crossline"):
            return False
        if not (np.array_equal(self.ilines, other.ilines) and np.array_equal(self.xlines, other.xlines)):
            return False
        here, there = self._landmarks, other._landmarks
        if here is None or there is None:
            return True
        apart = np.hypot(*(here - there))
        known = np.isfinite(apart)
        return not known.any() or bool(np.median(apart[known]) <= self._leeway(here))

    @cached_property
    def _landmarks(self) -> Floats | None:
        """X and Y in metres (2, places) at places all over the grid, NaN where they are unknown."""
        cells = np.linspace(0, self.grid.size - 1, _COMPARED).astype(np.int64)
        rows, columns = np.divmod(cells, len(self.xlines))
        if self.geometry:
            points = self.geometry.to_xy(self.ilines[rows], self.xlines[columns])
        elif (found := self.xy(self.grid[rows, columns])) is not None:
            points = found
        else:
            return None
        metres = np.stack(points) * (FOOT if self.xy_unit == "ft" else 1)
        return np.where(metres.any(axis=0), metres, np.nan)

    def _leeway(self, landmarks: Floats) -> float:
        """Half the distance between traces in metres, and at least what rounded coordinates differ by."""
        if size := self.frame.bin:
            step = min(size) * (FOOT if self.xy_unit == "ft" else 1)
        else:
            step = np.hypot(*(np.nanmax(landmarks, axis=1) - np.nanmin(landmarks, axis=1))) / self.grid.size
        return max(0.5 * step, 1.0)
