"""From a stroke of the mouse to the centre line of a band. Points are (time in s, frequency in Hz)."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.gui.filtering.corners import distances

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
    """Fewer points, within `tolerance` (time, frequency) of the line (Douglas and Peucker, 1973)."""
    scaled = line / tolerance
    gaps = distances(scaled[0], scaled[-1], scaled)
    if gaps.max() <= 1:
        return line[[0, -1]]
    split = int(gaps.argmax())
    return np.concatenate(
        [simplified(line[: split + 1], tolerance)[:-1], simplified(line[split:], tolerance)]
    )
