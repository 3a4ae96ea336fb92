"""Where wells fix the depth of a surface, and the model that spreads what they say over a map."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple, Self

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats
from tfgui.survey import Survey
from tfgui.survey.domain import FOOT
from tfgui.wells.on_survey import course, crossing, line_numbers, line_points, reach
from tfgui.wells.well import Well, continued

_NOMINAL_BIN = 25.0  # m between the traces of a survey without coordinates
_HOLE = 3  # traces: a well in a smaller hole of the surface takes the nearest pick
_POWER = 2.5  # of the inverse distance that weighs a well
_NEAREST = 32  # wells that bear on one place
_CHORD = 0.25  # s: between wells, the kinks of their curves are evened out over this much


class ControlPoint(NamedTuple):
    """One well's depth of the surface."""

    well: Well
    row: float
    column: float
    time: float  # of the surface there
    depth: float  # m below sea level


def metres_at(survey: Survey, rows: ArrayLike, columns: ArrayLike) -> Floats:
    """(..., 2): east and north in metres of fractional places on the grid."""
    rows, columns = np.broadcast_arrays(np.asarray(rows, float), np.asarray(columns, float))
    scale = FOOT if survey.xy_unit == "ft" else 1.0
    if survey.kind == "3d" and survey.geometry:
        return scale * np.stack(survey.geometry.to_xy(*line_numbers(survey, rows, columns)), axis=-1)
    points = line_points(survey) if survey.kind == "2d" else None
    if points is not None and len(known := np.flatnonzero(np.isfinite(points[:, 0]))) > 1:
        return scale * np.stack([np.interp(columns, known, each) for each in points[known].T], axis=-1)
    return _NOMINAL_BIN * np.stack([columns, rows], axis=-1)


def value_at(values: Floats, row: float, column: float) -> float:
    """A map's value at a fractional place: bilinear, or beside a hole the nearest; NaN if none is near."""
    from scipy.ndimage import map_coordinates

    first = np.maximum(np.rint([row, column]).astype(int) - _HOLE, 0)
    near = values[first[0] : first[0] + 2 * _HOLE + 1, first[1] : first[1] + 2 * _HOLE + 1].astype(float)
    if not len(known := np.argwhere(np.isfinite(near))):
        return np.nan
    at = np.array([row, column]) - first
    smooth = float(map_coordinates(near, at[:, None], order=1, mode="nearest")[0])
    return smooth if np.isfinite(smooth) else float(near[*known[np.hypot(*(known - at).T).argmin()]])


def top_depth(well: Well, top: str) -> float | None:
    """The measured depth of a well's top, whatever the case of its name."""
    alike = (md for name, md in well.tops.items() if name.strip().casefold() == top.strip().casefold())
    return well.tops.get(top, next(alike, None))


def control_points(
    survey: Survey, times: Floats, wells: Iterable[Well], top: str | None
) -> tuple[list[ControlPoint], dict[str, list[str]]]:
    """Each well's `top`, or without one where it cuts the surface; and the other wells' names, by reason."""
    points: list[ControlPoint] = []
    unused: dict[str, list[str]] = {}
    for well in wells:
        found, md, why = course(well, survey), None, "off the map"
        if top is not None:
            md = top_depth(well, top)
            why = why if md is not None else f"without {top}"
        elif not (well.time_depth or survey.domain.is_depth):
            why = "without times"
        elif cut := crossing(well, survey, times):
            md = cut.md
        else:
            why = "not reaching the surface"
        if found is not None and md is not None and found.at(md, found.away) <= reach(survey):
            row, column = float(found.at(md, found.rows)), float(found.at(md, found.columns))
            if np.isfinite(time := value_at(times, row, column)):
                points.append(ControlPoint(well, row, column, time, float(well.depth_at(md))))
                continue
            why = "in a hole of the surface"
        unused.setdefault(why, []).append(well.name)
    return points, unused


@dataclass(frozen=True, eq=False)
class DepthModel:
    """Depth is curve(time) + slope × time + the wells' residuals by inverse distance (Shepard 1968)."""

    clock: Floats  # s
    curve: Floats  # m at those times
    slope: float  # m/s of two-way time
    slope_error: float
    places: Floats  # (wells, 2) m
    times: Floats  # (wells,)
    residuals: Floats

    @classmethod
    def fit(
        cls, clock: Floats, curve: Floats, places: Floats, times: Floats, depths: Floats, doubt: float
    ) -> Self:
        """`doubt` is the share by which the velocity of `curve` may be wrong where the wells can tell."""
        first, last = times.min(), times.max()
        knots = np.linspace(first, last, 2 + int((last - first) / _CHORD * 0.8))
        if last > first:
            outer = np.union1d(clock[(clock < first) | (clock > last)], knots)
            clock, curve = outer, continued(outer, clock, curve)
        left, late = depths - continued(times, clock, curve), times - times.mean()
        speed = np.ptp(continued(times.mean() + np.array([-0.1, 0.1]), clock, curve)) / 0.2
        slope, error = _robust_slope(late, left, doubt * float(speed), 0.01 * np.abs(depths).mean() + 1)
        return cls(clock, curve, slope, error, places, times, left - slope * times)

    def trend(self, times: ArrayLike) -> Floats:
        return np.asarray(continued(times, self.clock, self.curve) + self.slope * np.asarray(times))

    def predict(self, places: Floats, times: Floats) -> tuple[Floats, Floats, Floats]:
        """For (n, 2) places: depth (m), distance to the wells (m), and time (s) below the nearby wells."""
        if len(self.times) > _NEAREST and len(places) > 1:
            from scipy.spatial import cKDTree

            apart, which = cKDTree(self.places).query(places, _NEAREST)
        else:
            apart = np.hypot(*(places.T[:, :, None] - self.places.T[:, None]))
            which = np.arange(len(self.times))
        weights = (apart + 1e-3) ** -_POWER
        total = weights.sum(axis=1)
        residual, level = (
            (weights * each[which]).sum(axis=1) / total for each in (self.residuals, self.times)
        )
        return self.trend(times) + residual, total ** (-1 / _POWER), times - level


def _robust_slope(x: Floats, y: Floats, prior: float, scatter: float) -> tuple[float, float]:
    """The slope of y on x and its error, by Huber's (1964) weights and a prior of zero with this deviation.

    `scatter` stands in for the scatter of one more point, so that two points do not fix the slope exactly.
    """
    weights, slope, precision = np.ones(len(x)), 0.0, float(prior**-2)
    for _ in range(6):
        dx, dy = x - np.average(x, weights=weights), y - np.average(y, weights=weights)
        left = dy - slope * dx
        variance = (weights @ left**2 + scatter**2) / max(weights.sum() - 1, 1)
        precision = float(weights @ dx**2 / variance + prior**-2)
        slope = float(weights @ (dx * dy) / variance / precision)
        misses = np.abs(dy - slope * dx) + 1e-6
        weights = np.minimum(1, 2.2 * np.median(misses) / misses) if len(x) > 4 else weights
    return slope, float(precision**-0.5)
