"""The surface and the line that a view asks for. The window and the command line both come through here."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Literal

import numpy as np

from tfgui.errors import Refusal
from tfgui.interpret import lines
from tfgui.interpret.attributes import ATTRIBUTES, Attribute
from tfgui.interpret.cache import Cache
from tfgui.interpret.surfaces import Surface, time_slice
from tfgui.progress import Progress, silent
from tfgui.project.layer_surfaces import FaultShape, fault_shapes, layer_at_hand, layer_of
from tfgui.project.model import HorizonEntry, Project, find
from tfgui.project.surface_recipe import SurfaceInputs, SurfaceRecipe
from tfgui.project.view import View
from tfgui.survey import Survey


def line_of(view: View, survey: Survey) -> lines.Line:
    if view.direction == "arbitrary":
        return lines.arbitrary(survey, view.path)
    if view.direction == "crossline":
        return lines.crossline(survey, view.crossline)
    return lines.inline(survey, view.inline)


def without_missing(recipe: SurfaceRecipe, project: Project) -> SurfaceRecipe:
    """Forget horizons that are deleted or undone: the map is then the slice or layer that it was."""
    gone = [
        name
        for name in ("horizon", "base")
        if (key := getattr(recipe, name)) and not find(project.horizons, key)
    ]
    return recipe.but(**dict.fromkeys(gone)) if gone else recipe


def pinned(recipe: SurfaceRecipe, project: Project, survey_id: str | None) -> SurfaceRecipe:
    """Give a recipe copies of the items that it depends on, as they are now. Copies that it has stay."""
    used, horizons = recipe.essential(), []
    inputs = recipe.inputs or (_layer_inputs(project, survey_id) if used.kind == "layer" else SurfaceInputs())
    for key in dict.fromkeys(filter(None, (*inputs.guides, used.horizon, used.base))):
        own, now = recipe.horizon_input(key), find(project.horizons, key)
        if horizon := own if own and (own.grid or not now) else now and now.as_input():
            horizons.append(horizon)
    return recipe.but(inputs=inputs.but(horizons=tuple(horizons)))


def _layer_inputs(project: Project, survey_id: str | None) -> SurfaceInputs:
    """Collect what the layers on a survey's grid honour: faults of every kind of item, and some horizons."""
    guides = [each for each in project.on(survey_id, project.horizons) if each.guides_layers and each.grid]
    return SurfaceInputs(
        horizons=tuple(each.as_input() for each in guides),
        faults=tuple(filter(None, (item.as_fault() for item in project.on(survey_id, project.drawn)))),
        guides=tuple(each.id for each in guides),
    )


def recipe_of(project: Project) -> SurfaceRecipe:
    """Return the pinned recipe of the map in view."""
    recipe = project.view.surface
    recipe = recipe if recipe.inputs else without_missing(recipe, project)
    return pinned(recipe, project, project.view.survey).essential()


def stack_recipe_of(project: Project) -> SurfaceRecipe:
    """Return the recipe of the layer stack in view, whatever the map lies on."""
    if follows_layers(project):
        return recipe_of(project).top()
    return SurfaceRecipe(inputs=_layer_inputs(project, project.view.survey))


def _kind(project: Project) -> str:
    recipe = project.view.surface
    return (recipe if recipe.inputs else without_missing(recipe, project)).kind


def follows_layers(project: Project) -> bool:
    return _kind(project) == "layer"


def is_slice(project: Project) -> bool:
    return _kind(project) == "slice"


def base_of(project: Project) -> HorizonEntry | None:
    """Return the second horizon, if the map lies between two."""
    recipe = project.view.surface
    return None if is_slice(project) or recipe.base == recipe.horizon else find(project.horizons, recipe.base)


def level_field(project: Project) -> Literal["time", "shift", "fraction"]:
    """Name the field of the recipe that moves the map up and down."""
    if is_slice(project):
        return "time"
    return "fraction" if base_of(project) and project.view.surface.fraction is not None else "shift"


