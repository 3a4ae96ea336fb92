"""Following an event from seeds, along a line or through a volume.

Growing from trace to trace would carry each skipped cycle on over the map. So the layering, solved for as a
whole, says which event is meant at every trace, and growing only decides how far that can be trusted.
"""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.events import Event, nearest_events, resampled, snap
from tfgui.interpret.layers.drawn_faults import Faults, fault_surfaces
from tfgui.interpret.layers.grid_paths import reached
from tfgui.interpret.layers.picked_layers import Picks, layer_through
from tfgui.interpret.layers.stack_cache import stack_around
from tfgui.interpret.seeds import Seeds, period_near, place_seeds
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.survey.horizons import Horizon
from tfgui.threads import run_blocks, serial_blas, spans

__all__ = ["THRESHOLD", "snap", "track_horizon"]

THRESHOLD = 0.7

_HOP = 3  # dead or missing traces in a row that are stepped over
_WINDOW = 1.5  # periods each side that are compared
_LEEWAY = 0.2  # periods between a pick and where it is expected, at the default threshold or above
_STRAY = 0.25  # periods by which the event may part from the layering, little by little
_SMOOTH = 15  # traces over which it does so
_CLEARER = 0.05  # periods by which it must then be nearer than the next such event
_STUCK = 10  # seeds that reach under one in so many picks are stuck
_SURE = 0.5  # the layer's confidence from which tracking starts again beyond a break
_VOUCHED = 0.12  # periods from the layer within which it does so
_CENTRED = 0.35  # periods by which the whole layer may be moved onto the event
_BLOCK = 4096
_LOOPS: tuple[Event, ...] = ("peak", "trough")


def track_horizon(
    survey: Survey,
    seeds: Iterable[Sequence[float]],
    *,
    threshold: float = THRESHOLD,
    snap: str = "auto",
    within: Bools | None = None,
    faults: Faults = (),
    name: str = "Tracked",
    progress: Progress = silent,
) -> Horizon:
    """Track a peak, trough or zero crossing from seeds, and leave holes where it is unsure.

    Tracking stops where the waveform changes, and where the event parts from the layering around it. Only a
    short window of each trace is read.

    Parameters
    ----------
    survey : Survey
        A volume or a 2D line.
    seeds : list of (inline, crossline, time)
        Points on the event, with times in s.
    threshold : float
        The least correlation, from 0 to 1, of a trace's waveform with that of the picks behind it.
    snap : {"auto", "peak", "trough", "zero"}
        The kind of event. "auto" is whichever the seeds lie on.
    within : array (ilines, xlines) of bool, optional
        The traces that may be picked, such as those of one line.
    faults : list, optional
        Where the layering may break, as for `follow_layers`.
    name : str
        The horizon's name.
    progress : callable, optional
        Called with the fraction done.

    Returns
    -------
    Horizon
        `.times` is (ilines, xlines) in s, NaN without a pick.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> from tfgui.synthetic.wavelets import ricker
    >>> dipping = np.tile(0.2 + 0.001 * np.arange(21), (10, 1))
    >>> survey = ArraySurvey(ricker(0.004 * np.arange(100) - dipping[..., None], 30), 0.004)
    >>> horizon = tfgui.track_horizon(survey, [(1, 1, 0.2)])
    >>> round(float(horizon.times[-1, -1]), 3)
    0.22
    """
    allowed = np.ones(survey.grid.shape, bool) if within is None else np.array(within, bool)
    if allowed.shape != survey.grid.shape:
        raise Refusal(f"`within` has shape {allowed.shape}, but the survey's grid is {survey.grid.shape}.")
    seeds = list(seeds) if isinstance(seeds, Iterator) else seeds
    placed = place_seeds(survey, seeds, snap)
    if not allowed[placed.rows, placed.columns].any():
        raise Refusal("No seed lies in the area to be tracked. Pick a seed there.")
    if not 0 <= threshold <= 1:
        raise Refusal(f"The threshold is a correlation between 0 and 1, not {threshold:g}.")

    box = ndimage.find_objects(allowed.astype(np.int8))[0]
    corner, used = np.array([box[0].start, box[1].start]), allowed[placed.rows, placed.columns]
    rows, columns, samples = (
        placed.rows[used] - corner[0],
        placed.columns[used] - corner[1],
        placed.samples[used],
    )
    inner = Seeds(rows, columns, samples, placed.event, period_near(survey, samples))
    grid, times = np.where(allowed, survey.grid, -1)[box], np.full(allowed.shape, np.nan)
    with serial_blas():
        clicks = Picks(rows, columns, survey.t0 + survey.dt * samples)
        layer, sure = guiding_layer(survey, grid, box, clicks, faults, part(progress, 0, 0.7))
        picks = pick_along(survey, grid, layer, sure, inner, threshold, part(progress, 0.7, 1))
        # A crossing that leads nowhere is a ripple within a wider peak or trough, which is then meant.
        for kind in _LOOPS if snap == "auto" and inner.event not in _LOOPS else ():
            if _STUCK * np.isfinite(picks).sum() < np.count_nonzero(grid >= 0):
                with suppress(Refusal):  # there is none near a seed
                    other = replace(inner, samples=place_seeds(survey, seeds, kind).samples[used], event=kind)
                    found = pick_along(survey, grid, layer, sure, other, threshold, part(progress, 1, 1))
                    if np.isfinite(found).sum() > _STUCK * np.isfinite(picks).sum():
                        inner, picks = other, found
    times[box] = survey.t0 + survey.dt * picks
    event = inner.event if inner.event in _LOOPS else f"{inner.event} zero crossing"
    count = f"{len(placed.rows):,} seed{'s' * (len(placed.rows) > 1)}"
    how = f"Tracked along a {event} from {count}, down to a correlation of {threshold:g}."
    return Horizon(name, times, (how,))


