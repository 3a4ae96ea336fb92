"""The one layer of a coarse stack that passes through some picks, at every trace."""

from typing import NamedTuple

import numpy as np
from scipy import spatial

from tfgui.arrays import Bools, Floats, Ints
from tfgui.interpret.layers.analytic_traces import PERIOD, TURN
from tfgui.interpret.layers.coarse_stack import CoarseStack, levels_at
from tfgui.interpret.layers.level_refining import ABOVE, CONTEXT, LevelRefiner
from tfgui.interpret.layers.reflector_keeping import keep_on_reflector
from tfgui.interpret.live_data import live_traces, water_level
from tfgui.progress import Progress, silent
from tfgui.survey import Survey

_MOST_PICKS = 20_000  # that place a horizon among the levels
_MOST_CLICKS = 200  # more picks than this are a horizon, which says for itself where it lies
_AROUND = np.array([(0, 0), (0, 2), (2, 0), (0, 4), (4, 0), (3, 3)])  # traces that steady a click
_NEAR = 4  # nodes each way that bear on the levels at a trace
_BEND = 3.0  # nodes over which the layer bends to meet a pick exactly


class Picks(NamedTuple):
    """Rows and columns of a stack's grid, and times in s."""

    rows: Ints
    columns: Ints
    times: Floats

    @classmethod
    def of(cls, times: Floats) -> "Picks":
        """The picks of a horizon."""
        rows, columns = np.nonzero(np.isfinite(times))
        return cls(rows, columns, times[rows, columns])

    def subset(self, which: Ints | Bools) -> "Picks":
        return Picks(self.rows[which], self.columns[which], self.times[which])


