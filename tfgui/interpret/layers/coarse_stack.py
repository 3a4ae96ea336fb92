"""The layers on a coarse grid of traces, and how picks renumber them."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse.linalg import cg

from tfgui.arrays import Bools, Complexes, Floats, Ints
from tfgui.interpret.layers.analytic_traces import PERIOD, StepAxis
from tfgui.interpret.layers.grid_paths import link_graph, link_steps, nearest_sources, spread_weakest
from tfgui.interpret.layers.trace_warping import kernel

SPACING = PERIOD // 2  # steps between levels, on average
_APART = 0.8  # levels: picks that differ by more are on different cycles
_FADE = 3.0  # a correction dies away over this many times its size


@dataclass(frozen=True, eq=False)
class CoarseStack:
    """Levels half a period apart at the nodes, which are every `stride`th trace of `grid` each way."""

    axis: StepAxis
    grid: Ints  # trace numbers, of a survey or a part of it
    stride: int
    traces: Complexes  # (nodes, steps), balanced
    levels: Floats  # (rows, columns, levels) in steps, rising. They go on beyond the record
    links: Floats  # (2, rows, columns, levels), 0 to 1: how sure the step to the next row is, and next column
    cuts: Bools  # like `links`: whether a given fault lies between

    @property
    def nbytes(self) -> int:
        return self.traces.nbytes + self.levels.nbytes + self.links.nbytes + self.cuts.nbytes

    @property
    def count(self) -> int:
        return int(self.levels.shape[2])

    def cropped(self, rows: slice, columns: slice) -> "CoarseStack":
        """Return the stack on these rows and columns of nodes."""
        grid = self.grid[
            tuple(slice(each.start * self.stride, each.stop * self.stride) for each in (rows, columns))
        ]
        traces = self.traces.reshape(*self.levels.shape[:2], -1)[rows, columns]
        return replace(
            self,
            grid=grid,
            traces=np.ascontiguousarray(traces).reshape(-1, traces.shape[2]),
            levels=self.levels[rows, columns],
            links=self.links[:, rows, columns],
            cuts=self.cuts[:, rows, columns],
        )

    def steps_of(self, numbers: Floats | Ints) -> Floats:
        """The steps of the fractional levels `numbers`, (rows, columns, levels). They go on evenly beyond."""
        inside = np.clip(numbers, 0, self.count - 1)
        above = inside.astype(np.intp).clip(0, self.count - 2)
        places = self._places(above)
        top, bottom = self.levels.take(places), self.levels.take(places + 1)
        return np.asarray(top + (inside - above) * (bottom - top) + SPACING * (numbers - inside), np.float32)

    def renumbered(self, numbers: Floats | Ints) -> "CoarseStack":
        """The stack whose levels are the fractional levels `numbers` (rows, columns, levels) of this one."""
        nearest = self._places(np.rint(numbers).astype(np.intp).clip(0, self.count - 1))
        links, cuts = self.links.reshape(2, -1).take(nearest, 1), self.cuts.reshape(2, -1).take(nearest, 1)
        return replace(self, levels=self.steps_of(numbers), links=links, cuts=cuts)

    def _places(self, numbers: Ints) -> Ints:
        """Flat indices into `levels`, which are several times as quick as indices along its last axis."""
        return np.arange(0, self.levels.size, self.count).reshape(*self.levels.shape[:2], 1) + numbers

    def flattened(self) -> Complexes:
        """The nodes' traces at their levels, and 0 beyond the record."""
        return flattened(self.traces, self.levels)

    def slopes(self) -> Floats:
        """(2, rows, columns, levels): the dip in steps a node, down the rows and along the columns."""
        slopes = np.zeros((2, *self.levels.shape), np.float32)
        for axis in (0, 1):
            steps = np.diff(self.levels, axis=axis).swapaxes(0, axis)
            if len(steps) > 1:
                steps = np.concatenate([steps[1:2], steps, steps[-2:-1]])
                before, after = steps[:-1], steps[1:]
                gentler = np.where(np.abs(before) < np.abs(after), before, after) * (before * after > 0)
                smooth = np.abs(before - after) < 0.25 * PERIOD
                slopes[axis].swapaxes(0, axis)[:] = np.where(smooth, (before + after) / 2, gentler)
        return slopes

    def jumps(self, width: int = 7) -> Floats:
        """Like `links`: the part of each step that the dip over `width` links does not explain."""
        jumps = link_steps(self.levels)
        for axis, jump in enumerate(jumps):
            steps = jump.swapaxes(0, axis)[:-1]
            if len(steps):
                steps -= ndimage.median_filter(steps, (width, 1, 1), mode="mirror")
        return jumps

    def nodes_of(self, rows: Ints, columns: Ints, steps: Floats, levels: Floats) -> Ints:
        """For each pick on a level, the nearest flat node that lies on the same side of any fault."""
        height, width = self.levels.shape[:2]
        around = np.array(
            [
                np.minimum((rows + i) // self.stride, height - 1) * width
                + np.minimum((columns + j) // self.stride, width - 1)
                for i in (self.stride // 2, 0, self.stride - 1)
                for j in (self.stride // 2, 0, self.stride - 1)
            ]
        )
        level = np.rint(levels).astype(np.intp).clip(0, self.count - 1)
        misses = np.abs(self.levels.reshape(-1, self.count)[around, level] - steps).clip(0.5 * PERIOD)
        return np.asarray(around[misses.argmin(axis=0), np.arange(len(rows))])

    def level_field(self, nodes: Ints, levels: Floats) -> Floats:
        """(rows, columns): the level that a surface follows at each node, given its `levels` at some `nodes`.

        Each node takes the level of the pick that reaches it by the surest path, so that picks on different
        cycles meet at a fault or at the weakest match. Smaller differences blend smoothly.
        """
        shape = self.levels.shape[:2]
        sources, which = np.unique(nodes, return_inverse=True)
        values = np.asarray(ndimage.median(levels, which + 1, np.arange(len(sources)) + 1))
        if np.ptp(values) < 1e-3:
            return np.full(shape, values[0])
        near = self.renumbered(np.quantile(values, [0.1, 0.5, 0.9]))
        doubt = (1.05 - near.links) ** 4 + (near.jumps() / (0.5 * PERIOD)) ** 4 + 1e3 * near.cuts
        owners = nearest_sources(doubt.mean(axis=3), sources)
        field = values[owners]
        rows, columns = np.indices(shape) - np.array(np.divmod(sources[owners], shape[1]))
        hold = 4 / (rows**2 + columns**2 + 1e-3).ravel()
        faulted = near.cuts.any(axis=3) | (np.abs(near.jumps()).min(axis=3) > 0.4 * PERIOD)
        graph = link_graph(((np.abs(link_steps(field)) <= _APART) & ~faulted).astype(float))
        system = sparse.csgraph.laplacian(graph + graph.T) + sparse.diags_array(hold)
        pull = hold * field.ravel() - system @ field.ravel()
        move = cg(system, pull, rtol=1e-3, maxiter=300, M=sparse.diags_array(1 / system.diagonal()))[0]
        return np.asarray(field + move.reshape(shape))

    def through(self, fields: Floats, numbers: Ints, fading: bool) -> "CoarseStack":
        """The stack in which the levels `numbers`, rising, are the surfaces that follow the level `fields`.

        The levels between them keep their proportions, or if `fading` soon go back to where they were.
        """
        own = np.arange(self.count, dtype=np.float32)
        moved = np.tile(own, (*self.levels.shape[:2], 1))
        for field, number, mark in zip(fields, numbers, np.eye(len(numbers)), strict=True):
            offset = (field - number).astype(np.float32)[..., None]
            fade = (1 - np.abs(own - number) / (2 + _FADE * np.abs(offset))).clip(0) if fading else 1
            moved += offset * fade * np.interp(own, numbers, mark)
        return self.renumbered(np.maximum.accumulate(moved, axis=2))

    def trust(self, sources: Bools) -> Floats:
        """Like `levels`: the weakest link on the best path along each level from its `sources`."""
        # A click in a poor spot does not spoil the whole map.
        best = ndimage.maximum_filter(sources, (3, 3, 1)).astype(np.float32)
        spread_weakest(np.ascontiguousarray(self.links), best)
        return best

    def surest_nodes(self) -> Bools:
        """Like `levels`: for each level, the node in the midst of its widest sure area."""
        height, width = self.levels.shape[:2]
        sure = self.links.min(axis=0)
        broad = ndimage.uniform_filter(
            (sure > 0.5) * np.float32(1), (height // 2 + 1, width // 2 + 1, 1), mode="constant"
        )
        score = (broad + 1e-3) * ndimage.uniform_filter(sure, (3, 3, 1))
        sources = np.zeros((height * width, self.count), bool)
        sources[score.reshape(sources.shape).argmax(axis=0), np.arange(self.count)] = True
        return sources.reshape(sure.shape)


def levels_at(columns: Floats, steps: Floats) -> Floats:
    """The fractional level at which each of (traces, levels) passes its step, going on evenly beyond them."""
    above = ((columns <= steps[:, None]).sum(axis=1) - 1).clip(0, columns.shape[1] - 2)
    top, bottom = (columns[np.arange(len(steps)), above + k] for k in (0, 1))
    inside = steps.clip(columns[:, 0], columns[:, -1])
    return np.asarray(above + (inside - top) / (bottom - top + 1e-6) + (steps - inside) / SPACING)


def flattened(traces: Complexes, levels: Floats) -> Complexes:
    """(nodes, steps) traces at the (rows, columns, levels), and 0 beyond the record."""
    values = np.empty(levels.shape, np.complex64)
    at = np.ascontiguousarray(levels, np.float32).reshape(len(traces), -1)
    _sample(traces, at, values.reshape(at.shape))
    return values


@kernel
def _sample(traces: Complexes, steps: Floats, values: Complexes) -> None:
    last = traces.shape[1] - 1
    for node in range(len(traces)):
        for level in range(steps.shape[1]):
            at = steps[node, level]
            values[node, level] = 0
            if 0 <= at <= last:
                above, below = traces[node, int(at)], traces[node, min(int(at) + 1, last)]
                values[node, level] = above + (at - np.float32(int(at))) * (below - above)
