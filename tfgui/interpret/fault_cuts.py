"""A fault as a surface through its sticks: where it cuts a section or a map, and its throw there.

Points are (row, column, time): fractional indices of the survey's grid, and seconds.
"""

from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats, Ints
from tfgui.interpret.lines import step
from tfgui.survey import Survey

_DOWN_DIP = 48  # points along each stick of the mesh
_ALONG_STRIKE = 300  # at most, besides the sticks themselves
_SAME_FAULT = 5  # traces, or pairs of samples
_BESIDE = np.arange(3, 10)  # traces from the fault on which each side's dip is fitted


def to_indices(survey: Survey, points: ArrayLike) -> Floats:
    """Turn (points, 2 or 3) that start with inline and crossline into rows and columns, also off the grid."""
    out = np.array(points, float)
    for axis, numbers in enumerate((survey.ilines, survey.xlines)):
        out[:, axis] = np.interp(out[:, axis], *_extended(numbers))
    return out


def to_lines(survey: Survey, points: Floats) -> Floats:
    """Turn rows and columns back into inlines and crosslines."""
    out = np.array(points, float)
    for axis, numbers in enumerate((survey.ilines, survey.xlines)):
        out[:, axis] = np.interp(out[:, axis], *_extended(numbers)[::-1])
    return out


def _extended(numbers: Ints) -> tuple[Floats, Floats]:
    far = 1e7
    ends = numbers[0] - far * step(numbers), numbers[-1] + far * step(numbers)
    return np.r_[ends[0], numbers, ends[1]], np.r_[-far, np.arange(len(numbers)), len(numbers) - 1 + far]


def fault_mesh(survey: Survey, sticks: Iterable[ArrayLike]) -> Floats:
    """Join sticks, given in any order and direction, into a ruled surface (along strike, down dip, 3)."""
    scale = np.array([1, 1, 1 / survey.dt])
    even = np.array([_resampled(to_indices(survey, stick) * scale, _DOWN_DIP) for stick in sticks])
    middles = even.mean(axis=1) - even.mean(axis=(0, 1))
    level = np.ptp(even[..., 2], axis=1).max() < 1  # picked on time slices
    spread = middles * ([0, 0, 1] if level else [1, 1, 0])
    even = even[np.argsort(spread @ np.linalg.svd(spread, full_matrices=False)[2][0], kind="stable")]
    for index, stick in enumerate(even):
        wanted = even[index - 1, -1] - even[index - 1, 0] if level and index else [0, 0, 1]
        if (stick[-1] - stick[0]) @ wanted < 0:
            even[index] = stick[::-1].copy()
    gaps = np.linalg.norm(np.diff(even.mean(axis=1), axis=0), axis=1)
    counts = np.ceil(gaps / max(1, gaps.sum() / _ALONG_STRIKE)).clip(1).astype(int)
    between = [
        np.linspace(*pair, count, endpoint=False) for pair, count in zip(pairwise(even), counts, strict=True)
    ]
    mesh: Floats = np.concatenate([*between, even[-1:]]) / scale
    return mesh.swapaxes(0, 1) if level and len(mesh) > 1 else mesh


def _resampled(stick: Floats, count: int) -> Floats:
    along = np.r_[0, np.linalg.norm(np.diff(stick, axis=0), axis=1).cumsum()]
    return np.column_stack([np.interp(np.linspace(0, along[-1], count), along, axis) for axis in stick.T])


def lies_on(survey: Survey, sticks: Iterable[ArrayLike], meshes: Sequence[Floats]) -> bool:
    """Whether most points of some sticks lie within a few traces and samples of one of the `meshes`."""
    from scipy.spatial import KDTree  # kept off the start-up path

    if not meshes:
        return False
    scale = np.array([1, 1, 0.5 / survey.dt])
    tree = KDTree(np.concatenate([mesh.reshape(-1, 3) for mesh in meshes]) * scale)
    points = np.concatenate([to_indices(survey, stick) for stick in sticks]) * scale
    return bool(np.median(tree.query(points)[0]) < _SAME_FAULT)


