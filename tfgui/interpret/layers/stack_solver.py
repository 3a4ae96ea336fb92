"""Solve for all the layers at once on a coarse grid (Stark 2004; Wu and Fomel 2018).

Neighbouring nodes give the dips. Nodes that are further apart see past faults and channels, and stop small
errors from adding up. Each stage's levels tell the next where to look for its matches.
"""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Complexes, Floats, Ints
from tfgui.interpret.layers.analytic_traces import PERIOD, StepAxis, balanced
from tfgui.interpret.layers.coarse_stack import SPACING, CoarseStack
from tfgui.interpret.layers.drawn_faults import FaultSurface, cut_links
from tfgui.interpret.layers.level_fitting import BUNDLE, discount_outliers, fit_bundle, misfits, quadtree
from tfgui.interpret.layers.trace_warping import ROW, add_along_levels, at_rows, share_between_rows, shifts_between, warp_pairs
from tfgui.progress import Progress, part
from tfgui.survey import Survey
from tfgui.survey.source_file import require_memory
from tfgui.threads import run_blocks, spans

_MOST_STEPS = 12_000_000  # of all nodes together, which take about 50 bytes each
_BLOCK = 300_000  # steps at a time
P: dict[str, Any] = dict(  # noqa: C408
    strain=0.4,
    jump=5.0,
    chance=0.3,
    pull=0.03,
    fall=0.0,
    mar=8,
    mpow=2,
    cpow=4,
    sm=10,
    far=8,
    lin=0.5,
    it=12,
    reach=40,
    line=((1, 2), (4, 8, 16), (16, 32, 64), (4, 8, 16, 32, 64)),
    vol=((1,), (16, 32), (8, 16, 32, 64)),
    q0=0.02,
    q1=0.1,
    qo=2.0,
    avg=0.6,
    white=0.05,
    reb=1,
    pol=5,
    pd=(2,8,24),
    pa=.3,
    pb=.7,
    pw=0,
    un=1.,
    lam=.6,
    lp=.5,
    drop=0,
    tr=0,
    qlo=.5,
    qhi=.8,
    qw=4,
    qd=4,
    maxw=27,
)


