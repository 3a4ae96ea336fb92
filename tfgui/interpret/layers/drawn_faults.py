"""The faults that a user gives, as map polylines or as sticks, and the links between nodes that they cut."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Protocol

import numpy as np
from scipy import ndimage

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.survey import Survey

_SHORT = 0.06  # of the survey's width: a fault that ends this near to its edge was meant to reach it
_BEYOND = 0.15  # of a stick's height, by which the fault goes on above and below it
_LONE = 4.0  # traces to each side that a single stick in a volume stands for
_PROBLEM = "Each fault must have sticks, or be a list of two or more (inline, crossline) points, all numbers."


class HasSticks(Protocol):
    @property
    def sticks(self) -> Sequence[Floats]: ...


Faults = Iterable[HasSticks | Iterable[Sequence[float]]]


@dataclass(frozen=True)
class FaultSurface:
    """Sticks of fractional (row, column, time), in order along the fault. A polyline's are upright."""

    sticks: tuple[tuple[tuple[float, float, float], ...], ...]
    upright: bool = False

    def moved(self, rows: int, columns: int) -> "FaultSurface":
        sticks = tuple(tuple((r + rows, c + columns, t) for r, c, t in stick) for stick in self.sticks)
        return FaultSurface(sticks, self.upright)

    def polylines(self, times: Floats) -> Floats:
        """(times, sticks, 2): the (row, column) where each stick passes each time; NaN beyond its ends."""
        corners = np.empty((len(times), len(self.sticks), 2))
        for corner, stick in zip(corners.swapaxes(0, 1), map(np.array, self.sticks), strict=True):
            top, bottom = stick[0], stick[-1]
            if not self.upright:
                stick = np.vstack([top - _BEYOND * (bottom - top), stick, bottom + _BEYOND * (bottom - top)])
            outside = None if self.upright else np.nan
            corner[:] = np.transpose(
                [np.interp(times, stick[:, 2], v, outside, outside) for v in stick.T[:2]]
            )
        return corners


def fault_surfaces(survey: Survey, faults: Faults) -> tuple[FaultSurface, ...]:
    """Check faults, each a polyline of (inline, crossline) or with sticks, and put them on the grid."""
    try:
        return tuple(_surface(survey, fault) for fault in faults)
    except (TypeError, ValueError, IndexError):
        raise Refusal(_PROBLEM) from None


def _surface(survey: Survey, fault: HasSticks | Iterable[Sequence[float]]) -> FaultSurface:
    if hasattr(fault, "sticks"):
        sticks = [np.array(stick, float).reshape(-1, 3) for stick in fault.sticks if len(stick)]
    else:
        sticks = [np.array([(*point[:2], 0)], float).reshape(1, 3) for point in fault]
    upright = not hasattr(fault, "sticks")
    if (upright and len(sticks) < 2) or not all(np.isfinite(stick).all() for stick in sticks):
        raise Refusal(_PROBLEM)
    sticks = [np.c_[_place(s[:, 0], survey.ilines), _place(s[:, 1], survey.xlines), s[:, 2]] for s in sticks]
    sticks = [stick[np.argsort(stick[:, 2], kind="stable")] for stick in sticks]
    if not upright and len(sticks) > 2:  # files hold them in the order in which they were picked
        sticks = [sticks[k] for k in _along_strike(np.array([stick[:, :2].mean(axis=0) for stick in sticks]))]
    return FaultSurface(tuple(tuple(map(tuple, stick.tolist())) for stick in sticks), upright)


def _along_strike(centres: Floats) -> Ints:
    """The order of points along their longest axis, unless the given order is a shorter path."""
    given = np.arange(len(centres))
    along = np.argsort(centres @ np.linalg.svd(centres - centres.mean(axis=0), full_matrices=False)[2][0])
    return min(given, along, key=lambda order: np.hypot(*np.diff(centres[order], axis=0).T).sum())


def _place(numbers: Floats, axis: Ints) -> Floats:
    inside = numbers.clip(axis[0], axis[-1])
    step = max(np.ptp(axis) / max(len(axis) - 1, 1), 1)
    return np.asarray(np.interp(inside, axis, np.arange(len(axis))) + (numbers - inside) / step)


def cut_links(faults: Iterable[FaultSurface], present: Bools, stride: int, times: Floats) -> Bools:
    """(2, rows, columns, times): whether a fault parts each node from that of the next row, and next column.

    The nodes are every `stride`th of the traces, of which `present` tells which exist.
    """
    cuts = np.zeros((2, *present[::stride, ::stride].shape, len(times)), bool)
    for fault in faults:
        for number, corners in enumerate(fault.polylines(times[:1] if fault.upright else times)):
            corners = corners[np.isfinite(corners[:, 0])]
            if len(corners) == 1:
                stick = np.array(fault.sticks[0])
                down_dip = np.ptp(stick[:, 0]) > np.ptp(stick[:, 1]) or present.shape[1] == 1
                corners = corners + _LONE * np.outer([-1, 1], (0, 1) if down_dip else (1, 0))
            if len(corners):
                corners = _reaching(_reaching(corners, present)[::-1], present)
                _cut(corners / stride, cuts if fault.upright else cuts[..., number])
    return cuts


def _cut(corners: Floats, cuts: Bools) -> None:
    corners = corners + np.array([1e-4, 1.7e-4])  # so that none lies on a node
    for axis in (0, 1):
        cut, along, across = cuts[axis].swapaxes(0, axis), corners[:, axis], corners[:, 1 - axis]
        lines = np.arange(cut.shape[1])
        sides, met = np.nonzero((across[:-1, None] <= lines) != (across[1:, None] <= lines))
        share = (met - across[sides]) / np.diff(across)[sides]
        at = np.floor((along[sides] + share * np.diff(along)[sides]).clip(-1, len(cut))).astype(np.intp)
        inside = (at >= 0) & (at < len(cut) - 1)
        cut[at[inside], met[inside]] = True


def _reaching(corners: Floats, present: Bools) -> Floats:
    """The polyline, with its end carried on to the edge of the traces if that is near."""
    sides = corners[-1] - corners
    sides = sides[sides.any(axis=1)]
    if not len(sides):
        return corners
    heading = sides[-1] / np.hypot(*sides[-1])
    ahead = corners[-1] + heading * np.arange(max(_SHORT * max(present.shape), 4))[:, None]
    if ndimage.map_coordinates(present, ahead[-2:].T, order=0).any():
        return corners
    return np.vstack([corners, corners[-1] + heading * sum(present.shape)])
