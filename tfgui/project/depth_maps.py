"""A project's surfaces in depth. The window, its figures and the command line all come through here."""

from dataclasses import replace
from typing import TYPE_CHECKING

from tfgui.errors import Refusal
from tfgui.interpret.cache import Cache
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, silent
from tfgui.project.model import Project
from tfgui.project.view_surfaces import recipe_of, surface_from
from tfgui.project.well_item import WellEntry
from tfgui.survey import Survey
from tfgui.wells import Well

if TYPE_CHECKING:
    from tfgui.depth.depth_conversion import DepthMap


def depth_wells(project: Project) -> list[WellEntry]:
    """List the wells that depth conversion uses: those that are ticked."""
    return [each for each in project.here(project.wells) if each.visible and each.well]


def named_wells(project: Project) -> list[Well]:
    """List the ticked wells under the names that the user gave them."""
    return [replace(each.well, name=each.name) for each in depth_wells(project) if each.well]


def top_names(project: Project) -> list[str]:
    """List the tops of the ticked wells, each once."""
    return list(dict.fromkeys(name for each in depth_wells(project) if each.well for name in each.well.tops))


def has_depth(project: Project, survey: Survey) -> bool:
    """Whether anything in the project can turn this survey's vertical axis into depth."""
    if survey.domain.is_depth or project.view.depth.velocity is not None:
        return survey.kind != "gathers"
    timed = any(each.well and each.well.time_depth for each in depth_wells(project))
    return survey.kind != "gathers" and (timed or bool(project.view.depth.top_of(recipe_of(project))))


def depth_of(
    project: Project, survey: Survey, cache: Cache, surface: Surface, progress: Progress = silent
) -> "DepthMap":
    """Convert the surface in view. One that is shifted from a tied surface keeps that one's velocities."""
    settings, recipe = project.view.depth, recipe_of(project)
    if (top := settings.top_of(recipe)) is not None or not (top := settings.top_of(recipe.top())):
        return _converted(project, survey, cache, surface, top or None, progress)
    source = surface_from(recipe.top(), survey, cache, progress)
    tied = _converted(project, survey, cache, source, top, progress)
    return cache.get(("carried depth", tied, surface.key), lambda: tied.carried(surface.times, source.title))


def _converted(
    project: Project, survey: Survey, cache: Cache, surface: Surface, top: str | None, progress: Progress
) -> "DepthMap":
    from tfgui.depth.depth_conversion import convert  # kept off the start-up path

    settings = project.view.depth
    velocity = None if survey.domain.is_depth else settings.velocity
    gradient = settings.gradient if velocity else 0.0
    if top is None and not has_depth(project, survey):
        raise Refusal("Depth needs a ticked well with checkshots or a sonic, a well top, or a velocity.")
    datum = project.datum or 0.0
    wells = tuple((each.well, each.name) for each in depth_wells(project))

    def make() -> "DepthMap":
        return convert(survey, surface, named_wells(project), top, velocity, gradient, datum, progress)

    return cache.get_once(
        ("depth", survey, surface.key, wells, top, velocity, gradient, datum), make, progress
    )
