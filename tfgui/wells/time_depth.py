"""Depth to two-way time, from checkshots with the sonic between them, or from the sonic alone."""

from bisect import bisect_left

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.text.questions import ReadingNotes
from tfgui.wells.well import TimeDepth, Well, continued

WATER = 1480.0  # m/s
SOFT, SOFT_THICKNESS = 1600.0, 200.0  # m/s and m, of the sediment under the sea bed


def rising(depths: Floats, times: Floats) -> Ints:
    """The most rows, in order of depth, over which both depth and time increase."""
    order = np.lexsort((-times, depths))
    ends: list[float] = []
    lengths = np.empty(len(order), int)
    for i, time in enumerate(times[order].tolist()):
        lengths[i] = at = bisect_left(ends, time)
        ends[at : at + 1] = [time]
    kept: list[int] = []
    for i in range(len(order) - 1, -1, -1):
        if lengths[i] == len(ends) - 1 - len(kept):
            kept.append(i)
    return order[kept[::-1]]


def unlikely(depths: Floats, times: Floats) -> tuple[float, float] | None:
    """The depths between which checkshots give velocities that no rock has, over steps of 50 m or more."""
    rows = np.unique(np.searchsorted(depths, np.arange(depths[0], depths[-1], 100.0)))
    thickness = np.diff(depths[rows])
    speeds = 2 * thickness / np.diff(times[rows])
    bad = np.flatnonzero((thickness >= 50) & ((speeds < 1000) | (speeds > 8500)))
    return (depths[rows[bad[0]]], depths[rows[bad[-1] + 1]]) if len(bad) else None


def _sonic(well: Well) -> tuple[Floats, Floats] | None:
    """Depths below sea level on the way down, and two-way slowness there, NaN in gaps."""
    if well.velocity is None:
        return None
    md, (top, base) = well.velocity.md, well.velocity.span
    depths = well.depth_at(md)
    keep = (md >= top) & (md <= base) & (np.diff(np.maximum.accumulate(depths), prepend=-np.inf) > 1e-6)
    slowness = 2 / well.velocity.values[keep]
    return (depths[keep], slowness) if np.isfinite(slowness).sum() > 1 else None


def _summed(depths: Floats, slowness: Floats) -> Floats:
    return np.concatenate([[0], np.cumsum(np.diff(depths) * (slowness[1:] + slowness[:-1]) / 2)])


def from_checkshots(well: Well, depths: Floats, times: Floats, source: str) -> TimeDepth | None:
    """Exact at each checkshot. Between two, the time is shared out as the sonic shares it."""
    if depths[0] > 1 and times[0] > 0:
        depths, times = np.concatenate([[0], depths]), np.concatenate([[0], times])
    if len(depths) < 2:
        return None
    if (sonic := _sonic(well)) is None:
        return TimeDepth(depths, times, source)
    grid = np.union1d(depths, sonic[0])
    middles = (grid[1:] + grid[:-1]) / 2
    logged = np.diff(grid) * np.interp(middles, *sonic, np.nan, np.nan)
    steps = np.where(np.isfinite(logged), logged, np.diff(continued(grid, depths, times)))
    clock = np.concatenate([[0], np.cumsum(steps)])
    at_shots = np.interp(depths, grid, clock)
    outside = np.minimum(clock - at_shots[0], 0) + np.maximum(clock - at_shots[-1], 0)
    return TimeDepth(grid, np.interp(clock, at_shots, times) + outside, source)


def from_sonic(
    well: Well, start: float | None, ground: float | None, notes: ReadingNotes
) -> TimeDepth | None:
    """`start` is the time at the top of the sonic; `ground` is the height of the land or sea bed."""
    if (sonic := _sonic(well)) is None:
        return None
    depths, slowness = sonic
    known = np.isfinite(slowness)
    slowness = np.interp(depths, depths[known], slowness[known])
    top, speed = depths[0], float(2 / np.median(slowness[depths < depths[0] + 50]))
    water = float(np.clip(-(ground or 0), 0, max(top, 0)))
    if start is not None:
        notes.say(f"Times are summed from the sonic, from the given {start * 1000:.1f} ms at its top.")
    else:
        if top <= 0 or (ground or 0) > 0:
            start, how = 2 * top / speed, f"{speed:.0f} m/s from sea level"
        else:
            soft = min(top - water, SOFT_THICKNESS)
            firm = top - water - soft
            start = 2 * (water / WATER + soft / SOFT + firm / np.sqrt(SOFT * speed))
            how = f"{water:.0f} m of water at {WATER:.0f} m/s, then " if water else ""
            how += f"{SOFT:.0f} m/s" + (f" rising to {speed:.0f}" if firm else "")
        notes.say(
            f"There are no checkshots. Times are summed from the sonic, from an estimated "
            f"{start * 1000:.1f} ms at its top, {top:.0f} m below sea level ({how}). "
            "Set the start if you know it.",
            True,
        )
    times = start + _summed(depths, slowness)
    above = [(0.0, 0.0)] if top > 0 < start else []
    above += [(water, 2 * water / WATER)] if 0 < water < top and 2 * water / WATER < start else []
    depths, times = np.vstack([np.reshape(above, (-1, 2)), np.column_stack([depths, times])]).T
    return TimeDepth(depths, times, "sonic")
