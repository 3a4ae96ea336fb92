"""The handles of a mask, and what moving them does. Points are (time in s, frequency in Hz)."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.masks import Band, Box, Mask

# A box's handles, by the end of each range that they hold; None is the middle, and holds neither.
_BOX_HANDLES = ((0, 0), (0, 1), (1, 0), (1, 1), (0, None), (1, None), (None, 0), (None, 1))


def handles(mask: Mask) -> Floats:
    if not isinstance(mask, Box):
        return np.array(mask.points)
    ranges = np.array([mask.times, mask.freqs])
    return np.array(
        [
            [pair.mean() if end is None else pair[end] for pair, end in zip(ranges, ends, strict=True)]
            for ends in _BOX_HANDLES
        ]
    )


def with_handle(mask: Mask, index: int, point: Floats) -> Mask:
    """`mask` with one of its `handles` at `point`."""
    if not isinstance(mask, Box):
        return mask.changed(points=[*mask.points[:index], point.tolist(), *mask.points[index + 1 :]])
    ranges = [list(mask.times), list(mask.freqs)]
    for pair, end, value in zip(ranges, _BOX_HANDLES[index], point.tolist(), strict=True):
        if end is not None:
            pair[end] = value
    return mask.changed(times=ranges[0], freqs=ranges[1])


def distances(starts: Floats, ends: Floats, point: Floats) -> Floats:
    """From `point` to each segment."""
    sides = ends - starts
    along = ((point - starts) * sides).sum(axis=-1) / np.maximum((sides**2).sum(axis=-1), 1e-12)
    return np.linalg.norm(starts + np.clip(along, 0, 1)[..., None] * sides - point, axis=-1)


def handle_near(mask: Mask, point: Floats, reach: Floats) -> int | None:
    """`reach` is how far off, in time and in frequency, the mouse may be."""
    gaps = np.linalg.norm((handles(mask) - point) / reach, axis=1)
    return int(gaps.argmin()) if gaps.min() <= 1 else None


def touches(mask: Mask, point: Floats, reach: Floats) -> bool:
    """Whether `point` is inside the outline or within reach of it."""
    near = mask.model_copy(update={"time_taper": reach[0], "freq_taper": reach[1]})
    return bool(near.cover(point[:1], point[1:]) > 0.1)


def toggled_corner(mask: Mask, point: Floats, reach: Floats) -> Mask:
    """Without the corner at `point`, or with a new one there if it is on a side."""
    if isinstance(mask, Box):
        raise Refusal("A box always has four corners. Draw a polygon for another shape.")
    points = list(mask.points)
    if (index := handle_near(mask, point, reach)) is not None:
        if len(points) <= (2 if isinstance(mask, Band) else 3):
            raise Refusal(f"A {mask.shape} needs these {len(points)} corners. Press Delete to remove it.")
        return mask.changed(points=points[:index] + points[index + 1 :])
    if isinstance(mask, Band):
        return mask.changed(points=sorted([*points, tuple(point.tolist())]))
    corners = np.array(points) / reach
    gaps = distances(corners, np.roll(corners, -1, axis=0), point / reach)
    after = int(gaps.argmin()) + 1
    return (
        mask.changed(points=[*points[:after], point.tolist(), *points[after:]]) if gaps.min() <= 1 else mask
    )
