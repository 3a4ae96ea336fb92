"""Fit the times of levels to the shifts between pairs of nodes, so that wrong matches are outvoted.

Each level is a reweighted least-squares problem, solved by conjugate gradients with a quadtree as the
preconditioner. Levels go in bundles, which fill the processor's vectors.
"""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.interpret.layers.analytic_traces import TURN
from tfgui.interpret.layers.trace_warping import ROW, kernel
from tfgui.progress import Progress
from tfgui.threads import run_blocks, spans

BUNDLE = 16
_OUTSIDE = 0.02  # of its weight, that a match keeps for levels beyond the record
# Each round's miss in steps from which a match counts linearly, that at which it counts half, and iterations.
_FIRST_ROUNDS = (4, 1e3, 24), (2, 1e3, 24), (1, 1e3, 24), (1, 1e3, 24)
_ROUNDS = (8, 1e3, 12), (2, 1e3, 12), (1, 32, 12), (0.5, 16, 12), (0.5, 8, 12), (0.5, 8, 12)
_PHASE_DISTANCES = 1, 2, 8, 24  # traces
_LITTLE = 0.5  # steps
_STAY = 0.07  # the weight that a pair is right as it is
_GRADUAL = 10  # traces
_FAINT, _STRONG = 0.3, 0.7  # of the usual amplitude: a reflector's phase counts from none to fully


class Matches(NamedTuple):
    """Of all the nodes that are `apart` along `axis`, as (pairs, rows)."""

    axis: int
    apart: int
    pairs: Ints
    shifts: Floats
    weights: Floats  # some of which is lent by the rows above and below
    evidence: Floats  # the row's own


def node_pairs(shape: tuple[int, ...], axis: int, apart: int) -> Ints:
    """(pairs, 2): the flat nodes of a grid that are `apart` along `axis`."""
    nodes = np.arange(shape[0] * shape[1], dtype=np.int32).reshape(shape).swapaxes(0, axis)
    return np.column_stack([nodes[:-apart].ravel(), nodes[apart:].ravel()])


def fit_levels(levels: Floats, matches: Sequence[Matches], first: bool, progress: Progress) -> Floats:
    """The (rows, columns, levels) that fit the matches, starting from these, which at `first` are flat."""
    pairs, tree = np.concatenate([each.pairs for each in matches]), _quadtree(levels.shape[:2])
    ends = np.cumsum([len(each.pairs) for each in matches])[:-1]

    def fit(span: slice) -> Floats:
        bundle = levels.reshape(-1, levels.shape[2])[:, span].copy()
        misses, held = np.empty((2, len(pairs), bundle.shape[1]), np.float32)
        for linear, far, iterations in _FIRST_ROUNDS if first else _ROUNDS:
            for each, *parts in zip(matches, np.split(misses, ends), np.split(held, ends), strict=True):
                misfits(bundle, each.pairs, each.shifts, each.weights, *parts)
            _discount_outliers(misses, held, float(linear), float(far))
            _fit_bundle(bundle, pairs, misses, held, tree, iterations)
        return bundle

    return np.hstack(run_blocks(fit, spans(levels.shape[2], BUNDLE), progress)).reshape(levels.shape)


