"""The offsets of a gather: from its headers, else its coordinates, else the spacing of its receivers."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Floats, Ints
from tfgui.survey import Survey

_ARRIVED = 0.2  # of a trace's energy
_NEIGHBOURS = 2


def gather_offsets(survey: Survey, numbers: Ints, traces: Floats, spacing: float | None) -> Floats | None:
    """Signed metres for the `traces` of one gather; None if the file has none and `spacing` is None."""
    offsets = survey.offsets(numbers)
    places = np.arange(len(traces))
    if spacing is not None and (offsets is None or not np.nan_to_num(offsets).any()):
        return spacing * (places - source_position(traces))
    if offsets is None:
        return None
    known = numbers >= 0  # holes have no header
    return np.interp(places, places[known], offsets[known])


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
