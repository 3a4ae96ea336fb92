"""Short pieces of trace that hang on a surface."""

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.survey import Survey

_REACH = 6  # samples on each side that an interpolated one is made from
_STEPS = 32  # a sample


def clipped_share(samples: Floats) -> float:
    """The share of samples that are piled up at the least or the greatest value; 0 if none are.

    Unclipped amplitudes grow rarer towards their ends, so the last value is no commoner than those before it.
    """
    counts = np.unique(samples[samples != 0], return_counts=True)[1]
    if len(counts) < 12:
        return 0.0
    ends = counts[:6], counts[:-7:-1]
    return float(sum(end[0] for end in ends if end[0] > 10 + 3 * end[1:].max()) / counts.sum())


def _kernels() -> Floats:
    """(steps, taps): tapered sincs for positions from half a sample early to half a sample late."""
    distance = np.arange(-_REACH, _REACH + 1) - np.linspace(-0.5, 0.5, _STEPS + 1)[:, None]
    weights = np.sinc(distance) * np.cos(np.pi * distance / (2 * _REACH + 2)) ** 2
    return (weights / weights.sum(axis=1, keepdims=True)).astype(np.float32)


def hung(survey: Survey, numbers: Ints, times: Floats, offsets: Ints) -> Floats:
    """(traces, offsets): the values at `offsets` samples, in rising order, from each trace's exact time."""
    position = (times - survey.t0) / survey.dt
    centres = np.rint(position).astype(np.int64)
    length = int(offsets[-1] - offsets[0]) + 2 * _REACH + 1
    cut = survey.windows(numbers, centres + offsets[0] - _REACH, length)
    taps = np.lib.stride_tricks.sliding_window_view(cut, 2 * _REACH + 1, axis=1)[:, offsets - offsets[0]]
    weights = _kernels()[np.rint((position - centres + 0.5) * _STEPS).astype(int)]
    return (taps @ weights[..., None])[..., 0]
