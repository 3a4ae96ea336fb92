"""Match the traces of nodes that are some way apart, and tell from the matches how sure each link is."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Complexes, Floats
from tfgui.interpret.layers.analytic_traces import BLOCK, PERIOD, balanced
from tfgui.interpret.layers.coarse_stack import CoarseStack
from tfgui.interpret.layers.level_fitting import BUNDLE, Matches, misfits, node_pairs
from tfgui.interpret.layers.trace_warping import (
    ROW,
    share_between_rows,
    shifts_between,
    sum_along_levels,
    warp_pairs,
)
from tfgui.progress import Progress
from tfgui.threads import run_blocks, spans

_PULL = 0.03  # the cost of a step away from the guide, between neighbouring traces
_PINNED = 6.0  # and at a given horizon
_STIFFER = 2.5  # across a given fault, where a wider search meets more chance matches
_CLEAR = 8.0  # the margin over the next cycle at which a match has its full weight
_PARALLEL = 0.6, 1.2  # the weight that layers are parallel between neighbouring traces: of a line, a volume
_VOTING = 8  # traces apart, from which matches see past the blur of a fault
_FAINT = 0.03  # evidence that noise can give
_BESIDE = 3  # traces each side of a link that are compared for continuity
_PLAIN = 0.8  # the likeness of those, which gives a confidence of 0.5
_QUIET = 0.05  # of the usual energy
_HALF_SURE = 0.27  # of the usual evidence along a level, which gives a link a confidence of 0.5


def averaged(traces: Complexes, levels: Floats, apart: int) -> Complexes:
    """Each node's trace averaged along the (rows, columns, levels) with the four `apart` nodes from it."""
    nodes = np.arange(len(traces), dtype=np.int32).reshape(levels.shape[:2])
    nodes, own = np.pad(nodes, apart, constant_values=-1), slice(apart, -apart)
    before, after = slice(-2 * apart), slice(2 * apart, None)
    around = (own, own), (before, own), (after, own), (own, before), (own, after)
    groups, means = np.column_stack([nodes[each].ravel() for each in around]), np.empty_like(traces)

    def average(span: slice) -> None:
        sum_along_levels(traces, levels.reshape(len(traces), -1), groups[span], means[span])
        means[span] = balanced(means[span])

    run_blocks(average, spans(len(traces), max(BLOCK // traces.shape[1], 1)))
    return means


def match_nodes(
    traces: Complexes,
    guide: Floats,
    which: tuple[int, int],
    stride: int,
    reach: int,
    cuts: Bools,
    held: Sequence[int],
    progress: Progress,
) -> Matches:
    """Warp all the pairs of nodes that are `which`, (axis, nodes apart), within `reach` steps of the guide.

    `cuts` is (rows, columns, rows of steps): where a given fault parts a node from the next along the axis.
    The guide's levels in `held` are right.
    """
    axis, apart = which
    pairs, distance = node_pairs(guide.shape[:2], axis, apart), apart * stride
    guide, cuts = guide.reshape(len(traces), -1), cuts.swapaxes(0, axis)
    shifts, weights, evidence = np.empty((3, len(pairs), cuts.shape[2]), np.float32)
    crossed = np.pad(cuts.any(axis=2).cumsum(axis=0), ((1, 0), (0, 0)))
    parted = (crossed[apart:-1] > crossed[: -apart - 1]).ravel()

    def match(span: slice) -> None:
        some, shift = pairs[span], shifts[span]
        shifts_between(guide, some, shift)
        margins, likeness = np.full_like(shift, _PULL / distance), np.empty_like(shift)
        pinned = np.zeros(shift.shape, bool)
        for level in held:
            pinned |= np.rint(guide[some[:, 0], level] / ROW)[:, None] == np.arange(shift.shape[1])
        margins[pinned] = _PINNED
        wide = np.flatnonzero(parted[span])  # a given fault may have a larger throw
        across = shift[wide], margins[wide], likeness[wide]
        warp_pairs(traces, some, reach, 1.0, shift, margins, likeness)
        warp_pairs(traces, some[wide], 2 * reach, _STIFFER, *across)
        shift[wide], margins[wide], likeness[wide] = across
        evidence[span] = np.maximum(((margins / _CLEAR).clip(0, 1) * likeness**2) ** 2, pinned)
        weights[span] = evidence[span] + 1e-4
        share_between_rows(shift, weights[span], _PARALLEL[stride > 1] / distance**0.5)

    run_blocks(match, spans(len(pairs), max(BLOCK // traces.shape[1], 1)), progress)
    if parted.any() and distance <= 4:  # so near to a fault, traces hold parts of both its sides
        weights[ndimage.maximum_filter1d(cuts, 2 * apart + 1, axis=0)[:-apart].reshape(weights.shape)] *= 0.05
    return Matches(axis, apart, pairs, shifts, weights, evidence)


def continuity(coarse: CoarseStack) -> Floats:
    """Like the stack's links, 0 to 1: how plainly each level's reflectors run on unbroken.

    Up a steep flank they thin too fast for distant traces to match, though anyone can follow them.
    """
    values, half = coarse.flattened(), -(-_BESIDE // coarse.stride)
    if coarse.stride == 1:  # a line has no neighbours to average its noise away
        values = ndimage.uniform_filter(values.view(np.float32), (_BESIDE, _BESIDE, 1)).view(np.complex64)
    jumps, found = np.abs(coarse.jumps()), np.zeros(coarse.links.shape, np.float32)

    def around(each: Floats) -> Floats:
        return ndimage.gaussian_filter1d(each, 2.5, axis=2)

    energy = around(np.abs(values) ** 2)
    for axis in (axis for axis in (0, 1) if values.shape[axis] > 2 * half):
        ends = [(np.arange(values.shape[axis]) + k).clip(0, values.shape[axis] - 1) for k in (1 - half, half)]
        product = around((values.take(ends[0], axis) * values.take(ends[1], axis).conj()).real)
        alike = 2 * product / (energy.take(ends[0], axis) + energy.take(ends[1], axis) + np.float32(_QUIET))
        alike = np.minimum(alike, ndimage.uniform_filter1d(alike, 7, axis=1 - axis))
        unbroken = ndimage.maximum_filter1d(jumps[axis], 2 * half + 1, axis=axis) < 0.3 * PERIOD
        found[axis] = unbroken * (0.5 + 3 * (alike - _PLAIN)).clip(0, 1)
    return found


def _usual(votes: Floats) -> Floats:
    """For each level, the 70th percentile of a zero and of those (pairs, levels) votes that were cast."""
    cast = np.abs(votes.T) > 1e-4
    rising = np.sort(np.pad(np.where(cast, votes.T, np.inf), ((0, 0), (0, 1))), axis=1)
    place = 0.7 * cast.sum(axis=1)
    low, high = (rising[np.arange(len(place)), whole(place).astype(np.intp)] for whole in (np.floor, np.ceil))
    return np.asarray(low + place % 1 * (high - low))


def link_confidence(levels: Floats, matches: Sequence[Matches], stride: int, live: Bools) -> Floats:
    """(2, rows, columns, levels), 0 to 1: how far the matches that span each link bear the levels out.

    Evidence counts against what is usual along the level at that distance. In clean data a wrong match across
    a fault is better than a right one in noisy data, but much worse than those beside it.
    `live` tells which flat nodes have a trace.
    """
    shape, count = levels.shape[:2], levels.shape[2]
    votes = np.ones((2, *shape, count), np.float32)
    taper = (np.hanning(11)[1:-1] / 5).astype(np.float32)

    def vote(axis: int, voters: Sequence[Matches], span: slice) -> None:
        first, links = max(span.start - len(taper) // 2, 0), np.arange(shape[axis] - 1)
        bundle = np.ascontiguousarray(levels[..., first : span.stop + len(taper) // 2])
        bundle, total = bundle.reshape(-1, bundle.shape[2]), np.float32(0)
        for _, apart, pairs, shifts, _, evidence in voters:
            misses, cast = np.empty((2, len(pairs), bundle.shape[1]), np.float32)
            misfits(bundle, pairs, shifts, evidence, misses, cast)
            cast[np.abs(misses) > 0.4 * PERIOD] *= -1
            cast = ndimage.convolve1d(cast, taper, mode="nearest")[:, span.start - first : span.stop - first]
            cast /= _usual(cast[:: len(cast) // 1999 + 1]).clip(0) + _FAINT
            sums = np.zeros((shape[axis] - apart + 1, shape[1 - axis], cast.shape[1]), np.float32)
            np.cumsum(cast.reshape(sums[1:].shape), axis=0, out=sums[1:])
            starts, stops = (links - apart + 1).clip(0), np.minimum(links + 1, shape[axis] - apart)
            total = total + (sums[stops] - sums[starts]) / (stops - starts).astype(np.float32)[:, None, None]
        # A narrow gap in a barrier is no way through.
        mean = np.minimum(total, ndimage.uniform_filter1d(total, 9, axis=1)).clip(0) / len(voters)
        votes[axis].swapaxes(0, axis)[..., span] = np.concatenate([mean, mean[-1:]])

    for axis in (0, 1):
        own = [each for each in matches if each.axis == axis]
        if voters := [each for each in own if each.apart * stride >= _VOTING] or own:
            run_blocks(partial(vote, axis, voters), spans(count, BUNDLE))
    # Nor is a slant path along a fault, on which the traces are a blend of its two sides.
    across = np.array([ndimage.maximum_filter1d(votes[1 - axis], 7, axis=axis) for axis in (0, 1)])
    votes = np.where(live.reshape(*shape, 1), np.minimum(votes, 1.5 * across), votes) ** 2
    return votes / (votes + np.float32(_HALF_SURE**2))
