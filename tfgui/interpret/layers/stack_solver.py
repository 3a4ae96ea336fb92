"""Solve for all the layers at once on a coarse grid (Stark 2004; Wu and Fomel 2018).

Neighbouring nodes give the dips. Nodes that are further apart see past faults and channels, and stop small
errors from adding up. Each stage's levels tell the next where to look for its matches. Last, the levels are
made to follow the phase of strong reflectors.
"""

from collections.abc import Sequence

import numpy as np
from scipy import ndimage

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.interpret.layers.analytic_traces import BLOCK, PERIOD, StepAxis, balanced, whitened
from tfgui.interpret.layers.coarse_stack import SPACING, CoarseStack, flattened
from tfgui.interpret.layers.drawn_faults import FaultSurface, cut_links
from tfgui.interpret.layers.level_fitting import Matches, align_neighbours, fit_levels, follow_phase
from tfgui.interpret.layers.node_matches import averaged, continuity, link_confidence, match_nodes
from tfgui.interpret.layers.trace_warping import ROW
from tfgui.progress import Progress, part
from tfgui.survey import Survey
from tfgui.survey.source_file import require_memory
from tfgui.threads import run_blocks, spans

_MOST_STEPS = 5_000_000  # of all nodes together
_BYTES = 100  # that solving takes for each of them
# The traces between the nodes that each stage matches. A line has fewer pairs to outvote a wrong one.
_LINE_STAGES = (1, 2), (4, 8, 16), (16, 32, 64), (4, 8, 16, 32, 64)
_VOLUME_STAGES = (1,), (16, 32), (8, 16, 32, 64)
_REACH = 6 * PERIOD  # steps each side of the last stage's shift that are searched
_SMOOTHED = 10  # levels over which that shift is smoothed, so that a wrong cycle does not confirm itself
_AVERAGED = 0.6  # of the distance between two nodes, over which each may be averaged with its neighbours
_WIDEST = 27  # nodes
_LINE_ROUNDS, _VOLUME_ROUNDS = 5, 2  # of following the phase; a volume's many paths leave less drift


