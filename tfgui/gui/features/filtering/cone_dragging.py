"""Dragging the velocities of the ground-roll cone, the f-k fan and fan masks, on a gather or its spectrum."""

from collections.abc import Callable

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.masks import Masking
from tfgui.gui.features.filtering.filter_overlays import Speed, edges, speeds, with_estimates
from tfgui.gui.features.filtering.filter_preview import FkCoords, PartCoords
from tfgui.gui.features.filtering.filter_state import change_filter, recipe, setup
from tfgui.gui.features.filtering.mask_editor import Drag, MaskEditor
from tfgui.gui.features.filtering.mask_handles import distances

_VELOCITIES = np.geomspace(20_000, 10, 4000)  # m/s, that a drag can reach
_NARROWEST = 1.05  # of a cone or fan, as a ratio of its velocities


def grab_edge(editor: MaskEditor, coords: PartCoords, x: float, y: float, reach: Floats) -> Drag | None:
    """What a drag from this point of a gather would do, if an edge is within `reach` of it in x and y."""
    offsets, positions, scale = coords.preview.offsets, coords.line.positions, coords.survey.domain.z_scale
    shown = with_estimates(recipe(editor.state), coords.preview)
    if offsets is None or coords.part not in (("Input",) if editor.active else ("Input", "Removed")):
        return None
    lines = {
        speed: np.column_stack([positions, times * scale])
        for speed in speeds(shown)
        if (times := _edge_times(shown, speed, offsets)) is not None
    }
    if (speed := _nearest(lines, x, y, reach)) is None:
        return None
    set_velocity = _setter(editor, shown, speed)

    def drag(x: float, y: float, _: bool) -> None:
        if (offset := abs(float(np.interp(x, positions, offsets)))) > 0:
            set_velocity(velocity_through(shown, speed, offset, y / scale))

    return drag


def velocity_through(shown: BaseRecipe, speed: Speed, offset: float, time: float) -> float:
    """The velocity (m/s) at which the edge of `speed` would pass through `offset` (m) and `time` (s)."""
    # An edge depends on offset / velocity alone, so its present shape serves for every velocity.
    times = _edge_times(shown, speed, offset * speed.velocity / _VELOCITIES)
    assert times is not None
    return float(_VELOCITIES[np.abs(times - time).argmin()])


def grab_speed(editor: MaskEditor, coords: FkCoords, x: float, y: float, reach: Floats) -> Drag | None:
    """What a drag from this point of an f-k picture would do, if a velocity's line is within `reach`."""
    shown, k = with_estimates(recipe(editor.state), coords.preview), np.array([-1e6, 0, 1e6])
    lines = {speed: np.column_stack([k, np.abs(k) * speed.velocity / 1000]) for speed in speeds(shown)}
    if coords.part == "Result" or (speed := _nearest(lines, x, y, reach)) is None:
        return None
    set_velocity = _setter(editor, shown, speed)
    return lambda x, y, _: set_velocity(1000 * y / max(abs(x), 1e-9))


def _edge_times(shown: BaseRecipe, speed: Speed, offsets: Floats) -> Floats | None:
    if isinstance(shown, Masking):
        return shown.masks[speed.mask or 0].edges(offsets)[speed.name == "vmin"]
    return edges(shown, offsets).get(speed.name)


def _nearest(lines: dict[Speed, Floats], x: float, y: float, reach: Floats) -> Speed | None:
    """Which of the `lines`, each (points, 2), passes nearest to a point; None if none is within `reach`."""
    gaps = {}
    for speed, line in lines.items():
        found = distances(line[:-1] / reach, line[1:] / reach, [x, y] / reach)
        gaps[speed] = np.nan_to_num(found, nan=np.inf).min(initial=np.inf)
    return min((speed for speed in gaps if gaps[speed] <= 1), key=gaps.__getitem__, default=None)


def _setter(editor: MaskEditor, shown: BaseRecipe, speed: Speed) -> Callable[[float], None]:
    """A function that sets this velocity, short of the other edge. All its calls are one step to undo."""
    state, step = editor.state, object()
    pair = {each.name: each.velocity for each in speeds(shown) if each.mask == speed.mask}
    low = pair["vmin"] * _NARROWEST if speed.name == "vmax" and "vmin" in pair else _VELOCITIES[-1]
    high = pair["vmax"] / _NARROWEST if speed.name == "vmin" and "vmax" in pair else _VELOCITIES[0]
    # The rest of an estimated cone is fixed too, or a new estimate would move it under the mouse.
    fixed = shown.model_dump(include={"vmin", "vmax", "apex"})

    def set_velocity(velocity: float) -> None:
        change = {speed.name: float(f"{np.clip(velocity, low, high):.3g}")}
        if isinstance(shown, Masking):
            editor.chosen = speed.mask
            editor.put("Move fan edge", shown.masks[speed.mask or 0].changed(**change), step)
        else:
            change_filter(state, setup(state).chosen, step, **fixed | change)

    return set_velocity
