"""Thickness and bodies, for scripts."""

from collections.abc import Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret import plane_geometry
from tfgui.interpret.analysis import Analysis
from tfgui.interpret.beds.body_growth import TOLERANCE, Colours, grow, node_at
from tfgui.interpret.beds.body_measures import Body
from tfgui.interpret.beds.thickness import Thickness, fit_thickness
from tfgui.interpret.coherence import coherence_on
from tfgui.interpret.map_values import AnySurface, map_values
from tfgui.interpret.surface_sampling import require_volume
from tfgui.interpret.surfaces import as_surface
from tfgui.limits import BODY_CLICKS, PICK_CORNERS, check_count
from tfgui.notes import note
from tfgui.progress import Progress, silent
from tfgui.survey import Survey


def thickness(
    survey: Survey, top: AnySurface, *, soft: bool | None = None, progress: Progress = silent
) -> Thickness:
    """Of the bed whose top is `top`: a horizon, an array (ilines, xlines) of times in s, or one time.

    A `soft` bed has a trough at its top, and a hard one a peak; None finds out which. The wavelet comes from
    the data, which must be zero phase.
    """
    require_volume(survey)
    bed = fit_thickness(survey, as_surface(survey, top).check_within(survey).times, soft, progress)
    for doubt in bed.doubts:
        note(doubt)
    return bed


def grow_body(
    survey: Survey,
    surface: AnySurface,
    seeds: ArrayLike,
    *,
    freqs: Sequence[float] | Floats | None = None,
    tolerance: float = TOLERANCE,
    exclude: ArrayLike = (),
    within: ArrayLike | None = None,
    method: str = "sst",
    **options: Any,
) -> Body:
    """What belongs with `seeds` on the blend of `freqs`, going by its colours and their edges.

    `seeds`, `exclude` and the corners of the polygon `within` are (inline, crossline). `tolerance` runs from
    0 to 1. `surface`, `method` and the other options are those of `map_values`.
    """
    require_volume(survey)
    if not (isinstance(tolerance, Real) and 0 <= float(tolerance) <= 1):
        raise Refusal(f"The tolerance runs from 0 to 1, so not {tolerance!r}.")
    places = _pairs(seeds, "seeds", 1)
    nodes = [node_at(survey, *each) for each in places]
    excluded = [node_at(survey, *each) for each in _pairs(exclude, "exclude", 0)]
    inside = (
        None
        if within is None
        else plane_geometry.inside(_pairs(within, "within", 3), survey.ilines, survey.xlines)
    )
    where = as_surface(survey, surface)
    colours = Colours.of(map_values(survey, where, "blend", freqs=freqs, method=method, **options))
    for (iline, xline), node in zip(places, nodes, strict=True):
        if not colours.known[node] or not (inside is None or inside[node]):
            why = "outside the polygon" if colours.known[node] else "where the map has no value"
            raise Refusal(f"The seed at inline {iline:g}, crossline {xline:g} lies {why}.")
    if survey.geometry is None:
        note(f"{survey.name} has no coordinates, so the body has no area in m².")
    if (base := options.get("base")) is not None:
        where = where.towards(as_surface(survey, base), options.get("fraction"))
    times = where.times + options.get("shift", 0)
    if colours.wants_coherence(nodes):
        colours = colours.with_coherence(coherence_on(survey, times))
    return Body(
        survey, grow(colours, nodes, excluded, tolerance, inside), times, Analysis.of(method, options)
    )


def _pairs(given: ArrayLike, name: str, fewest: int) -> Floats:
    try:
        pairs = np.array(given, float, ndmin=2)
    except (TypeError, ValueError):
        pairs = np.full((1, 1), np.nan)
    if pairs.size == 0 == fewest:
        return np.empty((0, 2))
    if pairs.shape[1:] != (2,) or len(pairs) < fewest or not np.isfinite(pairs).all():
        raise Refusal(f"`{name}` is a list of (inline, crossline){f', at least {fewest}' * (fewest > 0)}.")
    check_count(len(pairs), PICK_CORNERS if name == "within" else BODY_CLICKS, f"points in `{name}`")
    return pairs
