"""An open SEG-Y file: a volume, a 2D line or gathers."""

import sys
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Bytes, Floats, Ints, RawSamples
from tfgui.progress import Progress, part, silent
from tfgui.survey.domain import DOMAINS, FOOT
from tfgui.survey.segy import header_fields
from tfgui.survey.segy.coordinates import are_angles, read_points
from tfgui.survey.segy.header_fields import HEADER_SIZE, Pair, column, scaled
from tfgui.survey.segy.index_cache import cached_index
from tfgui.survey.segy.layout_detection import find_layout
from tfgui.survey.segy.sample_formats import FLOAT_FORMATS, FORMATS, IBM, IEEE
from tfgui.survey.segy.sample_reader import SampleReader
from tfgui.survey.segy.text_header import TEXT_SIZE, decode_text
from tfgui.survey.segy_options import SegyOptions, XyFormat, note_bad_samples, with_stated
from tfgui.survey.source_file import Source
from tfgui.survey.survey import Survey
from tfgui.survey.survey_frame import SurveyFrame, file_size
from tfgui.text.questions import ReadingNotes
from tfgui.threads import spans

_CHECKED_WHOLE = 8_000_000  # samples; of a larger file only some traces are checked on opening
_CHECKED_TRACES = 200
_RUN = 1 << 21  # bytes of whole traces that are read at once for their headers


