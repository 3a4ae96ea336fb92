"""An open SEG-Y file: a volume, a 2D line or gathers."""

from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.progress import Progress, part, silent
from tfgui.survey import headers as fields
from tfgui.survey.cache import cached_index
from tfgui.survey.domain import DOMAINS, FOOT
from tfgui.survey.facts import list_facts
from tfgui.survey.headers import Pair, column, scaled
from tfgui.survey.layout import HEADER_SIZE, find_layout
from tfgui.survey.options import Notes, SegyOptions, checked_options, counted, with_stated
from tfgui.survey.reader import Reader
from tfgui.survey.samples import FLOAT_FORMATS
from tfgui.survey.source import Bytes, Source
from tfgui.survey.text import TEXT_SIZE, decode_text
from tfgui.threads import spans

_CHECKED_WHOLE = 8_000_000  # samples; of a larger file only some traces are checked on opening
_CHECKED_TRACES = 200


def open_survey(path: str | Path, *, progress: Progress = silent, **overrides: Any) -> "Survey":
    """Index a SEG-Y file, whose samples are read only when asked for.

    `overrides` are the fields of `SegyOptions`. Whatever had to be guessed or repaired is in `.warnings`.
    """
    return Survey(Path(path), checked_options(overrides), progress)


class Survey:
    """Traces on a grid of `ilines` by `xlines`. Times are in seconds, depths in km.

    `grid` holds trace numbers in file order, and -1 for a hole. A 2D line is one row, and so is each gather.
    Safe to share between threads.
    """

    def __init__(self, path: Path, options: SegyOptions, progress: Progress = silent) -> None:
        self._source, self._notes = Source(path), Notes()
        self.layout = find_layout(self._source, options, self._notes)
        self.text_header = decode_text(self.layout.head[:TEXT_SIZE])
        options = with_stated(options, self.text_header)
        index = cached_index(self._source, self.layout, options, part(progress, 0, 0.95))
        self._reader = Reader(self._source, self.layout)
        self._summary = summary = index.summary
        self._dead, self._shifts = index.dead, index.shifts

        self.path, self.name, self.options = self._source.path, path.stem, options
        self.kind, self.domain, self.geometry = summary.kind, DOMAINS[summary.domain], summary.geometry
        self.line_label, self.trace_label = summary.labels
        self.line_bytes, self.xy_bytes, self.xy_unit = summary.line_bytes, summary.xy_bytes, summary.xy_unit
        self.ilines, self.xlines, self.grid = index.ilines, index.xlines, index.grid
        self.dt, self.t0 = summary.dt, summary.t0
        self.n_traces = self.layout.n_traces
        self.n_samples = self.layout.n_samples + int(index.shifts.max(initial=0))
        self.doubts = self._notes.doubts + summary.notes.doubts

        small = self.n_traces * self.layout.n_samples <= _CHECKED_WHOLE
        most = min(_CHECKED_TRACES, _CHECKED_WHOLE // self.layout.n_samples)
        self._check(self.layout.spread(self.n_traces if small else most), part(progress, 0.95, 1))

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
        warnings = self._notes.warnings + self._summary.notes.warnings
        counts = self._reader.bad_counts
        if traces := int(np.count_nonzero(counts)):
            warnings.append(
                f"NaN or infinite: {'' if self._all_checked else 'at least '}"
                f"{counted(int(counts.sum()), 'sample')} in {counted(traces, 'trace')}. They count as "
                "zero in transforms and are blank in pictures."
            )
        return warnings

    def facts(self) -> list[tuple[str, str]]:
        """Labels and values that describe the file."""
        return list_facts(self)

    def check_samples(self, progress: Progress = silent) -> None:
        """Read the whole file, so that `warnings` counts every bad sample."""
        self._check(np.arange(self.n_traces), progress)

    def _check(self, numbers: Ints, progress: Progress) -> None:
        length = self.layout.n_samples
        if self.layout.format in FLOAT_FORMATS:
            for span in spans(len(numbers), max(1, 500_000 // length)):
                self._reader.windows(numbers[span], np.zeros_like(numbers[span]), length, 0.0)
                progress(span.stop / len(numbers))
        self._all_checked = len(numbers) == self.n_traces

    def traces(self, start: int = 0, stop: int | None = None) -> Floats:
        """float32 (traces, samples) in file order and as stored, but with zeros for bad samples.

        Unlike `read`, it neither blanks dead traces nor lines up traces whose delays differ.
        """
        numbers = np.arange(*slice(start, stop).indices(self.n_traces))
        return self._reader.windows(numbers, np.zeros_like(numbers), self.layout.n_samples, 0.0)

    def read(self, numbers: ArrayLike, blank: float = 0.0) -> Floats:
        """float32 (..., samples) on the axis `times`, with `blank` for holes, dead traces and bad samples."""
        return self.windows(numbers, 0, self.n_samples, blank)

    def windows(self, numbers: ArrayLike, starts: ArrayLike, length: int, blank: float = 0.0) -> Floats:
        """As `read`, but `length` samples from sample `starts` of each trace, with zeros beyond its ends."""
        wanted = self._checked(numbers)
        firsts = np.broadcast_to(np.asarray(starts, np.int64), wanted.shape).ravel()
        flat = np.where(self._dead[wanted], -1, wanted).ravel()
        if len(self._shifts):
            firsts = firsts - self._shifts[flat]
        out = self._reader.windows(flat, firsts, length, blank)
        if blank != 0 and length:
            quiet = np.flatnonzero((flat >= 0) & (out[:, length // 2] == 0))
            out[quiet[self._reader.are_empty(flat[quiet])]] = blank
        return out.reshape(*wanted.shape, length)

    def cut(
        self, rows: ArrayLike, columns: ArrayLike, starts: ArrayLike, length: int, blank: float = 0.0
    ) -> Floats:
        """As `windows`, of the traces at these rows and columns of the grid."""
        return self.windows(self.grid[np.asarray(rows), np.asarray(columns)], starts, length, blank)

    def _checked(self, numbers: ArrayLike) -> Ints:
        wanted = np.asarray(numbers, np.int64)
        if wanted.size and not (wanted.min() >= -1 and wanted.max() < self.n_traces):
            raise Refusal(f"Trace numbers of {self.name} run from 0 to {self.n_traces - 1}, or -1 for none.")
        return wanted

    def headers(self, numbers: ArrayLike) -> Bytes:
        """uint8 (traces, 240) in the file's byte order, zeros for -1.

        They describe what `read` gives: where delays differ between traces, all are set to the earliest.
        """
        wanted = self._checked(numbers).ravel()
        headers = np.empty((len(wanted), HEADER_SIZE), np.uint8)
        for span in spans(len(wanted), 4096):
            headers[span] = self.layout.headers(self._source, np.maximum(wanted[span], 0))
        if len(self._shifts):
            order = self.layout.order
            earliest = np.flatnonzero((self._shifts == 0) & ~self._dead)[:1]
            model = self.layout.headers(self._source, earliest)
            for field in (fields.DELAY, fields.TIME_SCALAR):
                column(headers, field, order)[:] = column(model, field, order)
            column(headers, fields.SAMPLE_COUNT, order)[:] = self.n_samples if self.n_samples < 65536 else 0
        headers[wanted < 0] = 0
        return headers

    def _points(self, headers: Bytes, pair: Pair) -> Floats:
        scalars = column(headers, fields.XY_SCALAR, self.layout.order)
        return np.stack([scaled(column(headers, (byte, "i4"), self.layout.order), scalars) for byte in pair])

    def xy(self, numbers: ArrayLike) -> tuple[Floats, Floats] | None:
        """Coordinates in `xy_unit`, NaN for -1; None if the file has none."""
        if self.xy_bytes is None:
            return None
        wanted = self._checked(numbers)
        points = self._points(self.headers(wanted), self.xy_bytes).reshape(2, *wanted.shape)
        x, y = np.where(wanted < 0, np.nan, points)
        return x, y

    def offsets(self, numbers: ArrayLike) -> Floats | None:
        """Signed metres from source to receiver, NaN for -1; None if the file does not tell."""
        if self._summary.offsets_from is None:
            return None
        wanted = self._checked(numbers)
        headers = self.headers(wanted)
        offsets: Floats
        if self._summary.offsets_from == "header":
            offsets = column(headers, fields.OFFSET, self.layout.order).astype(np.float64)
        else:
            reach = self._reach(headers)
            offsets = np.hypot(*reach) * np.where(self._spread_direction @ reach < 0, -1, 1)
        metres = offsets.reshape(wanted.shape) * (FOOT if self.xy_unit == "ft" else 1)
        return np.where(wanted < 0, np.nan, metres)

    def _reach(self, headers: Bytes) -> Floats:
        return self._points(headers, fields.RECEIVER_XY) - self._points(headers, fields.SOURCE_XY)

    @cached_property
    def _spread_direction(self) -> Floats:
        """From the first receiver of the first gather to its last: the side on which offsets are positive."""
        row = self.grid[0][self.grid[0] >= 0]
        return np.diff(self._reach(self.headers(row[[0, -1]])))[:, 0]
