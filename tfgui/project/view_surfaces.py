"""The surface and the line that a view asks for. The window and the command line both come through here."""

from collections.abc import Callable
from typing import TYPE_CHECKING, Literal, NamedTuple

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret import lines
from tfgui.interpret.attributes import ATTRIBUTES, Attribute
from tfgui.interpret.cache import Cache
from tfgui.interpret.surfaces import Surface, time_slice
from tfgui.progress import Progress, silent
from tfgui.project.model import HorizonEntry, Project, find
from tfgui.project.view import View
from tfgui.survey import Survey

if TYPE_CHECKING:
    from tfgui.interpret.layers import Following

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
    view = project.view
    return ATTRIBUTES[view.map_shows if view.map_shows in offered(project) else "time"].under(view.settings)


def shows_thickness(project: Project) -> bool:
    return ATTRIBUTES[project.view.map_shows].needs in ("top", "thickness")


def offered(project: Project) -> list[str]:
    """The attributes that the map's surface can have."""
    has = {None: True, "isochron": base_of(project) is not None, "confidence": follows_layers(project)}
    has |= {"top": shows_thickness(project) or not is_slice(project), "thickness": shows_thickness(project)}
    return [name for name, attribute in ATTRIBUTES.items() if has[attribute.needs]]


def faults_of(project: Project) -> Faults:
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
    key = _layer_key(project, survey)
    return cache.get(("following", key), lambda: _Pursuit(key)).layer(cache, progress, preview)


def seeds_on(survey: Survey, seeds: Seeds) -> Seeds:
    """Those made on a larger survey are kept, but not used."""
    first, last = survey.times[[0, -1]] + np.array([-0.5, 0.5]) * survey.dt
    return tuple(
        s for s in seeds if s[0] in survey.ilines and s[1] in survey.xlines and first <= s[2] <= last
    )


def layer_so_far(project: Project, survey: Survey, cache: Cache) -> Surface | None:
    """The layer as far as it has been followed. It never waits."""
    key = _layer_key(project, survey)
    layer: Surface | None = cache.peek(key) or getattr(cache.peek(("following", key)), "rough", None)
    return layer


def _layer_key(project: Project, survey: Survey) -> _LayerKey:
    """If no seed is on the survey, following them says where they are."""
    seeds = project.view.through
    return _LayerKey(survey, seeds_on(survey, seeds) or seeds, faults_of(project))


class _Pursuit:
    """A layer that is being followed. Every view's job sees its rough stages, and any can carry it on."""

    def __init__(self, key: _LayerKey) -> None:
        self.rough: Surface | None = None
        self._key = key
        self._following: Following | None = None

    @property
    def nbytes(self) -> int:
        return getattr(self._following, "nbytes", 0)

    def layer(self, cache: Cache, progress: Progress, preview: Callable[[Surface], None] | None) -> Surface:
        shown = None

        def watch(fraction: float) -> None:
            nonlocal shown
            if preview and (rough := self.rough) and rough is not shown:
                preview(shown := rough)
            progress(fraction)

        return cache.get_once(self._key, lambda: self._follow(watch), watch)

    def _follow(self, progress: Progress) -> Surface:
        from tfgui.interpret.layers import Following  # kept off the start-up path

        survey, seeds, faults = self._key
        title = f"Layer through {seeds[0][2] * survey.domain.z_scale:.0f} {survey.domain.z_unit}"

        def keep_rough(times: Floats, confidence: Floats) -> None:
            self.rough = Surface(title, object(), times, survey.domain, confidence=confidence)

        self._following = self._following or Following(survey, seeds, faults)
        times, confidence = self._following.finish(progress, keep_rough)
        self._following = self.rough = None
        return Surface(title, self._key, times, survey.domain, confidence=confidence)


def horizon_surface(horizon: HorizonEntry, survey: Survey) -> Surface:
    if horizon.grid is None:
        raise Refusal(f"The file of {horizon.name} was not found. Choose another surface.")
    times = horizon.grid.on(survey)
    if np.isnan(times).all():
        raise Refusal(f"{horizon.name} has no picks yet. Pick it on a section, then track it.")
    return Surface(horizon.name, horizon.grid, times, survey.domain)
