"""The layers and the layer stack of pinned recipes, cached, with rough ones while they are solved."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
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
    from tfgui.interpret.layers import LayerStack

Result = TypeVar("Result")
FaultShape = Fault | tuple[tuple[float, float], ...]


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
    # If no click is on the survey, following them says where they are.
    seeds = seeds_on(survey, recipe.through) or recipe.through
    title = f"Layer through {z_text(survey.domain, round(seeds[0][2], 3))}"
    title += f" {z_text(survey.domain, shift, '+')}" if shift else ""
    if shift:  # sections draw the clicked layer too
        moved = preview and (lambda rough: preview(rough.shifted(shift)))
        layer_of(recipe, survey, cache, 0.0, part(progress, 0, 0), moved)

    def solve(progress: Progress, keep_rough: Callable[[Surface], None]) -> Surface:
        from tfgui.interpret.layers import follow_layers

        def rough(times: Floats, confidence: Floats) -> None:
            keep_rough(Surface(title, object(), times, survey.domain, confidence=confidence))

        if recipe.guides:
            stack = stack_for(recipe.but(through=()), survey, cache, part(progress, 0, 0.9))
            layer = stack.layer(seeds, shift, progress=part(progress, 0.9, 1))
        else:
            faults = fault_shapes(recipe.faults)
            layer = follow_layers(survey, seeds, faults=faults, shift=shift, progress=progress, preview=rough)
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
    """One click chooses a layer of the stack. Further ones correct it, and so change the stack."""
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
        with suppress(Refusal if key[-1] else ()):  # as when the layer is one of the guiding horizons
            return layer_stack(survey, through=through, faults=faults, progress=progress, preview=keep_rough)
        return stack_for(recipe.but(through=()), survey, cache, progress)

    stack: LayerStack = _solved(cache, key, solve, progress, preview)
    return stack


def stack_at_hand(recipe: SurfaceRecipe, survey: Survey, cache: Cache) -> "LayerStack | None":
    """Return the stack as far as it has been solved, without waiting."""
    stack: LayerStack | None = _so_far(cache, _stack_key(recipe, survey))
    return stack
