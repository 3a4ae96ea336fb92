"""One pass over a file that collects header fields for every trace."""

from collections.abc import Iterable

import numpy as np

from tfgui.arrays import Ints
from tfgui.progress import Progress
from tfgui.survey.segy.header_fields import HeaderField, column
from tfgui.survey.segy.layout import Layout
from tfgui.survey.source_file import Source, require_memory
from tfgui.threads import spans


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
