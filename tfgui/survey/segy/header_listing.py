"""A file's headers laid out for a person to read, even if the file cannot be opened."""

import re
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import numpy as np
from segyio import tracefield

from tfgui.errors import InputError
from tfgui.survey.segy.header_fields import INTERVAL, SAMPLE_COUNT, WIDTHS, column
from tfgui.survey.segy.layout import Layout
from tfgui.survey.segy.layout_detection import find_layout
from tfgui.survey.segy.text_header import TEXT_SIZE, decode_text
from tfgui.survey.segy_options import SegyOptions
from tfgui.survey.source_file import Source
from tfgui.text.questions import ReadingNotes

FIRST_TRACES = 5
_SAMPLED = 500
_NAMES = {byte: name for name, byte in tracefield.keys.items()}
_PLAINER = {
    1: "Trace in line",
    5: "Trace in file",
    13: "Channel",
    21: "CDP",
    25: "Trace in CDP",
    29: "Trace code",
    31: "Summed traces",
    33: "Fold",
    71: "Coordinate scalar",
    81: "Receiver X",
    85: "Receiver Y",
    105: "Lag time A",
    109: "Delay",
    115: "Sample count",
    117: "Sample interval",
    189: "Inline",
    193: "Crossline",
    215: "Time scalar",
}


@dataclass(frozen=True)
class ListedField:
    byte: int
    name: str  # by the standard, which the file need not follow
    lowest: int  # of traces from all over the file
    highest: int
    first: tuple[int, ...]  # in the first few traces


@dataclass(frozen=True)
class Listing:
    text: str
    fields: tuple[ListedField, ...] = ()  # those that hold anything, and those that the options name


def list_headers(path: Path, options: SegyOptions) -> Listing:
    source = Source(path)
    layout = _any_layout(source, options)
    text = decode_text(layout.head[:TEXT_SIZE] if layout else source.read(0, TEXT_SIZE).tobytes())
    if layout is None:
        return Listing(text)
    first = min(FIRST_TRACES, layout.n_traces)
    headers = layout.headers(source, np.r_[:first, layout.spread(_SAMPLED), layout.n_traces - 1])
    named = {
        byte for byte in (options.iline_byte, options.xline_byte, options.x_byte, options.y_byte) if byte
    }
    # Byte 221 is inside a standard field, but some programs put the inline there.
    widths = WIDTHS | dict.fromkeys({221, *named}, 4)
    fields = []
    for byte, width in sorted(widths.items()):
        kind = "u2" if width == 2 and (byte, "u2") in (INTERVAL, SAMPLE_COUNT) else f"i{width}"
        values = column(headers, (byte, kind), layout.order)
        if values.any() or byte in named:
            starts = tuple(values[:first].tolist())
            fields.append(ListedField(byte, _name(byte), int(values.min()), int(values.max()), starts))
    return Listing(text, tuple(fields))


def _any_layout(source: Source, options: SegyOptions) -> Layout | None:
    """Find a layout that locates the headers, trying each sample width if the format is unknown."""
    for attempt in (options, *(SegyOptions(format=code) for code in (2, 3, 8, 6, 7))):
        with suppress(InputError):
            notes = ReadingNotes()
            layout = find_layout(source, attempt, notes)
            if attempt is options or not notes.doubts:
                return layout
    return None


def _name(byte: int) -> str:
    if byte in _PLAINER or byte not in _NAMES:
        return _PLAINER.get(byte, "")
    words = re.sub(r"(?<=[a-z])(?=[A-Z\d])|_", " ", _NAMES[byte]).split()
    name = " ".join(word if word in ("CDP", "X", "Y") else word.lower() for word in words)
    return name[0].upper() + name[1:]
