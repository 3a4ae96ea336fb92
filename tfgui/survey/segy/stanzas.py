"""What lies before and after the traces: extended text headers, and the trailers of revision 2."""

from dataclasses import replace

import numpy as np

from tfgui.survey.segy.header_fields import HEADER_SIZE
from tfgui.survey.segy.layout import HEAD_SIZE, Layout
from tfgui.survey.segy.text_header import TEXT_SIZE, decode_text
from tfgui.survey.source_file import Source

_MAX_TEXTS = 1000


def _is_text(raw: bytes) -> bool:
    """Whether this is an extended text header. A trace header is full of zero bytes."""
    return len(raw) == TEXT_SIZE and (
        raw[:HEADER_SIZE].count(0) < 8 or decode_text(raw[:80]).startswith("((")
    )


def trace_starts(source: Source, claim: Layout) -> list[int]:
    """Where the first trace may start, after any extended text headers."""
    stated = claim.binary(3505, "h")
    starts = [claim.binary(3521, "Q")] if claim.revision == 2 else []
    starts += [HEAD_SIZE + TEXT_SIZE * stated] if stated >= 0 else []
    position = HEAD_SIZE
    for _ in range(_MAX_TEXTS):
        raw = source.read(position, TEXT_SIZE).tobytes()
        if not _is_text(raw):
            break
        position += TEXT_SIZE
        if "endtext" in decode_text(raw[:80]).lower():
            break
    starts = [start for start in [*starts, position] if HEAD_SIZE <= start < source.size]
    return list(dict.fromkeys([*starts, HEAD_SIZE]))


def without_trailer(source: Source, layout: Layout) -> Layout:
    """Ending with the last trace. No count in the binary header is believed if traces go on after it."""
    if layout.revision != 2:
        return layout

    def is_trailer(end: int) -> bool:
        number, spare = divmod(end - layout.start, layout.stride)
        if number < 1 or spare or end > layout.size:
            return False
        return end + HEADER_SIZE > layout.size or not layout.resemble_first(source, np.array([number]))[0]

    stanzas = layout.binary(3529, "i")
    by_traces = layout.start + layout.override(3513, "Q") * layout.stride
    by_stanzas = layout.size - stanzas * TEXT_SIZE
    if is_trailer(by_traces):
        return replace(layout, size=by_traces)
    if 0 < stanzas <= _MAX_TEXTS and by_stanzas > layout.start:
        if is_trailer(by_stanzas) or _is_text(source.read(layout.size - TEXT_SIZE, TEXT_SIZE).tobytes()):
            return replace(layout, size=by_stanzas)
    elif stanzas == -1:
        ends = range(layout.size, max(layout.start, layout.size - _MAX_TEXTS * TEXT_SIZE), -TEXT_SIZE)
        return replace(layout, size=min(filter(is_trailer, ends), default=layout.size))
    return layout
