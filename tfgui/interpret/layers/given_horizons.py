"""Make a stack honour the horizons that a user gives: each becomes a level, and guides those around it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.layers.coarse_stack import CoarseStack
from tfgui.interpret.layers.drawn_faults import FaultSurface
from tfgui.interpret.layers.picked_layers import Picks, place_picks
from tfgui.interpret.layers.stack_solver import StackSolver
from tfgui.interpret.surfaces import Surface
from tfgui.notes import note
from tfgui.progress import Progress
from tfgui.survey import Survey

_AGREED = 1.0  # levels: a horizon that keeps within this of one level tells the stack nothing new


@dataclass(frozen=True, eq=False)
class GivenHorizon:
    """`times` (ilines, xlines) in s are the coarse stack's `level`. `nodes` marks those that hold a pick."""

    level: int
    times: Floats
    nodes: Bools

    def impose(self, times: Floats, confidence: Floats, first: int, rows: Ints, columns: Ints) -> None:
        """Put the picks into (traces, levels from `first`), and keep the other levels on their own sides."""
        picks, at = self.times[rows, columns][:, None], self.level - first
        above, below = times[:, : max(at + 1, 0)], times[:, max(at, 0) :]
        np.fmin(above, picks, out=above)
        np.fmax(below, picks, out=below)
        if 0 <= at < times.shape[1]:
            confidence[np.isfinite(picks[:, 0]) & (confidence[:, at] > 0), at] = 1


def honour_horizons(
    survey: Survey,
    coarse: CoarseStack,
    horizons: Sequence[Surface],
    faults: Sequence[FaultSurface],
    progress: Progress,
) -> tuple[CoarseStack, list[GivenHorizon]]:
    """The stack that passes through the horizons, and these as its levels, top first."""
    if not horizons:
        return coarse, []
    picks = [_picks_within(coarse, horizon) for horizon in horizons]
    fields, nodes, levels, order = _placed(survey, coarse, picks)
    if np.mean(np.abs(fields - np.median(fields, axis=(1, 2), keepdims=True)) > _AGREED) > 0.01:
        solver = StackSolver(survey, coarse.grid, coarse.axis, coarse.stride, faults)
        held = levels.tolist()
        coarse = solver.solve_again(
            _padded(coarse, levels).through(fields, levels, fading=False), held, progress
        )
        fields, nodes, levels, order = _placed(survey, coarse, picks)
    times = np.array([horizons[k].times for k in order], np.float32)
    lowest = np.fmax.accumulate(times)
    for k in np.flatnonzero((times < lowest - survey.dt / 2).any(axis=(1, 2))):
        note(f"{horizons[order[k]].title} crosses a horizon above it. There its level lies on that horizon.")
    times = np.where(np.isnan(times), np.nan, lowest)
    given = [GivenHorizon(int(level), *rest) for level, *rest in zip(levels, times, nodes, strict=True)]
    return _padded(coarse, levels).through(fields, levels, fading=True), given


def _picks_within(coarse: CoarseStack, horizon: Surface) -> Picks:
    picks = Picks.of(horizon.times)
    steps = coarse.axis.steps(picks.times)
    inside = (steps >= -1) & (steps <= coarse.axis.count)
    if not inside.any():
        raise Refusal(
            f"{horizon.title} has no picks in the times that the layers cover, so it cannot guide them."
        )
    return picks.subset(inside)


def _placed(survey: Survey, coarse: CoarseStack, picks: Sequence[Picks]) -> tuple[Floats, Bools, Ints, Ints]:
    """Top first: each horizon's level at every node, its picked nodes, its whole level, and its index."""
    fields, nodes = map(np.array, zip(*(place_picks(survey, coarse, each) for each in picks), strict=True))
    middles = np.array([np.median(field[known]) for field, known in zip(fields, nodes, strict=True)])
    order, rank = np.argsort(middles), np.arange(len(picks))
    levels = np.maximum.accumulate(np.rint(middles[order]).astype(np.intp).clip(0) - rank) + rank
    return fields[order], nodes[order], levels, order


def _padded(coarse: CoarseStack, levels: Ints) -> CoarseStack:
    return coarse.renumbered(np.arange(max(coarse.count, levels[-1] + 1)))
