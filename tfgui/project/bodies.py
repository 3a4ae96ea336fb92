"""Growing a project's bodies, measuring them, and the wells that can check that."""

from dataclasses import dataclass, replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret import plane_geometry
from tfgui.interpret.attributes import ATTRIBUTES, Query
from tfgui.interpret.attributes.bed_attributes import bed_under
from tfgui.interpret.beds.body_measures import Body, RockVolume
from tfgui.interpret.cache import Cache
from tfgui.interpret.coherence import coherence_on
from tfgui.interpret.lines import node
from tfgui.interpret.surfaces import Surface
from tfgui.notes import gathered
from tfgui.progress import Progress, part, silent
from tfgui.project.body_item import BodyEntry
from tfgui.project.model import Project, find
from tfgui.project.view_surfaces import attribute_of, base_of, follows_layers, is_slice, surface_of
from tfgui.survey import Survey
from tfgui.wells import Well

_MILLION = 1e6


def _level(project: Project) -> tuple[object, ...]:
    view = project.view
    if is_slice(project):
        return (view.time,)
    between = (view.base, view.fraction) if base_of(project) else ()
    return view.through if follows_layers(project) else view.horizon, view.shift, *between


def is_on_map(body: BodyEntry, project: Project) -> bool:
    """Whether the map lies where it did when the body was outlined."""
    return _level(project) == _level(project.but(view=body.view))


def _own_map(body: BodyEntry, project: Project, survey: Survey, cache: Cache) -> tuple[Project, Query]:
    view = body.view.but(survey=body.survey)
    if any(key and not find(project.horizons, key) for key in (view.horizon, view.base)):
        raise Refusal(f"{body.name} was outlined on {body.level}, which is no longer in the project.")
    return project.but(view=view), Query(survey, view.settings, cache).cleaned(view.cleaning)


def viewed(body: BodyEntry, project: Project) -> BodyEntry:
    """To be grown on the map as it is now."""
    view, base = project.view, base_of(project)
    horizon = view.horizon if find(project.horizons, view.horizon) else None
    return body.but(view=view.but(horizon=horizon, base=base and base.id, zoom={}))


def grown(
    body: BodyEntry, project: Project, survey: Survey, cache: Cache, progress: Progress = silent
) -> BodyEntry:
    """From its clicks. A map whose colours are not strengths, such as time, gives way to the blend."""
    from tfgui.interpret.beds.body_growth import Colours, grow  # kept off the start-up path

    project, query = _own_map(body, project, survey, cache)
    surface, shown = surface_of(project, survey, cache, part(progress, 0, 0.3)), attribute_of(project)
    if shown.needs or shown.over(surface).scale.limits not in ("from zero", "symmetric"):
        shown = ATTRIBUTES["blend"]
    key = ("colours", surface.key, shown.name, shown.depends_on(query))
    plain = query.kept(key, lambda: Colours.of(shown.on_surface(query, surface, part(progress, 0.3, 0.6))))
    inside = (
        plane_geometry.inside(np.array(body.within), survey.ilines, survey.xlines) if body.within else None
    )
    seeds, excluded = (
        [node(survey, *click) for click in clicks if click[0] in survey.ilines and click[1] in survey.xlines]
        for clicks in (body.seeds, body.excluded)
    )
    seeds = [seed for seed in seeds if plain.known[seed]]
    if not seeds:
        raise Refusal("The map has no value there. Click on its colours.")

    def with_edges() -> Colours:
        return plain.with_coherence(
            coherence_on(query.survey, surface.times, progress=part(progress, 0.6, 1))
        )

    colours = query.kept((key, "edges"), with_edges) if plain.wants_coherence(seeds) else plain
    mask = grow(colours, seeds, excluded, body.tolerance, inside)
    if not mask.any():
        raise Refusal(f"No click of {body.name} lies inside that polygon. Click inside it first.")
    return body.covering(survey, mask, surface.times).but(level=surface.title)


def as_body(body: BodyEntry, survey: Survey) -> Body:
    """With its `area`, `outline` and `spectrum`."""
    return Body(survey, body.mask(survey), body.times(survey), body.view.analysis)


@dataclass(frozen=True)
class Rock:
    """The rock in a body, or why that is not known."""

    volume: RockVolume | None = None
    velocity: float | None = None
    doubts: tuple[str, ...] = ()


def velocity_of(body: BodyEntry, project: Project) -> float | None:
    return body.view.bed.velocity or project.view.bed.velocity


def rock_in(
    body: BodyEntry, project: Project, survey: Survey, cache: Cache, progress: Progress = silent
) -> Rock:
    """From the thickness of the bed whose top is the surface that it was outlined on."""
    velocity, measured = None if survey.domain.is_depth else velocity_of(body, project), as_body(body, survey)
    try:
        project, query = _own_map(body, project, survey, cache)
        if is_slice(project):
            raise Refusal("For a rock volume, outline it on a horizon or a layer at the bed's top.")
        if np.isnan(measured.area):
            raise Refusal(f"{survey.name} has no coordinates, so there is no rock volume.")
        if velocity is None and not survey.domain.is_depth:
            raise Refusal("Give the bed's velocity for a rock volume.")
        top: Surface = replace(surface_of(project, survey, cache, part(progress, 0, 0.2)), span=None)
        bed = bed_under(query, top, part(progress, 0.2, 1))
        with gathered():  # the Rock carries these warnings
            volume = measured.volume(bed, velocity)
    except Refusal as why:
        return Rock(doubts=(str(why),))
    doubts = bed.scale_doubts
    if volume.unsure >= 0.1:
        doubts.append(f"One bed does not fit {100 * volume.unsure:.0f} % of it, so the range is too narrow.")
    return Rock(volume, velocity, tuple(doubts))


def topped_wells(project: Project) -> list[Well]:
    """Those that are shown and have two tops or more, under the names that the user gave them."""
    entries = (each for each in project.here(project.wells) if each.visible)
    return [replace(each.well, name=each.name) for each in entries if each.well and len(each.well.tops) > 1]


def spectrum_beside(
    body: BodyEntry, project: Project, survey: Survey, cache: Cache, freqs: Floats, progress: Progress
) -> Floats:
    """The mean amplitude over the rest of its map; NaN if that map is gone."""
    try:
        times = surface_of(_own_map(body, project, survey, cache)[0], survey, cache, progress).times
    except Refusal:
        return np.full(len(freqs), np.nan)
    return Body(survey, ~body.mask(survey), times, body.view.analysis).spectrum(freqs)[1]


def area_text(body: BodyEntry, survey: Survey) -> str:
    measured = as_body(body, survey)
    if np.isnan(measured.area):
        return f"{measured.mask.sum():,} traces"
    return f"{measured.area / _MILLION:,.3f} km²" if measured.area >= 1e4 else f"{measured.area:,.0f} m²"


def volume_text(volume: RockVolume) -> str:
    """With its 80 % range, to no more digits than that bears."""
    size, unit = (_MILLION, "million m³") if volume.high >= _MILLION else (1, "m³")
    best, low, high = (f"{float(f'{each / size:.3g}'):,g}" for each in volume[:3])
    return f"{best} {unit} (80 %: {low} to {high})"
