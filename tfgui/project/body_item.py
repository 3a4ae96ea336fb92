"""Bodies as a project keeps them: the traces inside, and the clicks from which they grew."""

from typing import Self

import numpy as np
from pydantic import Field

from tfgui.arrays import Bools, Floats
from tfgui.project.horizon_grid import Grid, LineNumber, Position
from tfgui.project.item import GridChoice, Gridded
from tfgui.project.view import PaneName, View
from tfgui.survey import Survey
from tfgui.versioned import Stored

Click = tuple[LineNumber, LineNumber]  # inline and crossline


class Pull(Stored):
    """A drag of a body's outline, from one inline and crossline to another."""

    start: Click
    end: Click
    outwards: bool


class BodyEntry(Gridded):
    """A body outlined on a map of `survey`. `grid` has the map's time at each trace inside it."""

    tied_to_survey = True

    view: View = View()  # of that map, with its surface pinned; its `bed` is this body's
    level: str = ""  # the title of that map's surface
    seeds: tuple[Click, ...] = ()
    excluded: tuple[Click, ...] = ()
    tolerance: float = Field(default=0.5, ge=0, le=1)
    within: tuple[tuple[Position, Position], ...] = ()  # the corners of a polygon that confines it
    smoothing: float = Field(default=0.0, ge=0, le=10)  # traces over which its outline is evened out
    pulls: tuple[Pull, ...] = Field(default=(), max_length=1000)  # made in turn, after it has grown

    def times(self, survey: Survey) -> Floats:
        """Return the time (s) of its map at each trace, as (ilines, xlines), with NaN outside it."""
        return (self.grid or Grid.of(survey)).on(survey)

    def mask(self, survey: Survey) -> Bools:
        return np.isfinite(self.times(survey))

    def covering(self, survey: Survey, mask: Bools, times: Floats) -> Self:
        """Return a copy that covers `mask` at `times`. Only the lines that it touches are stored."""
        rows, columns = np.flatnonzero(mask.any(axis=1)), np.flatnonzero(mask.any(axis=0))
        inside = np.where(mask, times, np.nan)[np.ix_(rows, columns)].astype(np.float32)
        return self.but(grid=Grid(survey.ilines[rows], survey.xlines[columns], inside))

    def measures_as(self, other: "BodyEntry") -> bool:
        """Whether another version of this body has the same outline, volume and bed."""
        beds = {(each.survey, each.view.bed.rock) for each in (self, other)}
        return len(beds) == 1 and bool(self.grid and other.grid and self.grid.same_as(other.grid))

    def with_grids(self, choose: GridChoice) -> Self:
        body = super().with_grids(choose)
        if not (inputs := self.view.surface.inputs) or not inputs.horizons:
            return body
        horizons = tuple(each.but(grid=choose(each.id, each.grid)) for each in inputs.horizons)
        return body.but(view=self.view.but(inputs=inputs.but(horizons=horizons)))

    def captured(self, view: View, pane: PaneName) -> Self | None:
        return self if self.visible and pane in ("map", "section", "compare", "3d") else None

    def outside(self, survey: Survey) -> int:
        return self.grid.outside(survey) if self.grid else 0
