"""The closure of a map in depth: how far down a high can be filled before it spills, and where it does."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Floats
from tfgui.compiling import compiled

Node = tuple[int, int]  # row and column


@dataclass(frozen=True, eq=False)
class Closure:
    """A four-way closure. Faults count as open, since only the shape of the map is known."""

    mask: Bools  # the nodes above the spill point
    crest: Node
    crest_depth: float  # m below sea level
    spill: Node
    spill_depth: float
    at_edge: bool  # whether it spills at the edge of the map, so that it may truly be larger

    @property
    def height(self) -> float:
        return self.spill_depth - self.crest_depth


@compiled
def _drain(depths: Floats, levels: Floats) -> None:
    """Raise each level to its shallowest neighbour's, but not above the map (Planchon and Darboux 2002)."""
    rows, columns = depths.shape
    changed, turn = True, 0
    while changed:
        changed = False
        for i in range(1, rows - 1):
            row = i if turn % 2 == 0 else rows - 1 - i
            for j in range(1, columns - 1):
                column = j if (turn + 1) % 4 < 2 else columns - 1 - j
                if levels[row, column] > depths[row, column]:
                    least = np.inf
                    for r in range(row - 1, row + 2):
                        for c in range(column - 1, column + 2):
                            least = min(least, levels[r, c])
                    least = max(least, depths[row, column])
                    if least < levels[row, column]:
                        levels[row, column], changed = least, True
        turn += 1


def without_holes(depths: Floats) -> Floats:
    """The map with its inner holes given the nearest depth. Holes that reach its edge stay NaN."""
    known = np.isfinite(depths)
    if known.all() or not known.any():
        return depths
    nearest = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
    if len(depths) == 1:
        inner = np.maximum.accumulate(known, 1) & np.maximum.accumulate(known[:, ::-1], 1)[:, ::-1]
    else:
        inner = ndimage.binary_fill_holes(known)
    return np.where(inner, depths[*nearest], np.nan)


def spill_levels(depths: Floats) -> Floats:
    """For each node, the depth down to which it can be filled before the fill escapes from the map."""
    padded = np.pad(np.where(np.isfinite(depths), depths, -np.inf).astype(float), 1, constant_values=-np.inf)
    if len(depths) == 1:  # a line spills at its ends alone
        padded[[0, -1]] = np.inf
    levels = np.where(padded == -np.inf, padded, np.inf)
    _drain(padded, levels)
    return np.where(np.isfinite(depths), levels[1:-1, 1:-1], np.nan)


def trap_at(depths: Floats, levels: Floats, near: Node | Bools | None) -> Bools:
    """The closed patch that holds a node; or else the one with the most rock, inside any given mask."""
    closed = levels > depths
    labels = ndimage.label(closed, np.ones((3, 3)))[0]
    if isinstance(near, tuple):
        return np.asarray(closed & (labels == labels[near]))
    counted = closed if near is None else closed & near
    sizes = np.bincount(labels[counted], (levels - depths)[counted], 1)
    return np.asarray(closed & (labels == sizes.argmax()))


def find_closure(depths: Floats, near: Node | Bools | None = None) -> Closure | None:
    """The largest closure of a map in m, or that at a node or in a mask; None if nothing is closed there."""
    depths = without_holes(depths)
    levels = spill_levels(depths)
    if not (mask := trap_at(depths, levels, near)).any():
        return None
    level = float(levels[mask].max())
    rim = ndimage.binary_dilation(mask, np.ones((3, 3))) & ~mask & np.isfinite(depths)
    crest, spill = (
        divmod(int(np.where(where, values, np.inf).argmin()), depths.shape[1])
        for where, values in ((mask, depths), (rim, np.abs(depths - level) + np.abs(levels - level)))
    )
    inner = ndimage.binary_erosion(np.isfinite(depths), np.ones((min(len(depths), 3), 3)))
    return Closure(mask, crest, float(depths[crest]), spill, level, not inner[spill])