def attribute_of(project: Project) -> Attribute:
    """Return the attribute that the map shows, or time while the surface lacks what that needs."""
    view = project.view
    return ATTRIBUTES[view.map_shows if view.map_shows in offered(project) else "time"].under(view.settings)


def shows_thickness(project: Project) -> bool:
    return ATTRIBUTES[project.view.map_shows].needs in ("top", "thickness")


def offered(project: Project) -> list[str]:
    """Name the attributes that the map's surface can have."""
    has = {
        None: True,
        "depth": True,
        "isochron": base_of(project) is not None,
        "confidence": follows_layers(project),
    }
    has |= {"top": shows_thickness(project) or not is_slice(project), "thickness": shows_thickness(project)}
    return [name for name, attribute in ATTRIBUTES.items() if has[attribute.needs]]


def faults_of(project: Project) -> tuple[FaultShape, ...]:
    """Return the faults on the survey in view, as tracking takes them."""
    return fault_shapes(_layer_inputs(project, project.view.survey).faults)


def surface_of(
    project: Project,
    survey: Survey,
    cache: Cache,
    progress: Progress = silent,
    preview: Callable[[Surface], None] | None = None,
) -> Surface:
    """Compute the surface of the map in view."""
    return surface_from(recipe_of(project), survey, cache, progress, preview)


def top_of(project: Project, survey: Survey, cache: Cache, progress: Progress = silent) -> Surface:
    """Compute the horizon, layer or slice from which the map in view is shifted."""
    return surface_from(recipe_of(project).top(), survey, cache, progress)


def surface_from(
    recipe: SurfaceRecipe,
    survey: Survey,
    cache: Cache,
    progress: Progress = silent,
    preview: Callable[[Surface], None] | None = None,
) -> Surface:
    """Compute the surface of a pinned recipe. `preview` gets rough ones while a layer is being followed."""
    recipe = recipe.essential()
    if recipe.horizon:
        top = _horizon_surface(recipe, recipe.horizon, survey)
    elif recipe.kind == "slice":
        top = time_slice(survey, recipe.time)
    else:
        rough = preview and (lambda layer: preview(_placed(recipe, survey, layer)))
        top = layer_of(recipe, survey, cache, _shift_in_layers(recipe), progress, rough)
    return replace(_placed(recipe, survey, top), key=(survey, recipe))


def _shift_in_layers(recipe: SurfaceRecipe) -> float:
    """Return the part of a shift that goes to another layer of the stack, rather than moving one."""
    return recipe.shift if recipe.kind == "layer" and not recipe.base else 0.0


def _placed(recipe: SurfaceRecipe, survey: Survey, top: Surface) -> Surface:
    if recipe.base:
        top = top.towards(_horizon_surface(recipe, recipe.base, survey), recipe.fraction)
    return top.shifted(recipe.shift - _shift_in_layers(recipe)).widened(recipe.above, recipe.below)


def layer_so_far(project: Project, survey: Survey, cache: Cache) -> Surface | None:
    """Return the layer through the clicks as far as it has been followed, without waiting."""
    return layer_at_hand(recipe_of(project), survey, cache)


def surface_so_far(project: Project, survey: Survey, cache: Cache) -> Surface | None:
    """Return the map's surface if that takes no waiting: a layer only as far as it has been followed."""
    recipe = recipe_of(project)
    with suppress(Refusal):
        if recipe.kind != "layer":
            return surface_from(recipe, survey, cache)
        layer = layer_at_hand(recipe, survey, cache, _shift_in_layers(recipe))
        return layer and _placed(recipe, survey, layer)
    return None


def _horizon_surface(recipe: SurfaceRecipe, horizon_id: str, survey: Survey) -> Surface:
    if (horizon := recipe.horizon_input(horizon_id)) is None:
        raise Refusal("Its horizon is no longer in the project.")
    if horizon.grid is None:
        raise Refusal(f"The file of {horizon.name} was not found. Choose another surface.")
    times = horizon.grid.on(survey)
    if np.isnan(times).all():
        raise Refusal(f"{horizon.name} has no picks yet. Pick it on a section, then track it.")
    return Surface(horizon.name, horizon.grid, times, survey.domain)
