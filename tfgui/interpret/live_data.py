"""The one rule for where a survey holds data. Every map and section is blank elsewhere.

There is no data outside the record, in a dead trace or a bad sample, in a mute, or in the water.

- A mute is a run of exact zeros. At either end of a trace a short run is enough. Inside it the run must be
  long and cut into signal on both sides, since quiet 8-bit data and noise-free models fade into zeros too.
- Water is the noise above the first reflection. It is much weaker than what follows and, unlike a quiet
  layer, differs from one trace to the next or is only a slow swell. Its level is measured once, on a sample
  of the survey.
"""

from weakref import WeakKeyDictionary

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from tfgui.arrays import Bools, Floats, Ints
from tfgui.interpret.denoised_survey import DenoisedSurvey
from tfgui.progress import Progress, silent
from tfgui.survey import Survey
from tfgui.threads import run_blocks, spans

_END_MUTE, _INNER_MUTE = 4, 12  # the fewest zeros that make a mute
_BORDER, _CUT = 5, 0.1  # an inner mute has, within so many samples of each end, this share of the RMS

_PAIRS = 48  # of neighbouring traces, from which the water is measured
_LEAST_WATER, _SEABED = 8, 10  # samples of water, and of the reflection that ends it
_TAPER = 24  # samples after a mute that may be weak because of its taper
_JUMP = 4.0  # the seabed's RMS over the water's
_LOUDEST, _SILENT = 0.13, 3e-4  # of the RMS below: water is never above the first, nor a layer under the last
_ALIKE = 0.5  # correlation between neighbours from which a quiet zone is a layer
_SWELL, _SLOWER = 10.0, 0.35  # no layer is both under these Hz and under this share of the frequency below
_NOISE_PEAK = 5.0  # the largest sample of water, in its RMS
_ONSET = 2  # samples of the seabed's wavelet that are still under the noise

_POINTS, _SAMPLES = 32_768, 500_000  # at a time
_water_levels: WeakKeyDictionary[Survey, float] = WeakKeyDictionary()


def live_samples(survey: Survey, traces: Floats) -> Bools:
    """Tell which samples of `traces` (traces, samples) hold data. They are whole traces of `survey`."""
    finite = np.isfinite(traces)
    sizes = np.abs(traces, where=finite, out=np.zeros(traces.shape, np.float32))
    count, samples, signal = traces.shape[1], np.arange(traces.shape[1]), sizes > 0
    first, last = signal.argmax(axis=1), count - 1 - signal[:, ::-1].argmax(axis=1)
    first[first < _END_MUTE], last[last >= count - _END_MUTE] = 0, count - 1
    if water := water_level(survey):
        seabed = _seabed(sizes, water)
        first = np.where(seabed >= _LEAST_WATER, np.maximum(first, seabed - _ONSET), first)
    live = (
        finite & (samples >= first[:, None]) & (samples <= last[:, None]) & signal.any(axis=1, keepdims=True)
    )
    for trace in np.flatnonzero(np.count_nonzero(live & ~signal, axis=1) >= _INNER_MUTE):
        for mute in _inner_mutes(sizes[trace]):
            live[trace, mute] = False
    return live


