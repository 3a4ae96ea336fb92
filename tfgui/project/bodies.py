"""Growing a project's bodies, measuring them, and the wells that can check that."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret import plane_geometry
from tfgui.interpret.attributes import ATTRIBUTES, Query
from tfgui.interpret.attributes.bed_attributes import bed_under
from tfgui.interpret.beds.body_measures import Body, RockVolume
from tfgui.interpret.beds.thickness import Thickness
from tfgui.interpret.cache import Cache
from tfgui.interpret.coherence import coherence_on
from tfgui.interpret.lines import node
from tfgui.interpret.surfaces import Surface
from tfgui.notes import gathered
from tfgui.progress import Progress, part, silent
from tfgui.project.body_item import BodyEntry
from tfgui.project.model import Project, find
from tfgui.project.surface_recipe import SurfaceRecipe
from tfgui.project.view_surfaces import attribute_of, pinned, recipe_of, surface_from, without_missing
from tfgui.project.volume_words import area_words, range_words
from tfgui.survey import Survey
from tfgui.wells import Well

# Magenta first: a blend seldom has it, since it takes the low and the high frequency without the middle one.
_COLOURS = ("#ff4fd8", "#ff8f00", "#b388ff", "#ffd400", "#00e5ff")
_SAME_TIME = 1e-5  # s; a body stores its times as float32


def next_body_colour(project: Project) -> str:
    """Choose the colour that the fewest bodies have."""
    return min(_COLOURS, key=[each.colour for each in project.bodies].count)


def _own_recipe(body: BodyEntry, project: Project) -> SurfaceRecipe:
    return pinned(body.view.surface, project, body.survey)


def is_on_map(body: BodyEntry, project: Project) -> bool:
    """Whether the map is at the level where the body was outlined."""
    return recipe_of(project).level() == _own_recipe(body, project).level()


def own_survey(body: BodyEntry, project: Project, opened: Mapping[str, Survey]) -> Survey:
    """Return the volume that the body was outlined on. It is always measured there, whichever is in view."""
    if (survey := opened.get(body.survey)) is None:
        raise Refusal(f"{body.name} was outlined on {volume_name(body, project)}, which is not open.")
    return survey


def volume_name(body: BodyEntry, project: Project) -> str:
    return entry.name if (entry := find(project.surveys, body.survey)) else "another volume"


def own_surface(
    body: BodyEntry, project: Project, survey: Survey, cache: Cache, progress: Progress = silent
) -> Surface:
    """Return the surface that the body was outlined on, whatever has become of its horizon or faults."""
    recipe = _own_recipe(body, project)
    if not all(map(recipe.horizon_input, filter(None, (recipe.horizon, recipe.essential().base)))):
        raise Refusal(f"{body.name} was outlined on {body.level}, which is no longer in the project.")
    surface, own = surface_from(recipe, survey, cache, progress), body.times(survey)
    inside = np.isfinite(own)
    misses = (own - surface.times)[inside]
    if (abs(misses) < _SAME_TIME).all():
        return surface
    # The horizon's file has changed, or an earlier release followed the layer in another way.
    moved = surface.shifted(float(np.nanmedian(misses)) if np.isfinite(misses).any() else 0.0)
    times = np.where(inside, own, moved.times)
    return replace(moved, title=surface.title, key=(surface.key, body.grid), times=times)


def viewed(body: BodyEntry, project: Project) -> BodyEntry:
    """Return the body with the volume, settings and pinned surface of the map in view, to be grown there."""
    view = project.view
    surface = pinned(without_missing(view.surface, project), project, view.survey)
    # Its velocity was given on its own level, and the view's may since have been changed on another.
    bed = body.view.bed if body.grid else view.bed
    return body.but(survey=view.survey, view=view.but(surface=surface, bed=bed, zoom={}))


def _query(body: BodyEntry, survey: Survey, cache: Cache) -> Query:
    return Query(survey, body.view.settings, cache).cleaned(body.view.cleaning)


def grown(
    body: BodyEntry, project: Project, survey: Survey, cache: Cache, progress: Progress = silent
) -> BodyEntry:
    """Grow a body from its clicks on its own map, or on the blend if that map's colours are not strengths."""
    from tfgui.interpret.beds.body_growth import Colours, grow  # kept off the start-up path
    from tfgui.interpret.beds.body_shaping import reshaped

    surface = own_surface(body, project, survey, cache, part(progress, 0, 0.3))
    query, shown = _query(body, survey, cache), attribute_of(project.but(view=body.view))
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
    pulls = [(node(survey, *each.start), node(survey, *each.end), each.outwards) for each in body.pulls]
    allowed = plain.known if inside is None else plain.known & inside
    mask = reshaped(mask, seeds, body.smoothing, pulls, allowed)
    return body.covering(survey, mask, surface.times).but(level=surface.title)


