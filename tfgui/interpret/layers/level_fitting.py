"""Fit the times of levels to the shifts between pairs of nodes, so that wrong matches are outvoted.

Each level is a reweighted least-squares problem, solved by conjugate gradients with a quadtree as the
preconditioner. Levels go in bundles, which fill the processor's vectors.
"""

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.interpret.layers.trace_warping import ROW, kernel

BUNDLE = 16
_OUTSIDE = 0.02  # of its weight, that a match keeps for levels beyond the record


def quadtree(shape: tuple[int, int]) -> Ints:
    """The parent of every node of a grid, and then of every block of 2 × 2 of those, up to the root."""
    parents, start = [], 0
    while shape != (1, 1):
        rows, columns = np.indices(shape)
        start, shape = start + rows.size, ((shape[0] + 1) // 2, (shape[1] + 1) // 2)
        parents.append((start + rows // 2 * shape[1] + columns // 2).ravel())
    return np.concatenate([*parents, [start]]).astype(np.int32)


@kernel
def misfits(
    levels: Floats, pairs: Ints, shifts: Floats, weights: Floats, misses: Floats, held: Floats
) -> None:
    """Fill (pairs, levels) with the shift that (nodes, levels) lack, and with the weight of that match."""
    last = shifts.shape[1] - 1
    for pair in range(len(pairs)):
        one, other, shift, weight = (
            levels[pairs[pair, 0]],
            levels[pairs[pair, 1]],
            shifts[pair],
            weights[pair],
        )
        for level in range(levels.shape[1]):
            at = one[level] * np.float32(1 / ROW)
            inside = min(max(at, np.float32(0)), np.float32(last))
            row = np.uint32(inside + np.float32(0.5))
            misses[pair, level] = shift[row] - (other[level] - one[level])
            held[pair, level] = weight[row] * np.float32(1 if abs(at - inside) < 1 else _OUTSIDE)


@kernel
def discount_outliers(misses: Floats, held: Floats, linear: float, far: float) -> None:
    """Reweight so that misses beyond `linear` steps count linearly, and those at `far` half of that."""
    one, slope, spread = np.float32(1), np.float32(1 / linear), np.float32(1 / far)
    for pair in range(len(misses)):
        for k in range(misses.shape[1]):
            miss = misses[pair, k]
            held[pair, k] /= max(one, abs(miss) * slope) * (one + (miss * spread) ** 2)


@kernel
def fit_bundle(levels: Floats, pairs: Ints, misses: Floats, held: Floats, parents: Ints, rounds: int) -> None:
    """Move (nodes, levels) in place to make up the `misses` of the pairs, keeping each level's mean."""
    nodes, width = levels.shape
    diagonal, tree = np.full((len(parents), width), 1e-12, np.float32), np.empty((len(parents), width), np.float32)
    residual, direction = np.zeros_like(levels), np.zeros_like(levels)
    response, move = np.empty_like(levels), np.zeros_like(levels)
    now, before, ratio = np.empty(width, np.float32), np.ones(width, np.float32), np.empty(width, np.float32)
    force = np.empty(width, np.float32)
    for pair in range(len(pairs)):
        a, b = pairs[pair, 0], pairs[pair, 1]
        for k in range(width):
            residual[b, k] += misses[pair, k] * held[pair, k]
        for k in range(width):
            residual[a, k] -= misses[pair, k] * held[pair, k]
        while a != b:
            for k in range(width):
                diagonal[a, k] += held[pair, k]
            for k in range(width):
                diagonal[b, k] += held[pair, k]
            a, b = parents[a], parents[b]
    for _ in range(rounds):
        tree[nodes:], now[:], ratio[:], response[:] = 0, 0, 1e-20, 0
        for node in range(nodes):
            for k in range(width):
                tree[node, k] = residual[node, k]
        for node in range(len(parents) - 1):
            parent = parents[node]
            for k in range(width):
                tree[parent, k] += tree[node, k]
        tree[-1] = 0
        for node in range(len(parents) - 2, -1, -1):
            parent = parents[node]
            for k in range(width):
                tree[node, k] = tree[node, k] / diagonal[node, k] + tree[parent, k]
        for node in range(nodes):
            for k in range(width):
                now[k] += tree[node, k] * residual[node, k]
        for k in range(width):
            before[k] = now[k] / (before[k] + np.float32(1e-20))
        for node in range(nodes):
            for k in range(width):
                direction[node, k] = tree[node, k] + before[k] * direction[node, k]
        for pair in range(len(pairs)):
            a, b = pairs[pair, 0], pairs[pair, 1]
            for k in range(width):
                force[k] = held[pair, k] * (direction[a, k] - direction[b, k])
            for k in range(width):
                response[a, k] += force[k]
            for k in range(width):
                response[b, k] -= force[k]
        for node in range(nodes):
            for k in range(width):
                ratio[k] += direction[node, k] * response[node, k]
        for k in range(width):
            ratio[k], before[k] = now[k] / ratio[k] if ratio[k] > 1e-12 else 0, now[k]
        for node in range(nodes):
            for k in range(width):
                move[node, k] += ratio[k] * direction[node, k]
                residual[node, k] -= ratio[k] * response[node, k]
    now[:] = 0
    for node in range(nodes):
        for k in range(width):
            now[k] += move[node, k] / nodes
    for node in range(nodes):
        for k in range(width):
            levels[node, k] += move[node, k] - now[k]
