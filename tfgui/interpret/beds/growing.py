"""Which nodes of a map belong with a click, going by the map's colours and their edges.

A channel is seldom one colour, since its thickness varies. What holds all along it is that it is unlike
the plain beside it. So a click that stands out takes all that stands out with it, and a click on a plain
takes its own colour up to the nearest edges.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Floats
from tfgui.interpret.blend import blend_levels

Node = tuple[int, int]  # row and column

TOLERANCE = 0.5
_CELLS = 48  # along the map, on which its surroundings are worked out
_REACH = 6  # cells on each side that are a node's surroundings
_STANDS_OUT = 2.0  # times as far from its surroundings as the usual node
_HOLE = 30  # nodes: smaller holes are filled
_AROUND = np.ones((3, 3), bool)
_DISC = np.hypot(*np.ogrid[-2:3, -2:3]) < 2.3


@dataclass(frozen=True, eq=False)
class Colours:
    """A map made ready for clicks. Each channel is 1 at its full strength."""

    values: Floats  # (channels, rows, columns)
    known: Bools
    unlike: Floats  # (rows, columns): how far a node is from its surroundings
    lift: Floats  # how much brighter it is than they are, from -1 to 1
    edges: Floats  # the change of colour from one node to the next
    usual: float  # of `unlike`

    @classmethod
    def of(cls, amplitude: Floats) -> Self:
        known = np.isfinite(amplitude).all(axis=0)
        values = (amplitude / np.array(blend_levels(amplitude), np.float32)[:, None, None]).clip(-1.2, 1.2)
        values *= np.float32(np.sqrt(3 / len(values)))
        if not known.all():
            nearest = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
            values = np.nan_to_num(values[:, *nearest])
        values = ndimage.gaussian_filter(values, 0.5, axes=(1, 2))
        apart = values - _surroundings(values)
        unlike = np.linalg.norm(apart, axis=0)
        lift = apart.sum(axis=0) / (np.sqrt(len(values)) * unlike + 1e-6)
        slopes = [ndimage.correlate1d(values, [-0.5, 0, 0.5], axis, mode="nearest") for axis in (1, 2)]
        edges = np.linalg.norm(np.concatenate(slopes), axis=0)
        # Ground that is full of edges stands out too. One edge alone does not, or a body would spill over it.
        unlike = np.hypot(unlike, 2 * ndimage.grey_erosion(ndimage.grey_closing(edges, 3), 3))
        usual = max(float(np.quantile(unlike[known], 0.4)), 0.04) if known.any() else 1.0
        return cls(values, known, unlike, lift, edges, usual)

    @property
    def nbytes(self) -> int:
        return self.values.nbytes + 4 * self.unlike.nbytes

    def distance(self, node: Node) -> Floats:
        """Of every colour from that around a node."""
        colour = np.median(self.values[:, *_beside(node)], axis=(1, 2))
        return np.linalg.norm(self.values - colour[:, None, None], axis=0)

    def needed(self, node: Node) -> Floats:
        """The tolerance at which each node could belong with a click on `node`."""
        distance, own = self.distance(node), float(np.median(self.unlike[_beside(node)]))
        if own < _STANDS_OUT * self.usual:
            return np.maximum(1.4 * distance, 0.1 * self.edges / max(np.median(self.edges[self.known]), 0.02))
        unlike = self.unlike
        if np.median(self.lift[_beside(node)]) > 0.5:  # a bright body does not run off along a dark fault
            unlike = unlike * np.clip(1 + self.lift, 0.01, 1)
        # From 0 for what stands out as much as the click, to 1 for the usual node.
        full = float(np.clip(own, 5 * self.usual, 12 * self.usual))
        fainter = np.log(full / np.maximum(unlike, 1e-6)) / np.log(full / self.usual)
        return np.maximum(fainter, 0.49 * np.tanh(distance / 0.8))


def _beside(node: Node) -> tuple[slice, slice]:
    return slice(max(node[0] - 1, 0), node[0] + 2), slice(max(node[1] - 1, 0), node[1] + 2)


def _surroundings(values: Floats) -> Floats:
    """The colour of the plain around each node: a wide median, taken again without what stands out."""
    step = max(1, round(np.sqrt(values[0].size) / _CELLS))
    coarse = values[:, ::step, ::step]
    plain = ndimage.median_filter(coarse[:, ::2, ::2], 4 * _REACH + 1, mode="mirror", axes=(1, 2))
    plain = plain.repeat(2, 1).repeat(2, 2)[:, : coarse.shape[1], : coarse.shape[2]]
    for reach in (_REACH, _REACH / 2, _REACH / 3):
        apart = np.linalg.norm(coarse - plain, axis=0)
        weights = 1 / (1 + (apart / max(1.5 * np.median(apart), 0.04)) ** 6)
        total = ndimage.gaussian_filter(weights, reach) + 0.02
        plain = (ndimage.gaussian_filter(coarse * weights, reach, axes=(1, 2)) + 0.02 * plain) / total
    places = np.indices(values.shape[1:], np.float32) / step
    return np.stack([ndimage.map_coordinates(each, places, order=1, mode="nearest") for each in plain])


def _joined(mask: Bools, nodes: Sequence[Node]) -> Bools:
    labels = ndimage.label(mask)[0]
    return np.isin(labels, [labels[node] for node in nodes if labels[node]])


def _closed(mask: Bools) -> Bools:
    """Across gaps as narrow as a fault."""
    return ndimage.binary_erosion(ndimage.binary_dilation(mask, _DISC), _DISC, border_value=1)


def _refused(colours: Colours, node: Node, seeds: Sequence[Node]) -> Bools:
    """The patch around a node that is more like it than like the seeds. Between equals, the nearer wins."""
    rows, columns = np.ogrid[: colours.known.shape[0], : colours.known.shape[1]]
    own, *others = (np.hypot(rows - row, columns - column) for row, column in (node, *seeds))
    other = np.min(others, axis=0)
    distance, rival = colours.distance(node), np.min([colours.distance(seed) for seed in seeds], axis=0)
    like = (distance < 0.5) & (distance - rival < 0.2 * (other - own) / (other + own + 1e-6))
    return _joined(_closed(like) | (own < np.minimum(other, 3)), [node])


def grow(
    colours: Colours,
    seeds: Sequence[Node],
    excluded: Sequence[Node] = (),
    tolerance: float = TOLERANCE,
    within: Bools | None = None,
) -> Bools:
    """The body (rows, columns). It never shrinks as `tolerance` rises from 0 to 1."""
    allowed = colours.known.copy() if within is None else colours.known & within
    mask = np.zeros_like(allowed)
    if not seeds:
        return mask
    for node in excluded:
        allowed &= ~_refused(colours, node, seeds)
    allowed[*np.transpose(seeds)] = (colours.known if within is None else colours.known & within)[*np.transpose(seeds)]
    for seed in seeds:
        alike = ndimage.binary_opening(colours.needed(seed) <= tolerance, np.ones((2, 2), bool))
        alike[_beside(seed)] = True
        mask |= _joined(_closed(alike) & allowed, [seed])
    holes = ndimage.label(~mask)[0]
    return (mask | (np.bincount(holes.ravel()) < min(_HOLE, mask.sum()))[holes]) & allowed
