"""Where the receivers of a gather lie along the line."""

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal


def signed(offsets: Floats) -> Floats:
    """Offsets with the first arm negative if they are unsigned and fall to the source, then rise again."""
    if offsets.min() < 0 < offsets.max():
        return offsets
    distance = np.abs(offsets)
    nearest = int(distance.argmin())
    steps = np.diff(distance)
    if not 0 < nearest < len(steps) or (steps[:nearest] > 0).any() or (steps[nearest:] < 0).any():
        return offsets
    # The nearest trace continues the arm whose next trace is closer to one step further out.
    step = np.median(np.abs(steps))
    first_arm = nearest + (abs(-steps[nearest - 1] - step) <= abs(steps[nearest] - step))
    return np.where(np.arange(len(distance)) < first_arm, -distance, distance)


def spacing(positions: Floats) -> float:
    """The usual distance between neighbouring receivers."""
    steps = np.diff(np.unique(positions))
    if not len(steps):
        raise Refusal(
            "All the traces have the same offset. Give a shot gather, or the spacing between receivers."
        )
    return float(np.median(steps))


def arms(offsets: Floats, alive: Bools) -> list[Ints]:
    """The numbers of the live traces on each side of the shot that has any, nearest first."""
    positions = signed(offsets)
    order = np.argsort(np.abs(positions), kind="stable")
    order = order[alive[order]]
    behind = positions[order] < 0 if positions.max() > 0 else np.ones(len(order), bool)
    return [side for side in (order[behind], order[~behind]) if len(side)]
