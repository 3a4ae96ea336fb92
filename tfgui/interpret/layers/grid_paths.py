"""Paths over the grid, from trace to neighbouring trace."""

from collections.abc import Mapping

import numpy as np
from scipy import sparse
from scipy.sparse import csgraph

from tfgui.arrays import Bools, Floats, Ints
from tfgui.interpret.layers.grid_least_squares import Pair, Ties, pairs


def _graph(costs: Mapping[Pair, Floats | Bools], shape: tuple[int, ...]) -> sparse.csr_array:
    """A cost of 0 means no tie."""
    nodes = np.arange(np.prod(shape), dtype=np.int32).reshape(shape)
    graph = sparse.csr_array((nodes.size, nodes.size))
    for pair, cost in costs.items():
        tied = cost > 0
        ends = (nodes[pair.near][tied], nodes[pair.far][tied])
        graph += sparse.csr_array((cost[tied].astype(float), ends), graph.shape)
    return graph


def components(tied: Mapping[Pair, Bools], shape: tuple[int, ...]) -> Ints:
    """Numbers the parts that hang together."""
    return np.asarray(csgraph.connected_components(_graph(tied, shape), directed=False)[1]).reshape(shape)


def nearest_seeds(costs: Ties, shape: tuple[int, ...], seeds: tuple[Ints, Ints]) -> tuple[Ints, Floats]:
    """Which of some distinct seeds each node is cheapest to reach from, and at what cost."""
    starts = np.ravel_multi_index(seeds, shape)
    cost, _, sources = csgraph.dijkstra(_graph(costs, shape), False, starts, True, min_only=True)
    numbers = np.zeros(len(sources), np.intp)
    numbers[starts] = np.arange(len(starts))
    return numbers[sources].reshape(shape), cost.reshape(shape)


def bottleneck(quality: Floats, seeds: tuple[Ints, Ints]) -> Floats:
    """The lowest quality, 0 to 1, on the best path to each node from a seed."""
    shape, root = quality.shape, quality.size
    costs = {pair: 3 - np.minimum(quality[pair.near], quality[pair.far]) for pair in pairs(shape)}
    starts = np.unique(np.ravel_multi_index(seeds, shape)).astype(np.int32)
    graph = _graph(costs, shape)
    graph.resize((root + 1, root + 1))
    graph += sparse.csr_array((np.ones(len(starts)), (starts, np.full_like(starts, root))), graph.shape)
    _, parents = csgraph.breadth_first_order(csgraph.minimum_spanning_tree(graph), root, directed=False)
    parents[root] = root
    lowest = np.append(quality, 1)
    while (parents != root).any():  # each pass doubles the stretch of path that a node has seen
        lowest, parents = np.minimum(lowest, lowest[parents]), parents[parents]
    return lowest[:-1].reshape(shape)


def reached(steps: Ints, starts: Ints, size: int) -> Bools:
    """Which of `size` nodes the one-way `steps`, (from, to), lead to from the `starts`."""
    ends = np.hstack([steps, [np.full_like(starts, size), starts]]).astype(np.int32)
    graph = sparse.csr_array((np.ones(ends.shape[1]), tuple(ends)), (size + 1, size + 1))
    found = np.zeros(size + 1, bool)
    found[csgraph.breadth_first_order(graph, size, return_predecessors=False)] = True
    return found[:-1]
