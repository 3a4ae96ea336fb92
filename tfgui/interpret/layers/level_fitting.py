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
def fit_bundle(
    levels: Floats, pairs: Ints, shifts: Floats, weights: Floats, parents: Ints, rounds: Floats
) -> None:
    """Improve (nodes, levels) in place, keeping each level's mean.

    Each of `rounds` is the miss in steps from which a match counts linearly, the miss at which it counts
    half of that, and a number of iterations.
    """
    nodes, width = levels.shape
    misses, held = np.empty((len(pairs), width), np.float32), np.empty((len(pairs), width), np.float32)
    diagonal, tree = np.empty((len(parents), width), np.float32), np.empty((len(parents), width), np.float32)
    residual, direction = np.empty_like(levels), np.empty_like(levels)
    response, move = np.empty_like(levels), np.empty_like(levels)
    now, before, ratio = np.empty(width, np.float32), np.empty(width, np.float32), np.empty(width, np.float32)
    for number in range(len(rounds)):
        linear, far = np.float32(1 / rounds[number, 0]), np.float32(1 / rounds[number, 1])
        misfits(levels, pairs, shifts, weights, misses, held)
        diagonal[:], residual[:], direction[:], move[:], before[:] = 1e-12, 0, 0, 0, 1
        for pair in range(len(pairs)):
            a, b = pairs[pair, 0], pairs[pair, 1]
            for k in range(width):
                miss = misses[pair, k]
                held[pair, k] /= max(np.float32(1), abs(miss) * linear) * (np.float32(1) + (miss * far) ** 2)
                misses[pair, k] = miss * held[pair, k]
            for k in range(width):
                residual[b, k] += misses[pair, k]
            for k in range(width):
                residual[a, k] -= misses[pair, k]
            while a != b:
                for k in range(width):
                    diagonal[a, k] += held[pair, k]
                for k in range(width):
                    diagonal[b, k] += held[pair, k]
                a, b = parents[a], parents[b]
        for _ in range(int(rounds[number, 2])):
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
                    misses[0, k] = held[pair, k] * (direction[a, k] - direction[b, k])
                for k in range(width):
                    response[a, k] += misses[0, k]
                for k in range(width):
                    response[b, k] -= misses[0, k]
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
