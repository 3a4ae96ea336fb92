"""The rounds of measuring and solving by which a surface settles on the layers."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from tfgui.arrays import Floats, Ints
from tfgui.interpret.layers.network import Network, Ties, forces, pairs
from tfgui.interpret.layers.slab import PERIOD, TURN, Slab
from tfgui.progress import Progress
from tfgui.survey import Survey

# lags, half window, rounds
STAGES = [((1,), 10, 2), ((1,), 10, 4), ((1, 2), 10, 2), ((1, 2, 4), 8, 3), ((1, 2, 4, 8), 7, 8)]
P = dict(power=4, fall=1.0, steps=4, slack=1e-3, soft=0.0)


class Surface:
    def __init__(self, survey: Survey, period: float, rows: Ints, columns: Ints, samples: Floats) -> None:
        self.slab = Slab(survey, period, max(stage[1] for stage in STAGES))
        self.seeds, self.wanted = (rows, columns), samples / self.slab.step
        self.at = np.full(survey.grid.shape, self.wanted.mean())
        self.agreement: Ties = {}

    def samples(self) -> Floats:
        return self.at.clip(0, self.slab.last) * self.slab.step

    def confidence(self) -> Floats:
        total, count = np.zeros(self.at.shape), np.full(self.at.shape, 1e-9)
        for pair, agreement in self.agreement.items():
            for side in (pair.near, pair.far):
                total[side] += agreement
                count[side] += 1
        return ndimage.uniform_filter(total / count, 3).clip(0, 1).astype(np.float32)

    def settle(self, progress: Progress) -> Iterator[None]:
        for number, (lags, half, rounds) in enumerate(STAGES):
            for _ in range(rounds):
                self._round(lags, half)
                progress(number / len(STAGES))
            yield
        progress(1.0)

    def _round(self, lags: tuple[int, ...], half: int) -> None:
        shape = self.at.shape
        windows = self.slab.windows(self.at, np.sqrt(np.hanning(2 * half + 3)[1:-1]).astype(np.float32))
        turn = (TURN + np.angle(np.vecdot(windows[..., :-1], windows[..., 1:]))).clip(0.5 * TURN, None)
        weights, pulls = {}, {}
        for pair in pairs(shape, lags):
            product = np.vecdot(windows[pair.far], windows[pair.near])
            phase = np.angle(product)
            shift = 2 * phase / (turn[pair.near] + turn[pair.far])
            weight = np.abs(product) ** P["power"] / pair.lag ** P["fall"]
            if P["soft"] and pair.lag > 1:
                weight *= np.cos(phase / 2) ** 2
            weights[pair], pulls[pair] = weight, weight * shift
            if pair.lag == 1:
                weights[pair] = weight + P["slack"]
                pulls[pair] -= P["slack"] * pair.step(self.at)
            self.agreement[pair] = product.real
        move = Network(weights, np.full(shape, 1e-9)).solve(forces(pulls, shape), P["steps"])
        self.at += move
        misfit = self.wanted - self.at[self.seeds]
        self.at += misfit.mean()
        if len(misfit) > 1:
            anchors, force = np.zeros(shape), np.zeros(shape)
            anchors[self.seeds], force[self.seeds] = 100, 100 * (misfit - misfit.mean())
            self.at += Network(weights, anchors).solve(force, 8)
            self.at[self.seeds] = self.wanted
