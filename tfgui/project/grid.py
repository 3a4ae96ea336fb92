"""A horizon's times as a project holds them: by line number, so that they outlive a change of import."""

from dataclasses import dataclass
from typing import Annotated, Any, Self

import numpy as np
from pydantic import PlainSerializer, PlainValidator

from tfgui.arrays import Floats, Ints
from tfgui.errors import Refusal
from tfgui.survey import Survey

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

    def on(self, survey: Survey) -> Floats:
        """The times at the survey's own lines."""
        if np.array_equal(self.ilines, survey.ilines) and np.array_equal(self.xlines, survey.xlines):
            return self.times
        times = np.full(survey.grid.shape, np.nan, np.float32)
        _, rows, own_rows = np.intersect1d(survey.ilines, self.ilines, return_indices=True)
        _, columns, own_columns = np.intersect1d(survey.xlines, self.xlines, return_indices=True)
        times[np.ix_(rows, columns)] = self.times[np.ix_(own_rows, own_columns)]
        return times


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
    return Grid(ilines, xlines, times)


StoredGrid = Annotated[Grid, PlainValidator(_from_text), PlainSerializer(_to_text)]
