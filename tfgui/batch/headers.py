"""The headers of a result: its source's, mended only where they would misdescribe the new samples."""

import re
import struct
from collections.abc import Sequence

from segyio import BinField

from tfgui import __version__
from tfgui.arrays import Ints
from tfgui.survey import Survey
from tfgui.survey.segy.headers import INTERVAL, TIME_SCALAR, column
from tfgui.survey.segy.layout import HEAD_SIZE
from tfgui.survey.segy.samples import IEEE
from tfgui.survey.segy.text import TEXT_SIZE, encode_text
from tfgui.survey.source import Bytes

_LARGEST = 65535  # in the 16 bits that revision 1 has for the interval and the sample count
_REVISION_0_END = 3260
_EXACT_INTERVAL, _BYTE_ORDER = 3273, 3297
_LASTING_OPTIONS = {"iline_byte", "xline_byte", "x_byte", "y_byte", "kind"}
_CARD_NUMBER = re.compile(r"^C ?\d{0,2}\b ?")
_SUPERSEDED = re.compile(r"Vertical axis:|Open with:|SEG.Y.REV|END (TEXTUAL|EBCDIC)", re.IGNORECASE)


def sample_type(survey: Survey) -> str:
    """numpy's name for the samples of a result."""
    return survey.layout.order + "f4"


def _intervals(survey: Survey) -> tuple[float, int]:
    """The sample interval in SEG-Y's unit: exactly, and as 16 bits hold it (0 if they cannot)."""
    exact = survey.dt * survey.domain.z_scale * 1000
    return exact, round(exact) if round(exact) <= _LARGEST else 0


def _needs_revision_2(survey: Survey) -> bool:
    exact, rounded = _intervals(survey)
    return abs(exact - rounded) > 1e-6 * exact or survey.n_samples > _LARGEST


def file_header(survey: Survey, description: Sequence[str]) -> bytes:
    """The first 3600 bytes of a result, which has IEEE floats in the byte order of its source."""
    layout = survey.layout
    head = bytearray(encode_text(_text(survey, description)) + layout.head[TEXT_SIZE:_REVISION_0_END])
    head += bytes(HEAD_SIZE - len(head))
    exact, rounded = _intervals(survey)
    values: list[tuple[int, str, float]] = [
        (BinField.Interval, "H", rounded),
        (BinField.Samples, "H", survey.n_samples if survey.n_samples <= _LARGEST else 0),
        (BinField.Format, "H", IEEE),
        (BinField.TraceFlag, "H", 1),
    ]
    # The revision decides how the delay is read, so it is the source's unless that cannot hold the result.
    revision = slice(BinField.SEGYRevision - 1, BinField.SEGYRevision + 1)
    if _needs_revision_2(survey) or layout.revision == 2:
        head[revision] = b"\2\0"
        values += [
            (BinField.ExtSamples, "I", survey.n_samples),
            (_EXACT_INTERVAL, "d", exact),
            (_BYTE_ORDER, "I", 0x01020304),
        ]
    elif layout.revision:
        head[revision] = layout.head[revision]
    for byte, code, value in values:
        struct.pack_into(layout.order + code, head, byte - 1, value)
    return bytes(head)


def trace_headers(survey: Survey, numbers: Ints) -> Bytes:
    """(traces, 240). An interval that the user has overruled is replaced."""
    headers, order = survey.headers(numbers), survey.layout.order
    if survey.options.dt:
        column(headers, INTERVAL, order)[:] = _intervals(survey)[1]
    if _needs_revision_2(survey) and not survey.layout.revision:
        column(headers, TIME_SCALAR, order)[:] = 0  # it meant nothing in the source
    return headers


def _text(survey: Survey, description: Sequence[str]) -> str:
    """What was done, how to read the file, and as much of the source's own text as fits."""
    lines = [f"Written by tfgui {__version__} from {survey.path.name}"]
    if survey.domain.is_depth or survey.options.domain:
        lines.append(survey.domain.statement)
    options = survey.options.model_dump(include=_LASTING_OPTIONS, exclude_none=True)
    lines += [f"Open with: {name}={value}" for name, value in options.items()]
    cards = (_CARD_NUMBER.sub("", card) for card in survey.text_header.splitlines())
    inherited = [card for card in cards if card.strip() and not _SUPERSEDED.search(card)]
    return "\n".join(
        [*lines, *description, *(["", "Text header of the source:", *inherited] * bool(inherited))]
    )