def guiding_layer(
    survey: Survey, grid: Ints, box: tuple[slice, ...], picks: Picks, faults: Faults, progress: Progress
) -> tuple[Floats, Bools]:
    """The samples of the layer through picks on `grid`, which is the survey's `box`, and where it is sure."""
    surfaces = tuple(each.moved(-box[0].start, -box[1].start) for each in fault_surfaces(survey, faults))
    own = None if np.array_equal(grid, survey.grid) else grid
    coarse = stack_around(survey, picks, surfaces, progress=part(progress, 0, 0.8), grid=own)
    times, confidence = layer_through(survey, coarse, picks, progress=part(progress, 0.8, 1))
    return (times - survey.t0) / survey.dt, confidence >= _SURE


def pick_along(
    survey: Survey, grid: Ints, layer: Floats, sure: Bools, seeds: Seeds, threshold: float, progress: Progress
) -> Floats:
    """The samples of the event along `layer`, as far as it is reached from seeds or `sure` traces."""
    half = max(round(_WINDOW * seeds.period), 4)
    reach = half + round((_STRAY + 0.95) * seeds.period) + 2
    starts = np.rint(layer).astype(np.intp) - reach
    blocks, traces = spans(grid.size, _BLOCK), np.empty((grid.size, 2 * reach + 1), np.float32)

    def read(span: slice) -> None:
        traces[span] = survey.windows(grid.flat[span], starts.flat[span], traces.shape[1])

    run_blocks(read, blocks, part(progress, 0, 0.3))
    at = np.ravel_multi_index((seeds.rows, seeds.columns), grid.shape)
    traces /= float(np.abs(traces[at]).max()) or 1.0  # or squares of amplitudes could overflow

    leeway = max(_LEEWAY, 0.6 * (1 - threshold)) * seeds.period
    picks = starts + _events(traces, layer - starts, seeds, leeway)
    picks[(picks < 0) | (picks > survey.n_samples - 1)] = np.nan
    picks.flat[at] = seeds.samples

    live, known = np.reshape(traces.any(axis=1), grid.shape), np.isfinite(picks)
    first = np.where(known, picks - starts - half, 0).ravel()
    taper = np.sqrt(np.hanning(2 * half + 3)[1:-1]).astype(np.float32)

    def cut(span: slice) -> Floats:
        return resampled(traces[span], first[span], len(taper)) * taper * known.flat[span][:, None]

    waveforms = np.concatenate(run_blocks(cut, blocks, part(progress, 0.7, 0.8))).reshape(*grid.shape, -1)
    steps = _steps(waveforms, picks / seeds.period, live, threshold, part(progress, 0.8, 1))
    # Beyond a break only the layer vouches for an event, which must then lie right on it.
    away = picks - layer
    sure = sure & (np.abs(away - np.nanmedian(away)) < _VOUCHED * seeds.period)
    runs = ndimage.binary_opening(
        np.isin(np.arange(grid.size), steps[1]).reshape(grid.shape) & sure, np.ones(np.minimum(grid.shape, 3))
    )
    at = np.union1d(at, np.flatnonzero(runs))
    kept = reached(steps, at, grid.size)
    if _STUCK * kept.sum() < known.sum():
        # The seed may be on a small stray event. Those around it are then tried too.
        around = ndimage.maximum_filter(kept.reshape(grid.shape), _SMOOTH) & known
        wider = reached(steps, np.flatnonzero(around), grid.size)
        kept = wider if wider.sum() > max(_STUCK * kept.sum(), 3 * around.sum()) else kept
    return np.where(kept.reshape(grid.shape), picks, np.nan)


