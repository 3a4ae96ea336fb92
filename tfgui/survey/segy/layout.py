"""Where the traces lie in a SEG-Y file and how their samples are stored."""

import struct
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from tfgui.arrays import Bools, Bytes, Ints
from tfgui.progress import Progress
from tfgui.survey.segy.header_fields import HEADER_SIZE, HeaderField, column, folded
from tfgui.survey.segy.sample_formats import FORMATS
from tfgui.survey.segy_options import Endian
from tfgui.survey.source_file import Source, require_memory
from tfgui.threads import spans

HEAD_SIZE = 3600
MAX_SAMPLES = 1_000_000
MAX_TRACES = 500_000_000
ORDERS: dict[Endian, str] = {"big": ">", "little": "<"}


def number_at(raw: bytes, byte: int, code: str) -> Any:
    """The number at a SEG-Y byte position, which counts from 1; `code` is struct's, such as ">H"."""
    return struct.unpack_from(code, raw, byte - 1)[0]


@dataclass(frozen=True)
class Layout:
    """The byte order, sample format, trace length and start of a SEG-Y or Seismic Unix file."""

    head: bytes  # the text and binary headers, as in the file
    endian: Endian
    format: int
    start: int  # bytes before the first trace
    header_size: int  # of each trace, with the extra headers of revision 2
    n_samples: int
    size: int  # of the file, less any trailer
    rival_format: int | None = None  # the other kind of float, when it is in doubt which the samples are
    extended: bool = False  # whether extension 1 follows each trace header

    @property
    def order(self) -> str:
        return ORDERS[self.endian]

    @property
    def width(self) -> int:
        return FORMATS[self.format].width

    @property
    def stride(self) -> int:
        return self.header_size + self.n_samples * self.width

    @property
    def n_traces(self) -> int:
        return max(0, self.size - self.start) // self.stride

    @property
    def spare(self) -> int:
        """Bytes after the last whole trace."""
        return (self.size - self.start) % self.stride

    @property
    def revision(self) -> int:
        """The SEG-Y revision. Writers disagree on which of its two bytes holds the major number."""
        major, minor = self.head[3500:3502]
        return major or minor if max(major, minor) <= 2 else 0

    @property
    def is_unix(self) -> bool:
        return self.start == 0

    def override(self, byte: int, code: str) -> Any:
        """A number by which revision 2 overrules a 16-bit one, or 0. Some writers leave filler there."""
        raw = self.head[byte - 1 : byte - 1 + struct.calcsize(code)]
        return self.binary(byte, code) if self.revision == 2 and len(set(raw)) > 1 else 0

    def binary(self, byte: int, code: str = "H") -> Any:
        return number_at(self.head, byte, self.order + code)

    def positions(self, numbers: Ints) -> Ints:
        """Where these traces' headers start."""
        return self.start + numbers.astype(np.int64) * self.stride

    def headers(self, source: Source, numbers: Ints, *, whole: bool = False) -> Bytes:
        """Read the headers (traces, 240) of these traces.

        With `whole`, a run of traces is read with its samples: more bytes, but it survives a cut in mid-read.
        """
        size = HEADER_SIZE * (1 + self.extended)
        length = self.stride if whole and (np.diff(numbers) == 1).all() else size
        rows = source.gather(self.positions(numbers), length)[:, :size]
        return folded(rows, self.order) if self.extended else rows

    def resemble_first(self, source: Source, numbers: Ints) -> Bools:
        """Whether what should be these traces' headers resemble the first, as samples or text would not."""
        headers = source.gather(self.positions(np.r_[0, numbers]), HEADER_SIZE)
        alike = headers[1:] == headers[0]
        filled = headers[0] != 0
        # Muted samples match the empty bytes of a header, so the filled ones must still be filled.
        kept = (headers[1:, filled] != 0).mean(axis=1) > 0.5 if filled.any() else True
        return (alike.mean(axis=1) > 0.6) & alike[:, 114:116].all(axis=1) & kept

    def spread(self, count: int) -> Ints:
        """The numbers of up to `count` traces from all over the file, the same each time."""
        if count >= self.n_traces:
            return np.arange(self.n_traces)
        # Steps of the golden ratio cannot keep time with the lines and land on one edge of the survey.
        return np.unique((np.arange(count) * 0.6180339887 % 1 * self.n_traces).astype(np.int64))


class Columns:
    """Chosen fields of every trace."""

    def __init__(
        self, source: Source, layout: Layout, fields: Iterable[HeaderField], progress: Progress
    ) -> None:
        count = layout.n_traces
        require_memory(100 * count, f"Indexing the {count:,} traces of {source.path.name}", "Export a part")
        self._columns = {field: np.zeros(count, field[1]) for field in fields}
        for span in spans(count, 2048):
            headers = layout.headers(source, np.arange(span.start, span.stop))
            used = np.bitwise_or.reduce(headers, axis=0).tobytes()
            for field, values in self._columns.items():
                # Most fields are empty, and zeros that are never written to take no memory.
                if any(used[field[0] - 1 : field[0] + 3]):
                    values[span] = column(headers, field, layout.order)
            progress(span.stop / count)

    def __getitem__(self, field: HeaderField | int) -> Ints:
        """A field, or the 4-byte integer at a byte position."""
        return self._columns[(field, "i4") if isinstance(field, int) else field]
