"""The handles of a mask, and what moving them does. Points are (time in s, frequency in Hz)."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.filters.masks import Band, Box, Mask

_STEPS = 120
_BEND = 1.5  # what a jump across half the corridor costs, where a step on the ridge gains 1
_PULL = 0.05  # towards the stroke, which is all there is to follow where the picture is empty


def centre_line(stroke: Floats, times: Floats) -> Floats:
    """The stroke as one frequency at each of at most `_STEPS` of the sample `times` that it spans."""
    stroke = stroke[np.argsort(stroke[:, 0], kind="stable")]
    spanned = np.count_nonzero((times >= stroke[0, 0]) & (times <= stroke[-1, 0]))
    at = np.linspace(stroke[0, 0], stroke[-1, 0], np.clip(spanned, 2, _STEPS))
    return np.column_stack([at, np.interp(at, *stroke.T)])


def snapped(line: Floats, amplitude: Floats, times: Floats, freqs: Floats, reach: float) -> Floats:
    """The strongest smooth path through `amplitude` (times, freqs) within `reach` of `line`."""
    half = (line[1, 0] - line[0, 0]) / 2
    starts, stops = (np.searchsorted(times, line[:, 0] + edge) for edge in (-half, half))
    starts = np.minimum(starts, len(times) - 1)
    cells = np.array([amplitude[a : max(b, a + 1)].mean(axis=0) for a, b in zip(starts, stops, strict=True)])
    away = (freqs - line[:, 1:]) / reach
    cells = np.where(np.abs(away) <= 1, cells, 0)
    # Each time counts nearly the same, so that a ridge is still followed where it fades.
    gain = cells / (cells.max(axis=1, keepdims=True) + 0.1 * cells.max() + 1e-30) - _PULL * away**2
    best, came_from = gain[0], []
    for step in range(1, len(line)):
        totals = best - _BEND * (away[step][:, None] - away[step - 1]) ** 2
        came_from.append(totals.argmax(axis=1))
        best = totals.max(axis=1) + gain[step]
    rows = [int(best.argmax())]
    for previous in reversed(came_from):
        rows.append(int(previous[rows[-1]]))
    return np.column_stack([line[:, 0], freqs[rows[::-1]]])


def simplified(line: Floats, tolerance: Floats) -> Floats:
    """Thin a line's points to within `tolerance` (time, frequency) (Douglas and Peucker, 1973)."""
    scaled = line / tolerance
    gaps = distances(scaled[0], scaled[-1], scaled)
    if gaps.max() <= 1:
        return line[[0, -1]]
    split = int(gaps.argmax())
    return np.concatenate(
        [simplified(line[: split + 1], tolerance)[:-1], simplified(line[split:], tolerance)]
    )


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
    """Return `mask` with one of its `handles` moved to `point`."""
    if not isinstance(mask, Box):
        return mask.changed(points=[*mask.points[:index], point.tolist(), *mask.points[index + 1 :]])
    ranges = [list(mask.times), list(mask.freqs)]
    for pair, end, value in zip(ranges, _BOX_HANDLES[index], point.tolist(), strict=True):
        if end is not None:
            pair[end] = value
    return mask.changed(times=ranges[0], freqs=ranges[1])


def distances(starts: Floats, ends: Floats, point: Floats) -> Floats:
    """Return the distance from `point` to each segment from `starts` to `ends`."""
    sides = ends - starts
    along = ((point - starts) * sides).sum(axis=-1) / np.maximum((sides**2).sum(axis=-1), 1e-12)
    return np.linalg.norm(starts + np.clip(along, 0, 1)[..., None] * sides - point, axis=-1)


def handle_near(mask: Mask, point: Floats, reach: Floats) -> int | None:
    """Find the handle within `reach` (time, frequency) of a point, if there is one."""
    gaps = np.linalg.norm((handles(mask) - point) / reach, axis=1)
    return int(gaps.argmin()) if gaps.min() <= 1 else None


def touches(mask: Mask, point: Floats, reach: Floats) -> bool:
    """Whether `point` is inside the outline or within reach of it."""
    near = mask.model_copy(update={"time_taper": reach[0], "freq_taper": reach[1]})
    return bool(near.cover(point[:1], point[1:]) > 0.1)


def toggled_corner(mask: Mask, point: Floats, reach: Floats) -> Mask:
    """Return `mask` without the corner at `point`, or with a new one there if it is on a side."""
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