def has_data(survey: Survey, times: Floats, progress: Progress = silent, stride: int = 1) -> Bools:
    """Tell where the surface `times` (ilines, xlines), in s, meets data. It may hold every `stride`th line.

    The answer is that of `live_samples` at the nearest sample, but few traces are read in full.
    """
    survey, grid = _as_recorded(survey), survey.grid[::stride, ::stride]
    samples = (times - survey.t0) / survey.dt
    live = (samples >= -0.5) & (samples <= survey.n_samples - 0.5) & (grid >= 0)
    numbers, centres = grid[live], samples[live].round().clip(0, survey.n_samples - 1).astype(np.int64)
    water, reach = water_level(survey), _END_MUTE - 1

    def decide(span: slice) -> Bools:
        unsure = np.flatnonzero(np.abs(survey.windows(numbers[span], centres[span], 1)) <= water)
        near = np.abs(survey.windows(numbers[span][unsure], centres[span][unsure] - reach, reach + 1))
        # In water all is quiet above the point. A zero may also be a bad sample, or lie in a mute.
        unsure = unsure[(near[:, reach] == 0) | (near[:, :reach].max(axis=1) <= water)]
        found = np.ones(span.stop - span.start, bool)
        for some in (unsure[each] for each in _blocks(survey, len(unsure))):
            whole = live_samples(survey, survey.read(numbers[span][some], np.nan))
            found[some] = whole[np.arange(len(some)), centres[span][some]]
        return found

    if len(numbers):
        live[live] = np.concatenate(run_blocks(decide, spans(len(numbers), _POINTS), progress))
    return live


def live_interval(
    survey: Survey, top: Floats, bottom: Floats, progress: Progress = silent, stride: int = 1
) -> tuple[Floats, Floats]:
    """Cut an interval, two surfaces as in `has_data`, to its first and last data. NaN where it has none."""
    survey, grid = _as_recorded(survey), survey.grid[::stride, ::stride]
    meets = (bottom >= survey.t0 - survey.dt / 2) & (top <= survey.times[-1] + survey.dt / 2) & (grid >= 0)
    top, bottom = (np.where(meets, end.clip(survey.t0, survey.times[-1]), np.nan) for end in (top, bottom))
    whole = has_data(survey, top, progress, stride) & has_data(survey, bottom, progress, stride)
    rows, columns = np.nonzero(meets & ~whole)
    for span in _blocks(survey, len(rows)):
        at = rows[span], columns[span]
        live = live_samples(survey, survey.read(grid[at], np.nan))
        live &= survey.times >= top[at][:, None] - survey.dt / 2
        live &= survey.times <= bottom[at][:, None] + survey.dt / 2
        first = np.where(live.any(axis=1), survey.times[live.argmax(axis=1)], np.nan)
        last = survey.times[::-1][live[:, ::-1].argmax(axis=1)]
        top[at], bottom[at] = top[at].clip(first, last), bottom[at].clip(first, last)
        progress(1)
    return top, bottom


def live_traces(survey: Survey, numbers: Ints) -> Bools:
    """Read the traces with these numbers, and tell which of their samples (traces, samples) hold data."""
    survey, live = _as_recorded(survey), np.empty((len(numbers), survey.n_samples), bool)
    for span in _blocks(survey, len(numbers)):
        live[span] = live_samples(survey, survey.read(numbers[span], np.nan))
    return live


def water_level(survey: Survey) -> float:
    """Return the amplitude that the noise above the seabed stays under, or 0 if the survey has none."""
    survey = _as_recorded(survey)
    if survey not in _water_levels:
        _water_levels[survey] = 0.0 if survey.kind == "gathers" else _measure_water(survey)
    return _water_levels[survey]