def follow_phase(levels: Floats, values: Complexes, stride: int, progress: Progress) -> Floats:
    """Move (rows, columns, levels) so that each keeps the phase of its `values` along a strong reflector.

    A warp gives the dip of a few cycles together. Where layers converge that is not the reflector's own, and
    the error adds up. Differences of phase do not add up. Only the gradual part of the move is made: a quick
    change of phase is noise or tuning, as at the bank of a channel.
    """
    shape, width = levels.shape[:2], 5 if stride == 1 else 3
    distances = sorted({-(-each // stride) for each in _PHASE_DISTANCES})
    pairs = np.concatenate([node_pairs(shape, axis, apart) for axis in (0, 1) for apart in distances])
    tree = _quadtree(shape)

    def fit(span: slice) -> Floats:
        parts = np.ascontiguousarray(values[..., span]).view(np.float32)
        smooth = ndimage.uniform_filter(parts, (width, width, 1), mode="nearest").view(np.complex64)
        smooth = smooth.reshape(-1, smooth.shape[2])
        moves = np.zeros(smooth.shape, np.float32)
        misses, held = np.empty((2, len(pairs), smooth.shape[1]), np.float32)
        _phase_misfits(np.abs(smooth), np.angle(smooth), pairs, misses, held)
        _fit_bundle(moves, pairs, misses, held, tree, 12)
        return ndimage.gaussian_filter(
            moves.reshape(*shape, -1), _GRADUAL / stride, axes=(0, 1), truncate=2.5
        )

    return levels + np.dstack(run_blocks(fit, spans(levels.shape[2], BUNDLE), progress))


def align_neighbours(levels: Floats, values: Complexes, stride: int, progress: Progress) -> Floats:
    """Move (rows, columns, levels) a little, so that nodes near each other agree in phase around each level.

    The matches of distant, averaged traces leave the levels smoother than the layers.
    """
    shape, distances = levels.shape[:2], sorted({-(-each // stride) for each in _PHASE_DISTANCES[:-1]})
    pairs = np.concatenate([node_pairs(shape, axis, apart) for axis in (0, 1) for apart in distances])
    values, tree = np.pad(values.reshape(-1, values.shape[2]), ((0, 0), (2, 2))), _quadtree(shape)

    def fit(span: slice) -> Floats:
        moves = np.zeros((len(values), span.stop - span.start), np.float32)
        misses, held = np.empty((2, len(pairs), moves.shape[1]), np.float32)
        _window_misfits(values[:, span.start : span.stop + 4].copy(), pairs, misses, held)
        _fit_bundle(moves, pairs, misses, held, tree, 12)
        return moves.clip(-_LITTLE, _LITTLE)

    moves = np.hstack(run_blocks(fit, spans(levels.shape[2], BUNDLE), progress))
    return levels + moves.reshape(levels.shape)


@kernel
def _window_misfits(values: Complexes, pairs: Ints, misses: Floats, held: Floats) -> None:
    """Like `misfits`, from the correlation of five levels. `values` has two more levels at each end."""
    terms = np.empty((3, values.shape[1]), np.float32)
    sums, tiny = np.empty((3, misses.shape[1]), np.float32), np.float32(1e-9)
    for pair in range(len(pairs)):
        one, other = values[pairs[pair, 0]], values[pairs[pair, 1]]
        for k in range(len(one)):
            a, b = one[k], other[k]
            terms[0, k], terms[1, k] = a.real * b.real + a.imag * b.imag, a.imag * b.real - a.real * b.imag
            terms[2, k] = a.real * a.real + a.imag * a.imag + b.real * b.real + b.imag * b.imag
        for n in range(3):
            for k in range(sums.shape[1]):
                near, far = terms[n, k + 1] + terms[n, k + 3], terms[n, k] + terms[n, k + 4]
                sums[n, k] = terms[n, k + 2] + np.float32(0.75) * near + np.float32(0.25) * far
        for k in range(sums.shape[1]):
            size = math.sqrt(sums[0, k] * sums[0, k] + sums[1, k] * sums[1, k])
            share = (max(size + sums[0, k], np.float32(0)) / (sums[2, k] + tiny)) ** 4
            angle = np.float32(3) * sums[1, k] / (np.float32(2) * size + sums[0, k] + tiny)
            held[pair, k] = share + np.float32(_STAY)
            misses[pair, k] = angle / np.float32(TURN) * share / held[pair, k]


@kernel
def _phase_misfits(sizes: Floats, phases: Floats, pairs: Ints, misses: Floats, held: Floats) -> None:
    """Like `misfits`, from the phases. A pair that is faint, or unlike, asks to stay as it is."""
    zero, one, circle = np.float32(0), np.float32(1), np.float32(2 * math.pi)
    for pair in range(len(pairs)):
        a, b = pairs[pair, 0], pairs[pair, 1]
        for k in range(sizes.shape[1]):
            turn = phases[a, k] - phases[b, k]
            turn -= circle * np.rint(turn / circle)
            least, most = min(sizes[a, k], sizes[b, k]), max(sizes[a, k], sizes[b, k], np.float32(1e-9))
            share = min(max((least - np.float32(_FAINT)) / np.float32(_STRONG - _FAINT), zero), one)
            share *= min(max(np.float32(4) * least / most - np.float32(2), zero), one)
            share *= min(max(np.float32(2) - abs(turn), zero), one)
            misses[pair, k], held[pair, k] = share * turn / np.float32(TURN), share + np.float32(0.3)


def _quadtree(shape: tuple[int, ...]) -> Ints:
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
def _discount_outliers(misses: Floats, held: Floats, linear: float, far: float) -> None:
    """Reweight so that misses beyond `linear` steps count linearly, and those at `far` half of that."""
    one, slope, spread = np.float32(1), np.float32(1 / linear), np.float32(1 / far)
    for pair in range(len(misses)):
        for k in range(misses.shape[1]):
            miss = misses[pair, k]
            held[pair, k] /= max(one, abs(miss) * slope) * (one + (miss * spread) ** 2)


@kernel
def _fit_bundle(
    levels: Floats, pairs: Ints, misses: Floats, held: Floats, parents: Ints, rounds: int
) -> None:
    """Move (nodes, levels) in place to make up the `misses` of the pairs, keeping each level's mean."""
    nodes, width = levels.shape
    diagonal, tree = (
        np.full((len(parents), width), 1e-12, np.float32),
        np.empty((len(parents), width), np.float32),
    )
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
