"""Coherence along the dip: 1 where neighbouring traces are alike, and less at faults and channel edges.

It is the share of the energy of 3 x 3 traces that one waveform explains: the largest eigenvalue over the
trace of their covariance (Gersztenkorn and Marfurt 1999), but with no trace allowed to flip its sign.
Otherwise a fault of half a period would hide. Given frequencies, the traces are first filtered to their band.

The dip is measured in the data, over more traces than a fault is wide. So a map is a cut through one
coherence volume: a horizon that steps down a fault cannot hide it, and one that skips a cycle cannot add one.
"""

import math
from functools import lru_cache

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.interpret.coherence_filters import (
    DIP_STEP,
    Band,
    Frequencies,
    band_of,
    filter_matrices,
    sinc_table,
)
from tfgui.interpret.denoised_survey import prepare
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import run_blocks, spans

NEIGHBOURS = 3  # traces on each side over which the dip is measured

_STEEPEST = 4  # samples a trace
_TILE = 48  # traces each way at a time
_LEVELS = 48  # samples at a time


def coherence_on(
    survey: Survey, times: Floats, freqs: Frequencies = None, progress: Progress = silent, stride: int = 1
) -> Floats:
    """Return float32 (ilines, xlines) at `times` (s), which hold every `stride`th line. NaN without data."""
    band, grid = band_of(survey, freqs), survey.grid[::stride, ::stride]
    samples = (times - survey.t0) / survey.dt
    known = (samples >= -0.5) & (samples <= survey.n_samples - 0.5) & (grid >= 0)
    rows, columns = (stride * each for each in np.nonzero(known))
    samples, margin = samples[known].clip(0, survey.n_samples - 1), band.margin + band.reach
    values = np.empty(len(rows), np.float32)
    prepare(survey, grid[known], samples.astype(int) - margin, 2 * margin + 1, part(progress, 0, 0.3))

    def work(tile: Ints) -> None:
        for group in (tile[each] for each in _groups((samples[tile] - samples[tile].min()) // _LEVELS)):
            numbers, down, across = _around(survey, rows[group], columns[group])
            first, length = band.extent(samples[group].min(), samples[group].max())
            cube = survey.windows(numbers, first, length)
            values[group] = _coherence(cube, down, across, samples[group] - first, band)

    run_blocks(work, _groups(rows // _TILE * 2**32 + columns // _TILE), part(progress, 0.3, 1))
    result = np.full(grid.shape, np.nan, np.float32)
    result[known] = values
    return result


def coherence_at(
    survey: Survey, rows: Ints, columns: Ints, freqs: Frequencies = None, progress: Progress = silent
) -> Floats:
    """Return float32 (traces, samples) at these places of the grid; NaN for -1 and without data."""
    band, rows, columns = band_of(survey, freqs), np.asarray(rows, np.int64), np.asarray(columns, np.int64)
    result = np.full((len(rows), survey.n_samples), np.nan, np.float32)
    known = np.flatnonzero((rows >= 0) & (columns >= 0))
    prepare(survey, survey.grid[rows[known], columns[known]], 0, survey.n_samples, part(progress, 0, 0.3))

    def work(group: Ints) -> None:
        numbers, down, across = _around(survey, rows[group], columns[group])
        top, whole = band.extent(0, survey.n_samples - 1)
        traces = survey.windows(numbers, top, whole)
        for span in spans(survey.n_samples, 2 * _LEVELS):
            first, length = band.extent(span.start, span.stop - 1)
            points = np.broadcast_arrays(
                down[:, None], across[:, None], np.arange(span.start, span.stop) - first
            )
            cube = traces[..., first - top : first - top + length]
            found = _coherence(cube, points[0].ravel(), points[1].ravel(), points[2].ravel(), band)
            result[group, span] = found.reshape(len(group), -1)

    tiles = _groups(rows[known] // (16 if survey.kind == "3d" else 1) * 2**32 + columns[known] // _TILE)
    run_blocks(work, [known[tile] for tile in tiles], part(progress, 0.3, 1))
    return result


def _groups(keys: Ints | Floats) -> list[Ints]:
    """Return the indices that share each key."""
    order = np.argsort(keys, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(keys[order])) + 1) if len(order) else []


def _around(survey: Survey, rows: Ints, columns: Ints) -> tuple[Ints, Ints, Ints]:
    """Return the trace numbers of a box around these places, and where they lie in it."""
    reach = NEIGHBOURS * (survey.kind == "3d")
    down = np.arange(rows.min() - reach, rows.max() + reach + 1)[:, None]
    across = np.arange(columns.min() - NEIGHBOURS, columns.max() + NEIGHBOURS + 1)
    near = down.clip(0, len(survey.ilines) - 1), across.clip(0, len(survey.xlines) - 1)
    numbers = np.where((near[0] == down) & (near[1] == across), survey.grid[near], -1)
    return numbers, rows - down[0, 0], columns - across[0]


def _coherence(cube: Floats, rows: Ints, columns: Ints, samples: Floats, band: Band) -> Floats:
    """Return the coherence at points of `cube`, which holds their neighbours and the band's `extent`."""
    from tfgui.interpret.coherence_kernels import common_share  # numba is kept off the start-up path

    count, width, length = cube.shape
    places, traces = rows * width + columns, cube.reshape(-1, length)
    nearest = (places * length + np.rint(samples).astype(int)) + np.arange(-2, 3)[:, None]
    silent_here = ~traces.take(nearest).any(axis=0)
    # Scaled and bounded, so that no product overflows or becomes a slow subnormal number.
    peaks = np.abs(traces[places[:: len(places) // 64 + 1]]).max(axis=1)
    usual = float(np.median(peaks[peaks > 0])) if peaks.any() else 1
    with np.errstate(over="ignore"):
        traces = traces * np.float32(2.0 ** -max(math.frexp(usual)[1], -120))
    traces.clip(-1e6, 1e6, out=traces)
    traces += np.float32(1e-3)  # adding and taking away rounds what is under 1e-10 to zero
    traces -= np.float32(1e-3)
    filters, samples = filter_matrices(band, length), samples - band.reach
    analytic = (filters.reshape(-1, length) @ traces.T).reshape(2, -1, len(traces))
    dips = _dips(analytic, (count, width), places, samples, band.half)
    filtered = np.zeros((len(traces) + 1, filters.shape[1]), np.float32)  # the taper's zeros run over the end
    filtered[:-1] = analytic[0].T
    steps = np.mgrid[-1:2, -1:2].reshape(2, -1).T[slice(None) if count > 1 else slice(3, 6)]
    steps = np.ascontiguousarray(np.column_stack([steps, steps @ [width, 1]]), np.int64)
    values, starts = np.empty(len(rows), np.float32), (samples - band.centre).astype(np.float32)
    common_share(filtered, places, starts, dips, steps, sinc_table(), band.taper, values)
    alone = np.count_nonzero(analytic[0].any(axis=0)[places + steps[:, 2:]], axis=0) < 2
    values[alone | silent_here] = np.nan
    return values


def _dips(analytic: Floats, shape: tuple[int, int], places: Ints, samples: Floats, half: int) -> Floats:
    """Return the dips (2, points) in samples a trace: the phase from trace to trace over that in time.

    Each trace is compared with its neighbour's earlier and later sample, so that noise cancels.
    """
    from tfgui.interpret.coherence_kernels import sum_products

    (count, width), blocks = shape, (analytic.shape[1] - 1) // DIP_STEP
    level, share = np.divmod(samples / DIP_STEP, 1)
    levels, share = np.arange(level.min(), level.max() + 2), share.astype(np.float32)
    lags = (np.arange(blocks) + 0.5 - levels[:, None]) * DIP_STEP / (2 * half)
    in_time = (np.cos(np.pi / 2 * lags.clip(-1, 1)) ** 2).round(6).astype(np.float32)
    cells = (level - levels[0]).astype(np.int64) * 4 * count * width + places
    cells = cells + count * width * np.arange(4)[:, None]
    dips = np.zeros((2, len(places)), np.float32)
    for axis in range(count == 1, 2):
        sums = np.zeros((blocks, 5, count * width), np.float32)
        sum_products(analytic[0], analytic[1], 1 if axis else width, sums)
        sums = (in_time @ sums.reshape(blocks, -1)).reshape(-1, 5, count, width)
        # Every pair has an equal say, so that a bright one does not rule its neighbours.
        sums = sums[:, :4] / (sums[:, 4:] + np.float32(1e-12))
        sums = (
            _box(count, axis == 0) @ (sums.reshape(-1, width) @ _box(width, axis == 1).T).reshape(sums.shape)
        ).ravel()
        above = sums.take(cells)
        a, b, c, d = above + share * (sums.take(cells + 4 * count * width) - above)
        frequency = np.maximum(np.arctan2(-(a * c + b * d), a * d - b * c) + np.float32(np.pi / 2), 0.1) / 2
        cos, sin = np.cos(frequency), np.sin(frequency)
        dips[axis] = -np.arctan2((b + d) * cos + (a - c) * sin, (a + c) * cos + (d - b) * sin) / frequency
    return dips.clip(-_STEEPEST, _STEEPEST)


@lru_cache(maxsize=64)
def _box(count: int, of_gaps: bool) -> Floats:
    """Return the matrix that sums, for each trace, over the traces or the gaps within `NEIGHBOURS` of it."""
    places = np.arange(count) + 0.5 * of_gaps
    near = np.abs(np.arange(count)[:, None] - places) <= NEIGHBOURS
    return (near & (places <= count - 1)).astype(np.float32)
