"""The volume of rock between two maps in depth, and its range when the depths are unsure."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Bools, Floats
from tfgui.depth.closure import Node, spill_levels, trap_at, without_holes
from tfgui.depth.depth_conversion import P10, DepthMap
from tfgui.depth.well_control import metres_at
from tfgui.errors import Refusal
from tfgui.interpret import plane_geometry
from tfgui.interpret.beds.body_measures import bin_area
from tfgui.notes import note
from tfgui.progress import Progress, silent
from tfgui.survey import Survey
from tfgui.wells.on_survey import line_points

_TRIALS = 200
_NODES = 6_000  # of the coarser grid on which the trials are made
_WAVES = 48  # that sum to one random field
_WAVELENGTH = 10_000.0  # m: velocity errors stay alike over about a fifth of this
_INTERVAL_ERROR = 0.08  # of the velocity between top and base


def rock_volume(
    survey: Survey,
    top: DepthMap | ArrayLike,
    base: DepthMap | ArrayLike | None,
    within: Any = None,
    contact: float | None = None,
) -> float:
    """Measure the gross rock volume between a top and a base, in m³.

    Each trace stands for one bin. Where the base lies above the top there is no rock.

    Parameters
    ----------
    survey : Survey
        A volume with coordinates. On a 2D line the result is for each metre of width, and a warning says so.
    top, base : DepthMap, array or float
        From `to_depth`, or m below sea level as an array (ilines, xlines) or one depth. Holes are left out,
        with a warning. `base` may be None if there is a contact.
    within : array or Body, optional
        A mask (ilines, xlines), a body from `grow_body`, or a polygon's corners as (inline, crossline).
    contact : float, optional
        Only rock above this depth counts, in m below sea level.

    Returns
    -------
    float
        Cubic metres. Multiply by net-to-gross and porosity for the pore volume.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> from tfgui.survey.geometry import Geometry
    >>> survey = ArraySurvey(np.ones((40, 40, 8)), 0.004, geometry=Geometry((0, 0), (0, 25), (25, 0)))
    >>> tfgui.rock_volume(survey, 2000, 2050, contact=2030)
    30000000.0
    """
    if contact is not None and not (isinstance(contact, Real) and np.isfinite(float(contact))):
        raise Refusal(f"The contact is a depth in m below sea level, so not {contact!r}.")
    if base is None and contact is None:
        raise Refusal("A volume needs a base or a contact.")
    areas, inside, upper = node_areas(survey), _mask(survey, within), _depths(survey, top, "top")
    lower = np.full(upper.shape, np.inf) if base is None else _depths(survey, base, "base")
    if (inside & (lower < upper)).sum() > 9 * (inside & (lower > upper)).sum():
        raise Refusal("The base lies above the top. Give the top first, and depths as positive downwards.")
    if survey.kind == "2d":
        note(f"{survey.name} is a 2D line, so this volume is for each metre of width.")
    if contact is not None and not (upper[inside] < contact).any():
        note(f"The contact at {contact:,.0f} m lies above all of the top, so there is no rock above it.")
    floor = np.inf if contact is None else float(contact)
    inside = inside & ~(upper >= floor)
    holes = inside & np.isnan(upper + lower) & ((survey.grid >= 0) | (within is not None))
    if holes.any():
        note(f"{holes.sum():,} traces have no top or no base, and are left out of the volume.")
    return volume_between(areas, upper, lower, inside, floor)


def node_areas(survey: Survey) -> Floats:
    """(ilines, xlines): the m² that each trace stands for. A 2D line is taken as one metre wide."""
    if survey.kind == "3d" and np.isfinite(area := bin_area(survey)):
        return np.broadcast_to(area, survey.grid.shape)
    points = line_points(survey) if survey.kind == "2d" else None
    if points is None or np.isfinite(points[:, 0]).sum() < 2:
        raise Refusal(f"{survey.name} has no coordinates, so there is no rock volume.")
    return np.hypot(*np.gradient(metres_at(survey, 0, np.arange(len(points))), axis=0).T)[None]


def volume_between(areas: Floats, top: Floats, base: Floats, inside: Bools, contact: float) -> float:
    """The m³ inside a mask and above a contact, leaving out holes."""
    return float(np.nansum((areas * np.maximum(np.minimum(base, contact) - top, 0))[inside]))


def _depths(survey: Survey, given: Any, name: str) -> Floats:
    if hasattr(given, "times") and not hasattr(given, "depths"):
        if not survey.domain.is_depth:
            raise Refusal(f"The {name} is in time. Turn it into metres with `to_depth` first.")
        given = 1000 * given.times
    try:
        depths = np.array(getattr(given, "depths", given), float)
    except (TypeError, ValueError):
        raise Refusal(
            f"The {name} is a map from `to_depth`, an array of depths in m, or one depth."
        ) from None
    if depths.ndim and np.atleast_2d(depths).shape != survey.grid.shape:
        raise Refusal(
            f"The {name} has shape {depths.shape}, but the grid of {survey.name} is {survey.grid.shape}."
        )
    if not np.isfinite(depths).any():
        raise Refusal(f"The {name} has no depths.")
    return np.broadcast_to(np.where(np.isinf(depths), np.nan, depths), survey.grid.shape)


def _mask(survey: Survey, within: Any) -> Bools:
    if within is None:
        return np.ones(survey.grid.shape, bool)
    try:
        given = np.array(
            within if isinstance(within, np.ndarray) else getattr(within, "mask", within), float, ndmin=2
        )
    except (TypeError, ValueError):
        given = np.empty(0)
    if given.shape == survey.grid.shape and np.isin(given, (0, 1)).all():
        return given > 0
    if given.shape[1:] == (2,) and len(given) > 2 and np.isfinite(given).all():
        return plane_geometry.inside(given, survey.ilines, survey.xlines)
    raise Refusal(
        f"`within` is a mask of shape {survey.grid.shape}, a body, or a polygon of (inline, crossline)."
    )


class VolumeRange(NamedTuple):
    """In m³. The truth exceeds `p90` nine times in ten, and `p10` once."""

    p90: float
    p50: float
    p10: float

    def scaled(self, factor: float) -> "VolumeRange":
        return VolumeRange(*(factor * each for each in self))


@dataclass(frozen=True, eq=False)
class Reservoir:
    """What bounds a volume of rock, below a top in depth."""

    top: DepthMap
    thickness: Floats | None = None  # (3, ilines, xlines) m: low, best and high. None has no base
    inside: Bools | None = None
    contact: float | None = None  # m below sea level
    crest: Node | None = None  # if given, only the closure around it counts, down to its spill point

    @cached_property
    def _mapped_trap(self) -> Bools:
        depths = without_holes(self.top.depths)
        return trap_at(depths, spill_levels(depths), self.crest)

    def volume(self, areas: Floats, top: Floats, thickness: Floats | float, step: int = 1) -> float:
        """The m³ under one possible top, given on every `step`th line."""
        inside = np.ones(top.shape, bool) if self.inside is None else self.inside[::step, ::step]
        floor = np.inf if self.contact is None else self.contact
        if self.crest is not None:
            levels = spill_levels(top)
            trap = trap_at(top, levels, self._mapped_trap[::step, ::step])  # a tilt moves the crest
            inside, floor = inside & trap, min(floor, levels[trap].max(initial=-np.inf))
        return volume_between(
            areas[::step, ::step] * step ** (1 + (len(areas) > 1)), top, top + thickness, inside, floor
        )


def volume_range(survey: Survey, rock: Reservoir, progress: Progress = silent) -> tuple[float, VolumeRange]:
    """The volume under the best map, and its range over maps that the depths' errors allow.

    Each trial adds a smooth random field of velocity error, which vanishes at the wells, and errors in the
    velocity at the surface and below it, and finds the spill point again. The trials are always the same.
    """
    areas, depth = node_areas(survey), rock.top
    tops = without_holes(depth.depths)
    low, middle, high = np.full((3, 1, 1), np.inf) if rock.thickness is None else rock.thickness
    best = rock.volume(areas, tops, middle)
    counted = tops.size if rock.inside is None else 4 * int(rock.inside.sum())
    step = max(1, int(np.sqrt(min(counted, tops.size) / _NODES))) if len(tops) > 1 else 1
    if rock.crest is not None and best and not rock.volume(areas, tops[::step, ::step], 1, step):
        step = 1  # the closure is too small for the coarser grid
    tops, lateral, relief, low, middle, high = (
        each[::step, ::step] for each in (tops, depth.lateral_error, depth.relief_error, low, middle, high)
    )
    lateral, relief = without_holes(lateral), without_holes(relief)
    rng, places = np.random.default_rng(0), metres_at(survey, *(step * np.indices(tops.shape)))
    angles = (places - places[0, 0]) @ rng.normal(0, 2 * np.pi / _WAVELENGTH, (2, _WAVES // 2))
    waves = np.concatenate([np.cos(angles), np.sin(angles)], axis=-1).astype(np.float32) / np.sqrt(_WAVES / 2)
    draws = rng.normal(size=(_TRIALS // 2, _WAVES + 3))
    volumes = []
    for n, (speed, interval, bed, *field) in enumerate(np.concatenate([draws, -draws])):
        progress(n / _TRIALS)
        thickness: Floats | float = np.inf
        if rock.thickness is not None:
            thickness = middle + abs(bed) / P10 * ((high if bed > 0 else low) - middle)
            thickness = thickness * (1 + _INTERVAL_ERROR * interval * (not survey.domain.is_depth))
        top = tops + lateral * (waves @ np.array(field, np.float32)) + speed * relief
        volumes.append(rock.volume(areas, top, thickness, step))
    coarse = rock.volume(areas, tops, middle, step)
    found = VolumeRange(*np.quantile(volumes, [0.1, 0.5, 0.9]).tolist())
    return best, found.scaled(best / coarse if coarse else 1)