def _measure_water(survey: Survey) -> float:
    grid = survey.grid if survey.grid.shape[1] > 1 else survey.grid.T
    if grid.shape[1] < 2:
        return 0.0
    # Drawn at random, since a stride can follow one crossline.
    random = np.random.default_rng(0)
    rows, columns = (random.integers(size, size=8 * _PAIRS) for size in (len(grid), grid.shape[1] - 1))
    pairs = np.column_stack([grid[rows, columns], grid[rows, columns + 1]])
    pairs = pairs[(pairs >= 0).all(axis=1)][: np.clip(_SAMPLES // survey.n_samples, 4, _PAIRS)]
    levels, shares, freqs, alike, length = [], [], [], np.zeros(5), 0
    for trace, neighbour in survey.read(pairs).astype(float):
        if (zone := _quiet_top(trace)) is None:
            continue
        levels.append(np.sqrt(np.mean(trace[zone] ** 2)))
        shares.append(levels[-1] / np.sqrt(np.mean(trace[zone.stop :] ** 2)))
        freqs.append((_frequency(trace[zone], survey.dt), _frequency(trace[zone.stop :], survey.dt)))
        beside = sliding_window_view(np.pad(neighbour, 2)[zone.start : zone.stop + 4], len(trace[zone]))
        if beside.any(axis=1).all():  # at five dips
            alike += beside @ trace[zone] / (levels[-1] * np.sqrt(np.mean(beside**2, axis=1)))
            length += len(trace[zone])
    if len(levels) < max(2, len(pairs) / 8) or np.median(shares) > _LOUDEST:
        return 0.0
    top, below = np.median(freqs, axis=0)
    if np.median(shares) > _SILENT and top > min(_SWELL, _SLOWER * below) and alike.max() >= _ALIKE * length:
        return 0.0
    return float(_NOISE_PEAK * np.quantile(levels, 0.75))


def _seabed(sizes: Floats, water: float) -> Ints:
    """Find each trace's first sample that rises out of the survey's noise, or far out of its own."""
    rms = _rms(sizes)[:, None]
    seabed = (sizes > np.minimum(water, rms)).argmax(axis=1)  # a trace that is weak throughout is not water
    power = np.square(sizes[:, : seabed.max(initial=0) + 1], dtype=float)
    counts = np.cumsum(power > 0, axis=1) - 1
    rises = (counts >= _TAPER) & (power * counts > (2 * _JUMP) ** 2 * (power.cumsum(axis=1) - power))
    return np.where(rises.any(axis=1), np.minimum(seabed, rises.argmax(axis=1)), seabed)


def _quiet_top(trace: Floats) -> slice | None:
    """Find the samples from the end of the mute to just above the first jump in amplitude, if it has one."""
    start = int((trace != 0).argmax())
    energy = np.cumsum(trace[start:] ** 2)
    ends = np.arange(_TAPER if start >= _END_MUTE else _LEAST_WATER, len(energy) - _SEABED)
    above = energy[ends - 1] / ends
    seabed = (energy[ends + _SEABED - 1] - energy[ends - 1]) / _SEABED
    below = (energy[-1] - energy[ends - 1]) / (len(energy) - ends)
    jumps = (seabed > _JUMP**2 * above) & (_JUMP**2 * above < below) & (above > 0)
    return slice(start, start + int(ends[jumps.argmax()])) if jumps.any() else None


def _frequency(samples: Floats, dt: float) -> float:
    return float(np.sqrt(np.mean(np.diff(samples) ** 2) / np.mean(samples**2)) / (2 * np.pi * dt))


def _inner_mutes(sizes: Floats) -> list[slice]:
    signal = np.flatnonzero(sizes)
    gaps = np.flatnonzero(np.diff(signal) > _INNER_MUTE)
    if not len(gaps):
        return []
    # The smallest magnitude is the step of 8-bit data, whose quiet zones hold a step or two among zeros.
    least = max(_CUT * _rms(sizes[None])[0], 2.5 * sizes[signal].min())
    return [
        slice(start, stop)
        for start, stop in zip(signal[gaps] + 1, signal[gaps + 1], strict=True)
        if min(sizes[max(start - _BORDER, 0) : start].max(), sizes[stop : stop + _BORDER].max()) > least
    ]


def _rms(sizes: Floats) -> Floats:
    """Return the RMS of each row's samples that are not zero."""
    energy = np.einsum("ts,ts->t", sizes, sizes, dtype=float)
    return np.sqrt(energy / np.maximum(np.count_nonzero(sizes, axis=1), 1))


def _blocks(survey: Survey, traces: int) -> list[slice]:
    return spans(traces, max(1, _SAMPLES // survey.n_samples))


def _as_recorded(survey: Survey) -> Survey:
    """Look past the denoiser, which smears data into a mute."""
    return survey.source if isinstance(survey, DenoisedSurvey) else survey
