"""The shape of a surface, for drawing over its map: light and shade, and contours."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.interpret.lines import spacing, step
from tfgui.interpret.surfaces import Surface
from tfgui.survey import Survey

_PAD = 4  # traces, the reach of the smoothing
_LEAST_SLOPE = 0.05  # samples a trace that are shaded in full, so that jitter on a flat surface stays faint


def _smoothed(times: Floats, sigma: float) -> Floats:
    """Smooth a surface and keep its holes. It is continued past its edges, or its dip would flatten there."""
    from scipy.ndimage import gaussian_filter  # kept off the start-up path

    padded = np.pad(times, _PAD, "reflect", reflect_type="odd")
    known = np.isfinite(padded)
    total, weight = (gaussian_filter(each, sigma) for each in (np.where(known, padded, 0.0), 1.0 * known))
    return np.where(known, total / np.maximum(weight, 1e-12), np.nan)[_PAD:-_PAD, _PAD:-_PAD]


def hillshade(survey: Survey, surface: Surface) -> Floats:
    """Light a surface from the north-west: −1 where it faces away from the light, to 1 where it faces it."""
    if min(surface.times.shape) < 2:
        return np.zeros(surface.times.shape)
    steps = np.array([step(survey.ilines), step(survey.xlines)])
    towards = np.array([1.0, -1.0])  # the light, in rows and columns
    if geometry := survey.geometry:
        towards = np.diff(geometry.to_lines([0, -1], [0, 1]))[:, 0] / steps
    towards *= (steps * spacing(survey)).min() / np.hypot(*(towards * steps * spacing(survey)))
    down_rows, down_columns = np.gradient(_smoothed(surface.times, 1 / surface.stride), surface.stride)
    slope = np.nan_to_num(towards[0] * down_rows + towards[1] * down_columns) / survey.dt
    slope -= np.median(slope[np.isfinite(surface.times)])  # or the regional dip would darken the whole map
    return np.tanh(slope / max(float(np.quantile(np.abs(slope[::2, ::2]), 0.97)), _LEAST_SLOPE))


def contours(survey: Survey, surface: Surface, count: int) -> dict[float, list[Floats]]:
    """Contour a surface at about `count` round levels in the units shown, as (crossline, inline) lines."""
    from contourpy import contour_generator

    times = _smoothed(surface.times, 1) * survey.domain.z_scale
    known = times[np.isfinite(times)]
    if min(times.shape) < 2 or not len(known) or np.ptp(known) < 0.1 * survey.dt * survey.domain.z_scale:
        return {}
    wanted = np.ptp(known) / count
    intervals = np.array([1, 2, 5, 10]) * 10.0 ** np.floor(np.log10(wanted))
    interval = intervals[np.abs(np.log(intervals / wanted)).argmin()]
    low, high = known.min() / interval + 1e-6, known.max() / interval - 1e-6  # an extreme itself has no line
    levels = np.arange(np.ceil(low), np.floor(high) + 1) * interval
    x, y = (numbers[:: surface.stride] for numbers in (survey.xlines, survey.ilines))
    generator = contour_generator(x, y, np.ma.masked_invalid(times), line_type="Separate")
    return {round(float(level), 6): [np.asarray(line) for line in generator.lines(level)] for level in levels}
