"""The fields of a trace header."""

from itertools import pairwise

import numpy as np
from segyio import tracefield

from tfgui.arrays import Bytes, Floats, Ints

HEADER_SIZE = 240
# The bytes that each standard field takes, by its first.
WIDTHS = {
    byte: after - byte for byte, after in pairwise([*sorted(tracefield.keys.values()), HEADER_SIZE + 1])
}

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
LAG = (105, "i2")
DELAY = (109, "i2")
SAMPLE_COUNT = (115, "u2")
INTERVAL = (117, "u2")
WEIGHT = (169, "i2")
TIME_SCALAR = (215, "i2")

SOURCE_XY = (73, 77)
RECEIVER_XY = (81, 85)
CDP_XY = (181, 185)
LINES = (189, 193)

DEAD = 2  # the trace code of a dead trace
# Dummy, time break, uphole, sweep, timing, water break, gun signatures; vibrator signals; velocity tables.
AUXILIARY = (*range(3, 11), *range(18, 25))


def column(headers: Bytes, field: HeaderField, order: str) -> Ints:
    """One field of (traces, 240) headers, as a view that can be written to."""
    byte, kind = field
    return headers[:, byte - 1 : byte - 1 + int(kind[1])].view(order + kind)[:, 0]


def scaled(values: Ints | Floats, scalars: Ints) -> Floats:
    """Apply SEG-Y scalars: a negative one divides, a positive one multiplies, and zero means one."""
    factors = scalars.astype(np.float64)
    return values * np.maximum(factors, 1) / np.maximum(-factors, 1)


def varies(values: Ints) -> bool:
    return bool(values.min() != values.max())


def delay_fields(delay: float) -> dict[HeaderField, int]:
    """Encode a start time (ms, m or ft) as 16 bits and the first scalar of those that hold it best."""

    def stored(scalar: int) -> int:
        return max(-32767, min(32767, round(delay * max(-scalar, 1) / max(scalar, 1))))

    def miss(scalar: int) -> float:
        return round(abs(stored(scalar) * max(scalar, 1) / max(-scalar, 1) - delay), 7)

    scalar = min((0, -10, -100, -1000, -10_000, 10, 100, 1000, 10_000), key=miss)
    return {DELAY: stored(scalar), TIME_SCALAR: scalar}


def holds_delay(delay: float) -> bool:
    value, scalar = np.array(list(delay_fields(delay).values()))
    return bool(abs(scaled(value, scalar) - delay) < 1e-6)


NAMES = (b"SEG00001", "SEG00001".encode("cp037"), bytes(8))  # in its last eight bytes
_COORDINATES = dict(zip((*SOURCE_XY, *RECEIVER_XY, *CDP_XY), (97, 105, 113, 121, 161, 169), strict=True))
_OFFSET = 129
_LARGEST = 2**31 - 1


def folded(both: Bytes, order: str) -> Bytes:
    """Merge headers with extension 1 (traces, 480) into standard ones, keeping coordinates to 1 cm."""
    headers = both[:, :HEADER_SIZE].copy()
    exact = np.stack(
        [column(both, (HEADER_SIZE + at, "f8"), order) for at in (*_COORDINATES.values(), _OFFSET)]
    )
    with np.errstate(invalid="ignore"):
        exact[~np.isfinite(exact)] = 0
        given = (np.abs(exact) > 1e-6) & (np.abs(exact) < _LARGEST)
    given[:-1] = (given[0:-1:2] | given[1::2]).repeat(2, axis=0)  # an X or a Y alone may be a true zero
    column(headers, OFFSET, order)[given[-1]] = np.rint(exact[-1, given[-1]])
    scalars = column(headers, XY_SCALAR, order)
    fields = [column(headers, (byte, "i4"), order) for byte in _COORDINATES]
    moved = given[:-1].any(axis=0)
    points = np.where(given[:-1], exact[:-1].clip(-_LARGEST, _LARGEST), scaled(np.stack(fields), scalars))[
        :, moved
    ]
    divisors = 10 ** np.floor(np.log10(_LARGEST / np.abs(points).max(axis=0))).clip(0, 4)
    for field, values in zip(fields, points, strict=True):
        field[moved] = np.rint(values * divisors).clip(-_LARGEST, _LARGEST)
    scalars[moved] = -divisors
    return headers
