"""The points that tracking starts from: where they are, and which event they mean."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.events import EVENTS, Event, event_of, nearest_events, resampled
from tfgui.limits import LAYER_CLICKS, TRACKING_SEEDS, check_count
from tfgui.survey import Survey

_CONTEXT = 64  # samples each side of a seed, from which its period is measured
_ON_ZERO = 0.15  # of the local amplitude: about 9° of phase


@dataclass(frozen=True)
class Seeds:
    rows: Ints
    columns: Ints
    samples: Floats  # fractional, on the event
    event: Event
    period: float  # of the data around them, in samples


def locate_seeds(
    survey: Survey, points: Iterable[Sequence[float]], most: int = LAYER_CLICKS
) -> tuple[Ints, Ints, Floats]:
    """The rows, columns and fractional samples of (line, trace, time) points, which must be in the survey."""
    try:
        seeds = np.array(list(points), float)
    except (TypeError, ValueError):
        seeds = np.array([np.nan])
    if not seeds.size:
        raise Refusal("A surface needs a seed. Pick at least one point on it.")
    if seeds.ndim != 2 or seeds.shape[1] != 3 or not np.isfinite(seeds).all():
        raise Refusal("Seeds must be a list of (inline, crossline, time in seconds), all numbers.")
    check_count(len(seeds), most, "seeds")
    rows = _places(seeds[:, 0], survey.ilines, survey.line_label)
    columns = _places(seeds[:, 1], survey.xlines, survey.trace_label)
    samples = (seeds[:, 2] - survey.t0) / survey.dt
    _require((samples >= -0.5) & (samples <= survey.n_samples - 0.5), seeds, survey, _beyond(survey))
    return rows, columns, samples


def period_near(survey: Survey, samples: Floats) -> float:
    """The period, in samples, of traces from all over the survey at about these times."""
    nodes = np.flatnonzero(survey.grid >= 0)
    nodes = np.random.default_rng(0).choice(nodes, min(len(nodes), 400), replace=False)
    starts = np.rint(np.resize(samples, len(nodes))).astype(np.intp) - _CONTEXT
    traces = survey.cut(*np.divmod(nodes, survey.grid.shape[1]), starts, 2 * _CONTEXT + 1).astype(float)
    return _period(traces / np.abs(traces).max(axis=1, keepdims=True).clip(1e-300))


def place_seeds(survey: Survey, points: Iterable[Sequence[float]], snap: str) -> Seeds:
    """Check (line, trace, time) points, and move each to the nearest event of the kind that they agree on."""
    if snap != "auto" and snap not in EVENTS:
        raise Refusal(f"Tracking cannot snap to {snap!r}; choose auto, peak, trough or zero.")
    rows, columns, samples = locate_seeds(survey, points, TRACKING_SEEDS)
    seeds = np.column_stack([survey.ilines[rows], survey.xlines[columns], survey.t0 + survey.dt * samples])
    starts = np.rint(samples).astype(np.intp) - _CONTEXT
    traces = survey.windows(survey.grid[rows, columns], starts, 2 * _CONTEXT + 1).astype(float)
    at = samples - starts
    live = np.abs(traces[:, _CONTEXT - 3 : _CONTEXT + 4]).max(axis=1) > 0
    _require(live, seeds, survey, "has no data: its trace is missing, dead or muted. Move it")
    traces /= np.abs(traces).max(axis=1, keepdims=True)
    period = _period(traces)
    event = _event(traces, at, period, snap)
    found = nearest_events(traces, at, event)
    kind = {"peak": "peak", "trough": "trough"}.get(event, "zero crossing")
    _require(np.abs(found - at) <= period, seeds, survey, f"has no {kind} near it. Move it onto the event")
    return Seeds(rows, columns, starts + found, event, period)


def _places(numbers: Floats, axis: Ints, label: str) -> Ints:
    places = np.searchsorted(axis, numbers).clip(0, len(axis) - 1)
    for number in numbers[axis[places] != numbers][:1]:
        step = int(np.diff(axis).min()) if len(axis) > 1 else 1
        has = f"{axis[0]} to {axis[-1]}" if len(axis) > 1 else f"only {axis[0]}"
        raise Refusal(
            f"A seed is at {label} {number:.10g}, but the survey has {has}"
            f"{f' in steps of {step}' if step > 1 else ''}. Put the seed on one of its traces."
        )
    return places


def _beyond(survey: Survey) -> str:
    first, last = survey.times[[0, -1]]
    scale, unit = survey.domain.z_scale, survey.domain.z_unit
    own = f"{first:g} to {last:g} {'km' if survey.domain.is_depth else 's'}"
    return f"is outside the traces, {first * scale:g} to {last * scale:g} {unit}. Give it as {own}"


def _require(good: Bools, seeds: Floats, survey: Survey, problem: str) -> None:
    for line, trace, time in seeds[~good][:1]:
        raise Refusal(
            f"The seed at {survey.line_label} {line:.10g}, {survey.trace_label} {trace:.10g}, "
            f"{time * survey.domain.z_scale:.10g} {survey.domain.z_unit} {problem}."
        )


def _period(traces: Floats) -> float:
    """One over the mean frequency, weighted so that broad noise counts for little."""
    tapered = (traces - traces.mean(axis=1, keepdims=True)) * np.hanning(traces.shape[1])
    weight = np.mean(np.abs(np.fft.rfft(tapered)) ** 2, axis=0) ** 1.5
    frequency = (weight @ np.fft.rfftfreq(traces.shape[1])) / max(weight.sum(), 1e-30)
    return float(1 / np.clip(frequency, 1 / _CONTEXT, 1 / 4))


def _event(traces: Floats, at: Floats, period: float, snap: str) -> Event:
    value = resampled(traces, at, 1)[:, 0]
    half = round(period / 2)
    level = value / np.abs(traces[:, _CONTEXT - half : _CONTEXT + half + 1]).max(axis=1).clip(1e-30)
    if snap == "auto" and np.abs(level).max() < _ON_ZERO:
        return event_of(traces, at)  # a faint peak is no crossing
    if snap == "zero":
        before, _, after = resampled(traces, np.nan_to_num(nearest_events(traces, at, "zero")) - 1, 3).T
        return "rising" if np.sum(after - before) > 0 else "falling"
    if snap == "auto":
        return "peak" if level.sum() > 0 else "trough"
    return next(event for event in EVENTS if event == snap)