def section_cuts(mesh: Floats, corners: Floats) -> list[Floats]:
    """Find the curves (points, 3) in which a fault meets the vertical section through `corners` (n, 2).

    A point that lies beyond the ends of its leg of the section is NaN.
    """
    from contourpy import contour_generator  # kept off the start-up path
    from scipy.ndimage import map_coordinates

    cuts = []
    for start, end in pairwise(corners) if min(mesh.shape[:2]) > 1 else ():
        leg, offsets = end - start, mesh[..., :2] - start
        side = offsets[..., 0] * leg[1] - offsets[..., 1] * leg[0]
        if not side.min() < 0 < side.max():
            continue
        for line in contour_generator(z=side, line_type="Separate").lines(0):
            at = np.asarray(line).T[::-1]
            cut = np.column_stack(
                [map_coordinates(mesh[..., n], at, order=1, mode="nearest") for n in range(3)]
            )
            share = (cut[:, :2] - start) @ leg / (leg @ leg)
            cuts.append(np.where(((share >= 0) & (share <= 1))[:, None], cut, np.nan))
    return [cut for cut in cuts if np.isfinite(cut).any()]


class MapCut(NamedTuple):
    """Where a fault cuts a surface, with a value at each step along its strike; NaN where it does not."""

    points: Floats  # (steps, 3)
    throws: Floats  # s, not negative
    down: Floats  # (steps, 2): a step of one trace towards the downthrown side

    @property
    def throw(self) -> float:
        """The median throw in s, or NaN if it can nowhere be measured."""
        known = self.throws[np.isfinite(self.throws)]
        return float(np.median(known)) if len(known) else np.nan


def map_cut(mesh: Floats, times: Floats, stride: int = 1) -> MapCut:
    """Find where a fault cuts the surface `times`, which holds every `stride`th line, and its throw there.

    The throw is the step between straight lines fitted to the surface on each side, so dip does not count.
    """
    below = _bridged(mesh[..., 2] - _sampled(times, mesh[..., :2], stride))
    # The surface jumps at the fault, so a stick can cross it several times: take the middle crossing.
    count, strike = (below < 0).sum(axis=1), np.arange(len(mesh))
    last = (count - 1).clip(0, mesh.shape[1] - 2)
    upper, lower = below[strike, last], below[strike, last + 1]
    share = np.divide(upper, upper - lower, out=np.full(len(mesh), 0.5), where=upper != lower).clip(0, 1)
    points = mesh[strike, last] + share[:, None] * (mesh[strike, last + 1] - mesh[strike, last])
    inside = ((points[:, :2] >= -0.5) & (points[:, :2] <= np.multiply(times.shape, stride) - 0.5)).all(axis=1)
    points[~((count > 0) & (count < mesh.shape[1]) & inside)] = np.nan

    across = _across(mesh, times.shape)
    sides = [
        _at_fault(_sampled(times, points[:, None, :2] + sign * across[:, None] * _BESIDE[:, None], stride))
        for sign in (-1, 1)
    ]
    jump = sides[1] - sides[0]
    return MapCut(points, abs(jump), across * np.sign(jump)[:, None])


def _sampled(times: Floats, places: Floats, stride: int) -> Floats:
    """Read a surface at the nearest traces to (..., 2) rows and columns; NaN off the grid."""
    index = np.rint(np.nan_to_num(places, nan=-9) / stride).astype(np.int64)
    held = index.clip(0, np.subtract(times.shape, 1))
    return np.where((index == held).all(axis=-1), times[held[..., 0], held[..., 1]], np.nan)


def _bridged(values: Floats) -> Floats:
    """Fill each row's holes by interpolation, since interpreters leave a gap in a horizon at a fault."""
    filled, places = values.copy(), np.arange(values.shape[1])
    for row in filled:
        if (known := np.isfinite(row)).any():
            row[:] = np.interp(places, places[known], row[known])
    return filled


def _across(mesh: Floats, shape: Sequence[int]) -> Floats:
    """Unit steps (steps, 2) at right angles to the strike; with one stick, in the direction of its dip."""
    if len(mesh) > 1 and shape[0] > 1:
        across = np.gradient(mesh[..., :2].mean(axis=1), axis=0)[:, ::-1] * [1, -1]
    else:
        across = mesh[:, -1, :2] - mesh[:, 0, :2]
    across = np.where(across.any(axis=1, keepdims=True), across, [0, 1])
    return across / np.linalg.norm(across, axis=1, keepdims=True)


def _at_fault(beside: Floats) -> Floats:
    """Extend each row of times at the distances `_BESIDE` to the fault, by a robust straight line."""
    slope = np.ma.median(np.ma.masked_invalid(np.diff(beside, axis=1)), axis=1)
    ends = np.ma.median(np.ma.masked_invalid(beside) - slope[:, None] * _BESIDE, axis=1)
    return np.ma.filled(ends, np.nan)
