"""The headers of a result: its source's, mended only where they would misdescribe the new samples.

A source that is not SEG-Y gets standard ones, from its geometry.
"""

import re
import struct
from collections.abc import Sequence

import numpy as np
from segyio import BinField, TraceField

from tfgui import __version__
from tfgui.arrays import Bytes, Ints
from tfgui.survey import Survey
from tfgui.survey.segy import header_fields
from tfgui.survey.segy.header_fields import HEADER_SIZE, HeaderField, column
from tfgui.survey.segy.layout import HEAD_SIZE, Layout
from tfgui.survey.segy.sample_formats import IEEE
from tfgui.survey.segy.segy_survey import SegySurvey
from tfgui.survey.segy.text_header import TEXT_SIZE, encode_text

_LARGEST = 65535  # in the 16 bits that revision 1 has for the interval and the sample count
_REVISION_0_END = 3260
_EXACT_INTERVAL, _BYTE_ORDER = 3273, 3297
_STACKED = 4
_LASTING_OPTIONS = {"iline_byte", "xline_byte", "x_byte", "y_byte", "kind", "xy_format"}
_CARD_NUMBER = re.compile(r"^C ?\d{0,2}\b ?")
_SUPERSEDED = re.compile(r"Vertical axis:|Open with:|SEG.Y.REV|END (TEXTUAL|EBCDIC)", re.IGNORECASE)
_SWAPPED = [byte - 1 + at for byte, width in header_fields.WIDTHS.items() for at in reversed(range(width))]


def _inherited(survey: Survey) -> Layout | None:
    """Return the layout of a source whose file headers the result can take over, or None."""
    return survey.layout if isinstance(survey, SegySurvey) and not survey.layout.is_unix else None


def _order(survey: Survey) -> str:
    layout = _inherited(survey)
    return layout.order if layout else ">"


def sample_type(survey: Survey) -> str:
    """numpy's name for the samples of a result: IEEE floats, in the byte order of a SEG-Y source."""
    return _order(survey) + "f4"


def _intervals(survey: Survey) -> tuple[float, int]:
    """The sample interval in SEG-Y's unit: exactly, and as 16 bits hold it (0 if they cannot)."""
    exact = survey.dt * survey.domain.z_scale * 1000
    return exact, round(exact) if round(exact) <= _LARGEST else 0


def _short_count(survey: Survey) -> int:
    return survey.n_samples if survey.n_samples <= _LARGEST else 0


def _revision(survey: Survey) -> int:
    """Return the oldest SEG-Y revision that can hold the result: 1 for IEEE floats, 2 for little-endian."""
    (exact, rounded), layout = _intervals(survey), _inherited(survey)
    beyond = abs(exact - rounded) > 1e-6 * exact or survey.n_samples > _LARGEST
    return 2 if beyond or (layout and (layout.revision == 2 or layout.endian == "little")) else 1


def file_header(survey: Survey, description: Sequence[str]) -> bytes:
    """The first 3600 bytes of a result."""
    layout, revision, (exact, rounded) = _inherited(survey), _revision(survey), _intervals(survey)
    head = bytearray(encode_text(_text(survey, description), revision).ljust(HEAD_SIZE, b"\0"))
    values: list[tuple[int, str, float]] = [
        (BinField.Interval, "H", rounded),
        (BinField.Samples, "H", _short_count(survey)),
        (BinField.Format, "H", IEEE),
        (BinField.TraceFlag, "H", 1),
        (BinField.SEGYRevision, "B", revision),
    ]
    if layout:
        head[TEXT_SIZE:_REVISION_0_END] = layout.head[TEXT_SIZE:_REVISION_0_END]
    else:
        values += [
            (BinField.SortingCode, "H", 0 if survey.kind == "gathers" else _STACKED),
            (BinField.MeasurementSystem, "H", 2 if survey.xy_unit == "ft" else 1),
        ]
    if revision == 2:
        values += [
            (BinField.ExtSamples, "I", survey.n_samples),
            (_EXACT_INTERVAL, "d", exact),
            (_BYTE_ORDER, "I", 0x01020304),
        ]
    for byte, code, value in values:
        struct.pack_into(_order(survey) + code, head, byte - 1, value)
    return bytes(head)