def node_stride(shape: tuple[int, ...], steps: int, most: int = _MOST_STEPS) -> int:
    """The traces between nodes: all of a line's, every few of a volume's, and fewer if memory needs it."""
    traces, least = shape[0] * shape[1], min(shape)
    stride = 1 if least < 4 else 2 if least < 12 or traces < 2500 else 3 if traces < 30_000 else 4
    while -(-shape[0] // stride) * -(-shape[1] // stride) * steps > max(most, steps):
        stride += 1
    return stride


class StackSolver:
    """The work of one coarse stack over `grid`, which is a survey's or a part of it."""

    def __init__(
        self, survey: Survey, grid: Ints, axis: StepAxis, stride: int, faults: Sequence[FaultSurface]
    ) -> None:
        self._survey, self._grid, self._axis, self._stride = survey, grid, axis, stride
        self._shape = height, width = grid[::stride, ::stride].shape
        require_memory(_BYTES * height * width * axis.count, "Finding the layers", "Use a shorter interval")
        rows = (axis.count - 1) // ROW + 1
        self._cuts = cut_links(faults, grid >= 0, stride, axis.times(ROW * np.arange(rows, dtype=float)))
        self._levels: Floats = np.tile(SPACING * np.arange(rows + 1, dtype=np.float32), (height, width, 1))
        self._matches: dict[tuple[int, int], Matches] = {}
        self._stages = _LINE_STAGES if min(self._shape) == 1 else _VOLUME_STAGES

    def solve(self, progress: Progress, rough: bool = False) -> CoarseStack:
        """Find the layers from the seismic alone. If `rough`, stop after two stages."""
        traces = self._read(part(progress, 0, 0.1))
        sharp, stages = whitened(traces), self._stages[: 2 if rough else None]
        ends = 0.1 + 0.75 * np.cumsum([0, *map(len, stages)]) / sum(map(len, stages))
        for number, distances in enumerate(stages):
            self._stage(sharp, distances, number == 0, (), part(progress, *ends[number : number + 2]))
        del sharp
        return self._finish(traces, part(progress, 0.85, 1))

    def solve_again(self, start: CoarseStack, held: Sequence[int], progress: Progress) -> CoarseStack:
        """Match the traces again from `start`, whose levels in `held` are known to be right."""
        self._levels = start.levels
        distances = sorted({each for stage in self._stages for each in stage})
        self._stage(whitened(start.traces), distances, False, held, part(progress, 0, 0.85))
        return self._finish(start.traces, part(progress, 0.85, 1))

    def _read(self, progress: Progress) -> Complexes:
        axis, stride = self._axis, self._stride
        rows, columns = (stride * each.ravel() for each in np.indices(self._shape))
        traces = np.zeros((len(rows), axis.count), np.complex64)

        def read(span: slice) -> None:
            nodes: Ints = np.arange(span.start, span.stop)
            for down, across in ((0, 0), (0, 1), (1, 0), (0, -1), (-1, 0))[: 1 if stride == 1 else None]:
                if len(nodes):  # a neighbour stands in for a dead trace
                    at = np.ravel_multi_index(
                        (rows[nodes] + down, columns[nodes] + across), self._grid.shape, "clip"
                    )
                    found = axis.read(self._survey, self._grid.flat[at], np.zeros(len(at)), axis.count)[0]
                    traces[nodes] = balanced(found)
                    nodes = nodes[~found.any(axis=1)]

        run_blocks(read, spans(len(traces), max(BLOCK // axis.count, 1)), progress)
        return traces

    def _stage(
        self,
        traces: Complexes,
        distances: Sequence[int],
        first: bool,
        held: Sequence[int],
        progress: Progress,
    ) -> None:
        """Match the nodes that are these numbers of traces apart, and fit the levels to all matches."""
        guide, stride = self._levels, self._stride
        if not held and not first:
            mean = guide.mean(axis=(0, 1))
            guide = mean + ndimage.gaussian_filter1d(guide - mean, _SMOOTHED, mode="nearest")
        nodes = sorted({-(-d // stride) if d < 3 else max(round(d / stride), 2) for d in distances})
        wanted = [(axis, apart) for apart in nodes for axis in (0, 1) if apart < self._shape[axis]]
        width = 1
        for number, (axis, apart) in enumerate(wanted):
            while not first and 3 * width <= min(_AVERAGED * apart, _WIDEST):
                traces, width = averaged(traces, self._levels, width), 3 * width
            reach = min(_REACH, PERIOD * (1 + apart * stride)) if first else _REACH
            step = part(progress, 0.6 * number / len(wanted), 0.6 * (number + 1) / len(wanted))
            self._matches[axis, apart] = match_nodes(
                traces, guide, (axis, apart), stride, reach, self._cuts[axis], held, step
            )
        if self._matches:
            levels = fit_levels(self._levels, [*self._matches.values()], first, part(progress, 0.6, 1))
            self._levels = _covering(np.sort(_without_spikes(levels), axis=2), self._axis.count)

    def _finish(self, traces: Complexes, progress: Progress) -> CoarseStack:
        levels = self._levels
        links = link_confidence(
            levels, [*self._matches.values()], self._stride, np.asarray(traces.any(axis=1))
        )
        self._matches.clear()
        rounds = 0 if max(self._shape) == 1 else _LINE_ROUNDS if min(self._shape) == 1 else _VOLUME_ROUNDS
        for number in range(rounds):
            step = part(progress, number / (rounds + 1), (number + 1) / (rounds + 1))
            levels = np.sort(follow_phase(levels, flattened(traces, levels), self._stride, step), axis=2)
        if rounds:
            step = part(progress, rounds / (rounds + 1), 1)
            levels = np.sort(align_neighbours(levels, flattened(traces, levels), self._stride, step), axis=2)
        rows = np.rint(levels / ROW).astype(np.intp).clip(0, self._cuts.shape[3] - 1)
        cuts = np.take_along_axis(self._cuts, rows[None], 3)
        coarse = CoarseStack(self._axis, self._grid, self._stride, traces, levels, links, cuts)
        np.maximum(links, continuity(coarse), out=links)
        return coarse


def _without_spikes(levels: Floats) -> Floats:
    """Move a node that lies on another cycle than both of its neighbours to between them."""
    for view in (levels, levels.swapaxes(0, 1)):
        before, own, after = view[:-2], view[1:-1], view[2:]
        spike = np.abs(own - own.clip(np.minimum(before, after), np.maximum(before, after))) > 0.5 * PERIOD
        own[spike] = (before[spike] + after[spike]) / 2
    return levels


def _covering(levels: Floats, steps: int) -> Floats:
    """These levels, and parallel ones above and below until nearly every node's record is covered."""
    gaps = np.array([np.quantile(levels[..., 0], 0.99), steps - 1 - np.quantile(levels[..., -1], 0.01)])
    above, below = (SPACING * np.arange(1, count + 1) for count in np.ceil(gaps.clip(0, steps) / SPACING))
    parts = levels[..., :1] - above[::-1], levels, levels[..., -1:] + below
    return np.concatenate(parts, axis=2, dtype=np.float32)
