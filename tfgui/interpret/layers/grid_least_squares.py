"""Least squares on a grid whose nodes are tied in pairs, by multigrid and conjugate gradients."""

from typing import NamedTuple

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import splu

from tfgui.arrays import Floats
from tfgui.interpret.layers.layer_kernels import resistance

_DIRECT = 400  # nodes of the coarsest grid, which is solved outright
_DAMPING = 0.8
_BOOST = 1.5  # blocks of equal value are too stiff, so their correction falls short


class Pair(NamedTuple):
    """Every two nodes that are `lag` apart along `axis`. `grid[pair.near]` and `grid[pair.far]` line up."""

    axis: int
    lag: int

    @property
    def near(self) -> tuple[slice, ...]:
        return (slice(None),) * self.axis + (slice(None, -self.lag),)

    @property
    def far(self) -> tuple[slice, ...]:
        return (slice(None),) * self.axis + (slice(self.lag, None),)

    def step(self, values: Floats) -> Floats:
        return values[self.far] - values[self.near]


Ties = dict[Pair, Floats]


def pairs(shape: tuple[int, ...], lags: tuple[int, ...] = (1,)) -> list[Pair]:
    return [Pair(axis, lag) for lag in lags for axis in (0, 1) if lag < shape[axis]]


def forces(pulls: Ties, shape: tuple[int, ...]) -> Floats:
    """The net pull on each node, where each tie pulls its far node up and its near node down."""
    total = np.zeros(shape)
    for pair, pull in pulls.items():
        total[pair.far] += pull
        total[pair.near] -= pull
    return total


class GridLeastSquares:
    """Minimises Σ weight · step² over the ties + Σ anchor · x² − 2 force · x. Time and memory are linear."""

    def __init__(self, weights: Ties, anchors: Floats) -> None:
        self._shape = rows, columns = anchors.shape
        ties, diagonal = np.zeros((len(weights), rows, columns), np.float32), anchors.astype(float)
        for tie, (pair, weight) in zip(ties, weights.items(), strict=True):
            tie[pair.near] = weight
            diagonal[pair.near] += tie[pair.near]
            diagonal[pair.far] += tie[pair.near]
        offsets = np.array([pair.lag * (1 if pair.axis else columns) for pair in weights], np.int64)
        self._ties = ties.reshape(len(ties), anchors.size), offsets, anchors.astype(float).ravel()
        self._relax = _DAMPING / diagonal.ravel()
        self._coarser = None
        if anchors.size <= _DIRECT or min(rows, columns) == 1:
            lower = sparse.dia_array((-self._ties[0], -offsets), (anchors.size,) * 2).tocsc()
            matrix = sparse.diags_array(diagonal.ravel(), format="csc") + lower + lower.T
            self._direct = splu(matrix, "NATURAL", diag_pivot_thresh=0).solve
        else:
            self._coarser = GridLeastSquares(
                _coarsened(weights, self._shape), _halved(_halved(anchors, 0), 1)
            )

    def _response(self, x: Floats) -> Floats:
        out = np.empty_like(x)
        resistance(*self._ties, x, out)
        return out

    def solve(self, force: Floats, steps: int) -> Floats:
        residual = force.ravel().astype(float)
        x, direction, before = np.zeros_like(residual), np.zeros_like(residual), 1.0
        for _ in range(steps if self._coarser else 1):
            guess = self._cycle(residual)
            now = float(residual @ guess)
            if now <= 1e-20:
                break
            direction = guess + now / before * direction
            response = self._response(direction)
            length = now / (direction @ response)
            x += length * direction
            residual -= length * response
            before = now
        return x.reshape(self._shape)

    def _cycle(self, force: Floats) -> Floats:
        if self._coarser is None:
            return np.asarray(self._direct(force))
        rows, columns = self._shape
        x = self._relax * force
        left = _halved(_halved((force - self._response(x)).reshape(self._shape), 0), 1)
        coarse = _BOOST * self._coarser._cycle(left.ravel()).reshape(left.shape)
        x += coarse.repeat(2, axis=1)[:, :columns].repeat(2, axis=0)[:rows].ravel()
        x += self._relax * (force - self._response(x))
        return x


def _halved(values: Floats, axis: int) -> Floats:
    """Sums of twos along an axis."""
    values = values.swapaxes(0, axis)
    total = values[::2].copy(order="K")
    total[: len(values) // 2] += values[1::2]
    return total.swapaxes(0, axis)


def _coarsened(weights: Ties, shape: tuple[int, ...]) -> Ties:
    """The ties between blocks of 2 × 2 nodes. Lags are 1 or even."""
    coarse: Ties = {}
    for (axis, lag), weight in weights.items():
        between = weight[(slice(None),) * axis + (slice(1, None, 2),)] if lag == 1 else _halved(weight, axis)
        if between.size:
            pair = Pair(axis, max(lag // 2, 1))
            coarse[pair] = coarse.get(pair, 0) + _halved(between, 1 - axis)
    return coarse
