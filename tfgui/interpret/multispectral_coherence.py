"""The attribute "coherence", with its released values. `coherence.py` is faster and surer, and draws edges.

It is the largest eigenvalue over the trace of the covariance of 3 x 3 traces (Gersztenkorn and Marfurt 1999),
summed over analytic voices if frequencies are given (Marfurt 2017). The dip is measured in the data, over
more traces than a fault is wide. So a map is a cut through one coherence volume: a horizon that steps down a
fault cannot hide it, and one that skips a cycle cannot add one.
"""

from collections.abc import Sequence
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.denoised_survey import prepare
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import run_blocks, spans

NEIGHBOURS = 3  # traces on each side over which the dip is measured

_FINE = 8  # steps in a sample, to which traces are shifted
_DIP_STEP = 4  # samples between measurements of the dip
_STEEPEST = 4  # samples a trace
_CYCLES = 0.4  # deviation of a voice's Gaussian, in periods
_POINTS = 1024  # at a time, to stay in cache
_LEVELS = 240  # samples of a section at a time

Frequencies = Sequence[float] | Floats | None


def half_window(dt: float) -> int:
    """Samples on each side of a point that are compared: about 20 ms."""
    return int(np.clip(round(0.02 / dt), 5, 16))


def coherence_on(
    survey: Survey, times: Floats, freqs: Frequencies = None, progress: Progress = silent, stride: int = 1
) -> Floats:
    """float32 (ilines, xlines) at `times` (s), which hold every `stride`th line. NaN without data."""
    voices, grid = _voices(survey, freqs), survey.grid[::stride, ::stride]
    samples = (times - survey.t0) / survey.dt
    known = (samples >= -0.5) & (samples <= survey.n_samples - 0.5) & (grid >= 0)
    rows, columns = (stride * each for each in np.nonzero(known))
    samples, margin = samples[known].clip(0, survey.n_samples - 1), _margin(survey, voices)
    values = np.empty(len(rows), np.float32)
    prepare(survey, grid[known], samples.astype(int) - margin, 2 * margin + 1, part(progress, 0, 0.3))

    def work(group: Ints) -> None:
        first, length = _extent(samples[group].min(), samples[group].max(), margin)
        numbers, down, across = _around(survey, rows[group], columns[group])
        cube = survey.windows(numbers, first, length)
        values[group] = _coherence(cube, down, across, samples[group] - first, voices, survey.dt)

    run_blocks(work, _tiles(rows, columns, 40, 40), part(progress, 0.3, 1))
    result = np.full(grid.shape, np.nan, np.float32)
    result[known] = values
    return result


def coherence_at(
    survey: Survey, rows: Ints, columns: Ints, freqs: Frequencies = None, progress: Progress = silent
) -> Floats:
    """float32 (traces, samples) at these places of the grid; NaN for -1, and where there is no data."""
    voices, rows, columns = _voices(survey, freqs), np.asarray(rows), np.asarray(columns)
    margin, result = _margin(survey, voices), np.full((len(rows), survey.n_samples), np.nan, np.float32)
    known = np.flatnonzero((rows >= 0) & (columns >= 0))
    prepare(survey, survey.grid[rows[known], columns[known]], 0, survey.n_samples, part(progress, 0, 0.3))

    def work(group: Ints) -> None:
        numbers, down, across = _around(survey, rows[group], columns[group])
        traces = survey.read(numbers)
        for span in spans(survey.n_samples, _LEVELS):
            first, length = _extent(span.start, span.stop - 1, margin)
            cube = np.zeros((*numbers.shape, length), np.float32)
            inside = traces[..., max(first, 0) : first + length]
            cube[..., max(-first, 0) :][..., : inside.shape[2]] = inside
            points = np.broadcast_arrays(
                down[:, None], across[:, None], np.arange(span.start, span.stop) - first
            )
            found = _coherence(
                cube, points[0].ravel(), points[1].ravel(), points[2].ravel(), voices, survey.dt
            )
            result[group, span] = found.reshape(len(group), -1)

    tiles = _tiles(rows[known], columns[known], 16 if survey.kind == "3d" else 1, 32)
    run_blocks(work, [known[tile] for tile in tiles], part(progress, 0.3, 1))
    return result