def trace_headers(survey: Survey, numbers: Ints) -> Bytes:
    """Return the result's headers (traces, 240), with any overruled interval replaced and no weighting."""
    if not isinstance(survey, SegySurvey):
        return _from_geometry(survey, numbers)
    headers, order = survey.headers(numbers), _order(survey)
    if order != survey.layout.order:
        headers = np.ascontiguousarray(headers[:, _SWAPPED])
    if survey.options.dt:
        column(headers, header_fields.INTERVAL, order)[:] = _intervals(survey)[1]
    if not survey.options.names_byte(header_fields.WEIGHT[0]):
        column(headers, header_fields.WEIGHT, order)[:] = 0
    return headers


def _from_geometry(survey: Survey, numbers: Ints) -> Bytes:
    rows, columns = survey.places(numbers)
    ilines, xlines = survey.ilines[rows], survey.xlines[columns]
    counts = {
        TraceField.TRACE_SEQUENCE_LINE: columns + 1,
        TraceField.TRACE_SEQUENCE_FILE: numbers + 1,
        TraceField.FieldRecord: ilines,
        TraceField.CDP: xlines,
        TraceField.INLINE_3D: ilines,
        TraceField.CROSSLINE_3D: xlines,
    }
    values: dict[HeaderField, Ints | int] = {
        **{(byte, "i4"): each for byte, each in counts.items()},
        **header_fields.delay_fields(survey.t0 * survey.domain.z_scale),
        header_fields.TRACE_CODE: 1,
        header_fields.SAMPLE_COUNT: _short_count(survey),
        header_fields.INTERVAL: _intervals(survey)[1],
    }
    if geometry := survey.geometry:
        corners = geometry.to_xy(survey.ilines[[0, 0, -1, -1]], survey.xlines[[0, -1, 0, -1]])
        divisor = next((each for each in (100, 10) if np.abs(corners).max() * each < 2**31 - 1), 1)
        values |= {header_fields.XY_SCALAR: -divisor, header_fields.XY_UNITS: 1}
        for pair in (header_fields.CDP_XY, header_fields.SOURCE_XY):  # Petrel looks at the second
            for byte, each in zip(pair, geometry.to_xy(ilines, xlines), strict=True):
                values[byte, "i4"] = np.rint(each * divisor).astype(np.int64)
    headers = np.zeros((len(numbers), HEADER_SIZE), np.uint8)
    for field, value in values.items():
        column(headers, field, ">")[:] = value
    headers[numbers < 0] = 0
    return headers


def _text(survey: Survey, description: Sequence[str]) -> str:
    """Write the text header: what was done, how to read the file, and as much of the source's as fits."""
    domain, start = survey.domain, survey.t0 * survey.domain.z_scale
    lines = [f"Written by tfgui {__version__} from {survey.path.name}"]
    is_segy = isinstance(survey, SegySurvey)
    if domain.is_depth or survey.options.domain or not is_segy:
        lines.append(domain.statement)
    if not is_segy:
        lines.append(
            "Trace header bytes: inline 189, crossline 193" + ", X 181, Y 185" * bool(survey.geometry)
        )
    if not header_fields.holds_delay(start):
        lines.append(f"The first sample is at {start:.10g} {domain.z_unit}; byte 109 holds it rounded")
    options = survey.options.model_dump(include=_LASTING_OPTIONS, exclude_none=True)
    lines += [f"Open with: {name}={value}" for name, value in options.items()]
    cards = (_CARD_NUMBER.sub("", card) for card in survey.text_header.splitlines())
    inherited = [card for card in cards if card.strip() and not _SUPERSEDED.search(card)]
    return "\n".join(
        [*lines, *description, *(["", "Text header of the source:", *inherited] * bool(inherited))]
    )
