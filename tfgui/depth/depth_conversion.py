"""A surface in time turned into metres, with a range and each well's error when it is left out."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Real
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats
from tfgui.depth.well_control import ControlPoint, DepthModel, control_points, metres_at, top_depth
from tfgui.errors import Refusal
from tfgui.interpret.map_values import AnySurface
from tfgui.interpret.surfaces import as_surface
from tfgui.notes import note
from tfgui.progress import Progress, part, silent
from tfgui.survey import Survey
from tfgui.threads import spans
from tfgui.wells.well import Well, continued

P10 = 1.2816  # standard deviations from the median to P10 or P90
_SLOPE_DOUBT = 0.3  # of the velocity at the surface, for the fit of the wells' trend
_VELOCITY_ERROR = 0.1  # of that velocity, for the range, until wells show better
_USUAL_ERROR = 0.015  # of the depth, some kilometres from a well, until wells show otherwise
_UNTIED_ERROR = 0.05  # of the depth, where no well lies on the surface
_MISTIE = 0.004  # s between a surface and its rock, where no top ties them
_FAR = 0.03  # s between a top and a surface that is not its reflection
_NAMED = 4  # wells in a warning


class WellError(NamedTuple):
    """How a depth map fares at one well. Depths and errors are in m."""

    name: str
    row: float  # fractional places on the grid
    column: float
    depth: float  # drilled
    error: float  # the depth that the other wells predict, less the drilled one; NaN for a lone well


@dataclass(frozen=True, eq=False)
class DepthMap:
    """Metres below sea level on the grid (ilines, xlines), with NaN at the surface's holes."""

    depths: Floats
    lateral_error: Floats  # one standard deviation, from velocity that changes between the wells
    relief_error: Floats  # signed: what one standard deviation of the velocity at the surface adds
    times: Floats
    wells: tuple[WellError, ...]
    method: str  # a phrase that says where the metres came from
    doubts: tuple[str, ...]
    trend: Callable[[Floats], Floats]  # from time to depth, but for a constant

    def __repr__(self) -> str:
        return f"<DepthMap: {np.nanmin(self.depths):.0f} to {np.nanmax(self.depths):.0f} m, {self.method}>"

    @property
    def low(self) -> Floats:
        """The depth that the truth exceeds nine times in ten."""
        return self.depths - P10 * np.hypot(self.lateral_error, self.relief_error)

    @property
    def high(self) -> Floats:
        """The depth that the truth exceeds once in ten."""
        return 2 * self.depths - self.low

    def reach_at(self, row: int, column: int) -> float:
        """How far (m) `low` and `high` lie from the depth at one node."""
        return float(P10 * np.hypot(self.lateral_error[row, column], self.relief_error[row, column]))

    @property
    def error(self) -> float:
        """The RMS of the wells' errors when each is left out, in m; NaN with fewer than two wells."""
        return float(np.sqrt(np.mean([each.error**2 for each in self.wells] or np.nan)))

    @property
    def nbytes(self) -> int:
        return 4 * self.depths.nbytes

    def at(self, times: ArrayLike, rows: ArrayLike | None = None, columns: ArrayLike | None = None) -> Floats:
        """The depth of any times (s), on the whole grid or at these nodes, in agreement with this surface.

        Above the surface its correction fades towards time zero, and below it stays.
        """
        nodes = ... if rows is None or columns is None else (np.asarray(rows), np.asarray(columns))
        own, times = self.times[nodes], np.asarray(times, float)
        correction = self.depths[nodes] - self.trend(own)
        if np.isnan(own).any():
            middle, usual = self._in_holes
            own, correction = np.nan_to_num(own, nan=middle), np.nan_to_num(correction, nan=usual)
        return np.asarray(self.trend(times) + correction * np.clip(times / np.maximum(own, 1e-6), 0, 1))

    def time_at(self, depths: ArrayLike, rows: ArrayLike, columns: ArrayLike) -> Floats:
        """The times (s) of these depths (m) at these nodes: the inverse of `at`, by bisection."""
        early, late = np.full((2, *np.broadcast(depths, rows, columns).shape), -2.0)
        late = late + 32
        for _ in range(24):
            middle = (early + late) / 2
            above = self.at(middle, rows, columns) < np.asarray(depths)
            early, late = np.where(above, middle, early), np.where(above, late, middle)
        return np.asarray((early + late) / 2 + 0 * np.asarray(depths))

    def carried(self, times: Floats, source: str) -> "DepthMap":
        """Another surface with the same velocities, less sure the further it lies from this one."""
        depths = self.at(times)
        apart = np.nan_to_num(depths - self.depths)
        return replace(
            self,
            depths=depths,
            lateral_error=np.nan_to_num(self.lateral_error, nan=float(np.nanmax(self.lateral_error))),
            relief_error=np.hypot(np.nan_to_num(self.relief_error), _VELOCITY_ERROR * apart),
            times=times,
            wells=(),
            method=f"{self.method} on {source}",
        )

    @cached_property
    def _in_holes(self) -> tuple[float, float]:
        """The surface's usual time and correction, which stand in where it has none."""
        nodes = np.flatnonzero(np.isfinite(self.times))
        times, depths = (each.ravel()[nodes[:: 1 + len(nodes) // 5000]] for each in (self.times, self.depths))
        return float(np.median(times)), float(np.median(depths - self.trend(times)))


def to_depth(
    survey: Survey,
    surface: AnySurface,
    wells: Well | Iterable[Well] = (),
    top: str | None = None,
    *,
    velocity: float | None = None,
    gradient: float = 0.0,
    datum: float | None = None,
    progress: Progress = silent,
) -> DepthMap:
    """Turn a surface in time into metres below sea level.

    The mean of the wells' time-depth curves gives a trend, whose slope is then fitted to their depths. What
    is left at each well is spread by inverse distance, so that the map passes through every well.

    Parameters
    ----------
    survey : Survey
        A volume or a 2D line. One that is in depth already is only tied to the tops.
    surface : horizon, array or float
        A horizon or layer, an array (ilines, xlines) of two-way times in s, or one time.
    wells : Well or list of Well
        From `read_well`. A well that cannot be used is named in a `ResultWarning`.
    top : str, optional
        The name of the top that the surface stands for. Without it, each well's own curve gives its depth.
    velocity : float, optional
        In m/s at time zero. It takes the place of the wells' curves, and is needed where there are none.
    gradient : float
        How fast that velocity rises with depth, in m/s for each m.
    datum : float, optional
        The height of time zero above sea level, in m, for a typed velocity. By default that of the wells.
    progress : callable, optional
        Called with the fraction done.

    Returns
    -------
    DepthMap
        `.depths`, and their range from `.low` (P90) to `.high` (P10), are (ilines, xlines) in m subsea.
        `.wells` has each well's `.name`, `.depth` and `.error` when it is left out, and `.error` their RMS.
        `.at(times)` converts another surface, such as a base, with the same velocities.

    Examples
    --------
    >>> import numpy as np, tfgui
    >>> from tfgui.survey import ArraySurvey
    >>> survey = ArraySurvey(np.ones((4, 5, 500)), 0.004)
    >>> depth = tfgui.to_depth(survey, 1.5, velocity=1800, gradient=0.5)
    >>> round(float(depth.depths[0, 0]))
    1638
    """
    given = list(wells) if isinstance(wells, Iterable) else [wells] * (wells is not None)
    datum = next((getattr(each, "datum", 0.0) for each in given), 0.0) if datum is None else datum
    depth = convert(survey, surface, given, top, velocity, gradient, datum, progress)
    for doubt in depth.doubts:
        note(doubt)
    return depth


def convert(
    survey: Survey,
    surface: AnySurface,
    wells: Well | Iterable[Well],
    top: str | None,
    velocity: float | None,
    gradient: float,
    datum: float,
    progress: Progress,
) -> DepthMap:
    """As `to_depth`, but the warnings stay in the result's `doubts`."""
    wells = _checked(survey, wells, top, velocity, gradient, datum)
    times = as_surface(survey, surface).times
    if not np.isfinite(times).any():
        raise Refusal("The surface has no picks, so it has no depths.")
    if np.nanmedian(times) > max(30, 3 * survey.times[-1]):
        raise Refusal(
            f"The surface lies near {np.nanmedian(times):,.0f} s. Give its times in seconds, not ms."
        )
    typed = velocity is not None or survey.domain.is_depth
    points, unused = control_points(survey, times, wells if top is not None or not typed else (), top)
    clock = np.linspace(
        min(float(np.nanmin(times)), 0.0), np.nanmax(times, initial=survey.times[-1]) + 0.1, 1500
    )
    curves, source = _curves(survey, clock, points, wells, velocity, gradient, datum)
    doubts = [f"Not used for depth, being {why}: {_listed(names)}." for why, names in unused.items()]
    if not points:
        error = 0.01 if survey.domain.is_depth else _UNTIED_ERROR
        curve = np.mean(list(curves.values()), axis=0)
        depths = continued(times, clock, curve)
        errors = error / 4 * np.abs(depths), error * (depths + datum)
        return DepthMap(
            depths, *errors, times, (), source, tuple(doubts), lambda t: continued(t, clock, curve)
        )

    slope_doubt = 0.03 if survey.domain.is_depth else _SLOPE_DOUBT
    model, errors_at_wells, size = _fit(survey, clock, curves, points, slope_doubt, part(progress, 0, 0.3))
    nodes, maps = np.flatnonzero(np.isfinite(times)), np.full((3, times.size), np.nan)
    for span in spans(len(nodes), 20_000):
        progress(0.3 + 0.7 * span.start / len(nodes))
        places = metres_at(survey, *np.unravel_index(nodes[span], times.shape))
        maps[:, nodes[span]] = model.predict(places, times.ravel()[nodes[span]])
    depths, apart, below = maps.reshape(3, *times.shape)
    speed = float(np.ptp(model.trend(model.times.mean() + np.array([-0.05, 0.05])))) / 0.1
    lateral = np.hypot(size * _growth(apart), 0 if top is not None else _MISTIE * speed)
    relief = min(model.slope_error, _VELOCITY_ERROR * speed) * below
    count = f"{len(points)} well{'s' * (len(points) > 1)}"
    method = f"{source}, through {top} in {count}" if top is not None else f"from the times of {count}"
    doubts += _misties(survey, points, top)
    # Away from the surface the fitted slope means nothing, so other times take the curve as it is.
    return DepthMap(
        depths, lateral, relief, times, errors_at_wells, method, tuple(doubts), replace(model, slope=0).trend
    )


def _checked(
    survey: Survey, given: Well | Iterable[Well], top: str | None, velocity: float | None, *others: float
) -> list[Well]:
    wells = list(given) if isinstance(given, Iterable) else [] if given is None else [given]
    if not all(isinstance(each, Well) for each in wells):
        raise Refusal("`wells` is a list of wells from `read_well`.")
    if survey.kind == "gathers":
        raise Refusal(f"{survey.name} holds gathers, and a depth map needs a stack.")
    if velocity is not None and survey.domain.is_depth:
        raise Refusal(f"{survey.name} is in depth, so it needs no velocity.")
    if velocity is not None and not (isinstance(velocity, Real) and 100 <= float(velocity) <= 10_000):
        raise Refusal(f"The velocity runs from 100 to 10,000 m/s, so not {velocity!r}.")
    gradient, datum = others
    if not (isinstance(gradient, Real) and -1 <= float(gradient) <= 5):
        raise Refusal(
            f"The gradient runs from -1 to 5 m/s for each m, and is often 0.5; so not {gradient!r}."
        )
    if gradient and velocity is None:
        raise Refusal("A gradient needs the velocity that it starts from.")
    if not (isinstance(datum, Real) and abs(float(datum)) <= 10_000):
        raise Refusal(f"The datum is a height in m above sea level, so not {datum!r}.")
    if top is not None and all(top_depth(well, str(top)) is None for well in wells):
        names = list(dict.fromkeys(name for well in wells for name in well.tops))
        known = f"Their tops are {_listed(names, 12)}." if names else "Add their tops, or leave the top out."
        raise Refusal(f"No well has a top named {top}. {known}")
    return wells


def _curves(
    survey: Survey,
    clock: Floats,
    points: list[ControlPoint],
    wells: list[Well],
    velocity: float | None,
    gradient: float,
    datum: float,
) -> tuple[dict[Well | None, Floats], str]:
    """Depths at `clock`, by the well that they come from, and a phrase for their source."""
    if survey.domain.is_depth:
        return {None: 1000 * clock}, "from the survey's own depths"
    if velocity is not None:
        # v = v0 + k z, summed over one-way time (Slotnick 1936)
        curve = velocity * (np.expm1(gradient * clock / 2) / gradient if gradient else clock / 2)
        return {None: curve - datum}, f"from {velocity:,.0f} m/s" + f" {gradient:+g} × depth" * bool(gradient)
    timed = [each.well for each in points if each.well.time_depth] or wells
    if curves := {well: well.time_depth.depth_at(clock) for well in timed if well.time_depth}:
        return dict(curves.items()), "from the wells' times"
    if points and (mean := np.mean([each.time for each in points])) > 0:
        speed = (np.mean([each.depth for each in points]) + datum) / mean
        return {None: speed * clock - datum}, "from the tops' mean velocity"
    raise Refusal("Depth needs a well with checkshots, a sonic or this top; or else a velocity.")


def _growth(apart: Floats) -> Floats:
    """How the error grows with the distance (m) from the wells: 0 at a well, and 1 at about 2 km."""
    return (apart / (apart + 500)) ** (2 / 3) * (1 + apart / 4000) ** (1 / 3)


def _fit(
    survey: Survey,
    clock: Floats,
    curves: dict[Well | None, Floats],
    points: list[ControlPoint],
    doubt: float,
    progress: Progress,
) -> tuple[DepthModel, tuple[WellError, ...], float]:
    """The model; each well's error when all is fitted without it; and the error (m) where `_growth` is 1."""
    rows, columns, times, depths = np.array([each[1:] for each in points]).T
    places, total = metres_at(survey, rows, columns), np.sum(list(curves.values()), axis=0)
    model = DepthModel.fit(clock, total / len(curves), places, times, depths, doubt)
    errors, growths = np.full((2, len(points)), np.nan)
    for n, point in enumerate(points if len(points) > 1 else ()):
        progress(n / len(points))
        own, others = point.well in curves and len(curves) > 1, np.arange(len(points)) != n
        curve = (total - curves[point.well]) / (len(curves) - 1) if own else total / len(curves)
        without = DepthModel.fit(clock, curve, places[others], times[others], depths[others], doubt)
        depth, apart, _ = without.predict(places[[n]], times[[n]])
        errors[n], growths[n] = depth[0] - point.depth, _growth(apart)[0]
    # The usual error counts as much as a well or two, so that a few lucky wells do not close the range.
    usual = _USUAL_ERROR * np.abs(depths).mean() + 1
    size = np.sqrt((np.nansum(errors**2) + usual**2) / (np.nansum(growths**2) + 1))
    found = (
        WellError(p.well.name, p.row, p.column, p.depth, float(e))
        for p, e in zip(points, errors, strict=True)
    )
    return model, tuple(found), float(size)


def _misties(survey: Survey, points: list[ControlPoint], top: str | None) -> list[str]:
    """A warning if the wells' own times put the top far from the surface."""
    timed = [each for each in points if each.well.time_depth and not survey.domain.is_depth]
    late = {
        p.well.name: float(p.well.time_depth.time_at(p.depth)) - p.time for p in timed if p.well.time_depth
    }
    if not (far := [f"{name} ({1000 * each:+.0f} ms)" for name, each in late.items() if abs(each) > _FAR]):
        return []
    return [f"{top} lies far from the surface in {_listed(far)}. Check the ties, and that it is this top."]


def _listed(names: list[str], most: int = _NAMED) -> str:
    return ", ".join(names[:most]) + f" and {len(names) - most:,} more" * (len(names) > most)
