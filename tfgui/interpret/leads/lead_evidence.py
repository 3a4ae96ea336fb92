"""What an interpreter asks of a bright spot: its polarity, its shadow, and its fit to the structure."""

import math

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Floats
from tfgui.interpret.leads.lead import Polarity
from tfgui.survey import Survey

_TRACES = 200  # that are read for each measurement
_STRONG = 0.7  # of a trace's largest swing. The side lobes of a wavelet are weaker
_AGREEING = 0.7  # share of the traces that make a polarity clear
_BENEATH = 1, 9  # periods below the base, between which a shadow is sought
_LEVEL = 1 / 8  # of a period: a layer with less relief than this is flat


def _windows(survey: Survey, stride: int, times: Floats, where: Bools, length: float) -> Floats:
    """Read `length` s from `times`, on an even sample of the nodes `where`, within the record."""
    grid = survey.grid[::stride, ::stride]
    nodes = np.flatnonzero(where & np.isfinite(times) & (grid >= 0))
    nodes = nodes[np.linspace(0, len(nodes) - 1, min(len(nodes), _TRACES)).astype(int)]
    starts = np.rint((times.ravel()[nodes] - survey.t0) / survey.dt).astype(int)
    return survey.windows(grid.ravel()[nodes], starts, round(length / survey.dt) + 1).astype(float)


def polarity(survey: Survey, stride: int, top: Floats, area: Bools, thickness: float) -> Polarity:
    """Tell whether the first strong reflection within `thickness` (s) below `top` is a trough or a peak."""
    from scipy.signal import resample_poly

    traces = _windows(survey, stride, top, area, thickness)
    traces = resample_poly(traces[traces.any(axis=1)], 3, 1, axis=1)  # a sample can miss a crest by a third
    if not len(traces):
        return "unclear"
    sizes = np.abs(traces)
    first = (sizes >= _STRONG * sizes.max(axis=1, keepdims=True)).argmax(axis=1)
    troughs = np.average(traces[np.arange(len(traces)), first] < 0, weights=sizes.max(axis=1))
    return "trough" if troughs >= _AGREEING else "peak" if troughs <= 1 - _AGREEING else "unclear"


def shadow(survey: Survey, stride: int, base: Floats, area: Bools, ring: Bools, period: float) -> float:
    """Return the mean frequency (Hz) beneath `area`, less that beneath `ring`, in the same layers."""
    start, length = base + _BENEATH[0] * period, (_BENEATH[1] - _BENEATH[0]) * period
    start = np.where(start + length / 2 <= survey.times[-1], start, np.nan)

    def mean_frequency(where: Bools) -> float:
        traces = _windows(survey, stride, start, where, length)
        traces = traces[np.mean(traces != 0, axis=1) > 0.5]
        if len(traces) < 3:
            return math.nan
        traces -= traces.mean(axis=1, keepdims=True)
        power = np.abs(np.fft.rfft(traces * np.hanning(traces.shape[1]) ** 0.5)) ** 2
        total = power.sum(axis=1).clip(np.finfo(float).tiny)
        return float(np.mean(power @ np.fft.rfftfreq(traces.shape[1], survey.dt) / total))

    return mean_frequency(area) - mean_frequency(ring)


def structure(times: Floats, area: Bools, ring: Bools, period: float) -> float:
    """Return the share of `ring` that lies deeper than the middle of `area`; NaN if the layer is flat."""
    inside, around = (times[each & np.isfinite(times)] for each in (area, ring))
    if not len(inside) or not _surrounds(ring, area) or _is_flat(np.r_[inside, around], period):
        return math.nan
    return float(np.mean(np.clip(0.5 + (around - np.median(inside)) / (_LEVEL * period), 0, 1)))


def conformance(times: Floats, area: Bools, ring: Bools, period: float) -> float:
    """Return 1 less the scatter of the layer's time along the edge of `area`, over that in it and around."""
    known = np.isfinite(times)
    edge = area & known & ndimage.binary_dilation(~area & known)
    whole = times[(area | ring) & known]
    if edge.sum() < 2 or not _surrounds(ring, area) or _is_flat(whole, period):
        return math.nan
    return float(np.clip(1 - times[edge].std() / whole.std(), 0, 1))


def _is_flat(times: Floats, period: float) -> bool:
    return bool(np.ptp(np.percentile(times, [5, 95])) < _LEVEL * period)


def _surrounds(ring: Bools, area: Bools) -> bool:
    """Tell whether the layer is seen on both sides of a spot, which it is not at the end of a line."""
    around, middle = np.argwhere(ring), np.argwhere(area).mean(axis=0)
    before = np.mean(around < middle, axis=0) if len(around) else np.zeros(2)
    return all(0.1 < share < 0.9 for share, size in zip(before, area.shape, strict=True) if size > 1)
