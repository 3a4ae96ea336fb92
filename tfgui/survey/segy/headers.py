"""Trace header fields, and one pass over a file that collects them for every trace."""

from collections.abc import Iterable

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.progress import Progress
from tfgui.survey.segy.layout import Layout
from tfgui.survey.source import Bytes, Source, require_memory
from tfgui.threads import spans

# A field is its first byte, counted from 1, and its numpy type.
HeaderField = tuple[int, str]
Pair = tuple[int, int]

RECORD = (9, "i4")
CHANNEL = (13, "i4")
CDP = (21, "i4")
TRACE_CODE = (29, "i2")
OFFSET = (37, "i4")
XY_SCALAR = (71, "i2")
XY_UNITS = (89, "i2")
DELAY = (109, "i2")
SAMPLE_COUNT = (115, "u2")
INTERVAL = (117, "u2")
TIME_SCALAR = (215, "i2")

SOURCE_XY = (73, 77)
RECEIVER_XY = (81, 85)
CDP_XY = (181, 185)
LINES = (189, 193)

DEAD = 2  # the trace code of a dead trace


def column(headers: Bytes, field: HeaderField, order: str) -> Ints:
    """One field of (traces, 240) headers, as a view that can be written to."""
    byte, kind = field
    return headers[:, byte - 1 : byte - 1 + int(kind[1])].view(order + kind)[:, 0]


def scaled(values: Ints, scalars: Ints) -> Floats:
    """SEG-Y's rule: a negative scalar divides, a positive one multiplies and zero means one."""
    factors = scalars.astype(np.float64)
    return values * np.maximum(factors, 1) / np.maximum(-factors, 1)


def varies(values: Ints) -> bool:
    return bool(values.min() != values.max())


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
