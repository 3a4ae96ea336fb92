"""The surface and the line that a view asks for. The window and the command line both come through here."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Literal, NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret import lines
from tfgui.interpret.attributes import ATTRIBUTES, Attribute
from tfgui.interpret.cache import Cache
from tfgui.interpret.surfaces import Surface, time_slice
from tfgui.progress import Progress, silent
from tfgui.project.model import HorizonEntry, Project, find
from tfgui.project.surface_recipe import FaultInput, SurfaceInputs, SurfaceRecipe
from tfgui.project.view import View
from tfgui.survey import Survey

Seeds = tuple[tuple[int, int, float], ...]
Faults = tuple[tuple[tuple[float, float], ...], ...]


class _LayerKey(NamedTuple):
    survey: Survey
    seeds: Seeds
    faults: Faults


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
    for key in filter(None, (used.horizon, used.base)):
        own, now = recipe.horizon_input(key), find(project.horizons, key)
        if horizon := own if own and (own.grid or not now) else now and now.as_input():
            horizons.append(horizon)
    faults = recipe.faults if recipe.inputs or used.kind != "layer" else faults_on(project, survey_id)
    return recipe.but(inputs=SurfaceInputs(horizons=tuple(horizons), faults=faults))


def recipe_of(project: Project) -> SurfaceRecipe:
    """Return the pinned recipe of the map in view."""
    recipe = project.view.surface
    recipe = recipe if recipe.inputs else without_missing(recipe, project)
    return pinned(recipe, project, project.view.survey).essential()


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
    has = {None: True, "isochron": base_of(project) is not None, "confidence": follows_layers(project)}
    has |= {"top": shows_thickness(project) or not is_slice(project), "thickness": shows_thickness(project)}
    return [name for name, attribute in ATTRIBUTES.items() if has[attribute.needs]]


def faults_on(project: Project, survey_id: str | None) -> tuple[FaultInput, ...]:
    """Collect the faults on a survey's grid, from the items of every kind."""
    return tuple(filter(None, (item.as_fault() for item in project.on(survey_id, project.drawn))))


def faults_of(project: Project) -> Faults:
    """Return the faults on the survey in view, as tracking and `layer_stack` take them."""
    return tuple(fault.corners for fault in faults_on(project, project.view.survey) if fault.corners)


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

    def placed(top: Surface) -> Surface:
        if recipe.base:
            top = top.towards(_horizon_surface(recipe, recipe.base, survey), recipe.fraction)
        return top.shifted(recipe.shift).widened(recipe.above, recipe.below)

    if recipe.horizon:
        top = _horizon_surface(recipe, recipe.horizon, survey)
    elif recipe.kind == "slice":
        top = time_slice(survey, recipe.time)
    else:
        key = _layer_key(recipe, survey)
        rough = preview and (lambda layer: preview(placed(layer)))
        top = cache.get(("following", key), lambda: _Pursuit(key)).layer(cache, progress, rough)
    return replace(placed(top), key=(survey, recipe))


def seeds_on(survey: Survey, seeds: Seeds) -> Seeds:
    """Select the clicks that lie inside the survey. Those made on a larger one are kept, but not used."""
    first, last = survey.times[[0, -1]] + np.array([-0.5, 0.5]) * survey.dt
    return tuple(
        s for s in seeds if s[0] in survey.ilines and s[1] in survey.xlines and first <= s[2] <= last
    )


def layer_so_far(project: Project, survey: Survey, cache: Cache) -> Surface | None:
    """The layer as far as it has been followed. It never waits."""
    key = _layer_key(recipe_of(project), survey)
    layer: Surface | None = cache.peek(key) or getattr(cache.peek(("following", key)), "rough", None)
    return layer


def surface_so_far(project: Project, survey: Survey, cache: Cache) -> Surface | None:
    """Return the map's surface if that takes no waiting: a layer only as far as it has been followed."""
    with suppress(Refusal):
        return (layer_so_far if follows_layers(project) else surface_of)(project, survey, cache)
    return None


def _layer_key(recipe: SurfaceRecipe, survey: Survey) -> _LayerKey:
    """If no seed is on the survey, following them says where they are."""
    faults = tuple(fault.corners for fault in recipe.faults if fault.corners)
    return _LayerKey(survey, seeds_on(survey, recipe.through) or recipe.through, faults)


class _Pursuit:
    """A layer that is being followed. Every view's job sees its rough stage, and any can take it over."""

    def __init__(self, key: _LayerKey) -> None:
        self.rough: Surface | None = None
        self._key = key

    def layer(self, cache: Cache, progress: Progress, preview: Callable[[Surface], None] | None) -> Surface:
        shown = None

        def watch(fraction: float) -> None:
            nonlocal shown
            if preview and (rough := self.rough) and rough is not shown:
                preview(shown := rough)
            progress(fraction)

        return cache.get_once(self._key, lambda: self._follow(watch), watch)

    def _follow(self, progress: Progress) -> Surface:
        from tfgui.interpret.layers import follow_layers  # kept off the start-up path

        survey, seeds, faults = self._key
        title = f"Layer through {seeds[0][2] * survey.domain.z_scale:.0f} {survey.domain.z_unit}"

        def keep_rough(times: Floats, confidence: Floats) -> None:
            self.rough = Surface(title, object(), times, survey.domain, confidence=confidence)

        layer = follow_layers(survey, seeds, faults=faults, progress=progress, preview=keep_rough)
        self.rough = None
        return Surface(title, self._key, layer.times, survey.domain, confidence=layer.confidence)


def _horizon_surface(recipe: SurfaceRecipe, horizon_id: str, survey: Survey) -> Surface:
    if (horizon := recipe.horizon_input(horizon_id)) is None:
        raise Refusal("Its horizon is no longer in the project.")
    if horizon.grid is None:
        raise Refusal(f"The file of {horizon.name} was not found. Choose another surface.")
    times = horizon.grid.on(survey)
    if np.isnan(times).all():
        raise Refusal(f"{horizon.name} has no picks yet. Pick it on a section, then track it.")
    return Surface(horizon.name, horizon.grid, times, survey.domain)
