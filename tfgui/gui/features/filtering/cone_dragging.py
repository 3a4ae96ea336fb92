"""Dragging the edges of the ground-roll cone, and that of the f-k fan, on a gather."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.recipes import GroundRoll
from tfgui.gui.core.state import State
from tfgui.gui.features.filtering.filter_overlays import edges, in_force
from tfgui.gui.features.filtering.filter_preview import PartCoords
from tfgui.gui.features.filtering.filter_state import recipe, setup, tune
from tfgui.gui.features.filtering.mask_editor import Drag
from tfgui.gui.features.filtering.mask_handles import distances

_SLOWEST, _FASTEST = 10.0, 20_000.0  # m/s
_NARROWEST = 1.05  # of the cone, as a ratio of its velocities


def grab_edge(state: State, coords: PartCoords, x: float, y: float, reach: Floats) -> Drag | None:
    """What a drag from this point would do, if an edge is within `reach` of it in x and y."""
    offsets, positions, scale = coords.bench.offsets, coords.line.positions, coords.survey.domain.z_scale
    shown = in_force(recipe(state), coords.bench)
    gaps = {}
    for name, times in edges(shown, offsets).items():
        points = np.column_stack([positions, times * scale]) / reach
        gaps[name] = np.nan_to_num(distances(points[:-1], points[1:], [x, y] / reach), nan=np.inf).min(
            initial=9
        )
    if offsets is None or coords.part == "Result" or min(gaps.values(), default=np.inf) > 1:
        return None
    name, step = min(gaps, key=gaps.__getitem__), object()
    # The rest of an estimated cone is fixed too, or a new estimate would move it under the mouse.
    fixed = shown.model_dump(include={"vmin", "vmax", "apex"})

    def drag(x: float, y: float, _: bool) -> None:
        offset = abs(float(np.interp(x, positions, offsets)))
        if offset > 0:
            velocity = velocity_through(shown, name, offset, y / scale)
            tune(state, setup(state).chosen, step, **fixed | {name: velocity})

    return drag


def velocity_through(shown: BaseRecipe, name: str, offset: float, time: float) -> float:
    """The velocity at which the edge `name` passes through a point, short of the cone's other edge."""
    low, high = _SLOWEST, _FASTEST
    if isinstance(shown, GroundRoll) and shown.vmin and shown.vmax:
        low, high = (low, shown.vmax / _NARROWEST) if name == "vmin" else (shown.vmin * _NARROWEST, high)
    velocities = np.geomspace(high, low, 4000)
    # An edge depends on offset / velocity alone, so its present shape serves for every velocity.
    times = edges(shown, offset * getattr(shown, name) / velocities)[name]
    return float(f"{velocities[np.abs(times - time).argmin()]:.3g}")
