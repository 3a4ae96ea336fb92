"""Seismic Unix files: SEG-Y's traces in IEEE floats, in either byte order, with no file headers."""

import struct

import numpy as np

from tfgui.survey.segy.header_fields import HEADER_SIZE
from tfgui.survey.segy.layout import HEAD_SIZE, ORDERS, Layout, number_at
from tfgui.survey.segy.sample_formats import IEEE, decode
from tfgui.survey.segy_options import Endian
from tfgui.survey.source_file import Source

_UNUSED = bytes(12)  # every trace header has such a run, and no text has


def unix_layout(source: Source, endian: Endian | None = None) -> Layout | None:
    """None unless the file starts with a trace header whose sample count leads to others like it."""
    first = source.read(0, HEADER_SIZE).tobytes()
    if len(first) < HEADER_SIZE or _UNUSED not in first:
        return None
    claims = (_claim(first, each, source.size) for each in ([endian] if endian else ORDERS))
    fitting = [each for each in claims if each.n_samples and each.n_traces and _fits(source, each)]
    return max(fitting, key=lambda each: (each.spare == 0, _sense(source, each)), default=None)


def _claim(first: bytes, endian: Endian, size: int) -> Layout:
    """With the file headers that a SEG-Y file of these traces would have."""
    order, head = ORDERS[endian], bytearray(HEAD_SIZE)
    count, interval = (number_at(first, byte, order + "H") for byte in (115, 117))
    for byte, value in ((3217, interval), (3221, count), (3225, IEEE)):
        struct.pack_into(order + "H", head, byte - 1, value)
    return Layout(bytes(head), endian, IEEE, 0, HEADER_SIZE, count, size)


def _fits(source: Source, layout: Layout) -> bool:
    if layout.n_traces == 1:
        return layout.spare == 0 and layout.binary(3217) > 0
    return bool(layout.resemble_first(source, np.arange(1, min(9, layout.n_traces))).mean() > 0.7)


def _sense(source: Source, layout: Layout) -> tuple[float, int]:
    """Some sample counts read the same both ways. Swapped bytes give wild samples and huge numbers."""
    starts = layout.positions(layout.spread(8))
    sizes = np.abs(decode(source.gather(starts + HEADER_SIZE, 4 * layout.n_samples), IEEE, layout.order))
    tame = (sizes == 0) | ((sizes > 1e-20) & (sizes < 1e20))
    numbers = source.gather(starts, 28).view(layout.order + "u4")
    return round(float(tame.mean()), 1), -int(numbers.sum(dtype=np.int64))
