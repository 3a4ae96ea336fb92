"""The layers and the layer stack of pinned recipes, cached, with rough ones while they are solved."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, Generic, TypeVar

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret.cache import Cache
from tfgui.interpret.surfaces import Surface, z_text
from tfgui.progress import Progress, part, silent
from tfgui.project.surface_recipe import FaultInput, Seed, SurfaceRecipe
from tfgui.survey import Survey
from tfgui.survey.faults import Fault
from tfgui.survey.horizons import Horizon

if TYPE_CHECKING:  # kept off the start-up path
    from tfgui.interpret.layers import Layer, LayerStack

Result = TypeVar("Result")
FaultShape = Fault | tuple[tuple[float, float], ...]

_DRAFTED = 10_000  # traces above which a shifted layer is first estimated


def seeds_on(survey: Survey, seeds: tuple[Seed, ...]) -> tuple[Seed, ...]:
    """Select the clicks that lie inside the survey. Those made on a larger one are kept, but not used."""
    first, last = survey.times[[0, -1]] + np.array([-0.5, 0.5]) * survey.dt
    return tuple(
        s for s in seeds if s[0] in survey.ilines and s[1] in survey.xlines and first <= s[2] <= last
    )


def fault_shapes(faults: tuple[FaultInput, ...]) -> tuple[FaultShape, ...]:
    """Give faults as `layer_stack` and tracking take them: map polylines, or objects with sticks."""
    return tuple(
        each.corners or Fault(each.id, [np.array(stick) for stick in each.sticks]) for each in faults
    )


class _Solving(Generic[Result]):
    """Work that several views wait for. Each sees its rough stage, and any takes over if one gives up."""

    rough: Result | None = None

    def result(
        self,
        cache: Cache,
        key: object,
        solve: Callable[[Progress, Callable[[Result], None]], Result],
        progress: Progress,
        preview: Callable[[Result], None] | None,
    ) -> Result:
        shown = None

        def watch(fraction: float) -> None:
            nonlocal shown
            if preview and (rough := self.rough) is not None and rough is not shown:
                preview(shown := rough)
            progress(fraction)

        def keep_rough(rough: Result) -> None:
            self.rough = rough
            watch(0)

        def make() -> Result:
            try:
                return solve(watch, keep_rough)
            finally:
                self.rough = None

        return cache.get_once(key, make, watch)


def _solved(cache: Cache, key: object, *work: Any) -> Any:
    return cache.get(("solving", key), _Solving).result(cache, key, *work)


def _so_far(cache: Cache, key: object) -> Any:
    done = cache.peek(key)
    return getattr(cache.peek(("solving", key)), "rough", None) if done is None else done


def _layer_key(recipe: SurfaceRecipe, survey: Survey, shift: float) -> tuple[Survey, SurfaceRecipe]:
    return survey, recipe.top().but(shift=shift)


def _clicks(recipe: SurfaceRecipe, survey: Survey) -> tuple[Seed, ...]:
    """Select the recipe's clicks on the survey, or else all, so that a refusal says where they are."""
    return seeds_on(survey, recipe.through) or recipe.through


def _follow(
    recipe: SurfaceRecipe,
    survey: Survey,
    cache: Cache,
    shift: float,
    progress: Progress,
    rough: Callable[[Floats, Floats], None] | None = None,
) -> "Layer":
    """Follow a recipe's layer. Only guiding horizons need the whole stack."""
    from tfgui.interpret.layers import follow_layers

    seeds, unclicked = _clicks(recipe, survey), recipe.but(through=())
    unguided = partial(follow_layers, survey, seeds, faults=fault_shapes(recipe.faults), shift=shift)
    if not recipe.guides:
        return unguided(progress=progress, preview=rough)
    if rough and _stack_key(unclicked, survey) not in cache:
        layer = unguided(progress=part(progress, 0, 0.3), preview=rough)
        rough(layer.times, layer.confidence)
    stack = stack_for(unclicked, survey, cache, part(progress, 0.3, 0.9))
    return stack.layer(seeds, shift, progress=part(progress, 0.9, 1))


