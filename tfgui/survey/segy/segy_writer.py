"""Writing new SEG-Y: revision 1, big-endian, IEEE floats, standard byte positions."""

import struct
from collections.abc import Iterable
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from segyio import BinField, TraceField

from tfgui.arrays import Floats, Ints
from tfgui.atomic import replacing
from tfgui.errors import Refusal
from tfgui.survey.segy import header_fields
from tfgui.survey.segy.header_fields import HEADER_SIZE, column
from tfgui.survey.segy.layout import HEAD_SIZE
from tfgui.survey.segy.sample_formats import IEEE
from tfgui.survey.segy.text_header import TEXT_SIZE, encode_text
from tfgui.threads import spans


def write_segy(
    path: str | Path,
    traces: Floats | Iterable[Floats],
    dt: float,
    *,
    t0: float = 0.0,
    ilines: ArrayLike | None = None,
    xlines: ArrayLike | None = None,
    x: ArrayLike | None = None,
    y: ArrayLike | None = None,
    offsets: ArrayLike | None = None,
    records: ArrayLike | None = None,
    text: str = "",
) -> None:
    """Write (traces, samples), or blocks of them, with one header value a trace. Lengths are in metres.

    With `offsets` or `records` the traces are shot gathers; otherwise a stack, which without line numbers
    is a 2D line. Offsets are rounded to the metre.
    """
    interval = round(dt * 1e6)
    if not 0 < interval < 65536 or abs(interval - dt * 1e6) > 1e-3:
        raise Refusal(f"SEG-Y holds a sample interval of 1 to 65,535 whole microseconds, not {dt:g} s.")
    if not header_fields.holds_delay(1000 * t0):
        raise Refusal(f"SEG-Y cannot hold a start time of {t0:g} s. Round it to whole milliseconds.")
    shots = offsets is not None or records is not None
    constants = {
        header_fields.TRACE_CODE: 1,
        header_fields.INTERVAL: interval,
        **header_fields.delay_fields(1000 * t0),
    }
    given = {
        TraceField.INLINE_3D: ilines,
        TraceField.CROSSLINE_3D: xlines,
        TraceField.CDP: xlines,
        TraceField.offset: offsets,
        TraceField.FieldRecord: records,
    }
    if x is not None and y is not None:
        divisor = 100 if max(np.abs(x).max(), np.abs(y).max()) < 2e7 else 1
        constants |= {header_fields.XY_SCALAR: -divisor, header_fields.XY_UNITS: 1}
        given |= {TraceField.CDP_X: np.multiply(x, divisor), TraceField.CDP_Y: np.multiply(y, divisor)}
    columns = {
        byte: np.rint(np.ravel(each)).astype(np.int32) for byte, each in given.items() if each is not None
    }
    if records is not None:
        columns[TraceField.TraceNumber] = _channels(columns[TraceField.FieldRecord])
    elif shots:
        constants[header_fields.RECORD] = 1
    counters = [TraceField.TRACE_SEQUENCE_LINE, TraceField.TRACE_SEQUENCE_FILE]
    counters.append(TraceField.TraceNumber if shots else TraceField.CDP)

    blocks: Iterable[Floats] = traces
    if isinstance(traces, np.ndarray):
        whole = np.atleast_2d(traces)
        blocks = (whole[span] for span in spans(len(whole), 512))
    done = n_samples = 0
    with replacing(Path(path)) as temporary, temporary.open("wb") as file:
        for block in blocks:
            if not n_samples:
                n_samples = constants[header_fields.SAMPLE_COUNT] = block.shape[1]
                file.write(encode_text(text) + _binary_header(interval, n_samples, shots))
            span = slice(done, done + len(block))
            if block.shape[1] != n_samples or any(len(each) < span.stop for each in columns.values()):
                raise Refusal("Give every trace the same number of samples and one value of each header.")
            values = dict.fromkeys(counters, np.arange(span.start, span.stop) + 1)
            values |= {byte: each[span] for byte, each in columns.items()}
            rows = np.zeros((len(block), HEADER_SIZE + 4 * n_samples), np.uint8)
            for field, constant in constants.items():
                column(rows, field, ">")[:] = constant
            for byte, numbers in values.items():
                column(rows, (byte, "i4"), ">")[:] = numbers
            rows[:, HEADER_SIZE:].view(">f4")[:] = block
            file.write(rows.data)
            done = span.stop
        if done == 0 or any(len(each) != done for each in columns.values()):
            raise Refusal("Give at least one trace, and one value of each header for each trace.")


def _channels(records: Ints) -> Ints:
    """Number the traces from 1 within each record."""
    numbers = np.arange(len(records))
    firsts = np.where(np.diff(records, prepend=records[0]) != 0, numbers, 0)
    return numbers - np.maximum.accumulate(firsts) + 1


def _binary_header(interval: int, n_samples: int, shots: bool) -> bytes:
    if not 0 < n_samples < 65536:
        raise Refusal(f"A SEG-Y trace holds 1 to 65,535 samples, not {n_samples:,}.")
    header = bytearray(HEAD_SIZE - TEXT_SIZE)
    values = {
        BinField.Interval: interval,
        BinField.Samples: n_samples,
        BinField.Format: IEEE,
        BinField.SortingCode: 1 if shots else 4,
        BinField.MeasurementSystem: 1,
        BinField.SEGYRevision: 0x0100,
        BinField.TraceFlag: 1,
    }
    for byte, value in values.items():
        struct.pack_into(">H", header, byte - TEXT_SIZE - 1, value)
    return bytes(header)
