"""The line of a section that passes through some wells."""

from collections.abc import Sequence

import numpy as np

from tfgui.arrays import Floats
from tfgui.errors import Refusal
from tfgui.interpret.lines import spacing
from tfgui.survey import Survey
from tfgui.wells.on_survey import course, line_numbers, reach
from tfgui.wells.well import Well

_APART = 2.0  # traces between the corners along a deviated well
_BEYOND = 0.15  # of the volume's width, past the first and the last well


def _corners(well: Well, survey: Survey) -> Floats | None:
    """(corners, 2): line numbers along the part of a well that is within the volume."""
    if (found := course(well, survey)) is None:
        return None
    inside = found.away <= reach(survey)
    recorded = inside & (found.times >= survey.times[0]) & (found.times <= survey.times[-1])
    points = np.column_stack([found.rows, found.columns])[recorded if recorded.any() else inside]
    if not len(points):
        return None
    travelled = np.cumsum([0, *np.hypot(*np.diff(points, axis=0).T)])
    points = points[np.unique(travelled // _APART, return_index=True)[1]]
    return np.column_stack(line_numbers(survey, *points.T))


def _chained(first: Floats, rest: list[Floats], scale: Floats) -> Floats:
    """On from `first`, each time to the nearest end of another."""
    rest = list(rest)
    while rest:
        gaps = [np.hypot(*((each[end] - first[-1]) * scale)) for each in rest for end in (0, -1)]
        index, turned = divmod(int(np.argmin(gaps)), 2)
        first = np.vstack([first, rest.pop(index)[:: -1 if turned else 1]])
    return first


def route(wells: Sequence[Well], survey: Survey) -> tuple[tuple[float, float], ...]:
    """(inline, crossline) corners of a short way through the wells that follows each down its hole."""
    pieces = [each for well in wells if (each := _corners(well, survey)) is not None]
    if not pieces:
        raise Refusal(f"None of the ticked wells is within {survey.name}.")
    scale = np.array(spacing(survey))
    outer = np.argsort([-np.hypot(*((each[0] - np.vstack(pieces).mean(axis=0)) * scale)) for each in pieces])
    ways = (
        _chained(pieces[i][::turn], pieces[:i] + pieces[i + 1 :], scale)
        for i in outer[:6]
        for turn in (1, -1)
    )
    way = min(ways, key=lambda each: np.hypot(*(np.diff(each, axis=0) * scale).T).sum())
    way = way[:: -1 if way[0, 1] > way[-1, 1] else 1]
    low, high = np.array([[each.min(), each.max()] for each in (survey.ilines, survey.xlines)]).T
    onward = (way[-1] - way[0]) * scale
    onward = onward / length if (length := np.hypot(*onward)) > 1e-6 else np.array([0.0, 1])
    extra = onward * _BEYOND * ((high - low) * scale).max() / scale
    way = np.clip([way[0] - extra, *way, way[-1] + extra], low, high)
    return tuple((round(inline, 2), round(crossline, 2)) for inline, crossline in way.tolist())
