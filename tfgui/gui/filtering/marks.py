"""The filter drawn over the pictures: the cone, the fan's edge and the masks."""

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.masks import Mask, Masking
from tfgui.filters.recipes import FK, GroundRoll, HighPass
from tfgui.gui.filtering.corners import handles
from tfgui.gui.filtering.frames import MaskFrame, PartFrame
from tfgui.gui.filtering.preview import Bench
from tfgui.gui.sheets.sheet import Curve, Picture

EDGE = "#ffd400"
MASK_COLOURS = {"remove": "#00e5ff", "keep": "#69f0ae"}  # neither is in the spectral colour maps


def in_force(recipe: BaseRecipe, bench: Bench | None) -> BaseRecipe:
    """`recipe` with the last estimates of the cone for what it leaves open."""
    if isinstance(recipe, GroundRoll) and bench and bench.cone:
        return bench.cone.model_copy(update=recipe.model_dump(exclude_none=True))
    return recipe


def edges(recipe: BaseRecipe, offsets: Floats | None) -> dict[str, Floats]:
    """The time (s) of each edge at `offsets`, by the setting that holds its velocity."""
    if offsets is None:
        return {}
    if isinstance(recipe, GroundRoll) and None not in (recipe.vmin, recipe.vmax, recipe.apex):
        return dict(zip(("vmax", "vmin"), recipe.edges(offsets), strict=True))
    return {"velocity": np.abs(offsets) / recipe.velocity} if isinstance(recipe, FK) else {}


def corner(recipe: BaseRecipe) -> tuple[str, float] | None:
    """The setting that is a corner frequency, and its value."""
    if isinstance(recipe, GroundRoll) and recipe.fmax:
        return "fmax", recipe.fmax
    return ("corner", recipe.corner) if isinstance(recipe, HighPass) else None


def shift_here(mask: Mask, bench: Bench) -> float:
    """How much later the mask is on the chosen trace; NaN if what it follows is unknown there."""
    try:
        return float(mask.shift(**bench.here))
    except ValueError:
        return np.nan


def marks(picture: Picture, recipe: BaseRecipe, selected: int | None = None) -> list[Curve]:
    frame = picture.frame
    if isinstance(frame, PartFrame) and frame.part != "Result":
        recipe = in_force(recipe, frame.bench)
        return [*_edges(frame, recipe), *_reach(frame, recipe, selected)]
    if isinstance(frame, MaskFrame):
        recipe = in_force(recipe, frame.bench)
        masks = recipe.masks if isinstance(recipe, Masking) else ()
        outlines = (_mask(frame, mask, index == selected) for index, mask in enumerate(masks))
        return [*_cone_here(frame, recipe), *(curve for curves in outlines for curve in curves)]
    return []


def _edges(frame: PartFrame, recipe: BaseRecipe) -> list[Curve]:
    """They join the times at each trace's own offset, so they bend where the spread is uneven."""
    faint = frame.part != "Input" or (isinstance(recipe, GroundRoll) and not recipe.fmax)
    scale = frame.survey.domain.z_scale
    return [
        Curve(frame.line.positions, times * scale, EDGE, 1.8 if frame.part == "Input" else 1, dashed=faint)
        for times in edges(recipe, frame.bench.offsets).values()
    ]


def _reach(frame: PartFrame, recipe: BaseRecipe, selected: int | None) -> list[Curve]:
    """The first and last time of the selected mask on every trace."""
    if not isinstance(recipe, Masking) or selected is None or frame.part != "Input":
        return []
    mask, bench, positions = recipe.masks[selected], frame.bench, frame.line.positions
    try:
        shifts = np.broadcast_to(mask.shift(bench.offsets, bench.horizon), positions.shape)
    except ValueError:
        return []
    times, scale = mask.outline()[:, 0], frame.survey.domain.z_scale
    return [
        Curve(positions, (time + shifts) * scale, MASK_COLOURS[mask.action], 1.2)
        for time in (times.min(), times.max())
    ]


def _cone_here(frame: MaskFrame, recipe: BaseRecipe) -> list[Curve]:
    """The part of this trace's picture that the ground-roll filter may touch."""
    times = edges(recipe, frame.bench.offsets)
    if not isinstance(recipe, GroundRoll) or not times or not recipe.fmax:
        return []
    y = np.repeat([edge[frame.bench.index] * frame.z_scale for edge in times.values()], 2)
    return [Curve(np.array([0, 1, 1, 0]) * recipe.fmax, y, MASK_COLOURS["remove"], 1, dashed=True)]


def outline_curve(frame: MaskFrame, points: Floats, colour: str, **style: float) -> Curve:
    """Through (time, frequency) points."""
    return Curve(points[:, 1], points[:, 0] * frame.z_scale, colour, **style)  # type: ignore[arg-type]


def _mask(frame: MaskFrame, mask: Mask, selected: bool) -> list[Curve]:
    shift, colour = np.array([shift_here(mask, frame.bench), 0]), MASK_COLOURS[mask.action]
    outline = mask.outline() + shift
    closed = np.concatenate([outline, outline[:1]])
    if frame.part != "Input":
        return [outline_curve(frame, closed, colour, width=1, dashed=True)]
    if not selected:
        return [outline_curve(frame, closed, colour, width=1.2, fill=0.06)]
    return [
        outline_curve(frame, closed, colour, width=2, fill=0.14),
        outline_curve(frame, handles(mask) + shift, "#ffffff", width=0, dots=7),
    ]