class SegySurvey(Survey):
    """A SEG-Y or Seismic Unix file, read on demand through an index of its trace headers."""

    def __init__(self, path: Path, options: SegyOptions, progress: Progress = silent) -> None:
        self._source, self._notes = Source(path), ReadingNotes()
        self.layout = find_layout(self._source, options, self._notes)
        self.text_header = decode_text(self.layout.head[:TEXT_SIZE])
        options = with_stated(options, self.text_header)
        index = cached_index(self._source, self.layout, options, part(progress, 0, 0.95))
        self._reader = SampleReader(self._source, self.layout, index.weights)
        self._summary = summary = index.summary
        self._dead, self._shifts = index.dead, index.shifts

        frame = SurveyFrame(
            ilines=index.ilines,
            xlines=index.xlines,
            grid=index.grid,
            n_traces=self.layout.n_traces,
            n_samples=self.layout.n_samples + int(index.shifts.max(initial=0)),
            dt=summary.dt,
            t0=summary.t0,
            geometry=summary.geometry,
            domain=DOMAINS[summary.domain],
            kind=summary.kind,
            labels=summary.labels,
            xy_unit=summary.xy_unit,
        )
        super().__init__(self._source.path, frame)
        self.options, self.size = options, self._source.size
        self.line_bytes, self.xy_bytes = summary.line_bytes, summary.xy_bytes
        self.xy_format = summary.xy_format
        self.doubts = self._notes.doubts + summary.notes.doubts

        small = self.n_traces * self.layout.n_samples <= _CHECKED_WHOLE
        most = min(_CHECKED_TRACES, _CHECKED_WHOLE // self.layout.n_samples)
        self._check(self.layout.spread(self.n_traces if small else most), part(progress, 0.95, 1))

    @property
    def warnings(self) -> list[str]:
        bad = note_bad_samples(self._reader.bad_counts, self._all_checked)
        return self._notes.assumed + self._summary.notes.assumed + bad

    def facts(self) -> list[tuple[str, str]]:
        pairs = (("Line bytes", self.line_bytes), ("X, Y bytes", self.xy_bytes))
        order = ", little-endian" if self.layout.endian == "little" else ""
        return [
            *super().facts(),
            *((label, f"{pair[0]}, {pair[1]}") for label, pair in pairs if pair),
            ("Format", "Seismic Unix, " * self.layout.is_unix + FORMATS[self.layout.format].label + order),
            ("Size", file_size(self.size)),
        ]

    def check(self) -> None:
        self._source.check()

    def check_samples(self, progress: Progress = silent) -> None:
        self._check(np.arange(self.n_traces), progress)

    def _check(self, numbers: Ints, progress: Progress) -> None:
        length = self.layout.n_samples
        if self.layout.format in FLOAT_FORMATS:
            for span in spans(len(numbers), max(1, 500_000 // length)):
                self._reader.windows(numbers[span], np.zeros_like(numbers[span]), length, 0.0)
                progress(span.stop / len(numbers))
        self._all_checked = len(numbers) == self.n_traces

    def traces(self, start: int = 0, stop: int | None = None) -> Floats:
        """Read a run of traces in file order and as stored, as float32 with zeros for bad samples.

        Unlike `read`, it neither blanks dead traces nor lines up traces whose delays differ.
        """
        numbers = np.arange(*slice(start, stop).indices(self.n_traces))
        return self._reader.windows(numbers, np.zeros_like(numbers), self.layout.n_samples, 0.0)

    def _windows(self, numbers: Ints, starts: Ints, length: int, blank: float) -> Floats:
        live = np.where(self._dead[numbers], -1, numbers)
        if len(self._shifts):
            starts = starts - self._shifts[live]
        out = self._reader.windows(live, starts, length, blank)
        if blank != 0:
            quiet = np.flatnonzero((live >= 0) & (out[:, length // 2] == 0))
            out[quiet[self._reader.are_empty(live[quiet])]] = blank
        return out

    def words(self, numbers: Ints, starts: Ints, length: int) -> RawSamples | None:
        layout = self.layout
        if layout.format not in (IBM, IEEE) or layout.start % 4 or len(self._shifts):
            return None
        places = layout.positions(numbers) + layout.header_size + 4 * starts
        if places.min() < 0 or places.max() + 4 * length > self.size:
            return None
        if (mapped := self._source.mapped(places, 4 * length)) is None:
            return None
        data = np.ndarray(self.size // 4, np.float32, mapped)
        highs = np.where(self._dead[numbers], 0, layout.n_samples) - starts
        return RawSamples(
            data, places // 4, -starts, highs, layout.endian != sys.byteorder, layout.format == IBM
        )

    def headers(self, numbers: ArrayLike) -> Bytes:
        """Read trace headers as uint8 (traces, 240) in the file's byte order, with zeros for -1.

        They describe what `read` gives: every trace starts at `t0`, and has the coordinates of extension 1.
        """
        wanted, order = self._checked(numbers).ravel(), self.layout.order
        headers = self._stored_headers(wanted, whole=True)
        start = self.t0 * self.domain.z_scale
        stated = scaled(
            *(column(headers, field, order) for field in (header_fields.DELAY, header_fields.TIME_SCALAR))
        )
        for field, value in header_fields.delay_fields(start).items():
            if not self.options.names_byte(field[0]):
                column(headers, field, order)[np.abs(stated - start) > 1e-6] = value
        if len(self._shifts):
            column(headers, header_fields.SAMPLE_COUNT, order)[:] = (
                self.n_samples if self.n_samples < 65536 else 0
            )
        headers[wanted < 0] = 0
        return headers

    def _stored_headers(self, numbers: Ints, *, whole: bool = False) -> Bytes:
        headers = np.empty((len(numbers), HEADER_SIZE), np.uint8)
        for span in spans(len(numbers), max(1, _RUN // self.layout.stride) if whole else 4096):
            headers[span] = self.layout.headers(self._source, np.maximum(numbers[span], 0), whole=whole)
        return headers

    def _points(self, headers: Bytes, pair: Pair, form: XyFormat) -> Floats:
        words = np.stack([column(headers, (byte, "i4"), self.layout.order) for byte in pair])
        return read_points(words, column(headers, header_fields.XY_SCALAR, self.layout.order), form)

    def xy(self, numbers: ArrayLike) -> tuple[Floats, Floats] | None:
        if self.xy_bytes is None:
            return None
        wanted = self._checked(numbers)
        points = self._points(self._stored_headers(wanted.ravel()), self.xy_bytes, self.xy_format)
        x, y = np.where(wanted < 0, np.nan, points.reshape(2, *wanted.shape))
        return x, y

    def offsets(self, numbers: ArrayLike) -> Floats | None:
        if self._summary.offsets_from is None:
            return None
        wanted = self._checked(numbers)
        headers = self.headers(wanted)
        offsets: Floats
        if self._summary.offsets_from == "header":
            offsets = column(headers, header_fields.OFFSET, self.layout.order).astype(np.float64)
        else:
            reach = self._reach(headers)
            offsets = np.hypot(*reach) * np.where(self._spread_direction @ reach < 0, -1, 1)
        metres = offsets.reshape(wanted.shape) * (FOOT if self.xy_unit == "ft" else 1)
        return np.where(wanted < 0, np.nan, metres)

    def reach(self, numbers: ArrayLike) -> Floats | None:
        if not self._has_reach:
            return None
        wanted = self._checked(numbers)
        metres = self._reach(self.headers(wanted)).T * (FOOT if self.xy_unit == "ft" else 1)
        return np.where(wanted[..., None] < 0, np.nan, metres.reshape(*wanted.shape, 2))

    @cached_property
    def _has_reach(self) -> bool:
        headers = self.headers(self.layout.spread(200))
        x, y = self._points(headers, header_fields.RECEIVER_XY, self._summary.reach_format)
        angles = are_angles(int(column(headers, header_fields.XY_UNITS, self.layout.order).max()), x, y)
        return bool((x.any() or y.any()) and np.ptp(self._reach(headers), axis=1).any() and not angles)

    def _reach(self, headers: Bytes) -> Floats:
        form = self._summary.reach_format
        return self._points(headers, header_fields.RECEIVER_XY, form) - self._points(
            headers, header_fields.SOURCE_XY, form
        )

    @cached_property
    def _spread_direction(self) -> Floats:
        """The direction in which offsets are positive: from the first gather's first receiver to its last."""
        row = self.grid[0][self.grid[0] >= 0]
        return np.diff(self._reach(self.headers(row[[0, -1]])))[:, 0]