def _voices(survey: Survey, freqs: Frequencies) -> Floats:
    if freqs is None:
        return np.eye(2 * half_window(survey.dt) + 1, dtype=np.float32)[:, None]
    cycles = np.asarray(freqs, float).ravel() * survey.dt
    if not cycles.size or not ((cycles > 0) & (cycles < 0.5)).all():
        unit = survey.domain.f_unit
        raise Refusal(f"Coherence needs frequencies above 0 and below Nyquist, {0.5 / survey.dt:g} {unit}.")
    return _bases(tuple(cycles.tolist()), half_window(survey.dt))


@lru_cache(maxsize=16)
def _bases(cycles: tuple[float, ...], half: int) -> Floats:
    """(samples, voices, rank): a few real numbers a voice, with the inner products of its whole window."""
    deviations = np.minimum(_CYCLES / np.array(cycles), 2.0 * half)
    reach = round(0.6 * half)  # the voice's own length makes up the rest
    lags = np.arange(-(size := reach + round(2.2 * deviations.max())), size + 1)[:, None]
    lags = lags - np.arange(-reach, reach + 1)
    bases = []
    for cycle, deviation in zip(cycles, deviations, strict=True):
        kernels = np.exp(-0.5 * (lags / deviation) ** 2 + 2j * np.pi * cycle * lags) / deviation
        vectors, sizes, _ = np.linalg.svd(np.hstack([kernels.real, kernels.imag]), full_matrices=False)
        bases.append((vectors * sizes)[:, :8])
    return np.stack(bases, axis=1).astype(np.float32)


