"""The atlas and the leads that a view asks for, its stars, and the views of a level or a lead."""

import hashlib
from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from pydantic import Field, JsonValue, ValidationError

from tfgui.arrays import Bools
from tfgui.interpret import plane_geometry
from tfgui.interpret.atlas.contents import Atlas, Find, Place
from tfgui.interpret.cache import Cache
from tfgui.progress import Progress, silent
from tfgui.project.layer_surfaces import stack_for
from tfgui.project.model import Project
from tfgui.project.surface_recipe import Seed, SurfaceRecipe
from tfgui.project.view import AtlasScope, View
from tfgui.project.view_surfaces import stack_recipe_of
from tfgui.survey import Survey
from tfgui.versioned import Stored

if TYPE_CHECKING:  # kept off the start-up path
    from tfgui.interpret.leads import Lead

PANE = "atlas"
EDGES = 0.6  # how dark they are on a find's map, unless the user has chosen


class AtlasSettings(Stored):
    """What a view keeps of the Atlas pane that changes no other picture."""

    stars: tuple[Seed, ...] = Field(default=(), max_length=5000)  # a point on each starred level
    starred_leads: tuple[Seed, ...] = Field(default=(), max_length=5000)  # the brightest point of each
    opening: bool = False  # the survey is new, so the map may still go to the first find

    @classmethod
    def of(cls, view: View) -> "AtlasSettings":
        try:
            return cls.model_validate(view.pane_settings.get(PANE, {}))
        except ValidationError:
            return cls()

    def into(self, view: View) -> dict[str, dict[str, JsonValue]]:
        """Return the view's `pane_settings` with these in them."""
        return view.pane_settings | {PANE: self.model_dump(mode="json", exclude_defaults=True)}


def _stack_recipe(project: Project) -> SurfaceRecipe:
    """Return the faults and the horizons that the layers honour, without the clicks on the map's layer."""
    inputs = stack_recipe_of(project).inputs
    return SurfaceRecipe(inputs=inputs if inputs and (inputs.faults or inputs.guides) else None)


def atlas_inputs(project: Project) -> tuple[object, ...]:
    """Return all that the atlas and the leads of a survey depend on."""
    return project.view.atlas, _stack_recipe(project)


def _mask(scope: AtlasScope, survey: Survey) -> Bools | None:
    return (
        plane_geometry.inside(np.array(scope.polygon), survey.ilines, survey.xlines)
        if scope.polygon
        else None
    )


def _digest(recipe: SurfaceRecipe, survey: Survey) -> str:
    """Identify the stack from one run to the next."""
    if recipe.inputs is None:
        return ""
    digest = hashlib.sha256(repr([(each.corners, each.sticks) for each in recipe.faults]).encode())
    for guide in recipe.guides:
        digest.update(guide.grid.on(survey).tobytes() if guide.grid else b"")
    return digest.hexdigest()


def atlas_for(
    project: Project,
    survey: Survey,
    cache: Cache,
    progress: Progress = silent,
    preview: Callable[[Callable[[], Atlas]], object] | None = None,
    scheduler: str | None = None,
) -> Atlas:
    """Scan the survey in view, or take its atlas from the cache."""
    from tfgui.batch.scanning import atlas_of

    scope, recipe = project.view.atlas, _stack_recipe(project)

    def make() -> Atlas:
        return atlas_of(
            survey,
            scope.between,
            _mask(scope, survey),
            solve=partial(stack_for, recipe, survey, cache),
            stack_key=_digest(recipe, survey),
            scheduler=scheduler,
            progress=progress,
            preview=preview,
        )

    return cache.get_once((PANE, survey, *atlas_inputs(project)), make, progress)


def leads_for(project: Project, survey: Survey, cache: Cache, progress: Progress = silent) -> list["Lead"]:
    """Find the leads of the survey in view, or take them from the cache."""
    from tfgui.batch.scanning import leads_of

    scope, recipe = project.view.atlas, _stack_recipe(project)

    def make() -> list["Lead"]:
        solve, key = partial(stack_for, recipe, survey, cache), _digest(recipe, survey)
        return leads_of(survey, scope.between, _mask(scope, survey), solve, key, progress)

    return cache.get_once(("leads", survey, *atlas_inputs(project)), make, progress)


def lead_place(lead: "Lead") -> Place:
    return int(lead.inline), int(lead.xline), round(float(lead.time), 6)


def _layer_through(place: Place) -> dict[str, Any]:
    plain = {"horizon": None, "base": None, "shift": 0.0, "cursor": place[2]}
    return {"through": (place,), "follow": True, "clicked": True, **plain}


def level_fields(view: View, atlas: Atlas, index: int) -> dict[str, Any]:
    """Return the fields that put a level on the map, with its frequencies, and its find on the section."""
    rgb = tuple(atlas.freqs[index].tolist())
    fields = _layer_through(atlas.seeds[index]) | {
        "rgb": rgb,
        "frequency": rgb[1],
        "fmax": max(view.fmax, rgb[2]),
    }
    if rank := atlas.rank_of(index):
        fields |= dict(zip(("inline", "crossline", "cursor"), atlas.finds[rank - 1].place, strict=True))
    return fields


def across(find: Find) -> str:
    """Name the direction of the section that cuts a find most squarely."""
    rows, columns = find.cells.std(axis=1)
    return "inline" if rows >= columns else "crossline"


def lead_fields(view: View, survey: Survey, lead: "Lead") -> dict[str, Any]:
    """Return the fields of a view that show a lead: the section through it, and in a volume its layer."""
    inline, crossline, time = place = lead_place(lead)
    fields: dict[str, Any] = {"inline": inline, "crossline": crossline, "cursor": time, "leads": True}
    fields |= {"direction": "inline"} if view.direction == "arbitrary" else {}
    return fields | (_layer_through(place) if survey.kind == "3d" else {})
