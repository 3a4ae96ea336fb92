"""Names for the kinds of array that signatures speak of."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.floating[Any]]
Complexes = NDArray[np.complexfloating[Any, Any]]
Ints = NDArray[np.integer[Any]]
Bools = NDArray[np.bool_]
Bytes = NDArray[np.uint8]


class RawSamples(NamedTuple):
    """Windows of traces where they lie among 4-byte floats, such as those of a mapped file."""

    data: Floats  # flat
    firsts: Ints  # where each window starts
    lows: Ints | int  # the part of each window that belongs to its trace; the rest counts as zero
    highs: Ints | int
    swapped: bool = False  # not in this computer's byte order
    ibm: bool = False
