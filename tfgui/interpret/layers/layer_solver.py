"""The rounds of measuring and solving by which a surface settles on the layers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.interpret.layers.confidence import likeness, weakest_link
from tfgui.interpret.layers.cycles import jumps
from tfgui.interpret.layers.fault_polylines import Cuts, crossing, cut_by, throws
from tfgui.interpret.layers.grid_least_squares import GridLeastSquares, Pair, Ties, forces, pairs
from tfgui.interpret.layers.seed_regions import territories
from tfgui.interpret.layers.slab import PERIOD, TURN, Slab, advances, products
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import run_blocks


class _Stage(NamedTuple):
    lags: tuple[int, ...]  # traces between those that are compared
    half: int  # steps each side of the surface that are compared
    rounds: int  # at most
    calm: float  # steps: it is over when nearly all of the surface moves by less


_LONG = 10  # steps: the longest half window
# Neighbours cannot be a cycle apart, but their errors add up. Far pairs stop that, once they are near enough.
_STAGES = [
    _Stage((1,), _LONG, 2, 0),
    _Stage((1,), _LONG, 14, 0.25),
    _Stage((1, 2), 9, 1, 0),
    _Stage((1, 2, 4), 8, 2, 0),
    _Stage((1, 2, 4, 8), 5, 16, 0.02),
]
_FALL = 0.6  # a pair counts as one over its lag to this power
_HASTE = 0.5  # far pairs understate broad moves, so those are enlarged by this share
_SLACK = 1e-3  # weight of the ties that keep the surface level where there is nothing to follow
_STIFF = 0.6  # weight of the ties that keep the dip where no trace resembles the next
_HELD = 1e3
_APART = 0.4 * PERIOD  # seeds that miss by this much more than their neighbours are on another cycle


class LayerSolver:
    """A surface over `grid`, a part of the survey's. `at` is in the slab's steps."""

    def __init__(self, survey: Survey, grid: Ints, period: float, faults: Sequence[Floats] = ()) -> None:
        self.slab = Slab(survey, grid, period, _LONG)
        self.shape = grid.shape
        self.at: Floats = np.zeros(self.shape)
        self._cuts: Cuts = cut_by(faults, grid >= 0) if faults else {}
        self._agreement: Ties = {}
        self._weights: Ties = {}
        self._live = grid >= 0
        self._stage = self._round = 0

    def samples(self) -> Floats:
        return self.at.clip(0, self.slab.last) * self.slab.step

    def settled(self, progress: Progress) -> Floats:
        """The final samples, for a caller who shows nothing meanwhile."""
        for _ in self.settle(progress):
            pass
        return self.samples()

    def settle(self, progress: Progress) -> Iterator[None]:
        """Yields whenever there is a better surface to show. After a cancel it can be called again."""
        while self._stage < len(_STAGES):
            number, stage = self._stage, _STAGES[self._stage]
            span = (number + np.array([self._round, self._round + 1]) / stage.rounds) / len(_STAGES)
            before = self.at.copy()
            self._move(self._measure(stage, part(progress, *span.tolist())))
            self._round += 1
            if (
                self._round == stage.rounds
                or np.percentile(np.abs(self.at - before)[::2, ::2], 97) < stage.calm
            ):
                self._after(number)
                self._stage, self._round = number + 1, 0
                if number < 2:
                    yield
        progress(1.0)

    def _move(self, force: Floats) -> None:
        raise NotImplementedError

    def _after(self, stage: int) -> None:
        """Whatever needs doing less often than every round."""

    def _measure(self, stage: _Stage, progress: Progress) -> Floats:
        """Weighs the ties, and gives their pull on each node."""
        windows = self._windows(stage.half, progress)
        onward = advances(windows)
        turn = (TURN + np.angle(onward)).clip(0.5 * TURN, None)
        self._live = onward != 0
        gaps = ~self._live & (self.at >= 0) & (self.at <= self.slab.last)

        def tie(pair: Pair) -> tuple[Floats, Floats, Floats]:
            product = products(windows, pair)
            agreement, size = product.real.copy(), np.abs(product)
            weight = np.square(size * size) / pair.lag**_FALL
            if stage is _STAGES[-1]:  # what is still half a cycle out spans a fault
                weight *= 0.5 + 0.5 * agreement / (size + 1e-9)
            if pair.lag not in stage.lags:  # only to bridge dead traces
                weight *= np.roll(gaps, -(pair.lag // 2), pair.axis)[pair.near]
            pull = weight * 2 * np.angle(product) / (turn[pair.near] + turn[pair.far])
            if pair.lag == 1:
                ties, lags, match = jumps(windows, agreement, pair)
                weight[ties], pull[ties] = match**4, match**4 * lags
                step = pair.step(self.at).astype(np.float32)
                weight += _SLACK
                pull -= _SLACK * step
                if stage is _STAGES[-1]:  # amid chaos, keep to the dip around rather than fit the noise
                    stiffness = _STIFF * (1 - ndimage.uniform_filter(agreement, 7)).clip(0, 1) ** 2
                    weight += stiffness
                    pull += stiffness * (ndimage.uniform_filter(step, 5) - step)
            if self._cuts:
                cut = crossing(self._cuts, pair)
                weight[cut], pull[cut] = 1e-6, 0
            return agreement, weight, pull

        compared = pairs(self.shape, tuple(sorted({*stage.lags, 2, 4})) if gaps.any() else stage.lags)
        found = dict(zip(compared, run_blocks(tie, compared), strict=True))
        self._agreement = {pair: each[0] for pair, each in found.items() if pair.lag in stage.lags}
        self._weights = {pair: each[1] for pair, each in found.items()}
        return forces({pair: each[2] for pair, each in found.items()}, self.shape)

    def _windows(self, half: int, progress: Progress = silent) -> Complexes:
        taper = np.sqrt(np.hanning(2 * half + 3)[1:-1]).astype(np.float32)
        return self.slab.windows(self.at, taper, progress)


class GapFiller(LayerSolver):
    """The surface that keeps the `known` samples, and follows the layers where they are NaN."""

    def __init__(
        self, survey: Survey, grid: Ints, period: float, known: Floats, faults: Sequence[Floats]
    ) -> None:
        super().__init__(survey, grid, period, faults)
        holes = np.isnan(known)
        nearest = ndimage.distance_transform_edt(holes, return_distances=False, return_indices=True)
        self.at, self._anchors = known[tuple(nearest)] / self.slab.step, np.where(holes, 1e-9, _HELD)
        self._weights = {pair: np.ones(self.at[pair.near].shape) for pair in pairs(self.shape)}
        for pair, cut in self._cuts.items():
            self._weights[pair][cut] = 1e-6
        self._move(forces({p: -w * p.step(self.at) for p, w in self._weights.items()}, self.shape), 30)

    def _move(self, force: Floats, steps: int = 6) -> None:
        self.at += GridLeastSquares(self._weights, self._anchors).solve(force, steps) * (
            self._anchors < _HELD
        )


class SeededSolver(LayerSolver):
    """The surface through some seeds, at (rows, columns, samples). Of two on one trace the last counts."""

    def __init__(
        self,
        survey: Survey,
        grid: Ints,
        period: float,
        seeds: tuple[Ints, Ints, Floats],
        faults: Sequence[Floats] = (),
    ) -> None:
        super().__init__(survey, grid, period, faults)
        rows, columns, samples = seeds[0][::-1], seeds[1][::-1], seeds[2][::-1]
        kept = np.unique(rows * self.shape[1] + columns, return_index=True)[1]
        self._seeds, self._wanted = (rows[kept], columns[kept]), samples[kept] / self.slab.step
        self._faults = self._cuts
        self._owners: Ints | None = None
        self.at += np.median(self._wanted)

    def confidence(self, rough: bool = False) -> Floats:
        """0 to 1: low where flattened traces disagree and, unless `rough`, beyond such places."""
        inside = self._live & (self.at >= 0) & (self.at <= self.slab.last)
        local = likeness(self._agreement, self._live)
        if not rough:
            local = np.sqrt(local * np.minimum(local, weakest_link(self._windows(_LONG), self._seeds)))
        return np.asarray(inside * local, np.float32)

    def _move(self, force: Floats) -> None:
        # Pinning a seed would only raise a spike: the surface is solved free, then moved onto the seeds.
        is_last = any(pair.lag == _STAGES[-1].lags[-1] for pair in self._weights)
        move = GridLeastSquares(self._weights, np.full(self.shape, 1e-9)).solve(force, 2 if is_last else 3)
        if is_last:
            move += _HASTE * ndimage.uniform_filter(move, 9)
        self.at += move
        misses = self._wanted - self.at[self._seeds]
        if self._owners is None:
            self.at += misses.mean()
        else:
            self._spread(misses)

    def _after(self, stage: int) -> None:
        if len(self._wanted) > 1 and stage == 1:
            self._divide()
        if self._faults and stage in (1, 3):
            self.at += throws(self.slab, self.at, self._faults, self._seeds)

    def _divide(self) -> None:
        """Give each seed its territory, and break the surface between those that are on different cycles."""
        doubt = (1.02 - likeness(self._agreement, self._live)) * np.where(self._live, 1, 0.5)
        misses = self._wanted - self.at[self._seeds]
        ordered = np.sort(misses)
        groups = np.searchsorted(ordered[:-1][np.diff(ordered) > _APART], misses)
        self._owners = territories(self._windows(_LONG), doubt, self._seeds, groups, self._faults)
        self._cuts = {
            pair: (np.abs(pair.step(misses[self._owners])) > _APART) | self._faults.get(pair, False)
            for pair in pairs(self.shape)
        }
        rows, columns = np.ogrid[: self.shape[0], : self.shape[1]]
        apart = (rows - self._seeds[0][self._owners]) ** 2 + (columns - self._seeds[1][self._owners]) ** 2
        self._hold = 4 / (apart + 0.1)
        ties = {pair: np.where(cut, 1e-9, 1.0) for pair, cut in self._cuts.items()}
        self._sheet = GridLeastSquares(ties, self._hold)
        self._spread(misses)

    def _spread(self, misses: Floats) -> None:
        """Move each territory by its seed's miss, blending smoothly into the next unless a cut parts them."""
        move = misses[self._owners]
        pulls = {pair: np.where(cut, 0, -pair.step(move)) for pair, cut in self._cuts.items()}
        self.at += move + self._sheet.solve(forces(pulls, self.shape), 6)
        self.at[self._seeds] = self._wanted
