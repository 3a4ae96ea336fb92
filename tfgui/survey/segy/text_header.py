"""The 3200-byte text header, in EBCDIC or ASCII."""

import re
import unicodedata
from dataclasses import replace

import numpy as np

from tfgui.survey.segy.header_fields import HEADER_SIZE
from tfgui.survey.segy.layout import HEAD_SIZE, Layout
from tfgui.survey.source_file import Source

TEXT_SIZE = 3200
_WIDTH = 80
_READABLE = re.compile(r"[A-Za-z0-9 ]+")
# Petrel and most seismic programs put square brackets where code page 37 has these two signs.
_SIGNS, _BRACKETS = "Ý¨", "[]"
_REVISIONS = {1: "SEG Y REV1", 2: "SEG-Y_REV2.0"}


def readability(text: str) -> float:
    """The share of letters, digits and spaces."""
    return sum(map(len, _READABLE.findall(text))) / max(len(text), 1)


def decode_text(raw: bytes) -> str:
    """Decode a text header into lines of 80 characters, as EBCDIC or ASCII, whichever reads better."""
    ebcdic = raw.decode("cp037").translate(str.maketrans(_SIGNS, _BRACKETS))
    text = max(raw.decode("latin-1"), ebcdic, key=readability)
    cards = [text[start : start + _WIDTH] for start in range(0, len(text), _WIDTH)]
    if any("\n" in card[:-2] for card in cards):  # free text, not cards
        cards = text.split("\n")
    blanks = {ord(each): " " for each in set(text) if not each.isprintable()}
    return "\n".join(card.translate(blanks).rstrip() for card in cards).rstrip()


def encode_text(text: str, revision: int = 1) -> bytes:
    """Encode text as forty numbered EBCDIC cards. Long lines are wrapped, and the excess is left out."""
    room = _WIDTH - 4
    lines = [
        line[start : start + room]
        for line in unicodedata.normalize("NFC", text).splitlines()
        for start in range(0, len(line) or 1, room)
    ]
    lines = [*(lines + [""] * 38)[:38], _REVISIONS[revision], "END TEXTUAL HEADER"]
    cards = (f"C{number:2} {line}".ljust(_WIDTH) for number, line in enumerate(lines, 1))
    return (
        "".join(cards).translate(str.maketrans(_BRACKETS + _SIGNS, _SIGNS + "Y?")).encode("cp037", "replace")
    )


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
    """End a layout at its last trace. No count in the binary header is believed if traces go on after it."""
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
