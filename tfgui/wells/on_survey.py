"""Where a well runs through a survey, and where it cuts a surface."""

from dataclasses import dataclass, replace
from functools import lru_cache
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import ArrayLike

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.interpret.lines import step
from tfgui.survey import Survey
from tfgui.survey.geometry import nearest_on_line
from tfgui.wells.well import Well
from tfgui.wells.well_options import METRES, WORDS

NEAR_LINE = 1000.0  # m: a well further from a 2D line is not on it
_STEP = 4.0  # m along the hole
_POINTS: WeakKeyDictionary[Survey, Floats | None] = WeakKeyDictionary()


@dataclass(frozen=True, eq=False)
class Course:
    """Points down a well. `rows` and `columns` are fractional, and run on past the edges of a volume."""

    md: Floats
    times: Floats  # km in a survey in depth; NaN if the well has no times
    x: Floats  # in the survey's unit; NaN if it has no coordinates
    y: Floats
    rows: Floats
    columns: Floats
    away: Floats  # metres from a 2D line, or outside a volume

    def at(self, md: ArrayLike, values: Floats) -> Floats:
        return np.asarray(np.interp(np.asarray(md, np.float64), self.md, values))


@dataclass(frozen=True)
class Crossing:
    md: float
    time: float
    x: float
    y: float
    row: float
    column: float


def z_at(well: Well, survey: Survey, md: ArrayLike) -> Floats:
    """The place on the survey's vertical axis."""
    if survey.domain.is_depth:
        return np.asarray(well.depth_at(md) / 1000)
    return np.asarray(well.time_at(md)) if well.time_depth else np.full(np.shape(md), np.nan)


def line_points(survey: Survey) -> Floats | None:
    """(traces, 2): X and Y along a 2D line, NaN where they are unknown."""
    if survey not in _POINTS:
        found = survey.xy(survey.grid[0])
        points = None if found is None else np.column_stack(found)
        _POINTS[survey] = (
            None if points is None else np.where(points.any(axis=1, keepdims=True), points, np.nan)
        )
    return _POINTS[survey]


def _index(numbers: Ints, wanted: ArrayLike) -> Floats:
    """Fractional places among line numbers, carried on past the ends."""
    at = np.asarray(wanted, np.float64)
    beyond = at - np.clip(at, numbers[0], numbers[-1])
    return np.asarray(np.interp(at, numbers, np.arange(len(numbers))) + beyond / step(numbers))


def line_numbers(survey: Survey, rows: ArrayLike, columns: ArrayLike) -> tuple[Floats, Floats]:
    """Fractional inlines and crosslines, carried on past the edges."""

    def along(numbers: Ints, places: ArrayLike) -> Floats:
        at, last = np.asarray(places, np.float64), len(numbers) - 1
        return np.asarray(
            np.interp(at, np.arange(last + 1), numbers) + (at - at.clip(0, last)) * step(numbers)
        )

    return along(survey.ilines, rows), along(survey.xlines, columns)


def _head_at_lines(well: Well, survey: Survey) -> tuple[float, float, Floats | None]:
    """The row, the column and, if the survey knows them, X and Y of a head that is given by line numbers."""
    assert well.lines
    line, trace = well.lines[:: -1 if survey.line_label == "Crossline" else 1]
    row = float(_index(survey.ilines, line)) if survey.kind == "3d" else 0.0
    column = float(_index(survey.xlines, trace))
    if survey.kind == "3d":
        return row, column, np.array(survey.geometry.to_xy(line, trace)) if survey.geometry else None
    points = line_points(survey)
    if points is None or not 0 <= column <= len(points) - 1 or np.isnan(points[round(column)]).any():
        return row, column, None
    return row, column, points[round(column)]


def why_unplaced(well: Well, survey: Survey) -> str | None:
    """A sentence, if the well has no course in this survey."""
    if survey.n_traces == 1 or (well.lines and survey.kind != "gathers"):
        return None
    if survey.kind == "gathers":
        return f"{survey.name} holds gathers, and wells belong on a stack."
    if well.head is None:
        return f"{well.name} has no position. Give X and Y of its head, or its line numbers."
    points = line_points(survey) if survey.kind == "2d" else None
    if survey.geometry is None if survey.kind == "3d" else points is None or np.isnan(points).all():
        return f"{survey.name} has no coordinates. Give the line numbers of {well.name}."
    return None


