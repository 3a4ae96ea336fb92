"""Where a layer's match across a fault is in doubt, and which layers beyond it could be the same one."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage, signal

from tfgui.arrays import Bools, Floats, Ints
from tfgui.interpret.layers.analytic_traces import PERIOD
from tfgui.interpret.layers.coarse_stack import CoarseStack
from tfgui.interpret.layers.picked_layers import Picks, place_picks
from tfgui.survey import Survey

Point = tuple[int, int, float]  # inline, crossline, time in s

_SURE = 0.5
_SMALLEST = 0.02  # of the map, for a block to be asked about
_BACK = 6  # traces from a fault, whose own plane is a blur, to those that are compared
_SHOWN = 40  # traces each side of it
_WINDOW, _THROW = 4 * PERIOD, 6 * PERIOD  # steps each side that are compared, and searched
_COMPARED, _OFFERED, _MOST = 60, 4, 8  # pairs of nodes, candidates, and blocks


@dataclass(frozen=True)
class Candidate:
    """A click beyond the fault that settles the match, its throw in s, and the correlation that it gives."""

    seed: Point
    throw: float
    match: float


@dataclass(frozen=True, eq=False)
class Ambiguity:
    """The layer on the sure side and beyond, a line of traces through both points, and the choices."""

    near: Point
    far: Point
    rows: Ints
    columns: Ints
    share: float  # of the map, in the block beyond
    candidates: list[Candidate]


def find_ambiguities(survey: Survey, coarse: CoarseStack, picks: Picks) -> list[Ambiguity]:
    """The blocks that hang together but are joined to the picks only by a doubtful match, largest first."""
    field, picked = place_picks(survey, coarse, picks)
    layer = coarse.renumbered(field[..., None])
    inside = layer.flattened()[..., 0] != 0
    sure = (layer.trust(picked[..., None])[..., 0] >= _SURE) & inside
    sound = layer.links[..., 0].min(axis=0) >= _SURE
    blocks, _ = ndimage.label(sound & inside & ~sure)
    sizes = np.bincount(blocks.ravel())[1:] / max(inside.sum(), 1)
    largest = [block for block in np.argsort(-sizes)[:_MOST] if sizes[block] >= _SMALLEST and sure.any()]
    found = (_ambiguity(survey, layer, sure, blocks == block + 1, float(sizes[block])) for block in largest)
    return [each for each in found if each.candidates]


def _facing(sure: Bools, block: Bools, back: int) -> tuple[Ints, Ints]:
    """(2, pairs) rows and columns of nodes that face each other over the gap, `back` into each side."""

    def core(side: Bools) -> Bools:
        inner = ndimage.minimum_filter(side, 2 * back + 1, mode="nearest")
        return inner if inner.any() else side

    apart, nearest = ndimage.distance_transform_edt(~core(sure), return_indices=True)
    block = core(block)
    far = np.array(np.nonzero(block & (apart <= apart[block].min() + 2 * back)))
    far = far[:, :: -(-far.shape[1] // _COMPARED)]
    return nearest[:, *far], far


def _ambiguity(survey: Survey, layer: CoarseStack, sure: Bools, block: Bools, share: float) -> Ambiguity:
    stride, axis = layer.stride, layer.axis
    near, far = _facing(sure, block, max(_BACK // stride // 2, 1))

    def around(nodes: Ints, half: int) -> Floats:
        steps = np.rint(layer.levels[*nodes]).astype(np.intp) + np.arange(-half, half + 1)
        flat = np.ravel_multi_index(tuple(nodes), block.shape)[:, None]
        return np.asarray(
            layer.traces[flat, steps.clip(0, axis.count - 1)].real * ((steps >= 0) & (steps < axis.count))
        )

    taper, model = np.hanning(2 * _WINDOW + 1), around(near, _WINDOW)
    frames = np.lib.stride_tricks.sliding_window_view(around(far, _WINDOW + _THROW), len(taper), axis=1)
    energy = (frames**2 @ taper) * (model**2 @ taper)[:, None]
    matches = (np.einsum("nls,ns->nl", frames, model * taper) / np.sqrt(energy + 1e-12)).mean(axis=0)
    peaks = signal.find_peaks(matches, 0)[0]

    middle = np.abs(far - np.median(far, axis=1, keepdims=True)).sum(axis=0).argmin()
    ends = stride * np.array([near[:, middle], far[:, middle]])
    here, there = (float(axis.times(layer.levels[*(end // stride), 0])) for end in ends)

    def point(end: Ints, time: float) -> Point:
        return int(survey.ilines[end[0]]), int(survey.xlines[end[1]]), time

    candidates = []
    for peak in peaks[np.argsort(-matches[peaks])]:
        before, match, after = matches[peak - 1 : peak + 2]
        time = float(
            there
            + axis.seconds * (peak - _THROW + 0.5 * (after - before) / (2 * match - before - after + 1e-12))
        )
        if survey.times[0] <= time <= survey.times[-1]:
            candidates.append(Candidate(point(ends[1], time), time - here, float(match)))
    gap = max(np.abs(ends[1] - ends[0]).max(), 1)
    line = np.rint(
        ends[0] + np.outer(np.arange(-_SHOWN, gap + _SHOWN + 1), (ends[1] - ends[0]) / gap)
    ).astype(np.intp)
    rows, columns = line[((line >= 0) & (line < survey.grid.shape)).all(axis=1)].T
    return Ambiguity(point(ends[0], here), point(ends[1], there), rows, columns, share, candidates[:_OFFERED])
