"""Faults drawn on the map: the ties that they cut, and the throw of the blocks that they cut off."""

from collections.abc import Iterable, Sequence

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.events import resampled
from tfgui.interpret.layers.grid_least_squares import Pair, pairs
from tfgui.interpret.layers.grid_paths import components
from tfgui.interpret.layers.slab import Slab
from tfgui.survey import Survey

Cuts = dict[Pair, Bools]

_SHORT = 0.06  # of the survey's width: a fault that ends this near to its edge was meant to reach it
_BACK = 6  # traces between those that are compared across a fault, whose own plane is a blur
_COMPARED = 150  # pairs of traces
_WINDOW, _THROW = 4, 4  # periods each side that are compared, and searched
_CONVINCING = 0.45  # correlation


def fault_corners(survey: Survey, faults: Iterable[Iterable[Sequence[float]]]) -> list[Floats]:
    """The fractional (row, column) corners of polylines that are given as (inline, crossline)."""
    problem = "Each fault must be a list of two or more (inline, crossline) points, all numbers."
    try:
        lines = [np.array([point[:2] for point in fault], float) for fault in faults]
    except (TypeError, ValueError, IndexError):
        raise Refusal(problem) from None
    if not all(line.shape[1:] == (2,) and len(line) > 1 and np.isfinite(line).all() for line in lines):
        raise Refusal(problem)
    return [np.c_[_place(line[:, 0], survey.ilines), _place(line[:, 1], survey.xlines)] for line in lines]


def _place(numbers: Floats, axis: Ints) -> Floats:
    inside = numbers.clip(axis[0], axis[-1])
    step = max(np.ptp(axis) / max(len(axis) - 1, 1), 1)
    return np.asarray(np.interp(inside, axis, np.arange(len(axis))) + (numbers - inside) / step)


def cut_by(faults: Iterable[Floats], present: Bools) -> Cuts:
    """Which ties between neighbours cross a fault."""
    shape = present.shape
    cuts = {pair: np.zeros(present[pair.near].shape, bool) for pair in pairs(shape)}
    for corners in faults:
        corners = _reaching(_reaching(corners, present)[::-1], present) + np.array([1e-4, 1.7e-4])
        for pair, cut in cuts.items():
            along, across = corners[:, pair.axis], corners[:, 1 - pair.axis]
            lines = np.arange(shape[1 - pair.axis])
            for k in range(len(corners) - 1):
                met = lines[(across[k] <= lines) != (across[k + 1] <= lines)]
                share = (met - across[k]) / (across[k + 1] - across[k])
                at = np.floor(along[k] + share * (along[k + 1] - along[k])).astype(np.intp)
                inside = (at >= 0) & (at < cut.shape[pair.axis])
                cut.swapaxes(0, pair.axis)[at[inside], met[inside]] = True
    return cuts


def _reaching(corners: Floats, present: Bools) -> Floats:
    """The polyline, with its end carried on to the edge of the traces if that is near."""
    sides = corners[-1] - corners
    sides = sides[sides.any(axis=1)]
    if not len(sides):
        return corners
    heading = sides[-1] / np.hypot(*sides[-1])
    ahead = corners[-1] + heading * np.arange(max(_SHORT * max(present.shape), 4))[:, None]
    if ndimage.map_coordinates(present, ahead[-2:].T, order=0).any():
        return corners
    return np.vstack([corners, corners[-1] + heading * sum(present.shape)])


def crossing(cuts: Cuts, pair: Pair) -> Bools:
    """Which ties of any lag cross a cut."""
    cut, lag = cuts[Pair(pair.axis, 1)], 1
    while lag < pair.lag:
        half = Pair(pair.axis, lag)
        cut, lag = cut[half.near] | cut[half.far], 2 * lag
    return cut


def throws(slab: Slab, at: Floats, cuts: Cuts, seeds: tuple[Ints, Ints]) -> Floats:
    """The move that puts each block without a seed on the same layer as its neighbours.

    A block whose traces match at no throw meets its neighbour without a step.
    """
    blocks = components({pair: ~cut for pair, cut in cuts.items()}, at.shape).ravel()
    nodes = np.arange(at.size).reshape(at.shape)
    across = [Pair(axis, min(_BACK, at.shape[axis] - 1)) for axis, _ in cuts]
    ends = np.hstack([np.stack([nodes[p.near].ravel(), nodes[p.far].ravel()]) for p in across])
    ends = ends[:, (blocks[ends[0]] != blocks[ends[1]]) & (slab.grid.ravel()[ends] >= 0).all(axis=0)]
    ends = np.hstack([ends, ends[::-1]])
    placed, moves = np.zeros(blocks.max() + 1, bool), np.zeros(blocks.max() + 1)
    placed[blocks[nodes[seeds]]] = True
    while (border := ends[:, placed[blocks[ends[0]]] & ~placed[blocks[ends[1]]]]).size:
        block = np.bincount(blocks[border[1]]).argmax()
        border = border[:, blocks[border[1]] == block]
        border = border[:, :: -(-border.shape[1] // _COMPARED)]
        here, there = at.ravel()[border] + moves[blocks[border]]
        closed = np.median(here - there)
        moves[block], placed[block] = closed + _throw(slab, border, here, there + closed), True
    return moves[blocks].reshape(at.shape)


def _throw(slab: Slab, nodes: Ints, here: Floats, there: Floats) -> float:
    half, reach = round(_WINDOW * slab.period), round(_THROW * slab.period)

    def around(nodes: Ints, at: Floats, half: int) -> Floats:
        starts = np.floor(at * slab.step).astype(np.intp) - half - 1
        traces = slab.survey.windows(slab.grid.ravel()[nodes], starts, 2 * half + 4).astype(float)
        traces /= np.abs(traces).max(axis=1, keepdims=True).clip(1e-300)
        return resampled(traces, at * slab.step - starts - half, 2 * half + 1)

    taper = np.sqrt(np.hanning(2 * half + 1))
    model = around(nodes[0], here, half)
    frames = np.lib.stride_tricks.sliding_window_view(around(nodes[1], there, half + reach), len(taper), 1)
    energy = (frames**2 @ taper) * (model**2 @ taper)[:, None]
    match = (np.einsum("nls,ns->nl", frames, model * taper) / np.sqrt(energy + 1e-30)).mean(axis=0)
    best = 1 + int(match[1:-1].argmax())
    a, b, c = match[best - 1 : best + 2]
    if b < _CONVINCING:
        return 0.0
    return float(best - reach + np.clip(0.5 * (c - a) / max(2 * b - a - c, 1e-9), -0.5, 0.5)) / slab.step
