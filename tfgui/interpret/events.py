"""Peaks, troughs and zero crossings of traces, located between samples."""

from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats
from tfgui.errors import Refusal

# "zero" is a crossing in either direction.
Event = Literal["peak", "trough", "zero", "rising", "falling"]
EVENTS: tuple[Event, ...] = ("peak", "trough", "zero", "rising", "falling")


def snap(trace: ArrayLike, dt: float, time: float, to: Event = "peak", reach: float | None = None) -> float:
    """The nearest event to `time`, in s from the first sample; `time` itself if none is within `reach`."""
    if to not in EVENTS:
        raise Refusal(f"A pick cannot snap to {to!r}; choose peak, trough or zero.")
    samples = np.nan_to_num(np.asarray(trace, float), posinf=0, neginf=0)
    if samples.ndim != 1 or not dt > 0 or not np.isfinite(time):
        raise Refusal("Snapping needs one trace, a positive sample interval and a finite time.")
    found = nearest_events(samples[None], np.array([time / dt]), to)[0] * dt
    return float(found) if abs(found - time) <= (np.inf if reach is None else reach) else time


def nearest_events(traces: Floats, at: Floats, event: Event) -> Floats:
    """For each of (traces, samples), the fractional sample of the event nearest to `at`, or NaN."""
    if traces.shape[1] < 3:
        return np.full(len(traces), np.nan)
    places = (
        _extremes(-traces if event == "trough" else traces) if event in EVENTS[:2] else _zeros(traces, event)
    )
    distance = np.abs(places - at[:, None])
    distance[np.isnan(distance)] = np.inf
    return places[np.arange(len(traces)), distance.argmin(axis=1)]


def _extremes(traces: Floats) -> Floats:
    """Where a parabola puts each positive maximum, and the middle of each clipped one; NaN elsewhere."""
    before, here, after = traces[:, :-2], traces[:, 1:-1], traces[:, 2:]
    row, column = np.nonzero((here > before) & (here >= after) & (here > 0))
    a, b, c = before[row, column], here[row, column], after[row, column]
    places = np.full(here.shape, np.nan)
    places[row, column] = column + 1 + 0.5 * (a - c) / ((a - b) + (c - b))
    flat = b == c
    row, column, b, end = row[flat], column[flat], b[flat], column[flat] + 3
    while row.size:
        following = traces[row, np.minimum(end, traces.shape[1] - 1)]
        going = (following == b) & (end < traces.shape[1])
        places[row, column] = np.where(following > b, np.nan, (column + end) / 2)
        row, column, b, end = row[going], column[going], b[going], end[going] + 1
    return places


def _zeros(traces: Floats, event: Event) -> Floats:
    here, after = traces[:, :-1], traces[:, 1:]
    # A sample that is exactly zero is a crossing only if the sign then changes: a mute is not one.
    beyond = np.where(after == 0, np.roll(after, -1, axis=1), after)
    beyond[:, -1] = after[:, -1]
    rising, falling = (here < 0) & (beyond > 0), (here > 0) & (beyond < 0)
    row, column = np.nonzero(
        rising if event == "rising" else falling if event == "falling" else rising | falling
    )
    places = np.full(here.shape, np.nan)
    places[row, column] = column + here[row, column] / (here[row, column] - after[row, column])
    return places


def resampled(traces: Floats, first: Floats, length: int) -> Floats:
    """`length` samples of each trace from its fractional sample `first`, by cubic convolution."""
    start = np.floor(first).astype(np.intp)
    u = (first - start).astype(np.float32)[:, None]
    columns = np.clip(start[:, None] + np.arange(-1, length + 2), 0, traces.shape[1] - 1)
    near = traces[np.arange(len(traces))[:, None], columns]
    a, b, c, d = (near[:, shift : shift + length] for shift in range(4))
    return b + 0.5 * u * (c - a + u * (2 * a - 5 * b + 4 * c - d + u * (3 * (b - c) + d - a)))


def event_of(traces: Floats, at: Floats) -> Event:
    """The kind of event that most of these picks, one on each trace, lie nearest to."""
    kinds: tuple[Event, ...] = ("peak", "trough", "rising", "falling")
    misses = [np.nan_to_num(np.abs(nearest_events(traces, at, kind) - at), nan=np.inf) for kind in kinds]
    return kinds[np.bincount(np.argmin(misses, axis=0)[traces.any(axis=1)], minlength=1).argmax()]