def _events(traces: Floats, layer: Floats, seeds: Seeds, leeway: float) -> Floats:
    """The event nearest to the layer, or NaN if that is too far.

    The layer is first centred on the event in the stack of all traces, and then of those nearby, so that
    the result does not depend on where the event lies at one seed.
    """
    middle, shape = round(seeds.period) + 1, layer.shape

    def flatten(span: slice) -> Floats:
        flat = resampled(traces[span], layer.flat[span] - middle, 2 * middle + 1)
        return np.asarray(flat / np.sqrt(np.vecdot(flat, flat) + 1e-30)[:, None])

    def nearest(stacks: Floats, at: Floats, within: float) -> Floats:
        found = _nearest(stacks, at, seeds.event)
        return np.where(np.abs(found - at) <= within, found, np.nan)

    flat = np.concatenate(run_blocks(flatten, spans(layer.size, _BLOCK)))
    centre = nearest(flat.mean(axis=0)[None], np.array([middle]), _CENTRED * seeds.period)
    centre = np.full(layer.size, np.nan_to_num(centre[0], nan=middle))
    nearby = ndimage.uniform_filter(flat.reshape(*shape, -1), (_SMOOTH, _SMOOTH, 1)).reshape(flat.shape)
    away = np.nan_to_num(_nearest(nearby, centre, seeds.event) - centre)
    # With another event as near on the other side, the seed would decide. A hole there fences that off.
    rival = _nearest(nearby, centre - np.sign(away) * _CLEARER * seeds.period / 2, seeds.event) - centre
    stray = np.where(rival * away < 0, np.nan, away).clip(-_STRAY * seeds.period, _STRAY * seeds.period)
    return nearest(traces, layer.ravel() + centre - middle + stray, leeway).reshape(shape)


def _nearest(traces: Floats, at: Floats, event: Event) -> Floats:
    blocks = spans(len(at), _BLOCK)
    return np.concatenate(run_blocks(lambda span: nearest_events(traces[span], at[span], event), blocks))


def _steps(waveforms: Floats, picks: Floats, live: Bools, threshold: float, progress: Progress) -> Ints:
    """(2, steps): from which node to which a pick may be handed on. `picks` are in periods."""
    known, nodes = np.isfinite(picks), np.arange(picks.size, dtype=np.int32).reshape(picks.shape)
    around = ndimage.uniform_filter(waveforms, (3, 3, 1), mode="nearest")
    around /= ndimage.uniform_filter(known.astype(np.float32), 3, mode="nearest").clip(0.1)[..., None]
    energies = np.vecdot(waveforms, waveforms), np.vecdot(around, around)
    steps = [np.empty((2, 0), np.int32)]
    for turn in range(4):
        own, model, energy, usual, at, node, alive = (
            np.rot90(values, turn) for values in (waveforms, around, *energies, picks, nodes, live)
        )
        rows, columns = np.nonzero(np.isfinite(at))
        for hop in range(1, _HOP + 2):
            inside = columns + hop < at.shape[1]
            rows, columns = rows[inside], columns[inside]
            here, behind, next_ = (rows, columns), (rows, np.maximum(columns - 1, 0)), (rows, columns + hop)
            both = np.sqrt(energy[next_].astype(float) * usual[behind])
            score = np.vecdot(own[next_], model[behind]) / (both + 1e-30)
            # Correlation alone would go on through faint noise where the event ends, and across faults.
            score *= np.sqrt(2 * both / (energy[next_] + usual[behind] + 1e-30))
            score *= (1 - (at[next_] - at[here]) ** 2).clip(0)
            steps.append(np.stack([node[here], node[next_]])[:, score >= max(threshold, 1e-9)])
            rows, columns = rows[~alive[next_]], columns[~alive[next_]]
        progress((turn + 1) / 4)
    return np.hstack(steps)
