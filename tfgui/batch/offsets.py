"""The offsets of a gather: from its headers, else its coordinates, else the spacing of its receivers."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Floats, Ints
from tfgui.filters.receiver_layout import doubt_about, receiver_lines
from tfgui.survey import Survey

_ARRIVED = 0.2  # of a trace's energy
_NEIGHBOURS = 2
_AGREED = 0.05  # of the longest offset: how far coordinates and offsets may differ


def gather_offsets(survey: Survey, numbers: Ints, traces: Floats, spacing: float | None) -> Floats | None:
    """Signed metres for the `traces` of one gather; None if the file has none and `spacing` is None.

    The `spacing` also stands in for offsets that cannot be true.
    """
    offsets = survey.offsets(numbers)
    places = np.arange(len(traces))
    known = numbers >= 0  # holes have no header
    if spacing is not None and (offsets is None or not _believable(survey, offsets[known])):
        return spacing * (places - source_position(traces))
    if offsets is None:
        return None
    return np.interp(places, places[known], offsets[known])


def has_offsets(survey: Survey, row: int) -> bool:
    """Whether this gather has offsets of its own that can be true."""
    offsets = survey.offsets(survey.grid[row][survey.grid[row] >= 0])
    return offsets is not None and _believable(survey, offsets)


def _believable(survey: Survey, offsets: Floats) -> bool:
    return bool(offsets.any()) and not doubt_about(offsets, survey.times[-1])


def gather_spread(survey: Survey, numbers: Ints, traces: Floats, spacing: float | None) -> Floats | None:
    """Return a gather's offsets (m) for a filter, or X and Y (traces, 2) if it has several receiver lines."""
    offsets = gather_offsets(survey, numbers, traces, spacing)
    reach, known = survey.reach(numbers), numbers >= 0
    if offsets is None or reach is None or not reach[known].any():
        return offsets
    reach = reach[np.flatnonzero(known)[np.maximum(np.cumsum(known) - 1, 0)]]  # a hole joins its neighbour
    # The offsets set the scale, since the coordinates' scalar is often wrong.
    distance = np.abs(offsets[known])
    reach *= distance.sum() / np.hypot(*reach[known].T).sum()
    if np.abs(np.hypot(*reach[known].T) - distance).max() > _AGREED * distance.max():
        return offsets
    return reach if len(receiver_lines(np.hypot(*reach.T), reach)) > 1 else offsets


def source_position(traces: Floats) -> float:
    """Where the source stands, in traces: where energy arrives first, or one trace beyond that end."""
    energy = np.square(np.nan_to_num(traces), dtype=float).cumsum(axis=1)
    live = np.flatnonzero(energy[:, -1] > 0)
    if len(live) <= 2 * _NEIGHBOURS:
        return -1.0
    arrivals = (energy[live] < _ARRIVED * energy[live, -1:]).sum(axis=1)
    # The median keeps one noisy trace from deciding.
    windows = sliding_window_view(np.pad(arrivals, _NEIGHBOURS, "reflect"), 2 * _NEIGHBOURS + 1)
    steady = np.median(windows, axis=1)
    earliest = np.flatnonzero(steady == steady.min())
    if earliest[0] <= _NEIGHBOURS:
        return -1.0
    if earliest[-1] >= len(live) - 1 - _NEIGHBOURS:
        return float(len(traces))
    return float(np.median(live[earliest]))
