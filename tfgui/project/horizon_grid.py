"""A horizon's times as a project holds them: by line number, so that they outlive a change of import."""

from dataclasses import dataclass
from functools import cached_property
from typing import Annotated, Any, Self

import numpy as np
from pydantic import Field, PlainSerializer, PlainValidator

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.limits import LINE_NUMBER
from tfgui.survey import Survey

LineNumber = Annotated[int, Field(ge=-LINE_NUMBER, le=LINE_NUMBER)]
Position = Annotated[float, Field(ge=-LINE_NUMBER, le=LINE_NUMBER)]  # on or between lines
Time = Annotated[float, Field(ge=-1e6, le=1e6)]  # s, or km

_HOLE = "-"


@dataclass(frozen=True, eq=False)
class Grid:
    ilines: Ints
    xlines: Ints
    times: Floats  # float32 (ilines, xlines), NaN where there is no pick

    @classmethod
    def of(cls, survey: Survey, times: Floats | None = None) -> Self:
        times = np.full(survey.grid.shape, np.nan) if times is None else times
        return cls(survey.ilines, survey.xlines, times.astype(np.float32, copy=False))

    @cached_property
    def has_picks(self) -> bool:
        return bool(np.isfinite(self.times).any())

    def on(self, survey: Survey) -> Floats:
        """Return the times at the survey's own lines, with NaN on those that the grid lacks."""
        return self._at(survey.ilines, survey.xlines)

    def _at(self, ilines: Ints, xlines: Ints) -> Floats:
        if np.array_equal(self.ilines, ilines) and np.array_equal(self.xlines, xlines):
            return self.times
        times = np.full((len(ilines), len(xlines)), np.nan, np.float32)
        _, rows, own_rows = np.intersect1d(ilines, self.ilines, return_indices=True)
        _, columns, own_columns = np.intersect1d(xlines, self.xlines, return_indices=True)
        times[np.ix_(rows, columns)] = self.times[np.ix_(own_rows, own_columns)]
        return times

    def same_as(self, other: "Grid") -> bool:
        """Compare by value; `==` compares by identity, which is what caches and undo want."""
        pairs = (self.ilines, other.ilines), (self.xlines, other.xlines), (self.times, other.times)
        return self is other or all(np.array_equal(own, its, equal_nan=True) for own, its in pairs)

    def outside(self, survey: Survey) -> int:
        """Count the picks on lines that the survey does not have."""
        if (shown := self.on(survey)) is self.times:
            return 0
        return int(np.isfinite(self.times).sum() - np.isfinite(shown).sum())

    def updated(self, survey: Survey, times: Floats) -> "Grid":
        """Return a grid with `times` on the survey's lines, and unchanged on all others."""
        if not self.outside(survey):
            return Grid.of(survey, times)
        ilines, xlines = np.union1d(self.ilines, survey.ilines), np.union1d(self.xlines, survey.xlines)
        merged = self._at(ilines, xlines).copy()
        merged[np.ix_(ilines.searchsorted(survey.ilines), xlines.searchsorted(survey.xlines))] = times
        return Grid(ilines, xlines, merged)


def _to_text(grid: Grid) -> dict[str, Any]:
    rows = (" ".join(map(str, row)).replace("nan", _HOLE) for row in grid.times)
    return {
        "crosslines": " ".join(map(str, grid.xlines)),
        "inlines": dict(zip(map(str, grid.ilines), rows, strict=True)),
    }


def _from_text(stored: Any) -> Grid:
    if isinstance(stored, Grid):
        return stored
    try:
        xlines = np.array(stored["crosslines"].split(), np.int64)
        ilines = np.array(list(stored["inlines"]), np.int64)
        with np.errstate(over="raise"):
            rows = [
                np.array(["nan" if word == _HOLE else word for word in row.split()], np.float32)
                for row in stored["inlines"].values()
            ]
        times = np.array(rows, np.float32).reshape(len(ilines), len(xlines))
    except (ValueError, TypeError, KeyError, AttributeError, ArithmeticError) as error:
        raise Refusal("the horizon's rows are not one time for each crossline") from error
    if any(((lines < -LINE_NUMBER) | (lines > LINE_NUMBER)).any() for lines in (ilines, xlines)):
        raise Refusal(f"line numbers go up to {LINE_NUMBER:,}")
    return Grid(ilines, xlines, times)


StoredGrid = Annotated[Grid, PlainValidator(_from_text), PlainSerializer(_to_text)]