class _Matches(NamedTuple):
    """The shifts between all the nodes that are `apart` along `axis`, and their weights: (pairs, rows)."""

    axis: int
    apart: int
    pairs: Ints
    shifts: Floats
    weights: Floats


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
        self._nodes = np.arange(height * width, dtype=np.int32).reshape(self._shape)
        self._rows = (axis.count - 1) // ROW + 1
        require_memory(60 * self._nodes.size * axis.count, "Finding the layers", "Use a shorter interval")
        self._cuts = cut_links(faults, grid >= 0, stride, axis.times(ROW * np.arange(self._rows)))
        self._tree = quadtree((height, width))
        self._traces: Complexes = np.empty((0, axis.count), np.complex64)
        self._levels: Floats = np.tile(
            SPACING * np.arange(self._rows + 1, dtype=np.float32), (self._nodes.size, 1)
        )
        self._matches: dict[tuple[int, int], _Matches] = {}
        self._stages = P["line" if min(self._shape) == 1 else "vol"]

    def solve(self, progress: Progress, rough: bool = False) -> CoarseStack:
        """Find the layers from the seismic alone. If `rough`, leave out the last stage."""
        self._traces = self._read(part(progress, 0, 0.1))
        ends = np.linspace(0.1, 0.95, len(self._stages) + 1)
        for number, distances in enumerate(self._stages[: 2 if rough else None]):
            old = dict(P)
            if isinstance(distances[-1], dict):
                P.update(distances[-1])
                distances = distances[:-1]
            if P["drop"]:
                self._matches = {k: m for k, m in self._matches.items() if k[1] * self._stride <= P["drop"]}
            self._stage(distances, number == 0, (), part(progress, *ends[number : number + 2]))
            P.update(old)
        self._unpolished = self._levels
        for _ in range(P["pol"]):
            self._polish()
        return self._result()

    def solve_again(
        self, start: CoarseStack, held: Sequence[tuple[int, Bools]], progress: Progress
    ) -> CoarseStack:
        """Match the traces again from `start`, whose levels in `held` are right at the marked nodes."""
        self._plain = start.traces
        self._traces, self._levels = start.traces, start.levels.reshape(self._nodes.size, -1).copy()
        self._stage(sorted({d for stage in self._stages for d in stage}), False, held, progress)
        return self._result()

    def _read(self, progress: Progress) -> Complexes:
        axis, stride = self._axis, self._stride
        traces = np.zeros((self._nodes.size, axis.count), np.complex64)
        rows, columns = (stride * each.ravel() for each in np.indices(self._shape))

        def read(span: slice) -> None:
            nodes = np.arange(span.start, span.stop)
            for down, across in ((0, 0), (0, 1), (1, 0), (0, -1), (-1, 0))[: 1 if stride == 1 else None]:
                if len(nodes):  # a neighbour stands in for a dead trace
                    at = np.ravel_multi_index(
                        (rows[nodes] + down, columns[nodes] + across), self._grid.shape, "clip"
                    )
                    found = axis.read(self._survey, self._grid.flat[at], np.zeros(len(at)), axis.count)[0]
                    traces[nodes] = found
                    nodes = nodes[~found.any(axis=1)]

        run_blocks(read, spans(len(traces), max(_BLOCK // axis.count, 1)), progress)
        self._plain = balanced(traces)
        if P["white"]:
            spectra = np.fft.fft(traces)
            power = ndimage.gaussian_filter1d(np.mean(np.abs(np.fft.fft(balanced(traces))) ** 2, axis=0), axis.count / 100, mode="wrap")
            traces = (np.fft.ifft(spectra / (power + P["white"] * power.max()) ** 0.5) * (traces != 0)).astype(np.complex64)
        return balanced(traces)

    def _stage(
        self, distances: Sequence[int], first: bool, held: Sequence[tuple[int, Bools]], progress: Progress
    ) -> None:
        mean = self._levels.mean(axis=0)
        guide = mean + ndimage.gaussian_filter1d(self._levels - mean, P["sm"], mode="nearest")
        if held:
            guide = self._levels
        wanted = {
            (axis, -(-d // self._stride) if d < 3 else max(round(d / self._stride), 2))
            for d in distances
            for axis in (0, 1)
        }
        wanted = sorted(((axis, apart) for axis, apart in wanted if apart < self._shape[axis]), key=lambda w: w[1])
        self._compared, width = self._traces, 1
        self._sure = None
        if P["tr"] and not first and not held:
            self._guides, self._sure = self._trusting()
        for number, (axis, apart) in enumerate(wanted):
            if self._sure is not None:
                guide = self._guides[axis]
            while not first and 3 * width <= min(P["avg"] * apart, P["maxw"]):
                self._compared = self._averaged(self._compared, width)
                width *= 3
            step = part(progress, 0.5 * number / len(wanted), 0.5 * (number + 1) / len(wanted))
            self._matches[axis, apart] = self._match(axis, apart, guide, first, held, step)
        if self._matches:
            self._fit(first, part(progress, 0.5, 1))

    def _polish(self):
        levels = self._levels.reshape(*self._shape, -1)
        flat = CoarseStack(self._axis, self._grid, self._stride, self._traces if P["pw"] else self._plain, levels, None, None).flattened()
        width = 5 if self._stride == 1 else 3
        flat = ndimage.uniform_filter(flat.view(np.float32), (width, width, 1), mode="nearest").view(np.complex64).reshape(self._levels.shape)
        pairs = []
        for axis in (0, 1):
            for apart in {-(-d // self._stride) for d in P["pd"]} | {1}:
                nodes = self._nodes.swapaxes(0, axis)
                pairs.append(np.column_stack([nodes[:-apart].ravel(), nodes[apart:].ravel()]))
        pairs = np.vstack(pairs)
        size, phase = np.abs(flat), np.angle(flat)
        def fit(span):
            bundle = np.ascontiguousarray(self._levels[:, span])
            a, b = size[pairs[:, 0], span], size[pairs[:, 1], span]
            turn = (phase[pairs[:, 0], span] - phase[pairs[:, 1], span] + np.pi) % (2 * np.pi) - np.pi
            least = np.minimum(a, b)
            share = ((least - P["pa"]) / (P["pb"] - P["pa"])).clip(0, 1) * (least / (np.maximum(a, b) + 1e-9) * 4 - 2).clip(0, 1) * (2 - np.abs(turn)).clip(0, 1)
            fit_bundle(bundle, pairs, share * turn * np.float32(PERIOD / 2 / np.pi), share + np.float32(0.3), self._tree, 20)
            return bundle
        self._levels = np.sort(np.hstack(run_blocks(fit, spans(self._levels.shape[1], BUNDLE))), axis=1)

    def _trusting(self):
        levels = self._levels.reshape(*self._shape, -1)
        flat = CoarseStack(self._axis, self._grid, self._stride, self._averaged(self._traces, 1), levels, None, None).flattened()
        guides, sures = [], []
        for axis in (0, 1):
            n = self._shape[axis]
            h = max(P["qd"] // self._stride, 1)
            a, b = (flat.take((np.arange(n) + k).clip(0, n - 1), axis) for k in (1 - h, h))
            G = lambda v: ndimage.gaussian_filter1d(v, P["qw"], axis=2)
            like = G((a * b.conj()).real) / np.sqrt(G(abs(a) ** 2) * G(abs(b) ** 2) + 1e-9)
            sure = ((like - P["qlo"]) / (P["qhi"] - P["qlo"])).clip(0, 1)
            steps = np.diff(levels, axis=axis, append=levels.take([-1], axis))
            steps = sure * steps + (1 - sure) * ndimage.gaussian_filter1d(steps, P["sm"], axis=2, mode="nearest")
            guides.append((np.cumsum(steps, axis=axis) - steps).reshape(self._levels.shape))
            sures.append(sure)
        return guides, sures

    def _averaged(self, traces: Complexes, apart: int) -> Complexes:
        for axis in (0, 1):
            if apart < self._shape[axis]:
                nodes = self._nodes.swapaxes(0, axis)
                pairs = np.column_stack([nodes[:-apart].ravel(), nodes[apart:].ravel()])
                pairs = np.vstack([pairs, pairs[:, ::-1]])
                sums = traces.copy()
                add_along_levels(traces, self._levels, pairs, sums)
                traces = sums / (1 + np.bincount(pairs[:, 0], minlength=len(sums))).astype(np.float32)[:, None]
        return balanced(traces) if P["reb"] else traces

    def _match(
        self,
        axis: int,
        apart: int,
        guide: Floats,
        first: bool,
        held: Sequence[tuple[int, Bools]],
        progress: Progress,
    ) -> _Matches:
        nodes = self._nodes.swapaxes(0, axis)
        pairs = np.column_stack([nodes[:-apart].ravel(), nodes[apart:].ravel()])
        shifts, weights = np.empty((2, len(pairs), self._rows), np.float32)
        traces = apart * self._stride
        raw = np.empty((2, *shifts.shape), np.float32)
        self.__dict__.setdefault('raw', {})[axis, apart] = raw
        reach = min(P["reach"], PERIOD * (1 + traces)) if first else P["reach"]
        costs = np.array([P["strain"], P["jump"], P["chance"], P["un"]])
        cut = np.pad(self._cuts[axis].swapaxes(0, axis).any(axis=2).cumsum(axis=0), ((1, 0), (0, 0)))
        parted = (cut[apart:-1] > cut[: -apart - 1]).ravel()  # these may have a larger throw

        if self._sure is not None:
            weakest = ndimage.minimum_filter1d(self._sure[axis], apart, axis=axis, origin=-(apart // 2)).reshape(self._levels.shape)

        def match(span: slice) -> None:
            some, shift = pairs[span], shifts[span]
            shifts_between(guide, some, shift)
            margins, matches = np.full_like(shift, P["pull"] / traces), np.empty_like(shift)
            if self._sure is not None:
                at_rows(self._levels[some[:, 0]], guide[some[:, 1]] - guide[some[:, 0]], shift)
                at_rows(self._levels[some[:, 0]], weakest[some[:, 0]], matches)
                margins += np.float32(P["tr"]) * matches
            pinned = []
            for level, known in held:
                rows = np.rint(guide[some[:, 0], level] / ROW).astype(np.intp)
                which = np.flatnonzero(known.ravel()[some].all(axis=1) & (rows >= 0) & (rows < self._rows))
                pinned.append((which, rows[which]))
                margins[pinned[-1]] = 3 * P["strain"]
            wide = np.flatnonzero(parted[span])
            across = shift[wide], margins[wide], matches[wide]
            warp_pairs(self._compared, some, reach, costs, shift, margins, matches)
            warp_pairs(self._compared, some[wide], 2 * reach, costs, *across)
            shift[wide], margins[wide], matches[wide] = across
            weights[span] = (margins / P["mar"]).clip(0, 1) ** P["mpow"] * matches ** P["cpow"] + 1e-4
            raw[0, span], raw[1, span] = margins, matches
            if P["lam"]:
                share_between_rows(shift, weights[span], P["lam"] / traces ** P["lp"])
            for at in pinned:
                weights[span][at] = 1

        run_blocks(match, spans(len(pairs), max(_BLOCK // self._axis.count, 1)), progress)
        if self._cuts.any() and traces <= 4:  # so near to a fault, traces hold parts of both its sides
            near = ndimage.maximum_filter1d(self._cuts[axis].swapaxes(0, axis), 2 * apart + 1, axis=0)
            weights[near[:-apart].reshape(weights.shape)] *= 0.2
        return _Matches(axis, apart, pairs, shifts, weights)

    def _fit(self, first: bool, progress: Progress) -> None:
        pairs, shifts, weights = (
            np.concatenate([each[k] for each in self._matches.values()]) for k in (2, 3, 4)
        )
        it, lin, far = P["it"], P["lin"], P["far"]
        rounds = np.array(
            [(4, 1e3, it * 2), (2, 1e3, it * 2), (1, 1e3, it * 2), (1, 1e3, it * 2)]
            if first
            else [
                (8, 1e3, it),
                (2, 1e3, it),
                (1, 4 * far, it),
                (lin, 2 * far, it),
                (lin, far, it),
                (lin, far, it),
            ],
            float,
        )

        def fit(span: slice) -> Floats:
            bundle = np.ascontiguousarray(self._levels[:, span])
            misses, held = np.empty((2, len(pairs), bundle.shape[1]), np.float32)
            for linear, far, count in rounds:
                misfits(bundle, pairs, shifts, weights, misses, held)
                discount_outliers(misses, held, linear, far)
                fit_bundle(bundle, pairs, misses, held, self._tree, int(count))
            return bundle

        levels = np.hstack(run_blocks(fit, spans(self._levels.shape[1], BUNDLE), progress))
        levels = _without_spikes(levels.reshape(*self._shape, -1)).reshape(levels.shape)
        self._levels = _covering(np.sort(levels, axis=1), self._axis.count)

    def _result(self) -> CoarseStack:
        levels = self._levels.reshape(*self._shape, -1)
        links = np.concatenate(run_blocks(self._links, spans(levels.shape[2], BUNDLE)), axis=3)
        rows = np.rint(levels / ROW).astype(np.intp).clip(0, self._rows - 1)
        cuts = np.take_along_axis(self._cuts, rows[None], 3)
        return CoarseStack(self._axis, self._grid, self._stride, self._plain, levels, links, cuts)

    def _links(self, span: slice) -> Floats:
        """How far the matches that span each link bear these levels out, from 0 to 1."""
        levels = np.ascontiguousarray(self._levels[:, span])
        votes = np.zeros((2, 2, *self._shape, levels.shape[1]), np.float32)  # for and against
        for axis, apart, pairs, shifts, weights in self._matches.values():
            misses, held = np.empty((2, len(pairs), levels.shape[1]), np.float32)
            misfits(levels, pairs, shifts, weights, misses, held)
            count, agrees = self._shape[axis], np.abs(misses) < 0.4 * PERIOD
            link = np.arange(count - 1)
            first, stop = (link - apart + 1).clip(0), np.minimum(link + 1, count - apart)
            for vote, cast in zip(votes[:, axis], (held * agrees, held * ~agrees), strict=True):
                total = np.zeros((count - apart + 1, self._shape[1 - axis], levels.shape[1]), np.float32)
                np.cumsum(cast.reshape(total[1:].shape), axis=0, out=total[1:])
                vote.swapaxes(0, axis)[:-1] += (total[stop] - total[first]) / (stop - first).astype(
                    np.float32
                )[:, None, None]
        for axis in (0, 1):  # a narrow gap in a barrier is no way through
            votes[:, axis] = ndimage.uniform_filter1d(votes[:, axis], 5, axis=2 - axis)
        links = votes[0] / (votes[0] + P["qo"] * votes[1] + P["q1"])
        links[0, -1], links[1, :, -1] = (
            links[0, -2] if self._shape[0] > 1 else 1,
            links[1, :, -2] if self._shape[1] > 1 else 1,
        )
        return np.asarray(links)


def _without_spikes(levels: Floats) -> Floats:
    """Move a node that lies on another cycle than both of its neighbours to between them."""
    for view in (levels, levels.swapaxes(0, 1)):
        before, own, after = view[:-2], view[1:-1], view[2:]
        spike = np.abs(own - own.clip(np.minimum(before, after), np.maximum(before, after))) > 0.5 * PERIOD
        own[spike] = (before[spike] + after[spike]) / 2
    return levels


def _covering(levels: Floats, steps: int) -> Floats:
    """These levels, and parallel ones above and below until nearly every node's record is covered."""
    gaps = np.array([np.quantile(levels[:, 0], 0.99), steps - 1 - np.quantile(levels[:, -1], 0.01)])
    above, below = (SPACING * np.arange(1, count + 1) for count in np.ceil(gaps.clip(0, steps) / SPACING))
    return np.hstack([levels[:, :1] - above[::-1], levels, levels[:, -1:] + below], dtype=np.float32)
