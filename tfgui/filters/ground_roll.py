"""Ground roll."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.cone import find_cone
from tfgui.filters.conventional import high_pass
from tfgui.filters.panel import Panel
from tfgui.filters.recipes import GroundRoll
from tfgui.progress import Progress, silent


def suppress_ground_roll(
    gather: Floats,
    dt: float,
    offsets: Floats,
    *,
    vmin: float | None = None,
    vmax: float | None = None,
    fmax: float | None = None,
    t0: float = 0.0,
    progress: Progress = silent,
) -> Floats:
    recipe = GroundRoll().changed(vmin=vmin, vmax=vmax, fmax=fmax)
    return recipe.apply(gather, dt, t0=t0, offsets=offsets, progress=progress)


def remove_ground_roll(panel: Panel, recipe: GroundRoll, progress: Progress) -> Floats:
    cone = find_cone(panel)
    distance = np.abs(panel.known_offsets())[:, None]
    inside = (panel.times >= distance / (recipe.vmax or cone.vmax)) & (
        panel.times <= distance / (recipe.vmin or cone.vmin)
    )
    return np.where(inside, high_pass(panel, recipe.fmax or cone.fmax, 8, progress), panel.traces)
