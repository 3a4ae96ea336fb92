"""Mending a horizon. Each function takes times (ilines, xlines), NaN in the holes, and gives new ones."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.events import Event, event_of, nearest_events
from tfgui.interpret.layers.drawn_faults import Faults
from tfgui.interpret.layers.picked_layers import Picks
from tfgui.interpret.lines import node
from tfgui.interpret.seeds import Seeds, period_near
from tfgui.interpret.tracking import THRESHOLD, guiding_layer, pick_along, track_horizon
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import run_blocks, spans

_RIM = 8  # traces around the holes whose picks guide the mending
_SAMPLED = 400  # picks that tell which event a horizon lies on
_HALF_RING = [(i, j) for i in range(3) for j in range(-2, 3) if (i, j) > (0, 0)]
_BAND = 4  # periods each side of the straight line between two clicks that are searched
_BEND = 12.0  # the cost of a step of one period, against 1 for a trace on the event


def fill_holes(
    survey: Survey,
    times: Floats,
    *,
    within: Bools | None = None,
    faults: Faults = (),
    progress: Progress = silent,
) -> Floats:
    """Carry the horizon through its holes along the layers. Its picks stay as they are."""
    holes = _holes(survey, times, within)
    filled = np.array(times, float)
    if holes.any():
        box, layer, _, _ = _layer(survey, filled, holes, faults, progress)
        layer[(layer < -0.5) | (layer > survey.n_samples - 0.5)] = np.nan
        filled[holes] = (survey.t0 + survey.dt * layer)[holes[box]]
    return filled


def track_holes(
    survey: Survey,
    times: Floats,
    *,
    within: Bools | None = None,
    threshold: float = THRESHOLD,
    faults: Faults = (),
    progress: Progress = silent,
) -> Floats:
    """Track the horizon's event into its holes from the picks around them, as far as that is sure."""
    holes = _holes(survey, times, within)
    tracked = np.array(times, float)
    if holes.any():
        box, layer, sure, period = _layer(survey, tracked, holes, faults, part(progress, 0, 0.7))
        grid, known = survey.grid[box], np.isfinite(tracked[box])
        rows, columns = np.nonzero(known)
        event = _event(survey, grid[known], layer[known], period)
        seeds = Seeds(rows, columns, layer[known], event, period)
        picks = pick_along(survey, grid, layer, sure, seeds, threshold, part(progress, 0.7, 1))
        tracked[holes] = (survey.t0 + survey.dt * picks)[holes[box]]
    return tracked


def track_again(
    survey: Survey,
    times: Floats,
    area: Bools,
    seeds: Iterable[Sequence[float]] = (),
    *,
    threshold: float = THRESHOLD,
    faults: Faults = (),
    progress: Progress = silent,
) -> Floats:
    """Erase `area`, and track it from the `seeds` that lie in it and then from the picks around it."""
    times = np.where(area, np.nan, times)
    if inner := [seed for seed in seeds if area[node(survey, *seed[:2])]]:
        first, progress = part(progress, 0, 0.5), part(progress, 0.5, 1)
        new = track_horizon(survey, inner, threshold=threshold, within=area, faults=faults, progress=first)
        times[area] = new.times[area]
    return track_holes(survey, times, within=area, threshold=threshold, faults=faults, progress=progress)


def _holes(survey: Survey, times: Floats, within: Bools | None) -> Bools:
    if np.shape(times) != survey.grid.shape:
        raise Refusal(
            f"The horizon has shape {np.shape(times)}, but the survey's grid is {survey.grid.shape}."
        )
    return np.asarray(np.isnan(times) & (survey.grid >= 0) & (True if within is None else within))


def _layer(
    survey: Survey, times: Floats, holes: Bools, faults: Faults, progress: Progress
) -> tuple[tuple[slice, ...], Floats, Bools, float]:
    """Return a box around the holes, the layer through its picks, where that is sure, and the period."""
    box = ndimage.find_objects(ndimage.maximum_filter(holes, 2 * _RIM + 1).astype(np.int8))[0]
    known = (times[box] - survey.t0) / survey.dt
    if np.isnan(known).all():
        raise Refusal("The horizon has no picks around this area to go on from. Pick it on a section there.")
    period = period_near(survey, known[np.isfinite(known)])
    return box, *guiding_layer(survey, survey.grid[box], box, Picks.of(times[box]), faults, progress), period


