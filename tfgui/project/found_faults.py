"""The faults at which the layers break, as items for the user to accept or reject."""

from typing import TYPE_CHECKING

from tfgui.interpret.cache import Cache
from tfgui.interpret.fault_cuts import fault_mesh, lies_on
from tfgui.progress import Progress, part, silent
from tfgui.project.fault_item import FaultEntry, fault_entries
from tfgui.project.layer_surfaces import layer_of, seeds_on, stack_for
from tfgui.project.model import Project, next_name
from tfgui.project.surface_recipe import SurfaceRecipe
from tfgui.project.view_surfaces import stack_recipe_of
from tfgui.survey import Survey

if TYPE_CHECKING:
    from tfgui.interpret.layers import Ambiguity


def proposed_faults(
    project: Project, survey: Survey, cache: Cache, progress: Progress = silent
) -> list[FaultEntry]:
    """Find the faults of the survey in view, largest first, but for those that it has or has rejected."""
    stack = stack_for(stack_recipe_of(project), survey, cache, part(progress, 0, 0.7))
    earlier, survey_id = project.of_kind(FaultEntry), project.view.survey or ""
    meshes = [fault_mesh(survey, each.sticks) for each in project.here(earlier)]
    found = stack.found_faults(part(progress, 0.7, 1))
    found = [each for each in found if not lies_on(survey, each.sticks, meshes)]
    new: list[FaultEntry] = []
    for fault, entry in zip(found, fault_entries(found, survey_id, len(earlier)), strict=True):
        name = next_name((*earlier, *new), "Fault")
        new.append(entry.but(name=name, status="proposed", throw=round(float(fault.throw), 6)))
    return new


def doubtful_matches(
    recipe: SurfaceRecipe, survey: Survey, cache: Cache, progress: Progress = silent
) -> list["Ambiguity"]:
    """List the fault blocks into which a pinned recipe's layer is not surely matched, largest first."""
    recipe = recipe.top()
    layer_of(recipe, survey, cache, progress=part(progress, 0, 0.5))  # the map comes first
    stack = stack_for(recipe.but(through=()), survey, cache, part(progress, 0.5, 1))
    return cache.get(("doubts", survey, recipe), lambda: stack.ambiguities(seeds_on(survey, recipe.through)))
