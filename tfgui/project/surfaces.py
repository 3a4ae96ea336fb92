"""The surface and the line that a view asks for. The window and the command line both come through here."""

from collections.abc import Callable
from typing import Literal

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret import lines
from tfgui.interpret.attributes import ATTRIBUTES, Attribute
from tfgui.interpret.cache import Cache
from tfgui.interpret.surfaces import Surface, time_slice, z_text
from tfgui.progress import Progress, silent
from tfgui.project.model import HorizonEntry, Project, find
from tfgui.project.view import View
from tfgui.survey import Survey


def line_of(view: View, survey: Survey) -> lines.Line:
    if view.direction == "arbitrary":
        return lines.arbitrary(survey, view.path)
    if view.direction == "crossline":
        return lines.crossline(survey, view.crossline)
    return lines.inline(survey, view.inline)


def follows_layers(project: Project) -> bool:
    """A horizon comes first; while it is deleted or undone, the map is what it was before."""
    view = project.view
    return view.follow and bool(view.through) and find(project.horizons, view.horizon) is None


def is_slice(project: Project) -> bool:
    return not follows_layers(project) and find(project.horizons, project.view.horizon) is None


def base_of(project: Project) -> HorizonEntry | None:
    """The second horizon, if the map lies between two."""
    view = project.view
    return None if is_slice(project) or view.base == view.horizon else find(project.horizons, view.base)


def level_field(project: Project) -> Literal["time", "shift", "fraction"]:
    """The field of the view that moves the map up and down."""
    if is_slice(project):
        return "time"
    return "fraction" if base_of(project) and project.view.fraction is not None else "shift"


def attribute_of(project: Project) -> Attribute:
    """What the map shows; the surface's own time while it lacks what that needs."""
    return ATTRIBUTES[shown if (shown := project.view.map_shows) in offered(project) else "time"]


def offered(project: Project) -> list[str]:
    """The attributes that the map's surface can have."""
    has = {None: True, "isochron": base_of(project) is not None, "confidence": follows_layers(project)}
    return [name for name, attribute in ATTRIBUTES.items() if has[attribute.needs]]


def faults_of(project: Project) -> tuple[tuple[tuple[float, float], ...], ...]:
    """The (inline, crossline) corners of each polyline that is marked as a fault."""
    faults = (pick for pick in project.here(project.picks) if pick.fault)
    return tuple(tuple(point[:2] for point in pick.points) for pick in faults)


def surface_of(
    project: Project,
    survey: Survey,
    cache: Cache,
    progress: Progress = silent,
    preview: Callable[[Surface], None] | None = None,
) -> Surface:
    """Where the map lies. `preview` gets rough surfaces while the layers are being followed."""
    view, base = project.view, base_of(project)

    def placed(top: Surface) -> Surface:
        if base:
            top = top.towards(horizon_surface(base, survey), view.fraction)
        return top.shifted(view.shift).widened(view.above, view.below)

    if is_slice(project):
        return time_slice(survey, view.time).widened(view.above, view.below)
    return placed(top_of(project, survey, cache, progress, preview and (lambda top: preview(placed(top)))))


def top_of(
    project: Project,
    survey: Survey,
    cache: Cache,
    progress: Progress = silent,
    preview: Callable[[Surface], None] | None = None,
) -> Surface:
    """The horizon, layer or slice from which the map is shifted."""
    if horizon := find(project.horizons, project.view.horizon):
        return horizon_surface(horizon, survey)
    if not follows_layers(project):
        return time_slice(survey, project.view.time)
    seeds, faults = project.view.through, faults_of(project)
    key, title = ("layer", survey, seeds, faults), f"Layer through {z_text(survey.domain, seeds[0][2])}"

    # Any view's job may be the one that follows the layer, so its rough results are left where the map looks.
    unseen: list[Surface] = cache.get(("rough", key), list)

    def watch(fraction: float) -> None:
        progress(fraction)
        if preview and unseen:
            preview(unseen.pop())

    def rough(times: Floats, confidence: Floats) -> None:
        unseen[:] = [Surface(title, object(), times, survey.domain, confidence=confidence)]

    def follow() -> Surface:
        from tfgui.interpret.layers import follow_layers  # kept off the start-up path

        layer = follow_layers(survey, seeds, faults=faults, progress=watch, preview=rough)
        return Surface(title, key, layer.times, survey.domain, confidence=layer.confidence)

    top = cache.get_once(key, follow, watch)
    if preview:
        unseen.clear()
    return top


def horizon_surface(horizon: HorizonEntry, survey: Survey) -> Surface:
    if horizon.grid is None:
        raise Refusal(f"The file of {horizon.name} was not found. Choose another surface.")
    times = horizon.grid.on(survey)
    if np.isnan(times).all():
        raise Refusal(f"{horizon.name} has no picks yet. Pick it on a section, then track it.")
    return Surface(horizon.name, horizon.grid, times, survey.domain)