def _event(survey: Survey, numbers: Ints, samples: Floats, period: float) -> Event:
    step, reach = -(-len(numbers) // _SAMPLED), round(period) + 2
    starts = np.rint(samples[::step]).astype(np.intp) - reach
    return event_of(survey.windows(numbers[::step], starts, 2 * reach + 1), samples[::step] - starts)


def smooth(times: Floats, tolerance: float, progress: Progress = silent) -> Floats:
    """Take out spikes and jitter over 5 × 5 traces. Holes, dips, and steps well over `tolerance` are kept."""
    padded, (rows, columns) = np.pad(np.asarray(times, float), 2, constant_values=np.nan), np.shape(times)

    def block(span: slice) -> Floats:
        def moved(i: int, j: int) -> Floats:
            return padded[span.start + 2 + i : span.stop + 2 + i, 2 + j : 2 + j + columns]

        # Only opposite neighbours count, or edges and the rims of holes would creep down the dip.
        own = moved(0, 0)
        means = {(i, j): (moved(i, j) + moved(-i, -j)) / 2 for i, j in _HALF_RING}
        ring = [
            np.where(np.isnan(means[i, j]), np.nan, moved(k * i, k * j))
            for i, j in means
            if max(i, abs(j)) == 1
            for k in (1, -1)
        ]
        ordered = np.sort([own, *ring], axis=0)
        median = np.take_along_axis(ordered, np.isfinite(ordered).sum(axis=0, keepdims=True) // 2, 0)[0]
        total, weight = np.where(np.abs(own - median) <= tolerance, own, median), np.ones(own.shape)
        for (i, j), mean in means.items():
            share = 2 * np.exp(-(i * i + j * j) / 4) * (np.abs(mean - median) <= tolerance / 2)
            total += share * np.nan_to_num(mean)
            weight += share
        return np.where(np.isnan(own), np.nan, total / weight)

    return np.concatenate(run_blocks(block, spans(rows, max(20_000 // columns, 1)), progress))


def pick_between(survey: Survey, numbers: Ints, first: float, last: float, event: Event | None) -> Floats:
    """Pick times on the traces `numbers`, by the strongest, smoothest way along an event between two picks.

    Without an `event` it is the straight line. Dead and missing traces give NaN.
    """
    line = (np.linspace(first, last, len(numbers)) - survey.t0) / survey.dt
    period = period_near(survey, line)
    reach = round(_BAND * period)
    starts = np.rint(line).astype(np.intp) - reach
    traces = survey.windows(numbers, starts, 2 * reach + 1).astype(float)
    if event and len(numbers) > 2:
        if event == "zero":
            event = "rising" if np.diff(traces[[0, -1], reach - 1 : reach + 2]).sum() > 0 else "falling"
        strength = traces if event in ("peak", "trough") else np.gradient(traces, axis=1)
        level = np.sqrt(ndimage.uniform_filter1d(strength**2, 3 * round(period), axis=1).clip(1e-300))
        way = _best_way(strength / level * (1 if event in ("peak", "rising") else -1), period)
        found = nearest_events(traces, way, event)
        line[1:-1] = (starts + np.where(np.abs(found - way) <= 0.3 * period + 1, found, way))[1:-1]
    line = line.clip(0, survey.n_samples - 1)
    return np.where(traces.any(axis=1), survey.t0 + survey.dt * line, np.nan)


def _best_way(gain: Floats, period: float) -> Floats:
    """Find the path of most gain from the middle of the first row to that of the last (Viterbi 1967)."""
    places = np.arange(gain.shape[1])
    bends = _BEND * ((places[:, None] - places) / period) ** 2
    total, came = np.where(places == len(places) // 2, 0, -np.inf), []
    for row in gain[1:]:
        offers = total - bends
        came.append(offers.argmax(axis=1))
        total = offers.max(axis=1) + row
    way = [len(places) // 2]
    for before in reversed(came):
        way.append(before[way[-1]])
    return np.array(way[::-1], float)