def _margin(survey: Survey, voices: Floats) -> int:
    return max(len(voices) // 2 + 2 * _STEEPEST + 2, 2 * half_window(survey.dt) + _DIP_STEP) + 4


def _extent(top: float, bottom: float, margin: int) -> tuple[int, int]:
    """The first sample and the length to read. The dips lie at the same samples whatever they are."""
    from scipy import fft  # kept off the start-up path

    first = (int(top) - margin) // _DIP_STEP * _DIP_STEP
    return first, 2 * fft.next_fast_len((int(bottom) + margin - first) // 2 + 1, real=True)


def _tiles(rows: Ints, columns: Ints, height: int, width: int) -> list[Ints]:
    tiles = (rows // height).astype(np.int64) * 2**32 + columns // width
    order = np.argsort(tiles, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(tiles[order])) + 1) if len(order) else []


def _around(survey: Survey, rows: Ints, columns: Ints) -> tuple[Ints, Ints, Ints]:
    """The trace numbers of a box around these places, and where they lie in it. Gathers stand alone."""
    reach = NEIGHBOURS * (survey.kind == "3d")
    down = np.arange(rows.min() - reach, rows.max() + reach + 1)[:, None]
    across = np.arange(columns.min() - NEIGHBOURS, columns.max() + NEIGHBOURS + 1)
    near = down.clip(0, len(survey.ilines) - 1), across.clip(0, len(survey.xlines) - 1)
    numbers = np.where((near[0] == down) & (near[1] == across), survey.grid[near], -1)
    return numbers, rows - down[0, 0], columns - across[0]


def _coherence(cube: Floats, rows: Ints, columns: Ints, samples: Floats, voices: Floats, dt: float) -> Floats:
    """At points of `cube`, which lie at least `NEIGHBOURS` and the margin inside it."""
    from scipy import fft

    peaks = np.abs(cube).max(axis=2)
    usual = np.median(peaks[peaks > 0]) if peaks.any() else 1
    cube = np.ldexp(cube, -np.frexp(usual)[1]).clip(-1e6, 1e6)
    cube[np.abs(cube) < 1e-10] = 0
    length, reach = cube.shape[2], len(voices) // 2
    spectra = fft.rfft(cube * np.minimum(np.bartlett(length) * length / 8, 1).astype(np.float32))
    spectra[..., -1] /= 2
    dips = _dips(fft.ifft(spectra * (np.arange(spectra.shape[2]) > 0), length), half_window(dt))
    down, across = np.mgrid[-1:2, -1:2].reshape(2, -1)[:, slice(None) if len(cube) > 1 else slice(3, 6)]
    places = (rows[:, None] + down) * cube.shape[1] + columns[:, None] + across
    used = np.zeros(peaks.size, bool)
    used[places] = True
    fine = fft.irfft(spectra.reshape(peaks.size, -1)[used], _FINE * length).reshape(-1, length, _FINE)
    windows = sliding_window_view(np.ascontiguousarray(fine.swapaxes(1, 2)), 2 * reach + 1, axis=2)
    slots, values = np.cumsum(used) - 1, np.empty(len(rows), np.float32)
    for span in spans(len(rows), _POINTS):
        level, share = np.divmod(samples[span] / _DIP_STEP, 1)
        above, below = (dips[:, rows[span], columns[span], level.astype(int) + step] for step in (0, 1))
        dip = above + share * (below - above)
        times = samples[span, None] + dip[0, :, None] * down + dip[1, :, None] * across
        whole, phase = np.divmod(np.rint(_FINE * times).astype(int), _FINE)
        values[span] = _largest_share(windows[slots[places[span]], phase, whole - reach], voices)
    nearest = np.rint(samples).astype(int)[:, None] + np.arange(-2, 3)
    alone = (peaks.ravel()[places] > 0).sum(axis=1) < 2
    values[alone | ~cube[rows[:, None], columns[:, None], nearest].any(axis=1)] = np.nan
    return values


def _dips(analytic: Complexes, half: int) -> Floats:
    """(2, rows, columns, levels) in samples a trace: the phase from trace to trace over that in time."""
    count, width, length = analytic.shape
    lags = np.arange(length - 1)[:, None] + 0.5 - np.arange(0, length, _DIP_STEP)
    in_time = (np.cos(np.pi / 2 * (lags / (2 * half)).clip(-1, 1)) ** 2).round(6).astype(np.complex64)
    # Every trace has an equal say, so that a bright one does not rule its neighbours.
    power = (np.square(np.abs(analytic[..., 1:])) @ in_time.real) + np.float32(1e-12)
    dips = np.zeros((2, *power.shape), np.float32)
    for axis in range(count == 1, 2):
        one, other = ((slice(None),) * axis + (part,) for part in (slice(-1), slice(1, None)))
        before, after = analytic[one].conj(), analytic[other]
        say = 1 / (power[one] + power[other])
        down, across = _box(count, axis == 0), _box(width, axis == 1)
        # Against the neighbour's earlier and later sample. Noise, unlike between a trace's own, cancels.
        early, late = (
            (down @ (across @ ((product @ in_time) * say)).reshape(len(say), -1)).reshape(power.shape)
            for product in (after[..., :-1] * before[..., 1:], after[..., 1:] * before[..., :-1])
        )
        frequency = np.maximum(np.angle(late * early.conj() * -1j) + np.pi / 2, 0.1) / 2
        dips[axis] = -np.angle(late * np.exp(-1j * frequency) + early * np.exp(1j * frequency)) / frequency
    return dips.clip(-_STEEPEST, _STEEPEST)


def _box(count: int, of_gaps: bool) -> Complexes:
    """The matrix that sums, for each trace, over the traces or the gaps within `NEIGHBOURS` of it."""
    places = np.arange(count - of_gaps) + 0.5 * of_gaps
    return (np.abs(np.arange(count)[:, None] - places) <= NEIGHBOURS).astype(np.complex64)


def _largest_share(windows: Floats, voices: Floats) -> Floats:
    """Of the eigenvalues of the covariance of (points, traces, samples), found by squaring it."""
    parts = (windows.reshape(-1, len(voices)) @ voices.reshape(len(voices), -1)).reshape(
        *windows.shape[:2], *voices.shape[1:]
    )
    if voices.shape[1] > 1:
        # Halfway to equal voices: the strongest does not rule, nor does one that holds only noise.
        energy = np.einsum("ptvk,ptvk->pv", parts, parts) + np.float32(1e-30)
        parts *= (energy**-0.25)[:, None, :, None]
    parts = parts.reshape(*windows.shape[:2], -1)
    covariance = parts @ np.ascontiguousarray(parts.swapaxes(1, 2))
    covariance /= np.einsum("pii->p", covariance)[:, None, None] + np.float32(1e-30)
    power = 3 * covariance
    for _ in range(4):
        power = power @ power
    power = power.reshape(len(power), -1)
    weighted = (covariance @ power.reshape(covariance.shape)).reshape(power.shape)
    return np.minimum(np.vecdot(weighted, power) / (np.vecdot(power, power) + np.float32(1e-30)), 1)
