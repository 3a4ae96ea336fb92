"""The threshold rule of Liu et al. (2016), equations 8 to 10, as published: one trace at a time."""

from functools import lru_cache

import numpy as np

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.filters.trace_panel import TracePanel, muted
from tfgui.progress import Progress
from tfgui.threads import run_blocks
from tfgui.transforms import tfr

_FINEST = 0.4  # cycles a sample: the finest wavelet that lies mostly below Nyquist


def threshold(panel: TracePanel, alpha: float, strength: float, progress: Progress) -> Floats:
    """Denoise each trace by shrinking its SST values under the universal threshold, times `strength`."""
    result = panel.traces.copy()
    universal = strength * np.sqrt(2 * np.log(result.shape[1])) * _row_scales(result.shape[1], panel.dt)

    def work(numbers: Ints) -> None:
        traces = panel.traces[numbers]
        level = noise_deviation(traces, panel.dt)[:, None, None] * universal[:, None]
        picture = tfr(traces, panel.dt, "sst")
        result[numbers] -= picture.inverse(1 - kept_share(picture.values, level, alpha))

    run_blocks(work, panel.live_blocks(), progress)
    return result


@lru_cache(maxsize=8)
def _row_scales(samples: int, dt: float) -> Floats:
    """How white noise reads in each squeezed row, against how it reads at the finest scale.

    The rule assumes that it reads the same everywhere. Here a tone does, so the threshold is converted.
    """
    noise = np.random.default_rng(0).standard_normal((max(1, 8000 // samples), samples), np.float32)
    rows = tfr(noise, dt, "sst").values.real.std(axis=(0, 2))
    return rows / max(noise_deviation(noise, dt).mean(), 1e-12)


def noise_deviation(traces: Floats, dt: float) -> Floats:
    """1.4826 times the median absolute deviation of each live trace's finest wavelet scale, outside mutes."""
    finest = tfr(traces, dt, "cwt", freqs=[_FINEST / dt]).values[:, 0].real
    finest = np.where(muted(traces), np.nan, finest)
    return 1.4826 * np.nanmedian(np.abs(finest - np.nanmedian(finest, axis=1, keepdims=True)), axis=1)


def kept_share(values: Complexes, level: Floats, alpha: float) -> Floats:
    """What the rule multiplies each value by: 0 below `level`, and 1 - alpha * level / |value| above it."""
    size, level = np.abs(values), level.astype(np.float32)
    return (size >= level) * (1 - alpha * level / np.maximum(size, level + np.float32(1e-30)))
