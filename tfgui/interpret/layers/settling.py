"""The rounds of measuring and solving by which a surface settles on the layers."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from tfgui.arrays import Floats, Ints
from tfgui.interpret.layers.cycles import jumps
from tfgui.interpret.layers.faults import Cuts, crossing, cut_by, throws
from tfgui.interpret.layers.network import Network, Ties, forces, pairs
from tfgui.interpret.layers.paths import bottleneck, territories
from tfgui.interpret.layers.slab import PERIOD, TURN, Slab
from tfgui.progress import Progress, part
from tfgui.survey import Survey


class _Stage(NamedTuple):
    lags: tuple[int, ...]  # traces between those that are compared
    half: int  # steps each side of the surface that are compared
    rounds: int  # at most
    calm: float  # steps: it is over when nearly all of the surface moves by less


# Neighbours cannot be a cycle apart, but their errors add up. Far pairs stop that, once they are near enough.
_STAGES = [
    _Stage((1,), 10, 2, 0),
    _Stage((1,), 10, 14, 0.25),
    _Stage((1, 2), 10, 2, 0),
    _Stage((1, 2, 4), 9, 3, 0),
    _Stage((1, 2, 4, 8), 8, 10, 0.02),
]
P = dict(power=4, fall=1.0, steps=4, cost=8, jump=1)
_SLACK = 1e-3  # weight of the ties that keep the surface level where there is nothing to follow
_HELD = 1e3
_APART = 0.4 * PERIOD  # seeds that miss by this much more than their neighbours are on another cycle
_UNKNOWN = 0.5  # the agreement that a gap in the data counts as
_PATCH = 4  # traces each way that count as one in the search for weak paths


class Settling:
    """A surface over `grid`, a part of the survey's. `at` is in the slab's steps."""

    def __init__(self, survey: Survey, grid: Ints, period: float, faults: Sequence[Floats] = ()) -> None:
        self.slab = Slab(survey, grid, period, max(stage.half for stage in _STAGES))
        self.shape = grid.shape
        self.at = np.zeros(self.shape)
        self._cuts: Cuts = cut_by(faults, grid >= 0) if faults else {}
        self._agreement: Ties = {}
        self._weights: Ties = {}
        self._live = grid >= 0

    def samples(self) -> Floats:
        return self.at.clip(0, self.slab.last) * self.slab.step

    def settle(self, progress: Progress) -> Iterator[None]:
        """Yields whenever there is a better surface to show."""
        for number, stage in enumerate(_STAGES):
            for done in range(stage.rounds):
                span = (number + np.array([done, done + 1]) / stage.rounds) / len(_STAGES)
                before = self.at.copy()
                self._move(self._measure(stage, part(progress, *span.tolist())))
                if np.percentile(np.abs(self.at - before)[::2, ::2], 97) < stage.calm:
                    break
            self._after(number)
            yield
        progress(1.0)

    def _move(self, force: Floats) -> None:
        raise NotImplementedError

    def _after(self, stage: int) -> None:
        """Whatever needs doing less often than every round."""

    def _measure(self, stage: _Stage, progress: Progress) -> Floats:
        """Weighs the ties, and gives their pull on each node."""
        taper = np.sqrt(np.hanning(2 * stage.half + 3)[1:-1]).astype(np.float32)
        windows = self.slab.windows(self.at, taper, progress)
        onward = np.vecdot(windows[..., :-1], windows[..., 1:])
        turn = (TURN + np.angle(onward)).clip(0.5 * TURN, None)
        self._live = onward != 0
        gaps = ~self._live & (self.at >= 0) & (self.at <= self.slab.last)
        self._weights, self._agreement, pulls = {}, {}, {}
        for pair in pairs(self.shape, tuple(sorted({*stage.lags, 2, 4})) if gaps.any() else stage.lags):
            product = np.vecdot(windows[pair.far], windows[pair.near])
            weight = np.abs(product) ** P["power"] / pair.lag ** P["fall"]
            if pair.lag in stage.lags:
                self._agreement[pair] = product.real
            else:  # only to bridge dead traces
                weight *= np.roll(gaps, -(pair.lag // 2), pair.axis)[pair.near]
            pull = weight * 2 * np.angle(product) / (turn[pair.near] + turn[pair.far])
            if pair.lag == 1:
                if P["jump"]:
                    ties, lags, match = jumps(windows, product.real, pair)
                    weight[ties], pull[ties] = match**4, match**4 * lags
                weight += _SLACK
                pull -= _SLACK * pair.step(self.at)
            if self._cuts:
                cut = crossing(self._cuts, pair)
                weight[cut], pull[cut] = 1e-6, 0
            self._weights[pair], pulls[pair] = weight, pull
        return forces(pulls, self.shape)

    def _likeness(self) -> Floats:
        """The mean correlation of each flattened trace with those around it, where there are any."""
        total, count = np.zeros(self.shape), np.zeros(self.shape)
        for pair, agreement in self._agreement.items():
            both = self._live[pair.near] & self._live[pair.far]
            for side in (pair.near, pair.far):
                total[side] += agreement
                count[side] += both
        return (ndimage.uniform_filter(total, 3) / ndimage.uniform_filter(count, 3).clip(1e-6)).clip(0, 1)


class Between(Settling):
    """The surface that keeps the `known` samples, and follows the layers where they are NaN."""

    def __init__(self, survey: Survey, grid: Ints, period: float, known: Floats, faults: Sequence[Floats]):
        super().__init__(survey, grid, period, faults)
        holes = np.isnan(known)
        nearest = ndimage.distance_transform_edt(holes, return_distances=False, return_indices=True)
        self.at, self._anchors = known[tuple(nearest)] / self.slab.step, np.where(holes, 1e-9, _HELD)
        self._weights = {pair: np.ones(self.at[pair.near].shape) for pair in pairs(self.shape)}
        for pair, cut in self._cuts.items():
            self._weights[pair][cut] = 1e-6
        self._move(forces({p: -w * p.step(self.at) for p, w in self._weights.items()}, self.shape), 30)

    def _move(self, force: Floats, steps: int = 6) -> None:
        self.at += Network(self._weights, self._anchors).solve(force, steps) * (self._anchors < _HELD)


class Through(Settling):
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
        rows, columns, samples = (values[::-1] for values in seeds)
        kept = np.unique(rows * self.shape[1] + columns, return_index=True)[1]
        self._seeds, self._wanted = (rows[kept], columns[kept]), samples[kept] / self.slab.step
        self._faults = self._cuts
        self._owners: Ints | None = None
        self.at += np.median(self._wanted)

    def confidence(self) -> Floats:
        """0 to 1: low where flattened traces disagree, and beyond such places as seen from the seeds."""
        inside = self._live & (self.at >= 0) & (self.at <= self.slab.last)
        local = self._likeness()
        coarse = np.ones(self.shape)
        for pair, agreement in {pair.axis: (pair, a) for pair, a in self._agreement.items()}.values():
            # The farthest pairs tell best whether a cycle was skipped between them.
            both = ndimage.uniform_filter((agreement != 0).astype(np.float32), _PATCH + 1)
            mean = (ndimage.uniform_filter(agreement, _PATCH + 1) + 1e-3 * _UNKNOWN) / (both + 1e-3)
            edges = [(pair.lag // 2, pair.lag - pair.lag // 2) if axis == pair.axis else (0, 0) for axis in (0, 1)]
            coarse = np.minimum(coarse, np.pad(mean, edges, "edge"))
        coarse = coarse[::_PATCH, ::_PATCH].clip(0.05)
        seeds = (self._seeds[0] // _PATCH, self._seeds[1] // _PATCH)
        # A seed in a poor spot, as in a channel, does not make the whole surface poor.
        near = np.zeros(coarse.shape, bool)
        near[seeds] = True
        path = np.minimum(coarse, bottleneck(np.where(ndimage.maximum_filter(near, 5), 1, coarse), seeds))
        path = path.repeat(_PATCH, 0).repeat(_PATCH, 1)
        path = ndimage.uniform_filter(path[: self.shape[0], : self.shape[1]], _PATCH + 1)
        return np.asarray(inside * np.sqrt(local * np.minimum(local, path).clip(0)), np.float32)

    def _move(self, force: Floats) -> None:
        # Pinning a seed would only raise a spike: the surface is solved free, then moved onto the seeds.
        self.at += Network(self._weights, np.full(self.shape, 1e-9)).solve(force, P["steps"])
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
        doubt = (1.02 - self._likeness()) * np.where(self._live, 1, 0.5)
        costs = {pair: (doubt[pair.near] + doubt[pair.far]) ** P["cost"] for pair in pairs(self.shape)}
        for pair, cut in self._faults.items():
            costs[pair][cut] = 1e6
        self._owners = territories(costs, self.shape, self._seeds)
        misses = self._wanted - self.at[self._seeds]
        self._cuts = {
            pair: (np.abs(pair.step(misses[self._owners])) > _APART) | self._faults.get(pair, False)
            for pair in pairs(self.shape)
        }
        rows, columns = np.ogrid[: self.shape[0], : self.shape[1]]
        apart = (rows - self._seeds[0][self._owners]) ** 2 + (columns - self._seeds[1][self._owners]) ** 2
        self._hold = 4 / (apart + 0.1)
        ties = {pair: np.where(cut, 1e-9, 1.0) for pair, cut in self._cuts.items()}
        self._sheet = Network(ties, self._hold)
        self._spread(misses)

    def _spread(self, misses: Floats) -> None:
        """Move each territory by its seed's miss, blending smoothly into the next unless a cut parts them."""
        move = misses[self._owners]
        pulls = {pair: np.where(cut, 0, -pair.step(move)) for pair, cut in self._cuts.items()}
        self.at += move + self._sheet.solve(forces(pulls, self.shape), 6)
        self.at[self._seeds] = self._wanted
