"""Find faults where the levels of a stack jump, and give them as sticks with their throws."""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from tfgui.arrays import Floats, Ints
from tfgui.interpret.layers.analytic_traces import PERIOD
from tfgui.interpret.layers.coarse_stack import CoarseStack
from tfgui.interpret.layers.level_refining import LevelRefiner
from tfgui.progress import Progress
from tfgui.survey import Survey
from tfgui.survey.faults import Fault

_LEAST_THROW = 0.3 * PERIOD  # steps
_LEAST_HEIGHT = 7  # levels
_LEAST_LENGTH = 16  # traces along a fault in a volume
_STICK_SPACING = 10  # traces
_POINT_SPACING = 4  # levels
_MOST = 200  # faults


@dataclass(frozen=True, eq=False)
class FoundFault(Fault):
    """A fault with the throw at each point of each stick, and its typical `throw`, all in s and positive."""

    throws: list[Floats]
    throw: float


def find_faults(survey: Survey, coarse: CoarseStack, progress: Progress) -> list[FoundFault]:
    """The surfaces across which several levels, one above the other, jump the same way. Largest first."""
    live = np.abs(coarse.flattened()) > 0
    jumps = coarse.jumps() * live
    jumps[0, :-1] *= live[1:]
    jumps[1, :, :-1] *= live[:, 1:]
    parts = _surfaces(jumps, coarse)
    refiner = LevelRefiner(survey, coarse, coarse.links[0], 0, coarse.count)
    faults: list[FoundFault] = []
    for number, cells in enumerate(parts[:_MOST]):
        progress(number / min(len(parts), _MOST))
        if sticks := _sticks(coarse, refiner, cells, jumps[tuple(cells)]):
            points = [
                np.column_stack(
                    [
                        _lines(s[:, 0], survey.ilines),
                        _lines(s[:, 1], survey.xlines),
                        coarse.axis.times(s[:, 2]),
                    ]
                )
                for s in sticks
            ]
            throws = [coarse.axis.seconds * stick[:, 3] for stick in sticks]
            typical = float(np.median(np.concatenate(throws)))
            faults.append(FoundFault(f"Fault {len(faults) + 1}", points, throws, typical))
    progress(1.0)
    return faults


def _lines(places: Floats, numbers: Ints) -> Floats:
    return np.interp(places, np.arange(len(numbers)), numbers)


def _surfaces(jumps: Floats, coarse: CoarseStack) -> list[Ints]:
    """The (axis, row, column, level) of the jumps that hang together, for each large enough surface."""
    is_line, found = min(jumps.shape[1:3]) == 1, []
    for axis in (0, 1):
        for sign in (1, -1):
            size = sign * jumps[axis]
            # A fault may share its throw between a few links.
            total = 3 * ndimage.uniform_filter1d(size, 3, axis=axis)
            ridge = (
                (size >= ndimage.maximum_filter1d(size, 3, axis=axis))
                & (size > 0.5 * _LEAST_THROW)
                & (total > _LEAST_THROW)
            )
            joined = ndimage.maximum_filter1d(ridge, 2 if is_line else 1, axis=axis)
            labels, _ = ndimage.label(joined, np.ones((3, 3, 3)))
            for label, box in enumerate(ndimage.find_objects(labels), 1):
                length = coarse.stride * (box[1 - axis].stop - box[1 - axis].start)
                if box[2].stop - box[2].start >= _LEAST_HEIGHT and length >= min(
                    _LEAST_LENGTH, coarse.grid.shape[1 - axis]
                ):
                    cells = np.array(np.nonzero((labels[box] == label) & ridge[box])) + [
                        [side.start] for side in box
                    ]
                    found.append(np.vstack([np.full(cells.shape[1], axis), cells]))
    found.sort(key=lambda cells: -np.abs(jumps[tuple(cells)]).sum())
    # An oblique fault is met along both axes, and the larger sighting stands for it.
    taken, distinct = np.zeros((2, *jumps.shape[1:]), bool), []
    for cells in found:
        axis, rows, columns, levels = cells
        if taken[1 - axis, rows, columns, levels].mean() < 0.5:
            distinct.append(cells)
            for down, across in np.ndindex(3, 3):
                near = (
                    (rows + down - 1).clip(0, jumps.shape[1] - 1),
                    (columns + across - 1).clip(0, jumps.shape[2] - 1),
                )
                taken[axis, *near, levels] = True
    return distinct


def _sticks(coarse: CoarseStack, refiner: LevelRefiner, cells: Ints, jumps: Floats) -> list[Floats]:
    """(points, 4) rows, columns, steps and throws, on lines that cross the surface at even intervals."""
    axis, stride, sign = cells[0, 0], coarse.stride, np.sign(jumps[0])
    along, lines, levels = cells[1 + axis], cells[2 - axis], cells[3]
    tall = [line for line in np.unique(lines) if len(set(levels[lines == line])) >= _LEAST_HEIGHT - 2]
    if not tall:
        return []
    count = 1 + -(-(tall[-1] - tall[0]) * stride // _STICK_SPACING)
    sticks, reach = [], 2 * stride + 1
    for line in np.array(tall)[np.unique(np.linspace(0, len(tall) - 1, count).round().astype(np.intp))]:
        own = np.flatnonzero(lines == line)
        own = own[np.lexsort((-np.abs(jumps[own]), levels[own]))]
        own = own[np.unique(levels[own], return_index=True)[1]]  # the largest jump of each level
        places = (stride * along[own, None] + np.arange(-reach, reach + stride + 1)).clip(
            0, coarse.grid.shape[axis] - 1
        )
        traces = np.arange(places.min(), places.max() + 1)
        at = (traces, np.full_like(traces, stride * line))[:: 1 - 2 * axis]
        steps = refiner.at(*at).steps[places - traces[0], levels[own, None]]
        rises = sign * np.diff(steps, axis=1)
        rises -= np.median(rises, axis=1, keepdims=True)
        weights = rises.clip(0) ** 2 + 1e-9
        place = ((places[:, 1:] - 0.5) * weights).sum(axis=1) / weights.sum(axis=1)
        points = np.column_stack(
            [place, np.full(len(own), stride * line), steps.mean(axis=1), rises.sum(axis=1)]
        )
        groups = np.array_split(points, max(len(own) // _POINT_SPACING, 2))
        stick = np.array([np.median(group, axis=0) for group in groups])
        stick[0, 2], stick[-1, 2], stick[:, 3] = points[0, 2], points[-1, 2], np.abs(stick[:, 3])
        sticks.append(stick[:, [axis, 1 - axis, 2, 3]])
    return sticks
