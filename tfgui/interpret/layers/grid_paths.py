"""Paths over a grid. `links` are (2, rows, columns): from a node to the next row, and next column."""

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from tfgui.arrays import Bools, Floats, Ints
from tfgui.compiling import compiled


def link_graph(links: Floats) -> sparse.csr_array:
    """The links as a matrix from node to node, each given once. A value of 0 is no link."""
    nodes = np.arange(links[0].size, dtype=np.int32).reshape(links.shape[1:])
    values = np.r_[links[0, :-1].ravel(), links[1, :, :-1].ravel()].astype(float)
    ends = np.r_[nodes[:-1].ravel(), nodes[:, :-1].ravel()], np.r_[nodes[1:].ravel(), nodes[:, 1:].ravel()]
    graph = sparse.csr_array((values, ends), (nodes.size, nodes.size))
    graph.eliminate_zeros()
    return graph


def link_steps(values: Floats) -> Floats:
    """(2, rows, columns, ...): the rise to the next row's value, and to the next column's; 0 at the end."""
    steps = np.zeros((2, *values.shape), values.dtype)
    steps[0, :-1], steps[1, :, :-1] = np.diff(values, axis=0), np.diff(values, axis=1)
    return steps


def nearest_sources(costs: Floats, sources: Ints) -> Ints:
    """(rows, columns): which of some distinct flat `sources` each node is cheapest to reach from."""
    _, _, nearest = csgraph.dijkstra(link_graph(costs), False, sources, True, min_only=True)
    numbers = np.zeros(len(nearest), np.intp)
    numbers[sources] = np.arange(len(sources))
    return numbers[nearest].reshape(costs.shape[1:])


@compiled
def spread_weakest(links: Floats, best: Floats) -> None:
    """Raise `best` (rows, columns, levels) to the weakest link on the best path from any node's own value."""
    rows, columns, levels = best.shape
    changed = True
    while changed:
        changed = False
        for way in (1, -1):
            for row in range(0 if way > 0 else rows - 1, rows if way > 0 else -1, way):
                for column in range(0 if way > 0 else columns - 1, columns if way > 0 else -1, way):
                    for axis in range(2):
                        r, c = (row - way, column) if axis == 0 else (row, column - way)
                        if 0 <= r < rows and 0 <= c < columns:
                            link, here = links[axis, min(r, row), min(c, column)], best[row, column]
                            for level in range(levels):
                                offer = min(best[r, c, level], link[level])
                                changed |= offer > here[level] + 0.01
                                here[level] = max(here[level], offer)


def reached(steps: Ints, starts: Ints, size: int) -> Bools:
    """Which of `size` nodes the one-way `steps`, (from, to), lead to from the `starts`."""
    ends = np.hstack([steps, [np.full_like(starts, size), starts]]).astype(np.int32)
    graph = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), (size + 1, size + 1))
    found = np.zeros(size + 1, bool)
    found[csgraph.breadth_first_order(graph, size, return_predecessors=False)] = True
    return found[:-1]
