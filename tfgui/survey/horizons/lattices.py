"""Values on the nodes of a regular grid: finding such a grid among points, and sampling it between nodes."""

from dataclasses import dataclass

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.progress import Progress, silent
from tfgui.threads import spans

ON_NODE = 0.1  # of a step: what rounded coordinates and a fitted geometry may be off by
BLOCK = 100_000


def bilinear(values: Floats, i: Floats, j: Floats, slack: float, progress: Progress = silent) -> Floats:
    """Interpolate `values` at fractional nodes. NaN where missing nodes would weigh more than `slack`."""
    result = np.full(i.size, np.nan)
    every_i, every_j = i.ravel(), j.ravel()
    for block in spans(i.size, BLOCK):
        at = [np.clip(np.nan_to_num(index[block], nan=-2), -2, 1e9) for index in (every_i, every_j)]
        total, weights = np.zeros((2, len(at[0])))
        for row, down in _neighbours(at[0], values.shape[0]):
            for column, across in _neighbours(at[1], values.shape[1]):
                corner = values[row, column]
                weight = down * across * np.isfinite(corner)
                total += weight * np.nan_to_num(corner)
                weights += weight
        np.divide(total, weights, out=result[block], where=weights >= 1 - slack)
        progress(block.stop / i.size)
    return result.reshape(i.shape)


def _neighbours(at: Floats, size: int) -> list[tuple[Ints, Floats]]:
    """The node before and the node after, with their weights; none beyond the ends."""
    before = np.floor(at).astype(np.intp)
    pairs = (before, 1 - (at - before)), (before + 1, at - before)
    return [(np.clip(node, 0, size - 1), weight * (node >= 0) * (node < size)) for node, weight in pairs]


def nearest(values: Floats, i: Floats, j: Floats) -> Floats:
    row, column = (
        np.clip(np.nan_to_num(np.rint(index), nan=-1), -1, 1e9).astype(np.intp) for index in (i, j)
    )
    within = (row >= 0) & (row < values.shape[0]) & (column >= 0) & (column < values.shape[1])
    result = np.full(i.shape, np.nan)
    result[within] = values[row[within], column[within]]
    return result


def usual_step(lines: Floats) -> float:
    """The spacing of sorted line numbers. Wider gaps are holes; a shorter step at either end is allowed."""
    gaps = np.diff(lines)
    if not gaps.size:
        return 0.0
    inner = gaps[1:-1].min() if gaps.size > 2 else gaps.min()
    return float(inner if np.mean(gaps == inner) > 0.5 else gaps.min())


def between_lines(lines: Floats, wanted: Floats, step: float, slack: float) -> tuple[Floats, Floats]:
    """The few of `lines` needed to interpolate at `wanted`, and where among those each wanted number lies.

    That place is NaN across a gap wider than `step`, and further than `slack` beyond a line.
    """
    after = np.searchsorted(lines, np.nan_to_num(wanted)).clip(0, len(lines) - 1)
    before = (after - 1).clip(0)
    closest = np.where(wanted - lines[before] < lines[after] - wanted, before, after)
    within = (lines[before] < wanted) & (wanted < lines[after]) & (lines[after] - lines[before] <= step)
    on_line = ~within & (np.abs(lines[closest] - wanted) <= slack)
    needed = np.zeros(len(lines), bool)
    needed[before[within]] = needed[after[within]] = needed[closest] = True
    kept = lines[needed]
    place = np.interp(np.where(on_line, lines[closest], wanted), kept, np.arange(len(kept)))
    return kept, np.where(within | on_line, place, np.nan)


@dataclass(frozen=True)
class Lattice:
    """The grid that some points lie on: node (i, j) is at origin + (i, j) @ basis."""

    origin: Floats
    basis: Floats

    def to_nodes(self, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        inverse = np.linalg.inv(self.basis)
        east, north = x - self.origin[0], y - self.origin[1]
        return east * inverse[0, 0] + north * inverse[1, 0], east * inverse[0, 1] + north * inverse[1, 1]

    @property
    def steps(self) -> Floats:
        return np.hypot(*self.basis.T)


def central_patch(x: Floats, y: Floats, size: int) -> Floats:
    """The (at most) `size` distinct points nearest to one in the middle, as (points, 2), nearest first."""
    some = slice(None, None, max(len(x) // 2000, 1))
    middle = np.argmin(np.hypot(x[some] - np.median(x[some]), y[some] - np.median(y[some])))
    distance = (x - x[some][middle]) ** 2 + (y - y[some][middle]) ** 2
    near = np.argpartition(distance, size)[:size] if len(x) > size else np.arange(len(x))
    near = near[np.unique(x[near] + 1j * y[near], return_index=True)[1]]
    near = near[np.argsort(distance[near])]
    return np.column_stack([x[near], y[near]])


def find_lattice(x: Floats, y: Floats) -> Lattice | None:
    """The regular grid, at any angle, that all the points lie on, if there is one."""
    patch = central_patch(x, y, 3000)
    basis = _shortest_steps(patch)
    if basis is None:
        return None
    lattice = Lattice(patch[0], basis)
    some = np.random.default_rng(0).integers(len(x), size=5000)
    points = np.concatenate([patch, np.column_stack([x[some], y[some]])])
    # Rounded coordinates make the first steps a little wrong, so refit them while moving outwards.
    for reach in 2.0 ** np.arange(1, 16):
        nodes = np.rint(lattice.to_nodes(*points.T)).T
        near = np.abs(nodes).max(axis=1) <= reach
        design = np.column_stack([nodes[near], np.ones(near.sum())])
        fit, _, rank, _ = np.linalg.lstsq(design, points[near] - patch[0])
        if rank == 3 and abs(np.linalg.det(fit[:2])) > 0.5 * abs(np.linalg.det(basis)):
            lattice = Lattice(patch[0] + fit[2], fit[:2])
        if near.all():
            break
    i, j = lattice.to_nodes(*points.T)
    return lattice if max(np.abs(i - np.rint(i)).max(), np.abs(j - np.rint(j)).max()) <= ON_NODE else None


def _shortest_steps(patch: Floats) -> Floats | None:
    """The step to the nearest point, and to the nearest that is not in line with it."""
    if len(patch) < 4:
        return None
    offsets = (patch[None] - patch[:20, None]).reshape(-1, 2)
    lengths = np.hypot(*offsets.T)
    offsets, lengths = offsets[lengths > 0], lengths[lengths > 0]
    first = offsets[np.argmin(lengths)]
    sideways = np.abs(offsets[:, 0] * first[1] - offsets[:, 1] * first[0]) / lengths.min() > 0.6 * lengths
    if not sideways.any() or lengths.min() < 1e-6:
        return None
    return np.array([first, offsets[sideways][np.argmin(lengths[sideways])]])