def as_body(body: BodyEntry, survey: Survey) -> Body:
    """Return the body as an object that gives its `area`, `outline` and `spectrum`."""
    return Body(survey, body.mask(survey), body.times(survey), body.view.analysis)


@dataclass(frozen=True)
class Rock:
    """The rock in a body, or why that is not known."""

    volume: RockVolume | None = None
    velocity: float | None = None
    doubts: tuple[str, ...] = ()
    stacked: bool = False

    @property
    def kind(self) -> str:
        """Say what was measured, which is less than all the rock between the body's true top and base."""
        return "Net sand volume" if self.stacked else "Volume of one fitted bed"


def _bed_of(body: BodyEntry, project: Project, survey: Survey, cache: Cache, progress: Progress) -> Thickness:
    if body.view.surface.kind == "slice":
        raise Refusal("For a rock volume, outline it on a horizon or a layer at the bed's top.")
    top = replace(own_surface(body, project, survey, cache, part(progress, 0, 0.2)), span=None)
    return bed_under(_query(body, survey, cache), top, part(progress, 0.2, 1))


def base_times(
    body: BodyEntry, project: Project, opened: Mapping[str, Survey], cache: Cache, progress: Progress = silent
) -> Floats | None:
    """Return the time of the fitted base of a body's bed, with NaN outside it; None if it has none."""
    try:
        survey = own_survey(body, project, opened)
        return _bed_of(body, project, survey, cache, progress).base + 0 * body.times(survey)
    except Refusal:
        return None


def rock_in(
    body: BodyEntry, project: Project, opened: Mapping[str, Survey], cache: Cache, progress: Progress = silent
) -> Rock:
    """Measure a body from the thickness of the bed under its own surface. `opened` has the surveys by id."""
    try:
        survey = own_survey(body, project, opened)
        velocity, measured = None if survey.domain.is_depth else body.view.bed.velocity, as_body(body, survey)
        if body.view.surface.kind == "slice":
            raise Refusal("For a rock volume, outline it on a horizon or a layer at the bed's top.")
        if np.isnan(measured.area):
            raise Refusal(f"{survey.name} has no coordinates, so there is no rock volume.")
        if velocity is None and not survey.domain.is_depth:
            raise Refusal("Give the bed's velocity for a rock volume.")
        bed = _bed_of(body, project, survey, cache, progress)
        with gathered():  # the Rock carries these warnings
            volume = measured.volume(bed, velocity)
    except Refusal as why:
        return Rock(doubts=(str(why),))
    doubts = bed.scale_doubts
    if volume.unsure >= 0.1:
        doubts.append(f"One bed does not fit {100 * volume.unsure:.0f} % of it, so the range is too narrow.")
    return Rock(volume, velocity, tuple(doubts), bed.stacked)


def topped_wells(project: Project) -> list[Well]:
    """List the wells that are shown and have two tops or more, under the names that the user gave them."""
    entries = (each for each in project.here(project.wells) if each.visible)
    return [replace(each.well, name=each.name) for each in entries if each.well and len(each.well.tops) > 1]


def spectrum_beside(
    body: BodyEntry, project: Project, survey: Survey, cache: Cache, freqs: Floats, progress: Progress
) -> Floats:
    """Return the mean amplitude at `freqs` over the rest of a body's map, or NaN if that map is gone."""
    try:
        times = own_surface(body, project, survey, cache, progress).times
    except Refusal:
        return np.full(len(freqs), np.nan)
    return Body(survey, ~body.mask(survey), times, body.view.analysis).spectrum(freqs)[1]


def area_text(body: BodyEntry, survey: Survey, feet: bool = False) -> str:
    measured = as_body(body, survey)
    if np.isnan(measured.area):
        return f"{measured.mask.sum():,} traces"
    if feet or measured.area < 1e4:
        return area_words(measured.area, feet)
    return f"{measured.area / 1e6:,.3f} km²"


def volume_text(volume: RockVolume) -> str:
    """Word a rock volume with its P90 and P10."""
    return range_words(volume.low, volume.best, volume.high)