def _distances(
    recipe: SurfaceRecipe, survey: Survey, cache: Cache, shift: float, progress: Progress
) -> Floats:
    """Estimate at once how far a shifted layer lies below the clicked one, so that a drag is smooth."""
    from tfgui.interpret.layers.layer_drafts import LayerDrafts

    make = partial(LayerDrafts, survey, _clicks(recipe, survey), fault_shapes(recipe.faults), progress)
    return cache.get(("drafts", survey, recipe.top()), make).distances(shift)


def layer_of(
    recipe: SurfaceRecipe,
    survey: Survey,
    cache: Cache,
    shift: float = 0.0,
    progress: Progress = silent,
    preview: Callable[[Surface], None] | None = None,
) -> Surface:
    """Follow the layer through the recipe's clicks, or the one `shift` s below it at the first click."""
    key = _layer_key(recipe, survey, shift)
    title = f"Layer through {z_text(survey.domain, round(_clicks(recipe, survey)[0][2], 3))}"
    title += f" {z_text(survey.domain, shift, '+')}" if shift else ""
    if shift:  # sections draw the clicked layer too
        moved = preview and (lambda rough: preview(rough.shifted(shift)))
        clicked = layer_of(recipe, survey, cache, 0.0, part(progress, 0, 0), moved)

    def solve(progress: Progress, keep_rough: Callable[[Surface], None]) -> Surface:
        def rough(times: Floats, confidence: Floats) -> None:
            keep_rough(Surface(title, object(), times, survey.domain, confidence=confidence))

        if preview and shift and survey.grid.size > _DRAFTED:
            times = clicked.times + _distances(recipe, survey, cache, shift, part(progress, 0, 0))
            keep_rough(replace(clicked, title=title, key=object(), times=times))
        layer = _follow(recipe, survey, cache, shift, progress, None if shift else rough)
        if np.isnan(layer.times).all():
            raise Refusal(
                f"{title} lies outside the data of {survey.name}. Click a reflector, or reset Shift."
            )
        return Surface(title, key, layer.times, survey.domain, confidence=layer.confidence)

    surface: Surface = _solved(cache, key, solve, progress, preview)
    return surface


def layer_at_hand(recipe: SurfaceRecipe, survey: Survey, cache: Cache, shift: float = 0.0) -> Surface | None:
    """Return a layer as far as it has been followed, without waiting. The clicked one may stand in, moved."""
    layer: Surface | None = _so_far(cache, _layer_key(recipe, survey, shift))
    if layer is None and shift and (clicked := layer_at_hand(recipe, survey, cache)):
        return replace(clicked.shifted(shift), key=object())
    return layer


def _stack_key(recipe: SurfaceRecipe, survey: Survey) -> tuple[object, ...]:
    """Make a stack's cache key. One click only chooses a layer; further ones change the stack."""
    corrected = recipe.kind == "layer" and len(seeds_on(survey, recipe.through)) > 1
    return "stack", survey, recipe.faults, recipe.guides, recipe.through if corrected else ()


def stack_for(
    recipe: SurfaceRecipe,
    survey: Survey,
    cache: Cache,
    progress: Progress = silent,
    preview: Callable[["LayerStack"], None] | None = None,
) -> "LayerStack":
    """Solve the stack that honours the recipe's faults, its guiding horizons and its corrected layer."""
    key = _stack_key(recipe, survey)

    def solve(progress: Progress, keep_rough: Callable[["LayerStack"], None]) -> "LayerStack":
        from tfgui.interpret.layers import layer_stack

        through = [Horizon(each.name, each.grid.on(survey)) for each in recipe.guides if each.grid]
        through = [each for each in through if np.isfinite(each.times).any()]
        if key[-1]:
            layer = layer_of(recipe, survey, cache, progress=part(progress, 0, 0))
            through.append(Horizon(layer.title, layer.times))
        faults = fault_shapes(recipe.faults)
        try:
            return layer_stack(survey, through=through, faults=faults, progress=progress, preview=keep_rough)
        except Refusal:
            if not key[-1]:  # otherwise the corrected layer may be the cause, and is left out
                raise
        return stack_for(recipe.but(through=()), survey, cache, progress)

    stack: LayerStack = _solved(cache, key, solve, progress, preview)
    return stack


def stack_at_hand(recipe: SurfaceRecipe, survey: Survey, cache: Cache) -> "LayerStack | None":
    """Return the stack as far as it has been solved, without waiting."""
    stack: LayerStack | None = _so_far(cache, _stack_key(recipe, survey))
    return stack
