"""Where a survey's traces are, in the terms that a horizon file may use."""

from functools import cached_property

import numpy as np

from tfgui.arrays import Bools, Floats, Ints
from tfgui.errors import InputError
from tfgui.survey.domain import FOOT
from tfgui.survey.horizons.horizon import Positions, span
from tfgui.survey.survey import Survey

_ON_A_MAP = 50_000  # smaller coordinates may be local ones, which fit in the other unit by chance


def line_step(numbers: Ints) -> int:
    return int(np.diff(numbers).min()) if len(numbers) > 1 else 1


class Targets:
    """The traces on which a horizon is to be placed, by line numbers and by coordinates."""

    def __init__(self, survey: Survey) -> None:
        self.survey = survey
        self.shape = len(survey.ilines), len(survey.xlines)
        self.steps = line_step(survey.ilines), line_step(survey.xlines)
        self.is_line = survey.kind == "2d"
        self.runs_along_inlines = self.is_line and survey.trace_label == "Inline"
        self.numbered = survey.line_label != "Line"

    @cached_property
    def lines(self) -> tuple[Floats, Floats]:
        """The line and trace number of every node of the grid."""
        inline, crossline = np.meshgrid(self.survey.ilines, self.survey.xlines, indexing="ij", copy=False)
        return inline.astype(float), crossline.astype(float)

    @cached_property
    def xy(self) -> tuple[Floats, Floats]:
        """The coordinates of every node; NaN at the gaps of a 2D line."""
        survey = self.survey
        if survey.geometry is not None:
            return survey.geometry.to_xy(*self.lines)
        if self._line_xy is None:
            raise InputError(
                f"The horizon is placed by X and Y, but {survey.name} has no usable coordinates. "
                f"Export the horizon with {survey.trace_label} numbers, or set the survey's coordinate bytes."
            )
        return self._line_xy

    @cached_property
    def _line_xy(self) -> tuple[Floats, Floats] | None:
        grid = self.survey.grid
        found = self.survey.xy(grid[grid >= 0]) if self.is_line else None
        if found is None:
            return None
        x, y = np.full((2, *self.shape), np.nan)
        x[grid >= 0], y[grid >= 0] = found
        return x, y

    @cached_property
    def spacing(self) -> float:
        """The distance between neighbouring traces; in 3D, the shorter of the two."""
        if (geometry := self.survey.geometry) is not None:
            return float(min(np.abs(geometry.spacing) * self.steps))
        x, y = (values[np.isfinite(values)] for values in self.xy)
        return float(np.hypot(np.diff(x), np.diff(y)).sum() / max(len(x) - 1, 1)) or 1.0

    def knows(self, kind: Positions) -> bool:
        if kind == "xy":
            return self.survey.geometry is not None or self._line_xy is not None
        return kind == "lines" or self.shape[0] == 1

    def inside(self, kind: Positions, *cells: Floats) -> Bools:
        """Which positions lie within the survey's outline; for X, Y on a 2D line, within its bounding box."""
        survey = self.survey
        if not self.knows(kind):
            return np.zeros(cells[0].shape, bool)
        if kind == "xy" and survey.geometry is None:
            limits = [(np.nanmin(axis), np.nanmax(axis), self.spacing) for axis in self.xy]
        else:
            if kind == "xy" and survey.geometry is not None:
                cells = survey.geometry.to_lines(*cells)
            axes = survey.ilines, survey.xlines
            limits = [(axis[0], axis[-1], step / 2) for axis, step in zip(axes, self.steps, strict=True)]
        within = [
            (cell >= low - slack) & (cell <= high + slack)
            for cell, (low, high, slack) in zip(cells, limits[-len(cells) :], strict=True)
        ]
        return within[0] & within[-1]

    def xy_factor(self, x: Floats, y: Floats) -> float:
        """Return the factor to the survey's coordinates: 1, unless they fit only in the other unit."""
        factor = 1 / FOOT if self.survey.xy_unit == "ft" else FOOT
        if self.inside("xy", x, y).any():
            return 1.0
        return (
            factor
            if (self.inside("xy", x * factor, y * factor) & (np.hypot(x, y) > _ON_A_MAP)).any()
            else 1.0
        )

    def apart(self, inline: Floats, crossline: Floats, x: Floats, y: Floats) -> float:
        """The typical distance, in traces, between positions given both ways."""
        assert self.survey.geometry is not None
        there = self.survey.geometry.to_lines(x, y)
        distance = np.hypot((there[0] - inline) / self.steps[0], (there[1] - crossline) / self.steps[1])
        return float(np.median(np.nan_to_num(distance)))

    def ranges(self, kind: Positions, *cells: Floats) -> str:
        """The extent of a horizon and of the survey, for a message."""
        survey = self.survey
        labels = ("X", "Y") if kind == "xy" else (survey.line_label, survey.trace_label)
        own = self.xy if kind == "xy" else self.lines

        def extent(axes: tuple[Floats, ...]) -> str:
            pairs = zip(labels[-len(cells) :], axes[-len(cells) :], strict=True)
            return ", ".join(f"{label} {span(np.round(axis))}" for label, axis in pairs)

        return f"it covers {extent(cells)}, and the survey {extent(own)}"
