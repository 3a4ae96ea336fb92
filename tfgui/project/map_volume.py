"""The volume under the map's surface, as the view's settings bound it, and the words that say what it is."""

from dataclasses import dataclass, replace

import numpy as np

from tfgui.arrays import Bools, Floats
from tfgui.depth.closure import Closure, find_closure
from tfgui.depth.depth_conversion import DepthMap
from tfgui.depth.rock_volumes import Reservoir, VolumeRange, node_areas, volume_range
from tfgui.errors import Refusal
from tfgui.interpret import plane_geometry
from tfgui.interpret.attributes import Query
from tfgui.interpret.attributes.bed_attributes import bed_under
from tfgui.interpret.cache import Cache
from tfgui.interpret.lines import node
from tfgui.interpret.surface_sampling import require_volume
from tfgui.interpret.surfaces import Surface
from tfgui.progress import Progress, part, silent
from tfgui.project.depth_maps import depth_of
from tfgui.project.model import Project, find
from tfgui.project.view import View
from tfgui.project.view_surfaces import surface_of
from tfgui.survey import Survey


@dataclass(frozen=True, eq=False)
class MapVolume:
    """A measured volume. Depths are in m below sea level, and arrays are (ilines, xlines)."""

    surface: Surface
    depth: DepthMap
    closure: Closure | None
    floor: float  # the contact or the spill point, whichever is shallower; inf if there is neither
    base: Floats  # of the rock that counts, cut off at `floor`; NaN where there is none
    area: float  # m²
    best: float  # m³ under the depth map as it is drawn
    range: VolumeRange
    net: bool  # whether it is of the net sand of stacked beds, and so needs no net-to-gross
    bounds: tuple[str, str]  # phrases for where it lies, and for what its base is
    doubts: tuple[str, ...]

    @property
    def mask(self) -> Bools:
        return np.isfinite(self.base)

    @property
    def nbytes(self) -> int:
        return self.base.nbytes

    def kinds(self, view: View) -> list[tuple[str, VolumeRange]]:
        """Name and range of the measured volume, then of those that net-to-gross and porosity give."""
        share, porosity = None if self.net else view.volume.net_to_gross, view.volume.porosity
        gross = "Volume of one fitted bed" if view.volume.base == "bed" else "Gross rock volume"
        found = [("Net sand volume" if self.net else gross, self.range)]
        if share:
            found.append((f"Net rock volume, N/G {100 * share:.3g} %", self.range.scaled(share)))
        if porosity:
            found.append((f"Pore volume, porosity {100 * porosity:.3g} %", found[-1][1].scaled(porosity)))
        return found

    def definition(self, view: View) -> str:
        """Say in a sentence which rock was counted."""
        where, base = self.bounds
        limits = [base] * bool(base)
        if np.isfinite(self.floor):
            spilt = self.closure and self.floor >= self.closure.spill_depth
            limits.append(f"the {'spill point' if spilt else 'contact'} at {view.depth.text(self.floor)}")
        return f"From {self.surface.title} down to {' or '.join(limits)}, {where}."


def volume_of(project: Project, survey: Survey, cache: Cache, progress: Progress = silent) -> MapVolume:
    """Measure the volume that the view asks for, or refuse with what it lacks."""
    require_volume(survey)
    view = project.view
    surface = surface_of(project, survey, cache, part(progress, 0, 0.2))
    depth = depth_of(project, survey, cache, surface, part(progress, 0.2, 0.3))
    bounding = view.volume.but(shown=False, net_to_gross=None, porosity=None)
    items = (find(project.drawn, key) for key in sorted(bounding.depends_on))
    outlines = tuple(
        each and (each.name, getattr(each, "grid", None), getattr(each, "points", None)) for each in items
    )
    bed = bounding.base == "bed" and (view.bed.rock, view.cleaning)
    key = ("volume", depth, bounding, outlines, bed, view.depth.feet)
    share = part(progress, 0.3, 1)
    return cache.get_once(key, lambda: _measure(project, survey, cache, surface, depth, share), share)