def refined_columns(survey: Survey, coarse: CoarseStack, rows: Ints, columns: Ints) -> Floats:
    """Return every level's step (traces, levels) at a few traces, from the nodes around them alone."""
    stride = coarse.stride
    down, across = (
        slice(max(at.min() // stride - _NEAR, 0), at.max() // stride + _NEAR + 1) for at in (rows, columns)
    )
    near = coarse.cropped(down, across)
    refiner = LevelRefiner(survey, near, near.links[0], 0, near.count)
    return refiner.at(rows - down.start * stride, columns - across.start * stride).steps


def _steady_columns(survey: Survey, coarse: CoarseStack, rows: Ints, columns: Ints) -> Floats:
    """Like `refined_columns`, less each trace's own noise, which would move the whole of a clicked layer.

    Traces on opposite sides are averaged in pairs, which cancels the dip. A pair astride a fault is left out.
    """
    last = np.array(coarse.grid.shape)[:, None, None] - 1
    here = np.array([rows, columns])[:, None]
    away = np.minimum(_AROUND.T[..., None], np.minimum(here, last - here))
    at = np.concatenate([here + away, here - away], axis=1).reshape(2, -1)
    found = refined_columns(survey, coarse, at[0], at[1]).reshape(2, len(_AROUND), len(rows), -1).mean(axis=0)
    misses = found - found[0]
    counts = (np.abs(misses) < 0.2 * PERIOD) & np.r_[np.ones((1, len(rows)), bool), away.any(axis=0)[1:]][
        ..., None
    ]
    return np.sort(found[0] + (misses * counts).sum(axis=0) / counts.sum(axis=0))


def _beside_fault(coarse: CoarseStack, node: int, step: float, level: float) -> float:
    """The level of a click on a line. On a fault's own plane it is that of the more alike side."""
    columns, at = coarse.levels.reshape(-1, coarse.count), round(step)
    if not (4 <= node < len(columns) - 4 and 6 <= at < coarse.axis.count - 6):
        return level
    rises = np.diff(columns[node + np.array([-4, -2, 2, 4]), int(np.clip(round(level), 0, coarse.count - 1))])
    if abs(rises[1] - rises[0] - rises[2]) < 0.25 * PERIOD:
        return level
    sides = node + np.array([-3, -2, 2, 3])
    windows = coarse.traces[np.r_[node, sides], at - 6 : at + 7] * np.hanning(15)[1:-1]
    windows /= np.linalg.norm(windows, axis=1, keepdims=True) + 1e-20
    matches = windows[1:].conj() @ windows[0]
    best = int((np.abs(matches) + 0.2 * matches.real).argmax())
    found = levels_at(columns[sides[[best]]], step + np.angle(matches[[best]]) / TURN)[0]
    return float(found) if abs(matches[best]) > 0.8 and abs(found - level) > 0.25 else level


def place_picks(
    survey: Survey, coarse: CoarseStack, picks: Picks, rough: bool = False
) -> tuple[Floats, Bools]:
    """The level that the surface through the picks follows at each node, and which nodes hold a pick."""
    if len(picks.rows) > _MOST_PICKS:
        cells = picks.rows // coarse.stride * coarse.grid.shape[1] + picks.columns // coarse.stride
        picks = picks.subset(np.unique(cells, return_index=True)[1])
    steps = coarse.axis.steps(picks.times)
    find = refined_columns if rough or len(steps) > _MOST_CLICKS else _steady_columns
    levels = levels_at(find(survey, coarse, picks.rows, picks.columns), steps)
    if len(steps) <= _MOST_CLICKS and min(coarse.grid.shape) == 1:
        levels = np.array(
            [
                _beside_fault(coarse, *each)
                for each in zip(picks.rows + picks.columns, steps, levels, strict=True)
            ]
        )
    nodes = coarse.nodes_of(picks.rows, picks.columns, steps, levels)
    picked = np.zeros(coarse.levels.shape[:2], bool)
    picked.flat[nodes] = True
    return coarse.level_field(nodes, levels), picked


def layer_through(
    survey: Survey,
    coarse: CoarseStack,
    picks: Picks,
    shift: float = 0.0,
    stride: int = 1,
    progress: Progress = silent,
) -> tuple[Floats, Floats]:
    """Times in s and confidence at every `stride`th trace. The times go on beyond the record.

    With a `shift` in s, it is the layer that lies so much later on the trace of the first pick.
    """
    field, picked = place_picks(survey, coarse, picks)
    clicked: Ints = np.flatnonzero(picked)
    if shift:
        first = picks.subset(np.array([0, 0]))
        ends = coarse.axis.steps(first.times + np.array([0, shift]))
        field = field + np.diff(levels_at(refined_columns(survey, coarse, first.rows, first.columns), ends))
        clicked = coarse.nodes_of(
            first.rows,
            first.columns,
            ends[::-1],
            field[first.rows // coarse.stride, first.columns // coarse.stride],
        )[:1]
        picks = Picks(first.rows[:1], first.columns[:1], first.times[:1] + shift)
    if len(picks.rows) <= _MOST_CLICKS:
        field = keep_on_reflector(coarse, field, clicked)
    near = coarse.renumbered(field[..., None] + np.arange(-CONTEXT - ABOVE, CONTEXT + 1))
    trust = near.trust(np.broadcast_to(picked[..., None], near.levels.shape))
    refiner = LevelRefiner(survey, near, trust, CONTEXT + ABOVE, CONTEXT + ABOVE + 1)
    rows, columns = np.meshgrid(*(np.arange(0, size, stride) for size in coarse.grid.shape), indexing="ij")
    found = refiner.at(rows.ravel(), columns.ravel(), progress)
    steps, confidence = found.steps.reshape(rows.shape), found.confidence.reshape(rows.shape)
    if stride == 1:
        at_picks = steps[picks.rows, picks.columns]
    else:
        at_picks = refiner.at(picks.rows, picks.columns).steps[:, 0]
    times = coarse.axis.times(steps.astype(float))
    misses = picks.times - coarse.axis.times(at_picks.astype(float))
    times += _spread(misses, picks, rows, columns, _BEND * coarse.stride)
    return times, confidence


def _spread(misses: Floats, picks: Picks, rows: Ints, columns: Ints, reach: float) -> Floats:
    """Each pick's miss at its own trace, dying away over about `reach` traces around it."""
    moves = np.zeros(rows.shape)
    near = (rows >= picks.rows.min() - 3 * reach) & (rows <= picks.rows.max() + 3 * reach)
    near &= (columns >= picks.columns.min() - 3 * reach) & (columns <= picks.columns.max() + 3 * reach)
    tree = spatial.KDTree(np.column_stack([picks.rows, picks.columns]))
    apart, which = tree.query(np.column_stack([rows[near], columns[near]]), 3, distance_upper_bound=3 * reach)
    weights = 1 / (apart**2 + 1e-12)
    blend = (weights * np.append(misses, 0)[which]).sum(axis=1) / (weights.sum(axis=1) + 1e-30)
    moves[near] = blend * np.exp(-((apart[:, 0] / reach) ** 2))
    return moves


def blank_outside_data(survey: Survey, numbers: Ints, times: Floats, confidence: Floats) -> None:
    """Make (traces, levels) `times` NaN outside the record, in mutes and in water, with no confidence.

    Dead and missing traces keep their times, which come from the traces around them.
    """
    samples = np.rint((times - survey.t0) / survey.dt)
    outside = ~((samples >= 0) & (samples < survey.n_samples))
    doubtful = np.flatnonzero(((confidence <= (0.5 if water_level(survey) else 0)) & ~outside).any(axis=1))
    for some in np.array_split(doubtful, len(doubtful) * survey.n_samples // 2**22 + 1):
        live = live_traces(survey, numbers[some])
        nearest = np.where(outside[some], 0, samples[some]).astype(np.intp)
        outside[some] |= ~np.take_along_axis(live, nearest, 1) & live.any(axis=1, keepdims=True)
    times[outside], confidence[outside] = np.nan, 0
