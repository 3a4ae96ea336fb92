"""Reusing the memory of a picture that nobody holds any more.

The system clears every fresh page, which is a quarter of the time of a batch of pictures. The C library
avoids that for small arrays only.
"""

import weakref
from collections import deque
from contextlib import suppress

import numpy as np

from tfgui.arrays import Floats

_FEWEST, _MOST = 2**22, 2**25  # floats: 16 to 128 MB
_spare: deque[Floats] = deque(maxlen=1)


def recycled(count: int, dtype: type[np.float32]) -> Floats:
    """Allocate as `np.empty` does, reusing a large array's memory once it and its views have gone."""
    if not _FEWEST <= count <= _MOST:
        return np.empty(count, dtype)
    memory: Floats = np.empty(0, dtype)
    with suppress(IndexError):
        memory = _spare.pop()
    if not count <= len(memory) <= 2 * count:
        memory = np.empty(count, dtype)
    # Through a buffer, so that views hold on to this array and not to `memory` behind it.
    lent = np.frombuffer(memory.data, dtype, count)
    weakref.finalize(lent, _spare.append, memory)
    return lent
