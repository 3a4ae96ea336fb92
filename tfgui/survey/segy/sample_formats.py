"""Sample formats: bytes to float32, and telling IBM floats from IEEE."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from tfgui.arrays import Bytes, Floats

IBM, IEEE = 1, 5


class SampleFormat(NamedTuple):
    label: str
    letter: str  # numpy's kind of the stored word
    width: int


FORMATS = {
    1: SampleFormat("IBM float", "u", 4),
    2: SampleFormat("32-bit integer", "i", 4),
    3: SampleFormat("16-bit integer", "i", 2),
    5: SampleFormat("IEEE float", "f", 4),
    6: SampleFormat("64-bit IEEE float", "f", 8),
    7: SampleFormat("24-bit integer", "i", 3),
    8: SampleFormat("8-bit integer", "i", 1),
    9: SampleFormat("64-bit integer", "i", 8),
    10: SampleFormat("32-bit unsigned integer", "u", 4),
    11: SampleFormat("16-bit unsigned integer", "u", 2),
    12: SampleFormat("64-bit unsigned integer", "u", 8),
    15: SampleFormat("24-bit unsigned integer", "u", 3),
    16: SampleFormat("8-bit unsigned integer", "u", 1),
}
FLOAT_FORMATS = (1, 5, 6)


def decode(raw: Bytes, code: int, order: str, out: Floats | None = None) -> Floats:
    """Rows of bytes as float32 samples; `order` is ">" or "<". Too large a value becomes infinite."""
    _, letter, width = FORMATS[code]
    if out is None:
        out = np.empty((len(raw), raw.shape[1] // width), np.float32)
    with np.errstate(all="ignore"):
        if code == IBM:
            _from_ibm(raw.view(f"{order}u4").astype(np.uint32), out)
        elif width == 3:
            padded = np.zeros((*out.shape, 4), np.uint8)
            padded[..., :3] = raw.reshape(*out.shape, 3)[..., :: 1 if order == ">" else -1]
            out[...] = padded.view(f">{letter}4")[..., 0] >> 8
        else:
            out[...] = raw.view(f"{order}{letter}{width}")
    return out


def _from_ibm(words: NDArray[np.uint32], out: Floats) -> None:
    """Convert IBM floats exactly, also unnormalised ones, which segyio misreads. Overwrites `words`.

    The top byte alone, read as IEEE, is s = ±2^(2e - 127), and the value is mantissa * 2^-26 * s * |s|.
    """
    out[...] = (words & 0x00FFFFFF).view(np.int32)
    words &= 0xFF000000
    scale = words.view(np.float32)
    out *= 2.0**-26
    out *= scale
    out *= np.abs(scale, out=scale)


def _roughness(traces: Floats) -> float:
    """How much neighbouring samples differ for their size, in a typical trace. Misreading adds to it."""
    if not np.isfinite(traces).all():
        return np.inf
    traces = traces[traces.any(axis=1)].astype(np.float64)
    if len(traces) == 0:
        return np.inf
    return float(np.median(np.abs(np.diff(traces)).sum(axis=1) / np.abs(traces).sum(axis=1)))


def likely_float_format(raw: Bytes, code: int, order: str) -> int | None:
    """Tell IBM from IEEE in traces labelled `code`. None if they contradict the label but fit neither.

    A normalised IBM mantissa never starts with a zero hex digit. In IEEE seismic that digit is zero
    about 8 % of the time and 8 or more half the time; in IBM, normalised or not, far less than half.
    """
    words = raw.view(f"{order}u4").astype(np.uint32)
    words = words[(words & (0x00FFFFFF if code == IBM else 0x7FFFFFFF)) != 0] & 0x7FFFFFFF
    digits = np.bincount((words >> 20) & 0xF, minlength=16)
    if code == IEEE:
        # IEEE data can miss that digit too, if it has few levels or a narrow range.
        varied = len(np.unique(words >> 16)) >= 150 and len(np.unique(words >> 24)) > 1
        return IBM if varied and digits[0] == 0 and digits[1:].all() else IEEE
    if digits[0] <= 0.002 * len(words):
        return IBM
    smoother = _roughness(decode(raw, IEEE, order)) < _roughness(decode(raw, IBM, order))
    return IEEE if smoother and digits[8:].sum() > 0.35 * len(words) else None
