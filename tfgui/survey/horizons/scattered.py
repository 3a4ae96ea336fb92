"""Interpolation of X, Y points that lie on no grid: over an area, or along a 2D line."""

import numpy as np

from tfgui.arrays import Floats, Ints
from tfgui.progress import Progress, part
from tfgui.survey.horizons.lattices import central_patch
from tfgui.threads import run_blocks, spans

TILE = 3000  # points to triangulate at a time


def natural_gap(x: Floats, y: Floats) -> float:
    """The longest distance between points that their own irregularity explains. Wider gaps are holes."""
    from scipy.spatial import Delaunay, KDTree, QhullError

    patch = central_patch(x, y, 2000)
    patch = patch - patch[0]
    try:
        longest = _longest_sides(patch[Delaunay(patch).simplices])
    except (QhullError, ValueError):
        return 0.0
    neighbour = np.median(KDTree(patch).query(patch, 2)[0][:, 1])
    # The second bound keeps the space between picked 2D lines empty.
    return float(min(2.4 * np.median(longest), 8 * neighbour))


def triangulated(points: Floats, z: Floats, wanted: Floats, gap: float, progress: Progress) -> Floats:
    """Linear interpolation at `wanted` (n, 2), within triangles that have no side longer than `gap`."""
    result = np.full(len(wanted), np.nan)

    def fill(tile: tuple[Ints, Ints]) -> None:
        asked, given = tile
        corner = wanted[asked[0]]
        result[asked] = _tile(points[given] - corner, z[given], wanted[asked] - corner, gap)

    run_blocks(fill, _tiles(points, wanted, gap, part(progress, 0, 0)), progress)
    return result


def _tiles(points: Floats, wanted: Floats, gap: float, progress: Progress) -> list[tuple[Ints, Ints]]:
    """Compact groups of `wanted`, each with the points within `gap` of it."""
    tiles: list[tuple[Ints, Ints]] = []
    pending = [(np.flatnonzero(np.isfinite(wanted[:, 0])), np.arange(len(points)))]
    while pending:
        asked, given = pending.pop()
        sides = []
        for axis in (0, 1):
            here, there = wanted[asked, axis], points[given, axis]
            given = given[(there >= here.min() - gap) & (there <= here.max() + gap)]
            sides.append(np.ptp(here))
        if (len(given) > TILE and max(sides) > gap) or len(asked) > 10 * TILE:
            order = np.argpartition(wanted[asked, np.argmax(sides)], len(asked) // 2)
            pending += [(half, given) for half in np.array_split(asked[order], 2)]
        else:
            tiles.append((asked, given))
        progress(0)
    return tiles


def _tile(points: Floats, z: Floats, wanted: Floats, gap: float) -> Floats:
    from scipy.spatial import Delaunay, QhullError

    try:
        mesh = Delaunay(points)
    except (QhullError, ValueError):  # too few points, or all in line
        return np.full(len(wanted), np.nan)
    triangle = mesh.find_simplex(wanted)
    maps = mesh.transform[triangle]
    weights = np.einsum("nij,nj->ni", maps[:, :2], wanted - maps[:, 2])
    weights = np.column_stack([weights, 1 - weights.sum(axis=1)])
    small = _longest_sides(points[mesh.simplices]) <= gap
    return np.where((triangle >= 0) & small[triangle], (weights * z[mesh.simplices[triangle]]).sum(1), np.nan)


def _longest_sides(corners: Floats) -> Floats:
    return np.linalg.norm(corners - np.roll(corners, 1, axis=1), axis=2).max(axis=1)


def onto_line(points: Floats, line: Floats, spacing: float, progress: Progress) -> tuple[Floats, Floats]:
    """For each point, its fractional place among the `line`'s vertices and its distance from the line.

    Both are in traces; the distance is infinite beyond two traces.
    """
    from scipy.spatial import KDTree

    tree = KDTree(line)
    heading = np.gradient(line, axis=0) if len(line) > 1 else np.array([[spacing, 0.0]])
    length = np.maximum(np.hypot(*heading.T), spacing / 10)
    along, aside = np.zeros(len(points)), np.full(len(points), np.inf)
    for block in spans(len(points), 20_000):
        distance, vertex = tree.query(points[block], distance_upper_bound=2 * spacing)
        near = np.isfinite(distance)
        vertex = vertex[near]
        offset, unit = points[block][near] - line[vertex], heading[vertex] / length[vertex, None]
        along[block][near] = vertex + (offset * unit).sum(axis=1) / length[vertex]
        aside[block][near] = np.abs(offset[:, 0] * unit[:, 1] - offset[:, 1] * unit[:, 0]) / spacing
        progress(block.stop / len(points))
    return along, aside


def follow_line(along: Floats, aside: Floats) -> bool:
    """Whether points placed by `onto_line` were picked on the line, rather than over an area around it."""
    near = aside <= 1
    if near.mean() > 0.9:
        return True
    # Those of an area lie at every distance from the line.
    return bool(len(np.unique(np.rint(along[near]))) >= 8 and np.percentile(aside[near], 70) < 0.15)
