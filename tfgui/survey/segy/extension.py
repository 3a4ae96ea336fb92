"""Revision 2's trace header extension 1, whose coordinates and offset overrule the standard header's."""

import numpy as np

from tfgui.arrays import Bytes
from tfgui.survey.segy.header_fields import (
    CDP_XY,
    HEADER_SIZE,
    OFFSET,
    RECEIVER_XY,
    SOURCE_XY,
    XY_SCALAR,
    column,
    scaled,
)

NAMES = (b"SEG00001", "SEG00001".encode("cp037"), bytes(8))  # in its last eight bytes
_COORDINATES = dict(zip((*SOURCE_XY, *RECEIVER_XY, *CDP_XY), (97, 105, 113, 121, 161, 169), strict=True))
_OFFSET = 129
_LARGEST = 2**31 - 1


def folded(both: Bytes, order: str) -> Bytes:
    """(traces, 480) as standard headers that say the same, to 1 cm or better on any map projection."""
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
