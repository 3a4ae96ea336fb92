"""The filter drawn over the pictures: the cone, the fan's edge and the masks."""

from contextlib import suppress
from typing import NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.filters.filter_recipe import BaseRecipe
from tfgui.filters.masks import Mask, Masking
from tfgui.filters.recipes import FK, GroundRoll, HighPass
from tfgui.gui.core.figure_spec import Curve, PlotSpec
from tfgui.gui.features.filtering.filter_preview import FilterPreview, FkCoords, MaskCoords, PartCoords
from tfgui.gui.features.filtering.mask_handles import handles

EDGE = "#ffd400"
MASK_COLOURS = {"remove": "#00e5ff", "keep": "#69f0ae"}  # neither is in the spectral colour maps


def with_estimates(recipe: BaseRecipe, preview: FilterPreview | None) -> BaseRecipe:
    """Fill what a ground-roll `recipe` leaves open with the last estimates of the cone."""
    if isinstance(recipe, GroundRoll) and preview and preview.cone:
        return preview.cone.model_copy(update=recipe.model_dump(exclude_none=True))
    return recipe


def edges(recipe: BaseRecipe, offsets: Floats | None) -> dict[str, Floats]:
    """The time (s) of each edge at `offsets`, by the setting that holds its velocity."""
    if offsets is None:
        return {}
    if isinstance(recipe, GroundRoll) and None not in (recipe.vmin, recipe.vmax, recipe.apex):
        return dict(zip(("vmax", "vmin"), recipe.edges(offsets), strict=True))
    return {"velocity": np.abs(offsets) / recipe.velocity} if isinstance(recipe, FK) else {}


class Speed(NamedTuple):
    """A velocity (m/s) that bounds the filter, with its setting's name and, for a fan, the mask's index."""

    name: str
    velocity: float
    mask: int | None = None


def speeds(recipe: BaseRecipe) -> list[Speed]:
    """The velocities of the cone, of the f-k fan, or of the masks that follow a fan."""
    if isinstance(recipe, FK):
        return [Speed("velocity", recipe.velocity)]
    owners = enumerate(recipe.masks) if isinstance(recipe, Masking) else [(None, recipe)]
    return [
        Speed(name, velocity, index)
        for index, owner in owners
        for name in ("vmax", "vmin")
        if (velocity := getattr(owner, name, None))
    ]


def corner(recipe: BaseRecipe) -> tuple[str, float] | None:
    """The setting that is a corner frequency, and its value."""
    if isinstance(recipe, GroundRoll) and recipe.fmax:
        return "fmax", recipe.fmax
    return ("corner", recipe.corner) if isinstance(recipe, HighPass) else None


def mask_here(mask: Mask | None, preview: FilterPreview | None) -> Mask | None:
    """The mask as it lies on the chosen trace; None if what it follows is unknown there."""
    try:
        return mask.on_trace(**preview.here) if mask and preview else None
    except ValueError:
        return None


def marks(picture: PlotSpec, recipe: BaseRecipe, selected: int | None = None) -> list[Curve]:
    """Return the curves that show the filter on this picture."""
    coords = picture.coords
    if isinstance(coords, PartCoords) and coords.part != "Result":
        recipe = with_estimates(recipe, coords.preview)
        return [*_edges(coords, recipe), *_mask_edges(coords, recipe, selected)]
    if isinstance(coords, FkCoords) and coords.part != "Result":
        return _speed_lines(picture, coords, with_estimates(recipe, coords.preview))
    if isinstance(coords, MaskCoords):
        recipe = with_estimates(recipe, coords.preview)
        masks = recipe.masks if isinstance(recipe, Masking) else ()
        outlines = (_mask(coords, mask, index == selected) for index, mask in enumerate(masks))
        return [*_cone_here(coords, recipe), *(curve for curves in outlines for curve in curves)]
    return []


def _edges(coords: PartCoords, recipe: BaseRecipe) -> list[Curve]:
    """Draw the cone's or fan's edges through each trace's own offset, so an uneven spread bends them."""
    faint = coords.part != "Input" or (isinstance(recipe, GroundRoll) and not recipe.fmax)
    scale = coords.survey.domain.z_scale
    return [
        Curve(coords.line.positions, times * scale, EDGE, 1.8 if coords.part == "Input" else 1, dashed=faint)
        for times in edges(recipe, coords.preview.offsets).values()
    ]


def _mask_edges(coords: PartCoords, recipe: BaseRecipe, selected: int | None) -> list[Curve]:
    """The first and last time on every trace, of the selected mask and of each that follows a fan."""
    if not isinstance(recipe, Masking) or coords.part != "Input":
        return []
    preview, positions, scale = coords.preview, coords.line.positions, coords.survey.domain.z_scale
    curves = []
    for index, mask in enumerate(recipe.masks):
        if index == selected or mask.follow == "fan":
            width = 1.8 if mask.follow == "fan" else 1.2
            with suppress(ValueError):  # what it follows is not there
                curves += [
                    Curve(
                        positions, np.resize(times * scale, len(positions)), MASK_COLOURS[mask.action], width
                    )
                    for times in mask.edges(preview.offsets, preview.horizon)
                ]
    return curves


def _speed_lines(picture: PlotSpec, coords: FkCoords, recipe: BaseRecipe) -> list[Curve]:
    """A V for each velocity, as far as waves of that velocity are not aliased."""
    curves = []
    for speed in speeds(recipe):
        colour = MASK_COLOURS[recipe.masks[speed.mask or 0].action] if isinstance(recipe, Masking) else EDGE
        k = min(picture.x.high, 1000 * picture.y.high / speed.velocity) * np.array([-1.0, 0.0, 1.0])
        given = coords.part == "Input"
        curves.append(
            Curve(k, np.abs(k) * speed.velocity / 1000, colour, 1.8 if given else 1, dashed=not given)
        )
    return curves


def _cone_here(coords: MaskCoords, recipe: BaseRecipe) -> list[Curve]:
    """The part of this trace's picture that the ground-roll filter may touch."""
    times = edges(recipe, coords.preview.offsets)
    if not isinstance(recipe, GroundRoll) or not times or not recipe.fmax:
        return []
    y = np.repeat([edge[coords.preview.index] * coords.z_scale for edge in times.values()], 2)
    return [Curve(np.array([0, 1, 1, 0]) * recipe.fmax, y, MASK_COLOURS["remove"], 1, dashed=True)]


def outline_curve(coords: MaskCoords, points: Floats, colour: str, **style: float) -> Curve:
    """Make a curve through (time, frequency) points on a time-frequency picture."""
    return Curve(points[:, 1], points[:, 0] * coords.z_scale, colour, **style)  # type: ignore[arg-type]


def _mask(coords: MaskCoords, mask: Mask, selected: bool) -> list[Curve]:
    if (shape := mask_here(mask, coords.preview)) is None:
        return []
    outline, colour = shape.outline(), MASK_COLOURS[mask.action]
    closed = np.concatenate([outline, outline[:1]])
    if coords.part != "Input":
        return [outline_curve(coords, closed, colour, width=1, dashed=True)]
    if not selected:
        return [outline_curve(coords, closed, colour, width=1.2, fill=0.06)]
    return [
        outline_curve(coords, closed, colour, width=2, fill=0.14),
        outline_curve(coords, handles(shape), "#ffffff", width=0, dots=7),
    ]