def _measure(
    project: Project, survey: Survey, cache: Cache, surface: Surface, depth: DepthMap, progress: Progress
) -> MapVolume:
    view, areas = project.view, node_areas(survey)
    settings, text = view.volume, view.depth.text
    closure, inside, where = _outline(project, survey, depth)
    thickness, base_name, net, doubts = _thickness(
        project, survey, cache, surface, depth, part(progress, 0, 0.6)
    )
    limits = [
        each for each in (settings.contact, closure.spill_depth if closure else None) if each is not None
    ]
    if thickness is None and not limits:
        raise Refusal("Outside a closure a volume needs a base or a contact. Give one in the Depth panel.")
    floor = min(limits, default=np.inf)
    if not (above := inside & (depth.depths < floor)).any():
        if not np.isfinite(tops := depth.depths[inside]).any():
            raise Refusal(f"{surface.title} has no picks {where}.")
        raise Refusal(
            f"The contact at {text(floor)} lies above the crest, at {text(float(np.nanmin(tops)))}."
        )
    base = np.minimum(floor, depth.depths + (np.inf if thickness is None else thickness[1]))
    if not (counted := above & (base > depth.depths)).any():
        raise Refusal(f"There is no rock between {surface.title} and {base_name} {where}. Check the base.")
    if (missing := (above & np.isnan(base)).sum() / above.sum()) > 0.01:
        doubts.append(f"{100 * missing:.0f} % of the area has no base, and is left out.")
    if closure and settings.contact is not None and settings.contact > closure.spill_depth:
        doubts.append(f"The contact at {text(settings.contact)} lies below the mapped spill point.")
    if closure and closure.at_edge and floor == closure.spill_depth:
        doubts.append("It spills at the edge of the map, so the true closure may be larger.")
    crest = closure.crest if closure else None
    rock = Reservoir(depth, thickness, None if closure else inside, settings.contact, crest)
    best, spread = volume_range(survey, rock, part(progress, 0.6, 1))
    if not spread.p90:
        doubts.append("The depths are so unsure that there may be no such rock at all.")
    return MapVolume(
        surface,
        depth,
        closure,
        floor,
        np.where(counted, base, np.nan),
        float(areas[counted].sum()),
        best,
        spread,
        net,
        (where, base_name),
        (*doubts, *depth.doubts),
    )


def _outline(project: Project, survey: Survey, depth: DepthMap) -> tuple[Closure | None, Bools, str]:
    """The closure if the volume lies in one, the traces that it may cover, and a phrase for them."""
    settings = project.view.volume
    if settings.within == "map":
        return None, np.ones(survey.grid.shape, bool), "over the whole map"
    if settings.within == "closure":
        if closure := find_closure(depth.depths, settings.near and node(survey, *settings.near)):
            return closure, closure.mask, "inside its closure"
        if settings.near:
            raise Refusal("Nothing is closed where you clicked. Choose Largest closure in the Depth panel.")
        raise Refusal("This surface has no four-way closure. Measure inside a polygon or a body instead.")
    if body := find(project.here(project.bodies), settings.item):
        return None, body.mask(survey), f"inside {body.name}"
    if polygon := find(project.here(project.picks), settings.item):
        corners = np.array([point[:2] for point in polygon.points])
        return None, plane_geometry.inside(corners, survey.ilines, survey.xlines), f"inside {polygon.name}"
    raise Refusal("The volume's polygon or body is no longer in the project. Choose another.")


def _thickness(
    project: Project, survey: Survey, cache: Cache, surface: Surface, depth: DepthMap, progress: Progress
) -> tuple[Floats | None, str, bool, list[str]]:
    """The low, best and high thickness in m, a phrase for the base, whether it is net sand, and warnings."""
    view = project.view
    settings, shape = view.volume, (3, *survey.grid.shape)
    if settings.base == "none":
        return None, "", False, []
    if settings.base == "thickness":
        name = f"a base {view.depth.text(settings.thickness)} below it"
        return np.broadcast_to(settings.thickness, shape), name, False, []
    if settings.base == "horizon":
        if not (base := find(project.here(project.horizons), settings.horizon)) or not base.grid:
            raise Refusal("The volume's base is no longer in the project. Choose another.")
        return np.broadcast_to(depth.at(base.grid.on(survey)) - depth.depths, shape), base.name, False, []
    query = Query(survey, view.settings, cache).cleaned(view.cleaning)
    bed = bed_under(query, replace(surface, span=None), progress)
    times = np.array([bed.low, bed.times, bed.high])
    if (velocity := view.bed.velocity) and not survey.domain.is_depth:
        metres = times * velocity / 2
    else:
        metres = depth.at(surface.times + times) - depth.depths
    name = "the base of the stacked sands" if bed.stacked else "the base of one fitted bed"
    return metres, name, bed.stacked, bed.doubts
