"""Depth to two-way time, from checkshots with the sonic between them, or from the sonic alone."""

from bisect import bisect_left

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.text.questions import ReadingNotes
from tfgui.wells.well import TimeDepth, Well, continued
from tfgui.wells.well_options import Reference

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


def from_checkshots(
    well: Well, depths: Floats, times: Floats, source: str, datum: float | None = 0.0
) -> TimeDepth | None:
    """Exact at each checkshot. Between two, the time is shared out as the sonic shares it.

    `datum` is the height of time zero, if known. Above the first checkshot the sonic keeps its velocity.
    """
    sonic = _sonic(well)
    if datum is not None and depths[0] > 1 - datum and times[0] > 0:
        above = [(-datum, 0.0)]
        if sonic is not None and -datum < sonic[0][0] < depths[0] <= sonic[0][-1]:
            known = np.isfinite(sonic[1])
            clock = _summed(sonic[0], np.interp(sonic[0], sonic[0][known], sonic[1][known]))
            start = times[0] - np.interp(depths[0], sonic[0], clock)
            if 1300 * start < 2 * (sonic[0][0] + datum) < 7000 * start:
                above.append((sonic[0][0], start))
        depths, times = np.vstack([above, np.column_stack([depths, times])]).T
    if len(depths) < 2:
        return None
    if sonic is None:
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
    well: Well, start: float | None, ground: float | None, reference: Reference, notes: ReadingNotes
) -> TimeDepth | None:
    """`start` is the time at the top of the sonic; `ground` is the height of the land or sea bed."""
    if (sonic := _sonic(well)) is None:
        return None
    depths, slowness = sonic
    known = np.isfinite(slowness)
    slowness = np.interp(depths, depths[known], slowness[known])
    top, speed = depths[0], float(2 / np.median(slowness[depths < depths[0] + 50]))
    water = float(np.clip(-(ground or 0), 0, max(top, 0)))
    datum, replacement = reference.datum or 0.0, reference.replacement_velocity
    on_land = (ground or 0) > 0
    # The layer from the datum to the ground, or to sea level, is crossed at the replacement velocity.
    surface = min(ground or 0, datum) if on_land else 0.0
    lead = 2 * (datum - surface) / (replacement or speed)
    if start is not None:
        notes.say(f"Times are summed from the sonic, from the given {start * 1000:.1f} ms at its top.")
    else:
        if on_land and replacement and ground is not None:
            surface, lead = ground, 2 * (datum - ground) / replacement
        if top <= 0 or on_land:
            start = 2 * (top + surface) / speed
            how = f"{speed:.0f} m/s from " + (f"{surface:.0f} m above sea level" if surface else "sea level")
        else:
            soft = min(top - water, SOFT_THICKNESS)
            firm = top - water - soft
            start = 2 * (water / WATER + soft / SOFT + firm / np.sqrt(SOFT * speed))
            how = f"{water:.0f} m of water at {WATER:.0f} m/s, then " if water else ""
            how += f"{SOFT:.0f} m/s" + (f" rising to {speed:.0f}" if firm else "")
        start += lead
        how = f"{replacement or speed:.0f} m/s from the datum, then {how}" if lead else how
        notes.say(
            f"There are no checkshots. Times are summed from the sonic, from an estimated "
            f"{start * 1000:.1f} ms at its top, {top:.0f} m below sea level ({how}). "
            "Set the start if you know it.",
            True,
        )
    times = start + _summed(depths, slowness)
    above = [(-datum, 0.0)] if top > -datum and start > 0 else []
    if -datum < -surface < top and 0 < lead < start:
        above.append((-surface, lead))
    if max(-datum, 0) < water < top and 0 < lead + 2 * water / WATER < start:
        above.append((water, lead + 2 * water / WATER))
    depths, times = np.vstack([np.reshape(above, (-1, 2)), np.column_stack([depths, times])]).T
    return TimeDepth(depths, times, "sonic")
