"""Find faults where reflectors break along a dipping plane (Hale 2013) and a stack's levels jump."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import ndimage

from tfgui.arrays import Complexes, Floats, Ints
from tfgui.interpret.layers.analytic_traces import PERIOD
from tfgui.interpret.layers.coarse_stack import CoarseStack
from tfgui.interpret.layers.trace_warping import ROW
from tfgui.progress import Progress, part
from tfgui.survey import Survey
from tfgui.survey.faults import Fault

_LEANS = np.linspace(-1.8, 1.8, 13)  # traces for each row, which is half a period
_HALF = 6  # rows each side over which a plane is tried
_LEAST_BREAK = 0.05  # of correlation, lost on a plane but not beside it
_LEAST_THROW = 0.15 * PERIOD  # steps
_PLAIN = 0.03 * PERIOD  # the least mean of a fault's break times its throw
_LEAST_HEIGHT = 7  # rows
_LEAST_LENGTH = 16  # traces along a fault in a volume
_STICK_SPACING = 10  # traces
_POINT_SPACING = 4  # rows
_MOST = 200  # faults


@dataclass(frozen=True, eq=False)
class FoundFault(Fault):
    """A fault with the throw at each point of each stick, and its typical `throw`, all in s and positive."""

    throws: list[Floats]
    throw: float


class _Surface(NamedTuple):
    """A fault as it is met along `axis`: for each line of nodes, (points, 4) of row, node, throw, score."""

    axis: int
    cuts: dict[int, Floats]
    score: float


def find_faults(survey: Survey, coarse: CoarseStack, progress: Progress) -> list[FoundFault]:
    """The surfaces at which the layers break and are thrown, the largest and plainest first."""
    surfaces = []
    for axis in (0, 1):
        if coarse.levels.shape[axis] > 6:
            breaks, throws = _planes(coarse, axis, part(progress, 0.45 * axis, 0.45 * (axis + 1)))
            surfaces += _surfaces(coarse, axis, breaks, throws)
    faults: list[FoundFault] = []
    for surface in _distinct(coarse, sorted(surfaces, key=lambda each: -each.score)[: 2 * _MOST])[:_MOST]:
        sticks, throws_ = _sticks(survey, coarse, surface)
        typical = float(np.median(np.concatenate(throws_)))
        faults.append(FoundFault(f"Fault {len(faults) + 1}", sticks, throws_, typical))
    progress(1.0)
    return faults


def _planes(coarse: CoarseStack, axis: int, progress: Progress) -> tuple[Floats, Floats]:
    """(links, lines, rows): the break on the best plane through each link, and the throw in steps there."""
    shape, fine = coarse.levels.shape[:2], coarse.stride == 1
    traces = coarse.traces.reshape(*shape, -1).swapaxes(0, axis)[..., ::2]
    one, other = traces[:-1], traces[1:]
    if fine:  # a fault is blurred over a few traces
        one, other = np.concatenate([one[:1], one[:-1]]), np.concatenate([other[1:], other[-1:]])

    def in_rows(values: Floats | Complexes) -> Floats:
        return ndimage.gaussian_filter1d(values, 1.2, axis=2)[..., :: ROW // 2]

    product, energy = in_rows(one * other.conj()), in_rows(np.abs(one) ** 2 + np.abs(other) ** 2) / 2
    beside = 15 if fine else 7
    dip = ndimage.uniform_filter1d(product / (energy + 0.1), beside, axis=0)
    loss = (energy - (product * dip.conj()).real / (np.abs(dip) + 1e-9)) / (energy + 0.1)
    usual = ndimage.median_filter(loss, (beside, 1, 1), mode="mirror")
    loss = (loss - usual) * (1.3 - 3 * usual).clip(0, 1)  # amid noise a break means little
    loss *= ndimage.minimum_filter((one * other != 0)[..., :: ROW // 2], (3, 1, 7))  # nor at a mute's edge
    loss = ndimage.convolve1d(loss, [0.25, 0.5, 0.25], axis=1)

    # Only a break near sure levels counts. In chaos and noise they break and jump anyway.
    levels, jumps = (
        coarse.levels.swapaxes(0, axis)[:-1],
        coarse.jumps(2 * beside + 1)[axis].swapaxes(0, axis)[:-1],
    )
    sure = ndimage.maximum_filter1d(coarse.links.min(axis=0).swapaxes(0, axis)[:-1], 2 * beside, axis=0)
    rows = np.arange(loss.shape[2])
    counts = np.zeros((*loss.shape[:2], len(rows) + 1), np.int16)
    np.add.at(
        counts, (*np.indices(levels.shape)[:2], np.ceil(levels / ROW).astype(int).clip(0, len(rows))), 1
    )
    level = counts.cumsum(axis=2)[..., :-1].clip(0, coarse.count - 1)
    width = 9 if fine else 5
    jumps = np.take_along_axis(width * ndimage.uniform_filter1d(jumps, width, 0, mode="constant"), level, 2)
    loss *= (3 * np.take_along_axis(sure, level, 2) - 0.6).clip(0, 1)

    breaks, throws = np.zeros((2, *loss.shape), np.float32)
    for number, lean in enumerate(_LEANS / coarse.stride):
        down, reach = np.arange(-_HALF, _HALF + 1), int(abs(lean) * _HALF) + 1
        plane = (1 - np.abs(np.arange(-reach, reach + 1)[:, None] - lean * down)).clip(0)
        plane = (plane * np.cos(np.pi / 2 * down / (_HALF + 2)))[:, None]
        found = ndimage.correlate(loss, plane / plane.sum(), mode="constant")
        better = found > breaks
        breaks[better] = found[better]
        throws[better] = ndimage.correlate(jumps, plane / plane.sum(), mode="nearest")[better]
        progress((number + 1) / len(_LEANS))
    return breaks, throws


def _surfaces(coarse: CoarseStack, axis: int, breaks: Floats, throws: Floats) -> list[_Surface]:
    """The ridges of `breaks` that hang together and are thrown the same way."""
    fine, found = coarse.stride == 1, []
    ridge = (breaks >= ndimage.maximum_filter1d(breaks, 5 if fine else 3, axis=0)) & (breaks > _LEAST_BREAK)
    before, after = np.roll(breaks, 1, axis=0), np.roll(breaks, -1, axis=0)
    between = 0.5 + (0.5 * (after - before) / (2 * breaks - before - after + 1e-9)).clip(-0.5, 0.5)
    least = min(_LEAST_LENGTH // coarse.stride, breaks.shape[1])
    for sign in (1, -1):
        own = ridge & (sign * throws > _LEAST_THROW)
        labels, _ = ndimage.label(ndimage.maximum_filter1d(own, 1 + fine, axis=0), np.ones((3, 3, 3)))
        for label, box in enumerate(ndimage.find_objects(labels), 1):
            if box[2].stop - box[2].start < _LEAST_HEIGHT or box[1].stop - box[1].start < least:
                continue
            at = tuple(np.nonzero((labels[box] == label) & own[box]) + np.array([[s.start] for s in box]))
            sizes = np.abs(throws[at])
            cells = np.column_stack([at[2], at[0] + between[at], sizes, breaks[at] * sizes.clip(0, PERIOD)])
            cuts = _one_sheet(at[1], cells, 3 if fine else 1.6)
            scores = np.concatenate([cut[:, 3] for cut in cuts.values()])
            if (
                len(cuts) >= least
                and max(map(len, cuts.values())) >= _LEAST_HEIGHT
                and scores.mean() > _PLAIN
            ):
                found.append(_Surface(axis, cuts, float(scores.sum())))
    return found


def _one_sheet(lines: Ints, cells: Floats, leeway: float) -> dict[int, Floats]:
    """Of a ridge that may branch, the cells on each line that carry on from its plainest cut."""

    def cut(some: Floats) -> Floats:
        some = some[np.lexsort((-some[:, 3], some[:, 0]))]
        some = some[np.unique(some[:, 0], return_index=True)[1]]  # the plainest of each row
        rows, nodes = np.diff(some[:, :2], axis=0).T
        runs = np.split(some, 1 + np.flatnonzero((np.abs(nodes) > leeway * rows) | (rows > _HALF)))
        return max(runs, key=lambda run: run[:, 3].sum())

    start = int(np.bincount(lines, cells[:, 3]).argmax())
    cuts = {start: cut(cells[lines == start])}
    for way in (1, -1):
        line = start
        while True:
            last, some = cuts[line], cells[lines == line + way]
            beyond = np.abs(some[:, 0] - some[:, 0].clip(last[0, 0], last[-1, 0]))
            some = some[
                np.abs(some[:, 1] - np.interp(some[:, 0], last[:, 0], last[:, 1])) < leeway + beyond / 4
            ]
            if len(some) < 3 or len(some := cut(some)) < 3:
                break
            cuts[line := line + way] = some
    return dict(sorted(cuts.items()))


def _distinct(coarse: CoarseStack, surfaces: list[_Surface]) -> list[_Surface]:
    """An oblique fault is met along both axes, and the first sighting stands for it."""
    shape = coarse.levels.shape[:2]
    taken, kept = np.zeros((2, shape[0] + 3, shape[1] + 3, coarse.axis.count // ROW + 1), bool), []
    for surface in surfaces:
        cells = np.vstack(
            [np.c_[cut[:, 1], [line] * len(cut), cut[:, 0]] for line, cut in surface.cuts.items()]
        )
        rows, columns, steps = np.rint(cells).astype(np.intp).T[[surface.axis, 1 - surface.axis, 2]]
        if taken[1 - surface.axis, rows + 1, columns + 1, steps].mean() < 0.5:
            kept.append(surface)
            for down, across in np.ndindex(3, 3):
                taken[surface.axis, rows + down, columns + across, steps] = True
    return kept


def _sticks(survey: Survey, coarse: CoarseStack, surface: _Surface) -> tuple[list[Floats], list[Floats]]:
    """(points, 3) sticks of inline, crossline and time at even intervals, and their throws in s."""
    lines, stride = list(surface.cuts), coarse.stride
    count = 1 + -(-(len(lines) - 1) * stride // _STICK_SPACING)
    sticks, throws = [], []
    for line in np.unique(np.linspace(lines[0], lines[-1], count).round().astype(int)):
        rows, nodes, sizes, _ = surface.cuts[line].T
        at = np.linspace(rows[0], rows[-1], max(len(rows) // _POINT_SPACING, 1) + 1)
        bend = np.polynomial.Polynomial.fit(rows, nodes, min(1 + len(rows) // 12, 4))
        places = (stride * bend(at), np.full(len(at), stride * line))[:: 1 - 2 * surface.axis]
        numbers = (
            np.interp(place, np.arange(len(own)), own)
            for place, own in zip(places, (survey.ilines, survey.xlines), strict=True)
        )
        sticks.append(np.column_stack([*numbers, coarse.axis.times(ROW * at)]))
        throws.append(coarse.axis.seconds * np.interp(at, rows, sizes))
    return sticks, throws