def course(well: Well, survey: Survey) -> Course | None:
    """None if either has no position. A survey of one trace lies along the well."""
    if why_unplaced(well, survey):
        return None
    md, offsets = _hole(well)
    times, unit, none = z_at(well, survey, md), METRES[survey.xy_unit], np.zeros(len(md))
    row, column, head = 0.0, 0.0, None
    away: Floats
    if survey.n_traces > 1 and well.lines:
        row, column, head = _head_at_lines(well, survey)
    elif survey.n_traces > 1:
        head = np.array(well.head) * METRES[well.xy_unit or survey.xy_unit] / unit
    if head is None:  # without coordinates there is no north, so the hole is drawn straight down
        inside = -0.5 <= row <= len(survey.ilines) - 0.5 and -0.5 <= column <= len(survey.xlines) - 0.5
        away = none if inside else none + np.inf
        return Course(md, times, none + np.nan, none + np.nan, none + row, none + column, away)
    points = head + offsets / unit
    if survey.kind == "3d" and survey.geometry and survey.frame.bin:
        ilines, xlines = survey.geometry.to_lines(*points.T)
        rows, columns = _index(survey.ilines, ilines), _index(survey.xlines, xlines)
        outside = (
            size * (at - np.clip(at, -0.5, count - 0.5))
            for at, count, size in zip((rows, columns), survey.grid.shape, survey.frame.bin, strict=True)
        )
        away = np.hypot(*outside)
    else:
        line = line_points(survey)
        assert line is not None
        rows, (columns, away) = none, nearest_on_line(points, line)
    return Course(md, times, points[:, 0], points[:, 1], rows, columns, away * unit)


@lru_cache(256)
def _hole(well: Well) -> tuple[Floats, Floats]:
    md = np.linspace(0, max(well.bottom, 1), int(well.bottom / _STEP) + 2)
    return md, well.path.at(md)[:, :2]


def reach(survey: Survey) -> float:
    """How far off (m) a well may be, and still count as on the survey."""
    return NEAR_LINE if survey.kind == "2d" else 1e-6


def require_course(well: Well, survey: Survey) -> Course:
    """Refuses a well that misses the survey."""
    if (found := course(well, survey)) is None:
        raise Refusal(why_unplaced(well, survey))
    if (least := found.away.min()) > reach(survey):
        far = "" if np.isinf(least) else f"{least / 1000:,.1f} km " if least > 1000 else f"{least:.0f} m "
        where = "off" if survey.kind == "2d" else "outside"
        raise Refusal(f"{well.name} lies {far}{where} {survey.name}. {_likely_cause(well, survey)}")
    return found


def _likely_cause(well: Well, survey: Survey) -> str:
    """Name a slip in the head's X and Y whose repair would put the well on the survey."""
    if well.head and not well.lines:
        other = "ft" if (well.xy_unit or survey.xy_unit) == "m" else "m"
        repairs = {
            "Its X and Y may be swapped.": replace(well, head=well.head[::-1]),
            f"Its X and Y may be in {WORDS[other]}.": replace(well, xy_unit=other),
        }
        for sentence, repaired in repairs.items():
            if (found := course(repaired, survey)) and found.away.min() <= reach(survey):
                return sentence
    return "Check the position of its head."


def crossing(well: Well, survey: Survey, surface: ArrayLike) -> Crossing | None:
    """Where the well first cuts a surface: times (ilines, xlines), or one time. None if it does not."""
    from scipy.ndimage import map_coordinates

    if (found := course(well, survey)) is None:
        return None
    times = np.asarray(surface, np.float64 if np.ndim(surface) == 0 else None)
    if times.ndim:
        places = [found.rows, found.columns]
        smooth, nearest = (map_coordinates(times, places, order=order, mode="nearest") for order in (1, 0))
        times = np.where(np.isnan(smooth), nearest, smooth)
    below = np.where(found.away <= reach(survey), found.times - times, np.nan)
    cuts = np.flatnonzero(below[:-1] * below[1:] <= 0)
    if not len(cuts):
        return None
    first = cuts[0]
    share = below[first] / (below[first] - below[first + 1] or 1)
    values = (found.md, found.times, found.x, found.y, found.rows, found.columns)
    return Crossing(*(float(each[first] + share * (each[first + 1] - each[first])) for each in values))


def nodes_along(found: Course, survey: Survey) -> tuple[tuple[Ints, ...], Floats]:
    """At each time, the row and column nearest to the well, and how far (m) that is off the survey."""
    deeper = np.flatnonzero(np.diff(np.maximum.accumulate(found.times), prepend=-np.inf) > 0)
    rows, columns, away = (
        np.interp(survey.times, found.times[deeper], each[deeper])
        for each in (found.rows, found.columns, found.away)
    )
    nodes = tuple(
        np.clip(np.rint(each), 0, count - 1).astype(int)
        for each, count in zip((rows, columns), survey.grid.shape, strict=True)
    )
    return nodes, away


def trace_along(found: Course, survey: Survey) -> Floats:
    """At each time, the sample of the trace nearest to the well; zero where the well is off the survey."""
    nodes, away = nodes_along(found, survey)
    numbers, which = np.unique(survey.grid[nodes], return_inverse=True)
    samples = survey.read(numbers)[which, np.arange(survey.n_samples)]
    return np.where(away <= reach(survey), samples, 0).astype(np.float64)
