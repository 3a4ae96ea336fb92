"""Which traces make up a section: an inline, a crossline or a path across the map."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import Refusal
from tfgui.survey import Survey

# A longer line is shown with every nth trace; no screen resolves more.
MAX_SAMPLES = 16_000_000
_MOST_TRACES = 1_000_000
_MARGIN = 1000  # traces by which an arbitrary line may leave even a small survey


@dataclass(frozen=True, eq=False)
class Line:
    title: str
    key: Hashable  # lines of one survey and of equal keys are the same
    label: str  # of the axis along the line
    positions: Floats  # on that axis, evenly spaced
    rows: Ints  # in the survey's grid
    columns: Ints
    stride: int  # above 1 when a very long line has been thinned
    beyond: Bools | None = None  # where an arbitrary line leaves the grid

    def numbers(self, survey: Survey) -> Ints:
        """Return the line's trace numbers in the file, with -1 at holes."""
        numbers = survey.grid[self.rows, self.columns]
        return numbers if self.beyond is None else np.where(self.beyond, -1, numbers)

    def index(self, position: float) -> int:
        """Find the trace nearest to a position on the line's axis."""
        return nearest(self.positions, position)


def nearest(values: Floats | Ints, value: float) -> int:
    return int(np.abs(values - value).argmin())


def node(survey: Survey, inline: float, crossline: float) -> tuple[int, int]:
    """Return the row and column of the grid nearest to two line numbers."""
    return nearest(survey.ilines, inline), nearest(survey.xlines, crossline)


def spacing(survey: Survey) -> tuple[float, float]:
    """Return the distance for one inline number and one crossline number; in traces without coordinates."""
    if survey.geometry is not None:
        return survey.geometry.spacing
    return 1 / step(survey.ilines), 1 / step(survey.xlines)


def step(numbers: Floats | Ints) -> float:
    return float(numbers[-1] - numbers[0]) / (len(numbers) - 1) if len(numbers) > 1 else 1.0


def inline(survey: Survey, number: int) -> Line:
    """Select an inline of a volume, a 2D line, or one gather."""
    row = _find(survey.ilines, number, survey.line_label, survey)
    columns = np.arange(len(survey.xlines))
    if survey.kind == "gathers":
        columns = columns[: np.flatnonzero(survey.grid[row] >= 0).max(initial=0) + 1]
    title = survey.name if survey.kind == "2d" else f"{survey.line_label} {number}"
    numbers, label = survey.xlines[columns], survey.trace_label
    if len(np.unique(np.diff(numbers))) > 1:
        numbers, label = columns + 1, "Trace"
    return _thinned(survey, title, ("inline", number), label, numbers, np.full(len(columns), row), columns)


def crossline(survey: Survey, number: int) -> Line:
    if survey.kind != "3d":
        raise Refusal(f"{survey.name} is not a volume, so it has no crosslines.")
    column = _find(survey.xlines, number, "Crossline", survey)
    rows = np.arange(len(survey.ilines))
    return _thinned(
        survey,
        f"Crossline {number}",
        ("crossline", number),
        "Inline",
        survey.ilines,
        rows,
        np.full(len(rows), column),
    )


def arbitrary(survey: Survey, path: Sequence[tuple[float, float]]) -> Line:
    """Select the nearest traces at even steps along (inline, crossline) corners, with holes off the grid."""
    if survey.kind != "3d":
        raise Refusal(f"{survey.name} is not a volume, so no arbitrary line can be cut from it.")
    corners, scale = np.array(path, float).reshape(-1, 2), np.array(spacing(survey))
    axes = {"inline": survey.ilines, "crossline": survey.xlines}
    for (name, numbers), values in zip(axes.items(), corners.T, strict=True):
        room = max(len(numbers), _MARGIN) * step(numbers)
        for value in values[~((values >= numbers[0] - room) & (values <= numbers[-1] + room))][:1]:
            raise Refusal(
                f"A corner is at {name} {value:.10g}, far outside {survey.name}, whose {name}s run from "
                f"{numbers[0]} to {numbers[-1]}. A line may leave them by {room:g} at most."
            )
    along = np.r_[0, np.hypot(*(np.diff(corners, axis=0) * scale).T).cumsum()]
    if along[-1] == 0:
        raise Refusal("An arbitrary line needs two different points.")
    count = round(along[-1] / min(scale * (step(survey.ilines), step(survey.xlines)))) + 1
    distance = np.linspace(0, along[-1], np.clip(count, 2, _MOST_TRACES))
    indices, beyond = [], np.zeros(len(distance), bool)
    for numbers, values in zip(axes.values(), corners.T, strict=True):
        at = np.interp(distance, along, values)
        beyond |= np.abs(at - at.clip(numbers[0], numbers[-1])) > step(numbers) / 2
        indices.append(np.interp(at, numbers, np.arange(len(numbers))).round().astype(int))
    unit = survey.geometry.unit if survey.geometry else "traces"
    line = _thinned(survey, "Arbitrary line", corners.tobytes(), f"Distance ({unit})", distance, *indices)
    return replace(line, beyond=beyond[:: line.stride])


def _find(numbers: Ints, number: int, label: str, survey: Survey) -> int:
    index = nearest(numbers, number)
    if numbers[index] != number:
        raise Refusal(
            f"{survey.name} has no {label.lower()} {number}: they run from {numbers[0]} to {numbers[-1]}, "
            f"and the nearest is {numbers[index]}."
        )
    return index


def _thinned(
    survey: Survey, title: str, key: Hashable, label: str, positions: Floats | Ints, rows: Ints, columns: Ints
) -> Line:
    stride = math.ceil(len(rows) * survey.n_samples / MAX_SAMPLES)
    return Line(
        title, key, label, positions[::stride].astype(float), rows[::stride], columns[::stride], stride
    )
