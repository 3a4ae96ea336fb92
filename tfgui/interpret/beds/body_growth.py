"""Which nodes of a map belong with a click, going by the map's colours and their edges.

A channel is seldom one colour, since its thickness varies. What holds all along it is that it is unlike
the plain beside it. So a click that stands out takes all that stands out with it, and a click on a plain
takes its own colour up to the nearest edges.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from scipy import ndimage, sparse
from scipy.sparse import csgraph

from tfgui.arrays import Bools, Floats
from tfgui.errors import Refusal
from tfgui.interpret.colour_scales import blend_levels
from tfgui.survey import Survey

Node = tuple[int, int]  # row and column

TOLERANCE = 0.5
_CELLS = 48  # along the map, on which its surroundings are worked out
_REACH = 6  # cells on each side that are a node's surroundings
_STANDS_OUT = 1.5  # times as far from its surroundings as the usual node
_CLEAR = 4.0  # times: over such ground a click reaches any distance
_FAR = 0.1  # of the map: how far it reaches over the faintest, at the usual tolerance
_HOLE, _ISLAND = 30, 0.15  # holes of fewer nodes, or of a smaller share of the body, are filled
_WIDTHS = 0.5, 1.35  # of a channel's width at the click: what is narrower or wider is likely something else
_DISC = np.hypot(*np.ogrid[-2:3, -2:3]) < 2.3


@dataclass(frozen=True, eq=False)
class Colours:
    """A map made ready for clicks. Each channel is 1 at its full strength."""

    values: Floats  # (channels, rows, columns)
    known: Bools
    unlike: Floats  # (rows, columns): how far a node stands out from its surroundings; usually 1
    lift: Floats  # how much brighter it is than they are, from -1 to 1

    @classmethod
    def of(cls, amplitude: Floats) -> Self:
        known = np.isfinite(amplitude).all(axis=0)
        values = (amplitude / np.array(blend_levels(amplitude), np.float32)[:, None, None]).clip(-1.2, 1.2)
        values *= np.float32(np.sqrt(3 / len(values)))
        if not known.any():
            raise Refusal("This map is empty, so there is nothing to outline.")
        if not known.all():
            nearest = ndimage.distance_transform_edt(~known, return_distances=False, return_indices=True)
            values = np.nan_to_num(values[:, *nearest])
        values = ndimage.gaussian_filter(values, 0.5, axes=(1, 2))
        apart = values - _surroundings(values)
        unlike = np.linalg.norm(apart, axis=0)
        lift = apart.sum(axis=0) / (np.sqrt(len(values)) * unlike + 1e-6)
        tones = np.log(np.abs(values) + 0.15)
        slopes = [ndimage.correlate1d(tones, [-0.5, 0, 0.5], axis, mode="nearest") for axis in (1, 2)]
        # Ground that is full of edges stands out too. One edge alone does not, or a body would spill over it.
        edges = ndimage.grey_closing(np.linalg.norm(np.concatenate(slopes), axis=0), 3)
        edges = ndimage.gaussian_filter(ndimage.grey_erosion(edges, 3), 0.7)
        both = [each / max(float(np.quantile(each[known], 0.4)), 0.04) for each in (unlike, edges)]
        return cls(values, np.asarray(known), np.sqrt(0.35 * both[0] ** 2 + 0.65 * both[1] ** 2), lift)

    def with_coherence(self, coherence: Floats) -> Self:
        """Broken ground stands out too, even where it is as dark as what lies beside it."""
        broken = np.nan_to_num(1 - coherence)
        usual = max(float(np.quantile(broken[self.known], 0.4)), 0.01)
        broken = ndimage.gaussian_filter(ndimage.grey_erosion(ndimage.grey_closing(broken, 5), 3), 0.7)
        return replace(self, unlike=np.sqrt(0.55 * self.unlike**2 + 0.45 * np.minimum(broken / usual, 12)))

    def wants_coherence(self, seeds: Sequence[Node]) -> bool:
        """A bright body needs none, and the noise in dim ground around it would only mislead."""
        return not all(self.is_bright(seed) and self.stands_out(seed) for seed in seeds)

    @property
    def nbytes(self) -> int:
        return self.values.nbytes + 3 * self.unlike.nbytes

    def distance(self, node: Node) -> Floats:
        """Of every colour from that around a node."""
        colour = np.median(self.values[:, *_beside(node)], axis=(1, 2))
        return np.linalg.norm(self.values - colour[:, None, None], axis=0)

    def stands_out(self, node: Node) -> bool:
        """The middle of a wide channel may be smooth, but its banks are near."""
        return bool(max(self.unlike[_beside(node, reach)].mean() for reach in (1, 6)) > _STANDS_OUT)

    def is_bright(self, node: Node) -> bool:
        """A dim spot amid bright ground counts as part of that."""
        return bool(self.lift[_beside(node)].min() > 0.45 or self.lift[_beside(node, 12)].mean() > 0.4)

    def needed(self, node: Node) -> Floats:
        """The tolerance at which each node could belong with a click on something that stands out."""
        unlike = self.unlike
        if self.is_bright(node):  # a bright body does not run off along a dark fault
            unlike = unlike * np.clip(1 + self.lift, 0.01, 1)
        # From 0 for what stands out as much as the click, to 1 for the usual node.
        full = np.log(np.clip(np.median(self.unlike[_beside(node)]), 4, 10))
        fainter = 1 - np.log(np.maximum(unlike, 1e-6)) / full
        distance = self.distance(node)
        fainter = np.where(unlike > 1.2, np.minimum(fainter, 2.5 * distance), fainter)  # or just its colour
        return np.maximum(fainter, 0.49 * np.tanh(distance / 0.8))


def node_at(survey: Survey, iline: float, xline: float) -> Node:
    """The row and column nearest to a place, which must be on the survey."""
    node = []
    for label, lines, at in (("Inline", survey.ilines, iline), ("Crossline", survey.xlines, xline)):
        node.append(int(np.abs(lines - at).argmin()))
        if abs(lines[node[-1]] - at) > 0.5 * np.abs(np.diff(lines)).max(initial=1):
            raise Refusal(f"{label} {at:g} is outside {survey.name}, which has {lines[0]} to {lines[-1]}.")
    return node[0], node[1]


def _beside(node: Node, reach: int = 1) -> tuple[slice, ...]:
    return tuple(slice(max(at - reach, 0), at + reach + 1) for at in node)


def _surroundings(values: Floats) -> Floats:
    """The colour of the plain around each node: a wide median, taken again without what stands out."""
    step = max(2, round(np.sqrt(values[0].size) / _CELLS))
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


def joined(mask: Bools, nodes: Sequence[Node]) -> Bools:
    """The connected pieces of a mask that hold any of these nodes."""
    labels = ndimage.label(mask)[0]
    return np.isin(labels, [labels[node] for node in nodes if labels[node]])


def _closed(mask: Bools) -> Bools:
    """Across gaps as narrow as a fault."""
    return ndimage.binary_erosion(ndimage.binary_dilation(mask, _DISC), _DISC, border_value=1)


def _alike(colours: Colours, seed: Node, tolerance: float) -> Bools:
    """All that could belong with a click on something that stands out, however far away."""
    alike = ndimage.binary_opening(colours.needed(seed) <= tolerance, np.ones((2, 2), bool))
    alike[_beside(seed, 2)] = True
    return _closed(alike)


def _odd_width(colours: Colours, seed: Node, seeds: Sequence[Node]) -> Floats:
    """1 where the ground that stands out is as wide as at the click, and more in necks and confluences."""
    standing = np.pad(_filled(_alike(colours, seed, TOLERANCE), _HOLE), 1)
    inside = ndimage.distance_transform_edt(standing)[1:-1, 1:-1]
    own = max(float(inside[_beside(seed, 4)].max()), 2.0)
    width = ndimage.maximum_filter(inside, 2 * round(own) + 1) / own
    rows, columns = np.ogrid[: width.shape[0], : width.shape[1]]
    from_seed = np.hypot(rows - seed[0], columns - seed[1])
    for row, column in seeds:  # the user has vouched for what lies between two clicks
        width[from_seed + np.hypot(rows - row, columns - column) < 1.2 * from_seed[row, column]] = 1
    return np.asarray(np.clip(np.maximum(_WIDTHS[0] / width.clip(0.3), width / _WIDTHS[1]), 1, 2) ** 4)


def _filled(mask: Bools, smallest: float) -> Bools:
    """Without the holes of fewer nodes than `smallest`."""
    holes = ndimage.label(~mask)[0]
    return np.asarray(mask | (np.bincount(holes.ravel()) < smallest)[holes])


def _without_bays(mask: Bools) -> Bools:
    """Closed across the inlets that are narrow for a body of this width."""
    reach = min(0.4 * float(ndimage.distance_transform_edt(mask).max()), 8)
    if reach < 3:
        return mask
    near = ndimage.distance_transform_edt(~np.pad(mask, 9)) <= reach
    return np.asarray(mask | (ndimage.distance_transform_edt(near) > reach)[9:-9, 9:-9])


def _reached(colours: Colours, mask: Bools, seed: Node, seeds: Sequence[Node], tolerance: float) -> Bools:
    """The part of `mask` that a click speaks for: without end over clear ground, less far over faint.

    On real maps faint features all touch somewhere, and one click would otherwise take them all.
    """
    numbers = np.full(mask.shape, -1, np.int32)
    numbers[mask] = np.arange(mask.sum())
    toll = np.clip(1.01 - (colours.unlike[mask] / _CLEAR) ** 2, 0.01, 1)
    if colours.is_bright(seed):
        toll[colours.lift[mask] > 0.3] *= 0.1
    else:
        odd = _odd_width(colours, seed, seeds)[mask]
        toll = toll * odd + 0.1 * (odd - 1)
    padded, links = np.pad(numbers, 1, constant_values=-1), []
    for down, across in ((0, 1), (1, -1), (1, 0), (1, 1)):
        other = padded[1 + down :, 1 + across :][: mask.shape[0], : mask.shape[1]][mask]
        one = np.flatnonzero(other >= 0)
        links.append((np.hypot(down, across) * np.minimum(toll[one], toll[other[one]]), one, other[one]))
    tolls, *ends = (np.concatenate(each) for each in zip(*links, strict=True))
    graph = sparse.csr_array((tolls, tuple(ends)), shape=(len(toll), len(toll)))
    budget = _FAR * max(np.sqrt(mask.size), 250) * tolerance / max(1 - tolerance, 1e-3)
    reached = np.zeros_like(mask)
    reached[mask] = csgraph.dijkstra(graph, directed=False, indices=numbers[seed], limit=budget) < np.inf
    return reached


def _refused(colours: Colours, node: Node, seeds: Sequence[Node]) -> Bools:
    """The patch around a node that is more like it than like the seeds. Between equals, the nearer wins."""
    rows, columns = np.ogrid[: colours.known.shape[0], : colours.known.shape[1]]
    own, *others = (np.hypot(rows - row, columns - column) for row, column in (node, *seeds))
    other = np.min(others, axis=0)
    distance, rival = colours.distance(node), np.min([colours.distance(seed) for seed in seeds], axis=0)
    like = (distance < 0.5) & (distance - rival < 0.2 * (other - own) / (other + own + 1e-6))
    return joined(_closed(like) | (own < np.minimum(other, 3)), [node])


def grow(
    colours: Colours,
    seeds: Sequence[Node],
    excluded: Sequence[Node] = (),
    tolerance: float = TOLERANCE,
    within: Bools | None = None,
) -> Bools:
    """The body (rows, columns). It never shrinks as `tolerance` rises from 0 to 1."""
    allowed = colours.known.copy() if within is None else colours.known & within
    seeds, mask = [seed for seed in seeds if allowed[seed]], np.zeros_like(allowed)
    if not seeds:
        return mask
    for node in excluded:
        allowed &= ~_refused(colours, node, seeds)
    standing = 2 * sum(map(colours.stands_out, seeds)) >= len(seeds)
    for seed in seeds:
        allowed[seed] = True
        if standing:
            alike, bright = _alike(colours, seed, tolerance), colours.is_bright(seed)
            if bright and colours.lift[_beside(seed)].min() <= 0.45:  # reach out of the dim spot
                alike[_beside(seed, 6)] = True
            found = _reached(colours, joined(alike & allowed, [seed]), seed, seeds, tolerance)
            mask |= _without_bays(found) if bright else found
        else:
            banks = _closed(colours.unlike > 1 + 1.4 * tolerance)
            alike = ndimage.binary_opening(_closed(colours.distance(seed) <= 0.7 * tolerance) & ~banks, _DISC)
            alike[_beside(seed)] = True
            mask |= joined(alike & allowed, [seed])
    size = int(mask.sum())
    enclosed = _filled(mask, _ISLAND * size) & ndimage.binary_fill_holes(mask)
    return np.asarray((_filled(mask, min(_HOLE, size)) | enclosed) & allowed)
